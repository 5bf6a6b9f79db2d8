//! Expressions.

use super::node::{Node, Tally};
use super::{DefinitionId, Element, Reference, References, VariableId};
use crate::eval::Value;
use crate::openscad::helpers::Helper;
use std::rc::Rc;

/// An expression. Cloning shares it.
#[derive(Clone)]
pub struct Expr(Rc<Node<ExprKind>>);

/// The forms of expression.
pub enum ExprKind {
    /// A number, a bool, a string or a list of them. A long list is shared, not copied.
    Literal(Value),
    Undef,
    Pi,
    Variable(VariableId),
    Unary(UnaryOp, Expr),
    Binary(BinaryOp, Expr, Expr),
    Conditional {
        condition: Expr,
        then: Expr,
        otherwise: Expr,
    },
    Call(Function, Vec<Argument>),
    Index {
        list: Expr,
        index: Expr,
    },
    /// One number of a point.
    Coordinate(Expr, Axis),
    /// It includes `last`.
    Range {
        first: Expr,
        step: Option<Expr>,
        last: Expr,
    },
    List(Vec<Element>),
    Let(Vec<Assignment>, Expr),
    /// The value, once all of the assertions hold.
    Assert(Vec<Assertion>, Expr),
}

/// Which number of a point is meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    X,
    Y,
    Z,
}

/// A prefix operator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnaryOp {
    Neg,
    Not,
}

/// An infix operator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BinaryOp {
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

/// What an expression can call: one of OpenSCAD's functions, or one that the file defines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Function {
    Abs,
    Acos,
    Asin,
    Atan,
    Atan2,
    Ceil,
    Concat,
    Cos,
    Cross,
    Exp,
    Floor,
    Len,
    Ln,
    Max,
    Min,
    Norm,
    Pow,
    Round,
    Sin,
    Sqrt,
    Str,
    Tan,
    Helper(Helper),
    Defined(DefinitionId),
}

/// An argument of a function or a module, given by name or by position.
#[derive(Clone)]
pub struct Argument {
    pub name: Option<&'static str>,
    /// For one of the file's own definitions, the position of the formal that it is named after.
    pub formal: Option<usize>,
    pub value: Expr,
}

/// A variable with its value. In a list of them, each may use those before it.
#[derive(Clone)]
pub struct Assignment {
    pub variable: VariableId,
    pub value: Expr,
}

/// What an `assert` is given.
#[derive(Clone)]
pub struct Assertion {
    pub condition: Expr,
    pub message: Option<Expr>,
}

impl Axis {
    /// What follows the dot.
    pub fn name(self) -> &'static str {
        ["x", "y", "z"][self as usize]
    }

    /// The axis that has `name`, if any has.
    pub fn named(name: &str) -> Option<Self> {
        [Self::X, Self::Y, Self::Z]
            .into_iter()
            .find(|axis| axis.name() == name)
    }
}

impl Argument {
    /// An argument that is known by its place.
    pub fn positional(value: Expr) -> Self {
        Self { name: None, formal: None, value }
    }
}

impl Assignment {
    /// `variable = value`.
    pub fn new(variable: VariableId, value: Expr) -> Self {
        Self { variable, value }
    }

    /// Those of `all` that a tree with `free` names needs, directly or through others.
    pub fn needed_by(all: &[Self], free: &References) -> Vec<Self> {
        let mut free = free.clone();
        let mut needed = Vec::new();
        for one in all.iter().rev() {
            if free.has_variable(one.variable) {
                free.include(&one.value.free);
                needed.push(one.clone());
            }
        }
        needed.reverse();
        needed
    }
}

impl Assertion {
    /// The condition, and the message if there is one.
    pub fn arguments(&self) -> impl Iterator<Item = &Expr> {
        std::iter::once(&self.condition).chain(&self.message)
    }
}

impl Function {
    /// A call of it, with arguments by position.
    pub fn call(self, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        self.simplified_call(Vec::from_iter(arguments))
    }

    /// A call of it, just as given.
    pub fn call_with(self, arguments: impl IntoIterator<Item = Argument>) -> Expr {
        Expr::new(ExprKind::Call(self, Vec::from_iter(arguments)))
    }

    /// What the file has to define for it.
    fn reference(self) -> Option<Reference> {
        match self {
            Self::Helper(helper) => Some(Reference::Helper(helper)),
            Self::Defined(definition) => Some(Reference::Definition(definition)),
            _ => None,
        }
    }
}

impl ExprKind {
    fn tally(&self) -> Tally {
        let mut tally = Tally::default();
        match self {
            Self::Literal(_) | Self::Undef | Self::Pi => {}
            Self::Variable(variable) => _ = tally.free.insert(Reference::Variable(*variable)),
            Self::Unary(_, operand) | Self::Coordinate(operand, _) => tally.add(operand),
            Self::Binary(_, left, right) | Self::Index { list: left, index: right } => {
                tally.add(left);
                tally.add(right);
            }
            Self::Conditional { condition, then, otherwise } => {
                tally.add(condition);
                tally.add(then);
                tally.add(otherwise);
            }
            Self::Call(function, arguments) => {
                if let Some(reference) = function.reference() {
                    tally.free.insert(reference);
                }
                for argument in arguments {
                    tally.add(&argument.value);
                }
            }
            Self::Range { first, step, last } => {
                for part in [first, last].into_iter().chain(step) {
                    tally.add(part);
                }
            }
            Self::List(elements) => {
                for element in elements {
                    tally.add(element);
                }
            }
            Self::Let(assignments, body) => {
                tally.add(body);
                tally.bind(assignments);
            }
            Self::Assert(assertions, body) => {
                for part in assertions.iter().flat_map(Assertion::arguments).chain([body]) {
                    tally.add(part);
                }
            }
        }
        tally
    }
}

