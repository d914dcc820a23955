//! The conserved variables of an inflow side with their derivatives, taken from its formulas.

use super::domain::Domain;
use super::entry::Entry;
use super::fault::{Checked, KeyPath};
use super::formula::{Graph, NodeId, Point, Program, Variable};
use super::quantity::{UNDEFINED_HELP, occasion};
use crate::numerics::{Gas, Quad};

#[derive(Clone, Debug)]
pub struct Series {
    program: Program<20>,
    path: KeyPath,
}

pub struct Derivatives {
    /// The state, and its first three derivatives in time.
    pub in_time: [Quad<f64>; 4],
    pub along: Quad<f64>,
}

impl Series {
    pub(super) fn new(
        graph: &Graph,
        [rho, u, v, p]: [NodeId; 4],
        gas: Gas,
        along: Variable,
        entry: &Entry,
    ) -> Self {
        let mut graph = graph.clone();
        let (mx, my, zero) = (graph.product(rho, u), graph.product(rho, v), graph.constant(0.0));
        let terms = [
            (0.5, graph.product(mx, u)),
            (0.5, graph.product(my, v)),
            (1.0 / (gas.gamma - 1.0), p),
        ];
        let energy =
            terms.into_iter().fold(zero, |sum, (weight, term)| graph.sum(sum, weight, term));
        let mut quads = [[rho, mx, my, energy]; 5];
        for n in 1..4 {
            quads[n] = graph.derivatives(quads[n - 1], Variable::T);
        }
        quads[4] = graph.derivatives(quads[0], along);
        Self {
            program: Program::new(&graph, std::array::from_fn(|n| quads[n / 4][n % 4])),
            path: entry.path.clone(),
        }
    }

    pub fn evaluate(&self, domain: &Domain, points: &[Point]) -> Checked<Vec<Derivatives>> {
        let check = |(numbers, &point): ([f64; 20], &Point)| {
            if !numbers.iter().all(|number| number.is_finite()) {
                let message = format!(
                    "a derivative of `{}` is not finite in {}",
                    self.path,
                    occasion(domain, point)
                );
                return Err(self.path.fault(
                    message,
                    format!("{UNDEFINED_HELP}; or use type = \"fixed\", which takes none"),
                ));
            }
            let [in_time @ .., along] = bytemuck::cast::<_, [[f64; 4]; 5]>(numbers).map(Quad);
            Ok(Derivatives { in_time, along })
        };
        self.program.evaluate(points).into_iter().zip(points).map(check).collect()
    }
}
