//! A field brought to the resolution of a picture.

use glam::{Vec2, vec2};

/// The least and the greatest value that is not NaN.
pub fn spread(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values
        .into_iter()
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], v| [low.min(v), high.max(v)])
}

/// Fractions of a scale at the centres of a grid, row by row from the bottom. A body is NaN.
pub struct Raster {
    pub size: [usize; 2],
    pub values: Vec<f32>,
}

impl Raster {
    /// A field with more cells than `pixels` is averaged over each pixel's area, so that fine
    /// patterns do not alias.
    pub fn new(
        field: &[f64],
        cells: [usize; 2],
        pixels: [usize; 2],
        normalise: impl Fn(f64) -> f32,
    ) -> Self {
        let size = [cells[0].min(pixels[0]), cells[1].min(pixels[1])];
        let (columns, rows) = (overlaps(cells[0], size[0]), overlaps(cells[1], size[1]));
        let mut values = Vec::with_capacity(size[0] * size[1]);
        for row in &rows {
            for column in &columns {
                let (mut sum, mut gas) = (0.0, 0.0);
                for &(j, up) in row {
                    for (value, weight) in
                        column.iter().map(|&(i, across)| (field[j * cells[0] + i], across * up))
                    {
                        if !value.is_nan() {
                            (sum, gas) = (sum + weight * value, gas + weight);
                        }
                    }
                }
                values.push(if gas > 0.5 { normalise(sum / gas) } else { f32::NAN });
            }
        }
        Self { size, values }
    }

    pub fn get(&self, i: usize, j: usize) -> f32 {
        self.values[j * self.size[0] + i]
    }

    /// Interpolates at fractions of the width and the height.
    pub fn sample(&self, x: f32, y: f32) -> f32 {
        let bracket = |fraction: f32, count: usize| {
            let position = (fraction * count as f32 - 0.5).max(0.0);
            let low = (position as usize).min(count - 1);
            (low, (low + 1).min(count - 1), position - low as f32)
        };
        let ((left, right, s), (below, above, t)) =
            (bracket(x, self.size[0]), bracket(y, self.size[1]));
        let mix = |a: f32, b: f32, t: f32| {
            if a.is_nan() || b.is_nan() { a.max(b) } else { a + (b - a) * t }
        };
        let along = |j| mix(self.get(left, j), self.get(right, j), s);
        mix(along(below), along(above), t)
    }

    /// The runs of solid cells in each row, as opposite corners in fractions of the width and height.
    pub fn bodies(&self) -> Vec<[Vec2; 2]> {
        let (size, mut blocks) = (vec2(self.size[0] as f32, self.size[1] as f32), vec![]);
        for (j, row) in self.values.chunks(self.size[0]).enumerate() {
            let mut i = 0;
            for run in row.chunk_by(|a, b| a.is_nan() == b.is_nan()) {
                if run[0].is_nan() {
                    blocks.push(
                        [vec2(i as f32, j as f32), vec2((i + run.len()) as f32, (j + 1) as f32)]
                            .map(|corner| corner / size),
                    );
                }
                i += run.len();
            }
        }
        blocks
    }
}

/// For each of `coarse` equal intervals, the `fine` ones that it covers and their shares of it.
fn overlaps(fine: usize, coarse: usize) -> Vec<Vec<(usize, f64)>> {
    let shares = |n: usize| {
        let (start, end) = (n * fine, (n + 1) * fine);
        let share = move |i: usize| {
            (i, (end.min((i + 1) * coarse) - start.max(i * coarse)) as f64 / fine as f64)
        };
        (start / coarse..end.div_ceil(coarse)).map(share).collect()
    };
    (0..coarse).map(shares).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_checkerboard_finer_than_the_pixels_turns_grey() {
        let field: Vec<_> = (0..400 * 400).map(|n| ((n % 400 + n / 400) % 2) as f64).collect();
        let raster = Raster::new(&field, [400, 400], [97, 97], |value| value as f32);
        // A pixel of 4.1 x 4.1 cells has at most one cell too many of either colour.
        assert!(raster.values.iter().all(|value| (value - 0.5).abs() < 0.5 / 16.0));
    }
}
