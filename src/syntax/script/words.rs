//! Whether a word such as `empty` or `clear` is a variable at some place, or has its own meaning.
//!
//! No such word is reserved. A function that binds one has it as a variable, and so has the whole
//! file if its top level binds it, since functions read the top level.

use crate::syntax::lexer::Token;
use rustc_hash::{FxHashMap, FxHashSet};

type Names<'a> = FxHashSet<&'a str>;

/// The names that a file binds, and where.
#[derive(Default)]
pub struct Bindings<'a> {
    /// A name before `:=` counts from the start; a loop's variable or a parameter once it is read.
    so_far: Names<'a>,
    top_level: Names<'a>,
    /// By the place of each `fn`.
    functions: FxHashMap<u32, Names<'a>>,
    /// Those of the function that is being parsed.
    locals: Names<'a>,
}

impl<'a> Bindings<'a> {
    /// Looks ahead of the parser, since a name may be read above the line that assigns it.
    pub fn scan(tokens: &[Token<'a>]) -> Self {
        let mut bindings = Self::default();
        let mut function = None;
        let mut depth = 0usize;
        for pair in tokens.windows(2) {
            let name = match (pair[0].text, pair[1].text) {
                (name, ":=") => {
                    bindings.so_far.insert(name);
                    name
                }
                ("for", name) => name,
                (other, _) => {
                    match other {
                        "fn" => function = Some(pair[0].span.start),
                        "{" => depth += 1,
                        "}" if depth > 1 => depth -= 1,
                        "}" => (function, depth) = (None, 0),
                        _ => {}
                    }
                    continue;
                }
            };
            match function {
                Some(start) => bindings.functions.entry(start).or_default().insert(name),
                None => bindings.top_level.insert(name),
            };
        }
        bindings
    }

    pub fn enter_function(&mut self, keyword: Token) {
        self.locals = self.functions.remove(&keyword.span.start).unwrap_or_default();
    }

    pub fn leave_function(&mut self) {
        self.locals.clear();
    }

    pub fn bind(&mut self, name: &'a str) {
        self.so_far.insert(name);
    }

    pub fn add_parameter(&mut self, name: &'a str) {
        self.locals.insert(name);
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.so_far.contains(name) && (self.locals.contains(name) || self.top_level.contains(name))
    }
}
