//! Parts that are outlines, and `-o gasket.svg`.

use crate::workbench::{Bench, assert_near};
use serde_json::json;

const GASKET: &str = "
    gasket := difference(rect(40, 20), rect(10, 5).translate(-10, -5.5)).translate(13, 13);
    export(\"gasket\", gasket);";

fn beside_a_solid() -> Bench {
    Bench::with(&format!("{GASKET} export(\"lid\", cube(3));"))
}

#[test]
fn an_outline_is_written_upright_and_at_its_size() {
    let bench = Bench::with(GASKET);
    let report = bench.burin("build a.burin --deny-warnings --json").ok().json();
    assert_eq!(report["files"], json!(["a.svg"]));
    assert_eq!(report["drawing"], json!({ "area": 750.0, "bounds": [[-7.0, 3.0], [33.0, 23.0]] }));
    let svg = bench.text("a.svg");
    assert!(svg.contains(r#"width="40mm" height="20mm" viewBox="0 0 40 20""#), "{svg}");
    // The hole is near the bottom, where the page's Y is large.
    assert!(svg.contains("5,18 ") && svg.contains("15,13 "), "{svg}");
    bench.burin("check a.burin --deny-warnings").ok();
    bench.burin("test a.burin").ok();
}

#[test]
fn each_format_holds_the_parts_of_its_kind() {
    let bench = beside_a_solid();
    bench
        .burin("build a.burin -o o.stl -o o.svg -o o.3mf -o o.scad --deny-warnings")
        .ok();
    assert_near(bench.solid("o.stl").volume(), 27.0, 1e-9, "the solid");
    assert!(!bench.text("o.svg").contains("lid"));
    assert!(!bench.text("o.scad").contains("square"));
    for flags in ["", " --flat"] {
        bench
            .burin(&format!("build a.burin --part gasket -o g.scad{flags}"))
            .ok();
        let scad = bench.text("g.scad");
        assert!(scad.contains("square") && !scad.contains("cube"), "{scad}");
    }
}

#[test]
fn all_parts_gives_each_a_file_of_its_kind() {
    let bench = beside_a_solid();
    for flags in ["", " -o a.stl -o a.svg"] {
        let ran = bench.burin(&format!("build a.burin --all-parts --json{flags}"));
        let parts = &ran.ok().json()["parts"];
        assert_eq!(parts[0]["files"], json!(["a-gasket.svg"]));
        assert_eq!(parts[1]["files"], json!(["a-lid.stl"]));
    }
    bench
        .burin("build a.burin --all-parts -o o.svg")
        .ok()
        .says("the part `lid` is left out");
}

#[test]
fn a_format_that_cannot_hold_the_part_is_an_error() {
    let bench = beside_a_solid();
    for file in ["o.stl", "o.3mf", "o.png"] {
        bench
            .burin(&format!("build a.burin --part gasket -o {file}"))
            .fails(1, "the part `gasket` is an outline");
    }
    bench
        .burin("build a.burin --part lid -o o.svg")
        .fails(1, "no outline is exported");
    Bench::with(GASKET)
        .burin("build a.burin --all-parts -o o.stl")
        .fails(1, "is an outline");
}

#[test]
fn a_part_is_of_one_kind_and_not_empty() {
    for (shapes, words) in [
        ("cube(1), circle(1)", "both solids and outlines"),
        ("difference(circle(1), circle(2))", "the part `a` is empty"),
    ] {
        let bench = Bench::with(&format!("export(\"a\", {shapes});"));
        bench.burin("build a.burin").fails(1, words);
    }
}

#[test]
fn a_part_is_one_path_and_its_name_stays_text() {
    let bench = Bench::with("export(\"<a & b>\", rect(9, 9), rect(9, 9).translate(5, 0));");
    bench.burin("build a.burin --deny-warnings").ok();
    let svg = bench.text("a.svg");
    assert_eq!((svg.matches("<path").count(), svg.matches('M').count()), (1, 1), "{svg}");
    assert!(svg.contains("&lt;a &amp; b&gt;"), "{svg}");
}

#[test]
fn slips_with_drawings_draw_warnings() {
    for (script, words) in [
        ("export(\"a\", rect(4, 4)); export(\"b\", circle(1));", "parts overlap"),
        ("a := rect(4, 4); difference(a, circle(1)); export(\"a\", a);", "never used"),
        ("a := rect(4, 4); export(\"a\", a); a.scale(2);", "an outline after its `export`"),
    ] {
        Bench::with(script).burin("build a.burin").ok().says(words);
    }
    Bench::with("export(\"a\", rect(4, 4)); export(\"b\", rect(4, 4).translate(4, 0));")
        .burin("build a.burin --deny-warnings")
        .ok();
}
