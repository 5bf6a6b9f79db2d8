//! Fillets, chamfers and the corners of offsets.

use crate::workbench::{Bench, assert_near, expected};

const ELL: &str = "polygon([[0, 0], [30, 0], [30, 6], [6, 6], [6, 24], [0, 24]])";

/// Runs a script of assertions. `spandrel(r)` is what a fillet takes from a right angle.
#[track_caller]
fn holds(script: &str) {
    let helpers = format!(
        "fn near(a, b) {{ return abs(a - b) < 0.005; }}
         fn spandrel(r) {{ return r * r * (1 - 3.141592653589793 / 4); }}
         fn ell() {{ return {ELL}; }}"
    );
    Bench::with(&format!("segments(720); {script}\n{helpers}"))
        .burin("run a.burin")
        .ok();
}

/// Each script fails, with its words in the message or the help.
#[track_caller]
fn refused(cases: &[(&str, &str)]) {
    for (script, words) in cases {
        Bench::with(script).burin("run a.burin").fails(1, words);
    }
}

#[test]
fn words_choose_the_corners_of_an_outline() {
    holds(
        r#"assert(near(area(rect(10, 4).fillet(2)), 40 - 4 * spandrel(2)));
        assert(near(area(rect(4, 4).chamfer(2)), 8));
        assert(near(area(rect(10, 4).fillet(4, edges: "top")), 40 - 2 * spandrel(4)));
        assert(near(area(rect(10, 4).chamfer(1, edges: ["top left", "front"])), 38.5));
        assert(near(area(ell().fillet(3, edges: "z")), 288 - 4 * spandrel(3)));
        assert(near(area(ell().fillet(5, edges: "concave")), 288 + spandrel(5)));
        assert(near(area(ell().mirror(1, 0).chamfer(2, edges: "convex")), 278));
        assert(near(area(ell().chamfer(2, within: rect(12, 12))), 288));
        plus := union(rect(20, 4), rect(4, 20)).rotate(30).chamfer(1, edges: "convex");
        assert(near(area(plus.translate(5, 5).fillet(2, edges: "seam")), 140 + 4 * spandrel(2)));"#,
    );
}

