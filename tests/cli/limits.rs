//! Past each limit, an error that names it; below them, an answer. All under a cap on memory and
//! time.

use crate::workbench::{Bench, Ran, files_in};

/// 2 GB of address space and two minutes of processor: far more than any of these needs, and far
/// less than quadratic work would.
fn capped(name: &str, text: impl AsRef<[u8]>, words: &str) -> Ran {
    let bench = Bench::new();
    bench.write(name, text);
    let caps = "ulimit -v 2000000; ulimit -t 120; RAYON_NUM_THREADS=2";
    bench.program("sh", &["-c", &format!("{caps} exec \"$BURIN\" {words} {name}")])
}

fn refused(script: &str, words: &str) {
    let ran = capped("a.burin", script, "build").fails(1, words).says("a.burin:");
    assert!(ran.err.len() < 4000, "a flood of {} bytes", ran.err.len());
}

#[test]
fn an_import_that_is_all_crossings_is_refused() {
    let bench = Bench::with("sphere(10, segments: 60);");
    bench.burin("build a.burin").ok();
    // Each corner is thrown to a place that its own bits decide, so the surface stays closed.
    let mut bytes = bench.read("a.stl");
    for record in bytes[84..].chunks_mut(50) {
        for corner in record[12..48].chunks_mut(12) {
            let mut seed = corner
                .iter()
                .fold(0u32, |sum, &byte| sum.wrapping_mul(257) ^ u32::from(byte));
            for coordinate in corner.chunks_mut(4) {
                seed = seed.wrapping_mul(0x9e37_79b9).rotate_left(13);
                coordinate.copy_from_slice(&((seed % 10_000) as f32 / 100.0).to_le_bytes());
            }
        }
    }
    bench.write("a.stl", bytes);
    bench
        .burin("inspect a.stl")
        .fails(1, "past the limit of 50,000 pairs of triangles");
}

#[test]
fn endless_loops() {
    refused("while true {}", "limit of 500,000,000 steps");
    refused("while true do cube(1);", "limit of 2,000,000 shapes");
    refused("s := cube(1); while true do paint;", "limit of 2,000,000 shapes");
    refused("xs := 0..5000000; while true do ys := xs + [1];", "limit of 500,000,000 steps");
    capped(
        "a.burin",
        "while true do print(\"on and on and on and on and on and on and on and on and on\");",
        "run --json",
    )
    .fails(1, "limit of 64 MiB");
    capped("a.burin", "while true {}", "trace --max-steps 50").fails(1, "--max-steps");
}

/// Work that grew with the square of these counts would pass the limit on steps, or the cap on
/// time.
#[test]
fn what_grows_step_by_step_is_not_done_again_at_each() {
    for path in files_in("fixtures/growth", ".burin") {
        let script = std::fs::read_to_string(path).unwrap();
        let count = if script.contains("items") { 300_000 } else { 2_000 };
        capped("a.burin", script, &format!("check -D n={count}")).ok();
    }
}

#[test]
fn endless_recursion() {
    refused("fn f(n) { return f(n + 1); } f(0);", "limit of 10,000 deep");
    refused("fn f(xs) { return f(xs + (0..50)); } f([]);", "limit of 10,000 deep");
    refused("fn f(xs) { return f(reverse(xs) + (0..50)); } f([]);", "limit of 20,000,000 items");
    capped(
        "a.burin",
        "fn f(n) { if n == 1 then return 1; return 1 + f(n - 1); } cube(f(10000) / 1000);",
        "build -o a.stl -o a.scad",
    )
    .ok()
    .says("volume 1000 ");
}

#[test]
fn deep_nesting() {
    for (open, middle, close) in [
        ("(", "1", ")"),
        ("[", "1", "]"),
        ("{", "", "}"),
        ("-", "x", ""),
        ("if true then ", "1", ""),
        ("abs(", "1", ")"),
        ("", "1", " + 1"),
        ("", "x", ".abs()"),
    ] {
        let [far_past, just_past, at_limit] = [200_000, 1002, 1000].map(|depth| {
            format!("x := 1; {}{middle}{}; cube(1);", open.repeat(depth), close.repeat(depth))
        });
        refused(&far_past, "limit of 1,000 deep");
        refused(&just_past, "limit of 1,000 deep");
        capped("a.burin", at_limit, "build -o a.stl -o a.scad").ok();
    }
    capped("a.term", format!("{}1{}", "neg(".repeat(200_000), ")".repeat(200_000)), "run")
        .fails(1, "limit of 1,000 deep");
    refused("xs := []; while true do xs := [xs];", "limit of 1,000 deep");
}

#[test]
fn deep_records_patterns_and_comprehensions() {
    for (start, open, middle, close, end) in [
        ("y := ", "{a: ", "1", "}", ""),
        ("y := ", "[", "1", " for i in xs]", ""),
        ("y := [1", " for i in xs", "", "", "]"),
        ("y := [1 for i in xs", " if true", "", "", "]"),
        ("if false then y := xs", ".a", "", "", ""),
        ("if false then ", "[", "y", "]", " := xs"),
    ] {
        let [far_past, just_past, within] = [200_000, 1002, 490].map(|depth| {
            let [open, close] = [open, close].map(|half| half.repeat(depth));
            format!("xs := [1]; {start}{open}{middle}{close}{end}; cube(1);")
        });
        refused(&far_past, "limit of 1,000 deep");
        refused(&just_past, "limit of 1,000 deep");
        capped("a.burin", within, "build").ok();
    }
    for (start, open) in [("", "{a: "), ("", "record{a: "), ("assign(", "[")] {
        capped("a.term", format!("{start}{}", open.repeat(200_000)), "run")
            .fails(1, "limit of 1,000 deep");
    }
    refused("r := {}; while true do r := {a: r};", "limit of 1,000 deep");
}

