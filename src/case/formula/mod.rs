//! Formulas: text is parsed into one shared graph, and a [`Program`] evaluates some of its nodes.

mod derivative;
mod graph;
mod parser;
mod program;
#[cfg(test)]
mod tests;
mod tokens;

pub use graph::{Graph, Node, NodeId, Variable};
pub use parser::{FormulaError, Scope};
pub use program::{Point, Program};
