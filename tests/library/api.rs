//! What only a user of the library can do. The command's tests cover the rest, which it shares.

use burin::{
    Allowed, CancelToken, Disk, Error, Files, MemoryFiles, Options, Picture, Script, Severity,
    Trials, Value, Workspace,
};
use rayon::prelude::*;
use std::io::{self, Read};
use std::path::Path;

fn script(text: &str) -> Script {
    Script::parse("a.burin", text).unwrap()
}

fn volume(workspace: &Workspace, path: impl AsRef<Path>) -> Result<f64, Error> {
    Ok(workspace.load(path)?.run(&Options::default())?.mesh()?.volume())
}

#[test]
fn files_in_memory_serve_libraries_meshes_and_presets_and_hide_the_disk() {
    let files = MemoryFiles::default();
    let mut stl = Vec::new();
    script("cube(2);")
        .run(&Options::default())
        .unwrap()
        .mesh()
        .unwrap()
        .write_stl(&mut stl)
        .unwrap();
    files.insert("meshes/die.stl", stl);
    files.insert("lib/dice.burin", "fn die() { return import(\"../meshes/die.stl\"); }");
    files.insert("./a.burin", "use \"lib/dice.burin\"; param k := 1; die().scale(k);");
    files.insert("a.json", r#"{"parameterSets": {"big": {"k": "2", "gone": "1"}}}"#);
    let workspace = Workspace::new(files.clone());
    assert_eq!(volume(&workspace, "a.burin").unwrap(), 8.0);
    assert_eq!(workspace.inspect("meshes/die.stl").unwrap().volume, 8.0);

    let script = workspace.load("a.burin").unwrap();
    let design = script.run(&Options::default().preset(&script.preset("a.json", None).unwrap()));
    let design = design.unwrap();
    assert_eq!(design.mesh().unwrap().volume(), 64.0);
    assert!(design.warnings()[0].message.contains("no parameter `gone`"));

    let on_disk = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/examples/hook.stl");
    files.insert("a.burin", format!("import({on_disk:?});"));
    assert!(
        volume(&workspace, "a.burin")
            .unwrap_err()
            .to_string()
            .contains("no such file")
    );
}

#[test]
fn a_buffer_hides_the_file_below_it_until_it_is_removed() {
    let folder = tempfile::tempdir().unwrap();
    let [main, library] = ["a.burin", "lib.burin"].map(|name| folder.path().join(name));
    std::fs::write(&main, "use \"./lib.burin\"; cube(side());").unwrap();
    std::fs::write(&library, "fn side() { return 2; }").unwrap();
    let buffers = MemoryFiles::over(Disk);
    let workspace = Workspace::new(buffers.clone());
    buffers.insert(&library, "fn side() { return 3; }");
    assert_eq!(volume(&workspace, &main).unwrap(), 27.0);
    buffers.remove(&library);
    assert_eq!(volume(&workspace, &main).unwrap(), 8.0);
}

struct Endless;

impl Files for Endless {
    fn open(&self, _: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(io::repeat(b' ')))
    }
}

#[test]
fn the_limits_hold_for_any_files() {
    let error = Workspace::new(Endless).load("a.burin").unwrap_err();
    assert_eq!(error.to_string(), "a.burin is larger than the limit of 64 MiB");
}

#[test]
fn a_workspace_meshes_again_only_what_changed() {
    let text = "param h := 1;
                plate := box(50, 50, 2);
                for i in 0..9 do
                  plate := difference(plate, sphere(5 * i - 20, 0, 1, 2 + i * 0.1));
                box(5, 5, h).translate(0, 20, 1);";
    let work = |workspace: &Workspace, h: i32| {
        let options = Options::default().define("h", h);
        workspace
            .parse("a.burin", text)
            .unwrap()
            .run(&options)
            .unwrap()
            .mesh()
            .unwrap();
        assert_eq!(options.progress.done(), options.progress.total());
        options.progress.done()
    };
    let workspace = Workspace::default();
    let whole = work(&workspace, 1);
    assert_eq!(work(&workspace, 1), 0);
    assert!((1..whole / 3).contains(&work(&workspace, 2)));
    for too_small in [0, 1000].map(|bytes| Workspace::default().with_cache_bytes(bytes)) {
        work(&too_small, 1);
        assert!(work(&too_small, 1) > whole / 2);
    }
}

