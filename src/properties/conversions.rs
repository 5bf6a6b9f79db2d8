//! A script that is converted once means what the evaluator makes of it at other values: the same
//! volume and centre of mass, or the same refusal. [`Scad`] renders the text.

use super::assert_near;
use super::generators::{Text, check, features, idioms, programs};
use super::scad::Scad;
use crate::api::Comparison;
use crate::{Allowed, Options, Parameter, Script, Value, in_thread_pool};
use proptest::prelude::*;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::path::PathBuf;

/// The least share of the parameters of `fixtures/ordinary.burin` that stays on offer.
const KEPT: f64 = 0.93;

type Values = Vec<(String, Value)>;

/// How many sets of values were rendered alike, and how many were refused by both.
#[derive(Default)]
struct Tally {
    built: Cell<usize>,
    refused: Cell<usize>,
}

impl Tally {
    /// Converts `script` and renders it at each of `sets` at which it has a meaning.
    fn hold(&self, script: &Script, sets: impl IntoIterator<Item = Values>) -> Result<(), String> {
        let options = Options::default();
        let comparison = Comparison::new(script, &options, &Scad);
        for values in sets {
            let (compared, count) = match script.run(&options.clone().set_all(&values)) {
                Ok(design) => (comparison.of_design(&design, &values), &self.built),
                Err(error) if error.is_rejection() => {
                    (comparison.of_rejection(&error, &values), &self.refused)
                }
                Err(_) => continue,
            };
            let found = match compared {
                Ok(agreement) => {
                    count.update(|count| count + agreement.renders.min(1));
                    continue;
                }
                Err(found) => found,
            };
            // With none, burin has no mesh to hold a render against.
            if let Some(mismatch) = &found.mismatch {
                let design = script.run(&mismatch.converted_with).expect("it was converted");
                let (message, text) = (&found.problem.message, design.to_openscad().text);
                return Err(format!("{message}\nat {values:?}, from:\n{text}"));
            }
        }
        Ok(())
    }
}

/// The value that lies `share` of the way through those that `parameter` takes.
fn value_at(parameter: &Parameter, share: f64) -> Value {
    match (&parameter.allowed, &parameter.default) {
        (&Allowed::Range { low, high, inclusive }, Value::Int(_)) => {
            let last = high - f64::from(u8::from(!inclusive));
            Value::Int((low + (last - low) * share).round() as i32)
        }
        (&Allowed::Range { low, high, .. }, _) => Value::Real(low + (high - low) * share),
        (Allowed::Choices(all), _) => {
            all[((all.len() - 1) as f64 * share).round() as usize].clone()
        }
        (_, Value::Bool(_)) => Value::Bool(share > 0.5),
        (_, Value::String(_)) => Value::String(if share > 0.5 { "Ty Vé 8" } else { "fig" }.into()),
        (_, default) => default.clone(),
    }
}

/// With every parameter at `share`, moved on by `stride` from each to the next.
fn values_at(script: &Script, share: f64, stride: f64) -> Values {
    let parameters = script.parameters(&Options::default()).unwrap();
    let shares = std::iter::successors(Some(share), |share| match share + stride {
        next if next > 1.0 => Some(next - 1.0),
        next => Some(next),
    });
    let mut values = Vec::new();
    for (parameter, share) in parameters.iter().zip(shares) {
        let value = value_at(parameter, share);
        if value != parameter.default {
            values.push((parameter.name.clone(), value));
        }
    }
    values
}

fn fixture(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "fixtures", name].iter().collect()
}

/// Those of a file that parts them by blank lines, each after `opening`.
fn scripts_in(name: &str, opening: &str) -> Vec<String> {
    let text = std::fs::read_to_string(fixture(name)).unwrap();
    text.split("\n\n")
        .map(|script| format!("{opening}{script}\n"))
        .collect()
}

/// The scripts of a folder, in the order of their names.
fn files_in(folder: &str) -> Vec<String> {
    let entries = fixture(folder).read_dir().unwrap();
    let mut paths = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "burin"));
    paths.sort();
    paths
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect()
}

/// As if it stood among the examples, so that they find the files that they read.
fn parsed(text: &str) -> Script {
    Script::parse(fixture("examples/a.burin"), text)
        .unwrap_or_else(|error| panic!("{error}\nin:\n{text}"))
}

