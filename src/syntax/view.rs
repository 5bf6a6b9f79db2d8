//! The kinds of node, and for each a view that names its parts.
//!
//! A part that is a statement or an expression is given as a [`Node`], whose own view says which.

use super::tree::{Node, Token};
use super::vocabulary::{Head, TokenKind};
use super::{Literal, Operator};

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
        /// `for name in list do body`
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
        /// `value` or `label: value`, in a call or in a term file's brackets.
        Argument,
        /// `head(subject, entries)` or `[entries]`, in a term file.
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
            | Call | MethodCall => true,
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

/// Declares the methods of a view, each of which gives one part of the node.
macro_rules! parts {
    ($($view:ident($node:ident) {
        $($(#[$doc:meta])* $name:ident: $type:ty = $part:expr;)*
    })*) => {
        $(impl<'a> $view<'a> {
            $($(#[$doc])* pub fn $name(self) -> $type {
                let $node = self.0;
                $part
            })*
        })*
    };
}

parts! {
    Script(node) {
        /// Those at the top level, in order.
        statements: impl Iterator<Item = Node<'a>> = node.children();
    }
    Block(node) {
        /// In order.
        statements: impl Iterator<Item = Node<'a>> = node.children();
    }
    Terminated(node) {
        /// What stands before the `;`.
        inner: Node<'a> = child(node, 0);
    }
    Assignment(node) {
        /// The name that is assigned.
        variable: Token<'a> = node.token(0);
        /// What it is given.
        value: Node<'a> = child(node, 0);
    }
    Return(node) {
        /// `None` for a bare `return`.
        value: Option<Node<'a>> = node.children().next();
    }
    Param(node) {
        /// The name that is declared.
        variable: Token<'a> = node.token(1);
        /// Its value unless it is given another.
        default: Node<'a> = child(node, 0);
        /// What follows `in`.
        domain: Option<Node<'a>> = node.children().nth(1);
        /// The comment on the line above.
        description: Option<&'a str> = node.comment_above();
    }
    Use(node) {
        /// The string.
        path: Token<'a> = node.token(1);
    }
    If(node) {
        /// What decides.
        condition: Node<'a> = child(node, 0);
        /// What runs if it holds.
        then: Node<'a> = child(node, 1);
        /// What follows `else`.
        otherwise: Option<Node<'a>> = node.children().nth(2);
    }
    While(node) {
        /// What is tried before each turn.
        condition: Node<'a> = child(node, 0);
        /// What is repeated.
        body: Node<'a> = child(node, 1);
    }
    For(node) {
        /// The name that takes each item.
        variable: Token<'a> = node.token(1);
        /// The list or range.
        over: Node<'a> = child(node, 0);
        /// What is repeated.
        body: Node<'a> = child(node, 1);
    }
    Function(node) {
        /// The name that is defined.
        name: Token<'a> = node.token(1);
        /// In order.
        parameters: impl Iterator<Item = Formal<'a>> = formals(node);
        /// The block.
        body: Node<'a> = node.children().last().expect("a function has a body");
    }
    Formal(node) {
        /// A word, or in a term file perhaps a string.
        name: Token<'a> = node.token(0);
        /// What follows `:`.
        default: Option<Node<'a>> = node.children().next();
    }
    Constant(node) {
        /// What it spells.
        value: Literal = node.token(0).literal().expect("the grammar has read it");
    }
    Word(node) {
        /// The word itself.
        token: Token<'a> = node.token(0);
    }
    Parenthesized(node) {
        /// What the brackets hold.
        inner: Node<'a> = child(node, 0);
    }
    List(node) {
        /// In order.
        items: impl Iterator<Item = Node<'a>> = node.children();
    }
    Unary(node) {
        /// What its sign means.
        operator: Operator =
            if node.token(0).kind() == TokenKind::Minus { Operator::Neg } else { Operator::Not };
        /// What follows the sign.
        operand: Node<'a> = child(node, 0);
    }
    Binary(node) {
        /// What stands before the sign.
        left: Node<'a> = child(node, 0);
        /// What its sign means.
        infix: Infix = Infix::of(after(child(node, 0)).kind()).expect("its sign is an infix");
        /// What follows the sign.
        right: Node<'a> = child(node, 1);
    }
    Index(node) {
        /// What stands before the brackets.
        list: Node<'a> = child(node, 0);
        /// What the brackets hold.
        index: Node<'a> = child(node, 1);
    }
    Call(node) {
        /// The function's name.
        callee: Token<'a> = node.token(0);
        /// In order.
        arguments: impl Iterator<Item = Argument<'a>> = arguments(node);
    }
    MethodCall(node) {
        /// What stands before the dot, which is the first argument.
        receiver: Node<'a> = child(node, 0);
        /// The function's name.
        callee: Token<'a> = after(child(node, 0)).next();
        /// Those in the brackets.
        arguments: impl Iterator<Item = Argument<'a>> = arguments(node);
    }
    Argument(node) {
        /// A word, or in a term file perhaps a string.
        label: Option<Token<'a>> =
            Some(node.token(0)).filter(|first| first.span() != child(node, 0).token(0).span());
        /// What is passed.
        value: Node<'a> = child(node, 0);
    }
    Application(node) {
        /// The word before the bracket, or a list's `[`.
        head: Token<'a> = node.token(0);
        /// The word or string that comes first in the brackets, if its head takes one.
        subject: Option<Token<'a>> = Head::spelt(node.token(0).text())
            .filter(|head| head.has_subject())
            .map(|_| node.token(2));
        /// Those of a `fn`.
        parameters: impl Iterator<Item = Formal<'a>> =
            node.children().filter(|child| child.kind() == NodeKind::Signature).flat_map(formals);
        /// The terms in the brackets, apart from the defaults of parameters.
        entries: impl Iterator<Item = Argument<'a>> = arguments(node);
    }
    Wrapped(node) {
        /// The word before the bracket.
        wrapper: Token<'a> = node.token(0);
        /// The first token after the opening bracket.
        content: Token<'a> = node.token(2);
        /// The closing bracket.
        close: Token<'a> = node.last_token();
    }
}

fn child(node: Node<'_>, position: usize) -> Node<'_> {
    node.children()
        .nth(position)
        .expect("only an error node lacks a part")
}

fn after(node: Node<'_>) -> Token<'_> {
    node.last_token().next()
}

fn formals(node: Node<'_>) -> impl Iterator<Item = Formal<'_>> {
    node.children().filter_map(|child| match child.view() {
        View::Formal(formal) => Some(formal),
        _ => None,
    })
}

fn arguments(node: Node<'_>) -> impl Iterator<Item = Argument<'_>> {
    node.children().filter_map(|child| match child.view() {
        View::Argument(argument) => Some(argument),
        _ => None,
    })
}
