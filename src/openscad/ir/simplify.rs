//! Rewrites that keep a tree's meaning and make it shorter. Each looks at the top of the tree
//! alone, so it can be applied as the tree is built.

use super::{Assignment, BinaryOp, Expr, ExprKind, Statement, StatementKind, UnaryOp};
use crate::eval::Value;

/// One of an infix operator's operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl BinaryOp {
    /// The operand that is the whole result, where the other is the 0 of a sum or the 1 of a
    /// product.
    pub fn sole_operand(self, left: &Expr, right: &Expr) -> Option<Side> {
        let number = |expr: &Expr| expr.as_literal()?.as_number();
        match (self, number(left), number(right)) {
            (Self::Add | Self::Sub, _, Some(0.0)) | (Self::Mul, _, Some(1.0)) => Some(Side::Left),
            (Self::Add, Some(0.0), _) => Some(Side::Right),
            _ => None,
        }
    }
}

impl Expr {
    /// `!self`, with no double negation. It must be a bool.
    pub fn not(&self) -> Self {
        match self.negated() {
            Some(operand) => operand.clone(),
            None => self.unary(UnaryOp::Not),
        }
    }

    /// As [`Self::not`], but `a == b` between two names or literals becomes `a != b`.
    pub fn opposite(&self) -> Self {
        let is_leaf =
            |expr: &Self| matches!(expr.kind, ExprKind::Variable(_) | ExprKind::Literal(_));
        match &self.kind {
            ExprKind::Binary(BinaryOp::Eq, left, right) if is_leaf(left) && is_leaf(right) => {
                left.binary(BinaryOp::Ne, right)
            }
            _ => self.not(),
        }
    }

    /// `self ? then : otherwise` where all three are bools, as logic if a branch is a literal.
    pub fn select_bool(&self, then: &Self, otherwise: &Self) -> Self {
        match (then.as_bool(), otherwise.as_bool()) {
            (Some(true), Some(false)) => self.clone(),
            (Some(false), Some(true)) => self.not(),
            (_, Some(false)) => self.binary(BinaryOp::And, then),
            (Some(true), _) => self.binary(BinaryOp::Or, otherwise),
            (Some(false), _) => self.not().binary(BinaryOp::And, otherwise),
            _ => self.conditional(then, otherwise),
        }
    }

    /// As [`Self::with_lets`], but `let (x = e) x` is just `e`.
    pub fn with_needed_lets(&self, assignments: Vec<Assignment>) -> Self {
        match (&self.kind, &assignments[..]) {
            (ExprKind::Variable(variable), [only]) if only.variable == *variable => {
                only.value.clone()
            }
            _ => self.with_lets(assignments),
        }
    }

    /// Whether it is `[…]`, and not a name or a call that gives a list.
    pub fn is_written_list(&self) -> bool {
        matches!(self.kind, ExprKind::List(_))
    }

    /// The truth, if this is `true` or `false`.
    pub fn as_bool(&self) -> Option<bool> {
        match self.as_literal() {
            Some(&Value::Bool(truth)) => Some(truth),
            _ => None,
        }
    }

    /// `e`, if this is `!e`.
    fn negated(&self) -> Option<&Self> {
        match &self.kind {
            ExprKind::Unary(UnaryOp::Not, operand) => Some(operand),
            _ => None,
        }
    }
}

impl<F> StatementKind<F> {
    /// An `if`, whose branches change places to spare its condition a `!`.
    pub fn branch(condition: &Expr, then: Statement<F>, otherwise: Statement<F>) -> Self {
        match condition.negated() {
            Some(operand) => {
                Self::If { condition: operand.clone(), then: otherwise, otherwise: then }
            }
            None => Self::If { condition: condition.clone(), then, otherwise },
        }
    }
}
