//! Writes files so that each is either whole or as it was: to a temporary beside it, then by renaming.

use super::{Done, Failure};
use crate::api::{Disk, reason};
use crate::diagnostic::Problem;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use tempfile::TempPath;

const BUFFER_BYTES: usize = 128 << 10;
/// What a shell reports for a command that Ctrl-C stopped.
const INTERRUPTED: i32 = 130;

/// Temporaries, each with the file that it is to become. Dropping one removes it.
static STAGED: Mutex<Vec<(TempPath, PathBuf)>> = Mutex::new(Vec::new());

fn staged() -> MutexGuard<'static, Vec<(TempPath, PathBuf)>> {
    STAGED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Problem::new(format!("cannot write {}: {}", path.display(), reason(error))).into()
}

/// Files that are written together. None appears until [`Self::commit`].
pub struct Batch {
    inputs: Vec<PathBuf>,
}

impl Batch {
    pub fn new(disk: &Disk) -> Self {
        static HANDLER: Once = Once::new();
        HANDLER.call_once(|| {
            // Without a handler a temporary may be left, but the outputs are still whole.
            _ = ctrlc::set_handler(|| {
                let mut staged = staged();
                staged.clear();
                super::progress::clear();
                std::process::exit(INTERRUPTED);
            });
        });
        Self { inputs: disk.paths().iter().filter_map(|path| path.canonicalize().ok()).collect() }
    }

    pub fn stage(&self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Done {
        // Through a link, it is the file behind it that is replaced.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.inputs.contains(&target) {
            return Err(Problem::new(format!("{} is an input, and an output never overwrites one", path.display()))
                .help("name another file with `-o`")
                .into());
        }
        self.open(&target)
            .and_then(|file| {
                let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
                write(&mut out).and_then(|()| out.flush())
            })
            .map_err(|error| cannot_write(path, &error))
    }

    fn open(&self, target: &Path) -> io::Result<std::fs::File> {
        let existing = std::fs::metadata(target).ok();
        // A device or a pipe is written to, not replaced; a folder refuses.
        if existing.as_ref().is_some_and(|facts| !facts.is_file()) {
            return std::fs::File::options().write(true).open(target);
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"));
        }
        let mut staged = staged();
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".burin-")
            .suffix(".tmp")
            .make_in(folder, |path| std::fs::File::create_new(path))?
            .into_parts();
        existing.iter().try_for_each(|facts| file.set_permissions(facts.permissions()))?;
        staged.push((temporary, target.to_owned()));
        Ok(file)
    }

    pub fn commit(self) -> Done {
        staged().drain(..).try_for_each(|(temporary, target)| {
            temporary.persist(&target).map_err(|failure| cannot_write(&target, &failure.error))
        })
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        staged().clear();
    }
}
