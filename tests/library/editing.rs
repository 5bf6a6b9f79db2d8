//! What an editor is told. In each script, `|` marks the cursor.

use burin::{Analysis, MemoryFiles, Options, Position, Script, Workspace};

fn analyse(marked: &str) -> (Analysis, Position) {
    let files = MemoryFiles::default();
    files.insert("a.burin", marked.replace('|', ""));
    let before = marked.split('|').next().unwrap();
    let line = before.matches('\n').count() as u32;
    let character = before.rsplit('\n').next().unwrap().encode_utf16().count() as u32;
    (Workspace::new(files).analyse("a.burin").unwrap(), Position { line, character })
}

fn first_suggestions(marked: &str, count: usize) -> String {
    let (analysis, cursor) = analyse(marked);
    let texts = analysis
        .suggestions(cursor)
        .1
        .into_iter()
        .take(count)
        .map(|each| each.text);
    Vec::from_iter(texts).join(" ")
}

/// Of a script on one line.
fn renamed(marked: &str, name: &str) -> Result<String, String> {
    let (analysis, cursor) = analyse(marked);
    let (_, subject) = analysis.renamable(cursor).map_err(|error| error.to_string())?;
    let mut text = marked.replace('|', "");
    for place in analysis
        .renames(&subject, name)
        .map_err(|error| error.to_string())?
        .iter()
        .rev()
    {
        text.replace_range(place.start.character as usize..place.end.character as usize, name);
    }
    Ok(text)
}

#[test]
fn what_is_likeliest_is_suggested_first() {
    for (marked, wanted) in [
        ("a := 1; fn f(b) { c := 2; cube(3 * |", "b c a f"),
        ("fn f(b) { }\na := 1; d := |", "a f"),
        ("xs := [1]; ys := [2 * | for item in xs", "item xs"),
        ("fn f(a, b, c: 1) { } f(1, c: 2, |", "b:"),
        ("fn f(a, b) { } 1.5.f(|", "b:"),
        ("r := {size: {w: 1, h: 2}, at: 3}; q := {other: 1}; r.|", "size at"),
        ("r := {size: {w: 1, h: 2}}; cube(r.size.|", "w h"),
        ("fn port() { return {tall: 1}; } for p in [port()] { p.t| }", "tall"),
        ("fn f(p) { return p.| } f({deep: 1});", "deep"),
        ("use \"std:g|", "std:curves"),
        ("cylinder(d: 3, |", "h: segments: center: x:"),
        ("cube(1).|", "offset"),
        ("cube(1).align(\"top |\");", "left right"),
        ("fillet(a, 1, edges: [\"z\", \"con|", "left right front back bottom top x"),
        ("a.offset(1, corners: \"|\")", "round sharp chamfer"),
        ("a.color(\"|", "aliceblue"),
        ("text(\"a\", 5, align: \"|", "left center right"),
    ] {
        assert_eq!(first_suggestions(marked, wanted.split(' ').count()), wanted, "{marked}");
    }
    let own_align = "fn align(a, b) { } align(1, \"|";
    for marked in ["// cu|", "text(\"cu|\", 5);", "/* cu| */", "x := 1.|", "fn na|", own_align] {
        assert_eq!(first_suggestions(marked, 9), "", "{marked}");
    }
}

#[test]
fn a_suggestion_in_a_string_replaces_just_the_last_word() {
    let (analysis, cursor) = analyse("a.align(\"top le|\");");
    let (replaced, _) = analysis.suggestions(cursor);
    assert_eq!((replaced.start.character, replaced.end), (13, cursor));
}

#[test]
fn a_name_is_explained_by_the_head_of_its_definition() {
    for (marked, wanted) in [
        ("fn f(a, b: 2) { return a|; }", "fn f(a, b: 2)"),
        ("for i in 0..3 { cube(i|); }", "for i in 0..3"),
        ("r := {x: 1}; r|;", "r := {x: 1}"),
        ("cone(1, 2, to|p: 3);", "cone(r, h, top:, segments:, center:)"),
    ] {
        let (analysis, cursor) = analyse(marked);
        assert_eq!(analysis.explain(cursor).unwrap().entries[0].0, wanted);
    }
}

#[test]
fn the_uses_of_a_name_are_those_of_one_thing() {
    for (marked, wanted) in [
        ("r| := 1; fn f(r) { return r; } f(r: r);", vec![0, 35]),
        ("use \"std:gears\"; gear(1, 9, 2); ge|ar(1, 8, 2);", vec![17, 32]),
    ] {
        let (analysis, cursor) = analyse(marked);
        let uses = analysis.uses(&analysis.subject(cursor).unwrap());
        assert_eq!(Vec::from_iter(uses.iter().map(|place| place.start.character)), wanted);
    }
}

