//! The whole state of a run, as bytes. `docs/troubleshooting.md` describes the format.

mod leaves;

use std::io::{self, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::options::Options;
use super::placed::Backend;
use super::reading::check_read_back;
use super::simulation::Simulation;
use super::snapshot::Totals;
use crate::backend::{Clock, Precision};
use crate::case::{Attachment, Case, Source, limits};
use crate::error::{Error, Result};
use crate::grid::Units;
use crate::numerics::Quad;

const MAGIC: &[u8; 8] = b"GRP4CKPT";
/// In version 1 every body has stairs. Version 2 has sharp ones, 3 holds the files that its
/// case names, and 4 adaptive levels. The earliest that will do is written.
const VERSIONS: [u32; 4] = [1, 2, 3, 4];
/// JSON can take six bytes for one of the case's.
const MAX_HEADER_BYTES: usize = 8 * limits::FILE_BYTES;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Header {
    name: String,
    /// The case as run, in TOML.
    pub case: String,
    /// The CRC-32 of each file that the case names.
    #[serde(default)]
    attachments: Vec<u32>,
    /// The names and sizes of the files that follow the header.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    files: Vec<(String, u64)>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_altered: bool,
    /// How many blocks an adaptive run's tree lists, and how many cells its leaves have.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    tree: Option<[u64; 2]>,
    /// How many levels that has. The case may leave it to the default of the release that wrote it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    levels: Option<usize>,
    pub backend: Backend,
    pub precision: Precision,
    units: Units,
    pub clock: Clock,
    initial_totals: Totals,
    solve_seconds: f64,
    /// How many frames are safely on disk.
    pub frames_written: usize,
    pub warnings: Vec<String>,
}

/// Passes bytes through while summing them.
struct Summed<S> {
    stream: S,
    sum: crc32fast::Hasher,
}

impl<S> Summed<S> {
    fn new(stream: S) -> Self {
        Self { stream, sum: crc32fast::Hasher::new() }
    }

    /// The CRC-32 of all bytes so far.
    fn seal(&self) -> [u8; 4] {
        self.sum.clone().finalize().to_le_bytes()
    }
}

impl<W: Write> Summed<W> {
    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.sum.update(bytes);
        self.stream.write_all(bytes)
    }
}

fn check_cells(case: &Case, numbers: &[f64]) -> Result<()> {
    numbers
        .chunks(case.cell_numbers())
        .try_for_each(|cell| check_read_back(Quad([cell[0], cell[1], cell[2], cell[3]])))
}

fn checksum(file: &Attachment) -> io::Result<u32> {
    file.read(|input| {
        let mut sum = crc32fast::Hasher::new();
        while let bytes @ [_, ..] = input.fill_buf()? {
            sum.update(bytes);
            let length = bytes.len();
            input.consume(length);
        }
        Ok(sum.finalize())
    })
}

impl Simulation {
    /// Writes a checkpoint. At step 0 it has no cells, since the case gives them. A failure of the
    /// device comes back inside the I/O error. Unless it `stands_alone`, the files that the case
    /// names must be beside it.
    pub(crate) fn write_checkpoint(
        &mut self,
        frames_written: usize,
        stands_alone: bool,
        out: impl Write,
    ) -> io::Result<()> {
        let case = &self.problem.case;
        let precision = self.placement.precision;
        let files: Vec<_> = case.attachments().filter(|_| stands_alone).collect();
        let contents = files.iter().map(|file| file.bytes()).collect::<io::Result<Vec<_>>>()?;
        let sizes = files
            .iter()
            .zip(&contents)
            .map(|(file, bytes)| (file.stored_name.clone(), bytes.len() as u64));
        let header = serde_json::to_vec(&Header {
            name: case.name().into(),
            case: case.stored_toml()?,
            attachments: case.attachments().map(checksum).collect::<io::Result<_>>()?,
            files: sizes.collect(),
            is_altered: self.is_altered,
            tree: self.engine.levels().map(|levels| leaves::counts(levels.tree())),
            levels: case.adapt.as_ref().map(|adapt| adapt.levels),
            backend: self.placement.backend,
            precision,
            units: self.problem.units,
            clock: self.clock,
            initial_totals: self.initial_totals,
            solve_seconds: self.solve_seconds,
            frames_written,
            warnings: self.placement.warnings.clone(),
        })?;
        let needs = [true, case.has_sharp_bodies(), !files.is_empty(), case.adapt.is_some()];
        let version = VERSIONS[needs.iter().rposition(|&is_needed| is_needed).unwrap_or(0)];
        let mut out = Summed::new(out);
        for part in
            [MAGIC, &version.to_le_bytes()[..], &(header.len() as u32).to_le_bytes(), &header]
        {
            out.put(part)?;
        }
        out.put(&out.seal())?;
        if !contents.is_empty() {
            contents.iter().try_for_each(|bytes| out.put(bytes))?;
            out.put(&out.seal())?;
        }
        let mut bytes = Vec::new();
        match self.engine.levels() {
            _ if self.clock.steps == 0 => {}
            Some(levels) => leaves::write(levels, case, precision, &mut out)?,
            None => {
                for rows in self.problem.blocks.strips() {
                    let numbers = self.engine.read_rows(rows, case.cell_numbers())?;
                    check_cells(case, &numbers)?;
                    bytes.clear();
                    precision.encode(&numbers, &mut bytes);
                    out.put(&bytes)?;
                }
            }
        }
        out.put(&out.seal())
    }
}