fn cancellable() -> (Options, CancelToken) {
    let mut options = Options::default();
    options.max_steps = u64::MAX;
    let token = options.cancel.clone();
    (options, token)
}

#[test]
fn an_endless_run_stops_when_it_is_cancelled() {
    for endless in ["while true {}", "fn f() { return 1; } while true do f();"] {
        let script = script(&format!("print(1); {endless}"));
        let (options, token) = cancellable();
        assert!(
            script
                .run_printing(&options, |_| token.cancel())
                .unwrap_err()
                .is_cancelled()
        );
        let (options, token) = cancellable();
        assert!(script.trace(&options, |_| token.cancel()).unwrap_err().is_cancelled());
        assert!(script.test(&options, Trials::default()).unwrap_err().is_cancelled());
    }
}

#[test]
fn a_design_stops_meshing_and_converting_when_it_is_cancelled() {
    let (options, token) = cancellable();
    let design = script("param r := 2; difference(cube(3), sphere(r));")
        .run(&options)
        .unwrap();
    token.cancel();
    assert!(design.mesh().unwrap_err().is_cancelled());
    assert!(design.last_frame().assembly().unwrap_err().is_cancelled());
    assert!(design.last_frame().to_openscad().unwrap_err().is_cancelled());
    assert!(design.to_openscad().text.contains("sphere(r"));
}

#[test]
fn a_diagnostic_has_its_end_and_its_calls() {
    let script = script("fn half(x) {\n  return x /\n    0;\n}\nhalf(4);");
    let diagnostic = script.run(&Options::default()).unwrap_err().diagnostics().remove(0);
    let ends = [diagnostic.place.as_ref(), diagnostic.end.as_ref()];
    assert_eq!(ends.map(|place| place.unwrap().to_string()), ["a.burin:2:10", "a.burin:3:6"]);
    assert_eq!((&*diagnostic.calls[0].function, diagnostic.calls[0].place.line), ("half", 5));
    assert_eq!(diagnostic.severity, Severity::Error);
}

#[test]
fn parameters_and_variables_come_as_values() {
    let script =
        script("param label := \"a\" in [\"a\", \"\\\"b\\\"\"]; row := [label, 7 / 2, cube(1)];");
    let quoted = Value::String("\"b\"".into());
    let design = script.run(&Options::default().set("label", &quoted)).unwrap();
    let label = design.parameters().remove(0);
    assert_eq!(label.allowed, Allowed::Choices(vec![label.default.clone(), quoted.clone()]));
    assert_eq!(label.value, quoted);
    let row = design.variable("row").unwrap();
    assert_eq!(row, Value::List(vec![quoted, Value::Int(3), Value::Solid(1)]));
    assert_eq!(row.to_string(), r#"["\"b\"", 3, solid(1)]"#);
}

#[test]
fn a_failing_trial_gives_options_that_fail_again() {
    let script = script("param n := 2 in 1..=9; require(n > 1); assert(n < 6); cube(n);");
    let report = script.test(&Options::default(), Trials::default()).unwrap();
    assert!(!report.is_ok() && report.rejection.unwrap().is_rejection());
    let failure = report.failure.unwrap();
    assert_eq!(failure.values, [("n".to_owned(), Value::Int(6))]);
    assert!(script.run(&failure.options).is_err());
}

#[test]
fn every_thread_of_the_callers_pool_can_run_a_script_that_measures() {
    let script = script("param r := 2.0 in 1.6..=2.4; volume(difference(cube(3), sphere(r)));");
    let mut trials = Trials::default();
    trials.cases = 2;
    let (sender, outcome) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let options = Options::default();
        let passes = |_| script.run(&options).is_ok() && script.test(&options, trials).is_ok();
        sender.send((0..2 * rayon::current_num_threads()).into_par_iter().all(passes))
    });
    // Only so that a deadlock fails the test instead of hanging it.
    assert_eq!(outcome.recv_timeout(std::time::Duration::from_secs(120)), Ok(true));
}

#[test]
fn a_picture_of_no_size_or_a_vast_one_is_refused() {
    assert!(Picture::new(0, 10).is_err() && Picture::new(10, 8193).is_err());
}
