//! OpenSCAD 2021.01 and 2025 render the `.scad` output as the solid that burin builds.

use crate::generators::{check, fill, one_of, programs, solids};
use crate::workbench::{Bench, Ran, Solid, assert_near, expected, files_in, project};
use proptest::prelude::*;
use std::cell::Cell;

/// The two builds of OpenSCAD.
#[derive(Clone, Copy, Debug)]
pub enum Version {
    Debian,
    Current,
}

/// Each of them.
pub const BOTH: [Version; 2] = [Version::Debian, Version::Current];

/// Renders `a.scad` as `theirs.stl`.
pub fn openscad(bench: &Bench, version: Version, flags: &[String]) -> Ran {
    let command = match version {
        Version::Debian => vec!["openscad".to_owned(), "--hardwarnings".to_owned()],
        Version::Current => {
            vec!["node".to_owned(), project("tests/peers/openscad.mjs"), crate::installed("")]
        }
    };
    let rest = ["--export-format", "binstl", "-o", "theirs.stl", "a.scad"].map(str::to_owned);
    bench.program("timeout", &[&["300".to_owned()], &command[..], flags, &rest].concat())
}

/// `None` if it finds nothing there.
pub fn render(bench: &Bench, version: Version, defines: &[String]) -> Option<Solid> {
    let ran = openscad(bench, version, defines);
    if ran.err.contains("top level object is empty") {
        return None;
    }
    assert_eq!(ran.status, Some(0), "{version:?}: {}\n{}", ran.err, bench.text("a.scad"));
    Some(bench.solid("theirs.stl"))
}

/// Of a solid of even density.
pub fn centre_of_mass(solid: &Solid) -> glam::DVec3 {
    solid
        .triangles
        .iter()
        .map(|[a, b, c]| (a + b + c) * a.dot(b.cross(*c)) / 24.0)
        .sum::<glam::DVec3>()
        / solid.volume()
}

/// The `-D` flags for those of `values` that the converted `text` offers.
fn offered_defines(text: &str, values: &[(&str, String)]) -> Vec<String> {
    let offered = text.split("/* [Hidden] */").next().unwrap();
    let values = values
        .iter()
        .filter(|(name, _)| offered.contains(&format!("\n{name} = ")));
    values
        .flat_map(|(name, value)| ["-D".to_owned(), format!("{name}={value}")])
        .collect()
}

/// Converts once, and then gives both programs each set of values that the file offers.
pub fn assert_converts(
    bench: &Bench,
    path: &str,
    flags: &str,
    versions: &[Version],
    value_sets: &[Vec<(&str, String)>],
) {
    bench.on("build", path, &format!("-o a.scad {flags}"), &[]).ok();
    let text = bench.text("a.scad");
    for values in value_sets {
        let defines = offered_defines(&text, values);
        let ours = bench.on("build", path, "-o ours.stl --json", &defines).ok().json();
        for &version in versions {
            let theirs = render(bench, version, &defines).unwrap();
            assert_near(
                theirs.volume(),
                ours["volume"].as_f64().unwrap(),
                1e-4,
                format!("{path} in {version:?} with {defines:?}:\n{text}"),
            );
            // Not the bounds: where faces are flush but for rounding, OpenSCAD leaves skins of no
            // volume.
            let here = centre_of_mass(&bench.solid("ours.stl"));
            let there = centre_of_mass(&theirs);
            assert!(
                here.abs_diff_eq(there, 2e-3),
                "{here} against {there} in {version:?} with {defines:?}:\n{text}"
            );
        }
    }
}

fn hold_fixtures(folder: &str, flat: bool) {
    for (path, defines, case) in expected(folder) {
        let bench = Bench::new();
        let (ours, theirs) = if flat {
            (&defines[..], &[][..])
        } else {
            (&[][..], &defines[..])
        };
        bench
            .on("build", &path, if flat { "-o a.scad --flat" } else { "-o a.scad" }, ours)
            .ok();
        // The full tree takes the old kernel most of a minute.
        for version in BOTH
            .into_iter()
            .skip(usize::from(path.ends_with("tree.burin") && defines.is_empty()))
        {
            match render(&bench, version, theirs) {
                Some(solid) => solid.assert_fills(&case),
                None => assert_eq!(case["empty"], true, "{case}"),
            }
        }
    }
}