/// A checkpoint whose header has been read and checked.
pub struct Checkpoint<R> {
    pub header: Header,
    pub case: Case,
    reader: Reader<R>,
}

struct Reader<R> {
    input: Summed<R>,
    /// What messages call the file.
    name: String,
}

impl<R: Read> Reader<R> {
    fn refuse(&self, why: impl std::fmt::Display) -> Error {
        Error::input(format!(
            "the checkpoint {} {why}\nhelp: restore a copy of it, or start again from the case.toml beside it",
            self.name
        ))
    }

    fn take(&mut self, length: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        self.input.stream.read_exact(&mut bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => self.refuse("is cut short"),
            _ => self.refuse(format!("cannot be read: {error}")),
        })?;
        self.input.sum.update(&bytes);
        Ok(bytes)
    }

    fn take_number(&mut self) -> Result<u32> {
        Ok(u32::from_le(bytemuck::pod_read_unaligned(&self.take(4)?)))
    }

    /// Hands the files after the header to `source`. Returns their bytes, with those of their seal.
    fn take_files(&mut self, header: &Header, length: u64, source: &mut Source) -> Result<u64> {
        if header.files.is_empty() {
            return Ok(0);
        }
        let total = header.files.iter().fold(4, |sum: u64, (_, size)| sum.saturating_add(*size));
        if total > length {
            return Err(self.refuse("is cut short"));
        }
        for (name, size) in &header.files {
            source.held_files.insert(name.clone(), self.take(*size as usize)?.into());
        }
        self.check_seal().map(|()| total)
    }

    fn check_seal(&mut self) -> Result<()> {
        let expected = self.input.seal();
        if self.take(4)? == expected {
            Ok(())
        } else {
            Err(self.refuse("is corrupt: its checksum does not match"))
        }
    }
}

impl<R: Read> Checkpoint<R> {
    /// `length` is the size of the whole input, which is checked before any large allocation.
    pub fn open(input: R, length: u64, path: &Path) -> Result<Self> {
        let mut reader = Reader { input: Summed::new(input), name: path.display().to_string() };
        if reader.take(MAGIC.len())? != MAGIC {
            return Err(reader.refuse("is corrupt, or is not a grp4 checkpoint"));
        }
        let version = reader.take_number()?;
        if !VERSIONS.contains(&version) {
            return Err(reader.refuse(format!(
                "has format version {version}: it is corrupt, or from a newer grp4"
            )));
        }
        let header_length = reader.take_number()? as usize;
        if header_length > MAX_HEADER_BYTES {
            return Err(reader.refuse("is corrupt: its header is too long"));
        }
        let json = reader.take(header_length)?;
        reader.check_seal()?;
        let header: Header = serde_json::from_slice(&json)
            .map_err(|error| reader.refuse(format!("is corrupt: {error}")))?;
        let mut source = Source::from_text(&header.name, &reader.name, &header.case);
        source.folder = path.parent().unwrap_or(path).into();
        let file_bytes = reader.take_files(&header, length, &mut source)?;
        let mut case = Case::from_source(source)?;
        if version == 1 {
            case = case.with_stairs()?;
        }
        let is_other =
            |&levels: &usize| case.adapt.as_ref().is_some_and(|own| own.levels != levels);
        if let Some(levels) = header.levels.filter(is_other) {
            case = case.with([format!("adapt.levels={levels}")])?;
        }
        if let Some((file, _)) = case
            .attachments()
            .zip(&header.attachments)
            .find(|(file, sum)| checksum(file).ok() != Some(**sum))
        {
            return Err(reader.refuse(format!("was made with another {}", file.path.display())));
        }
        let Clock { time, speed, steps, .. } = header.clock;
        // A program may have advanced it past its end.
        if !(time >= 0.0 && speed > 0.0 && steps < 1 << 62)
            || header.frames_written > case.schedule.frame_times.len()
        {
            return Err(reader.refuse("is corrupt: its clock does not fit its case"));
        }
        let [listed, cells] = match header.tree {
            _ if steps == 0 => [0; 2],
            tree if tree.is_some() != case.adapt.is_some() => {
                return Err(reader.refuse("is corrupt: its levels do not fit its case"));
            }
            Some(counts) => counts.map(|count| count.min(length)),
            None => [0, case.domain.cell_count() as u64],
        };
        let expected = 24
            + header_length as u64
            + file_bytes
            + listed
            + cells * (case.cell_numbers() * header.precision.bytes()) as u64;
        if length != expected {
            let fault = if length < expected { "cut short" } else { "corrupt" };
            return Err(reader.refuse(format!("is {fault}: it has {length} bytes, not {expected}")));
        }
        Ok(Self { header, case, reader })
    }

