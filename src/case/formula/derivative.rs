//! Exact derivatives of formulas. Steps and kinks count as flat, or take the slope of one side.

use std::collections::HashMap;
use std::f64::consts::LN_10;

use super::graph::{Binary, Graph, Node, NodeId, Unary, Variable};

impl Graph {
    /// The derivatives of some nodes by one variable.
    pub fn derivatives<const N: usize>(&mut self, roots: [NodeId; N], by: Variable) -> [NodeId; N] {
        let mut known = HashMap::new();
        for id in self.needed(&roots) {
            let derivative = self.derivative(id, by, &known);
            known.insert(id, derivative);
        }
        roots.map(|root| known[&root])
    }

    pub fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> NodeId {
        self.add(Node::Binary(op, a, b))
    }

    /// A zero factor wins even over an infinite one, as a term that is absent should.
    pub fn product(&mut self, a: NodeId, b: NodeId) -> NodeId {
        match (self.value(a), self.value(b)) {
            (Some(0.0), _) | (_, Some(1.0)) => a,
            (_, Some(0.0)) | (Some(1.0), _) => b,
            _ => self.binary(Binary::Multiply, a, b),
        }
    }

    /// `a + weight b`.
    pub fn sum(&mut self, a: NodeId, weight: f64, b: NodeId) -> NodeId {
        let weight = self.constant(weight);
        let b = self.product(weight, b);
        match (self.value(a), self.value(b)) {
            (Some(0.0), _) => b,
            (_, Some(0.0)) => a,
            _ => self.binary(Binary::Add, a, b),
        }
    }

    fn power(&mut self, base: NodeId, exponent: f64) -> NodeId {
        let exponent = self.constant(exponent);
        self.binary(Binary::Power, base, exponent)
    }

    /// `constant + weight a^2`.
    fn quadratic(&mut self, constant: f64, weight: f64, a: NodeId) -> NodeId {
        let (constant, square) = (self.constant(constant), self.product(a, a));
        self.sum(constant, weight, square)
    }

    fn derivative(&mut self, id: NodeId, by: Variable, known: &HashMap<NodeId, NodeId>) -> NodeId {
        let zero = self.constant(0.0);
        match self.nodes[id.0] {
            Node::Variable(variable) if variable == by => self.constant(1.0),
            Node::Constant(_) | Node::Variable(_) | Node::Noise(_) => zero,
            Node::Unary(op, a) => {
                let (weight, slope) = self.unary_slope(op, a, id);
                let term = self.product(slope, known[&a]);
                self.sum(zero, weight, term)
            }
            Node::If(_, a, b) | Node::Binary(Binary::Min | Binary::Max, a, b)
                if known[&a] == known[&b] =>
            {
                known[&a]
            }
            Node::If(c, a, b) => self.add(Node::If(c, known[&a], known[&b])),
            Node::Binary(Binary::Min | Binary::Max, a, b) => {
                let is_first = self.binary(Binary::Equal, id, a);
                self.add(Node::If(is_first, known[&a], known[&b]))
            }
            Node::Binary(op, a, b) => {
                let (by_a, (weight, by_b)) = self.binary_slopes(op, a, b, id);
                let (first, second) =
                    (self.product(by_a, known[&a]), self.product(by_b, known[&b]));
                self.sum(first, weight, second)
            }
        }
    }

    /// The derivative of `result` = op(`a`), as a weight and a node.
    fn unary_slope(&mut self, op: Unary, a: NodeId, result: NodeId) -> (f64, NodeId) {
        let mut of_a = |op| self.add(Node::Unary(op, a));
        match op {
            Unary::Not | Unary::Sign | Unary::Floor | Unary::Ceil | Unary::Round => (0.0, a),
            Unary::Abs => (1.0, of_a(Unary::Sign)),
            Unary::Sin => (1.0, of_a(Unary::Cos)),
            Unary::Cos => (-1.0, of_a(Unary::Sin)),
            Unary::Sinh => (1.0, of_a(Unary::Cosh)),
            Unary::Cosh => (1.0, of_a(Unary::Sinh)),
            Unary::Negate => (-1.0, self.constant(1.0)),
            Unary::Exp => (1.0, result),
            Unary::Sqrt => (0.5, self.power(result, -1.0)),
            Unary::Ln => (1.0, self.power(a, -1.0)),
            Unary::Log10 => (1.0 / LN_10, self.power(a, -1.0)),
            Unary::Tan => (1.0, self.quadratic(1.0, 1.0, result)),
            Unary::Tanh => (1.0, self.quadratic(1.0, -1.0, result)),
            Unary::Atan => {
                let sum = self.quadratic(1.0, 1.0, a);
                (1.0, self.power(sum, -1.0))
            }
            Unary::Asin | Unary::Acos => {
                let rest = self.quadratic(1.0, -1.0, a);
                (if op == Unary::Asin { 1.0 } else { -1.0 }, self.power(rest, -0.5))
            }
        }
    }

    /// The derivatives of `result` = op(`a`, `b`) by `a`, and with a weight by `b`.
    fn binary_slopes(
        &mut self,
        op: Binary,
        a: NodeId,
        b: NodeId,
        result: NodeId,
    ) -> (NodeId, (f64, NodeId)) {
        let (zero, one) = (self.constant(0.0), self.constant(1.0));
        match op {
            Binary::Add => (one, (1.0, one)),
            Binary::Subtract => (one, (-1.0, one)),
            Binary::Multiply => (b, (1.0, a)),
            Binary::Divide => (self.binary(op, one, b), (-1.0, self.binary(op, result, b))),
            Binary::Hypot => (
                self.binary(Binary::Divide, a, result),
                (1.0, self.binary(Binary::Divide, b, result)),
            ),
            Binary::Power => {
                let (lower, log) = (self.sum(b, -1.0, one), self.add(Node::Unary(Unary::Ln, a)));
                let power = self.binary(op, a, lower);
                (self.product(b, power), (1.0, self.product(result, log)))
            }
            Binary::Modulo => {
                let quotient = self.binary(Binary::Divide, a, b);
                (one, (-1.0, self.add(Node::Unary(Unary::Floor, quotient))))
            }
            Binary::Atan2 => {
                let radius = self.binary(Binary::Hypot, a, b);
                let inverse = self.power(radius, -2.0);
                (self.product(b, inverse), (-1.0, self.product(a, inverse)))
            }
            _ => (zero, (0.0, zero)),
        }
    }
}
