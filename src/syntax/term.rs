//! The one tree that both spellings parse to and that both evaluators run.

use super::Value;
use crate::diagnostic::{Problem, Result, Span};
use crate::limits::{self, grouped};
use std::sync::Arc;

pub type Name = Arc<str>;

/// A form with its operands. Cloning is cheap, and equality ignores places.
#[derive(Clone)]
pub struct Term(Arc<Node>);

pub struct Node {
    pub form: Form,
    pub operands: Vec<Term>,
    pub span: Span,
    /// The place of a call's name, or else of the whole term.
    pub name_span: Span,
    depth: u32,
}

/// What a term is. The comments give the operands.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Value(Value),
    /// C1, C2
    Seq,
    /// E
    Assign(Name),
    Deref(Name),
    /// E, C1, C2
    If,
    /// E, C
    While,
    /// the list, C
    For(Name),
    /// E1, E2
    And,
    /// E1, E2
    Or,
    /// one or two, as the operator takes
    Operator(Operator),
    /// the items
    List,
    /// the arguments; the labels name the last ones
    Call(Name, Arc<[Name]>),
    /// the defaults of the parameters that are flagged as having one, then the body
    Function(Name, Arc<[(Name, bool)]>),
    /// E
    Return,
    /// the default, then what the domain takes; the string describes it
    Param(Name, Domain, Name),
    /// The path, as written.
    Use(Name),
    /// The body of a running function or library. Only the stepper makes these.
    Frame(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Any,
    /// low, high
    Range {
        inclusive: bool,
    },
    /// the list
    Choices,
}

/// The evaluator relies on this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Gt,
    Ge,
    Lt,
    Le,
    Eq,
    Ne,
    Range,
    RangeTo,
    Index,
    Neg,
    Not,
}

impl Operator {
    /// Each with its name in a term and its sign in a script.
    const ALL: [(Self, &str, &str); 16] = [
        (Self::Add, "add", "+"),
        (Self::Sub, "sub", "-"),
        (Self::Mul, "mul", "*"),
        (Self::Div, "div", "/"),
        (Self::Mod, "mod", "%"),
        (Self::Gt, "gt", ">"),
        (Self::Ge, "ge", ">="),
        (Self::Lt, "lt", "<"),
        (Self::Le, "le", "<="),
        (Self::Eq, "eq", "=="),
        (Self::Ne, "ne", "!="),
        (Self::Range, "range", ".."),
        (Self::RangeTo, "rangeTo", "..="),
        (Self::Index, "index", "[]"),
        (Self::Neg, "neg", "-"),
        (Self::Not, "not", "!"),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn sign(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    pub fn arity(self) -> usize {
        if matches!(self, Self::Neg | Self::Not) { 1 } else { 2 }
    }
}

impl Term {
    pub fn new(form: Form, operands: Vec<Term>, span: Span) -> Self {
        let deepest = operands.iter().map(|operand| operand.depth).max();
        let depth = deepest.map_or(0, |depth| depth + u32::from(form != Form::Seq));
        Self(Arc::new(Node { form, operands, span, name_span: span, depth }))
    }

    /// As [`Self::new`], for a parser: later stages recurse, and rely on this limit.
    pub fn within_limit(form: Form, operands: Vec<Term>, span: Span) -> Result<Self> {
        let term = Self::new(form, operands, span);
        // The statement round an expression at the limit is not counted against it.
        if term.depth > limits::NESTING + 1 {
            Err(Self::too_deep(span))
        } else {
            Ok(term)
        }
    }

    /// Says where the name is in a call that a parser has just made.
    pub fn named_at(mut self, name_span: Span) -> Self {
        if let Some(node) = Arc::get_mut(&mut self.0) {
            node.name_span = name_span;
        }
        self
    }

    pub fn too_deep(span: Span) -> Problem {
        Problem::new(format!("this is nested past the limit of {} deep", grouped(limits::NESTING)))
            .help("give the inner parts names of their own")
            .at(span)
    }

    pub fn value(value: Value, span: Span) -> Self {
        Self::new(Form::Value(value), Vec::new(), span)
    }

    pub fn seq(first: Self, rest: Self) -> Self {
        let span = first.span.to(rest.span);
        Self::new(Form::Seq, vec![first, rest], span)
    }

    /// The statements in order, as a chain of `seq`; `done` at `span` if there are none.
    pub fn chain(statements: Vec<Self>, span: Span) -> Self {
        let chain = statements
            .into_iter()
            .rev()
            .reduce(|rest, first| Self::seq(first, rest));
        chain.unwrap_or_else(|| Self::value(Value::Done, span))
    }

    pub fn as_value(&self) -> Option<&Value> {
        match &self.form {
            Form::Value(value) => Some(value),
            _ => None,
        }
    }

    /// What a tree of `seq` runs, in order. It does not recurse, as such a tree may be of any depth.
    pub fn statements(&self) -> Vec<&Self> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(term) = pending.pop() {
            match term.form {
                Form::Seq => pending.extend(term.operands.iter().rev()),
                _ => found.push(term),
            }
        }
        found
    }

    /// This term and all inside it, in the order written, leaving out what is inside functions.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            if !matches!(term.form, Form::Function(..)) {
                pending.extend(term.operands.iter().rev());
            }
            Some(term)
        })
    }

    /// The variable that this very term gives a value to.
    pub fn assigns(&self) -> Option<&Name> {
        match &self.form {
            Form::Assign(name) | Form::For(name) | Form::Param(name, ..) => Some(name),
            _ => None,
        }
    }

    /// If this is a call, its callee and its place.
    pub fn call_site(&self) -> Option<(String, Span)> {
        match &self.form {
            Form::Call(name, _) => Some((name.to_string(), self.span)),
            _ => None,
        }
    }
}

impl std::ops::Deref for Term {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        let mut pending = vec![(self, other)];
        while let Some((a, b)) = pending.pop() {
            if a.form != b.form || a.operands.len() != b.operands.len() {
                return false;
            }
            pending.extend(a.operands.iter().zip(&b.operands));
        }
        true
    }
}

impl std::fmt::Debug for Term {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{self}")
    }
}

/// The default would recurse once for each statement of a long script.
impl Drop for Node {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.operands);
        while let Some(term) = pending.pop() {
            if let Some(mut node) = Arc::into_inner(term.0) {
                pending.append(&mut node.operands);
            }
        }
    }
}
