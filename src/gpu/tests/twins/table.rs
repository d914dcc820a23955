//! Each function of the shaders, with the Rust that it must agree with. An entry draws its
//! arguments in the order that the shader takes them.

use std::array::from_fn;

use super::draw::Draw;
use super::numbers::{Fixed, listed};
use crate::grid::Problem;
use crate::numerics::boundary::extrapolation::*;
use crate::numerics::boundary::ghost_cell;
use crate::numerics::boundary::surroundings::*;
use crate::numerics::boundary::through_flow::*;
use crate::numerics::boundary::walls::*;
use crate::numerics::characteristic::Basis;
use crate::numerics::elementary::*;
use crate::numerics::exchange::*;
use crate::numerics::face::*;
use crate::numerics::grp::*;
use crate::numerics::hweno::*;
use crate::numerics::local::*;
use crate::numerics::method::{Reconstruction, Solver};
use crate::numerics::point::*;
use crate::numerics::positivity::*;
use crate::numerics::quad::quad;
use crate::numerics::riemann::*;
use crate::numerics::roughness::*;
use crate::numerics::tangential::*;
use crate::numerics::*;

pub struct Twin {
    pub name: &'static str,
    pub rust: fn(&mut Draw) -> Vec<f64>,
    pub applies: fn(&Problem) -> bool,
}

/// The functions of `shaders/kernels/`. They move data through buffers and workgroup memory, as
/// nothing on the CPU does, so `tests/suite/backends.rs` tests them by whole runs.
pub const IN_WHOLE_RUNS: &str = "
    in_plane cell_index is_flat
    plan_step finish_step keep_step speed_bits sweep_of
    copy_cells
    face_part store_passage stored_passage sealed_passage stage_exchange stamp_index
    fill_ghosts rule_of fill_ghost output_cell set_ghost fitted_cell inside oriented_cell facing_inward
    line_axis line_cell line_of position_of faces_for plane_cell start_line counts_face finish_lines
    packed_item unpacked_item list_of append length_of entry_of groups_of count_group
    size_dispatches clear_lists
    unit component oriented contains area_of intersection grown nth_of number_in
    rough_faces pushed repeated traces_along guarded_trace upwinded_along upwinded_at solve_face
    hidden_zero afresh read_cross second_order_point guarded_passage
    screen_blocks is_sleep is_within is_solid_block was_still stays_still likely_axes examine_blocks departs
    largest_part keep_block fall_asleep
    smooth_tiles traced_rect mark_of reconstruct_faces solve_faces solve_or_list owns_face
    share_passage sum_faces
    cell_at average_at difference_at weighted_start read_row read_line read_column read_columns
    scale_between geometry_of shape_of shape_along shape_across spread_at judged_trace
    tile_count sleep_of is_waking neighbourhood tile_at margin_of part_of list_tiles needed_cells
    start_reduction finish_reduction postpone_cell rough_cells whole_outflow share_of with_faces finish_cell
    write_output rounded new_average flux_beside applied_source
    flags_at is_solid is_needed walk see_cell see_face image_of has_body_across has_body_along
    is_in_body sealed
    of_volume of_cut_face has_cut_item volume_state linear_of member_state gather_volumes fit_volumes
    fit_volume flank_of solve_cut_faces cut_flux step_volumes scatter
    of_result is_held result_of is_shared own_flux_of reach_into settled_passage held_average
    coarseness place_in_grid is_borrowed is_on_border sleep_slack report_invalid
    in_slot coarse_cell source_quad source_cell set_cell seen_along copy_patches widths_of weighted_cell holding
    restrict_patches child_excess
    prolong_patches run_cell split_last_along split_first_along recentred split_half
    has_side has_seam_across outward_of border_cell record_fluxes pass_fluxes seam_gain was_alike
    quiet_gain correct_seams
    report_least measure_speeds measure_roughness demand_miss even_cell even_blocks";

const SPECIAL: [f64; 6] = [1.0, -3e3, 0.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];

fn always(_: &Problem) -> bool {
    true
}

/// For a twin that depends on no constant but gamma, or on a widening.
fn default_scheme(problem: &Problem) -> bool {
    problem.case.scheme.name == "grp4-hweno5"
}

fn widening_or_default(problem: &Problem) -> bool {
    problem.geometry.is_some() || default_scheme(problem)
}

fn viscous(problem: &Problem) -> bool {
    problem.case.viscosity.is_some()
}

