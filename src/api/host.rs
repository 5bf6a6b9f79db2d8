//! What a running program sees of the files and of the kernels.

use super::Workspace;
use crate::diagnostic::{Problem, Result};
use crate::eval::{Files, Host, ImportedFile, ImportedShape, Measurement, Question, Reading};
use crate::geometry::{Colour, Polyhedron};
use crate::import::{self, Contents, Drawing, Imported, Meshes};
use crate::kernel::Mesher;
use crate::limits;
use crate::mesh::Measures;
use crate::model::text::InstalledFont;
use crate::model::{Model, NodeId, Surfaces};
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The host of one run. It reads each mesh file once, and measures each solid once.
pub struct RunHost<'a> {
    pub mesher: Mesher,
    workspace: &'a Workspace,
    on_print: &'a mut (dyn FnMut(&str) + Send),
    imported: FxHashMap<PathBuf, ImportedFile>,
    measured: FxHashMap<NodeId, Measures>,
    fonts: Option<Arc<[InstalledFont]>>,
}

/// What is in the bytes of the file at `path`.
pub fn read_file(path: &Path, bytes: &[u8], tolerance: f64) -> Result<Contents> {
    let decode = |bytes: &[u8]| crate::syntax::decode(bytes).0;
    import::read(path, bytes, tolerance, decode).map_err(|problem| in_file(path, problem))
}

/// Names the file in each of `problems`.
pub fn all_in_file(path: &Path, problems: Vec<Problem>) -> Vec<Problem> {
    problems.into_iter().map(|problem| in_file(path, problem)).collect()
}

/// Names the file in a problem that has no place in a script.
pub fn in_file(path: &Path, mut problem: Problem) -> Problem {
    problem.0.message = format!("{}: {}", path.display(), problem.message);
    problem
}

impl<'a> RunHost<'a> {
    /// `on_print` gets each line that the script prints.
    pub fn new(
        mesher: Mesher,
        workspace: &'a Workspace,
        on_print: &'a mut (dyn FnMut(&str) + Send),
    ) -> Self {
        Self {
            mesher,
            workspace,
            on_print,
            imported: FxHashMap::default(),
            measured: FxHashMap::default(),
            fonts: None,
        }
    }

    fn read_import(&self, path: &Path, tolerance: f64) -> Result<ImportedFile> {
        let bytes = self.workspace.read(path, limits::IMPORT_BYTES)?;
        let contents = read_file(path, &bytes, tolerance)?;
        // A large file is a fifth of all the memory that importing it takes.
        drop(bytes);
        let Meshes { raws, warnings } = match contents {
            Contents::Meshes(meshes) => meshes,
            Contents::Drawing(Drawing { region, warnings }) => {
                let shape = ImportedShape::Outline(Arc::new(region));
                return Ok(ImportedFile { shape, warnings: all_in_file(path, warnings) });
            }
        };
        let Imported { solids, repairs, coarseness, .. } =
            Imported::new(raws).map_err(|problem| {
                in_file(path, problem).help(format!("`burin inspect {}` says more", path.display()))
            })?;
        let mut warnings = all_in_file(path, warnings);
        warnings.extend(import::repair_warning(path.display(), &repairs));
        Ok(ImportedFile {
            shape: ImportedShape::Solid(Arc::new(Surfaces::new(solids, coarseness))),
            warnings,
        })
    }
}

impl Host for RunHost<'_> {
    fn print(&mut self, line: &str) {
        (self.on_print)(line);
    }

    fn files(&self) -> &dyn Files {
        self.workspace
    }

    fn installed_fonts(&mut self) -> Arc<[InstalledFont]> {
        self.fonts
            .get_or_insert_with(|| self.workspace.files.fonts().into())
            .clone()
    }

    fn start_model(&mut self) {
        self.mesher.forget_model();
        self.measured.clear();
    }

    fn measure(&mut self, model: &Model, solid: NodeId) -> Result<Measurement> {
        let (measures, effort) = match self.measured.get(&solid) {
            Some(&known) => (known, 0),
            None => (self.mesher.measure(model, solid)?, model[solid].size),
        };
        self.measured.insert(solid, measures);
        let Measures { volume, area, bodies, bounds, .. } = measures;
        Ok(Measurement { volume, area, bodies, bounds, effort })
    }

    fn answer(&mut self, model: &Model, question: Question) -> Result<Reading> {
        super::measures::answer(question, model, &mut self.mesher)
    }

    fn surface(&mut self, model: &Model, solid: NodeId) -> Result<Polyhedron> {
        self.mesher.remember(model, solid)
    }

    fn colours(
        &mut self,
        model: &Model,
        solid: NodeId,
    ) -> Result<Vec<(Option<Colour>, Polyhedron)>> {
        let volumes = self.mesher.colour_volumes(model, &[solid])?;
        Ok(volumes
            .into_iter()
            .map(|volume| (volume.colour, volume.solid))
            .collect())
    }

    fn import(&mut self, path: &Path, tolerance: f64) -> Result<ImportedFile> {
        if !self.imported.contains_key(path) {
            self.imported
                .insert(path.to_owned(), self.read_import(path, tolerance)?);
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
