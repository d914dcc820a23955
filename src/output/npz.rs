//! Snapshots as NumPy `.npz` archives.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Seek, Write};
use std::path::Path;

use npyz::{NpyFile, WriterBuilder};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::case::Domain;
use crate::error::{Error, Result};
use crate::run::{Snapshot, Totals};

pub fn write(snapshot: &Snapshot, out: impl Write + Seek) -> io::Result<()> {
    let (domain, [nx, ny]) = (&snapshot.domain, snapshot.domain.cells.map(|n| n as u64));
    let field_shape = &[ny, nx][2 - domain.dimensions..];
    let arrays: [(&str, &[u64], &[f64]); 9] = [
        ("x", &[nx], &snapshot.x),
        ("y", &[ny], &snapshot.y),
        ("t", &[], &[snapshot.t]),
        ("gamma", &[], &[snapshot.gamma]),
        (
            "bounds",
            &[domain.dimensions as u64, 2],
            domain.bounds[..domain.dimensions].as_flattened(),
        ),
        ("rho", field_shape, &snapshot.rho),
        ("u", field_shape, &snapshot.u),
        ("v", field_shape, &snapshot.v),
        ("p", field_shape, &snapshot.p),
    ];
    let mut archive = ZipWriter::new(out);
    for (name, shape, values) in arrays {
        let is_large = size_of_val(values) >= 1 << 31;
        archive
            .start_file(format!("{name}.npy"), SimpleFileOptions::default().large_file(is_large))?;
        let mut buffered = BufWriter::new(&mut archive);
        let mut array = npyz::WriteOptions::new()
            .default_dtype()
            .shape(shape)
            .writer(&mut buffered)
            .begin_nd()?;
        array.extend(values.iter().copied())?;
        array.finish()?;
        buffered.flush()?;
    }
    archive.finish()?;
    Ok(())
}

/// Reads what [`write`] wrote. The totals are not stored, and come back as zero.
pub fn read(path: &Path) -> Result<Snapshot> {
    read_arrays(path).map_err(|error| {
        Error::input(format!(
            "cannot read {}: {error}\nhelp: give a final.npz or frame_0001.npz that grp4 wrote",
            path.display()
        ))
    })
}

fn read_arrays(path: &Path) -> io::Result<Snapshot> {
    let mut archive = ZipArchive::new(BufReader::new(File::open(path)?))?;
    let mut array = |name: &str, length: Option<usize>| -> io::Result<Vec<f64>> {
        let wrong = |why: &str| io::Error::other(format!("the array `{name}` {why}"));
        let entry = archive
            .by_name(&format!("{name}.npy"))
            .map_err(|error| wrong(&format!("cannot be opened ({error})")))?;
        let file = NpyFile::new(BufReader::new(entry))?;
        if file.order() == npyz::Order::Fortran {
            return Err(wrong("is in Fortran order"));
        }
        let mut values = Vec::new();
        for value in file.data::<f64>().map_err(|_| wrong("is not float64"))? {
            values.push(value?);
        }
        if values.is_empty() || length.is_some_and(|length| length != values.len()) {
            return Err(wrong("has the wrong size"));
        }
        if values.iter().all(|value| value.is_finite()) {
            Ok(values)
        } else {
            Err(wrong("is not finite"))
        }
    };
    let (x, y) = (array("x", None)?, array("y", None)?);
    let (cells, count) = ([x.len(), y.len()], Some(x.len() * y.len()));
    let domain = match array("bounds", None)?[..] {
        [a, b] if a < b && y.len() == 1 => {
            Domain { dimensions: 1, cells, bounds: [[a, b], [-0.5, 0.5]] }
        }
        [a, b, c, d] if a < b && c < d => Domain { dimensions: 2, cells, bounds: [[a, b], [c, d]] },
        _ => return Err(io::Error::other("the array `bounds` does not describe a domain")),
    };
    Ok(Snapshot {
        t: array("t", Some(1))?[0],
        gamma: array("gamma", Some(1))?[0],
        rho: array("rho", count)?,
        u: array("u", count)?,
        v: array("v", count)?,
        p: array("p", count)?,
        x,
        y,
        totals: Totals::default(),
        domain,
    })
}
