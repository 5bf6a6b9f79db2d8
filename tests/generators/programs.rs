//! Scripts with parameters, variables, branches, loops, functions and solids.

use super::{Text, any_of, fill, idioms, one_of, several};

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
fn soften(part) { return minkowski(part, cube(0.6)); }
fn trim(part, cutter) { return difference(part, cutter); }
fn above(list, least) {
    kept := []; for v in list do if v > least then kept := append(kept, v); return kept;
}
fn port(at, tall) { return {size: vec(1.2, tall), at: at, name: \"usb\"}; }
fn plug(p) { return box(p.size.x, 1.3, p.size.y).translate(p.at, 3, 0); }
fn middle(p, q) { return (p + q) / 2; }
here := vec(w, 1, 0); spec := {at: 1, name: \"jack\", size: vec(2, w)}; ports := [spec];
a := 1; b := n + 2; i := 0; x := w; y := 2.5; xs := [w, 1.0]; ys := [0.25]; zs := [];
parts := []; spares := []; all := empty; outline := empty;
gauge := box(1.5, 2.5, 3.5); remove(gauge);
cube(1).translate(0, 0, 30);
s := box(9, 7, 5);
t := box(1.7, 1.9, 9).translate(0.2, 0.1, 0);
";

pub(super) fn int(depth: u32) -> Text {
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

pub(super) fn real(depth: u32) -> Text {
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
        one_of(&["here.x", "here[1]", "[x, y].y", "spec.size.y", "(spec.at / 2 + 0.25)"]),
    ])
}

fn vector() -> Text {
    let real = real(0);
    let leaf = any_of([one_of(&["here"]), fill("vec({}, {}, 1)", &[&real, &int(0)])]);
    any_of([
        fill("({} {} {})", &[&leaf, &one_of(&["+", "-"]), &leaf]),
        fill("([{}, 0, 1] {} {})", &[&real, &one_of(&["+", "-"]), &leaf]),
        fill("({} {})", &[&leaf, &one_of(&["/ 2", "* 0.5", "* -1"])]),
        fill("-middle({}, [1, {}, 0])", &[&leaf, &real]),
        fill("(if {} then {} else {})", &[&condition(0), &leaf, &leaf]),
    ])
}

/// One with the fields of `spec`, in some order.
fn record() -> Text {
    any_of([
        one_of(&["spec", "ports[len(ports) - 1]"]),
        fill("port({} % 5, {})", &[&int(0), &size()]),
        fill("{name: \"jack\", size: vec(2, {}), at: {} % 5}", &[&size(), &int(0)]),
    ])
}

fn on_vectors_and_records() -> Text {
    let record = record();
    any_of([
        fill("here := {};", &[&vector()]),
        fill("[x, y, spare] := {};", &[&vector()]),
        fill("for v in {} do cube(0.6).translate(v % 7, -7, 4);", &[&vector()]),
        fill("spec := {};", &[&record]),
        fill("ports := append(ports, {});", &[&record]),
        fill("plug({});", &[&record]),
        fill("if {} == {} || here == [w, 1, 0] then a := a + 1;", &[&record, &record]),
        one_of(&[
            "for p in ports do if p.name == \"jack\" then plug(p).translate(0, 0, 6);",
            "kit := {body: t, rise: x % 3}; translate(kit.body, 0, 0, kit.rise);",
            "kit := if on then {body: cube(1.2), at: w} else {at: 2, body: cube(0.9)};
            translate(kit.body, kit.at, 8, 8);",
        ]),
    ])
}

/// Comprehensions and unpacking. Their variables hide `x`, `y` and `i`.
fn on_sequences() -> Text {
    let condition = condition(0);
    let real = real(1);
    any_of([
        fill("zs := [{} for x in [w, y, 1.5] if {}];", &[&real, &condition]),
        fill("ys := [0.5] + [{} for i in 0..n for y in [x, 1.5] if {}];", &[&real, &condition]),
        fill("xs := [w] + [x - y for [x, y] in [[{}, 1.0], [w, y]]];", &[&real]),
        fill(
            "s := difference(s, [box(0.7, 0.7, 9).translate(i - 2, {}, 0) for i in 0..n if {}]);",
            &[&place(), &condition],
        ),
        one_of(&[
            "parts := parts + [plug(p) for p in ports];",
            "[a, b] := [b, a];",
            "[x, [y, a]] := [y, [w, n]];",
            "for c in if on then \"abé\" else \"\" do if c != \"b\" then b := b + 1;",
        ]),
    ])
}

pub(super) fn condition(depth: u32) -> Text {
    let comparison = one_of(&["<", "<=", ">", ">=", "==", "!="]);
    let plain = any_of([
        one_of(&["on", "!on"]),
        fill("{} {} {}", &[&int(depth), &comparison, &int(depth)]),
        fill("{} > {}", &[&real(depth), &real(0)]),
    ]);
    any_of([
        plain.clone(),
        plain.clone(),
        fill("({} {} {})", &[&plain, &one_of(&["&&", "||"]), &plain]),
    ])
}

pub(super) fn size() -> Text {
    fill("min(abs({}), 3.0) + 0.6", &[&real(1)])
}

pub(super) fn place() -> Text {
    fill("max(-7.0, min({}, 7.0))", &[&real(2)])
}

/// Measures are cut to quarters, so that their last digits decide no branch.
fn measuring() -> Text {
    let measure = one_of(&[
        "volume(gauge)",
        "area(gauge) / 8",
        "bounds(gauge)[1][0]",
        "bounds(gauge)[0][2]",
        "volume(t) / 9",
        "bounds(t)[1][1]",
        "volume(cube(0.8).translate(0, 0, -9))",
    ]);
    any_of([
        fill("{} := floor(4 * {} + 0.0137) % 12 / 4.0;", &[&one_of(&["x", "y"]), &measure]),
        fill("print({});", &[&measure]),
        one_of(&[
            "translate(gauge, 0.5, 0, 0.25);",
            "gauge := hull(gauge, cube(2.75)); remove(gauge);",
        ]),
    ])
}

/// `xs` and `ys` are never empty, and `zs` often is.
fn on_lists() -> Text {
    any_of([
        one_of(&[
            "held := xs; xs := ys; ys := held;",
            "xs := append(xs, x); held := xs; xs := ys; ys := held;",
            "held := parts; parts := spares; spares := held;",
            "for v in ys + zs do cube(0.8).translate(v % 7, 9, 0);",
        ]),
        fill("xs := [y] + above(xs, {});", &[&real(0)]),
        fill("zs := above([x, y, w], {});", &[&real(0)]),
        fill(
            "held := [w]; for v in ys do if v < {} then held := append(held, v); ys := held;",
            &[&real(0)],
        ),
    ])
}

/// What is done with a solid or an outline that may be `empty`.
fn on_optional_shapes() -> Text {
    let condition = condition(0);
    let place = place();
    let optional = fill("if {} then box({}, 1.2, 2.3) else empty", &[&condition, &size()]);
    let result = any_of([
        fill("soften({})", &[&optional]),
        fill("drill({}, 0.2)", &[&optional]),
        fill("lift({}, 1.3)", &[&optional]),
        fill("trim(cube(2.2), {})", &[&optional]),
        fill("trim({}, cube(0.5))", &[&optional]),
        fill("intersection(cube(1.9), {})", &[&optional]),
    ]);
    any_of([
        fill("{}.translate({}, -9, 0);", &[&result, &place]),
        fill("{}.translate({}, 0, 7);", &[&result, &place]),
        fill("s := trim(s, if {} then t else empty);", &[&condition]),
        fill("lift(if {} then t else empty, 0.7);", &[&condition]),
        fill("outline := union(outline, rect({}, 1.1).translate({}, 0));", &[&size(), &place]),
        fill("copy(outline).translate(0, {}).extrude(0.9).translate(0, 0, -12);", &[&place]),
    ])
}

/// Loops that often have no turn, with bodies that would fail if they then ran.
fn without_turns() -> Text {
    one_of(&[
        "for i in 0..n do rotate(t, 0, 0, 100.0 / n);",
        "for i in 1..n { copy(t); translate(t, 3.0 / (n - 1), 0.3, 0); }",
        "for v in zs do translate(t, 0, zs[0] % 2, 0);",
        "for i in n..2 { copy(t); t.translate(1.5 / (2 - n), 0, 0).rotate(10, 0, 25); }",
        "for i in 0..0 do s := difference(s, cube(1 / 0));",
    ])
}

fn plain_statement() -> Text {
    let rarer = any_of([
        measuring(),
        on_lists(),
        on_lists(),
        on_optional_shapes(),
        on_optional_shapes(),
        without_turns(),
    ]);
    let common = common_statement();
    let compound_values = any_of([on_vectors_and_records(), on_sequences()]);
    any_of([common.clone(), common, rarer, compound_values, idioms::statement()])
}

fn common_statement() -> Text {
    let size = size();
    let place = place();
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
    let block = several(&statement(plain, depth - 1), 1..4, "\n");
    let count = fill("{} % 4", &[&int(1)]);
    let counter = one_of(&[["j", "k"][depth % 2]]);
    let jump = one_of(&["break;", "continue;", "{ a := 3; break; }", "{ if on then continue; }"]);
    let jumping = fill("{}\nif {} then {}\n{}", &[plain, &condition(0), &jump, &block]);
    let compound = any_of([
        any_of([
            fill("for i in 0..{} {\n{}\n}", &[&one_of(&["n", "3"]), &jumping]),
            fill("for [i, y] in [[1, w], [n, 0.5], [3, x]] {\n{}\n}", &[&jumping]),
            fill(
                "{} := 0;\nwhile {} < n {\n{} := {} + 1;\n{}\n}",
                &[&counter, &counter, &counter, &counter, &jumping],
            ),
        ]),
        fill("if {} {\n{}\n}", &[&condition(1), &block]),
        fill("if {} {\n{}\n} else {\n{}\n}", &[&condition(1), &block, &block]),
        fill("for i in {}{} {\n{}\n}", &[&one_of(&["0..", "0..", "1..=", "1.."]), &count, &block]),
        fill(
            "for y in {} {\n{}\n}",
            &[&one_of(&["[w, 2.0]", "[-1.5]", "[x, y, 0.5]", "zs", "[]"]), &block],
        ),
        // The converter knows no bound on this count, so it writes the loop as it would a long one.
        fill("for i in 0..steps(n) {\n{}\n}", &[&block]),
        any_of([
            fill(
                "{} := 0;\nwhile {} < n {\n{}\n{} := {} + 1;\n}",
                &[&counter, &counter, &block, &counter, &counter],
            ),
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
    let ending = one_of(&[
        "",
        "difference(s, parts);",
        "union(parts, all).translate(0, 9, 0);",
        "if on then for i in 1..n do export(str(i), s, cube(1).translate(0, 2 * i, 30));",
        "export(\"base\", s, cube(1).translate(z: 30)); export(\"the tool\", t.translate(x: 40));",
    ]);
    let statements = several(&statement(plain, 2), 1..6, "\n");
    fill("{}{}{}\n{}\n", &[&one_of(&[OPENING]), &one_of(&[idioms::OPENING]), &statements, &ending])
}

/// One that runs without an error at every value of its parameters `n`, `w` and `on`.
pub fn sound() -> Text {
    script(&plain_statement())
}

/// One that is [`sound`], and made of [`idioms`] alone.
pub fn idiomatic() -> Text {
    script(&idioms::statement())
}

/// One that fails only by `require`, often in a function whose result is not exported.
pub fn guarded() -> Text {
    const GUARDS: &str = "fn margin(v) { require(v > 0.8, \"too small\"); return v - 0.8; }
fn lid(v) { if on then require(v < 2.6); return cube(margin(abs(v) + 0.3)); }
fn countdown(m) { require(m != 3); if m <= 0 then return 0; return 1 + countdown(m - 1); }
fn validate(m) { for k in 0..m do require(k < 2 || on); }
";
    let int = fill("{} % 5", &[&int(0)]);
    let real = real(0);
    let guard = any_of([
        fill("print(margin({}));", &[&real]),
        fill("unused := countdown({});", &[&int]),
        fill("remove(lid({}));", &[&real]),
        fill("held := lid({}); remove(held); if on then copy(held);", &[&real]),
        fill("validate({});", &[&int]),
        fill("m := 0; while countdown(m) < {} do m := m + 1;", &[&int]),
        fill("m := 0; for v in 0..2 do m := m + v; require({} > m);", &[&real]),
        fill("require({} < bounds(gauge)[1][2]);", &[&real]),
    ]);
    let script = script(&any_of([common_statement(), guard]));
    fill("{}{}{}", &[&script, &one_of(&[GUARDS]), &one_of(&["", "clear; cube(1);"])])
}

/// One that uses the rest of the language too, and often fails.
pub fn wild() -> Text {
    let int = int(1);
    let real = real(1);
    let anything = any_of([
        int.clone(),
        real.clone(),
        condition(0),
        one_of(&[
            "\"ab\"",
            "xs",
            "s",
            "empty",
            "nowhere",
            "0..a",
            "[a, [x]]",
            "pi",
            "here",
            "spec",
            "{body: s}",
            "tower(0)",
            "test",
            "2147483647",
        ]),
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
        fill(
            "z := {} {} {};",
            &[&anything, &one_of(&["+", "/", "%", "*", "==", "<", "&&", "||", "..="]), &anything],
        ),
        fill(
            "{}({});",
            &[
                &one_of(&[
                    "print", "half", "cube", "sqrt", "len", "str", "assert", "peg", "int2real",
                    "missing", "!",
                ]),
                &anything,
            ],
        ),
        fill(
            "z := backend({}, {}, empty);",
            &[&one_of(&["\"cube\"", "\"neg\"", "\"union\""]), &anything],
        ),
        any_of([
            fill("for z in {} do a := a + 1;", &[&anything]),
            fill("z := {}[{}];", &[&anything, &int]),
            fill("z := {};", &[&anything]),
            fill("z := ({}).{};", &[&anything, &one_of(&["x", "z", "at"])]),
            fill("[z, a] := {};", &[&anything]),
            fill("z := [{} for z in {}];", &[&anything, &anything]),
        ]),
    ]);
    let plain = plain_statement();
    script(&any_of([plain.clone(), plain.clone(), plain, odd]))
}
