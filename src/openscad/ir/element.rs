//! What stands between a list's brackets: items, and the clauses of comprehensions.

use super::node::{Node, Tally};
use super::{Assignment, Expr, VariableId};
use std::rc::Rc;

/// Any number of a list's items. Cloning shares it.
#[derive(Clone)]
pub struct Element(Rc<Node<ElementKind>>);

/// The forms of element.
pub enum ElementKind {
    Item(Expr),
    /// All the items of a list or a range.
    Each(Expr),
    If(Expr, Element),
    For {
        variable: VariableId,
        over: Expr,
        body: Element,
    },
    Loop(Loop),
    Let(Vec<Assignment>, Element),
}

/// The C-style `for (start; condition; step) body`.
pub struct Loop {
    pub start: Vec<Assignment>,
    pub condition: Expr,
    /// New values for the variables that `start` binds.
    pub step: Vec<Assignment>,
    pub body: Element,
}

impl ElementKind {
    fn tally(&self) -> Tally {
        let mut tally = Tally::default();
        match self {
            Self::Item(expr) | Self::Each(expr) => tally.add(expr),
            Self::If(condition, body) => {
                tally.add(condition);
                tally.add(body);
            }
            Self::For { variable, over, body } => {
                tally.add(body);
                tally.free.bind(*variable);
                tally.add(over);
            }
            Self::Loop(Loop { start, condition, step, body }) => {
                tally.add(condition);
                tally.add(body);
                tally.bind(step);
                tally.bind(start);
            }
            Self::Let(assignments, body) => {
                tally.add(body);
                tally.bind(assignments);
            }
        }
        tally
    }
}

impl Element {
    /// An element of any form.
    pub fn new(kind: ElementKind) -> Self {
        let mut node = kind.tally().finish(kind);
        // An item is written as its expression alone.
        if let ElementKind::Item(expr) = &node.kind {
            node.size = expr.size;
            node.depth = expr.depth;
        }
        Self(Rc::new(node))
    }

    /// One item.
    pub fn item(expr: Expr) -> Self {
        Self::new(ElementKind::Item(expr))
    }

    /// `each list`.
    pub fn each(list: Expr) -> Self {
        Self::new(ElementKind::Each(list))
    }

    /// `if (condition) self`.
    pub fn when(self, condition: Expr) -> Self {
        Self::new(ElementKind::If(condition, self))
    }

    /// `for (variable = over) self`.
    pub fn repeated(self, variable: VariableId, over: Expr) -> Self {
        Self::new(ElementKind::For { variable, over, body: self })
    }

    /// `let (assignments) self`, if there are any.
    pub fn with_lets(self, assignments: Vec<Assignment>) -> Self {
        if assignments.is_empty() {
            return self;
        }
        match &self.kind {
            ElementKind::Item(item) => Self::item(item.with_needed_lets(assignments)),
            _ => Self::new(ElementKind::Let(assignments, self)),
        }
    }

    /// Whether the two are one node.
    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Loop {
    /// The list of all that the loop gives.
    pub fn into_list(self) -> Expr {
        Expr::comprehension([Element::new(ElementKind::Loop(self))])
    }
}

impl std::ops::Deref for Element {
    type Target = Node<ElementKind>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}
