//! Holds a rounded solid to what any rounding promises, whatever way it was made.

use super::draft::Draft;
use super::graft::Grafted;
use super::{Fit, Misfit};
use crate::geometry::{Bvh, Plane, Polyhedron, UnionFind, seams, sides};
use crate::model::{EDGE_TURN, Profile};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// A fillet's faces may turn this many degrees more than its facets and its edge's bends explain.
const LEEWAY: f64 = 8.0;

/// It is closed, does not pass through itself, and has no fold or spike.
pub fn check(grafted: &Grafted, draft: &Draft) -> Fit<()> {
    let Grafted { solid, owners } = grafted;
    let noise = draft.patches.surface.noise;
    require_closed(solid)?;
    let (smooth, clear) = rayon::join(
        || require_smooth(grafted, draft),
        || {
            let tree = solid.face_tree();
            match solid.crossing_between(owners, &tree, noise) {
                Some(crossing) => Err(Misfit(crossing)),
                None => require_shells_apart(solid, &tree, noise),
            }
        },
    );
    smooth.and(clear)
}

fn require_closed(solid: &Polyhedron) -> Fit<()> {
    if solid.is_balanced() {
        return Ok(());
    }
    let mut open = solid
        .face_numbers()
        .flat_map(|face| sides(solid.ring(face)))
        .collect();
    seams::cancel(&mut open);
    Err(Misfit(solid.points[open[0][0] as usize]))
}

/// About how wide a face is at its narrowest.
fn width(solid: &Polyhedron, face: u32) -> f64 {
    let corners = solid.outline(face);
    let extent = crate::geometry::Bounds::of(corners.clone()).size().length();
    Plane::area_vector(corners).length() / extent
}

/// New faces meet gently, but at mitres and open ends. A chamfer's may only not fold.
fn require_smooth(Grafted { solid, owners }: &Grafted, draft: &Draft) -> Fit<()> {
    let limit = match draft.sizes.profile {
        Profile::Fillet { segments } => EDGE_TURN.hypot(360.0 / f64::from(segments)) + LEEWAY,
        Profile::Chamfer => 150.0,
    };
    let least_cosine = limit.min(170.0).to_radians().cos();
    let mut normals: FxHashMap<[u32; 2], DVec3> = FxHashMap::default();
    for face in solid.face_numbers().filter(|&face| owners[face as usize] != 0) {
        let normal = solid.faces[face as usize].plane.normal;
        if width(solid, face) < draft.sizes.snap / 16.0 {
            continue;
        }
        for [from, to] in sides(solid.ring(face)) {
            match normals.remove(&[to, from]) {
                None => _ = normals.insert([from, to], normal),
                Some(other) if other.dot(normal) >= least_cosine => {}
                Some(_) if draft.may_be_crease([from, to]) => {}
                Some(_) => return Err(Misfit(solid.points[from as usize])),
            }
        }
    }
    Ok(())
}

/// A rounding can take in the whole of a small body, or leave a small cavity in the air.
fn require_shells_apart(solid: &Polyhedron, tree: &Bvh, noise: f64) -> Fit<()> {
    let mut shells = UnionFind::new(solid.points.len());
    for [from, to] in solid.face_numbers().flat_map(|face| sides(solid.ring(face))) {
        shells.join(from, to);
    }
    let margin = 64.0 * noise;
    let mut is_tried = vec![false; solid.points.len()];
    for face in solid.face_numbers() {
        let shell = shells.find(solid.ring(face)[0]) as usize;
        if is_tried[shell] || width(solid, face) < 64.0 * margin {
            continue;
        }
        is_tried[shell] = true;
        let centre = solid.outline(face).sum::<DVec3>() / solid.ring(face).len() as f64;
        let step = solid.faces[face as usize].plane.normal * margin;
        if solid.holds(tree, centre + step) || !solid.holds(tree, centre - step) {
            return Err(Misfit(centre));
        }
    }
    Ok(())
}
