//! No input makes a reader panic. Each gets valid input with some bytes changed, which reaches far
//! deeper than noise does. `make fuzz` runs these for ten minutes each.

use super::forms;
use super::generators::{check, programs};
use crate::api::read_file;
use crate::import::{Contents, Imported, Raw, Survey};
use crate::{MemoryFiles, Options, Script, Workspace};
use proptest::prelude::*;
use proptest::sample::Index;
use std::io::{Cursor, Write};
use std::path::Path;

/// The files of the slicer's project in `fixtures/imports/project`.
const PROJECT: [&str; 3] =
    ["3D/3dmodel.model", "3D/Objects/cube.model", "Metadata/model_settings.config"];

const SPLINTERS: [&[u8]; 48] = [
    b"(",
    b")",
    b"{",
    b"}",
    b"[",
    b"]",
    b",",
    b";",
    b":",
    b":=",
    b"=",
    b"\"",
    b"\\",
    b"/*",
    b"//",
    b"\n",
    b"\r",
    b"-",
    b".",
    b"..",
    b"1e308",
    b"1e-300",
    b"2147483647",
    b"0",
    b" if ",
    b" else ",
    b" fn ",
    b"seq(",
    b"string(",
    b"nan",
    b"vertex ",
    b"endfacet",
    b"solid",
    b"\xff\xfe",
    b"\xef\xbb\xbf",
    b"\xe2\x80\x93",
    b"\xc3",
    b"\0",
    b"\xff\xff\xff\x7f",
    b"empty",
    b" for ",
    b" in ",
    b"break;",
    b"continue",
    b".x",
    b"{x: ",
    b"yield{",
    b"vec(",
];

/// `sound` with a few stretches cut, copied or replaced.
pub(super) fn damaged(sound: impl Strategy<Value = Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let edit = (any::<Index>(), any::<Index>(), 0..12usize, 0..6u8, any::<u8>());
    (sound, prop::collection::vec(edit, 1..4)).prop_map(|(mut bytes, edits)| {
        for (at, other, length, kind, byte) in edits {
            let stretch = |index: Index, all: usize| {
                index.index(all + 1)..(index.index(all + 1) + length).min(all)
            };
            let here = stretch(at, bytes.len());
            let start = here.start;
            let over = |count: usize| start..(start + count).min(bytes.len());
            let splinter = SPLINTERS[usize::from(byte) % SPLINTERS.len()].to_vec();
            let (replaced, with) = match kind {
                0 => (here, Vec::new()),
                1 => (over(0), splinter),
                2 => (over(splinter.len()), splinter),
                3 => (over(0), bytes[stretch(other, bytes.len())].to_vec()),
                4 => (over(1), vec![byte]),
                _ if byte < 40 => (over(bytes.len()), b" ".to_vec()),
                _ => (over(0), b" ".to_vec()),
            };
            bytes.splice(replaced, with);
        }
        bytes
    })
}

/// Whatever parses is run, meshed and converted too, and every error must have a place that can be
/// shown.
fn read_program(name: &str, bytes: &[u8]) {
    let options = Options {
        max_steps: 20_000,
        max_triangles: 20_000,
        ..Options::default()
    };
    let script = Workspace::new(MemoryFiles::default()).parse(name, bytes);
    match script.and_then(|script| script.run(&options)) {
        Ok(design) => {
            _ = design.mesh();
            assert_balanced(&design.to_openscad().text);
        }
        Err(error) => {
            for diagnostic in error.diagnostics() {
                let ends = [&diagnostic.place, &diagnostic.end];
                let [start, end] = ends.map(|place| place.as_ref().map(|at| (at.line, at.column)));
                assert!(start.is_some() && start <= end, "{diagnostic:?}");
                assert!(diagnostic.render(false).contains(name));
            }
        }
    }
}

/// Outside strings and comments the brackets of OpenSCAD text match, whatever was in the script's.
fn assert_balanced(text: &str) {
    let mut open = Vec::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '/' if characters.next_if_eq(&'/').is_some() => _ = characters.find(|&at| at == '\n'),
            '"' => loop {
                match characters.next() {
                    Some('"') => break,
                    Some('\\') => _ = characters.next(),
                    Some('\n') | None => panic!("a string is left open in:\n{text}"),
                    Some(_) => {}
                }
            },
            '(' => open.push(')'),
            '[' => open.push(']'),
            '{' => open.push('}'),
            ')' | ']' | '}' => assert_eq!(open.pop(), Some(character), "in:\n{text}"),
            _ => {}
        }
    }
    assert!(open.is_empty(), "in:\n{text}");
}

fn scripts() -> impl Strategy<Value = String> {
    let folder =
        std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/solids")).unwrap();
    let mut paths: Vec<_> = folder
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "burin")
        .collect();
    paths.sort();
    let samples: Vec<String> = paths
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    prop_oneof![
        prop_oneof![programs::wild(), forms::scripts()],
        prop::sample::select(samples),
        super::generators::solids::pair(1).prop_map(|pair| pair + "difference(a, b);")
    ]
}

#[test]
fn scripts_never_panic() {
    check(2000, damaged(scripts().prop_map(String::into_bytes)), |bytes| {
        read_program("damaged.burin", &bytes)
    });
}

