//! Places where a solid has no thickness: bodies that meet only along a line.

use super::{Checked, Mesh, spacing};
use crate::geometry::{Bounds, Bvh, UnionFind};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

impl Checked {
    /// A point where one shell's edge lies on another's face. Such a touch shares no edge, so the
    /// topology does not show it.
    pub fn edge_on_face(&self) -> Option<DVec3> {
        let (mesh, shells) = (&self.mesh, &self.topology.shells);
        if self.topology.shell_count < 2 {
            return None;
        }
        let near = 2.0 * spacing(self.measures.bounds.reach());
        let shell_tree = Bvh::new(
            mesh.shells(&self.topology)
                .iter()
                .map(|shell| shell.bounds.grown(near))
                .collect(),
        );
        let tree = std::sync::OnceLock::new();
        let triangle_boxes = || {
            (0..mesh.triangles.len())
                .map(|triangle| Bounds::of(mesh.corners(triangle)).grown(near))
                .collect()
        };
        (0..3 * mesh.triangles.len() as u32)
            .into_par_iter()
            .with_min_len(4096)
            .find_map_first(|half_edge| {
                let [from, to] = mesh.half_edge(half_edge);
                let (own, ends) = (
                    shells[half_edge as usize / 3],
                    [from, to].map(|point| mesh.points[point as usize]),
                );
                let around = Bounds::of(ends);
                let mut found = None;
                let mut has_neighbour = false;
                if from < to {
                    shell_tree.visit(
                        |bounds| bounds.meets(&around),
                        |shell| has_neighbour |= shell != own,
                    );
                }
                if has_neighbour {
                    tree.get_or_init(|| Bvh::new(triangle_boxes())).visit(
                        |bounds| bounds.meets(&around),
                        |triangle| {
                            if found.is_none() && shells[triangle as usize] != own {
                                found = stretch_on(ends, mesh.corners(triangle as usize), near);
                            }
                        },
                    );
                }
                found
            })
    }

    /// The same surface with no edge in more than two triangles, as 3MF demands: bodies that touch
    /// get points of their own.
    pub fn unpinched(&self) -> Mesh {
        let (mesh, twins) = (&self.mesh, &self.topology.twins);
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
    for [a, b] in crate::geometry::sides(&corners) {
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

/// Where a body touches itself, both sides of the pinch may share both ends. All but one get a midpoint.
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
    for triangle in 0..twins.len() / 3 {
        let corners = mesh.triangles[triangle];
        let ring: Vec<u32> = (0..3)
            .flat_map(|at| {
                [Some(corners[at]), midpoints.get(&((3 * triangle + at) as u32)).copied()]
            })
            .flatten()
            .collect();
        if ring.len() > 3 {
            let centre = mesh.points.len() as u32;
            mesh.points.push(mesh.corners(triangle).iter().sum::<DVec3>() / 3.0);
            mesh.triangles[triangle] = [ring[ring.len() - 1], ring[0], centre];
            mesh.triangles
                .extend(ring.windows(2).map(|pair| [pair[0], pair[1], centre]));
            if let Some(&colour) = mesh.colours.get(triangle) {
                mesh.colours.resize(mesh.triangles.len(), colour);
            }
        }
    }
}
