//! A case on its grid: cells, blocks and their halos, ghost cells, initial data.

mod block;
mod cell;
mod duct;
pub mod flags;
mod ghosts;
mod inflow;
mod problem;
mod quadrature;
mod sides;
mod survey;

pub use block::{Block, Index, Rect, split_evenly};
pub use cell::{Cell, Units};
pub use ghosts::{Fit, Ghost, Origin};
pub use problem::{LEAST_F32_PRESSURE, Problem};
pub use quadrature::{average_row, initial_row};
pub use sides::{Moment, Sides};
