//! One face from end to end: reconstruction and flow solver, by the smooth way or the rough.

use super::carbuncle::damp_carbuncle;
use super::characteristic::Basis;
use super::gas::flux;
use super::grp::{Solution, solve_grp};
use super::hweno::{Line, Trace, weighted_trace};
use super::positivity::{gauss_fraction, limit_exchange, transverse_share, valid_trace};
use super::riemann::Outer;
use super::tangential::{GAUSS_OFFSET, linear_parabola, minmod, weighted_parabola};
use super::two_stage::{Exchange, Flow, Stage, Sweep};
use super::wave::Side;
use super::{Gas, Quad, Real};

/// The most that a rough face's slope exceeds the step between its cells. Unlimited, it carries a
/// strong shock's jump upstream, and more than doubles the ripple behind a reflected Mach 10 shock.
const STEEPEST: f64 = 1.5;

/// The reconstruction on a face that is rough across.
#[inline(always)]
pub fn rough_trace<V: Real>(sweep: &Sweep, basis: &Basis<V>, line: &Line<V>) -> Trace<V> {
    let trace = weighted_trace(basis, line);
    if sweep.as_published {
        return trace;
    }
    let trace = Trace { slope: minmod(trace.slope, line.steps()[1] * STEEPEST), ..trace };
    valid_trace(sweep.gas, [line.average[1], line.average[2]], &trace)
}

/// The values along a face, or their slopes, as a linear function of the position y on it.
#[derive(Clone, Copy)]
struct Profile<V> {
    state: [Quad<V>; 2],
    normal_slope: [Quad<V>; 2],
    tangential_slope: [Quad<V>; 2],
}

impl<V: Real> Profile<V> {
    /// The state and its slopes in x and y.
    #[inline(always)]
    fn at(&self, y: f64) -> [Quad<V>; 3] {
        [
            self.state[0].plus_times(self.state[1], y),
            self.normal_slope[0].plus_times(self.normal_slope[1], y),
            self.tangential_slope[0].plus_times(self.tangential_slope[1], y),
        ]
    }
}

/// The normal slope of a face that is not rough. The first stage adds the jump, which together with the
/// default face value of the second stage removes a weak instability. In the second stage it
/// would cost an order, and on unresolved faces it would oscillate.
#[inline(always)]
pub fn smooth_slope<V: Real>(sweep: &Sweep, trace: &Trace<V>, unresolved: V::Mask) -> Quad<V> {
    let gain = if sweep.stage == Stage::First { 2.0 } else { 0.0 };
    Quad::select(unresolved, trace.slope, trace.slope.plus_times(trace.right - trace.left, gain))
}

/// The flow through a smooth face, by the Euler equations themselves. `upwinded` and `slopes` run
/// along the face and are centred on it.
#[inline(always)]
pub fn smooth_flow<V: Real>(
    sweep: &Sweep,
    upwinded: &[Quad<V>; 5],
    slopes: &[Quad<V>; 3],
) -> Flow<V> {
    let parabola = linear_parabola(upwinded);
    let profile = Profile {
        state: [upwinded[2], parabola.slope],
        normal_slope: [slopes[1], (slopes[2] - slopes[0]) * 0.5],
        tangential_slope: [parabola.slope * sweep.aspect, parabola.curvature * sweep.aspect],
    };
    let below = smooth_point(sweep.gas, profile.at(-GAUSS_OFFSET));
    Flow { state: upwinded[2], ..below.mean(&smooth_point(sweep.gas, profile.at(GAUSS_OFFSET))) }
}

#[inline(always)]
fn smooth_point<V: Real>(gas: Gas, [state, slope_x, slope_y]: [Quad<V>; 3]) -> Flow<V> {
    let w = gas.primitive(state);
    let along = gas.flux_change(state.swapped(), w.swapped(), slope_y.swapped()).swapped();
    let state_rate = -(gas.flux_change(state, w, slope_x) + along);
    Flow {
        state,
        state_rate,
        flux: flux(state, w),
        flux_rate: gas.flux_change(state, w, state_rate),
    }
}

