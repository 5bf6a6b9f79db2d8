//! A surface as triangles that can be searched.

use super::chord::Flat;
use super::cluster::Cluster;
use crate::geometry::{Bounds, Bvh, Plane, Polyhedron, Tolerance};
use crate::mesh::{Mesh, Topology, UNMATCHED};
use glam::DVec3;
use std::sync::OnceLock;

/// A triangle of a face. It keeps the face's normal, which a sliver would not give.
#[derive(Clone)]
pub struct Facet {
    pub corners: [DVec3; 3],
    pub normal: DVec3,
    pub face: u32,
    /// The radians by which the surface turns toward the air at each side: 0 if it is not concave.
    pub hollows: [f32; 3],
}

/// A solid, with what is worked out of it only if it is needed.
pub struct Facets<'a> {
    pub solid: &'a Polyhedron,
    pub bounds: Bounds,
    /// A length under this is only rounding.
    pub noise: f64,
    tree: OnceLock<Cluster>,
    face_tree: OnceLock<Bvh>,
    samples: OnceLock<Vec<DVec3>>,
}

impl Facet {
    /// The plane that it lies in.
    pub fn plane(&self) -> Plane {
        Plane {
            normal: self.normal,
            offset: self.normal.dot(self.corners[0]),
        }
    }

    /// Its corners and its normal.
    pub fn flat(&self) -> Flat<'_> {
        (&self.corners, self.normal)
    }

    /// How far apart their shadows on a line are. They are no nearer than that.
    #[inline]
    pub fn gap_along(&self, other: &Self, axis: DVec3) -> f64 {
        let [[low, high], [other_low, other_high]] = [self, other].map(|facet| {
            let [a, b, c] = facet.corners.map(|corner| axis.dot(corner));
            [a.min(b).min(c), a.max(b).max(c)]
        });
        (other_low - high).max(low - other_high)
    }

    /// The greatest of its hollows.
    pub fn hollow(&self) -> f64 {
        self.hollows.into_iter().fold(0.0, f32::max).into()
    }

    /// The mean of its corners.
    pub fn centre(&self) -> DVec3 {
        (self.corners[0] + self.corners[1] + self.corners[2]) / 3.0
    }

    /// The box round it.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.corners)
    }
}

impl<'a> Facets<'a> {
    /// The points of `solid` may have been rounded by `coarseness`.
    pub fn new(solid: &'a Polyhedron, coarseness: f64) -> Self {
        let bounds = solid.bounds();
        Self {
            solid,
            bounds,
            noise: Tolerance::for_reach(bounds.reach()).weld.max(coarseness),
            tree: OnceLock::new(),
            face_tree: OnceLock::new(),
            samples: OnceLock::new(),
        }
    }

    /// Its triangles. The solid must not be empty.
    pub(super) fn tree(&self) -> &Cluster {
        self.tree.get_or_init(|| Cluster::of(&mut facets_of(self.solid)))
    }

    /// A point of each connected surface.
    pub(super) fn samples(&self) -> &[DVec3] {
        self.samples.get_or_init(|| self.solid.point_of_each_piece())
    }

    /// Whether `point`, which is clear of the surface, is in the material.
    pub fn holds(&self, point: DVec3) -> bool {
        let tree = || self.face_tree.get_or_init(|| self.solid.face_tree());
        self.bounds.meets(&Bounds::point(point)) && self.solid.holds(tree(), point)
    }
}

fn facets_of(solid: &Polyhedron) -> Vec<Facet> {
    let mut mesh = Mesh { points: solid.points.clone(), ..Mesh::default() };
    let mut faces = Vec::with_capacity(solid.triangle_count());
    for face in solid.face_numbers() {
        cut_ears(solid.ring(face), &mut mesh.triangles);
        faces.resize(mesh.triangles.len(), face);
    }
    let normal_of = |triangle: usize| solid.faces[faces[triangle] as usize].plane.normal;
    let twins = Topology::of(&mesh).twins;
    let facet = |(triangle, twins): (usize, &[u32; 3])| {
        let (corners, normal) = (mesh.corners(triangle), normal_of(triangle));
        let hollow = |side: usize| {
            let beside = if twins[side] == UNMATCHED {
                normal
            } else {
                normal_of(twins[side] as usize / 3)
            };
            let turn = beside.cross(normal);
            let is_concave = turn.dot(corners[(side + 1) % 3] - corners[side]) > 0.0;
            if is_concave {
                (turn.length() as f32).atan2(normal.dot(beside) as f32)
            } else {
                0.0
            }
        };
        Facet {
            corners,
            normal,
            face: faces[triangle],
            hollows: [0, 1, 2].map(hollow),
        }
    };
    twins.as_chunks().0.iter().enumerate().map(facet).collect()
}

/// Cuts every other corner off a convex loop until none is left. A fan would give long slivers,
/// whose boxes all overlap.
fn cut_ears(ring: &[u32], triangles: &mut Vec<[u32; 3]>) {
    let mut step = 1;
    while 2 * step < ring.len() {
        for tip in (step..ring.len()).step_by(2 * step) {
            triangles.push([
                ring[tip - step],
                ring[tip],
                *ring.get(tip + step).unwrap_or(&ring[0]),
            ]);
        }
        step *= 2;
    }
}
