//! The parser for `.term` files. It keeps its own stack, since a `seq` may be of any depth.

use super::lexer::{self, Kind};
use super::term::too_deep;
use super::tokens::Tokens;
use super::{
    Argument, Domain, Form, Formal, Ident, Leaf, Literal, Name, Operator, SourceFile, Term,
};
use crate::diagnostic::{Problem, Result, Span, counted};
use crate::limits;

const WITH_SUBJECT: [&str; 8] = ["assign", "deref", "for", "fn", "param", "use", "call", "frame"];
const WRAPPERS: [&str; 6] = ["int32", "real64", "bool", "string", "solid", "outline"];
const OTHER_HEADS: [&str; 7] = ["seq", "if", "while", "and", "or", "list", "return"];

/// Whether `name(…)` is something other than a call in a term file.
pub fn is_reserved(name: &str) -> bool {
    WITH_SUBJECT.contains(&name)
        || WRAPPERS.contains(&name)
        || OTHER_HEADS.contains(&name)
        || Operator::named(name).is_some()
}

/// A `head(` or a `[` that is not closed yet.
struct Open<'a, V> {
    head: &'a str,
    start: Span,
    /// The name that comes first in the brackets, or else the head.
    subject: Ident,
    operands: Vec<Term<V>>,
    labels: Vec<Ident>,
    /// A function's parameters.
    parameters: Vec<(Ident, bool)>,
    in_signature: bool,
}

struct Parser<'a, V> {
    tokens: Tokens<'a>,
    file: &'a SourceFile,
    open: Vec<Open<'a, V>>,
    nesting: u32,
}

pub fn parse<V: Leaf>(file: &SourceFile) -> Result<Term<V>, Vec<Problem>> {
    let (tokens, problems) = lexer::tokens(file);
    if !problems.is_empty() {
        return Err(problems);
    }
    Parser {
        tokens: Tokens::new(&tokens),
        file,
        open: Vec::new(),
        nesting: 0,
    }
    .whole()
    .map_err(|problem| vec![problem])
}

impl<'a, V: Leaf> Parser<'a, V> {
    fn whole(&mut self) -> Result<Term<V>> {
        loop {
            let Some(term) = self.advance()? else { continue };
            match self.open.last_mut() {
                Some(parent) => parent.operands.push(term),
                None if self.tokens.at_end() => return Ok(term),
                None => {
                    return Err(self
                        .tokens
                        .expected("the end of the file")
                        .help("a term file holds one term; join several with `seq`"));
                }
            }
            self.tokens.take(",");
        }
    }

    /// Reads on a little, and gives a term if that completed one.
    fn advance(&mut self) -> Result<Option<Term<V>>> {
        let Some(mut parent) = self.open.pop() else { return self.start_term() };
        let mut term_follows = true;
        if parent.in_signature {
            term_follows = self.parameter(&mut parent)?;
        } else if self.tokens.take(if parent.head == "[" { "]" } else { ")" }) {
            self.nesting -= u32::from(parent.head != "seq");
            let span = parent.start.to(self.tokens.previous);
            return parent.close(span).map(Some).map_err(|problem| problem.at(span));
        } else if self.tokens.at_end() {
            return Err(Problem::new(format!("this `{}` is never closed", parent.head))
                .help("add the missing bracket")
                .at(parent.start));
        } else if self.tokens.ahead(1).text == ":" {
            parent.labels.push(self.name()?);
            self.tokens.next();
        } else if !parent.labels.is_empty() {
            return Err(self
                .tokens
                .expected("a named argument")
                .help("positional arguments come first"));
        }
        self.open.push(parent);
        if term_follows { self.start_term() } else { Ok(None) }
    }

    /// Reads one entry of `[a, b: default]`, and says whether a default follows.
    fn parameter(&mut self, function: &mut Open<V>) -> Result<bool> {
        let mut has_default = false;
        if self.tokens.take("]") {
            function.in_signature = false;
        } else {
            let name = self.name()?;
            has_default = self.tokens.take(":");
            function.parameters.push((name, has_default));
        }
        if !has_default {
            self.tokens.take(",");
        }
        Ok(has_default)
    }

