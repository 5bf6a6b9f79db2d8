//! `burin fmt`

use crate::workbench::{BURIN, Bench, files_in};

const UNTIDY: &str = "// é\nparam  w:=2 in 1..=9;;cube( w ,center:false,) ;";
const TIDY: &str = "// é\nparam w := 2 in 1..=9;\ncube(w, center: false);\n";

#[test]
fn the_examples_and_the_standard_library_are_formatted() {
    let folders = ["fixtures/examples", "src/std", "docs/library"];
    let paths = Vec::from_iter(folders.into_iter().flat_map(|folder| files_in(folder, ".burin")));
    Bench::new().on("fmt", "--check", "", &paths).ok();
}

#[test]
fn this_is_the_style() {
    let styled = r#"// A title

fn peg(r, h: 2) {
  // Why
  if r < 0 then return empty;
  else if r > 9 {
    return cube(r); // beside
  } else return cylinder(r, -h);
}
for i in 0..3 do peg(i).translate(x: 3 * i);
for i in 0 .. len(xs) - 1 {}
points := [
  [0, 0], [1000, 0], [1000, 1000], [0, 1000], [0, 500], [500, 500], [500, 250], [250, 250], [9, 9],
  [0, 9],
];
part := difference(
  box(length + 2 * wall, width + 2 * wall, height), box(length, width, height).translate(z: wall),
);
lid := box(length + 2 * wall, width + 2 * wall, thickness)
  .fillet(radius, edges: "z")
  .chamfer(0.5, edges: "bottom");
wall := polygon([
  [inside, 0], [inside + thickness, 0], [inside + thickness, height], [inside, height - slope],
]).revolve().color("teal");
pin := cylinder(1, 5)
  // Why
  .translate(z: 1)
  .color("teal");
opening := difference(
  if is_round then cylinder(d: diameter_of_the_opening, h: height_of_the_opening) else empty,
  cube(0.5).translate(x: 1),
);
size := if kind == "small" then small_size_of_the_part
  else if kind == "large" then large_size_of_the_part
  else 0;
"#;
    let squeezed = styled.replace("\n  ", "\n").replace(" := ", ":=").replace(", ", " ,");
    let bench = Bench::with(&squeezed);
    bench.burin("fmt a.burin").ok();
    assert_eq!(bench.text("a.burin"), styled);
}

#[test]
fn check_changes_nothing_and_says_what_would_change() {
    let bench = Bench::with(UNTIDY);
    bench.write("b.burin", TIDY);
    let ran = bench
        .burin("fmt --check a.burin b.burin --json")
        .fails(1, "a.burin is not formatted");
    assert_eq!([0, 1].map(|file| ran.json()["files"][file]["changed"].clone()), [true, false]);
    assert_eq!(bench.text("a.burin"), UNTIDY);
    bench.burin("fmt --check b.burin").ok();
}

#[test]
fn a_dash_is_standard_input_and_output() {
    let bench = Bench::with(UNTIDY);
    assert_eq!(
        bench
            .program("sh", &["-c", &format!("'{BURIN}' fmt - < a.burin")])
            .ok()
            .out,
        TIDY
    );
}

#[test]
fn a_file_with_an_error_is_left_alone_and_the_others_are_done() {
    let bench = Bench::with("cube( 1 ;");
    bench.write("b.burin", UNTIDY);
    bench.write("c.term", "seq(1,  2)");
    bench
        .burin("fmt a.burin c.term b.burin")
        .fails(1, "a.burin:1:9")
        .says("term file");
    assert_eq!(
        ["a.burin", "b.burin", "c.term"].map(|name| bench.text(name)),
        ["cube( 1 ;", TIDY, "seq(1,  2)"]
    );
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    let ways: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.chars().map(|letter| letter as u8).collect(),
    ];
    for saved in ways {
        let bench = Bench::new();
        bench.write("a.burin", saved(UNTIDY));
        bench.burin("fmt a.burin").ok();
        assert_eq!(bench.read("a.burin"), saved(TIDY));
    }
}
