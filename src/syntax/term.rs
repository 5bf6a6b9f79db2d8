//! The abstract tree, to which both spellings are lowered and which both evaluators run.

use super::{Form, Ident, Leaf, Literal};
use crate::diagnostic::{Problem, Result, Span};
use crate::limits::{self, grouped};
use std::sync::Arc;

/// A form at a place. Cloning is cheap.
pub struct Term<V>(Arc<TermData<V>>);

/// What a [`Term`] points to.
pub struct TermData<V> {
    pub form: Form<V>,
    pub span: Span,
    /// How many forms other than `seq` lie above its deepest leaf.
    depth: u32,
    /// Whether it holds a `break` or a `continue` that is for a loop round it.
    pub ends_turn: bool,
}

/// The most levels of a term that comes from text. The statement round an expression that is at
/// the limit is not counted against it.
pub(super) const DEEPEST: u32 = limits::NESTING + 1;

/// The error for text that is nested past [`limits::NESTING`].
pub(super) fn too_deep(span: Span) -> Problem {
    Problem::new(format!("this is nested past the limit of {} deep", grouped(limits::NESTING)))
        .help("give the inner parts names of their own")
        .at(span)
}

impl<V> Term<V> {
    /// A term of any depth.
    pub fn new(form: Form<V>, span: Span) -> Self {
        let own = match &form {
            Form::Seq { .. } => 0,
            // Each clause is a loop or a condition round those that follow.
            Form::Comprehension { clauses, .. } => 1 + clauses.len() as u32,
            _ => 1,
        };
        let depth = form.children().fold(0, |depth, child| depth.max(child.depth + own));
        let ends_turn = match &form {
            Form::Break | Form::Continue => true,
            Form::While { condition: head, .. } | Form::For { over: head, .. } => head.ends_turn,
            _ => form.children().any(|child| child.ends_turn),
        };
        Self(Arc::new(TermData { form, span, depth, ends_turn }))
    }

    /// As [`Self::new`], for what comes from text: later stages recurse, and rely on this limit.
    pub(super) fn within_limit(form: Form<V>, span: Span) -> Result<Self> {
        let term = Self::new(form, span);
        if term.depth > DEEPEST {
            return Err(too_deep(span));
        }
        Ok(term)
    }

    /// A leaf.
    pub fn value(value: V, span: Span) -> Self {
        Self(Arc::new(TermData { form: Form::Value(value), span, depth: 0, ends_turn: false }))
    }

    /// One term and then another.
    pub fn seq(first: Self, rest: Self) -> Self {
        let span = first.span.to(rest.span);
        Self::new(Form::Seq { first, rest }, span)
    }

    /// The value, if this is a leaf.
    pub fn as_value(&self) -> Option<&V> {
        match &self.form {
            Form::Value(value) => Some(value),
            _ => None,
        }
    }

    /// The operands, in the order written.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Self> + Clone {
        self.form.children()
    }

    /// What a tree of `seq` runs, in order. Such a tree may be of any depth.
    pub fn statements(&self) -> Vec<&Self> {
        let mut found = Vec::new();
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            match &term.form {
                Form::Seq { first, rest } => pending.extend([rest, first]),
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
            match &term.form {
                Form::Value(_) | Form::Deref { .. } | Form::Function { .. } => {}
                Form::Seq { first, rest } => pending.extend([rest, first]),
                form => pending.extend(form.children().rev()),
            }
            Some(term)
        })
    }

    /// The variables that this very term gives values to, where they are written. A comprehension's
    /// own are not among them.
    pub fn targets(&self) -> Vec<&Ident> {
        match &self.form {
            Form::Assign { variable, .. } | Form::Param { variable, .. } => vec![variable],
            Form::Unpack { pattern, .. } | Form::For { pattern, .. } => pattern.names(),
            _ => Vec::new(),
        }
    }

    /// If this is a call, its callee and its place.
    pub fn call_site(&self) -> Option<(String, Span)> {
        match &self.form {
            Form::Call { callee, .. } => Some((callee.to_string(), self.span)),
            _ => None,
        }
    }
}

impl<V: Leaf> Term<V> {
    /// The leaf that a statement leaves.
    pub fn done(span: Span) -> Self {
        Self::value(Literal::Done.into(), span)
    }

    /// The statements in order, as a chain of `seq`; `done` at `span` if there are none.
    pub fn chain(statements: Vec<Self>, span: Span) -> Self {
        let backwards = statements.into_iter().rev();
        let chain = backwards.reduce(|rest, first| Self::seq(first, rest));
        chain.unwrap_or_else(|| Self::done(span))
    }

    /// This term with its first operands replaced.
    pub fn with_children(&self, replacements: impl IntoIterator<Item = Self>) -> Self {
        let mut form = self.form.clone();
        for (child, replacement) in form.children_mut().into_iter().zip(replacements) {
            *child = replacement;
        }
        Self::new(form, self.span)
    }
}

impl<V> Clone for Term<V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<V> std::ops::Deref for Term<V> {
    type Target = TermData<V>;

    fn deref(&self) -> &TermData<V> {
        &self.0
    }
}

impl<V: Leaf> std::fmt::Debug for Term<V> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{self}")
    }
}

impl<V> TermData<V> {
    fn has_children(&self) -> bool {
        self.depth > 0 || matches!(self.form, Form::Seq { .. })
    }

    /// Lets go of the operands, and moves to `pending` those that have operands themselves.
    fn detach(&mut self, pending: &mut Vec<Term<V>>) {
        pending.extend(self.form.children().filter(|child| child.has_children()).cloned());
        self.depth = 0;
        self.form = Form::List { items: Vec::new() };
    }
}

/// The default would recurse once for each statement of a long script.
impl<V> Drop for TermData<V> {
    fn drop(&mut self) {
        if !self.has_children() {
            return;
        }
        let mut pending = Vec::new();
        self.detach(&mut pending);
        while let Some(mut term) = pending.pop() {
            if let Some(data) = Arc::get_mut(&mut term.0) {
                data.detach(&mut pending);
            }
        }
    }
}
