//! What a look at the flow measures. `shaders/kernels/looks.wgsl` does the same on the GPU.

use super::sheet::Sheet;
use super::tree::SIDES;
use crate::case::boundary::Kind;
use crate::grid::{BlockId, Index, Model, Sides, Tile};
use crate::numerics::transfer::{cell_roughness, scaled_size, variable_scales};
use crate::numerics::{Gas, Quad};

/// A block is refined for a rough cell so many cells away, which is further than a wave goes
/// before the next look.
pub const BUFFER: i64 = 2;
/// A flow whose speeds span less than this share of the speed of sound has its tolerance shrunk in
/// proportion. Its waves are as much weaker, and would otherwise be left to the coarsest level.
const BRISK: f64 = 0.5;

/// The least of u, -u, v, -v and the square of the speed of sound, among some cells.
#[derive(Clone, Copy, Debug)]
pub struct Speeds(pub [f64; 5]);

impl Speeds {
    pub const NONE: Self = Self([f64::MAX; 5]);

    pub fn among(gas: Gas, averages: impl Iterator<Item = Quad<f64>>) -> Self {
        let of_cell = |Quad([rho, mx, my, energy]): Quad<f64>| {
            let [u, v, total] = [mx, my, energy].map(|part| part * rho.recip());
            let heat = total - 0.5 * (u * u + v * v);
            Self([u, -u, v, -v, gas.gamma * (gas.gamma - 1.0) * heat])
        };
        averages.map(of_cell).fold(Self::NONE, Self::join)
    }

    pub fn join(self, other: Self) -> Self {
        Self(std::array::from_fn(|n| if other.0[n] < self.0[n] { other.0[n] } else { self.0[n] }))
    }

    /// The share of the tolerance that suits such a flow.
    pub fn briskness(self) -> f64 {
        let [u, against_u, v, against_v, squared] = self.0;
        (-(u + against_u).min(v + against_v) / (BRISK * squared.sqrt())).min(1.0)
    }
}

/// What a side asks of the gas in a cell beside it. Gas that is otherwise is about to get a sharp wave.
pub struct Demand {
    pub cell: Index,
    pub axis: usize,
    /// From the cell's middle to where the demand holds, in cells along the axis.
    pub distance: f64,
    /// With none, the gas is only not to cross the side.
    pub state: Option<Quad<f64>>,
}

impl Demand {
    fn miss(&self, gas: Gas, sheet: &Sheet) -> f64 {
        let quads = sheet.at(self.cell).quads();
        let found = quads[0] + quads[1 + self.axis] * self.distance;
        let mut into_wall = Quad::default();
        into_wall[1 + self.axis] = 2.0 * found[1 + self.axis];
        let gap = self.state.map_or(into_wall, |state| state - found);
        scaled_size(gap, variable_scales(gas, quads[0]))
    }
}

/// The cells near a block that lie on a side: each with that side, and its position along it.
pub fn borders(model: &Model, block: BlockId) -> impl Iterator<Item = (Index, [usize; 2], usize)> {
    let case = &model.case;
    let near = Tile::new(case, model.blocks.cells(block)).reach(BUFFER);
    let edge = |[axis, end]: [usize; 2]| [0, case.domain.cells[axis] as i64 - 1][end];
    let is_met = move |&side @ [axis, _]: &[usize; 2]| {
        axis < case.domain.dimensions
            && !case.boundary.is_periodic(axis)
            && near.range(axis).contains(&edge(side))
    };
    SIDES.into_iter().filter(is_met).flat_map(move |side @ [axis, _]| {
        near.range(1 - axis).map(move |position| {
            let mut cell = [position; 2];
            cell[axis] = edge(side);
            (cell, side, model.inside(1 - axis, position))
        })
    })
}

pub fn demands(model: &Model, sides: &Sides, block: BlockId) -> impl Iterator<Item = Demand> {
    borders(model, block).filter_map(|(cell, [axis, end], position)| {
        let spot = &sides.spots(axis, end)[position];
        let given = spot.states[0].map(|w| model.case.gas.conserved(w));
        let (distance, state) = match spot.kind {
            Kind::Wall => (0.5, None),
            Kind::Fixed | Kind::Ambient => (1.0, Some(given?)),
            _ => (0.5, Some(given?)),
        };
        Some(Demand { cell, axis, distance: distance * [-1.0, 1.0][end], state })
    })
}

/// The least tolerance that a block meets. The sheet holds it and its halo.
pub fn roughness(model: &Model, sides: &Sides, block: BlockId, sheet: &Sheet) -> f64 {
    let gas = model.case.gas;
    let near = Tile::new(&model.case, model.blocks.cells(block)).reach(BUFFER);
    let along = |axis: usize| {
        let mut cells = near;
        cells.low[axis] = cells.low[axis].max(sheet.cells.low[axis] + 2);
        cells.high[axis] = cells.high[axis].min(sheet.cells.high[axis] - 2);
        cells.collapsed(sheet.alike).cells().map(move |[i, j]| {
            let at = |n: i64| sheet.at(if axis == 0 { [i + n, j] } else { [i, j + n] }).average();
            cell_roughness(gas, &[at(-2), at(-1), at(0), at(1), at(2)])
        })
    };
    let axes = (0..model.case.domain.dimensions).filter(|&axis| !sheet.alike[axis]);
    let misses = demands(model, sides, block).map(|demand| demand.miss(gas, sheet));
    // Any tolerance is under 1.
    axes.flat_map(along).chain(misses).fold(0.0, f64::max).min(1.0)
}
