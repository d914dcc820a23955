//! Saving a simulation, and going on from a checkpoint.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use super::checkpoint::Checkpoint;
use super::options::Options;
use super::placed::Backend;
use super::placement::SOFTWARE_ADAPTER;
use super::simulation::Simulation;
use crate::case::{Changed, Override};
use crate::error::{Error, Result, short};
use crate::whole::write_whole;

/// Its name in a run's folder.
pub const CHECKPOINT: &str = "checkpoint.grp4";

pub fn unreadable(file: &Path, error: &std::io::Error) -> Error {
    Error::input(format!(
        "cannot open the checkpoint {}: {error}\nhelp: give the output folder of a run, such as out/sod",
        file.display()
    ))
}

impl Simulation {
    /// Writes all that [`resume`](Self::resume) needs into one file.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), |file| self.write_checkpoint(self.frames_due(), true, file))
    }

    /// Goes on from a saved file or a run's folder, with no limit on steps. The `settings` are those
    /// of `grp4 resume --set`. The back end and the precision stay, unless `options` name others.
    pub fn resume<S: AsRef<str>>(
        path: impl AsRef<Path>,
        settings: impl IntoIterator<Item = S>,
        options: &Options,
    ) -> Result<Self> {
        let path = path.as_ref();
        let file = if path.is_dir() { path.join(CHECKPOINT) } else { path.into() };
        let backend = Some(options.backend).filter(|&backend| backend != Backend::Auto);
        Checkpoint::at(&file)?.resume(Override::parse_all(settings)?, backend, options)
    }
}

impl Checkpoint<BufReader<File>> {
    pub fn at(file: &Path) -> Result<Self> {
        let opened = File::open(file).and_then(|input| Ok((input.metadata()?.len(), input)));
        let (length, input) = opened.map_err(|error| unreadable(file, &error))?;
        Self::open(BufReader::new(input), length, file)
    }

    /// With no `backend` and no device in the options, it keeps the checkpoint's.
    pub fn resume(
        self,
        changes: Vec<Override>,
        backend: Option<Backend>,
        options: &Options,
    ) -> Result<Simulation> {
        let (header, method) = (self.header.clone(), self.case.scheme.method);
        let typed: Vec<_> = changes.iter().map(|change| change.typed.clone()).collect();
        let Changed { case, alters_steps, alters_problem } =
            self.case.changed_at(header.clock.time, header.clock.steps, changes)?;
        let names_device = options.adapter.is_some() || options.instruction_set.is_some();
        let backend = backend.unwrap_or(if names_device { Backend::Auto } else { header.backend });
        let options = options
            .clone()
            .backend(backend)
            .precision(options.precision.unwrap_or(header.precision));
        let mut simulation = self.restore(&case, &options)?;
        if header.clock.steps > 0 {
            simulation.is_altered |= alters_problem;
            if let Some(levels) = simulation.engine.levels().filter(|_| alters_problem) {
                levels.restart(&simulation.clock)?;
            }
            if case.scheme.method.reconstruction != method.reconstruction {
                simulation.renew_differences()?;
            }
        }

        let placement = &mut simulation.placement;
        let mut history = header.warnings;
        let has_moved =
            (placement.backend, placement.precision) != (header.backend, header.precision);
        let what = [
            alters_steps.then(|| format!("the case ({})", typed.join(" "))),
            has_moved.then(|| "the back end or precision".into()),
        ];
        history.extend(what.into_iter().flatten().map(|what| {
            format!(
                "{what} changed at t = {}, so case.toml alone does not repeat this run",
                short(header.clock.time)
            )
        }));
        history
            .retain(|earlier| earlier != SOFTWARE_ADAPTER && !placement.warnings.contains(earlier));
        placement.warnings.splice(0..0, history);
        Ok(simulation)
    }
}
