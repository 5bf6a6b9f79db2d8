//! The files that `burin build` writes.

use crate::workbench::{Bench, project};

fn listing(bench: &Bench, folder: &str) -> Vec<String> {
    let mut names: Vec<String> = std::fs::read_dir(bench.path(folder))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn the_summary_is_one_line_on_standard_error() {
    let ran = Bench::with("difference(cube(10), cube(4));")
        .burin("build a.burin")
        .ok()
        .says("a.stl: 10 × 10 × 10 mm, volume 936 mm³, 1 body, 24 triangles, kernel bsp, ");
    assert_eq!((ran.out.as_str(), ran.err.lines().count()), ("", 1));
}

#[test]
fn ascii_binary_and_standard_output_hold_the_same_triangles() {
    let bench = Bench::with("sphere(0.1, 200.7, 1e-3, 1.23456789, segments: 9);");
    bench.burin("build a.burin -o binary.STL").ok();
    bench.burin("build a.burin -o text.stl --ascii").ok();
    assert!(bench.text("text.stl").starts_with("solid "));
    assert_eq!(bench.solid("text.stl").triangles, bench.solid("binary.STL").triangles);
    let piped = bench.program("sh", &["-c", "\"$BURIN\" build - -o - --format stl < a.burin"]);
    assert_eq!(piped.ok().bytes, bench.read("binary.STL"));
}

#[test]
fn every_format_is_the_same_on_any_cores_and_in_any_locale() {
    let bench = Bench::new();
    let path = project("fixtures/bench/knob.burin");
    let files = |settings: &str| {
        let line =
            format!("{settings} \"$BURIN\" build \"$0\" -o o.stl -o o.3mf -o o.png -o o.scad");
        bench.program("sh", &["-c", &line, &path]).ok();
        ["o.stl", "o.3mf", "o.png", "o.scad"].map(|name| bench.read(name))
    };
    assert!(
        files("RAYON_NUM_THREADS=1 LC_ALL=C")
            == files("RAYON_NUM_THREADS=7 LC_ALL=de_DE.UTF-8 TZ=Asia/Tokyo")
    );
}

#[test]
fn several_outputs_share_one_run() {
    let bench = Bench::with("print(\"ran\"); cube(1);");
    let ran = bench.burin("build a.burin -o a.stl -o a.scad -o a.3mf -o a.png").ok();
    assert_eq!(ran.err.matches("ran").count(), 1);
}

#[test]
fn an_earlier_output_survives_any_failure() {
    let bench = Bench::new();
    for (script, more) in [
        ("cube(;", ""),
        ("cube(1 / 0);", ""),
        ("difference(cube(1), cube(2));", ""),
        ("cube(1);", "-o missing/b.stl"),
        ("init(99999, 9); cube(1);", "-o b.png"),
    ] {
        bench.write("a.burin", script);
        bench.write("a.stl", "earlier");
        bench
            .on("build", "a.burin", &format!("-o a.stl {more}"), &[])
            .fails(1, "error");
        assert_eq!(bench.text("a.stl"), "earlier");
        assert_eq!(listing(&bench, "."), ["a.burin", "a.stl"]);
    }
}

#[test]
fn an_output_never_overwrites_an_input() {
    let bench = Bench::with("cube(1);");
    bench.burin("build a.burin").ok();
    let before = bench.read("a.stl");
    bench.write("a.burin", "import(\"a.stl\").scale(2);");
    std::os::unix::fs::symlink("a.stl", bench.path("link.stl")).unwrap();
    for flags in ["", "-o ./a.stl", "-o link.stl", "-o a.burin --format scad"] {
        bench.on("build", "a.burin", flags, &[]).fails(1, "never overwrites");
    }
    assert_eq!(bench.read("a.stl"), before);
}

#[test]
fn frames_are_chosen_by_name_or_number_and_stay_in_the_folder() {
    let bench = Bench::with(
        "cube(1); paint(\"lid\"); clear; cube(2); paint; clear; cube(3); paint(\"../../up\");
         clear; cube(4); paint(\"LID\");",
    );
    let volume = |flags: &str| {
        let ran = bench.on("build", "a.burin", &format!("--json {flags}"), &[]).ok();
        ran.json()["volume"].as_f64().unwrap()
    };
    assert_eq!(["", "--frame lid", "--frame 2"].map(volume), [64.0, 1.0, 8.0]);
    bench
        .burin("build a.burin --frame 5")
        .fails(1, "the frames are: 1 (lid), 2, 3");
    std::fs::create_dir(bench.path("out")).unwrap();
    bench.burin("build a.burin --all-frames -o out/x.stl").ok();
    assert_eq!(listing(&bench, "out"), ["x-2.stl", "x-LID-4.stl", "x-______up.stl", "x-lid.stl"]);
    let converted = bench.burin("build a.burin --frame 2 -o - --format scad").ok();
    assert!(converted.out.contains("cube(2,"));
}
