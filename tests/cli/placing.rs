//! Vectors, stepped lists, diameters, and the ways to place a shape.

use crate::workbench::Bench;

/// Runs a script of assertions, with `near` for points that rounding may have moved.
#[track_caller]
fn holds(script: &str) {
    let near = "fn near(a, b) { return norm(vec(a) - b) < 1e-9; }";
    Bench::with(&format!("{script}\n{near}")).burin("run a.burin").ok();
}

/// Each script fails, with its words in the message or the help.
#[track_caller]
fn refused(cases: &[(&str, &str)]) {
    for (script, words) in cases {
        Bench::with(script).burin("run a.burin").fails(1, words);
    }
}

#[test]
fn functions_of_vectors() {
    holds(
        "a := vec(2, 3, 6);
         assert(str(a) == str(vec([2.0, 3.0, 6.0])) && vec(a) == a);
         assert(norm(a) == 7 && norm([3, 4]) == 5 && unit([0, -2]) == vec(0, -1));
         assert(unit([1e-200, 0]) == vec(1, 0) && unit([0, 1e200]) == vec(0, 1));
         assert(dot(a, [1, 10, 100]) == 632 && cross([1, 2], [3, 4]) == -2);
         assert(cross(a, [1, 10, 100]) == vec(240, -194, 17));
         assert(len(a) == 3 && min(a) == 2 && max(a, 1) == 6 && max([a, vec(9, 0)]) == 9);",
    );
    refused(&[
        ("vec([1, 2] + [3, 4]);", "`+` joins lists"),
        ("vec(1);", "must be a vector or a list of numbers, not an int"),
        ("unit([0, 0]);", "has no direction"),
        ("dot([1, 2], [1, 2, 3]);", "has 3 numbers, but `a` has 2"),
        ("norm([1e200, 1e200]);", "not a finite number"),
    ]);
}

#[test]
fn steps_end_exactly() {
    holds(
        "assert(steps(0, 0.3, by: 0.1) == [0, 0.1, 0.2, 0.3] && steps(0, 5, by: 2) == [0, 2, 4]);
         assert(steps(1, 0, by: -0.5) == [1, 0.5, 0] && steps(2, 2, by: -1) == [2]);
         assert(steps(0, 1, by: 1e12) == [0] && len(steps(0, 0.999999, by: 0.1)) == 10);
         assert(steps(1e6, 1e6 + 0.003, by: 0.001)[3] == 1e6 + 0.003);
         assert(steps(0.7, 0.1, count: 4)[3] == 0.1 && steps(0, 9, count: 4) == [0, 3, 6, 9]);
         assert(steps(0, 2, by: 1)[1] / 2 == 0.5);",
    );
    refused(&[
        ("steps(0, 1, by: 0);", "cannot be zero"),
        ("steps(1, 0, by: 0.5);", "give `by: -0.5`"),
        ("steps(0, 1, by: 1e-300);", "past the limit of 10,000,000 items"),
        ("steps(0, 1, count: 1);", "outside the limit of 2 to"),
        ("steps(-1e308, 1e308, count: 3);", "too far apart"),
        ("steps(0, 1, 0.5);", "`steps(from, to, by: …)` or `steps(from, to, count: …)`"),
    ]);
}

#[test]
fn sums_and_reversals() {
    holds(
        r#"assert(str(sum([1, 2]), " ", sum([]), " ", sum([1, 2.0])) == "3 0 3.0");
           assert(sum([[1, 2], vec(3, 4), [5, 6]]) == vec(9, 12) && sum(vec(1, 2)) == 3);
           assert(reverse([1, [2, 3]]) == [[2, 3], 1] && reverse("né") == "én");
           assert(reverse(vec(1, 2, 3)) == vec(3, 2, 1));"#,
    );
    refused(&[
        ("sum([2147483647, 1]);", "overflow"),
        ("sum([1, vec(1, 2)]);", "all numbers or all vectors, but item 1"),
        ("sum([cube(1)]);", "item 0"),
    ]);
}

#[test]
fn transforms_by_point_and_by_axis() {
    holds(
        "fn b() { return box(1, 2, 3, center: false); }
         fn same(a, b) { return bounds(a) == bounds(b); }
         assert(same(b().translate([4, 5, 6]), b().translate(4, 5, 6)));
         assert(same(b().translate(vec(4, 5)), b().translate(y: 5, x: 4)));
         assert(same(b().translate(z: 6), translate(solid: b(), x: 0, y: 0, z: 6)));
         assert(same(b().rotate([90, 0, 30]), b().rotate(z: 30, x: 90)));
         assert(same(b().rotate(y: 90), b().rotate(0, 90, 0)));
         assert(same(b().rotate(30), b().rotate(0, 0, 30)));
         assert(same(b().scale([2, 3]), b().scale(2, 3, 1)));
         assert(same(b().scale(z: 2), b().scale(1, 1, 2)));
         assert(same(b().mirror([0, 1]), b().mirror(nx: 0, ny: 1, nz: 0)));
         assert(same(b().mirror(z: 1), b().mirror(0, 0, 1)));
         assert(same(rotate(outline: rect(1, 2), angle: 90), rect(2, 1)));
         assert(area(polygon([vec(0, 0), [4, 0], vec(0, 3)])) == 6);",
    );
    refused(&[
        ("cube(1).translate([1, 2, 3] + [0, 0, 1]);", "`+` joins lists"),
        ("polygon([[0, 0], [1, 0], [0, 1] + [1, 1]]);", "`+` joins lists"),
        ("cube(1).translate(5);", "must be a vector or a list of numbers"),
        ("cube(1).translate([1e9, 0]);", "past the limit"),
        ("cube(1).translate();", "is given no axis"),
        ("cube(1).scale([1, 0]);", "cannot be zero"),
        ("cube(1).mirror(x: 0);", "cannot be zero"),
        ("circle(1).translate(z: 1);", "out of its plane"),
    ]);
}

