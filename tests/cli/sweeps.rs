//! Sweeps, lofts, helices, wraps and sections, through the command.

use crate::workbench::Bench;

#[track_caller]
fn holds(script: &str) {
    let near = "fn near(a, b) { return abs(a - b) <= 0.004 * abs(b) + 1e-9; }";
    Bench::with(&format!("{script}\n{near}")).burin("check a.burin").ok();
}

#[test]
fn a_sweep_starts_upright_or_as_an_extrusion_does() {
    holds(
        "plan := rect(4, 2, center: false);
        assert(bounds(plan.sweep([[0, 0], [9, 0]])) == [[0, 0, 0], [9, 4, 2]]);
        assert(bounds(plan.sweep([[0, 0, 0], [0, 0, 5]])) == [[0, 0, 0], [4, 2, 5]]);
        assert(bounds(plan.sweep([[0, 0, 0], [0, 0, -5]])) == [[0, 0, -5], [4, 2, 0]]);
        top := plan.sweep([[0, 0, 0], [0, 0, 5]], twist: 90).section(5);
        assert(norm(anchor(top, \"center\") - [1, -2]) < 1e-6);
        clear; export(\"horn\", plan.sweep([[0, 0], [9, 0], [18, 9]], scale: 0));",
    );
}

#[test]
fn what_runs_into_itself_is_united() {
    holds(
        "crossing := rect(2, 2).sweep([[0, 0], [20, 0], [20, 10], [10, 10], [10, -10]]);
        assert(near(volume(crossing), 232) && bodies(crossing) == 1);
        segments(96);
        tube := rect(2, 3, center: false).translate(4, 0).revolve(angle: 1080, pitch: 2);
        assert(near(volume(tube), 20 * pi * 7), volume(tube));
        rod := rect(4, 2, center: false).revolve(angle: -1080, pitch: 2);
        assert(near(volume(rod), 16 * pi * 6) && near(area(rod.section(4)), 16 * pi));
        for turns in [1, 2.5] {
          ring := box(turns * 20 * pi, 3, 2, center: false).wrap(10);
          assert(near(volume(ring), 44 * pi * 3) && near(area(ring), 44 * pi * 5));
        }
        export(\"rod\", rod);",
    );
}

#[test]
fn a_helix_is_right_handed_unless_its_angle_is_negative() {
    holds(
        "wire := circle(1).translate(9, 0);
        for way in [1, -1] {
          turn := wire.revolve(angle: way * 360, pitch: 20);
          assert(near(anchor(turn.section(5), \"center\").y, way * 9));
          export(str(way), turn.translate(z: way * 20));
        }",
    );
}

#[test]
fn a_band_can_close_with_half_a_twist() {
    holds(
        "ring := [[20 * cos(t), 20 * sin(t)] for t in steps(0, 360, by: 5)];
        band := rect(8, 1).sweep(ring, closed: true, twist: 180);
        assert(near(volume(band), 8 * 40 * pi) && bodies(band) == 1);",
    );
}

#[test]
fn a_loft_matches_points_whatever_their_start_and_direction() {
    holds(
        "ell := [[0, 0], [6, 0], [6, 2], [2, 2], [2, 6], [0, 6]];
        other := reverse([ell[(i + 2) % 6] for i in 0..6]);
        assert(near(volume(loft([polygon(ell), polygon(other)], [5, 0])), 100));
        pair := union(rect(2, 2).translate(-5, 0), rect(4, 4).translate(5, 0));
        clear; assert(bodies(loft([pair, copy(pair).mirror(0, 1)], [0, 1])) == 2);
        clear; square_to_round := loft([rect(20, 20), circle(6)], [0, 15]);
        ends := [rect(20, 20).extrude(0.0001), circle(6).extrude(0.0001).translate(z: 15)];
        assert(near(volume(square_to_round), volume(hull(ends))));
        export(\"duct\", square_to_round);",
    );
}

#[test]
fn a_section_counts_a_face_that_lies_in_its_plane() {
    holds(
        "steps := union(box(4, 4, 2, center: false), box(2, 2, 5, center: false));
        assert([area(steps.section(z)) for z in [0, 2, 3, 5]] == [16, 16, 4, 4]);",
    );
}

#[test]
fn an_extrusion_can_narrow_to_a_ridge() {
    holds(
        "chisel := circle(8).extrude(15, scale: [0, 1]); assert(near(volume(chisel), 480 * pi));",
    );
}

/// The other crease would give 194.717.
#[test]
fn a_wall_with_equal_diagonals_keeps_its_crease() {
    holds(
        "wedge := polygon([[3, 0], [9, 0], [0, 9], [0, 3]]);
        for twist in [-10, 10] {
          assert(near(volume(wedge.extrude(5, twist: twist, segments: 36)), 184.298));
        }",
    );
}

#[test]
fn bad_input_names_its_cause() {
    let cases = [
        ("rect(10, 2).sweep([[0, 0], [20, 0], [20, 2], [0, 2]]);", "too tight"),
        ("rect(1, 1).sweep([[0, 0], [20, 0], [5, 0]]);", "bend at (20, 0, 0)"),
        ("rect(1, 1).sweep([[1, 1], [1, 1]]);", "two different points"),
        ("rect(1, 1).sweep([[0, 0], [9, 0], [0, 9]], closed: true, scale: 2);", "must be 1"),
        ("rect(2, 1).sweep([[0, 0], [19, 0], [0, 19]], closed: true, twist: 90);", "do not meet"),
        ("rect(9, 9).sweep([[0, 0], [9, 0]], twist: 1e9);", "triangles"),
        ("circle(1).translate(5, 0).revolve(angle: 1e12, pitch: 3);", "triangles"),
        ("circle(1).translate(5, 0).revolve(angle: 720);", "`pitch:`"),
        ("loft([rect(9, 9), difference(rect(9, 9), circle(1))], [0, 1]);", "1 piece and 1 hole"),
        ("loft([rect(9, 9), circle(1)], [0]);", "one for each"),
        ("loft([rect(9, 9), circle(1), circle(2)], [0, 2, 2]);", "keep rising"),
        ("loft([rect(9, 9), cube(1)], [0, 2]);", "not solids"),
        ("cube(8).wrap(3);", "reach the axis"),
        ("box(1e6, 1, 1).wrap(1);", "turns"),
        ("rect(1, 1).extrude(1, scale: [1, 2, 3]);", "two factors"),
    ];
    for (script, words) in cases {
        Bench::with(script).burin("check a.burin").fails(1, words);
    }
}

#[test]
fn likely_slips_draw_warnings() {
    let cases = [
        ("sphere(10).projection().extrude(1).translate(x: 30);", "only measured"),
        ("a := cube(2); export(\"a\", a); print(area(a.section(7)));", "from z = -1 to 1"),
        ("rect(1, 1).sweep([[0, 0], [9, 0], [9, 9], [0, 0]]);", "`closed: true`"),
        ("a := box(9, 2, 1); a.wrap(10); export(\"a\", a);", "this `wrap`"),
    ];
    for (script, words) in cases {
        let said = Bench::with(script).burin("check a.burin").ok().err;
        assert!(said.contains(words), "{script}\n{said}");
    }
}
