//! The text of converted scripts. That OpenSCAD renders it alike is for the tests against peers.

use crate::workbench::{Bench, files_in, project};

/// The text, and the warnings.
pub fn converted(script: &str, flags: &str) -> (String, String) {
    let ran = Bench::with(script)
        .on("build", "a.burin", &format!("-o - --format scad {flags}"), &[])
        .ok();
    (ran.out, ran.err)
}

/// Fails unless `text` has each of `parts`.
#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}

#[test]
fn parameters_reach_the_customizer() {
    let script = "// Side\nparam side := 2.0 in 1.0..=4.0;\nparam n := 3 in 0..8;\n\
        param kind := \"round\" in [\"round\", \"two words\"];\ncube(side);";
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
fn an_if_that_has_only_an_else_is_turned_round() {
    let script = "param w := 2.0; fn wide(x) { return x > 1; } cube(1);
        if w == 1.5 {} else cube(2);
        if !wide(w) then cube(3);";
    assert_has(&converted(script, "").0, &["if (w != 1.5) cube(2", "if (!wide(w)) cube(3"]);
}

#[test]
fn a_parameter_that_cannot_be_carried_over_is_fixed_and_named() {
    let script = "param goal := 50.0;\nparam lift := 1.0;\ns := cube(2);\n\
        while volume(s) < goal do scale(s, 1.5);\ntranslate(s, 0, 0, lift);";
    let (text, warnings) = converted(script, "");
    let (offered, hidden) = text.split_once("/* [Hidden] */").unwrap();
    assert!(offered.contains("lift = 1;") && !offered.contains("goal"), "{text}");
    assert_has(hidden, &["// `goal` is fixed by line 4", "goal = 50;"]);
    assert_has(&warnings, &["warning: `goal` is fixed by line 4"]);
}

#[test]
fn a_parameter_that_is_fixed_through_a_loop_is_fixed_by_the_line_at_fault() {
    let script = "param n := 2;
        holes := [cylinder(1, 9).translate(x: 4 * i) for i in 0..n];
        difference(box(20, 9, 4), holes).fillet(0.5, edges: \"top\");";
    assert_has(&converted(script, "").1, &["`n` is fixed by line 3", "feeds a fillet"]);
}

#[test]
fn names_are_changed_without_clashes() {
    let (text, _) = converted(
        "param module := 1.0; param module_ := 2.0; param größe := 3.0; param grosse := 4.0; \
        fn square(let) { return cube(let); } square(module + größe);",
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
        "// a */ cube(9); /* b \\\nparam s := \"\\\"; cube(9); // \\\\\\n\";\n\
        assert(len(s) > 0, s); cube(1);",
        "",
    );
    assert_has(&text, &["// a * / cube(9); / * b\ns = \"\\\"; cube(9); // \\\\\\n\";\n"]);
}

#[test]
fn the_examples_offer_all_that_openscad_can_follow() {
    for path in files_in("fixtures/examples", ".burin")
        .into_iter()
        .chain(files_in("fixtures/parts", ".burin"))
    {
        let warnings =
            Bench::new().on("build", &path, "-o a.scad --json", &[]).ok().json()["warnings"]
                .clone();
        let fixed = match path.rsplit('/').next() {
            Some("lithophane.burin") => 3,
            Some("shelf-bracket.burin") => 4,
            _ => 0,
        };
        assert_eq!(warnings.as_array().unwrap().len(), fixed, "{warnings}");
    }
}

#[test]
fn converted_files_are_short() {
    // Some fifty lines of the example are the helpers that round it.
    for (path, most) in [("bench/plate", 30), ("parts/enclosure", 80), ("examples/enclosure", 160)]
    {
        let script = project(&format!("fixtures/{path}.burin"));
        let text = Bench::new().on("build", &script, "-o - --format scad", &[]).ok().out;
        assert!(text.lines().count() < most, "{path}");
    }
}

#[test]
fn flat_output_keeps_every_digit_and_has_a_module_for_a_reused_part() {
    let (text, _) = converted(
        "drill := union(cube(0.1 + 0.2), sphere(1, segments: 5)); \
        difference(cube(9), drill, copy(drill).translate(1e-7, 0, 0));",
        "--flat",
    );
    let main = "difference() {\n    cube([9, 9, 9], center = true);\n    drill();\n    \
        translate([1e-7, 0, 0]) drill();\n}\n";
    assert_has(&text, &[main, "module drill() {", "0.30000000000000004"]);
}

fn fault(name: &str) -> (String, String) {
    converted(
        &std::fs::read_to_string(project(&format!("fixtures/convert-faults/{name}.burin")))
            .unwrap(),
        "",
    )
}

#[test]
fn a_retry_measures_its_own_solids() {
    assert_has(&fault("stale-measure").0, &["gap = 1;", "w = 2;"]);
    assert_has(&fault("stale-volume").0, &["h = 1000 / 100;", "v = 27;"]);
}

#[test]
fn swapped_lists_are_carried_from_turn_to_turn() {
    let (text, warnings) = fault("swapped-lists");
    assert_has(
        &text,
        &["back_2 = back_front_by_turn[n][BACK];", "front_2 = back_front_by_turn[n][FRONT];"],
    );
    assert!(!warnings.contains("is fixed"), "{warnings}");
}

#[test]
fn a_move_is_not_worked_out_when_no_turn_makes_it() {
    assert_has(&fault("no-turns").0, &["max(0, n) > 0 ? max(0, n) * (360 / n) : 0"]);
    let always =
        "param n := 3 in 1..=8; arm := cube(1); for i in 0..n do rotate(arm, 0, 0, 90.0 / n);";
    assert!(!converted(always, "").0.contains('?'));
}

#[test]
fn long_walks_are_written_as_matrices() {
    let text = fault("long-walk").0;
    assert!(
        text.contains("multmatrix(moves[turns]) bead();") && !text.contains("turns - 1)"),
        "{text}"
    );
    let unrolled =
        "b := cube(1); for i in 0..200 do b := copy(b).translate(1, 0, 0).rotate(90, 0, 0);";
    assert_has(
        &converted(unrolled, "").0,
        &["multmatrix([[1, 0, 0, 200], [0, 1, 0, 0], [0, 0, 1, 0]])"],
    );
}

#[test]
fn an_operand_of_minkowski_must_be_there_inside_functions_too() {
    assert_has(&fault("optional-operand").1, &["`rib` is fixed by line 2"]);
    let functions = "param rib := true; fn soften(s) { return minkowski(s, cube(2)); } \
        fn finish(s) { return soften(s); }";
    let optional = converted(&format!("{functions} finish(if rib then cube(1) else empty);"), "");
    assert_has(&optional.1, &["`rib` is fixed"]);
    let certain = converted(&format!("{functions} finish(if rib then cube(1) else cube(3));"), "");
    assert!(
        certain.0.contains("module soften()") && !certain.1.contains("is fixed"),
        "{certain:?}"
    );
}

#[test]
fn segments_follow_an_outline_to_either_side_of_the_axis() {
    let ring = |low: &str| {
        converted(
            &format!("param x := 9.0 in {low}..=30.0; circle(1).translate(x, 0).revolve();"),
            "",
        )
        .0
    };
    assert_has(&ring("-30.0"), &["$fn = segments(max(-x, x) + 1)"]);
    assert_has(&ring("2.0"), &["$fn = segments(x + 1)"]);
}

#[test]
fn an_outline_or_a_solid_is_not_left_to_openscad() {
    let script =
        "param flat := false; s := if flat then circle(2) else cube(2); if flat then s.extrude(1);";
    assert_has(&converted(script, "").1, &["`flat` is fixed", "an outline or a solid"]);
}

#[test]
fn checks_run_whatever_becomes_of_a_result() {
    assert_has(
        &fault("require-in-a-print").0,
        &["\ncheck_margin(w);", "assert(x >= 10, \"too narrow\");"],
    );
    assert_has(
        &fault("require-in-a-frame").0,
        &["\ncheck_lid(w);", "assert(size >= 10, \"too narrow\");"],
    );
    let script = "param w := 9.0; fn validate(v) { require(v > 1); } validate(w); clear;
        sum := 0; for i in 0..4 do sum := sum + i;
        require(w > sum); require(w > volume(cube(2)));";
    assert_has(&converted(script, "").0, &["\nvalidate(w);", "assert(w > 6);", "assert(w > 8);"]);
}

#[test]
fn what_follows_another_parameter_gets_no_slider() {
    let script = "param outer := 10.0 in 5.0..=40.0;\nparam inner := 4.0 in 1.0..outer;\n\
        param n := 2 in [2, floor(outer)];
        most := 9;\nparam k := 3 in 1..=most;\ncube(outer + inner + n + k);";
    assert_has(
        &converted(script, "").0,
        &[
            "inner = 4; // 0.1\nn = 2;\nk = 3; // [1:1:9]\n",
            "assert(1 <= inner && inner < outer, \"inner is outside its range\");",
            "if (choice == n) 1] != [], \"n is not among its choices\");",
        ],
    );
}

/// OpenSCAD 2021 works out 667 nested calls, and runs out of stack at 1,000.
#[test]
fn no_expression_is_too_deep_for_openscad() {
    let deepen = format!("xs := [xs[0], {}xs[1]{}];", "abs(".repeat(200), ")".repeat(200));
    let script = format!("param n := 2; xs := [cube(1), n]; {} cube(xs[1]);", deepen.repeat(12));
    let text = converted(&script, "").0;
    let deepest = text.split(';').map(|line| line.matches("abs(").count()).max();
    assert!((200..=667).contains(&deepest.unwrap()), "{deepest:?}");
}

#[test]
fn what_is_deep_or_doubles_is_still_converted() {
    let chain = |functions: usize, condition: &str| -> String {
        let ifs = format!("if {condition} then ").repeat(900);
        let links = (0..functions)
            .map(|number| format!("fn f{number}(k) {{ {ifs} f{}(k); }}\n", number + 1));
        links
            .chain([format!("fn f{functions}(k) {{ cube(k); }}\n")])
            .collect()
    };
    let scripts = [
        chain(60, "k > 0") + "f0(n);",
        chain(190, "true") + "for i in 0..n do f0(n);",
        "s := cube(1); xs := []; for i in 0..n do xs := [xs]; translate(s, len(xs), 0, 0);"
            .to_owned(),
        format!("s := cube(1); xs := [s]; if n > 5 {{ {} }}", "xs := [xs, n];".repeat(100_000)),
        format!(
            "xs := [cube(1), n]; {} cube(xs[1]);",
            "xs := [xs[0], xs[1] + xs[1] - n];".repeat(20_000)
        ),
        format!(
            "r := {{a: cube(1)}}; if n > 5 {{ {} str(r); }}",
            "r := {a: r, b: [r]};".repeat(99)
        ),
        format!("r := {{a: n}}; cube(1); if n > 5 {{ {} }}", "r := {a: r, b: [r]};".repeat(99)),
        format!("s := cube(1); {}", "if n > 2 { if n > 3 then remove(s); }".repeat(20_000)),
        format!("s := cube(1); {}", "for i in 0..n do translate(s, 1e-3, 0, 0);".repeat(50_000)),
        format!(
            "a := 1; b := 1; {} a := n; {} cube(a + b);",
            "if n > 0 { ".repeat(60),
            "t := a; a := max(a, b); b := min(t, b); }".repeat(60)
        ),
    ];
    for script in scripts {
        assert_has(&converted(&format!("param n := 2;\n{script}"), "").0, &["n = 2;", "cube("]);
    }
}

/// The text of `script`, none of whose parameters may be fixed.
#[track_caller]
pub fn with_all_offered(script: &str, flags: &str) -> String {
    let (text, warnings) = converted(script, flags);
    assert!(!warnings.contains("is fixed"), "{text}{warnings}");
    text
}

#[test]
fn vectors_add_and_lists_join() {
    let script = "param w := 2.0; p := [1, w, 0] + vec(w, 2, 3) / 2; both := [w] + [1];
        fn twice(v) { return v + v; }
        box(p.x, twice(p).z, len(twice(both)));";
    assert_has(
        &with_all_offered(script, ""),
        &["p = [1, w, 0] + [w, 2, 3] / 2;", "concat([w], [1])", "p.x", "v + v", "concat(v, v)"],
    );
}

#[test]
fn a_record_is_a_list_whose_positions_have_names() {
    let script = "param w := 2.0;
        ports := [{wide: w, at: 1}, {at: 9, wide: 3}];
        for port in ports do cube(port.wide).translate(port.at, 0, 0);";
    assert_has(
        &with_all_offered(script, ""),
        &["ports = [[1, w], [9, 3]];", "AT = 0;", "WIDE = 1;", "for (port = ports)", "port[WIDE]"],
    );
}

#[test]
fn what_openscad_would_take_for_a_list_fixes_a_parameter() {
    for script in [
        "if {a: n} == {b: 2} then cube(1); cube(2);",
        "if [{a: n}] == [[2]] then cube(1); cube(2);",
        "r := if n > 1 then {a: 1, b: 2} else {b: 3}; cube(r.b);",
        "p := if n > 1 then vec(1, 2) else [1, 2]; cube((p + p)[0]);",
    ] {
        let warnings = converted(&format!("param n := 2; {script}"), "").1;
        assert_has(&warnings, &["`n` is fixed", "decides what type a value has"]);
    }
}

#[test]
fn comprehensions_are_kept_and_their_variables_are_their_own() {
    let script = "param n := 3; i := 7; fn outer() { return i; }
        xs := [i * j for i in 0..n for j in [1, 2] if i != j];
        difference(cube(i), [cube(outer()).translate(i, 0, 4) for i in xs]);";
    assert_has(
        &with_all_offered(script, ""),
        &[
            "xs = [for (i = [0 : 1 : n - 1]) for (j = [1, 2]) if (i != j) i * j];",
            "for (i = xs)",
            "function outer() = i;",
        ],
    );
}

#[test]
fn unpacking_names_each_item() {
    let script = "param n := 3; [w, h] := [n, 2];
        for [x, y] in [[0, n], [5, 1]] do box(w, h, 1).translate(x, y, 0);";
    assert_has(&with_all_offered(script, ""), &["w = n;", "h = 2;", "x = item[0]", "y = item[1]"]);
}

#[test]
fn jumps_keep_their_parameters() {
    let script = "param n := 3; param most := 5; found := 1;
        for i in 0..n { if i == 1 then continue; cube(1).translate(2 * i, 0, 0); }
        for k in 0..n { if k * k > most { found := k; break; } }
        cube(found);";
    assert_has(&with_all_offered(script, ""), &["if (i != 1)", "if (k * k > most) k]"]);
}

#[test]
fn solids_that_a_loop_may_break_before_can_still_be_used() {
    let script = "param w := 2.0; parts := [cube(1), cube(2)];
        for part in parts { if volume(part) > w then break; translate(part, 5, 0, 0); }
        translate(parts[1], 0, 7, 0);";
    assert_has(&with_all_offered(script, ""), &["translate([running ? ", "translate([0, 7, 0])"]);
}

#[test]
fn a_module_does_not_assign_its_own_parameter() {
    let script = "fn peg(r) { r := 2; return cube(r); } peg(1);";
    assert_has(&converted(script, "").0, &["module peg(r) {", "r_2 = 2;"]);
}

#[test]
fn parts_may_depend_on_parameters() {
    let script = "param lid := true; param n := 2; sphere(9); export(\"base\", cube(3));
        if lid then export(\"lid\", cube(4));";
    let clips = "for i in 0..n do export(str(\"clip \", i), cube(5).translate(6 * i, 0, 0));";
    let all = with_all_offered(&format!("{script}{clips}"), "");
    assert_has(&all, &["cube(3", "if (lid) {", "cube(4", "for (i = [0 : 1 : n - 1])"]);
    assert!(!all.contains("sphere"), "{all}");
    let lid = with_all_offered(script, "--part lid");
    assert!(lid.contains("if (lid) lid();") && !lid.contains("cube(3"), "{lid}");
}
