//! The measures for printing, against rays and against each other.

use super::generators::{check, solids};
use super::{KERNELS, assert_near, run, variable};
use crate::CancelToken;
use crate::geometry::Polyhedron;
use crate::mesh::Mesh;
use crate::printing::{Facets, thinnest_of_all_pairs, thinnest_wall};

/// The least length of material along the normals from the middles of the triangles, where it ends
/// at a face that is well within 30° of back to back.
fn least_ray(solid: &Polyhedron) -> f64 {
    let mesh = Mesh::from_solid(solid);
    let mut least = f64::INFINITY;
    for (triangle, (face, _)) in solid.triangles().enumerate() {
        if mesh.area_vector(triangle).length() < 1e-4 {
            continue;
        }
        let inward = -solid.faces[face as usize].plane.normal;
        let hits = solid
            .face_numbers()
            .filter(|&other| other != face)
            .filter_map(|other| {
                let (distance, _) = solid.crossing(other, mesh.centre(triangle), inward)?;
                (distance > 1e-9).then_some((distance, other))
            });
        if let Some((distance, other)) = hits.min_by(|a, b| a.0.total_cmp(&b.0))
            && solid.faces[other as usize].plane.normal.dot(inward) > 0.999_999
        {
            least = least.min(distance);
        }
    }
    least
}

#[test]
fn no_ray_finds_a_wall_thinner_than_the_thinnest() {
    check(150, solids::solid(2), |solid| {
        let text = format!("s := {solid}; t := 0; if bodies(s) > 0 {{ t := thickness(s); }}");
        let design = run(&text, KERNELS[0]);
        let roots = design.outcome.frames[0].roots();
        let surface = design.mesher.united(&design.outcome.model, &roots).unwrap().solid;
        let (wall, ray) = (variable(&design, "t"), least_ray(&surface));
        assert!(wall <= ray + 1e-6, "a wall of {wall}, and a ray of {ray}");
    });
}

#[test]
fn the_search_passes_over_no_thinner_wall() {
    check(200, solids::solid(1), |solid| {
        let design = run(&format!("{solid};"), KERNELS[0]);
        let roots = design.outcome.frames[0].roots();
        let surface = design.mesher.united(&design.outcome.model, &roots).unwrap().solid;
        if (1..600).contains(&surface.triangle_count()) {
            let facets = Facets::new(&surface, 0.0);
            let found = thinnest_wall(&facets, f64::INFINITY, &CancelToken::default()).unwrap();
            let walls = [found.map(|wall| wall.length()), thinnest_of_all_pairs(&facets)];
            let [found, least] = walls.map(|wall| wall.unwrap_or(-1.0));
            assert_near(found, least, "by the search and by every pair");
        }
    });
}

#[test]
fn a_shell_has_its_wall_however_it_is_turned() {
    check(60, (solids::angles(), 3..40, 0.05..2.0f64), |(angles, sides, wall)| {
        let text = format!(
            "plan := circle(9, segments: {sides});
             t := thickness(difference(plan, plan.offset(-{wall:?})).extrude(7).rotate({angles}));"
        );
        assert_near(variable(&run(&text, KERNELS[0]), "t"), wall, "measured and drawn");
    });
}

#[test]
fn solids_that_share_a_volume_have_no_clearance_and_the_others_can_move_by_theirs() {
    check(150, (solids::pair(1), -6..6), |(pair, shift)| {
        let text = format!(
            "{pair} b.translate({shift}, 0.3, 0); shared := overlap(a, b); gap := 0; moved := 0;
             lost := volume(a) + volume(b) - volume(union(a, b));
             if bodies(a) > 0 && bodies(b) > 0 {{
               gap := clearance(a, b);
               way := unit(anchor(a, \"center\") - anchor(b, \"center\") + vec(0.01, 0.02, 0.03));
               moved := overlap(a, b.translate(way * gap));
             }}"
        );
        let design = run(&text, KERNELS[0]);
        let [shared, lost, gap, moved] =
            ["shared", "lost", "gap", "moved"].map(|name| variable(&design, name));
        assert_near(shared, lost, "shared and lost in the union");
        assert!(shared == 0.0 || gap == 0.0, "{shared} mm³ is shared across {gap} mm");
        assert_near(moved, shared, "before and after moving by the clearance");
    });
}
