//! Expressions, by precedence climbing.

use super::{KEYWORDS, Parser};
use crate::diagnostic::{Result, Span};
use crate::syntax::lexer::Kind;
use crate::syntax::{Form, Name, Operator, Term, Value};

/// An infix sign's form, and how tightly it binds.
fn infix(sign: &str) -> Option<(Form, u8)> {
    let (operator, level) = match sign {
        "||" => return Some((Form::Or, 0)),
        "&&" => return Some((Form::And, 1)),
        "==" => (Operator::Eq, 2),
        "!=" => (Operator::Ne, 2),
        "<" => (Operator::Lt, 2),
        "<=" => (Operator::Le, 2),
        ">" => (Operator::Gt, 2),
        ">=" => (Operator::Ge, 2),
        ".." => (Operator::Range, 3),
        "..=" => (Operator::RangeTo, 3),
        "+" => (Operator::Add, 4),
        "-" => (Operator::Sub, 4),
        "*" => (Operator::Mul, 5),
        "/" => (Operator::Div, 5),
        "%" => (Operator::Mod, 5),
        _ => return None,
    };
    Some((Form::Operator(operator), level))
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<Term> {
        self.nested(|parser| parser.operation(0))
    }

    fn operation(&mut self, loosest: u8) -> Result<Term> {
        let start = self.tokens.peek().span;
        let mut left = self.unary()?;
        while let Some((form, level)) =
            infix(self.tokens.peek().text).filter(|&(_, level)| level >= loosest)
        {
            self.tokens.next();
            let right = self.operation(level + 1)?;
            left = self.finish(form, vec![left, right], start)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Term> {
        let sign = self.tokens.peek();
        // `-2` is a literal, but `-2.max(3)` negates the call.
        let is_literal = matches!(self.tokens.ahead(1).kind, Kind::Int | Kind::Real)
            && self.tokens.ahead(2).text != ".";
        let operator = match sign.text {
            "-" if !is_literal => Operator::Neg,
            "!" => Operator::Not,
            _ => return self.postfix(),
        };
        self.tokens.next();
        let operand = self.nested(Self::unary)?;
        self.finish(Form::Operator(operator), vec![operand], sign.span)
    }

    fn postfix(&mut self) -> Result<Term> {
        let start = self.tokens.peek().span;
        let mut term = self.atom()?;
        loop {
            term = if self.tokens.take(".") {
                let name = self.name("a function's name")?;
                let name_span = self.tokens.previous;
                let hint =
                    format!("`a.{name}(b)` calls `{name}(a, b)`; an item of a list is `a[0]`");
                self.tokens.need("(").map_err(|problem| problem.help(hint))?;
                self.call(name, vec![term], start)?.named_at(name_span)
            } else if self.tokens.take("[") {
                let index = self.expression()?;
                self.tokens.need("]")?;
                self.finish(Form::Operator(Operator::Index), vec![term, index], start)?
            } else {
                return Ok(term);
            };
        }
    }

    /// Reads the arguments after a `(`.
    fn call(&mut self, name: Name, mut arguments: Vec<Term>, start: Span) -> Result<Term> {
        let mut labels = Vec::new();
        self.separated(")", |parser| {
            if parser.tokens.peek().kind == Kind::Name && parser.tokens.ahead(1).text == ":" {
                labels.push(parser.name("an argument's name")?);
                parser.tokens.next();
            } else if !labels.is_empty() {
                return Err(parser
                    .tokens
                    .expected("a named argument")
                    .help("positional arguments come before named ones"));
            }
            arguments.push(parser.expression()?);
            Ok(())
        })?;
        self.finish(Form::Call(name, labels.into()), arguments, start)
    }

    fn atom(&mut self) -> Result<Term> {
        if let Some((value, span)) = self.tokens.literal()? {
            return Ok(Term::value(value, span));
        }
        let token = self.tokens.peek();
        let is_word = token.kind == Kind::Name && !KEYWORDS.contains(&token.text);
        if !is_word && !matches!(token.text, "(" | "[" | "if" | "true" | "false") {
            return Err(self.tokens.expected("a value"));
        }
        self.tokens.next();
        let mut operands = Vec::new();
        let form = match token.text {
            "(" => {
                let inner = self.expression()?;
                return if self.tokens.take(")") {
                    Ok(inner)
                } else {
                    Err(self.unexpected("`)`"))
                };
            }
            "[" => {
                self.separated("]", |parser| parser.expression().map(|item| operands.push(item)))?;
                Form::List
            }
            "if" => {
                for word in ["then", "else"] {
                    operands.push(self.expression()?);
                    self.tokens.need(word).map_err(|problem| {
                        problem.help("as a value, it is written `if c then a else b`")
                    })?;
                }
                operands.push(self.expression()?);
                Form::If
            }
            "true" | "false" => Form::Value(Value::Bool(token.text == "true")),
            name if self.tokens.take("(") => {
                let name = self.tokens.intern(name);
                return Ok(self.call(name, operands, token.span)?.named_at(token.span));
            }
            name if self.bindings.is_variable(name) => Form::Deref(self.tokens.intern(name)),
            "done" => Form::Value(Value::Done),
            "empty" => Form::Value(Value::Empty),
            name @ ("init" | "paint" | "clear" | "test") => {
                Form::Call(self.tokens.intern(name), [].into())
            }
            name => Form::Deref(self.tokens.intern(name)),
        };
        self.finish(form, operands, token.span)
    }
}
