//! Closes a mesh whose faults a printer would not show.
//!
//! A mesh that is closed is left as it is. Any other gets rounds of repair, each wider than the last,
//! so that nothing is moved further than it must be.

use super::{Raw, slits};
use crate::diagnostic::{Result, counted};
use crate::geometry::seams::Edge;
use crate::geometry::{Bounds, Plane, UnionFind, place, sides, within_coordinates};
use crate::mesh::{Mesh, Topology, UNMATCHED, spacing};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// The widest slit that is closed, in millimetres: a fortieth of a nozzle.
const WIDEST_SLIT: f64 = 0.01;
/// A file in metres or inches is scaled up later, so no slit is wider than this share of the whole.
const WIDEST_SHARE: f64 = 2e-3;
/// Loose sheets that are more than this share of the area are a body in pieces, and no mere flakes.
const LOOSE_SHARE: f64 = 0.01;

/// A mesh that is as closed as it can be made.
pub struct Mended {
    pub mesh: Mesh,
    pub topology: Topology,
    /// What was done to it, each as a phrase.
    pub repairs: Vec<String>,
    /// Triangles that had two corners in one place. They cover nothing, so dropping them is no repair.
    pub collapsed: usize,
}

/// For each edge, how many more triangles run along it one way than the other.
pub struct Surplus(FxHashMap<Edge, i32>);

impl Mended {
    pub fn new(Raw { mut mesh, repairs }: Raw) -> Result<Self> {
        within_coordinates(mesh.points.iter().copied())?;
        // A file holds 0.8 as 0.80000001. Taken as it stands, a cut at 0.8 would leave a skin.
        for point in &mut mesh.points {
            *point = point.map(|value| (value as f32).to_string().parse().unwrap_or(value));
        }
        let collapsed = mesh.drop_collapsed();
        let mut mended = Self { topology: Topology::of(&mesh), mesh, repairs, collapsed };
        if !mended.topology.open.is_empty() {
            mended.close();
        }
        Ok(mended)
    }

    fn close(&mut self) {
        let bounds = self.mesh.bounds();
        // Some programs round one corner differently in different triangles, which is not worth a word.
        let rounding = 4.0 * spacing(bounds.reach());
        let widest = WIDEST_SLIT
            .min(WIDEST_SHARE * bounds.size().max_element())
            .max(rounding);
        self.apply(|mesh, topology| slits::weld(mesh, topology, rounding));
        let doubled = self.apply(drop_doubled);
        self.apply(wind_alike);
        let mut closed = self.apply(|mesh, topology| slits::split(mesh, topology, rounding));
        closed.extend(self.apply(|mesh, topology| slits::fill(mesh, topology, widest)));
        for width in [widest / 64.0, widest / 8.0, widest]
            .into_iter()
            .filter(|&width| width > rounding)
        {
            closed.extend(self.apply(|mesh, topology| slits::weld(mesh, topology, width)));
            closed.extend(self.apply(|mesh, topology| slits::split(mesh, topology, width)));
            self.apply(drop_doubled);
            self.apply(wind_alike);
            closed.extend(self.apply(|mesh, topology| slits::fill(mesh, topology, widest)));
        }
        // Last, since a face that is loose all round may only have been waiting for its slits to close.
        let flakes = self.apply(|mesh, topology| drop_sheets(mesh, topology, widest));
        if let Some(&first) = doubled.first() {
            let count = counted(doubled.len(), "doubled triangle was", "doubled triangles were");
            self.repairs
                .push(format!("{count} dropped, the first at {}", place(first)));
        }
        self.repairs
            .extend(flakes.first().map(|&first| flakes_dropped(flakes.len(), first)));
        if let Some(&first) = closed.first() {
            self.repairs.push(format!(
                "slits too narrow to print were closed, the first at {}",
                place(first)
            ));
        }
    }

