//! Meanings that the examples in the manual do not pin down.

use crate::workbench::{Bench, assert_near};
use serde_json::json;

fn store(script: &str) -> serde_json::Value {
    Bench::with(script).burin("run a.burin --json").ok().json()["store"].clone()
}

/// The value that a parameter has when it is given this one.
fn defined(bench: &Bench, name: &str, given: &str) -> serde_json::Value {
    let result = bench
        .burin(&format!("run a.burin --json -D {name}={given}"))
        .ok()
        .json();
    result["store"][name].clone()
}

fn store_with_preset(bench: &Bench, flags: &str) -> serde_json::Value {
    let flags = format!("--json --params p.json --preset big {flags}");
    bench.on("run", "a.burin", &flags, &[]).ok().json()["store"].clone()
}

/// The volume of a regular prism of radius 10 and height 1.
fn prism(sides: f64) -> f64 {
    sides * 50.0 * (std::f64::consts::TAU / sides).sin()
}

fn volume(script: &str, flags: &str) -> f64 {
    Bench::with(script)
        .on("build", "a.burin", &format!("--json {flags}"), &[])
        .ok()
        .json()["volume"]
        .as_f64()
        .unwrap()
}

#[test]
fn run_shows_what_is_printed_and_then_the_store() {
    let bench = Bench::with("a := 3; x := 1.0; s := cube(1); print(\"a is\", a, [x, \"y\"]);");
    assert_eq!(
        bench.burin("run a.burin").ok().out,
        "a is 3 [1.0, \"y\"]\na = 3\nx = 1.0\ns = solid(1)\n"
    );
    let result = bench.burin("run a.burin --json").ok().json();
    assert_eq!(
        (&result["store"], &result["output"]),
        (&json!({"a": 3, "x": 1.0, "s": {"solid": 1}}), &json!(["a is 3 [1.0, \"y\"]"]))
    );
}

#[test]
fn ints_divide_toward_zero_and_operators_bind_as_documented() {
    let script = "a := -7 / 2; b := -7 % 2; c := 7 % -2; d := 1 + 2 * 3 - 4 - 1; \
        e := -2147483648; f := !true || 1 < 2 && false; g := 1..1 + 2; h := 5.5 % 2;";
    assert_eq!(
        store(script),
        json!({
            "a": -3, "b": -1, "c": 1, "d": 2, "e": -2147483648, "f": false,
            "g": [1, 2], "h": 1.5
        })
    );
}

#[test]
fn a_handle_is_an_int_to_the_rules() {
    assert_eq!(
        store("cube(1); s := cube(2); n := s + 1; x := int2real(s); later := s > 1;"),
        json!({"s": {"solid": 2}, "n": 3, "x": 2.0, "later": true})
    );
}

#[test]
fn a_variable_or_function_may_take_a_built_in_name() {
    let script = "clear := 0.2; pi := 3; done := false; größe := clear * 2; \
        fn add(a, b) { return a - b; } fn cube(e) { return e; } sum := add(5, 1) + cube(1);";
    assert_eq!(
        store(script),
        json!({"clear": 0.2, "pi": 3, "done": false, "größe": 0.4, "sum": 5})
    );
}

#[test]
fn a_variable_does_not_hide_a_built_in() {
    assert_eq!(store("max := 3; top := max(max, 4);"), json!({"max": 3, "top": 4}));
}

#[test]
fn a_word_that_a_function_binds_keeps_its_meaning_elsewhere() {
    for word in ["empty", "done", "test", "clear", "paint", "init"] {
        let plain = store(&format!("a := 3; b := str({word}); c := b;"));
        for function in [
            format!("fn f(n) {{ if n > 0 {{ }} {word} := n; return {word}; }}"),
            format!("fn f({word}) {{ return {word}; }}"),
            format!("fn f(n) {{ for {word} in [n] do return {word}; }}"),
        ] {
            let rest =
                format!("fn g() {{ return str({word}); }} a := f(3); b := str({word}); c := g();");
            assert_eq!(store(&format!("{function} {rest}")), plain, "{function}");
            assert_eq!(store(&format!("{rest} {function}")), plain, "{function}");
        }
    }
}