#[test]
fn endless_comprehensions_and_growing_records() {
    refused("xs := [i for i in 0..2000000000];", "limit of 10,000,000 items");
    refused("r := {}; for i in 0..60 do r := {a: r, b: r};", "limit of 10,000,000 items");
    refused("fn f() { return [f() for i in 0..1]; } f();", "limit of 10,000 deep");
    for script in ["while true do continue;", "xs := [0 for i in 0..2000000000 if false];"] {
        capped("a.burin", script, "run --max-steps 100000").fails(1, "limit of 100,000 steps");
    }
}

#[test]
fn doubling_sixty_times() {
    refused(
        "s := cube(1); for i in 0..60 do s := union(s, copy(s).translate(2, 0, 0));",
        "--max-triangles",
    );
    refused(
        "p := circle(1); for i in 0..60 do p := union(p, copy(p).translate(2, 0));",
        "--max-triangles",
    );
    refused("xs := [1]; for i in 0..60 do xs := xs + xs;", "limit of 10,000,000 items");
    refused("xs := [1]; for i in 0..60 do xs := [xs, xs];", "limit of 10,000,000 items");
    refused("s := \"ab\"; for i in 0..60 do s := s + s;", "limit of 10,000,000 bytes");
    refused("xs := 0..2000000000;", "limit of 10,000,000 items");
}

#[test]
fn sizes_and_counts() {
    refused("difference(cube(10), cube(1e14));", "limit of ±10,000,000 mm");
    refused(
        "difference(cube(10), union(cube(1), sphere(1)).scale(1e14));",
        "limit of ±10,000,000 mm",
    );
    refused("circle(1).scale(1e300).scale(1e300).extrude(1);", "limit of ±10,000,000 mm");
    refused("cube(1e-12);", "under the limit");
    refused("sphere(1, segments: 10001);", "limit of 3 to 10,000");
    refused("sphere(1, segments: 10000);", "limit of 20,000,000");
    refused("minkowski(torus(1, 5), torus(1, 4));", "limit of 100,000");
    refused("cube(1).scale(1e-200).scale(1e-200);", "STL cannot hold");
    refused("circle(1).extrude(1, twist: 1e12);", "limit of 1,000,000");
    capped("a.burin", "cube(1); cube(2);", "build --max-triangles 20")
        .fails(1, "about 24 triangles");
    capped("a.burin", vec![b' '; (64 << 20) + 1], "run").fails(1, "limit of 64 MiB");
    refused("import(\"/dev/zero\");", "not a plain file");
}

#[test]
fn a_huge_cutter_within_the_limit_cuts_truly() {
    capped(
        "a.burin",
        "difference(cube(10), cube(9e6, center: false).translate(-1e6, -1e6, 0));",
        "build",
    )
    .ok()
    .says("volume 500 ");
}

#[test]
fn long_programs() {
    let count = 200_000;
    assert_eq!(
        capped("a.burin", format!("n := 0;\n{}", "n := n + 1;\n".repeat(count)), "run")
            .ok()
            .out,
        "n = 200000\n"
    );
    let distinct: String = (0..count).map(|number| format!("v{number} := {number};\n")).collect();
    capped("a.burin", distinct + "cube(v199999 - v199997);", "build -o a.stl -o a.scad")
        .ok()
        .says("volume 8 ");
    let moves = format!(
        "s := cube(2);\n{}",
        "translate(s, 0.001, 0, 0);\nrotate(s, 90, 0, 0);\n".repeat(count / 2)
    );
    assert_eq!(
        capped("a.burin", moves, "build -o a.stl -o a.scad --json")
            .ok()
            .json()["bounds"][1][0],
        101.0
    );
}

#[test]
fn strings_that_go_on_over_every_line_and_never_end() {
    capped("a.burin", "\\\"\\\n".repeat(1_000_000), "run").fails(1, "this string never ends");
}

#[test]
fn a_seq_of_any_depth_either_way() {
    let depth = 100_000;
    let step = "assign(n, add(deref(n), 1))";
    let rightward = format!(
        "seq(assign(n, 0), {}done{})",
        format!("seq({step}, ").repeat(depth),
        ")".repeat(depth)
    );
    let leftward =
        format!("{}assign(n, 0){}", "seq(".repeat(depth), format!(", {step})").repeat(depth));
    for term in [rightward, leftward] {
        assert_eq!(capped("a.term", &term, "run").ok().out, "n = 100000\n");
        assert!(capped("a.term", &term, "trace").ok().out.contains("n ↦ 100000"));
    }
}

#[test]
fn many_parts_and_deep_models() {
    let cubes = "all := empty; for i in 0..20000 do all := union(all, cube(1).translate(i % \
        200 * 2, int2real(i / 200) * 2, 0));";
    capped("a.burin", cubes, "build -o a.stl -o a.scad --flat")
        .ok()
        .says("20,000 bodies");
    let alternating = "s := cube(4); for i in 0..2000 do s := difference(union(s, cube(1)), \
        cube(2)).rotate(0, 0, 90);";
    capped("a.burin", alternating, "build -o a.stl -o a.scad")
        .ok()
        .says("volume 56 ");
}
