//! Errors for the usual slips in a script, most of which are habits from other languages.

use super::cursor::Cursor;
use crate::diagnostic::{Problem, Span, nearest};
use crate::syntax::vocabulary::TokenKind as T;

/// How a comprehension is written.
pub const COMPREHENSION: &str = "a comprehension is written `[x * 2 for x in xs if x > 0]`";

/// The most tokens after `+=` that a fix takes along.
const LONGEST_VALUE: usize = 200;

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
        "and" => return problem.help("write `&&`").fix(cursor.span(0), "&&"),
        "or" => return problem.help("write `||`").fix(cursor.span(0), "||"),
        _ if cursor.file.slice(previous) == "not" => {
            return problem
                .help("write `!`")
                .fix(Span { end: cursor.span(0).start, ..previous }, "!");
        }
        ":=" => {
            "only a plain name, or names as in `[a, b]`, can be assigned to; \
             lists cannot be changed, and nor can records"
        }
        "if" if !cursor.starts_line(0) => "as a value, a choice is written `if c then a else b`",
        "for" if !cursor.starts_line(0) => COMPREHENSION,
        _ if ends_a_number && cursor.kind(0).is_word() => {
            let problem =
                problem.help("numbers take no unit: lengths are millimetres and angles degrees");
            let is_ours = matches!(cursor.text(0), "mm" | "deg");
            return if is_ours {
                problem.fix(cursor.span(0), "")
            } else {
                problem
            };
        }
        _ => return problem,
    };
    problem.help(help)
}

/// As [`after_expression`], where a `=` can only be meant to compare.
pub fn after_condition(cursor: Cursor, wanted: &str) -> Problem {
    let problem = after_expression(cursor, wanted);
    match cursor.kind(0) {
        T::Equals => problem.fix(cursor.span(0), "=="),
        _ => problem,
    }
}

/// As [`after_expression`], after an argument or a parameter. Other languages name one with `=`.
pub fn after_argument(cursor: Cursor, wanted: &str) -> Problem {
    let before =
        |distance: usize| Cursor { position: cursor.position.saturating_sub(distance), ..cursor };
    let is_lone_name =
        before(1).kind(0) == T::Name && matches!(before(2).kind(0), T::LeftParen | T::Comma);
    let is_checked = matches!(before(3).text(0), "assert" | "require");
    if cursor.kind(0) != T::Equals || !is_lone_name || is_checked {
        return after_condition(cursor, wanted);
    }
    let sign_and_spaces = Span { start: cursor.previous().span.end, end: cursor.span(1).start };
    after_expression(cursor, wanted).fix(sign_and_spaces, ": ")
}

