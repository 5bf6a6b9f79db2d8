//! admesh, lib3mf and PrusaSlicer find nothing to repair.

use crate::workbench::{Bench, assert_near, files_in, project};
use serde_json::{Value as Json, json};

/// Bodies that share an edge, and a body that touches itself along one.
const PINCHED: [&str; 2] = [
    "cube(5, center: false); cube(5, center: false).translate(5, 5, 0);",
    "difference(cube(12), box(3, 3, 4, center: false),
       box(3, 3, 4, center: false).translate(-3, -3, 0));",
];

/// What admesh counts of faults and repairs.
const ADMESH_FAULTS: [&str; 8] = [
    "Total disconnected facets",
    "Degenerate facets",
    "Edges fixed",
    "Facets removed",
    "Facets added",
    "Facets reversed",
    "Backwards edges",
    "Normals fixed",
];

fn numbers_after(report: &str, label: &str) -> Vec<f64> {
    let mut numbers = Vec::new();
    for (_, rest) in report.lines().filter_map(|line| line.split_once(label)) {
        let mut words = rest.trim_start_matches([' ', ':', '=']).split_whitespace();
        numbers.push(words.next().unwrap().parse().unwrap());
    }
    numbers
}

/// Builds the script at `path`, and gives the volume that burin reports.
fn build(bench: &Bench, path: &str, flags: &str) -> f64 {
    let ran = bench.on("build", path, &format!("--json {flags}"), &[]).ok();
    ran.json()["volume"].as_f64().unwrap()
}

/// The meshes that strict lib3mf finds in `a.3mf`, which must be sound.
fn read_strictly(bench: &Bench, script: &str) -> Vec<Json> {
    let words = [&project("tests/peers/read_3mf.py"), "a.3mf"];
    let read = bench
        .program(&crate::installed("venv/bin/python"), &words)
        .ok()
        .json();
    let objects = read["objects"].as_array().unwrap();
    let are_sound = objects.iter().all(|object| object["sound"] == true);
    assert!(read["warnings"] == 0 && read["thumbnail"] == true && are_sound, "{script}: {read}");
    objects.clone()
}

#[test]
fn admesh_has_nothing_to_fix() {
    let mut paths = files_in("fixtures/examples", ".burin");
    paths.push(project("fixtures/bench/bracket.burin"));
    for path in paths {
        for flags in ["-o a.stl", "-o a.stl --ascii"] {
            let bench = Bench::new();
            let volume = build(&bench, &path, flags);
            let report = bench.program("admesh", &["a.stl"]).ok().out;
            for label in ADMESH_FAULTS {
                assert_eq!(numbers_after(&report, label), [0.0], "{label} in {path}");
            }
            assert_near(numbers_after(&report, "Volume")[0], volume, 1e-3, &path);
        }
    }
}

#[test]
fn lib3mf_and_prusaslicer_read_3mf_with_no_repair() {
    let bench = Bench::new();
    let mut paths = files_in("fixtures/examples", ".burin");
    for (name, script) in ["b.burin", "c.burin"].into_iter().zip(PINCHED) {
        bench.write(name, script);
        paths.push(name.to_owned());
    }
    paths.extend(files_in("fixtures/printing", ".burin"));
    for path in paths {
        build(&bench, &path, "-o a.3mf --slicer orca");
        read_strictly(&bench, &path);
        let volume = build(&bench, &path, "-o a.3mf");
        let objects = read_strictly(&bench, &path);
        if path.ends_with("enclosure.burin") {
            assert_eq!(json!([objects[0]["name"], objects[1]["name"]]), json!(["base", "lid"]));
        }
        let report = bench.program("prusa-slicer", &["--info", "a.3mf"]).ok().out;
        assert_eq!(report.matches("manifold = yes").count(), objects.len(), "{path}: {report}");
        for repair in ["_fixed", "_removed", "_reversed", "degenerate", "backwards"] {
            assert!(!report.contains(repair), "{path}: {report}");
        }
        assert_near(numbers_after(&report, "volume").iter().sum(), volume, 1e-3, &path);
    }
}

#[test]
fn prusaslicer_slices_the_enclosure() {
    let bench = Bench::new();
    let volume = build(&bench, &project("fixtures/examples/enclosure.burin"), "-o a.3mf");
    let line = "--export-gcode --fill-density 100% --fill-pattern rectilinear \
                --output a.gcode a.3mf";
    bench
        .program("prusa-slicer", &line.split(' ').collect::<Vec<_>>())
        .ok();
    // Filled solid, it takes about its own volume of plastic.
    let filament = numbers_after(&bench.text("a.gcode"), "filament used [cm3]")[0];
    assert_near(1000.0 * filament, volume, 0.1, "the filament");
}
