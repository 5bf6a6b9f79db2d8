//! Each built-in does what its descriptor says, on calls that are made from the declared kinds.

use super::generators::{Text, check, one_of, several, solids};
use crate::eval::builtins::{Builtin, Descriptor, Effect, Kind, Parameter, Passing, Returns};
use crate::eval::{Callee, Form, Value};
use crate::model::NodeId;
use crate::{Design, Error, Options, Script};
use proptest::prelude::*;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// The shapes that calls are given. Their handles are 1 to 4.
const PRELUDE: &str = "a := cube(2); b := cube(1); o := rect(1, 1, center: false); p := circle(1);";
const SHAPES: [&str; 4] = ["a", "b", "o", "p"];

const STL: &str =
    concat!("\"", env!("CARGO_MANIFEST_DIR"), "/fixtures/faults/binary-with-line-end.stl\"");

/// Values of a kind. A built-in may still refuse some, as `asin` does 2.
fn values(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::Number | Kind::Length | Kind::Angle => &["0", "1", "0.5", "-0.25", "2"],
        Kind::Size => &["1", "2.5", "0.25"],
        Kind::SizeOrZero => &["0", "1.5"],
        Kind::Factor => &["2", "-0.5"],
        Kind::Angles => &["30", "[0, 0, 90]"],
        Kind::Factors => &["2", "[2, -1]", "vec(1, 2, 3)"],
        Kind::Vector | Kind::Point => &["[0, 0, 2]", "[1, 2]", "vec(3, 0.5)", "vec(1, 2, 0)"],
        Kind::Anchor => &["\"top left\"", "\"center\""],
        Kind::Edges => &["\"top\"", "[\"left\", \"convex\"]"],
        Kind::Corners => &["\"round\"", "\"sharp\"", "\"chamfer\""],
        Kind::Alignment => &["\"left\"", "\"center\"", "\"right\""],
        Kind::Weight => &["400", "\"bold\""],
        Kind::Sizes => &["1", "[1, 2, 2.5]", "vec(3, 2, 1)"],
        Kind::Growth => &["0", "0.5", "[2, 0.5]", "vec(0, 1)"],
        Kind::Lengths => &["[0, 2.5]"],
        Kind::Outlines => &["[o, p]"],
        Kind::Route => &["[[0, 0], [9, 0], [9, 9]]", "[[0, 0, 0], [0, 0, 9], vec(9, 0, 9)]"],
        Kind::Int => &["3", "-1"],
        Kind::Count => &["8", "12.0"],
        Kind::Bool => &["true", "false"],
        Kind::String => &["\"cube\""],
        Kind::Path => &[STL],
        Kind::Colour => &["\"teal\"", "\"#102030\""],
        Kind::List => &["[]", "[1, true]"],
        Kind::ListOrString => &["[1]", "\"ab\""],
        Kind::PlanarPoints => &["[[0, 0], [1, 0], [0, 1.5]]"],
        Kind::Points => &["[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1.5]]"],
        Kind::Faces => &["[[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]"],
        Kind::Samples => &["[[0, 1], [0.5, 0.25]]", "[[1, 1, 1], [1, 1, 0.5]]"],
        Kind::Matrix => &["[[1, 0, 0, 2], [0, 1, 0, 0], [0, 0, 1, 0]]"],
        Kind::Solid => &["a", "b"],
        Kind::Outline => &["o", "p"],
        Kind::Shape => &SHAPES,
        Kind::Any => &["2", "empty"],
    }
}

/// Nothing is a named argument that is left out.
fn argument(parameter: &Parameter) -> Text {
    let value = one_of(values(parameter.kind));
    match parameter.passing {
        Passing::Required | Passing::Keyword => value,
        Passing::Variadic => several(&value, 1..3, ", "),
        Passing::Named => prop_oneof![Just(String::new()), value].boxed(),
    }
}

/// The text of a call with one of `arguments` for each parameter.
fn call(form: &Descriptor, arguments: &[String]) -> String {
    let given = form
        .parameters
        .iter()
        .zip(arguments)
        .filter(|(_, value)| !value.is_empty());
    let written: Vec<String> = given
        .map(|(parameter, value)| match parameter.passing {
            Passing::Keyword | Passing::Named => format!("{}: {value}", parameter.name),
            Passing::Required | Passing::Variadic => value.clone(),
        })
        .collect();
    format!("{}({})", form.name, written.join(", "))
}

fn run(statement: &str) -> Result<Design, Error> {
    Script::parse("generated.burin", &format!("{PRELUDE}\n{statement}"))?.run(&Options::default())
}

/// Leaves what the call gives in `result`. No variable can hold `done`, so that is left as text.
fn run_call(form: &Descriptor, arguments: &[String]) -> Result<Design, Error> {
    let call = call(form, arguments);
    match form.returns {
        Returns::Done => run(&format!("result := str({call});")),
        _ => run(&format!("result := {call};")),
    }
}

/// Holds `property` against the generated calls of `builtin` that run, of which there must be some.
fn check_calls(builtin: Builtin, property: impl Fn(&[String], &Design)) {
    let form = builtin.descriptor();
    let ran = RefCell::new(HashSet::new());
    check(
        24,
        form.parameters.iter().map(argument).collect::<Vec<_>>(),
        |arguments| match run_call(form, &arguments) {
            Ok(design) if ran.borrow_mut().insert(arguments.clone()) => {
                property(&arguments, &design)
            }
            Ok(_) => {}
            Err(error) => {
                let help = error.diagnostics()[0].help.clone().unwrap_or_default();
                let is_of_kind = help.contains("it is called as");
                assert!(!is_of_kind || form.effect == Effect::Delegates, "{error}");
            }
        },
    );
    assert!(!ran.borrow().is_empty(), "no call of {builtin:?} ran");
}

