//! Adaptive levels, against exact solutions, conservation, symmetry and the uniform grid.

use grp4::{Case, Simulation, Snapshot};

use crate::common::*;

const ADAPT: &str = "adapt.tolerance=0.02";
/// A few hundred rounding steps.
const DRIFT: f64 = 1e-12;

fn adaptive(name: &str, settings: &[&str]) -> Case {
    case(name, &[ADAPT]).with(settings).unwrap()
}

/// Two levels, of which the finer lies where a condition holds.
fn with_seam(case: &Case, fine: &str) -> Case {
    let settings = [format!("adapt.fine={fine}"), format!("adapt.coarse=not ({fine})")];
    case.with(settings).unwrap().with(["adapt.levels=2"]).unwrap()
}

fn finest_share(state: &Snapshot) -> f64 {
    let levels = state.level.as_ref().unwrap();
    levels.iter().filter(|&&level| level == 0).count() as f64 / levels.len() as f64
}

#[test]
fn the_vortex_keeps_fourth_order_across_a_seam() {
    let crossing = with_seam(&case("vortex", &["time.end=1"]), "x < 0");
    assert_eq!(finest_share(&solve(&crossing, &cpu()).last), 0.5);
    assert_order(order(&crossing, 128, Solved::error), 4.0);
}

#[test]
fn closed_domains_conserve_through_regridding() {
    let cases = [
        adaptive("riemann-3", &["domain.cells=200", "boundary.all=wall", "time.end=0.06"]),
        adaptive(
            "riemann-12",
            &["domain.cells=[272,176]", "boundary.all=periodic", "time.end=0.04"],
        ),
        adaptive("sod", &["domain.cells=1024", "boundary.all=wall", "time.end=1"]),
        adaptive("sod", &["domain.cells=1024", "boundary.all=wall", "duct.area=1+sin(9*x)/2"]),
        adaptive("spherical-blast", &["domain.cells=128", "time.steps=150"]),
        adaptive("sod", &["domain.cells=512", "scheme.name=grp2", "boundary.all=wall"]),
    ];
    for case in cases {
        let solved = solve(&case, &cpu());
        assert!(solved.first.level != solved.last.level, "{}", case.toml());
        assert_below(solved.drift(), DRIFT);
    }
}

#[test]
fn a_strong_shock_crosses_a_seam_either_way() {
    // Mach 10 into gas at rest. It ends at x = 0.95, and its start-up error at 0.67.
    let behind = [8.0, 8.25, 116.5];
    let tube = shock_tube(behind, [1.4, 0.0, 1.0], 0.045).with(["domain.cells=512"]).unwrap();
    let [coarsened, refined] =
        ["x < 0.75", "x > 0.75"].map(|fine| solve(&with_seam(&tube, fine), &cpu()).last);
    for state in [&coarsened, &refined] {
        let front = crossing(state.x.iter().copied().zip(state.p.iter().map(|p| -p)), -58.75);
        assert_below((front - 0.95).abs(), 2.0 / 512.0);
    }
    // The other way the echo is stronger; `docs/adaptive.md` has both.
    let echoes = (0..512).filter(|&i| (0.75..0.93).contains(&coarsened.x[i]));
    assert_below(largest(echoes.map(|i| coarsened.p[i] - behind[2])) / (behind[2] - 1.0), 0.02);
}

#[test]
fn the_result_is_much_nearer_to_the_finest_grid_than_the_next_grid_is() {
    for (name, cells) in [("riemann-4", 192), ("shu-osher", 1024), ("blast-waves", 1024)] {
        let on = |cells: usize| case(name, &[&format!("domain.cells={cells}")]);
        let [uniform, half] = [cells, cells / 2].map(|cells| solve(&on(cells), &cpu()).last);
        let adapted = solve(&on(cells).with([ADAPT]).unwrap(), &cpu()).last;
        assert_below(finest_share(&adapted), 0.8);
        // On the half grid, so that it is not charged for its steps.
        let halved = |state: &Snapshot| {
            let rows = state.y.len().min(2);
            let mean = |n: usize| {
                let first = n / (cells / 2) * rows * cells + n % (cells / 2) * 2;
                let pairs = (0..rows).flat_map(|row| &state.rho[first + row * cells..][..2]);
                pairs.sum::<f64>() / (2 * rows) as f64
            };
            Vec::from_iter((0..half.rho.len()).map(mean))
        };
        let exact = halved(&uniform);
        let ratio = mean_difference(&halved(&adapted), &exact) / mean_difference(&half.rho, &exact);
        assert_below(ratio, 0.25);
    }
}

