//! Converted files read as a person would write them.

use crate::convert::{assert_has, with_all_offered};
use crate::workbench::{Bench, files_in};

#[test]
fn one_function_is_one_module_with_its_defaults() {
    let script = "param r := 2.0; fn twice(x) { return 2 * x; }
        fn pad(x, y: x, h: 2, corner: r, lift: twice(r)) { box(x, y, h + corner + lift); }
        pad(9); pad(9.5, 3); pad(corner: 1, x: 4); pad(1, 2, h: 3, lift: 0);";
    let text = with_all_offered(script, "");
    assert_has(
        &text,
        &[
            "module pad(x, y = undef, h = 2, corner = r, lift) {\n    y_2 = y == undef ? x : y;",
            "pad(9, lift = twice(r));\npad(9.5, 3, lift = twice(r));\n",
            "pad(x = 4, corner = 1, lift = twice(r));\npad(1, 2, h = 3, lift = 0);",
        ],
    );
    assert!(!text.contains("pad_2"), "{text}");
}

#[test]
fn types_make_two_definitions_only_where_they_read_differently() {
    let script = "param w := 2.0; fn first(xs) { return xs[0]; } fn half(x) { return x / 2; }
        box(first([w]), len(first([[w]])), first(vec(w, 1))); cube(half(5) + half(w));";
    let text = with_all_offered(script, "");
    assert_has(&text, &["function half(x) = idiv(x, 2);", "function half_2(x) = x / 2;"]);
    assert!(!text.contains("first_2"), "{text}");
    let even = "param w := 2.0; fn rod(d) { cube(d / 2); } fn pin(d) { rod(3 * d); }
        pin(8); pin(w); pin(6); rod(4);";
    let text = with_all_offered(even, "");
    assert!(!text.contains("idiv") && !text.contains("_2"), "{text}");
}

#[test]
fn a_recursion_that_ends_in_empty_is_a_module() {
    let script = "param depth := 3;
        fn tower(n) { 
          if n == 0 then return empty;
          return union(cube(n), tower(n - 1).translate(z: n));
        }
        tower(depth);";
    assert_has(&with_all_offered(script, ""), &["module tower(n) {", "tower(n - 1);"]);
}

