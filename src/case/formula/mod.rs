//! Formulas: text is parsed into one shared graph, and a [`Program`] evaluates some of its nodes.

mod bounds;
mod derivative;
mod graph;
mod parser;
mod program;
mod signal;
#[cfg(test)]
mod tests;
mod tokens;

pub use graph::{Binary, Graph, Node, NodeId, Variable};
pub use parser::{FormulaError, Scope};
pub use program::{Point, Program};
pub use signal::Signal;
pub use tokens::names_in;
