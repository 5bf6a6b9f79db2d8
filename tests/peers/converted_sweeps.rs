//! Sweeps, lofts, helices and the standard library keep their parameters in OpenSCAD.

use crate::generators::{any_of, check, fill, one_of};
use crate::openscad::{BOTH, Version, assert_converts, openscad, render};
use crate::workbench::{Bench, assert_near, project};

const HEAD: &str = r#"use "std:curves"; use "std:fasteners"; use "std:gears";
    use "std:gridfinity"; use "std:metric"; use "std:patterns"; use "std:threads";
    param w := 3.0 in 2.0..=4.0; param n := 4 in 3..=8; param on := true;
    param d := 4 in [3, 4, 6];
"#;

fn values(w: f64, n: u32, on: bool) -> Vec<(&'static str, String)> {
    vec![("w", w.to_string()), ("n", n.to_string()), ("on", on.to_string()), ("d", "3".to_owned())]
}

fn scripts(fixture: &str) -> Vec<String> {
    let text = std::fs::read_to_string(project(fixture)).unwrap();
    text.split("\n\n")
        .skip(1)
        .map(|script| format!("{HEAD}{script}"))
        .collect()
}

/// The cube makes the old version hand the polyhedron to its kernel.
#[test]
fn sweeps_at_other_values_and_in_a_boolean() {
    for (number, script) in scripts("fixtures/converted-sweeps.burin").iter().enumerate() {
        let bench = Bench::with(&format!("{script}\ncube(1).translate(1, 0.5, 0.3);"));
        let sets = [values(2.3, 7, false), values(3.7, 3, true)];
        assert_converts(&bench, "a.burin", "", &[Version::Debian], &sets);
        // The new version takes long to start.
        assert_converts(&bench, "a.burin", "", &[Version::Current], &sets[number % 2..][..1]);
    }
}

#[test]
fn the_library_at_other_values() {
    for script in scripts("fixtures/converted-library.burin") {
        let others = [values(2.3, 7, false)];
        assert_converts(&Bench::with(&script), "a.burin", "", &[Version::Current], &others);
    }
}

#[test]
fn generated_sweeps_lofts_and_helices() {
    let plain = one_of(&[
        "circle(w, segments: 2 * n)",
        "rect(w, 1.5)",
        "rect(2 * w, 4).fillet(0.7, segments: 12)",
        "star(n, w)",
        "slot(2 * w, 2)",
        "polygon([[0, 0], [0, 4], [w, 4], [w, 3], [1, 3], [1, 1], [w, 1], [w, 0]])",
        "difference(rect(2 * w, 4), rect(w, 2).translate(y: 1))",
    ]);
    let moved = one_of(&["", ".rotate(13 * n)", ".mirror(x: 1)", ".scale(0.5, 1).translate(1, 1)"]);
    let outline = fill("{}{}", &[&plain, &moved]);
    let path = one_of(&[
        "[[0, 0, 0], [30, 0, n], [30, 30, 0], [0, 30, 9]]",
        "[[0, 0, 0], [0, 0, -30], [30, n, -40], [30, 0, 0]]",
    ]);
    let options = one_of(&["", ", closed: true", ", twist: 9 * n", ", twist: -40, scale: w / 3"]);
    let side = one_of(&["9", "-9"]);
    let angle = one_of(&["30 * n", "-40 * n"]);
    let script = any_of([
        fill("{}.sweep({}{});", &[&outline, &path, &options]),
        fill("{}.translate({}, 0).revolve(angle: {}, pitch: w);", &[&outline, &side, &angle]),
        fill("loft([{}, circle(4, segments: 8)], [0, {}]);", &[&outline, &side]),
    ]);
    check(30, (script, 20..=40, 3..=8u32), |(script, tenths, n)| {
        let bench = Bench::with(&format!("{HEAD}{script}"));
        let others = [values(f64::from(tenths) / 10.0, n, true)];
        assert_converts(&bench, "a.burin", "", &[Version::Debian], &others);
        assert!(!bench.text("a.scad").contains("is fixed"), "{script}");
    });
}

/// A side that points at the axis makes a wall whose two diagonals are equal.
#[test]
fn a_twist_is_creased_alike_where_diagonals_are_equal() {
    let script = "wedge := polygon([[w, 0], [9, 0], [0, 9], [0, w]]);
        outline := if on then wedge else difference(circle(12, segments: 6), wedge);
        outline.extrude(5, twist: 20 * n - 70, segments: 36);";
    let sets = [(3, true), (4, true), (3, false), (4, false)].map(|(n, on)| values(3.0, n, on));
    let bench = Bench::with(&format!("{HEAD}{script}"));
    assert_converts(&bench, "a.burin", "", &BOTH, &sets);
    assert_converts(&bench, "a.burin", "--flat", &BOTH, &[Vec::new()]);
}

/// A crack between two pieces would add to the area, though not to the volume.
#[test]
fn a_sweep_through_itself_has_one_surface() {
    let path = "[[0, 0, 0], [20, 0, 0], [20, 15, 0], [10, 15, 0.5], [10, -9, 1]]";
    let bench = Bench::with(&format!("rect(3, 2).sweep({path});"));
    bench.on("build", "a.burin", "-o a.scad -o ours.stl", &[]).ok();
    for version in BOTH {
        let theirs = render(&bench, version, &[]).unwrap();
        assert_near(theirs.area(), bench.solid("ours.stl").area(), 1e-5, format!("{version:?}"));
    }
}

#[test]
fn what_burin_refuses_fails_an_assertion() {
    for (script, words) in [
        ("rect(w, 1).sweep([[0, 0], [9, 0], [9, 3.5], [0, 3.5]]);", "too tight"),
        ("rect(2, 1).sweep([[0, 0], [30, 0], [0, 30]], twist: 60 * w, closed: true);", "not meet"),
        ("rect(w, 1).translate(1.6, 0).revolve(pitch: 2);", "cross the axis"),
        ("loft([circle(1), circle(2), circle(1)], [0, w, 3.5]);", "keep rising"),
        ("loft([plate(1), plate(w)], [0, 5]);", "same loops"),
    ] {
        let function = "fn plate(x) { return difference(rect(9, 9), rect(2, 2).translate(x, 0)); }";
        let bench = Bench::with(&format!("{HEAD}{function}{script}"));
        bench.on("build", "a.burin", "-o a.scad", &[]).ok();
        assert_ne!(bench.on("build", "a.burin", "-o a.stl -D w=4", &[]).status, Some(0));
        openscad(&bench, Version::Debian, &["-Dw=4".to_owned()]).says(words);
    }
}
