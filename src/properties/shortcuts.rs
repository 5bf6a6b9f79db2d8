//! Each way of doing less work leaves the solid as it was.
//!
//! A solid that a script has measured is meshed already, and takes part in later booleans as it is.
//! So measuring every step is how these tests turn the shortcuts off.

use super::generators::{check, one_of, solids};
use super::{KERNELS, assert_near, built, run};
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

#[test]
fn a_solid_meshed_once_and_moved_is_as_one_made_again() {
    check(60, (solids::solid(1), solids::angles()), |(solid, turn)| {
        let place = format!("rotate({turn}).translate(1.2, 0, 0)");
        // Taking away nothing keeps the second from being known as the same subtree.
        let again = format!("difference({solid}, cube(1).translate(99, 0, 0))");
        assert_same_solid(
            &format!("s := {solid}; difference(s, copy(s).{place});"),
            &format!("difference({solid}, {again}.{place});"),
        );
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
fn a_face_with_many_cuts_is_halved_without_harm() {
    check(25, (2..7, 3..50, solids::angles(), any::<bool>()), |(count, sides, turn, through)| {
        let depth = if through { 2.0 } else { 0.7 };
        let holes = format!(
            "for x in 0..{count} do for y in 0..{count} do s := difference(s, cylinder(1, {depth:?}, segments: {sides}, center: false).translate(2 + 3 * x, 2 + 3 * y, 0).rotate({turn}));"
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
fn a_crowd_of_operands_united_by_halves_is_as_one_at_a_time() {
    check(6, (solids::primitive(), 1..40), |(solid, angle)| {
        let script = |after_each: &str| {
            format!(
                "s := cube(2); c := empty; for i in 0..60 {{ c := union(c, {solid}.translate(0.01 * i, 0, 0).rotate(0, 0, {angle} * i)); {after_each} }} difference(s.scale(9), c);"
            )
        };
        assert_near(
            built(&script(""), KERNELS[0]).volume,
            built(&script("volume(c);"), KERNELS[0]).volume,
            "by halves and in turn",
        );
    });
}