impl Expr {
    /// An expression of any form.
    pub fn new(kind: ExprKind) -> Self {
        Self(Rc::new(kind.tally().finish(kind)))
    }

    /// A value, written out.
    pub fn literal(value: Value) -> Self {
        Self::new(ExprKind::Literal(value))
    }

    /// A whole number.
    pub fn int(number: i32) -> Self {
        Self::literal(Value::Int(number))
    }

    /// A count or a position, as a number.
    pub fn count(count: usize) -> Self {
        Self::int(count.try_into().expect("the limits keep every count within an int"))
    }

    /// `undef`.
    pub fn undef() -> Self {
        Self::new(ExprKind::Undef)
    }

    /// The value of `variable`.
    pub fn variable(variable: VariableId) -> Self {
        Self::new(ExprKind::Variable(variable))
    }

    /// `[a, b, …]`.
    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::comprehension(items.into_iter().map(Element::item))
    }

    /// The list of all that `elements` give.
    pub fn comprehension(elements: impl IntoIterator<Item = Element>) -> Self {
        Self::new(ExprKind::List(elements.into_iter().collect()))
    }

    /// `[first : step : last]`.
    pub fn range(first: &Self, step: Option<i32>, last: &Self) -> Self {
        Self::new(ExprKind::Range {
            first: first.clone(),
            step: step.map(Self::int),
            last: last.clone(),
        })
    }

    /// `[each self]`, which makes a list of a range.
    pub fn to_list(&self) -> Self {
        Self::comprehension([Element::each(self.clone())])
    }

    /// `operator self`.
    pub fn unary(&self, operator: UnaryOp) -> Self {
        self.without_unary(operator)
            .unwrap_or_else(|| Self::new(ExprKind::Unary(operator, self.clone())))
    }

    /// `self operator right`.
    pub fn binary(&self, operator: BinaryOp, right: &Self) -> Self {
        self.without_binary(operator, right)
            .unwrap_or_else(|| Self::new(ExprKind::Binary(operator, self.clone(), right.clone())))
    }

    /// `self + number`, of a whole number.
    pub fn plus(&self, number: i32) -> Self {
        self.shifted(number.into())
    }

    /// `self - number`, of a whole number.
    pub fn minus(&self, number: i32) -> Self {
        self.shifted(-i64::from(number))
    }

    /// `self * right`.
    pub fn times(&self, right: &Self) -> Self {
        self.binary(BinaryOp::Mul, right)
    }

    /// `self / right`.
    pub fn over(&self, right: &Self) -> Self {
        self.binary(BinaryOp::Div, right)
    }

    /// `self == 0`.
    pub fn equals_zero(&self) -> Self {
        self.binary(BinaryOp::Eq, &Self::int(0))
    }

    /// `self ? then : otherwise`.
    pub fn conditional(&self, then: &Self, otherwise: &Self) -> Self {
        let [then, otherwise] = [then.given(self, true), otherwise.given(self, false)];
        self.without_choice(then, otherwise).unwrap_or_else(|| {
            Self::new(ExprKind::Conditional {
                condition: self.clone(),
                then: then.clone(),
                otherwise: otherwise.clone(),
            })
        })
    }

    /// `self[index]`.
    pub fn item(&self, index: &Self) -> Self {
        self.written_item(index).unwrap_or_else(|| {
            Self::new(ExprKind::Index { list: self.clone(), index: index.clone() })
        })
    }

    /// `self.x` and the like.
    pub fn coordinate(&self, axis: Axis) -> Self {
        self.written_item(&Self::count(axis as usize))
            .unwrap_or_else(|| Self::new(ExprKind::Coordinate(self.clone(), axis)))
    }

    /// `let (assignments) self`, if there are any.
    pub fn with_lets(&self, assignments: Vec<Assignment>) -> Self {
        if assignments.is_empty() {
            return self.clone();
        }
        Self::new(ExprKind::Let(assignments, self.clone()))
    }

    /// `assert(…) self`, if there are any assertions.
    pub fn guarded_by(&self, assertions: Vec<Assertion>) -> Self {
        if assertions.is_empty() {
            return self.clone();
        }
        Self::new(ExprKind::Assert(assertions, self.clone()))
    }

    /// The value, if this is a literal.
    pub fn as_literal(&self) -> Option<&Value> {
        match &self.kind {
            ExprKind::Literal(value) => Some(value),
            _ => None,
        }
    }

    /// Whether the two are one node, or equal literals.
    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || self
                .as_literal()
                .is_some_and(|value| other.as_literal() == Some(value))
    }
}

impl std::ops::Deref for Expr {
    type Target = Node<ExprKind>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}
