//! What a convex tool adds to a solid as it is swept over it, in small convex pieces.
//!
//! The sum's surface is made of three kinds of facet: a face of the solid moved to a corner of the
//! tool, an edge of each, and a face of the tool moved to a corner of the solid. A pair makes one
//! only if both are furthest out in one direction. So each face of the solid is given just those of
//! the tool's points that it, its edges and its corners are paired with, and a point inside the
//! tool.

use crate::geometry::{Polyhedron, sides};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Directions this near count as one. Taking a point too many does no harm.
const TIE: f64 = 1e-7;

/// A solid, with the face on the left of each edge.
struct Surface<'a> {
    solid: &'a Polyhedron,
    faces: FxHashMap<[u32; 2], u32>,
}

/// A solid and a tool, ready to be paired.
struct Pairing<'a> {
    surface: Surface<'a>,
    /// For each point of the solid: the first face that has it, and the way along each of its
    /// edges.
    corners: Vec<(u32, Vec<DVec3>)>,
    tool: &'a Polyhedron,
    /// The ends of each of the tool's edges, and the normals beside it.
    tool_edges: Vec<([DVec3; 2], [DVec3; 2])>,
}

/// The points of a convex piece for each face. With a copy of `solid` at `centre`, which is inside
/// `tool`, the pieces make up the sum. `None` if either touches itself along an edge.
pub fn pieces(solid: &Polyhedron, tool: &Polyhedron, centre: DVec3) -> Option<Vec<Vec<DVec3>>> {
    let pairing = Pairing::new(solid, tool)?;
    Some(
        solid
            .face_numbers()
            .into_par_iter()
            .map(|face| pairing.piece(face, centre))
            .collect(),
    )
}

impl<'a> Surface<'a> {
    fn new(solid: &'a Polyhedron) -> Option<Self> {
        let mut faces = FxHashMap::default();
        for face in solid.face_numbers() {
            faces.extend(sides(solid.ring(face)).map(|side| (side, face)));
        }
        (faces.len() == solid.corners.len()).then_some(Self { solid, faces })
    }

    /// The edges of a face that run to a higher number, so that each edge is one face's. Each has
    /// its ends, and the normals on its left and its right.
    fn edges_of(&self, face: u32) -> impl Iterator<Item = ([DVec3; 2], [DVec3; 2])> {
        let rising = sides(self.solid.ring(face)).filter(|[from, to]| from < to);
        rising.map(move |[from, to]| {
            let ends = [from, to].map(|end| self.solid.points[end as usize]);
            let beside = [face, self.faces[&[to, from]]];
            (ends, beside.map(|face| self.solid.faces[face as usize].plane.normal))
        })
    }
}

impl<'a> Pairing<'a> {
    fn new(solid: &'a Polyhedron, tool: &'a Polyhedron) -> Option<Self> {
        let mut corners = vec![(u32::MAX, Vec::new()); solid.points.len()];
        for face in solid.face_numbers() {
            for [from, to] in sides(solid.ring(face)) {
                let (first, ways) = &mut corners[from as usize];
                *first = face.min(*first);
                ways.push(
                    (solid.points[to as usize] - solid.points[from as usize]).normalize_or_zero(),
                );
            }
        }
        let of_tool = Surface::new(tool)?;
        let tool_edges = tool.face_numbers().flat_map(|face| of_tool.edges_of(face)).collect();
        Some(Self { surface: Surface::new(solid)?, corners, tool, tool_edges })
    }

    fn piece(&self, face: u32, centre: DVec3) -> Vec<DVec3> {
        let solid = self.surface.solid;
        let mut points = Vec::new();
        for offset in self.furthest(solid.faces[face as usize].plane.normal).chain([centre]) {
            points.extend(solid.outline(face).map(|corner| corner + offset));
        }
        for (ends, normals) in self.surface.edges_of(face) {
            for offset in self.paired_with_edge(ends, normals) {
                points.extend(ends.map(|end| end + offset));
            }
        }
        for &corner in solid.ring(face) {
            let (first, ways) = &self.corners[corner as usize];
            if *first == face {
                let point = solid.points[corner as usize];
                points.extend(self.paired_with_corner(ways).map(|offset| point + offset));
            }
        }
        points.sort_unstable_by_key(|point| point.to_array().map(f64::to_bits));
        points.dedup();
        points
    }

    /// The tool's points that are furthest along `normal`.
    fn furthest(&self, normal: DVec3) -> impl Iterator<Item = DVec3> {
        let heights = self.tool.points.iter().map(|point| point.dot(normal));
        let (low, high) =
            heights.fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
        let least = high - TIE * (high - low);
        self.tool
            .points
            .iter()
            .copied()
            .filter(move |point| point.dot(normal) >= least)
    }

    /// The ends of the tool's edges that are furthest out in some direction that this edge is too.
    fn paired_with_edge(&self, [from, to]: [DVec3; 2], [left, right]: [DVec3; 2]) -> Vec<DVec3> {
        let along = (to - from).normalize_or_zero();
        let mut ends = Vec::new();
        if left.cross(right).dot(along) <= 0.0 {
            return ends;
        }
        // Each leads from the edge into a face beside it.
        let inward = [left.cross(along), along.cross(right)];
        let is_ours = |way: DVec3| {
            way.dot(left + right) > 0.0 && inward.iter().all(|inward| inward.dot(way) <= TIE)
        };
        for &(edge, [first, second]) in &self.tool_edges {
            let [start, end] = [first.dot(along), second.dot(along)];
            let is_square = |normal: DVec3, slope: f64| slope.abs() <= TIE && is_ours(normal);
            let crosses = start * end < 0.0
                && is_ours((first * end.abs() + second * start.abs()).normalize_or_zero());
            if crosses || is_square(first, start) || is_square(second, end) {
                ends.extend(edge);
            }
        }
        ends
    }

    /// The corners of the tool's faces from which all these `ways` lead back.
    fn paired_with_corner(&self, ways: &[DVec3]) -> impl Iterator<Item = DVec3> {
        let is_paired = |face: &u32| {
            let normal = self.tool.faces[*face as usize].plane.normal;
            ways.iter().all(|way| way.dot(normal) <= TIE)
        };
        self.tool
            .face_numbers()
            .filter(is_paired)
            .flat_map(|face| self.tool.outline(face))
    }
}
