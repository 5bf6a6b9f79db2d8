//! The kinds of node, and for each a view that names its parts.
//!
//! A part that is a statement or an expression is given as a [`Node`], whose own view says which.

mod parts;

use super::Operator;
use super::tree::Node;
use super::vocabulary::TokenKind;

/// Declares the kinds of node. Each in the first group gets a view of the same name.
macro_rules! node_kinds {
    (
        with_parts { $($(#[$doc:meta])* $kind:ident,)* }
        plain { $($(#[$plain_doc:meta])* $plain:ident,)* }
    ) => {
        /// What a node is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum NodeKind {
            $($(#[$doc])* $kind,)*
            $($(#[$plain_doc])* $plain,)*
        }

        /// A node, with the parts that its kind has.
        #[derive(Clone, Copy)]
        pub enum View<'a> {
            $($kind($kind<'a>),)*
            $($plain,)*
        }

        $(
            /// A view of one kind of node.
            ///
            $(#[$doc])*
            #[derive(Clone, Copy)]
            pub struct $kind<'a>(Node<'a>);
        )*

        impl<'a> Node<'a> {
            /// This node as what it is.
            pub fn view(self) -> View<'a> {
                match self.kind() {
                    $(NodeKind::$kind => View::$kind($kind(self)),)*
                    $(NodeKind::$plain => View::$plain,)*
                }
            }
        }
    };
}

node_kinds! {
    with_parts {
        /// A whole script.
        Script,
        /// `{ statements }`
        Block,
        /// A simple statement or an expression, and its `;`.
        Terminated,
        /// `name := value`
        Assignment,
        /// `[a, b] := value`
        Unpacking,
        /// `[a, [b, c]]`, where names are given values.
        Pattern,
        /// A name in a pattern, or the one name of a `for`.
        Target,
        /// `return value`
        Return,
        /// `param name := default in domain`
        Param,
        /// `use "path"`
        Use,
        /// `if condition then a else b`, as a statement or as a value.
        If,
        /// `while condition do body`
        While,
        /// `for pattern in list do body`
        For,
        /// `fn name(parameters) { body }`
        Function,
        /// `name` or `name: default`, among a function's parameters.
        Formal,
        /// A number, with any minus sign, or a string.
        Constant,
        /// A variable, or a word such as `true` or `paint`.
        Word,
        /// `(inner)`
        Parenthesized,
        /// `[items]`
        List,
        /// `[item clauses]`
        Comprehension,
        /// `for pattern in list`, in a comprehension.
        ForClause,
        /// `if condition`, in a comprehension.
        IfClause,
        /// `{name: value}`
        Record,
        /// `record.name`
        Field,
        /// `-operand` or `!operand`
        Unary,
        /// `left + right` and the like.
        Binary,
        /// `list[index]`
        Index,
        /// `callee(arguments)`
        Call,
        /// `receiver.callee(arguments)`
        MethodCall,
        /// `value` or `label: value`, in a call, a record or a term file's brackets.
        Argument,
        /// `head(subject, entries)`, `head{entries}`, `[entries]` or `{entries}`, in a term file.
        Application,
        /// `int32(3)` and the like, in a term file.
        Wrapped,
    }
    plain {
        /// A whole term file.
        TermFile,
        /// `[parameters]`, in a term file's `fn`.
        Signature,
        /// Text that does not parse, with any nodes that were complete in it.
        Error,
    }
}

/// What stands between the operands of a [`Binary`].
#[derive(Clone, Copy)]
pub enum Infix {
    And,
    Or,
    Operator(Operator),
}

impl NodeKind {
    /// Whether a script's node of this kind counts toward the limit on nesting.
    pub fn is_a_level(self) -> bool {
        use NodeKind::*;
        match self {
            Assignment | Return | If | While | For | Function | List | Unary | Binary | Index
            | Call | MethodCall | Unpacking | Pattern | Comprehension | Record | Field => true,
            // Lowering counts the clauses, each of which is round those that follow.
            ForClause | IfClause | Target => false,
            // Lowering counts a `param`, since its range is not a level of its own.
            Script | Block | Terminated | Param | Use | Formal | Constant | Word
            | Parenthesized | Argument | Application | Wrapped | TermFile | Signature | Error => {
                false
            }
        }
    }
}

impl Infix {
    /// What a token means between two operands.
    pub fn of(sign: TokenKind) -> Option<Self> {
        Some(Self::Operator(match sign {
            TokenKind::OrOr => return Some(Self::Or),
            TokenKind::AndAnd => return Some(Self::And),
            TokenKind::EqualsEquals => Operator::Eq,
            TokenKind::BangEquals => Operator::Ne,
            TokenKind::Less => Operator::Lt,
            TokenKind::LessEquals => Operator::Le,
            TokenKind::Greater => Operator::Gt,
            TokenKind::GreaterEquals => Operator::Ge,
            TokenKind::DotDot => Operator::Range,
            TokenKind::DotDotEquals => Operator::RangeTo,
            TokenKind::Plus => Operator::Add,
            TokenKind::Minus => Operator::Sub,
            TokenKind::Star => Operator::Mul,
            TokenKind::Slash => Operator::Div,
            TokenKind::Percent => Operator::Mod,
            _ => return None,
        }))
    }
}
