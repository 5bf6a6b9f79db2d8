//! The lossless tree: how it is stored and built, and the handles on its nodes and tokens.

use super::lexer::{self, Lexed, Lexeme};
use super::view::NodeKind;
use super::vocabulary::TokenKind;
use super::{Literal, SourceFile, grammar};
use crate::diagnostic::{Problem, Span};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// Every byte of one file, with its structure and its syntax errors.
pub struct Tree {
    file: Arc<SourceFile>,
    lexed: Lexed,
    /// Each comes after its children, so the root is the last.
    nodes: Vec<NodeData>,
    problems: Vec<Problem>,
}

/// A node as it is stored.
#[derive(Debug)]
struct NodeData {
    kind: NodeKind,
    /// The levels of nesting below it, as the limit counts them.
    levels: u16,
    tokens: Range<u32>,
    first_child: Option<NodeIndex>,
    next_sibling: Option<NodeIndex>,
}

/// A node's place in the array, plus one so that an `Option` of it takes no more room.
#[derive(Clone, Copy, Debug)]
struct NodeIndex(std::num::NonZeroU32);

/// A node of a tree.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    data: &'a NodeData,
}

/// A token of a tree.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    tree: &'a Tree,
    index: u32,
}

/// White space, a comment, or text that means nothing.
#[derive(Clone, Copy)]
pub struct Trivia<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
}

/// What a node directly holds.
#[derive(Clone, Copy)]
pub enum Element<'a> {
    Node(Node<'a>),
    Token(Token<'a>),
}

/// The nodes so far. A node is made once it has ended, from those that were made since it began.
#[derive(Debug, Default)]
pub struct Builder {
    nodes: Vec<NodeData>,
    /// The nodes that have no parent yet.
    orphans: Vec<NodeIndex>,
}

/// Where a node begins. Several may begin at one marker, each round the one before.
#[derive(Clone, Copy, Debug)]
pub struct Marker {
    pub token: u32,
    orphans: u32,
}

impl NodeIndex {
    fn position(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl Builder {
    /// Marks a beginning at this token.
    pub fn mark(&self, token: u32) -> Marker {
        Marker { token, orphans: self.orphans.len() as u32 }
    }

    /// Makes a node that ends before the token `end`, and gives the levels of nesting below it.
    pub fn finish(&mut self, kind: NodeKind, start: Marker, end: u32) -> u32 {
        let mut first_child = None;
        let mut levels = 0;
        for child in self.orphans.drain(start.orphans as usize..).rev() {
            let data = &mut self.nodes[child.position()];
            data.next_sibling = first_child.replace(child);
            levels = levels.max(data.levels + u16::from(kind.is_a_level()));
        }
        // What is broken is never lowered, and must not put what is round it past the limit.
        if kind == NodeKind::Error {
            levels = 0;
        }
        let tokens = start.token..end;
        self.nodes
            .push(NodeData { kind, levels, tokens, first_child, next_sibling: None });
        let count = (self.nodes.len() as u32)
            .try_into()
            .expect("a node has just been added");
        self.orphans.push(NodeIndex(count));
        u32::from(levels)
    }
}

impl Tree {
    /// Parses any text, in the spelling that the file's name implies.
    pub fn parse(file: &Arc<SourceFile>) -> Self {
        let lexed = lexer::lex(file);
        let (builder, problems) = grammar::parse(file, &lexed);
        assert_eq!(builder.orphans.len(), 1, "the root holds every other node");
        Self { file: file.clone(), lexed, nodes: builder.nodes, problems }
    }

    /// The node that holds every token.
    pub fn root(&self) -> Node<'_> {
        self.nodes().next_back().expect("a tree has a root")
    }

    /// Every node, each after its children.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        self.nodes.iter().map(|data| Node { tree: self, data })
    }

    /// The first syntax errors, in the order of the text.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// Whether some of the text is not made of tokens, white space and comments.
    pub fn has_strays(&self) -> bool {
        self.lexed.strays().next().is_some()
    }

    /// The empty place at the start of the file.
    pub fn start(&self) -> Span {
        Span { start: self.file.base, end: self.file.base }
    }

    /// The first token that ends after `offset`, or else the last.
    pub fn token_from(&self, offset: u32) -> Token<'_> {
        let tokens = &self.lexed.tokens;
        let index = tokens
            .partition_point(|token| token.span.end <= offset)
            .min(tokens.len() - 1);
        Token { tree: self, index: index as u32 }
    }

    /// The text at a span of this tree's file.
    pub fn text(&self, span: Span) -> &str {
        self.file.slice(span)
    }

    fn node(&self, index: NodeIndex) -> Node<'_> {
        Node { tree: self, data: &self.nodes[index.position()] }
    }
}

/// The text that the tree was parsed from.
impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut open = vec![self.root().elements()];
        while let Some(innermost) = open.last_mut() {
            match innermost.next() {
                Some(Element::Node(node)) => open.push(node.elements()),
                Some(Element::Token(token)) => {
                    for trivia in token.trivia() {
                        out.write_str(trivia.text)?;
                    }
                    out.write_str(token.text())?;
                }
                None => _ = open.pop(),
            }
        }
        Ok(())
    }
}

impl<'a> Node<'a> {
    /// What it is. [`Self::view`] gives its parts too.
    pub fn kind(self) -> NodeKind {
        self.data.kind
    }

    /// From its first token to its last, with no trivia at either end.
    pub fn span(self) -> Span {
        let first = self.token(0).span();
        if self.data.tokens.is_empty() {
            return Span { start: first.start, end: first.start };
        }
        first.to(self.last_token().span())
    }

