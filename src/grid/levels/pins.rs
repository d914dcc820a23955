//! What a case decides for its blocks whatever the flow: by its regions, its bodies and its duct.

use rayon::prelude::*;

use super::tree::Tree;
use crate::case::Checked;
use crate::case::adapt::Adapt;
use crate::error::Result;
use crate::grid::{BlockId, Model, Tile};

/// The finest cells around a body. Its held cells read eight, and so does the halo of the next level.
const BODY_MARGIN: i64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pin {
    Free,
    Refined,
    Unrefined,
}

impl Pin {
    /// By level and block. Those of the finest level stand for their parents.
    pub fn all(tree: &Tree, adapt: &Adapt) -> Result<Vec<Vec<Self>>> {
        let finest = &tree.problems[0];
        let of_block = |block| Self::of_finest(finest, adapt, block);
        let pins: Vec<_> = (0..finest.blocks.count()).into_par_iter().map(of_block).collect();
        let pins = pins.into_iter().collect::<Checked<_>>();
        let mut all: Vec<Vec<_>> = vec![pins.map_err(|fault| finest.case.explain(fault))?];
        for level in 1..tree.levels() {
            let pin = |block| {
                let has =
                    |pin| tree.children(level, block).any(|child| all[level - 1][child] == pin);
                match (has(Self::Refined), level == 1 && has(Self::Unrefined)) {
                    (true, _) => Self::Refined,
                    (_, true) => Self::Unrefined,
                    _ if has_rough_duct(&tree.problems[level], block, adapt.tolerance) => {
                        Self::Refined
                    }
                    _ => Self::Free,
                }
            };
            let pins = (0..tree.problems[level].blocks.count()).map(pin).collect();
            all.push(pins);
        }
        Ok(all)
    }

    fn of_finest(model: &Model, adapt: &Adapt, block: BlockId) -> Checked<Self> {
        let (domain, cells) = (&model.case.domain, model.blocks.cells(block));
        let [fine, coarse] = [&adapt.fine, &adapt.coarse].map(|region| {
            let points = cells.cells().map(|cell| domain.point(cell, [0.0; 2], 0.0));
            region
                .as_ref()
                .map_or(Ok(vec![]), |region| region.holds(domain, &Vec::from_iter(points)))
        });
        let (fine, coarse) = (fine?, coarse?);
        let both = cells.cells().zip(fine.iter().zip(&coarse)).find(|(_, (a, b))| **a && **b);
        if let Some(((cell, _), region)) = both.zip(adapt.coarse.as_ref()) {
            let place = domain.place_text(domain.point(cell, [0.0; 2], 0.0));
            let message = format!("`adapt.fine` and `adapt.coarse` both hold in {place}");
            return Err(region.path.fault(message, "make the two regions apart"));
        }
        let mut around = model.blocks.pieces(Tile::new(&model.case, cells).reach(BODY_MARGIN));
        let is_near_body = model.case.has_bodies()
            && around.any(|piece| !model.block_flags(piece.patch.block).is_empty());
        Ok(match (is_near_body || fine.contains(&true), coarse.contains(&true)) {
            (true, _) => Self::Refined,
            (_, true) => Self::Unrefined,
            _ if has_rough_duct(model, block, adapt.tolerance) => Self::Refined,
            _ => Self::Free,
        })
    }
}

/// Whether a duct's area is as rough near a block as a flow that needs refining. Coarser cells would
/// step over its throat.
fn has_rough_duct(model: &Model, block: BlockId, tolerance: f64) -> bool {
    let Some(geometry) = model.geometry.as_ref().filter(|_| model.case.area.is_some()) else {
        return false;
    };
    let cells = Tile::new(&model.case, model.blocks.cells(block)).reach(4).range(0);
    let areas: Vec<_> = cells.map(|i| geometry.cell([i, 0]).volume).collect();
    let fourth = |[a, b, c, d, e]: [f64; 5]| (a + e) - 4.0 * (b + d) + 6.0 * c;
    areas.array_windows().any(|&five| fourth(five).abs() > tolerance * five[2])
}
