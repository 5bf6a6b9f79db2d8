//! `burin test --openscad`, with OpenSCAD 2021.01 and 2025 for the command.

use crate::openscad::{BOTH, render};
use crate::workbench::{Bench, Ran, assert_near, files_in, project};

const DEBIAN: &str = "openscad --hardwarnings";

fn current() -> String {
    format!("node \"{}\" \"{}\"", project("tests/peers/openscad.mjs"), crate::installed(""))
}

fn test(bench: &Bench, path: &str, command: &str, flags: &str) -> Ran {
    bench.on("test", path, flags, &["--openscad".to_owned(), command.to_owned()])
}

#[test]
fn both_versions_agree_on_strings_refusals_frames_and_outlines() {
    let scripts = [
        (
            r#"param größe := 4 in 2..=4; param module := "a" in ["a", "é \"$x\" \\"];
            require(größe > 2); box(größe, len(module), 1).translate(x: 90);"#,
            "2 cases passed, 1 skipped, 3 renders agreed",
        ),
        (
            "param flat := false; cube(2); paint;
            if flat then clear; cube(1).translate(z: 3); paint;",
            "2 cases passed, 0 skipped, 4 renders agreed",
        ),
        (
            "param r := 2.0 in 1.0..=2.0;
            export(\"gasket\", difference(rect(9, 7).offset(r, segments: 7), circle(r)));",
            "2 cases passed, 0 skipped, 2 renders agreed",
        ),
    ];
    for (script, tally) in scripts {
        for command in [DEBIAN, &current()] {
            test(&Bench::with(script), "a.burin", command, "--cases 0")
                .ok()
                .says(tally);
        }
    }
}

/// Nearly all of each is corners, whose facets differ by several hundredths of the volume.
#[test]
fn the_margin_allows_for_coarse_corners() {
    let shapes = [
        "cube(10).fillet(4.9, segments: n).scale(2)",
        "polygon([[0, 0], [2, 0], [0.5, 1]]).offset(6, segments: n).extrude(3)",
    ];
    for shape in shapes {
        let bench = Bench::with(&format!("param n := 12 in [3, 4, 5, 7, 12, 13, 17]; {shape};"));
        test(&bench, "a.burin", DEBIAN, "--cases 0").ok();
    }
}

#[test]
fn a_file_that_is_changed_on_its_way_is_caught_by_lines_that_work() {
    let bench = Bench::with("param w := 4 in 2..=9; box(w, 3, 2);");
    let spoil = "for model; do :; done; sed -i 's/\\[w, /[min(w, 6), /' \"$model\"";
    bench.write("spoilt.sh", format!("{spoil}; exec openscad \"$@\""));
    let lines = test(&bench, "a.burin", "sh spoilt.sh", "")
        .fails(1, "another solid")
        .out;
    assert!(lines.starts_with("burin build a.burin -D w=7\n"), "{lines}");
    bench
        .program("sh", &["-ec", &lines.replace("burin build", "\"$BURIN\" build")])
        .ok();
    let volumes = ["a.stl", "a-test.stl"].map(|name| bench.solid(name).volume().round());
    assert_eq!(volumes, [42.0, 36.0]);
}

/// The properties trust an interpreter of OpenSCAD, which is held to this file too.
#[test]
fn both_versions_pass_the_assertions_on_the_language() {
    let bench = Bench::new();
    bench.write("a.scad", include_str!("../../fixtures/semantics.scad"));
    for version in BOTH {
        let volume = render(&bench, version, &[]).unwrap().volume();
        assert_near(volume, 111.0, 1e-6, format!("{version:?}"));
    }
}

/// Each end of each range is some hundreds of renders, which the old kernel would need hours for.
#[test]
#[ignore = "it takes many minutes; `make test-examples` runs it"]
fn every_example_passes() {
    for path in files_in("fixtures/examples", ".burin") {
        test(&Bench::new(), &path, &current(), "--cases 2").ok();
    }
}
