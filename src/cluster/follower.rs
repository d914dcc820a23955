//! A rank other than 0: it answers the leader until told to quit.

use rayon::ThreadPool;
use serde::Serialize;

use super::levels::Keeper;
use super::link::{LEADER, Link};
use super::member::Member;
use super::protocol::{Failure, Reply, Request};
use super::steps;
use crate::case::{Case, Source};
use crate::error::Result;
use crate::run::placed::Started;
use crate::run::placement::Prepared;
use crate::run::signals;
use crate::solver::Solver;

pub fn serve(link: Link) {
    // Without a handler a signal ends this rank, and the launcher then ends the others.
    signals::catch().ok();
    match set_up(link) {
        Some(Started { solver: Solver::Uniform(engine), pool, .. }) => {
            work(Member::new(link, engine), &pool)
        }
        Some(Started { solver: Solver::Levels(tree, own), .. }) => {
            let mut keeper = Keeper::new(link, tree, own);
            while let Request::Levels(call) = link.receive(LEADER) {
                link.send(LEADER, &keeper.answer(&call).map_err(Failure::from));
            }
        }
        None => {}
    }
}

/// After a failure on any rank, the leader's next request is to quit.
fn set_up(link: Link) -> Option<Started> {
    let Request::Prepare { name, toml, devices } = link.receive(LEADER) else { return None };
    let case = Case::from_source(Source::from_text(&name, "the case as run", &toml));
    // The leader has the case's own warnings.
    let case = case.map(|mut case| {
        case.warnings.clear();
        case
    });
    let prepared =
        case.and_then(|case| Prepared::new(&case, &devices.options(link), link.as_rank()));
    let prepared = reply(link, prepared, |(_, survey)| survey.clone());
    let Request::Start(survey) = link.receive(LEADER) else { return None };
    let placed = reply(link, prepared?.0.start(&survey), |placed| placed.placement.clone());
    if placed.is_none() {
        link.receive::<Request>(LEADER);
    }
    placed
}

fn work(mut member: Member, pool: &ThreadPool) {
    let link = member.link;
    loop {
        match link.receive(LEADER) {
            Request::Fill => reply(link, member.engine.fill(pool), |_| ()),
            Request::Write(blocks) => {
                reply(link, member.engine.write(&blocks, &link.receive_numbers(LEADER)), |_| ())
            }
            Request::Read { patches, count } => {
                reply(link, member.engine.read(&patches, count), |_| ())
                    .map(|numbers| link.send_numbers(LEADER, &numbers))
            }
            Request::Advance(batch) => {
                reply(link, Ok(steps::advance(&mut member, batch).2), Clone::clone).map(drop)
            }
            _ => return,
        };
    }
}

/// Sends the failure, or what `answer` makes of the value, and keeps the value.
fn reply<T, A: Serialize>(
    link: Link,
    result: Result<T>,
    answer: impl FnOnce(&T) -> A,
) -> Option<T> {
    let (message, value): (Reply<A>, _) = match result {
        Ok(value) => (Ok(answer(&value)), Some(value)),
        Err(error) => (Err(error.into()), None),
    };
    link.send(LEADER, &message);
    value
}
