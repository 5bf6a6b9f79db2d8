//! What the reader of each format of mesh gives.

use crate::diagnostic::{Problem, Result, excerpt};
use crate::mesh::{Mesh, bits};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// All that is in a mesh file.
#[derive(Clone, Debug, Default)]
pub struct Meshes {
    /// Each is mended by itself. Only a 3MF file has more than one.
    pub raws: Vec<Raw>,
    /// What was left out.
    pub warnings: Vec<Problem>,
}

/// Triangles as they stand in a file.
#[derive(Clone, Debug, Default)]
pub struct Raw {
    pub mesh: Mesh,
    pub role: Role,
    /// What was wrong with the file itself, and passed over.
    pub repairs: Vec<String>,
}

/// What a mesh is for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Role {
    /// The thing on the bed that it belongs to. The meshes of one come together.
    pub item: usize,
    /// Whether it is cut from the others of its item.
    pub is_negative: bool,
}

/// Joins corners that are the same 32-bit floats, as a slicer does.
#[derive(Default)]
pub struct Builder {
    pub mesh: Mesh,
    numbers: FxHashMap<[u32; 3], u32>,
}

impl Builder {
    /// With room for a closed surface of so many triangles.
    pub fn for_triangles(count: usize) -> Self {
        let mut builder = Self::default();
        builder.mesh.triangles.reserve_exact(count);
        builder.numbers.reserve(count / 2);
        builder
    }

    /// `None` if the corner is not finite.
    pub fn number(&mut self, corner: [f32; 3]) -> Option<u32> {
        let point = glam::Vec3::from(corner).as_dvec3() + DVec3::ZERO;
        point.is_finite().then(|| {
            *self.numbers.entry(bits(point)).or_insert_with(|| {
                self.mesh.points.push(point);
                self.mesh.points.len() as u32 - 1
            })
        })
    }
}

/// Adds `more` to `mesh`, with points of its own.
pub fn append(mesh: &mut Mesh, more: Mesh) {
    let first = mesh.points.len() as u32;
    mesh.triangles
        .extend(more.triangles.iter().map(|corners| corners.map(|at| at + first)));
    mesh.points.extend(more.points);
}

/// A problem in a file of text.
pub fn on_line(line: usize, what: impl std::fmt::Display) -> Problem {
    Problem::new(format!("line {line}: {what}"))
}

/// Programs that follow the locale write a decimal comma.
pub fn coordinate(digits: &str, line: usize) -> Result<f32> {
    let number = digits.parse().or_else(|_| digits.replace(',', ".").parse());
    number.map_err(|_| on_line(line, format!("`{}` is not a number", excerpt(digits))))
}

/// The error for a file that gives nothing, with the `warnings` that may say why.
pub fn nothing_left(what: &str, warnings: &[Problem]) -> Problem {
    let mut problem = Problem::new(what);
    for warning in warnings {
        problem.0.message += &format!("; {}", warning.message);
    }
    problem.0.help = warnings.first().and_then(|warning| warning.0.help.clone());
    problem
}
