//! Which triangles meet at which edges.

use super::Mesh;
use crate::geometry::UnionFind;
use crate::geometry::seams::Edge;
use glam::DVec3;

/// The twin of a half-edge that has none.
pub const UNMATCHED: u32 = u32::MAX;

/// How the triangles of a mesh are joined. Edges are given from their lower end.
#[derive(Clone, Debug, Default)]
pub struct Topology {
    /// For each half-edge, the one that runs back along it round the same body.
    pub twins: Vec<u32>,
    /// Edges that are not run along as often one way as the other.
    pub open: Vec<Edge>,
    /// Edges that more than two triangles share.
    pub crowded: Vec<Edge>,
    /// For each triangle, the connected surface that it is in.
    pub shells: Vec<u32>,
    pub shell_count: usize,
    /// Pairs of triangles on one crowded edge, which may be in different shells.
    pub touching: Vec<[u32; 2]>,
}

/// A half-edge as it is listed at its lower end, packed so that sorting brings twins together: the
/// higher end, whether the half-edge runs toward it, and the half-edge's number.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Listed(u64);

impl Listed {
    fn new(half_edge: u32, [from, to]: Edge) -> Self {
        Self(u64::from(from.max(to)) << 33 | u64::from(from < to) << 32 | u64::from(half_edge))
    }

    fn higher_end(self) -> u32 {
        (self.0 >> 33) as u32
    }

    fn rises(self) -> bool {
        self.0 >> 32 & 1 == 1
    }

    fn half_edge(self) -> u32 {
        self.0 as u32
    }

    fn triangle(self) -> u32 {
        self.half_edge() / 3
    }
}

impl Topology {
    /// Matches up the half-edges of `mesh`.
    pub fn of(mesh: &Mesh) -> Self {
        let mut topology = Self {
            twins: vec![UNMATCHED; 3 * mesh.triangles.len()],
            ..Self::default()
        };
        let (ends, mut listed) = half_edges_by_lower_end(mesh);
        let mut shells = UnionFind::new(mesh.triangles.len());
        let mut start = 0;
        for (low, &end) in (0..).zip(&ends) {
            let from_here = &mut listed[start..end as usize];
            start = end as usize;
            from_here.sort_unstable();
            for uses in from_here.chunk_by(|a, b| a.higher_end() == b.higher_end()) {
                match *uses {
                    [a, b] if a.rises() != b.rises() => topology.pair(a, b, &mut shells),
                    _ => {
                        let edge = [low, uses[0].higher_end()];
                        topology.pair_irregular(mesh, edge, uses, &mut shells);
                    }
                }
            }
        }
        (topology.shells, topology.shell_count) = shells.labels();
        topology
    }

    #[inline]
    fn pair(&mut self, a: Listed, b: Listed, shells: &mut UnionFind) {
        self.twins[a.half_edge() as usize] = b.half_edge();
        self.twins[b.half_edge() as usize] = a.half_edge();
        shells.join(a.triangle(), b.triangle());
    }

    /// Deals with an edge that is not simply run along once each way.
    fn pair_irregular(&mut self, mesh: &Mesh, edge: Edge, uses: &[Listed], shells: &mut UnionFind) {
        if uses.len() > 2 {
            self.crowded.push(edge);
            let pairs = uses.windows(2).map(|pair| [pair[0].triangle(), pair[1].triangle()]);
            self.touching.extend(pairs);
        }
        if 2 * uses.iter().filter(|entry| entry.rises()).count() == uses.len() {
            return self.pair_in_turn(&in_order_round(mesh, edge, uses), shells);
        }
        self.open.push(edge);
        for entry in uses {
            shells.join(uses[0].triangle(), entry.triangle());
        }
    }

    /// Pairs each face with the next round the edge through the solid, so that bodies that only
    /// touch stay apart.
    fn pair_in_turn(&mut self, round: &[Listed], shells: &mut UnionFind) {
        let mut waiting = Vec::new();
        let mut wrapped = Vec::new();
        for &entry in round {
            if !entry.rises() {
                waiting.push(entry);
            } else if let Some(other) = waiting.pop() {
                self.pair(other, entry, shells);
            } else {
                wrapped.push(entry);
            }
        }
        assert_eq!(waiting.len(), wrapped.len(), "as many run each way");
        for (a, b) in waiting.into_iter().rev().zip(wrapped) {
            self.pair(a, b, shells);
        }
    }
}

/// The `uses` of an edge, by the angles of their triangles about it.
fn in_order_round(mesh: &Mesh, edge: Edge, uses: &[Listed]) -> Vec<Listed> {
    let [low, high] = edge.map(|point| mesh.points[point as usize]);
    let (u, v) = (high - low).normalize_or(DVec3::Z).any_orthonormal_pair();
    let angle = |entry: Listed| {
        let opposite = (entry.half_edge() as usize + 2) % 3;
        let apex = mesh.corners(entry.triangle() as usize)[opposite] - low;
        apex.dot(v).atan2(apex.dot(u))
    };
    let mut round = uses.to_vec();
    round.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));
    round
}

/// Where each point's entries end, and the entries. It is a counting sort.
fn half_edges_by_lower_end(mesh: &Mesh) -> (Vec<u32>, Vec<Listed>) {
    let mut cursors = vec![0u32; mesh.points.len()];
    for &[a, b, c] in &mesh.triangles {
        for low in [a.min(b), b.min(c), c.min(a)] {
            cursors[low as usize] += 1;
        }
    }
    let mut total = 0;
    for cursor in &mut cursors {
        total += std::mem::replace(cursor, total);
    }
    let mut listed = vec![Listed::default(); total as usize];
    for (first, &[a, b, c]) in (0..).step_by(3).zip(&mesh.triangles) {
        for (number, from, to) in [(first, a, b), (first + 1, b, c), (first + 2, c, a)] {
            let cursor = &mut cursors[from.min(to) as usize];
            listed[*cursor as usize] = Listed::new(number, [from, to]);
            *cursor += 1;
        }
    }
    (cursors, listed)
}
