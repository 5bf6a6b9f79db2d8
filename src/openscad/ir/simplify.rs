//! Rewrites that keep a tree's meaning and make it shorter. Each looks at the top of the tree
//! alone, so it can be applied as the tree is built.

use super::{Argument, Assignment, BinaryOp, ElementKind, Expr, ExprKind, Function};
use super::{Statement, StatementKind, UnaryOp};
use crate::eval::Value;

/// Longer calls are not run together, so that building one up takes no quadratic time.
const MOST_ARGUMENTS: usize = 100;
/// Nor is a longer chain of `&&` or `||`.
const LARGEST_CHAIN: usize = 250;
/// A longer list is not taken apart.
const MOST_ITEMS: usize = 16;

/// One of an infix operator's operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl BinaryOp {
    /// The comparison that holds just where this one does not.
    fn opposite(self) -> Option<Self> {
        Some(match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
            Self::Or | Self::And | Self::Add | Self::Sub | Self::Mul | Self::Div | Self::Mod => {
                return None;
            }
        })
    }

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

impl Function {
    /// A call, in which `max(max(a, b), c)` and the like are one.
    pub(super) fn simplified_call(self, arguments: Vec<Expr>) -> Expr {
        let arguments = match (self, &arguments[..]) {
            (Self::Len, [list]) if let Some(items) = list.written_items() => {
                return Expr::count(items.len());
            }
            (Self::Abs, [number]) => match &number.kind {
                ExprKind::Literal(value) if let Some(known) = value.as_number() => {
                    return Expr::number(known.abs());
                }
                ExprKind::Unary(UnaryOp::Neg, operand) => vec![operand.clone()],
                _ => arguments,
            },
            (Self::Concat | Self::Max | Self::Min, [_, _, ..]) => {
                arguments.iter().flat_map(|argument| self.spread(argument)).collect()
            }
            _ => arguments,
        };
        self.call_with(arguments.into_iter().map(Argument::positional))
    }

    /// The arguments of `argument`, if it is a short call of this too, and else itself.
    fn spread(self, argument: &Expr) -> Vec<Expr> {
        match &argument.kind {
            ExprKind::Call(inner, parts)
                if *inner == self && (2..MOST_ARGUMENTS).contains(&parts.len()) =>
            {
                parts.iter().map(|part| part.value.clone()).collect()
            }
            _ => vec![argument.clone()],
        }
    }
}

impl Expr {
    fn number(number: f64) -> Self {
        let is_int = f64::from(number as i32) == number;
        Self::literal(if is_int {
            Value::Int(number as i32)
        } else {
            Value::Real(number)
        })
    }

    fn as_number(&self) -> Option<f64> {
        self.as_literal()?.as_number()
    }

    /// What `operator self` comes to, if that needs no operator.
    pub(super) fn without_unary(&self, operator: UnaryOp) -> Option<Self> {
        match (operator, &self.kind) {
            (UnaryOp::Neg, ExprKind::Unary(UnaryOp::Neg, operand)) => Some(operand.clone()),
            (UnaryOp::Neg, _) => {
                let number = self.as_number().filter(|&number| number != 0.0)?;
                Some(Self::number(-number))
            }
            // No value of a script is NaN, so each comparison has an opposite.
            (UnaryOp::Not, ExprKind::Binary(comparison, left, right)) => {
                Some(left.binary(comparison.opposite()?, right))
            }
            (UnaryOp::Not, _) => Some(Self::literal(Value::Bool(!self.as_bool()?))),
        }
    }

    /// `-self`, if this starts with a minus sign that holds of all of it.
    fn without_minus(&self) -> Option<Self> {
        match &self.kind {
            ExprKind::Unary(UnaryOp::Neg, operand) => Some(operand.clone()),
            ExprKind::Binary(operator @ (BinaryOp::Mul | BinaryOp::Div), first, rest) => {
                Some(first.without_minus()?.binary(*operator, rest))
            }
            _ => self
                .as_number()
                .filter(|&number| number < 0.0)
                .map(|number| Self::number(-number)),
        }
    }

    /// A shorter way to write `self operator right`, with the very same value.
    pub(super) fn without_binary(&self, operator: BinaryOp, right: &Self) -> Option<Self> {
        match operator {
            BinaryOp::Mul | BinaryOp::Div if right.as_number() == Some(1.0) => Some(self.clone()),
            BinaryOp::Mul if self.as_number() == Some(1.0) => Some(right.clone()),
            BinaryOp::Add => Some(self.binary(BinaryOp::Sub, &right.without_minus()?)),
            BinaryOp::Sub => Some(self.binary(BinaryOp::Add, &right.without_minus()?)),
            BinaryOp::And | BinaryOp::Or => {
                let neutral = Some(operator == BinaryOp::And);
                match self.as_bool() {
                    Some(_) if self.as_bool() != neutral => Some(self.clone()),
                    Some(_) => Some(right.clone()),
                    None => match &right.kind {
                        ExprKind::Binary(inner, first, second)
                            if *inner == operator && right.size <= LARGEST_CHAIN =>
                        {
                            Some(self.binary(operator, first).binary(operator, second))
                        }
                        _ => (right.as_bool() == neutral).then(|| self.clone()),
                    },
                }
            }
            _ => None,
        }
    }

