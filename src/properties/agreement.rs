//! The stepper and the fast evaluator are the same language.

use super::forms;
use super::generators::{check, programs};
use crate::api::RunHost;
use crate::diagnostic::{Cause, Problem};
use crate::eval::stepper::Stepper;
use crate::eval::{Form, Outcome, State, Term, Value, fast};
use crate::kernel::Mesher;
use crate::openscad::flat;
use crate::syntax::{self, Argument, Ident, Sources};
use crate::{Options, Script};
use proptest::prelude::*;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::mem::discriminant;

/// How a run ended, and what it printed.
type Ending = (Result<Outcome, Problem>, Vec<String>);

fn with_machine(
    script: &Script,
    options: &Options,
    machine: impl FnOnce(State) -> Result<Outcome, Problem>,
) -> Ending {
    let settings = options.settings(&script.program).unwrap();
    let mut printed = Vec::new();
    let mut print = |line: &str| printed.push(line.to_owned());
    let result = machine(State::new(
        &script.program,
        &settings,
        &mut RunHost::new(Mesher::default(), &script.workspace, &mut print),
    ));
    (result, printed)
}

fn step_through(state: State, mut each: impl FnMut(&Stepper)) -> Result<Outcome, Problem> {
    let mut stepper = Stepper::new(state);
    while stepper.step().map_err(|stuck| stuck.problem)?.is_some() {
        each(&stepper);
    }
    Ok(stepper.finish())
}

fn assert_agree(script: &Script, options: &Options) {
    let (fast, fast_lines) = with_machine(script, options, fast::run);
    let (stepped, stepped_lines) =
        with_machine(script, options, |state| step_through(state, |_| {}));
    assert_eq!(fast_lines, stepped_lines);
    match (fast, stepped) {
        (Ok(a), Ok(b)) => {
            assert_eq!(
                (&a.store, a.steps, &a.frames, &a.warnings, a.picture),
                (&b.store, b.steps, &b.frames, &b.warnings, b.picture)
            );
            for frame in &a.frames {
                let [fast, stepped] =
                    [&a, &b].map(|outcome| flat::write(outcome, frame, |_| Ok(Default::default())));
                assert_eq!(fast, stepped);
            }
        }
        // The evaluator counts several steps at once, so it may notice the limit a little early.
        (Err(a), Err(b)) if a.cause == Cause::OutOfSteps || b.cause == Cause::OutOfSteps => {
            assert_eq!(a.cause, Cause::OutOfSteps)
        }
        (a, b) => assert_eq!(a.err(), b.err()),
    }
}

fn options() -> impl Strategy<Value = Options> {
    (0..=4, any::<bool>()).prop_map(|(n, on)| Options::default().define("n", n).define("on", on))
}

#[test]
fn on_store_scene_steps_and_errors() {
    check(600, (programs::wild(), options()), |(text, options)| {
        assert_agree(&Script::parse("wild.burin", &text).unwrap(), &options)
    });
}

/// The rules that a run uses.
fn rules_used(script: &Script, options: &Options) -> BTreeSet<String> {
    let mut rules = BTreeSet::new();
    _ = with_machine(script, options, |state| {
        let mut stepper = Stepper::new(state);
        while let Some(step) = stepper.step().map_err(|stuck| stuck.problem)? {
            rules.insert(step.rule);
        }
        Ok(stepper.finish())
    });
    rules
}

#[test]
fn on_records_vectors_comprehensions_unpacking_and_loop_exits() {
    const WANTED: &str = "record field unpack comprehension yield collectDone break continue \
        turnDone addVector subVector mulVector divVector vec norm unit dot cross steps sum reverse";
    let used = RefCell::new(BTreeSet::new());
    let endings = RefCell::new(Vec::new());
    // A list that grows in nested loops would keep the stepper busy for minutes.
    let options = Options { max_steps: 5_000, ..Options::default() };
    check(100, forms::scripts(), |text| {
        let script = Script::parse("forms.burin", &text).unwrap();
        assert_agree(&script, &options);
        used.borrow_mut().extend(rules_used(&script, &options));
        endings.borrow_mut().push(script.run(&options).is_ok());
    });
    for rule in WANTED.split_whitespace() {
        assert!(used.borrow().contains(rule), "no script used [{rule}]");
    }
    let (ran, failed): (Vec<bool>, Vec<bool>) = endings.take().into_iter().partition(|&ran| ran);
    assert!(ran.len() > failed.len() && !failed.is_empty(), "{} ran", ran.len());
}

#[test]
fn on_the_very_step_that_is_one_too_many() {
    check(100, (programs::sound(), options()), |(text, options)| {
        let script = Script::parse("sound.burin", &text).unwrap();
        let steps = script.run(&options).unwrap().outcome.steps;
        for max_steps in [steps, steps - 1, steps / 2] {
            let options = Options { max_steps, ..options.clone() };
            assert_eq!(script.run(&options).is_ok(), max_steps == steps);
            assert_agree(&script, &options);
        }
    });
}

