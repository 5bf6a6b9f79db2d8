//! Each way of doing less work leaves the solid as it was.
//!
//! A solid that a script has measured is meshed already, and takes part in later booleans as it is.
//! So measuring every step is how these tests turn the shortcuts off.

use super::generators::{check, one_of, solids};
use super::{KERNELS, assert_near, built, run};
use crate::geometry::Plane;
use crate::{Design, Options, Workspace};
use glam::DVec3;
use proptest::prelude::*;

#[track_caller]
fn assert_same_solid(quick: &str, plain: &str) {
    for kernel in KERNELS {
        let (quick, plain) = (built(quick, kernel), built(plain, kernel));
        assert_near(quick.volume, plain.volume, "volumes with the shortcut and without");
        assert_near(quick.area, plain.area, "areas with the shortcut and without");
    }
}

#[test]
fn a_chain_of_booleans_at_once_is_as_one_at_a_time() {
    let step = (one_of(&["union", "difference", "difference"]), solids::solid(1));
    check(80, (solids::solid(0), prop::collection::vec(step, 2..6)), |(first, steps)| {
        let script = |after_each: &str| {
            steps
                .iter()
                .fold(format!("s := {first};"), |text, (operation, solid)| {
                    format!("{text}\ns := {operation}(s, {solid}); {after_each}")
                })
        };
        assert_same_solid(&script(""), &script("volume(s);"));
    });
}

#[test]
fn solids_that_do_not_touch_stand_side_by_side() {
    check(60, (solids::solid(1), solids::angles()), |(solid, turn)| {
        // The ring's box holds the solid, though the ring is clear of it.
        let ring = format!("torus(1, 30, segments: 8).rotate({turn});");
        let [both, alone, around] = [format!("{solid}; {ring}"), format!("{solid};"), ring]
            .map(|text| built(&text, KERNELS[0]));
        assert_near(both.volume, alone.volume + around.volume, "together and apart");
    });
}

fn triangles(design: &Design) -> Option<Vec<[[f32; 3]; 3]>> {
    Some(design.mesh().ok()?.triangles().collect())
}

/// The triangles, and the pieces of work that they took.
fn meshed(design: &Design) -> (Option<Vec<[[f32; 3]; 3]>>, u64) {
    let progress = &design.mesher.control.progress;
    let before = progress.done();
    (triangles(design), progress.done() - before)
}

#[test]
fn equal_subtrees_that_are_meshed_once_are_as_those_meshed_twice() {
    let twins = (solids::solid(1), solids::solid(1), solids::angles());
    check(60, twins, |(solid, other, turn)| {
        let twin = format!("union({solid}, cube(1))");
        let text = format!("difference({twin}, {twin}.rotate({turn}), {other}); cube(1);");
        let mut design = run(&text, KERNELS[0]);
        let (shared, shared_work) = meshed(&design);
        design.mesher.keeps_subtrees_apart = true;
        let (apart, apart_work) = meshed(&design);
        assert!(shared_work < apart_work, "nothing was shared");
        assert_eq!(shared, apart);
    });
}

#[test]
fn a_mesh_from_the_cache_is_the_one_that_would_be_made() {
    let step = (solids::solid(1), one_of(&["", "volume(s);"]), 0..2usize);
    let capacity = prop_oneof![Just(20_000), Just(1 << 30)];
    check(40, (solids::solid(1), prop::collection::vec(step, 2..5), capacity), |case| {
        let (first, steps, capacity) = case;
        let workspace = Workspace::default().with_cache_bytes(capacity);
        let mut text = format!("s := {first};");
        for (cutter, measure, kernel) in steps {
            text += &format!("s := union(difference(s, {cutter}), cube(1)); {measure}");
            let script = workspace.parse("grown.burin", &text).unwrap();
            let cached = script.run(&Options { kernel: KERNELS[kernel], ..Options::default() });
            assert_eq!(triangles(&cached.unwrap()), triangles(&run(&text, KERNELS[kernel])));
        }
    });
}