    fn name(&mut self) -> Result<Ident> {
        if let Some(token) = self.tokens.take_if(|token| token.kind == Kind::Name) {
            return Ok(self.tokens.intern(token.text, token.span));
        }
        let problem = self.tokens.expected("a name");
        match self.tokens.literal()? {
            Some((Literal::Str(text), span)) => Ok(Ident { text: text.into(), span }),
            _ => Err(problem),
        }
    }

    fn start_term(&mut self) -> Result<Option<Term<V>>> {
        if let Some((value, span)) = self.tokens.literal()? {
            return Ok(Some(Term::value(value.into(), span)));
        }
        let token = self
            .tokens
            .take_if(|token| token.kind == Kind::Name || token.text == "[")
            .ok_or_else(|| self.tokens.expected("a term"))?;
        if token.kind == Kind::Name && !self.tokens.take("(") {
            return self.word(token.text, token.span).map(Some);
        }
        if WRAPPERS.contains(&token.text) {
            let value = self.wrapped(token.text)?;
            self.tokens.need(")")?;
            return Ok(Some(Term::value(value.into(), token.span.to(self.tokens.previous))));
        }
        self.nesting += u32::from(token.text != "seq");
        if self.nesting > limits::NESTING + 2 {
            return Err(too_deep(token.span));
        }
        let mut open = Open {
            head: token.text,
            start: token.span,
            subject: self.tokens.intern(token.text, token.span),
            operands: Vec::new(),
            labels: Vec::new(),
            parameters: Vec::new(),
            in_signature: false,
        };
        if WITH_SUBJECT.contains(&token.text) {
            open.subject = self.name()?;
            self.tokens.take(",");
        }
        if token.text == "fn" {
            self.tokens.need("[")?;
            open.in_signature = true;
        }
        self.open.push(open);
        Ok(None)
    }

    fn word(&mut self, word: &'a str, span: Span) -> Result<Term<V>> {
        let form = match word {
            "true" | "True" => Form::Value(Literal::Bool(true).into()),
            "false" | "False" => Form::Value(Literal::Bool(false).into()),
            "done" => Form::Value(Literal::Done.into()),
            "empty" => Form::Value(Literal::Empty.into()),
            "init" | "paint" | "clear" | "test" => Form::Call {
                callee: self.tokens.intern(word, span),
                arguments: Vec::new(),
            },
            "pi" => Form::Deref { variable: self.tokens.intern(word, span) },
            _ => {
                return Err(Problem::new(format!("`{word}` is not a term"))
                    .help(format!("to read a variable, write `deref({word})`"))
                    .at(span));
            }
        };
        Ok(Term::new(form, span))
    }

    fn wrapped(&mut self, wrapper: &str) -> Result<Literal> {
        if wrapper == "string" && self.tokens.peek().kind != Kind::Str {
            let start = self.tokens.previous.end;
            while self.tokens.take_if(|token| token.text != ")").is_some() {}
            let range = (start - self.file.base) as usize
                ..(self.tokens.previous.end - self.file.base) as usize;
            return Ok(Literal::Str(self.file.text[range].trim().into()));
        }
        let problem = self.tokens.expected(&format!("what `{wrapper}` holds"));
        match (wrapper, self.tokens.literal()?.map(|(value, _)| value)) {
            ("int32", Some(value @ Literal::Int(_)))
            | ("real64", Some(value @ Literal::Real(_)))
            | ("string", Some(value)) => Ok(value),
            ("real64", Some(Literal::Int(number))) => Ok(Literal::Real(f64::from(number))),
            ("solid", Some(Literal::Int(handle))) => Ok(Literal::Solid(handle)),
            ("outline", Some(Literal::Int(handle))) => Ok(Literal::Outline(handle)),
            ("bool", None) => match self.tokens.next().text {
                "True" | "true" => Ok(Literal::Bool(true)),
                "False" | "false" => Ok(Literal::Bool(false)),
                _ => Err(problem),
            },
            _ => Err(problem),
        }
    }
}