/// The error for `translate([1, 0, 0]) cube(1);` or `union() { … }`, if the cursor is just after
/// the brackets of such a call.
pub fn openscad_children(cursor: Cursor) -> Option<Problem> {
    let has_child =
        matches!([cursor.kind(0), cursor.kind(1)], [T::Name, T::LeftParen] | [T::LeftBrace, _]);
    if cursor.previous().kind != T::RightParen || !has_child {
        return None;
    }
    let callee = Cursor {
        position: cursor.opening_bracket()?.checked_sub(1)?,
        ..cursor
    };
    let follows_dot = callee.position > 0 && callee.previous().kind == T::Dot;
    // A call that is ours has a shape first, and that starts with a name.
    if follows_dot || callee.kind(2) == T::Name {
        return None;
    }
    let name = callee.text(0);
    let help = match name {
        "translate" | "rotate" | "scale" | "mirror" | "color" | "offset" | "resize" => {
            format!("put the shape first: `cube(1).{name}(…);`")
        }
        "union" | "difference" | "intersection" | "hull" | "minkowski"
            if callee.kind(2) == T::RightParen =>
        {
            format!("give the shapes as arguments: `{name}(a, b);`")
        }
        _ => return None,
    };
    let problem = Problem::new(format!("`{name}` does not act on what follows it"));
    Some(problem.help(help).at(callee.span(0)))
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

/// The error for a next token that starts no value.
pub fn not_a_value(cursor: Cursor) -> Problem {
    let problem = cursor.expected("a value");
    let is_compound = cursor.kind(0) == T::Equals
        && cursor.position > 0
        && matches!(cursor.previous().kind, T::Plus | T::Minus | T::Star | T::Slash | T::Percent);
    if !is_compound {
        return problem;
    }
    problem.help("write `x := x + …`, with a plain name; lists and records cannot be changed")
}

/// The error for `a, b` where a pattern is meant, at the first name.
pub fn bare_pattern(cursor: Cursor) -> Problem {
    Problem::new("names that unpack a list stand in brackets")
        .help("write `[a, b] := pair;` or `for [a, b] in pairs`")
        .at(cursor.span(0).to(cursor.span(2)))
}

/// The error for what follows the first item of a list.
pub fn after_first_item(cursor: Cursor) -> Problem {
    let problem = after_expression(cursor, "`,` or `]`");
    if cursor.kind(0) != T::Colon {
        return problem;
    }
    problem.help(
        "for OpenSCAD's `[0 : 2 : 10]`, write `steps(0, 10, by: 2)`; for `[0 : 10]`, `0..=10`",
    )
}

/// The error for a record where a block is read.
pub fn record_for_block(cursor: Cursor) -> Problem {
    Problem::new("a `{` here starts a block, not a record")
        .help("assign with `:=`; for a record, write `name := {…};` or `return {…};`")
        .at(cursor.span(0))
}

/// Whether another language has this word for `else if`.
pub fn is_else_if(word: &str) -> bool {
    matches!(word, "elif" | "elsif" | "elseif")
}

/// The error for such a word at the start of a statement.
pub fn else_if(cursor: Cursor) -> Problem {
    Problem::new(format!("`{}` does not start a statement", cursor.text(0)))
        .help("write `else if`")
        .fix(cursor.span(0), "else if")
        .at(cursor.span(0))
}

/// The error for `name += …` and the like, at the name.
pub fn compound_assignment(cursor: Cursor) -> Problem {
    let name = cursor.text(0);
    let sign = cursor.text(1);
    let problem = Problem::new(format!("there is no `{sign}=`"))
        .help(format!("write `{name} := {name} {sign} …`"))
        .at(cursor.span(1).to(cursor.span(2)));
    let is_in_value = |&distance: &usize| {
        !matches!(cursor.kind(distance), T::Semicolon | T::End) && !cursor.starts_line(distance)
    };
    let length = (3..).take_while(is_in_value).take(LONGEST_VALUE).count();
    if length == 0 || cursor.kind(3 + length) != T::Semicolon {
        return problem;
    }
    let value = cursor.span(3).to(cursor.span(2 + length));
    let text = cursor.file.slice(value);
    let operand = if length > 1 {
        format!("({text})")
    } else {
        text.to_owned()
    };
    problem.fix(cursor.span(1).to(value), format!(":= {name} {sign} {operand}"))
}

/// The error for two words on a line, if the first is a foreign keyword or a misspelt one.
pub fn foreign_keyword(cursor: Cursor) -> Option<Problem> {
    if cursor.starts_line(1) {
        return None;
    }
    let word = cursor.text(0);
    let place = cursor.span(0);
    let problem = Problem::new(format!("`{word}` does not start a statement")).at(place);
    Some(match word {
        "let" | "var" | "const" => problem
            .help("a variable needs no declaration: write `name := value;`")
            .fix(Span { end: cursor.span(1).start, ..place }, ""),
        "function" | "def" | "func" => problem
            .help("a function starts with `fn`, as in `fn twice(x) { return 2 * x; }`")
            .fix(place, "fn"),
        "module" => problem
            .help(
                "a function starts with `fn`, and gives its shape with `return`, \
                 as in `fn peg(r) { return cylinder(r, 5); }`",
            )
            .fix(place, "fn"),
        _ => {
            let keyword = nearest(word, T::keywords())?;
            problem.help(format!("did you mean `{keyword}`?")).fix(place, keyword)
        }
    })
}
