//! `overlap`, `clearance`, `thickness` and `overhang`, against closed forms.

use crate::workbench::Bench;

const CUP: &str = "difference(box(20, 20, 10), box(18.4, 16, 10).translate(z: 1.5))";

#[track_caller]
fn assert_each(cases: &[(&str, f64)]) {
    let lines = cases.iter().map(|(call, _)| format!("print({call});\n"));
    let bench = Bench::with(&lines.collect::<String>());
    for kernel in ["bsp", "manifold"] {
        let printed = bench.burin(&format!("run a.burin --kernel {kernel}")).ok().out;
        assert_eq!(printed.lines().count(), cases.len());
        for (line, (call, wanted)) in printed.lines().zip(cases) {
            let found: f64 = line.parse().unwrap();
            assert!((found - wanted).abs() < 1e-8, "{call} is {found}, not {wanted}, on {kernel}");
        }
    }
}

#[test]
fn overlap_and_clearance_tell_apart_touching_and_sunk() {
    assert_each(&[
        ("overlap(cube(2), cube(2).translate(x: 1.5))", 2.0),
        ("overlap(cube(2).rotate(z: 20), cube(2).translate(x: 2).rotate(z: 20))", 0.0),
        ("overlap(cube(2), empty)", 0.0),
        ("clearance(cube(2), cube(2).translate(x: 2))", 0.0),
        ("clearance(cube(2), cube(2).translate(5, 6, 2))", 5.0),
        ("clearance(box(9, 1, 1), box(1, 9, 1))", 0.0),
        ("clearance(cube(10), cube(2))", 0.0),
        ("clearance(union(cube(1), cube(1).translate(x: 30)), cube(9))", 0.0),
        ("clearance(difference(cube(10), cube(8)), cube(2))", 3.0),
        (
            "clearance(box(9, 2, 2).rotate(x: 45), box(2, 9, 2).rotate(y: 45).translate(z: 3))",
            3.0 - 8f64.sqrt(),
        ),
    ]);
}

#[test]
fn the_thinnest_wall_is_found_whatever_its_form() {
    let holes = |hole: &str, place: &str| {
        format!(
            "thickness(difference(box(40, 40, 3), {hole}.translate({place}), \
             {hole}.translate(-vec({place}))))"
        )
    };
    assert_each(&[
        (&format!("thickness({CUP}.rotate(12, 34, 56))"), 0.8),
        (&holes("cylinder(3, 9, segments: 24)", "3.25, 0, 0"), 0.5),
        (&holes("cube(5)", "2.75, 2.75, 0"), 0.5f64.sqrt()),
        (&holes("rect(5, 5).extrude(3, scale: 0.9, center: true)", "2.75, 2.75, 0"), 0.5f64.sqrt()),
        ("thickness(union(cube(10), cube(10).translate(9, 9, 0)))", 2f64.sqrt()),
        (
            "thickness(difference(cylinder(5, 9, segments: 24), cylinder(4, 9, segments: 24)))",
            7.5f64.to_radians().cos(),
        ),
        ("thickness(cylinder(2.4, 1.2 * 3, segments: 6).rotate(y: 30))", 3.6),
        ("thickness(difference(cube(10), cube(4).translate(z: 2.7)))", 0.3),
        ("thickness(polygon([[0, 0], [20, 0], [20, 11]]).extrude(5))", 0.0),
        ("thickness(polygon([[0, 0], [20, 0], [20, 3], [0, 0.4]]).extrude(5))", 0.4),
        ("thickness(union(cube(20), box(0.05, 0.05, 3).translate(3, 4, 11)))", 0.05),
    ]);
}

#[test]
fn tips_chamfers_crossings_and_air_are_no_walls() {
    let bars = |height: f64| {
        format!("thickness(union(box(20, 2, 2), box(2, 20, 2).translate(z: {height})))")
    };
    assert_each(&[
        ("thickness(polygon([[0, 0], [20, 0], [20, 12]]).extrude(5))", 5.0),
        ("thickness(box(20, 20, 4).chamfer(1))", 4.0),
        (&bars(2.0), 2.0),
        (&bars(1.99), 2.0),
        ("thickness(union(cube(3), cube(3).translate(3.2, 0, 2.9)))", 3.0),
        ("thickness(difference(cube(9), box(0.1, 9, 9)))", 4.45),
        ("thickness(polygon([[0, 0], [20, 0], [17, 3], [20, 6], [0, 6]]).revolve())", 6.0),
        ("thickness(pyramid(10, 6))", 6.0),
    ]);
}

