//! Giving a variable or a function another name, so that the script does just what it did.

use super::mentions::CONSTANTS;
use super::{Index, Mention, Role, function_named};
use crate::diagnostic::{Problem, Result, Span, excerpt};
use crate::eval::{builtins, standard};
use crate::syntax::{COMMANDS, LOOP_EXITS, TokenKind, is_name};

impl Index {
    /// The place that stands for what `mention` names, if that can be renamed.
    pub fn renamable(&self, mention: &Mention) -> Result<Span> {
        let name = excerpt(self.program.sources.text(mention.span));
        let why = match (mention.identity, mention.role) {
            _ if name == "_" => "stands for whatever is not wanted, and only it may do so twice",
            (Some(place), _) if !standard::holds(&self.program.sources, place) => return Ok(place),
            (Some(_), _) => "belongs to the standard library",
            (None, Role::Field) => {
                "is a field, and which records reach a place shows only in a run"
            }
            (None, Role::Variable | Role::Function) => "is not defined",
            (None, _) => "is built in",
        };
        Err(Problem::new(format!("`{name}` cannot be renamed: it {why}")))
    }

    /// The mentions in the main file of what `identity` stands for, if they can all be `name`.
    pub fn renames(&self, identity: Span, name: &str) -> Result<Vec<Span>> {
        let own = Vec::from_iter(self.mentions_of(identity));
        let old = self.program.sources.text(identity);
        let file = self.program.sources.file(self.tree().start());
        if !self.tree().problems().is_empty() && file.text.contains(old) {
            let message = format!(
                "{} has a syntax error, which could hide a use of `{old}`",
                file.path.display()
            );
            return Err(Problem::new(message));
        }
        if name != old {
            allow_name(name)?;
            if self.would_clash(identity, &own, name) {
                let message = format!("`{name}` already has a meaning in {}", file.path.display());
                return Err(Problem::new(message));
            }
        }
        Ok(own.iter().map(|mention| mention.span).collect())
    }

    fn would_clash(&self, identity: Span, own: &[&Mention], name: &str) -> bool {
        if self
            .program
            .functions
            .iter()
            .any(|function| function.name_span == identity)
        {
            return builtins::exists(name) || function_named(&self.program, name).is_some();
        }
        let mut namesakes = self
            .mentions
            .iter()
            .filter(|other| self.program.sources.text(other.span) == name);
        let mut uses =
            Vec::from_iter(own.iter().filter_map(|own| Some((own.scope?, own.is_global))));
        uses.dedup();
        namesakes.any(|other| {
            let meets = |&(scope, is_global): &_| {
                other.scope == Some(scope) || is_global && other.is_global
            };
            other.scope.is_some() && uses.iter().any(meets)
        })
    }
}

fn allow_name(name: &str) -> Result<()> {
    let is_taken = TokenKind::spelt(name).is_some()
        || [&CONSTANTS[..], &COMMANDS, &LOOP_EXITS]
            .iter()
            .any(|words| words.contains(&name));
    match (is_name(name), is_taken) {
        (true, false) => Ok(()),
        (true, true) => Err(Problem::new(format!("`{name}` has a meaning of its own"))),
        (false, _) => Err(Problem::new(format!(
            "`{}` is no name: one has letters, digits and `_`, and starts with no digit",
            excerpt(name)
        ))),
    }
}
