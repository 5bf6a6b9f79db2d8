//! admesh, lib3mf and PrusaSlicer find nothing to repair.

use crate::workbench::{Bench, assert_near, files_in, project};
use serde_json::json;

/// Bodies that share an edge, and a body that touches itself along one.
const PINCHED: [&str; 2] = [
    "cube(5, center: false); cube(5, center: false).translate(5, 5, 0);",
    "difference(cube(12), box(3, 3, 4, center: false), box(3, 3, 4, center: false).translate(-3, -3, 0));",
];

fn numbers_after(report: &str, label: &str) -> Vec<f64> {
    let rests = report.lines().filter_map(|line| line.split_once(label));
    rests
        .map(|(_, rest)| {
            rest.trim_start_matches([' ', ':', '='])
                .split_whitespace()
                .next()
                .unwrap()
                .parse()
                .unwrap()
        })
        .collect()
}

#[test]
fn admesh_has_nothing_to_fix() {
    for path in files_in("fixtures/examples", ".burin")
        .into_iter()
        .chain([project("fixtures/bench/bracket.burin")])
    {
        for flags in ["", "--ascii"] {
            let bench = Bench::new();
            let ours = bench
                .on("build", &path, &format!("-o a.stl --json {flags}"), &[])
                .ok()
                .json();
            let report = bench.program("admesh", &["a.stl"]).ok().out;
            for label in [
                "Total disconnected facets",
                "Degenerate facets",
                "Edges fixed",
                "Facets removed",
                "Facets added",
                "Facets reversed",
                "Backwards edges",
                "Normals fixed",
            ] {
                assert_eq!(numbers_after(&report, label), [0.0], "{label} in {path}");
            }
            assert_near(
                numbers_after(&report, "Volume")[0],
                ours["volume"].as_f64().unwrap(),
                1e-3,
                &path,
            );
        }
    }
}

#[test]
fn lib3mf_and_prusaslicer_read_3mf_with_no_repair() {
    let bench = Bench::new();
    let pinched = PINCHED.iter().zip(["b.burin", "c.burin"]).map(|(script, name)| {
        bench.write(name, script);
        name.to_owned()
    });
    for path in files_in("fixtures/examples", ".burin").into_iter().chain(pinched) {
        let ours = bench.on("build", &path, "-o a.3mf --json", &[]).ok().json();
        let read = bench
            .program(
                &crate::installed("venv/bin/python"),
                &[project("tests/peers/read_3mf.py").as_str(), "a.3mf"],
            )
            .ok()
            .json();
        let objects = read["objects"].as_array().unwrap();
        assert!(
            read["warnings"] == 0 && objects.iter().all(|object| object["sound"] == true),
            "{path}: {read}"
        );
        if path.ends_with("enclosure.burin") {
            assert_eq!(json!([objects[0]["name"], objects[1]["name"]]), json!(["base", "lid"]));
        }
        let report = bench.program("prusa-slicer", &["--info", "a.3mf"]).ok().out;
        assert_eq!(report.matches("manifold = yes").count(), objects.len(), "{path}: {report}");
        assert!(
            !["_fixed", "_removed", "_reversed", "degenerate", "backwards"]
                .iter()
                .any(|repair| report.contains(repair)),
            "{path}: {report}"
        );
        assert_near(
            numbers_after(&report, "volume").iter().sum(),
            ours["volume"].as_f64().unwrap(),
            1e-3,
            &path,
        );
    }
}

#[test]
fn prusaslicer_slices_the_enclosure() {
    let bench = Bench::new();
    let ours = bench
        .on("build", &project("fixtures/examples/enclosure.burin"), "-o a.3mf --json", &[])
        .ok()
        .json();
    bench
        .program(
            "prusa-slicer",
            &[
                "--export-gcode",
                "--fill-density",
                "100%",
                "--fill-pattern",
                "rectilinear",
                "--output",
                "a.gcode",
                "a.3mf",
            ],
        )
        .ok();
    // Filled solid, it takes about its own volume of plastic.
    assert_near(
        1000.0 * numbers_after(&bench.text("a.gcode"), "filament used [cm3]")[0],
        ours["volume"].as_f64().unwrap(),
        0.1,
        "the filament",
    );
}
