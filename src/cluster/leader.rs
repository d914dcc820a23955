//! Rank 0's engine, which stands for the blocks of all ranks.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::ThreadPool;

use super::levels::{Keeper, Spread};
use super::link::{Link, Parcels};
use super::member::{Member, unpack};
use super::protocol::{Batch, Devices, Report, Request, answer, ask_all};
use super::steps;
use crate::backend::{Clock, Engine, Outcome, Precision, Step};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::grid::{BlockId, Patch, Problem, Share, Survey};
use crate::run::placed::{Placed, Started};
use crate::run::placement::Prepared;
use crate::run::{Options, Placement, signals};
use crate::solver::Solver;

struct Leader(Member);

pub fn place(case: &Case, options: &Options) -> Result<Placed> {
    let link = Link::get().ok_or(Error::input("MPI has not been started"))?;
    check_suited(case)?;
    let devices = Devices::of(options);
    let toml = case.toml_with(|file| {
        std::path::absolute(&file.path).unwrap_or_default().display().to_string()
    })?;
    let prepare = |_| Request::Prepare {
        name: case.name().into(),
        toml: toml.clone(),
        devices: devices.clone(),
    };
    let ((prepared, survey), surveys) = ask_all::<_, Survey>(link, prepare, || {
        Prepared::new(case, &devices.clone().options(link), link.as_rank())
    })?;
    let survey = surveys.into_iter().fold(survey, Survey::join);
    let (Started { solver, placement, pool }, others) =
        ask_all(link, |_| Request::Start(survey.clone()), || prepared.start(&survey))?;
    let solver = match solver {
        Solver::Uniform(engine) => Solver::Uniform(Box::new(Leader(Member::new(link, engine)))),
        Solver::Levels(tree, own) => {
            Solver::Levels(tree.clone(), Box::new(Spread(Keeper::new(link, tree, own))))
        }
    };
    Started { solver, placement: joined(placement, others)?, pool }.placed()
}

fn check_suited(case: &Case) -> Result<()> {
    if case.scheme.method.degree().is_some() {
        return Err(Error::input(format!(
            "{} runs in one process only\nhelp: start it without mpirun, or use a finite-volume scheme",
            case.scheme.name
        )));
    }
    if case.domain.dimensions == 1 {
        return Err(Error::input(
            "a 1-D case runs in one process only\nhelp: start it without mpirun",
        ));
    }
    Ok(())
}

fn joined(mut all: Placement, others: Vec<Placement>) -> Result<Placement> {
    all.device = format!("{} ranks; rank 0 has {}", 1 + others.len(), all.device);
    for (other, rank) in others.into_iter().zip(1..) {
        if (other.backend, other.precision) != (all.backend, all.precision) {
            return Err(Error::input(format!(
                "rank 0 chose the {} in {}, but rank {rank} the {} in {}\nhelp: give --backend and --precision",
                all.backend, all.precision, other.backend, other.precision
            )));
        }
        all.memory += other.memory;
        all.warnings.extend(
            other
                .warnings
                .into_iter()
                .filter(|warning| !all.warnings.contains(warning))
                .collect::<Vec<_>>(),
        );
    }
    Ok(all)
}

impl Engine for Leader {
    fn problem(&self) -> Arc<Problem> {
        self.0.engine.problem()
    }

    fn precision(&self) -> Precision {
        self.0.engine.precision()
    }

    fn share(&self) -> &Share {
        self.0.engine.share()
    }

    fn write(&mut self, blocks: &[BlockId], mut numbers: &[f64]) -> Result<()> {
        let Member { link, engine, owners, .. } = &mut self.0;
        let problem = engine.problem();
        let mut parts = BTreeMap::<usize, (Vec<BlockId>, Vec<f64>)>::new();
        for &block in blocks {
            let cells;
            (cells, numbers) =
                numbers.split_at(problem.blocks.cells(block).area() * problem.case.cell_numbers());
            let part = parts.entry(owners.of(block)).or_default();
            part.0.push(block);
            part.1.extend(cells);
        }
        parts.into_iter().try_for_each(|(rank, (blocks, numbers))| {
            if rank == link.rank {
                return engine.write(&blocks, &numbers);
            }
            link.send(rank, &Request::Write(blocks));
            link.send_numbers(rank, &numbers);
            answer(*link, rank)
        })
    }

    fn read(&mut self, patches: &[Patch], count: usize) -> Result<Vec<f64>> {
        let Member { link, engine, owners, .. } = &mut self.0;
        let mut wanted = BTreeMap::<usize, Vec<Patch>>::new();
        for &patch in patches {
            wanted.entry(owners.of(patch.block)).or_default().push(patch);
        }
        let mut fetch = |rank, patches: Vec<Patch>| {
            if rank == link.rank {
                return engine.read(&patches, count);
            }
            link.send(rank, &Request::Read { patches, count });
            answer(*link, rank).map(|()| link.receive_numbers(rank))
        };
        let parcels = wanted.into_iter().map(|(rank, patches)| Ok((rank, fetch(rank, patches)?)));
        let parts =
            patches.iter().map(|patch| (owners.of(patch.block), patch.cells.area() * count));
        Ok(unpack(&parcels.collect::<Result<Parcels>>()?, parts))
    }

    fn fill(&mut self, pool: &ThreadPool) -> Result<()> {
        ask_all::<_, ()>(self.0.link, |_| Request::Fill, || self.0.engine.fill(pool)).map(drop)
    }

    fn attempt(&mut self, step: &Step, halo: &mut dyn FnMut() -> Vec<f64>) -> Result<Outcome> {
        self.0.engine.attempt(step, halo)
    }

    fn accept(&mut self) {
        self.0.engine.accept();
    }

    fn advance(&mut self, clock: &mut Clock, until: f64, max_steps: u64) -> Result<()> {
        let batch = Batch { clock: *clock, until, max_steps };
        let ((reached, result, own), others) = ask_all::<_, Report>(
            self.0.link,
            |_| Request::Advance(batch),
            || Ok(steps::advance(&mut self.0, batch)),
        )?;
        let reports = || [&own].into_iter().chain(&others);
        *clock = reached;
        clock.limited_faces += reports().map(|report| report.limited_faces).sum::<u64>();
        clock.slept_cells += reports().map(|report| report.slept_cells).sum::<u64>();
        if reports().any(|report| report.is_interrupted) {
            signals::interrupt();
        }
        let failure =
            reports().enumerate().find_map(|(rank, report)| Some(report.failure.clone()?.on(rank)));
        failure.map_or(result, Err)
    }
}
