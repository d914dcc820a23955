//! The cells of all adaptive levels, each at its own size, as a VTK unstructured grid (`.vtu`).

use std::io::{self, Write};

use crate::numerics::Primitive;
use crate::output::coarsened::Sum;
use crate::run::{Snapshot, Solution};

/// VTK's numbers for a line and a quadrilateral.
const CELL_TYPES: [u8; 2] = [3, 9];

struct Leaf {
    /// Its first column and row of the finest grid.
    low: [u32; 2],
    level: u8,
    state: Primitive<f64>,
    gas: f64,
}

impl Leaf {
    /// Anticlockwise, each as its row and column. A line has the first two.
    fn corners(&self, dimensions: usize) -> impl Iterator<Item = [u32; 2]> + use<> {
        let ([i, j], side) = (self.low, 1 << self.level);
        [[j, i], [j, i + side], [j + side, i + side], [j + side, i]]
            .into_iter()
            .take(2 * dimensions)
    }
}

/// A coarse cell is the mean of the finest ones that were made from it.
fn leaves_of(solution: &mut dyn Solution, outline: &Snapshot) -> io::Result<Vec<Leaf>> {
    let [width, height] = outline.domain.cells;
    let mut sums: Vec<_> =
        (0..=width.ilog2()).map(|level| vec![Sum::default(); width >> level]).collect();
    let mut leaves = vec![];
    solution.each_strip(&mut |rows, strip| {
        for (cell, &level) in strip.level.iter().flatten().enumerate() {
            let [i, j] = [cell % width, rows.start + cell / width];
            let sum = sums.get_mut(usize::from(level)).and_then(|row| row.get_mut(i >> level));
            let sum =
                sum.ok_or_else(|| io::Error::other("the array `level` does not fit the grid"))?;
            sum.add(strip, cell);
            let last = (1 << level) - 1;
            if i & last == last && (j & last == last || height == 1) {
                let (mean, gas) = std::mem::take(sum).mean(strip.gamma);
                let state = if level == 0 { strip.state(cell) } else { mean };
                leaves.push(Leaf { low: [i, j].map(|n| (n & !last) as u32), level, state, gas });
            }
        }
        Ok(())
    })?;
    Ok(leaves)
}

type Writing<'a> = dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a;

/// An array that is appended as raw little-endian bytes, after its length.
struct Array<'a> {
    /// The element of the file that lists it.
    section: &'static str,
    name: &'static str,
    kind: &'static str,
    components: usize,
    bytes: usize,
    write: Box<Writing<'a>>,
}

/// Of so many tuples of so many numbers.
fn array<'a, const N: usize>(
    [section, name, kind]: [&'static str; 3],
    [tuples, components]: [usize; 2],
    mut numbers: impl Iterator<Item = [u8; N]> + 'a,
) -> Array<'a> {
    let write =
        Box::new(move |out: &mut dyn Write| numbers.try_for_each(|bytes| out.write_all(&bytes)));
    Array { section, name, kind, components, bytes: tuples * components * N, write }
}

fn arrays<'a>(outline: &'a Snapshot, leaves: &'a [Leaf], points: &'a [[u32; 2]]) -> Vec<Array<'a>> {
    let (domain, count) = (&outline.domain, leaves.len());
    let corners = 2 * domain.dimensions;
    let place = move |axis: usize, n: u32| match axis < domain.dimensions {
        true => domain.bounds[axis][0] + f64::from(n) * domain.spacing(axis),
        false => 0.0,
    };
    let places = points.iter().flat_map(move |&[j, i]| [place(0, i), place(1, j), 0.0]);
    let numbers = leaves.iter().flat_map(|leaf| leaf.corners(domain.dimensions));
    let numbers = numbers.map(|corner| points.partition_point(|&point| point < corner) as u64);
    let real = |name, value: fn(&Leaf) -> f64| {
        array(
            ["CellData", name, "Float64"],
            [count, 1],
            leaves.iter().map(move |leaf| value(leaf).to_le_bytes()),
        )
    };
    let byte = |name, value: fn(&Leaf) -> u8| {
        array(["CellData", name, "UInt8"], [count, 1], leaves.iter().map(move |leaf| [value(leaf)]))
    };
    let velocities = leaves.iter().flat_map(|leaf| [leaf.state.u, leaf.state.v, 0.0]);
    let mut arrays = vec![
        array(["Points", "points", "Float64"], [points.len(), 3], places.map(f64::to_le_bytes)),
        array(
            ["Cells", "connectivity", "Int64"],
            [count * corners, 1],
            numbers.map(u64::to_le_bytes),
        ),
        array(
            ["Cells", "offsets", "Int64"],
            [count, 1],
            (1..=count).map(move |n| ((n * corners) as u64).to_le_bytes()),
        ),
        array(
            ["Cells", "types", "UInt8"],
            [count, 1],
            std::iter::repeat_n([CELL_TYPES[domain.dimensions - 1]], count),
        ),
        real("rho", |leaf| leaf.state.rho),
        array(["CellData", "velocity", "Float64"], [count, 3], velocities.map(f64::to_le_bytes)),
        real("p", |leaf| leaf.state.p),
        byte("level", |leaf| leaf.level),
    ];
    arrays.extend(outline.solid.as_ref().map(|_| byte("solid", |leaf| (leaf.gas < 0.5).into())));
    arrays.extend(outline.gas_fraction.as_ref().map(|_| real("gas_fraction", |leaf| leaf.gas)));
    arrays
}

pub fn write(solution: &mut dyn Solution, mut out: impl Write) -> io::Result<()> {
    let outline = solution.outline()?;
    let leaves = leaves_of(solution, &outline)?;
    let mut points =
        Vec::from_iter(leaves.iter().flat_map(|leaf| leaf.corners(outline.domain.dimensions)));
    points.sort_unstable();
    points.dedup();
    writeln!(
        out,
        r#"<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
<FieldData><DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{:?}</DataArray></FieldData>
<Piece NumberOfPoints="{}" NumberOfCells="{}">"#,
        outline.t,
        points.len(),
        leaves.len(),
    )?;
    let arrays = arrays(&outline, &leaves, &points);
    let mut offset = 0;
    for listed in arrays.chunk_by(|a, b| a.section == b.section) {
        let section = listed[0].section;
        let active =
            if section == "CellData" { r#" Scalars="rho" Vectors="velocity""# } else { "" };
        writeln!(out, "<{section}{active}>")?;
        for Array { name, kind, components, bytes, .. } in listed {
            writeln!(
                out,
                r#"<DataArray type="{kind}" Name="{name}" NumberOfComponents="{components}" format="appended" offset="{offset}"/>"#
            )?;
            offset += 8 + bytes;
        }
        writeln!(out, "</{section}>")?;
    }
    write!(out, "</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_")?;
    for Array { bytes, write, .. } in arrays {
        out.write_all(&(bytes as u64).to_le_bytes())?;
        write(&mut out)?;
    }
    writeln!(out, "\n</AppendedData>\n</VTKFile>")
}
