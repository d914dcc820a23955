// Mirrors src/numerics/boundary/mod.rs.

// `first` and `second` hold the numbers of the kind of rule, in order.
struct Rule {
    kind: u32,
    first: Quad,
    second: Quad,
}

// Each `Local` here is a cell's average and its two differences. `image` is the cell at `depth`.
fn ghost_cell(rule: Rule, cells: array<Local, 4>, image: Local, depth: Real, fineness: Real) -> Local {
    if rule.kind == NO_SLIP {
        return no_slip(NoSlip(rule.first.x, rule.first.y, rule.first.z), image, depth);
    }
    if rule.kind == RESERVOIR {
        return reservoir(Reservoir(rule.first.x, rule.first.y, rule.first.z, rule.first.w), cells[0].state, image, depth);
    }
    if rule.kind == AMBIENT {
        return ambient(rule.first, rule.second, cells[0].state, depth, fineness);
    }
    let shares = shares_of(cells, fineness);
    var ghost = Unguarded(cells[0].state, extension(cells, shares, depth));
    if rule.kind == LOADED_WALL {
        return guarded(mirrored(image.state), loaded_wall(rule.first.x, cells, image, ghost.cell, depth - 0.5));
    }
    if rule.kind == INFLOW {
        ghost = inflow(rule.first, rule.second, cells, shares, ghost.cell, depth);
    } else if rule.kind == OUTFLOW {
        ghost.cell = outflow(cells[0], ghost.cell);
    }
    return guarded(ghost.base, with_lag(cells, shares, ghost.cell));
}