#[test]
fn a_word_that_the_top_level_binds_is_a_variable_in_functions_too() {
    assert_eq!(store("fn f() { return clear; } if true { clear := 2; } a := f();")["a"], 2);
    assert_eq!(store("for test in [4] do a := f(); fn f() { return test; }")["a"], 4);
}

#[test]
fn a_value_past_its_range_by_rounding_alone_is_that_end() {
    let bench = Bench::with("param wall := 2.0 in 0.0..=2.4; param gap := 0.5 in 0.3..1.0;");
    assert_eq!(defined(&bench, "wall", "2.4000000000000004"), 2.4);
    assert_eq!(defined(&bench, "wall", "-2.8e-17"), 0.0);
    assert_eq!(defined(&bench, "gap", "0.29999999999999993"), 0.3);
    bench
        .burin("run a.burin -D wall=2.400001")
        .fails(1, "outside its range");
    bench
        .burin("run a.burin -D gap=1.0000000000000002")
        .fails(1, "outside its range");
}

#[test]
fn a_function_reads_the_top_level_and_keeps_what_it_assigns() {
    assert_eq!(
        store("x := 1; y := f(); z := f(by: 10); fn f(by: x + 1) { x := x + by; return x; }"),
        json!({"x": 1, "y": 3, "z": 11})
    );
}

#[test]
fn a_list_never_changes_under_another_name() {
    assert_eq!(
        store("a := [1]; b := a; a := append(a, 2); c := a; a := a + a;"),
        json!({"a": [1, 2, 1, 2], "b": [1], "c": [1, 2]})
    );
}

#[test]
fn a_library_runs_once_with_a_scene_and_variables_of_its_own() {
    let bench =
        Bench::with("cube(2); wall := 9; use \"lib/b.burin\"; use \"lib/c.burin\"; slab();");
    bench.write("lib/b.burin", "use \"c.burin\";");
    bench.write(
        "lib/c.burin",
        "wall := 1; print(\"ran\"); init; segments(3); sphere(50); \
        paint; fn slab() { return box(wall, 1, 1).translate(5, 0, 0); }",
    );
    let result = bench.burin("build a.burin --json").ok().json();
    assert_eq!((&result["volume"], &result["output"]), (&json!(9.0), &json!(["ran"])));
}

#[test]
fn segments_come_from_the_call_the_script_the_flag_or_the_tolerance() {
    assert_near(
        volume("segments(5); cylinder(10, 1, segments: 4);", "--segments 6"),
        prism(4.0),
        1e-6,
        "the call",
    );
    assert_near(
        volume("segments(5); cylinder(10, 1);", "--segments 6"),
        prism(5.0),
        1e-6,
        "the script",
    );
    assert_near(volume("cylinder(10, 1);", "--segments 6"), prism(6.0), 1e-6, "the flag");
    assert_near(volume("cylinder(10, 1);", ""), prism(52.0), 1e-6, "the usual tolerance");
    assert_near(
        volume("cylinder(10, 1);", "--tolerance 0.2"),
        prism(16.0),
        1e-6,
        "a given tolerance",
    );
}

#[test]
fn a_preset_is_overridden_by_a_define() {
    let bench =
        Bench::with("param module := 1.0; param on := false; param label := \"a\"; param n := 1;");
    let big = json!({"module_": "5", "on": "true", "label": "\"b\" c", "n": "2"});
    let presets = json!({"fileFormatVersion": "1", "parameterSets": {"big": big}});
    bench.write("p.json", presets.to_string());
    assert_eq!(
        store_with_preset(&bench, "-D n=3"),
        json!({"module": 5.0, "on": true, "label":
    "\"b\" c", "n": 3})
    );
    for flags in ["-D label=\"x\"", "-D label=x"] {
        assert_eq!(store_with_preset(&bench, flags)["label"], "x");
    }
}