#[test]
fn a_rename_reaches_all_that_is_one_thing_and_nothing_else() {
    for (marked, wanted) in [
        ("r| := 1; fn f(r) { return r; } f(r: r);", "n := 1; fn f(r) { return r; } f(r: n);"),
        ("r := 1; fn f(r|) { return r; } f(r: r);", "r := 1; fn f(n) { return n; } f(n: r);"),
        ("w| := 1; fn f(w: w) { return w; }", "n := 1; fn f(w: n) { return w; }"),
        ("t| := 1; fn f() { t := t + 1; return t; }", "n := 1; fn f() { n := n + 1; return n; }"),
        ("t| := 1; fn f() { t := 2; return t; }", "n := 1; fn f() { t := 2; return t; }"),
        ("x := 1; [x| for x in [x]];", "x := 1; [n for n in [x]];"),
        (
            "fn f|(f) { return f; } 1.f(); {a := {f: 1};}",
            "fn n(f) { return f; } 1.n(); {a := {f: 1};}",
        ),
    ] {
        assert_eq!(renamed(marked, "n").as_deref(), Ok(wanted));
    }
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    for (marked, name, why) in [
        ("a| := 1; b := 2;", "b", "already has a meaning"),
        ("a| := 1; fn f(b) { return a + b; }", "b", "already has a meaning"),
        ("fn f|() { } cube(1);", "cube", "already has a meaning"),
        ("a| := 1;", "empty", "meaning of its own"),
        ("a| := 1;", "if", "meaning of its own"),
        ("a| := 1;", "2x", "no name"),
        ("cube|(1);", "n", "built in"),
        ("[_|, a, _] := [1, 2, 3];", "n", "not wanted"),
        ("use \"std:gears\"; gear|(1, 9, 2);", "n", "standard library"),
        ("a| := 1; cube(a +);", "n", "syntax error"),
    ] {
        let refusal = renamed(marked, name).unwrap_err();
        assert!(refusal.contains(why), "{marked}: {refusal}");
    }
}

#[test]
fn each_fix_mends_its_error() {
    for (broken, mended) in [
        ("a = 1;", "a := 1;"),
        ("a := 1\nb := 2;", "a := 1;\nb := 2;"),
        ("a := 2; a *= 1 + 2;", "a := 2; a := a * (1 + 2);"),
        ("let a := 1;", "a := 1;"),
        ("def f() { }", "fn f() { }"),
        ("a := true and false;", "a := true && false;"),
        ("a := not true;", "a := !true;"),
        ("# why\na := 1;", "// why\na := 1;"),
        ("cube(1, center = false);", "cube(1, center: false);"),
        ("fn f(a=1) { }", "fn f(a: 1) { }"),
        ("a := 1; if a = 1 { }", "a := 1; if a == 1 { }"),
        ("a := 1; assert(a = 1);", "a := 1; assert(a == 1);"),
        (
            "rect(4, 4).fillet(1, edges: \"left tpo\");",
            "rect(4, 4).fillet(1, edges: \"left top\");",
        ),
        ("text(\"a\", 5, align: \"centre\");", "text(\"a\", 5, align: \"center\");"),
        ("cube(10mm);", "cube(10);"),
        ("a := 3 – 1;", "a := 3 - 1;"),
        ("cbue(1);", "cube(1);"),
        ("wall := 1; cube(wal);", "wall := 1; cube(wall);"),
        ("cube(1, centre: false);", "cube(1, center: false);"),
        ("cube(1).color(\"teel\");", "cube(1).color(\"teal\");"),
        ("use \"std:gear\";", "use \"std:gears\";"),
        ("// Title\n\ngear(1, 9, 2);", "// Title\nuse \"std:gears\";\n\ngear(1, 9, 2);"),
    ] {
        let run = |text| Script::parse("a.burin", text)?.run(&Options::default());
        let fix = run(broken).unwrap_err().diagnostics().remove(0).fix.expect(broken);
        let mut lines = Vec::from_iter(broken.split('\n').map(|line| Vec::from_iter(line.chars())));
        lines[fix.place.line - 1]
            .splice(fix.place.column - 1..fix.end.column - 1, fix.text.chars());
        assert_eq!(String::from_iter(lines.join(&'\n')), mended);
        run(mended).unwrap();
    }
}

#[test]
fn a_lost_remainder_has_a_fix_just_if_the_divisor_is_a_number() {
    let fix = |text| {
        let design = Script::parse("a.burin", text)
            .unwrap()
            .run(&Options::default())
            .unwrap();
        design
            .warnings()
            .remove(0)
            .fix
            .map(|fix| (fix.place.column, fix.end.column, fix.text))
    };
    assert_eq!(fix("w := 5; cube(w / 2);"), Some((19, 19, ".0".to_owned())));
    assert_eq!(fix("w2 := 2; cube(5 / w2);"), None);
}

#[test]
fn a_face_leads_to_the_call_that_made_it() {
    let text = "use \"std:threads\";
        block := box(20, 20, 10).fillet(2, edges: \"z\");
        hole := cylinder(3, 10, segments: 4).rotate(z: 45);
        difference(block, hole).mirror(x: 1);
        bolt(8, 10).align(\"bottom\").translate(x: 40);";
    let design = Script::parse("a.burin", text)
        .unwrap()
        .run(&Options::default())
        .unwrap();
    let origin = |point, normal| {
        let found = design.last_frame().origin(point, normal)?;
        Some((found.place.line, found.place.column, found.cutter.map(|mesh| mesh.volume().round())))
    };
    assert_eq!(origin([6.0, 0.0, 5.0], [0.0, 0.0, 1.0]), Some((2, 18, None)));
    assert_eq!(origin([4.5f64.sqrt(), 0.0, 0.0], [-1.0, 0.0, 0.0]), Some((3, 17, Some(180.0))));
    assert_eq!(origin([40.0, 0.0, 0.0], [0.0, 0.0, -1.0]), Some((5, 9, None)));
    assert_eq!(origin([6.0, 0.0, 4.0], [0.0, 0.0, 1.0]), None);
    let mesh = design.mesh().unwrap();
    let centres = mesh
        .triangles()
        .map(|[a, b, c]| [0, 1, 2].map(|axis| f64::from(a[axis] + b[axis] + c[axis]) / 3.0));
    let mut on_corner = centres
        .filter(|[x, y, z]| (8.9..9.7).contains(x) && (8.9..9.7).contains(y) && z.abs() < 4.0);
    let found = design
        .last_frame()
        .origin(on_corner.next().unwrap(), [1.0, 1.0, 0.0])
        .unwrap();
    assert_eq!((found.end.line, found.end.column), (2, 55));
}