#[test]
fn symmetric_data_stay_symmetric() {
    let blast = Case::parse(
        "gas.gamma = 1.4
        domain = { x = [-1, 1], y = [-1, 1], cells = 200 }
        time.end = 0.08
        initial = [{ rho = 1, p = 0.1 }, { where = 'abs(x) + abs(y) < 0.2', p = 10 }]
        boundary.all = 'wall'
        adapt = {}",
    );
    for options in [cpu(), cpu_f32()] {
        let state = solve(blast.as_ref().unwrap(), &options).last;
        assert_below(finest_share(&state), 0.7);
        for (i, j) in (0..200).flat_map(|j| (0..200).map(move |i| (i, j))) {
            let at = |i: usize, j: usize| state.rho[200 * j + i];
            assert_eq!([at(199 - i, j), at(i, 199 - j), at(j, i)], [at(i, j); 3]);
        }
    }
}

#[test]
fn features_of_one_fine_cell_are_not_lost() {
    let calm = "gas.gamma = 1.4
        domain = { x = [0, 1], y = [0, 1], cells = 256 }
        time.end = 0.03\n";
    let features = [
        "initial = [{ rho = 1, p = 1 }, { where = 'i == 77 and j == 141', p = 100 }]
        boundary.all = 'wall'",
        // The two cells cancel on the next level.
        "initial = [{ rho = 1, p = 1 }, { where = 'i == 76', p = 1.5 }, { where = 'i == 77', p = 0.5 }]
        boundary.all = 'wall'",
        "initial = [{ rho = 1, p = 1 }]
        boundary.all = 'wall'
        boundary.left = [{ type = 'wall' }, { where = 'j == 141', type = 'fixed', rho = 1, u = 3, p = 1 }]",
        "initial = [{ rho = 1, p = 1 }]
        boundary.all = 'wall'
        boundary.top = { type = 'fixed', rho = 1, p = 'if(t > 0.01 and i == 99, 9, 1)' }",
    ];
    for feature in features {
        let case = Case::parse(&format!("{calm}{feature}")).unwrap();
        let uniform = solve(&case, &cpu()).last;
        let adapted = solve(&case.with([ADAPT]).unwrap(), &cpu()).last;
        assert_below(finest_share(&adapted), 0.4);
        let size = mean_difference(&uniform.p, &vec![1.0; uniform.p.len()]);
        assert_below(mean_difference(&adapted.p, &uniform.p) / size, 0.01);
    }
}

#[test]
fn walls_are_finest_and_bear_the_force_of_the_uniform_grid() {
    let wedge = case("wedge", &["domain.cells=[256,128]", "time.steps=120"]);
    let mut runs = [wedge.clone(), wedge.with([ADAPT]).unwrap()].map(|case| solve(&case, &cpu()));
    let [uniform, adapted] = runs.each_mut().map(|run| run.force()[0]);
    assert_below((adapted / uniform - 1.0).abs(), 1e-3);
    let state = &runs[1].last;
    let mut cells = state.gas_fraction.iter().flatten().zip(state.level.iter().flatten());
    assert!(cells.all(|(&gas, &level)| gas == 1.0 || level == 0));
    assert_below(finest_share(state), 0.8);
}

