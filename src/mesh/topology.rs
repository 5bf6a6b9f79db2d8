//! Which triangles meet at which edges.

use super::Mesh;
use crate::geometry::UnionFind;
use crate::geometry::seams::Edge;

pub const UNMATCHED: u32 = u32::MAX;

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

impl Topology {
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
            for uses in from_here.chunk_by(|a, b| a >> 33 == b >> 33) {
                match *uses {
                    [a, b] if (a ^ b) >> 32 == 1 => topology.pair(a as u32, b as u32, &mut shells),
                    _ => topology.pair_irregular(
                        mesh,
                        [low, (uses[0] >> 33) as u32],
                        uses,
                        &mut shells,
                    ),
                }
            }
        }
        (topology.shells, topology.shell_count) = shells.labels();
        topology
    }

    #[inline]
    fn pair(&mut self, a: u32, b: u32, shells: &mut UnionFind) {
        (self.twins[a as usize], self.twins[b as usize]) = (b, a);
        shells.join(a / 3, b / 3);
    }

    /// Pairs each face with the next round the edge through the solid, so that bodies that only touch
    /// stay apart.
    fn pair_irregular(&mut self, mesh: &Mesh, edge: Edge, uses: &[u64], shells: &mut UnionFind) {
        let rises = |entry: u64| entry >> 32 & 1 == 1;
        if uses.len() > 2 {
            self.crowded.push(edge);
            self.touching
                .extend(uses.windows(2).map(|pair| [pair[0] as u32 / 3, pair[1] as u32 / 3]));
        }
        if 2 * uses.iter().filter(|&&entry| rises(entry)).count() != uses.len() {
            self.open.push(edge);
            uses.iter()
                .for_each(|&entry| shells.join(uses[0] as u32 / 3, entry as u32 / 3));
            return;
        }
        let [low, high] = edge.map(|point| mesh.points[point as usize]);
        let (u, v) = (high - low).normalize_or(glam::DVec3::Z).any_orthonormal_pair();
        let angle = |entry: u64| {
            let apex =
                mesh.corners(entry as u32 as usize / 3)[(entry as u32 as usize + 2) % 3] - low;
            apex.dot(v).atan2(apex.dot(u))
        };
        let mut round = uses.to_vec();
        round.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));
        let (mut waiting, mut wrapped) = (Vec::new(), Vec::new());
        for entry in round {
            if !rises(entry) {
                waiting.push(entry as u32);
            } else if let Some(other) = waiting.pop() {
                self.pair(other, entry as u32, shells);
            } else {
                wrapped.push(entry as u32);
            }
        }
        waiting
            .iter()
            .rev()
            .zip(wrapped)
            .for_each(|(&a, b)| self.pair(a, b, shells));
    }
}

/// Where each point's entries end, and the entries: the higher end, whether the half-edge runs
/// toward it, and the half-edge's number.
fn half_edges_by_lower_end(mesh: &Mesh) -> (Vec<u32>, Vec<u64>) {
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
    let mut listed = vec![0u64; total as usize];
    for (first, &[a, b, c]) in (0u64..).step_by(3).zip(&mesh.triangles) {
        for (number, from, to) in [(first, a, b), (first + 1, b, c), (first + 2, c, a)] {
            let cursor = &mut cursors[from.min(to) as usize];
            listed[*cursor as usize] =
                u64::from(from.max(to)) << 33 | u64::from(from < to) << 32 | number;
            *cursor += 1;
        }
    }
    (cursors, listed)
}