    /// `self + amount`, with what it adds already. That is exact only of a whole number.
    pub(super) fn shifted(&self, amount: i64) -> Self {
        // Adding zero is asked for only to turn -0 into 0.
        if amount == 0 {
            return self.binary(BinaryOp::Add, &Self::int(0));
        }
        let whole = |expr: &Self| expr.as_number().filter(|number| number.fract() == 0.0);
        let (rest, added) = match &self.kind {
            ExprKind::Literal(_) if let Some(own) = whole(self) => {
                return Self::number(own + amount as f64);
            }
            ExprKind::Binary(BinaryOp::Add, rest, last) if let Some(own) = whole(last) => {
                (rest, own)
            }
            ExprKind::Binary(BinaryOp::Sub, rest, last) if let Some(own) = whole(last) => {
                (rest, -own)
            }
            _ => (self, 0.0),
        };
        match added + amount as f64 {
            0.0 => rest.clone(),
            total => rest.binary(BinaryOp::Add, &Self::number(total)),
        }
    }

    /// This, where `condition` is known to be `truth`.
    pub(super) fn given(&self, condition: &Self, truth: bool) -> &Self {
        match &self.kind {
            ExprKind::Conditional { condition: own, then, otherwise }
                if own.is_same_as(condition) =>
            {
                if truth {
                    then
                } else {
                    otherwise
                }
            }
            _ => self,
        }
    }

    /// What `self ? then : otherwise` comes to, if that needs no choice.
    pub(super) fn without_choice(&self, then: &Self, otherwise: &Self) -> Option<Self> {
        match (self.as_bool(), then.as_bool(), otherwise.as_bool()) {
            (Some(true), ..) => Some(then.clone()),
            (Some(false), ..) => Some(otherwise.clone()),
            (_, Some(true), Some(false)) => Some(self.clone()),
            (_, Some(false), Some(true)) => Some(self.not()),
            _ => then.is_same_as(otherwise).then(|| then.clone()),
        }
    }

    /// The items, if this is a short list that has each of them written out.
    pub fn written_items(&self) -> Option<Vec<Self>> {
        let literal = |value: &Value| Self::literal(value.clone());
        match &self.kind {
            ExprKind::Literal(Value::List(items)) if items.len() <= MOST_ITEMS => {
                Some(items.iter().map(literal).collect())
            }
            ExprKind::Literal(Value::Vector(vector)) => {
                Some(vector.reals().map(Self::literal).collect())
            }
            ExprKind::Literal(Value::Record(record)) => Some(
                record
                    .sorted_fields()
                    .into_iter()
                    .map(|field| literal(field.1))
                    .collect(),
            ),
            ExprKind::List(elements) if elements.len() <= MOST_ITEMS => {
                let items = elements.iter().map(|element| match &element.kind {
                    ElementKind::Item(item) => Some(item.clone()),
                    _ => None,
                });
                items.collect()
            }
            _ => None,
        }
    }

    /// `self[index]`, if both are written out.
    pub(super) fn written_item(&self, index: &Self) -> Option<Self> {
        let position = usize::try_from(index.as_number()? as i64).ok()?;
        match &self.kind {
            ExprKind::Literal(Value::List(items)) => {
                items.get(position).cloned().map(Self::literal)
            }
            _ => self.written_items()?.get(position).cloned(),
        }
    }

    /// `!self`, with no double negation. It must be a bool.
    pub fn not(&self) -> Self {
        match self.negated() {
            Some(operand) => operand.clone(),
            None => self.unary(UnaryOp::Not),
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
    pub fn with_needed_lets(&self, mut assignments: Vec<Assignment>) -> Self {
        let mut value = self.clone();
        while let ExprKind::Variable(variable) = value.kind
            && let Some(last) = assignments.pop_if(|last| last.variable == variable)
        {
            value = last.value;
        }
        value.with_lets(assignments)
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
        let (condition, then, otherwise) = match condition.negated() {
            Some(operand) => (operand, otherwise, then),
            None => (condition, then, otherwise),
        };
        Self::If {
            condition: condition.clone(),
            then: then.given(condition, true),
            otherwise: otherwise.given(condition, false),
        }
    }
}

impl<F> Statement<F> {
    /// This, where `condition` is known to be `truth`.
    fn given(self, condition: &Expr, truth: bool) -> Self {
        match &self.kind {
            StatementKind::If { condition: own, then, otherwise } if own.is_same_as(condition) => {
                if truth { then } else { otherwise }.clone()
            }
            _ => self,
        }
    }
}
