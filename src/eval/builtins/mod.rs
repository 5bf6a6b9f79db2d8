//! The built-in functions.
//!
//! Each way to call one is a variant of [`Builtin`], and has a [`Descriptor`]: its name, its
//! parameters and their kinds, what it returns, its [`Effect`] on the scene, its help text, and the
//! function that runs it. One line of `table.rs` declares all of that, so none can drift apart.
//! Whoever must treat a built-in specially matches on the variant or reads the descriptor, and
//! never looks at a name.
//!
//! [`bind`] chooses the form from the shape of a call alone, so both evaluators and the converter
//! can do it before the call runs. [`Binding::run`] then hands the function a `Call`, through which
//! it reads its arguments by name. Each reader checks the value and gives an error at the argument;
//! it also asserts that the descriptor declares that parameter, with that [`Kind`].
//!
//! The functions themselves are filed by subject: `solids`, `outlines`, `transforms`, `placing`,
//! `booleans`, `rounding`, `commands`, `printing`, `parts`, `maths`, `vectors` and `lists`.

mod binding;
mod booleans;
mod call;
mod commands;
mod descriptor;
mod handles;
mod imports;
mod lists;
mod maths;
mod outlines;
mod parts;
mod placing;
mod points;
mod printing;
mod relief;
mod rounding;
mod solids;
mod sweeps;
mod table;
mod text;
mod transforms;
mod vectors;
mod words;

pub use binding::{Binding, bind, bind_dropping_empties, match_arguments};
pub use descriptor::{Descriptor, Effect, Kind, Parameter, Passing, Returns};
pub use rounding::edge_choice;
pub use table::Builtin;

use call::Call;

/// The name of each form, so some come more than once.
pub fn names() -> impl Iterator<Item = &'static str> {
    Builtin::ALL.iter().map(|builtin| builtin.name())
}

/// Whether any built-in has this name.
pub fn exists(name: &str) -> bool {
    Builtin::named(name).next().is_some()
}

/// Our name for what OpenSCAD calls `name`.
pub fn ours_for_openscad(name: &str) -> Option<&'static str> {
    let ours = match name {
        "square" => Builtin::Rect,
        "linear_extrude" => Builtin::Extrude,
        "rotate_extrude" => Builtin::Revolve,
        "echo" => Builtin::Print,
        "multmatrix" => Builtin::Transform,
        _ => return None,
    };
    Some(ours.name())
}

/// The help for a wrong call: every form of that name.
fn forms(name: &str) -> String {
    let forms: Vec<String> = Builtin::named(name).map(|form| form.descriptor().quoted()).collect();
    format!("it is called as {}", forms.join(" or "))
}

#[cfg(test)]
mod tests {
    use super::*;

    const MANUAL: &str = include_str!("../../../docs/language.md");

    /// What stands between backticks.
    fn quoted(text: &str) -> impl Iterator<Item = &str> {
        text.split('`').skip(1).step_by(2)
    }

    /// A form of no parameters is written without its brackets.
    fn as_in_manual(builtin: Builtin) -> String {
        builtin.descriptor().signature().trim_end_matches("()").to_owned()
    }

    /// The first column of each of the manual's tables of calls.
    fn listed_forms() -> Vec<&'static str> {
        let tables = MANUAL.split("\n\n").filter(|block| block.starts_with("| Call"));
        let rows = tables.flat_map(str::lines);
        rows.filter_map(|row| row.split('|').nth(1))
            .flat_map(quoted)
            .collect()
    }

    #[test]
    fn the_manual_has_each_form_and_lists_no_other() {
        let declared: Vec<String> = Builtin::ALL.iter().copied().map(as_in_manual).collect();
        for form in &declared {
            assert!(MANUAL.contains(&format!("`{form}`")), "the manual lacks `{form}`");
        }
        let listed = listed_forms();
        assert!(!listed.is_empty(), "the manual has no table of calls");
        for form in listed {
            assert!(declared.iter().any(|known| known == form), "there is no `{form}`");
        }
    }

    /// The command's tests run those examples.
    #[test]
    fn the_manual_has_an_example_of_each_built_in() {
        let blocks = MANUAL.split("```burin").skip(1);
        let words: Vec<&str> = blocks
            .filter_map(|block| block.split("```").next())
            .flat_map(|example| example.split(|letter: char| !letter.is_alphanumeric()))
            .collect();
        for name in names() {
            assert!(words.contains(&name), "the manual has no example of `{name}`");
        }
    }

    #[test]
    fn help_is_short_and_quotes_only_the_forms_own_parameters() {
        for builtin in Builtin::ALL {
            let form = builtin.descriptor();
            let help = form.help();
            assert!(help.ends_with('.') && help.len() <= 160, "{builtin:?}: {help}");
            for word in quoted(help).filter(|&word| word != "empty") {
                assert!(form.position(word).is_some(), "{builtin:?} has no `{word}`");
            }
        }
    }

    #[test]
    fn no_form_is_hidden_by_an_earlier_one_or_names_a_parameter_twice() {
        for &builtin in Builtin::ALL {
            let form = builtin.descriptor();
            let keywords = form.parameters.iter().filter(|each| each.passing == Passing::Keyword);
            let labels = Vec::from_iter(keywords.map(|keyword| keyword.name.into()));
            assert_eq!(bind(form.name, form.required(), &labels).unwrap().builtin, builtin);
            for (index, parameter) in form.parameters.iter().enumerate() {
                assert_eq!(form.position(parameter.name), Some(index), "{builtin:?}");
            }
            assert!(
                form.variadic().is_none() || form.parameters.len() == form.required(),
                "{builtin:?}"
            );
        }
    }
}
