//! A case on its grid: cells, blocks and their halos, ghost cells, initial data.

mod block;
mod bodies;
mod cell;
mod duct;
pub mod flags;
mod ghosts;
mod inflow;
mod initial;
mod problem;
mod quadrature;
mod resample;
mod rules;
mod sides;
mod stored;
mod survey;

pub use block::{Block, Index, Rect, row_chunks, split_evenly};
pub use cell::{Cell, Units};
pub use ghosts::{Fit, Ghost, Origin};
pub use problem::{LEAST_F32_PRESSURE, Problem};
pub use quadrature::average_row;
pub use sides::{Moment, Sides};
pub use survey::Survey;