/// What can be seen of a run's shapes.
#[derive(Clone, Debug, PartialEq)]
struct Shapes {
    /// What each handle that a variable holds stands for.
    nodes: BTreeMap<i32, NodeId>,
    scene: BTreeSet<i32>,
}

impl Shapes {
    fn of(design: &Design) -> Self {
        let frame = design.outcome.frames.last().unwrap();
        Self {
            nodes: design
                .outcome
                .named_handles()
                .map(|(_, handle, node)| (handle, node))
                .collect(),
            scene: frame.shapes().map(|(handle, _)| handle).collect(),
        }
    }

    /// Takes in a handle that `after` has, and this has not.
    fn add(&mut self, result: &Value, after: &Self) {
        let handle = result.as_int().unwrap();
        assert_eq!(self.nodes.insert(handle, after.nodes[&handle]), None, "the handle is not new");
        if let Value::Solid(_) = result {
            self.scene.insert(handle);
        }
    }
}

fn handles_in(argument: &str) -> impl Iterator<Item = i32> {
    let names = argument.split(", ");
    names.map(|name| 1 + SHAPES.iter().position(|&shape| shape == name).unwrap() as i32)
}

fn result_of(design: &Design) -> &Value {
    &design
        .outcome
        .store
        .iter()
        .find(|(name, _)| &**name == "result")
        .unwrap()
        .1
}

#[test]
fn each_built_in_has_its_declared_result_and_effect() {
    let before = Shapes::of(&run("").unwrap());
    for &builtin in Builtin::ALL {
        let form = builtin.descriptor();
        check_calls(builtin, |arguments, design| {
            let call = call(form, arguments);
            let result = result_of(design);
            match form.returns {
                Returns::Done => assert_eq!(*result, Value::string("done"), "{call}"),
                returns => assert!(returns.admits(result), "{call} gave {result}"),
            }
            let after = Shapes::of(design);
            let mut expected = before.clone();
            match form.effect {
                Effect::Makes => expected.add(result, &after),
                Effect::ChangesInPlace => {
                    let handle = handles_in(&arguments[0]).next().unwrap();
                    assert_eq!(result.as_int(), Some(handle), "{call}");
                    let earlier = expected.nodes.insert(handle, after.nodes[&handle]);
                    assert_ne!(earlier, Some(after.nodes[&handle]), "{call} changed nothing");
                }
                Effect::Combines(operation) => {
                    assert_eq!(operation.name(), form.name);
                    for handle in handles_in(&arguments[0]) {
                        expected.scene.remove(&handle);
                    }
                    expected.add(result, &after);
                }
                Effect::Rounds => {
                    let shapes = arguments.iter().filter(|given| SHAPES.contains(&given.as_str()));
                    for handle in shapes.flat_map(|shape| handles_in(shape)) {
                        expected.scene.remove(&handle);
                    }
                    expected.add(result, &after);
                }
                Effect::Command if builtin == Builtin::Export => {
                    expected.scene = handles_in(&arguments[1]).collect();
                }
                Effect::Command => expected.scene.retain(|handle| after.scene.contains(handle)),
                Effect::Measures | Effect::Pure => {
                    let mut kinds = form.parameters.iter().map(|parameter| parameter.kind);
                    assert_eq!(
                        kinds.any(Kind::is_shape),
                        form.effect == Effect::Measures,
                        "{call}"
                    );
                    assert_ne!(form.returns, Returns::Done, "{call}");
                }
                Effect::Delegates => return,
            }
            assert_eq!(after, expected, "{call}");
        });
    }
}

/// So no parameter is declared and then never read.
#[test]
fn each_parameter_refuses_a_value_of_another_kind() {
    for &builtin in Builtin::ALL {
        let form = builtin.descriptor();
        check_calls(builtin, |arguments, _| {
            for (index, parameter) in form.parameters.iter().enumerate() {
                let mut spoilt = arguments.to_vec();
                spoilt[index] = String::from(match parameter.kind {
                    Kind::Any => continue,
                    Kind::Bool => "1",
                    Kind::Solid => "o",
                    Kind::Outline => "a",
                    _ => "true",
                });
                assert!(run_call(form, &spoilt).is_err(), "{} ran", call(form, &spoilt));
            }
        });
    }
}

/// The kernels, the rays and OpenSCAD are held to each other only on what the generator makes.
#[test]
fn the_generator_of_solids_has_every_form_that_makes_one() {
    // The properties of imports make their own files.
    let called = RefCell::new(HashSet::from([Builtin::Import]));
    check(4000, solids::primitive(), |solid| {
        let program = Script::parse("generated.burin", &format!("{solid};"))
            .unwrap()
            .program;
        for term in program.units[0].term.walk() {
            if let Form::Call { .. } = term.form
                && let Some(Callee::Builtin(binding)) = program.callee(term)
            {
                called.borrow_mut().insert(binding.builtin);
            }
        }
    });
    for builtin in Builtin::ALL {
        let form = builtin.descriptor();
        let is_missing = form.returns == Returns::Solid && !called.borrow().contains(builtin);
        assert!(!is_missing, "tests/generators/solids.rs never calls `{}`", form.signature());
    }
}
