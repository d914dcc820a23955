//! One face of a fifth-order reconstruction, from its traces to the flow averaged over it.

use super::characteristic::Basis;
use super::exchange::Flow;
use super::hweno::{Line, Trace, weighted_trace};
use super::method::Sweep;
use super::point::{Local, Point, continuous_flow, jump_flow};
use super::positivity::{gauss_fraction, valid_trace};
use super::tangential::{GAUSS_OFFSET, linear_parabola, minmod, weighted_parabola};
use super::{Quad, Real};

/// The most that a rough face's slope exceeds the step between its cells. Unlimited, it carries a
/// strong shock's jump upstream, and more than doubles the ripple behind a reflected Mach 10 shock.
const STEEPEST: f64 = 1.5;

/// The reconstruction on a face that is rough across.
#[inline(always)]
pub fn rough_trace<V: Real>(sweep: &Sweep, basis: &Basis<V>, line: &Line<V>) -> Trace<V> {
    let trace = weighted_trace(basis, line);
    if sweep.method.as_published {
        return trace;
    }
    let trace = Trace { slope: minmod(trace.slope, line.steps()[1] * STEEPEST), ..trace };
    valid_trace(sweep.physics.gas, [line.average[1], line.average[2]], &trace)
}

/// The values along a face, or their slopes, as a linear function of the position y on it.
#[derive(Clone, Copy)]
struct Profile<V> {
    state: [Quad<V>; 2],
    normal_slope: [Quad<V>; 2],
    tangential_slope: [Quad<V>; 2],
}

impl<V: Real> Profile<V> {
    #[inline(always)]
    fn at(&self, y: f64) -> Local<V> {
        let Self { state, normal_slope: x, tangential_slope: along } = self;
        Local {
            state: state[0].plus_times(state[1], y),
            slopes: [x[0].plus_times(x[1], y), along[0].plus_times(along[1], y)],
        }
    }
}

/// The normal slope of a face that is not rough. The first of two stages adds the jump, which
/// together with the default face value of the second removes a weak instability. In the second
/// stage it would cost an order, and on unresolved faces it would oscillate.
#[inline(always)]
pub fn smooth_slope<V: Real>(sweep: &Sweep, trace: &Trace<V>, unresolved: V::Mask) -> Quad<V> {
    let gain = if sweep.is_amended(0) { 2.0 } else { 0.0 };
    Quad::select(unresolved, trace.slope, trace.slope.plus_times(trace.right - trace.left, gain))
}

/// The flow through a smooth face. `upwinded` and `slopes` run along the face and are centred on it.
#[inline(always)]
pub fn smooth_flow<V: Real>(
    sweep: &Sweep,
    upwinded: &[Quad<V>; 5],
    slopes: &[Quad<V>; 3],
    spread: V,
) -> Flow<V> {
    let (parabola, physics) = (linear_parabola(upwinded), &sweep.physics);
    let profile = Profile {
        state: [upwinded[2], parabola.slope],
        normal_slope: [slopes[1], (slopes[2] - slopes[0]) * 0.5],
        tangential_slope: [
            parabola.slope * sweep.transversal(),
            parabola.curvature * sweep.transversal(),
        ],
    };
    let below = continuous_flow(physics, &profile.at(-GAUSS_OFFSET), spread);
    let above = continuous_flow(physics, &profile.at(GAUSS_OFFSET), spread);
    Flow { state: upwinded[2], ..below.mean(&above) }
}

/// What a rough face reads. Every array runs along the face and is centred on it.
pub struct RoughFace<V> {
    pub left: [Quad<V>; 5],
    pub right: [Quad<V>; 5],
    pub slopes: [Quad<V>; 3],
    pub scale: Quad<V>,
    pub spread: V,
}

/// The flow through a rough face, by the flow solver at each Gauss point.
#[inline(always)]
pub fn rough_flow<V: Real>(sweep: &Sweep, face: &RoughFace<V>) -> Flow<V> {
    let sides = [rough_profile(sweep, face, &face.left), rough_profile(sweep, face, &face.right)];
    let below = jump_flow(sweep, &gauss_point(&sides, face.spread, -GAUSS_OFFSET));
    if sweep.aspect == 0.0 {
        return below;
    }
    below.mean(&jump_flow(sweep, &gauss_point(&sides, face.spread, GAUSS_OFFSET)))
}

#[inline(always)]
fn gauss_point<V: Real>(sides: &[Profile<V>; 2], spread: V, y: f64) -> Point<V> {
    let (left, right) = (sides[0].at(y), sides[1].at(y));
    let slopes = [left.slopes[0].mean(right.slopes[0]), left.slopes[1].mean(right.slopes[1])];
    Point { left, right, slopes, spread }
}

#[inline(always)]
fn rough_profile<V: Real>(
    sweep: &Sweep,
    face: &RoughFace<V>,
    averages: &[Quad<V>; 5],
) -> Profile<V> {
    let parabola = weighted_parabola(averages, face.scale);
    let kept = if sweep.method.as_published {
        face.scale[0].splat(1.0)
    } else {
        gauss_fraction(sweep.physics.gas, averages[2], parabola.slope)
    };
    let (slope, [below, normal, above]) = (parabola.slope.scale(kept), face.slopes);
    Profile {
        state: [averages[2], slope],
        normal_slope: [normal, minmod(normal - below, above - normal).scale(kept)],
        tangential_slope: [
            slope * sweep.transversal(),
            parabola.curvature.scale(kept * sweep.transversal()),
        ],
    }
}