/// A half disc of radius 10, whose fillets of 3 have their centres at 7 from its own.
#[test]
fn a_fillet_touches_a_curved_side_past_the_facets_that_it_swallows() {
    holds(
        "half := intersection(circle(10), rect(30, 15).translate(0, 7.5));
         a := asin(3.0 / 7);
         sectors := (100 * (90 - a) + 9 * (90 + a)) * 3.141592653589793 / 180;
         assert(near(area(half.fillet(3)), sectors + 3 * sqrt(40)));
         b := 0.3 * 180 / 3.141592653589793;
         assert(near(area(half.chamfer(3)), 50 * 3.141592653589793 - 30 + 70 * sin(b)));
         word := text(\"Sage\", 20);
         assert(area(word.fillet(0.2, edges: \"convex\")) < area(word));",
    );
}

#[test]
fn a_size_that_does_not_fit_an_outline_gives_the_largest_that_does() {
    let near_a_hole = "difference(rect(20, 20), rect(1, 1).translate(8.5, 8.5))";
    for (outline, call, largest) in [
        ("rect(10, 4)", "fillet({})", "2"),
        ("rect(10, 4)", "chamfer({}, edges: \"top\")", "4"),
        ("rect(10, 2.0 / 3)", "fillet({})", "0.333"),
        (near_a_hole, "fillet({}, edges: \"top right\")", "3.41"),
        (near_a_hole, "chamfer({}, edges: \"top right\")", "2"),
    ] {
        let script = |size| format!("{outline}.{}.extrude(1);", call.replace("{}", size));
        Bench::with(&script("9"))
            .burin("run a.burin")
            .fails(1, "of 9 does not fit at (")
            .says(&format!("the largest that fits is {largest}\n"));
        Bench::with(&script(largest)).burin("build a.burin -o a.stl").ok();
    }
}

#[test]
fn words_and_sizes_are_checked_at_the_call() {
    refused(&[
        ("cube(9).fillet(1, edges: \"tpo\");", "did you mean `top`?"),
        ("cube(9).fillet(1, edges: \"top bottom\");", "both `bottom` and `top`"),
        ("cube(9).fillet(1, edges: \"top z\");", "both `top` and `z`"),
        ("cube(9).fillet(1, edges: []);", "is an empty list"),
        ("cube(9).fillet(1, edges: \" \");", "has no word"),
        ("cube(9).fillet(1, edges: [1]);", "a string or a list of strings"),
        ("cube(9).chamfer(0);", "must be greater than zero"),
        ("cube(9).chamfer(1, within: circle(1));", "must be a solid"),
        ("cube(9).chamfer(1, within: empty);", "is empty"),
        ("rect(9, 9).fillet(1, edges: \"x\");", "cannot be `x` or `y`"),
        ("rect(9, 9).fillet(1, edges: \"concave\");", "no corner of this outline is chosen"),
        ("circle(9).fillet(1);", "it has no corner"),
        ("circle(9).offset(1, corners: \"shrap\");", "did you mean `sharp`?"),
    ]);
    holds("assert(volume(fillet(empty, 1)) == 0);");
}

#[test]
fn an_offset_has_three_kinds_of_corner() {
    holds(
        r#"assert(near(area(rect(10, 10).offset(2, corners: "sharp")), 196));
        assert(near(area(rect(10, 10).offset(2, corners: "round")), 196 - 4 * spandrel(2)));
        assert(near(area(rect(10, 10).offset(2, corners: "chamfer")), 180 + 32 * tan(22.5)));
        assert(near(area(ell().offset(-1, corners: "sharp")), 184));
        assert(near(area(ell().offset(-1, corners: "chamfer")), 185 - 2 * tan(22.5)));"#,
    );
}

#[test]
fn a_rounding_that_is_dropped_draws_a_warning() {
    for (script, words) in [
        ("a := cube(9); a.fillet(1); export(\"a\", a);", "`part := fillet(part, …);`"),
        ("a := cube(9); a.fillet(1); difference(a, cylinder(1, 20));", "a fillet and another"),
        ("a := rect(9, 9); a.chamfer(1); a.extrude(1);", "this outline is never used"),
    ] {
        Bench::with(script).burin("run a.burin").ok().says(words);
    }
}

#[test]
fn a_box_takes_its_sides_as_one_list_or_vector() {
    holds(
        "assert(size(cube([1, 2, 3])) == vec(1, 2, 3));
         assert(anchor(box(vec(1, 2, 3), center: false), \"top right back\") == vec(1, 2, 3));",
    );
    refused(&[("box([1, 2]);", "three sides"), ("cube([1, 0, 2]);", "greater than zero")]);
}

/// The measures are Open CASCADE's.
#[test]
fn solids_have_the_volume_and_the_area_of_the_true_surface() {
    for (path, defines, case) in expected("rounding") {
        let bench = Bench::new();
        let ran = bench.on("build", &path, "-o out.stl --json", &defines);
        if let Some(words) = case["error"].as_str() {
            ran.fails(1, words);
            continue;
        }
        assert!(!ran.err.contains("warning"), "{}", ran.err);
        assert_eq!(ran.ok().json()["bodies"], case["bodies"], "{case}");
        let solid = bench.solid("out.stl");
        let volume = case["volume"].as_f64().unwrap();
        assert_near(solid.volume(), volume, case["within"].as_f64().unwrap() / volume, &case);
        assert_near(solid.area(), case["area"].as_f64().unwrap(), 2e-3, &case);
        assert_eq!(solid.crowding(), 1, "{case}");
    }
}

#[test]
fn a_size_that_does_not_fit_a_solid_is_an_error_in_every_format() {
    for flags in ["a.stl", "a.scad", "a.scad --flat"] {
        Bench::with("box(30, 20, 4).fillet(2.5);")
            .burin(&format!("build a.burin -o {flags}"))
            .fails(1, "a radius of 2.5 does not fit at (")
            .says("the largest that fits is 2");
    }
}

/// A square boss of 10 has four mitred chamfers round its foot.
#[test]
fn seams_are_found_under_moves_colours_and_earlier_roundings() {
    holds(
        r#"part := union(box(30, 30, 4), box(10, 10, 12, center: false)).rotate(90, 0, 0);
        part := part.color("red").chamfer(1, edges: "left bottom").translate(5, 6, 7);
        before := volume(part);
        assert(near(volume(part.chamfer(1, edges: "seam")) - before, 20 + 4.0 / 3));"#,
    );
}

/// Equal subtrees are meshed once, so all that tells two roundings apart must be in their keys.
#[test]
fn roundings_that_differ_in_one_argument_are_meshed_apart() {
    holds(
        r#"fn zone(x) { return box(2, 30, 2).translate(x, 0, 5); }
        fn block() { return box(10, 20, 10); }
        all := [block().chamfer(1, edges: "top left"), block().chamfer(2, edges: "top left"),
            block().chamfer(1, edges: "top front"), block().fillet(1, edges: "top left"),
            block().chamfer(1, within: zone(5)), block().chamfer(1, within: zone(5).scale(1, 1, 99)
                .translate(z: -495))];
        for i in 0..6 do all[i].translate(x: 20 * i);
        taken := 10 + 40 + 5 + 20 * spandrel(1) + 10 + 30 - 4.0 / 3;
        assert(near(volume(union(all)), 12000 - taken));"#,
    );
}

#[test]
fn an_imported_mesh_and_extruded_text_can_be_rounded() {
    let bench = Bench::with("difference(box(30, 20, 10), box(8, 8, 20)).translate(0.1, 0.2, 0.3);");
    bench.burin("build a.burin -o plain.stl").ok();
    bench.write("b.burin", "import(\"plain.stl\").chamfer(1, edges: \"z\");");
    bench.burin("build b.burin -o b.stl").ok();
    assert_near(bench.solid("b.stl").volume(), 5360.0, 1e-5, "as much is added as is taken");

    bench.write(
        "c.burin",
        "word := text(\"Hole\", 30);
         edged := word.extrude(4).chamfer(0.4, edges: \"top\");
         loss := 0.4 * (area(word) - area(word.offset(-0.2, corners: \"sharp\")));
         assert(abs(4 * area(word) - volume(edged) - loss) < 0.02 * loss);",
    );
    bench.burin("test c.burin").ok();
}

#[test]
fn a_rounded_solid_keeps_its_colours() {
    let bench =
        Bench::with("cube(9).color(\"#102030\").fillet(1, within: cube(20).color(\"red\"));");
    bench.burin("build a.burin -o a.scad").ok();
    let text = bench.text("a.scad");
    assert!(text.contains("color(\"#102030\")") && text.contains("polyhedron("), "{text}");
}
