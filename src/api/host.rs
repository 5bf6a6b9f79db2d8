//! What a running program sees of the disk and of the kernels.

use crate::diagnostic::{Problem, Result};
use crate::eval::{Files, Host, ImportedFile, Measurement};
use crate::geometry::Polyhedron;
use crate::import::{self, Imported, Raw};
use crate::kernel::Mesher;
use crate::limits;
use crate::mesh::Measures;
use crate::model::{Model, NodeId, Surfaces};
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// What changes when a file is saved, or replaced by another.
#[derive(Clone, Debug, PartialEq)]
pub struct Stamp(Option<(u64, [Option<std::time::SystemTime>; 2])>);

impl Stamp {
    pub fn of(path: &Path) -> Self {
        Self(
            std::fs::metadata(path)
                .ok()
                .map(|facts| (facts.len(), [facts.modified().ok(), facts.created().ok()])),
        )
    }
}

/// Reads files, and remembers each that was asked for as it then was.
#[derive(Debug, Default)]
pub struct Disk(Mutex<BTreeMap<PathBuf, Stamp>>);

impl Disk {
    fn asked(&self) -> std::sync::MutexGuard<'_, BTreeMap<PathBuf, Stamp>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.asked().keys().cloned().collect()
    }

    pub fn has_changed(&self) -> bool {
        self.asked().iter().any(|(path, stamp)| Stamp::of(path) != *stamp)
    }

    /// Reads a file that the user named, which may be a pipe.
    pub fn read_named(&self, path: &Path, limit: usize) -> Result<Vec<u8>> {
        if path == Path::new("-") {
            return Self::drain(std::io::stdin(), "standard input", limit);
        }
        self.asked().entry(path.to_owned()).or_insert_with(|| Stamp::of(path));
        let file = std::fs::File::open(path).map_err(|error| {
            Problem::new(format!("cannot read {}: {}", path.display(), reason(&error)))
        })?;
        Self::drain(file, path.display(), limit)
    }

    fn drain(source: impl Read, name: impl std::fmt::Display, limit: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        source
            .take(limit as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| Problem::new(format!("cannot read {name}: {}", reason(&error))))?;
        if bytes.len() > limit {
            return Err(Problem::new(format!(
                "{name} is larger than the limit of {} MiB",
                limit >> 20
            )));
        }
        Ok(bytes)
    }
}

/// An I/O error in words, without the system's number.
pub fn reason(error: &std::io::Error) -> String {
    error
        .to_string()
        .split(" (os error")
        .next()
        .unwrap_or_default()
        .to_lowercase()
}

impl Files for Disk {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>> {
        // A script that named a pipe or a terminal would wait on it for ever.
        if path == Path::new("-") || std::fs::metadata(path).is_ok_and(|facts| !facts.is_file()) {
            return Err(Problem::new(format!(
                "cannot read {}: it is not a plain file",
                path.display()
            )));
        }
        self.read_named(path, limit)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
    }
}

pub fn read_mesh(path: &Path, bytes: &[u8]) -> Result<Raw> {
    import::read_stl(bytes, |bytes| crate::syntax::decode(bytes).0)
        .map_err(|problem| in_file(path, problem))
}

pub fn in_file(path: &Path, mut problem: Problem) -> Problem {
    problem.0.message = format!("{}: {}", path.display(), problem.message);
    problem
}

pub struct RunHost<'a> {
    pub mesher: Mesher,
    disk: &'a Disk,
    on_print: &'a mut (dyn FnMut(&str) + Send),
    imported: FxHashMap<PathBuf, ImportedFile>,
    measured: FxHashMap<NodeId, Measures>,
}

impl<'a> RunHost<'a> {
    pub fn new(mesher: Mesher, disk: &'a Disk, on_print: &'a mut (dyn FnMut(&str) + Send)) -> Self {
        Self {
            mesher,
            disk,
            on_print,
            imported: FxHashMap::default(),
            measured: FxHashMap::default(),
        }
    }
}

impl Host for RunHost<'_> {
    fn print(&mut self, line: &str) {
        (self.on_print)(line);
    }

    fn files(&self) -> &dyn Files {
        self.disk
    }

    fn start_model(&mut self) {
        self.mesher = Mesher::new(self.mesher.kernel, self.mesher.progress.clone());
        self.measured.clear();
    }

    fn measure(&mut self, model: &Model, solid: NodeId) -> Result<Measurement> {
        let (measures, effort) = match self.measured.get(&solid) {
            Some(&known) => (known, 0),
            None => (Measures::of(&self.mesher.remember(model, solid)?), model[solid].size),
        };
        self.measured.insert(solid, measures);
        Ok(Measurement {
            volume: measures.volume,
            area: measures.area,
            bodies: measures.bodies,
            bounds: measures.bounds,
            effort,
        })
    }

    fn import(&mut self, path: &Path) -> Result<ImportedFile> {
        if !self.imported.contains_key(path) {
            let raw = read_mesh(path, &self.disk.read(path, limits::IMPORT_BYTES)?)?;
            let Imported { solids, repairs, coarseness, .. } =
                Imported::new(raw).map_err(|problem| {
                    in_file(path, problem)
                        .help(format!("`burin inspect {}` says more", path.display()))
                })?;
            let warning = import::repair_warning(path.display(), &repairs);
            self.imported.insert(
                path.to_owned(),
                ImportedFile {
                    surfaces: Arc::new(Surfaces::new(solids, coarseness)),
                    warning,
                },
            );
        }
        Ok(self.imported[path].clone())
    }

    fn enclose(
        &mut self,
        points: Vec<DVec3>,
        faces: &[Vec<u32>],
    ) -> Result<(Vec<Polyhedron>, bool)> {
        import::solids_from_faces(points, faces)
    }
}