#[test]
fn checks_stand_in_their_own_function_where_that_is_sure_to_run() {
    let functions = "param n := 2;
        fn side(k) { require(k < 9, \"too wide\"); return 2 * k; }
        fn peg(k) { require(k > 0, \"too thin\"); return cube(side(k)); }";
    let shown =
        with_all_offered(&format!("{functions} for i in 1..n do if i > 1 then peg(i);"), "");
    assert_has(&shown, &["module peg(k) {\n    assert(k > 0, \"too thin\");\n    cube(side(k)"]);
    assert!(!shown.contains("check_"), "{shown}");
    let sometimes = format!("{functions} p := peg(n); if n > 1 then remove(p); peg(1);");
    assert_has(&with_all_offered(&sometimes, ""), &["\ncheck_peg(n);\n\n"]);
}

#[test]
fn an_option_that_moves_a_shape_is_one_transform() {
    let script = "param up := true; param side := 1; param red := false;
        fn part(w) {
          p := box(w, 2, 3);
          if up { lift := w + 1; translate(p, 0, 0, lift); mirror(p, 1, 0, 0); }
          if side == 0 then rotate(p, 0, 0, 90); else if side == 1 then rotate(p, 0, 0, 45);
          if red then color(p, \"red\");
          return p;
        }
        part(5);";
    let text = with_all_offered(script, "");
    assert_has(
        &text,
        &[
            "color(red ? \"red\" : undef)",
            "rotate([0, 0, side == 0 ? 90 : side == 1 ? 45 : 0])",
            "mirror([up ? 1 : 0, 0, 0])",
            "translate(up ? (let (lift = w + 1) [0, 0, lift]) : [0, 0, 0])",
        ],
    );
    assert_eq!(text.matches("cube(").count(), 1, "{text}");
}

#[test]
fn other_options_do_not_double_the_file() {
    let options = "if n > 1 then p := hull(p, cube(w).translate(x: 9));\n".repeat(12);
    let script =
        format!("param n := 2; fn part(w) {{ p := cube(w); {options} return p; }} part(1);");
    assert!(with_all_offered(&script, "").lines().count() < 200);
}

#[test]
fn a_loop_ends_where_the_script_says() {
    let script = "param links := 3; for i in 0..links + 1 do cube(1).translate(x: 2 * i);";
    assert_has(&with_all_offered(script, ""), &["for (i = [0 : 1 : links])"]);
}

#[test]
fn curves_have_one_setting() {
    let shapes = "cylinder(3, 2); sphere(1); cylinder(1, 9, segments: 6);";
    let by_tolerance = with_all_offered(shapes, "--tolerance 0.05");
    assert_has(&by_tolerance, &["\ntolerance = 0.05; //", "$fn = segments(3))", "<= tolerance)"]);
    for (first, flags) in [("segments(20);", ""), ("", "--segments 20")] {
        let text = with_all_offered(&format!("{first} {shapes}"), flags);
        assert_has(&text, &["\n$fn = 20;\n", "sphere(r = 1);", "$fn = 6)"]);
        assert!(!text.contains("tolerance"), "{text}");
    }
}

#[test]
fn the_setting_is_passed_by_name_where_another_count_would_hide_it() {
    let script = "segments(20); fn bead() { return circle(1).translate(x: 5); }
        bead().revolve(segments: 6);";
    assert_has(
        &with_all_offered(script, ""),
        &["\nsegments = 20;\n", "circle(r = 1, $fn = segments)"],
    );
}

#[test]
fn norm_and_cross_are_openscads_own() {
    let script =
        "param w := 2.0; v := vec(w, 1, 0); cube(norm(v)).translate(cross(v, vec(0, 0, w)));";
    let text = with_all_offered(script, "");
    assert_has(&text, &["norm(v)", "cross(v, [0, 0, w])"]);
    assert!(!text.contains("function"), "{text}");
}

#[test]
fn a_table_has_a_line_for_each_row_under_the_positions_of_its_fields() {
    let script = "param n := 1 in 0..=2; C := 7; // mine
        // by size
        sizes := [{a: 1, b: 2, c: 3, d: 4}, {a: 2, b: 3, c: 4, d: 5}, {a: 3, b: 4, c: 5, d: 6}];
        box(sizes[n].c, sizes[n].a, C);";
    assert_has(
        &with_all_offered(script, ""),
        &[
            "records\nA = 0;\nC_2 = 2;\n\nC = 7; // mine\n",
            "// by size\nsizes = [\n    [1, 2, 3, 4],\n    [2, 3, 4, 5],\n",
        ],
    );
}

#[test]
fn a_long_chain_of_conditions_has_a_line_for_each() {
    let script = "param size := 3 in 3..=6;
        fn flats(thread) {
          if thread == 3 then return 5.5; if thread == 4 then return 7.0;
          if thread == 5 then return 8.0; if thread == 6 then return 10.0;
          return 1.6 * thread;
        }
        cube(flats(size));";
    assert_has(
        &with_all_offered(script, ""),
        &["    thread == 4 ? 7 :\n    thread == 5 ? 8 :\n", "    1.6 * thread;\n"],
    );
}

#[test]
fn no_example_has_code_beyond_the_margin() {
    for path in files_in("fixtures/examples", ".burin") {
        let ran = Bench::new().on("build", &path, "-o - --format scad", &[]).ok();
        for line in ran.out.lines().filter(|line| !line.trim_start().starts_with("//")) {
            assert!(line.chars().count() <= 100, "{path}: {line}");
        }
    }
}
