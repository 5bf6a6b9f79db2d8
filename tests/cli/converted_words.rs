//! The author's comments, groups and names are kept in OpenSCAD.

use crate::convert::{assert_has, converted, with_all_offered};
use crate::workbench::Bench;

#[test]
fn the_header_heads_the_file_in_every_form() {
    let header = "// A clip.\n//\n// Share it under CC BY 4.0.\n//\n";
    let above_param =
        "/*\n * A clip.\n *\n * Share it under CC BY 4.0.\n */\n\nparam w := 2; cube(w);";
    let above_shape = "// A clip.\r\n//\r\n// Share it under CC BY 4.0.\r\ncube(2);";
    for script in [above_param, above_shape] {
        for flags in ["", "--flat"] {
            let text = converted(script, flags).0;
            assert!(text.starts_with(header), "{text}");
        }
    }
}

#[test]
fn the_header_of_a_used_file_is_kept_too() {
    let bench = Bench::with("use \"pegs.burin\"; peg();");
    bench.write("pegs.burin", "// Pegs, under the MIT licence.\n\n// A peg\nfn peg() { cube(1); }");
    assert_has(
        &bench.on("build", "a.burin", "-o - --format scad", &[]).ok().out,
        &["// From pegs.burin:\n// Pegs, under the MIT licence.\n", "// A peg\nmodule peg()"],
    );
}

#[test]
fn groups_and_descriptions_reach_the_customizer() {
    let script = "param n := 1;\n/* [Hidden] */\n// Slack\nparam gap := 0.5;\n/* [Size] */\n\
        // Not a description\n\n// Height.\n// In units.\nparam u := 3 in 2..=6; // Of 7 mm.\n\
        box(n, u, gap);";
    assert_has(
        &with_all_offered(script, ""),
        &["n = 1;\n\n/* [Size] */\n// Not a description\n\n// Height. In units. Of 7 mm.\n\
           u = 3; // [2:1:6]\n\n/* [Hidden] */\n// Slack\ngap = 0.5;\n"],
    );
}

#[test]
fn a_comment_stays_with_what_its_statement_makes() {
    let script = "param w := 9.0;
        // unused, and kept
        spare := 4;
        half := w / 2; // of the width
        // Two lines
        // on a function
        fn grown(x) {
          // a margin
          more := x + 1;
          return more * 2;
        }
        // the plate
        plate := box(w, grown(half), 1);
        // a hole
        plate := difference(plate, cube(2).translate(x: 1));
        for i in 0..3 {
          // each peg
          cube(1).translate(z: i); // stacked
        }
        // wide enough
        require(w > 2);";
    assert_has(
        &with_all_offered(script, ""),
        &[
            "// unused, and kept\nspare = 4;\n",
            "half = w / 2; // of the width\n",
            "// Two lines\n// on a function\nfunction grown(x) =\n",
            "// a margin\n        more = x + 1\n",
            "// the plate\n        cube([w, grown(half), 1]",
            "// a hole\n        translate([1, 0]) cube(2",
            "// each peg\n    translate([0, 0, i]) cube(1, center = true); // stacked\n",
            "// wide enough\nassert(w > 2);",
        ],
    );
}

#[test]
fn a_comment_on_what_leaves_nothing_is_kept_with_its_line() {
    let script = "cube(1);\n// for debugging\nprint(1);\ncube(2);\n// the end";
    let text = with_all_offered(script, "");
    assert_has(
        &text,
        &["cube(1, center = true);\ncube(2", "// Line 2: for debugging\n// Line 5: the end\n"],
    );
}

#[test]
fn comments_and_groups_stay_text() {
    let script = "// a */ cube(9); \\\n\n/* [b\u{1b}] */\nparam w := 1; // /* [Hidden] */\n\
        cube(w); // c \\\n/* d\u{2028}cube(9); */\nsphere(w);";
    let text = with_all_offered(script, "");
    assert_has(&text, &["// a * / cube(9);\n", "/* [b] */\n// / * [Hidden] * /\nw = 1;", "// c\n"]);
    assert!(
        text.lines()
            .all(|line| !line.contains("cube(9)") || line.starts_with("//")),
        "{text}"
    );
}

#[test]
fn several_parts_get_a_drop_down_and_one_gets_a_module() {
    let two = "export(\"base\", cube(3)); export(\"all\", cube(4));";
    assert_has(
        &with_all_offered(&format!("param part := 1; {two}"), ""),
        &[
            "shown_part = \"all_2\"; // [\"all_2\", base, all]\npart = 1;",
            "if (shown_part == \"all_2\" || shown_part == \"base\") cube(3",
        ],
    );
    let sometimes =
        "param lid := false; export(\"a\", cube(3)); if lid then export(\"b\", cube(4));";
    assert_has(&with_all_offered(sometimes, ""), &["part = \"all\"; // [all, a, b]"]);
    for (script, flags) in [(two, "--part base"), ("export(\"base\", cube(3));", "")] {
        let text = with_all_offered(script, flags);
        assert!(text.contains("\nbase();\n") && !text.contains("part"), "{text}");
    }
}

#[test]
fn a_name_that_openscad_would_spell_otherwise_gets_no_drop_down() {
    let script = "param d := 2.5; for k in [1, 2] do export(str(\"disc \", k * d), cube(k * d));";
    assert!(!with_all_offered(script, "").contains("part"));
}

#[test]
fn a_solid_with_no_module_is_labelled_and_children_are_named() {
    let script = "fn peg(r) { stem := cube(r); return union(stem, cube(1)); }
        fn cut(block, bit) { return difference(block, bit); }
        cut(peg(5), cube(2));";
    assert_has(
        &with_all_offered(script, ""),
        &[
            "cube(r, center = true); // stem\n",
            "// Its children are `block` and `bit`.\nmodule cut()",
        ],
    );
}

#[test]
fn a_comment_on_a_shape_that_is_then_rounded_stays_with_it() {
    let script = "param r := 9.0 in 8.0..=12.0;
        // seen from the side
        profile := polygon([[0, 0], [r, 0], [r, 9], [0, 9]]);
        profile.fillet(2).extrude(1);";
    let text = with_all_offered(script, "");
    assert_has(&text, &["// seen from the side\nlinear_extrude"]);
    assert!(!text.contains("Line 2"), "{text}");
}
