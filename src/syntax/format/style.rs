//! How each kind of node is laid out.

use super::gap::Gap;
use super::page::Piece;
use crate::syntax::tree::{Element, Node, Token, Tree};
use crate::syntax::view::NodeKind as N;
use crate::syntax::vocabulary::TokenKind as T;

const SOFT: Piece = Piece::Break { or_space: false };
const LINE: Piece = Piece::Break { or_space: true };

/// The pieces so far.
#[derive(Default)]
struct Layout<'a> {
    pieces: Vec<Piece<'a>>,
    /// What was before the tokens that have just been dropped.
    gap: Gap<'a>,
}

/// Those of a script with no syntax error.
pub fn pieces(tree: &Tree) -> Vec<Piece<'_>> {
    let mut layout = Layout::default();
    layout.statements(tree.root());
    layout.pieces
}

fn has_comments(token: Token) -> bool {
    !Gap::before(token).remarks.is_empty()
}

fn first_child(node: Node) -> Node {
    node.children().next().expect("a sound node has its parts")
}

/// The token after the first child.
fn sign_of(node: Node) -> Token {
    first_child(node).last_token().next()
}

/// A name or a number, or a point of those: what may share lines with its like in a long list.
fn is_small(node: Node) -> bool {
    let is_atom = |node: Node| match node.kind() {
        N::Unary => first_child(node).kind() == N::Word,
        kind => matches!(kind, N::Constant | N::Word),
    };
    is_atom(node)
        || node.kind() == N::List && node.children().count() <= 3 && node.children().all(is_atom)
}

impl<'a> Layout<'a> {
    fn push(&mut self, piece: Piece<'a>) {
        self.pieces.push(piece);
    }

    fn token(&mut self, token: Token<'a>) {
        // A whole number would take the dot for its own if no name came straight after it.
        let follows_int = token.previous().is_some_and(|before| before.kind() == T::Int);
        if token.kind() == T::Dot && follows_int && has_comments(token.next()) {
            self.push(Piece::Space);
        }
        self.gap.extend(token);
        self.pieces
            .push(Piece::Token(std::mem::take(&mut self.gap), token.text()));
    }

    fn group(&mut self, inside: impl FnOnce(&mut Self)) {
        self.push(Piece::Open);
        inside(self);
        self.push(Piece::Close);
    }

    fn indented(&mut self, inside: impl FnOnce(&mut Self)) {
        self.push(Piece::Indent);
        inside(self);
        self.push(Piece::Outdent);
    }

    fn element(&mut self, element: Element<'a>) {
        match element {
            Element::Node(node) => self.node(node),
            Element::Token(token) => self.token(token),
        }
    }

    fn node(&mut self, node: Node<'a>) {
        match node.kind() {
            N::Block => self.statements(node),
            N::If if is_statement(node) => self.control(node),
            N::While | N::For => self.control(node),
            N::If => self.conditional(node),
            N::Function => self.function(node),
            N::Assignment | N::Unpacking | N::Return | N::Param | N::Use => self.spaced(node),
            N::ForClause | N::IfClause => self.spaced(node),
            N::Terminated | N::Target | N::Constant | N::Word | N::Parenthesized => self.snug(node),
            N::Unary | N::Index | N::Field | N::Formal | N::Argument => self.snug(node),
            N::List | N::Pattern | N::Record => self.bracketed(node.elements()),
            N::Call => {
                self.token(node.token(0));
                self.bracketed(node.elements().skip(1));
            }
            N::MethodCall => self.method_calls(node),
            N::Binary => self.operators(node),
            N::Comprehension => self.comprehension(node),
            N::Script | N::Error | N::TermFile | N::Application | N::Wrapped | N::Signature => {
                unreachable!("no such node is inside a sound script")
            }
        }
    }

    fn spaced(&mut self, node: Node<'a>) {
        for (position, element) in node.elements().enumerate() {
            self.pieces.extend((position > 0).then_some(Piece::Space));
            self.element(element);
        }
    }

    /// With no space, but after the colon of a label.
    fn snug(&mut self, node: Node<'a>) {
        for element in node.elements() {
            self.element(element);
            if matches!(element, Element::Token(token) if token.kind() == T::Colon) {
                self.push(Piece::Space);
            }
        }
    }

