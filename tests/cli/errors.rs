//! What a user is told when something is wrong.

use crate::workbench::{Bench, files_in};

/// Each error of a script and then each warning, as `kind LINE:COLUMN message help`.
fn diagnostics(script: &str) -> Vec<String> {
    let report = Bench::with(script).burin("check a.burin --json").json();
    let mut found = Vec::new();
    for kind in ["error", "warning"] {
        for entry in report["files"][0][format!("{kind}s")].as_array().unwrap() {
            let message = entry["message"].as_str().unwrap();
            let help = entry["help"].as_str().unwrap_or("");
            found.push(format!("{kind} {}:{} {message} {help}", entry["line"], entry["column"]));
        }
    }
    found
}

fn is_as_wanted(found: &str, wanted: &str) -> bool {
    let (second_space, _) = wanted.match_indices(' ').nth(1).unwrap();
    let (place, words) = wanted.split_at(second_space + 1);
    found.starts_with(place) && found.contains(words)
}

/// Each file in `fixtures/errors` holds scripts with a blank line between them. A script's comments
/// say what it must draw: `// error LINE:COLUMN words`, or `warning`, with lines counted in that
/// script.
#[test]
fn each_expected_error_and_warning_is_at_its_place() {
    let mut wrong = Vec::new();
    for path in files_in("fixtures/errors", ".burin") {
        for script in std::fs::read_to_string(&path).unwrap().split("\n\n") {
            let found = diagnostics(script);
            let wanted: Vec<&str> =
                script.lines().filter_map(|line| line.strip_prefix("// ")).collect();
            let agree = found
                .iter()
                .zip(&wanted)
                .all(|(found, wanted)| is_as_wanted(found, wanted));
            if found.len() != wanted.len() || !agree {
                wrong.push(format!("{script}\ngave: {found:#?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn an_error_shows_the_line_a_caret_and_a_way_out() {
    let ran = Bench::with("width := 3;\ncube(widht);\n")
        .burin("build a.burin")
        .fails(1, "a.burin:2:6");
    assert!(ran.err.contains(" 2 │ cube(widht);\n   ·      ^^^^^\n"), "{}", ran.err);
    assert!(ran.says("did you mean `width`?").out.is_empty());
}

#[test]
fn an_error_in_a_function_shows_the_calls_that_led_there() {
    let bench = Bench::with("use \"parts/pegs.burin\";\nfn row() { return peg(0); }\nrow();");
    bench.write("parts/pegs.burin", "fn peg(r) {\n  return cylinder(r, 5);\n}");
    bench
        .burin("run a.burin")
        .fails(1, "parts/pegs.burin:2:19")
        .says("in `peg`, called at a.burin:2:19\n  in `row`, called at a.burin:3:1");
}

#[test]
fn a_cycle_of_use_is_named() {
    let bench = Bench::with("use \"b.burin\";");
    bench.write("b.burin", "use \"./a.burin\";");
    bench
        .burin("run a.burin")
        .fails(1, "cycle: a.burin → b.burin → ./a.burin");
}

#[test]
fn an_unknown_parameter_or_preset_lists_the_right_ones() {
    let bench = Bench::with("param wall := 2.0 in 1.0..=4.0; param ribs := 3; cube(wall);");
    bench.write("p.json", r#"{"parameterSets": {"big": {"wall": "4"}, "odd": {"floor": "1"}}}"#);
    bench
        .burin("build a.burin -D wal=3")
        .fails(1, "the parameters are: wall, ribs");
    bench
        .burin("build a.burin -D wall=4.5")
        .fails(1, "outside its range of 1 to 4");
    bench.burin("build a.burin -D ribs=2.5").fails(1, "takes an int");
    bench
        .burin("build a.burin -D wall=2,5")
        .fails(1, "not a comma: wall=2.5");
    bench.burin("build a.burin -D wall=–2").fails(1, "en dash");
    bench
        .burin("build a.burin --params p.json --preset bog")
        .fails(1, "the presets are: big, odd");
    assert!(!bench.path("a.stl").exists());
    bench
        .burin("build a.burin --params p.json --preset odd")
        .ok()
        .says("no parameter `floor`, so its value is not used");
    bench
        .burin("check a.burin --params p.json --preset odd --deny-warnings")
        .fails(1, "no parameter `floor`");
}

#[test]
fn wrong_usage_has_status_2() {
    let bench = Bench::with("cube(1);");
    bench.burin("build").fails(2, "<FILE>");
    bench.burin("build a.burin -o a.obj").fails(2, "end its name in .stl");
    bench.burin("build a.burin -o -").fails(2, "--format");
    bench
        .burin("build a.burin -o - --format stl --json")
        .fails(2, "cannot share");
    bench.burin("build a.burin --segments 2").fails(2, "3..=10000");
    bench.burin("build a.burin -D wall").fails(2, "NAME=VALUE");
    bench.write("b.burin", [0; 84]);
    bench.burin("build b.burin").fails(1, "a binary file");
    bench
        .burin("build missing.burin")
        .fails(1, "cannot read missing.burin");
}

#[test]
fn denied_warnings_fail_and_write_nothing() {
    let bench = Bench::with("cube(25 / 2);");
    bench
        .burin("build a.burin --deny-warnings")
        .fails(1, "lost its remainder");
    assert!(!bench.path("a.stl").exists());
    assert_eq!(bench.burin("build a.burin --json").ok().json()["warnings"][0]["column"], 6);
}

#[test]
fn check_goes_on_after_a_bad_file_and_writes_nothing() {
    let bench = Bench::with("cube(;");
    bench.write("b.burin", "cube(1);");
    bench.burin("check a.burin b.burin").fails(1, "b.burin: no errors");
    assert!(!bench.path("b.stl").exists());
}