#[test]
fn threads_and_restarts_change_no_bit() {
    let shell = Shell::new();
    let runs = [
        "riemann-3 --cells 128 --backend cpu",
        "double-mach --cells 256 --backend cpu --precision f32",
        "sod --cells 256 --backend gpu --precision f64",
    ];
    for name in runs {
        let run = format!("run {name} --adapt --overwrite");
        shell.run(&format!("{run} --steps 50 --threads 1 --out whole"));
        shell.run(&format!("{run} --steps 16 --threads 3 --out parts"));
        shell.run("resume parts --steps 27");
        shell.run("resume parts --steps 50");
        assert_eq!(shell.fields("whole/final.npz"), shell.fields("parts/final.npz"));
        let state = Snapshot::load(shell.path("parts/final.npz")).unwrap();
        assert_below(finest_share(&state), 0.9);
    }
}

/// A long strip of configuration 3. Its plane shock sleeps on the uniform grid, and levels must not wake it.
#[test]
fn rounding_does_not_travel_along_a_plane_shock() {
    let shell = Shell::new();
    let run = "run riemann-3 --cells 128x768 --set domain.x=[0.45,0.575] --set domain.y=[0.45,1.2] \
        --steps 170 --backend cpu --precision f32 --out a --overwrite";
    let [uniform, adapted] = ["", " --adapt --set adapt.levels=3"].map(|flags| {
        shell.run(&format!("{run}{flags}"));
        shell.summary("a")["stepped_share"].as_f64().unwrap()
    });
    assert_below(adapted, uniform);
}

#[test]
fn one_level_is_the_uniform_grid() {
    let uniform = case("riemann-3", &["domain.cells=50"]);
    let single = uniform.with(["adapt.levels=1"]).unwrap();
    assert_eq!(solve(&single, &cpu()).last.rho, solve(&uniform, &cpu()).last.rho);
}

#[test]
fn a_state_set_in_mid_run_is_kept_in_every_cell() {
    let mut simulation = Simulation::new(&adaptive("sod", &["domain.cells=512"]), &cpu()).unwrap();
    simulation.step(20).unwrap();
    let mut state = simulation.snapshot().unwrap();
    assert!(state.level.as_ref().unwrap()[7] > 1);
    state.rho[7] = 3.0;
    simulation.set_state([&state.rho, &state.u, &state.v, &state.p]).unwrap();
    let set = simulation.snapshot().unwrap();
    assert_below(mean_difference(&set.rho, &state.rho), 1e-15);
    simulation.step(100).unwrap();
    assert_below(finest_share(&simulation.snapshot().unwrap()), 0.6);
}

#[test]
fn what_cannot_adapt_is_refused_or_noted() {
    let shell = Shell::new();
    let run = "run riemann-3 --steps 1 --overwrite --adapt --cells";
    shell.refuses(&format!("{run} 64 --scheme grp4-weno5"), &["no adaptive levels"]);
    shell.refuses(&format!("{run} 64 --scheme grp-dg"), &["no adaptive levels"]);
    shell.refuses(&format!("{run} 64 --set adapt.tolerance=2"), &["under 1"]);
    shell.refuses(&format!("{run} 64 --set adapt.fine=x>t"), &["not depend on t"]);
    shell.refuses(
        &format!("{run} 64 --set adapt.fine=x>0.4 --set adapt.coarse=y>0.4"),
        &["both hold"],
    );
    shell.refuses(&format!("{run} 100 --set output.level=3"), &["2 at most"]);
    let said = shell.run(&format!("{run} 301"));
    assert!(said.contains("only 1 adaptive level") && said.contains("300 x 300"), "{said}");
    assert!(shell.run(&format!("{run} 512 --out usual")).contains("adaptive levels: 4"));
    shell.refuses("resume out/riemann-3 --set adapt.levels=2", &["mid-run"]);
    shell.refuses("resume out/riemann-3 --set boundary.all=periodic", &["become periodic"]);
    shell.run("run sod --backend cpu --steps 2");
    shell.refuses("resume out/sod --set adapt.tolerance=0.1", &["mid-run"]);
}

