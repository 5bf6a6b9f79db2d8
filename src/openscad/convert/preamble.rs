//! The parameters at the top of a converted file: those that it offers, and those that it fixes.

use super::Closed;
use super::symbol::{Obstacle, Open};
use crate::diagnostic::Problem;
use crate::eval::params::{Allowed, Parameter};
use crate::eval::{Outcome, Value};
use crate::openscad::spell;
use crate::syntax::Sources;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// The names that parameters get in OpenSCAD. One that needs no change keeps its own.
pub fn parameter_names<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let names: Vec<&str> = names.collect();
    let is_fine = |name: &str| spell::name(name, false, |_| false) == name;
    let mut taken: FxHashSet<String> = names
        .iter()
        .filter(|name| is_fine(name))
        .map(|name| name.to_string())
        .collect();
    let choose = |name: &&str| {
        let chosen = if is_fine(name) {
            name.to_string()
        } else {
            spell::name(name, false, |other| taken.contains(other))
        };
        taken.insert(chosen.clone());
        chosen
    };
    names.iter().map(choose).collect()
}

pub fn names_of(outcome: &Outcome) -> Vec<String> {
    parameter_names(outcome.parameters.iter().map(|parameter| &*parameter.name))
}

fn assignment(name: &str, parameter: &Parameter) -> String {
    format!("{name} = {};", spell::literal(&parameter.value).unwrap_or_default())
}

/// The Customizer's part of the file. It would clamp `followers` to what is allowed now, so they get a plain box.
pub fn offered(outcome: &Outcome, closed: &Closed, followers: &BTreeSet<usize>) -> String {
    let mut text = String::new();
    for (number, (parameter, name)) in outcome.parameters.iter().zip(names_of(outcome)).enumerate()
    {
        if !closed.contains_key(&Open::Parameter(number)) {
            if !parameter.description.is_empty() {
                text += &(spell::comment(&parameter.description) + "\n");
            }
            let allowed = if followers.contains(&number) {
                &Allowed::Any
            } else {
                &parameter.allowed
            };
            text += &format!(
                "{}{}\n",
                assignment(&name, parameter),
                widget(parameter, allowed)
                    .map(|widget| format!(" {}", spell::comment(&widget)))
                    .unwrap_or_default()
            );
        }
    }
    text
}

fn widget(parameter: &Parameter, allowed: &Allowed) -> Option<String> {
    match allowed {
        &Allowed::Range { low, high, inclusive } => {
            // The slider must be able to rest on both ends, and on the value that it starts at.
            let marks = [low, high, parameter.value.as_number()?];
            let fits = |places: &i32| {
                marks.iter().all(|mark| {
                    (mark * 10f64.powi(*places) - (mark * 10f64.powi(*places)).round()).abs() < 1e-6
                }) && (high - low) * 10f64.powi(*places) >= 10.0
            };
            let per_unit = 10f64.powi(if let Value::Int(_) = parameter.value {
                0
            } else {
                (1..6).find(fits).unwrap_or(6)
            });
            let high = if inclusive {
                high
            } else {
                ((high * per_unit).round() - 1.0) / per_unit
            };
            Some(format!("[{}]", [low, 1.0 / per_unit, high].map(spell::number).join(":")))
        }
        Allowed::Choices(choices) => match &choices[..] {
            [Value::Bool(_), ..] => None,
            // A lone number would be read as the top of a range.
            [only] if only.as_number().is_some() => {
                spell::literal(only).map(|only| format!("[{only}:{only}]"))
            }
            _ => Some(spell::list(choices.iter().filter_map(|choice| match choice {
                Value::Str(word)
                    if word.starts_with(|first: char| first.is_ascii_alphabetic())
                        && word.chars().all(|letter| letter.is_ascii_alphanumeric()) =>
                {
                    Some(word.to_string())
                }
                _ => spell::literal(choice),
            }))),
        },
        // With no step, the Customizer would take 2.0 for a whole number.
        Allowed::Any => matches!(parameter.value, Value::Real(number) if number.fract() == 0.0)
            .then(|| "0.1".to_owned()),
    }
}

fn each_fixed<'a>(
    outcome: &'a Outcome,
    closed: &'a Closed,
) -> impl Iterator<Item = (&'a Parameter, String, &'a Obstacle)> {
    let all = outcome.parameters.iter().zip(names_of(outcome)).enumerate();
    all.filter_map(|(number, (parameter, name))| {
        Some((parameter, name, closed.get(&Open::Parameter(number))?))
    })
}

fn explanation(parameter: &Parameter, obstacle: &Obstacle, sources: &Sources) -> String {
    let location = sources.locate(obstacle.span);
    let file = location.file.path.file_name().unwrap_or_default().to_string_lossy();
    format!(
        "`{}` is fixed by line {} of {file}: it {}",
        parameter.name, location.line, obstacle.reason
    )
}

/// The hidden constants, each with the reason for it.
pub fn fixed(outcome: &Outcome, closed: &Closed, sources: &Sources) -> String {
    let entry = |(parameter, name, obstacle): (&Parameter, String, &Obstacle)| {
        format!(
            "{}.\n{}\n",
            spell::comment(&explanation(parameter, obstacle, sources)),
            assignment(&name, parameter)
        )
    };
    let entries: String = each_fixed(outcome, closed).map(entry).collect();
    if entries.is_empty() {
        entries
    } else {
        entries + "// To change what is fixed, convert the script again with -D.\n"
    }
}

/// What stands above the flat model when nothing could be kept open.
pub fn fixed_only(outcome: &Outcome, closed: &Closed, sources: &Sources) -> String {
    if outcome.parameters.is_empty() {
        String::new()
    } else {
        format!("/* [Hidden] */\n{}\n", fixed(outcome, closed, sources))
    }
}

pub fn warnings(outcome: &Outcome, closed: &Closed, sources: &Sources) -> Vec<Problem> {
    let warning = |(parameter, _, obstacle): (&Parameter, String, &Obstacle)| {
        let help = format!(
            "the .scad file has it as a hidden constant; for another value, convert again with `-D {}=…`",
            parameter.name
        );
        Problem::new(explanation(parameter, obstacle, sources))
            .help(help)
            .at(obstacle.span)
    };
    each_fixed(outcome, closed).map(warning).collect()
}
