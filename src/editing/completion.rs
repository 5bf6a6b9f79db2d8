//! What could be written at the cursor.

use super::mentions::CONSTANTS;
use super::surroundings::{loop_variables, open_call, prose_at, tokens_before};
use super::{Index, Role, records, scope_at};
use crate::eval::{Scope, builtins, standard};
use crate::syntax::{LOOP_EXITS, Token, TokenKind as T};
use rustc_hash::FxHashSet;

/// A word that could stand at the cursor.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suggestion {
    /// What to write. The name of an argument has its colon.
    pub text: String,
    /// What it is.
    pub role: Role,
    /// A function's signature or a variable's definition, or else nothing.
    pub detail: String,
    /// Its help or its comment, or else nothing.
    pub help: String,
}

fn bare(text: &str, role: Role) -> Suggestion {
    Suggestion {
        text: text.to_owned(),
        role,
        detail: String::new(),
        help: String::new(),
    }
}

impl Index {
    /// The likeliest kinds first, whatever has been typed of the word. Also where that word starts.
    pub fn suggestions(&self, offset: u32) -> (u32, Vec<Suggestion>) {
        let mut before = tokens_before(self.tree(), offset);
        if let Some(prose) = prose_at(self.tree(), offset) {
            let is_path =
                prose.starts_with('"') && before.next().is_some_and(|token| token.kind() == T::Use);
            let modules = standard::MODULES.iter().filter(|_| is_path);
            return (
                offset + 1 - prose.len() as u32,
                modules.map(|(path, _)| bare(path, Role::Module)).collect(),
            );
        }
        let touching = self.tree().token_from(offset.saturating_sub(1));
        let start = match touching.kind() {
            _ if touching.span().start >= offset => offset,
            kind if kind.is_word() => touching.span().start,
            // The dot of `1.` starts no call yet.
            kind if kind.is_number() => return (offset, Vec::new()),
            _ => offset,
        };
        let previous = tokens_before(self.tree(), start).next();
        let mut all = match previous.map(|token| (token.kind(), token)) {
            Some((T::Fn | T::Param | T::For, _)) => Vec::new(),
            Some((T::Dot, dot)) => [self.fields_after(dot), self.functions(true)].concat(),
            Some((T::LeftParen | T::Comma, _)) => {
                [self.labels_at(start), self.values_at(start)].concat()
            }
            _ => self.values_at(start),
        };
        let mut seen = FxHashSet::default();
        all.retain(|each| {
            seen.insert((each.text.clone(), matches!(each.role, Role::Function | Role::Builtin)))
        });
        (start, all)
    }

    fn labels_at(&self, offset: u32) -> Vec<Suggestion> {
        let Some(call) = open_call(self.tree(), offset).filter(|call| call.is_innermost) else {
            return Vec::new();
        };
        let mut labels = Vec::new();
        for form in self.forms(call.callee) {
            let free = form
                .labels()
                .skip(form.taken_by(call.position.saturating_sub(call.labels.len())));
            for label in free.filter(|label| !call.labels.contains(label)) {
                let (detail, help) = (form.signature(), form.help.clone());
                labels.push(Suggestion {
                    text: format!("{label}:"),
                    role: Role::Argument,
                    detail,
                    help,
                });
            }
        }
        labels
    }

    fn values_at(&self, offset: u32) -> Vec<Suggestion> {
        let mut all = Vec::from_iter(
            loop_variables(self.tree(), offset)
                .into_iter()
                .map(|name| bare(name, Role::Variable)),
        );
        for scope in [scope_at(&self.program, offset), Scope::Unit(0)] {
            for name in self.program.variables_of(scope).names() {
                let place = self.program.definition(self.program.named_variable(scope, name));
                let place = place.expect("a scope's variable is defined in it");
                let role = self.mention_at(place.start).map_or(Role::Variable, |own| own.role);
                let (detail, help) = self.explain_variable(place);
                all.push(Suggestion { text: name.to_string(), role, detail, help });
            }
        }
        all.extend(self.functions(false));
        all.extend(CONSTANTS.map(|word| bare(word, Role::Constant)));
        all.extend(T::keywords().chain(LOOP_EXITS).map(|word| bare(word, Role::Keyword)));
        all
    }

    /// Those that the main file can call; after a dot, only those that take an argument.
    fn functions(&self, follows_dot: bool) -> Vec<Suggestion> {
        let mut own = Vec::from_iter(self.program.units[0].functions.keys().map(|name| &**name));
        own.sort_unstable();
        let own = own.into_iter().map(|name| (name, Role::Function));
        let named =
            own.chain(builtins::names().map(|name| -> (&str, Role) { (name, Role::Builtin) }));
        let suggestion = |(name, role): (&str, Role)| {
            let mut forms = self.forms(name).into_iter();
            let form = forms.find(|form| !follows_dot || form.taken_by(1) == 1)?;
            Some(Suggestion {
                text: name.to_owned(),
                role,
                detail: form.signature(),
                help: form.help,
            })
        };
        named.filter_map(suggestion).collect()
    }

    /// Those of the record before `dot` if the text shows it, or else all that there are.
    fn fields_after(&self, dot: Token) -> Vec<Suggestion> {
        let mut path = Vec::new();
        let mut variable = None;
        let mut depth = 0;
        for token in tokens_before(self.tree(), dot.span().start) {
            match token.kind() {
                T::RightBracket => depth += 1,
                T::LeftBracket if depth > 0 => depth -= 1,
                T::Semicolon => break,
                _ if depth > 0 => {}
                T::Dot => {}
                T::Name if token.previous().is_some_and(|before| before.kind() == T::Dot) => {
                    path.insert(0, token.text())
                }
                _ => {
                    variable = self
                        .mention_at(token.span().start)
                        .filter(|own| own.span == token.span());
                    break;
                }
            }
        }
        let place = variable.and_then(|mention| mention.definition);
        let mut names =
            place.map_or_else(Vec::new, |place| records::fields_of(&self.program, place, &path));
        if names.is_empty() {
            names = [vec!["x", "y", "z"], records::all_fields(&self.program)].concat();
        }
        names.into_iter().map(|name| bare(name, Role::Field)).collect()
    }
}
