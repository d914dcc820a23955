// Mirrors src/numerics/face.rs.

const STEEPEST = 1.5;

// What `rough_trace` adds to the weighted trace.
fn guard_trace(line: Line, trace: Trace) -> Trace {
    let slope = minmod(trace.slope, steps(line)[1] * STEEPEST);
    return valid_trace(line.average[1], line.average[2], Trace(trace.left, trace.right, slope));
}

// The state and its normal slope in the middle of a face, and how each varies along it.
struct Profile {
    state: Quad,
    parabola: Parabola,
    normal_slope: Quad,
    twist: Quad,
}

// The state and its slopes in x and y.
fn profile_at(profile: Profile, aspect: Real, y: Real) -> Triple {
    return Triple(
        profile.state + profile.parabola.slope * y,
        profile.normal_slope + profile.twist * y,
        (profile.parabola.slope + profile.parabola.curvature * y) * aspect,
    );
}

fn smooth_slope(sweep: Sweep, trace: Trace, unresolved: bool) -> Quad {
    return select(trace.slope + (trace.right - trace.left) * 2.0, trace.slope, sweep.is_second | unresolved);
}

fn smooth_flow(sweep: Sweep, upwinded: Five, slopes: Triple) -> Flow {
    let profile = Profile(upwinded[2], linear_parabola(upwinded), slopes[1], (slopes[2] - slopes[0]) * 0.5);
    let below = add_half(Flow(), smooth_point(profile_at(profile, sweep.aspect, -GAUSS_OFFSET)));
    let flow = add_half(below, smooth_point(profile_at(profile, sweep.aspect, GAUSS_OFFSET)));
    return Flow(upwinded[2], flow.state_rate, flow.flux, flow.flux_rate);
}

fn smooth_point(point: Triple) -> Flow {
    let state = point[0];
    let w = primitive(state);
    let along = swapped(flux_change(swapped(state), swapped(w), swapped(point[2])));
    let state_rate = -(flux_change(state, w, point[1]) + along);
    return Flow(state, state_rate, flux(state, w), flux_change(state, w, state_rate));
}

fn rough_flow(sweep: Sweep, left: Profile, right: Profile) -> Flow {
    var flow = Flow();
    for (var point = 0; point < 2; point++) {
        let y = select(-GAUSS_OFFSET, GAUSS_OFFSET, point == 1);
        let solution = solve_grp(grp_side(profile_at(left, sweep.aspect, y)), grp_side(profile_at(right, sweep.aspect, y)));
        flow = add_half(flow, grp_flow(solution));
    }
    return flow;
}

fn rough_profile(averages: Five, slopes: Triple, scale: Quad) -> Profile {
    let parabola = weighted_parabola(averages, scale);
    var kept = ONE;
    if !AS_PUBLISHED {
        kept = gauss_fraction(averages[2], parabola.slope);
    }
    let twist = minmod(slopes[1] - slopes[0], slopes[2] - slopes[1]);
    return Profile(averages[2], Parabola(parabola.slope * kept, parabola.curvature * kept), slopes[1], twist * kept);
}

fn grp_side(point: Triple) -> Side {
    let w = primitive(point[0]);
    let source = swapped(smooth_rate(swapped(w), swapped(primitive_change(w, point[2]))));
    return Side(Outer(w, sound_speed(w)), primitive_change(w, point[1]), source);
}

fn grp_flow(solution: Solution) -> Flow {
    let w = solution.w;
    let rate = solution.rate;
    let state = conserved(w);
    let state_rate = conserved_change(w, rate);
    let flux_rate = Quad(
        state_rate.y,
        state_rate.y * w.y + state.y * rate.y + rate.w,
        state_rate.y * w.z + state.y * rate.z,
        (state_rate.w + rate.w) * w.y + (state.w + w.w) * rate.y,
    );
    return Flow(state, state_rate, flux(state, w), flux_rate);
}
