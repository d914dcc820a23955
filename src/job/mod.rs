//! A whole run in a folder: frames, checkpoints and the final files, however the run ends.

mod files;
mod film;
mod frames;
mod history;
pub mod names;
mod resume;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub use film::{frames_in, write_film};
use names::CHECKPOINT;
pub use resume::{Changes, resume};

use crate::case::Case;
use crate::error::{Error, Result};
use crate::output::folder::Folder;
use crate::output::summary::{Status, Summary};
use crate::run::Simulation;
use frames::FrameWriter;
use history::History;

pub const CHECKPOINT_SECONDS: f64 = 300.0;

/// Whoever follows a run.
pub trait Observer {
    fn notice(&mut self, _text: &str) {}
    /// Called between batches of steps. Returning false interrupts the run.
    fn progress(&mut self, _simulation: &mut Simulation) -> bool {
        true
    }
}

impl Observer for () {}

pub struct Job<'a> {
    simulation: &'a mut Simulation,
    folder: Arc<Folder>,
    frames: FrameWriter,
    history: History,
}

impl Simulation {
    /// Runs to the case's end, and writes into `folder` what `grp4 run` would. Results already
    /// there move to `folder/earlier/`. Output times that have already passed get no frame.
    pub fn run_into(&mut self, folder: impl AsRef<Path>) -> Result<Summary> {
        let interval = Duration::from_secs_f64(CHECKPOINT_SECONDS);
        Job::start(self, Folder::claim(folder.as_ref())?, false, &mut ())?.run(interval, &mut ())
    }
}

impl<'a> Job<'a> {
    /// A new run. With `overwrite`, an earlier run's files are deleted instead of moved.
    pub fn start(
        simulation: &'a mut Simulation,
        folder: Folder,
        overwrite: bool,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        // Every run writes its summary first, so without one these files are the user's own.
        let is_ours = folder.path(names::SUMMARY).exists();
        if !is_ours && folder.path(names::CASE).exists() {
            let shown = folder.root().display();
            return Err(Error::input(format!(
                "the folder {shown} holds a {} that no run wrote\nhelp: choose another with --out",
                names::CASE
            )));
        }
        make_room(&folder, names::is_run_file, overwrite && is_ours, observer)?;
        let passed =
            simulation.case().schedule.frame_times.partition_point(|&t| t < simulation.time());
        Ok(Self::continuing(simulation, folder, passed))
    }

    pub fn continuing(
        simulation: &'a mut Simulation,
        folder: Folder,
        frames_written: usize,
    ) -> Self {
        let (history, folder) = (History::load(&folder, simulation.steps()), Arc::new(folder));
        Self {
            simulation,
            history,
            frames: FrameWriter::new(folder.clone(), frames_written),
            folder,
        }
    }

    pub fn case(&self) -> &Case {
        self.simulation.case()
    }

    pub fn run(
        mut self,
        checkpoint_interval: Duration,
        observer: &mut dyn Observer,
    ) -> Result<Summary> {
        let ended = self.begin().and_then(|()| self.solve(checkpoint_interval, observer));
        ended.and_then(|status| self.finish(status)).map_err(|error| self.salvage(error, observer))
    }

    /// From here on the folder can be resumed, and does not claim to hold a finished run.
    fn begin(&mut self) -> Result<()> {
        files::write_summary(&self.folder, &Summary::new(Status::Running, self.simulation, None))?;
        files::write_case(&self.folder, self.simulation.case())?;
        self.checkpoint()
    }

    fn solve(
        &mut self,
        checkpoint_interval: Duration,
        observer: &mut dyn Observer,
    ) -> Result<Status> {
        let (end, mut last_checkpoint) = (self.simulation.case().schedule.end, Instant::now());
        loop {
            self.frames.write_if_due(self.simulation, &mut self.history)?;
            self.history.record_if_due(self.simulation)?;
            if self.simulation.time() >= end {
                return Ok(Status::Done);
            }
            if !observer.progress(self.simulation) {
                return Ok(Status::Interrupted);
            }
            if last_checkpoint.elapsed() >= checkpoint_interval {
                self.checkpoint()?;
                last_checkpoint = Instant::now();
            }
            if !self.simulation.advance_some(end, History::next_step(self.simulation))? {
                return Ok(Status::Stopped);
            }
        }
    }

    fn checkpoint(&mut self) -> Result<()> {
        let frames_written = self.frames.wait()?;
        self.history.save(&self.folder)?;
        self.folder.write(CHECKPOINT, |file| self.simulation.write_checkpoint(frames_written, file))
    }

    fn finish(&mut self, status: Status) -> Result<Summary> {
        self.checkpoint()?;
        let last = self.simulation.overview()?;
        self.history.record(self.simulation, last.totals);
        self.history.save(&self.folder)?;
        let mut summary = Summary::new(status, self.simulation, Some(&last));
        if status == Status::Interrupted {
            files::write_unfinished(&self.folder, self.simulation, &last, None)?;
        } else {
            summary.errors = self.simulation.present_errors()?;
            files::write_final(&self.folder, self.simulation, &last)?;
        }
        files::write_summary(&self.folder, &summary)?;
        Ok(summary)
    }

    /// Saves what can still be saved after an error, and hands the error back.
    fn salvage(&mut self, error: Error, observer: &mut dyn Observer) -> Error {
        // A failed device may hold anything, and a failed disk takes nothing more.
        let is_intact = !matches!(error, Error::Device(_) | Error::Write { .. });
        let last = is_intact.then(|| self.checkpoint().and_then(|()| self.simulation.overview()));
        let saved = last.map(|last| {
            last.and_then(|last| {
                files::write_unfinished(&self.folder, self.simulation, &last, Some(&error))
                    .map(|()| last)
            })
        });
        match &saved {
            Some(Ok(_)) => observer.notice(&format!(
                "the last valid state is in {}, and drawn in {}",
                self.folder.path(names::LAST_VALID).display(),
                names::LAST_VALID_PICTURE
            )),
            Some(Err(second)) => {
                observer.notice(&format!("the last valid state was not saved: {second}"))
            }
            None => {}
        }
        if self.folder.path(CHECKPOINT).exists() {
            observer.notice(&format!(
                "`grp4 resume {}` goes on from the last checkpoint",
                self.folder.root().display()
            ));
        }
        let last = saved.and_then(Result::ok);
        let summary = Summary {
            message: Some(error.to_string()),
            ..Summary::new(Status::Failed, self.simulation, last.as_ref())
        };
        if let Err(second) = files::write_summary(&self.folder, &summary) {
            observer.notice(&second.to_string());
        }
        error
    }
}

/// Clears a folder of the files that `is_ours` names, and says where they went.
pub fn make_room(
    folder: &Folder,
    is_ours: impl Fn(&str) -> bool,
    overwrite: bool,
    observer: &mut dyn Observer,
) -> Result<()> {
    if let Some(archive) = folder.make_room(is_ours, overwrite)? {
        observer.notice(&format!(
            "earlier results moved to {} (--overwrite deletes them instead)",
            archive.display()
        ));
    }
    Ok(())
}
