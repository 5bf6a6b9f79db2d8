//! Where scripts, libraries, meshes and fonts come from.

use crate::model::text::InstalledFont;
use rustc_hash::FxHashMap;
use std::fmt;
use std::io::{self, Read};
use std::panic::AssertUnwindSafe;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};

/// A source of files. A [`Workspace`](crate::Workspace) reads nothing but through its own, so one
/// that is not the [`Disk`] keeps a script away from the disk.
pub trait Files: Send + Sync {
    /// Opens a file that a script names. The path is joined to the script's own folder already.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>>;

    /// Opens a file that the user names, who may be trusted with more than a script is.
    fn open_input(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        self.open(path)
    }

    /// The same for every way of spelling one file's path. By default `.` and `..` are resolved.
    fn identity(&self, path: &Path) -> PathBuf {
        normalised(path)
    }

    /// The fonts that a script may ask for by name. It is called only when one does, and once in a
    /// run. By default there are none.
    fn fonts(&self) -> Vec<InstalledFont> {
        Vec::new()
    }
}

/// The file system. The user may name a pipe, or `-` for standard input; a script may not.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

/// Files that are held in memory, such as an editor's unsaved buffers. Its clones share them, so
/// one can be changed while a [`Workspace`](crate::Workspace) has another.
#[derive(Clone, Default)]
pub struct MemoryFiles {
    contents: Arc<RwLock<FxHashMap<PathBuf, Arc<[u8]>>>>,
    below: Option<SharedFiles>,
}

/// Files are only ever read, so a panic cannot leave them half changed.
pub(super) type SharedFiles = Arc<AssertUnwindSafe<Box<dyn Files>>>;

pub(super) fn shared(files: impl Files + 'static) -> SharedFiles {
    Arc::new(AssertUnwindSafe(Box::new(files)))
}

fn normalised(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            other => plain.push(other),
        }
    }
    plain
}

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        // A script that named a pipe or a terminal would wait on it for ever.
        if path == Path::new("-") || path.metadata().is_ok_and(|facts| !facts.is_file()) {
            return Err(io::Error::other("it is not a plain file"));
        }
        self.open_input(path)
    }

    fn open_input(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        if path == Path::new("-") {
            return Ok(Box::new(io::stdin()));
        }
        Ok(Box::new(std::fs::File::open(path)?))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }

    fn fonts(&self) -> Vec<InstalledFont> {
        super::fonts::of_system()
    }
}

impl MemoryFiles {
    /// With no files yet, and `below` to answer for those that it does not hold.
    pub fn over(below: impl Files + 'static) -> Self {
        Self { below: Some(shared(below)), ..Self::default() }
    }

    /// Adds a file, or replaces one.
    pub fn insert(&self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let key = self.identity(path.as_ref());
        let mut contents = self.contents.write().unwrap_or_else(PoisonError::into_inner);
        contents.insert(key, content.as_ref().into());
    }

    /// Forgets a file, so that any below it shows again.
    pub fn remove(&self, path: impl AsRef<Path>) {
        let key = self.identity(path.as_ref());
        self.contents
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .remove(&key);
    }

    fn held(&self, path: &Path) -> Option<Box<dyn Read>> {
        let key = self.identity(path);
        let contents = self.contents.read().unwrap_or_else(PoisonError::into_inner);
        Some(Box::new(io::Cursor::new(contents.get(&key)?.clone())))
    }

    fn below(&self) -> io::Result<&SharedFiles> {
        let missing = || io::Error::new(io::ErrorKind::NotFound, "no such file");
        self.below.as_ref().ok_or_else(missing)
    }
}

impl Files for MemoryFiles {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        match self.held(path) {
            Some(content) => Ok(content),
            None => self.below()?.open(path),
        }
    }

    fn open_input(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        match self.held(path) {
            Some(content) => Ok(content),
            None => self.below()?.open_input(path),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        match &self.below {
            // A file that is not saved yet has no identity below but its path as spelt.
            Some(below) => normalised(&below.identity(path)),
            None => normalised(path),
        }
    }

    fn fonts(&self) -> Vec<InstalledFont> {
        self.below.as_ref().map_or_else(Vec::new, |below| below.fonts())
    }
}

impl fmt::Debug for MemoryFiles {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("MemoryFiles").finish_non_exhaustive()
    }
}
