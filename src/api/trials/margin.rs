//! How far a render may be from burin's mesh and still be the same solid.

use super::Mass;
use crate::api::Frame;
use crate::mesh::Mesh;
use crate::model::{Join, Outline, Profile, Shape};
use glam::DVec3;

/// The share of the volume that is always allowed.
const PLAIN_SHARE: f64 = 1e-4;
/// The share for a fillet or a round offset of [`FEW_SEGMENTS`] or fewer, whose corners OpenSCAD
/// may facet otherwise. Facets stray by the square of their angle, so more segments get less.
const CORNER_SHARE: f64 = 5e-3;
const FEW_SEGMENTS: f64 = 12.0;
/// In millimetres: OpenSCAD 2021.01 rounds outlines to this.
const GRID: f64 = 1.0 / 65_536.0;
/// The share of a coordinate that each kind of STL may lose. OpenSCAD's text has six digits.
const BINARY_ROUNDING: f64 = f32::EPSILON as f64;
const TEXT_ROUNDING: f64 = 5e-6;

/// What is allowed for one solid.
#[derive(Clone, Copy)]
pub struct Margin {
    /// In mm³.
    pub volume: f64,
    /// In millimetres.
    pub centre: f64,
}

impl Margin {
    /// For `mesh`, which is that of `frame`, against an STL file that `is_text` or not.
    pub fn of(frame: &Frame, mesh: &Mesh, is_text: bool) -> Self {
        let bounds = mesh.bounds();
        let rounding = if is_text { TEXT_ROUNDING } else { BINARY_ROUNDING };
        let skin = GRID + rounding * bounds.reach();
        let triangles = 0..mesh.triangles.len();
        let area: f64 = triangles
            .map(|triangle| mesh.area_vector(triangle).length() / 2.0)
            .sum();
        let whole = Mass::of(mesh).volume;
        let volume = share(frame) * whole + skin * area;
        // As if all of that volume were at a corner of the bounds.
        let centre = volume / whole * bounds.size().length() / 2.0 + skin;
        Self { volume, centre }
    }

    /// Whether the two are within it.
    pub fn allows(&self, built: Mass, rendered: Mass) -> bool {
        (built.volume - rendered.volume).abs() <= self.volume
            && DVec3::from(built.centre).distance(rendered.centre.into()) <= self.centre
    }
}

fn share(frame: &Frame) -> f64 {
    let scene = frame.scene();
    let roots = Vec::from_iter(scene.solids.iter().chain(&scene.outlines).map(|&(_, node)| node));
    let nodes = frame.model().use_counts(&roots, |_| false).into_keys();
    let fewest = nodes
        .filter_map(|node| corner_segments(&frame.model()[node].shape))
        .min();
    fewest.map_or(PLAIN_SHARE, |segments| {
        let coarseness = (FEW_SEGMENTS / f64::from(segments)).min(1.0);
        (CORNER_SHARE * coarseness.powi(2)).max(PLAIN_SHARE)
    })
}

/// The segments to the turn of the corners that `shape` rounds, if it rounds any.
fn corner_segments(shape: &Shape) -> Option<u32> {
    match shape {
        Shape::Outline(Outline::Offset { join: Join::Round { segments }, .. }) => Some(*segments),
        Shape::Rounded(rounded) => match rounded.rounding.profile {
            Profile::Fillet { segments } => Some(segments),
            Profile::Chamfer => None,
        },
        _ => None,
    }
}
