//! Fields on a coarser grid, whose cells hold the mass, momentum and energy of those in them.

use std::ops::Range;

use crate::error::Result;
use crate::grid::Blocks;
use crate::numerics::{Gas, Primitive, Quad};
use crate::run::{Snapshot, Solution};

/// What a cell with no gas counts for, so that a coarse cell within a body has a state too.
const LEAST_WEIGHT: f64 = 1e-30;

/// A sum over some cells of the finest grid.
#[derive(Clone, Copy, Default)]
pub struct Sum {
    conserved: Quad<f64>,
    weight: f64,
    gas: f64,
    count: usize,
}

impl Sum {
    pub fn add(&mut self, strip: &Snapshot, cell: usize) {
        let whole = f64::from(!strip.is_solid(cell));
        let gas = strip.gas_fraction.as_ref().map_or(whole, |fractions| fractions[cell]);
        let weight = gas.max(LEAST_WEIGHT);
        let state = Gas { gamma: strip.gamma }.conserved(strip.state(cell));
        *self = Self {
            conserved: self.conserved + state * weight,
            weight: self.weight + weight,
            gas: self.gas + gas,
            count: self.count + 1,
        };
    }

    /// That of the gas, and the share that is gas.
    pub fn mean(&self, gamma: f64) -> (Primitive<f64>, f64) {
        (
            Gas { gamma }.primitive(self.conserved * self.weight.recip()),
            self.gas / self.count as f64,
        )
    }
}

/// The grid must be divisible so often.
pub struct Coarsened<'a> {
    pub finest: &'a mut dyn Solution,
    pub halvings: usize,
}

impl Solution for Coarsened<'_> {
    fn strip(&mut self, rows: Range<usize>) -> Result<Snapshot> {
        let Self { ref mut finest, halvings } = *self;
        if halvings == 0 {
            return finest.strip(rows);
        }
        let outline = finest.outline()?;
        let mut domain = outline.domain;
        domain.cells[..domain.dimensions].iter_mut().for_each(|n| *n >>= halvings);
        let ([fine_width, fine_height], [width, height]) = (outline.domain.cells, domain.cells);
        let mut sums = vec![Sum::default(); width * rows.len()];
        let mut levels = vec![u8::MAX; sums.len()];
        let depth = fine_height / height;
        let fine_rows = rows.start * depth..rows.end * depth;
        for own in Blocks::new(&outline.domain).strips() {
            let own = own.start.max(fine_rows.start)..own.end.min(fine_rows.end);
            let Some(strip) = (!own.is_empty()).then(|| finest.strip(own.clone())).transpose()?
            else {
                continue;
            };
            for cell in 0..strip.rho.len() {
                let row = (own.start + cell / fine_width) / depth - rows.start;
                let place = row * width + ((cell % fine_width) >> halvings);
                sums[place].add(&strip, cell);
                let level = strip.level.as_ref().map_or(0, |levels| levels[cell]);
                levels[place] = levels[place].min(level.saturating_sub(halvings as u8));
            }
        }
        let (states, gas): (Vec<_>, Vec<_>) =
            sums.iter().map(|sum| sum.mean(outline.gamma)).unzip();
        let mut strip = Snapshot {
            x: domain.centres(0),
            y: domain.centres(1),
            solid: outline.solid.as_ref().map(|_| gas.iter().map(|&share| share < 0.5).collect()),
            gas_fraction: outline.gas_fraction.as_ref().map(|_| gas),
            level: outline.level.as_ref().map(|_| levels),
            domain,
            ..outline
        };
        for (k, field) in strip.fields_mut().into_iter().enumerate() {
            field.extend(states.iter().map(|w| w.quad()[k]));
        }
        Ok(strip)
    }
}