#[test]
fn a_convex_cutter_cuts_as_any_other() {
    check(80, (solids::solid(1), solids::solid(0)), |(base, cutter)| {
        let lumpy = format!("c := union({cutter}, cube(1).translate(99, 0, 0)); volume(c);");
        assert_same_solid(
            &format!("difference({base}, {cutter});"),
            &format!("{lumpy} difference({base}, c);"),
        );
    });
}

#[test]
fn a_hull_whose_triangles_are_paired_has_flat_faces_round_all_its_points() {
    check(120, (solids::solid(0), solids::solid(0)), |(first, second)| {
        let [whole, hull] = ["union", "hull"].map(|operation| {
            let design = run(&format!("{operation}({first}, {second});"), KERNELS[0]);
            let roots = design.outcome.frames[0].roots();
            design.mesher.united(&design.outcome.model, &roots).unwrap().solid
        });
        assert!(hull.is_balanced());
        for face in hull.face_numbers() {
            let plane = hull.faces[face as usize].plane;
            assert!(hull.outline(face).all(|corner| plane.distance(corner).abs() < 1e-9));
            let area = Plane::area_vector(hull.outline(face)).length();
            let is_behind = |&point: &DVec3| plane.distance(point) * area.min(1.0) < 1e-5;
            assert!(whole.points.iter().all(is_behind));
        }
    });
}

#[test]
fn a_face_with_many_cuts_is_halved_without_harm() {
    check(25, (2..7, 3..50, solids::angles(), any::<bool>()), |(count, sides, turn, through)| {
        let depth = if through { 2.0 } else { 0.7 };
        let holes = format!(
            "for x in 0..{count} do for y in 0..{count} {{
               hole := cylinder(1, {depth:?}, segments: {sides}, center: false);
               s := difference(s, hole.translate(2 + 3 * x, 2 + 3 * y, 0).rotate({turn}));
             }}"
        );
        let text = format!("s := box(20, 20, 2, center: false).rotate({turn}); {holes}");
        let hole =
            f64::from(sides) * (std::f64::consts::TAU / f64::from(sides)).sin() / 2.0 * depth;
        assert_near(
            built(&text, KERNELS[0]).volume,
            800.0 - f64::from(count * count) * hole,
            "a plate's volume",
        );
        let holes = count as usize * count as usize;
        assert_eq!(
            run(&text, KERNELS[0]).mesh().unwrap().triangle_count(),
            12 + holes * (4 * sides as usize + if through { 4 } else { 0 })
        );
    });
}

#[test]
fn faces_that_are_buried_need_meet_nothing_more() {
    let operation = one_of(&["union", "difference"]);
    check(
        40,
        (operation, prop::collection::vec(solids::solid(0), 9..14)),
        |(operation, solids)| {
            let script = |after_each: &str| {
                let steps = solids
                    .iter()
                    .map(|solid| format!("s := {operation}(s, {solid}); {after_each}"));
                format!("s := box(9, 9, 2.4); {}", String::from_iter(steps))
            };
            let [quick, plain] = ["", "volume(s);"].map(|after| built(&script(after), KERNELS[0]));
            assert_near(quick.volume, plain.volume, "volumes at once and in turn");
            assert_near(quick.area, plain.area, "areas at once and in turn");
        },
    );
}

#[test]
fn a_crowd_of_operands_united_by_halves_is_as_one_at_a_time() {
    check(6, (solids::primitive(), 1..40), |(solid, angle)| {
        let script = |after_each: &str| {
            format!(
                "c := empty;
                 for i in 0..60 {{
                   c := union(c, {solid}.translate(0.01 * i, 0, 0).rotate(0, 0, {angle} * i));
                   {after_each}
                 }}
                 difference(cube(18), c);"
            )
        };
        assert_near(
            built(&script(""), KERNELS[0]).volume,
            built(&script("volume(c);"), KERNELS[0]).volume,
            "by halves and in turn",
        );
    });
}
