//! `import` and `burin inspect`, on STL as other programs write it.

use crate::workbench::{Bench, assert_near};
use glam::DVec3;
use serde_json::json;

/// A mesh as a file lists it.
type Triangles = Vec<[DVec3; 3]>;

fn triangles(script: &str) -> Triangles {
    let bench = Bench::with(script);
    bench.burin("build a.burin").ok();
    bench.solid("a.stl").triangles
}

fn turned(triangles: &[[DVec3; 3]]) -> Triangles {
    triangles.iter().map(|&[a, b, c]| [a, c, b]).collect()
}

/// Every normal is wrong.
fn ascii(triangles: &[[DVec3; 3]]) -> String {
    let mut text = String::from("solid my facet part\n");
    for corners in triangles {
        text += "facet normal 1 0 0\nouter loop\n";
        for corner in corners {
            text += &format!("vertex {} {} {:e}\n", corner.x, corner.y, corner.z);
        }
        text += "endloop\nendfacet\n";
    }
    text + "endsolid my facet part\n"
}

fn binary(triangles: &[[DVec3; 3]]) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid but binary\nfacet").into_bytes();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for &[a, b, c] in triangles {
        for point in [DVec3::NAN, a, b, c] {
            bytes.extend(point.as_vec3().to_array().into_iter().flat_map(f32::to_le_bytes));
        }
        bytes.extend([0x1f, 0x7c]);
    }
    bytes
}

fn imported(bytes: impl AsRef<[u8]>) -> Bench {
    let bench = Bench::with("import(\"in.stl\");");
    bench.write("in.stl", bytes);
    bench
}

#[test]
fn each_way_of_writing_one_solid_reads_the_same() {
    let hollow = triangles("difference(cube(10), cube(4));");
    let text = ascii(&hollow);
    let some_turned = [turned(&hollow[..2]), hollow[2..].to_vec()].concat();
    let with_a_needle = [hollow.clone(), vec![[hollow[0][0], hollow[0][0], hollow[0][1]]]].concat();
    let files: [(&str, Vec<u8>); 11] = [
        ("a binary header that starts with solid", binary(&hollow)),
        ("padding", [binary(&hollow), vec![0; 77]].concat()),
        ("upper case", text.to_uppercase().into()),
        ("a mark and CRLF", format!("\u{feff}{}", text.replace('\n', "\r\n")).into()),
        ("CR", text.replace('\n', "\r").into()),
        (
            "UTF-16",
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
        ),
        ("one line", text.replace('\n', " ").into()),
        ("several solids", (ascii(&hollow[..7]) + &ascii(&hollow[7..])).into()),
        ("inside out", binary(&turned(&hollow))),
        ("some triangles turned", binary(&some_turned)),
        ("a collapsed triangle", binary(&with_a_needle)),
    ];
    for (what, bytes) in files {
        let result = imported(bytes).burin("build a.burin --json").json();
        assert_eq!(
            (&result["volume"], &result["bodies"]),
            (&json!(936.0), &json!(1)),
            "{what}: {result}"
        );
    }
}

#[test]
fn solids_that_overlap_are_united_and_each_is_turned_the_right_way() {
    let file = ascii(&triangles("cube(2);"))
        + &ascii(&triangles("cube(2).translate(1, 1, 1);"))
        + &ascii(&turned(&triangles("cube(1).translate(9, 0, 0);")));
    assert_eq!(imported(file).burin("build a.burin --json").ok().json()["volume"], 16.0);
}

#[test]
fn a_cut_that_is_flush_with_an_imported_face_leaves_no_skin() {
    for (text, height) in [
        ("0.8", 0.8),
        ("100 / 3.0", 100.0 / 3.0),
        ("200 / 7.0", 200.0 / 7.0),
        ("sqrt(200)", 200f64.sqrt()),
    ] {
        let bench = imported(binary(&triangles(&format!("box(20, 20, {text}, center: false);"))));
        let pocket = format!(
            "difference(import(\"in.stl\"),
               box(10, 10, {text} - 0.1, center: false).translate(5, 5, 0.1));"
        );
        let stack = format!(
            "union(import(\"in.stl\"),
               box(20, 20, 1, center: false).translate(10, 10, {text}));"
        );
        for (script, area) in [(pocket, 796.0 + 120.0 * height), (stack, 1480.0 + 80.0 * height)] {
            bench.write("a.burin", &script);
            for kernel in ["bsp", "manifold"] {
                let ran = bench.burin(&format!("build a.burin --json --kernel {kernel}")).ok();
                assert_near(ran.json()["area"].as_f64().unwrap(), area, 1e-6, &script);
            }
        }
    }
}

