//! The shortcuts that keep a growing shape or list cheap leave it as it would have been.

use super::generators::{Text, any_of, check, fill, one_of, several, solids};
use super::{KERNELS, assert_near, built, run, variable};
use crate::Value;
use proptest::prelude::*;

/// Statements that add to `s` and cut from it in turn, and now and then move it. `measure(s);`
/// follows each.
fn turns(shape: &Text, moves: &[&'static str]) -> Text {
    let shift = one_of(&["[0, 0]", "[2.4, 0]", "[0, 4.8]", "[7.2, 2.4]", "[-9.6, 0]", "[0, -12]"]);
    let add = any_of([
        fill("union(s, {}.translate({}))", &[shape, &shift]),
        fill("union({}.translate({}), s)", &[shape, &shift]),
    ]);
    let turn = fill(
        "s := {}; measure(s);\ns := difference(s, {}.translate({})){}; measure(s);",
        &[&add, shape, &shift, &one_of(moves)],
    );
    several(&turn, 3..9, "\n")
}

const MOVES: [&str; 6] = ["", "", "", ".rotate(z: 90)", ".scale([-1, 0.5])", ".rotate(z: 30)"];

#[test]
fn unions_and_differences_that_take_turns_are_as_one_at_a_time() {
    check(120, turns(&solids::solid(0), &MOVES), |turns| {
        let [quick, plain] = ["", "volume(s);"].map(|measure| {
            built(
                &format!("fn measure(s) {{ {measure} }} s := box(20, 20, 2.4); {turns}"),
                KERNELS[0],
            )
        });
        assert_near(quick.volume, plain.volume, "volumes together and in turn");
        assert_near(quick.area, plain.area, "areas together and in turn");
    });
}

#[test]
fn so_are_those_of_outlines() {
    check(300, turns(&solids::planar_piece(), &MOVES), |turns| {
        let [quick, plain] = ["", "area(s);"].map(|measure| {
            let text =
                format!("fn measure(s) {{ {measure} }} s := rect(9, 9); {turns} a := area(s);");
            variable(&run(&text, KERNELS[0]), "a")
        });
        assert_near(quick, plain, "areas together and in turn");
    });
}

#[test]
fn so_are_those_that_are_all_in_one_place() {
    let script = |measure: &str| {
        format!(
            "s := cube(9);
             for i in 0..80 {{
               s := union(s, box(8, 1, 12).rotate(z: 7 * i)); {measure}
               s := difference(s, box(1, 20, 3).rotate(z: 11 * i).translate(z: 5)); {measure}
             }}"
        )
    };
    let [quick, plain] = ["", "volume(s);"].map(|measure| built(&script(measure), KERNELS[0]));
    assert_near(quick.volume, plain.volume, "volumes together and in turn");
}

/// `start` is large enough for its bounds to be followed. Those of a hull are worked out afresh.
fn assert_bounds_follow(start: &str, turns: &str) {
    let text = format!(
        "fn measure(s) {{
           [low, high] := bounds(s); [least, most] := bounds(hull(copy(s)));
           assert(norm(vec(low) - least) + norm(vec(high) - most) < 1e-6);
         }}
         s := {start}; measure(s); {turns}"
    );
    run(&text, KERNELS[0]);
}

#[test]
fn the_bounds_of_a_growing_shape_are_those_of_its_points() {
    check(40, turns(&solids::solid(0), &MOVES), |turns| {
        assert_bounds_follow("cylinder(14, 2.4, segments: 150)", &turns);
    });
    check(100, turns(&solids::planar_piece(), &MOVES), |turns| {
        assert_bounds_follow("circle(19, segments: 600)", &turns);
    });
}

/// A long row of `filler`s makes windows worth while. A shape that is moved is measured afresh.
fn assert_totals_follow(start: &str, filler: &str, turns: &str, measures: &[&str]) {
    let checks = String::from_iter(measures.iter().map(|measure| {
        format!("assert(abs({measure}(s) - {measure}(fresh)) < 1e-4, \"{measure}\");")
    }));
    let nodes = |checks: &str| {
        let text = format!(
            "fn measure(s) {{ fresh := copy(s).translate([0, 0]); {checks} remove(fresh); }}
             s := {start}; area(s);
             s := union(s, [{filler}.translate([60 + 3 * i, 0]) for i in 0..40]); area(s);
             {turns}"
        );
        run(&text, KERNELS[0]).outcome.model.len()
    };
    assert!(nodes(&checks) > nodes(""), "no window was used");
}

#[test]
fn the_volume_area_and_bodies_of_a_growing_shape_are_those_of_the_whole() {
    check(24, turns(&solids::solid(0), &["", ".color(\"red\")"]), |turns| {
        let (start, filler) = ("cylinder(9, 2.4, segments: 160)", "sphere(1, segments: 24)");
        assert_totals_follow(start, filler, &turns, &["volume", "area", "bodies"]);
    });
    check(40, turns(&solids::planar_piece(), &[""]), |turns| {
        assert_totals_follow(
            "circle(9, segments: 500)",
            "circle(1, segments: 200)",
            &turns,
            &["area"],
        );
    });
}

#[test]
fn lists_that_share_items_hold_what_they_would_alone() {
    let step = (0..5usize, 0..3usize, 0..3usize, 0..3usize, 1..70i32);
    check(200, prop::collection::vec(step, 1..14), |steps| {
        let mut lists: [Vec<i32>; 3] = Default::default();
        let mut text =
            "l0 := []; l1 := []; l2 := []; fn push(l, i) { return append(l, i); }".to_owned();
        for (kind, to, from, other, count) in steps {
            let (mut list, run) = (lists[from].clone(), 0..count);
            let each = |step: &str| format!("l := l{from}; for i in 0..{count} do l := {step};");
            text += &match kind {
                0 | 1 => {
                    list.extend(run);
                    each(["push(l, i)", "append(l, i)"][kind])
                }
                2 => {
                    list.splice(..0, run.rev());
                    each("[i] + l")
                }
                3 => {
                    list.extend(&lists[other]);
                    format!("l := l{from} + l{other};")
                }
                _ => {
                    list.extend([list.iter().sum::<i32>() % 9, list.first().copied().unwrap_or(0)]);
                    format!("l := append(l{from}, sum(l{from}) % 9); l := append(l, l[0]);")
                }
            };
            text += &format!("l{to} := l;\n");
            lists[to] = list;
        }
        let design = run(&text, KERNELS[0]);
        for (number, list) in lists.into_iter().enumerate() {
            let wanted = Value::List(list.into_iter().map(Value::Int).collect());
            assert_eq!(design.variable(&format!("l{number}")), Some(wanted));
        }
    });
}

#[test]
fn a_sum_with_a_union_is_the_union_of_the_sums() {
    let convex = fill("hull({})", &[&solids::solid(0)]);
    let pieces = prop::collection::vec(convex.clone(), 2..4);
    check(80, (pieces, convex), |(pieces, tool)| {
        let whole = format!("minkowski(union({}), {tool});", pieces.join(", "));
        let each =
            String::from_iter(pieces.iter().map(|piece| format!("minkowski({piece}, {tool});")));
        let [whole, each] = [whole, each].map(|text| built(&text, KERNELS[0]));
        assert_near(whole.volume, each.volume, "volumes of the whole and of the pieces");
        assert_near(whole.area, each.area, "areas of the whole and of the pieces");
    });
}
