//! How far a render may be from burin's mesh and still be the same solid.

use super::Mass;
use crate::api::Frame;
use crate::mesh::Mesh;
use crate::model::{Join, Model, NodeId, Outline, Profile, Shape, Solid};
use glam::DVec3;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// The share of the volume that is always allowed.
const SHARE: f64 = 1e-4;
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
        let volume = SHARE * whole + skin * area + at_corners(frame);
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

/// The volume that may differ where OpenSCAD facets a rounded corner otherwise.
fn at_corners(frame: &Frame) -> f64 {
    let (scene, model) = (frame.scene(), frame.model());
    let roots = if scene.is_flat() {
        &scene.outlines
    } else {
        &scene.solids
    };
    // What a unit of each node's volume or area comes to in the result, over all its copies.
    let mut weights = BTreeMap::<NodeId, f64>::new();
    for &(_, root) in roots {
        *weights.entry(root).or_default() += 1.0;
    }
    let mut volume = 0.0;
    // Operands have lower numbers, so a weight is whole when it is taken.
    while let Some((node, weight)) = weights.pop_last() {
        let shape = &model[node].shape;
        volume += weight * own_corners(shape, model);
        for &operand in shape.operands() {
            *weights.entry(operand).or_default() += weight * growth(shape);
        }
    }
    volume
}

/// What `shape` makes of a unit of its operand's volume or area, at most.
fn growth(shape: &Shape) -> f64 {
    match shape {
        Shape::Moved(_, motion) => motion.matrix().matrix3.determinant().abs(),
        Shape::Solid(Solid::Extruded(_, _, extrusion)) => {
            extrusion.height * extrusion.scale.max(1.0).powi(2)
        }
        Shape::Solid(Solid::Revolved(_, region, revolution)) => {
            let bounds = region.bounds();
            revolution.angle.abs().to_radians() * bounds.max.x.max(-bounds.min.x).max(0.0)
        }
        _ => 1.0,
    }
}

/// The volume or the area that may differ at the corners which `shape` itself rounds.
fn own_corners(shape: &Shape, model: &Model) -> f64 {
    let step = |segments: u32| TAU / f64::from(segments);
    match *shape {
        // A box's corners make one ball, whose facets cut off about this much.
        Shape::Rounded(ref rounded) => match rounded.rounding.profile {
            Profile::Fillet { segments } => rounded.rounding.size.powi(3) * step(segments).powi(2),
            Profile::Chamfer => 0.0,
        },
        // 2021.01 may join an arc's last two steps into one, which cuts off a thin triangle.
        Shape::Outline(Outline::Offset { outline, distance, join: Join::Round { segments } }) => {
            let region = model.placed_region(&model.placed(outline)).unwrap_or_default();
            let mut arcs = 0;
            for ring in &region.loops {
                let side = |at: usize| ring[(at + 1) % ring.len()] - ring[at % ring.len()];
                let turns = (0..ring.len()).map(|at| side(at).angle_to(side(at + 1)));
                arcs += turns.filter(|turn| turn * distance.signum() > step(segments)).count();
            }
            arcs as f64 * distance.powi(2) * step(segments).powi(3) / 5.0
        }
        _ => 0.0,
    }
}