    /// A script or a block: a statement to a line, and at most one blank line between two.
    fn statements(&mut self, node: Node<'a>) {
        let mut count = 0;
        for element in node.elements() {
            let first = match element {
                Element::Node(statement) => statement.token(0),
                Element::Token(token) => token,
            };
            match (element, first.kind()) {
                (Element::Token(_), T::LeftBrace) => {
                    self.token(first);
                    self.push(Piece::Indent);
                }
                (Element::Token(_), T::RightBrace) => {
                    self.push(Piece::Outdent);
                    self.pieces.extend((count > 0).then_some(Piece::LineEnds(1)));
                    self.token(first);
                }
                // Without it, a comment on either side could come to describe a parameter.
                (Element::Token(_), T::Semicolon)
                    if !has_comments(first) && !has_comments(first.next()) =>
                {
                    self.gap.extend(first)
                }
                _ => {
                    let breaks = Gap::before(first).breaks.max(self.gap.breaks);
                    self.push(Piece::LineEnds(if count > 0 { breaks.max(1) } else { 1 }));
                    self.element(element);
                    count += 1;
                }
            }
        }
    }

    /// An `if`, a `while` or a `for` that is a statement.
    fn control(&mut self, node: Node<'a>) {
        let mut elements = node.elements().peekable();
        let mut follows_block = false;
        while let Some(Element::Token(keyword)) = elements.next() {
            if keyword.kind() == T::Else {
                self.push(if follows_block {
                    Piece::Space
                } else {
                    Piece::LineEnds(1)
                });
            }
            self.token(keyword);
            let is_body =
                |element: &Element| matches!(*element, Element::Node(it) if is_statement(it));
            while let Some(element) = elements.next_if(|element| !is_body(element)) {
                match element {
                    Element::Token(word)
                        if word.next().kind() == T::LeftBrace && word.kind() != T::In =>
                    {
                        self.gap.extend(word)
                    }
                    _ => {
                        self.push(Piece::Space);
                        self.element(element);
                    }
                }
            }
            let Some(Element::Node(body)) = elements.next() else { unreachable!("it has a body") };
            follows_block = body.kind() == N::Block;
            self.body(body, keyword.kind() == T::Else && body.kind() == N::If);
        }
    }

    fn body(&mut self, body: Node<'a>, is_else_if: bool) {
        if is_else_if || body.kind() == N::Block {
            self.push(Piece::Space);
            return self.node(body);
        }
        self.group(|layout| {
            layout.indented(|layout| {
                layout.push(LINE);
                layout.node(body);
            })
        });
    }

    fn function(&mut self, node: Node<'a>) {
        let elements = Vec::from_iter(node.elements());
        let [keyword, name, ref parameters @ .., body] = elements[..] else {
            unreachable!("a function has a name and a body")
        };
        self.element(keyword);
        self.push(Piece::Space);
        self.element(name);
        self.bracketed(parameters.iter().copied());
        self.push(Piece::Space);
        self.element(body);
    }

    /// An `if` that is a value. When it is broken, each `else` starts a line.
    fn conditional(&mut self, mut node: Node<'a>) {
        self.push(Piece::Open);
        // It comes after the first `if`, which may start a line and is not itself indented.
        let mut indent = Some(Piece::Indent);
        while node.kind() == N::If {
            let [keyword, condition, then, value, otherwise, Element::Node(rest)] =
                Vec::from_iter(node.elements())[..]
            else {
                unreachable!("as a value, it has an `else`")
            };
            self.group(|layout| {
                layout.element(keyword);
                layout.pieces.extend(indent.take());
                layout.push(Piece::Space);
                layout.element(condition);
                layout.push(LINE);
                layout.element(then);
                layout.push(Piece::Space);
                layout.element(value);
            });
            self.push(LINE);
            self.element(otherwise);
            self.push(Piece::Space);
            node = rest;
        }
        self.node(node);
        self.push(Piece::Outdent);
        self.push(Piece::Close);
    }

    /// Items between brackets: beside them, or on one line below, or each on its own.
    fn bracketed(&mut self, elements: impl Iterator<Item = Element<'a>>) {
        let mut signs = Vec::new();
        let mut items = Vec::new();
        for element in elements {
            match element {
                Element::Token(sign) => signs.push(sign),
                Element::Node(item) => items.push(item),
            }
        }
        let [open, ref commas @ .., close] = signs[..] else { unreachable!("it has brackets") };
        let is_bracketed = |item: Node| {
            item.kind() == N::Argument
                && item.token(0).kind() != T::Name
                && matches!(first_child(item).kind(), N::List | N::Comprehension | N::Record)
        };
        let hugs = items.len() <= 1 && items.iter().copied().all(is_bracketed);
        self.group(|layout| {
            layout.token(open);
            if hugs {
                layout.items(&items, commas);
            } else {
                layout.indented(|layout| {
                    layout.push(SOFT);
                    layout.group(|layout| layout.items(&items, commas));
                    layout.push(Piece::LastComma);
                });
                layout.push(SOFT);
            }
            layout.token(close);
        });
    }

