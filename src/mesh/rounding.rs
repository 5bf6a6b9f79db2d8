//! Rounds a solid to STL's 32-bit floats, and checks it as it will then stand in the file.

use super::measure::Shell;
use super::{Measures, Mesh, Topology, bits, repeats_corner};
use crate::diagnostic::{Problem, Result, counted};
use crate::geometry::{Bvh, Polyhedron, place};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Rounding that changes the volume by this share has wrecked the part.
const WRECKED: f64 = 0.05;
/// Moving one point can collapse another triangle, but seldom more than once.
const NUDGING_ROUNDS: usize = 16;

/// A mesh that passed the check.
#[derive(Clone, Debug)]
pub struct Checked {
    pub mesh: Mesh,
    pub topology: Topology,
    pub measures: Measures,
    pub(super) shells: Vec<Shell>,
    /// Whether rounding merged any points or dropped any shell.
    was_altered: bool,
}

/// The distance between neighbouring 32-bit floats of about this size.
pub fn spacing(size: f64) -> f64 {
    let size = size as f32;
    f64::from(size.next_up() - size)
}

impl Checked {
    /// Fails if the surface is not closed, or if 32-bit floats are too coarse for it.
    pub fn round(solid: &Polyhedron) -> Result<Self> {
        let (checked, exact_volume) =
            rayon::join(|| Self::round_either_way(solid), || solid.volume());
        let checked = checked?;
        if checked.mesh.triangles.is_empty()
            || (checked.measures.volume - exact_volume).abs() > WRECKED * exact_volume.abs()
        {
            let step = spacing(solid.bounds().reach());
            return Err(Problem::new(format!(
                "STL cannot hold this part: its numbers are {step:.1e} mm apart here, \
                 which is too coarse for it"
            ))
            .help("move it nearer the origin, or make it thicker"));
        }
        Ok(checked)
    }

    /// The bodies of `solid` that were too thin to survive being rounded to this, each with a point
    /// on it.
    pub fn lost_bodies(&self, solid: &Polyhedron) -> Vec<(Shell, DVec3)> {
        if !self.was_altered {
            return Vec::new();
        }
        let survivors = Bvh::new(self.shells.iter().map(|shell| shell.bounds).collect());
        let exact = Mesh::from_solid(solid);
        let topology = Topology::of(&exact);
        let mut points = vec![DVec3::ZERO; topology.shell_count];
        for (triangle, &shell) in topology.shells.iter().enumerate() {
            points[shell as usize] = exact.centre(triangle);
        }
        let shells = exact.shells(&topology).into_iter().zip(points);
        shells.filter(|(shell, _)| is_lost(shell, &survivors)).collect()
    }

    /// Points that round to one place are merged. Where that would pinch the surface, they are kept
    /// one float apart instead.
    fn round_either_way(solid: &Polyhedron) -> Result<Self> {
        let mut mesh = rounded(solid);
        // Nearly always nothing has collapsed, so the edges are matched up meanwhile.
        let (topology, (repeats, degenerate)) = rayon::join(
            || Topology::of(&mesh),
            || (mesh.repeated_points(), degenerate_triangles(&mesh)),
        );
        if repeats.is_empty() && degenerate.is_empty() {
            return Self::check(mesh, topology);
        }
        merge(&mut mesh, &repeats);
        match Self::nudge_and_check(mesh) {
            Ok(merged) if merged.topology.crowded.len() <= topology.crowded.len() => Ok(merged),
            merged => Self::nudge_and_check(rounded(solid)).or(merged),
        }
    }

    /// Moves points by a float or so, until all are distinct and every triangle has an area.
    fn nudge_and_check(mut mesh: Mesh) -> Result<Self> {
        let reach = mesh.bounds().reach();
        for round in 0..NUDGING_ROUNDS {
            let nudger = Nudger { reach, round };
            nudger.part_points(&mut mesh.points);
            let degenerate = degenerate_triangles(&mesh);
            if degenerate.is_empty() {
                return Self::check_altered(mesh);
            }
            for triangle in degenerate {
                nudger.widen(&mut mesh, triangle);
            }
        }
        Err(Problem::new("the mesh has collapsed triangles after rounding to 32-bit floats"))
    }

