//! The surface of a solid, as the kernels take and give it.

mod gathering;
mod probing;

pub use gathering::Selection;
pub use probing::SKEW;

use super::{Bounds, Bvh, Plane, UnionFind, fan, hash_reals, join_if, sides};
use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use std::hash::{Hash, Hasher};

/// Enough faces to be worth handing to another thread.
const MANY_FACES: usize = 1 << 12;

/// Red, green and blue.
pub type Colour = [u8; 3];

/// A closed surface of convex faces that share their corners, counter-clockwise from outside.
#[derive(Clone, Debug, Default)]
pub struct Polyhedron {
    pub points: Vec<DVec3>,
    /// The numbers of each face's points, one face after another.
    pub corners: Vec<u32>,
    pub faces: Vec<Face>,
    /// Set only where the whole solid is known to be convex.
    pub convex: bool,
}

/// A convex polygon, whose corners are a range of its solid's.
#[derive(Clone, Copy, Debug)]
pub struct Face {
    /// A fragment keeps its parent's plane: worked out again from a sliver, it would wander.
    pub plane: Plane,
    pub colour: Option<Colour>,
    /// Its corners run from here to those of the next face.
    start: u32,
}

impl Polyhedron {
    /// These points, and no face yet.
    pub fn with_points(points: Vec<DVec3>) -> Self {
        Self { points, ..Self::default() }
    }

    /// Whether it has no face.
    pub fn is_empty(&self) -> bool {
        self.faces.is_empty()
    }

    /// Adds a face and works out its plane. A corner that repeats its neighbour is left out, and so
    /// is a face that is then no polygon.
    pub fn add(&mut self, ring: &[u32]) {
        let plane = |points: &[DVec3], kept: &[u32]| {
            Plane::through(kept.iter().map(|&corner| points[corner as usize]))
        };
        self.add_with(ring, plane);
    }

    /// As [`Self::add`], for a face that is known to lie in `plane`.
    pub fn add_in(&mut self, plane: Plane, ring: &[u32]) {
        self.add_with(ring, |_, _| plane);
    }

    #[inline]
    fn add_with(&mut self, ring: &[u32], plane: impl FnOnce(&[DVec3], &[u32]) -> Plane) {
        let start = self.corners.len();
        self.corners
            .extend(sides(ring).filter(|[from, to]| from != to).map(|[from, _]| from));
        let kept = &self.corners[start..];
        if kept.len() < 3 {
            self.corners.truncate(start);
            return;
        }
        self.faces.push(Face {
            plane: plane(&self.points, kept),
            colour: None,
            start: start as u32,
        });
    }

    /// Adds `count` faces of `N` distinct corners each, on all threads.
    pub fn add_many<const N: usize>(
        &mut self,
        count: usize,
        ring: impl Fn(usize) -> [u32; N] + Sync,
    ) {
        let first = self.corners.len();
        let Self { points, corners, faces, .. } = self;
        let face = |number: usize| Face {
            plane: Plane::through(ring(number).iter().map(|&corner| points[corner as usize])),
            colour: None,
            start: (first + N * number) as u32,
        };
        let numbers = (0..count).into_par_iter().with_min_len(MANY_FACES);
        join_if(
            count > MANY_FACES,
            || faces.par_extend(numbers.map(face)),
            || corners.extend((0..count).flat_map(&ring)),
        );
    }

    /// Adds a face whose plane is known, just as it is.
    #[inline]
    pub fn add_on(
        &mut self,
        plane: Plane,
        colour: Option<Colour>,
        ring: impl IntoIterator<Item = u32>,
    ) {
        let start = self.corners.len() as u32;
        self.corners.extend(ring);
        self.faces.push(Face { plane, colour, start });
    }

    /// Makes room for so many more.
    pub fn reserve(&mut self, faces: usize, corners: usize) {
        self.faces.reserve(faces);
        self.corners.reserve(corners);
    }

