//! The operators on vectors and records, and how the command shows such values.

use crate::workbench::Bench;
use serde_json::json;

#[test]
fn operators_give_the_right_values() {
    for claim in [
        "vec(1, 2) + vec(10, 20) == vec(11, 22)",
        "[1, 2, 3] - vec(3, 2, 1) == vec(-2, 0, 2)",
        "2 * vec(1, 2) == vec(2, 4) && vec(1, 2) * 0.5 == vec(0.5, 1)",
        "vec(1, 3) / 2 == vec(0.5, 1.5)",
        "-vec(1, 0) == vec(-1, 0)",
        "vec(1, 2) == [1, 2] && [1.0, 2] == vec(1, 2) && [vec(1, 2)] == [[1, 2]]",
        "vec(1, 2) != vec(1, 2, 0) && vec(1, 2) != [1, 2, 0] && vec(1, 2) != [1, \"2\"]",
        "vec(4, 5, 6).z == 6 && vec(4, 5)[0] == 4 && [4, 5].y == 5",
        "[1, 2] + [3, 4] == [1, 2, 3, 4]",
        "{a: 1, b: [2]} == {b: [2.0], a: 1}",
        "{a: 1} != {b: 1} && {a: 1} != {a: 1, b: 1} && {a: 1} != {a: \"1\"}",
        "{p: {x: vec(1, 2)}}.p.x.y == 2",
        "str(vec(1, 2.5), {a: \"b\", c: 1}) == \"vec(1.0, 2.5){a: \\\"b\\\", c: 1}\"",
    ] {
        Bench::with(&format!("assert({claim});"))
            .burin("run a.burin --deny-warnings")
            .ok();
    }
}

#[test]
fn wrong_operands_are_told_what_to_write() {
    for (expression, words) in [
        ("vec(1, 2) + vec(1, 2, 3)", "a vector of 2 numbers and one of 3"),
        ("vec(1, 2, 3) + ([1, 2] + [3, 4])", "`+` joins lists"),
        ("vec(1, 2) + [1, true]", "holds a bool"),
        ("vec(1, 2) + 1", "cannot take a vector and an int"),
        ("vec(1, 2) * vec(1, 2)", "`dot(a, b)`"),
        ("vec(1, 2) * cube(1)", "cannot take a vector and a solid"),
        ("1 / vec(1, 2)", "cannot take an int and a vector"),
        ("vec(1, 2) / 0", "division by zero"),
        ("vec(1e300, 0) * 1e300", "not a finite number"),
        ("vec(1, 2) < vec(2, 3)", "`<` cannot take"),
        ("vec(1, 2) == 1", "two values of one type"),
        ("[1, 2] * 2", "`vec(list)`"),
        ("-[1, 2]", "`vec(list)`"),
        ("vec(1, 2).z", "has no `z`"),
        ("vec(1, 2)[2]", "no item 2"),
        ("([1, 2] + [3, 4]).x", "`+` joins lists"),
        ("{width: 1}.widht", "did you mean `width`?"),
        ("{a: 1, b: 2}.height", "it has `a`, `b`"),
        ("{a: 1}[\"a\"]", "name a field"),
        ("cube(1).volume", "`.volume()`"),
        ("cube(1).x", "`size(part).x`"),
    ] {
        Bench::with(&format!("v := {expression};"))
            .burin("run a.burin")
            .fails(1, words);
    }
}

#[test]
fn a_lost_remainder_is_noticed_in_a_vector_too() {
    for expression in ["vec(1, 1) * (5 / 2)", "vec(1, 1) + [5 / 2, 0]"] {
        let bench = Bench::with(&format!("v := {expression};"));
        bench.burin("run a.burin").ok().says("lost its remainder");
    }
}

#[test]
fn records_have_the_limits_of_lists() {
    let deep = Bench::with("r := {a: 1}; while true do r := {a: r};");
    deep.burin("run a.burin").fails(1, "nested past the limit");
    let wide = Bench::with("r := {a: 1}; while true do r := {a: r, b: r};");
    wide.burin("run a.burin")
        .fails(1, "past the limit of 10,000,000 items");
}

#[test]
fn json_tells_a_record_from_a_handle_and_a_vector_from_a_list() {
    let bench = Bench::with("r := {solid: 1, at: vec(1, 2)};");
    let report = bench.burin("run a.burin --json").ok().json();
    let fields = json!({ "solid": 1, "at": { "vector": [1.0, 2.0] } });
    assert_eq!(report["store"]["r"], json!({ "record": fields }));
}
