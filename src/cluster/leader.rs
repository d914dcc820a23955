//! Rank 0's engine, which stands for the blocks of all ranks.

use std::ops::Range;
use std::sync::Arc;

use rayon::ThreadPool;
use serde::de::DeserializeOwned;

use super::link::Link;
use super::protocol::{Batch, Devices, Reply, Report, Request};
use super::steps;
use crate::backend::{Clock, Engine, Halo, Outcome, Precision, Step};
use crate::case::Case;
use crate::case::boundary::FITTED_CELLS;
use crate::error::{Error, Result};
use crate::grid::{Cell, Problem, Survey, split_evenly};
use crate::numerics::Quad;
use crate::run::placement::{Placed, Prepared};
use crate::run::{Options, Placement, signals};

struct Leader {
    link: Link,
    own: Box<dyn Engine>,
    /// The rows of each rank.
    blocks: Vec<Range<usize>>,
}

pub fn place(case: &Case, options: &Options) -> Result<Placed> {
    let link = Link::get().ok_or(Error::input("MPI has not been started"))?;
    let (blocks, devices) = (cut(case, link.size)?, Devices::of(options));
    let toml = case.toml_with(|file| {
        std::path::absolute(&file.path).unwrap_or_default().display().to_string()
    })?;
    let prepare = |rank: usize| Request::Prepare {
        name: case.name().into(),
        toml: toml.clone(),
        devices: devices.clone(),
        rows: blocks[rank].clone(),
    };
    let ((prepared, survey), surveys) = ask_all::<_, Survey>(link, prepare, || {
        Prepared::new(case, &devices.clone().options(link), blocks[0].clone())
    })?;
    let survey = surveys.into_iter().fold(survey, Survey::join);
    let (Placed { engine, placement, pool }, others) =
        ask_all(link, |_| Request::Start(survey.clone()), || prepared.start(&survey))?;
    Ok(Placed {
        engine: Box::new(Leader { link, own: engine, blocks }),
        placement: joined(placement, others)?,
        pool,
    })
}

fn cut(case: &Case, ranks: usize) -> Result<Vec<Range<usize>>> {
    // A block's halo must come from its neighbours alone.
    let (rows, least_rows) =
        (case.domain.cells[1], FITTED_CELLS.max(case.scheme.method.halo() as usize));
    let why = if case.scheme.method.degree().is_some() {
        format!(
            "{} runs in one process only\nhelp: start it without mpirun, or use a finite-volume scheme",
            case.scheme.name
        )
    } else if case.domain.dimensions == 1 {
        "a 1-D case runs in one process only\nhelp: start it without mpirun".into()
    } else if rows < ranks * least_rows {
        format!(
            "{rows} rows are too few for {ranks} ranks, which need {least_rows} each\nhelp: use at most {}, or lay the long side along y",
            (rows / least_rows).max(1)
        )
    } else {
        return Ok(split_evenly(0..rows, ranks).collect());
    };
    Err(Error::Input(why))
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

fn answer<A: DeserializeOwned>(link: Link, rank: usize) -> Result<A> {
    link.receive::<Reply<A>>(rank).map_err(|failure| failure.on(rank))
}

/// Does its own part while the followers do theirs. All replies are taken, even after a failure.
fn ask_all<T, A: DeserializeOwned>(
    link: Link,
    request: impl Fn(usize) -> Request,
    own: impl FnOnce() -> Result<T>,
) -> Result<(T, Vec<A>)> {
    link.followers().for_each(|rank| link.send(rank, &request(rank)));
    let own = own();
    let answers: Vec<_> = link.followers().map(|rank| answer(link, rank)).collect();
    Ok((own?, answers.into_iter().collect::<Result<_>>()?))
}

impl Leader {
    /// Each rank that holds some of `rows`, and which it holds.
    fn shares(&self, rows: &Range<usize>) -> Vec<(usize, Range<usize>)> {
        let shares =
            self.blocks.iter().map(|block| block.start.max(rows.start)..block.end.min(rows.end));
        shares.enumerate().filter(|(_, share)| !share.is_empty()).collect()
    }

    fn fetch(&self, rank: usize, request: &Request) -> Result<Vec<f64>> {
        self.link.send(rank, request);
        answer(self.link, rank).map(|()| self.link.receive_numbers(rank))
    }
}

impl Engine for Leader {
    fn problem(&self) -> Arc<Problem> {
        self.own.problem()
    }

    fn precision(&self) -> Precision {
        self.own.precision()
    }

    fn write_rows(&mut self, rows: Range<usize>, numbers: &[f64]) -> Result<()> {
        let width = numbers.len() / rows.len();
        for (rank, share) in self.shares(&rows) {
            let numbers = &numbers[(share.start - rows.start) * width..][..share.len() * width];
            if rank == 0 {
                self.own.write_rows(share, numbers)?;
            } else {
                self.link.send(rank, &Request::Write(share));
                self.link.send_numbers(rank, numbers);
                answer::<()>(self.link, rank)?;
            }
        }
        Ok(())
    }

    fn read_rows(&mut self, rows: Range<usize>) -> Result<Vec<f64>> {
        let shares = self.shares(&rows);
        let read = |(rank, share)| {
            if rank == 0 {
                self.own.read_rows(share)
            } else {
                self.fetch(rank, &Request::Read(share))
            }
        };
        Ok(shares.into_iter().map(read).collect::<Result<Vec<_>>>()?.concat())
    }

    fn read_averages(&mut self, rows: Range<usize>) -> Result<Vec<Cell>> {
        let mut cells = vec![];
        for (rank, share) in self.shares(&rows) {
            if rank == 0 {
                cells = self.own.read_averages(share)?;
            } else {
                let numbers = self.fetch(rank, &Request::ReadAverages(share))?;
                cells.extend(
                    numbers
                        .as_chunks()
                        .0
                        .iter()
                        .map(|&average| Cell::new(Quad(average), Default::default())),
                );
            }
        }
        Ok(cells)
    }

    fn fill(&mut self, pool: &ThreadPool) -> Result<()> {
        ask_all::<_, ()>(self.link, |_| Request::Fill, || self.own.fill(pool)).map(drop)
    }

    fn attempt(&mut self, step: &Step, halo: &mut dyn FnMut() -> Halo) -> Result<Outcome> {
        self.own.attempt(step, halo)
    }

    fn accept(&mut self) {
        self.own.accept();
    }

    fn advance(&mut self, clock: &mut Clock, until: f64, max_steps: u64) -> Result<()> {
        let (link, batch) = (self.link, Batch { clock: *clock, until, max_steps });
        let ((reached, result, own), others) = ask_all::<_, Report>(
            link,
            |_| Request::Advance(batch),
            || Ok(steps::advance(link, self, batch)),
        )?;
        let reports = || [&own].into_iter().chain(&others);
        *clock = reached;
        clock.limited_faces += reports().map(|report| report.limited_faces).sum::<u64>();
        if reports().any(|report| report.is_interrupted) {
            signals::interrupt();
        }
        let failure =
            reports().enumerate().find_map(|(rank, report)| Some(report.failure.clone()?.on(rank)));
        failure.map_or(result, Err)
    }
}
