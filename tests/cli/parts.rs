//! `export`, `--part` and `--all-parts`.

use crate::workbench::{Bench, assert_near};

const TWO_PARTS: &str = "
    cube(50);
    export(\"base\", box(10, 10, 2), [cube(1).translate(20, 0, 0)]);
    export(\"lid\", cube(3).translate(0, 20, 0));";

fn assert_holds(bench: &Bench, file: &str, volume: f64) {
    assert_near(bench.solid(file).volume(), volume, 1e-9, file);
}

fn assert_builds(bench: &Bench, flags: &str, volume: f64) {
    bench
        .burin(format!("build a.burin --deny-warnings {flags}").trim_end())
        .ok();
    assert_holds(bench, "a.stl", volume);
}

#[test]
fn only_the_parts_are_exported() {
    let bench = Bench::with(TWO_PARTS);
    assert_builds(&bench, "", 228.0);
    assert_builds(&bench, "--part lid", 27.0);
    let report = bench.burin("build a.burin --part base --json").ok().json();
    assert_eq!((&report["part"], &report["bodies"]), (&"base".into(), &2.into()));
}

#[test]
fn a_part_is_its_solids_as_they_were() {
    let bench = Bench::with("a := cube(1); export(\"a\", a); export(\"b\", a.scale(2));");
    assert_builds(&bench, "--part a", 1.0);
    assert_builds(&bench, "--part b", 8.0);
}

#[test]
fn all_parts_writes_a_file_for_each() {
    let bench = Bench::with(TWO_PARTS);
    let report = bench
        .burin("build a.burin --all-parts -o o.stl -o o.scad --json")
        .ok()
        .json();
    assert_eq!(report["parts"][0]["files"], serde_json::json!(["o-base.stl", "o-base.scad"]));
    assert_holds(&bench, "o-base.stl", 201.0);
    assert_holds(&bench, "o-lid.stl", 27.0);
    let lid = bench.text("o-lid.scad");
    assert!(lid.contains("cube(3") && lid.matches("cube(").count() == 1, "{lid}");
    assert!(!bench.path("o.stl").exists());
}

#[test]
fn names_cannot_leave_the_folder_or_share_a_file() {
    let bench = Bench::with(
        "export(\"../a\", cube(1)); export(\"Lid\", cube(2)); export(\"lid\", cube(3));",
    );
    bench.burin("build a.burin --all-parts -o o.stl --deny-warnings").ok();
    for (file, wanted) in [("o-___a.stl", 1.0), ("o-Lid.stl", 8.0), ("o-lid-3.stl", 27.0)] {
        assert_holds(&bench, file, wanted);
    }
}

#[test]
fn frames_keep_their_parts_and_clear_forgets_them() {
    let bench = Bench::with(
        "export(\"a\", cube(1)); paint(\"first\");
         clear; export(\"a\", cube(2)); export(\"b\", cube(3).translate(9, 0, 0)); paint;
         init; cube(4); paint;",
    );
    assert_builds(&bench, "", 64.0);
    assert_builds(&bench, "--frame first", 1.0);
    assert_builds(&bench, "--frame 2 --part a", 8.0);
    bench.burin("build a.burin --all-frames --all-parts -o o.stl").ok();
    for (file, wanted) in [("o-first-a.stl", 1.0), ("o-2-b.stl", 27.0), ("o-3.stl", 64.0)] {
        assert_holds(&bench, file, wanted);
    }
}

#[test]
fn a_library_keeps_its_parts_but_its_functions_can_export() {
    let bench = Bench::with("use \"lib.burin\"; cube(9); give(2);");
    bench.write("lib.burin", "export(\"a\", cube(5)); fn give(e) { export(\"a\", cube(e)); }");
    assert_builds(&bench, "", 8.0);
    bench.burin("build a.burin -o a.scad").ok();
    assert_eq!(bench.text("a.scad").matches("cube(").count(), 1);
}

#[test]
fn parts_that_meet_draw_a_warning_only_in_one_file() {
    let bench = Bench::with(
        "export(\"base\", cube(2)); export(\"key\", cube(1).translate(9, 0, 0));
         export(\"lid\", cube(2).translate(0, 0, 2));",
    );
    bench
        .burin("build a.burin")
        .ok()
        .says("would print as one: `base`, `lid`");
    bench.burin("build a.burin --all-parts --deny-warnings").ok();
    bench.burin("check a.burin --deny-warnings").ok();
}

#[test]
fn an_empty_part_is_an_error_beside_sound_ones() {
    let bench = Bench::with("export(\"a\", cube(1)); export(\"b\", difference(cube(1), cube(2)));");
    bench.burin("build a.burin").fails(1, "the part `b` is empty");
    for command in ["check", "test", "build --all-parts"] {
        bench.burin(&format!("{command} a.burin")).fails(1, "empty");
    }
    assert!(!bench.path("a-a.stl").exists());
}

#[test]
fn trials_try_each_part() {
    let bench = Bench::with(
        "param e := 1 in 1..=3;
         export(\"a\", cube(1));
         export(\"b\", difference(cube(3), cube(e)).translate(9, 0, 0));",
    );
    let report = bench.burin("test a.burin --json").json();
    assert_eq!(report["files"][0]["reproduce"], "burin build a.burin -D e=3");
    bench.burin("build a.burin -D e=3").fails(1, "the part `b` is empty");
}

#[test]
fn wrong_exports_and_flags_say_what_is_wrong() {
    for (script, words) in [
        ("export(\"a\", cube(1)); export(\"a\", cube(2));", "there is a part `a` already"),
        ("export(\" \", cube(1));", "cannot be blank"),
        ("export(cube(1));", "export(name, shapes…)"),
        ("export(cube(1), cube(2));", "must be a string"),
        ("export(\"a\", [], empty);", "has no solid in it"),
        ("export(\"a\", cube(1)); clear;", "nothing to export"),
    ] {
        Bench::with(script).burin("build a.burin").fails(1, words);
    }
    let bench = Bench::with(TWO_PARTS);
    bench
        .burin("build a.burin --part top")
        .fails(1, "the parts are: `base`, `lid`");
    bench
        .burin("build a.burin --all-parts -o -")
        .fails(2, "several files");
    bench.burin("build a.burin --all-parts --part lid").fails(2, "--part");
    let plain = Bench::with("cube(1);");
    plain.burin("build a.burin --all-parts").fails(1, "no parts");
    plain.burin("build a.burin --part a").fails(1, "has none");
}
