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
    /// `[a, b] := value`. The value is worked out in full, then each name is given its item.
    Unpack {
        pattern: Pattern,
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
    /// Runs over a list, a range, a string's characters or a vector's numbers. The pattern's names
    /// are ordinary variables, which keep their last values.
    For {
        pattern: Pattern,
        over: Term<V>,
        body: Term<V>,
    },
    /// Ends the innermost loop whose body holds it, in the same function.
    Break,
    /// Ends the present turn of that loop.
    Continue,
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
    /// `[item for x in xs if c]`: the list of the values of `item`, in loops and conditions that
    /// nest from left to right. The first clause is a `for`.
    ///
    /// The names in a clause's pattern are the comprehension's own. They are in sight in the later
    /// clauses and in `item`, but not in that clause's list, nor in a function called there, and
    /// they hide any other variable of the same name. [`Term::targets`] leaves them out, and name
    /// resolution marks each use of one as `is_bound`, with a slot that no other variable has.
    Comprehension {
        clauses: Vec<Clause<V>>,
        item: Term<V>,
    },
    /// `{name: value}`. No two fields have one name.
    Record {
        fields: Vec<Field<V>>,
    },
    /// `record.name`, which also reads `x`, `y` or `z` of a vector or a list of numbers.
    Field {
        record: Term<V>,
        name: Ident,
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
        /// The name in the last `/* [Name] */` above it; empty if there is none.
        group: Name,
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
    /// A loop or a comprehension part of the way through. No program that loads has one.
    UnderWay {
        stage: Stage,
        operands: Vec<Term<V>>,
    },
}

/// What a [`Form::UnderWay`] is in the middle of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The rest of a turn that `break` or `continue` may end, and the loop for the later turns.
    Turn,
    /// A comprehension's items so far, and the loops that give the rest.
    Collect,
    /// The next item of the innermost `Collect`.
    Yield,
}

/// The names that take a value, or its parts.
#[derive(Clone, Debug)]
pub enum Pattern {
    Name(Ident),
    /// `[a, b]`, which takes a list or a vector of just that length.
    Items {
        items: Vec<Pattern>,
        span: Span,
    },
}

/// One `for` or `if` of a comprehension.
#[derive(Clone)]
pub enum Clause<V> {
    For { pattern: Pattern, over: Term<V> },
    If { condition: Term<V> },
}

/// One field of a record, as it is written.
#[derive(Clone)]
pub struct Field<V> {
    pub name: Ident,
    pub value: Term<V>,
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

impl Pattern {
    /// Its names at every level, in the order written.
    pub fn names(&self) -> Vec<&Ident> {
        match self {
            Self::Name(name) => vec![name],
            Self::Items { items, .. } => items.iter().flat_map(Self::names).collect(),
        }
    }
}

impl<V> Clause<V> {
    /// Its list or its condition.
    pub fn term(&self) -> &Term<V> {
        match self {
            Self::For { over: term, .. } | Self::If { condition: term } => term,
        }
    }

    fn term_mut(&mut self) -> &mut Term<V> {
        match self {
            Self::For { over: term, .. } | Self::If { condition: term } => term,
        }
    }
}

impl<V> Form<V> {
    /// The operands, in the order in which they are reduced. That is the order written, except that
    /// a comprehension's item comes after its clauses.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Term<V>> + Clone {
        let mut items: &[Term<V>] = &[];
        let mut arguments: &[Argument<V>] = &[];
        let mut formals: &[Formal<V>] = &[];
        let mut clauses: &[Clause<V>] = &[];
        let mut fields: &[Field<V>] = &[];
        let last = match self {
            Self::Value(_) | Self::Deref { .. } | Self::Use { .. } => [None; 3],
            Self::Break | Self::Continue => [None; 3],
            Self::Assign { value: only, .. }
            | Self::Unpack { value: only, .. }
            | Self::Field { record: only, .. }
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
            Self::List { items: all } | Self::UnderWay { operands: all, .. } => {
                items = all;
                [None; 3]
            }
            Self::Comprehension { clauses: all, item } => {
                clauses = all;
                [Some(item), None, None]
            }
            Self::Record { fields: all } => {
                fields = all;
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
            .chain(clauses.iter().map(Clause::term))
            .chain(fields.iter().map(|field| &field.value))
            .chain(last.into_iter().flatten())
    }

    /// One of [`Self::children`], found without a search in a long list or call.
    pub fn child(&self, index: usize) -> Option<&Term<V>> {
        match self {
            Self::List { items } => items.get(index),
            Self::Call { arguments, .. } => Some(&arguments.get(index)?.value),
            Self::Record { fields } => Some(&fields.get(index)?.value),
            _ => self.children().nth(index),
        }
    }

    /// As [`Self::children`], to replace them.
    pub fn children_mut(&mut self) -> Vec<&mut Term<V>> {
        match self {
            Self::Value(_) | Self::Deref { .. } | Self::Use { .. } => Vec::new(),
            Self::Break | Self::Continue => Vec::new(),
            Self::Assign { value: only, .. }
            | Self::Unpack { value: only, .. }
            | Self::Field { record: only, .. }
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
            Self::List { items: all } | Self::UnderWay { operands: all, .. } => {
                all.iter_mut().collect()
            }
            Self::Comprehension { clauses, item } => {
                clauses.iter_mut().map(Clause::term_mut).chain([item]).collect()
            }
            Self::Record { fields } => fields.iter_mut().map(|field| &mut field.value).collect(),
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
