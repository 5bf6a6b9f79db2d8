//! Turns triangles over until each agrees with its neighbours.

use crate::geometry::seams::Edge;
use crate::mesh::{Mesh, UNMATCHED};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// A triangle of a piece, and whether it faces the other way from that piece's first.
#[derive(Clone, Copy)]
struct Member {
    triangle: usize,
    is_turned: bool,
}

/// A flood from triangle to triangle, across the edges that just two of them share.
struct Flood {
    /// For each half-edge, the other along the same edge, whichever way that runs.
    partners: Vec<u32>,
    reached: Vec<bool>,
}

/// Keeps the way that most of each piece faces, and gives the places that it changed.
pub fn wind_alike(mesh: &mut Mesh) -> Vec<DVec3> {
    let mut flood = Flood {
        partners: partners(mesh),
        reached: vec![false; mesh.triangles.len()],
    };
    let mut places = Vec::new();
    for seed in 0..mesh.triangles.len() {
        if flood.reached[seed] {
            continue;
        }
        let piece = flood.piece_from(mesh, seed);
        let most_turned = 2 * piece.iter().filter(|member| member.is_turned).count() > piece.len();
        for member in piece.iter().filter(|member| member.is_turned != most_turned) {
            mesh.triangles[member.triangle].reverse();
            places.push(mesh.centre(member.triangle));
        }
    }
    places
}

fn partners(mesh: &Mesh) -> Vec<u32> {
    let mut users: FxHashMap<Edge, Vec<u32>> = FxHashMap::default();
    for half_edge in 0..3 * mesh.triangles.len() as u32 {
        let [from, to] = mesh.half_edge(half_edge);
        users.entry([from.min(to), from.max(to)]).or_default().push(half_edge);
    }
    let mut partners = vec![UNMATCHED; 3 * mesh.triangles.len()];
    for sharing in users.values() {
        if let [a, b] = sharing[..] {
            partners[a as usize] = b;
            partners[b as usize] = a;
        }
    }
    partners
}

impl Flood {
    fn piece_from(&mut self, mesh: &Mesh, seed: usize) -> Vec<Member> {
        self.reached[seed] = true;
        let mut piece = vec![Member { triangle: seed, is_turned: false }];
        let mut next = 0;
        while let Some(&member) = piece.get(next) {
            next += 1;
            let first = 3 * member.triangle as u32;
            for half_edge in first..first + 3 {
                let partner = self.partners[half_edge as usize];
                let triangle = partner as usize / 3;
                if partner == UNMATCHED || std::mem::replace(&mut self.reached[triangle], true) {
                    continue;
                }
                // Neighbours that agree run opposite ways along the edge that they share.
                let disagrees = mesh.half_edge(partner) == mesh.half_edge(half_edge);
                piece.push(Member { triangle, is_turned: member.is_turned != disagrees });
            }
        }
        piece
    }
}
