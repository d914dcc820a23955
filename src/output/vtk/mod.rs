//! Files for ParaView: one for the fields at each time, and a collection (`.pvd`) that makes them a series.

mod image;
mod leaves;

use std::io::{self, Write};

use crate::run::Solution;

/// That of the fields of a uniform or an adaptive run.
pub fn extension(is_adaptive: bool) -> &'static str {
    if is_adaptive { "vtu" } else { "vti" }
}

pub fn write_fields(solution: &mut dyn Solution, out: impl Write) -> io::Result<()> {
    match solution.outline()?.level {
        Some(_) => leaves::write(solution, out),
        None => image::write(solution, out),
    }
}

/// `images` are times and file stems, in order. One whose time repeats is left out.
pub fn write_series(
    mut images: Vec<(f64, String)>,
    extension: &str,
    mut out: impl Write,
) -> io::Result<()> {
    images.dedup_by_key(|(t, _)| *t);
    writeln!(
        out,
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>"
    )?;
    for (t, stem) in images {
        writeln!(out, r#"<DataSet timestep="{t:?}" part="0" file="{stem}.{extension}"/>"#)?;
    }
    writeln!(out, "</Collection>\n</VTKFile>")
}
