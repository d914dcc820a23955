//! The state at t = 0, from formulas and perhaps a file under them.

use std::ops::Range;

use rayon::ThreadPool;
use rayon::prelude::*;

use super::block::chunks_of;
use super::cell::Units;
use super::problem::Problem;
use super::quadrature::Sampler;
use super::resample::Resampler;
use crate::case::{Case, Checked};
use crate::error::Result;

pub struct Initial<'a> {
    case: &'a Case,
    units: Units,
    stored: Option<Resampler>,
}

impl<'a> Initial<'a> {
    /// For some rows of the grid.
    pub fn new(case: &'a Case, units: Units, rows: Range<usize>) -> Checked<Self> {
        let stored =
            case.stored.as_ref().map(|stored| Resampler::new(case, stored, rows)).transpose()?;
        Ok(Self { case, units, stored })
    }

    pub fn sampler(&self, j: usize) -> Sampler<'a> {
        let stored = self.stored.as_ref().map(|stored| stored.row(j));
        Sampler {
            case: self.case,
            formula: &self.case.initial,
            units: self.units,
            j,
            t: 0.0,
            stored,
        }
    }
}

impl Problem {
    /// Shows `write` the initial data of this problem's rows, as `convert` makes them of each row.
    pub fn each_initial_chunk<T: Clone + Send>(
        &self,
        pool: &ThreadPool,
        convert: impl Fn(&Sampler) -> Checked<Vec<T>> + Sync,
        mut write: impl FnMut(Range<usize>, Vec<T>) -> Result<()>,
    ) -> Result<()> {
        let explain = |fault| self.case.explain(fault);
        let initial = Initial::new(&self.case, self.units, self.rows.clone()).map_err(explain)?;
        for rows in chunks_of(self.rows.clone(), &self.case.domain) {
            let made: Vec<_> = pool.install(|| {
                rows.clone().into_par_iter().map(|j| convert(&initial.sampler(j))).collect()
            });
            write(rows, made.into_iter().collect::<Checked<Vec<_>>>().map_err(explain)?.concat())?;
        }
        Ok(())
    }
}
