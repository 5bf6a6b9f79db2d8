//! Places where a solid has no thickness: bodies that meet only along a line.

use super::{Checked, Mesh, spacing};
use crate::geometry::{Bounds, Bvh, UnionFind, sides};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::OnceLock;

/// A search for edges that lie on the faces of other shells.
struct Search<'a> {
    mesh: &'a Mesh,
    /// The shell of each triangle.
    shells: &'a [u32],
    near: f64,
    shell_tree: Bvh,
    /// Built only if some edge comes near another shell.
    triangle_tree: OnceLock<Bvh>,
}

impl Search<'_> {
    /// A point where this half-edge lies on another shell. Only one of two twins is looked at.
    fn touch(&self, half_edge: u32) -> Option<DVec3> {
        let edge @ [from, to] = self.mesh.half_edge(half_edge);
        let own = self.shells[half_edge as usize / 3];
        let ends = edge.map(|point| self.mesh.points[point as usize]);
        let around = Bounds::of(ends);
        if from >= to || !self.meets_other_shell(&around, own) {
            return None;
        }
        let mut found = None;
        self.triangle_tree().near(&around, |triangle| {
            if found.is_none() && self.shells[triangle as usize] != own {
                found = stretch_on(ends, self.mesh.corners(triangle as usize), self.near);
            }
        });
        found
    }

    fn meets_other_shell(&self, around: &Bounds, own: u32) -> bool {
        let mut meets = false;
        self.shell_tree.near(around, |shell| meets |= shell != own);
        meets
    }

    fn triangle_tree(&self) -> &Bvh {
        self.triangle_tree.get_or_init(|| {
            let corners = (0..self.mesh.triangles.len()).map(|number| self.mesh.corners(number));
            Bvh::new(corners.map(|corners| Bounds::of(corners).grown(self.near)).collect())
        })
    }
}

impl Checked {
    /// A point where one shell's edge lies on another's face. Such a touch shares no edge, so the
    /// topology does not show it.
    pub fn edge_on_face(&self) -> Option<DVec3> {
        if self.topology.shell_count < 2 {
            return None;
        }
        let near = 2.0 * spacing(self.measures.bounds.reach());
        let shells = &self.shells;
        let search = Search {
            mesh: &self.mesh,
            shells: &self.topology.shells,
            near,
            shell_tree: Bvh::new(shells.iter().map(|shell| shell.bounds.grown(near)).collect()),
            triangle_tree: OnceLock::new(),
        };
        if !(0..)
            .zip(shells)
            .any(|(own, shell)| search.meets_other_shell(&shell.bounds, own))
        {
            return None;
        }
        let half_edges = (0..3 * self.mesh.triangles.len() as u32).into_par_iter();
        half_edges
            .with_min_len(4096)
            .find_map_first(|half_edge| search.touch(half_edge))
    }

    /// The same surface with no edge in more than two triangles, as 3MF demands: bodies that
    /// touch get points of their own.
    pub fn unpinched(&self) -> Mesh {
        let mesh = &self.mesh;
        let twins = &self.topology.twins;
        // A half-edge stands for the corner that it starts at.
        let mut fans = UnionFind::new(twins.len());
        for (half_edge, &twin) in (0..).zip(twins) {
            fans.join(half_edge, twin / 3 * 3 + (twin + 1) % 3);
        }
        let (numbers, count) = fans.labels();
        let mut apart = Mesh {
            points: vec![DVec3::ZERO; count],
            triangles: numbers.as_chunks::<3>().0.to_vec(),
            colours: mesh.colours.clone(),
        };
        for (&number, &corner) in numbers.iter().zip(mesh.triangles.as_flattened()) {
            apart.points[number as usize] = mesh.points[corner as usize];
        }
        if !self.topology.crowded.is_empty() {
            split_shared_edges(&mut apart, twins);
        }
        apart
    }
}

/// The middle of the part of a segment that lies in a triangle, if that part has a length.
fn stretch_on([from, to]: [DVec3; 2], corners: [DVec3; 3], near: f64) -> Option<DVec3> {
    let normal = (corners[1] - corners[0])
        .cross(corners[2] - corners[0])
        .try_normalize()?;
    if [from, to]
        .iter()
        .any(|&end| normal.dot(end - corners[0]).abs() > near)
    {
        return None;
    }
    let (mut first, mut last) = (0.0f64, 1.0f64);
    for [a, b] in sides(&corners) {
        let inward = normal.cross(b - a).normalize_or_zero();
        let (start, end) = (inward.dot(from - a) + near, inward.dot(to - a) + near);
        match (start < 0.0, end < 0.0) {
            (true, true) => return None,
            (true, false) => first = first.max(start / (start - end)),
            (false, true) => last = last.min(start / (start - end)),
            (false, false) => {}
        }
    }
    // Where only a corner touches, the margins leave a stretch of a few times `near`.
    ((last - first) * from.distance(to) > 100.0 * near).then(|| from.lerp(to, (first + last) / 2.0))
}

/// Where a body touches itself, both sides of the pinch may share both ends. All but one get a
/// midpoint.
fn split_shared_edges(mesh: &mut Mesh, twins: &[u32]) {
    let mut seen = FxHashSet::default();
    let mut midpoints: FxHashMap<u32, u32> = FxHashMap::default();
    for (half_edge, &twin) in (0..).zip(twins) {
        let [from, to] = mesh.half_edge(half_edge);
        if from < to && !seen.insert([from, to]) {
            midpoints.extend([half_edge, twin].map(|side| (side, mesh.points.len() as u32)));
            mesh.points
                .push(mesh.points[from as usize].midpoint(mesh.points[to as usize]));
        }
    }
    for triangle in 0..twins.len() as u32 / 3 {
        let mut ring = Vec::new();
        for (half_edge, corner) in (3 * triangle..).zip(mesh.triangles[triangle as usize]) {
            ring.push(corner);
            ring.extend(midpoints.get(&half_edge));
        }
        if ring.len() > 3 {
            fan_from_centre(mesh, triangle as usize, &ring);
        }
    }
}

/// Replaces a triangle by one from its centre to each side of `ring`.
fn fan_from_centre(mesh: &mut Mesh, triangle: usize, ring: &[u32]) {
    let centre = mesh.points.len() as u32;
    mesh.points.push(mesh.centre(triangle));
    mesh.triangles[triangle] = [ring[ring.len() - 1], ring[0], centre];
    mesh.triangles
        .extend(ring.windows(2).map(|pair| [pair[0], pair[1], centre]));
    if let Some(&colour) = mesh.colours.get(triangle) {
        mesh.colours.resize(mesh.triangles.len(), colour);
    }
}
