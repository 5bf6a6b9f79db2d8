//! Faces that have nothing under them to be printed on.

use crate::geometry::{Plane, Polyhedron, sin_degrees};
use glam::DVec3;

/// The degrees from upright that most printers manage without support.
pub const USUAL_OVERHANG: f64 = 45.0;
/// To a printer, what is this near the lowest plane lies on it. It is far less than a layer.
pub const ON_THE_BED: f64 = 0.01;
/// Spares a face that is at just the angle, but for the rounding of a file.
const MARGIN_DEGREES: f64 = 0.008;

/// All of a solid that overhangs.
#[derive(Clone, Copy, Debug)]
pub struct Overhang {
    pub area: f64,
    /// The middle of its largest face, if there is any.
    pub place: Option<DVec3>,
}

/// The faces that face down and lean more than `angle` degrees from upright, but for those within
/// `on_the_bed` of the lowest plane.
pub fn overhanging(solid: &Polyhedron, angle: f64, on_the_bed: f64) -> impl Iterator<Item = u32> {
    let bed = solid.bounds().min.z + on_the_bed;
    let steepest = sin_degrees((angle + MARGIN_DEGREES).min(90.0));
    solid.face_numbers().filter(move |&face| {
        -solid.faces[face as usize].plane.normal.z.max(-1.0) > steepest
            && solid.outline(face).any(|corner| corner.z > bed)
    })
}

impl Overhang {
    /// The sum over [`overhanging`].
    pub fn of(solid: &Polyhedron, angle: f64, on_the_bed: f64) -> Self {
        let mut overhang = Self { area: 0.0, place: None };
        let mut largest = 0.0;
        for face in overhanging(solid, angle, on_the_bed) {
            let corners = solid.outline(face);
            let area = Plane::area_vector(corners.clone()).length() / 2.0;
            overhang.area += area;
            if area > largest {
                largest = area;
                overhang.place = Some(corners.clone().sum::<DVec3>() / corners.len() as f64);
            }
        }
        overhang
    }
}
