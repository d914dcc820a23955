//! The part of a checkpoint that holds an adaptive run: its tree, and then the cells of its leaves.

use std::io::{self, Read, Write};

use super::{Reader, Summed, check_cells};
use crate::backend::{LEAVES_AT_ONCE, Levels, Precision};
use crate::case::Case;
use crate::error::Result;
use crate::grid::levels::{Sheet, Tree};

/// The length of its listing, and the cells of its leaves.
pub fn counts(tree: &Tree) -> [u64; 2] {
    [tree.listing().len(), tree.cell_count()].map(|count| count as u64)
}

pub fn write(
    levels: &mut dyn Levels,
    case: &Case,
    precision: Precision,
    out: &mut Summed<impl Write>,
) -> io::Result<()> {
    out.put(&levels.tree().listing())?;
    let leaves: Vec<_> = levels.tree().all_leaves().collect();
    let mut bytes = vec![];
    for lot in leaves.chunks(LEAVES_AT_ONCE) {
        for sheet in levels.leaves(lot)? {
            check_cells(case, bytemuck::cast_slice(sheet.values()))?;
            bytes.clear();
            sheet.cells.cells().for_each(|cell| precision.encode(&sheet.at(cell).0, &mut bytes));
            out.put(&bytes)?;
        }
    }
    Ok(())
}

/// `take_cells` reads the numbers of so many cells.
pub fn read<R: Read>(
    levels: &mut dyn Levels,
    stated: [u64; 2],
    reader: &mut Reader<R>,
    mut take_cells: impl FnMut(&mut Reader<R>, usize) -> Result<Vec<f64>>,
) -> Result<()> {
    let listed = reader.take(stated[0] as usize)?;
    let tree = levels.tree().listed(&listed);
    if tree.listing() != listed || counts(&tree) != stated {
        return Err(reader.refuse("is corrupt: its blocks do not make a tree"));
    }
    levels.plant(tree, &mut |cells| {
        Ok(Sheet::taken(cells, &mut &take_cells(reader, cells.area())?[..]))
    })
}
