//! Random scripts of records, vectors, comprehensions, unpacking and loop exits. Most run to the
//! end, and the rest meet an error somewhere in those forms.

use super::generators::{Text, fill, one_of};
use proptest::prelude::*;

/// The variables that any expression may read, and functions that use the same names.
const PRELUDE: &str =
    "a := 1; b := 2; i := 3; xs := [1, 2]; v := vec(1, 2, 3); r := {p: 1, q: [2]};
fn outer() { return i; }
fn tree(n) { return if n <= 0 then 1 else sum([tree(n - 1) + i for i in 0..n if i != 1]); }
fn nothing(n) { n; }
";

/// Expressions of each type.
struct Expressions {
    int: Text,
    list: Text,
    vector: Text,
    record: Text,
}

fn any_of(choices: impl IntoIterator<Item = Text>) -> Text {
    prop::strategy::Union::new(choices).boxed()
}

fn expressions(depth: u32) -> Expressions {
    if depth == 0 {
        return Expressions {
            int: one_of(&["0", "2", "a", "b", "i", "i", "outer()", "tree(3)", "r.p"]),
            list: one_of(&["xs", "[]", "[3, 1, 2]", "(0..3)", "r.q"]),
            vector: one_of(&["v", "vec(1.0, 0.5, 2.0)", "vec([a, b, i])"]),
            record: one_of(&["r", "{q: xs, p: i}"]),
        };
    }
    let Expressions { int, list, vector, record } = &expressions(depth - 1);
    Expressions {
        int: any_of([
            int.clone(),
            fill("({} + {}) % 7", &[int, int]),
            fill("sum({} + [0])", &[list]),
            fill("({}).p", &[record]),
            fill("[{}, {}].y", &[int, int]),
            fill("round(norm({}) + dot({}, v)) % 5", &[vector, vector]),
            fill("len([c + c for c in \"añb\" if {} > 1])", &[int]),
            fill("len([t for t in steps(0, 1, by: 0.25) if t < ({}).x])", &[vector]),
            fill("(if {} == {} then 1 else 0)", &[record, record]),
        ]),
        list: any_of([
            list.clone(),
            fill("[{} for i in {}]", &[int, list]),
            fill("[{} for i in {} if {} > 1 for a in 0..=i % 2]", &[int, list, int]),
            fill("[{} for [a, [i, _]] in [[b, [{}, 0]] for b in {}]]", &[int, int, list]),
            fill("[round(i) % 9 for i in {}]", &[vector]),
            fill("reverse({})", &[list]),
        ]),
        vector: any_of([
            vector.clone(),
            fill("({} + {} * {})", &[vector, vector, int]),
            fill("(-{} / 2 - [{}, 0, 1])", &[vector, int]),
            fill("cross(unit(vec(1, 1, {})), {})", &[int, vector]),
        ]),
        record: any_of([record.clone(), fill("{p: {}, q: {}}", &[int, list])]),
    }
}

/// A statement that fails in one of the forms.
fn fault() -> Text {
    one_of(&[
        "[a, b] := xs + [1, 2, 3];",
        "for [a, b] in 0..2 {}",
        "xs := [a for [a, b] in [[1, 2], [3]]];",
        "xs := [i for i in a];",
        "xs := [i for i in 0..2 if i];",
        "xs := [nothing(i) for i in 0..2];",
        "xs := [j for i in 0..2];",
        "r := {p: nothing(1)};",
        "[a, b] := nothing(1);",
        "a := 1 + nothing(1);",
        "a := r.z;",
        "a := j.x;",
        "v := v + vec(1, 2);",
    ])
}

/// A `while` of three turns, with a counter that no loop inside it has.
fn counted_while(body: &Text, depth: u32) -> Text {
    let head = "N := 0; while N < 3 { N := N + 1;".replace('N', &format!("n{depth}"));
    body.clone().prop_map(move |body| format!("{head} {body} }}")).boxed()
}

fn statements(depth: u32, in_loop: bool) -> Text {
    let Expressions { int, list, vector, record } = &expressions(2);
    let mut choices = vec![
        fill("a := {};", &[int]),
        fill("xs := {};", &[list]),
        fill("v := unit(vec(9, 0, 0) + {} * 0.001);", &[vector]),
        fill("r := {};", &[record]),
        fill("[a, b] := [b, {}];", &[int]),
        fill("[[i], [_, y, _]] := [[{}], {}];", &[int, vector]),
        fill("print({}, {});", &[list, record]),
        fill("[cube(i + 1).translate(3 * i, 0, 0) for i in 0..{} % 3];", &[int]),
    ];
    if in_loop {
        choices.push(fill("if {} > 1 then break;", &[int]));
        choices.push(fill("if {} > 1 then continue;", &[int]));
        choices.push(one_of(&["break;", "continue;"]));
    }
    if depth > 0 {
        let body = &statements(depth - 1, true);
        choices.extend([
            fill("for i in {} { {} }", &[list, body]),
            fill("for i in 0..3 { {} }", &[body]),
            fill("for [a, b] in [[i, 1] for i in {}] { {} }", &[list, body]),
            fill("for c in \"ab\" { {} }", &[body]),
            fill("for y in {} { {} }", &[vector, body]),
            counted_while(body, depth),
        ]);
    }
    let statement = prop_oneof![30 => any_of(choices), 1 => fault()];
    prop::collection::vec(statement, 1..4)
        .prop_map(|all| all.join("\n"))
        .boxed()
}

/// A script that uses the forms both at its top level and in a function.
pub fn scripts() -> Text {
    let body = statements(2, false);
    (body.clone(), body)
        .prop_map(|(inner, outer)| {
            format!("{PRELUDE}fn f() {{ {inner} return [a, b, i]; }}\n{outer}\nresult := f();")
        })
        .boxed()
}
