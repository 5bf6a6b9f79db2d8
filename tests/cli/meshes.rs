//! Shapes that are refused, or draw a warning, for what their surfaces do.

use crate::workbench::{Bench, assert_near};
use serde_json::Value as Json;

fn warnings(script: &str) -> Vec<Json> {
    let result = Bench::with(script).burin("build a.burin --json").ok().json();
    result["warnings"].as_array().unwrap().clone()
}

/// The line and the help of the one warning that has these words.
#[track_caller]
fn warning(script: &str, words: &str) -> (u64, String) {
    let mut found = warnings(script);
    found.retain(|warning| warning["message"].as_str().unwrap().contains(words));
    assert_eq!(found.len(), 1, "{found:?} for {script}");
    (found[0]["line"].as_u64().unwrap(), found[0]["help"].as_str().unwrap().to_owned())
}

#[test]
fn touching_surfaces_are_laid_to_the_call_that_brought_them_together() {
    let later = "\ns := difference(s, cube(0.1));\ns.translate(5, 0, 0).rotate(0, 0, 30);\n\
     cube(1).translate(0, 0, 40);";
    for (start, line) in [
        ("s := cube(2);\ns := union(s, cube(2).translate(2, 2, 0));", 2),
        (
            "s := cube(6);\ns := difference(s, box(1, 1, 9).translate(1, 1, 0));\n\
             s := difference(s, box(1, 1, 9).translate(2, 2, 0));",
            3,
        ),
        (
            "o := rect(2, 2);\no := union(o, rect(2, 2).translate(2, 2));\n\
             o := union(o, rect(1, 1).translate(-1, 0));\ns := o.extrude(3, scale: 0.5);",
            2,
        ),
        (
            "a := cube(2).translate(2, 2, 0);\ns := cube(2);\n\
             s := union(s, hull(a, cube(1).translate(3, 3, 0)));",
            3,
        ),
    ] {
        let (found, help) = warning(&format!("{start}{later}"), "touch only");
        assert!(found == line && !help.contains("segments"), "line {found}: {help}, for {start}");
    }
    let loose = "cube(2);\ncube(2).translate(2, 2, 0);\ncube(1).translate(9, 0, 0);";
    assert_eq!(warning(loose, "touch only").0, 2);
}

#[test]
fn differing_segments_are_named_where_they_are_the_cause() {
    for script in [
        "difference(cylinder(5, 2, segments: 24), cylinder(5, 4, segments: 12));",
        "difference(circle(5, segments: 24), circle(5, segments: 12)).extrude(2);",
    ] {
        assert!(warning(script, "touch only").1.contains("12 and 24 segments"), "{script}");
    }
    let side_by_side =
        "cylinder(5, 2, segments: 24); cylinder(3, 2, segments: 12).translate(8, 0, 0);";
    assert!(!warning(side_by_side, "touch only").1.contains("segments"));
}

#[test]
fn a_body_that_rounding_drops_draws_a_warning_at_its_call() {
    for turn in ["0, 0, 0", "0, 0, 30", "0, 90, 0"] {
        let script = format!(
            "cube(10);\nbox(50, 50, 0.0002).translate(0, 0, 8000).rotate({turn});\ncube(11);"
        );
        assert_eq!(warning(&script, "1 body is left out").0, 2);
    }
    assert!(warnings("cube(10); box(50, 50, 0.0002).translate(0, 0, 20);").is_empty());
}

#[test]
fn a_twist_warns_when_its_facets_change_its_volume() {
    let script =
        |segments: u32| format!("rect(10, 10).extrude(10, twist: 90, segments: {segments});");
    let ran = Bench::with(&script(8)).burin("build a.burin --json").ok();
    let share = (ran.json()["volume"].as_f64().unwrap() / 10.0 - 100.0).abs();
    ran.says(&format!("give it {share:.0}% "));
    assert!(share > 5.0 && warnings(&script(360)).is_empty());
}

#[test]
fn a_polyhedron_that_crosses_itself_on_an_edge_is_refused_and_one_that_touches_itself_is_not() {
    // A box whose top is dented down to an apex, through a ring of points at the given height.
    let dented = |floor: &str, ring: f64, apex: f64| {
        format!(
            "square := [[-1, -1], [1, -1], [1, 1], [-1, 1]];
            p := [];
            for level in [[5, 0], [5, 10], [1, {ring:?}]] do for c in square do
              p := append(p, [c[0] * level[0], c[1] * level[0], level[1]]);
            p := p + [[0, 0, 0], [0, 0, {apex:?}]];
            f := [];
            for i in 0..4 {{
              j := (i + 1) % 4;
              f := f + [[i, j, j + 4, i + 4], [i + 4, j + 4, j + 8, i + 8], [i + 8, j + 8, 13]];
              f := f + {floor};
            }}
            polyhedron(p, f);"
        )
    };
    let fan = "[[j, i, 12]]";
    let welded = "[[j, i, i + 8, j + 8], [j + 8, i + 8, 12]]";
    for script in [dented(fan, 2.0, -3.0), dented(fan, 0.0, -3.0), dented(welded, 0.0, -3.0)] {
        Bench::with(&script)
            .burin("build a.burin")
            .fails(1, "pass through each other at (");
    }
    for floor in [fan, welded] {
        let result = Bench::with(&dented(floor, 0.0, 3.0))
            .burin("build a.burin --json")
            .ok()
            .json();
        assert_near(result["volume"].as_f64().unwrap(), 1000.0 - 1240.0 / 3.0 + 4.0, 1e-6, floor);
    }
}

#[test]
fn text_in_two_directions_is_set_as_it_is_read() {
    let script = "fn starts_with(line, first) {
          return area(difference(text(first, 10), text(line, 10))) < 0.01;
        }
        assert(starts_with(\"חדר 125\", \"125\"));
        assert(starts_with(\"Room חדר\", \"Room\") && !starts_with(\"חדר Room\", \"חדר\"));
        assert(starts_with(\"חדר Room\", \"Room\") && starts_with(\"Room\\nחדר 1\", \"\\n1\"));
        apart := area(text(\"A\", 10)) + area(text(\"غرفة\", 10));
        assert(abs(area(text(\"A غرفة\", 10)) - apart) < 1e-6, \"Arabic letters must join\");";
    Bench::with(script).burin("run a.burin").ok();
}
