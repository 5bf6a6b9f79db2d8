//! Volume, area and the like.

use super::{Mesh, Topology, repeats_corner};
use crate::geometry::{Bounds, Polyhedron, UnionFind, place};
use glam::DVec3;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug)]
pub struct Measures {
    pub volume: f64,
    pub area: f64,
    pub bounds: Bounds,
    /// A cavity is not a body. Pieces that share an edge are one, as they are to a slicer.
    pub bodies: usize,
    pub triangles: usize,
}

/// One connected surface: a body's, or with a negative volume a cavity's.
#[derive(Clone, Copy, Debug)]
pub struct Shell {
    pub volume: f64,
    pub area: f64,
    pub bounds: Bounds,
    /// The same for all shells that are joined by shared edges.
    pub piece: u32,
}

/// Faces that lean further than 45° from the vertical need support. The margin spares those at just 45°.
const STEEPEST_UNSUPPORTED: f64 = std::f64::consts::FRAC_1_SQRT_2 + 1e-4;
/// Faces this near the lowest point rest on the bed.
const BED_MM: f64 = 0.01;

impl Measures {
    pub fn of(solid: &Polyhedron) -> Self {
        let mesh = Mesh::from_solid(solid);
        Self::total(&mesh.shells(&Topology::of(&mesh)), mesh.triangles.len())
    }

    pub(super) fn total(shells: &[Shell], triangles: usize) -> Self {
        Self {
            volume: shells.iter().map(|shell| shell.volume).sum::<f64>() + 0.0,
            area: shells.iter().map(|shell| shell.area).sum::<f64>() + 0.0,
            bounds: shells.iter().map(|shell| shell.bounds).fold(Bounds::EMPTY, Bounds::join),
            bodies: shells
                .iter()
                .filter(|shell| shell.volume > 0.0)
                .map(|shell| shell.piece)
                .collect::<FxHashSet<_>>()
                .len(),
            triangles,
        }
    }
}

impl Mesh {
    pub(super) fn shells(&self, topology: &Topology) -> Vec<Shell> {
        let mut pieces = UnionFind::new(topology.shell_count);
        topology
            .touching
            .iter()
            .for_each(|&[a, b]| pieces.join(topology.shells[a as usize], topology.shells[b as usize]));
        let mut shells: Vec<Shell> = pieces
            .labels()
            .0
            .into_iter()
            .map(|piece| Shell { volume: 0.0, area: 0.0, bounds: Bounds::EMPTY, piece })
            .collect();
        // Measuring from a point of its own keeps a small, far shell's volume exact.
        let mut origins: Vec<DVec3> = Vec::with_capacity(shells.len());
        for (triangle, &number) in topology.shells.iter().enumerate() {
            let [a, b, c] = self.corners(triangle);
            if number as usize == origins.len() {
                origins.push(a);
            }
            let (shell, normal) = (&mut shells[number as usize], (b - a).cross(c - a));
            shell.volume += normal.dot(a - origins[number as usize]);
            shell.area += normal.length();
            shell.bounds = shell.bounds.join(Bounds::of([a, b, c]));
        }
        for shell in &mut shells {
            (shell.volume, shell.area) = (shell.volume / 6.0, shell.area / 2.0);
        }
        shells
    }

    fn overhanging_area(&self, up: f64) -> f64 {
        let bed = self.bounds().min.z + BED_MM;
        let overhangs = (0..self.triangles.len()).filter_map(|triangle| {
            let normal = self.area_vector(triangle);
            let in_the_air = self.corners(triangle).iter().any(|corner| corner.z > bed);
            (in_the_air && -normal.z * up > STEEPEST_UNSUPPORTED * normal.length()).then(|| normal.length() / 2.0)
        });
        overhangs.sum::<f64>() + 0.0
    }

    pub fn edge_place(&self, [from, to]: [u32; 2]) -> String {
        format!("from {} to {}", place(self.points[from as usize]), place(self.points[to as usize]))
    }
}

/// All that can be said of anyone's mesh, sound or not.
#[derive(Clone, Debug)]
pub struct Survey {
    pub measures: Measures,
    pub open_edges: Vec<[DVec3; 2]>,
    pub crowded_edges: Vec<[DVec3; 2]>,
    pub collapsed_triangles: usize,
    pub inside_out: bool,
    pub overhanging_area: f64,
}

impl Survey {
    pub fn of(mut mesh: Mesh) -> Self {
        let triangles = mesh.triangles.len();
        mesh.retain_triangles(&mesh.triangles.iter().map(|triangle| !repeats_corner(triangle)).collect::<Vec<_>>());
        let topology = Topology::of(&mesh);
        let mut shells = mesh.shells(&topology);
        let inside_out = topology.open.is_empty() && Measures::total(&shells, triangles).volume < 0.0;
        if inside_out {
            shells.iter_mut().for_each(|shell| shell.volume = -shell.volume);
        }
        let located =
            |edges: &[[u32; 2]]| edges.iter().map(|edge| edge.map(|point| mesh.points[point as usize])).collect();
        Self {
            measures: Measures::total(&shells, triangles),
            open_edges: located(&topology.open),
            crowded_edges: located(&topology.crowded),
            collapsed_triangles: triangles - mesh.triangles.len(),
            inside_out,
            overhanging_area: mesh.overhanging_area(if inside_out { -1.0 } else { 1.0 }),
        }
    }
}
