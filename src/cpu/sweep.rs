//! The faces of one direction of a tile, in one stage.
//!
//! Every face first takes the smooth way, in straight vector loops. The few rough ones are listed
//! and then packed into full vectors, so their cost does not spread to their neighbours.

use super::planes::{Place, STRIDE, Scattered, Window};
use super::prefetch::Prefetch;
use super::workspace::{
    AVERAGE, Cells, DIFFERENCE, Exchanges, FIRST, LEFT, RIGHT, ROUGH, SECOND, SLOPE, Traces,
    UPWINDED, exchange, scale, set_exchange,
};
use crate::grid::{Rect, STAGE_REACH};
use crate::numerics::characteristic::Basis;
use crate::numerics::face::{
    RoughFace, guard_exchange, rough_flow, rough_trace, smooth_flow, smooth_slope,
};
use crate::numerics::hweno::{Line, linear_trace, weighted_upwind_state};
use crate::numerics::lanes::{Float, Lanes};
use crate::numerics::roughness::{face_scale, is_rough_along, judge_across};
use crate::numerics::two_stage::{
    Exchange, Stage, Sweep, carried_exchange, first_exchange, second_exchange, shock_correction,
};
use crate::numerics::{Mask, Quad, Real};

/// What the passes over the faces of one direction read.
#[derive(Clone, Copy)]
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
        [source, target]: &mut [Prefetch; 2],
    ) -> u64 {
        let lanes = self.lanes;
        rough.clear();
        if self.sweep.as_published {
            traces[ROUGH].fill(L::Float::rounded(1.0));
            rough.extend(self.reconstructed().cells().map(|face| self.window.index(face)));
        } else {
            // With a constant axis, every address in the loop is a fixed offset from one register.
            lanes.enter(
                #[inline(always)]
                || match self.axis {
                    0 => Self { axis: 0, ..*self }.reconstruct_linearly(traces, rough, source),
                    _ => Self { axis: 1, ..*self }.reconstruct_linearly(traces, rough, source),
                },
            );
        }
        lanes.enter(
            #[inline(always)]
            || self.reconstruct_rough(traces, rough),
        );
        rough.clear();
        lanes.enter(
            #[inline(always)]
            || { *self }.solve_smooth(traces, exchanges, rough, target),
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
    fn basis(&self, at: impl Place<L>) -> Basis<L::Real> {
        let left = self.cell(self.cells, at, -self.across(), AVERAGE);
        Basis::between(self.sweep.gas, left, self.cell(self.cells, at, 0, AVERAGE))
    }

    /// The faces to compute, and their neighbours along.
    #[inline(always)]
    fn reconstructed(&self) -> Rect {
        let extra = if self.along() == 0 { 0 } else { STAGE_REACH };
        self.rect.stretched(1 - self.axis, extra, extra)
    }

    #[inline(always)]
    fn reconstruct_linearly(
        &self,
        traces: &mut Traces<L::Float>,
        rough: &mut Vec<usize>,
        soon: &mut Prefetch,
    ) {
        let mut unresolved = Vec::with_capacity(256);
        let mut runs = self.window.runs(self.lanes, self.reconstructed());
        let mut next = runs.next();
        // The basis is found one turn ahead, so that nothing waits for its root and division.
        let Some(first) = next else { return };
        let mut next_basis = self.basis(first);
        while let Some(at) = next {
            next = runs.next();
            let basis = std::mem::replace(&mut next_basis, self.basis(next.unwrap_or(at)));
            soon.advance();
            let line = self.line(at);
            let trace = linear_trace(&line);
            let verdict = judge_across(&line, &trace, self.scale(at));
            let zero = trace.slope[0].splat(0.0);
            at.write(&mut traces[ROUGH], Real::select(verdict.rough, zero.splat(1.0), zero));
            at.set_quad(traces, SLOPE, smooth_slope(&self.sweep, &trace, verdict.unresolved));
            at.set_quad(traces, UPWINDED, basis.upwind_state(trace.left, trace.right));
            if verdict.unresolved.any() {
                rough.extend(at.indices(verdict.rough));
                if (verdict.unresolved & !verdict.rough).any() {
                    unresolved.push((at, verdict.unresolved));
                }
            }
        }
        // Unresolved faces come in patches, so packing them would cost more than it saves.
        for (at, mask) in unresolved {
            let weighted = weighted_upwind_state(&self.basis(at), &self.line(at));
            at.set_quad(traces, UPWINDED, Quad::select(mask, weighted, at.quad(traces, UPWINDED)));
        }
    }

    #[inline(always)]
    fn reconstruct_rough(&self, traces: &mut Traces<L::Float>, rough: &[usize]) {
        for faces in rough.chunks(L::COUNT) {
            let at = Scattered::new(self.lanes, faces);
            let line = self.line(at);
            let basis = Basis::between(self.sweep.gas, line.average[1], line.average[2]);
            let trace = rough_trace(&self.sweep, &basis, &line);
            at.set_quad(traces, LEFT, trace.left);
            at.set_quad(traces, RIGHT, trace.right);
            at.set_quad(traces, SLOPE, trace.slope);
            at.set_quad(traces, UPWINDED, basis.upwind_state(trace.left, trace.right));
        }
    }

    /// The left and right values of the five faces along. One that is not rough has a single value.
    #[inline(always)]
    fn sides_along(&self, at: impl Place<L>, traces: &Traces<L::Float>) -> [[Quad<L::Real>; 5]; 2] {
        let upwinded: [_; 5] = at.stencil(traces, UPWINDED, self.along());
        let mut sides = [upwinded; 2];
        for n in 0..5 {
            let at = at.shifted((n as isize - 2) * self.along());
            let rough = at.read(&traces[ROUGH]).above(0.0);
            sides[0][n] = Quad::select(rough, at.quad(traces, LEFT), upwinded[n]);
            sides[1][n] = Quad::select(rough, at.quad(traces, RIGHT), upwinded[n]);
        }
        sides
    }

    #[inline(always)]
    fn solve_smooth(
        &self,
        traces: &Traces<L::Float>,
        exchanges: &mut Exchanges<L::Float>,
        rough_faces: &mut Vec<usize>,
        soon: &mut Prefetch,
    ) {
        let sweep = &self.sweep;
        for at in self.window.runs(self.lanes, self.rect) {
            soon.advance();
            let upwinded = at.stencil(traces, UPWINDED, self.along());
            let rough =
                at.read(&traces[ROUGH]).above(0.0) | is_rough_along(&upwinded, self.scale(at));
            if rough.any() {
                rough_faces.extend(at.indices(rough));
                if rough.all() {
                    continue;
                }
            }
            let flow = smooth_flow(sweep, &upwinded, &at.stencil(traces, SLOPE, self.along()));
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
            let [left, right] = self.sides_along(at, traces);
            let face = RoughFace {
                left,
                right,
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