impl<V: Leaf> Open<'_, V> {
    fn close(mut self, span: Span) -> Result<Term<V>> {
        let count = self.operands.len();
        if self.head == "[" && self.labels.is_empty() {
            let items = self.operands.iter().map(|item| item.as_value().cloned());
            if let Some(items) = items.collect() {
                return Ok(Term::value(V::from_items(items)?, span));
            }
        }
        let mut description = Name::from("");
        let mut domain = Vec::new();
        let wanted = match self.head {
            "[" | "list" => count,
            "seq" | "while" | "and" | "or" | "for" => 2,
            "if" => {
                if count == 2 {
                    self.operands.push(Term::done(span));
                }
                3
            }
            "return" | "assign" | "frame" => 1,
            "deref" | "use" => 0,
            "fn" => 1 + self.parameters.iter().filter(|parameter| parameter.1).count(),
            "param" => {
                if self.labels.pop_if(|label| &*label.text == "about").is_some() {
                    let about = self.operands.pop();
                    let text = about.and_then(|text| text.as_value().map(V::to_plain_text));
                    description = text.unwrap_or_default().into();
                }
                domain = self.labels.drain(..).map(|label| label.to_string()).collect();
                if !matches!(&*domain.join(" "), "" | "in" | "from to" | "from below") {
                    return Err(Problem::new(
                        "`param` takes `from:` with `to:` or `below:`, or `in:`, and then `about:`",
                    ));
                }
                1 + domain.len()
            }
            head => match Operator::named(head) {
                Some(operator) => operator.arity(),
                None => {
                    let unlabelled = std::iter::repeat_n(None, count - self.labels.len());
                    let labels = unlabelled.chain(self.labels.into_iter().map(Some));
                    let arguments = labels
                        .zip(self.operands)
                        .map(|(label, value)| Argument { label, value })
                        .collect();
                    return Term::within_limit(
                        Form::Call { callee: self.subject, arguments },
                        span,
                    );
                }
            },
        };
        if let Some(label) = self.labels.first() {
            return Err(Problem::new(format!("`{}` takes no `{label}:`", self.head)));
        }
        if self.operands.len() != wanted {
            let wanted = counted(wanted, "term", "terms");
            return Err(Problem::new(format!("`{}` takes {wanted}, not {count}", self.head)));
        }
        let variable = self.subject;
        let mut operands = self.operands.into_iter();
        let mut next = || operands.next().expect("the operands were counted");
        let form = match self.head {
            "[" | "list" => Form::List { items: operands.collect() },
            "seq" => Form::Seq { first: next(), rest: next() },
            "if" => Form::If { condition: next(), then: next(), otherwise: next() },
            "while" => Form::While { condition: next(), body: next() },
            "and" => Form::And { left: next(), right: next() },
            "or" => Form::Or { left: next(), right: next() },
            "return" => Form::Return { value: next() },
            "assign" => Form::Assign { variable, value: next() },
            "deref" => Form::Deref { variable },
            "for" => Form::For { variable, over: next(), body: next() },
            "use" => Form::Use { path: variable.text },
            "frame" => Form::Frame { name: variable.text, body: next() },
            "fn" => {
                let parameters = self
                    .parameters
                    .into_iter()
                    .map(|(name, has_default)| Formal {
                        name,
                        default: has_default.then(&mut next),
                    })
                    .collect();
                Form::Function { name: variable, parameters, body: next() }
            }
            "param" => {
                let default = next();
                let domain = match &domain[..] {
                    [] => Domain::Any,
                    [_] => Domain::Choices { list: next() },
                    [.., end] => {
                        Domain::Range { low: next(), high: next(), inclusive: end == "to" }
                    }
                };
                Form::Param { variable, default, domain, description }
            }
            head => match Operator::named(head).expect("any other head is a call") {
                operator if operator.arity() == 1 => Form::Unary { operator, operand: next() },
                operator => Form::Binary { operator, left: next(), right: next() },
            },
        };
        Term::within_limit(form, span)
    }
}
