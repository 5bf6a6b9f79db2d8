//! Bounds with a closed form keep their parameters in OpenSCAD.

use crate::workbench::Bench;

const HEAD: &str = "param w := 20.0 in 10.0..=30.0; param r := 2.0 in 1.0..=3.0;
                    param n := 3 in 1..=5; param on := true; segments(16);";

/// The file for `script`, with the parameters that it fixes.
fn converted(script: &str) -> (String, Vec<&'static str>) {
    let bench = Bench::with(&format!("{HEAD}\n{script}"));
    bench.burin("build a.burin -o a.scad").ok();
    let text = bench.text("a.scad");
    let is_fixed = |name: &&str| text.contains(&format!("`{name}` is fixed"));
    let fixed = ["w", "r", "n", "on"].into_iter().filter(is_fixed).collect();
    (text, fixed)
}

#[test]
fn closed_forms_are_as_short_as_by_hand() {
    for (shape, top) in [
        ("box(5, 5, w)", "w / 2"),
        ("cylinder(r, w, center: false).translate(z: 3)", "w + 3"),
        ("cylinder(r, w).rotate(x: 90)", "r"),
        ("union(cube(w), cube(r))", "w / 2"),
        ("union(cube(w), cube(15))", "max(w / 2, 7.5)"),
        ("rect(w, r).extrude(r).scale(2)", "2 * r"),
        ("difference(box(w, w, r), cylinder(r, 50))", "r / 2"),
        ("union([cube(2).translate(z: i * r) for i in 0..=n])", "r * n + 1"),
    ] {
        let script = format!("s := {shape}; top := s.anchor(\"top\").z; s.translate(x: top);");
        let (text, fixed) = converted(&script);
        assert!(fixed.is_empty() && !text.contains("assert"), "{text}");
        assert!(text.contains(&format!("\ntop = {top};")), "{shape}: {text}");
    }
}

#[test]
fn bounds_with_no_closed_form_fix_what_shapes_them() {
    for shape in [
        "difference(cube(w), cube(40).translate(z: 20))",
        "intersection(cube(w), sphere(12))",
        "rect(w, 2).extrude(5, twist: 90)",
        "torus(2, w).rotate(x: 10)",
        "circle(w).offset(1).extrude(1)",
        "rect(2, 2).translate(x: w).revolve(angle: 100)",
    ] {
        let (text, fixed) = converted(&format!("{shape}.align(\"top\", [0, 0, r]);"));
        assert_eq!(fixed, ["w"], "{text}");
    }
}

#[test]
fn a_measurement_that_only_reports_fixes_nothing() {
    for report in [
        "if volume(p) > 100 then print(\"big\");",
        "v := volume(p); word := if v > 100 then \"big\" else \"small\"; print(word);",
        "fn fits(s) { if area(s) > 9e9 then return false; return true; } assert(fits(p));",
        "ok := true; if bodies(p) > 1 then ok := false; assert(ok);",
        "if volume(p) > 100 then { assert(w > 5); print(size(p)); }",
        "for i in 0..n { if volume(p) > 100 * i then print(i); }",
        "fn show(s) { if volume(s) < 1 then print(\"thin\"); } show(p);",
    ] {
        let (text, fixed) = converted(&format!("p := intersection(cube(w), sphere(9)); {report}"));
        assert!(fixed.is_empty(), "{report}: {text}");
    }
}

#[test]
fn a_measurement_that_decides_a_shape_fixes_what_it_measures() {
    for decision in [
        "if volume(p) > 100 then cube(r);",
        "if volume(p) > 100 then p.translate(x: r);",
        "if volume(p) > 100 then remove(p); cube(r);",
        "e := 1; if volume(p) > 100 then e := 2; cube(e * r);",
        "if volume(p) > 100 then segments(8); sphere(r);",
        "fn e(s) { if volume(s) > 100 then return 2; return 1; } cube(e(p) * r);",
    ] {
        let (text, fixed) = converted(&format!("p := cube(w); {decision}"));
        assert_eq!(fixed, ["w"], "{decision}: {text}");
    }
}

#[test]
fn a_check_that_makes_a_solid_takes_its_measurement() {
    let script =
        "fn mark(s) { if volume(s) > 1 then cube(r); return true; } assert(mark(cube(2)));";
    let (text, fixed) = converted(script);
    assert!(fixed.is_empty() && text.contains("cube(r"), "{text}");
}

#[test]
fn a_cut_is_asserted_to_stay_inside_only_if_the_part_rests_on_that() {
    let plate = "p := difference(box(w, w, 2), cylinder(3 * r, 9)); s := size(p);";
    assert!(
        converted(&format!("{plate} cube(s.x);"))
            .0
            .contains("a cut reaches the edge")
    );
    assert!(
        !converted(&format!("{plate} print(s.x);"))
            .0
            .contains("a cut reaches the edge")
    );
}

#[test]
fn a_long_chain_of_turns_and_stacks_comes_to_an_end() {
    let turns = ".rotate(w, r, 10).translate(x: r)".repeat(40);
    converted(&format!("cube(2){turns}.align(\"top\");"));
    let storey = "s := union(s, box(r, w, r).align(\"bottom\", s.anchor(\"top\")));";
    let (text, fixed) = converted(&format!("s := cube(w); {}", storey.repeat(40)));
    assert!(fixed.is_empty() && text.len() < 20_000, "{text}");
}