    /// Takes a mesh whose points are distinct 32-bit floats.
    pub(super) fn check(mut mesh: Mesh, topology: Topology) -> Result<Self> {
        if let Some(&edge) = topology.open.first() {
            let count = counted(topology.open.len(), "edge is", "edges are");
            return Err(Problem::new(format!(
                "the mesh is not closed: {count} open, the first {}",
                mesh.edge_place(edge)
            )));
        }
        let shells = mesh.shells(&topology);
        // A flake thinner than the numbers can tell has no inside, and may have turned inside out.
        let is_flake = |shell: &Shell| shell.thickness() <= spacing(shell.bounds.reach()) / 2.0;
        if shells.iter().any(is_flake) {
            let of_triangles = topology.shells.iter().map(|&shell| &shells[shell as usize]);
            let keep: Vec<bool> = of_triangles.map(|shell| !is_flake(shell)).collect();
            mesh.retain_triangles(&keep);
            return Self::check_altered(mesh);
        }
        if let Some(shell) = stray_cavity(&shells) {
            return Err(Problem::new(format!(
                "the mesh is inside out round {}",
                place(shell.bounds.centre())
            )));
        }
        Ok(Self {
            measures: Measures::total(&shells, mesh.triangles.len()),
            mesh,
            topology,
            shells,
            was_altered: false,
        })
    }

    fn check_altered(mesh: Mesh) -> Result<Self> {
        let topology = Topology::of(&mesh);
        Ok(Self { was_altered: true, ..Self::check(mesh, topology)? })
    }
}

/// One round of moving points. Each round goes other ways, so that two do not undo each other.
struct Nudger {
    reach: f64,
    round: usize,
}

impl Nudger {
    fn nudged(&self, point: DVec3, axis: usize) -> DVec3 {
        let step = spacing(point.abs().max_element().max(self.reach / 1024.0));
        (point + DVec3::AXES[axis] * step).as_vec3().as_dvec3()
    }

    fn part_points(&self, points: &mut [DVec3]) {
        let mut taken = FxHashSet::default();
        for point in points {
            let mut axis = self.round;
            while !taken.insert(bits(*point)) {
                axis += 1;
                *point = self.nudged(*point, axis % 3);
            }
        }
    }

    /// Moves one corner off the line that all three are in.
    fn widen(&self, mesh: &mut Mesh, triangle: usize) {
        let [a, b, c] = mesh.corners(triangle);
        let along = (a - b).abs().max((a - c).abs()).max_position();
        let across = (along + 1 + self.round % 2) % 3;
        let moved = mesh.triangles[triangle][self.round % 3] as usize;
        mesh.points[moved] = self.nudged(mesh.points[moved], across);
    }
}

/// The triangles of `solid`, with each coordinate a 32-bit float.
fn rounded(solid: &Polyhedron) -> Mesh {
    let mut mesh = Mesh::from_solid(solid);
    // What is left of a zero after turning is noise, which 32-bit floats would keep.
    let noise = mesh.bounds().reach() * 1e-13;
    for point in &mut mesh.points {
        *point = point.map(|value| {
            if value.abs() < noise {
                0.0
            } else {
                f64::from(value as f32)
            }
        });
    }
    mesh
}

/// Whether `shell` is a thin body, and none of the `survivors` has about its box.
fn is_lost(shell: &Shell, survivors: &Bvh) -> bool {
    let step = 2.0 * spacing(shell.bounds.reach());
    let around = shell.bounds.grown(step);
    let mut survives = false;
    survivors.visit(
        |bounds| bounds.grown(step).holds(&shell.bounds),
        |survivor| survives |= around.holds(survivors.bounds_of(survivor)),
    );
    shell.volume > 0.0 && shell.thickness() <= step && !survives
}

/// A shell that faces inward, and has no body round it.
fn stray_cavity(shells: &[Shell]) -> Option<&Shell> {
    let mut cavities = shells.iter().filter(|shell| shell.volume < 0.0).peekable();
    cavities.peek()?;
    let tree = Bvh::new(shells.iter().map(|shell| shell.bounds).collect());
    cavities.find(|cavity| {
        let mut enclosed = false;
        tree.visit(
            |bounds| bounds.holds(&cavity.bounds),
            |other| enclosed |= shells[other as usize].volume > -cavity.volume,
        );
        !enclosed
    })
}

