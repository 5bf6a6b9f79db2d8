//! The disk, with a record of what was read: to watch, and never to overwrite.

use burin::{Disk, Files, InstalledFont};
use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

/// Each file that was asked for, as it then was. Clones share the record.
#[derive(Clone, Default)]
pub struct Inputs(Arc<Mutex<BTreeMap<PathBuf, Option<Stamp>>>>);

/// What changes when a file is saved, or replaced by another.
#[derive(PartialEq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    created: Option<SystemTime>,
}

/// Whether `path` stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

impl Stamp {
    /// `None` if there is no such file.
    fn of(path: &Path) -> Option<Self> {
        let facts = path.metadata().ok()?;
        Some(Self {
            length: facts.len(),
            modified: facts.modified().ok(),
            created: facts.created().ok(),
        })
    }
}

impl Inputs {
    fn stamps(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Option<Stamp>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn note(&self, path: &Path) {
        if !is_dash(path) {
            self.stamps()
                .entry(path.to_owned())
                .or_insert_with(|| Stamp::of(path));
        }
    }

    /// Those that are missing too.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.stamps().keys().cloned().collect()
    }

    /// Looks at the files every `poll` until one is no longer as it was read, and then gives an
    /// editor the time to `settle` and finish saving.
    pub fn wait_for_save(&self, poll: Duration, settle: Duration) {
        while self.stamps().iter().all(|(path, stamp)| Stamp::of(path) == *stamp) {
            std::thread::sleep(poll);
        }
        std::thread::sleep(settle);
    }

    /// Starts a new record.
    pub fn forget(&self) {
        self.stamps().clear();
    }
}

impl Files for Inputs {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        self.note(path);
        Disk.open(path)
    }

    fn open_input(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        self.note(path);
        Disk.open_input(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }

    fn fonts(&self) -> Vec<InstalledFont> {
        Disk.fonts()
    }
}
