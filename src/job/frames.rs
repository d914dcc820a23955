//! Writing frames on another thread while the solver goes on.

use std::sync::Arc;
use std::thread::JoinHandle;

use super::files::frame_name;
use super::history::History;
use crate::error::Result;
use crate::output::folder::Folder;
use crate::output::npz;
use crate::run::Simulation;

/// At most one frame is in flight, which bounds the memory.
pub struct FrameWriter {
    folder: Arc<Folder>,
    written: usize,
    in_flight: Option<JoinHandle<Result<()>>>,
}

impl FrameWriter {
    pub fn new(folder: Arc<Folder>, written: usize) -> Self {
        Self { folder, written, in_flight: None }
    }

    /// Starts on the frame of the present time, if there is one. Also reports a failure of the
    /// last frame as soon as it is known.
    pub fn write_if_due(
        &mut self,
        simulation: &mut Simulation,
        history: &mut History,
    ) -> Result<()> {
        if self.in_flight.as_ref().is_some_and(JoinHandle::is_finished) {
            self.wait()?;
        }
        while self.written + usize::from(self.in_flight.is_some()) < simulation.frames_due() {
            let name = frame_name(self.wait()? + 1);
            let (snapshot, folder) = (simulation.snapshot()?, self.folder.clone());
            history.record(simulation, snapshot.totals);
            self.in_flight = Some(std::thread::spawn(move || {
                folder.write(&name, |file| npz::write(&snapshot, file))
            }));
        }
        Ok(())
    }

    /// The number of frames on disk, once none is in flight.
    pub fn wait(&mut self) -> Result<usize> {
        if let Some(thread) = self.in_flight.take() {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            self.written += 1;
        }
        Ok(self.written)
    }
}

impl Drop for FrameWriter {
    fn drop(&mut self) {
        // Reached with a frame in flight only after another error, which is the one reported.
        self.wait().ok();
    }
}
