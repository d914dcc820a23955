//! Regions, shares, batches, and devices that fail.

use super::{engine_of, filled, numbers_of, outcome, step_to};
use crate::adaptive::AdaptiveEngine;
use crate::backend::{Engine, Outcome, Precision, Step};
use crate::error::Error;
use crate::gpu::kernels::Kernel;
use crate::gpu::{Adapter, GpuHierarchy, Sizes, memory, prepared, regions};
use crate::grid::levels::Tree;
use crate::grid::{Cell, Rank, Share};
use crate::testing::{fill, problem, varied_problems};

#[test]
fn cutting_into_regions_changes_no_bit() {
    for problem in varied_problems() {
        let run = |region_cells| {
            let mut engine = engine_of(&problem, Share::first(&problem, Rank::ALONE), region_cells);
            let mut clock = fill(&mut engine, &problem);
            step_to(&mut engine, &mut clock, 8, 8);
            (engine.regions.len(), outcome(&mut engine, &clock))
        };
        let (one, whole) = run(usize::MAX);
        let (many, cut) = run(0);
        assert!(one == 1 && many > 1 && cut == whole, "{}", problem.case.name());
    }
}

/// Every third block goes to the second share, so each has holes and meets the other everywhere.
#[test]
fn shares_with_halos_give_the_bits_of_the_whole() {
    for problem in [
        problem("riemann-3", &["domain.cells=[80, 80]"]),
        problem("implosion", &["domain.cells=[40, 40]", "boundary.all=periodic"]),
        problem("double-mach", &["domain.cells=[68, 35]"]),
    ] {
        let (mut whole, mut clock) = filled(&problem);
        let mut parts = [false, true].map(|is_second| {
            let own = (0..problem.blocks.count()).filter(|block| (block % 3 == 0) == is_second);
            engine_of(&problem, Share::of(&problem, own.collect()), usize::MAX)
        });
        let pool = crate::cpu::thread_pool(Some(1)).unwrap();
        parts.iter_mut().for_each(|part| part.fill(&pool).unwrap());
        let mut shared_clock = clock;
        for _ in 0..6 {
            let halos = [0, 1].map(|n| {
                let patches = parts[n].share().halo.clone();
                parts[1 - n].read(&patches, Cell::NUMBERS).unwrap()
            });
            let attempt = |step: &Step| {
                let outcomes = [0, 1].map(|n| parts[n].attempt(step, &mut || halos[n].clone()));
                Ok(outcomes.into_iter().map(Result::unwrap).fold(Outcome::default(), Outcome::join))
            };
            shared_clock.step(&problem, Precision::F32, 1e3, attempt).unwrap();
            parts.iter_mut().for_each(Engine::accept);
            let attempt = |step: &Step| whole.attempt(step, &mut Vec::new);
            clock.step(&problem, Precision::F32, 1e3, attempt).unwrap();
            whole.accept();
        }
        assert_eq!(format!("{shared_clock:?}"), format!("{clock:?}"));
        for part in &mut parts {
            let blocks = part.share().own.iter();
            let patches: Vec<_> = blocks.map(|&block| problem.blocks.whole(block)).collect();
            let expected = whole.read(&patches, Cell::NUMBERS).unwrap();
            assert!(numbers_of(part) == expected, "{}", problem.case.name());
        }
    }
}

#[cfg(feature = "mpi")]
#[test]
fn a_new_share_keeps_its_cells_and_sleeping_blocks_cost_less() {
    let problem = problem("riemann-3", &["domain.cells=[80, 80]"]);
    let (mut engine, mut clock) = filled(&problem);
    step_to(&mut engine, &mut clock, 3, 3);
    let work = engine.work().unwrap();
    // A corner, the middle of a side, and the centre.
    assert!(work[0] < work[2] && work[2] < work[12] && work[12] == 1.0, "{work:?}");
    let staying = vec![2, 7, 12, 13];
    let patches: Vec<_> = staying.iter().map(|&block| problem.blocks.whole(block)).collect();
    let expected = engine.read(&patches, Cell::NUMBERS).unwrap();
    engine.hold(Share::of(&problem, staying)).unwrap();
    assert!(numbers_of(&mut engine) == expected);
}

