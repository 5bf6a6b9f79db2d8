//! The ends and corners of fillets on solids, and edges between curved faces.

use crate::workbench::Bench;

const SHAPES: &str = "
    fn spandrel(r) { return r * r * (1 - 3.141592653589793 / 4); }
    fn ball(r) { return 4 * 3.141592653589793 * r * r * r / 3; }
    fn near(a, b) { return abs(a - b) < 0.003 * abs(b); }
    fn plate() { return box(60, 40, 4).align(\"top\"); }
    fn rib(y) { return box(25, 4, 6).translate(15, y, 3); }
    fn gusset(reach) {
        web := polygon([[4, 4], [reach, 4], [4, 22]]).extrude(4).rotate(x: 90).translate(y: 12);
        return union(box(50, 20, 4, center: false), box(4, 20, 30, center: false), web);
    }";

#[track_caller]
fn holds(script: &str) {
    Bench::with(&format!("{script}\n{SHAPES}")).burin("run a.burin").ok();
}

#[test]
fn two_equal_fillets_make_a_ball_corner_in_either_order() {
    holds(
        r#"segments(96);
        corners := 4 * 27 - ball(3) / 2;
        taken := (2 * 24 + 2 * 14 + 4 * 7) * spandrel(3) + corners;
        block := box(30, 20, 10);
        assert(near(6000 - volume(block.fillet(3, edges: "z").fillet(3, edges: "top")), taken));
        later := block.fillet(3, edges: "top").fillet(3, edges: "z");
        assert(abs(6000 - volume(later) - taken) < 0.01 * taken, 6000 - volume(later));"#,
    );
}

#[test]
fn a_size_may_use_up_a_face() {
    holds(
        r#"segments(96);
        assert(near(volume(cube(20).fillet(10)), ball(10)));
        assert(near(volume(cylinder(5, 10).fillet(5)), ball(5)));
        assert(near(volume(cube(8).chamfer(4, edges: "z")), 256));
        frustum := 4 * (600 + 22 * 12 + 4 * 26 * 16) / 6.0;
        assert(near(volume(box(30, 20, 4).chamfer(4, edges: "top")), frustum));
        ring := difference(cylinder(10, 2), cylinder(8, 4)).fillet(1);
        assert(near(volume(ring), 2 * 9 * 3.141592653589793 * 3.141592653589793));"#,
    );
}

/// A convex solid that is rounded all over is what a ball sweeps, as its centre goes everywhere a
/// radius inside the faces.
#[test]
fn an_apex_of_four_edges_is_what_the_ball_leaves() {
    holds(
        "segments(96);
        fn roof(inset) {
            slopes := [[40, 0], [-40, 0], [0, 55], [0, -55]];
            slab := cube(200).translate(z: -100 - inset);
            sides := [copy(slab).rotate(x, y, 0).translate(z: 12) for [x, y] in slopes];
            return intersection(sides, cube(200).translate(z: 100 + inset));
        }
        apex := cube(8).translate(z: 11);
        rounded := volume(intersection(roof(0).fillet(2), apex));
        swept := volume(intersection(minkowski(roof(2), sphere(2)), apex));
        assert(near(rounded, swept), [rounded, swept]);",
    );
}

#[test]
fn an_open_end_runs_out_along_a_slope_however_gentle() {
    // Along a slope of 18 in `run`, a fillet ends as far back as its centroid is high.
    for reach in [22, 46, 50] {
        holds(&format!(
            "segments(192);
            run := {reach} - 4;
            part := gusset({reach});
            zone := box(60, 1, 1).translate(33, 8, 4);
            added := volume(part.fillet(2, edges: \"concave\", within: zone)) - volume(part);
            height := 2 * (10 - 3 * 3.141592653589793) / (12 - 3 * 3.141592653589793);
            assert(near(added, spandrel(2) * run * (1 - height / 18)), added);"
        ));
    }
}

#[test]
fn a_fillet_stops_at_a_gentle_bend_past_which_the_edge_is_not_chosen() {
    holds(
        r#"ramp := polygon([[0, 0], [40, 0], [40, 6], [20, 12], [0, 12]]).extrude(15).rotate(x: 90);
        rounded := ramp.fillet(2, edges: "top x");
        assert(bounds(difference(ramp, rounded))[1].x < 20 + 2 / 0.3 + 0.001);"#,
    );
}

#[test]
fn curved_faces_and_mixed_corners_take_every_choice() {
    let parts = [
        "union(plate(), cylinder(8, 14, center: false), rib(3))",
        "union(plate(), intersection(sphere(12), cube(30).translate(z: 14)), rib(2))",
        "union(cylinder(8, 60).rotate(y: 90), cylinder(8, 25, center: false))",
        "union(cylinder(10, 23), cylinder(3, 25, center: false).rotate(x: 75))",
        "difference(cylinder(10, 30), cylinder(5, 40).rotate(x: 90))",
        "difference(cube(20), sphere(10, 10, 10, 9))",
        "union(sphere(10), sphere(9, 5, 3, 8))",
        "gusset(50)",
        "gusset(46)",
    ];
    for part in parts {
        for rounding in ["fillet(1)", "chamfer(1)", "fillet(1, edges: \"seam\")"] {
            holds(&format!(
                "part := {part};
                change := abs(volume(part.{rounding}) - volume(part));
                assert(change > 0.1 && change < 400, change);"
            ));
        }
    }
}

#[test]
fn a_fillet_that_would_reach_something_else_is_refused() {
    let cases = [
        // A cavity, whose corner the ball's surface reaches at a radius of 1 + 1 / (√3 − 1).
        ("difference(cube(20), cube(18)).fillet(6, edges: \"convex\");", "fits is 2.3"),
        // A bubble that lies wholly in what would be taken away.
        ("difference(cube(20), sphere(9.5, 9.5, 0, 0.2)).fillet(6, edges: \"z\");", "not fit"),
        // A pebble that would be buried.
        ("union(gusset(22), sphere(4.5, 3, 4.5, 0.2)).fillet(4, edges: \"concave\");", "not fit"),
        ("difference(cube(20), cylinder(1, 30).translate(x: 7)).fillet(4, edges: \"y\");", "is 2"),
        ("union(cube(10), cube(10).translate(10, 10, 0)).fillet(1);", "touches itself"),
    ];
    for (script, words) in cases {
        Bench::with(&format!("{script}\n{SHAPES}"))
            .burin("check a.burin")
            .fails(1, words);
    }
}
