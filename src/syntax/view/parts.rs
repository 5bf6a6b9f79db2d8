//! The methods of the views, each of which finds one part of a node.

use super::*;
use crate::syntax::tree::Token;
use crate::syntax::vocabulary::{BracedHead, Head};
use crate::syntax::{Literal, comments};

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
    Unpacking(node) {
        /// The names that are assigned.
        pattern: Node<'a> = child(node, 0);
        /// What they are taken from.
        value: Node<'a> = child(node, 1);
    }
    Pattern(node) {
        /// Each is a target or a pattern.
        items: impl Iterator<Item = Node<'a>> = node.children();
    }
    Target(node) {
        /// A word, or in a term file perhaps a string.
        name: Token<'a> = node.token(0);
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
        /// The comments right above it and beside it.
        description: String = comments::description(node);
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
        /// The target or the pattern that takes each item.
        pattern: Node<'a> = child(node, 0);
        /// The list or range.
        over: Node<'a> = child(node, 1);
        /// What is repeated.
        body: Node<'a> = child(node, 2);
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
    Comprehension(node) {
        /// What gives each item.
        item: Node<'a> = child(node, 0);
        /// In order.
        clauses: impl Iterator<Item = Node<'a>> = node.children().skip(1);
    }
    ForClause(node) {
        /// The target or the pattern that takes each item.
        pattern: Node<'a> = child(node, 0);
        /// The list or range.
        over: Node<'a> = child(node, 1);
    }
    IfClause(node) {
        /// What decides.
        condition: Node<'a> = child(node, 0);
    }
    Record(node) {
        /// In order. Each has a label.
        fields: impl Iterator<Item = Argument<'a>> = arguments(node);
    }
    Field(node) {
        /// What stands before the dot.
        record: Node<'a> = child(node, 0);
        /// What follows it.
        name: Token<'a> = node.last_token();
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
        /// The word before the bracket, or else the bracket.
        head: Token<'a> = node.token(0);
        /// What that word means, if a brace follows it.
        braced_head: Option<BracedHead> = BracedHead::spelt(node.token(0).text())
            .filter(|_| node.token(1).kind() == TokenKind::LeftBrace);
        /// The word or string that comes first in the brackets, if its head takes one.
        subject: Option<Token<'a>> = Application(node).has_subject().then(|| node.token(2));
        /// What stands in place of that, in an `assign` or a `for` that unpacks.
        pattern: Option<Node<'a>> =
            node.children().next().filter(|first| first.kind() == NodeKind::Pattern);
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

impl Application<'_> {
    fn has_subject(self) -> bool {
        let takes_one = Head::spelt(self.head().text()).is_some_and(Head::has_subject);
        takes_one && self.pattern().is_none() || self.braced_head() == Some(BracedHead::Field)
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
