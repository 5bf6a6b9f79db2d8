//! Text to terms and back. Scripts and term files give the same [`Term`].

mod decode;
mod form;
mod lexer;
mod literal;
mod operator;
mod print;
mod script;
mod sources;
mod term;
mod term_file;
mod tokens;

pub use decode::decode;
pub use form::{Argument, Domain, Form, Formal, Ident, Name};
pub use literal::{Leaf, Literal};
pub use operator::Operator;
pub use print::{Printer, quoted};
pub use sources::{Location, SourceFile, Sources};
pub use term::Term;

use crate::diagnostic::{Problem, Span};

/// Parses a file in the spelling that its name implies.
pub fn parse<V: Leaf>(file: &SourceFile) -> Result<Term<V>, Vec<Problem>> {
    if file.text.bytes().take(128).filter(|&byte| byte == 0).count() > 4 {
        let problem = Problem::new("this is a binary file, not a script")
            .help("an STL file is read by `burin inspect`, or by `import` in a script");
        return Err(vec![problem.at(Span { start: file.base, end: file.base })]);
    }
    let is_term = file
        .path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("term"));
    if is_term {
        term_file::parse(file)
    } else {
        script::parse(file)
    }
}