#[test]
fn flat_solids() {
    hold_fixtures("solids", true);
}

#[test]
fn flat_parts() {
    hold_fixtures("parts", true);
}

#[test]
fn converted_parts_at_other_values() {
    hold_fixtures("parts", false);
}

#[test]
fn scripts_that_once_converted_wrongly() {
    for (path, defines, case) in expected("convert-faults") {
        let bench = Bench::new();
        // A parameter that is offered starts at its default, so that OpenSCAD changes it.
        bench.on("build", &path, "-o a.scad", &[]).ok();
        if bench.text("a.scad").contains("is fixed by") {
            assert!(case["offers"].is_null(), "{case}");
            bench.on("build", &path, "-o a.scad", &defines).ok();
        }
        for version in BOTH {
            if case["refused"] == true {
                openscad(&bench, version, &defines).says("Assertion");
            } else {
                render(&bench, version, &defines).unwrap().assert_fills(&case);
            }
        }
    }
}

#[test]
fn what_follows_another_parameter_is_enforced() {
    let bench = Bench::with(
        "param outer := 10.0 in 5.0..=40.0; param inner := 4.0 in 1.0..outer;
        param k := 2.0 in [2.0, outer / 2];
        difference(cube(outer), box(inner, k, 50));",
    );
    let within = [("outer", "30"), ("inner", "25"), ("k", "15")]
        .map(|(name, value)| (name, value.to_owned()));
    assert_converts(&bench, "a.burin", "", &BOTH, &[within.to_vec()]);
    for version in BOTH {
        openscad(&bench, version, &["-Dinner=10".to_owned()]).says("inner is outside its range");
        openscad(&bench, version, &["-Dk=15".to_owned()]).says("k is not among its choices");
    }
}

/// The build for browsers has the smallest stack.
#[test]
fn long_walks_do_not_nest() {
    for script in std::fs::read_to_string(project("fixtures/walks.burin"))
        .unwrap()
        .split("\n\n")
    {
        let bench = Bench::with(&format!("param n := 5 in 0..=70;\n{script}"));
        assert_converts(&bench, "a.burin", "", &[Version::Debian], &[vec![("n", "3".to_owned())]]);
        assert_converts(
            &bench,
            "a.burin",
            "",
            &[Version::Current],
            &[0, 70].map(|n| vec![("n", format!("{n}"))]),
        );
        assert!(!bench.text("a.scad").contains("is fixed"), "{script}");
    }
}

#[test]
fn examples_flat_and_converted() {
    let others = [
        ("vents", "0"),
        ("length", "55.5"),
        ("teeth", "19"),
        ("base", "3"),
        ("twist", "-40"),
        ("flutes", "4"),
        ("bolt", "\"M3\""),
        ("mouth", "22"),
        ("screw", "3.2"),
    ];
    for path in files_in("fixtures/examples", ".burin") {
        assert_converts(&Bench::new(), &path, "--flat", &[Version::Current], &[Vec::new()]);
        // The old kernel is too slow for the thousands of faces of a thread, a gear or a relief.
        let script = std::fs::read_to_string(&path).unwrap();
        let dense = ["std:threads", "std:gears", "surface("];
        let is_dense = dense.iter().any(|words| script.contains(words));
        assert_converts(
            &Bench::new(),
            &path,
            "",
            if is_dense { &[Version::Current] } else { &BOTH },
            &[others.iter().map(|&(name, value)| (name, value.to_owned())).collect()],
        );
    }
}

