//! Text stays editable in OpenSCAD.

use crate::openscad::{BOTH, Version, assert_converts, openscad, render};
use crate::workbench::{Bench, project};

const SIGN: &str = r#"
param words := "Ada";
param size := 8.0 in 1.0..=30.0;
param side := "left" in ["left", "center", "right"];
param spacing := 1.0 in 0.5..=2.0;
text(words, size, align: side, spacing: spacing).extrude(1);
"#;

fn sign(words: &str, size: &str, side: &str, spacing: &str) -> Vec<(&'static str, String)> {
    vec![
        ("words", format!("{words:?}")),
        ("size", size.to_owned()),
        ("side", format!("{side:?}")),
        ("spacing", spacing.to_owned()),
    ]
}

#[test]
fn kerning_ligatures_and_lines_are_those_of_burin() {
    let values = [
        sign("AVATAR, Tó. office", "12.0", "center", "1.0"),
        sign("fly\n\n1-7 «Yç»", "3.0", "right", "1.3"),
        sign("fjord ©®", "30.0", "left", "0.6"),
    ];
    assert_converts(&Bench::with(SIGN), "a.burin", "", &BOTH, &values);
}

#[test]
fn every_printable_character_of_latin_1_is_drawn() {
    let all = (' '..='~').chain('¡'..='ÿ').filter(|&each| each != '\u{ad}');
    let all = format!("\"{}\"", String::from_iter(all).replace('\\', "\\\\").replace('"', "\\\""));
    for weight in ["regular", "bold"] {
        let script = format!("param s := \"a\"; text(s, 5, weight: {weight:?}).extrude(1);");
        let values = [vec![("s", all.clone())]];
        assert_converts(&Bench::with(&script), "a.burin", "", &[Version::Debian], &values);
    }
}

#[test]
fn the_converted_text_adds_its_own_characters() {
    let bench = Bench::with(&SIGN.replace("\"Ada\"", "\"Łódź Ωμ\""));
    let values = [sign("Ω-T źŁY μ.A", "8.0", "right", "1.0")];
    assert_converts(&bench, "a.burin", "", &[Version::Debian], &values);
    let ran = openscad(&bench, Version::Debian, &["-D".to_owned(), "words=\"Ж\"".to_owned()]);
    assert!(ran.err.contains("this file has no glyph for 'Ж'"), "{}", ran.err);
}

#[test]
fn a_tag_grows_with_its_name() {
    let values = [vec![("name", "\"Jürgen\"".to_owned()), ("size", "7.0".to_owned())]];
    let path = project("fixtures/examples/name-tag.burin");
    assert_converts(&Bench::new(), &path, "", &[Version::Current], &values);
}

#[test]
fn numbers_and_literals_are_joined() {
    let bench = Bench::with(
        r#"param n := 2 in 1..=12; param unit := "mm";
        for i in 0..n {
            label := text("No. " + str(n - i) + unit, 4);
            label.align("top right").translate(y: 6 * i).extrude(1);
        }"#,
    );
    let values = [vec![("n", "3".to_owned()), ("unit", "\"°\"".to_owned())]];
    assert_converts(&bench, "a.burin", "", &[Version::Debian], &values);
    assert!(!bench.text("a.scad").contains("is fixed by"));
}

#[test]
fn a_blank_text_has_no_bounds() {
    let bench = Bench::with(
        r#"param s := "a";
        letters := text(s, 5).resize(x: 20).align("left").translate(x: 30);
        union(letters, rect(4, 6)).align("right").extrude(1);"#,
    );
    bench.burin("build a.burin -o a.scad").ok();
    for blank in ["s=\"\"", "s=\" \""] {
        let solid = render(&bench, Version::Debian, &["-D".to_owned(), blank.to_owned()]).unwrap();
        assert_eq!(solid.bounds().map(|corner| corner.x), [-4.0, 0.0]);
    }
}