    /// Puts `other` beside this one, with no boolean.
    pub fn append(&mut self, other: &Self) {
        let first_point = self.points.len() as u32;
        let first_corner = self.corners.len() as u32;
        self.convex = other.convex && self.is_empty();
        self.points.extend_from_slice(&other.points);
        self.corners
            .extend(other.corners.iter().map(|corner| corner + first_point));
        self.faces.extend(
            other
                .faces
                .iter()
                .map(|face| Face { start: face.start + first_corner, ..*face }),
        );
    }

    /// Just these faces, and their points.
    pub fn only(&self, faces: &[u32]) -> Self {
        let mut kept = Self::default();
        let mut numbers = indexmap::IndexSet::<u32, rustc_hash::FxBuildHasher>::default();
        for &face in faces {
            let Face { plane, colour, .. } = self.faces[face as usize];
            let ring = self.ring(face).iter();
            kept.add_on(plane, colour, ring.map(|&corner| numbers.insert_full(corner).0 as u32));
        }
        kept.points = numbers.iter().map(|&corner| self.points[corner as usize]).collect();
        kept
    }

    /// The numbers of a face's points, in order.
    #[inline]
    pub fn ring(&self, face: u32) -> &[u32] {
        &self.corners[self.range_of(face as usize)]
    }

    #[inline]
    fn range_of(&self, face: usize) -> std::ops::Range<usize> {
        let end = self
            .faces
            .get(face + 1)
            .map_or(self.corners.len(), |next| next.start as usize);
        self.faces[face].start as usize..end
    }

