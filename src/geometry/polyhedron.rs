//! The surface of a solid, as the kernels take and give it.

use super::{Bounds, Bvh, Plane, UnionFind, fan, hash_reals, nearest_on_segment, sides};
use glam::{DAffine3, DVec2, DVec3};
use std::hash::{Hash, Hasher};

/// Red, green and blue.
pub type Colour = [u8; 3];

/// A direction for rays that no face or edge of a designed part is likely to share.
pub const SKEW: DVec3 = DVec3::new(0.371_390_676_354, 0.289_157_342_871, 1.0);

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
    start: u32,
    length: u32,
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
        let start = self.corners.len();
        self.corners
            .extend(sides(ring).filter(|[from, to]| from != to).map(|[from, _]| from));
        let kept = &self.corners[start..];
        if kept.len() < 3 {
            self.corners.truncate(start);
            return;
        }
        let plane = Plane::through(kept.iter().map(|&corner| self.points[corner as usize]));
        self.faces.push(Face {
            plane,
            colour: None,
            start: start as u32,
            length: kept.len() as u32,
        });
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
        self.faces.push(Face {
            plane,
            colour,
            start,
            length: self.corners.len() as u32 - start,
        });
    }

    /// Makes room for so many more.
    pub fn reserve(&mut self, faces: usize, corners: usize) {
        self.faces.reserve(faces);
        self.corners.reserve(corners);
    }

    /// Gives faces that were cut from one planar region the plane of the largest of them.
    pub fn share_plane(&mut self, faces: std::ops::Range<usize>) {
        let size = |face: usize| Plane::area_vector(self.outline(face as u32)).length_squared();
        if let Some(largest) = faces.clone().max_by(|&a, &b| size(a).total_cmp(&size(b))) {
            let plane = self.faces[largest].plane;
            for face in &mut self.faces[faces] {
                face.plane = plane;
            }
        }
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
        let face = &self.faces[face as usize];
        &self.corners[face.start as usize..][..face.length as usize]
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
        for &Face { plane: Plane { normal, offset }, colour, start, length } in faces {
            hash_reals(normal.extend(offset).to_array(), hasher);
            let colour = colour.map_or([0; 4], |[red, green, blue]| [red, green, blue, 1]);
            u32::hash_slice(&[u32::from_le_bytes(colour), start, length], hasher);
        }
    }

    fn reverse_rings(&mut self) {
        for face in &self.faces {
            self.corners[face.start as usize..][..face.length as usize].reverse();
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
        let faces = self.faces.iter().map(|face| {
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
        let mut sum = 0u64;
        for face in self.face_numbers() {
            for [a, b] in sides(self.ring(face)) {
                sum = sum.wrapping_add(edge_hash(a, b)).wrapping_sub(edge_hash(b, a));
            }
        }
        sum == 0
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

    /// Where the line through `origin` along `direction` crosses `face`: the multiple of
    /// `direction`, and 1 if it leaves the solid there or -1 if it enters. A line through an edge
    /// crosses just one of the faces beside it.
    pub fn crossing(&self, face: u32, origin: DVec3, direction: DVec3) -> Option<(f64, i32)> {
        let along = Plane { normal: direction, offset: 0.0 };
        let axis = direction.abs().max_position();
        let project = along.projection();
        let slope = project(direction) / direction[axis];
        let shadow = |corner: u32| -> DVec2 {
            let point = self.points[corner as usize] - origin;
            project(point) - slope * point[axis]
        };
        let ring = self.ring(face);
        let mut winding = 0;
        let mut from = shadow(ring[ring.len() - 1]);
        for &corner in ring {
            let to = shadow(corner);
            if (from.y > 0.0) != (to.y > 0.0) {
                let rises = to.y > 0.0;
                let (low, high) = if rises { (from, to) } else { (to, from) };
                if low.perp_dot(high) > 0.0 {
                    winding += if rises { 1 } else { -1 };
                }
            }
            from = to;
        }
        let plane = &self.faces[face as usize].plane;
        (winding != 0).then(|| (-plane.distance(origin) / plane.normal.dot(direction), winding))
    }

    /// Every [`Self::crossing`] of a line, in no order, given this solid's [`Self::face_tree`].
    pub fn crossings(&self, tree: &Bvh, origin: DVec3, direction: DVec3) -> Vec<(f64, i32)> {
        let mut crossings = Vec::new();
        tree.visit(
            |bounds| bounds.meets_line(origin, direction),
            |face| crossings.extend(self.crossing(face, origin, direction)),
        );
        crossings
    }

    /// Each side of `face` as a plane that faces away from it.
    pub(super) fn fences(&self, face: u32) -> impl Iterator<Item = Plane> + '_ {
        let normal = self.faces[face as usize].plane.normal;
        sides(self.ring(face)).map(move |side| {
            let [from, to] = side.map(|corner| self.points[corner as usize]);
            let outward = (to - from).cross(normal).normalize_or_zero();
            Plane { normal: outward, offset: outward.dot(from) }
        })
    }

    /// The point of `face` that is nearest to `point`.
    pub fn nearest_on(&self, face: u32, point: DVec3) -> DVec3 {
        let plane = &self.faces[face as usize].plane;
        let mut nearest = (f64::INFINITY, plane.foot(point));
        for side in sides(self.ring(face)) {
            let [from, to] = side.map(|corner| self.points[corner as usize]);
            if (to - from).cross(point - from).dot(plane.normal) <= 0.0 {
                let on_side = nearest_on_segment(point, from, to);
                if on_side.distance_squared(point) < nearest.0 {
                    nearest = (on_side.distance_squared(point), on_side);
                }
            }
        }
        nearest.1
    }

    /// Whether a face comes within about `near` of `point`.
    pub fn passes_through(&self, point: DVec3, near: f64) -> bool {
        self.face_numbers().any(|face| {
            self.faces[face as usize].plane.distance(point).abs() <= near
                && Bounds::of(self.outline(face))
                    .grown(near)
                    .meets(&Bounds::point(point))
                && self.fences(face).all(|fence| fence.distance(point) <= near)
        })
    }

    /// Whether `point` is inside, given this solid's [`Self::face_tree`].
    pub fn holds(&self, tree: &Bvh, point: DVec3) -> bool {
        let mut winding = 0;
        let direction = way_out(&tree.bounds(), point);
        let inverse = direction.recip();
        // The margin keeps a ray that grazes a box of no thickness from missing it.
        let margin = point.abs().max_element() * 1e-14 + 1e-12;
        tree.visit(
            |bounds| bounds.grown(margin).meets_ray(point, inverse, [0.0, f64::INFINITY]),
            |face| match self.crossing(face, point, direction) {
                Some((distance, sign)) if distance > 0.0 => winding += sign,
                _ => {}
            },
        );
        winding > 0
    }
}

/// [`SKEW`], turned toward the nearest side of `bounds`, so that a ray passes few faces.
fn way_out(bounds: &Bounds, point: DVec3) -> DVec3 {
    let axis = (point - bounds.min).min(bounds.max - point).min_position();
    let away = DVec3::from(std::array::from_fn(|at| SKEW[(at + 5 - axis) % 3]));
    away.copysign(point - bounds.centre())
}

fn edge_hash(from: u32, to: u32) -> u64 {
    let mixed = (u64::from(from) << 32 | u64::from(to)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    mixed ^ mixed >> 32
}
