//! Errors against exact solutions, a published table and another code's finer runs. Unless a test
//! says otherwise, its bounds are the project's accuracy targets in `docs/validation.md`.

use grp4::Case;

use crate::common::*;

#[test]
fn the_vortex_converges_on_the_cpu() {
    assert_below(solve(&case("vortex", &[]), &cpu()).error(), 1.3e-6);
    assert_below(solve(&case("vortex", &[]), &cpu_f32()).error(), 1.5e-6);
    assert_below(solve(&case("vortex", &["domain.cells=256"]), &cpu()).error(), 4e-8);
}

#[test]
fn the_vortex_converges_on_the_gpu() {
    assert_below(solve(&case("vortex", &[]), &gpu()).error(), 1.3e-6);
    assert_below(solve(&case("vortex", &[]), &gpu_f32()).error(), 1.5e-6);
}

/// Du and Li (2018), Table 1, printed to three digits.
#[test]
fn the_published_scheme_gives_the_published_errors() {
    for (cells, printed) in [(40, 1.50e-6), (80, 4.69e-8), (160, 1.47e-9)] {
        let settings =
            ["scheme.as_published=true", "time.cfl=0.1", &format!("domain.cells={cells}")];
        assert_below(
            (solve(&case("density-wave", &settings), &cpu()).error() / printed - 1.0).abs(),
            0.01,
        );
    }
}

/// A 1-D case on five square cells across, along x and along y.
fn laid_out(name: &str, cells: usize) -> [Case; 3] {
    let line = case(name, &[&format!("domain.cells={cells}")]);
    let width = format!("[0, {}]", 5.0 / cells as f64);
    let along_x =
        line.with([format!("domain.y={width}"), format!("domain.cells=[{cells}, 5]")]).unwrap();
    let turned = Case::parse(
        &line
            .toml()
            .replace("\"x >", "\"y >")
            .replace("x = [0, 1]", &format!("x = {width}\ny = [0, 1]")),
    )
    .and_then(|case| case.with([format!("domain.cells=[5, {cells}]")]));
    [line, along_x, turned.unwrap()]
}

#[test]
fn shock_tubes_have_the_same_errors_in_one_and_two_dimensions() {
    for (name, cells, bound) in [("sod", 200, 1.65e-3), ("large-ratio", 400, 5.8)] {
        let errors = laid_out(name, cells).map(|case| solve(&case, &cpu()).error());
        assert_below(errors[0], bound);
        // The spacing and the aspect are rounded differently.
        assert_below(largest(errors.map(|error| error / errors[0] - 1.0)), 1e-6);
    }
}

#[test]
fn the_large_ratio_shock_is_in_place_on_both_back_ends() {
    // From the exact solution: the shock's position, and the mean of the densities beside it.
    let (exact, middle) = (0.8460, (1.0 + 4.48398) / 2.0);
    for options in [cpu(), gpu_f32()] {
        let solved = solve(&case("large-ratio", &["domain.cells=400"]), &options);
        let (x, rho) = (&solved.last.x, &solved.last.rho);
        let i = rho.iter().rposition(|&rho| rho > middle).unwrap();
        let crossing = x[i] + (rho[i] - middle) / (rho[i] - rho[i + 1]) / 400.0;
        assert_below((crossing - exact).abs() * 400.0, 3.0);
        assert_below(solved.error(), 5.8);
    }
}

/// The bounds are the better of Athena++ PPM and PyClaw Classic on the same grid.
#[test]
fn riemann_problems_are_closer_to_a_finer_run_than_the_peers_are() {
    for (number, best_peer) in [(7, 2.45e-3), (3, 8.47e-3), (6, 21.3e-3), (12, 2.42e-3)] {
        let file = std::fs::File::open(data(&format!("reference/riemann-{number}.npy"))).unwrap();
        let reference: Vec<f32> = npyz::NpyFile::new(file).unwrap().into_vec().unwrap();
        let reference: Vec<_> = reference.into_iter().map(f64::from).collect();
        let solved = solve(&case(&format!("riemann-{number}"), &["domain.cells=128"]), &cpu());
        assert_below(mean_difference(&solved.last.rho, &reference), 1.02 * best_peer);
    }
}

/// The linear weights alone overshoot by 3.6 % of the height.
#[test]
fn weak_contacts_do_not_overshoot() {
    for height in [0.1, 0.01] {
        let rho =
            solve(&shock_tube([1.0 + height, 0.5, 1.0], [1.0, 0.5, 1.0], 0.4), &cpu()).last.rho;
        let overshoot = largest(rho.iter().map(|rho| (rho - 1.0) / height - 0.5)) - 0.5;
        assert_below(overshoot, 0.01);
    }
}
