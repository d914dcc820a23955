// Mirrors src/numerics/transfer.rs.

fn bends(q: Five) -> array<Quad, 2> {
    let near = (q[1] - q[2]) + (q[3] - q[2]);
    let far = (q[0] - q[2]) + (q[4] - q[2]);
    return array(near, far - near * 4.0);
}

fn variable_scales(state: Quad) -> Quad {
    let rho_p = (GAMMA - 1.0) * (state.x * state.w - 0.5 * (state.y * state.y + state.z * state.z));
    let momentum = sqrt(abs(rho_p)) + TINY;
    return Quad(state.x, momentum, momentum, state.w);
}

fn scaled_size(change: Quad, scales: Quad) -> Real {
    let shares = abs(change) / scales;
    return max(max(shares.x, shares.y), max(shares.z, shares.w));
}

fn is_kinked(averages: Five) -> bool {
    return any(abs(bends(averages)[1]) > variable_scales(averages[2]) * KINKED);
}

fn cell_roughness(q: Five) -> Real {
    let scales = variable_scales(q[2]);
    let fourth = scaled_size(bends(q)[1], scales);
    let rho_p = scales.y * scales.y;
    if 0.5 * (q[2].y * q[2].y + q[2].z * q[2].z) > COLD * rho_p {
        let third = (q[4].w - q[0].w) * 0.5 - (q[3].w - q[1].w);
        return max(fourth, q[2].x * abs(third) / max(rho_p, TINY));
    }
    return fourth;
}

fn smooth_excess(q: Five) -> Quad {
    return ((q[3] - q[1]) * 22.0 - (q[4] - q[0]) * 3.0) * (1.0 / 128.0);
}

fn smooth_bend(averages: Five) -> Quad {
    let both = bends(averages);
    return both[0] * (1.0 / 8.0) - both[1] * (5.0 / 384.0);
}

fn monotone_slope(q: Five) -> Quad {
    let below = q[2] - q[1];
    let above = q[3] - q[2];
    return minmod(minmod(below, above) * 2.0, (below + above) * 0.5);
}

fn continued(q: Five) -> Quad {
    return q[0] + (q[4] - q[1]) * 5.0 - (q[3] - q[2]) * 10.0;
}

fn is_fair_part(part: Quad, whole: Quad) -> bool {
    let own = primitive(part);
    let parent = primitive(whole);
    return own.x > HALF_FLOOR * parent.x && own.w > HALF_FLOOR * max(parent.w, ZERO);
}
