//! A time step that has collapsed, and a run that would take months.

use super::Finding;
use crate::backend::Clock;
use crate::grid::Problem;

/// No wave speeds up by this factor unless a side or gravity drives it. Gas that escapes into a
/// vacuum gains some twenty times its sound speed at most.
const COLLAPSE: f64 = 100.0;
const DAY: f64 = 86_400.0;
const TOO_LONG: f64 = 30.0 * DAY;
/// The pace is judged over at least so many steps, or so many seconds.
const ENOUGH_STEPS: u64 = 32;
const ENOUGH_SECONDS: f64 = 5.0;

/// Speeds are in the solver's units.
#[derive(Default)]
pub struct Pace {
    /// The clock and the time spent, when the present stretch of steps began.
    mark: Option<(Clock, f64)>,
    /// The fastest signal, when that was at its slowest.
    calmest: Option<f32>,
    /// What a step of the last stretch took.
    last_step_seconds: Option<f64>,
}

impl Pace {
    pub fn judge(&mut self, problem: &Problem, clock: &Clock, seconds: f64) -> Vec<Finding> {
        let (earlier, earlier_seconds) = *self.mark.get_or_insert((*clock, seconds));
        let calmest = self.calmest.map_or(clock.speed, |speed| speed.min(clock.speed));
        self.calmest = Some(calmest);
        let steps = clock.steps - earlier.steps;
        if steps < ENOUGH_STEPS && seconds - earlier_seconds < ENOUGH_SECONDS {
            return vec![];
        }
        self.mark = Some((*clock, seconds));
        let halvings = (clock.repeated_steps - earlier.repeated_steps) as f64 / steps as f64;
        let speed = f64::from(clock.speed) * halvings.exp2();
        let collapse = collapse(speed / f64::from(calmest).max(driven_speed(problem, clock.time)));
        let schedule = &problem.case.schedule;
        let by_time = clock.remaining(problem, schedule.end) * speed / problem.cfl;
        let by_count =
            schedule.max_steps.map_or(f64::MAX, |most| most.saturating_sub(clock.steps) as f64);
        let step_seconds = (seconds - earlier_seconds) / steps as f64;
        // One slow stretch may be a process that was suspended.
        let last = self.last_step_seconds.replace(step_seconds);
        let step_seconds = last.map_or(step_seconds, |last| last.min(step_seconds));
        collapse.into_iter().chain(too_long(by_time.min(by_count), step_seconds)).collect()
    }
}

/// What the sides and gravity can account for by the time `t`.
fn driven_speed(problem: &Problem, t: f64) -> f64 {
    let [x, y] = problem.case.gravity.unwrap_or_default();
    let fallen = x.abs().max(y.abs() * problem.aspect()) * t / problem.units.velocity;
    fallen.max(problem.side_speed)
}

fn collapse(factor: f64) -> Option<Finding> {
    (factor > COLLAPSE).then(|| Finding {
        topic: "the time step has collapsed",
        details: format!(
            " to 1/{factor:.0} of what it was; look for cells that have nearly emptied, and try --scheme grp2 or a lower --cfl"
        ),
    })
}

fn too_long(steps: f64, step_seconds: f64) -> Option<Finding> {
    (steps * step_seconds > TOO_LONG).then(|| Finding {
        topic: "the run would take",
        details: format!(
            " {:.0} more days at its present pace ({steps:.1e} steps); check the units of `time.end`, and look for a state with a huge sound speed or viscosity",
            steps * step_seconds / DAY
        ),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Case;

    #[test]
    fn a_pause_is_no_slow_pace() {
        let problem = Problem::new(&Case::load("sod").unwrap()).unwrap();
        let mut pace = Pace::default();
        let findings = [(0, 0.0), (32, 1.0), (64, 1e9), (96, 2e9)].map(|(steps, seconds)| {
            pace.judge(&problem, &Clock { steps, speed: 1.0, ..Clock::default() }, seconds).len()
        });
        assert_eq!(findings, [0, 0, 0, 1]);
    }
}
