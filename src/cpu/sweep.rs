//! The flow through the faces of one direction of a tile, in one stage.
//!
//! Every face first takes the smooth way, in a straight vector loop. The rough ones are listed and
//! then packed into full vectors.

use super::faces::{Faces, steps};
use super::planes::{Place, Scattered};
use super::prefetch::Prefetch;
use super::walls::{Sight, Walls};
use super::workspace::{
    CARRIED, Exchanges, FLAGS, INSTANT, LEFT, NOW, RIGHT, ROUGH, ROUGH_ALONG, SLOPE, Traces,
    UPWINDED, applied_slot, exchange, set_exchange,
};
use crate::grid::flags::{SEALS_ENERGY, SEALS_MASS, SEALS_SHEAR};
use crate::numerics::carbuncle::damp_carbuncle;
use crate::numerics::exchange::{Exchange, Flow, shock_correction};
use crate::numerics::face::{Profile, rough_flow, rough_profile, smooth_flow};
use crate::numerics::lanes::Lanes;
use crate::numerics::method::{Physics, Reconstruction, Solver};
use crate::numerics::minmod::minmod_point;
use crate::numerics::point::jump_flow;
use crate::numerics::positivity::{limit_exchange, transverse_share};
use crate::numerics::roughness::is_rough_along;
use crate::numerics::{Mask, Quad, Real};

