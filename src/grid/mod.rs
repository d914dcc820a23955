//! A case on its grid: cells, blocks and their halos, ghost cells, initial data.

mod block;
mod cell;
mod ghosts;
mod problem;
mod quadrature;
mod sides;

pub use block::{Block, HALO, Index, Rect, STAGE_REACH, split_evenly};
pub use cell::{Cell, Units};
pub use ghosts::{Ghost, Origin};
pub use problem::{LEAST_F32_PRESSURE, Problem};
pub use quadrature::{average_row, initial_row};
pub use sides::Sides;
