//! Every call to MPI. All are made on the main thread.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

use mpi::Threading;
use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::grid::Rank;
use crate::run::options::LocalRank;

pub const LEADER: usize = 0;
/// Requests and replies have the tag 0.
const PARCEL_TAG: i32 = 1;

/// Numbers by the rank that they go to, or come from.
pub type Parcels = BTreeMap<usize, Vec<f64>>;

static LINK: OnceLock<Link> = OnceLock::new();

#[derive(Clone, Copy)]
pub struct Link {
    pub rank: usize,
    pub size: usize,
    pub local_rank: LocalRank,
}

fn world() -> SimpleCommunicator {
    SimpleCommunicator::world()
}

/// Ends all ranks if this one panics. It would otherwise wait in `MPI_Finalize` for ever.
struct AbortOnPanic;

impl Drop for AbortOnPanic {
    fn drop(&mut self) {
        if std::thread::panicking() {
            world().abort(1);
        }
    }
}

/// Runs `work` between the start and the end of MPI.
pub fn connected<R>(work: impl FnOnce(Link) -> R) -> R {
    let _universe = mpi::initialize_with_threading(Threading::Funneled);
    let _guard = AbortOnPanic;
    let machine = world().split_shared(world().rank());
    let local_rank =
        LocalRank { number: machine.rank() as usize, others: machine.size() as usize - 1 };
    work(*LINK.get_or_init(|| Link {
        rank: world().rank() as usize,
        size: world().size() as usize,
        local_rank,
    }))
}

impl Link {
    pub fn get() -> Option<Self> {
        LINK.get().copied()
    }

    pub fn as_rank(self) -> Rank {
        Rank { number: self.rank, count: self.size }
    }

    pub fn followers(self) -> Range<usize> {
        1..self.size
    }

    pub fn send(self, rank: usize, message: &impl Serialize) {
        let bytes = serde_json::to_vec(message).expect("messages are plain data");
        world().process_at_rank(rank as i32).send(&bytes[..]);
    }

    pub fn receive<T: DeserializeOwned>(self, rank: usize) -> T {
        let (bytes, _) = world().process_at_rank(rank as i32).receive_vec_with_tag::<u8>(0);
        serde_json::from_slice(&bytes).expect("all ranks run the same grp4")
    }

    pub fn send_numbers(self, rank: usize, numbers: &[f64]) {
        world().process_at_rank(rank as i32).send(numbers);
    }

    pub fn receive_numbers(self, rank: usize) -> Vec<f64> {
        world().process_at_rank(rank as i32).receive_vec_with_tag(0).0
    }

    /// The largest of each number over all ranks. They are signed because MPICH 4.0 compares
    /// unsigned ones as if they were.
    pub fn largest<const N: usize>(self, numbers: [i64; N]) -> [i64; N] {
        let mut all = [0; N];
        world().all_reduce_into(&numbers[..], &mut all[..], SystemOperation::max());
        all
    }

    /// The sum of each number over all ranks.
    pub fn sum(self, numbers: &[f32]) -> Vec<f32> {
        let mut all = vec![0.0; numbers.len()];
        world().all_reduce_into(numbers, &mut all[..], SystemOperation::sum());
        all
    }

    /// Sends each other rank its parcel, or an empty one, and returns theirs.
    pub fn trade(self, leaving: &Parcels) -> Parcels {
        let world = world();
        let others = || (0..self.size).filter(|&rank| rank != self.rank);
        let process = |rank: usize| world.process_at_rank(rank as i32);
        mpi::request::scope(|scope| {
            let send = |rank| {
                let numbers = leaving.get(&rank).map_or(&[][..], Vec::as_slice);
                process(rank).immediate_send_with_tag(scope, numbers, PARCEL_TAG)
            };
            let sends: Vec<_> = others().map(send).collect();
            let arrived =
                others().map(|rank| (rank, process(rank).receive_vec_with_tag(PARCEL_TAG).0));
            let arrived = arrived.collect();
            sends.into_iter().for_each(|send| send.wait_without_status());
            arrived
        })
    }

    /// Sends some parcels and fills the `rooms` for others while `work` runs. Its argument waits for
    /// those.
    pub fn exchange<R>(
        self,
        leaving: &Parcels,
        mut rooms: Parcels,
        work: impl FnOnce(&mut dyn FnMut() -> Parcels) -> R,
    ) -> R {
        let world = world();
        let process = |rank: usize| world.process_at_rank(rank as i32);
        mpi::request::scope(|scope| {
            let mut receipts = vec![];
            for (&rank, room) in &mut rooms {
                let receipt =
                    process(rank).immediate_receive_into_with_tag(scope, &mut room[..], PARCEL_TAG);
                receipts.push((rank, receipt));
            }
            let sends: Vec<_> = leaving
                .iter()
                .map(|(&rank, numbers)| {
                    process(rank).immediate_send_with_tag(scope, &numbers[..], PARCEL_TAG)
                })
                .collect();
            let mut wait = || {
                receipts
                    .drain(..)
                    .map(|(rank, receipt)| (rank, receipt.wait_for_data().to_vec()))
                    .collect()
            };
            let result = work(&mut wait);
            // Work that failed may not have waited.
            wait();
            sends.into_iter().for_each(|send| send.wait_without_status());
            result
        })
    }
}
