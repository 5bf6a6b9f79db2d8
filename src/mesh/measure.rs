//! Volume, area and the like.

use super::{Mesh, Topology};
use crate::geometry::{Bounds, Polyhedron, UnionFind, place};
use glam::DVec3;
use rustc_hash::FxHashSet;

/// What is reported of a whole mesh, in millimetres.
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

impl Shell {
    /// That of a sheet with the same volume and area.
    pub fn thickness(&self) -> f64 {
        2.0 * self.volume.abs() / self.area.max(f64::MIN_POSITIVE)
    }
}

impl Measures {
    /// Those of a solid as it is, with no rounding.
    pub fn of(solid: &Polyhedron) -> Self {
        let mesh = Mesh::from_solid(solid);
        Self::total(&mesh.shells(&Topology::of(&mesh)), mesh.triangles.len())
    }

    /// The sums over `shells`.
    pub fn total(shells: &[Shell], triangles: usize) -> Self {
        let bodies = shells.iter().filter(|shell| shell.volume > 0.0);
        let pieces: FxHashSet<u32> = bodies.map(|shell| shell.piece).collect();
        // Adding zero makes the sum of nothing, which is a negative zero, positive.
        Self {
            volume: shells.iter().map(|shell| shell.volume).sum::<f64>() + 0.0,
            area: shells.iter().map(|shell| shell.area).sum::<f64>() + 0.0,
            bounds: shells
                .iter()
                .map(|shell| shell.bounds)
                .fold(Bounds::EMPTY, Bounds::join),
            bodies: pieces.len(),
            triangles,
        }
    }
}

impl Mesh {
    /// Each of the topology's shells, measured.
    pub fn shells(&self, topology: &Topology) -> Vec<Shell> {
        let mut pieces = UnionFind::new(topology.shell_count);
        for &[a, b] in &topology.touching {
            pieces.join(topology.shells[a as usize], topology.shells[b as usize]);
        }
        let (pieces, _) = pieces.labels();
        let unmeasured = |piece| Shell { volume: 0.0, area: 0.0, bounds: Bounds::EMPTY, piece };
        let mut shells: Vec<Shell> = pieces.into_iter().map(unmeasured).collect();
        // Measuring from a point of its own keeps a small, far shell's volume exact.
        let mut origins: Vec<DVec3> = Vec::with_capacity(shells.len());
        for (triangle, &number) in topology.shells.iter().enumerate() {
            let [a, b, c] = self.corners(triangle);
            if number as usize == origins.len() {
                origins.push(a);
            }
            let normal = (b - a).cross(c - a);
            let shell = &mut shells[number as usize];
            shell.volume += normal.dot(a - origins[number as usize]);
            shell.area += normal.length();
            shell.bounds = shell.bounds.join(Bounds::of([a, b, c]));
        }
        for shell in &mut shells {
            shell.volume /= 6.0;
            shell.area /= 2.0;
        }
        shells
    }

    /// An edge as messages show it.
    pub fn edge_place(&self, [from, to]: [u32; 2]) -> String {
        format!("from {} to {}", place(self.points[from as usize]), place(self.points[to as usize]))
    }
}
