//! What a script's comments say, and what each is about: the file, a statement, or a parameter.

use super::tree::{Element, Node, Token, Trivia};
use super::view::View;
use super::vocabulary::TokenKind;
use super::{SourceFile, Tree};
use crate::diagnostic::Span;
use std::sync::Arc;

/// Comments on neighbouring lines, as one text.
#[derive(Clone, Debug, PartialEq)]
pub struct Comment {
    /// Without their marks.
    pub lines: Vec<String>,
    pub span: Span,
    pub subject: Subject,
}

/// What a [`Comment`] is about. A statement is known by where it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// It heads the file, as a title or a licence does.
    File,
    /// It stands above the statement, or inside it.
    Above(u32),
    /// It follows the statement on its line.
    Beside(u32),
    /// It ends a block or the file.
    Nothing,
}

/// The comments between two tokens.
#[derive(Default)]
struct Gap<'a> {
    /// Those on the line of the first token.
    trailing: Vec<Trivia<'a>>,
    /// The rest, split at blank lines and at the marks of groups.
    paragraphs: Vec<Vec<Trivia<'a>>>,
    /// Whether the last paragraph runs right up to the second token.
    touches_next: bool,
}

impl<'a> Gap<'a> {
    fn before(token: Token<'a>) -> Self {
        let mut gap = Self::default();
        let mut is_trailing = token.previous().is_some();
        for piece in token.trivia() {
            match piece.line_breaks() {
                Some(breaks) => {
                    is_trailing &= breaks == 0;
                    gap.touches_next &= breaks < 2;
                }
                None if group_name(piece).is_some() => gap.touches_next = false,
                None if is_trailing => gap.trailing.push(piece),
                None => {
                    if !std::mem::replace(&mut gap.touches_next, true) {
                        gap.paragraphs.push(Vec::new());
                    }
                    gap.paragraphs.last_mut().expect("one is open").push(piece);
                }
            }
        }
        gap
    }

    fn take_touching(&mut self) -> Vec<Trivia<'a>> {
        let touches_next = std::mem::take(&mut self.touches_next);
        self.paragraphs.pop_if(|_| touches_next).unwrap_or_default()
    }
}

/// `Size`, if this is `/* [Size] */`.
fn group_name(piece: Trivia<'_>) -> Option<&str> {
    let inside = piece.text.strip_prefix("/*")?.strip_suffix("*/")?.trim();
    let name = inside.strip_prefix('[')?.strip_suffix(']')?.trim();
    Some(name).filter(|name| !name.is_empty() && !name.contains(['[', ']', '\n']))
}

/// Where each group of parameters starts, and its name. Only a mark at the top level counts.
pub(super) fn groups<'a>(statements: impl Iterator<Item = Node<'a>>) -> Vec<(u32, &'a str)> {
    let pieces = statements.flat_map(|statement| statement.token(0).trivia());
    pieces
        .filter_map(|piece| Some((piece.span.start, group_name(piece)?)))
        .collect()
}

/// The lines right above a `param`, and then what follows it on its line.
pub(super) fn description(param: Node) -> String {
    let mut pieces = Gap::before(param.token(0)).take_touching();
    let end = param.last_token().next();
    if end.kind() == TokenKind::Semicolon {
        pieces.extend(Gap::before(end.next()).trailing);
    }
    let lines = lines_of(&pieces);
    let is_rule = |line: &str| line.chars().all(|mark| "-=*#_~/".contains(mark));
    let worded = lines.iter().map(|line| line.trim()).filter(|line| !is_rule(line));
    Vec::from_iter(worded).join("\n")
}

/// The lines right above the statement that starts with `first`.
pub fn comment_above(first: Token) -> String {
    lines_of(&Gap::before(first).take_touching()).join("\n")
}

/// What `pieces` say, with no marks, and no blank line at either end.
fn lines_of(pieces: &[Trivia]) -> Vec<String> {
    let mut lines = Vec::new();
    for piece in pieces {
        if let Some(rest) = piece.text.strip_prefix("//") {
            let words = rest.trim_start_matches('/');
            lines.push(words.strip_prefix(char::is_whitespace).unwrap_or(words).trim_end());
        } else if let Some(rest) = piece.text.strip_prefix("/*") {
            let inside = rest.strip_suffix("*/").unwrap_or(rest).trim_end_matches('*');
            lines.extend(inside.lines().map(|line| line.trim().trim_start_matches('*').trim()));
        }
    }
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    let worded = lines.into_iter().skip_while(|line| line.is_empty());
    worded.map(str::to_owned).collect()
}

/// The comments of a sound file in order, less the descriptions of parameters and their groups.
pub fn comments(file: &Arc<SourceFile>) -> Vec<Comment> {
    let tree = Tree::parse(file);
    let mut reader = Reader::default();
    match tree.root().view() {
        View::Script(_) => reader.statements(tree.root(), None),
        _ => reader.gap(tree.root().token(0), Next::Other(None)),
    }
    reader.comments
}

/// A statement that a comment may be about.
#[derive(Clone, Copy)]
struct Statement {
    start: u32,
    is_param: bool,
    is_function: bool,
}

/// What follows a gap.
#[derive(Clone, Copy)]
enum Next {
    /// The first token of this statement.
    Start(Statement),
    /// A later token of this statement, or one that ends a block or the file.
    Other(Option<Statement>),
}

/// Goes through a script's tokens in order.
#[derive(Default)]
struct Reader {
    comments: Vec<Comment>,
    /// The statement that the last token belongs to, and whether it ended there.
    previous: Option<(Statement, bool)>,
}

