//! A uniform grid as VTK image data (`.vti`).

use std::io::{self, Write};

use crate::run::{Snapshot, Solution};

/// Each array's name, and the fields that are its components. `None` is zero.
const ARRAYS: [(&str, &[Option<usize>]); 3] =
    [("rho", &[Some(0)]), ("velocity", &[Some(1), Some(2), None]), ("p", &[Some(3)])];

/// The arrays are appended as raw little-endian bytes, each after its length.
pub fn write(solution: &mut dyn Solution, mut out: impl Write) -> io::Result<()> {
    let outline = solution.outline()?;
    let count = outline.domain.cell_count() as u64;
    write_heading(&outline, &mut out)?;
    for (_, components) in ARRAYS {
        out.write_all(&(8 * components.len() as u64 * count).to_le_bytes())?;
        solution.each_strip(&mut |_, strip| {
            let value =
                |cell: usize, field: Option<usize>| field.map_or(0.0, |k| strip.fields()[k][cell]);
            (0..strip.rho.len()).try_for_each(|cell| {
                components
                    .iter()
                    .try_for_each(|&field| out.write_all(&value(cell, field).to_le_bytes()))
            })
        })?;
    }
    if outline.solid.is_some() {
        out.write_all(&count.to_le_bytes())?;
        solution.each_strip(&mut |_, strip| {
            out.write_all(bytemuck::cast_slice(strip.solid.as_deref().unwrap_or_default()))
        })?;
    }
    if outline.gas_fraction.is_some() {
        out.write_all(&(8 * count).to_le_bytes())?;
        solution.each_strip(&mut |_, strip| {
            strip
                .gas_fraction
                .iter()
                .flatten()
                .try_for_each(|share| out.write_all(&share.to_le_bytes()))
        })?;
    }
    writeln!(out, "\n</AppendedData>\n</VTKFile>")
}

fn write_heading(
    Snapshot { domain, t, solid, gas_fraction, .. }: &Snapshot,
    out: &mut impl Write,
) -> io::Result<()> {
    let ([nx, ny], [dx, dy], [[x, _], [y, _]]) =
        (domain.cells, [0, 1].map(|axis| domain.spacing(axis)), domain.bounds);
    let (ny, y) = if domain.dimensions == 1 { (0, 0.0) } else { (ny, y) };
    writeln!(
        out,
        r#"<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<ImageData WholeExtent="0 {nx} 0 {ny} 0 0" Origin="{x:?} {y:?} 0" Spacing="{dx:?} {dy:?} {dx:?}">
<FieldData><DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{t:?}</DataArray></FieldData>
<Piece Extent="0 {nx} 0 {ny} 0 0">
<CellData Scalars="rho" Vectors="velocity">"#
    )?;
    let arrays = ARRAYS.map(|(name, components)| (name, "Float64", components.len()));
    let mut offset = 0;
    let solid = solid.as_ref().map(|_| ("solid", "UInt8", 1));
    let gas_fraction = gas_fraction.as_ref().map(|_| ("gas_fraction", "Float64", 1));
    for (name, kind, width) in arrays.into_iter().chain(solid).chain(gas_fraction) {
        writeln!(
            out,
            r#"<DataArray type="{kind}" Name="{name}" NumberOfComponents="{width}" format="appended" offset="{offset}"/>"#
        )?;
        offset += 8 + if kind == "UInt8" { 1 } else { 8 } * width * domain.cell_count();
    }
    write!(out, "</CellData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_")
}
