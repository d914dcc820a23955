//! A case's equations on its grid, in the solver's units.

use std::collections::BTreeMap;

use super::blocks::{BlockId, Blocks, Patch};
use super::bodies::{Bodies, covering_bodies};
use super::cell::Units;
use super::cut::{CutCells, Marked, Mesh};
use super::geometry::Geometry;
use super::rect::{Index, Rect};
use super::tile::Tile;
use crate::case::{Case, Checked};
use crate::error::Result;
use crate::numerics::Primitive;
use crate::numerics::method::{Method, Physics, Solver, Sweep};
use crate::numerics::stepping::{Stage, Stepping};
use crate::numerics::time_step::signal_speed;
use crate::numerics::viscosity::Viscosity;

#[derive(Debug)]
pub struct Model {
    pub case: Case,
    pub blocks: Blocks,
    pub units: Units,
    pub method: Method,
    pub stages: Vec<Stage>,
    /// How many cells each way one step reads.
    pub halo: i64,
    /// The case's Courant number, less where a duct widens so fast that cells empty sooner.
    pub cfl: f64,
    pub geometry: Option<Geometry>,
    /// How often the finest grid was halved to give this one.
    pub level: usize,
    bodies: Option<Bodies>,
}

impl Model {
    /// Still in the user's units.
    pub fn new(case: &Case) -> Checked<Self> {
        let geometry = Geometry::of(case)?;
        let blocks = blocks_of(case);
        let mut method = case.scheme.method;
        // Cells that widen need their differences at each stage's time, and so the rates at the faces.
        if geometry.is_some() && method.stepping == Stepping::RungeKutta {
            method.solver = Solver::Nonlinear;
        }
        Ok(Self {
            case: case.clone(),
            bodies: Bodies::of(case, &blocks),
            blocks,
            units: Units::USER,
            method,
            stages: method.stages(),
            halo: method.halo(),
            cfl: case.scheme.cfl / geometry.as_ref().map_or(1.0, Geometry::openness),
            geometry,
            level: 0,
        })
    }

    /// That of the next adaptive level.
    pub fn coarser(&self) -> Self {
        let case = self.case.coarser();
        Self {
            blocks: blocks_of(&case),
            case,
            stages: self.stages.clone(),
            geometry: self.geometry.as_ref().map(Geometry::coarser),
            level: self.level + 1,
            bodies: None,
            ..*self
        }
    }

