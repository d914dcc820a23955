//! What steps the cells of one device: an engine, or adaptive levels.

use std::sync::Arc;

use rayon::ThreadPool;

use crate::adaptive::AdaptiveEngine;
use crate::backend::{Engine, Hierarchy, Precision, Room};
use crate::cpu::{self, InstructionSet};
use crate::error::Result;
use crate::gpu::{self, Adapter};
use crate::grid::levels::Tree;
use crate::grid::{Problem, Rank, Share};

pub enum Solver {
    Uniform(Box<dyn Engine>),
    Levels(Tree, Box<dyn Hierarchy>),
}

impl Solver {
    /// `room` is for adaptive levels.
    pub fn on_cpu(
        problem: Arc<Problem>,
        rank: Rank,
        pool: Arc<ThreadPool>,
        set: InstructionSet,
        precision: Precision,
        room: Option<Room>,
    ) -> Result<Self> {
        if problem.case.adapt.is_some() {
            return Self::levels(problem, |tree| {
                cpu::start_levels(tree, pool, set, precision, room)
            });
        }
        let share = Share::first(&problem, rank);
        cpu::start(problem, share, pool, set, precision).map(Self::Uniform)
    }

    pub fn on_gpu(
        problem: Arc<Problem>,
        rank: Rank,
        adapter: &Adapter,
        precision: Precision,
        room: Option<Room>,
    ) -> Result<Self> {
        if problem.case.adapt.is_some() {
            return Self::levels(problem, |tree| gpu::start_levels(tree, adapter, precision, room));
        }
        let share = Share::first(&problem, rank);
        gpu::start(problem, share, adapter, precision).map(Self::Uniform)
    }

    fn levels(
        problem: Arc<Problem>,
        start: impl FnOnce(&Tree) -> Result<Box<dyn Hierarchy>>,
    ) -> Result<Self> {
        let tree = Tree::new(problem)?;
        start(&tree).map(|hierarchy| Self::Levels(tree, hierarchy))
    }

    /// As the time loop sees it.
    pub fn engine(self, pool: Arc<ThreadPool>) -> Result<Box<dyn Engine>> {
        Ok(match self {
            Self::Uniform(engine) => engine,
            Self::Levels(tree, hierarchy) => Box::new(AdaptiveEngine::new(tree, hierarchy, pool)?),
        })
    }
}
