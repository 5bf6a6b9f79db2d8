//! Vectors and placing keep their parameters in OpenSCAD, which renders the same solid.

use crate::workbench::{Bench, assert_near};

/// Converts `script` once, and compares the two programs at each of `values` of its parameter `p`.
#[track_caller]
fn assert_keeps(script: &str, values: &[&str]) {
    let bench = Bench::with(script);
    let converted = bench.burin("build a.burin -o a.scad").ok();
    let text = bench.text("a.scad");
    let offered = text.split("/* [Hidden] */").next().unwrap();
    assert!(offered.contains("\np = "), "{}\n{text}", converted.err);
    for value in values {
        let define = format!("p={value}");
        bench.burin(&format!("build a.burin -o ours.stl -D {define}")).ok();
        let line = format!(
            "300 openscad --hardwarnings --export-format binstl -o theirs.stl -D {define} a.scad"
        );
        bench.program("timeout", &Vec::from_iter(line.split(' '))).ok();
        let ours = bench.solid("ours.stl");
        let theirs = bench.solid("theirs.stl");
        let context = format!("{define}:\n{text}");
        assert_near(theirs.volume(), ours.volume(), 1e-4, &context);
        assert_near(theirs.area(), ours.area(), 1e-4, &context);
        for (here, there) in ours.bounds().into_iter().zip(theirs.bounds()) {
            assert!(here.abs_diff_eq(there, 1e-3), "{here} against {there} for {context}");
        }
    }
}

#[test]
fn functions_of_vectors_and_lists() {
    let script = r#"
        param p := 3 in 1..=9;
        v := vec(p, 4, 1);
        w := cross(unit(v), vec([0, 1, p]));
        sides := [norm(v) + max(v, 2) / 2, dot(v, [1, 1, 1]) / 3, sum(0..=p) / 4 + len(v)];
        box(sides[0], sides[1], sides[2]).translate(sum([w, v, reverse(v)]));
        polygon([vec(0, 0), [p, 0], vec(1, cross([p, 1], [1, 2]))]).extrude(1).translate(z: 20);
        if reverse(if p > 3 then "ab" else "") == "ba" then cube(1).translate(z: -20);"#;
    assert_keeps(script, &["3", "6"]);
}

/// OpenSCAD's `max` does not open them, so the parameter beside them is fixed.
#[test]
fn the_greatest_of_lists_in_lists() {
    let bench = Bench::with("param p := 3; cube(max([vec(1, 5), [2, 4]], p));");
    bench.burin("build a.burin -o a.scad").ok().says("`p` is fixed");
    bench
        .program("openscad", &["--hardwarnings", "-o", "theirs.stl", "a.scad"])
        .ok();
    assert_eq!(bench.solid("theirs.stl").volume().round(), 125.0);
}

#[test]
fn steps_with_their_ends() {
    let script = "
        param p := 0.3 in 0.1..=1.0;
        for x in steps(0, p, by: 0.1) do cube(1).translate(x: 20 * x);
        for y in reverse(steps(p, 9, count: ceil(p * 5))) do cube(1).translate([0, y, 5]);";
    assert_keeps(script, &["0.3", "0.65"]);
}

#[test]
fn transforms_by_point_by_axis_and_about_a_line() {
    let script = "
        param p := 20.0 in 0.0..=90.0;
        at := if p > 30 then [1, 2] else [1, 2, 3];
        b := box(1, 2, 3, center: false).scale(at).scale(z: p / 10).mirror([1, p]).mirror(y: 1);
        b.translate(at).rotate(at).rotate(x: p, about: at).rotate([p, 10, 5]);
        b.rotate(p, axis: vec(1, 2, p), about: [p, 0]).rotate(p, axis: at).rotate(p);
        rect(1, 2).rotate(p, about: [3, 0]).rotate(180, axis: [1, 1]).extrude(1);";
    assert_keeps(script, &["20", "50"]);
}

#[test]
fn a_shape_that_a_loop_moves() {
    let script = "
        param p := 3 in 1..=6;
        step := vec(3, 0, p);
        a := cube(1);
        b := cube(1).translate(y: 9);
        for i in 0..p { copy(a); a.translate(step); }
        for i in 0..p {
          b := union(b, cube(2));
          b.rotate(40, axis: [1, 3, 2], about: [0, 20]).rotate(x: 9, about: step);
        }";
    assert_keeps(script, &["3", "5"]);
}

#[test]
fn diameters() {
    let script = "
        param p := 3 in 1..=9;
        cylinder(d: p, h: 2);
        cone(d: p, h: 2, top_d: 1).translate(z: 3);
        sphere(0, 0, 12, d: p, segments: 6);
        cylinder(0, 1, 2, d: p, segments: 6).translate(z: -9);
        circle(d: p / 10.0).translate([1, 0]).revolve().translate(z: 20);";
    assert_keeps(script, &["3", "5"]);
}

#[test]
fn the_point_of_align_and_the_size_of_resize() {
    let script = r#"
        param p := 3 in 1..=9;
        base := box(9, 8, 2).align("top left");
        box(1, 2, 3).resize(y: p, z: 7).translate(base.anchor("bottom back"));
        rect(2, 3).align("bottom", [p, 1]).extrude(size(base).z).translate(z: 9);
        cube(2).align("bottom right", [-p, 0, p]);"#;
    assert_keeps(script, &["3", "5"]);
}

#[test]
fn an_extrusion_that_is_centred_or_stretched() {
    let script = "param p := 1.5 in 0.5..=2.0;
        rect(6, 4).rotate(20).extrude(8, center: true, scale: [p, 0.5]);
        circle(3).extrude(5, scale: vec(0.5, p), twist: 30).translate(x: 20);";
    assert_keeps(script, &["1.5", "0.5"]);
}
