//! `burin trace`, and term files.

use crate::workbench::{Bench, project};
use serde_json::{Value as Json, json};
use std::collections::BTreeSet;

/// Every name in the three published sets of rules.
const PUBLISHED: &str = "
    addInt addLeft addReal addRightInt addRightReal assign assignBool assignInt assignReal
    assignResolve assignStr backend box clear cone cube cubeResolve cylinder difference divInt
    divLeft divReal divRightInt divRightReal gt gtLeft gtRight ifFalse ifResolve ifTrue init
    initialise int2real int2realResolve intersection modInt modLeft modRightInt mulInt mulLeft
    mulReal mulRightInt mulRightReal ne neLeft neRight paint pyramid real2int real2intResolve
    rotate rotateResolve scale scaleResolve sequence sequenceDone sphere sub subInt subLeft
    subReal subRight subRightInt subRightReal test tetrahedron torus translate translateExpr
    translateResolve union variable while";
/// Where two sets give one rule two names, the one that `trace` prints.
const ALIASES: [(&str, &str); 4] = [
    ("assign", "assignInt"),
    ("sub", "subInt"),
    ("subRight", "subRightInt"),
    ("translateExpr", "translateResolve"),
];

fn printed(name: &str) -> &str {
    let alias = ALIASES.iter().find(|&&(published, _)| published == name);
    alias.map_or(name, |&(_, printed)| printed)
}

