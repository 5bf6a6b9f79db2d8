//! The standard library: the scripts in `src/std`, which `use "std:NAME";` reads from the binary.

use crate::diagnostic::{Problem, Result, Span, excerpt};
use crate::syntax::Sources;

/// What a `use` of a module starts with, and so does the path of its source.
pub const PREFIX: &str = "std:";

/// Each module's path and text.
pub const MODULES: [(&str, &str); 7] = [
    ("std:curves", include_str!("../std/curves.burin")),
    ("std:fasteners", include_str!("../std/fasteners.burin")),
    ("std:gears", include_str!("../std/gears.burin")),
    ("std:gridfinity", include_str!("../std/gridfinity.burin")),
    ("std:metric", include_str!("../std/metric.burin")),
    ("std:patterns", include_str!("../std/patterns.burin")),
    ("std:threads", include_str!("../std/threads.burin")),
];

/// That of the module that has just this path, if one has.
pub fn text_of(path: &str) -> Option<&'static str> {
    MODULES
        .iter()
        .find(|(known, _)| *known == path)
        .map(|&(_, text)| text)
}

/// The text of the module at a path that starts with [`PREFIX`].
pub fn text(path: &str) -> Result<&'static str> {
    if let Some(text) = text_of(path) {
        return Ok(text);
    }
    let names = MODULES.map(|(known, _)| &known[PREFIX.len()..]);
    let name = &path[PREFIX.len()..];
    let stem = name.trim_end_matches(".burin");
    let problem = Problem::new(format!("the standard library has no `{}`", excerpt(name)));
    let exact = names.into_iter().find(|known| *known == stem);
    Err(match exact.or_else(|| crate::diagnostic::nearest(stem, names)) {
        Some(best) => problem
            .help(format!("did you mean `{PREFIX}{best}`?"))
            .fix_word(path, format!("{PREFIX}{best}")),
        None => problem.help(format!("it has {}", names.join(", "))),
    })
}

/// Whether a module's function is for its users. The rest are its own helpers.
pub fn is_public(function: &str) -> bool {
    !function.starts_with('_')
}

/// The path of the module that offers a function.
pub fn module_with(function: &str) -> Option<&'static str> {
    let head = format!("\nfn {function}(");
    let found = MODULES.iter().find(|(_, text)| text.contains(&head));
    found.filter(|_| is_public(function)).map(|(path, _)| *path)
}

/// Whether a span lies in a module.
pub fn holds(sources: &Sources, span: Span) -> bool {
    let path = sources.file(span).path.as_os_str();
    MODULES.iter().any(|(known, _)| path == *known)
}

/// A problem inside a module, moved out to the call that the user wrote.
pub fn at_users_call(problem: &Problem, sources: &Sources) -> Problem {
    let mut moved = problem.clone();
    let users = problem.calls.iter().position(|(_, span)| !holds(sources, *span));
    if let Some(position) = users
        && problem.span.is_some_and(|span| holds(sources, span))
    {
        let (function, call) = &problem.calls[position];
        moved.0.span = Some(*call);
        moved.0.calls.drain(..=position);
        // A `require` speaks of the user's arguments. Any other message is about code out of sight.
        if problem.cause == crate::diagnostic::Cause::Other {
            moved.0.message = format!("in `{function}`: {}", problem.message);
        }
    }
    moved
}
