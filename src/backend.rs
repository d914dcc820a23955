//! What the time loop asks of the CPU and the GPU, and the bookkeeping that they share.

use std::fmt;
use std::ops::Range;

use rayon::ThreadPool;
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::error::{Breakdown, Error, Result, byte_size};
use crate::grid::{Cell, Problem, Sides};
use crate::numerics::lanes::Float;
use crate::numerics::time_step::{MAX_REPEATS, step_length};

/// The floating-point type that the fields are stored and computed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Precision {
    /// Single precision.
    F32,
    /// Double precision.
    F64,
}

impl Precision {
    pub(crate) fn of<T: Float>() -> Self {
        if size_of::<T>() == 4 { Self::F32 } else { Self::F64 }
    }

    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// Appends numbers as little-endian values of this precision.
    pub(crate) fn encode(self, numbers: &[f64], bytes: &mut Vec<u8>) {
        match self {
            Self::F32 => bytes.extend(numbers.iter().flat_map(|&n| (n as f32).to_le_bytes())),
            Self::F64 => bytes.extend(numbers.iter().flat_map(|n| n.to_le_bytes())),
        }
    }

    /// The inverse of [`Self::encode`].
    pub(crate) fn decode(self, bytes: &[u8], numbers: &mut [f64]) {
        let numbers = numbers.iter_mut();
        match self {
            Self::F32 => numbers
                .zip(bytes.as_chunks().0)
                .for_each(|(n, b)| *n = f32::from_le_bytes(*b).into()),
            Self::F64 => {
                numbers.zip(bytes.as_chunks().0).for_each(|(n, b)| *n = f64::from_le_bytes(*b))
            }
        }
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "f{}", 8 * self.bytes())
    }
}

/// Holds the cells and steps them. Cells go in and out by whole rows, in the solver's units, so
/// that no caller needs a second copy of the grid.
pub trait Engine: Send {
    fn write_rows(&mut self, rows: Range<usize>, cells: &[Cell]) -> Result<()>;
    fn read_rows(&mut self, rows: Range<usize>) -> Result<Vec<Cell>>;

    /// As [`Self::read_rows`], but the differences may be left out.
    fn read_averages(&mut self, rows: Range<usize>) -> Result<Vec<Cell>> {
        self.read_rows(rows)
    }

    /// Writes the initial data.
    fn fill(&mut self, problem: &Problem, pool: &ThreadPool) -> Result<()> {
        problem.each_initial_chunk(
            pool,
            |sampler| sampler.cells(),
            |rows, cells| self.write_rows(rows, &cells),
        )
    }

    /// Takes at least one step and at most `max_steps`, never past `until`, and returns within a
    /// fraction of a second if it can. After a breakdown the cells are those at `clock`.
    fn advance(&mut self, clock: &mut Clock, until: f64, max_steps: u64) -> Result<()>;
}

/// With the cells, this is the whole state of a run.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Clock {
    pub time: f64,
    /// What rounding has dropped from `time`. Over 1e5 steps it would otherwise show in the errors.
    pub lost_time: f64,
    pub steps: u64,
    pub repeated_steps: u64,
    pub limited_faces: u64,
    /// The fastest signal in the cells.
    pub speed: f32,
}

/// One attempt at a step.
#[derive(Clone, Copy, Debug)]
pub struct Attempt {
    /// k/dx in the solver's units.
    pub ratio: f64,
    /// Whether it ends exactly at the time asked for.
    pub lands: bool,
}

impl Clock {
    /// What is left until a time, as a ratio k/dx.
    pub fn remaining(&self, problem: &Problem, until: f64) -> f64 {
        ((until - self.time) - self.lost_time) / problem.time_unit()
    }

    /// The longest stable ratio. Gas about to flow in counts too.
    pub fn stable_ratio(&self, problem: &Problem, sides: &Sides) -> f64 {
        problem.cfl / f64::from(self.speed.max(problem.fastest(sides.given_states())))
    }

    pub fn plan(&self, problem: &Problem, sides: &Sides, until: f64, repeats: u32) -> Attempt {
        let remaining = self.remaining(problem, until);
        let ratio = step_length(self.stable_ratio(problem, sides), remaining, repeats);
        Attempt { ratio, lands: ratio == remaining }
    }

    /// Records a step that was taken.
    pub fn tick(&mut self, problem: &Problem, attempt: Attempt, until: f64) {
        let length = attempt.ratio * problem.time_unit() + self.lost_time;
        let later = self.time + length;
        (self.time, self.lost_time) = if attempt.lands || later >= until {
            (until, 0.0)
        } else {
            (later, length - (later - self.time))
        };
        self.steps += 1;
    }

    /// Fails if steps have become too short ever to reach `until`.
    pub fn check_progress(&self, problem: &Problem, sides: &Sides, until: f64) -> Result<()> {
        let is_bounded = problem.case.schedule.max_steps.is_some();
        if is_bounded || self.stable_ratio(problem, sides) * problem.time_unit() > until * 1e-14 {
            return Ok(());
        }
        let cause = "the time step is under 1e-14 of the time to reach\nhelp: check the units of `time.end`, and look for a state with a huge sound speed";
        Err(Error::Breakdown(Breakdown {
            time: self.time,
            steps: self.steps,
            cell: None,
            cause: cause.into(),
        }))
    }

    /// The error for a step that left a cell invalid, however often it was halved.
    pub fn breakdown(&self, problem: &Problem, precision: Precision, cell: [usize; 2]) -> Error {
        let (domain, scheme) = (&problem.case.domain, &problem.case.scheme);
        let place = domain.place_text(domain.point(cell.map(|n| n as i64), [0.0; 2], self.time));
        let help = if scheme.method.as_published {
            "the published scheme does not keep them positive; set scheme.as_published=false"
        } else if precision == Precision::F32 {
            "try --precision f64, then a lower --cfl"
        } else {
            "try a lower --cfl, and check the initial and boundary states near that cell"
        };
        let cause =
            format!("density or pressure is not positive and finite in {place}\nhelp: {help}");
        Error::Breakdown(Breakdown { time: self.time, steps: self.steps, cell: Some(cell), cause })
    }
}

/// How often a failed step may be halved and repeated.
pub fn allowed_repeats(problem: &Problem) -> u32 {
    if problem.case.scheme.method.as_published { 0 } else { MAX_REPEATS }
}

/// The refusal of a grid that needs more of some memory than there is.
pub fn too_large(
    case: &Case,
    precision: Precision,
    memory: &str,
    needed: u64,
    available: u64,
) -> Error {
    let mut fitting = case.domain;
    // A tenth is kept back for what does not shrink with the grid.
    let shrink = (0.9 * available as f64 / needed as f64).powf(1.0 / fitting.dimensions as f64);
    fitting.cells = fitting.cells.map(|n| ((n as f64 * shrink) as usize).max(1));
    let lighter = if precision == Precision::F64 { ", and more with --precision f32" } else { "" };
    Error::input(format!(
        "{} cells in {precision} need {} of {memory}, but only {} is available\nhelp: about {} cells would fit{lighter}",
        case.domain.size_text(),
        byte_size(needed),
        byte_size(available),
        fitting.size_text(),
    ))
}
