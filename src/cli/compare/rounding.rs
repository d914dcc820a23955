//! Whether rounding alone explains a difference between two runs.
//!
//! A shock that enters very cold gas, or starts on a tie of the scheme's switches, amplifies the last
//! digit within a few steps. No fixed tolerance can then tell a sound GPU from a faulty one.

use super::EARLY_STEPS;
use crate::backend::Precision;
use crate::case::Case;
use crate::error::Result;
use crate::run::{Options, Simulation};
use crate::verify::Norms;

/// A tie falls either way, so one control run may not show it.
const CONTROLS: u32 = 6;
/// Such differences vary from one control to the next by about this factor.
const MARGIN: f64 = 3.0;

/// The mean difference of a control run from the `early` density, if one comes near the `gap`.
/// The controls run on the `cpu` in the other run's `precision`, with gamma changed in its last digits.
pub fn explains(
    gap: f64,
    early: &[f64],
    case: &Case,
    cpu: &Options,
    precision: Precision,
) -> Option<f64> {
    let epsilon = if precision == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON };
    let control = |n: u32| -> Result<f64> {
        let gamma = 1.0 + (case.gas.gamma - 1.0) * (1.0 + f64::from(4 * n) * epsilon);
        let case = case.with([format!("gas.gamma={gamma:?}")])?;
        let mut simulation = Simulation::new(&case, &cpu.clone().precision(precision))?;
        simulation.step(EARLY_STEPS)?;
        Ok(Norms::between(early, &simulation.snapshot()?.rho).l1)
    };
    // A control that fails explains nothing.
    (1..=CONTROLS).filter_map(|n| control(n).ok()).find(|&spread| gap <= MARGIN * spread)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::Backend;

    fn is_explained(name: &str, gap: f64) -> bool {
        let (case, cpu) = (Case::load(name).unwrap(), Options::default().backend(Backend::Cpu));
        let mut simulation = Simulation::new(&case, &cpu).unwrap();
        simulation.step(EARLY_STEPS).unwrap();
        explains(gap, &simulation.snapshot().unwrap().rho, &case, &cpu, Precision::F32).is_some()
    }

    #[test]
    fn only_a_sensitive_flow_excuses_a_difference_and_only_a_small_one() {
        assert!(is_explained("noh-planar", 2e-4));
        assert!(!is_explained("noh-planar", 2e-2));
        assert!(!is_explained("sod", 2e-4));
    }
}
