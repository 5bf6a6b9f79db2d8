//! Errors for the usual slips in a script, most of which are habits from other languages.

use super::cursor::Cursor;
use crate::diagnostic::{Problem, nearest};
use crate::syntax::vocabulary::TokenKind as T;

/// As [`Cursor::expected`], just after an expression.
pub fn after_expression(cursor: Cursor, wanted: &str) -> Problem {
    let problem = cursor.expected(wanted);
    let previous = cursor.previous().span;
    let ends_a_number = cursor.span(0).start == previous.end
        && cursor
            .file
            .slice(previous)
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'.');
    let help = match cursor.text(0) {
        "=" => "`==` compares, `:=` assigns, and `name: value` names an argument",
        "," if ends_a_number && cursor.kind(1) == T::Int => {
            "a decimal takes a point, not a comma: 2.5"
        }
        "and" => "write `&&`",
        "or" => "write `||`",
        ":=" => "only a plain name can be assigned to; lists cannot be changed",
        _ if ends_a_number && cursor.kind(0).is_word() => {
            "numbers take no unit: lengths are millimetres and angles degrees"
        }
        _ => return problem,
    };
    problem.help(help)
}

/// The error for a next token that is not a name. `role` is what the name would be.
pub fn not_a_name(cursor: Cursor, role: &str) -> Problem {
    if !cursor.kind(0).is_keyword() {
        return cursor.expected(role);
    }
    Problem::new(format!("`{}` is a keyword, so it cannot be {role}", cursor.text(0)))
        .help("choose another name")
        .at(cursor.span(0))
}

/// The error for `a.name` with no `(` after it.
pub fn not_a_method_call(cursor: Cursor) -> Problem {
    let name = cursor.file.slice(cursor.previous().span);
    let help = format!("`a.{name}(b)` calls `{name}(a, b)`; an item of a list is `a[0]`");
    cursor.expected("`(`").help(help)
}

/// The error for `name += …` and the like, at the name.
pub fn compound_assignment(cursor: Cursor) -> Problem {
    let name = cursor.text(0);
    let sign = cursor.text(1);
    Problem::new(format!("there is no `{sign}=`"))
        .help(format!("write `{name} := {name} {sign} …`"))
        .at(cursor.span(1).to(cursor.span(2)))
}

/// The error for two words on a line, if the first is a foreign keyword or a misspelt one.
pub fn foreign_keyword(cursor: Cursor) -> Option<Problem> {
    if cursor.starts_line(1) {
        return None;
    }
    let word = cursor.text(0);
    let help = match word {
        "let" | "var" | "const" => "a variable needs no declaration: write `name := value;`".into(),
        "function" | "def" | "module" | "func" => "a function starts with `fn`".into(),
        _ => format!("did you mean `{}`?", nearest(word, T::keywords())?),
    };
    Some(
        Problem::new(format!("`{word}` does not start a statement"))
            .help(help)
            .at(cursor.span(0)),
    )
}