/// Holds each script at each share and stride, of which one at least must build.
fn hold_all(scripts: &[String], places: &[(f64, f64)]) {
    let fault = |text: &String| {
        let (script, tally) = (parsed(text), Tally::default());
        let sets = places
            .iter()
            .map(|&(share, stride)| values_at(&script, share, stride));
        match tally.hold(&script, sets) {
            Ok(()) if tally.built.get() > 0 => None,
            Ok(()) => Some(format!("{text}builds at none of the values")),
            Err(words) => Some(format!("{text}{words}")),
        }
    };
    let faults: Vec<String> =
        in_thread_pool(|| scripts.iter().filter_map(fault).collect()).unwrap();
    assert!(faults.is_empty(), "{} are wrong:\n\n{}", faults.len(), faults.join("\n\n"));
}

/// Holds generated programs at their lowest values and at random ones.
fn hold_generated(cases: u32, programs: fn() -> Text) -> [usize; 2] {
    let run = || {
        let tally = Tally::default();
        check(cases, (programs(), 1..=4, 5..=30, any::<bool>()), |(text, count, tenths, on)| {
            let values = |n: i32, w: f64, on: bool| {
                let values = [("n", Value::Int(n)), ("w", Value::Real(w)), ("on", Value::Bool(on))];
                Vec::from(values.map(|(name, value)| (name.to_owned(), value)))
            };
            let sets = [values(0, 0.5, !on), values(count, f64::from(tenths) / 10.0, on)];
            tally
                .hold(&parsed(&text), sets)
                .unwrap_or_else(|words| panic!("{words}"));
        });
        [tally.built.get(), tally.refused.get()]
    };
    in_thread_pool(run).unwrap()
}

#[test]
fn generated_programs_keep_their_meaning() {
    let [built, _] = hold_generated(150, programs::sound);
    assert!(built > 270, "{built}");
}

#[test]
fn everyday_habits_keep_their_meaning_under_any_comments() {
    let [built, _] = hold_generated(100, || idioms::commented(programs::idiomatic()));
    assert!(built > 180, "{built}");
}

#[test]
fn text_sweeps_and_roundings_keep_their_meaning() {
    let [built, _] = hold_generated(80, features::scripts);
    assert!(built > 120, "{built}");
}

#[test]
fn generated_programs_refuse_the_same_values() {
    let [built, refused] = hold_generated(100, programs::guarded);
    assert!(built > 40 && refused > 10, "{built} built and {refused} refused");
}

#[test]
fn the_drop_down_picks_each_part() {
    let ending = "clear; export(\"the body\", s, parts); export(\"tool\", t);";
    check(20, programs::idiomatic(), |text| {
        let script = parsed(&(text + ending));
        let design = script.run(&Options::default()).unwrap();
        let converted = design.to_openscad().text;
        for part in design.last_frame().parts() {
            let define = format!("part=\"{}\"", part.part_name().unwrap());
            let rendered = Scad::solid(&converted, &[define]).volume();
            assert_near(rendered, part.mesh().unwrap().volume(), &converted);
        }
    });
}

#[test]
fn scripts_that_are_hard_to_convert_keep_their_meaning() {
    let opening = "param n := 2 in 0..=4; param w := 1.2 in 0.5..=3.0;\n";
    hold_all(&scripts_in("conversions.burin", opening), &[(0.0, 0.08), (0.25, 0.15), (1.0, 0.96)]);
}

#[test]
fn walks_keep_their_meaning() {
    let scripts = scripts_in("walks.burin", "param n := 5 in 0..=70;\n");
    hold_all(&scripts, &[(0.0, 0.0), (0.04, 0.0), (0.3, 0.0)]);
}

#[test]
fn scripts_that_once_lost_parameters_or_converted_wrongly_keep_their_meaning() {
    let scripts = [files_in("convert"), files_in("convert-faults")].concat();
    hold_all(&scripts, &[(0.0, 0.0), (0.2, 0.38), (0.9, 0.21)]);
}

#[test]
fn the_examples_keep_their_meaning() {
    hold_all(&files_in("examples"), &[(0.2, 0.1)]);
}

#[test]
fn ordinary_scripts_keep_their_meaning() {
    hold_all(&scripts_in("ordinary.burin", ""), &[(0.1, 0.27), (0.7, 0.62)]);
}

#[test]
fn ordinary_scripts_keep_their_parameters() {
    let mut count = 0;
    let mut reasons = BTreeMap::<String, usize>::new();
    for text in scripts_in("ordinary.burin", "") {
        let design = parsed(&text).run(&Options::default()).unwrap();
        count += design.parameters().len();
        for warning in design.to_openscad().warnings {
            let (_, reason) = warning.message.split_once(": it ").expect("it fixes a parameter");
            *reasons.entry(reason.to_owned()).or_default() += 1;
        }
    }
    let kept = count - reasons.values().sum::<usize>();
    let share = kept as f64 / count as f64;
    println!("{kept} of {count} parameters are kept: {:.1}%\n{reasons:#?}", 100.0 * share);
    assert!(share >= KEPT);
}