/// Each has the parameters `n` and `w`, and says in its first line which of them must be offered.
#[test]
fn scripts_that_are_hard_to_convert() {
    let values = [(0, 0.7), (1, 1.5), (4, 2.9)]
        .map(|(n, w)| vec![("n", format!("{n}")), ("w", format!("{w}"))]);
    for script in std::fs::read_to_string(project("fixtures/conversions.burin"))
        .unwrap()
        .split("\n\n")
    {
        let bench =
            Bench::with(&format!("param n := 2 in 0..=4; param w := 1.2 in 0.5..=3.0;\n{script}"));
        assert_converts(&bench, "a.burin", "", &[Version::Debian], &values);
        assert_converts(&bench, "a.burin", "", &[Version::Current], &values[2..]);
        let text = bench.text("a.scad");
        let offered: Vec<&str> = ["n", "w"]
            .into_iter()
            .filter(|name| !text.contains(&format!("`{name}` is fixed")))
            .collect();
        assert_eq!(
            script.lines().next().unwrap().split_once("Offers:").unwrap().1.trim(),
            offered.join(" "),
            "{script}\n{text}"
        );
    }
}

#[test]
fn the_plate_converts_with_no_warning() {
    let bench = Bench::new();
    bench
        .on("build", &project("fixtures/bench/plate.burin"), "-o a.scad", &[])
        .ok();
    bench
        .program("openscad", &["--hardwarnings", "-o", "a.csg", "a.scad"])
        .ok();
    assert_eq!(bench.text("a.csg").matches("cylinder(").count(), 900);
}

#[test]
fn generated_solids() {
    check(
        30,
        fill(
            "{}{}(a, b); cube(1).translate(20, 0, 0);",
            &[&solids::pair(1), &one_of(&["union", "difference", "intersection"])],
        ),
        |script| {
            assert_converts(
                &Bench::with(&script),
                "a.burin",
                "--flat",
                &[Version::Current],
                &[Vec::new()],
            );
            assert_converts(
                &Bench::with(&script),
                "a.burin",
                "",
                &[Version::Current],
                &[Vec::new()],
            );
        },
    );
}

#[test]
fn generated_programs_at_other_values() {
    let parameters = Cell::new(0);
    let fixed = Cell::new(0);
    check(60, (programs::sound(), 1..=4, 5..=30, any::<bool>()), |(script, count, width, on)| {
        let values = [(0, !on), (count, on)].map(|(n, on)| {
            vec![
                ("n", format!("{n}")),
                ("w", format!("{}", f64::from(width) / 10.0)),
                ("on", format!("{on}")),
            ]
        });
        let bench = Bench::with(&script);
        assert_converts(&bench, "a.burin", "", &[Version::Current], &values);
        parameters.update(|count| count + 3);
        fixed.update(|count| count + bench.text("a.scad").matches("is fixed by").count());
    });
    // A converter that fixed everything would pass the rest. Measures and optional operands
    // rightly fix some.
    println!("{} of {} parameters were fixed", fixed.get(), parameters.get());
    assert!(4 * fixed.get() < parameters.get());
}

#[test]
fn generated_programs_refuse_the_same_values() {
    let tried = Cell::new(0);
    let refused = Cell::new(0);
    check(
        100,
        (programs::guarded(), 0..=4, 5..=30, any::<bool>()),
        |(script, count, width, on)| {
            let bench = Bench::with(&script);
            let converted = bench.burin("build a.burin -o a.scad");
            if converted.status != Some(0) {
                converted.says("requirement not met");
                return;
            }
            let text = bench.text("a.scad");
            let values = [
                ("n", format!("{count}")),
                ("w", format!("{}", f64::from(width) / 10.0)),
                ("on", format!("{on}")),
            ];
            let defines = offered_defines(&text, &values);
            let ours = bench.on("run", "a.burin", "", &defines);
            let theirs = bench.program(
                "openscad",
                &[&defines[..], &["-o", "a.csg", "a.scad"].map(str::to_owned)].concat(),
            );
            let is_refused = ours.status != Some(0);
            assert_eq!(
                theirs.err.contains("Assertion"),
                is_refused,
                "{defines:?}: {}{}\n{text}",
                ours.err,
                theirs.err
            );
            tried.update(|count| count + 1);
            refused.update(|count| count + usize::from(is_refused));
        },
    );
    println!("{} of {} were refused", refused.get(), tried.get());
    assert!(0 < refused.get() && refused.get() < tried.get());
}
