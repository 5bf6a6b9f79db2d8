//! What `burin inspect` reports.

use super::host::{all_in_file, in_file, read_file};
use super::threads::on_large_stack;
use super::{Diagnostic, Options, wording};
use crate::cancel::CancelToken;
use crate::diagnostic::{Problem, Result, counted};
use crate::geometry::triangulate::twice_area;
use crate::import::{self, Contents, Drawing, Meshes};
use crate::printing::{self, Facets, ON_THE_BED, Overhang, USUAL_OVERHANG};
use crate::syntax::Sources;
use glam::DVec3;
use std::path::Path;

/// The facts about a mesh file: those of the solid that `import` would give, or guesses if it is
/// open. Of a drawing, they are those of its outline. Lengths are millimetres.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Survey {
    /// Whether it is a drawing, which has an area, bounds and bodies, and no volume or triangles.
    pub is_outline: bool,
    /// Whether it is closed, once it is mended.
    pub is_closed: bool,
    /// What it encloses.
    pub volume: f64,
    /// That of all its surfaces.
    pub area: f64,
    /// The lowest corner and the highest.
    pub bounds: [[f64; 3]; 2],
    /// Its separate pieces. A cavity is not one.
    pub bodies: usize,
    /// The triangles in the file.
    pub triangles: usize,
    /// The area that leans more than 45° from upright, faces down, and is off the bed.
    pub overhang_area: f64,
    /// Its thinnest wall as `thickness` finds it, and a point in that. An open mesh has none, nor
    /// has a solid with no two faces back to back.
    pub thinnest_wall: Option<(f64, [f64; 3])>,
    /// The ends of each edge that mending left open.
    pub open_edges: Vec<[[f64; 3]; 2]>,
    /// The ends of each edge that has more than two faces.
    pub crowded_edges: Vec<[[f64; 3]; 2]>,
    /// The triangles that have two corners in one place.
    pub collapsed_triangles: usize,
    /// Whether it faced inward. It is measured as if turned the right way.
    pub is_inside_out: bool,
    /// A point where the surface passes through itself.
    pub crossing: Option<[f64; 3]>,
    /// What was mended, each as a phrase.
    pub repairs: Vec<String>,
    /// Its flaws in words, other than being open.
    pub warnings: Vec<Diagnostic>,
}

impl Survey {
    pub(super) fn of(path: &Path, bytes: &[u8]) -> Result<Self> {
        let tolerance = Options::default().tolerance;
        match on_large_stack(|| read_file(path, bytes, tolerance))? {
            Contents::Drawing(drawing) => Ok(Self::of_drawing(path, drawing)),
            Contents::Meshes(meshes) => Self::of_meshes(path, meshes),
        }
    }

    fn of_drawing(path: &Path, Drawing { region, warnings }: Drawing) -> Self {
        let bounds = region.bounds();
        let areas = region.loops.iter().map(|ring| twice_area(ring.iter().copied()));
        Self {
            is_outline: true,
            is_closed: true,
            volume: 0.0,
            area: region.area(),
            bounds: [bounds.min.into(), bounds.max.into()],
            bodies: areas.filter(|&area| area > 0.0).count(),
            triangles: 0,
            overhang_area: 0.0,
            thinnest_wall: None,
            open_edges: Vec::new(),
            crowded_edges: Vec::new(),
            collapsed_triangles: 0,
            is_inside_out: false,
            crossing: None,
            repairs: Vec::new(),
            warnings: Diagnostic::warnings(&all_in_file(path, warnings), &Sources::default()),
        }
    }

    fn of_meshes(path: &Path, Meshes { raws, warnings }: Meshes) -> Result<Self> {
        let found = import::Survey::of(raws);
        let found = found.map_err(|problem| in_file(path, problem))?;
        let measures = found.measures;
        let is_closed = found.open_edges.is_empty() && measures.area > 0.0;
        let wall = if is_closed {
            let facets = Facets::new(&found.surface, found.coarseness);
            printing::thinnest_wall(&facets, f64::INFINITY, &CancelToken::default())?
        } else {
            None
        };
        let mut survey = Self {
            is_outline: false,
            is_closed,
            volume: measures.volume,
            area: measures.area,
            bounds: [measures.bounds.min.into(), measures.bounds.max.into()],
            bodies: measures.bodies,
            triangles: measures.triangles,
            overhang_area: Overhang::of(&found.surface, USUAL_OVERHANG, ON_THE_BED).area,
            thinnest_wall: wall.map(|wall| (wall.length(), wall.middle().into())),
            open_edges: plain_edges(&found.open_edges),
            crowded_edges: plain_edges(&found.crowded_edges),
            collapsed_triangles: found.collapsed_triangles,
            is_inside_out: found.inside_out,
            crossing: found.crossing.map(Into::into),
            repairs: found.repairs,
            warnings: Vec::new(),
        };
        let warnings = [all_in_file(path, warnings), survey.flaws(path)].concat();
        survey.warnings = Diagnostic::warnings(&warnings, &Sources::default());
        Ok(survey)
    }

    fn flaws(&self, path: &Path) -> Vec<Problem> {
        let mut flaws = Vec::new();
        if self.is_inside_out {
            let message = "the mesh is inside out; it was measured as if turned the right way";
            flaws.push(Problem::new(message));
        }
        if self.collapsed_triangles > 0 {
            let count = counted(self.collapsed_triangles, "triangle has", "triangles have");
            flaws.push(Problem::new(format!("{count} two corners in one place")));
        }
        if let Some(first) = self.crowded_edges.first() {
            let count = counted(self.crowded_edges.len(), "edge has", "edges have");
            let [from, to] = first.map(wording::point);
            let message = format!("{count} more than two faces, the first from {from} to {to}");
            flaws.push(Problem::new(message));
        }
        flaws.extend(import::repair_warning(path.display(), &self.repairs));
        flaws
    }
}

fn plain_edges(edges: &[[DVec3; 2]]) -> Vec<[[f64; 3]; 2]> {
    edges.iter().map(|edge| edge.map(Into::into)).collect()
}
