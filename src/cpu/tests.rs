//! How the work is cut up must not show in the result.

use super::*;
use crate::testing::{stepped, varied_problems};

fn engine(
    problem: &Arc<Problem>,
    set: InstructionSet,
    precision: Precision,
    largest_tile: [usize; 2],
    threads: usize,
) -> Box<dyn Engine> {
    let pool = thread_pool(Some(threads)).unwrap();
    let share = Share::first(problem, Rank::ALONE);
    let setup = Setup { problem: problem.clone(), share, pool, precision, largest_tile };
    start_with_tiles(setup, set).unwrap()
}

#[test]
fn tiles_threads_and_instruction_sets_change_no_bit() {
    for problem in varied_problems() {
        for precision in [Precision::F64, Precision::F32] {
            let run = |set, tile_size, threads| {
                stepped(engine(&problem, set, precision, tile_size, threads), &problem, 12)
            };
            let mut sets = InstructionSet::available();
            sets.retain(|&set| set != InstructionSet::Sse2);
            sets.retain(|&set| set != InstructionSet::Scalar || precision == Precision::F64);
            let expected =
                run(sets[0], largest_tile(problem.halo as usize, crate::grid::BLOCK_SIDE), 1);
            for (tile_size, threads) in [([1, 1], 3), ([2, 1], 2)] {
                assert!(
                    run(sets[0], tile_size, threads) == expected,
                    "{}, {tile_size:?}",
                    problem.case.name()
                );
            }
            for &set in &sets[1..] {
                assert!(run(set, [2, 2], 2) == expected, "{}, {set}", problem.case.name());
            }
        }
    }
}
