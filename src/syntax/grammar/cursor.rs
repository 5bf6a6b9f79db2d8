//! A look at the tokens round one place, which takes none of them.

use crate::diagnostic::{Problem, Span, excerpt};
use crate::syntax::SourceFile;
use crate::syntax::lexer::Lexeme;
use crate::syntax::vocabulary::TokenKind;

/// A place between two tokens. A `distance` of 0 is the next one, and past the end all are `End`.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub file: &'a SourceFile,
    pub tokens: &'a [Lexeme],
    pub position: usize,
}

impl<'a> Cursor<'a> {
    fn ahead(self, distance: usize) -> Lexeme {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    /// What a coming token is.
    pub fn kind(self, distance: usize) -> TokenKind {
        self.ahead(distance).kind
    }

    /// How a coming token is written.
    pub fn text(self, distance: usize) -> &'a str {
        self.file.slice(self.ahead(distance).span)
    }

    /// Where an error about a coming token points. For the end, that is just after the last token.
    pub fn span(self, distance: usize) -> Span {
        match (self.kind(distance), self.tokens) {
            (TokenKind::End, [.., last, _]) => last.span.after(),
            (TokenKind::End, _) => Span { start: self.file.base, end: self.file.base },
            _ => self.ahead(distance).span,
        }
    }

    /// The last token that was taken, of which there must be one.
    pub fn previous(self) -> Lexeme {
        self.tokens[self.position - 1]
    }

    /// Whether a line ends between a coming token and the one before it.
    pub fn starts_line(self, distance: usize) -> bool {
        let start = self.tokens[self.position + distance - 1].span.end;
        self.file
            .slice(Span { start, end: self.span(distance).start })
            .contains('\n')
    }

    /// The position of the `(` that the last token closes, if it is in the same statement.
    pub fn opening_bracket(self) -> Option<usize> {
        let mut depth = 0;
        for (position, token) in self.tokens[..self.position].iter().enumerate().rev() {
            match token.kind {
                TokenKind::RightParen => depth += 1,
                TokenKind::LeftParen if depth == 1 => return Some(position),
                TokenKind::LeftParen => depth -= 1,
                TokenKind::Semicolon => break,
                _ => {}
            }
        }
        None
    }

    /// Whether a record comes next, with at least one field. No block starts in that way.
    pub fn starts_record(self) -> bool {
        self.kind(0) == TokenKind::LeftBrace && self.kind(2) == TokenKind::Colon
    }

    /// Whether names in brackets come next, and then a sign that assigns.
    pub fn starts_unpacking(self) -> bool {
        let mut depth = 0;
        let mut distance = 0;
        while distance == 0 || depth > 0 {
            match self.kind(distance) {
                TokenKind::LeftBracket => depth += 1,
                TokenKind::RightBracket => depth -= 1,
                TokenKind::Name | TokenKind::Comma => {}
                _ => return false,
            }
            distance += 1;
        }
        matches!(self.kind(distance), TokenKind::ColonEquals | TokenKind::Equals)
    }

    /// The error for a next token that is not `what`.
    pub fn expected(self, what: &str) -> Problem {
        let found = match self.kind(0) {
            TokenKind::End => "the end of the file".to_owned(),
            _ => format!("`{}`", excerpt(self.text(0))),
        };
        Problem::new(format!("expected {what}, found {found}")).at(self.span(0))
    }
}
