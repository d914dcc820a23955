//! What is remembered of an adapter's checks: one small file in the user's cache folder.

use std::fs;
use std::path::PathBuf;

use super::flows::FLOWS;
use crate::backend::Precision;
use crate::gpu::{self, Adapter};

const PASSED: &str = "passed";
const FAILED: &str = "failed: ";

pub struct Record {
    /// `None` if the user has no cache folder.
    path: Option<PathBuf>,
}

impl Record {
    pub fn of(adapter: &Adapter, precision: Precision) -> Self {
        // The adapters that pose in tests share one identity, so a pass of one would excuse the rest.
        let cache = dirs::cache_dir().filter(|_| !cfg!(test));
        Self::within(cache.map(|cache| cache.join("grp4")), adapter, precision)
    }

    /// A new driver, system or set of shaders has a new file. Metal's driver is part of the system.
    pub fn within(folder: Option<PathBuf>, adapter: &Adapter, precision: Precision) -> Self {
        let shaders = FLOWS[0].case().and_then(|case| gpu::shader_source(&case, precision));
        let identity =
            [adapter.to_string(), adapter.driver(), system(), shaders.unwrap_or_default()];
        let key = crc32fast::hash(identity.join("\n").as_bytes());
        Self { path: folder.map(|folder| folder.join(format!("gpu-{key:08x}-{precision}.txt"))) }
    }

    /// The last check's fault, or `None` within for a pass.
    pub fn read(&self) -> Option<Option<String>> {
        let text = fs::read_to_string(self.path.as_ref()?).ok()?;
        match text.strip_prefix(FAILED) {
            Some(fault) => Some(Some(format!("{fault}, when `grp4 doctor` last ran"))),
            None => (text == PASSED).then_some(None),
        }
    }

    /// Returns whether it could. If not, the adapter is checked again next time.
    pub fn write(&self, fault: Option<&str>) -> bool {
        let text = fault.map_or(PASSED.into(), |fault| format!("{FAILED}{fault}"));
        self.path.as_ref().is_some_and(|path| {
            path.parent().map_or(Ok(()), fs::create_dir_all).and(fs::write(path, text)).is_ok()
        })
    }
}

/// The operating system, its version and the kind of processor.
pub fn system() -> String {
    use sysinfo::System;
    let name = System::long_os_version().unwrap_or_else(|_| std::env::consts::OS.into());
    format!("{name}, {}", std::env::consts::ARCH)
}