#[test]
fn overhang_counts_what_leans_past_the_angle_and_is_off_the_bed() {
    let ramp = |run: u32, rest: &str| {
        format!(
            "overhang(polygon([[0, 0], [1, 0], [1 + {run}, 3], [0, 3]])
             .extrude(2).rotate(x: 90){rest})"
        )
    };
    assert_each(&[
        ("overhang(union(box(4, 4, 10), box(10, 10, 2).translate(z: 6)))", 84.0),
        ("overhang(union(box(4, 4, 10), box(10, 10, 2).translate(z: 6)), angle: 89.9)", 84.0),
        ("overhang(difference(cube(10), cube(3)))", 9.0),
        (&ramp(3, ""), 0.0),
        (&ramp(4, ""), 10.0),
        (&ramp(4, ", angle: 60"), 0.0),
        ("overhang(cube(5), angle: 0)", 0.0),
        ("overhang(empty)", 0.0),
    ]);
}

#[test]
fn a_wall_that_is_drawn_at_the_limit_passes() {
    let script = format!("cup := {CUP}; assert(thickness(cup) >= 0.8 && thickness(cup) == 0.8);");
    Bench::with(&script).burin("check a.burin --deny-warnings").ok();
}

#[test]
fn a_failed_check_gives_the_value_and_the_place() {
    let prelude = "post := box(0.5, 4, 4).translate(x: 7); block := cube(4).translate(x: 3);";
    for (check, words) in [
        ("assert(thickness(post) > 1);", "failed: `thickness(post)` is 0.5 mm at (7, "),
        (
            "t := thickness(post); u := t; assert(u > 1, \"thin\");",
            "thin; `thickness(post)` is 0.5",
        ),
        ("fn ok(s) { return thickness(s) > 1; } assert(ok(block) && ok(post));", "is 0.5 mm at"),
        ("fn need(t) { assert(t > 1); } need(thickness(post));", "`thickness(post)` is 0.5"),
        ("for s in [block, post] { assert(thickness(s) > 1); }", "is 0.5 mm at (7, "),
        ("assert(min([thickness(s) for s in [post, block]]) > 1);", ", the least of 2"),
        ("require(clearance(post, block) > 2);", "is 1.75 mm at (5.875, "),
        ("assert(overlap(block, cube(4)) == 0);", "is 16 mm³ at (1.5, 0, 0)"),
        ("assert(overhang(difference(cube(9), cube(3))) == 0);", "is 9 mm² at (0, 0, 1.5)"),
    ] {
        let bench = Bench::with(&format!("{prelude} {check}"));
        for command in ["run", "trace"] {
            bench.burin(&format!("{command} a.burin")).fails(1, words);
        }
    }
    let bench = Bench::with("t := thickness(cube(1)); n := 2; assert(n == 3);");
    let errors = bench.burin("run a.burin --json").json();
    assert_eq!(errors["errors"][0]["message"], "assertion failed");
}

#[test]
fn what_cannot_be_measured_is_an_error() {
    for (call, words) in [
        ("clearance(cube(1), difference(cube(1), cube(2)))", "`b` of `clearance` is empty"),
        ("thickness(empty)", "is empty, so it has no wall"),
        ("overlap(cube(1), circle(1))", "must be a solid, not an outline"),
        ("overhang(cube(1), angle: 120)", "must be from 0 to 90"),
    ] {
        Bench::with(&format!("print({call});"))
            .burin("run a.burin")
            .fails(1, words);
    }
}

#[test]
fn a_script_keeps_its_own_use_of_these_names() {
    let bench = Bench::with(
        "thickness := 2; overlap := 1; fn clearance(a, b) { return a - b; }
         cube(clearance(thickness, overlap) + thickness);",
    );
    let built = bench.burin("build a.burin --deny-warnings --json").ok().json();
    assert_eq!(built["volume"], 27.0);
}

#[test]
fn a_check_on_a_measure_fixes_no_parameter_in_openscad() {
    let bench = Bench::with(
        "param wall := 2.0 in 1.0..=3.0;
         cup := difference(cube(9), cube(9 - 2 * wall).translate(z: wall)); peg := cube(1);
         assert(thickness(cup) > 0.8 && clearance(cup, peg) >= 0 && overhang(cup) == 0);",
    );
    bench.burin("build a.burin -o a.scad --deny-warnings").ok();
    assert!(bench.text("a.scad").contains("wall = 2;"));
}

#[test]
fn inspect_gives_the_thinnest_wall_of_a_file() {
    let bench = Bench::with(&format!("{CUP}.rotate(12, 34, 56).translate(100, 0, 0);"));
    bench.burin("build a.burin").ok();
    let wall = bench.burin("inspect a.stl --json").ok().json()["thinnest_wall"].clone();
    assert!((wall.as_f64().unwrap() - 0.8).abs() < 1e-4, "{wall}");
    assert!(
        bench
            .burin("inspect a.stl")
            .ok()
            .out
            .contains("0.8 mm at its thinnest, at (")
    );
    bench.write("a.burin", "pyramid(9, 5);");
    bench.burin("build a.burin").ok();
    assert!(bench.burin("inspect a.stl --json").ok().json()["thinnest_wall"].is_null());
}
