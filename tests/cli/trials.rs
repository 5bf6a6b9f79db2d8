//! `burin test`

use crate::workbench::{Bench, files_in};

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
fn every_example_passes_with_no_warning() {
    for path in files_in("fixtures/examples", ".burin") {
        Bench::new().on("test", &path, "--cases 4 --deny-warnings", &[]).ok();
    }
}
