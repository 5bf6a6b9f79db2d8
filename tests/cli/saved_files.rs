//! Scripts and presets as editors save them.

use crate::workbench::Bench;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// What the script prints, and its OpenSCAD.
fn results(bench: &Bench) -> [String; 2] {
    ["run a.burin", "build a.burin -o - --format scad"].map(|words| bench.burin(words).ok().out)
}

fn spellings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\u{a0}").into(),
    ]
}

#[test]
fn a_script_means_the_same_however_it_is_saved() {
    let script = "// Größe\nparam größe := 2.5;\nlabel := \"café€\";\n\
        cube(größe); // done\nn := len(label);\n";
    let bench = Bench::with(script);
    let clean = results(&bench);
    for bytes in spellings(script) {
        bench.write("a.burin", bytes);
        assert_eq!(results(&bench), clean);
    }
}

#[test]
fn an_error_is_on_the_same_line_however_the_file_is_saved() {
    for bytes in spellings("é := 1;\n\ncube(é, é);\n") {
        let bench = Bench::new();
        bench.write("a.burin", bytes);
        bench.burin("run a.burin").fails(1, "a.burin:3:1");
    }
}

#[test]
fn a_preset_means_the_same_however_it_is_saved() {
    let bench = Bench::with("param wall := 1.0; param label := \"\";");
    for bytes in
        spellings("{\n  \"parameterSets\": {\"groß\": {\"wall\": \"2.5\", \"label\": \"café\"}}\n}")
    {
        bench.write("P.JSON", bytes);
        assert_eq!(
            bench.burin("run a.burin --params P.JSON --preset groß").ok().out,
            "wall = 2.5\nlabel = \"café\"\n"
        );
    }
    bench.write("P.JSON", "{“parameterSets”: {}}");
    bench.burin("run a.burin --params P.JSON").fails(1, "curly quotes");
}

#[test]
fn a_string_in_a_guessed_encoding_draws_a_warning() {
    let bench = Bench::new();
    bench.write("a.burin", b"label := \"caf\xe9\";");
    bench.burin("run a.burin").ok().says("read as Windows-1252");
}
