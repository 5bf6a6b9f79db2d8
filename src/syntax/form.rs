//! The forms that a term may have, and the one order in which their operands are visited.

use super::{Operator, Term};
use crate::diagnostic::Span;
use std::fmt;
use std::sync::Arc;

/// The text of a name. Cloning is cheap.
pub type Name = Arc<str>;

/// A name at the place where it is written. Equality ignores the place.
#[derive(Clone, Debug)]
pub struct Ident {
    pub text: Name,
    pub span: Span,
}

/// What a term is. `V` is the type of the values at its leaves.
#[derive(Clone)]
pub enum Form<V> {
    Value(V),
    Seq {
        first: Term<V>,
        rest: Term<V>,
    },
    Assign {
        variable: Ident,
        value: Term<V>,
    },
    Deref {
        variable: Ident,
    },
    If {
        condition: Term<V>,
        then: Term<V>,
        otherwise: Term<V>,
    },
    While {
        condition: Term<V>,
        body: Term<V>,
    },
    For {
        variable: Ident,
        over: Term<V>,
        body: Term<V>,
    },
    And {
        left: Term<V>,
        right: Term<V>,
    },
    Or {
        left: Term<V>,
        right: Term<V>,
    },
    Unary {
        operator: Operator,
        operand: Term<V>,
    },
    Binary {
        operator: Operator,
        left: Term<V>,
        right: Term<V>,
    },
    List {
        items: Vec<Term<V>>,
    },
    /// The arguments that have labels come last.
    Call {
        callee: Ident,
        arguments: Vec<Argument<V>>,
    },
    Function {
        name: Ident,
        parameters: Vec<Formal<V>>,
        body: Term<V>,
    },
    Return {
        value: Term<V>,
    },
    Param {
        variable: Ident,
        default: Term<V>,
        domain: Domain<V>,
        description: Name,
    },
    /// The path is as written.
    Use {
        path: Name,
    },
    /// The body of a running function or library. Only the stepper's can be run.
    Frame {
        name: Name,
        body: Term<V>,
    },
}

/// One argument of a call.
#[derive(Clone)]
pub struct Argument<V> {
    pub label: Option<Ident>,
    pub value: Term<V>,
}

/// A formal parameter of a function.
#[derive(Clone)]
pub struct Formal<V> {
    pub name: Ident,
    pub default: Option<Term<V>>,
}

/// The values that a `param` allows.
#[derive(Clone)]
pub enum Domain<V> {
    Any,
    Range { low: Term<V>, high: Term<V>, inclusive: bool },
    Choices { list: Term<V> },
}

impl PartialEq for Ident {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl fmt::Display for Ident {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl<V> Form<V> {
    /// The operands, in the order written, which is also the order in which they are reduced.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Term<V>> + Clone {
        let mut items: &[Term<V>] = &[];
        let mut arguments: &[Argument<V>] = &[];
        let mut formals: &[Formal<V>] = &[];
        let last = match self {
            Self::Value(_) | Self::Deref { .. } | Self::Use { .. } => [None; 3],
            Self::Assign { value: only, .. }
            | Self::Unary { operand: only, .. }
            | Self::Return { value: only }
            | Self::Frame { body: only, .. } => [Some(only), None, None],
            Self::Seq { first, rest: second }
            | Self::While { condition: first, body: second }
            | Self::For { over: first, body: second, .. }
            | Self::And { left: first, right: second }
            | Self::Or { left: first, right: second }
            | Self::Binary { left: first, right: second, .. } => [Some(first), Some(second), None],
            Self::If { condition, then, otherwise } => [condition, then, otherwise].map(Some),
            Self::List { items: all } => {
                items = all;
                [None; 3]
            }
            Self::Call { arguments: all, .. } => {
                arguments = all;
                [None; 3]
            }
            Self::Function { parameters, body, .. } => {
                formals = parameters;
                [Some(body), None, None]
            }
            Self::Param { default, domain, .. } => match domain {
                Domain::Any => [Some(default), None, None],
                Domain::Range { low, high, .. } => [default, low, high].map(Some),
                Domain::Choices { list } => [Some(default), Some(list), None],
            },
        };
        items
            .iter()
            .chain(arguments.iter().map(|argument| &argument.value))
            .chain(formals.iter().filter_map(|formal| formal.default.as_ref()))
            .chain(last.into_iter().flatten())
    }

    /// One of [`Self::children`], found without a search in a long list or call.
    pub fn child(&self, index: usize) -> Option<&Term<V>> {
        match self {
            Self::List { items } => items.get(index),
            Self::Call { arguments, .. } => Some(&arguments.get(index)?.value),
            _ => self.children().nth(index),
        }
    }

    /// As [`Self::children`], to replace them.
    pub fn children_mut(&mut self) -> Vec<&mut Term<V>> {
        match self {
            Self::Value(_) | Self::Deref { .. } | Self::Use { .. } => Vec::new(),
            Self::Assign { value: only, .. }
            | Self::Unary { operand: only, .. }
            | Self::Return { value: only }
            | Self::Frame { body: only, .. } => vec![only],
            Self::Seq { first, rest: second }
            | Self::While { condition: first, body: second }
            | Self::For { over: first, body: second, .. }
            | Self::And { left: first, right: second }
            | Self::Or { left: first, right: second }
            | Self::Binary { left: first, right: second, .. } => vec![first, second],
            Self::If { condition, then, otherwise } => vec![condition, then, otherwise],
            Self::List { items } => items.iter_mut().collect(),
            Self::Call { arguments, .. } => {
                arguments.iter_mut().map(|argument| &mut argument.value).collect()
            }
            Self::Function { parameters, body, .. } => {
                let defaults = parameters.iter_mut().filter_map(|formal| formal.default.as_mut());
                defaults.chain([body]).collect()
            }
            Self::Param { default, domain, .. } => match domain {
                Domain::Any => vec![default],
                Domain::Range { low, high, .. } => vec![default, low, high],
                Domain::Choices { list } => vec![default, list],
            },
        }
    }
}
