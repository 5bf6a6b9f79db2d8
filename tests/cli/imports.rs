//! `import` and `burin inspect`, on STL as other programs write it.

use crate::workbench::{Bench, assert_near};
use glam::DVec3;
use serde_json::json;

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
    let facet = |corners: &[DVec3; 3]| {
        format!(
            "facet normal 1 0 0\nouter loop\n{}endloop\nendfacet\n",
            corners.map(|corner| format!("vertex {} {} {:e}\n", corner.x, corner.y, corner.z)).concat()
        )
    };
    format!("solid my facet part\n{}endsolid my facet part\n", triangles.iter().map(facet).collect::<String>())
}

fn binary(triangles: &[[DVec3; 3]]) -> Vec<u8> {
    let mut bytes =
        [format!("{:80}", "solid but binary\nfacet").as_bytes(), &(triangles.len() as u32).to_le_bytes()].concat();
    for corners in triangles {
        bytes.extend(
            [DVec3::NAN]
                .iter()
                .chain(corners)
                .flat_map(|point| point.as_vec3().to_array())
                .flat_map(f32::to_le_bytes)
                .chain([0x1f, 0x7c]),
        );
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
    let (text, some_turned) = (ascii(&hollow), [turned(&hollow[..2]), hollow[2..].to_vec()].concat());
    let with_a_needle = [hollow.clone(), vec![[hollow[0][0], hollow[0][0], hollow[0][1]]]].concat();
    let files: [(&str, Vec<u8>); 11] = [
        ("a binary header that starts with solid", binary(&hollow)),
        ("padding", [binary(&hollow), vec![0; 77]].concat()),
        ("upper case", text.to_uppercase().into()),
        ("a mark and CRLF", format!("\u{feff}{}", text.replace('\n', "\r\n")).into()),
        ("CR", text.replace('\n', "\r").into()),
        ("UTF-16", format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("one line", text.replace('\n', " ").into()),
        ("several solids", (ascii(&hollow[..7]) + &ascii(&hollow[7..])).into()),
        ("inside out", binary(&turned(&hollow))),
        ("some triangles turned", binary(&some_turned)),
        ("a collapsed triangle", binary(&with_a_needle)),
    ];
    for (what, bytes) in files {
        let result = imported(bytes).burin("build a.burin --json").json();
        assert_eq!((&result["volume"], &result["bodies"]), (&json!(936.0), &json!(1)), "{what}: {result}");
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
    for (text, height) in
        [("0.8", 0.8), ("100 / 3.0", 100.0 / 3.0), ("200 / 7.0", 200.0 / 7.0), ("sqrt(200)", 200f64.sqrt())]
    {
        let bench = imported(binary(&triangles(&format!("box(20, 20, {text}, center: false);"))));
        let pocket =
            format!("difference(import(\"in.stl\"), box(10, 10, {text} - 0.1, center: false).translate(5, 5, 0.1));");
        let stack = format!("union(import(\"in.stl\"), box(20, 20, 1, center: false).translate(10, 10, {text}));");
        for (script, area) in [(pocket, 796.0 + 120.0 * height), (stack, 1480.0 + 80.0 * height)] {
            bench.write("a.burin", &script);
            for kernel in ["bsp", "manifold"] {
                assert_near(
                    bench.burin(&format!("build a.burin --json --kernel {kernel}")).ok().json()["area"]
                        .as_f64()
                        .unwrap(),
                    area,
                    1e-6,
                    &script,
                );
            }
        }
    }
}

#[test]
fn an_open_or_broken_file_says_where() {
    let cube = triangles("cube(2);");
    let (text, bytes) = (ascii(&cube), binary(&cube));
    imported(binary(&cube[1..]))
        .burin("build a.burin")
        .fails(1, "in.stl: the surface is not closed: 3 edges are open, the first from (")
        .says("a.burin:1:1");
    imported(&bytes[..400]).burin("build a.burin").fails(1, "promises 12 triangles, but it ends after 6, at byte 400");
    imported(text.lines().take(11).collect::<Vec<_>>().join("\n"))
        .burin("build a.burin")
        .fails(1, "line 9: the file is truncated");
    imported(text.replacen("vertex -1", "vertex nan", 1)).burin("build a.burin").fails(1, "not a finite number");
    imported("").burin("inspect in.stl").fails(1, "empty");
}

#[test]
fn inspect_measures_a_closed_mesh() {
    let bench = imported(binary(&triangles(
        "box(10, 10, 20, center: false); box(30, 10, 10, center: false).translate(0, 0, 10);",
    )));
    let result = bench.burin("inspect in.stl --json").ok().json();
    let measures = ["closed", "bodies", "volume", "area", "overhang_area", "size"].map(|key| result[key].clone());
    assert_eq!(json!(measures), json!([true, 1, 4000.0, 1800.0, 200.0, [30.0, 10.0, 20.0]]));
    assert!(bench.burin("inspect in.stl").ok().out.contains("PLA        4.96 g"));
}

#[test]
fn inspect_says_where_a_mesh_is_open() {
    let bench = imported(ascii(&triangles("cube(2);")[1..]));
    let ran = bench.burin("inspect in.stl").fails(1, "");
    assert!(ran.out.contains("3 open edges\n           from ("), "{}", ran.out);
    assert_eq!(bench.burin("inspect in.stl --json").json()["closed"], false);
    imported(binary(&turned(&triangles("cube(2);")))).burin("inspect in.stl").ok().says("inside out");
}
