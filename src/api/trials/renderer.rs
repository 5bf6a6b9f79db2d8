//! What a test asks of OpenSCAD, and what it says when OpenSCAD and burin differ.

use crate::api::Options;
use crate::mesh::Mesh;
use glam::DVec3;
use std::io;

/// Something that renders OpenSCAD text, for [`Script::test_with_openscad`].
///
/// The library starts no program and writes no file, so that is left to this.
///
/// [`Script::test_with_openscad`]: crate::Script::test_with_openscad
pub trait Renderer: Sync {
    /// Renders `text`, with each of `defines` as OpenSCAD's `-D` takes it: `label="Nuts"`. It is
    /// called from several threads at once.
    ///
    /// An error of the kind [`io::ErrorKind::TimedOut`] fails the case, which is then not shrunk.
    /// Any other says that nothing can be rendered, and ends the test.
    fn render(&self, text: &str, defines: &[String]) -> io::Result<Render>;
}

/// What a [`Renderer`] made of one set of values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Render {
    /// An STL file, binary or text.
    Stl(Vec<u8>),
    /// There was nothing in the model.
    Empty,
    /// An `assert` failed, with these words.
    Refused(String),
    /// It went wrong in another way, for this reason.
    Failed(String),
}

/// The measures by which two solids are compared. An outline's are those of a sheet 1 mm thick.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mass {
    /// In mm³.
    pub volume: f64,
    /// The centre of mass at an even density, or the origin if there is no volume.
    pub centre: [f64; 3],
}

/// How to see again that OpenSCAD does not do what burin does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mismatch {
    /// The options with which the script was converted.
    pub converted_with: Options,
    /// What the [`Renderer`] was given with that text.
    pub defines: Vec<String>,
    /// Whether the file holds outlines, which OpenSCAD exports as SVG and not as STL.
    pub is_drawing: bool,
    /// burin's measures, unless the script refuses the values.
    pub built: Option<Mass>,
    /// OpenSCAD's, unless it refused the values or failed.
    pub rendered: Option<Mass>,
}

impl Mass {
    pub(super) const NONE: Self = Self { volume: 0.0, centre: [0.0; 3] };

    /// Of a closed surface.
    pub(super) fn of(mesh: &Mesh) -> Self {
        // Measured from nearby, so that a part far from the origin keeps its digits.
        let middle = mesh.bounds().centre();
        let mut volume = 0.0;
        let mut moment = DVec3::ZERO;
        for triangle in 0..mesh.triangles.len() {
            let [a, b, c] = mesh.corners(triangle).map(|corner| corner - middle);
            let piece = a.dot(b.cross(c)) / 6.0;
            volume += piece;
            moment += (a + b + c) * piece / 4.0;
        }
        if volume == 0.0 {
            return Self::NONE;
        }
        Self { volume, centre: (middle + moment / volume).to_array() }
    }
}
