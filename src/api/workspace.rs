//! The entry point.

use super::files::{SharedFiles, shared};
use super::threads::on_large_stack;
use super::wording::reason;
use super::{Disk, Error, Files, Script, Survey};
use crate::diagnostic::{Problem, Result};
use crate::eval::{self, Program};
use crate::kernel::MeshCache;
use crate::limits;
use std::fmt::{self, Display};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Room for about two million triangles.
const DEFAULT_CACHE_BYTES: usize = 256 << 20;

/// Reads scripts and meshes from some [`Files`], and keeps meshes from one run to the next.
///
/// A mesh is found again by what it is made of, so a changed script or parameter costs only the
/// booleans that it changes. No result depends on what is kept. Clones share the files and the
/// cache.
#[derive(Clone)]
pub struct Workspace {
    pub(super) files: SharedFiles,
    pub(super) cache: MeshCache,
}

impl Workspace {
    /// With a cache of up to 256 MiB.
    pub fn new(files: impl Files + 'static) -> Self {
        Self {
            files: shared(files),
            cache: MeshCache::new(DEFAULT_CACHE_BYTES),
        }
    }

    /// With an empty cache of up to this size. Zero suits a script that is run only once.
    #[must_use]
    pub fn with_cache_bytes(self, bytes: usize) -> Self {
        Self { cache: MeshCache::new(bytes), ..self }
    }

    /// Reads a file, and those that it uses. One whose name ends in `.term` holds a term, and any
    /// other a script.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Script, Error> {
        let path = path.as_ref();
        let bytes = self.read_input(path, limits::SOURCE_BYTES).map_err(Error::unplaced)?;
        self.parse(shown_as(path), bytes)
    }

    /// Parses `text` as if it were the file at `path`, which also says where `use` and `import`
    /// look.
    pub fn parse(&self, path: impl AsRef<Path>, text: impl AsRef<[u8]>) -> Result<Script, Error> {
        let (path, bytes) = (path.as_ref(), text.as_ref());
        on_large_stack(|| {
            let mut program = Program::default();
            match program.load(path, bytes, self) {
                Ok(()) => Ok(Script { program: Arc::new(program), workspace: self.clone() }),
                Err(problems) => Err(Error { problems, sources: program.sources }),
            }
        })
    }

    /// Reads a mesh or a drawing as `import` would, and measures it. An open mesh is no error here.
    pub fn inspect(&self, path: impl AsRef<Path>) -> Result<Survey, Error> {
        let path = path.as_ref();
        let bytes = self.read_input(path, limits::IMPORT_BYTES);
        bytes
            .and_then(|bytes| Survey::of(path, &bytes))
            .map_err(Error::unplaced)
    }

    /// Reads a file that the user named.
    pub(super) fn read_input(&self, path: &Path, limit: usize) -> Result<Vec<u8>> {
        let source = self.files.open_input(path);
        if is_standard_input(path) {
            read_within(limit, source, "standard input")
        } else {
            read_within(limit, source, path.display())
        }
    }
}

/// What messages call a file that the user named.
pub(super) fn shown_as(path: &Path) -> &Path {
    if is_standard_input(path) {
        Path::new("<stdin>")
    } else {
        path
    }
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

fn read_within(limit: usize, source: io::Result<impl Read>, name: impl Display) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match source.and_then(|source| source.take(limit as u64 + 1).read_to_end(&mut bytes)) {
        Err(error) => Err(Problem::new(format!("cannot read {name}: {}", reason(&error)))),
        Ok(length) if length > limit => {
            Err(Problem::new(format!("{name} is larger than the limit of {} MiB", limit >> 20)))
        }
        Ok(_) => Ok(bytes),
    }
}

impl eval::Files for Workspace {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>> {
        read_within(limit, self.files.open(path), path.display())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.files.identity(path)
    }
}

/// On the [`Disk`].
impl Default for Workspace {
    fn default() -> Self {
        Self::new(Disk)
    }
}

impl fmt::Debug for Workspace {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Workspace").finish_non_exhaustive()
    }
}
