//! Triangle meshes as they stand in a file: rounding, the closedness check, and measures.
//!
//! A [`Mesh`] is only points and triangles, and may have any fault. Its [`Topology`] pairs each
//! half-edge with the one that runs back along it, which shows the open edges and sorts the
//! triangles into shells. Where bodies share an edge, faces are paired round it through the solid,
//! so that bodies that only touch stay apart. [`Measures`] are sums over the shells.
//!
//! Whatever is written to a file is first [`Checked`]: it is rounded to 32-bit floats, mended where
//! that collapsed something, and then has every edge matched, no collapsed triangle and its normals
//! outward. The check does not look for a surface that passes through itself; the kernels' inputs
//! are checked for that.

mod measure;
mod pinch;
mod repeats;
mod rounding;
mod topology;

pub use measure::{Measures, Shell};
pub use rounding::{Checked, spacing};
pub use topology::{Topology, UNMATCHED};

use crate::geometry::{Bounds, Colour, Polyhedron, fan};
use glam::DVec3;

/// Faces that meet at more than 28° show their edge. The coarsest circle that burin chooses turns
/// by 30°, and one of any size to see by much less.
pub const CREASE_COSINE: f64 = 0.883;

/// Triangles that share numbered points.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    pub points: Vec<DVec3>,
    /// Counter-clockwise from outside.
    pub triangles: Vec<[u32; 3]>,
    /// One for each triangle, or none at all.
    pub colours: Vec<Option<Colour>>,
}

impl Mesh {
    /// Cuts each face into a fan of triangles.
    pub fn from_solid(solid: &Polyhedron) -> Self {
        let mut triangles = Vec::with_capacity(solid.triangle_count());
        for face in solid.face_numbers() {
            triangles.extend(fan(solid.ring(face)));
        }
        let mut colours = Vec::new();
        if solid.faces.iter().any(|face| face.colour.is_some()) {
            colours.extend(solid.triangles().map(|(face, _)| solid.faces[face as usize].colour));
        }
        Self { points: solid.points.clone(), triangles, colours }
    }

    /// A face for each triangle that has three corners, with no colours.
    pub fn to_solid(&self) -> Polyhedron {
        let mut solid = Polyhedron::with_points(self.points.clone());
        for triangle in &self.triangles {
            solid.add(triangle);
        }
        solid
    }

    /// A triangle's points.
    #[inline]
    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        // An array's `map` is not always inlined, and this is in every loop over triangles.
        let [a, b, c] = self.triangles[triangle];
        [self.points[a as usize], self.points[b as usize], self.points[c as usize]]
    }

    /// The mean of a triangle's points.
    pub fn centre(&self, triangle: usize) -> DVec3 {
        self.corners(triangle).iter().sum::<DVec3>() / 3.0
    }

    /// The normal, with twice the triangle's area for length.
    #[inline]
    pub fn area_vector(&self, triangle: usize) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a)
    }

    /// Of length 1, for each triangle that has an area.
    pub fn normals(&self) -> Vec<DVec3> {
        let triangles = 0..self.triangles.len();
        triangles
            .map(|triangle| self.area_vector(triangle).normalize_or_zero())
            .collect()
    }

    /// A triangle's colour, if it has one.
    pub fn colour(&self, triangle: usize) -> Option<Colour> {
        self.colours.get(triangle).copied().flatten()
    }

    /// The box round its points.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points.iter().copied())
    }

    /// Half-edge `3 t + i` runs from corner `i` of triangle `t` to the next.
    #[inline]
    pub fn half_edge(&self, number: u32) -> [u32; 2] {
        let triangle = self.triangles[number as usize / 3];
        let corner = number as usize % 3;
        [triangle[corner], triangle[(corner + 1) % 3]]
    }

    /// Drops the triangles that have two corners in one place, and counts them.
    pub fn drop_collapsed(&mut self) -> usize {
        let before = self.triangles.len();
        let keep: Vec<bool> = self
            .triangles
            .iter()
            .map(|corners| !repeats_corner(corners))
            .collect();
        self.retain_triangles(&keep);
        before - self.triangles.len()
    }

    /// Also drops the points that are then unused.
    pub fn retain_triangles(&mut self, keep: &[bool]) {
        assert_eq!(keep.len(), self.triangles.len(), "there is a flag for each triangle");
        let mut flags = keep.iter();
        self.triangles.retain(|_| flags.next() == Some(&true));
        let mut flags = keep.iter();
        self.colours.retain(|_| flags.next() == Some(&true));
        let mut renumbered = vec![u32::MAX; self.points.len()];
        let old_points = std::mem::take(&mut self.points);
        for corner in self.triangles.as_flattened_mut() {
            let slot = &mut renumbered[*corner as usize];
            if *slot == u32::MAX {
                *slot = self.points.len() as u32;
                self.points.push(old_points[*corner as usize]);
            }
            *corner = *slot;
        }
    }
}

/// The bits of a point as STL holds it, with the two zeros as one.
pub fn bits(point: DVec3) -> [u32; 3] {
    point.to_array().map(|value| (value as f32 + 0.0).to_bits())
}

fn repeats_corner(&[a, b, c]: &[u32; 3]) -> bool {
    a == b || b == c || c == a
}
