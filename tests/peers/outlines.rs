//! Planar booleans against Shapely, and text against a font that fontTools makes.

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
fn a_variable_font_is_set_at_its_regular_weight() {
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
}