    fn items(&mut self, items: &[Node<'a>], commas: &[Token<'a>]) {
        let is_plain = |&item: &Node| is_small(item) && !item.tokens().any(has_comments);
        let between = &commas[..items.len().saturating_sub(1)];
        let fills_lines = items.iter().all(is_plain) && !between.iter().copied().any(has_comments);
        for (position, &item) in items.iter().enumerate() {
            let is_filled = fills_lines && position > 0;
            self.pieces.extend(is_filled.then_some(Piece::Open));
            self.pieces.extend((position > 0).then_some(LINE));
            self.node(item);
            self.pieces.extend(is_filled.then_some(Piece::Close));
            match commas.get(position) {
                Some(&comma) if position == between.len() => self.gap.extend(comma),
                // It goes before a comment that would leave it alone on a line.
                Some(&comma) if Gap::before(comma).breaks_line() => {
                    self.push(Piece::Token(Gap::default(), ","));
                    self.gap.extend(comma);
                }
                Some(&comma) => self.token(comma),
                None => {}
            }
        }
    }

    fn comprehension(&mut self, node: Node<'a>) {
        self.group(|layout| {
            layout.token(node.token(0));
            layout.indented(|layout| {
                layout.push(SOFT);
                layout.group(|layout| {
                    for (position, part) in node.children().enumerate() {
                        layout.pieces.extend((position > 0).then_some(LINE));
                        layout.node(part);
                    }
                });
            });
            layout.push(SOFT);
            layout.token(node.last_token());
        });
    }

    /// A chain of calls, which breaks before each dot but one that follows a name. Those that fit
    /// after the closing bracket of a broken head stay there.
    fn method_calls(&mut self, node: Node<'a>) {
        let (receiver, calls) = chain(node, |inner| inner.kind() == N::MethodCall);
        let call = |layout: &mut Self, call: Node<'a>| {
            layout.token(sign_of(call));
            layout.token(sign_of(call).next());
            layout.bracketed(call.elements().skip(3));
        };
        let (attached, rest) = calls.split_at(usize::from(receiver.kind() == N::Word));
        // A comment before the first dot is not in the group that starts there, so cannot break it.
        let breaks_with_head = rest.first().is_some_and(|&first| has_comments(sign_of(first)));
        self.pieces.extend(breaks_with_head.then_some(Piece::Open));
        self.node(receiver);
        for &first in attached {
            call(self, first);
        }
        self.pieces.extend((!breaks_with_head).then_some(Piece::Open));
        self.indented(|layout| {
            for &next in rest {
                layout.push(SOFT);
                call(layout, next);
            }
        });
        self.push(Piece::Close);
    }

    /// A run of signs that bind alike, which breaks before each.
    fn operators(&mut self, node: Node<'a>) {
        let power = sign_of(node).kind().binding_power();
        let is_range = matches!(sign_of(node).kind(), T::DotDot | T::DotDotEquals);
        if is_range && node.children().all(|end| end.kind() != N::Binary) {
            return self.snug(node);
        }
        let binds_alike = |inner: Node| {
            inner.kind() == N::Binary && sign_of(inner).kind().binding_power() == power
        };
        let (first, links) = chain(node, binds_alike);
        self.group(|layout| {
            layout.node(first);
            layout.indented(|layout| {
                for link in links {
                    layout.push(LINE);
                    layout.token(sign_of(link));
                    layout.push(Piece::Space);
                    layout.node(link.children().last().expect("it has operands"));
                }
            });
        });
    }
}

/// Whether it stands as a statement, and not as a value.
fn is_statement(node: Node) -> bool {
    match node.kind() {
        N::If => node.children().nth(1).is_some_and(is_statement),
        kind => matches!(kind, N::Terminated | N::Block | N::While | N::For | N::Function),
    }
}

/// What a run of links starts with, each being the first child of the next; and those, in order.
fn chain<'a>(mut node: Node<'a>, is_link: impl Fn(Node) -> bool) -> (Node<'a>, Vec<Node<'a>>) {
    let mut links = Vec::new();
    while is_link(node) {
        links.push(node);
        node = first_child(node);
    }
    links.reverse();
    (node, links)
}
