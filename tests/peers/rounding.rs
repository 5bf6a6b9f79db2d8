//! Roundings keep their parameters in OpenSCAD where a helper can do them, or else are points.

use crate::openscad::{BOTH, openscad};
use crate::workbench::{Bench, assert_near};

const ELL: &str = "polygon([[0, 0], [0, 24], [6, 24], [6, 6], [30, 6], [30, 0]])";

fn converted(shape: &str, flags: &str) -> Bench {
    let bench = Bench::with(&format!("param p := 2.0; segments(48); {shape};"));
    bench.burin(&format!("build a.burin -o a.scad{flags}")).ok();
    bench
}

fn offers_p(bench: &Bench) -> bool {
    bench
        .text("a.scad")
        .split("/* [Hidden] */")
        .next()
        .unwrap()
        .contains("\np = ")
}

#[track_caller]
fn assert_renders_alike(bench: &Bench, define: &str) {
    bench.burin(&format!("build a.burin -o ours.stl -D {define}")).ok();
    let ours = bench.solid("ours.stl");
    for version in BOTH {
        openscad(bench, version, &["-D".to_owned(), define.to_owned()]).ok();
        let theirs = bench.solid("theirs.stl");
        let context = format!("{version:?}: {}", bench.text("a.burin"));
        assert_near(theirs.volume(), ours.volume(), 3e-4, &context);
        assert_near(theirs.area(), ours.area(), 1e-3, &context);
        for (here, there) in ours.bounds().into_iter().zip(theirs.bounds()) {
            assert!(here.abs_diff_eq(there, 0.01), "{here} against {there} for {context}");
        }
    }
}

#[track_caller]
fn assert_keeps(shape: &str) {
    let bench = converted(shape, "");
    assert!(offers_p(&bench), "{shape}");
    assert_renders_alike(&bench, "p=2.5");
}

#[test]
fn outlines_keep_their_parameters() {
    for outline in [
        "rect(10, 5).fillet(p)",
        "rect(5, 9).fillet(p, edges: \"top\").translate(1, 2).chamfer(p / 2)",
        &format!("{ELL}.chamfer(1, edges: \"convex\").fillet(p, edges: \"concave\")"),
        "rect(9, 5, center: false).translate(p, 1).chamfer(p, edges: [\"top left\", \"front\"])",
        &format!("{ELL}.rotate(20).fillet(p)"),
        &format!("{ELL}.fillet(2 * p, edges: \"concave\")"),
        "polygon([[0, 0], [20, 0], [p, 15]]).fillet(p, edges: \"bottom\")",
        "polygon([[0, 0], [20, 0], [3, 9]]).offset(p, corners: \"sharp\")",
        "polygon([[0, 0], [20, 0], [3, 9]]).offset(p, corners: \"chamfer\")",
        &format!("{ELL}.offset(-p, corners: \"chamfer\")"),
    ] {
        assert_keeps(&format!("{outline}.extrude(3)"));
    }
}

#[test]
fn boxes_and_cylinders_keep_their_parameters() {
    for solid in [
        "cube(5 * p).rotate(10, 20, 30).fillet(p)",
        "cube(9).chamfer(p)",
        "box(20, 12, 8, center: false).color(\"red\").fillet(p, edges: \"top\")",
        "box(20, 12, 8).translate(x: p).fillet(p, edges: [\"z left\", \"bottom x\"])",
        "box(20, 12, 8).fillet(2 * p, edges: \"z\").fillet(p, edges: \"top\")",
        "box(20, 12, 8, center: false).fillet(4, edges: \"z\").chamfer(p)",
        "cylinder(d: 20, h: 4 * p).fillet(p)",
        "cylinder(8, 9, center: false).chamfer(p, edges: \"bottom\")",
    ] {
        assert_keeps(solid);
    }
}

#[test]
fn a_helper_refuses_a_size_that_does_not_fit() {
    for shape in
        ["cube(9).fillet(p)", "cylinder(9, 9).fillet(p)", "rect(9, 9).fillet(p).extrude(1)"]
    {
        let bench = converted(shape, "");
        bench
            .program("openscad", &["-o", "a.stl", "-D", "p=5", "a.scad"])
            .fails(1, "does not fit");
    }
}

#[test]
fn any_other_rounding_is_written_as_points() {
    for shape in [
        "intersection(circle(9), rect(30, 9).translate(0, 5)).fillet(p).extrude(2)",
        "polygon([[0, 0], [1, 0], [20, 3], [0, 20]]).fillet(p).extrude(2)",
        "box(20, 12, 8).rotate(90, 0, 0).fillet(p, edges: \"top\")",
        "cube(9).fillet(p, segments: 3)",
        "cube(9).scale(2, 1, 1).fillet(p)",
        "cylinder(9, 9, segments: 6).chamfer(p)",
        "union(box(30, 30, 4), cylinder(5, 12, center: false)).fillet(p, edges: \"seam\")",
    ] {
        for flags in ["", " --flat"] {
            let bench = converted(shape, flags);
            assert!(!offers_p(&bench), "{shape}");
            assert_renders_alike(&bench, "p=2");
        }
    }
}
