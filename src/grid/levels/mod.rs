//! Adaptive levels: a tree of blocks, and how cells pass between its levels. Level 0 is the finest.

mod holding;
mod marks;
mod pins;
mod pyramid;
mod roughness;
mod sheet;
mod transfer;
mod tree;
mod view;

pub use holding::Holding;
pub use marks::Marks;
pub use pins::Pin;
pub use pyramid::Pyramid;
pub use roughness::{BUFFER, Demand, Speeds, demands, roughness};
pub use sheet::Sheet;
pub use tree::{LEVEL_HALO, Node, NodeId, SIDES, Seams, Tree};
pub use view::{View, add_sources};