    /// Runs one repair, unless the mesh is closed already. A repair gives the places that it changed.
    fn apply(&mut self, repair: impl FnOnce(&mut Mesh, &Topology) -> Vec<DVec3>) -> Vec<DVec3> {
        if self.topology.open.is_empty() {
            return Vec::new();
        }
        let places = repair(&mut self.mesh, &self.topology);
        if !places.is_empty() {
            self.mesh.drop_collapsed();
            self.topology = Topology::of(&self.mesh);
        }
        places
    }
}

pub fn flakes_dropped(count: usize, first: DVec3) -> String {
    let count = counted(count, "flake of no volume was", "flakes of no volume were");
    format!("{count} dropped, the first at {}", place(first))
}

impl Surplus {
    /// Holds only the open edges, as all others have none.
    pub fn of(mesh: &Mesh, topology: &Topology) -> Self {
        let mut surplus = Self(topology.open.iter().map(|&edge| (edge, 0)).collect());
        for half_edge in (0..)
            .zip(&topology.twins)
            .filter(|entry| *entry.1 == UNMATCHED)
            .map(|entry| entry.0)
        {
            surplus.add(mesh.half_edge(half_edge), 1);
        }
        surplus
    }

    /// How many more run this way than back.
    pub fn along(&self, [from, to]: Edge) -> i32 {
        let rising = self.0.get(&[from.min(to), from.max(to)]).copied().unwrap_or(0);
        if from < to { rising } else { -rising }
    }

    pub fn add(&mut self, [from, to]: Edge, count: i32) {
        *self.0.entry([from.min(to), from.max(to)]).or_insert(0) +=
            if from < to { count } else { -count };
    }

    fn total(&self) -> i32 {
        self.0.values().map(|count| count.abs()).sum()
    }
}

fn centre(mesh: &Mesh, triangle: usize) -> DVec3 {
    mesh.corners(triangle).iter().sum::<DVec3>() / 3.0
}

/// Drops copies of triangles, whichever way they face, from the rim of a doubled patch inward. Two
/// closed solids may well share a triangle, and keep it.
fn drop_doubled(mesh: &mut Mesh, topology: &Topology) -> Vec<DVec3> {
    let key = |triangle: usize| {
        let mut corners = mesh.triangles[triangle];
        corners.sort_unstable();
        corners
    };
    let mut copies: FxHashMap<[u32; 3], u32> = FxHashMap::default();
    let mut suspects: Vec<usize> = topology
        .touching
        .as_flattened()
        .iter()
        .map(|&triangle| triangle as usize)
        .collect();
    suspects.sort_unstable();
    suspects.dedup();
    for &triangle in &suspects {
        *copies.entry(key(triangle)).or_insert(0) += 1;
    }
    suspects.retain(|&triangle| copies[&key(triangle)] > 1);
    let mut on_edge: FxHashMap<Edge, Vec<usize>> = FxHashMap::default();
    for &triangle in &suspects {
        for side in sides(&mesh.triangles[triangle]) {
            on_edge.entry(side).or_default().push(triangle);
        }
    }
    let mut surplus = Surplus::of(mesh, topology);
    let (before, mut keep, mut places) =
        (surplus.total(), vec![true; mesh.triangles.len()], Vec::new());
    while let Some(triangle) = suspects.pop() {
        let corners = mesh.triangles[triangle];
        if !keep[triangle]
            || copies[&key(triangle)] == 1
            || sides(&corners).all(|side| surplus.along(side) <= 0)
        {
            continue;
        }
        keep[triangle] = false;
        copies.entry(key(triangle)).and_modify(|count| *count -= 1);
        places.push(centre(mesh, triangle));
        for [from, to] in sides(&corners) {
            surplus.add([from, to], -1);
            suspects.extend(on_edge.remove(&[to, from]).unwrap_or_default());
        }
    }
    if surplus.total() >= before {
        return Vec::new();
    }
    mesh.retain_triangles(&keep);
    places
}

