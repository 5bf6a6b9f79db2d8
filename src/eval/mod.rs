//! Loads programs and runs them.
//!
//! Loading (`program`) parses a file and those that it uses, refuses what stands where it cannot
//! (`placement`), and says once what each name means (`resolve`). All that follows reads that
//! answer, and looks up no name for itself.
//!
//! Two machines then share the values, the [`State`] and one table of built-ins: the [`stepper`],
//! which follows the rules to the letter, and the [`fast`] evaluator. They take the same number of
//! steps and give the same store, scene and errors. What they need of later stages and of the
//! world comes in through [`Host`] and [`Files`].

mod access;
pub mod builtins;
mod extents;
pub mod fast;
mod list;
mod misuse;
pub mod operators;
mod outcome;
pub mod params;
mod placement;
mod program;
mod readings;
mod resolve;
mod scene;
pub mod standard;
mod state;
pub mod stepper;
mod totals;
mod value;
mod variables;
mod vector;

pub use list::List;
pub use outcome::Outcome;
pub use program::Program;
pub use readings::{Question, Reading};
pub use resolve::{Callee, Scope, Variable, constant};
pub use scene::{Frame, Scene, Selection};
pub use state::{Handle, Settings, ShapeKind, State};
pub use value::{Record, Value, write_items};
pub use vector::Vector;

use crate::diagnostic::{Problem, Result};
use crate::geometry::{Bounds, Colour, Polyhedron};
use crate::model::text::InstalledFont;
use crate::model::{Model, NodeId, Region, Surfaces};
use glam::DVec3;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A term whose leaves are values.
pub type Term = crate::syntax::Term<Value>;
/// What a [`Term`] is.
pub type Form = crate::syntax::Form<Value>;
/// One `for` or `if` of a comprehension.
pub type Clause = crate::syntax::Clause<Value>;
/// A formal parameter of a function.
pub type Formal = crate::syntax::Formal<Value>;
/// The values that a `param` allows.
pub type Domain = crate::syntax::Domain<Value>;

/// What meshing a solid showed.
pub struct Measurement {
    pub volume: f64,
    pub area: f64,
    pub bodies: usize,
    pub bounds: Bounds,
    /// What taking it cost, in triangles.
    pub effort: u64,
}

/// What `import` found in a file.
#[derive(Clone)]
pub struct ImportedFile {
    pub shape: ImportedShape,
    /// What had to be mended or left out.
    pub warnings: Vec<Problem>,
}

/// The bodies in a mesh file, or what a drawing paints.
#[derive(Clone)]
pub enum ImportedShape {
    Solid(Arc<Surfaces>),
    Outline(Arc<Region>),
}

/// The files that a program names.
pub trait Files {
    /// At most `limit` bytes; a longer file is an error.
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>>;

    /// The same for every way of spelling one file's path.
    fn identity(&self, path: &Path) -> PathBuf;
}

/// What a running program needs of later stages and of the world.
pub trait Host {
    fn print(&mut self, line: &str);

    fn files(&self) -> &dyn Files;

    /// The fonts that a script may name, which are looked for when this is first called.
    fn installed_fonts(&mut self) -> Arc<[InstalledFont]>;

    /// A run is starting on an empty model, so every `NodeId` seen so far is void.
    fn start_model(&mut self);

    fn measure(&mut self, model: &Model, solid: NodeId) -> Result<Measurement>;

    /// Takes a measure for printing.
    fn answer(&mut self, model: &Model, question: Question) -> Result<Reading>;

    /// The surface of a solid, which is kept as one that is measured is.
    fn surface(&mut self, model: &Model, solid: NodeId) -> Result<Polyhedron>;

    /// The material of each colour in a solid, and that which has none.
    fn colours(
        &mut self,
        model: &Model,
        solid: NodeId,
    ) -> Result<Vec<(Option<Colour>, Polyhedron)>>;

    /// Curves are followed to within `tolerance`, which is the same throughout a run.
    fn import(&mut self, path: &Path, tolerance: f64) -> Result<ImportedFile>;

    /// The bodies that `faces` enclose, and whether every face is planar.
    fn enclose(
        &mut self,
        points: Vec<DVec3>,
        faces: &[Vec<u32>],
    ) -> Result<(Vec<Polyhedron>, bool)>;
}
