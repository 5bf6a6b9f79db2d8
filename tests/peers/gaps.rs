//! `clearance` against Manifold's `min_gap`.

use crate::generators::{check, solids};
use crate::workbench::{Bench, project};
use std::cell::RefCell;

#[test]
fn clearance_is_manifolds_least_gap() {
    let bench = Bench::new();
    let found = RefCell::new(Vec::new());
    check(300, (solids::pair(1), -9..9, -5..5), |(pair, x, z)| {
        bench.write(
            "a.burin",
            format!(
                "{pair} b.translate({x}, 0.3, {z}); print(clearance(a, b));
                 export(\"a\", a); export(\"b\", b);"
            ),
        );
        let number = found.borrow().len();
        let ran = bench.burin(&format!("build a.burin --all-parts --json -o {number}.stl"));
        if ran.status != Some(0) {
            ran.fails(1, "empty");
            return;
        }
        let gap: f64 = ran.json()["output"][0].as_str().unwrap().parse().unwrap();
        found.borrow_mut().push((gap, bench.text("a.burin")));
    });
    let found = found.into_inner();
    let words = ["-B", &project("tests/peers/gaps.py"), &found.len().to_string()];
    let theirs = bench.program(&crate::installed("venv/bin/python"), &words).ok().out;
    assert_eq!(theirs.lines().count(), found.len());
    let mut compared = [0, 0];
    for (line, (ours, script)) in theirs.lines().zip(&found).filter(|(line, _)| *line != "refused")
    {
        let theirs: f64 = line.parse().unwrap();
        assert!((ours - theirs).abs() < 1e-5, "{ours}, not {theirs}, for:\n{script}");
        compared[usize::from(*ours > 0.0)] += 1;
    }
    println!("{compared:?} pairs that meet and that are apart, of {}", found.len());
    assert!(compared[0] > 20 && compared[1] > 100, "{compared:?}");
}
