//! What each name in the main file means.

use super::links::Links;
use super::{Role, function_named, scope_at};
use crate::diagnostic::Span;
use crate::eval::{Program, Scope, Variable, builtins, params};
use crate::syntax::{COMMANDS, LOOP_EXITS, Token, TokenKind as T, Tree};
use rustc_hash::FxHashSet;

/// The words that have a value until a script gives them another.
pub const CONSTANTS: [&str; 3] = ["pi", "empty", "done"];

/// One name in the text.
#[derive(Clone, Copy)]
pub struct Mention {
    pub span: Span,
    pub role: Role,
    /// Where what it names is first given a value, which may be in another file.
    pub definition: Option<Span>,
    /// The same for all mentions that can only be renamed together.
    pub identity: Option<Span>,
    /// Where it stands, if it is a variable that is read or assigned there.
    pub scope: Option<Scope>,
    /// Whether it may be a top-level variable.
    pub is_global: bool,
}

/// What names are looked up in.
struct Reader<'a> {
    program: &'a Program,
    links: Links<'a>,
    parameters: FxHashSet<&'a str>,
}

/// Those of `tree`, which is the main file's, in order.
pub fn all(program: &Program, tree: &Tree) -> Vec<Mention> {
    let parameters = params::declared(program)
        .into_iter()
        .map(|(name, _)| &**name)
        .collect();
    let reader = Reader { program, links: Links::of(program), parameters };
    let mut mentions = Vec::new();
    let mut brackets = Vec::new();
    for token in tree.root().tokens() {
        match token.kind() {
            T::LeftParen | T::LeftBracket | T::LeftBrace => brackets.push(token),
            T::RightParen | T::RightBracket | T::RightBrace => _ = brackets.pop(),
            T::Name => mentions.push(reader.mention(token, brackets.last().copied())),
            _ => {}
        }
    }
    mentions
}

fn plain(span: Span, role: Role) -> Mention {
    Mention {
        span,
        role,
        definition: None,
        identity: None,
        scope: None,
        is_global: false,
    }
}

impl Reader<'_> {
    /// `bracket` is the innermost that is open.
    fn mention(&self, token: Token, bracket: Option<Token>) -> Mention {
        let (span, name) = (token.span(), token.text());
        if let Some(variable) = self.program.variable_at(span) {
            return self.variable(span, name, variable);
        }
        let is_command = COMMANDS.contains(&name) && token.next().kind() == T::Semicolon;
        match (token.previous().map(Token::kind), token.next().kind()) {
            (_, T::LeftParen) => self.callee(span, name),
            (Some(T::Dot), _) => plain(span, Role::Field),
            (_, T::Colon) => match bracket.filter(|bracket| bracket.kind() == T::LeftParen) {
                Some(bracket) => self.label(span, name, bracket.previous()),
                None => plain(span, Role::Field),
            },
            _ if is_command => self.callee(span, name),
            _ => {
                let variable =
                    self.program.named_variable(scope_at(self.program, span.start), name);
                self.variable(span, name, variable)
            }
        }
    }

    fn callee(&self, span: Span, name: &str) -> Mention {
        match function_named(self.program, name) {
            Some(number) => {
                let definition = Some(self.program.functions[number].name_span);
                Mention {
                    definition,
                    identity: definition,
                    ..plain(span, Role::Function)
                }
            }
            None if builtins::exists(name) => plain(span, Role::Builtin),
            None => plain(span, Role::Function),
        }
    }

    fn label(&self, span: Span, name: &str, callee: Option<Token>) -> Mention {
        let number = callee.and_then(|callee| function_named(self.program, callee.text()));
        let formal = number.and_then(|number| {
            let mut formals = self.program.functions[number].parameters.iter();
            let formal = formals.find(|formal| &*formal.name.text == name)?.name.span;
            Some(self.variable(formal, name, self.program.variable_at(formal)?))
        });
        formal.map_or(plain(span, Role::Argument), |formal| Mention { span, scope: None, ..formal })
    }

    fn variable(&self, span: Span, name: &str, mut variable: Variable) -> Mention {
        if self.links.outer_reads.contains(&span) {
            variable.local = None;
        }
        let definition = self.program.definition(variable);
        let (is_formal, is_shared) = match (variable.scope, variable.local) {
            (Scope::Function(number), Some(slot)) => (
                (slot as usize) < self.program.functions[number as usize].parameters.len(),
                variable.global.is_some() && self.links.shared.contains(&(number, name)),
            ),
            _ => (false, false),
        };
        let is_top_level = variable.local.is_none() && !variable.is_bound;
        let role = match definition {
            None if CONSTANTS.contains(&name) => Role::Constant,
            None if LOOP_EXITS.contains(&name) => Role::Keyword,
            _ if is_formal => Role::Argument,
            _ if is_top_level && self.parameters.contains(name) => Role::Parameter,
            _ => Role::Variable,
        };
        let outer = self.program.definition(Variable { local: None, ..variable });
        Mention {
            span,
            role,
            definition,
            identity: if is_shared { outer } else { definition },
            scope: Some(variable.scope),
            is_global: is_top_level || is_shared,
        }
    }
}
