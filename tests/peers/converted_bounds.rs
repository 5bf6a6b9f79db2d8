//! Bounds with a closed form keep their parameters in OpenSCAD.

use crate::generators::{Text, any_of, check, fill, one_of};
use crate::openscad::{BOTH, Version, assert_converts, openscad};
use crate::workbench::Bench;
use proptest::prelude::*;
use std::cell::Cell;

const HEAD: &str = r#"
param a := 8.0 in 6.0..=14.0;
param b := 3.0 in 2.0..=5.0;
param k := 0.5 in -2.0..=2.0;
param n := 3 in 1..=4;
param sides := 7 in 3..=14;
param on := true;
fn stack(lower, upper) { return union(lower, upper.align("bottom", lower.anchor("top"))); }
fn peg(r, h: 4.0) { return cylinder(r, h, segments: 5).translate(r, 0, h); }
fn lifted(shape, by) { return shape.translate(0, by, 2 * by); }
"#;

/// A box that shows the bounds of `shape`, and nothing else.
const TAIL: &str = "
[low, high] := bounds(shape);
remove(shape);
box(size(shape), center: false).translate(low).translate(anchor(shape, \"left top\") - vec(high));
";

fn outlines() -> Text {
    let plain = one_of(&[
        "rect(a, b)",
        "rect(b, a, center: on)",
        "circle(b)",
        "circle(d: a, segments: sides)",
        "polygon([[0, 0], [a, k], [b, 5], [-k * k - 1, b + 2]])",
        "polygon([[a * cos(72 * i), b * sin(72 * i) + i / 9.0] for i in 0..n + 2])",
        "rect(a, a + b).fillet(b / 2)",
        "rect(a, b).offset(b)",
        "polygon([[i * b, i * i] for i in 0..n + 2]).rotate(20 * k)",
        "rect(a, b).offset(1, corners: \"chamfer\")",
        "difference(circle(a), circle(b))",
    ]);
    any_of([
        plain.clone(),
        fill("{}.translate(k, b).rotate(90)", &[&plain]),
        fill("hull({}, {}.translate(a, k))", &[&plain, &plain]),
        fill("{}.mirror(1, 0).scale(b, 0.5)", &[&plain]),
    ])
}

fn primitives() -> Text {
    let plain = one_of(&[
        "cube(a)",
        "box(a, b, 4, center: false)",
        "box(a, b, 4).rotate(z: 40 * k)",
        "box(a, a, b).fillet(1)",
        "box(a, a + 1, b).fillet(b / 2, edges: \"z\")",
        "cylinder(b, a, segments: sides)",
        "cone(b, a, segments: sides).rotate(25, 30 * k, 10)",
        "union([cylinder(1, b).translate(x: a).rotate(360.0 * i / n) for i in 0..n])",
        "cylinder(d: a, h: b, center: on)",
        "cylinder(a, b).chamfer(0.5)",
        "cone(b, a, top: 4, segments: 6)",
        "sphere(b, segments: sides)",
        "sphere(b, segments: 9)",
        "sphere(k, 1, a, b)",
        "torus(b, a, segments: sides)",
        "tetrahedron(a)",
        "cylinder(k, a, -b, 1, segments: sides)",
        "sphere(b, segments: sides).translate(x: a).rotate(10, 0, 20 * k)",
        "pyramid(a, b)",
        "peg(b)",
        "circle(b, segments: 5).translate(a, k).revolve(segments: sides)",
        "rect(b, 2).translate(-a, k).revolve(segments: 10)",
        "difference(box(a, a, b), cylinder(d: b, h: 20))",
        "difference(cylinder(a, b), cube(b).translate(z: b / 2))",
        "minkowski(box(a, b, 1), cylinder(b, 2, segments: 5))",
        "union([cube(b).translate(i * k, 0, i * a) for i in 0..n])",
        "union([cube(1).translate(a * cos(50 * i), i * i * k, 0) for i in 0..=n])",
        "union([cube(b).translate(x, k * x, 0) for x in [-a, 1, b]])",
    ]);
    let raised = one_of(&["b", "a, center: true", "3, scale: b / 3"]);
    any_of([plain.clone(), plain, fill("{}.extrude({})", &[&outlines(), &raised])])
}

fn shapes() -> Text {
    let change = one_of(&[
        ".translate(a, k, -b)",
        ".translate(vec(k, b) * 2)",
        ".rotate(x: 90)",
        ".rotate(90, 180, -90)",
        ".rotate(if on then 90 else 0)",
        ".rotate(90, axis: [0, 1, 0], about: [a, 0, b])",
        ".scale(b / 2)",
        ".scale(1, k, -2)",
        ".mirror(0, 1, 0)",
        ".mirror(1, -1, 0)",
        ".color(\"red\")",
        ".align(\"bottom left\")",
        ".align(\"back\", [k, b, 1])",
        ".resize(x: a)",
        ".resize(y: b, z: 3)",
        ".lifted(k)",
    ]);
    let grow = move |inner: Text| {
        any_of([
            fill("{}{}", &[&inner, &change]),
            fill("{}{}{}", &[&inner, &change, &change]),
            fill("union({}, {}.translate(b, k, 1))", &[&inner, &inner]),
            fill("stack({}, {})", &[&inner, &inner]),
            fill("(if on then {} else {})", &[&inner, &inner]),
            fill("union({}, if k > 0 then {} else empty)", &[&inner, &inner]),
            fill("union({}, [{}.translate(x: 3 * j) for j in 2..n])", &[&inner, &inner]),
        ])
    };
    primitives().prop_recursive(2, 4, 2, grow).boxed()
}

fn values() -> impl Strategy<Value = Vec<String>> {
    let each = (60..=140, 20..=50, -20..20, 1..=4, 3..=14, any::<bool>());
    each.prop_map(|(a, b, k, n, sides, on)| {
        let [a, b, k] = [a, b, k].map(|tenths| f64::from(tenths) / 10.0);
        let k = k + 0.05;
        let all = format!("a={a:?} b={b:?} k={k:?} n={n} sides={sides} on={on}");
        all.split(' ')
            .flat_map(|define| ["-D".to_owned(), define.to_owned()])
            .collect()
    })
}

/// Holds the box that OpenSCAD draws against that of burin, unless either refuses the values.
fn assert_same_bounds(bench: &Bench, defines: &[String]) {
    let text = bench.text("a.scad");
    let built = bench.on("build", "a.burin", "-o ours.stl", defines);
    let ran = openscad(bench, Version::Debian, defines);
    if built.err.contains("has nothing in it") || ran.err.contains("a cut reaches the edge") {
        return;
    }
    built.ok();
    assert_eq!(ran.status, Some(0), "{}\n{text}", ran.err);
    let [ours, theirs] = ["ours.stl", "theirs.stl"].map(|name| bench.solid(name).bounds());
    let agree = (0..2).all(|end| ours[end].abs_diff_eq(theirs[end], 1e-3));
    assert!(agree, "{ours:?} against {theirs:?} with {defines:?}:\n{text}");
}

#[test]
fn closed_forms_are_the_bounds_that_burin_measures() {
    check(30, (shapes(), [values(), values()]), |(shape, value_sets)| {
        let bench = Bench::with(&format!("{HEAD}shape := {shape};{TAIL}"));
        bench.burin("build a.burin -o a.scad").ok();
        let text = bench.text("a.scad");
        assert!(!text.contains("is fixed by") && !text.contains("a cut reaches"), "{text}");
        for defines in value_sets {
            assert_same_bounds(&bench, &defines);
        }
    });
}

#[test]
fn a_difference_keeps_its_bounds_only_where_they_stay() {
    let cutter = one_of(&[
        "cylinder(b, 40)",
        "box(b, 40, 40)",
        "cube(a).translate(z: a / 2)",
        "box(b, b, 40).rotate(z: 20 * k).translate(x: 2 * k)",
        "cylinder(1, 40).translate(b, b, 0)",
        "union([cylinder(0.5, 40).translate(x: b).rotate(50 * i) for i in 0..n])",
        "union([box(0.5, b, 40).translate(x: i * k) for i in 0..n])",
        "(if on then sphere(b, segments: 8).translate(z: b) else cube(b).translate(y: a / 2))",
    ]);
    let shape = fill("difference({}, {}, {})", &[&primitives(), &cutter, &cutter]);
    let kept = Cell::new(0);
    check(30, (shape, [values(), values()]), |(shape, value_sets)| {
        let bench = Bench::with(&format!("{HEAD}shape := {shape};{TAIL}"));
        if bench.burin("build a.burin -o a.scad").status == Some(0)
            && !bench.text("a.scad").contains("is fixed by")
        {
            kept.set(kept.get() + 1);
            for defines in value_sets {
                assert_same_bounds(&bench, &defines);
            }
        }
    });
    assert!(kept.get() >= 3, "only {} were kept", kept.get());
}

#[test]
fn a_stack_stands_at_other_heights() {
    let bench = Bench::with(&format!(
        "{HEAD}segments(10); stack(stack(box(20, 20, a), sphere(b)), cylinder(2, 5));"
    ));
    let values = vec![("a", "12.5".to_owned()), ("b", "4.5".to_owned())];
    assert_converts(&bench, "a.burin", "", &BOTH, &[values]);
}

#[test]
fn a_cut_that_may_reach_the_edge_is_asserted_not_to() {
    let bench = Bench::with(
        "param w := 20.0; param slot := 5.0;
         difference(box(w, 10, 2), box(slot, 30, 30).translate(x: slot / 2)).align(\"right\");",
    );
    assert_converts(&bench, "a.burin", "", &[Version::Debian], &[vec![("slot", "9.0".to_owned())]]);
    let ran = openscad(&bench, Version::Debian, &["-D".to_owned(), "slot=11".to_owned()]);
    assert!(ran.err.contains("a cut reaches the edge"), "{}", ran.err);
}

#[test]
fn a_solid_that_a_loop_moves_is_measured_where_it_has_come_to() {
    for turn in ["align(t, \"bottom\");", "t.translate(z: t.anchor(\"top\").z);"] {
        let script = format!("{HEAD}t := box(1, 2, a).translate(x: 3); for i in 0..n {{ {turn} }}");
        let values = [vec![("n", "2".to_owned()), ("a", "9.0".to_owned())]];
        assert_converts(&Bench::with(&script), "a.burin", "", &[Version::Debian], &values);
    }
}