#[test]
fn rotation_about_a_line() {
    holds(
        "fn b() { return box(1, 2, 3, center: false); }
         assert(bounds(b().rotate(90, axis: [-3, 0, 0])) == [[0, 0, -2], [1, 3, 0]]);
         assert(bounds(b().rotate(x: 90, about: [7, 2, 0])) == [[0, -1, -2], [1, 2, 0]]);
         assert(near(bounds(b().rotate(120, axis: [1, 1, 1]))[1], [3, 1, 2]));
         flipped := rect(1, 2, center: false).rotate(180, axis: [1, 1], about: [1, 0]);
         assert(bounds(flipped) == [[1, -1], [3, 0]]);",
    );
    refused(&[
        ("cube(1).rotate(9, axis: [0, 0, 0]);", "has no direction"),
        ("cube(1).rotate([9, 0, 0], axis: [0, 0, 1]);", "must be one number"),
        ("circle(1).rotate(90, axis: [1, 1]);", "out of its plane"),
    ]);
}

#[test]
fn diameters() {
    holds(
        "fn same(a, b) { return bounds(a) == bounds(b) && area(a) == area(b); }
         assert(same(circle(d: 5), circle(2.5)) && same(sphere(d: 5), sphere(2.5)));
         assert(same(sphere(1, 2, 3, d: 2), sphere(1, 2, 3, 1)));
         assert(same(cylinder(7, d: 5), cylinder(2.5, 7)));
         assert(same(cylinder(1, 2, 3, d: 2), cylinder(1, 2, 3, 1)));
         assert(same(cone(d: 5, h: 2, top_d: 3), cone(2.5, 2, top: 1.5)));",
    );
    refused(&[
        ("circle(r: 1, d: 2);", "both a radius and `d:`"),
        ("sphere(1, d: 2);", "both a radius and `d:`"),
        ("cylinder(1, h: 3, d: 2);", "both a radius and `d:`"),
        ("cylinder(d: 2);", "needs `h` too"),
        ("cylinder(d: 2, h: 3, centre: false);", "did you mean `center`?"),
        ("cone(d: 4, h: 1, top: 2);", "`top_d:`"),
        ("cone(4, 1, top_d: 2);", "give the upper radius as `top:`"),
        ("cylinder(r1: 2, r2: 1, h: 3);", "`cone(r1, h, top: r2)`"),
        ("cylinder(h: 3, d1: 2, d2: 1);", "top_d: d2"),
    ]);
}

#[test]
fn placing_by_bounds() {
    holds(
        r#"b := box(2, 4, 6, center: false);
           assert(size(b) == vec(2, 4, 6) && b.anchor("center") == vec(1, 2, 3));
           assert(b.anchor("top  left") == vec(0, 2, 6) && b.anchor("back right") == vec(2, 4, 3));
           b.align("front bottom", [10, 0.1, 1]);
           assert(bounds(b) == [[9, 0.1, 1], [11, 4.1, 7]]);
           assert(bounds(rect(2, 4).align("top right")) == [[-2, -4], [0, 0]]);
           assert(size(intersection(cube(2), cube(9).translate(z: 5))) == vec(2, 2, 0.5));
           assert(size(box(1, 2, 3).resize(z: 9, y: 4)) == vec(2, 4, 9));
           assert(bounds(rect(1, 2).translate(x: 1).resize(y: 4)) == [[1, -2], [3, 2]]);
           assert(empty.align("top") == empty && empty.resize(x: 1) == empty);"#,
    );
    refused(&[
        (r#"cube(1).anchor("centre");"#, "did you mean `center`?"),
        (r#"cube(1).align("up");"#, "the words are `left`"),
        (r#"cube(1).align(" ");"#, "has no words"),
        (r#"cube(1).align("top top");"#, "says `top` twice"),
        (r#"cube(1).align("left top right");"#, "`left` and `right` are opposite sides"),
        (r#"circle(1).align("back top");"#, "are the same side"),
        ("size(empty);", "has no bounds"),
        ("circle(1).resize(z: 1);", "an outline has no height"),
        ("cube(1).resize(x: 0);", "greater than zero"),
    ]);
}

#[test]
fn placing_is_no_slip() {
    let script = r#"
        fn pedestal() { base := box(9, 9, 2); return base.anchor("top"); }
        cube(2).resize(x: 3).align("bottom", pedestal());
        cube(1).align("left", box(2, 2, 2).translate(x: 5).anchor("right"));"#;
    let ran = Bench::with(script).burin("build a.burin -o a.stl").ok();
    assert!(!ran.err.contains("warning"), "{}", ran.err);
}