#[test]
fn a_checkpoint_of_version_4_resumes_and_any_damage_is_refused() {
    let shell = Shell::new();
    let whole = std::fs::read(data("checkpoint-v4/checkpoint.grp4")).unwrap();
    shell.write("old/checkpoint.grp4", &whole);
    shell.run("resume old --steps 20");
    assert_below((mean(&shell.array("old/final.npz", "rho").1) - 0.5625).abs(), 1e-14);
    let resume = |bytes: &[u8]| {
        shell.write("damaged", bytes);
        Simulation::resume(shell.path("damaged"), [""; 0], &cpu().threads(1))
    };
    let tree = 20 + u32::from_le_bytes(whole[12..16].try_into().unwrap()) as usize;
    for place in (tree..tree + 6).chain((0..whole.len()).step_by(97)) {
        let mut bytes = whole.clone();
        bytes[place] ^= 1;
        assert!(matches!(resume(&bytes), Err(grp4::Error::Input(_))));
    }
}

/// Each is small on the scale of the state, or sharp only in a way that the state does not show at first.
#[test]
fn faint_waves_throats_and_cold_gas_are_not_left_to_coarse_blocks() {
    let line = "gas.gamma = 1.4
        domain = { x = [0, 1], cells = 1024 }
        time.end = 0.3\n";
    let flows = [
        "initial = [{ rho = 1, p = 1 }, { where = 'x < 0.5', p = 1.0001 }]
        boundary.all = 'open'",
        "initial = [{ rho = 1.4, p = 1 }, { where = 'x > 0.8', rho = 5 }]
        boundary.right = 'open'
        boundary.left = { type = 'inflow', rho = 1.4, u = '0.01*sin(125*t)^3', p = 1 }",
        "initial = [{ rho = 1.4, u = 2, p = 1 }]
        duct.area = '1 - 0.6*exp(-((x - 0.758)/0.003)^2)'
        boundary.all = 'open'",
        "initial = [{ rho = 1, u = '1 + 0.1*sin(2*pi*x)', p = 1e-4 }]
        boundary.all = 'periodic'",
    ];
    for flow in flows {
        let case = Case::parse(&format!("{line}{flow}")).unwrap();
        let uniform = solve(&case, &cpu()).last;
        let adapted = solve(&case.with([ADAPT]).unwrap(), &cpu()).last;
        let gaps = uniform.p.iter().zip(&adapted.p).map(|(a, b)| a - b);
        let span = largest(uniform.p.iter().map(|p| p - uniform.p[1023]));
        // What a plot of the pressure would begin to show.
        assert_below(largest(gaps) / span, 0.05);
    }
}

/// The bounds are those of the uniform grid. Each case is long enough to refine and to coarsen.
#[test]
fn the_gpu_makes_the_blocks_and_the_cells_of_the_cpu() {
    let cases: [(&str, &[&str]); 5] = [
        (
            "sod",
            &["domain.cells=1024", "duct.area=1+sin(9*x)/2", "source.gravity=0.5", "time.steps=60"],
        ),
        (
            "sod",
            &[
                "domain.cells=512",
                "boundary.left={type='fixed', rho=1, p='1+if(t>0.01, 2, 0)'}",
                "time.steps=60",
            ],
        ),
        // Its blocks are 15 cells wide, so a coarse cell may lie across two.
        (
            "riemann-12",
            &[
                "domain.cells=[240, 240]",
                "domain.x=[0.4, 2.4]",
                "domain.y=[0.4, 2.4]",
                "time.steps=34",
            ],
        ),
        ("vortex", &["domain.cells=64", "adapt.fine=x < -1", "adapt.coarse=x > 0", "time.steps=8"]),
        ("sphere", &["domain.cells=160", "time.steps=18"]),
    ];
    for (name, settings) in cases {
        let case = adaptive(name, settings);
        let [expected, found] = [cpu(), gpu()].map(|options| solve(&case, &options).last);
        assert_below(finest_share(&expected), 0.8);
        assert!(expected.level == found.level, "{name}");
        for (a, b) in [(&expected.rho, &found.rho), (&expected.p, &found.p)] {
            assert_below(mean_difference(a, b) / mean(a), 1e-11);
        }
    }
}

