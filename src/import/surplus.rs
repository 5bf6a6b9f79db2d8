//! Finds the triangles that a closed surface would not have: copies, fins and scraps.

use crate::geometry::seams::Edge;
use crate::geometry::{Bounds, Plane, UnionFind, sides};
use crate::mesh::{Mesh, Topology, UNMATCHED};
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

/// Loose sheets that are more than this share of the area are a body in pieces, and no mere flakes.
const LOOSE_SHARE: f64 = 0.01;

/// For each edge, how many more triangles run along it one way than the other.
pub struct Surplus(FxHashMap<Edge, i32>);

impl Surplus {
    /// Holds only the open edges, as all others have none.
    pub fn of(mesh: &Mesh, topology: &Topology) -> Self {
        let mut surplus = Self(topology.open.iter().map(|&edge| (edge, 0)).collect());
        for (half_edge, &twin) in (0..).zip(&topology.twins) {
            if twin == UNMATCHED {
                surplus.add(mesh.half_edge(half_edge), 1);
            }
        }
        surplus
    }

    /// How many more run this way than back.
    pub fn along(&self, edge @ [from, to]: Edge) -> i32 {
        let count = self.0.get(&rising(edge)).copied().unwrap_or(0);
        if from < to { count } else { -count }
    }

    /// Notes that `count` more run this way.
    pub fn add(&mut self, edge @ [from, to]: Edge, count: i32) {
        *self.0.entry(rising(edge)).or_insert(0) += if from < to { count } else { -count };
    }

    fn total(&self) -> i32 {
        self.0.values().map(|count| count.abs()).sum()
    }
}

fn rising([from, to]: Edge) -> Edge {
    [from.min(to), from.max(to)]
}

/// The triangles on crowded edges that have the same corners as another.
struct Copies {
    /// Those that are yet to be looked at.
    suspects: Vec<usize>,
    /// How many that have each set of corners are left.
    counts: FxHashMap<[u32; 3], u32>,
    /// The suspects that run along each edge.
    on_edge: FxHashMap<Edge, Vec<usize>>,
}

impl Copies {
    fn find(mesh: &Mesh, topology: &Topology) -> Self {
        let touching = topology.touching.as_flattened().iter();
        let mut suspects: Vec<usize> = touching.map(|&triangle| triangle as usize).collect();
        suspects.sort_unstable();
        suspects.dedup();
        let mut counts = FxHashMap::default();
        for &triangle in &suspects {
            *counts.entry(sorted(mesh.triangles[triangle])).or_insert(0) += 1;
        }
        suspects.retain(|&triangle| counts[&sorted(mesh.triangles[triangle])] > 1);
        let mut on_edge: FxHashMap<Edge, Vec<usize>> = FxHashMap::default();
        for &triangle in &suspects {
            for side in sides(&mesh.triangles[triangle]) {
                on_edge.entry(side).or_default().push(triangle);
            }
        }
        Self { suspects, counts, on_edge }
    }
}

fn sorted(mut corners: [u32; 3]) -> [u32; 3] {
    corners.sort_unstable();
    corners
}

/// Drops copies of triangles, whichever way they face, from the rim of a doubled patch inward. Two
/// closed solids may well share a triangle, and keep it.
pub fn drop_doubled(mesh: &mut Mesh, topology: &Topology) -> Vec<DVec3> {
    let mut copies = Copies::find(mesh, topology);
    let mut surplus = Surplus::of(mesh, topology);
    let before = surplus.total();
    let mut keep = vec![true; mesh.triangles.len()];
    let mut places = Vec::new();
    while let Some(triangle) = copies.suspects.pop() {
        let corners = mesh.triangles[triangle];
        let count = copies
            .counts
            .get_mut(&sorted(corners))
            .expect("every suspect was counted");
        if !keep[triangle] || *count == 1 || sides(&corners).all(|side| surplus.along(side) <= 0) {
            continue;
        }
        keep[triangle] = false;
        *count -= 1;
        places.push(mesh.centre(triangle));
        for [from, to] in sides(&corners) {
            surplus.add([from, to], -1);
            copies
                .suspects
                .extend(copies.on_edge.remove(&[to, from]).unwrap_or_default());
        }
    }
    if surplus.total() >= before {
        return Vec::new();
    }
    mesh.retain_triangles(&keep);
    places
}

/// Drops planar patches whose whole rim is open: fins on the surface, and small scraps in the air.
pub fn drop_sheets(mesh: &mut Mesh, topology: &Topology, thickness: f64) -> Vec<DVec3> {
    let patches = patches(topology);
    let crowded: FxHashSet<&Edge> = topology.crowded.iter().collect();
    let whole: f64 = patches.iter().map(|patch| twice_area(mesh, patch)).sum();
    let mut loose_allowance = LOOSE_SHARE * whole;
    let mut surplus = Surplus::of(mesh, topology);
    let mut keep = vec![true; mesh.triangles.len()];
    let mut places = Vec::new();
    for patch in &patches {
        let rim = rim(mesh, topology, patch);
        let is_open_all_round = !rim.is_empty() && rim.iter().all(|&edge| surplus.along(edge) > 0);
        if !is_open_all_round || !is_planar(mesh, patch, thickness) {
            continue;
        }
        let is_fin = rim.iter().any(|&edge| crowded.contains(&rising(edge)));
        if !is_fin {
            let size = twice_area(mesh, patch);
            if size > loose_allowance {
                continue;
            }
            loose_allowance -= size;
        }
        for &edge in &rim {
            surplus.add(edge, -1);
        }
        for &triangle in patch {
            keep[triangle as usize] = false;
        }
        places.push(Bounds::of(rim.iter().map(|edge| mesh.points[edge[0] as usize])).centre());
    }
    if !places.is_empty() {
        mesh.retain_triangles(&keep);
    }
    places
}

/// The triangles, in sets that matched edges join.
fn patches(topology: &Topology) -> Vec<Vec<u32>> {
    let mut patches = UnionFind::new(topology.twins.len() / 3);
    for (half_edge, &twin) in (0..).zip(&topology.twins) {
        if twin != UNMATCHED {
            patches.join(half_edge / 3, twin / 3);
        }
    }
    patches.sets()
}

fn rim(mesh: &Mesh, topology: &Topology, patch: &[u32]) -> Vec<Edge> {
    let half_edges = patch.iter().flat_map(|&triangle| 3 * triangle..3 * triangle + 3);
    let unmatched = half_edges.filter(|&side| topology.twins[side as usize] == UNMATCHED);
    unmatched.map(|side| mesh.half_edge(side)).collect()
}

fn twice_area(mesh: &Mesh, patch: &[u32]) -> f64 {
    patch
        .iter()
        .map(|&triangle| mesh.area_vector(triangle as usize).length())
        .sum()
}

fn is_planar(mesh: &Mesh, patch: &[u32], thickness: f64) -> bool {
    let area: DVec3 = patch
        .iter()
        .map(|&triangle| mesh.area_vector(triangle as usize))
        .sum();
    let normal = area.normalize_or(DVec3::Z);
    let plane = Plane { normal, offset: normal.dot(mesh.centre(patch[0] as usize)) };
    let mut corners = patch.iter().flat_map(|&triangle| mesh.corners(triangle as usize));
    corners.all(|corner| plane.distance(corner).abs() <= thickness)
}
