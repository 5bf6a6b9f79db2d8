//! The separate bodies of one solid, and those of them that float.

use super::{Footprint, ON_THE_BED, overlapping_sets};
use crate::geometry::{Bvh, Polyhedron, SKEW};
use crate::mesh::{Mesh, Shell, Topology};
use glam::DVec3;
use indexmap::IndexMap;
use std::cell::LazyCell;
use std::collections::BTreeMap;

/// The connected surfaces of a solid.
struct Surfaces<'a> {
    solid: &'a Polyhedron,
    shells: Vec<Shell>,
    /// The number of each face's shell.
    of_faces: Vec<usize>,
}

/// Each body by itself, with its cavities.
pub fn bodies(solid: &Polyhedron) -> Vec<Polyhedron> {
    let mesh = Mesh::from_solid(solid);
    let topology = Topology::of(&mesh);
    let mut surfaces = Surfaces {
        solid,
        shells: mesh.shells(&topology),
        of_faces: vec![0; solid.faces.len()],
    };
    let mut samples = vec![DVec3::ZERO; topology.shell_count];
    for (triangle, (face, _)) in solid.triangles().enumerate() {
        let shell = topology.shells[triangle] as usize;
        surfaces.of_faces[face as usize] = shell;
        samples[shell] = mesh.centre(triangle);
    }
    let tree = LazyCell::new(|| solid.face_tree());
    let body_of = |(shell, sample): (&Shell, DVec3)| {
        let outer = (shell.volume < 0.0).then(|| surfaces.innermost_round(sample, &tree));
        outer.flatten().unwrap_or(shell).piece
    };
    let of_shells: Vec<u32> = surfaces.shells.iter().zip(samples).map(body_of).collect();
    let mut faces = IndexMap::<u32, Vec<u32>>::new();
    for (face, &shell) in (0..).zip(&surfaces.of_faces) {
        faces.entry(of_shells[shell]).or_default().push(face);
    }
    faces.values().map(|faces| solid.only(faces)).collect()
}

impl Surfaces<'_> {
    /// The smallest outer surface that `point` is inside, given the solid's tree of faces.
    fn innermost_round(&self, point: DVec3, tree: &Bvh) -> Option<&Shell> {
        let mut windings = BTreeMap::<usize, i32>::new();
        tree.on_line(point, SKEW, |face| {
            if let Some((distance, sign)) = self.solid.crossing(face, point, SKEW)
                && distance > 0.0
            {
                *windings.entry(self.of_faces[face as usize]).or_default() += sign;
            }
        });
        let around = windings.into_iter().filter(|&(_, winding)| winding > 0);
        around
            .map(|(shell, _)| &self.shells[shell])
            .filter(|shell| shell.volume > 0.0)
            .min_by(|a, b| a.volume.total_cmp(&b.volume))
    }
}

/// The lowest point of each body that is off the bed, and has nothing round it that leads there.
pub fn floating(bodies: &[Polyhedron]) -> Vec<DVec3> {
    let lowest = |body: &Polyhedron| {
        let lowest = body.points.iter().copied().min_by(|a, b| a.z.total_cmp(&b.z));
        lowest.expect("a body has points")
    };
    let feet: Vec<DVec3> = bodies.iter().map(lowest).collect();
    let bed = feet.iter().map(|foot| foot.z).fold(f64::INFINITY, f64::min) + ON_THE_BED;
    let footprints =
        Vec::from_iter(bodies.iter().map(|body| Footprint::of(body.points.iter().copied())));
    let mut floating = Vec::new();
    for set in overlapping_sets(&footprints, |footprint| footprint.bounds) {
        let feet = set.iter().map(|&body| feet[body as usize]);
        if feet.clone().all(|foot| foot.z > bed) {
            floating.extend(feet);
        }
    }
    floating
}