#[test]
fn the_gpu_conserves_and_sleeps_on_every_level() {
    let shell = Shell::new();
    let run =
        "run riemann-3 --cells 192 --adapt --steps 36 --set boundary.all=periodic --precision f64";
    let [on_cpu, on_gpu] = ["cpu", "gpu"].map(|backend| {
        shell.run(&format!("{run} --backend {backend} --out {backend}"));
        shell.summary(backend)
    });
    let number = |value: &serde_json::Value| value.as_f64().unwrap();
    for total in ["mass", "energy"] {
        let [first, last] = ["initial", "final"].map(|end| number(&on_gpu["totals"][end][total]));
        assert_below((last / first - 1.0).abs(), DRIFT);
    }
    assert_below(number(&on_gpu["stepped_share"]) / number(&on_cpu["stepped_share"]), 1.1);
}

#[test]
fn coarser_arrays_hold_the_mass_and_the_energy_of_the_finest() {
    let shell = Shell::new();
    for run in
        ["riemann-3 --cells 128 --adapt", "riemann-3 --cells 32x64", "sod --cells 128 --adapt"]
    {
        let [whole, coarse] = [0, 2].map(|level| {
            shell.run(&format!(
                "run {run} --steps 9 --backend cpu --set output.level={level} --out a --overwrite"
            ));
            Snapshot::load(shell.path("a/final.npz")).unwrap()
        });
        assert_eq!(
            [coarse.x.len(), coarse.y.len()],
            [whole.x.len() / 4, whole.y.len().div_ceil(4)]
        );
        let conserved = |state: &Snapshot, n: usize| {
            let [rho, u, v, p] = [&state.rho, &state.u, &state.v, &state.p].map(|field| field[n]);
            [rho, rho * u, p / 0.4 + 0.5 * rho * (u * u + v * v)]
        };
        let mut sums = vec![[0.0; 3]; coarse.rho.len()];
        let share = coarse.rho.len() as f64 / whole.rho.len() as f64;
        for n in 0..whole.rho.len() {
            let sum = &mut sums[n / whole.x.len() / 4 * coarse.x.len() + n % whole.x.len() / 4];
            sum.iter_mut().zip(conserved(&whole, n)).for_each(|(sum, part)| *sum += share * part);
        }
        for (n, sum) in sums.into_iter().enumerate() {
            assert_below(mean_difference(&sum, &conserved(&coarse, n)), 1e-14);
        }
    }
}

/// Calm gas lies on the coarsest level when these set in. The bound is that of one fine cell's features.
#[test]
fn sources_and_sides_that_set_in_at_once_find_fine_blocks() {
    let shell = Shell::new();
    shell.write(
        "calm.toml",
        "gas.gamma = 1.4
        domain = { x = [0, 1], y = [0, 1], cells = 256 }
        time.end = 0.06
        initial = [{ rho = 1, p = 1 }]
        boundary.all = 'wall'",
    );
    let (gravity, stream) =
        ("source.gravity=[0.5,-2]", "boundary.left={type='fixed',rho=3,u=3,p=5}");
    for (steps, change) in [(0, gravity), (5, gravity), (5, stream)] {
        let [uniform, adapted] = ["", " --adapt"].map(|flag| {
            shell.run(&format!(
                "run calm.toml --backend cpu --steps {steps} --out a --overwrite{flag}"
            ));
            shell.run(&format!("resume a --set {change}"));
            shell.array("a/final.npz", "rho").1
        });
        let size = mean_difference(&uniform, &vec![1.0; uniform.len()]);
        assert_below(mean_difference(&adapted, &uniform) / size, 0.01);
    }
}

#[test]
fn back_ends_can_be_compared() {
    Shell::new().run("compare sod --cells 256 --adapt --precision f64 --tolerance 1e-9");
}
