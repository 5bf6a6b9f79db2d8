//! Writes files so that each is either whole or as it was: to a temporary beside it, then by
//! renaming. What cannot be renamed into place, such as a pipe, is held in memory until all has
//! gone well.

use super::{Done, Failure, Inputs, Terminal, error};
use crate::front::{is_dash, temporary_beside};
use burin::wording::reason;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

const BUFFER_BYTES: usize = 128 << 10;
/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Temporaries, each with the file that it is to become. Dropping one removes it.
static STAGED: Mutex<Vec<(TempPath, PathBuf)>> = Mutex::new(Vec::new());

fn staged() -> MutexGuard<'static, Vec<(TempPath, PathBuf)>> {
    STAGED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every temporary. No other can be made while the result is kept.
pub fn abandon() -> impl Sized {
    let mut staged = staged();
    staged.clear();
    staged
}

fn cannot_write(path: &Path, cause: &io::Error) -> Failure {
    error(format!("cannot write {}: {}", path.display(), reason(cause))).into()
}

/// Where an output's name leads.
enum Target {
    /// A plain file, or the place for a new one.
    File(PathBuf),
    Stream(Stream),
}

/// What is written to, and never replaced.
enum Stream {
    StandardOutput,
    StandardError,
    /// A device, a pipe, or a file that the shell has opened.
    Other(PathBuf),
}

impl Target {
    /// Follows links one at a time, since the last may dangle, or stand for an open file.
    fn of(path: &Path) -> io::Result<Self> {
        if is_dash(path) {
            return Ok(Self::Stream(Stream::StandardOutput));
        }
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let name = path.file_name().filter(|_| !path.is_dir());
            let name = name.ok_or(io::ErrorKind::IsADirectory)?;
            let folder = folder_of(&path)?;
            let here = folder.join(name);
            let is_system = folder.starts_with("/proc") || folder.starts_with("/dev");
            if is_system && folder.ends_with("fd") {
                return Ok(Self::Stream(match name.to_str() {
                    Some("1") => Stream::StandardOutput,
                    Some("2") => Stream::StandardError,
                    _ => Stream::Other(here),
                }));
            }
            match here.read_link() {
                Ok(next) => path = folder.join(next),
                Err(_) if here.exists() && !here.is_file() => {
                    return Ok(Self::Stream(Stream::Other(here)));
                }
                Err(_) => return Ok(Self::File(here)),
            }
        }
        Err(io::Error::other("it is a loop of links"))
    }
}

/// With every link in it followed.
fn folder_of(path: &Path) -> io::Result<PathBuf> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    match folder.unwrap_or(Path::new(".")).canonicalize() {
        Ok(folder) if folder.is_dir() => Ok(folder),
        _ => Err(io::Error::new(io::ErrorKind::NotFound, "its folder does not exist")),
    }
}

/// Outputs that are written together. None appears until [`Self::commit`].
pub struct Batch {
    inputs: Vec<PathBuf>,
    held: Vec<(Stream, Vec<u8>)>,
}

impl Batch {
    /// It refuses to overwrite any of `inputs`.
    pub fn new(inputs: &Inputs) -> Self {
        super::interrupt::clean_up_first();
        let existing = inputs.paths().into_iter().filter_map(|path| path.canonicalize().ok());
        Self { inputs: existing.collect(), held: Vec::new() }
    }

    /// Has `write` make what is to go to `path`.
    pub fn stage(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Done {
        let written = match Target::of(path).map_err(|error| cannot_write(path, &error))? {
            Target::File(target) if self.inputs.contains(&target) => {
                let name = path.display();
                let refusal =
                    error(format!("{name} is an input, and an output never overwrites one"));
                return Err(refusal.with_help("name another file with `-o`").into());
            }
            Target::File(target) => temporary_for(target).and_then(|file| {
                let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
                write(&mut out).and_then(|()| out.flush())
            }),
            Target::Stream(stream) => {
                let mut bytes = Vec::new();
                write(&mut bytes).map(|()| self.held.push((stream, bytes)))
            }
        };
        written.map_err(|error| cannot_write(path, &error))
    }

    /// Streams go first, since they can still fail. A reader that has gone does not stop the files.
    pub fn commit(self, terminal: &Terminal) -> Done {
        let mut outcome = Ok(());
        for (stream, bytes) in &self.held {
            match stream.write(bytes, terminal) {
                Err(Failure::ClosedPipe) => outcome = Err(Failure::ClosedPipe),
                other => other?,
            }
        }
        for (temporary, target) in staged().drain(..) {
            temporary
                .persist(&target)
                .map_err(|failure| cannot_write(&target, &failure.error))?;
        }
        outcome
    }
}

impl Stream {
    fn write(&self, bytes: &[u8], terminal: &Terminal) -> Done {
        let (written, path) = match self {
            Self::StandardOutput => return terminal.bytes(bytes),
            Self::StandardError => (io::stderr().write_all(bytes), Path::new("standard error")),
            Self::Other(path) => {
                let opened = File::options().append(true).open(path);
                (opened.and_then(|mut out| out.write_all(bytes)), path.as_path())
            }
        };
        written.map_err(|error| cannot_write(path, &error))
    }
}

fn temporary_for(target: PathBuf) -> io::Result<File> {
    let mut staged = staged();
    let (file, temporary) = temporary_beside(&target)?.into_parts();
    staged.push((temporary, target));
    Ok(file)
}

impl Drop for Batch {
    fn drop(&mut self) {
        staged().clear();
    }
}
