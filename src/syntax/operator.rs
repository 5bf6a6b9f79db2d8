//! The operators, with their two spellings.

/// An operator of one operand or of two. The evaluator relies on this order.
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

    /// The operator that a term file calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    /// As a term file writes it.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// As a script writes it.
    pub fn sign(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// How many operands it takes.
    pub fn arity(self) -> usize {
        if matches!(self, Self::Neg | Self::Not) { 1 } else { 2 }
    }

    /// Whether it is `..` or `..=`.
    pub fn is_range(self) -> bool {
        matches!(self, Self::Range | Self::RangeTo)
    }
}