/// Drops flat patches whose whole rim is open: fins on the surface, and small scraps in the air.
fn drop_sheets(mesh: &mut Mesh, topology: &Topology, flatness: f64) -> Vec<DVec3> {
    let mut patches = UnionFind::new(mesh.triangles.len());
    for (half_edge, &twin) in (0..).zip(&topology.twins).filter(|entry| *entry.1 != UNMATCHED) {
        patches.join(half_edge / 3, twin / 3);
    }
    let area = |patch: &[u32]| {
        patch
            .iter()
            .map(|&triangle| mesh.area_vector(triangle as usize).length())
            .sum::<f64>()
    };
    let patches = patches.sets();
    let mut loose_allowance = LOOSE_SHARE * patches.iter().map(|patch| area(patch)).sum::<f64>();
    let (mut surplus, mut keep, mut places) =
        (Surplus::of(mesh, topology), vec![true; mesh.triangles.len()], Vec::new());
    let crowded: rustc_hash::FxHashSet<&Edge> = topology.crowded.iter().collect();
    for patch in &patches {
        let half_edges = patch.iter().flat_map(|&triangle| 3 * triangle..3 * triangle + 3);
        let rim: Vec<Edge> = half_edges
            .filter(|&side| topology.twins[side as usize] == UNMATCHED)
            .map(|side| mesh.half_edge(side))
            .collect();
        if rim.is_empty()
            || rim.iter().any(|&edge| surplus.along(edge) <= 0)
            || !is_flat(mesh, patch, flatness)
        {
            continue;
        }
        if !rim
            .iter()
            .any(|&[from, to]| crowded.contains(&[from.min(to), from.max(to)]))
        {
            if area(patch) > loose_allowance {
                continue;
            }
            loose_allowance -= area(patch);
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

fn is_flat(mesh: &Mesh, patch: &[u32], flatness: f64) -> bool {
    let normal = patch
        .iter()
        .map(|&triangle| mesh.area_vector(triangle as usize))
        .sum::<DVec3>()
        .normalize_or(DVec3::Z);
    let plane = Plane { normal, offset: normal.dot(centre(mesh, patch[0] as usize)) };
    patch
        .iter()
        .flat_map(|&triangle| mesh.corners(triangle as usize))
        .all(|corner| plane.distance(corner).abs() <= flatness)
}

/// Turns triangles over until each agrees with its neighbours, keeping the way that most face.
fn wind_alike(mesh: &mut Mesh, _: &Topology) -> Vec<DVec3> {
    let mut places = Vec::new();
    let mut users: FxHashMap<[u32; 2], Vec<u32>> = FxHashMap::default();
    for half_edge in 0..3 * mesh.triangles.len() as u32 {
        let [from, to] = mesh.half_edge(half_edge);
        users.entry([from.min(to), from.max(to)]).or_default().push(half_edge);
    }
    let mut partners = vec![UNMATCHED; 3 * mesh.triangles.len()];
    for pair in users.values().filter(|sharing| sharing.len() == 2) {
        (partners[pair[0] as usize], partners[pair[1] as usize]) = (pair[1], pair[0]);
    }
    let mut turned: Vec<Option<bool>> = vec![None; mesh.triangles.len()];
    for seed in 0..turned.len() {
        if turned[seed].is_some() {
            continue;
        }
        turned[seed] = Some(false);
        let (mut piece, mut next) = (vec![(seed, false)], 0);
        while let Some(&(triangle, is_turned)) = piece.get(next) {
            next += 1;
            for half_edge in 3 * triangle as u32..3 * triangle as u32 + 3 {
                let partner = partners[half_edge as usize];
                if let Some(state @ None) = turned.get_mut(partner as usize / 3) {
                    let turn = is_turned != (mesh.half_edge(partner) == mesh.half_edge(half_edge));
                    *state = Some(turn);
                    piece.push((partner as usize / 3, turn));
                }
            }
        }
        let most_turned = 2 * piece.iter().filter(|entry| entry.1).count() > piece.len();
        for &(triangle, _) in piece.iter().filter(|entry| entry.1 != most_turned) {
            mesh.triangles[triangle].reverse();
            places.push(centre(mesh, triangle));
        }
    }
    places
}