    /// Puts the stored state on a device. `case` is the stored one, or a change of it with the same cells.
    pub fn restore(mut self, case: &Case, options: &Options) -> Result<Simulation> {
        let header = &self.header;
        if header.clock.steps == 0 {
            self.reader.check_seal()?;
            return Simulation::new(case, options);
        }
        let mut simulation = Simulation::blank(case, options)?;
        let rescale = Units::between(header.units, simulation.problem.units);
        let mut is_sound = true;
        let mut take_cells = |reader: &mut Reader<R>, count: usize| {
            let mut numbers = vec![0.0; count * case.cell_numbers()];
            let bytes = reader.take(numbers.len() * header.precision.bytes())?;
            header.precision.decode(&bytes, &mut numbers);
            numbers
                .as_chunks_mut()
                .0
                .iter_mut()
                .for_each(|quad| *quad = rescale.conserved_to_user(Quad(*quad)).0);
            is_sound &= check_cells(case, &numbers).is_ok();
            Ok(numbers)
        };
        match simulation.engine.levels().zip(header.tree) {
            Some((levels, counts)) => leaves::read(levels, counts, &mut self.reader, take_cells)?,
            None => {
                for rows in simulation.problem.blocks.strips() {
                    let numbers = take_cells(&mut self.reader, rows.len() * case.domain.cells[0])?;
                    simulation.engine.write_strip(rows, &numbers)?;
                }
            }
        }
        self.reader.check_seal()?;
        if !is_sound {
            return Err(self.reader.refuse("is corrupt: it holds invalid cells"));
        }
        simulation.clock =
            Clock { speed: header.clock.speed * rescale.velocity as f32, ..header.clock };
        simulation.slept_at_last_look = header.clock.slept_cells;
        simulation.initial_totals = header.initial_totals;
        simulation.solve_seconds = header.solve_seconds;
        simulation.is_altered = header.is_altered;
        Ok(simulation)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    const SAMPLE: &[u8] = include_bytes!("../../../tests/data/checkpoint-v1/checkpoint.grp4");

    fn restore(bytes: &[u8]) -> Result<Simulation> {
        let checkpoint = Checkpoint::open(bytes, bytes.len() as u64, Path::new("sample"))?;
        let case = checkpoint.case.clone();
        checkpoint.restore(&case, &Options::default().backend(Backend::Cpu).threads(1))
    }

    fn header_end(bytes: &[u8]) -> usize {
        16 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize
    }

    /// With its checksums mended.
    fn forged(bytes: &[u8], place: usize, byte: u8) -> Vec<u8> {
        let mut bytes = bytes.to_vec();
        bytes[place] = byte;
        for end in [header_end(&bytes), bytes.len() - 4] {
            let sum = crc32fast::hash(&bytes[..end]);
            bytes[end..end + 4].copy_from_slice(&sum.to_le_bytes());
        }
        bytes
    }

    #[test]
    fn a_tree_keeps_its_levels_whatever_the_default() {
        let case = Case::load("sod").unwrap().with(["domain.cells=512", "adapt.levels=2"]).unwrap();
        let mut simulation =
            Simulation::new(&case, &Options::default().backend(Backend::Cpu)).unwrap();
        simulation.step(3).unwrap();
        let mut bytes = vec![];
        simulation.write_checkpoint(0, true, &mut bytes).unwrap();
        // The key becomes a comment, as if 2 had been the default.
        let key = bytes.windows(10).position(|text| text == b"levels = 2").unwrap();
        let mut restored = restore(&forged(&bytes, key, b'#')).unwrap();
        assert_eq!(restored.snapshot().unwrap().rho, simulation.snapshot().unwrap().rho);
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn any_damage_is_refused(place in 0..SAMPLE.len(), flip in 1..=255u8) {
            let mut bytes = SAMPLE.to_vec();
            bytes[place] ^= flip;
            prop_assert!(matches!(restore(&bytes), Err(Error::Input(_))));
            prop_assert!(matches!(restore(&SAMPLE[..place]), Err(Error::Input(_))));
        }

        /// This damage reaches the parsers and the solver.
        #[test]
        fn a_forged_file_is_refused_or_runs(place in 16..2000usize, byte in prop::sample::select(b"0129-e.\"{[ x".to_vec())) {
            let outcome = restore(&forged(SAMPLE, place, byte)).and_then(|mut simulation| simulation.step(1));
            prop_assert!(matches!(outcome, Ok(()) | Err(Error::Input(_) | Error::Breakdown(_))));
        }
    }
}
