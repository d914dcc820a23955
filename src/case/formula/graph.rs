//! The operations of a case's formulas, each stored once.

use std::collections::{BTreeSet, HashMap};

/// A node's operands always have smaller ids than the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    X,
    Y,
    T,
    I,
    J,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Negate,
    Not,
    Abs,
    Sign,
    Floor,
    Ceil,
    Round,
    Sqrt,
    Exp,
    Ln,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Modulo,
    Min,
    Max,
    Atan2,
    Hypot,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of an f64.
    Constant(u64),
    Variable(Variable),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    If(NodeId, NodeId, NodeId),
    /// A value in [-1, 1] fixed by the seed and the cell.
    Noise(NodeId),
}

impl Node {
    /// The same node with each operand replaced.
    pub(super) fn map_operands(self, mut f: impl FnMut(NodeId) -> NodeId) -> Self {
        match self {
            Self::Constant(_) | Self::Variable(_) => self,
            Self::Unary(op, a) => Self::Unary(op, f(a)),
            Self::Binary(op, a, b) => Self::Binary(op, f(a), f(b)),
            Self::If(c, a, b) => Self::If(f(c), f(a), f(b)),
            Self::Noise(seed) => Self::Noise(f(seed)),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub(super) nodes: Vec<Node>,
    ids: HashMap<Node, NodeId>,
}

impl Graph {
    /// Adds a node, or finds its equal. Operations on constants are done at once.
    pub fn add(&mut self, node: Node) -> NodeId {
        let value = |id| self.value(id);
        let folded = match node {
            Node::Unary(op, a) => value(a).map(|a| op.apply(a)),
            Node::Binary(op, a, b) => value(a).zip(value(b)).map(|(a, b)| op.apply(a, b)),
            Node::If(c, a, b) => match value(c) {
                Some(c) if c.is_nan() => Some(c),
                Some(c) => return if c != 0.0 { a } else { b },
                None => None,
            },
            _ => None,
        };
        let node = match (folded, node) {
            (Some(value), _) => Node::Constant(value.to_bits()),
            (None, Node::Binary(Binary::Power, a, b)) if value(b) == Some(2.0) => {
                Node::Binary(Binary::Multiply, a, a)
            }
            _ => node,
        };
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            NodeId(self.nodes.len() - 1)
        })
    }

    /// For reading only: adding to it would not find the nodes that it has.
    pub(super) fn of(nodes: Vec<Node>) -> Self {
        Self { nodes, ids: HashMap::new() }
    }

    /// Whether a node is a comparison or is made of them, and so is true or false.
    pub fn is_condition(&self, id: NodeId) -> bool {
        use Binary::*;
        let mut truths = BTreeSet::new();
        for id in self.needed(&[id]) {
            let is_truth = match self.nodes[id.0] {
                Node::Constant(bits) => [0.0, 1.0].contains(&f64::from_bits(bits)),
                Node::Unary(Unary::Not, _)
                | Node::Binary(Less | LessOrEqual | Equal | NotEqual | And | Or, ..) => true,
                Node::If(_, a, b) | Node::Binary(Add | Multiply | Min | Max, a, b) => {
                    truths.contains(&a) && truths.contains(&b)
                }
                _ => false,
            };
            truths.extend(is_truth.then_some(id));
        }
        truths.contains(&id)
    }

    pub fn constant(&mut self, value: f64) -> NodeId {
        self.add(Node::Constant(value.to_bits()))
    }

    /// The nodes that some others depend on, themselves included, operands first.
    pub(super) fn needed(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let (mut needed, mut pending) = (BTreeSet::new(), roots.to_vec());
        while let Some(id) = pending.pop() {
            if needed.insert(id) {
                self.nodes[id.0].map_operands(|operand| {
                    pending.push(operand);
                    operand
                });
            }
        }
        needed.into_iter().collect()
    }

    /// The node's value, if it depends on nothing.
    pub fn value(&self, id: NodeId) -> Option<f64> {
        match self.nodes[id.0] {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }
}

// A NaN survives every operation below, so that a formula cannot hide being undefined. Only `if`,
// `and` and `or` drop an operand that does not decide their result.

impl Unary {
    #[inline]
    pub(super) fn apply(self, a: f64) -> f64 {
        match self {
            Self::Negate => -a,
            Self::Not => truth(a == 0.0, a, a),
            Self::Abs => a.abs(),
            Self::Sign if a == 0.0 => 0.0,
            Self::Sign => a.signum(),
            Self::Floor => a.floor(),
            Self::Ceil => a.ceil(),
            Self::Round => a.round(),
            Self::Sqrt => a.sqrt(),
            Self::Exp => a.exp(),
            Self::Ln => a.ln(),
            Self::Log10 => a.log10(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Asin => a.asin(),
            Self::Acos => a.acos(),
            Self::Atan => a.atan(),
            Self::Sinh => a.sinh(),
            Self::Cosh => a.cosh(),
            Self::Tanh => a.tanh(),
        }
    }
}

impl Binary {
    #[inline]
    pub(super) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Less => truth(a < b, a, b),
            Self::LessOrEqual => truth(a <= b, a, b),
            Self::Equal => truth(a == b, a, b),
            Self::NotEqual => truth(a != b, a, b),
            Self::And if a == 0.0 || b == 0.0 => 0.0,
            Self::And => truth(true, a, b),
            Self::Or if a.abs() > 0.0 || b.abs() > 0.0 => 1.0,
            Self::Or => truth(false, a, b),
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Power => a.powf(b),
            Self::Modulo => a - b * (a / b).floor(),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Atan2 => a.atan2(b),
            Self::Hypot => a.hypot(b),
        }
    }
}

#[inline]
fn truth(holds: bool, a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { f64::from(u8::from(holds)) }
}
