//! Volume, area and the like.

use super::{Mesh, Topology};
use crate::geometry::{Bounds, Polyhedron, UnionFind, place};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// So many triangles are measured in one task.
const LOT: usize = 1 << 13;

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
    const NONE: Self = Self { volume: 0.0, area: 0.0, bounds: Bounds::EMPTY, piece: 0 };

    fn add(&mut self, part: &Self) {
        self.volume += part.volume;
        self.area += part.area;
        self.bounds = self.bounds.join(part.bounds);
    }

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
        // Measuring from a point of its own keeps a small, far shell's volume exact.
        let mut origins: Vec<DVec3> = Vec::with_capacity(pieces.len());
        for (triangle, &number) in topology.shells.iter().enumerate() {
            if number as usize == origins.len() {
                origins.push(self.corners(triangle)[0]);
            }
        }
        let lots = topology.shells.par_chunks(LOT).enumerate();
        let lots = lots.map(|(lot, numbers)| self.sums(lot * LOT, numbers, &origins));
        let mut shells =
            Vec::from_iter(pieces.into_iter().map(|piece| Shell { piece, ..Shell::NONE }));
        for (number, part) in lots.collect::<Vec<_>>().into_iter().flatten() {
            shells[number as usize].add(&part);
        }
        for shell in &mut shells {
            shell.volume /= 6.0;
            shell.area /= 2.0;
        }
        shells
    }

    /// Six times the volume and twice the area of each shell's part of the triangles from `first`
    /// on, whose shells have these `numbers`.
    fn sums(&self, first: usize, numbers: &[u32], origins: &[DVec3]) -> FxHashMap<u32, Shell> {
        let mut sums = FxHashMap::default();
        let mut triangles = first..;
        for run in numbers.chunk_by(|a, b| a == b) {
            let mut part = Shell::NONE;
            for triangle in triangles.by_ref().take(run.len()) {
                let [a, b, c] = self.corners(triangle);
                let normal = (b - a).cross(c - a);
                part.volume += normal.dot(a - origins[run[0] as usize]);
                part.area += normal.length();
                part.bounds = part.bounds.join(Bounds::of([a, b, c]));
            }
            sums.entry(run[0]).or_insert(Shell::NONE).add(&part);
        }
        sums
    }

    /// An edge as messages show it.
    pub fn edge_place(&self, [from, to]: [u32; 2]) -> String {
        format!("from {} to {}", place(self.points[from as usize]), place(self.points[to as usize]))
    }
}
