// Mirrors src/numerics/two_stage.rs.

struct Sweep {
    is_second: bool,
    ratio: Real,
    aspect: Real,
    is_repeat: bool,
}

struct Flow {
    state: Quad,
    state_rate: Quad,
    flux: Quad,
    flux_rate: Quad,
}

struct Exchange {
    flux: Quad,
    value: Quad,
}

fn stage_ratio(sweep: Sweep) -> Real {
    return select(sweep.ratio * 0.5, sweep.ratio, sweep.is_second);
}

// Adds one of the two Gauss points to their mean.
fn add_half(sum: Flow, point: Flow) -> Flow {
    return Flow(
        sum.state + point.state * 0.5,
        sum.state_rate + point.state_rate * 0.5,
        sum.flux + point.flux * 0.5,
        sum.flux_rate + point.flux_rate * 0.5,
    );
}

fn first_exchange(sweep: Sweep, flow: Flow) -> Exchange {
    return Exchange(
        flow.flux + flow.flux_rate * (sweep.ratio / 4.0),
        flow.state + flow.state_rate * (sweep.ratio / 2.0),
    );
}

fn carried_exchange(sweep: Sweep, flow: Flow) -> Exchange {
    let stable = flow.state * 0.5 - flow.state_rate * (sweep.ratio / 8.0);
    return Exchange(flow.flux + flow.flux_rate * (sweep.ratio / 6.0), select(stable, flow.state, AS_PUBLISHED));
}

fn second_exchange(sweep: Sweep, carried: Exchange, flow: Flow) -> Exchange {
    let stable = flow.state * 0.5 + flow.state_rate * (sweep.ratio * 0.875);
    return Exchange(
        carried.flux + flow.flux_rate * (sweep.ratio / 3.0),
        carried.value + select(stable, flow.state_rate * sweep.ratio, AS_PUBLISHED),
    );
}

fn shock_correction(sweep: Sweep, first_flux: Quad, flow: Flow) -> Quad {
    return (flow.flux - flow.flux_rate * (sweep.ratio / 4.0) - first_flux) * 0.5;
}