    /// A face's points, in order.
    #[inline]
    pub fn outline(&self, face: u32) -> impl ExactSizeIterator<Item = DVec3> + Clone + '_ {
        self.ring(face).iter().map(|&corner| self.points[corner as usize])
    }

    /// The number of each face.
    pub fn face_numbers(&self) -> std::ops::Range<u32> {
        0..self.faces.len() as u32
    }

    /// How many [`Self::triangles`] there are.
    pub fn triangle_count(&self) -> usize {
        self.corners.len() - 2 * self.faces.len()
    }

    /// Each triangle with the number of its face.
    pub fn triangles(&self) -> impl Iterator<Item = (u32, [u32; 3])> + '_ {
        self.face_numbers()
            .flat_map(|face| fan(self.ring(face)).map(move |corners| (face, corners)))
    }

    /// The box round its points.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points.iter().copied())
    }

    /// A tree whose items are its faces.
    pub fn face_tree(&self) -> Bvh {
        Bvh::new(
            self.face_numbers()
                .map(|face| Bounds::of(self.outline(face)))
                .collect(),
        )
    }

    /// The same, as [`Bvh::on_all_threads`] makes it.
    pub fn face_tree_on_all_threads(&self) -> Bvh {
        let faces = self.face_numbers().into_par_iter().with_min_len(MANY_FACES);
        Bvh::on_all_threads(faces.map(|face| Bounds::of(self.outline(face))).collect())
    }

    /// One point of each connected surface.
    pub fn point_of_each_piece(&self) -> Vec<DVec3> {
        let mut pieces = UnionFind::new(self.points.len());
        for ring in self.face_numbers().map(|face| self.ring(face)) {
            for &corner in &ring[1..] {
                pieces.join(ring[0], corner);
            }
        }
        (0..)
            .zip(&self.points)
            .filter(|&(number, _)| pieces.find(number) == number)
            .map(|(_, &point)| point)
            .collect()
    }

    /// Negative if it is inside out.
    pub fn volume(&self) -> f64 {
        let centre = self.bounds().centre();
        let volumes = self.triangles().map(|(_, triangle)| {
            let [a, b, c] = triangle.map(|corner| self.points[corner as usize] - centre);
            a.dot(b.cross(c))
        });
        volumes.sum::<f64>() / 6.0
    }

    /// Feeds `hasher` every field.
    pub fn fingerprint(&self, hasher: &mut impl Hasher) {
        let Self { points, corners, faces, convex } = self;
        (points.len(), faces.len(), corners, convex).hash(hasher);
        for point in points {
            hash_reals(point.to_array(), hasher);
        }
        for &Face { plane: Plane { normal, offset }, colour, start } in faces {
            hash_reals(normal.extend(offset).to_array(), hasher);
            let colour = colour.map_or([0; 4], |[red, green, blue]| [red, green, blue, 1]);
            u32::hash_slice(&[u32::from_le_bytes(colour), start], hasher);
        }
    }

    fn reverse_rings(&mut self) {
        for face in 0..self.faces.len() {
            let range = self.range_of(face);
            self.corners[range].reverse();
        }
    }

    /// Makes every face face the other way.
    pub fn turn_inside_out(&mut self) {
        self.reverse_rings();
        for face in &mut self.faces {
            face.plane = face.plane.flipped();
        }
    }

    /// A moved copy, which still faces outward if `motion` mirrors it.
    pub fn transformed(&self, motion: &DAffine3) -> Self {
        let points: Vec<DVec3> = self
            .points
            .iter()
            .map(|&point| motion.transform_point3(point))
            .collect();
        let turns = motion.matrix3 != glam::DMat3::IDENTITY;
        let for_normals = motion.matrix3.inverse().transpose();
        let faces = self.faces.par_iter().with_min_len(MANY_FACES).map(|face| {
            let normal = face.plane.normal;
            let normal = if turns {
                (for_normals * normal).normalize_or(normal)
            } else {
                normal
            };
            let offset = normal.dot(points[self.corners[face.start as usize] as usize]);
            Face { plane: Plane { normal, offset }, ..*face }
        });
        let mut moved = Self {
            faces: faces.collect(),
            points,
            corners: self.corners.clone(),
            convex: self.convex,
        };
        if motion.matrix3.determinant() < 0.0 {
            moved.reverse_rings();
        }
        moved
    }

    /// Also renumbers the others, in the order that faces use them.
    pub fn drop_unused_points(&mut self) {
        let mut renumbered = vec![u32::MAX; self.points.len()];
        let mut points = Vec::with_capacity(self.points.len());
        for corner in &mut self.corners {
            let slot = &mut renumbered[*corner as usize];
            if *slot == u32::MAX {
                *slot = points.len() as u32;
                points.push(self.points[*corner as usize]);
            }
            *corner = *slot;
        }
        self.points = points;
    }

    /// Whether each edge is run along as often one way as the other. It sums a hash of each edge,
    /// which needs no memory; the mesh that is written gets the exact check.
    pub fn is_balanced(&self) -> bool {
        let of_face = |face: u32| sides(self.ring(face)).map(edge_hash).fold(0, u64::wrapping_add);
        let faces = self.face_numbers().into_par_iter().with_min_len(MANY_FACES);
        faces.map(of_face).reduce(|| 0, u64::wrapping_add) == 0
    }

    /// Whether no edge folds inward by more than `tolerance`, in a surface of one piece.
    pub fn looks_convex(&self, tolerance: f64) -> bool {
        let mut owners = rustc_hash::FxHashMap::default();
        for face in self.face_numbers() {
            owners.extend(sides(self.ring(face)).map(|side| (side, face)));
        }
        let mut pieces = UnionFind::new(self.faces.len());
        let centre = self.points.iter().sum::<DVec3>() / self.points.len() as f64;
        for face in self.face_numbers() {
            let plane = self.faces[face as usize].plane;
            // A needle in the middle of a side may face inward, which its neighbours do not show.
            let faces_outward = plane.distance(centre) < 0.0;
            if !faces_outward {
                return false;
            }
            for [from, to] in sides(self.ring(face)) {
                let Some(&other) = owners.get(&[to, from]) else { return false };
                if !self.outline(other).all(|point| plane.distance(point) <= tolerance) {
                    return false;
                }
                pieces.join(face, other);
            }
        }
        owners.len() == self.corners.len() && pieces.labels().1 == 1
    }
}

/// The way back along an edge has the negative of its hash.
fn edge_hash([from, to]: [u32; 2]) -> u64 {
    let span = u64::from(from.min(to)) << 32 | u64::from(from.max(to));
    let mixed = span.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    (mixed ^ mixed >> 32).wrapping_mul(from.cmp(&to) as i64 as u64)
}
