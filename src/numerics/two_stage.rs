//! The two-stage fourth-order time step (Li and Du 2016), face by face.
//!
//! With k the step and a star marking the half step:
//!
//! ```text
//! U*     = U - (k/2) div(F + (k/4) F_t)
//! U(new) = U -  k    div(F + (k/6) (F_t + 2 F_t*))
//! ```

use super::{Gas, Quad, Real};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    First,
    Second,
}

/// What is the same for all faces of one direction in one stage.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    pub gas: Gas,
    pub as_published: bool,
    pub stage: Stage,
    /// k/dx, for the whole step.
    pub ratio: f64,
    /// dx/dy; 0 in one dimension.
    pub aspect: f64,
    /// Whether this step has already failed once.
    pub is_repeat: bool,
}

impl Sweep {
    /// The time that this stage advances, over dx.
    #[inline(always)]
    pub fn stage_ratio(&self) -> f64 {
        match self.stage {
            Stage::First => self.ratio * 0.5,
            Stage::Second => self.ratio,
        }
    }
}

/// A flow solver's answer, averaged over a face.
#[derive(Clone, Copy)]
pub struct Flow<V> {
    pub state: Quad<V>,
    pub state_rate: Quad<V>,
    pub flux: Quad<V>,
    pub flux_rate: Quad<V>,
}

impl<V: Real> Flow<V> {
    #[inline(always)]
    pub fn mean(&self, other: &Self) -> Self {
        Self {
            state: self.state.mean(other.state),
            state_rate: self.state_rate.mean(other.state_rate),
            flux: self.flux.mean(other.flux),
            flux_rate: self.flux_rate.mean(other.flux_rate),
        }
    }
}

/// What a face gives its two cells: a flux for their averages and a value for their differences.
#[derive(Clone, Copy)]
pub struct Exchange<V> {
    pub flux: Quad<V>,
    pub value: Quad<V>,
}

impl<V: Real> Exchange<V> {
    #[inline(always)]
    pub fn select(mask: V::Mask, yes: &Self, no: &Self) -> Self {
        Self {
            flux: Quad::select(mask, yes.flux, no.flux),
            value: Quad::select(mask, yes.value, no.value),
        }
    }
}

#[inline(always)]
pub fn first_exchange<V: Real>(sweep: &Sweep, flow: &Flow<V>) -> Exchange<V> {
    Exchange {
        flux: flow.flux.plus_times(flow.flux_rate, sweep.ratio / 4.0),
        value: flow.state.plus_times(flow.state_rate, sweep.ratio / 2.0),
    }
}

/// The first stage's part of the second exchange.
///
/// The published face value U0 + k U_t* lets oblique waves grow slowly. The default,
/// (U0 + U0*)/2 + k (7 U_t* - U_t)/8, is as accurate and stable up to cfl 0.7.
#[inline(always)]
pub fn carried_exchange<V: Real>(sweep: &Sweep, flow: &Flow<V>) -> Exchange<V> {
    let [share, lead] = if sweep.as_published { [1.0, 0.0] } else { [0.5, -0.125] };
    Exchange {
        flux: flow.flux.plus_times(flow.flux_rate, sweep.ratio / 6.0),
        value: (flow.state * share).plus_times(flow.state_rate, lead * sweep.ratio),
    }
}

#[inline(always)]
pub fn second_exchange<V: Real>(
    sweep: &Sweep,
    carried: &Exchange<V>,
    flow: &Flow<V>,
) -> Exchange<V> {
    let [share, lead] = if sweep.as_published { [0.0, 1.0] } else { [0.5, 0.875] };
    Exchange {
        flux: carried.flux.plus_times(flow.flux_rate, sweep.ratio / 3.0),
        value: carried
            .value
            .plus_times(flow.state, share)
            .plus_times(flow.state_rate, lead * sweep.ratio),
    }
}

/// Added to the second flux on rough faces: half the gap between two estimates of the flux at
/// k/4. It is O(k^3) in smooth flow, and damps the ripples behind a shock.
#[inline(always)]
pub fn shock_correction<V: Real>(sweep: &Sweep, first_flux: Quad<V>, flow: &Flow<V>) -> Quad<V> {
    (flow.flux - flow.flux_rate * (sweep.ratio / 4.0) - first_flux) * 0.5
}