#[test]
fn an_open_or_broken_file_says_where() {
    let cube = triangles("cube(2);");
    let text = ascii(&cube);
    let bytes = binary(&cube);
    imported(binary(&cube[1..]))
        .burin("build a.burin")
        .fails(1, "in.stl: the surface is not closed: 3 edges are open, the first from (")
        .says("a.burin:1:1");
    imported(&bytes[..400])
        .burin("build a.burin")
        .fails(1, "promises 12 triangles, but it ends after 6, at byte 400");
    imported(text.lines().take(11).collect::<Vec<_>>().join("\n"))
        .burin("build a.burin")
        .fails(1, "line 9: the file is truncated");
    imported(text.replacen("vertex -1", "vertex nan", 1))
        .burin("build a.burin")
        .fails(1, "not a finite number");
    imported("").burin("inspect in.stl").fails(1, "empty");
}

#[test]
fn inspect_measures_a_closed_mesh() {
    let bench = imported(binary(&triangles(
        "box(10, 10, 20, center: false); box(30, 10, 10, center: false).translate(0, 0, 10);",
    )));
    let result = bench.burin("inspect in.stl --json").ok().json();
    let measures = ["closed", "bodies", "volume", "area", "overhang_area", "size"]
        .map(|key| result[key].clone());
    assert_eq!(json!(measures), json!([true, 1, 4000.0, 1800.0, 200.0, [30.0, 10.0, 20.0]]));
    assert!(bench.burin("inspect in.stl").ok().out.contains("PLA        4.96 g"));
}

#[test]
fn inspect_says_where_a_mesh_is_open() {
    let bench = imported(ascii(&triangles("cube(2);")[1..]));
    let ran = bench.burin("inspect in.stl").fails(1, "");
    assert!(ran.out.contains("3 open edges\n           from ("), "{}", ran.out);
    assert_eq!(bench.burin("inspect in.stl --json").json()["closed"], false);
    imported(binary(&turned(&triangles("cube(2);"))))
        .burin("inspect in.stl")
        .ok()
        .says("inside out");
}

fn with_count(mut bytes: Vec<u8>, count: u32) -> Vec<u8> {
    bytes[80..84].copy_from_slice(&count.to_le_bytes());
    bytes
}

/// Holds `inspect` to what `import` makes of the file, and gives the warnings of the import.
#[track_caller]
fn assert_imports_as(bytes: impl AsRef<[u8]>, volume: f64, what: &str) -> String {
    let bench = imported(bytes);
    let built = bench.burin("build a.burin --json");
    let inspected = bench.burin("inspect in.stl --json");
    for ran in [&built, &inspected] {
        assert_eq!(ran.status, Some(0), "{what}: {}", ran.err);
        assert_near(ran.json()["volume"].as_f64().unwrap(), volume, 1e-5, what);
    }
    assert_eq!(built.json()["bodies"], inspected.json()["bodies"], "{what}");
    built.err
}

#[test]
fn sloppy_files_read_as_slicers_read_them() {
    let cube = triangles("cube(10, center: false);");
    let text = ascii(&cube);
    let bytes = binary(&cube);
    let files: [(&str, Vec<u8>, bool); 11] = [
        ("a count too low", with_count(bytes.clone(), 11), true),
        ("a count too high", with_count(bytes.clone(), 13), true),
        ("a count of all ones", with_count(bytes.clone(), u32::MAX), true),
        ("no count", with_count(bytes.clone(), 0), false),
        (
            "no count, and a line end",
            [with_count(bytes.clone(), 0), b"\r\n".into()].concat(),
            false,
        ),
        ("a line end", [bytes.clone(), b"\n".into()].concat(), false),
        (
            "a remark as long as a triangle",
            [bytes, format!("{:50}", "made by hand").into()].concat(),
            false,
        ),
        (
            "text after the end",
            format!("{text}Exported with care,\nfacet by facet\n").into(),
            false,
        ),
        ("zeros after the end", format!("{text}\0\0\0\0\0\0\0\0").into(), false),
        (
            "zeros run into the end",
            format!("{}\0\0\0", text.trim_end_matches(" my facet part\n")).into(),
            false,
        ),
        ("a name run into solid", text.replace("solid my", "solidmy").into(), false),
    ];
    for (what, bytes, warns) in files {
        assert_eq!(
            assert_imports_as(bytes, 1000.0, what).contains("header promises"),
            warns,
            "{what}"
        );
    }
    imported(&binary(&cube)[..84 + 50 * 8])
        .burin("build a.burin")
        .fails(1, "not closed")
        .says("promises 12 triangles");
}