impl Reader {
    /// A script, or a block that is part of `owner`.
    fn statements(&mut self, block: Node, owner: Option<Statement>) {
        for element in block.elements() {
            match element {
                Element::Node(node) => self.statement(node, owner),
                Element::Token(token) => {
                    self.gap(token, Next::Other(None));
                    self.previous = owner.map(|owner| (owner, true));
                }
            }
        }
    }

    fn statement(&mut self, node: Node, owner: Option<Statement>) {
        let bodies = match node.view() {
            View::Block(_) => return self.statements(node, owner),
            View::If(choice) => [Some(choice.then()), choice.otherwise()],
            View::While(repetition) => [Some(repetition.body()), None],
            View::For(repetition) => [Some(repetition.body()), None],
            View::Function(function) => [Some(function.body()), None],
            _ => [None, None],
        };
        let mut inner = node;
        while let View::Terminated(_) | View::Parenthesized(_) = inner.view() {
            inner = inner.children().next().expect("each holds a node");
        }
        let statement = Statement {
            start: inner.span().start,
            is_param: matches!(inner.view(), View::Param(_)),
            is_function: matches!(inner.view(), View::Function(_)),
        };
        for element in node.elements() {
            match element {
                Element::Node(child)
                    if bodies.iter().flatten().any(|b| b.span() == child.span()) =>
                {
                    self.statement(child, Some(statement));
                }
                Element::Node(child) => {
                    for token in child.tokens() {
                        self.token(token, node, statement);
                    }
                }
                Element::Token(token) => self.token(token, node, statement),
            }
        }
    }

    /// A token of `statement`, whose node is `node`.
    fn token(&mut self, token: Token, node: Node, statement: Statement) {
        let is_first = token.span().start == node.span().start;
        self.gap(
            token,
            if is_first {
                Next::Start(statement)
            } else {
                Next::Other(Some(statement))
            },
        );
        let is_last = token.span().end == node.span().end;
        self.previous = Some((statement, is_last));
    }

    fn gap(&mut self, token: Token, next: Next) {
        let mut gap = Gap::before(token);
        match self.previous {
            Some((statement, true)) if statement.is_param => {}
            Some((statement, true)) => self.push(&gap.trailing, Subject::Beside(statement.start)),
            Some((statement, false)) => self.push(&gap.trailing, Subject::Above(statement.start)),
            None => self.push(&gap.trailing, Subject::Nothing),
        }
        let subject = match next {
            Next::Start(statement) | Next::Other(Some(statement)) => {
                Subject::Above(statement.start)
            }
            Next::Other(None) => Subject::Nothing,
        };
        let own = match next {
            Next::Start(statement) if statement.is_param => {
                gap.take_touching();
                Vec::new()
            }
            // At the head of the file, a lone paragraph is the title unless it describes something.
            Next::Start(statement) if statement.is_function || gap.paragraphs.len() > 1 => {
                gap.take_touching()
            }
            _ => Vec::new(),
        };
        for paragraph in &gap.paragraphs {
            self.push(paragraph, token.previous().map_or(Subject::File, |_| subject));
        }
        self.push(&own, subject);
    }

    fn push(&mut self, pieces: &[Trivia], subject: Subject) {
        let lines = lines_of(pieces);
        if let (Some(first), Some(last), false) = (pieces.first(), pieces.last(), lines.is_empty())
        {
            self.comments
                .push(Comment { lines, span: first.span.to(last.span), subject });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Sources;

    #[test]
    fn a_description_is_what_stands_right_above_or_beside() {
        for (before, after, expected) in [
            ("// Wall\n", "", "Wall"),
            ("x := 1;\n  /* Wall */ \n  ", "", "Wall"),
            (" /// Wall\r\n", "", "Wall"),
            ("// Wall\n\n", "", ""),
            ("x := 1; // Wall\n", "", ""),
            ("// Wall\nx := 1; ", "", ""),
            ("/**\n * a\n * b\n */\n", "", "a\nb"),
            ("// Title\n\n// ----\n// a\n// b\n", " // c\n// d", "a\nb\nc"),
            ("// a\n/* [Size] */\n", " x := 1; // c", ""),
        ] {
            let text = format!("{before}param w := 1;{after}");
            let tree = Tree::parse(&Sources::default().add("a.burin".into(), text.clone()));
            let found = tree.nodes().find_map(|node| match node.view() {
                View::Param(param) => Some(param.description()),
                _ => None,
            });
            assert_eq!(found.unwrap(), expected, "{text:?}");
        }
    }

    #[test]
    fn each_comment_has_its_subject() {
        let text = "// title\nuse \"a\";\n// above\nx := [1, // inside\n2]; // beside\n\
            if x { // opens\n  y := 1;\n  // ends\n} // closes\n";
        let found = comments(&Sources::default().add("a.burin".into(), text.into()));
        let at = |statement| text.find(statement).unwrap() as u32;
        assert_eq!(
            Vec::from_iter(found.iter().map(|each| (each.lines[0].as_str(), each.subject))),
            [
                ("title", Subject::File),
                ("above", Subject::Above(at("x :="))),
                ("inside", Subject::Above(at("x :="))),
                ("beside", Subject::Beside(at("x :="))),
                ("opens", Subject::Beside(at("if x"))),
                ("ends", Subject::Nothing),
                ("closes", Subject::Beside(at("if x"))),
            ]
        );
    }
}
