//! What the formats that are XML share.

use crate::diagnostic::is_unprintable;

/// The first line of a document.
pub const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

/// `text` for an attribute or an element. XML has no way at all to spell most control characters,
/// so those become spaces.
pub fn escaped(text: &str) -> String {
    let plain: String = text
        .chars()
        .map(|character| if is_unprintable(character) { ' ' } else { character })
        .collect();
    plain
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&apos;")
}
