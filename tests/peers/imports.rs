//! What burin imports has the measure that other programs find in the file, or put into it.

use crate::workbench::{Bench, Ran, assert_near, project};
use std::io::{Cursor, Read, Write};

fn inspect(bench: &Bench, name: &str) -> Ran {
    bench.on("inspect", name, "--json", &[]).ok()
}

fn measure(ran: &Ran, key: &str) -> f64 {
    ran.json()[key].as_f64().unwrap()
}

/// OpenSCAD knows no styles or clips, and strokes only open paths, so these have none.
#[test]
fn drawings_have_the_area_that_openscad_imports() {
    let shapes = [
        "<path fill-rule='evenodd' d='M5 5h60v50H5zM20 20h20v15H20z'/>",
        "<g transform='translate(40 30) rotate(25)'><ellipse rx='25' ry='12'/></g>",
        "<rect x='5' y='5' width='50' height='40' rx='9'/><circle cx='55' cy='40' r='14'/>",
        "<path d='M10 40C10 5 60 5 70 30S40 70 30 50q-10 10-20-10z' transform='skewX(10)'/>",
        "<path d='M10 30a20 15 30 1 1 30 20z'/><polygon points='60 5 90 10 70 40'/>",
        "<polyline points='10 10 60 10 60 50' fill='none' stroke='black' stroke-width='4' \
         stroke-linecap='square'/>",
    ];
    let page = "xmlns='http://www.w3.org/2000/svg' width='50mm' height='40mm' viewBox='0 0 100 80'";
    let mut drawings = shapes.map(|shape| format!("<svg {page}>{shape}</svg>")).to_vec();
    drawings.push(std::fs::read_to_string(project("fixtures/examples/tree.svg")).unwrap());
    for drawing in drawings {
        let bench = Bench::new();
        bench.write("in.svg", &drawing);
        bench.write("a.scad", "linear_extrude(1) import(\"in.svg\", $fn = 200);");
        bench.program("openscad", &["-o", "a.stl", "a.scad"]).ok();
        let (theirs, ours) = (bench.solid("a.stl"), inspect(&bench, "in.svg"));
        assert_near(measure(&ours, "area"), theirs.volume(), 5e-3, &drawing);
        let bounds: [[f64; 3]; 2] = serde_json::from_value(ours.json()["bounds"].clone()).unwrap();
        for (ours, theirs) in bounds.iter().zip(theirs.bounds()) {
            let apart = theirs.truncate().distance([ours[0], ours[1]].into());
            assert!(apart < 0.1, "{ours:?}, not {theirs}, for {drawing}");
        }
    }
}

fn prusaslicer(bench: &Bench, line: &str) {
    bench
        .program("prusa-slicer", &line.split(' ').collect::<Vec<_>>())
        .ok();
}

#[test]
fn what_prusaslicer_wrote_imports_at_its_volume() {
    let bench = Bench::new();
    bench.write("hook.stl", std::fs::read(project("fixtures/examples/hook.stl")).unwrap());
    let volume = bench.solid("hook.stl").volume();
    let cases = [
        ("--export-3mf", "a.3mf", 1.0),
        ("--export-3mf --scale 2 --rotate 30 --rotate-x 70", "a.3mf", 8.0),
        ("--export-3mf --duplicate 3", "a.3mf", 3.0),
        ("--export-obj", "a.obj", 1.0),
    ];
    for (flags, name, times) in cases {
        prusaslicer(&bench, &format!("{flags} --output {name} hook.stl"));
        let ran = inspect(&bench, name);
        assert_near(measure(&ran, "volume"), times * volume, 1e-4, flags);
        assert_eq!(ran.err, "", "{flags}");
    }
}

/// `archive` with the slicer's settings of its one object replaced by `volumes`.
fn with_volumes(archive: Vec<u8>, volumes: &str) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for number in 0..old.len() {
        let mut file = old.by_index(number).unwrap();
        let name = String::from_utf8(file.name_raw().to_vec()).unwrap();
        let mut content = Vec::new();
        file.read_to_end(&mut content).unwrap();
        if name.ends_with("model.config") {
            content = format!("<config><object id=\"1\">{volumes}</object></config>").into();
        }
        new.start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        new.write_all(&content).unwrap();
    }
    new.finish().unwrap().into_inner()
}

/// The slicer's command line cannot mark a volume, so it is given them marked, to save again.
#[test]
fn prusaslicers_negative_volumes_cut_and_its_modifiers_do_not_fill() {
    let bench = Bench::with("cube(20);");
    bench.write("b.burin", "box(4, 4, 30);");
    let mut both = Vec::new();
    for name in ["a", "b"] {
        bench.burin(&format!("build {name}.burin --ascii -o {name}.stl")).ok();
        both.extend(bench.read(&format!("{name}.stl")));
    }
    bench.write("both.stl", both);
    prusaslicer(&bench, "--export-3mf --output plain.3mf both.stl");
    let kinds = [
        ("ModelPart", 8160.0, false),
        ("NegativeVolume", 7680.0, false),
        ("ParameterModifier", 8000.0, true),
        ("SupportEnforcer", 8000.0, true),
    ];
    for (kind, volume, is_warned_of) in kinds {
        let volumes = format!(
            "<volume firstid=\"0\" lastid=\"11\"/><volume firstid=\"12\" lastid=\"23\">\
             <metadata type=\"volume\" key=\"volume_type\" value=\"{kind}\"/></volume>"
        );
        bench.write("marked.3mf", with_volumes(bench.read("plain.3mf"), &volumes));
        prusaslicer(&bench, "--export-3mf --output saved.3mf marked.3mf");
        let ran = inspect(&bench, "saved.3mf");
        assert_near(measure(&ran, "volume"), volume, 1e-5, kind);
        assert_eq!(ran.err.contains("were left out"), is_warned_of, "{kind}: {}", ran.err);
    }
}