    /// The real cells that a step of a block reads, its own among them.
    pub fn reach_of(&self, block: BlockId) -> impl Iterator<Item = Patch> + '_ {
        let reach = Tile::new(&self.case, self.blocks.cells(block)).reach(self.halo);
        let collar = self.collars().and_then(|collars| collars.get(&block));
        self.blocks
            .pieces(reach)
            .map(|piece| piece.patch)
            .chain(collar.into_iter().flatten().copied())
    }

    /// The blocks that read further than their halo, for the held cells near them, and what they read.
    pub fn collars(&self) -> Option<&BTreeMap<BlockId, Vec<Patch>>> {
        self.bodies.as_ref().map(|bodies| bodies.collars(&self.case, &self.blocks))
    }

    /// Those of some blocks, given in order, that have held cells near them.
    pub fn by_walls(&self, blocks: &[BlockId]) -> Vec<BlockId> {
        let all = self.collars().into_iter().flat_map(BTreeMap::keys).copied();
        all.filter(|block| blocks.binary_search(block).is_ok()).collect()
    }

    pub fn cut_cells(&self) -> Option<&CutCells> {
        self.bodies.as_ref()?.cut.as_ref()
    }

    pub fn has_held_cells(&self) -> bool {
        self.cut_cells().is_some_and(|cut| cut.held().next().is_some())
    }

    pub fn held_near(&self, block: BlockId) -> impl Iterator<Item = Index> + '_ {
        self.bodies.iter().flat_map(move |bodies| bodies.held_near(&self.case, &self.blocks, block))
    }

    /// The volumes that a step of some blocks needs.
    pub fn mesh_for(&self, blocks: impl Iterator<Item = BlockId>) -> Mesh {
        let held = blocks.flat_map(|block| self.held_near(block));
        self.cut_cells().map(|cut| cut.mesh(held, self.aspect())).unwrap_or_default()
    }

    /// The share of gas in each cell of a row; none if there are no bodies.
    pub fn gas_fractions(&self, j: usize) -> Result<Vec<f64>> {
        self.row_of(j, |marked| marked.gas_fraction)
    }

    /// The share of each cell of a row that its state stands for; none if there are no bodies.
    pub fn gas_shares(&self, j: usize) -> Result<Vec<f64>> {
        self.row_of(j, |marked| marked.share)
    }

    fn row_of(&self, j: usize, value: fn(&Marked) -> f64) -> Result<Vec<f64>> {
        if self.bodies.is_none() {
            return Ok(vec![]);
        }
        let row = Rect::from_ranges(0..self.case.domain.cells[0], j..j + 1);
        let covering =
            covering_bodies(&self.case, row).map_err(|fault| self.case.explain(fault))?;
        let mut values: Vec<_> =
            covering.into_iter().map(|body| body.map_or(1.0, |_| 0.0)).collect();
        for ([i, _], marked) in self.cut_cells().into_iter().flat_map(|cut| cut.marked_in(row)) {
            values[i as usize] = value(marked);
        }
        Ok(values)
    }

    /// The flags of a block's cells, row by row; none if it has no flag.
    pub fn block_flags(&self, block: BlockId) -> &[u8] {
        self.bodies.as_ref().map_or(&[], |bodies| bodies.flags(&self.case, &self.blocks, block))
    }

    /// The flags of a cell, of its periodic image, or else of the nearest one.
    pub fn flags(&self, cell: Index) -> u8 {
        if self.bodies.is_none() {
            return 0;
        }
        let inside = [0, 1].map(|axis| self.inside(axis, cell[axis]) as i64);
        let block = self.blocks.holding(inside);
        self.block_flags(block).get(self.blocks.cells(block).number(inside)).copied().unwrap_or(0)
    }

    /// A'/A on a side, at a position along it, in the unit of the cells' width across it.
    pub fn side_spread(&self, [axis, end]: [usize; 2], position: usize) -> f64 {
        match &self.geometry {
            None => 0.0,
            Some(geometry) if geometry.axis == axis => geometry.end_spread(end),
            Some(_) => self.aspect() / self.case.domain.radius(position as i64),
        }
    }

    /// The index within the domain that is a periodic image of `index`, or else nearest to it.
    pub fn inside(&self, axis: usize, index: i64) -> usize {
        let count = self.case.domain.cells[axis] as i64;
        (if self.case.boundary.is_periodic(axis) {
            index.rem_euclid(count)
        } else {
            index.clamp(0, count - 1)
        }) as usize
    }

    /// The solver's unit of time: a step of length k has `k / time_unit` as its ratio k/dx.
    pub fn time_unit(&self) -> f64 {
        self.case.domain.spacing(0) / self.units.velocity
    }

    /// dx/dy; 0 in one dimension.
    pub fn aspect(&self) -> f64 {
        let domain = &self.case.domain;
        if domain.dimensions == 1 { 0.0 } else { domain.spacing(0) / domain.spacing(1) }
    }

    pub fn physics(&self, axis: usize) -> Physics {
        let case = &self.case;
        let Units { density, velocity } = self.units;
        let width = case.domain.spacing(0);
        let energy = velocity * velocity;
        let physics = Physics {
            gas: case.gas,
            gravity: case.gravity.map(|gravity| gravity.map(|g| g * width / energy)),
            viscosity: case.viscosity.map(|v| Viscosity {
                mu: v.mu / (density * velocity * width),
                temperature: v.temperature / energy,
                ..v
            }),
            widens: case.widening_axis(),
            is_axial: case.is_axial,
        };
        if axis == 0 { physics } else { physics.turned(self.aspect()) }
    }

    /// The physics that limits the step, which on every level is that of the finest.
    pub fn finest_physics(&self) -> Physics {
        let mut physics = self.physics(0);
        physics.viscosity.iter_mut().for_each(|viscosity| viscosity.mu *= (1 << self.level) as f64);
        physics
    }

    /// The fastest signal among some states. It is rounded to f32 on every back end, which lets a
    /// GPU find it with an atomic maximum and gives all back ends the same steps.
    pub fn fastest(&self, states: impl Iterator<Item = Primitive<f64>>) -> f32 {
        let physics = self.physics(0);
        let aspect = self.aspect();
        states.map(|w| signal_speed(&physics, w, aspect) as f32).fold(0.0, f32::max)
    }

    /// The settings for the faces normal to `axis`, in a step whose k/dx is `ratio`.
    pub fn sweep(&self, stage: Stage, axis: usize, ratio: f64, is_repeat: bool) -> Sweep {
        let (ratio, aspect) = if axis == 0 {
            (ratio, self.aspect())
        } else {
            (ratio * self.aspect(), 1.0 / self.aspect())
        };
        Sweep { physics: self.physics(axis), method: self.method, stage, ratio, aspect, is_repeat }
    }
}

fn blocks_of(case: &Case) -> Blocks {
    Blocks::nested(&case.domain, case.adapt.as_ref().map_or(1, |adapt| adapt.levels))
}
