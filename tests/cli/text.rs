//! The weight, alignment and spacing of `text`.

use crate::workbench::Bench;

#[track_caller]
fn holds(script: &str) {
    let helpers = "fn near(a, b) { return abs(a - b) < 1e-6; }
        fn left(s) { return bounds(s)[0][0]; }
        fn right(s) { return bounds(s)[1][0]; }
        advance := right(text(\"HH\", 10)) - right(text(\"H\", 10));";
    let bench = Bench::with(&format!("{helpers}\n{script}"));
    bench.write("regular.ttf", dejavu::sans::regular());
    bench.burin("run a.burin").ok();
}

#[test]
fn each_line_is_aligned_by_its_own_advance() {
    holds(
        r#"start := left(text("H", 10));
        assert(near(left(text("HHH", 10, align: "left")), start));
        assert(near(left(text("HHH", 10, align: "center")), start - 1.5 * advance));
        assert(near(left(text("HHH", 10, align: "right")), start - 3 * advance));
        first_line := rect(99, 12).translate(y: 5);
        short := intersection(text("H\nHHH", 10, align: "center"), first_line);
        assert(near(left(short), start - advance / 2));"#,
    );
}

#[test]
fn spacing_multiplies_the_advance_between_letters() {
    holds(
        r#"assert(near(right(text("HHH", 10, spacing: 1.5)), right(text("H", 10)) + 3 * advance));
        centred := text("HHH", 10, spacing: 2, align: "center");
        assert(abs(left(centred) + right(centred)) < 0.01, "no space after the last");
        assert(bounds(text("q̃", 10, spacing: 3)) == bounds(text("q̃", 10)), "marks stay on");
        assert(size(text("fi", 10, spacing: 3)).x > 2 * size(text("fi", 10)).x - 5, "ligatures");"#,
    );
}

#[test]
fn the_built_in_font_is_bold_or_regular() {
    holds(
        r#"regular := area(text("H", 10, font: "regular.ttf"));
        assert(area(text("H", 10, weight: 400)) == regular);
        assert(area(text("H", 10, font: "regular.ttf", weight: "regular")) == regular);
        assert(area(text("H", 10, weight: "bold")) == area(text("H", 10)));"#,
    );
}

#[test]
fn what_cannot_be_set_is_refused() {
    for (option, words) in [
        ("weight: 500", "is 500, and this font has only 400, 700"),
        ("font: \"regular.ttf\", weight: \"bold\"", "is 700, and this font has only 400"),
        ("weight: \"fat\"", "cannot be `fat`"),
        ("weight: 0", "from 1 to 1000"),
        ("align: \"middle\"", "\"left\", \"center\", \"right\""),
        ("spacing: 0", "must be above 0"),
        ("font: \"none.ttf\"", "cannot read none.ttf"),
    ] {
        let bench = Bench::with(&format!("text(\"H\", 10, {option});"));
        bench.write("regular.ttf", dejavu::sans::regular());
        bench.burin("run a.burin").fails(1, words);
    }
}

/// The only fonts are those of the scratch folder, whatever the machine has.
#[test]
fn an_installed_font_is_found_by_name() {
    let bench = Bench::new();
    let folder = bench.path("fonts").display().to_string();
    bench.write("fonts.conf", format!("<fontconfig><dir>{folder}</dir></fontconfig>"));
    bench.write("fonts/a.ttf", dejavu::serif::italic());
    bench.write("fonts/b.ttf", dejavu::serif_condensed::regular());
    bench.write("fonts/c.ttf", dejavu::serif::bold());
    bench.write("fonts/d.ttf", dejavu::serif::regular());
    bench.write("fonts/e.ttf", dejavu::sans_mono::bold());
    bench.write("DejaVu Sans", dejavu::serif::bold());
    let run = |script: String| {
        bench.write("a.burin", script);
        let burin = crate::workbench::BURIN;
        let setting = format!("FONTCONFIG_FILE={}", bench.path("fonts.conf").display());
        bench.program("env", &[&setting, burin, "run", "a.burin"])
    };
    for (asked, file) in [
        (r#""DejaVu Serif""#, "d"),
        (r#""dejavu serif", weight: "bold""#, "c"),
        (r#""DejaVu Serif:style=Italic""#, "a"),
        (r#""DejaVu Serif Condensed""#, "b"),
        (r#""DejaVu Sans Mono""#, "e"),
        (r#""DejaVu Sans""#, "c"),
    ] {
        let by_path = format!("area(text(\"a\", 9, font: \"fonts/{file}.ttf\"))");
        run(format!("assert(area(text(\"a\", 9, font: {asked})) == {by_path});")).ok();
    }
    for (asked, words) in [
        (r#""DejaVu Serf""#, "nearest installed: `DejaVu Serif`, `DejaVu Sans Mono`"),
        (r#""DejaVu Serif", weight: 300"#, "has only 400, 700"),
    ] {
        run(format!("text(\"a\", 9, font: {asked});")).fails(1, words);
    }
}