/// Those of no area.
fn degenerate_triangles(mesh: &Mesh) -> Vec<usize> {
    let triangles = (0..mesh.triangles.len()).into_par_iter().with_min_len(1 << 14);
    triangles
        .filter(|&triangle| mesh.area_vector(triangle) == DVec3::ZERO)
        .collect()
}

/// Merges points, then drops the triangles that this collapses or lays back to back.
fn merge(mesh: &mut Mesh, repeats: &[(u32, u32)]) {
    let mut target: Vec<u32> = (0..mesh.points.len() as u32).collect();
    let mut involved = vec![false; mesh.points.len()];
    for &(point, earlier) in repeats {
        target[point as usize] = earlier;
        involved[earlier as usize] = true;
    }
    let mut keep = vec![true; mesh.triangles.len()];
    let mut seen: FxHashMap<[u32; 3], usize> = FxHashMap::default();
    for (number, triangle) in mesh.triangles.iter_mut().enumerate() {
        *triangle = triangle.map(|corner| target[corner as usize]);
        if repeats_corner(triangle) {
            keep[number] = false;
        } else if triangle.iter().any(|&corner| involved[corner as usize]) {
            let mut key = *triangle;
            key.rotate_left((0..3).min_by_key(|&at| triangle[at]).expect("it has corners"));
            match seen.remove(&[key[0], key[2], key[1]]) {
                Some(opposite) => (keep[number], keep[opposite]) = (false, false),
                None => drop(seen.insert(key, number)),
            }
        }
    }
    mesh.retain_triangles(&keep);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tetrahedron() -> Mesh {
        Mesh {
            points: vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z],
            triangles: vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]],
            colours: Vec::new(),
        }
    }

    fn fault(damage: impl FnOnce(&mut Mesh)) -> String {
        let mut mesh = tetrahedron();
        damage(&mut mesh);
        Checked::round(&mesh.to_solid()).unwrap_err().message.clone()
    }

    #[test]
    fn a_sound_solid_passes() {
        assert_eq!(Checked::round(&tetrahedron().to_solid()).unwrap().measures.volume, 1.0 / 6.0);
    }

    #[test]
    fn each_kind_of_damage_is_refused() {
        assert!(fault(|mesh| mesh.triangles.truncate(3)).contains("3 edges are open"));
        assert!(fault(|mesh| mesh.triangles[0].reverse()).contains("not closed"));
        assert!(fault(|mesh| mesh.triangles.push([0, 1, 3])).contains("not closed"));
        let inside_out = fault(|mesh| {
            for triangle in &mut mesh.triangles {
                triangle.reverse();
            }
        });
        assert!(inside_out.contains("inside out"));
        let far_out = fault(|mesh| {
            for point in &mut mesh.points {
                *point = *point * 0.1 + 9e6;
            }
        });
        assert!(far_out.contains("STL cannot hold"));
    }

    #[test]
    fn an_edge_too_short_for_the_file_is_merged_away() {
        let mut mesh = tetrahedron();
        mesh.points.push(DVec3::new(1.0 - 1e-9, 0.0, 0.0));
        mesh.triangles
            .splice(0..2, [[0, 2, 4], [4, 2, 1], [0, 4, 3], [4, 1, 3]]);
        assert_eq!(Checked::round(&mesh.to_solid()).unwrap().measures.triangles, 4);
    }

    #[test]
    fn a_triangle_with_its_corners_in_a_line_gets_an_area() {
        let mut mesh = tetrahedron();
        mesh.points.push(DVec3::new(0.5, 0.0, 0.0));
        mesh.triangles.splice(0..1, [[0, 2, 4], [4, 2, 1], [0, 4, 1]]);
        let checked = Checked::round(&mesh.to_solid()).unwrap();
        assert_eq!(checked.measures.triangles, 6);
        assert!(degenerate_triangles(&checked.mesh).is_empty());
    }
}