#[test]
fn text_is_kerned_and_takes_a_font_by_path() {
    let bench = Bench::with(
        "fn right(s) { return bounds(text(s, 10))[1][0]; }
         advance := right(\"AH\") - right(\"H\");
         assert(right(\"AV\") < advance + right(\"V\") - 0.5, \"kerning\");
         thin := text(\"H\", 10, font: \"thin.ttf\");
         assert(area(thin) < area(text(\"H\", 10)) * 0.8, \"the font\");
         assert(bodies(text(\"8ö\", 10).extrude(1)) == 4, \"counters and accents\");",
    );
    bench.write("thin.ttf", dejavu::sans::regular());
    bench.burin("run a.burin").ok();
    bench.write("thin.ttf", &dejavu::sans::regular()[..200]);
    bench.burin("run a.burin").fails(1, "not a font");
}

#[test]
fn outlines_that_are_flush_but_for_rounding_leave_no_sliver() {
    let joined = "union(rect(0.1 + 0.7, 2, center: false).rotate(17), rect(1, 2, center: \
        false).translate(0.8, 0).rotate(17)).extrude(1);";
    assert_eq!(Bench::with(joined).burin("build a.burin --json").ok().json()["triangles"], 12);
}

#[test]
fn an_unknown_function_is_underlined_at_its_name() {
    let bench = Bench::with("x := 1;\n(x + 1).nosuch();\n");
    bench
        .burin("run a.burin")
        .fails(1, " 2 │ (x + 1).nosuch();\n   ·         ^^^^^^\n");
    bench.write("a.term", "call(nosuch, 1)");
    bench
        .burin("run a.term")
        .fails(1, " 1 │ call(nosuch, 1)\n   ·      ^^^^^^\n");
}

#[test]
fn a_comprehension_keeps_its_variables_to_itself() {
    let script = "i := 9; fn outer() { return i; } \
        fn tree(n) { return [[i, tree(i), i] for i in 0..n]; } \
        fn own(j) { xs := [j for j in [j + 1]]; return xs + [j]; } \
        a := [[i, outer()] for i in 0..2]; b := [i for i in [i, i + 1] for i in [i * 2]]; \
        c := tree(2); d := own(1); e := [x - y for [x, y] in [[5, 1], [2, 2]] if x > y]; \
        f := [empty for empty in [1]] + [len(str(empty))];";
    assert_eq!(
        store(script),
        json!({
            "i": 9, "a": [[0, 9], [1, 9]], "b": [18, 20], "d": [2, 1], "e": [4], "f": [1, 5],
            "c": [[0, [], 0], [1, [[0, [], 0]], 1]]
        })
    );
}

#[test]
fn unpacking_swaps_nests_and_takes_vectors() {
    let script = "[a, b] := [1, 2]; [a, b] := [b, a]; [[c, _], [_, d]] := [[3, 4], vec(5, 6)]; \
        s := \"\"; for [k, n] in [[\"añ\", 1]] do for t in k do s := t + s; \
        e := 0; for x in vec(1, 2) do e := e + x;";
    assert_eq!(
        store(script),
        json!({
            "a": 2, "b": 1, "c": 3, "_": 5.0, "d": 6.0, "s": "ña", "k": "añ", "n": 1, "t": "ñ",
            "e": 3.0, "x": 2.0
        })
    );
}

#[test]
fn break_and_continue_act_on_the_innermost_loop() {
    let script = "seen := []; i := 0; while true { i := i + 1; if i == 2 then continue; \
        for j in 0..9 { if j == 0 { continue; } if j > i { break; } seen := seen + [10 * i + j]; } \
        if i == 3 then break; }";
    assert_eq!(store(script), json!({"seen": [11, 31, 32, 33], "i": 3, "j": 4}));
}

#[test]
fn a_variable_or_a_function_may_have_the_name_of_a_loop_exit() {
    for (script, turns) in [
        ("break := 1; for i in 0..3 { break; n := n + 1; }", 3),
        ("for continue in 0..3 { continue; n := n + 1; }", 3),
        ("fn f(break) { for i in 0..3 { break; } return i + 1; } n := f(0);", 3),
        ("fn f(break) {} for i in 0..3 { n := n + 1; break; }", 1),
        ("fn break() {} fn elif(x) {} for i in 0..3 { break(); elif(i); n := n + 1; }", 3),
    ] {
        assert_eq!(store(&format!("n := 0; {script}"))["n"], turns, "{script}");
    }
}

#[test]
fn a_brace_is_a_record_only_where_a_value_is_wanted() {
    let script = "fn f() { return {n: -2, inner: {},}; } {} { a := f().n.abs(); } \
        if {x: 1} == {x: 1} { b := f().inner == {}; } while false {} c := [7, 8].y;";
    assert_eq!(store(script), json!({"a": 2, "b": true, "c": 8}));
}
