//! What could be written at the cursor.

use super::mentions::CONSTANTS;
use super::surroundings::{loop_variables, open_call, prose_at, tokens_before};
use super::{CallForm, Index, Role, records, scope_at};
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
        if let Some(prose) = prose_at(self.tree(), offset) {
            return self.suggestions_in(prose, offset);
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
            Some((T::Dot, dot)) => self.members_after(dot),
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

    /// `prose` is a comment or a string, as far as `offset`.
    fn suggestions_in(&self, prose: &str, offset: u32) -> (u32, Vec<Suggestion>) {
        let Some(typed) = prose.strip_prefix('"') else { return (offset, Vec::new()) };
        let quote = offset - prose.len() as u32;
        let previous = tokens_before(self.tree(), quote).next();
        if previous.is_some_and(|token| token.kind() == T::Use) {
            let modules = standard::MODULES.map(|(path, _)| bare(path, Role::Module));
            return (quote + 1, modules.to_vec());
        }
        let forms = self.forms_at(quote).map_or_else(Vec::new, |forms| forms.each);
        let mut kinds = forms
            .iter()
            .filter_map(|(form, parameter)| form.kind_of((*parameter)?));
        let words = kinds.find_map(|kind| Some(kind.words()).filter(|words| !words.is_empty()));
        let last_word = typed.rsplit(' ').next().unwrap_or_default();
        let suggestions = words.into_iter().flatten().map(|word| bare(word, Role::String));
        (offset - last_word.len() as u32, suggestions.collect())
    }

    fn labels_at(&self, offset: u32) -> Vec<Suggestion> {
        let Some(call) = open_call(self.tree(), offset).filter(|call| call.is_innermost) else {
            return Vec::new();
        };
        let mut labels = Vec::new();
        let mut forms = self.forms(call.callee);
        if forms.iter().any(|form| form.has_labels(&call.labels)) {
            forms.retain(|form| form.has_labels(&call.labels));
        }
        for form in forms {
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
        all.extend(self.functions(|_| true));
        all.extend(CONSTANTS.map(|word| bare(word, Role::Constant)));
        all.extend(T::keywords().chain(LOOP_EXITS).map(|word| bare(word, Role::Keyword)));
        all
    }

    /// Fields, and the functions that take what is before the dot. If the text shows no record
    /// there, it is most likely a shape.
    fn members_after(&self, dot: Token) -> Vec<Suggestion> {
        let as_field = |name| bare(name, Role::Field);
        let shown = self.fields_before(dot);
        let possible = match shown[..] {
            [] => [vec!["x", "y", "z"], records::all_fields(&self.program)].concat(),
            _ => Vec::new(),
        };
        let mut all = Vec::from_iter(shown.into_iter().map(as_field));
        all.extend(self.functions(|form| form.kind_of(0).is_some_and(|kind| kind.is_shape())));
        all.extend(possible.into_iter().map(as_field));
        all.extend(self.functions(|form| form.taken_by(1) == 1));
        all
    }

    /// Those that the main file can call, and that have a form that `is_wanted`.
    fn functions(&self, is_wanted: impl Fn(&CallForm) -> bool) -> Vec<Suggestion> {
        let mut own = Vec::from_iter(self.program.units[0].functions.keys().map(|name| &**name));
        own.sort_unstable();
        let own = own.into_iter().map(|name| (name, Role::Function));
        let named =
            own.chain(builtins::names().map(|name| -> (&str, Role) { (name, Role::Builtin) }));
        let suggestion = |(name, role): (&str, Role)| {
            let form = self.forms(name).into_iter().find(&is_wanted)?;
            Some(Suggestion {
                text: name.to_owned(),
                role,
                detail: form.signature(),
                help: form.help,
            })
        };
        named.filter_map(suggestion).collect()
    }

    /// Those of the record before `dot`, if the text shows it.
    fn fields_before(&self, dot: Token) -> Vec<&str> {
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
        place.map_or_else(Vec::new, |place| records::fields_of(&self.program, place, &path))
    }
}