impl<L: Lanes> Faces<'_, L> {
    /// Fills `exchanges` and returns how many owned faces were limited. `rough` is scratch.
    pub fn solve(
        &self,
        traces: &mut Traces<L::Float>,
        exchanges: &mut Exchanges<L::Float>,
        rough: &mut Vec<usize>,
        [source, target]: &mut [Prefetch; 2],
    ) -> u64 {
        if let Reconstruction::Minmod(_) = self.sweep.method.reconstruction {
            rough.clear();
            rough.extend(self.rect.cells().map(|face| self.window.index(face)));
        } else {
            self.reconstruct(traces, rough, source);
            rough.clear();
            // The plain Euler equations get loops of their own, with the other terms compiled out.
            let physics = self.sweep.physics;
            let is_plain = !physics.has_sources() && physics.viscosity.is_none();
            self.lanes.enter(
                #[inline(always)]
                || match (is_plain, self.sweep.method.solver) {
                    (true, Solver::Riemann) => self
                        .with(Physics::euler(physics.gas))
                        .solve_smooth::<false>(traces, exchanges, rough, target),
                    (true, _) => self
                        .with(Physics::euler(physics.gas))
                        .solve_smooth::<true>(traces, exchanges, rough, target),
                    _ => self.with(physics).solve_smooth::<true>(traces, exchanges, rough, target),
                },
            );
        }
        if let Some(bodies) = &self.bodies {
            rough.retain(|&face| bodies.touches_gas(face));
        }
        self.lanes.enter(
            #[inline(always)]
            || self.solve_rough(traces, exchanges, rough),
        )
    }

    /// Closes the faces of flagged cells to what must not pass.
    pub fn seal(&self, exchanges: &mut Exchanges<L::Float>) {
        let walls = Walls { flags: &self.terrain[FLAGS], steps: steps(&self.sweep, self.axis) };
        for face in self.rect.cells().map(|face| self.window.index(face)) {
            let flags = walls.at(face, -1) | walls.at(face, 0);
            for (k, seal) in [(0, SEALS_MASS), (2, SEALS_SHEAR), (3, SEALS_ENERGY)] {
                if flags & seal != 0 {
                    exchanges[applied_slot(&self.sweep.stage) + k][face] = Default::default();
                    exchanges[INSTANT + k][face] = Default::default();
                }
            }
        }
    }

    #[inline(always)]
    fn with(mut self, physics: Physics) -> Self {
        self.sweep.physics = physics;
        self
    }

    #[inline(always)]
    fn solve_smooth<const RATES: bool>(
        &self,
        traces: &Traces<L::Float>,
        exchanges: &mut Exchanges<L::Float>,
        rough_faces: &mut Vec<usize>,
        soon: &mut Prefetch,
    ) {
        let sweep = &self.sweep;
        for at in self.window.runs(self.lanes, self.rect) {
            soon.advance();
            let upwinded = self.along(at, traces, UPWINDED);
            let rough =
                at.read(&traces[ROUGH]).above(0.0) | is_rough_along(&upwinded, self.scale(at));
            if rough.any() {
                rough_faces.extend(at.indices(rough));
                if rough.all() {
                    continue;
                }
            }
            let flow =
                smooth_flow(sweep, &upwinded, &self.along(at, traces, SLOPE), self.spread(at));
            let flow = if RATES { flow } else { flow.frozen() };
            let applied = self.exchange(at, exchanges, &flow, Some(rough));
            set_exchange(at, exchanges, applied_slot(&sweep.stage), &applied);
            if sweep.physics.has_sources() {
                at.set_quad(exchanges, INSTANT, flow.flux);
            }
        }
    }

    /// Returns what the stage applies, and stores what it carries on. What has been carried so far
    /// stays as it is in the lanes that are `postponed`.
    #[inline(always)]
    fn exchange(
        &self,
        at: impl Place<L>,
        exchanges: &mut Exchanges<L::Float>,
        flow: &Flow<L::Real>,
        postponed: Option<<L::Real as Real>::Mask>,
    ) -> Exchange<L::Real> {
        let (sweep, stage) = (&self.sweep, &self.sweep.stage);
        let carried = if stage.index == 0 {
            Exchange::of(sweep, &stage.carried, flow)
        } else {
            let so_far = exchange(at, exchanges, CARRIED);
            let sum = so_far.adding(
                sweep,
                if stage.remaining == 0 { &stage.now } else { &stage.carried },
                flow,
            );
            let sum = match postponed {
                Some(mask) => Exchange::select(mask, &so_far, &sum),
                None => sum,
            };
            if stage.remaining == 0 {
                return sum;
            }
            sum
        };
        set_exchange(at, exchanges, CARRIED, &carried);
        Exchange::of(sweep, &stage.now, flow)
    }

    #[inline(always)]
    fn profiles(&self, at: Scattered<L>, traces: &Traces<L::Float>) -> [Profile<L::Real>; 2] {
        let mut sides = [[at.quad(traces, UPWINDED); 5]; 2];
        for n in 0..5 {
            // A face that is not rough across has a single value.
            let seen = self.look(at, Sight::Face(n as isize - 2));
            let (rough, upwinded) =
                (seen.at.read(&traces[ROUGH]).above(ROUGH_ALONG), seen.at.quad(traces, UPWINDED));
            for (side, first) in sides.iter_mut().zip([LEFT, RIGHT]) {
                let value = if rough.any() {
                    Quad::select(rough, seen.at.quad(traces, first), upwinded)
                } else {
                    upwinded
                };
                side[n] = seen.image(value, None);
            }
        }
        let slopes = self.along(at, traces, SLOPE);
        let as_published = self.sweep.method.as_published;
        let gas = self.sweep.physics.gas;
        let scale = self.scale(at);
        [
            rough_profile(as_published, gas, &sides[0], &slopes, scale),
            rough_profile(as_published, gas, &sides[1], &slopes, scale),
        ]
    }

    #[inline(always)]
    fn solve_rough(
        &self,
        traces: &Traces<L::Float>,
        exchanges: &mut Exchanges<L::Float>,
        rough_faces: &[usize],
    ) -> u64 {
        let (sweep, mut limited_faces) = (&self.sweep, 0);
        for faces in rough_faces.chunks(L::COUNT) {
            let at = Scattered::new(self.lanes, faces);
            let columns = [self.column(at, -1), self.column(at, 0)];
            let (mut flow, sides) =
                if let Reconstruction::Minmod(alpha) = sweep.method.reconstruction {
                    let cells = [self.cross(at, -1, columns[0]), self.cross(at, 0, columns[1])];
                    let point = minmod_point(sweep, alpha, &cells, self.spread(at));
                    (jump_flow(sweep, &point), [point.left.state, point.right.state])
                } else {
                    let sides = self.profiles(at, traces);
                    (rough_flow(sweep, &sides, self.spread(at)), [sides[0].state, sides[1].state])
                };
            if !sweep.method.as_published {
                flow.flux = damp_carbuncle(sweep.physics.gas, &columns, sides, flow.flux);
            }
            let mut applied = self.exchange(at, exchanges, &flow, None);
            if sweep.is_amended(1) {
                applied.flux =
                    applied.flux + shock_correction(sweep.ratio, at.quad(exchanges, NOW), &flow);
            }
            if !sweep.method.as_published {
                let start = [
                    self.cell(self.start, self.look(at, Sight::Cell(-1, 0)), None),
                    self.cell(self.start, self.look(at, Sight::Cell(0, 0)), None),
                ];
                let limited;
                (applied, limited) =
                    limit_exchange(sweep, start, transverse_share(&columns), &applied);
                flow.flux = Quad::select(limited, applied.flux, flow.flux);
                limited_faces += self.count_owned(faces, limited.bits());
            }
            set_exchange(at, exchanges, applied_slot(&sweep.stage), &applied);
            if sweep.physics.has_sources() {
                at.set_quad(exchanges, INSTANT, flow.flux);
            }
        }
        limited_faces
    }

    fn count_owned(&self, faces: &[usize], lanes: u64) -> u64 {
        let chosen = faces.iter().enumerate().filter(|(lane, _)| lanes >> lane & 1 == 1);
        chosen.filter(|(_, face)| self.owned.contains(self.window.cell(**face))).count() as u64
    }
}