#[test]
fn on_what_only_terms_and_libraries_can_say() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("lib.burin"),
        "k := 3; cube(9); paint; fn grow(v, by: k + v) { k := k + 1; return v + by + k; }",
    )
    .unwrap();
    for term in [
        "seq(assign(a, 1), assign(b, add(deref(a), seq(assign(a, 5), deref(a)))))",
        "seq(fn(f, [], add(1, return(2))), assign(a, f()))",
        "seq(assign(xs, [1]), assign(xs, append(deref(xs), seq(assign(xs, []), 2))))",
        "seq(use(\"lib.burin\"), seq(use(\"lib.burin\"), seq(assign(k, 100), assign(a, grow(1)))))",
        "seq(use(\"lib.burin\"), grow(\"text\"))",
        "for(i, rangeTo(2147483646, 2147483647), assign(a, deref(i)))",
        "for(i, if(true, range(0, 2), []), assign(a, while(false, done)))",
        "seq(fn(f, [n], f(deref(n))), f(1))",
        "assign(a, index([done], 0))",
        "seq(fn(f, [a: index([done], 0)], 1), f())",
        "seq(index([done], 0), assign(a, eq(index([done], 0), done)))",
        "assign(a, backend(\"index\", [done], 0))",
        "for(a, [1, done], print(deref(a)))",
        "for(a, append([done], 1), done)",
        "seq(fn(f, [a], assign(b, deref(a))), f(done))",
        "assign([a, b], [1, done])",
        "for([a], [done], done)",
        "assign(a, field{x, {x: done}})",
        "for(i, [1, 2], assign(a, add(deref(i), if(eq(deref(i), 1), continue, break))))",
        "for(i, [1, 2], seq(while(break, done), assign(a, 1)))",
        "seq(fn(f, [], comprehension{for(x, [1], yield{return(deref(x))})}), assign(a, f()))",
        "assign(a, comprehension{for(x, [1], yield{add(deref(x), seq(assign(x, 5), deref(x)))})})",
    ] {
        assert_agree(
            &Script::parse(folder.path().join("main.term"), term).unwrap(),
            &Options::default(),
        );
    }
}

#[test]
fn on_stopping_when_cancelled() {
    let script = Script::parse("endless.burin", "print(1); while true {}").unwrap();
    let machines: [fn(State) -> Result<Outcome, Problem>; 2] =
        [fast::run, |state| step_through(state, |_| {})];
    for machine in machines {
        let options = Options { max_steps: 1_000_000, ..Options::default() };
        let settings = options.settings(&script.program).unwrap();
        let mut print = |_: &str| settings.cancel.cancel();
        let mut host = RunHost::new(Mesher::default(), &script.workspace, &mut print);
        let ending = machine(State::new(&script.program, &settings, &mut host));
        assert_eq!(ending.unwrap_err().cause, Cause::Cancelled);
    }
}

#[test]
fn on_slips() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/slips");
    for file in std::fs::read_dir(folder).unwrap() {
        for text in std::fs::read_to_string(file.unwrap().path()).unwrap().split("\n\n") {
            assert_agree(&Script::parse("slip.burin", text).unwrap(), &Options::default());
        }
    }
}

/// Whether two terms have the same forms and leaves. Their text shows their names.
fn are_alike(a: &Term, b: &Term) -> bool {
    discriminant(&a.form) == discriminant(&b.form)
        && a.as_value() == b.as_value()
        && a.children().count() == b.children().count()
        && a.children().zip(b.children()).all(|(a, b)| are_alike(a, b))
}

/// Gives the term that was read back.
fn assert_parses_back(term: &Term) -> Term {
    let file = Sources::default().add("printed.term".into(), term.to_string());
    let read: Term = syntax::parse(&file).unwrap();
    assert_eq!(read.to_string(), file.text);
    assert!(are_alike(&read, term), "{term}");
    read
}

#[test]
fn every_term_on_the_way_prints_and_parses_back() {
    check(200, prop_oneof![programs::wild(), forms::scripts()], |text| {
        let script = Script::parse("wild.burin", &text).unwrap();
        let whole = &script.program.units[0].term;
        assert_parses_back(whole);
        let mut count = 0;
        _ = with_machine(&script, &Options::default(), |state| {
            step_through(state, |stepper| {
                count += 1;
                if count % 37 == 0 && count < 1000 {
                    assert_parses_back(&stepper.term());
                }
            })
        });
    });
}

#[test]
fn a_script_and_its_printed_term_run_alike() {
    check(50, forms::scripts(), |text| {
        let script = Script::parse("forms.burin", &text).unwrap();
        let printed =
            Script::parse("forms.term", &script.program.units[0].term.to_string()).unwrap();
        let [first, second] = [script, printed].map(|script| {
            let (ending, lines) = with_machine(&script, &Options::default(), fast::run);
            (ending.ok().map(|outcome| (outcome.store, outcome.steps)), lines)
        });
        assert_eq!(first, second);
    });
}

#[test]
fn any_string_real_or_name_prints_and_parses_back() {
    let text = prop::collection::vec(any::<char>(), 0..8).prop_map(String::from_iter);
    check(
        500,
        (
            text,
            prop::num::f64::NORMAL
                | prop::num::f64::SUBNORMAL
                | prop::num::f64::NEGATIVE
                | prop::num::f64::POSITIVE,
            any::<i32>(),
        ),
        |(text, real, int)| {
            let name = Ident { text: text.as_str().into(), span: Default::default() };
            let arguments =
                [Value::string(&text), Value::Real(real), Value::Int(int)].map(|value| Argument {
                    label: Some(name.clone()),
                    value: Term::value(value, name.span),
                });
            let call = Form::Call { callee: name.clone(), arguments: arguments.into() };
            let read = assert_parses_back(&Term::new(call, name.span));
            assert_eq!(read.call_site().unwrap().0, text);
        },
    );
}
