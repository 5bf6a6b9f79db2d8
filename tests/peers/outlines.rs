//! Planar booleans against Shapely, and text against a font that fontTools makes.

use crate::openscad::{BOTH, centre_of_mass, openscad};
use crate::workbench::{Bench, assert_near, project};

fn python(bench: &Bench, script: &str, words: &[&str]) -> String {
    let script = project(&format!("tests/peers/{script}"));
    bench
        .program(&crate::installed("venv/bin/python"), &[&["-B", &script], words].concat())
        .ok()
        .out
}

#[test]
fn planar_booleans_have_shapelys_area() {
    let bench = Bench::new();
    let areas = python(&bench, "flat_booleans.py", &["20000", "a.burin"]);
    let printed = bench.burin("run a.burin").ok().out;
    let script = bench.text("a.burin");
    assert_eq!([areas.lines().count(), printed.lines().count()], [20_000; 2]);
    for ((theirs, ours), line) in areas.lines().zip(printed.lines()).zip(script.lines()) {
        let [theirs, ours] = [theirs, ours].map(|area| area.parse::<f64>().unwrap());
        assert!((theirs - ours).abs() < 1e-6, "{ours}, not {theirs}, for {line}");
    }
}

#[test]
fn a_variable_font_is_set_at_its_regular_weight_unless_told() {
    let bench = Bench::with(
        "pair := text(\"II\", 72, font: \"a.ttf\"); print(area(pair), bounds(pair)[1][0]);",
    );
    python(&bench, "variable_font.py", &["a.ttf"]);
    let printed = bench.burin("run a.burin --json").ok().json()["output"][0]
        .as_str()
        .unwrap()
        .to_owned();
    let measures: Vec<f64> = printed.split(' ').map(|number| number.parse().unwrap()).collect();
    // At weight 400 the stem is 10 mm wide and 70 tall, and the next starts 10 mm further on.
    assert_near(measures[0], 1400.0, 1e-3, "the stems");
    assert_near(measures[1], 30.0, 1e-3, "the advance");
    bench.write("a.burin", "print(area(text(\"I\", 72, font: \"a.ttf\", weight: 640)));");
    let area = bench
        .burin("run a.burin")
        .ok()
        .out
        .lines()
        .next()
        .unwrap()
        .parse()
        .unwrap();
    assert_near(area, 16.0 * 70.0, 1e-3, "a weight that is asked for");
    bench.write("a.burin", "text(\"I\", 72, font: \"a.ttf\", weight: 1000);");
    bench.burin("run a.burin").fails(1, "has only 100 to 900");
}

#[test]
fn openscad_reads_an_svg_at_its_size_and_upright() {
    let bench = Bench::with(
        "plan := difference(rect(40, 20, center: false), text(\"Pb\", 9).translate(3, 4));
         export(\"plan\", plan);
         export(\"plate\", plan.extrude(1));",
    );
    bench.burin("build a.burin -o a.svg -o model.svg -o a.stl").ok();
    bench.write("a.scad", "linear_extrude(1) import(\"model.svg\");");
    let ours = bench.solid("a.stl");
    for version in BOTH {
        openscad(&bench, version, &[]).ok();
        let theirs = bench.solid("theirs.stl");
        assert_near(theirs.volume(), ours.volume(), 1e-4, "the area");
        assert!(centre_of_mass(&theirs).abs_diff_eq(centre_of_mass(&ours), 1e-3));
    }
}