#[test]
fn a_cavity_stays_however_it_meets_the_wall() {
    let block = triangles("cube(10);");
    for (cavity, volume) in [
        ("pyramid(6, 8).translate(0, 0, 1);", 904.0),
        ("cube(2).rotate(45, 0, 0).translate(0, 0, 5 - sqrt(2));", 992.0),
        ("cube(2).translate(0, 0, 4);", 992.0),
        ("cube(2).translate(4, 4, 4);", 992.0),
        ("pyramid(6, 8).translate(0, 0, 1.001);", 904.0),
    ] {
        assert_imports_as(
            binary(&[block.clone(), turned(&triangles(cavity))].concat()),
            volume,
            cavity,
        );
    }
    let across = [
        block,
        triangles("cube(10).translate(10, 0, 0);"),
        turned(&triangles("cube(2).translate(5, 0, 0);")),
    ];
    assert_imports_as(binary(&across.concat()), 1992.0, "a cavity across two bodies");
}

/// A prism whose caps are fans, so that they wind as its outline does.
fn prism(outline: &[[f64; 2]]) -> Triangles {
    let at = |index: usize, z: f64| glam::DVec2::from(outline[index % outline.len()]).extend(z);
    let walls = (0..outline.len()).flat_map(|i| {
        [[at(i, 0.0), at(i + 1, 0.0), at(i + 1, 1.0)], [at(i, 0.0), at(i + 1, 1.0), at(i, 1.0)]]
    });
    let caps = (1..outline.len() - 1).flat_map(|i| {
        [[at(0, 1.0), at(i, 1.0), at(i + 1, 1.0)], [at(0, 0.0), at(i + 1, 0.0), at(i, 0.0)]]
    });
    walls.chain(caps).collect()
}

#[test]
fn a_surface_that_crosses_itself_is_what_it_encloses_and_can_be_cut_there() {
    let figure_of_eight = prism(&[[0.0, 0.0], [4.0, 4.0], [4.0, 0.0], [0.0, 4.0]]);
    let loop_over = prism(&[
        [0.0, 1.0],
        [5.0, 1.0],
        [5.0, 5.0],
        [1.0, 5.0],
        [1.0, 0.0],
        [3.0, 0.0],
        [3.0, 3.0],
        [0.0, 3.0],
    ]);
    for (surface, volume, cut) in [(figure_of_eight, 8.0, 7.5), (loop_over, 20.0, 19.0)] {
        assert!(
            assert_imports_as(binary(&surface), volume, "crossing")
                .contains("passes through itself at (")
        );
        let bench = imported(binary(&surface));
        assert_eq!(bench.burin("inspect in.stl --json").json()["self_crossing"], true);
        bench.write("a.burin", "difference(import(\"in.stl\"), box(1, 1, 9).translate(2, 2, 0));");
        let ran = bench.burin("build a.burin --json").ok();
        assert_near(ran.json()["volume"].as_f64().unwrap(), cut, 1e-6, volume);
        bench.burin("test a.burin").ok();
    }
    let sound = imported(binary(&triangles("cube(1);")));
    assert_eq!(sound.burin("inspect in.stl --json").json()["self_crossing"], false);
}

#[test]
fn faces_that_all_stand_a_little_apart_are_joined_and_those_far_apart_are_not() {
    let cube = triangles("cube(10);");
    let apart = |gap: f64| -> Triangles {
        let outward = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).normalize() * gap;
        cube.iter()
            .map(|&corners| corners.map(|corner| corner + outward(corners)))
            .collect()
    };
    let ran = imported(binary(&apart(0.002)))
        .burin("build a.burin --json")
        .ok()
        .says("slits too narrow to print");
    assert_near(ran.json()["volume"].as_f64().unwrap(), 1000.0, 2e-3, "joined");
    // Beside a sound body, they must not pass for flakes.
    let beside = [apart(0.1), triangles("cube(30).translate(40, 0, 0);")].concat();
    imported(binary(&beside))
        .burin("build a.burin")
        .fails(1, "not closed");
}

#[test]
fn a_file_of_another_format_is_named() {
    let bench = Bench::with("cube(1);");
    bench.burin("build a.burin -o a.png").ok();
    let files: [(Vec<u8>, &str); 6] = [
        (b"PK\x03\x04\x14\0\0\0".into(), "a ZIP archive"),
        (bench.read("a.png"), "a PNG picture"),
        ("ply\nformat ascii 1.0\n".into(), "a PLY file"),
        ("ISO-10303-21;\nHEADER;\n".into(), "a STEP file"),
        ("\n\n<!DOCTYPE html>\n<html>".into(), "an HTML page"),
        ("A letter. ".repeat(40).into(), "text"),
    ];
    for (bytes, name) in files {
        for command in ["build a.burin", "inspect in.stl"] {
            imported(&bytes).burin(command).fails(1, &format!(" is {name}, "));
        }
    }
}
