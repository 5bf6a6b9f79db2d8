//! Scripts with parameters, variables, branches, loops, functions and solids.

use super::{Text, any_of, fill, one_of, several};

/// Gives every variable that the statements use a value, and keeps the scene from being empty.
const OPENING: &str = "param n := 2 in 0..=4;
param w := 1.5 in 0.5..=3.0;
param on := true;
fn half(v) { return v / 2; }
fn steps(m) { if m <= 0 then return 0; return 1 + steps(m - 1); }
fn peg(r, h: 2.0) { return box(r, r, h + w); }
fn drill(part, at) { return difference(part, box(1.1, 1.1, 40).translate(at, 0.3, 0)); }
fn lift(part, by) { return part.translate(0, 0, by); }
fn tower(m) { if m > 0 { cube(1.3).translate(-6, 0, m); tower(m - 1); } }
fn pair(d) { cube(0.7).translate(d, 5, 0); return cube(0.9).translate(d, -5, 0); }
a := 1; b := n + 2; i := 0; x := w; y := 2.5; xs := [w, 1.0]; parts := []; all := empty;
cube(1).translate(0, 0, 30);
s := box(9, 7, 5);
t := box(1.7, 1.9, 9).translate(0.2, 0.1, 0);
";

fn int(depth: u32) -> Text {
    let leaf = one_of(&["a", "b", "n", "n", "i", "0", "1", "2", "3", "-2", "len(xs)"]);
    if depth == 0 {
        return leaf;
    }
    let inner = int(depth - 1);
    any_of([
        leaf,
        fill("({} {} {})", &[&inner, &one_of(&["+", "-", "*"]), &inner]),
        fill("({} {} {})", &[&inner, &one_of(&["/", "%"]), &one_of(&["2", "3", "-2"])]),
        any_of([
            fill("{}({})", &[&one_of(&["abs", "half", "-"]), &inner]),
            fill("steps({} % 4)", &[&inner]),
            fill("{}({})", &[&one_of(&["floor", "ceil", "round", "real2int"]), &real(depth - 1)]),
            fill("(if {} then {} else {})", &[&condition(depth - 1), &inner, &inner]),
        ]),
    ])
}

fn real(depth: u32) -> Text {
    let leaf = one_of(&["x", "y", "w", "w", "0.5", "1.25", "-2.0", "xs[0]", "xs[len(xs) - 1]"]);
    if depth == 0 {
        return leaf;
    }
    let inner = real(depth - 1);
    any_of([
        leaf,
        fill("({} {} {})", &[&inner, &one_of(&["+", "-"]), &inner]),
        fill("({} * 0.75)", &[&int(depth - 1)]),
        fill("{}({})", &[&one_of(&["half", "-", "abs"]), &inner]),
    ])
}

fn condition(depth: u32) -> Text {
    let comparison = one_of(&["<", "<=", ">", ">=", "==", "!="]);
    let plain = any_of([
        one_of(&["on", "!on"]),
        fill("{} {} {}", &[&int(depth), &comparison, &int(depth)]),
        fill("{} > {}", &[&real(depth), &real(0)]),
    ]);
    any_of([plain.clone(), plain.clone(), fill("({} {} {})", &[&plain, &one_of(&["&&", "||"]), &plain])])
}

fn plain_statement() -> Text {
    let (size, place) = (fill("min(abs({}), 3.0) + 0.6", &[&real(1)]), fill("max(-7.0, min({}, 7.0))", &[&real(2)]));
    let shape = any_of([
        fill("box({}, 2.1, {})", &[&size, &size]),
        fill("cylinder({}, 6.3, segments: 5)", &[&size]),
        fill("peg({})", &[&size]),
        fill("peg(1.4, h: {})", &[&size]),
        fill("rect({}, 1.6).rotate({} * 30).extrude(3.3)", &[&size, &int(0)]),
        fill("pair({})", &[&place]),
        one_of(&["copy(t)"]),
    ]);
    let placed = fill("{}.translate({}, {}, 0.35)", &[&shape, &place, &place]);
    any_of([
        fill("{} := {} % 7;", &[&one_of(&["a", "b"]), &int(2)]),
        fill("{} := {};", &[&one_of(&["x", "y"]), &real(2)]),
        fill("xs := append(xs, {});", &[&real(1)]),
        fill("{};", &[&placed]),
        fill("all := union(all, {});", &[&placed]),
        fill("s := {}(s, {});", &[&one_of(&["difference", "difference", "union"]), &placed]),
        fill("parts := append(parts, {});", &[&placed]),
        any_of([
            fill("translate(t, {}, 0.4, 0);", &[&real(0)]),
            fill("t := t.rotate(0, 0, {} * 20);", &[&int(0)]),
            fill("lift({}, {});", &[&one_of(&["t", "s"]), &real(0)]),
        ]),
        any_of([
            one_of(&[
                "s := difference(s, t);",
                "s := union(t, s);",
                "remove(t);",
                "s := intersection(s, cube(8).translate(x, 0, 0));",
            ]),
            fill("s := drill(s, {});", &[&place]),
            fill("tower({} % 3);", &[&int(1)]),
        ]),
    ])
}

