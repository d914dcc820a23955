//! One run on several MPI ranks, each of which steps a share of the blocks.
//!
//! Rank 0 leads: it runs the command as a single process would, on an engine that passes each call
//! on to the ranks that it concerns. The others only answer requests, so every error, signal and
//! file goes through one place.

mod balance;
mod follower;
mod leader;
mod levels;
mod link;
mod member;
mod protocol;
mod steps;

use std::process::ExitCode;

use crate::run::options::Placer;
use link::Link;
use protocol::Request;

/// Calls `main` on rank 0, and serves it on the others.
pub fn run(main: impl FnOnce() -> ExitCode) -> ExitCode {
    link::connected(|link| {
        if link.rank > 0 {
            follower::serve(link);
            return ExitCode::SUCCESS;
        }
        let status = main();
        link.followers().for_each(|rank| link.send(rank, &Request::Quit));
        status
    })
}

/// What spreads a grid over the ranks, if there are several.
pub fn placer() -> Option<Placer> {
    Link::get().filter(|link| link.size > 1).map(|_| leader::place as Placer)
}