/// What a rough face reads. Every array runs along the face and is centred on it.
pub struct RoughFace<V> {
    pub left: [Quad<V>; 5],
    pub right: [Quad<V>; 5],
    pub slopes: [Quad<V>; 3],
    /// The cells on the left, and those on the right.
    pub columns: [[Quad<V>; 3]; 2],
    pub scale: Quad<V>,
}

/// The flow through a rough face, by a generalized Riemann problem at each Gauss point.
#[inline(always)]
pub fn rough_flow<V: Real>(sweep: &Sweep, face: &RoughFace<V>) -> Flow<V> {
    let gas = sweep.gas;
    let left = rough_profile(sweep, face, &face.left);
    let right = rough_profile(sweep, face, &face.right);
    let zero = face.scale * 0.0;
    let mut points = [Flow { state: zero, state_rate: zero, flux: zero, flux_rate: zero }; 2];
    for (point, y) in points.iter_mut().zip([-GAUSS_OFFSET, GAUSS_OFFSET]) {
        let solution = solve_grp(gas, &grp_side(gas, left.at(y)), &grp_side(gas, right.at(y)));
        *point = grp_flow(gas, &solution);
    }
    let mut flow = points[0].mean(&points[1]);
    if !sweep.as_published {
        let trace = Trace { left: face.left[2], right: face.right[2], slope: face.slopes[1] };
        flow.flux = damp_carbuncle(gas, &face.columns, &trace, flow.flux);
    }
    flow
}

/// The exchange that a rough face may use, and whether it had to be limited. `start` holds the
/// face's two cells at the start of the step.
#[inline(always)]
pub fn guard_exchange<V: Real>(
    sweep: &Sweep,
    face: &RoughFace<V>,
    start: [Quad<V>; 2],
    exchange: &Exchange<V>,
) -> (Exchange<V>, V::Mask) {
    limit_exchange(sweep, start, transverse_share(&face.columns), exchange)
}

#[inline(always)]
fn rough_profile<V: Real>(
    sweep: &Sweep,
    face: &RoughFace<V>,
    averages: &[Quad<V>; 5],
) -> Profile<V> {
    let parabola = weighted_parabola(averages, face.scale);
    let kept = if sweep.as_published {
        face.scale[0].splat(1.0)
    } else {
        gauss_fraction(sweep.gas, averages[2], parabola.slope)
    };
    let (slope, [below, normal, above]) = (parabola.slope.scale(kept), face.slopes);
    Profile {
        state: [averages[2], slope],
        normal_slope: [normal, minmod(normal - below, above - normal).scale(kept)],
        tangential_slope: [slope * sweep.aspect, parabola.curvature.scale(kept * sweep.aspect)],
    }
}

#[inline(always)]
fn grp_side<V: Real>(gas: Gas, [state, slope_x, slope_y]: [Quad<V>; 3]) -> Side<V> {
    let w = gas.primitive(state);
    Side {
        outer: Outer::new(gas, w),
        slope: gas.primitive_change(w, slope_x),
        source: gas.smooth_rate(w.swapped(), gas.primitive_change(w, slope_y).swapped()).swapped(),
    }
}

/// By the product rule, which unlike the Jacobian holds in a vacuum.
#[inline(always)]
fn grp_flow<V: Real>(gas: Gas, &Solution { w, rate }: &Solution<V>) -> Flow<V> {
    let (state, state_rate) = (gas.conserved(w), gas.conserved_change(w, rate));
    let flux_rate = Quad([
        state_rate[1],
        state_rate[1] * w.u + state[1] * rate.u + rate.p,
        state_rate[1] * w.v + state[1] * rate.v,
        (state_rate[3] + rate.p) * w.u + (state[3] + w.p) * rate.u,
    ]);
    Flow { state, state_rate, flux: flux(state, w), flux_rate }
}