/// The first two cases repeat steps, and the last two have a side that depends on time.
#[test]
fn batches_change_no_bit_and_take_many_steps() {
    let opening = "boundary.right={type='fixed', rho='6 + t', u=-6.2, p=46}";
    let driven = "boundary.left={type='fixed', rho='1 + t', u=0, p=1}";
    for problem in [
        problem("toro-4", &["domain.cells=50", "time.cfl=2"]),
        problem("toro-4", &["domain.cells=50", "time.cfl=2", opening]),
        problem("sod", &["domain.cells=50", driven]),
    ] {
        let (mut engine, mut clock) = filled(&problem);
        let mut longest_batch = 0;
        while let before @ ..30 = clock.steps {
            engine.advance(&mut clock, 1e3, 30 - before).unwrap();
            longest_batch = longest_batch.max(clock.steps - before);
        }
        assert!(longest_batch > 1);
        assert_eq!(clock.repeated_steps > 0, problem.case.scheme.cfl > 1.0);
        let (mut single, mut single_clock) = filled(&problem);
        step_to(&mut single, &mut single_clock, 30, 1);
        assert!(outcome(&mut engine, &clock) == outcome(&mut single, &single_clock));
    }
}

#[test]
fn a_large_grid_is_cut_to_fit_and_needs_under_108_bytes_a_cell() {
    let problem = problem("vortex", &["domain.cells=8"]);
    let case = problem.case.with(["domain.cells=4096"]).unwrap();
    assert!(memory(&case, 256 * 256, Precision::F32).unwrap() < 108 * 4096 * 4096);
    assert!(memory(&case, 256 * 32, Precision::F32).unwrap() < 108 * 4096 * 4096 / 4);
    for (_, case) in crate::gpu::variants().unwrap() {
        for sizes in [Precision::F32, Precision::F64].map(|each| Sizes::of(&case, each)) {
            assert!(sizes.region_cells * sizes.exchange_planes() * sizes.quad_bytes() <= 128 << 20);
            assert!(regions::fits(&sizes, [400; 2]));
        }
    }
}

#[test]
fn a_lost_device_is_an_error() {
    let problem = problem("vortex", &["domain.cells=16"]);
    let (mut engine, mut clock) = filled(&problem);
    engine.device.inner.destroy();
    assert!(matches!(engine.advance(&mut clock, 1.0, 1), Err(Error::Device(_))));
    assert!(matches!(engine.read(&[problem.blocks.whole(0)], 4), Err(Error::Device(_))));
    assert_eq!(clock.steps, 0);
}

#[test]
fn work_that_silently_does_not_happen_is_an_error() {
    use Kernel::*;
    let problem = problem("riemann-3", &["domain.cells=48"]);
    let (mut engine, clock) = filled(&problem);
    let all = engine.attempts[0].dispatches.clone();
    for dropped in [
        PlanStep,
        ScreenBlocks,
        ExamineBlocks,
        ListTiles,
        SizeDispatches,
        FillGhosts,
        SmoothTiles,
        RoughFaces,
        RoughCells,
        FinishLines,
        ClearLists,
        FinishStep,
    ] {
        let kept = all.iter().filter(|dispatch| dispatch.kernel != dropped);
        engine.attempts[0].dispatches = kept.cloned().collect();
        let result = engine.advance(&mut { clock }, 1.0, 1);
        assert!(matches!(result, Err(Error::Device(_))), "{dropped:?}");
    }
}

/// With three slots to a shelf, nearly every move is between two of them.
#[test]
fn the_size_of_the_shelves_changes_no_bit() {
    let problem = problem("riemann-3", &["domain.cells=128", "adapt.tolerance=0.02"]);
    let tree = Tree::new(problem.clone()).unwrap();
    let [whole, parted] = [64, 3].map(|slots| {
        let sizes = Sizes::of(&problem.case, Precision::F32);
        let sizes = Sizes { region_cells: slots * sizes.slot().iter().product::<usize>(), ..sizes };
        let adapter = Adapter::choose(None, Precision::F32).unwrap();
        let (device, kernels) = prepared(&problem, &adapter, Precision::F32).unwrap();
        let levels = GpuHierarchy::<f32>::new(device, kernels, &tree, sizes, None).unwrap();
        let pool = crate::cpu::thread_pool(Some(1)).unwrap();
        let mut engine = AdaptiveEngine::new(tree.clone(), Box::new(levels), pool).unwrap();
        let mut clock = fill(&mut engine, &problem);
        step_to(&mut engine, &mut clock, 18, 1);
        outcome(&mut engine, &clock)
    });
    assert!(whole == parted);
}
