//! The parameters at the head of a file, as the Customizer reads them.

use super::parameter_names;
use crate::eval::Value;
use crate::openscad::ir::{Parameter, Role, Widget};
use crate::openscad::spell;

/// The Customizer shows nothing below this line.
pub(super) const HIDDEN: &str = "/* [Hidden] */\n";

/// A parameter, and the comments above it that do not describe it.
pub(super) type Entry<'p> = (&'p Parameter, Vec<String>);

/// What stands above the flat model, when all of `parameters` are fixed.
pub fn hidden_parameters(parameters: &[Parameter]) -> String {
    if parameters.is_empty() {
        return String::new();
    }
    let entries = Vec::from_iter(parameters.iter().map(|parameter| (parameter, Vec::new())));
    format!("{HIDDEN}{}\n", hidden(&entries))
}

/// Those that are offered, in their groups, each with its description and its widget.
pub(super) fn offered(entries: &[Entry]) -> String {
    let mut text = String::new();
    let mut current_group = "";
    for (role, remarks, assignment) in assignments(entries) {
        let Role::Offered { description, group, widget } = role else { continue };
        if std::mem::replace(&mut current_group, group) != &**group {
            text += if text.is_empty() { "" } else { "\n" };
            text += &spell::group(group);
        }
        // The Customizer would take the line right above for a description, and reads only that.
        if !remarks.is_empty() {
            text += &format!("{remarks}\n");
        }
        text += &described(&description.replace('\n', " "));
        text += &match annotation(widget) {
            Some(annotation) => format!("{assignment} {}\n", spell::comment(&annotation)),
            None => format!("{assignment}\n"),
        };
    }
    text
}

/// Those that the author has hidden, and those that are fixed, each with the reason for it.
pub(super) fn hidden(entries: &[Entry]) -> String {
    let mut by_author = String::new();
    let mut fixed = String::new();
    for (role, remarks, assignment) in assignments(entries) {
        match role {
            Role::Offered { .. } => {}
            Role::Hidden { description } => {
                by_author += &format!("{remarks}{}{assignment}\n", described(description));
            }
            Role::Fixed { description, explanation } => {
                let explanation = spell::comment(explanation);
                fixed +=
                    &format!("{remarks}{}{explanation}.\n{assignment}\n", described(description));
            }
        }
    }
    if !fixed.is_empty() {
        fixed += "// To change what is fixed, convert the script again with -D.\n";
    }
    by_author + &fixed
}

fn described(description: &str) -> String {
    description.lines().map(|line| spell::comment(line) + "\n").collect()
}

/// The role of each parameter, the lines above its description, and the one that gives its value.
fn assignments<'p>(entries: &[Entry<'p>]) -> impl Iterator<Item = (&'p Role, String, String)> {
    let names = parameter_names(entries.iter().map(|entry| &*entry.0.name));
    entries.iter().zip(names).map(|((parameter, remarks), name)| {
        let value = spell::literal(&parameter.value).expect("a parameter holds a plain value");
        let remarks = remarks.iter().map(|line| format!("{line}\n")).collect();
        (&parameter.role, remarks, format!("{name} = {value};"))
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
