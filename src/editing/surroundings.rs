//! What is round the cursor, from the tokens alone.

use crate::syntax::{Token, TokenKind as T, Tree};

/// The call whose brackets a place is in.
pub struct OpenCall<'a> {
    pub callee: &'a str,
    /// How many arguments come before the present one, with any that stands before a dot.
    pub position: usize,
    /// Those of the earlier arguments.
    pub labels: Vec<&'a str>,
    /// That of the present one.
    pub label: Option<&'a str>,
    /// Whether the place is in no other bracket inside it.
    pub is_innermost: bool,
}

/// The tokens that end at or before `offset`, nearest first.
pub fn tokens_before(tree: &Tree, offset: u32) -> impl Iterator<Item = Token<'_>> {
    let from = Some(tree.token_from(offset));
    std::iter::successors(from, |token| token.previous())
        .filter(move |token| token.kind() != T::End && token.span().end <= offset)
}

/// The comment or the string that `offset` is in, as far as that.
pub fn prose_at(tree: &Tree, offset: u32) -> Option<&str> {
    let next = tree.token_from(offset);
    let trivia = next.trivia().map(|piece| (piece.kind, piece.span, piece.text));
    let last = next.previous().into_iter().chain([next]);
    let mut pieces = trivia.chain(last.map(|token| (token.kind(), token.span(), token.text())));
    pieces.find_map(|(kind, span, text)| {
        let end = match kind {
            T::LineComment | T::Unterminated => span.end + 1,
            T::BlockComment | T::Str => span.end,
            _ => return None,
        };
        (span.start < offset && offset < end).then(|| &text[..(offset - span.start) as usize])
    })
}

/// `None` if `offset` is in the brackets of no call.
pub fn open_call(tree: &Tree, offset: u32) -> Option<OpenCall<'_>> {
    let start = |is_innermost| OpenCall {
        callee: "",
        position: 0,
        labels: Vec::new(),
        label: None,
        is_innermost,
    };
    let mut call = start(true);
    let mut depth = 0;
    for token in tokens_before(tree, offset).take_while(|token| token.kind() != T::Semicolon) {
        let name = token.previous().filter(|previous| previous.kind() == T::Name);
        match (token.kind(), name) {
            (T::RightParen | T::RightBracket | T::RightBrace, _) => depth += 1,
            (T::LeftParen | T::LeftBracket | T::LeftBrace, _) if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            (T::Comma, _) => call.position += 1,
            (T::Colon, Some(label)) if call.position == 0 => call.label = Some(label.text()),
            (T::Colon, Some(label)) => call.labels.push(label.text()),
            (T::LeftParen, Some(callee)) => {
                let before = callee.previous().map(Token::kind);
                let position = call.position + usize::from(before == Some(T::Dot));
                let call = OpenCall { callee: callee.text(), position, ..call };
                return (before != Some(T::Fn)).then_some(call);
            }
            (T::LeftParen | T::LeftBracket | T::LeftBrace, _) => call = start(false),
            _ => {}
        }
    }
    None
}

/// The names between a `for` and its `in`, in the statement that `offset` is in.
pub fn loop_variables(tree: &Tree, offset: u32) -> Vec<&str> {
    let is_within = |token: &Token| !matches!(token.kind(), T::Semicolon | T::End);
    let first = tokens_before(tree, offset).take_while(is_within).last();
    let onward = std::iter::successors(first, |token| Some(token.next()).filter(is_within));
    let mut names = Vec::new();
    let mut is_in_pattern = false;
    for token in onward {
        match token.kind() {
            T::For | T::In => is_in_pattern = token.kind() == T::For,
            T::Name if is_in_pattern => names.push(token.text()),
            _ => {}
        }
    }
    names
}