#[test]
fn terms_never_panic() {
    let terms = scripts().prop_map(|text| {
        Script::parse("sound.burin", &text).unwrap().program.units[0]
            .term
            .to_string()
            .into_bytes()
    });
    check(2000, damaged(terms), |bytes| read_program("damaged.term", &bytes));
}

#[test]
fn stl_files_never_panic() {
    let mut files = Vec::new();
    for text in ["tetrahedron(3);", "difference(cube(4), cube(2)); cube(1).translate(9, 0, 0);"] {
        let (mesh, mut binary, mut ascii) =
            (super::run(text, crate::Kernel::Auto).mesh().unwrap(), Vec::new(), Vec::new());
        mesh.write_stl(&mut binary).unwrap();
        mesh.write_ascii_stl(&mut ascii).unwrap();
        files.extend([binary, ascii]);
    }
    check(4000, damaged(prop::sample::select(files)), |bytes| read_stl_file(&bytes));
}

fn read_stl_file(bytes: &[u8]) {
    let raws = match read_file(Path::new("damaged.stl"), bytes, 0.02) {
        Ok(Contents::Meshes(meshes)) => meshes.raws,
        Ok(Contents::Drawing(_)) => panic!("it was taken for a drawing"),
        Err(problem) => {
            let whole_file = ["is empty", "no triangles", "this is "];
            let says = |words: &&str| problem.message.contains(words);
            assert!(
                ["line ", "byte "].iter().chain(&whole_file).any(says),
                "no place: {problem:?}"
            );
            return;
        }
    };
    import_and_inspect(raws);
}

fn import_and_inspect(raws: Vec<Raw>) {
    let is_closed = |survey: Survey| survey.open_edges.is_empty() && survey.measures.area > 0.0;
    let inspected = Survey::of(raws.clone()).is_ok_and(is_closed);
    let imported = Imported::new(raws);
    assert_eq!(inspected, imported.is_ok(), "`inspect` and `import` must agree");
    for solid in imported.unwrap_or_default().solids {
        assert!(solid.is_balanced() && solid.volume() > 0.0);
    }
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name)).unwrap()
}

/// `sound` with a few digits changed, which mostly still parses, or else [`damaged`].
fn renumbered_or_damaged(sound: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    let digits: Vec<usize> = (0..sound.len()).filter(|&at| sound[at].is_ascii_digit()).collect();
    let numbers = vec!["0", "1", "2", "3", "7", "-1", "-9", "99999", "1e38", "1e-38", "inf"];
    let edit = (prop::sample::select(digits), prop::sample::select(numbers));
    let original = sound.clone();
    let renumbered = prop::collection::vec(edit, 1..4).prop_map(move |edits| {
        let mut bytes = original.clone();
        for (at, number) in edits {
            bytes.splice(at..=at, number.bytes());
        }
        bytes
    });
    prop_oneof![renumbered, damaged(Just(sound))]
}

fn read_any_file(name: &str, bytes: &[u8]) {
    match read_file(Path::new(name), bytes, 0.02) {
        Ok(Contents::Meshes(meshes)) => import_and_inspect(meshes.raws),
        Ok(Contents::Drawing(drawing)) => assert!(drawing.region.area() > 0.0),
        Err(problem) => assert!(problem.message.contains(name), "{problem:?}"),
    }
}

#[test]
fn svg_files_never_panic() {
    let files = renumbered_or_damaged(sample("imports/editors.svg"));
    check(600, files, |bytes| read_any_file("damaged.svg", &bytes));
}

#[test]
fn obj_files_never_panic() {
    let files = renumbered_or_damaged(sample("imports/ell.obj"));
    check(2000, files, |bytes| read_any_file("damaged.obj", &bytes));
}

/// The files of the sample project, with the one numbered `changed` replaced by `content`.
fn project_with(changed: usize, content: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (number, name) in PROJECT.iter().enumerate() {
        let sound = sample(&format!("imports/project/{name}"));
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive
            .write_all(if number == changed { content } else { &sound })
            .unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A checksum stops most damage to the archive, so the files in it are damaged too.
#[test]
fn three_mf_files_never_panic() {
    let inside = (0..PROJECT.len()).prop_flat_map(|number| {
        let sound = sample(&format!("imports/project/{}", PROJECT[number]));
        renumbered_or_damaged(sound).prop_map(move |bytes| project_with(number, &bytes))
    });
    let files = prop_oneof![3 => inside, 1 => damaged(Just(project_with(PROJECT.len(), &[])))];
    check(1500, files, |bytes| read_any_file("damaged.3mf", &bytes));
}

#[test]
fn printers_never_panic() {
    let sound =
        "# Mine\nbed = [250, 210.5, 2_20]\nmin_wall = 0.8\nmin_gap = 3e-1\nmax_overhang = 0x2d\n";
    check(3000, damaged(Just(sound.as_bytes().to_vec())), |bytes| {
        let files = MemoryFiles::default();
        files.insert("p.toml", bytes);
        if let Err(error) = Workspace::new(files).printer("p.toml") {
            assert!(error.diagnostics()[0].place.is_some(), "{error}");
        }
    });
}
