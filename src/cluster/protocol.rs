//! What the leader asks of a follower. Each request but the last has one reply.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::link::Link;
use crate::backend::{Clock, Outcome, Precision};
use crate::cpu::InstructionSet;
use crate::error::{Error, Result};
use crate::grid::levels::NodeId;
use crate::grid::{BlockId, Patch, Survey};
use crate::run::{Backend, Options};

#[derive(Serialize, Deserialize)]
pub enum Request {
    /// The reply is the survey of the rank's part.
    Prepare {
        name: String,
        toml: String,
        devices: Devices,
    },
    /// With the survey of the whole grid. The reply is the placement.
    Start(Survey),
    Fill,
    /// The numbers follow.
    Write(Vec<BlockId>),
    /// The numbers follow the reply, if that is not a failure.
    Read {
        patches: Vec<Patch>,
        count: usize,
    },
    /// The reply is a [`Report`].
    Advance(Batch),
    /// In an adaptive run, these take the place of the four above.
    Levels(Call),
    Quit,
}

/// A method of a [hierarchy](crate::backend::Hierarchy), which all ranks call together. The reply is
/// an [`Answer`].
#[derive(Clone, Serialize, Deserialize)]
pub enum Call {
    Plant(Division),
    Reserve(Division),
    /// To the tree that was last reserved for.
    Regrid,
    /// Their sheets pass between the leader and their owners.
    Put(Vec<NodeId>),
    Get(Vec<NodeId>),
    Speeds,
    /// Each rank measures those whose first leaf it owns.
    Roughness {
        nodes: Vec<NodeId>,
        time: f64,
    },
    Attempt {
        ratio: f64,
        is_repeat: bool,
        time: Option<f64>,
    },
    Accept,
    Work,
}

/// What a call returns on one rank.
#[derive(Default, Serialize, Deserialize)]
pub struct Answer {
    /// The speeds, or a number for each of some blocks.
    pub numbers: Vec<f64>,
    pub outcome: Outcome,
    pub is_interrupted: bool,
}

/// A tree, and the rank of each of its leaves in turn.
#[derive(Clone, Serialize, Deserialize)]
pub struct Division {
    pub listing: Vec<u8>,
    pub ranks: Vec<usize>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Batch {
    pub clock: Clock,
    pub until: f64,
    pub max_steps: u64,
}

/// What a rank has seen in a batch of steps, beyond what all ranks know.
#[derive(Clone, Serialize, Deserialize)]
pub struct Report {
    pub limited_faces: u64,
    pub slept_cells: u64,
    pub is_interrupted: bool,
    pub failure: Option<Failure>,
}

/// An error on its way to the leader.
#[derive(Clone, Serialize, Deserialize)]
pub struct Failure {
    is_input: bool,
    message: String,
}

pub type Reply<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { is_input: matches!(error, Error::Input(_)), message: error.to_string() }
    }
}

impl Failure {
    pub fn on(self, rank: usize) -> Error {
        let message = format!("on rank {rank}: {}", self.message);
        if self.is_input { Error::Input(message) } else { Error::Device(message) }
    }
}

pub fn answer<A: DeserializeOwned>(link: Link, rank: usize) -> Result<A> {
    link.receive::<Reply<A>>(rank).map_err(|failure| failure.on(rank))
}

/// The leader does its own part while the followers do theirs. All replies are taken, even after a failure.
pub fn ask_all<T, A: DeserializeOwned>(
    link: Link,
    request: impl Fn(usize) -> Request,
    own: impl FnOnce() -> Result<T>,
) -> Result<(T, Vec<A>)> {
    link.followers().for_each(|rank| link.send(rank, &request(rank)));
    let own = own();
    let answers: Vec<_> = link.followers().map(|rank| answer(link, rank)).collect();
    Ok((own?, answers.into_iter().collect::<Result<_>>()?))
}

/// The user's choice of device, which each rank applies to its own machine.
#[derive(Clone, Serialize, Deserialize)]
pub struct Devices(
    Backend,
    Option<Precision>,
    Option<usize>,
    Option<String>,
    Option<InstructionSet>,
);

impl Devices {
    pub fn of(options: &Options) -> Self {
        Self(
            options.backend,
            options.precision,
            options.threads,
            options.adapter.clone(),
            options.instruction_set,
        )
    }

    /// Unless told otherwise, the ranks of a machine share out its cores.
    pub fn options(self, Link { local_rank, .. }: Link) -> Options {
        let Self(backend, precision, threads, adapter, instruction_set) = self;
        let allowed = std::thread::available_parallelism().map_or(1, usize::from);
        let share = crate::cpu::cores().map_or(allowed, |cores| cores / (1 + local_rank.others));
        let threads = threads.or(Some(share.clamp(1, allowed)));
        Options {
            backend,
            precision,
            threads,
            adapter,
            instruction_set,
            local_rank,
            ..Options::default()
        }
    }
}
