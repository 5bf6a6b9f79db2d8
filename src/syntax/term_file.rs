//! The parser for `.term` files. It keeps its own stack, since a `seq` may be of any depth.

use super::lexer::{self, Kind};
use super::tokens::Tokens;
use super::{Domain, Form, Name, Operator, SourceFile, Term, Value};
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
#[derive(Default)]
struct Open<'a> {
    head: &'a str,
    start: Span,
    subject: Option<Name>,
    /// The place of the subject, or else of the head.
    name_span: Span,
    operands: Vec<Term>,
    labels: Vec<Name>,
    /// A function's parameters.
    parameters: Vec<(Name, bool)>,
    in_signature: bool,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    file: &'a SourceFile,
    open: Vec<Open<'a>>,
    nesting: u32,
}

pub fn parse(file: &SourceFile) -> Result<Term, Vec<Problem>> {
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

impl<'a> Parser<'a> {
    fn whole(&mut self) -> Result<Term> {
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
    fn advance(&mut self) -> Result<Option<Term>> {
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
    fn parameter(&mut self, function: &mut Open) -> Result<bool> {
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

    fn name(&mut self) -> Result<Name> {
        if let Some(token) = self.tokens.take_if(|token| token.kind == Kind::Name) {
            return Ok(self.tokens.intern(token.text));
        }
        let problem = self.tokens.expected("a name");
        match self.tokens.literal()? {
            Some((Value::Str(text), _)) => Ok(text.as_str().into()),
            _ => Err(problem),
        }
    }

    fn start_term(&mut self) -> Result<Option<Term>> {
        if let Some((value, span)) = self.tokens.literal()? {
            return Ok(Some(Term::value(value, span)));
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
            return Ok(Some(Term::value(value, token.span.to(self.tokens.previous))));
        }
        self.nesting += u32::from(token.text != "seq");
        if self.nesting > limits::NESTING + 2 {
            return Err(Term::too_deep(token.span));
        }
        let mut open = Open {
            head: token.text,
            start: token.span,
            name_span: token.span,
            ..Open::default()
        };
        if WITH_SUBJECT.contains(&token.text) {
            open.subject = Some(self.name()?);
            open.name_span = self.tokens.previous;
            self.tokens.take(",");
        }
        if token.text == "fn" {
            self.tokens.need("[")?;
            open.in_signature = true;
        }
        self.open.push(open);
        Ok(None)
    }

    fn word(&mut self, word: &'a str, span: Span) -> Result<Term> {
        let form = match word {
            "true" | "True" => Form::Value(Value::Bool(true)),
            "false" | "False" => Form::Value(Value::Bool(false)),
            "done" => Form::Value(Value::Done),
            "empty" => Form::Value(Value::Empty),
            "init" | "paint" | "clear" | "test" => Form::Call(self.tokens.intern(word), [].into()),
            "pi" => Form::Deref(self.tokens.intern(word)),
            _ => {
                return Err(Problem::new(format!("`{word}` is not a term"))
                    .help(format!("to read a variable, write `deref({word})`"))
                    .at(span));
            }
        };
        Ok(Term::new(form, Vec::new(), span))
    }

    fn wrapped(&mut self, wrapper: &str) -> Result<Value> {
        if wrapper == "string" && self.tokens.peek().kind != Kind::Str {
            let start = self.tokens.previous.end;
            while self.tokens.take_if(|token| token.text != ")").is_some() {}
            let range = (start - self.file.base) as usize
                ..(self.tokens.previous.end - self.file.base) as usize;
            return Ok(Value::string(self.file.text[range].trim()));
        }
        let problem = self.tokens.expected(&format!("what `{wrapper}` holds"));
        match (wrapper, self.tokens.literal()?.map(|(value, _)| value)) {
            ("int32", Some(value @ Value::Int(_)))
            | ("real64", Some(value @ Value::Real(_)))
            | ("string", Some(value)) => Ok(value),
            ("real64", Some(Value::Int(number))) => Ok(Value::Real(f64::from(number))),
            ("solid", Some(Value::Int(handle))) => Ok(Value::Solid(handle)),
            ("outline", Some(Value::Int(handle))) => Ok(Value::Outline(handle)),
            ("bool", None) => match self.tokens.next().text {
                "True" | "true" => Ok(Value::Bool(true)),
                "False" | "false" => Ok(Value::Bool(false)),
                _ => Err(problem),
            },
            _ => Err(problem),
        }
    }
}

impl Open<'_> {
    fn close(mut self, span: Span) -> Result<Term> {
        let subject = self.subject.take().unwrap_or_else(|| self.head.into());
        let count = self.operands.len();
        let (form, wanted) = match self.head {
            "[" => {
                let items: Option<Vec<Value>> =
                    self.operands.iter().map(|item| item.as_value().cloned()).collect();
                match items {
                    Some(items) if self.labels.is_empty() => {
                        return Ok(Term::value(Value::list(items)?, span));
                    }
                    _ => (Form::List, count),
                }
            }
            "seq" => (Form::Seq, 2),
            "if" => {
                if count == 2 {
                    self.operands.push(Term::value(Value::Done, span));
                }
                (Form::If, 3)
            }
            "while" => (Form::While, 2),
            "and" => (Form::And, 2),
            "or" => (Form::Or, 2),
            "list" => (Form::List, count),
            "return" => (Form::Return, 1),
            "assign" => (Form::Assign(subject), 1),
            "deref" => (Form::Deref(subject), 0),
            "for" => (Form::For(subject), 2),
            "use" => (Form::Use(subject), 0),
            "frame" => (Form::Frame(subject), 1),
            "fn" => {
                let defaults = self.parameters.iter().filter(|parameter| parameter.1).count();
                (Form::Function(subject, self.parameters.as_slice().into()), defaults + 1)
            }
            "param" => self.param(subject)?,
            head => match Operator::named(head) {
                Some(operator) => (Form::Operator(operator), operator.arity()),
                None => (Form::Call(subject, std::mem::take(&mut self.labels).into()), count),
            },
        };
        if let Some(label) = self.labels.first() {
            return Err(Problem::new(format!("`{}` takes no `{label}:`", self.head)));
        }
        if self.operands.len() != wanted {
            return Err(Problem::new(format!(
                "`{}` takes {}, not {count}",
                self.head,
                counted(wanted, "term", "terms")
            )));
        }
        Ok(Term::within_limit(form, self.operands, span)?.named_at(self.name_span))
    }

    fn param(&mut self, name: Name) -> Result<(Form, usize)> {
        let mut description = Name::from("");
        if self.labels.pop_if(|label| &**label == "about").is_some() {
            description = self
                .operands
                .pop()
                .and_then(|text| text.as_value().map(Value::plain_text))
                .unwrap_or_default()
                .into();
        }
        let labels = std::mem::take(&mut self.labels);
        let domain = match labels.iter().map(|label| &**label).collect::<Vec<_>>()[..] {
            [] => Domain::Any,
            ["in"] => Domain::Choices,
            ["from", "to"] => Domain::Range { inclusive: true },
            ["from", "below"] => Domain::Range { inclusive: false },
            _ => {
                return Err(Problem::new(
                    "`param` takes `from:` with `to:` or `below:`, or `in:`, and then `about:`",
                ));
            }
        };
        Ok((Form::Param(name, domain, description), 1 + labels.len()))
    }
}
