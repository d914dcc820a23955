//! The order of an attempt on a uniform grid. The volumes beside sharp walls go first; then each
//! region in turn takes its halo and is stepped. What waits for other ranks goes last.

use super::buffers::Buffers;
use super::halos::{self, Imports, Locator, Source};
use super::regions::Region;
use super::stepper::{Attempt, Outline, Stepper};
use super::transfer::Planes;
use crate::error::Result;
use crate::grid::cut::Mesh;
use crate::grid::sleep::Permit;
use crate::grid::{Problem, Share};

pub struct Scheduler<'a> {
    pub problem: &'a Problem,
    pub share: &'a Share,
    pub regions: &'a [Region],
    pub mesh: &'a Mesh,
    pub buffers: &'a Buffers,
}

impl Scheduler<'_> {
    /// The attempts from each of the two states.
    pub fn attempts<'a>(&self, stepper: impl Fn() -> Stepper<'a>) -> Result<[Attempt; 2]> {
        let locator = Locator::new(self.share, self.regions);
        let halos: Vec<_> =
            self.regions.iter().map(|each| locator.halo(self.problem, each)).collect();
        let members = locator.members(self.problem, self.mesh);
        let attempt = |current| self.attempt(stepper(), current, &halos, &members);
        Ok([attempt(0)?, attempt(1)?])
    }

    fn attempt(
        &self,
        mut stepper: Stepper,
        current: usize,
        halos: &[Imports],
        members: &Imports,
    ) -> Result<Attempt> {
        let shapes = &self.buffers.shapes;
        let mut early = 0;
        let walls_wait = members.contains_key(&Source::Inbox);
        for waits in [false, true] {
            early = stepper.dispatches.len();
            if walls_wait == waits && !members.is_empty() {
                let cells = Planes { buffer: &shapes.cut.cells, area: self.mesh.members.len() };
                self.import(&mut stepper, cells, current, members)?;
                stepper.step_volumes(self.mesh, shapes)?;
            }
            for (n, halo) in halos.iter().enumerate() {
                if (walls_wait || halo.contains_key(&Source::Inbox)) == waits {
                    self.import(&mut stepper, self.state(n, current), current, halo)?;
                    stepper.step(&self.outline(n), current)?;
                }
            }
        }
        Ok(stepper.attempt(early))
    }

    fn outline(&self, n: usize) -> Outline<'_> {
        let region = &self.regions[n];
        Outline {
            described: region.describe(self.problem),
            buffers: &self.buffers.regions[n],
            shapes: &self.buffers.shapes,
            may_sleep: region.blocks.iter().map(|block| block.1).any(Permit::allows_sleep),
            weight: region.blocks.len() as f64 / self.share.own.len() as f64,
        }
    }

    fn state(&self, n: usize, current: usize) -> Planes<'_> {
        Planes { buffer: &self.buffers.regions[n].states[current], area: self.regions[n].area() }
    }

    fn import(
        &self,
        stepper: &mut Stepper,
        to: Planes,
        current: usize,
        imports: &Imports,
    ) -> Result<()> {
        imports.iter().try_for_each(|(&source, pairs)| {
            let from = match source {
                Source::Region(other) => self.state(other, current),
                Source::Inbox => {
                    Planes { buffer: &self.buffers.inbox, area: halos::inbox_cells(self.share) }
                }
            };
            stepper.copy([from, to], &Vec::from_iter(pairs.iter().copied()))
        })
    }
}