    /// The nodes directly inside it, in order.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let first = self.data.first_child.map(|index| self.tree.node(index));
        std::iter::successors(first, |child| Some(child.tree.node(child.data.next_sibling?)))
    }

    /// Its children and its own tokens, in order.
    pub fn elements(self) -> impl Iterator<Item = Element<'a>> {
        let mut children = self.children().peekable();
        let mut tokens = self.data.tokens.clone();
        std::iter::from_fn(move || {
            if let Some(child) = children.next_if(|child| child.data.tokens.start == tokens.start) {
                tokens.start = child.data.tokens.end;
                return Some(Element::Node(child));
            }
            tokens
                .next()
                .map(|index| Element::Token(Token { tree: self.tree, index }))
        })
    }

    /// The token this far from its start, whether its own or a child's.
    pub fn token(self, offset: u32) -> Token<'a> {
        Token { tree: self.tree, index: self.data.tokens.start + offset }
    }

    /// The token that it ends with.
    pub fn last_token(self) -> Token<'a> {
        Token { tree: self.tree, index: self.data.tokens.end - 1 }
    }

    /// All of its tokens in order, its children's too.
    pub fn tokens(self) -> impl Iterator<Item = Token<'a>> {
        self.data
            .tokens
            .clone()
            .map(move |index| Token { tree: self.tree, index })
    }
}

impl<'a> Token<'a> {
    fn lexeme(self) -> &'a Lexeme {
        &self.tree.lexed.tokens[self.index as usize]
    }

    /// What it is.
    pub fn kind(self) -> TokenKind {
        self.lexeme().kind
    }

    /// Where it is, without its trivia.
    pub fn span(self) -> Span {
        self.lexeme().span
    }

    /// As it is written.
    pub fn text(self) -> &'a str {
        self.tree.text(self.span())
    }

    /// The token after this one, which must not be the file's last.
    pub fn next(self) -> Self {
        Self { index: self.index + 1, ..self }
    }

    /// The token before this one.
    pub fn previous(self) -> Option<Self> {
        Some(Self { index: self.index.checked_sub(1)?, ..self })
    }

    /// What lies between the token before and this one.
    pub fn trivia(self) -> impl DoubleEndedIterator<Item = Trivia<'a>> {
        let all = &self.tree.lexed.trivia;
        let gap_start = self.previous().map_or(0, |previous| previous.span().end);
        let [first, end] = [gap_start, self.span().start]
            .map(|offset| all.partition_point(|piece| piece.span.start < offset));
        let pieces = all[first..end].iter();
        pieces.map(move |piece| Trivia {
            kind: piece.kind,
            text: self.tree.text(piece.span),
            span: piece.span,
        })
    }

    /// The number or string that starts here, if it is a sound one.
    pub fn literal(self) -> Option<Literal> {
        let is_negative = self.kind() == TokenKind::Minus;
        let token = if is_negative { self.next() } else { self };
        Literal::read(token.kind(), token.text(), is_negative)?.ok()
    }
}

impl Trivia<'_> {
    /// How many lines end in it, if it is white space.
    pub fn line_breaks(self) -> Option<usize> {
        (self.kind == TokenKind::Space).then(|| self.text.matches('\n').count())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Sources;

    fn parsed(name: &str, text: &str) -> Tree {
        Tree::parse(&Sources::default().add(name.into(), text.into()))
    }

    /// The kinds of the statements, and the text of each error node.
    fn outline(node: Node) -> String {
        let inside: String = node.children().map(outline).collect();
        match node.kind() {
            NodeKind::Error => format!("Error<{}>({inside}) ", node.tree.text(node.span())),
            kind @ (NodeKind::Function | NodeKind::Assignment | NodeKind::Application) => {
                format!("{kind:?}({inside}) ")
            }
            _ => inside,
        }
    }

    #[test]
    fn a_broken_statement_leaves_its_neighbours_and_its_function() {
        assert_eq!(
            outline(parsed("a.burin", "fn f() { a := 1; b := (; c := 3; } d := 4;").root()),
            "Function(Assignment() Error<b := (;>() Assignment() ) Assignment() "
        );
        assert_eq!(
            outline(parsed("a.burin", "fn f() { a := 1").root()),
            "Function(Assignment() ) "
        );
        assert_eq!(
            outline(parsed("a.burin", "fn f(a b) { c := 1; } }").root()),
            "Error<fn f(a b) { c := 1; }>(Assignment() ) Error<}>() "
        );
    }

    #[test]
    fn structure_goes_on_past_the_last_error_that_is_reported() {
        for broken in ["x := ;\n", "#\n"] {
            let tree = parsed("a.burin", &(broken.repeat(30) + "fn f() {}"));
            assert_eq!(tree.problems().len(), lexer::MOST_ERRORS);
            assert!(outline(tree.root()).ends_with("Function() "));
        }
    }

    #[test]
    fn a_broken_term_keeps_what_was_complete() {
        assert_eq!(
            outline(parsed("a.term", "seq(f(1), ;)").root()),
            "Error<seq(f(1), ;)>(Application() Error<;)>() ) "
        );
    }

    #[test]
    fn a_seq_of_any_depth_is_built_shown_and_dropped() {
        let text = format!("{}1{}", "seq(".repeat(100_000), ", 1)".repeat(100_000));
        assert_eq!(parsed("a.term", &text).to_string(), text);
    }
}
