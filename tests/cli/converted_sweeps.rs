//! Sweeps, lofts, helices and the standard library keep their parameters in OpenSCAD.

use crate::workbench::{Bench, files_in, project};

const HEAD: &str = r#"use "std:curves"; use "std:fasteners"; use "std:gears";
    use "std:gridfinity"; use "std:metric"; use "std:patterns"; use "std:threads";
    param w := 3.0 in 2.0..=4.0; param n := 4 in 3..=8; param on := true;
    param d := 4 in [3, 4, 6];
"#;

/// The file, and the names of the parameters that it fixes.
fn converted(script: &str) -> (String, Vec<&'static str>) {
    let bench = Bench::with(&format!("{HEAD}{script}"));
    let ran = bench.on("build", "a.burin", "-o - --format scad", &[]).ok();
    let is_fixed = |name: &&str| ran.err.contains(&format!("`{name}` is fixed"));
    let fixed = ["w", "n", "on", "d"].into_iter().filter(is_fixed).collect();
    (ran.out, fixed)
}

fn read(path: &str) -> String {
    std::fs::read_to_string(project(path)).unwrap()
}

/// Whether `text` has a function or a module of that name.
fn defines(text: &str, name: &str) -> bool {
    ["function", "module"]
        .iter()
        .any(|kind| text.contains(&format!("\n{kind} {name}(")))
}

/// `text` as one line, wherever it was broken.
fn unwrapped(text: &str) -> String {
    Vec::from_iter(text.split_whitespace())
        .join(" ")
        .replace("( ", "(")
        .replace("[ ", "[")
}

#[test]
fn no_sweep_and_no_function_of_the_library_fixes_a_parameter() {
    for fixture in ["fixtures/converted-sweeps.burin", "fixtures/converted-library.burin"] {
        for script in read(fixture).split("\n\n").skip(1) {
            let (text, fixed) = converted(script);
            assert!(fixed.is_empty(), "{fixed:?} in {script}");
            assert!(!text.contains('@') && !text.contains("NAME"), "{text}");
        }
    }
}

#[test]
fn each_function_of_the_library_is_converted() {
    let scripts = read("fixtures/converted-library.burin");
    let words =
        Vec::from_iter(scripts.split(|letter: char| !letter.is_alphabetic() && letter != '_'));
    for path in files_in("src/std", ".burin") {
        for rest in std::fs::read_to_string(path).unwrap().split("\nfn ").skip(1) {
            let name = rest.split('(').next().unwrap();
            assert!(name.starts_with('_') || words.contains(&name), "no call of `{name}`");
        }
    }
}

#[test]
fn only_what_is_used_is_written() {
    for (script, used, unused) in [
        ("rect(w, 2).sweep([[0, 0], [9, n]]);", "sweep", ["twisted_sweep", "combined", "loft"]),
        ("loft([rect(w, w), circle(1)], [0, n]);", "loft", ["untangled", "paired", "skin"]),
        ("thread(8, w);", "thread", ["bolt", "nut", "gear"]),
    ] {
        let (text, _) = converted(script);
        assert!(defines(&text, used), "{text}");
        assert!(!unused.iter().any(|name| defines(&text, name)), "{text}");
    }
}

#[test]
fn an_outline_keeps_its_name_and_its_formulas() {
    let script = "wire := circle(w, segments: 6).translate(9, 0);
        wire.revolve(angle: 720, pitch: 9 + n, segments: 12);";
    let text = unwrapped(&converted(script).0);
    assert!(text.contains("wire = translated([9, 0], circle_outline(w, 6));"), "{text}");
    assert!(text.contains("helix_extrude(wire, angle = 720, pitch = 9 + n, n = 12);"), "{text}");
}

#[test]
fn a_static_sweep_is_no_list_of_points() {
    let (text, _) = converted("circle(1).translate(6, 0).revolve(angle: 3600, pitch: 4);");
    assert!(defines(&text, "helix_extrude") && text.lines().count() < 150, "{text}");
}

#[test]
fn an_outline_with_no_formula_fixes_only_what_shapes_it() {
    let script =
        "rect(w, 2).offset(1).scale(n).sweep([[0, 0], [d, 0]], twist: if on then 9 else 0);";
    let (text, fixed) = converted(script);
    assert_eq!(fixed, ["w"], "{text}");
}

#[test]
fn the_scripts_own_names_are_not_hidden_by_helpers() {
    let script = "fn skin(size) { return cube(size); } fn mean(a, b) { return (a + b) / 2.0; }
        skin(mean(w, n)); rect(w, 2).sweep([[0, 0], [9, n]]);";
    let (text, _) = converted(script);
    assert!(
        ["skin", "skin_2", "mean", "mean_2"]
            .iter()
            .all(|name| defines(&text, name)),
        "{text}"
    );
}

#[test]
fn outlines_that_take_turns_in_a_loft_are_unrolled() {
    let script = "outlines := [];
        for i in 0..n { outlines := append(append(outlines, circle(w)), rect(w, w)); }
        loft(outlines, [i for i in 0..2 * n]);";
    assert_eq!(converted(script).1, ["n"]);
}
