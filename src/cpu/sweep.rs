//! The faces of one direction of a tile, in one stage.
//!
//! Every face first takes the smooth way, in straight vector loops. The few rough ones are listed
//! and then packed into full vectors, so their cost does not spread to their neighbours.

use super::planes::{Place, STRIDE, Scattered, Window};
use super::workspace::{
    AVERAGE, Cells, DIFFERENCE, Exchanges, FIRST, LEFT, RIGHT, ROUGH, SECOND, SLOPE, Traces,
    UPWINDED, exchange, scale, set_exchange,
};
use crate::grid::{Rect, STAGE_REACH};
use crate::numerics::characteristic::upwind_state;
use crate::numerics::face::{
    RoughFace, guard_exchange, rough_flow, rough_trace, smooth_flow, smooth_slope,
};
use crate::numerics::hweno::{Line, Trace, linear_trace};
use crate::numerics::lanes::Lanes;
use crate::numerics::roughness::{face_scale, is_rough_across, is_rough_along};
use crate::numerics::two_stage::{
    Exchange, Stage, Sweep, carried_exchange, first_exchange, second_exchange, shock_correction,
};
use crate::numerics::{Mask, Quad, Real};

/// What the passes over the faces of one direction read.
pub struct Faces<'a, L: Lanes> {
    pub lanes: L,
    pub sweep: Sweep,
    pub axis: usize,
    pub window: Window,
    /// The faces to compute, each named by the cell above it.
    pub rect: Rect,
    /// Those that count toward the tile's limited faces.
    pub owned: Rect,
    pub cells: &'a Cells<L::Float>,
    /// The cells at the start of the step.
    pub start: &'a Cells<L::Float>,
}