fn steps(bench: &Bench, path: &str) -> Vec<Json> {
    bench
        .on("trace", path, "--json", &[])
        .ok()
        .out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn fired(fixture: &str) -> BTreeSet<String> {
    let steps = steps(&Bench::new(), &project(&format!("fixtures/rules/{fixture}")));
    steps
        .iter()
        .flat_map(|step| step["rules"].as_array().unwrap())
        .map(|rule| rule.as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn every_published_rule_fires() {
    let fired = fired("core.burin");
    let silent: Vec<&str> = PUBLISHED
        .split_whitespace()
        .filter(|&name| !fired.contains(printed(name)))
        .collect();
    assert!(silent.is_empty(), "never fired: {silent:?}");
}

#[test]
fn the_manual_has_every_rule_that_fires_and_every_published_name() {
    let manual = std::fs::read_to_string(project("docs/semantics.md")).unwrap();
    let words: BTreeSet<&str> = manual.split(|letter: char| !letter.is_alphanumeric()).collect();
    let names: Vec<String> = fired("core.burin")
        .into_iter()
        .chain(fired("added.burin"))
        .chain(fired("forms.burin"))
        .chain(PUBLISHED.split_whitespace().map(str::to_owned))
        .collect();
    let missing: Vec<&String> =
        names.iter().filter(|name| !words.contains(name.as_str())).collect();
    assert!(missing.is_empty(), "not in the manual: {missing:?}");
}

/// The counts are those of ART, the interpreter that the rules were written for.
#[test]
fn terms_take_the_steps_that_the_rules_give() {
    let cases: Json =
        serde_json::from_slice(&std::fs::read(project("fixtures/terms/expected.json")).unwrap())
            .unwrap();
    for (name, case) in cases.as_object().unwrap() {
        let bench = Bench::new();
        let path = project(&format!("fixtures/terms/{name}"));
        let steps = steps(&bench, &path);
        let ran = bench.on("run", &path, "--json", &[]).ok().json();
        assert_eq!(
            (&json!(steps.len()), &steps[steps.len() - 1]["store"]),
            (&case["steps"], &case["store"]),
            "{name}"
        );
        assert_eq!((&ran["steps"], &ran["store"]), (&case["steps"], &case["store"]), "{name}");
    }
}

#[test]
fn a_step_shows_its_rules_what_changed_and_the_store() {
    let bench = Bench::with("a := 2 * 3; cube(a);");
    let second = &steps(&bench, "a.burin")[1];
    assert_eq!(
        (&second["rules"], &second["term"], &second["store"]),
        (&json!(["sequence", "assignInt"]), &json!("seq(done, cube(deref(a)))"), &json!({"a": 6}))
    );
    assert!(
        bench
            .burin("trace a.burin")
            .ok()
            .out
            .contains("   2  sequence › assignInt\n        assign(a, 6) → done\n        a ↦ 6\n")
    );
}

#[test]
fn a_stuck_term_says_which_premise_failed_and_where() {
    let bench = Bench::new();
    bench.write("a.term", "seq(assign(a, 1),\n    add(deref(a), \"x\"))");
    let ran = bench
        .burin("trace a.term")
        .fails(1, "stuck at step 4 on add(1, \"x\")")
        .says("[addInt] needs two int32")
        .says("a.term:2:5");
    assert!(ran.out.contains("variable"));
}

#[test]
fn a_term_in_the_rules_own_spelling_works_in_every_command() {
    let bench = Bench::new();
    bench.write(
        "a.TERM",
        "seq(init seq(assign(s if(bool(True) cube(real64(2.0)) empty)) \
        seq(assign(n string(two words)) seq(translate(deref(s) int2real(int32(-1)) 0.0 0.0) \
        paint))))",
    );
    assert_eq!(
        bench.burin("build a.TERM --json -o a.stl -o a.scad").ok().json()["bounds"],
        json!([[-2.0, -1.0, -1.0], [0.0, 1.0, 1.0]])
    );
    assert_eq!(bench.burin("run a.TERM --json").ok().json()["store"]["n"], "two words");
    for command in ["check", "test", "trace"] {
        bench.burin(&format!("{command} a.TERM")).ok();
    }
}

#[test]
fn a_function_that_hides_a_built_in_has_the_rules_of_a_function() {
    let bench = Bench::with("fn sum(a) { return a; } sum(1 + 2);");
    assert_eq!(steps(&bench, "a.burin")[2]["rules"], json!(["callResolve", "addInt"]));
}

#[test]
fn a_comprehension_shows_its_items_so_far_and_never_its_variable() {
    let bench = Bench::with("xs := [i for i in [7, 8]];");
    let steps = steps(&bench, "a.burin");
    let yielded = steps
        .iter()
        .find(|step| step["rules"].to_string().contains("\"yield\""));
    assert_eq!(
        yielded.unwrap()["term"],
        "assign(xs, collect{[7], seq(done, for(i, [8], yield{deref(i)}))})"
    );
    assert!(steps.iter().all(|step| step["store"].get("i").is_none()));
    assert!(!bench.burin("trace a.burin").ok().out.contains("i ↦"));
}

#[test]
fn a_term_file_spells_vectors_and_records_and_may_still_define_their_words() {
    let bench = Bench::new();
    bench.write("a.term", "assign(a, [{p: vec(1.0, -2.0)}])");
    assert_eq!(steps(&bench, "a.term").len(), 1);
    assert_eq!(bench.burin("run a.term").ok().out, "a = [{p: vec(1.0, -2.0)}]\n");
    for word in ["vec", "record", "field", "yield", "break"] {
        let term = format!("seq(fn({word}, [x, y], return(3)), assign(a, {word}(1.0, 2.0)))");
        bench.write("a.term", term);
        assert_eq!(bench.burin("run a.term").ok().out, "a = 3\n");
    }
}

#[test]
fn a_term_file_is_refused_if_a_form_is_out_of_place() {
    let bench = Bench::new();
    for (term, words) in [
        ("seq(1, break)", "`break` can stand only inside a loop"),
        ("while(continue, done)", "`continue` can stand only inside a loop"),
        ("while(true, comprehension{for(x, [1], yield{break})})", "cannot leave a comprehension"),
        ("comprehension{yield{1}}", "cannot stand in a `comprehension`"),
        ("yield{1}", "it cannot be run"),
        ("{a: 1, a: 2}", "the field `a` is given twice"),
        ("record{1}", "has a word for its name"),
    ] {
        bench.write("a.term", term);
        bench.burin("run a.term").fails(1, words);
    }
}
