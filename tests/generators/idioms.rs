//! The habits of everyday scripts, as statements for [`super::programs`], and comments on them.

use super::programs::{condition, int, place, real, size};
use super::{Text, any_of, fill, one_of};
use proptest::prelude::*;

/// What the statements call and read.
pub(super) const OPENING: &str = "table := [[\"a\", 1, 0.5], [\"b\", 2, 1.75], [\"c\", 4, w]];
fn row_of(name) { for row in table { if row[0] == name then return row; } return table[1]; }
fn first_above(list, least) { for v in list do if v > least then return v; return 0.75; }
fn pitch_of(m) {
    if m == 0 then return 0.5; else if m == 1 then return w;
    if m == 2 then return 1.25;
    assert(false, \"no such size\");
}
fn pad(p, q: p, h: q / 2, hollow: false) {
    plan := rect(p, q);
    if hollow then plan := difference(plan, rect(p / 2.0, q / 4.0));
    return plan.extrude(h);
}
fn on_top(lower, upper) { return upper.translate(z: bounds(lower)[1][2] - bounds(upper)[0][2]); }
";

fn looking_up() -> Text {
    let index = fill("abs({}) % 3", &[&int(0)]);
    let name = any_of([
        fill("table[{}][0]", &[&index]),
        fill("if {} then \"c\" else \"z\"", &[&condition(0)]),
    ]);
    any_of([
        fill("y := table[{}][2];", &[&index]),
        fill("a := row_of({})[1] * 3 / 2;", &[&name]),
        fill("[spare, b, x] := row_of({});", &[&name]),
        fill("x := first_above({}, {});", &[&one_of(&["xs", "zs", "[w, 2.0, y]"]), &real(0)]),
        fill("y := pitch_of({});", &[&index]),
        fill(
            "for [label, m, v] in table do if label != ({}) then cube(v).translate(3 * m, 12, 0);",
            &[&name],
        ),
    ])
}

fn gathering() -> Text {
    let condition = condition(0);
    any_of([
        fill(
            "held := cube(0.9).translate({}, 1, 2.2); if {} then parts := append(parts, held);",
            &[&place(), &condition],
        ),
        fill(
            "holes := [];
            for i in 0..n {
                hole := rect(0.6, {}).translate(i, 0);
                if {} then holes := append(holes, hole);
            }
            difference(rect(9, 5), holes).extrude(1).translate(0, 0, -15);",
            &[&size(), &condition],
        ),
        fill(
            "y := 0.5; for i in 0..n { cube(0.4).translate(y, -12, 0); y := y + {}; }",
            &[&size()],
        ),
        fill(
            "b := 0; for i in 1..=n { if {} then b := b + i; cube(0.4).translate(b, i, 14); }",
            &[&condition],
        ),
    ])
}

/// What is measured only places or sizes a shape, so that its last digits decide no branch.
fn placing_by_bounds() -> Text {
    let size = size();
    let plain = any_of([
        fill("box({}, 2.1, {}, center: {})", &[&size, &size, &one_of(&["true", "false", "on"])]),
        fill("cylinder({}, 2.3, segments: {})", &[&size, &one_of(&["5", "8", "3 + n"])]),
        fill("cone({}, 2, top: w, segments: 6)", &[&size]),
        fill("sphere({}, segments: {})", &[&size, &one_of(&["5", "6", "8"])]),
        fill("polygon([[0, 0], [{}, -1], [0.3, w]]).extrude(1.5)", &[&size]),
        fill("pad({})", &[&size]),
    ]);
    let moved = any_of([
        plain.clone(),
        fill("{}.translate({}, 1, w)", &[&plain, &place()]),
        fill("{}.{}", &[&plain, &transform()]),
    ]);
    let shape = any_of([moved.clone(), moved.clone(), fill("union({}, {})", &[&moved, &moved])]);
    let words = one_of(&["\"bottom\"", "\"left back\"", "\"top right front\"", "\"center\""]);
    any_of([
        fill("{}.align({}, [{}, 2, 9]);", &[&shape, &words, &place()]),
        fill("cube(0.7).translate({}.translate(z: 11).anchor({}));", &[&shape, &words]),
        fill("held := {}; box(size(held)).translate(y: -14); remove(held);", &[&shape]),
        fill("held := {}.translate(x: 12); on_top(held, {});", &[&shape, &shape]),
        fill("{}.resize({}: {}).translate(x: -12);", &[&plain, &one_of(&["x", "z"]), &size]),
        any_of([
            fill("align(t, {});", &[&words]),
            fill("cube(0.6).translate(anchor(t, {}) + [0, 0, 12]);", &[&words]),
            fill(
                "held := anchor(t, {}); t.{}; cube(0.6).translate(held);",
                &[&words, &transform()],
            ),
            fill("t := union(t, on_top(t, {}));", &[&plain]),
            one_of(&["t.translate(x: size(t).y / 3);", "t.resize(z: 8 + w);"]),
        ]),
    ])
}

fn transform() -> Text {
    one_of(&[
        "mirror(1, 0, 0)",
        "mirror(y: 1)",
        "rotate(x: 90)",
        "rotate(0, -90, 180)",
        "rotate(90 * n)",
        "rotate(z: 25)",
        "scale(1.02)",
        "scale(1, -1, 0.9)",
        "translate(0, w, 0.5)",
    ])
}

fn transforming_sometimes() -> Text {
    let (condition, transform) = (condition(0), transform());
    any_of([
        fill("if {} then t.{};", &[&condition, &transform]),
        fill("if {} then s.{}; else s.{}.{};", &[&condition, &transform, &transform, &transform]),
        fill("if {} then t := t.{}; else s.{};", &[&condition, &transform, &transform]),
        fill("if {} { color(t, \"teal\"); if on then t.{}; }", &[&condition, &transform]),
    ])
}

fn calling_with_defaults() -> Text {
    let size = size();
    let call = any_of([
        fill("pad({})", &[&size]),
        fill("pad(2, {})", &[&size]),
        fill("pad({}, hollow: {})", &[&size, &condition(0)]),
        fill("pad(h: {}, p: 3)", &[&size]),
        fill("pad(w, hollow: true, q: {})", &[&one_of(&["3", "n + 2", "2.5"])]),
    ]);
    fill("{}.translate({}, 6, -6);", &[&call, &place()])
}

/// One that cannot fail.
pub(super) fn statement() -> Text {
    any_of([
        looking_up(),
        gathering(),
        placing_by_bounds(),
        transforming_sometimes(),
        calling_with_defaults(),
    ])
}

/// `scripts` with comments in place of some of their spaces and line ends. A few would end a
/// comment, or be read as code, if they were copied into OpenSCAD as they are.
pub fn commented(scripts: Text) -> Text {
    let comment = one_of(&[
        " // a note\n",
        "\n// one line\n// and another\n",
        " /* inside */ ",
        "\n/* two\ncube(99); lines */\n",
        "\n/* [Size] */\n",
        "\n/* [Hidden] */\n",
        " // [1:3]\n",
        " // */ cube(99); /*\n",
        " // it ends with \\\n",
        "\n// include <other.scad> \"é\n",
        " /* // */ ",
    ]);
    let comments = prop::collection::vec((0..40usize, comment), 0..80);
    (scripts, comments)
        .prop_map(|(script, comments)| interleaved(&script, comments))
        .boxed()
}

/// Each comment comes so many gaps after the last, counting from the script's end, where its own
/// statements are. Another stands before each of the first lines, which hold the parameters.
fn interleaved(script: &str, comments: Vec<(usize, String)>) -> String {
    let mut is_quoted = false;
    let mut gaps = Vec::new();
    for (place, letter) in script.char_indices() {
        is_quoted ^= letter == '"';
        if letter.is_whitespace() && !is_quoted {
            gaps.push(place);
        }
    }
    let starts = script.match_indices("param ").map(|(place, _)| place);
    let mut chosen: Vec<(usize, &str)> = starts
        .zip(&comments)
        .map(|(place, (_, comment))| (place, &**comment))
        .collect();
    let mut gaps = gaps.into_iter().rev();
    for (skipped, comment) in &comments {
        chosen.extend(gaps.nth(*skipped).map(|place| (place, &**comment)));
    }
    chosen.sort_unstable();
    let mut text = script.to_owned();
    for (place, comment) in chosen.into_iter().rev() {
        text.insert_str(place, comment);
    }
    text
}
