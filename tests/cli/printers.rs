//! `--printer`: its file, and the warnings for each limit.

use crate::workbench::{Bench, project};

const PRINTER: &str = "# A small one\nbed = [100, 60, 50]\nmin_wall = 0.8\nmin_gap = 0.3\n";

fn with_printer(script: &str, printer: &str) -> Bench {
    let bench = Bench::with(script);
    bench.write("p.toml", printer);
    bench
}

/// Each as `line: message`.
fn warnings(script: &str, printer: &str) -> Vec<String> {
    let report = with_printer(script, printer).burin("check a.burin --printer p.toml --json");
    let found = report.ok().json()["files"][0]["warnings"].as_array().unwrap().clone();
    let in_words = |warning: serde_json::Value| {
        format!("{}: {}", warning["line"], warning["message"].as_str().unwrap())
    };
    found.into_iter().map(in_words).collect()
}

#[test]
fn each_limit_draws_a_warning_with_its_place() {
    for (script, words) in [
        (
            "cube(9);\nbox(90, 70, 9).translate(x: 60);",
            "2: an object of 90 × 70 × 9 mm, at (60, 0, 0)",
        ),
        ("box(9, 9, 51);", "1: an object of 9 × 9 × 51 mm"),
        ("cube(9);\nbox(4, 0.7999, 9).translate(y: 20);", "2: a wall is 0.7999 mm thick at ("),
        ("cube(9);\ncube(9).translate(x: 9.2);", "2: two bodies are 0.2 mm apart at (4.6, "),
        ("difference(cube(9), cube(5)); cube(4.6);", "1: two bodies are 0.2 mm apart"),
        (
            "cube(8);\ncube(2).translate(z: 6);",
            "2: a body floats with nothing round it, 9 mm above",
        ),
        ("export(\"lid\", box(9, 9, 0.5));", "1: in the part `lid`, a wall is 0.5 mm thick"),
    ] {
        let found = warnings(script, PRINTER);
        assert!(found.len() == 1 && found[0].starts_with(words), "{script}: {found:?}");
    }
    assert_eq!(
        warnings("box(4, 4, 10);\nbox(10, 10, 2).translate(z: 6);", "max_overhang = 60")[0]
            .split(" at (")
            .next(),
        Some("2: 84 mm² overhangs by more than the printer's 60°, with the largest face")
    );
}

#[test]
fn what_is_just_within_the_limits_draws_none() {
    let collar =
        std::fs::read_to_string(project("fixtures/printing/captive-collar.burin")).unwrap();
    for script in [
        "box(100, 60, 50);",
        "box(60, 100, 0.8);",
        "box(108, 3, 3);",
        "box(90, 9, 9); box(90, 9, 9).translate(x: 100);",
        "cube(9); cube(9).translate(x: 9.3);",
        "export(\"a\", cube(40)); export(\"b\", cube(40).translate(z: 50));",
        &collar,
    ] {
        assert_eq!(warnings(script, PRINTER), [""; 0], "{script}");
    }
    // A thin skin round a cavity is no gap.
    assert_eq!(warnings("difference(cube(9), cube(8.8));", "min_gap = 0.3"), [""; 0]);
}

#[test]
fn build_checks_whatever_it_writes() {
    let bench = with_printer("box(9, 9, 0.5);", PRINTER);
    for output in ["a.stl", "a.scad"] {
        let line = format!("build a.burin -o {output} --printer p.toml --deny-warnings");
        bench.burin(&line).fails(1, "a wall is 0.5 mm");
        assert!(!bench.path(output).exists());
    }
}

#[test]
fn test_gives_the_setting_nearest_the_defaults_that_is_past_a_limit() {
    let script = "param bore := 4.0 in 2.0..=9.5; param h := 5 in 2..=20;
                  difference(box(10, 10, h), box(bore, bore, 30));";
    let bench = with_printer(script, PRINTER);
    let ran = bench.burin("test a.burin --printer p.toml").ok();
    assert_eq!(
        ran.says("with -D bore=8.41, a wall is 0.795 mm")
            .err
            .matches("warning")
            .count(),
        1
    );
    bench
        .burin("test a.burin --printer p.toml --deny-warnings")
        .fails(1, "a wall is");
}

#[test]
fn a_fault_in_the_file_is_an_error_at_its_line() {
    for (printer, words) in [
        ("min_gap = 1\nmin_wal = 1", "did you mean `min_wall`?"),
        ("min_gap = 1\n[bed]\nx = 1", "`bed` must be a width, a depth and a height"),
        ("min_gap = 1\nbed = [1, 2]", "`bed` must be"),
        ("min_gap = 1\nmin_wall = \"0.8\"", "`min_wall` must be a number"),
        ("min_gap = 1\nmin_wall = nan", "`min_wall` must be a number"),
        ("min_gap = 1\nmin_wall = 0,8", "this is not TOML"),
        ("min_gap = 1\nmax_overhang = 120", "from 0 to 90"),
    ] {
        let ran = with_printer("cube(9);", printer).burin("check a.burin --printer p.toml");
        ran.fails(1, words).says("p.toml:2:");
    }
    with_printer("cube(9);", "")
        .burin("build a.burin --printer p.toml")
        .fails(1, "gives no limit");
    Bench::with("cube(9);")
        .burin("build a.burin --printer p.toml")
        .fails(1, "cannot read p.toml");
}

#[test]
fn the_file_may_be_as_any_editor_saves_it() {
    let text = "\u{feff}# Größe\r\nmin_wall\u{a0}= 1_0.5\r\n";
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &wide, b"# Gr\xf6\xdfe\rmin_wall = 10.5"] {
        let bench = Bench::with("cube(9);");
        bench.write("p.toml", bytes);
        bench
            .burin("check a.burin --printer p.toml")
            .ok()
            .says("the printer needs 10.5");
    }
}
