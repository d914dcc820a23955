//! The parts of a side's formulas that depend on the time and not on the place along the side.
//!
//! A step samples a side at two or three times, and would miss what happens between them. It is
//! therefore kept short enough for each signal to be nearly a parabola, and so ends at each switch.

use super::bounds::{Bounds, bounds};
use super::graph::{Graph, Node, NodeId, Variable};
use super::program::{Point, Program};

/// How far a signal may stray from the parabola, as a share of its change in the step.
const STRAY: f64 = 1e-3;
/// A part of the step whose bounds stray by less than this share is not searched.
const HIDDEN_STRAY: f64 = 0.25;
/// Changes below this share of a signal's size are ignored, such as the tails of a pulse.
const NEGLIGIBLE: f64 = 1e-7;
/// The most parts that a search looks at. Halving down to rounding takes about fifty.
const SEARCH_BUDGET: usize = 200;

#[derive(Clone, Debug)]
pub struct Signal {
    /// The last is the signal.
    steps: Vec<Node>,
}

impl<const N: usize> Program<N> {
    /// The largest parts that depend on t, and on neither of the variables `along` the side.
    pub fn signals(&self, along: [Variable; 2]) -> Vec<Signal> {
        let mut is_timed = vec![false; self.steps.len()];
        let mut is_placed = is_timed.clone();
        let mut candidates = self.outputs.to_vec();
        for (n, step) in self.steps.iter().enumerate() {
            let mut operands = vec![];
            step.map_operands(|id| {
                operands.push(id);
                id
            });
            is_timed[n] =
                *step == Node::Variable(Variable::T) || operands.iter().any(|id| is_timed[id.0]);
            is_placed[n] = matches!(step, Node::Noise(_))
                || along.map(Node::Variable).contains(step)
                || operands.iter().any(|id| is_placed[id.0]);
            candidates.extend(operands.into_iter().filter(|_| is_placed[n]));
        }
        candidates.retain(|id| is_timed[id.0] && !is_placed[id.0]);
        candidates.sort();
        candidates.dedup();
        let graph = Graph::of(self.steps.clone());
        let signal = |id: NodeId| Signal { steps: Program::new(&graph, [id]).steps };
        candidates.into_iter().map(signal).collect()
    }
}

impl Signal {
    /// The longest step from `start.t`, up to `length`, that follows the signal. If that has a
    /// switch, the step ends just after it.
    pub fn longest_step(&self, start: &Point, length: f64) -> f64 {
        if self.is_followed(start, length) {
            return length;
        }
        let shortest = (length * 1e-9).max(start.t * 8.0 * f64::EPSILON);
        let [mut followed, mut missed] = [0.0, length];
        while missed - followed > shortest.max(missed * NEGLIGIBLE) {
            let middle = (followed + missed) / 2.0;
            *if self.is_followed(start, middle) { &mut followed } else { &mut missed } = middle;
        }
        missed
    }

    /// Searches the step for a time at which the signal strays, where its bounds allow the most.
    fn is_followed(&self, start: &Point, length: f64) -> bool {
        let over = |shares: Bounds| {
            bounds(&self.steps, start, shares.map(|share| start.t + share * length))
        };
        let [first, middle, last] = [0.0, 0.5, 1.0].map(|share| over([share; 2])[0]);
        let bend = 2.0 * ((first - middle) + (last - middle));
        let parabola = |share: f64| first + share * ((last - first) + (share - 1.0) * bend);
        let change = first.max(middle).max(last) - first.min(middle).min(last);
        let noise = NEGLIGIBLE * self.size(start).unwrap_or(middle.abs());
        let excess = |shares: Bounds| {
            let [low, high] = over(shares);
            let [a, b] = shares.map(parabola);
            (high - a.min(b)).max(a.max(b) - low)
        };
        let mut parts = vec![([0.0, 0.5], excess([0.0, 0.5])), ([0.5, 1.0], excess([0.5, 1.0]))];
        for _ in 0..SEARCH_BUDGET {
            parts.retain(|(_, excess)| *excess > HIDDEN_STRAY * change + noise);
            parts.sort_by(|a, b| a.1.total_cmp(&b.1));
            let Some(([low, high], _)) = parts.pop() else { break };
            let share = (low + high) / 2.0;
            if (over([share; 2])[0] - parabola(share)).abs() > STRAY * change + noise {
                return false;
            }
            parts.extend([[low, share], [share, high]].map(|part| (part, excess(part))));
        }
        true
    }

    /// The most that it ever is, if that is bounded.
    fn size(&self, place: &Point) -> Option<f64> {
        let [low, high] = bounds(&self.steps, place, [0.0, 1e100]);
        Some(low.abs().max(high.abs())).filter(|&size| size < 1e30)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::formula::Scope;

    fn signal(text: &str) -> Signal {
        let mut scope = Scope::new();
        scope.bind_variable("t", Variable::T);
        let id = scope.parse(text).unwrap();
        Program::new(&scope.graph, [id]).signals([Variable::Y, Variable::J]).remove(0)
    }

    #[test]
    fn bounds_hold_every_sample() {
        let mut random = fastrand::Rng::with_seed(1);
        for text in [
            "sin(9*t)*cos(4*t) + tan(t)",
            "abs(t - 1)^3 - (t - 1)^2",
            "mod(3*t, 1) + floor(t)/(t - 0.4)",
            "if(t > 0.3 and not t > 1.2, cosh(t - 1), -t)",
            "hypot(t - 1, 0.1) + atan2(t - 1, 0.5 - t)",
            "(t - 1)^4 + (floor(t) == 1) + min(t, 2 - t)",
        ] {
            let over = |times| bounds(&signal(text).steps, &Point::default(), times);
            for _ in 0..200 {
                let mut times = [(); 3].map(|()| 2.0 * random.f64());
                times.sort_by(f64::total_cmp);
                let [low, high] = over([times[0], times[2]]);
                assert!((low..=high).contains(&over([times[1]; 2])[0]), "{text} at {times:?}");
            }
        }
    }

    #[test]
    fn a_step_ends_at_a_pulse_and_is_not_cut_by_a_slow_wave() {
        let longest = |text| signal(text).longest_step(&Point::default(), 1.0);
        assert!((0.3..0.3 + 1e-7).contains(&longest("if(0.3 < t < 0.300001, 2, 1)")));
        assert!((0.2999..0.3).contains(&longest("1 + 1e-4*exp(-((t - 0.3)/1e-5)^2)")));
        assert_eq!(longest("sin(0.05*t + 1)*cos(0.1*t)"), 1.0);
    }
}
