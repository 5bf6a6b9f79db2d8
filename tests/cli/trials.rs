//! `burin test`

use crate::workbench::{BURIN, Bench, Ran, assert_near, files_in};
use std::collections::BTreeSet;

const BAR: &str = "param length := 40.0 in 30.0..=60.0;
param hole := 3.0 in 1.0..=9.0;
bar := difference(box(length, 14, 4), cylinder(hole, 10));
assert(bodies(bar) == 1, \"the hole cuts the bar in two\");";

#[test]
fn a_failure_is_shrunk_to_a_line_that_reproduces_it() {
    let bench = Bench::with(BAR);
    let line = bench
        .burin("test a.burin")
        .fails(1, "the hole cuts the bar in two")
        .out;
    let radius: f64 = line
        .trim()
        .strip_prefix("burin build a.burin -D hole=")
        .unwrap()
        .parse()
        .unwrap();
    assert_eq!(radius, 7.01);
    bench
        .burin(line.trim().strip_prefix("burin ").unwrap())
        .fails(1, "the hole cuts the bar in two");
    bench.burin("test a.burin -D hole=6").ok();
}

#[test]
fn random_values_find_what_the_ends_miss_and_the_seed_repeats_them() {
    let bench = Bench::with(
        "param x := 0.0 in -10.0..=10.0; param on := false;
         assert(!(on && x < -4 && x > -8), \"in the gap\"); cube(1);",
    );
    bench.burin("test a.burin --cases 0").ok();
    let [first, second] = [0, 1].map(|_| {
        bench
            .burin("test a.burin --cases 99 --seed 5 --json")
            .fails(1, "in the gap")
            .json()
    });
    assert_eq!(
        (&first, &first["files"][0]["values"]),
        (&second, &serde_json::json!({"x": -4.01, "on": true}))
    );
}

#[test]
fn rejected_values_are_counted_and_cannot_be_all() {
    let bench = Bench::with("param n := 2 in 1..=4; require(n > 1, \"too few\"); cube(n);");
    bench
        .burin("test a.burin --cases 0")
        .ok()
        .says("2 cases passed, 1 skipped");
    bench.write("a.burin", "param n := 2 in 1..=4; require(n > 9, \"too few\"); cube(n);");
    bench.burin("test a.burin").fails(1, "nothing was tested");
}

#[test]
fn an_empty_mesh_fails() {
    let bench = Bench::with("param cut := 1 in 1..=9; difference(cube(4), cube(cut));");
    assert_eq!(
        bench.burin("test a.burin").fails(1, "leaves the model empty").out,
        "burin build a.burin -D cut=4\n"
    );
}

#[test]
fn a_hidden_parameter_is_listed_as_such_and_still_varied() {
    let bench = Bench::with(
        "/* [Size] */\n// The side\nparam w := 2 in 1..9;
        /* [Hidden] */\nparam fit := 0.1 in [0.1, 0.2]; assert(fit < 0.2); cube(w);",
    );
    let wanted = serde_json::json!([
        {
            "name": "w", "value": 3, "default": 2, "description": "The side", "group": "Size",
            "hidden": false, "range": {"low": 1.0, "high": 9.0, "inclusive": false},
        },
        {
            "name": "fit", "value": 0.1, "default": 0.1, "description": "", "group": "Hidden",
            "hidden": true, "choices": [0.1, 0.2],
        },
    ]);
    let result = |command: &str| bench.on(command, "a.burin", "-D w=3 --json", &[]).ok().json();
    for listed in [&result("run"), &result("build"), &result("check")["files"][0]] {
        assert_eq!(listed["parameters"], wanted);
    }
    let line = bench.burin("test a.burin").fails(1, "assertion failed").out;
    assert_eq!(line, "burin build a.burin -D fit=0.2\n");
}

#[test]
fn the_flat_file_keeps_the_header() {
    let bench = Bench::with("// Share it under CC BY 4.0.\n\ncube(1);");
    let text = bench.burin("build a.burin --flat --format scad -o -").ok().out;
    assert!(text.starts_with("// Share it under CC BY 4.0.\n"), "{text}");
}

#[test]
fn every_example_passes_with_no_warning() {
    for path in files_in("fixtures/examples", ".burin") {
        Bench::new().on("test", &path, "--cases 4 --deny-warnings", &[]).ok();
    }
}

/// Stands for OpenSCAD, by building the script `b.burin` with the `-D`s that it is given. It notes
/// them in `calls`, and the file that it is given in `files`.
const MOCK: &str = r#"
for word; do result=$model; model=$word; done
cksum < "$model" >> files
count=$(($# - 5))
for word; do
  shift
  if [ $count -gt 0 ]; then set -- "$@" "$word"; fi
  count=$((count - 1))
done
printf '%s\n' "$*" >> calls
said=$("$BURIN" build b.burin "$@" -o "$result" 2>&1) && exit
case $said in
  *"requirement not met"*) echo "ERROR: Assertion 'false' failed" ;;
  *"nothing to export"*) echo "Current top level object is empty." ;;
  *) echo "$said" ;;
esac
exit 1
"#;

const PLATE: &str = "param w := 10.0 in 5.0..=20.0; param h := 2 in 1..=4;";

/// With `ours` to test, and a mock that renders `theirs`.
fn mocked(ours: &str, theirs: &str) -> Bench {
    let bench = Bench::with(ours);
    bench.write("b.burin", theirs);
    bench.write("my mock.sh", MOCK);
    bench
}

/// Tests `a.burin` against `command`, and sees that no temporary is left.
fn against(bench: &Bench, command: &str, flags: &str) -> Ran {
    std::fs::create_dir_all(bench.path("tmp")).unwrap();
    let temporaries = format!("TMPDIR={}", bench.path("tmp").display());
    let mut words = vec![&temporaries, BURIN, "test", "a.burin", "--openscad", command];
    words.extend(flags.split_whitespace());
    let ran = bench.program("env", &words);
    assert_eq!(bench.path("tmp").read_dir().unwrap().count(), 0);
    ran
}

fn against_mock(bench: &Bench, flags: &str) -> Ran {
    against(bench, "sh 'my mock.sh'", flags)
}

/// The lines of a file, and how many of them differ.
fn noted(bench: &Bench, name: &str) -> (Vec<String>, usize) {
    let lines: Vec<String> = bench.text(name).lines().map(str::to_owned).collect();
    let distinct = BTreeSet::from_iter(&lines).len();
    (lines, distinct)
}

#[test]
fn one_conversion_is_rendered_once_at_each_set_of_values() {
    let script = format!("{PLATE} box(w, 8, h);");
    let bench = mocked(&script, &script);
    let report = against_mock(&bench, "--json").ok().json();
    let (calls, distinct) = noted(&bench, "calls");
    assert_eq!((calls.len(), distinct, noted(&bench, "files").1), (15, 15, 1));
    assert!(calls.contains(&"-D w=20 -D h=4".to_owned()));
    assert_eq!([&report["files"][0]["passed"], &report["files"][0]["renders"]], [15, 15]);
}

#[test]
fn a_wrong_render_is_caught_and_shrunk_with_no_set_rendered_twice() {
    let bench = mocked(
        &format!("{PLATE} box(w, 8, h);"),
        &format!("{PLATE} box(w, if w > 13 && h > 2 then 8.004 else 8, h);"),
    );
    let ran = against_mock(&bench, "").fails(1, "OpenSCAD renders another solid");
    assert_eq!(
        ran.out,
        "burin build a.burin -D w=13.01 -D h=3\n\
         burin build a.burin -o a-test.scad\n\
         sh 'my mock.sh' -D w=13.01 -D h=3 --export-format binstl -o a-test.stl a-test.scad\n"
    );
    let (calls, distinct) = noted(&bench, "calls");
    assert_eq!(calls.len(), distinct);
    let report = against_mock(&bench, "--json")
        .fails(1, "312.396")
        .says("312.240")
        .json();
    let found = &report["files"][0]["openscad"];
    assert_near(found["built"]["volume"].as_f64().unwrap(), 312.24, 1e-6, found);
    assert_near(found["rendered"]["volume"].as_f64().unwrap(), 312.39612, 1e-6, found);
    assert_eq!(found["convert"], "burin build a.burin -o a-test.scad");
}

#[test]
fn the_margin_catches_a_small_move_and_widens_only_for_coarse_corners() {
    let run = |ours: &str, change: &str| {
        against_mock(&mocked(&format!("{ours};"), &format!("{ours}.{change};")), "")
    };
    run("cube(10)", "translate(x: 0.0005)").ok();
    run("cube(10)", "translate(x: 0.005)").fails(1, "centred on (0.005, 0, 0)");
    run("cube(10)", "scale(x: 1.0002)").fails(1, "another solid");
    run("cube(10).fillet(4.9, segments: 12)", "scale(x: 0.96)").ok();
    run("cube(10).fillet(4.9, segments: 48)", "scale(x: 0.99)").fails(1, "another solid");
    run("cube(10).fillet(1, segments: 12)", "scale(x: 1.001)").fails(1, "another solid");
    run("rect(1, 1).offset(6, segments: 7).extrude(2)", "scale(x: 1.05)").ok();
    run("rect(30, 20).offset(2).extrude(2)", "scale(x: 1.0005)").fails(1, "another solid");
}

#[test]
fn a_fixed_parameter_is_converted_again_and_the_others_are_still_passed() {
    let ours = "param flat := false; param w := 2 in 1..=3;
        if flat then clear; cube(w);";
    let bench = mocked(ours, "param w := 2 in 1..=3; cube(w);");
    against_mock(&bench, "--cases 0").ok().says("`flat` is fixed");
    let (calls, _) = noted(&bench, "calls");
    assert_eq!(calls.iter().filter(|call| *call == "-D w=3").count(), 2);
    assert_eq!(noted(&bench, "files").1, 2);

    let bench = mocked(&format!("cube(9); {ours}"), "param w := 2 in 1..=3; cube(9);");
    let lines = against_mock(&bench, "--cases 0").fails(1, "another solid").out;
    assert!(lines.contains("burin build a.burin -D flat=true -o a-test.scad\n"), "{lines}");
}

#[test]
fn names_are_spelt_for_openscad_and_strings_stay_text() {
    let script = |names: [&str; 2]| {
        let [size, label] = names;
        format!(
            r#"param {size} := 2 in 1..=3;
            param {label} := "a" in ["a", "$(touch x); \"q\" \\ *"];
            cube({size} + len({label}));"#
        )
    };
    let bench = mocked(&script(["größe", "module"]), &script(["grosse", "module_"]));
    against_mock(&bench, "--cases 0").ok();
    let (calls, _) = noted(&bench, "calls");
    assert!(calls.contains(&r#"-D grosse=3 -D module_="$(touch x); \"q\" \\ *""#.to_owned()));
    assert!(!bench.path("x").exists());
}

#[test]
fn both_must_refuse_the_same_values() {
    let script = |check: &str| format!("{PLATE} s := box(w, 8, h); {check}");
    let run = |ours: &str, theirs: &str| {
        against_mock(&mocked(&script(ours), &script(theirs)), "--cases 0")
    };
    let narrow = "require(w < 15, \"too wide\");";
    run(narrow, narrow)
        .ok()
        .says("5 cases passed, 2 skipped, 7 renders agreed");
    let ran = run(narrow, "").fails(1, "OpenSCAD accepts values that the script refuses");
    assert!(ran.out.starts_with("burin build a.burin -D w=15.0\n"), "{}", ran.out);
    run("", narrow).fails(1, "OpenSCAD refuses values that burin builds");
    // The file has this one only as a comment.
    let measured = "require(volume(hull(copy(s), cube(1))) < 300); \
                    export(\"s\", s);";
    run(measured, "").ok().says("3 skipped, 4 renders agreed");
}

#[test]
fn frames_parts_and_outlines_are_rendered() {
    let bench = mocked("cube(2); paint; clear; cube(3); paint;", "cube(3);");
    let lines = against_mock(&bench, "").fails(1, "another solid").out;
    assert!(lines.contains("burin build a.burin --frame 1 -o a-test.scad\n"), "{lines}");

    let parts = r#"export("a", cube(2)); export("b", cube(1).translate(x: 5));
        export("c", rect(9, 9));"#;
    against_mock(&mocked(parts, "cube(2); cube(1).translate(x: 5);"), "").ok();
    against_mock(&mocked(parts, "cube(2);"), "").fails(1, "another solid");

    let gasket = format!("{PLATE} export(\"gasket\", rect(w, h));");
    let sheet = |height: &str| mocked(&gasket, &format!("{PLATE} rect(w, {height}).extrude(1);"));
    against_mock(&sheet("h"), "--cases 0").ok().says("7 renders agreed");
    let lines = against_mock(&sheet("2"), "--cases 0").fails(1, "another drawing").out;
    assert!(lines.ends_with("-D h=1 -o a-test.svg a-test.scad\n"), "{lines}");
}

#[test]
fn a_command_that_gives_no_solid_fails_with_its_reason() {
    let bench = mocked(&format!("{PLATE} box(w, 8, h);"), "difference(cube(1), cube(2));");
    against_mock(&bench, "").fails(1, "another solid: nothing, where burin builds 160.000 mm³");
    let missing = against(&bench, "./missing --x", "--json").fails(1, "cannot run `./missing`");
    assert_eq!(missing.json()["ok"], false);
    against(&bench, "true", "").fails(1, "it wrote no file");
    against(&bench, "sh -c 'echo no display >&2; exit 3'", "")
        .fails(1, "exit status: 3")
        .says("no display");
    against(&bench, "sh -c 'echo rubbish > \"$4\"' sh", "").fails(1, "not an STL file");
    against(&bench, "sh -c yes", "").fails(1, "wrote too much");
    against(&bench, "'open", "").fails(2, "never closed");
    bench.burin("test a.burin --render-timeout 5").fails(2, "--openscad");
}

/// A command that waits for a child of its own, whose number it leaves in `child`.
const ENDLESS: &str = "sh -c 'sleep 300 & echo $! > new; mv new child; wait'";

/// Whether `happened` holds within a generous time.
fn soon(happened: impl Fn() -> bool) -> bool {
    (0..3000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        happened()
    })
}

fn child_has_ended(bench: &Bench) -> bool {
    let state = std::fs::read_to_string(format!("/proc/{}/stat", bench.text("child").trim()));
    state.map_or(true, |state| state.contains(") Z "))
}

#[test]
fn a_render_that_never_ends_is_stopped_with_all_that_it_started() {
    let bench = Bench::with(&format!("{PLATE} box(w, 8, h);"));
    against(&bench, ENDLESS, "--render-timeout 2").fails(1, "did not end within 2 seconds");
    assert!(soon(|| child_has_ended(&bench)));
}

#[test]
fn an_interrupt_stops_the_render_and_removes_its_files() {
    let bench = Bench::with("cube(1);");
    std::fs::create_dir(bench.path("tmp")).unwrap();
    // The tests may have been started with Ctrl-C ignored.
    let mut command = bench.command("env");
    command.args(["--default-signal", BURIN, "test", "a.burin", "--openscad", ENDLESS]);
    let mut burin = command.env("TMPDIR", bench.path("tmp")).spawn().unwrap();
    assert!(soon(|| bench.path("child").exists()));
    bench
        .program("sh", &["-c", &format!("kill -INT {}", burin.id())])
        .ok();
    assert_eq!(burin.wait().unwrap().code(), Some(130));
    assert!(soon(|| child_has_ended(&bench)));
    assert_eq!(bench.path("tmp").read_dir().unwrap().count(), 0);
}
