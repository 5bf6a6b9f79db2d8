//! Tables, look-ups and running totals keep their parameters in OpenSCAD.

use crate::workbench::Bench;

const PARAMETERS: &str = "param n := 2 in 1..=4; param w := 1.2 in 0.5..=3.0;\n";

/// The converted text with its spacing evened out, and the warnings.
fn converted(script: &str) -> (String, String) {
    let bench = Bench::with(&format!("{PARAMETERS}{script}"));
    let ran = bench.on("build", "a.burin", "-o - --format scad", &[]).ok();
    (Vec::from_iter(ran.out.split_whitespace()).join(" "), ran.err)
}

/// Asserts that `script` keeps its parameters, and that its text has each of `wanted` and none of
/// `unwanted`.
#[track_caller]
fn assert_written(script: &str, wanted: &[&str], unwanted: &[&str]) {
    let (text, warnings) = converted(script);
    assert!(!warnings.contains("is fixed"), "{text}\n{warnings}");
    for part in wanted {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
    for part in unwanted {
        assert!(!text.contains(part), "`{part}` in:\n{text}");
    }
}

#[track_caller]
fn assert_fixes_n(script: &str, reason: &str) {
    let warnings = converted(script).1;
    assert!(warnings.contains("`n` is fixed") && warnings.contains(reason), "{warnings}");
}

#[test]
fn each_column_of_a_table_has_its_own_type() {
    assert_written(
        "t := [[\"a\", 3.0, 5], [\"b\", 4.5, 7]];
        fn same(row) { return row; }
        [name, d, k] := same(t[n % 2]);
        box(d / 2, int2real(k / 2), len(name + \"x\"));",
        &["d / 2", "idiv(k, 2)", "str(name, \"x\")"],
        &[],
    );
}

#[test]
fn columns_do_not_outlast_a_change_of_places() {
    let row = "row := [[4, 3.0], [6, 5.0]][n % 2];";
    for item in ["reverse(row)[0]", "(row + row)[2]", "([1] + row)[1]"] {
        assert_fixes_n(&format!("{row} cube({item} / 4);"), "of ints or of reals");
    }
}

#[test]
fn a_column_of_ints_and_reals_is_divided_as_each_would_be() {
    let script = |column: &str| format!("t := {column}; d := t[n % 2]; cube(d / 2);");
    assert_written(&script("[10, 3.0]"), &["cube(d / 2"], &["idiv"]);
    assert_written(&script("[7, 5.5]"), &["d % 1 == 0 ? idiv(d, 2) : d / 2"], &[]);
    assert_fixes_n(&script("[7, 5.0]"), "of ints or of reals");
    assert_fixes_n("t := [10, 3.0]; cube((t[n % 2] + 1) / 2);", "of ints or of reals");
}

#[test]
fn a_look_up_is_a_function_that_lists_its_matches() {
    let find = |ending: &str| {
        format!(
            "fn find(table, key) {{ for row in table {{ if row[0] == key then return row; }} \
            {ending} }} cube(find([[1, \"a\", 2.0], [2, \"b\", 3.0]], n)[2] / 2);"
        )
    };
    let wanted = ["function find(table, key)", "[for (row = table) if (row[0] == key) row]"];
    assert_written(&find("return table[0];"), &wanted, &["undef"]);
    let failing = find("assert(false, \"none\");");
    assert_written(&failing, &["assert(len(matches) > 0, \"none\")"], &["undef", "false"]);
}

#[test]
fn other_searches_need_no_table() {
    for body in [
        "for i in 0..n { for j in 0..n { if i * j > w then return i; } } return 1;",
        "for i in 0..n { if i > w then return 2; if i == 3 then return 3; } return 1;",
        "i := 0; while i < n { if i > w then return i; i := i + 1; } return 1;",
        "k := 1; for i in 0..n { if i > w { k := i; break; } } return k;",
        "k := 1; for i in 0..n { if i > w then k := i; } return k;",
    ] {
        let script = format!("fn side() {{ {body} }} cube(side());");
        assert_written(&script, &["function side()"], &["undef"]);
    }
}

#[test]
fn a_search_does_not_check_the_items_after_the_one_that_it_finds() {
    assert_written(
        "fn root(x) { require(x >= 0); return sqrt(x); }
        fn first() { for i in 0..9 { if root(n - i) < 1 then return i; } return 1; }
        cube(first());",
        &["running &&"],
        &["matches", "results"],
    );
}

#[test]
fn a_branch_that_fails_leaves_only_its_check() {
    let unwanted = ["undef", "false"];
    assert_written(
        "if n == 1 { d := 2; } else if n == 2 { d := 3; } else { require(false, \"bad\"); }
        cube(d);",
        &["d = n == 1 ? 2 : 3;", "assert(n == 1 || n == 2, \"bad\");"],
        &unwanted,
    );
    assert_written(
        "fn head(k) { if k == 1 then return cube(w); if k == 2 then return sphere(w);
        assert(false, \"bad\"); } head(n);",
        &["module head(k)", "assert(k == 1 || k == 2, \"bad\");"],
        &unwanted,
    );
}

#[test]
fn a_solid_may_be_appended_only_sometimes() {
    assert_written(
        "holes := [];
        for i in 0..n {
            hole := circle(1).translate(4 * i, 0);
            if i < w then holes := holes + [hole];
        }
        difference(rect(50, 10), holes).extrude(1);",
        &["for (i = [0 : 1 : n - 1])", "if (i < w)"],
        &[],
    );
}

#[test]
fn a_solid_that_may_be_in_a_list_can_still_be_moved_and_the_list_counted() {
    assert_written(
        "lid := box(9, 9, 1); parts := [cube(2)];
        if n > 2 then parts := append(parts, lid);
        lid.translate(z: len(parts)); export(\"all\", parts);",
        &["1 + len([if (n > 2) 1])", "if (n > 2)"],
        &[],
    );
}

#[test]
fn a_plain_multiple_has_a_closed_form_unless_its_rounding_matters() {
    let script = |side: &str| {
        format!("z := 0.0; for i in 0..n {{ cube({side}).translate(z: z); z := z + w + 1; }}")
    };
    assert_written(&script("1"), &["z = i * (w + 1);"], &["sum("]);
    assert_written(&script("1 + floor(z)"), &["function z_at(end)", "each [w, 1]"], &["i * "]);
    let through_a_call =
        format!("fn big(v) {{ return v > 3; }} {}", script("if big(z) then 2 else 1"));
    assert_written(&through_a_call, &["function z_at(end)"], &[]);
}

#[test]
fn a_running_total_is_a_function() {
    assert_written(
        "x := 0.0; for d in 1..=n { cube(d).translate(x, 0, 0); x := x + d + w; } cube(x / 2);",
        &["function x_at(end) = sum([for (d = [1 : 1 : end - 1]) d + w]);", "x = x_at(d);"],
        &["undef", "+ 1 - 1"],
    );
}

#[test]
fn a_recurrence_is_a_table_named_for_its_variables() {
    assert_written(
        "a := 1; b := 1; for i in 0..=n { cube(a).translate(9 * i, 0, 0); [a, b] := [b, a + b]; }",
        &["a_b_by_turn[i][A]"],
        &["+ 1 - 1"],
    );
}

#[test]
fn a_list_is_neither_indexed_as_a_literal_nor_joined_twice() {
    assert_written(
        "x := 0; for d in [3, 4, n] { cube(d).translate(x, 0, 0); x := x + 2 * d; }
        more := [i for i in 0..n]; cube(len(more + more + more));",
        &["d_values[turn]", "concat(more, more, more)"],
        &["n][", "concat(concat("],
    );
}

#[test]
fn a_variable_that_a_callee_reads_is_carried() {
    assert_written(
        "t := 1; fn read() { return t; } fn hide() { t := 9; return read() + t; }
        for i in 0..n { cube(hide()).translate(20 * i, 0, 0); t := i + 2; }",
        &["t_by_turn"],
        &[],
    );
}

#[test]
fn a_loop_over_made_solids_is_kept_if_it_treats_them_alike() {
    let made = "pegs := [cube(1).translate(2 * i, 0, 0) for i in 0..n]; plate := box(20, 4, 0.5);";
    let script = |body: &str| format!("{made} for peg in pegs {{ {body} }}");
    assert_written(&script("plate := difference(plate, peg.translate(y: w));"), &["for (i"], &[]);
    assert_fixes_n(&script("peg.translate(y: w); w := w + 1;"), "read item by item");
    assert_fixes_n(&script("plate := intersection(plate, peg);"), "read item by item");
}

#[test]
fn a_size_from_the_standard_library_stays_a_parameter() {
    assert_written(
        "use \"std:fasteners\"; param size := 3 in [3, 4, 5];
        difference(cube(20), clearance_hole(size, 10));",
        &["function metric(d)", "clearance_hole(size, 10);"],
        &[],
    );
}
