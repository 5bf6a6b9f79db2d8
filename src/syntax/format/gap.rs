//! What stands between two tokens, as far as the style keeps it.

use crate::syntax::tree::Token;
use crate::syntax::vocabulary::TokenKind;

/// A comment that is to be printed.
pub struct Remark<'a> {
    pub text: &'a str,
    /// The line ends before it: none if it follows a token on its line, and else one or two.
    pub breaks: usize,
    /// Whether nothing may follow it on its line.
    pub ends_line: bool,
}

/// The comments before a token.
#[derive(Default)]
pub struct Gap<'a> {
    pub remarks: Vec<Remark<'a>>,
    /// The line ends after the last of them, up to two.
    pub breaks: usize,
    /// Whether the line of the token before has ended.
    is_below: bool,
}

impl<'a> Gap<'a> {
    /// What is before `token`, and nothing else.
    pub fn before(token: Token<'a>) -> Self {
        let mut gap = Self::default();
        gap.extend(token);
        gap
    }

    /// Adds what is before `token`. Tokens that are dropped share a gap with the next.
    pub fn extend(&mut self, token: Token<'a>) {
        self.is_below |= token.previous().is_none();
        for piece in token.trivia() {
            if let Some(breaks) = piece.line_breaks() {
                self.breaks = self.breaks.max(breaks.min(2));
                self.is_below |= breaks > 0;
                continue;
            }
            let breaks = std::mem::take(&mut self.breaks).max(usize::from(self.is_below));
            let ends_line = self.is_below || piece.kind == TokenKind::LineComment;
            self.remarks
                .push(Remark { text: piece.text.trim_end(), breaks, ends_line });
        }
    }

    /// Whether the tokens on either side cannot be on one line.
    pub fn breaks_line(&self) -> bool {
        self.remarks
            .iter()
            .any(|remark| remark.ends_line || remark.text.contains('\n'))
    }
}
