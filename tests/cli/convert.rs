//! The text of converted scripts. That OpenSCAD renders it alike is for the tests against peers.

use crate::workbench::{Bench, files_in, project};

fn converted(script: &str, flags: &str) -> (String, String) {
    let ran = Bench::with(script).on("build", "a.burin", &format!("-o - --format scad {flags}"), &[]).ok();
    (ran.out, ran.err)
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
}

#[test]
fn parameters_reach_the_customizer() {
    let script = "// Side\nparam side := 2.0 in 1.0..=4.0;\nparam n := 3 in 0..8;\nparam kind := \"round\" in [\"round\", \"two words\"];\ncube(side);";
    assert_has(
        &converted(script, "-D side=2.25").0,
        &[
            "// Side\nside = 2.25; // [1:0.01:4]\n",
            "n = 3; // [0:1:7]\n",
            "kind = \"round\"; // [round, \"two words\"]\n",
        ],
    );
}

#[test]
fn functions_branches_loops_and_checks_are_kept() {
    let script = "param n := 3; param lid := true;
        fn pitch(k) { return 2.5 * k; }
        fn peg(r, h: 5.0) { return cylinder(r, h, segments: 8); }
        require(n < 9, \"too many\");
        gap := pitch(n);
        i := 0;
        while i < n { peg(1).translate(gap * i, 0, 0); i := i + 1; }
        if lid then cube(1);
        assert(volume(peg(1)) > 1);";
    let (text, warnings) = converted(script, "");
    assert_has(
        &text,
        &[
            "function pitch(k) = 2.5 * k;",
            "module peg(r, h = 5) {",
            "assert(n < 9, \"too many\");",
            "gap = pitch(n);",
            "for (i = [0 : 1 : n - 1])",
            "if (lid)",
        ],
    );
    assert_has(&text, &["// burin checks: assert(volume(peg(1)) > 1)"]);
    assert!(!text.contains("idiv") && !warnings.contains("is fixed"), "{text}{warnings}");
}

#[test]
fn a_parameter_that_cannot_be_carried_over_is_fixed_and_named() {
    let script = "param goal := 50.0;\nparam lift := 1.0;\ns := cube(2);\nwhile volume(s) < goal do scale(s, 1.5);\ntranslate(s, 0, 0, lift);";
    let (text, warnings) = converted(script, "");
    let (offered, hidden) = text.split_once("/* [Hidden] */").unwrap();
    assert!(offered.contains("lift = 1;") && !offered.contains("goal"), "{text}");
    assert_has(hidden, &["// `goal` is fixed by line 4", "goal = 50;"]);
    assert_has(&warnings, &["warning: `goal` is fixed by line 4"]);
}

#[test]
fn names_are_changed_without_clashes() {
    let (text, _) = converted(
        "param module := 1.0; param module_ := 2.0; param größe := 3.0; param grosse := 4.0; fn square(let) { return cube(let); } square(module + größe);",
        "",
    );
    assert_has(
        &text,
        &[
            "module_2 = 1;",
            "module_ = 2;",
            "grosse_2 = 3;",
            "grosse = 4;",
            "square_(module_2 + grosse_2);",
            "module square_(let_) {",
        ],
    );
}

#[test]
fn text_cannot_break_out_of_its_quotes() {
    let (text, _) = converted(
        "// a */ cube(9); /* b \\\nparam s := \"\\\"; cube(9); // \\\\\\n\";\nassert(len(s) > 0, s); cube(1);",
        "",
    );
    assert_has(&text, &["// a * / cube(9); / * b\ns = \"\\\"; cube(9); // \\\\\\n\";\n"]);
}

#[test]
fn the_examples_offer_all_that_feeds_no_text() {
    for path in files_in("fixtures/examples", ".burin").into_iter().chain(files_in("fixtures/parts", ".burin")) {
        let warnings = Bench::new().on("build", &path, "-o a.scad --json", &[]).ok().json()["warnings"].clone();
        assert_eq!(
            warnings.as_array().unwrap().len(),
            if path.ends_with("name-tag.burin") { 2 } else { 0 },
            "{warnings}"
        );
    }
}

#[test]
fn converted_files_are_short() {
    for (path, most) in [("bench/plate", 30), ("parts/enclosure", 80), ("examples/enclosure", 80)] {
        assert!(
            Bench::new()
                .on("build", &project(&format!("fixtures/{path}.burin")), "-o - --format scad", &[])
                .ok()
                .out
                .lines()
                .count()
                < most,
            "{path}"
        );
    }
}

#[test]
fn flat_output_keeps_every_digit_and_has_a_module_for_a_reused_part() {
    let (text, _) = converted(
        "drill := union(cube(0.1 + 0.2), sphere(1, segments: 5)); difference(cube(9), drill, copy(drill).translate(1e-7, 0, 0));",
        "--flat",
    );
    let main =
        "difference() {\n    cube([9, 9, 9], center = true);\n    drill();\n    translate([1e-7, 0, 0]) drill();\n}\n";
    assert_has(&text, &[main, "module drill() {", "0.30000000000000004"]);
}