fn kinetic_solver(problem: &Problem) -> bool {
    problem.method.solver == Solver::Kinetic
}

fn second_order(problem: &Problem) -> bool {
    matches!(problem.method.reconstruction, Reconstruction::Minmod(_))
}

fn fifth_order(problem: &Problem) -> bool {
    !second_order(problem)
}

/// Smooth or rough, and warm or cold.
fn five_of_a_flow(d: &mut Draw) -> transfer::Five {
    let w = Primitive { rho: 1.0, u: d.new_choice(&[0.5, 12.0]), v: 0.3, p: 1.0 };
    let (state, size) = (d.gas.conserved(w), d.new_choice(&[1e-4, 2e-2]));
    from_fn(|_| state + d.new_change() * size)
}

macro_rules! twins {
    ($d:ident; $($applies:ident { $($name:ident => $rust:expr,)* })*) => {
        &[$($(Twin { name: stringify!($name), rust: |$d| listed($rust), applies: $applies },)*)*]
    };
}

pub const TWINS: &[Twin] = twins! { d;
    default_scheme {
        // real, elementary, cell
        is_finite => Real::is_finite(d.choice(&SPECIAL)),
        all_finite => Quad(from_fn(|_| d.choice(&SPECIAL))).is_finite(),
        square => d.between(-9.0, 9.0).square(),
        mean => d.change().mean(d.change()),
        toward => d.change().toward(d.change(), d.between(0.0, 2.0)),
        swapped => d.change().swapped(),
        ln => ln(d.a(|d| (9.0 * d.new_change()[0].powi(3)).exp())),
        exp_and_expm1 => exp_and_expm1(d.a(|d| 30.0 * d.new_change()[0])),
        power => power(d.between(1e-3, 9.0), d.between(-7.0, 7.0)),
        scaled_erfc => scaled_erfc(d.between(0.0, 9.0)),
        flush_momenta => cell::flush_momenta(d.a(|d| d.new_change() * d.new_choice(&[1e-25, 1e-4])), d.between(0.1, 9.0)),
        is_physical => cell::is_physical(Primitive::from_quad(Quad(from_fn(|_| d.choice(&[1.0, 1.0, 1.0, 1.0, -1.0, f64::NAN]))))),
        round_energy_up => cell::round_energy_up(d.gas, d.a(|d| Fixed(Quad([2.0, 2.0, 0.0, d.new_choice(&[0.5, 1.0, 3.0])]))).0),
        // gas
        mirrored => d.w().mirrored(),
        kinetic => d.w().kinetic(),
        is_valid => gas::is_valid(d.a(|d| d.new_state() + d.new_change())),
        primitive => { d.gas }.primitive(d.state()),
        conserved => { d.gas }.conserved(d.w()),
        sound_speed => { d.gas }.sound_speed(d.w()),
        pressure_change => { d.gas }.pressure_change(d.w(), d.change()),
        primitive_change => { d.gas }.primitive_change(d.w(), d.change()),
        conserved_change => { d.gas }.conserved_change(d.w(), d.slope()),
        flux_change => { d.gas }.flux_change(d.state(), d.w(), d.change()),
        smooth_rate => { d.gas }.smooth_rate(d.w(), d.slope()),
        fastest => { d.gas }.fastest(d.w(), d.w()),
        rusanov_flux => { d.gas }.rusanov_flux(d.state(), d.state()),
        flux => gas::flux(d.state(), d.w()),
        passing_flux => gas::passing_flux(d.state(), d.w(), d.between(-3.0, 3.0)),
        // transfer
        bends => transfer::bends(&d.states()),
        variable_scales => transfer::variable_scales(d.gas, d.state()),
        scaled_size => transfer::scaled_size(d.change(), d.scale()),
        is_kinked => transfer::is_kinked(d.gas, &d.a(five_of_a_flow)),
        cell_roughness => transfer::cell_roughness(d.gas, &d.a(five_of_a_flow)),
        smooth_excess => transfer::smooth_excess(&d.states()),
        smooth_bend => transfer::smooth_bend(&d.states()),
        monotone_slope => transfer::monotone_slope(&d.states()),
        continued => transfer::continued(&d.states()),
        is_fair_part => transfer::is_fair_part(d.gas, d.state(), d.state()),
        // characteristic
        basis_between => Basis::between(d.gas, d.state(), d.state()),
        roe_basis => Basis::roe(d.gas, d.w(), d.w()),
        amplitudes => d.basis().amplitudes(d.change()),
        combine => d.basis().combine(d.change()),
        machs => d.basis().machs(),
        upwind_state => d.basis().upwind_state(d.state(), d.state()),
        // hweno, tangential, roughness
        steps => d.line().steps(),
        third_difference => d.line().third_difference(),
        central_slope => d.line().slope(),
        indicator => { let ([slope, bend], weight) = (d.changes(), d.between(1.0, 5.0)); quad!(k => indicator(slope[k], bend[k], weight)) },
        z_weights => {
            let ideal = from_fn(|_| d.between(0.1, 0.6));
            let roughness: [Quad<f64>; 3] = d.many(|d| Quad(d.new_change().0.map(|n| n.powi(4))));
            let epsilon = d.pass(Quad([1e-12; 4]));
            transposed(from_fn(|k| z_weights(ideal, roughness.map(|each| each[k]), epsilon[k])))
        },
        weighted_sum => { let [weights, values] = [d.changes::<3>(), d.changes()]; quad!(k => weighted_sum(weights.map(|q| q[k]), values.map(|q| q[k]))) },
        steps_along => steps_along(&d.states()),
        scaled_parabola => scaled_parabola(&d.states()),
        weighted_parabola => weighted_parabola(&d.states(), d.scale()),
        minmod => minmod(d.change(), d.change()),
        cell_scale => cell_scale(d.w()),
        face_scale => face_scale(d.scale(), d.scale()),
        judge_across => { let line = d.line(); judge_across(&line, &d.pass(linear_trace(&line)), d.scale()) },
        is_rough_along => is_rough_along(&d.states(), d.scale()),
        // riemann
        impedance => d.outer().impedance(),
        select_outer => { let (no, yes) = (d.outer(), d.outer()); Outer::select(d.flag(), &yes, &no) },
        acoustic_star => acoustic_star(&d.outer(), &d.outer()),
        exact_star => exact_star(d.gas, &d.outer(), &d.outer()),
        star_pressure => { let found = star_pressure(d.gas, &d.outer(), &d.outer()); d.pass(false); found },
        shock_curve => shock_curve(d.gas, &d.outer(), d.between(0.1, 30.0)),
        wave_curve => wave_curve(d.gas, &d.outer(), d.between(0.01, 3.0)),
        // wave
        mirrored_side => d.side().mirrored(),
        widening => d.side().spread * d.between(-2.0, 2.0),
        divergence => d.side().divergence(),
        own_rate => d.side().own_rate(d.gas),
        entropy_slope => d.side().entropy_slope(),
        fan_rate => d.side().fan_rate(d.gas, d.between(0.1, 1.0), d.between(0.1, 2.0)),
        fan_widening => d.side().fan_widening(d.gas, d.between(0.1, 1.0)),
        acoustic_wave => wave::acoustic_wave(&d.side(), d.between(0.5, 2.0), d.between(-1.0, 1.0)),
        nonlinear_wave => {
            let side = d.side();
            let p = d.between(0.01, 3.0);
            wave::nonlinear_wave(d.gas, &side, p, &d.pass(wave_curve(d.gas, &side.outer, p)))
        },
        rarefaction => {
            let side = d.side();
            let p = d.between(0.001, 0.04);
            wave::rarefaction(d.gas, &side, p, &d.pass(wave_curve(d.gas, &side.outer, p)))
        },
        shock => wave::shock(d.gas, &d.side(), d.between(1.0, 99.0)),
        // grp, acoustic
        solve_grp => solve_grp(d.gas, &d.sides()),
        solve_with_threshold => solve_with_threshold(d.gas, &d.sides(), d.choice(&[1e-5, 0.1])),
        wave_pattern => wave_pattern(d.gas, &d.a(Draw::new_facing_sides), d.pass(WEAK)),
        join => join([d.between(0.1, 2.0), d.between(0.1, 2.0)], [d.between(-1.0, 1.0), d.between(-1.0, 1.0)]),
        sample => { let (sides, pattern) = d.sides_and_pattern(); sample(d.gas, &sides, &pattern, true) },
        star_region => {
            let ([near, far], Pattern { p, u, waves: [wave, far_wave], .. }) = d.sides_and_pattern();
            star_region(d.gas, [&near, &far], [&wave, &far_wave], p, u)
        },
        sonic_point => sonic_point(d.gas, &d.a(|d| { let mut side = d.new_side(); side.outer.w.u = d.new_between(-0.5, 1.0) * side.outer.c; side })),
        acoustic_source => acoustic_source(&d.side()),
        carried_rates => carried_rates(&d.side(), d.w()),
        solve_acoustic => acoustic::solve_acoustic(d.gas, d.a(|d| { let w = d.new_w(); Primitive { rho: d.new_choice(&[0.0, w.rho, w.rho]), ..w } }), &d.sides()),
        upwinded => acoustic::upwinded(d.w(), d.between(0.5, 2.0), d.slope(), d.slope()),
        // point, exchange
        mirrored_local => d.local().mirrored(),
        side_of => side(&d.physics(), &d.local(), d.spread()),
        flow_of => flow_of(d.gas, Solution { w: d.w(), rate: d.slope() }),
        mean_flow => d.flow().mean(&d.flow()),
        frozen => d.flow().frozen(),
        shock_correction => shock_correction(d.between(0.0, 0.3), d.change(), &d.flow()),
        // positivity, carbuncle
        admissible_fraction => admissible_fraction(d.gas, d.w(), d.a(|d| d.new_change() * d.new_choice(&[1.0, 1.0, 1.0, f64::INFINITY])), [d.between(0.0, 0.3), d.between(0.0, 0.3)]),
        valid_fraction => valid_fraction(d.gas, d.state(), d.change()),
        valid_trace => valid_trace(d.gas, d.states(), &d.trace()),
        two_way_fraction => two_way_fraction(d.gas, d.state(), d.change()),
        transverse_share => transverse_share(&d.columns()),
        gap => gap(d.state(), d.state()),
        limit_exchange => {
            let sweep = d.sweep();
            let cells = d.many(|d| d.new_state() * d.new_dilution());
            let shapes = [d.shape(), d.shape()];
            let share = d.between(0.0, 1.0);
            let flux = d.a(|d| gas::flux(cells[0], d.gas.primitive(cells[0])) + d.new_change() * d.new_choice(&[1.0, 9.0, 9.0, f64::INFINITY]));
            let (exchange, is_limited) = limit_exchange(&sweep, cells, &shapes, share, &Exchange { flux, value: d.state() });
            (is_limited, exchange)
        },
        half_update => HalfUpdate::new(&d.sweep(), d.state(), &d.shape(), d.between(-0.3, 0.3)),
        leaned_reach => d.half_update().leaned_reach(d.between(-1.0, 3.0)),
        after => d.half_update().after(d.change()),
        bears => d.half_update().bears(d.change()),
        fraction => d.half_update().fraction(d.change(), d.change()),
        damp_carbuncle => carbuncle::damp_carbuncle(&d.sweep(), &d.columns(), d.states(), d.change()),
        shock_strength => carbuncle::shock_strength(d.gas, &d.states()),
        // fallback, slow_shock
        falls_back => fallback::falls_back(d.gas, &d.states(), &d.columns(), d.states()),
        overshoots => fallback::overshoots(d.gas, d.many(Draw::new_w), d.w()),
        is_fan_corner => fallback::is_fan_corner(d.gas, from_fn(|n| d.a(|d| Primitive { u: n as f64 + d.new_between(-0.7, 0.7), ..d.new_w() }))),
        is_sheared => fallback::is_sheared(d.gas, &d.states()),
        calm_slow_shock => slow_shock::calm_slow_shock(d.gas, &d.states(), &d.columns(), d.states(), &d.flow()),
        slow_shock_share => slow_shock::slow_shock_share(d.gas, &d.states(), &d.columns()),
        pressure_gap => slow_shock::pressure_gap(d.gas, &d.columns()),
        unchilled_share => slow_shock::unchilled_share(d.gas, d.states(), d.change(), d.a(|d| d.new_change() * 3.0)),
        interpolated_flux => slow_shock::interpolated_flux(d.gas, &d.states(), d.states()),
        flux_between => slow_shock::flux_between(d.gas, d.states(), d.state()),
        // source, time_step
        gravity_source => source::gravity_source([d.between(-1.0, 1.0), d.between(-1.0, 1.0)], d.state()),
        weighted_average => d.shape().weighted([d.state(), d.a(|d| d.new_change() * 300.0)]),
        kept_difference => source::kept_difference(d.gas, &d.shape(), d.state(), d.a(|d| d.new_change() * 9.0)),
        weighted_source => source::Source { main: d.change(), rate: d.change(), small: d.change() }
            .weighted(&d.a(|d| d.new_sweep().stage.now), d.between(0.0, 0.3)),
        with_source => source::with_source(&d.sweep(), &d.shape(), d.state(), d.between(0.0, 1.0), d.a(|d| d.new_change() * 3.0), d.a(|d| d.new_change() * 3.0)),
        step_length => time_step::step_length(d.between(0.1, 1.0), d.between(0.0, 3.0), d.choice(&[0usize, 1, 12]) as u32),
        push => source::push(&d.sweep(), d.between(-1.0, 1.0)),
        widens_along => d.physics().widens == Some(1),
        widening_scale => d.sweep().widening_scale(),
        hoop_strain => hoop_strain(&d.physics(), d.w(), d.change(), d.spread()),
        spread_along => spread_along(&d.sweep(), d.spread(), d.between(-0.5, 0.5)),
        over_face => Flow::over_face(&d.sweep(), &d.flow(), &d.flow(), d.between(0.0, 0.3)),
        outflow_of => d.shape().outflow(d.between(0.0, 1.0), d.change(), d.change()),
        radial_part => source::radial_part(&d.sweep(), d.change()),
        radial_flux => source::radial_flux(&d.sweep(), d.state()),
        closing_stress => source::closing_stress(&d.sweep(), d.w(), d.between(0.0, 1.0)),
        face_share => source::face_share(&d.sweep(), d.state()),
        // cut
        widened => d.range().widened(d.change()),
        rise => cut::slopes::rise(d.changes(), d.a(Draw::new_offset)),
        limited_linear => cut::slopes::limited_linear(&d.sweep(), d.w(), d.changes(), from_fn(|_| d.range()), d.spread()),
        primitive_rate => cut::slopes::primitive_rate(&d.sweep(), d.w(), d.changes(), d.spread()),
        face_state => d.flank(1.0).face_state(&d.sweep(), d.normal()),
        tangent => cut::flux::tangent(d.normal()),
        to_face => cut::flux::to_face(d.normal(), d.change()),
        from_face => cut::flux::from_face(d.normal(), d.change()),
        true_offset => cut::slopes::true_offset(&d.sweep(), d.a(Draw::new_offset)),
        hydrostatic_bend => cut::slopes::hydrostatic_bend(&d.sweep(), d.between(0.1, 2.0), d.a(Draw::new_offset), d.between(-1.0, 1.0)),
        hllc_flux => cut::flux::hllc_flux(d.gas, d.w(), d.w(), d.between(0.0, 1.0)),
        wall_pressure => cut::flux::wall_pressure(d.gas, d.a(|d| d.new_outer().w.mirrored())),
        bearable_share => cut::flux::bearable_share(&d.sweep(), d.w(), d.between(-6.0, 6.0), d.change(), d.a(|d| d.new_change() * 3.0)),
        kicked => cut::update::kicked(&d.sweep(), d.state()),
        shared_flux => cut::update::shared_flux(d.gas, d.state(), d.between(-0.3, 0.3), d.change(), d.change()),
        // boundary
        ghost_cell => {
            let rule = d.rule();
            let cells = d.cells();
            let depth = d.image(&cells);
            ghost_cell(d.gas, &rule, &cells, d.pass(depth), d.between(0.001, 0.25))
        },
        outward_differences => { let cells: [_; 4] = d.states(); transposed(from_fn(|k| outward_differences(cells.map(|cell| cell[k])))) },
        extrapolation_shares => extrapolation_shares(d.many(|d| d.new_change()[0].powi(2) * d.new_choice(&[1.0, 1e16])), d.between(1e-4, 0.25)),
        extrapolate => {
            let cells: [_; 4] = from_fn(|_| d.new_state());
            let edge = d.pass(cells[0]);
            let differences = d.pass(transposed(from_fn(|k| outward_differences(cells.map(|cell| cell[k])))));
            let (shares, depth) = (from_fn(|_| d.between(0.0, 1.0)), d.choice(&[0usize, 1, 2, 3]));
            transposed(from_fn(|k| extrapolate(edge[k], differences.map(|each| each[k]), shares, depth as f64)))
        },
        relative_size => relative_size(&d.basis(), d.change()),
        shares_of => shares_of(d.gas, &d.cells(), d.between(0.001, 0.25)),
        extension => extension(&d.cells(), from_fn(|_| d.between(0.0, 1.0)), d.choice(&[0usize, 1, 2, 3]) as f64),
        at_side => at_side(&d.cells(), from_fn(|_| d.between(0.0, 1.0))),
        with_lag => with_lag(&d.cells(), from_fn(|_| d.between(0.0, 1.0)), d.a(Draw::new_moments)),
        guarded => guarded(d.gas, d.state(), d.changes()),
        inflow => inflow(d.gas, [d.state(), d.change()], &d.cells(), from_fn(|_| d.between(0.0, 1.0)), d.a(Draw::new_moments), d.depth()),
        riemann_state => { let [left, right] = d.a(|d| [d.new_outer().w, d.new_outer().w.mirrored()].map(|w| d.gas.conserved(w))); riemann_state(d.gas, left, right) },
        resolved_tilt => resolved_tilt(&d.basis(), d.change(), d.change(), d.change()),
        waves_going => waves_going(&d.basis(), d.change(), d.choice(&[-1.0, 1.0])),
        outflow => outflow(d.gas, d.a(Draw::new_moments), d.a(Draw::new_moments)),
        reservoir => reservoir(d.gas, d.a(Draw::new_reservoir), d.state(), d.a(Draw::new_moments), d.depth()),
        reflection => reflection(d.between(0.5, 2.0), d.change(), d.slope(), d.between(-1.0, 1.0)),
        reservoir_state => reservoir_state(d.gas, d.a(Draw::new_reservoir), d.w()),
        expanded => expanded(d.gas, d.w(), d.between(0.0, 0.1)),
        ambient => ambient(d.gas, [d.state(), d.a(|d| d.new_change() * 0.01)], d.state(), d.depth(), d.between(0.001, 0.25)),
        loaded_wall => {
            let gravity = d.between(-0.1, 0.1);
            let cells = d.cells();
            let depth = d.image(&cells);
            let extended = d.a(Draw::new_moments);
            d.pass(Fixed(depth as f64 - 0.5));
            loaded_wall(d.gas, gravity, &cells, extended, depth)
        },
        no_slip => no_slip(d.gas, d.a(Draw::new_no_slip), d.a(Draw::new_moments), d.depth()),
        reflected => reflected(d.gas, d.w(), d.w(), d.flag(), d.slope(), d.between(-0.3, 0.3)),
    }
    fifth_order {
        ideal_weights => d.new_line().ideal,
        lagrange => Line::lagrange(d.states(), d.states()),
        linear_trace => linear_trace(&d.line()),
        weighted_trace => weighted_trace(&d.basis(), &d.line()),
        linear_increment => { let (ideal, [a, b, c, e]) = (d.new_line().ideal, d.changes()); quad!(k => linear_increment(ideal, a[k], b[k], c[k], e[k])) },
        weighted_increment => {
            let (ideal, [a, b, c, e], epsilon) = (d.new_line().ideal, d.changes(), d.pass(Quad([1e-12; 4])));
            quad!(k => weighted_increment(ideal, a[k], b[k], c[k], e[k], epsilon[k]))
        },
        wave_by_wave => {
            let (ideal, [a, b, c, e], epsilon) = (d.new_line().ideal, d.changes(), d.pass(Quad([1e-12; 4])));
            quad!(k => weighted_increment(ideal, a[k], b[k], c[k], e[k], epsilon[k]))
        },
        guard_trace => guard_trace(&d.basis(), &d.line(), &d.trace()),
        profile_at => d.profile().at(&d.sweep(), d.choice(&[-GAUSS_OFFSET, GAUSS_OFFSET])),
        smooth_slope => smooth_slope(&d.sweep(), &d.trace(), d.flag()),
        smooth_flow => {
            let flow = smooth_flow(&d.sweep(), &d.a(|d| { let base = d.new_state(); from_fn(|_| base + d.new_change() * 1e-3) }), &d.changes(), d.spread());
            if d.problem.method.solver == Solver::Riemann { flow.frozen() } else { flow }
        },
        rough_profile => rough_profile(d.problem.method.as_published, d.gas, &d.states(), &d.changes(), d.scale()),
        rough_flow => rough_flow(&d.sweep(), &[d.point(), d.point()], d.spread()),
        gauss_point => gauss_point(&d.sweep(), &[d.profile(), d.profile()], d.spread(), d.choice(&[-GAUSS_OFFSET, GAUSS_OFFSET])),
    }
    second_order {
        minmod_point => minmod::minmod_point(&d.sweep(), &[d.cross(), d.cross()], d.spread()),
        at_face => minmod::at_face(&d.sweep(), &d.cross(), d.choice(&[-0.5, 0.5])),
        limited_slope => minmod::limited_slope(&d.new_sweep(), &d.states(), d.change()),
        jump_flow => jump_flow(&d.sweep(), &d.point()),
    }
    viscous {
        viscosity_at => d.physics().viscosity.unwrap().at(d.w()),
        diffusivity => d.physics().viscosity.unwrap().diffusivity(d.gas, d.w()),
        viscous_flux => viscosity::viscous_flux(d.gas, viscosity::Coefficients { expansion: d.between(0.0, 1.0), conduction: d.between(0.5, 2.0) }, d.w(), d.changes(), d.between(-1.0, 1.0)),
    }
    widening_or_default {
        source_in => source::Source::new(&d.sweep(), &d.shape(), [d.state(), d.a(|d| d.new_change() * 0.01), d.a(|d| d.new_change() * 0.01)], from_fn(|_| d.between(0.1, 9.0)), d.between(0.0, 1.0), d.change()),
        mean_closing_stress => source::mean_closing_stress(&d.sweep(), [d.state(), d.change(), d.change()], from_fn(|_| d.between(0.1, 9.0)), d.between(0.0, 1.0), d.spread()),
        diffusive_flux => cut::flux::diffusive_flux(&d.sweep(), d.normal(), &d.flank(1.0), &d.flank(-1.0), d.spread()),
        inner_flux => cut::flux::inner_flux(&d.sweep(), d.normal(), &d.flank(1.0), &d.flank(-1.0), d.spread()),
        friction => cut::flux::friction(&d.sweep(), d.normal(), d.a(Draw::new_no_slip), &d.flank(-1.0)),
        border_flux => cut::flux::border_flux(&d.sweep(), d.normal(), &d.rule(), &d.flank(-1.0), d.between(0.001, 0.25)),
        half_stepped => cut::update::half_stepped(&d.sweep(), d.state(), d.a(|d| d.new_change() * 0.01), &d.a(Draw::new_linear), d.spread()),
    }
    kinetic_solver {
        half_of => kinetic::Half::new(d.gas, d.w()),
        conserved_moment => d.half().conserved(from_fn(|_| d.between(0.0, 2.0))),
        theta_change => d.half().theta_change(d.slope()),
        integral_changes => { let (half, slope) = (d.half(), d.slope()); [1, 2, 3, 4].map(|n| half.integral_change(n, slope)) },
        moment_change => {
            let half = d.half();
            let slope = d.new_slope();
            let n = d.new_choice(&[1, 2]);
            d.pass(([n, n + 1, n + 2].map(|n| half.integral_change(n, slope)), half.moments[n]));
            half.moment_change(n, d.pass(slope))
        },
        half_fluxes => d.half().fluxes(&d.local()),
        decay_fits => kinetic::decay_fits(d.a(|d| d.new_change()[0].abs()), d.between(0.01, 0.3)),
        carried_slope => kinetic::carried_slope(d.gas, d.w(), d.w(), d.change()),
        kinetic_flow => kinetic::kinetic_flow(&d.sweep(), &d.point()),
    }
    always {
        stage_ratio => d.sweep().stage_ratio(),
        transversal => d.sweep().transversal(),
        is_amended => d.sweep().is_amended(d.choice(&[0, 1])),
        inviscid_flow => inviscid_flow(&d.physics(), &d.local(), d.spread()),
        continuous_flow => continuous_flow(&d.physics(), &d.local(), d.spread()),
        adding => {
            let sum = Exchange { flux: d.change(), value: d.change() };
            let mut sweep = d.new_sweep();
            let weights = d.choice(&[sweep.stage.now, sweep.stage.carried]);
            sweep.ratio = d.pass(sweep.ratio);
            sum.adding(&sweep, &weights, &d.flow())
        },
        signal_speed => time_step::signal_speed(&d.physics(), d.w(), d.between(0.0, 3.0)),
    }
};

/// From a list for each component to a list of quads.
fn transposed<const N: usize>(components: [[f64; N]; 4]) -> [Quad<f64>; N] {
    from_fn(|n| Quad(components.map(|component| component[n])))
}