fn statement(plain: &Text, depth: usize) -> Text {
    if depth == 0 {
        return plain.clone();
    }
    let (block, count) = (several(&statement(plain, depth - 1), 1..4, "\n"), fill("{} % 4", &[&int(1)]));
    let counter = one_of(&[["j", "k"][depth % 2]]);
    let compound = any_of([
        fill("if {} {\n{}\n}", &[&condition(1), &block]),
        fill("if {} {\n{}\n} else {\n{}\n}", &[&condition(1), &block, &block]),
        fill("for i in {}{} {\n{}\n}", &[&one_of(&["0..", "0..", "1..=", "1.."]), &count, &block]),
        fill("for y in {} {\n{}\n}", &[&one_of(&["[w, 2.0]", "[-1.5]", "[x, y, 0.5]"]), &block]),
        any_of([
            fill("{} := 0;\nwhile {} < n {\n{}\n{} := {} + 1;\n}", &[&counter, &counter, &block, &counter, &counter]),
            fill(
                "{} := {};\nwhile {} >= 1 {\n{} := {} - 2;\ni := {};\n{}\n}",
                &[&counter, &count, &counter, &counter, &counter, &counter, &block],
            ),
            fill(
                "{} := w;\nwhile {} < 2.9 {\n{}\n{} := {} * 2.0;\n}",
                &[&counter, &counter, &block, &counter, &counter],
            ),
        ]),
    ]);
    any_of([plain.clone(), compound])
}

fn script(plain: &Text) -> Text {
    let ending = one_of(&["", "difference(s, parts);", "union(parts, all).translate(0, 9, 0);"]);
    fill("{}{}\n{}\n", &[&one_of(&[OPENING]), &several(&statement(plain, 2), 1..6, "\n"), &ending])
}

/// One that runs without an error at every value of its parameters `n`, `w` and `on`.
pub fn sound() -> Text {
    script(&plain_statement())
}

/// One that uses the rest of the language too, and often fails.
pub fn wild() -> Text {
    let (int, real) = (int(1), real(1));
    let anything = any_of([
        int.clone(),
        real.clone(),
        condition(0),
        one_of(&["\"ab\"", "xs", "s", "empty", "nowhere", "0..a", "[a, [x]]", "pi", "tower(0)", "test", "2147483647"]),
    ]);
    let odd = any_of([
        one_of(&[
            "paint;",
            "paint(\"lid\");",
            "clear;",
            "init(40, 30);",
            "segments(b + 3);",
            "x := volume(t);",
            "translate(1, 0, 0, 1);",
            "union(t, t);",
            "color(s, \"teal\");",
        ]),
        fill("z := {} {} {};", &[&anything, &one_of(&["+", "/", "%", "*", "==", "<", "&&", "||", "..="]), &anything]),
        fill(
            "{}({});",
            &[
                &one_of(&["print", "half", "cube", "sqrt", "len", "str", "assert", "peg", "int2real", "missing", "!"]),
                &anything,
            ],
        ),
        fill("z := backend({}, {}, empty);", &[&one_of(&["\"cube\"", "\"neg\"", "\"union\""]), &anything]),
        any_of([
            fill("for z in {} do a := a + 1;", &[&anything]),
            fill("z := {}[{}];", &[&anything, &int]),
            fill("z := {};", &[&anything]),
        ]),
    ]);
    let plain = plain_statement();
    script(&any_of([plain.clone(), plain.clone(), plain, odd]))
}
