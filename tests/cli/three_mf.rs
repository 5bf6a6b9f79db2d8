//! The objects, volumes and filaments of a 3MF file.

use crate::workbench::{Bench, assert_near, project};
use std::io::Read;

fn member(bench: &Bench, name: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bench.read("a.3mf"))).unwrap();
    let mut bytes = Vec::new();
    archive.by_name(name).unwrap().read_to_end(&mut bytes).unwrap();
    bytes
}

fn text(bench: &Bench, name: &str) -> String {
    String::from_utf8(member(bench, name)).unwrap()
}

/// What follows each `opening`, up to a quote.
fn values<'a>(xml: &'a str, opening: &str) -> Vec<&'a str> {
    xml.split(opening)
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap())
        .collect()
}

/// Each object as PrusaSlicer's settings give it: `name: volume filament, …`.
fn objects(script: &str) -> Vec<String> {
    let bench = Bench::with(script);
    bench.burin("build a.burin -o a.3mf").ok();
    let settings = text(&bench, "Metadata/Slic3r_PE_model.config");
    let volume = |xml: &str| values(xml, "value=\"").join(" ");
    let object = |xml: &str| {
        let volumes: Vec<String> = xml.split("<volume ").skip(1).map(volume).collect();
        format!("{}: {}", values(xml, "value=\"")[0], volumes.join(", "))
    };
    let found: Vec<String> = settings.split("<object ").skip(1).map(object).collect();
    assert_eq!(text(&bench, "3D/3dmodel.model").matches("<item ").count(), found.len());
    found
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(project(&format!("fixtures/printing/{name}.burin"))).unwrap()
}

#[test]
fn bodies_that_must_stay_together_are_one_object_and_keep_their_names() {
    assert_eq!(objects(&fixture("jigsaw")), ["left: left, right"]);
    assert_eq!(objects(&fixture("inlay")), ["plate: plate 1, letters 2"]);
    let beside = fixture("captive-collar") + "cube(4, center: false).translate(x: 20);";
    assert_eq!(objects(&beside), ["spool: spool, collar", "a 2: a 2"]);
    assert_eq!(
        objects("p := cube(4); q := cube(4).translate(x: 20); up := cube(1).translate(x: 15);"),
        ["p: p", "q: q, up"]
    );
    assert_eq!(objects("p := cube(4); q := cube(4).translate(x: 4);"), ["p: p + q"]);
    // Their boxes overlap, but not their footprints.
    let bar = "box(20, 1, 1).rotate(z: 45)";
    assert_eq!(objects(&format!("p := {bar}; q := {bar}.translate(x: 3);")), ["p: p", "q: q"]);
}

#[test]
fn an_exported_part_is_one_object_with_a_volume_for_each_colour() {
    let script = "export(\"<pair>\", cube(1), cube(1).translate(5, 0, 0)); cube(9);
        export(\"tag\", union(cube(2).color(\"red\"), cube(1).translate(z: 1).color(\"cyan\")));";
    assert_eq!(objects(script), ["&lt;pair&gt;: &lt;pair&gt; 1", "tag: tag red 2, tag cyan 3"]);
    assert_eq!(
        objects("cube(1); paint(\"<a & \\\"b\\\">\\u{1}\");"),
        ["&lt;a &amp; &quot;b&quot;&gt; : &lt;a &amp; &quot;b&quot;&gt; "]
    );
}

#[test]
fn parts_that_only_interlock_are_not_said_to_touch() {
    let script = fixture("jigsaw") + "export(\"left\", left); export(\"right\", right);";
    Bench::with(&script).burin("build a.burin --deny-warnings").ok();
}

#[test]
fn each_object_stands_on_the_bed_and_none_in_another() {
    let bench = Bench::with(
        "export(\"base\", cube(10), cube(2).translate(z: 5).color(\"red\"));
         export(\"lid\", box(10, 10, 2).translate(z: 9));",
    );
    for slicer in ["prusa", "orca"] {
        bench.burin(&format!("build a.burin -o a.3mf --slicer {slicer}")).ok();
        let read = bench.burin("inspect a.3mf --json").ok().json();
        assert_eq!(read["bounds"], serde_json::json!([[-5.0, -5.0, 0.0], [20.0, 5.0, 11.0]]));
        assert_near(read["volume"].as_f64().unwrap(), 1204.0, 1e-9, slicer);
    }
}

#[test]
fn the_other_slicers_get_components_with_a_filament_each() {
    let bench = Bench::with(&fixture("inlay"));
    bench
        .burin("build a.burin -o a.3mf")
        .ok()
        .says("1 white, 2 black (in PrusaSlicer;");
    assert!(!text(&bench, "3D/3dmodel.model").contains("<component"));
    for slicer in ["orca", "bambu", "cura"] {
        let ran = bench
            .burin(&format!("build a.burin -o a.3mf --json --slicer {slicer}"))
            .ok();
        assert!(ran.err.ends_with("filaments: 1 white, 2 black\n"), "{}", ran.err);
        let letters = &ran.json()["objects"][0]["volumes"][1];
        assert_eq!((&letters["color"], &letters["filament"]), (&"black".into(), &2.into()));
        let model = text(&bench, "3D/3dmodel.model");
        let settings = text(&bench, "Metadata/model_settings.config");
        assert_eq!(values(&model, "<m:color color=\""), ["#FFFFFF", "#000000"]);
        assert_eq!(values(&model, "<component objectid=\""), values(&settings, "<part id=\""));
        assert_eq!(values(&model, "<item objectid=\""), values(&settings, "<object id=\""));
        assert_eq!(values(&settings, "value=\""), ["plate", "1", "plate", "1", "letters", "2"]);
        let for_cura = model.split("\"cura:extruder_nr\">").skip(1).map(|rest| &rest[..1]);
        assert!(for_cura.eq(["0", "1"]));
    }
}

#[test]
fn it_has_a_thumbnail_of_the_model() {
    let bench = Bench::with("cube(5).color(\"blue\");");
    bench.burin("build a.burin -o a.3mf").ok();
    assert!(text(&bench, "_rels/.rels").contains("Target=\"/Metadata/thumbnail.png\""));
    let bytes = std::io::Cursor::new(member(&bench, "Metadata/thumbnail.png"));
    let mut reader = png::Decoder::new(bytes).read_info().unwrap();
    let mut pixels = vec![0; 256 * 256 * 3];
    reader.next_frame(&mut pixels).unwrap();
    let blue = pixels
        .chunks(3)
        .filter(|pixel| pixel[2].saturating_sub(pixel[0]) > 50)
        .count();
    assert!(blue > 256 * 256 / 3, "{blue}");
}
