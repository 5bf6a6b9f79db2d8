//! The parameters at the head of a file, as the Customizer reads them.

use super::parameter_names;
use crate::eval::Value;
use crate::openscad::ir::{Parameter, Role, Widget};
use crate::openscad::spell;

/// The Customizer shows nothing below this line.
pub(super) const HIDDEN: &str = "/* [Hidden] */\n";

/// What stands above the flat model, when all of `parameters` are fixed.
pub fn hidden_parameters(parameters: &[Parameter]) -> String {
    if parameters.is_empty() {
        return String::new();
    }
    format!("{HIDDEN}{}\n", fixed(&Vec::from_iter(parameters)))
}

/// Those of `parameters` that are offered, each with its description and its widget.
pub(super) fn offered(parameters: &[&Parameter]) -> String {
    let mut text = String::new();
    for (role, assignment) in assignments(parameters) {
        let Role::Offered { description, widget } = role else { continue };
        if !description.is_empty() {
            text += &format!("{}\n", spell::comment(description));
        }
        text += &match annotation(widget) {
            Some(annotation) => format!("{assignment} {}\n", spell::comment(&annotation)),
            None => format!("{assignment}\n"),
        };
    }
    text
}

/// Those of `parameters` that are fixed, each with the reason for it.
pub(super) fn fixed(parameters: &[&Parameter]) -> String {
    let mut text = String::new();
    for (role, assignment) in assignments(parameters) {
        if let Role::Fixed { explanation } = role {
            text += &format!("{}.\n{assignment}\n", spell::comment(explanation));
        }
    }
    if !text.is_empty() {
        text += "// To change what is fixed, convert the script again with -D.\n";
    }
    text
}

/// The role of each parameter, and the line that gives it its value.
fn assignments<'p>(parameters: &[&'p Parameter]) -> impl Iterator<Item = (&'p Role, String)> {
    let names = parameter_names(parameters.iter().map(|parameter| &*parameter.name));
    parameters.iter().zip(names).map(|(parameter, name)| {
        let value = spell::literal(&parameter.value).expect("a parameter holds a plain value");
        (&parameter.role, format!("{name} = {value};"))
    })
}

/// The comment that asks for `widget`.
fn annotation(widget: &Widget) -> Option<String> {
    match widget {
        Widget::Plain => None,
        Widget::SpinBox { step } => Some(spell::number(*step)),
        &Widget::Slider { low, step, high } => {
            Some(format!("[{}]", [low, step, high].map(spell::number).join(":")))
        }
        Widget::DropDown(choices) => match &choices[..] {
            // A lone number would be read as the top of a range.
            [only] if let Some(number) = only.as_number() => {
                Some(format!("[{0}:{0}]", spell::number(number)))
            }
            _ => Some(spell::list(choices.iter().filter_map(choice))),
        },
    }
}

/// An entry of a drop-down, where a plain word needs no quotes.
fn choice(value: &Value) -> Option<String> {
    let is_word = |text: &str| {
        text.starts_with(|first: char| first.is_ascii_alphabetic())
            && text.chars().all(|letter| letter.is_ascii_alphanumeric())
    };
    match value {
        Value::Str(text) if is_word(text) => Some(text.to_string()),
        _ => spell::literal(value),
    }
}
