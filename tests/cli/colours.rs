//! Each colour is a closed volume, to its full depth.

use crate::workbench::{Bench, assert_near};

/// Holds the STL file of each colour to its volume, and wants no other.
#[track_caller]
fn assert_colours(script: &str, wanted: &[(&str, f64)]) {
    let bench = Bench::with(script);
    let report = bench.burin("build a.burin --all-parts --json").ok().json();
    let files = wanted.iter().map(|(colour, _)| format!("a-{colour}.stl"));
    let files: Vec<String> = ["a.stl".to_owned()].into_iter().chain(files).collect();
    assert_eq!(report["files"], serde_json::json!(files), "{script}");
    for (file, (_, volume)) in files[1..].iter().zip(wanted) {
        let solid = bench.solid(file);
        solid.crowding();
        assert_near(solid.volume(), *volume, 1e-5, format!("{file} of {script}"));
    }
}

const RED: &str = "cube(10).color(\"red\")";
const BLUE: &str = "cube(10).translate(x: 4).color(\"#0001ff\")";

#[test]
fn the_later_colour_wins_and_any_wins_over_none() {
    assert_colours(&format!("union({RED}, {BLUE});"), &[("red", 400.0), ("0001ff", 1000.0)]);
    assert_colours(&format!("{BLUE}; {RED};"), &[("0001ff", 400.0), ("red", 1000.0)]);
    assert_colours(&format!("{RED}; cube(12);"), &[("red", 1000.0), ("plain", 728.0)]);
    assert_colours(
        &format!("{RED}; {BLUE}; cube(2).translate(x: 6).color(\"red\");"),
        &[("red", 408.0), ("0001ff", 992.0)],
    );
}

#[test]
fn colours_go_through_cuts_and_moves() {
    let both = format!("union({RED}, {BLUE})");
    assert_colours(
        &format!("difference({both}, box(30, 2, 2).color(\"lime\")).rotate(10, 20, 30).scale(2);"),
        &[("red", 8.0 * 384.0), ("0001ff", 8.0 * 960.0)],
    );
    assert_colours(&format!("intersection({both}, cube(6));"), &[("red", 72.0), ("0001ff", 144.0)]);
    assert_colours(
        &format!("difference({RED}, cube(4)); cube(2);"),
        &[("red", 936.0), ("plain", 8.0)],
    );
}

#[test]
fn a_colour_over_a_whole_solid_hides_those_under_it() {
    for script in
        [format!("union({RED}, {BLUE}).color(\"lime\");"), format!("hull({RED}, {BLUE});")]
    {
        Bench::with(&script)
            .burin("build a.burin --all-parts")
            .fails(1, "no parts or colours");
    }
    assert_colours(&format!("cube(1).color(\"lime\"); {RED};"), &[]);
}

#[test]
fn a_chamfer_takes_from_each_colour_and_adds_to_the_one_that_it_touches() {
    let step = format!("union({RED}, box(4, 10, 6).translate(z: 8).color(\"blue\"))");
    assert_colours(
        &format!("{step}.chamfer(1, edges: [\"top y\", \"bottom y\", \"concave\"]);"),
        &[("red", 1000.0), ("blue", 230.0)],
    );
    let tee =
        "union(box(4, 10, 6), box(10, 10, 2).translate(z: 4)).translate(z: 8).color(\"blue\")";
    assert_colours(
        &format!("union({RED}, {tee}).chamfer(1, edges: \"concave\");"),
        &[("red", 1010.0), ("blue", 450.0)],
    );
}

#[test]
fn a_wrap_keeps_its_colours() {
    // On facets, a slab at the height z has this share of (r + z) / r times its flat volume.
    let share = (15f64.to_radians().sin()) / 15f64.to_radians();
    let slab = std::f64::consts::TAU * 10.0 / 24.0;
    let layer = |z: u32, colour: &str| {
        format!("box({}, 5, 2, center: false).translate(z: {z}).color(\"{colour}\")", 6.0 * slab)
    };
    let volumes = [("red", 60.0 * slab * share * 1.1), ("blue", 60.0 * slab * share * 1.3)];
    let [red, blue] = [layer(0, "red"), layer(2, "blue")];
    assert_colours(&format!("union({red}, {blue}).wrap(10, segments: 24);"), &volumes);
    assert_colours(
        &format!("{red}.wrap(10, segments: 24); {blue}.wrap(10, segments: 24);"),
        &volumes,
    );
}

#[test]
fn a_colour_of_a_part_never_takes_the_file_of_another_part() {
    let bench = Bench::with(&format!(
        "export(\"sign\", {RED}, {BLUE}); export(\"sign-red\", cube(1).translate(y: 20));"
    ));
    bench.burin("build a.burin --all-parts").ok();
    for (file, volume) in [("sign", 1400.0), ("sign-red", 1.0), ("sign-red-2", 400.0)] {
        assert_near(bench.solid(&format!("a-{file}.stl")).volume(), volume, 1e-6, file);
    }
}
