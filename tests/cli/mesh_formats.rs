//! OBJ and 3MF files become the solid that a slicer would print, or are refused at once.

use crate::workbench::{Bench, Ran, assert_near, project};
use serde_json::json;
use std::io::{Cursor, Write};

const ROOT: &str = "3D/3dmodel.model";
const CUBES: &str = "3D/Objects/cube.model";
const BAMBU: &str = "Metadata/model_settings.config";
const PRUSA: &str = "Metadata/Slic3r_PE_model.config";

fn sample(name: &str) -> String {
    std::fs::read_to_string(project(&format!("fixtures/imports/{name}"))).unwrap()
}

fn part(name: &str) -> String {
    sample(&format!("project/{name}"))
}

fn zipped(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The sample project, with `old` replaced in each of its files.
fn project_with(old: &str, new: &str) -> Vec<u8> {
    zipped(&[ROOT, CUBES, BAMBU].map(|name| (name, part(name).replace(old, new))))
}

/// A model with a cube of 10 mm as object 1, more `objects`, and `items` to build.
fn model(objects: &str, items: &str) -> String {
    let rest = format!("{objects}</resources><build>{items}</build>");
    part(CUBES).replace("</resources>\n <build/>", &rest)
}

/// Builds what the file imports, which `inspect` must measure alike.
fn import(name: &str, bytes: impl AsRef<[u8]>) -> Ran {
    let bench = Bench::with(&format!("import(\"{name}\");"));
    bench.write(name, bytes);
    let built = bench.burin("build a.burin --json -o a.stl");
    let inspected = bench.burin(&format!("inspect {name} --json"));
    assert_eq!(built.status, inspected.status, "{}{}", built.err, inspected.err);
    if built.status == Some(0) {
        assert_near(volume(&inspected), volume(&built), 1e-6, name);
    }
    built
}

fn volume(ran: &Ran) -> f64 {
    ran.json()["volume"].as_f64().unwrap()
}

#[track_caller]
fn assert_quietly(ran: Ran, wanted: f64) {
    let ran = ran.ok();
    assert_near(volume(&ran), wanted, 1e-6, &ran.out);
    assert_eq!(ran.json()["warnings"], json!([]));
}

#[test]
fn obj_is_read_as_programs_write_it() {
    let ell = sample("ell.obj");
    assert_quietly(import("in.obj", &ell), 1500.0);
    assert_quietly(import("in.obj", ell.clone() + "\0\0"), 1500.0);
    assert_quietly(import("misnamed.stl", &ell), 1500.0);
    assert_quietly(import("in.obj", ell.replace('\n', "\r\n").replace(' ', "\t")), 1500.0);
    assert_quietly(import("in.obj", ell.replace("5.0", "2,5")), 750.0);
    assert_quietly(import("in.obj", ell.replace("f 4 5 11 10", "f 10 11 5 4")), 1500.0);
    let wide = format!("\u{feff}{ell}");
    let wide: Vec<u8> = wide.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_quietly(import("in.obj", wide), 1500.0);
}

#[test]
fn what_is_wrong_in_an_obj_file_is_placed() {
    let ell = sample("ell.obj");
    let warned = [
        ("l 1 2", "line 31: loose lines"),
        ("surf 0 1 0 1 1 2 3 4", "free-form"),
        ("call other.obj", "`call` was not understood"),
        ("f 6 1 7 12", "was mended"),
    ];
    for (more, words) in warned {
        let ran = import("in.obj", ell.clone() + more).ok().says(words);
        assert_near(volume(&ran), 1500.0, 1e-9, more);
    }
    let endless = format!("f{}", " 1".repeat(20_001));
    let refused = [
        ("f 1 2 13", "line 31: there is no point 13"),
        ("f 1 2 -13", "`-13` names no point"),
        ("f 1 2", "fewer than 3"),
        ("v 1 2 x", "`x` is not a number"),
        ("v 1 2 nan", "not a finite number"),
        (&endless, "limit of 20,000 corners"),
    ];
    for (more, words) in refused {
        import("in.obj", ell.clone() + more).fails(1, words);
    }
    import("in.obj", ell.replace("f 4 5 11 10", "")).fails(1, "not closed");
}

#[test]
fn burins_own_3mf_imports_at_its_volume() {
    let touching = "cube(5, center: false); cube(5, center: false).translate(5, 5, 0);";
    let hollow = "difference(sphere(9), cube(4)); torus(1, 20).color(\"red\");";
    for script in
        [touching, hollow, "export(\"a\", cube(2)); export(\"b\", box(1, 1, 9).translate(z: 3.5));"]
    {
        let bench = Bench::with(script);
        let built = bench.burin("build a.burin --json -o a.3mf -o a.stl").ok();
        assert_near(
            volume(&import("in.3mf", bench.read("a.3mf")).ok()),
            volume(&built),
            1e-6,
            script,
        );
    }
}

#[test]
fn units_and_transforms_place_each_copy() {
    let pair = "<object id='5'><components><component objectid='1'/>\
        <component objectid='1' transform='-2 0 0 0 1 0 0 0 1 5 0 0'/></components></object>";
    let text = model(pair, "<item objectid='5' transform='0 1 0 -1 0 0 0 0 1 0 0 3'/>");
    for (unit, mm) in [("millimeter", 1.0_f64), ("inch", 25.4), ("micron", 0.001)] {
        let ran = import("in.3mf", zipped(&[(ROOT, text.replace("millimeter", unit))])).ok();
        let bounds = [[-10.0, -15.0, 3.0], [0.0, 10.0, 13.0]].map(|at| at.map(|each| each * mm));
        let found: [[f64; 3]; 2] = serde_json::from_value(ran.json()["bounds"].clone()).unwrap();
        for (found, wanted) in found.as_flattened().iter().zip(bounds.as_flattened()) {
            assert_near(*found, *wanted, 1e-6, unit);
        }
        assert_quietly(ran, 2500.0 * mm.powi(3));
    }
    let link = "<Relationships><Relationship Target='/A%20b.model' Type='x/3dmodel'/>\
        </Relationships>";
    assert_quietly(
        import("in.3mf", zipped(&[("_rels/.rels", link), ("a b.model", &text)])),
        2500.0,
    );
}

#[test]
fn a_bambu_project_is_cut_by_its_negative_parts_and_not_filled_by_its_modifiers() {
    let ran = import("in.3mf", project_with("dense", "A & B"))
        .ok()
        .says("modifiers");
    assert_near(volume(&ran), 1460.0, 1e-9, "the project");
    assert_eq!(ran.json()["bounds"], json!([[118.0, 118.0, 0.0], [128.0, 138.0, 10.0]]));
    assert_quietly(import("in.3mf", project_with("modifier_part", "negative_part")), 1340.0);
    // This one stands in the other's hole, which is no hole of its own.
    let peg = "<item p:path='/3D/Objects/cube.model' objectid='1' \
        transform='0.1 0 0 0 0.1 0 0 0 1 122.5 132.5 0'/></build>";
    assert_near(volume(&import("in.3mf", project_with("</build>", peg)).ok()), 1470.0, 1e-9, peg);
    import("in.3mf", project_with("modifier_part", "novel")).fails(1, "`novel` is not a known");
    import("in.3mf", project_with("printable=\"1", "printable=\"0")).fails(1, "not printable");
}

#[test]
fn a_3mf_file_that_cannot_be_honoured_says_why() {
    let cases = [
        ("millimeter", "furlong", "line 3: `furlong` is not a unit"),
        ("v3=\"3\"", "v3=\"8\"", "there is no vertex 8"),
        ("objectid=\"3\"", "objectid=\"4\"", "has no object 4"),
        ("128 128 0", "128 128", "is not 12 numbers"),
        ("production/2015/06", "beamlattice/2017/02", "needs the extension `beamlattice"),
        ("</mesh>", "<b:beamlattice/></mesh>", "cannot be read"),
        ("</model>", "", "truncated"),
        ("<model ", "<!DOCTYPE model [<!ENTITY a SYSTEM 'a.burin'>]><model ", "no `DOCTYPE`"),
        ("/3D/Objects/cube.model", "../a.burin", "holds no `../a.burin`"),
        ("<triangle v1=\"0\" v2=\"1\" v3=\"3\"/>", "", "not closed"),
    ];
    for (old, new, words) in cases {
        import("in.3mf", project_with(old, new)).fails(1, words);
    }
    import("in.3mf", &project_with("tower", "")[..500]).fails(1, "truncated or damaged");
    let short = "<config><object id='1'><volume firstid='0' lastid='5'/></object></config>";
    let files = [(ROOT, model("", "<item objectid='1'/>")), (PRUSA, short.to_owned())];
    import("in.3mf", zipped(&files)).fails(1, "do not fit the triangles of object 1");
}

#[test]
fn a_3mf_file_past_a_limit_is_refused() {
    let holding = |id: u32, inner: u32, copies: usize| {
        let components = format!("<component objectid='{inner}'/>").repeat(copies);
        format!("<object id='{id}'><components>{components}</components></object>")
    };
    let doubling = String::from_iter((10..60).map(|id| holding(id, id + 1, 2)));
    let large = format!(
        "<object id='11'><mesh><vertices><vertex x='0' y='0' z='0'/></vertices>\
         <triangles>{}</triangles></mesh></object>",
        "<triangle v1='0' v2='0' v3='0'/>".repeat(5000)
    );
    let cases = [
        (holding(10, 11, 1) + &holding(11, 10, 1), "holds itself"),
        (doubling + &holding(60, 1, 0), "limit of 20,000 components"),
        (holding(10, 11, 5000) + &large, "limit of 20,000,000 triangles"),
        ("<a>".repeat(100_000), "nest past the limit of 200"),
    ];
    for (objects, words) in cases {
        let text = model(&objects, "<item objectid='10'/>");
        import("in.3mf", zipped(&[(ROOT, text)])).fails(1, words);
    }
    // The directory of the archive gives a file's unpacked size 24 bytes into its entry.
    let mut bytes = zipped(&[(ROOT, model("", "<item objectid='1'/>"))]);
    let size = 24 + bytes.windows(4).rposition(|entry| entry == b"PK\x01\x02").unwrap();
    for (declared, words) in [(2u32 << 30, "limit of 1 GiB"), (100, "damaged")] {
        bytes[size..size + 4].copy_from_slice(&declared.to_le_bytes());
        import("in.3mf", &bytes).fails(1, words);
    }
}
