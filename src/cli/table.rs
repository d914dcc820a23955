//! Tables in Markdown, which read well in a terminal and paste into a report.

pub struct Table(Vec<Vec<String>>);

impl Table {
    pub fn new(headings: &[&str]) -> Self {
        Self(vec![headings.iter().map(|&heading| heading.into()).collect()])
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.0.push(cells.into_iter().collect());
    }
}

impl std::fmt::Display for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let width =
            |column: usize| self.0.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<_> = (0..self.0[0].len()).map(width).collect();
        let line = |cells: &Vec<String>| {
            let padded: Vec<_> =
                cells.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
            format!("| {} |", padded.join(" | "))
        };
        let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
        let lines: Vec<_> = [&self.0[0], &rule].into_iter().chain(&self.0[1..]).map(line).collect();
        f.write_str(&lines.join("\n"))
    }
}