impl<L: Lanes> Faces<'_, L> {
    /// Fills `exchanges` and returns how many owned faces were limited.
    pub fn solve(
        &self,
        traces: &mut Traces<L::Float>,
        exchanges: &mut Exchanges<L::Float>,
        rough: &mut Vec<usize>,
    ) -> u64 {
        let lanes = self.lanes;
        rough.clear();
        lanes.enter(
            #[inline(always)]
            || self.reconstruct_linearly(traces, rough),
        );
        lanes.enter(
            #[inline(always)]
            || self.reconstruct_rough(traces, rough),
        );
        rough.clear();
        lanes.enter(
            #[inline(always)]
            || self.solve_smooth(traces, exchanges, rough),
        );
        lanes.enter(
            #[inline(always)]
            || self.solve_rough(traces, exchanges, rough),
        )
    }

    #[inline(always)]
    fn across(&self) -> isize {
        if self.axis == 0 { 1 } else { STRIDE as isize }
    }

    /// In one dimension a face is its own neighbour, so nothing varies along it.
    #[inline(always)]
    fn along(&self) -> isize {
        match self.axis {
            0 if self.sweep.aspect == 0.0 => 0,
            0 => STRIDE as isize,
            _ => 1,
        }
    }

    /// A quad of the cell `offset` from a face's upper cell, in the face's frame.
    #[inline(always)]
    fn cell(
        &self,
        cells: &Cells<L::Float>,
        at: impl Place<L>,
        offset: isize,
        first: usize,
    ) -> Quad<L::Real> {
        let (at, axis) = (at.shifted(offset), self.axis & 1);
        let planes = [first, first + 1 + axis, first + 2 - axis, first + 3];
        Quad([
            at.read(&cells[planes[0]]),
            at.read(&cells[planes[1]]),
            at.read(&cells[planes[2]]),
            at.read(&cells[planes[3]]),
        ])
    }

    #[inline(always)]
    fn row(&self, at: impl Place<L>, first: usize) -> [Quad<L::Real>; 4] {
        let (cells, step) = (self.cells, self.across());
        [
            self.cell(cells, at, -2 * step, first),
            self.cell(cells, at, -step, first),
            self.cell(cells, at, 0, first),
            self.cell(cells, at, step, first),
        ]
    }

    #[inline(always)]
    fn line(&self, at: impl Place<L>) -> Line<L::Real> {
        Line { average: self.row(at, AVERAGE), difference: self.row(at, DIFFERENCE[self.axis & 1]) }
    }

    #[inline(always)]
    fn column(&self, at: impl Place<L>) -> [Quad<L::Real>; 3] {
        let (cells, step) = (self.cells, self.along());
        [
            self.cell(cells, at, -step, AVERAGE),
            self.cell(cells, at, 0, AVERAGE),
            self.cell(cells, at, step, AVERAGE),
        ]
    }

    #[inline(always)]
    fn scale(&self, at: impl Place<L>) -> Quad<L::Real> {
        face_scale(scale(at.shifted(-self.across()), self.cells), scale(at, self.cells))
    }

    #[inline(always)]
    fn set_trace(&self, at: impl Place<L>, traces: &mut Traces<L::Float>, trace: &Trace<L::Real>) {
        at.set_quad(traces, LEFT, trace.left);
        at.set_quad(traces, RIGHT, trace.right);
        at.set_quad(traces, SLOPE, trace.slope);
        at.set_quad(traces, UPWINDED, upwind_state(self.sweep.gas, trace.left, trace.right));
    }

    #[inline(always)]
    fn reconstruct_linearly(&self, traces: &mut Traces<L::Float>, rough_faces: &mut Vec<usize>) {
        let extra = if self.along() == 0 { 0 } else { STAGE_REACH };
        for at in self.window.runs(self.lanes, self.rect.stretched(1 - self.axis, extra, extra)) {
            let (line, scale) = (self.line(at), self.scale(at));
            let trace = linear_trace(&line);
            let mut rough = is_rough_across(&line, &trace, scale);
            if self.sweep.as_published {
                rough = rough | !rough;
            }
            at.write(
                &mut traces[ROUGH],
                Real::select(rough, scale[0].splat(1.0), scale[0].splat(0.0)),
            );
            self.set_trace(at, traces, &trace);
            if rough.any() {
                rough_faces.extend(at.indices(rough));
            }
        }
    }

    #[inline(always)]
    fn reconstruct_rough(&self, traces: &mut Traces<L::Float>, rough_faces: &[usize]) {
        for faces in rough_faces.chunks(L::COUNT) {
            let at = Scattered::new(self.lanes, faces);
            self.set_trace(at, traces, &rough_trace(&self.sweep, &self.line(at)));
        }
    }

    #[inline(always)]
    fn solve_smooth(
        &self,
        traces: &Traces<L::Float>,
        exchanges: &mut Exchanges<L::Float>,
        rough_faces: &mut Vec<usize>,
    ) {
        let sweep = &self.sweep;
        for at in self.window.runs(self.lanes, self.rect) {
            let upwinded = at.stencil(traces, UPWINDED, self.along());
            let rough =
                at.read(&traces[ROUGH]).above(0.0) | is_rough_along(&upwinded, self.scale(at));
            if rough.any() {
                rough_faces.extend(at.indices(rough));
                if rough.all() {
                    continue;
                }
            }
            let mut slopes: [_; 3] = at.stencil(traces, SLOPE, self.along());
            let trace = Trace {
                left: at.quad(traces, LEFT),
                right: at.quad(traces, RIGHT),
                slope: slopes[1],
            };
            slopes[1] = smooth_slope(sweep, &trace);
            let flow = smooth_flow(sweep, &upwinded, &slopes);
            if sweep.stage == Stage::First {
                set_exchange(at, exchanges, FIRST, &first_exchange(sweep, &flow));
                set_exchange(at, exchanges, SECOND, &carried_exchange(sweep, &flow));
            } else {
                let carried = exchange(at, exchanges, SECOND);
                let second =
                    Exchange::select(rough, &carried, &second_exchange(sweep, &carried, &flow));
                set_exchange(at, exchanges, SECOND, &second);
            }
        }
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
            let face = RoughFace {
                left: at.stencil(traces, LEFT, self.along()),
                right: at.stencil(traces, RIGHT, self.along()),
                slopes: at.stencil(traces, SLOPE, self.along()),
                columns: [self.column(at.shifted(-self.across())), self.column(at)],
                scale: self.scale(at),
            };
            let flow = rough_flow(sweep, &face);
            let (slot, mut result) = if sweep.stage == Stage::First {
                set_exchange(at, exchanges, SECOND, &carried_exchange(sweep, &flow));
                (FIRST, first_exchange(sweep, &flow))
            } else {
                let mut second = second_exchange(sweep, &exchange(at, exchanges, SECOND), &flow);
                if !sweep.as_published {
                    second.flux =
                        second.flux + shock_correction(sweep, at.quad(exchanges, FIRST), &flow);
                }
                (SECOND, second)
            };
            if !sweep.as_published {
                let start = [
                    self.cell(self.start, at, -self.across(), AVERAGE),
                    self.cell(self.start, at, 0, AVERAGE),
                ];
                let limited;
                (result, limited) = guard_exchange(sweep, &face, start, &result);
                limited_faces += self.count_owned(faces, limited.bits());
            }
            set_exchange(at, exchanges, slot, &result);
        }
        limited_faces
    }

    fn count_owned(&self, faces: &[usize], lanes: u64) -> u64 {
        let chosen = faces.iter().enumerate().filter(|(lane, _)| lanes >> lane & 1 == 1);
        chosen.filter(|(_, face)| self.owned.contains(self.window.cell(**face))).count() as u64
    }
}
