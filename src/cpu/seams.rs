//! The sides on which a block meets another adaptive level: their fluxes, and the correction of those.

use super::planes::Window;
use super::sleep::is_near;
use super::stored::{Numbers, Stored, widened};
use super::workspace::{Workspace, applied_slot};
use crate::grid::levels::{Node, SIDES, Seams};
use crate::grid::{BLOCK_SIDE, Index, Model, Rect};
use crate::numerics::cell::{flush_momenta, is_physical, round_energy_up};
use crate::numerics::gas::flux;
use crate::numerics::lanes::Float;
use crate::numerics::quad::quad;
use crate::numerics::{Gas, Quad};

/// A quad for each cell along one side of a block.
pub type Edge = [Quad<f64>; BLOCK_SIDE];

/// By axis and end.
pub type Edges = [[Option<Edge>; 2]; 2];

/// What a step applied through each seam, in the frame of its faces.
pub struct SeamFluxes(pub Edges);

impl SeamFluxes {
    pub fn of(seams: Seams) -> Option<Box<Self>> {
        let edges = seams.map(|ends| ends.map(|node| (node != Node::Leaf).then(Edge::default)));
        (seams != [[Node::Leaf; 2]; 2]).then(|| Box::new(Self(edges)))
    }

    pub fn crosses(&self, axis: usize) -> bool {
        self.0[axis].iter().any(Option::is_some)
    }

    /// After the last stage of a tile or a line.
    pub fn record<T: Float>(
        &mut self,
        model: &Model,
        space: &Workspace<T>,
        window: Window,
        cells: Rect,
    ) {
        let slot = model.stages.last().map_or(0, applied_slot);
        for [axis, end] in SIDES {
            let planes = &space.exchanges[window.grid_axis(axis)][slot..];
            for (face, place) in self.0[axis][end].iter_mut().flatten().zip(cells.range(1 - axis)) {
                let mut above = [cells.low, cells.high][end];
                above[1 - axis] = if window.is_line { cells.low[1 - axis] } else { place };
                *face = quad!(k => planes[k][window.index(above)].into());
            }
        }
    }

    pub fn record_still<T: Float>(&mut self, gas: Gas, block: &Stored<T>) {
        let state = widened(&block.cell(block.cells.low)).average();
        for (ends, state) in self.0.iter_mut().zip([state, state.swapped()]) {
            ends.iter_mut().flatten().for_each(|edge| edge.fill(flux(state, gas.primitive(state))));
        }
    }
}

/// The cell at a place along one side of a rectangle.
pub fn border_cell(cells: Rect, [axis, end]: [usize; 2], place: usize) -> Index {
    let mut cell = cells.low;
    cell[axis] = [cells.low[axis], cells.high[axis] - 1][end];
    cell[1 - axis] += place as i64;
    cell
}

fn with_gain<T: Float>(mut numbers: Numbers<T>, gain: Quad<f64>) -> Numbers<T> {
    for (number, gain) in numbers.iter_mut().zip(gain.0) {
        *number = T::rounded((*number).into() + gain);
    }
    numbers
}

/// Evens out or drops gains that differ from those which would let a block sleep by no more than the
/// tolerance of sleep. Otherwise rounding would wake every block at a seam, and spread from there.
pub fn quieten<T: Float>(block: &Stored<T>, gains: &mut Edges) {
    for side @ [axis, end] in SIDES {
        let Some(edge) = &mut gains[axis][end] else { continue };
        let edge = &mut edge[..block.cells.length(1 - axis)];
        let all_near = |edge: &[Quad<f64>], even: Quad<f64>| {
            edge.iter().enumerate().all(|(place, &gain)| {
                let cell = block.cell(border_cell(block.cells, side, place));
                is_near(&with_gain(cell, gain - even), &cell)
            })
        };
        let mean = edge[0].mean(edge[edge.len() - 1]);
        if block.alike[axis] && all_near(edge, Quad::default()) {
            gains[axis][end] = None;
        } else if block.alike[1 - axis] && all_near(edge, mean) {
            edge.fill(mean);
        }
    }
}

/// Returns the first cell that the gains leave invalid.
pub fn add_gains<T: Float>(gas: Gas, block: &mut Stored<T>, gains: &Edges) -> Option<Index> {
    let cells = block.cells;
    let stays_alike = |axis: usize| {
        let is_even = |edge: &Edge| edge[..cells.length(axis)].iter().all(|gain| *gain == edge[0]);
        gains[axis] == [None; 2] && gains[1 - axis].iter().flatten().all(is_even)
    };
    block.spread([0, 1].map(|axis| block.alike[axis] && stays_alike(axis)));
    let gain_at = |cell: Index, axis: usize| {
        let end = [cells.low[axis], cells.high[axis] - 1].iter().position(|&n| n == cell[axis]);
        let place = (cell[1 - axis] - cells.low[1 - axis]) as usize;
        Some(gains[axis][end?].as_ref()?[place])
    };
    let mut invalid = None;
    for cell in cells.collapsed(block.alike).cells() {
        let gain = match [gain_at(cell, 0), gain_at(cell, 1)] {
            [None, None] => continue,
            [x, y] => x.unwrap_or_default() + y.unwrap_or_default(),
        };
        let average = widened(&block.cell(cell)).average() + gain;
        let average = round_energy_up(gas, flush_momenta(average, average[0]));
        let rounded = average.0.map(|n| T::rounded(n) + T::default());
        block.set_average(cell, rounded);
        invalid =
            invalid.or((!is_physical(gas.primitive(Quad(rounded.map(T::into))))).then_some(cell));
    }
    invalid
}
