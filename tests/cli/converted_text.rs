//! Text stays editable in OpenSCAD.

use crate::workbench::Bench;

fn converted(script: &str) -> String {
    let bench = Bench::with(script);
    bench.burin("build a.burin -o a.scad").ok();
    bench.text("a.scad")
}

/// The characters and ligatures that the file has glyphs for.
fn glyphs(text: &str) -> Vec<&str> {
    let table = text.split_once("function glyphs() = [").map_or("", |halves| halves.1);
    let rows = table.lines().filter_map(|line| line.strip_prefix("    [\""));
    rows.filter_map(|row| Some(row.split_once("\", ")?.0))
        .skip(1)
        .collect()
}

#[test]
fn a_string_that_can_change_brings_latin_1_and_its_own_characters() {
    let text = converted(
        r#"param s := "Łi" in ["Łi", "Ωi"];
        text(s, 5).extrude(1); text(s + "!", 3).extrude(2);"#,
    );
    assert!(!text.contains("is fixed by") && text.contains("// The glyphs of DejaVu Sans Bold"));
    assert_eq!(text.matches("// The glyphs of").count(), 1);
    let glyphs = glyphs(&text);
    for wanted in [" ", "~", "ÿ", "Ł", "Ω", "fi"] {
        assert!(glyphs.contains(&wanted), "{wanted} is not among {glyphs:?}");
    }
    assert!(text.len() < 80_000, "{}", text.len());
}

#[test]
fn a_size_that_can_change_brings_only_the_characters_used() {
    let text = converted(
        r#"param size := 5.0; fn label(s) { return text(s, size).extrude(1); }
        label("abba"); label("cab");"#,
    );
    assert!(!text.contains("is fixed by"));
    assert_eq!(glyphs(&text), ["a", "b", "c"]);
}

#[test]
fn static_text_is_points() {
    let text = converted(r#"param h := 1.0; for s in ["a", "b"] { text(s, 5).extrude(h); }"#);
    assert!(!text.contains("is fixed by") && !text.contains("glyphs"), "{text}");
}

#[test]
fn what_a_table_cannot_set_is_fixed() {
    for string in ["שלום", "سلام", "x\u{301}"] {
        let text = converted(&format!("param s := \"{string}\"; text(s, 5).extrude(1);"));
        assert!(text.contains("`s` is fixed by") && !text.contains("glyphs()"), "{string}");
    }
    let text = converted(r#"param s := "a"; param w := "bold"; text(s, 5, weight: w).extrude(1);"#);
    assert!(text.contains("`w` is fixed by") && !text.contains("`s` is fixed by"));
    let text = converted("param x := 1.5; text(str(x), 5).extrude(1);");
    assert!(text.contains("`x` is fixed by"));
}
