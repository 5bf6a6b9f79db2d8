//! How a function is called and what it does, and what a variable is.

use super::surroundings::open_call;
use super::{Index, Mention, Role, function_named};
use crate::diagnostic::{Span, excerpt};
use crate::eval::builtins::{Builtin, Kind};
use crate::syntax::{Token, TokenKind as T, comment_above};

/// One way to call a function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Form {
    /// The function's.
    pub name: String,
    /// Each as the manual or the definition writes it: `r`, `center:`, `h: 2`.
    pub parameters: Vec<String>,
    /// A built-in's help or a function's comment, with names in backticks.
    pub help: String,
    /// How many arguments it takes by position.
    positional: usize,
    /// `None` for a script's own function.
    builtin: Option<Builtin>,
}

/// The ways to finish a call that is being written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Forms {
    /// Every way to call that function, with the parameter that the present argument would be for.
    pub each: Vec<(Form, Option<usize>)>,
    /// The first that fits the arguments so far.
    pub likeliest: usize,
}

impl Form {
    /// As in `cube(e, center:)`.
    pub fn signature(&self) -> String {
        format!("{}({})", self.name, self.parameters.join(", "))
    }

    /// The name of each parameter that an argument may be given by.
    pub(super) fn labels(&self) -> impl Iterator<Item = &str> {
        let nameable = self.parameters.iter().filter(|_| self.positional < usize::MAX);
        nameable.filter_map(|written| written.split(':').next())
    }

    /// Whether each of these names one of its parameters.
    pub(super) fn has_labels(&self, labels: &[&str]) -> bool {
        labels.iter().all(|label| self.labels().any(|own| own == *label))
    }

    /// What the parameter of this number must be, if that is declared.
    pub(super) fn kind_of(&self, parameter: usize) -> Option<Kind> {
        Some(self.builtin?.descriptor().parameters.get(parameter)?.kind)
    }

    /// How many of its first parameters are taken by `count` arguments with no name.
    pub(super) fn taken_by(&self, count: usize) -> usize {
        count.min(self.positional)
    }

    fn of_builtin(builtin: Builtin) -> Self {
        let form = builtin.descriptor();
        let is_variadic = form.variadic().is_some();
        Self {
            name: form.name.to_owned(),
            parameters: form.parameters.iter().map(|each| each.written()).collect(),
            help: form.help().to_owned(),
            positional: if is_variadic { usize::MAX } else { form.required() },
            builtin: Some(builtin),
        }
    }
}

fn on_one_line(text: &str) -> String {
    excerpt(&Vec::from_iter(text.split_whitespace()).join(" "))
}

impl Index {
    /// Every way to call what the main file calls `name`.
    pub fn forms(&self, name: &str) -> Vec<Form> {
        let Some(number) = function_named(&self.program, name) else {
            return Builtin::named(name).map(Form::of_builtin).collect();
        };
        let function = &self.program.functions[number];
        let parameters = function.parameters.iter().map(|formal| match &formal.default {
            Some(default) => {
                format!("{}: {}", formal.name, on_one_line(self.program.sources.text(default.span)))
            }
            None => formal.name.to_string(),
        });
        vec![Form {
            name: name.to_owned(),
            parameters: parameters.collect(),
            help: comment_above(self.token_at(function.span)),
            positional: function.parameters.len(),
            builtin: None,
        }]
    }

    /// Those of the call whose brackets `offset` is in.
    pub fn forms_at(&self, offset: u32) -> Option<Forms> {
        let call = open_call(self.tree(), offset)?;
        let with_parameter = |form: Form| {
            let parameter = match call.label {
                Some(label) => form.labels().position(|own| own == label),
                None if call.position < form.positional && call.labels.is_empty() => form
                    .parameters
                    .len()
                    .checked_sub(1)
                    .map(|last| call.position.min(last)),
                None => None,
            };
            (form, parameter)
        };
        let each = Vec::from_iter(self.forms(call.callee).into_iter().map(with_parameter));
        let unnamed = call.position - call.labels.len().min(call.position);
        let fit = |(form, parameter): &(Form, Option<usize>)| {
            (form.has_labels(&call.labels) && unnamed <= form.positional, parameter.is_some())
        };
        let likeliest = (0..each.len()).rev().max_by_key(|&position| fit(&each[position]))?;
        Some(Forms { each, likeliest })
    }

    /// Lines of code that say what a name is, each with its help.
    pub fn explain(&self, mention: &Mention) -> Vec<(String, String)> {
        let name = self.program.sources.text(mention.span);
        let forms = match (mention.role, mention.definition) {
            (Role::Function | Role::Builtin, _) => self.forms(name),
            (_, Some(place)) => return vec![self.explain_variable(place)],
            (Role::Argument, None) => {
                let call = open_call(self.tree(), mention.span.start);
                let mut forms = call.map_or_else(Vec::new, |call| self.forms(call.callee));
                forms.retain(|form| form.has_labels(&[name]));
                forms
            }
            _ => Vec::new(),
        };
        forms.into_iter().map(|form| (form.signature(), form.help)).collect()
    }

    /// The first line of what defines it, with no body, and the comment on that statement.
    pub(super) fn explain_variable(&self, definition: Span) -> (String, String) {
        let name = self.token_at(definition);
        let is_in_head =
            |token: &Token| !matches!(token.kind(), T::Semicolon | T::LeftBrace | T::RightBrace);
        let first = std::iter::successors(Some(name), |token| token.previous().filter(is_in_head));
        let first = first.last().unwrap_or(name);
        let file = self.program.sources.file(definition);
        let rest = &file.text[(first.span().start - file.base) as usize..];
        let ends: &[char] = match first.kind() {
            T::Fn | T::For => &[';', '\n', '{'],
            _ => &[';', '\n'],
        };
        let line = &rest[..rest.find(ends).unwrap_or(rest.len())];
        (on_one_line(line), comment_above(first))
    }
}
