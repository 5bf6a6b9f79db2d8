//! Expressions, by precedence climbing.

use super::{KEYWORDS, Parser};
use crate::diagnostic::{Result, Span};
use crate::syntax::lexer::Kind;
use crate::syntax::{Argument, Form, Ident, Leaf, Literal, Operator, Term};

/// An infix sign's form, and how tightly it binds.
fn infix(sign: &str) -> Option<(Option<Operator>, u8)> {
    let (operator, level) = match sign {
        "||" => return Some((None, 0)),
        "&&" => return Some((None, 1)),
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
    Some((Some(operator), level))
}

impl<V: Leaf> Parser<'_, V> {
    pub(super) fn expression(&mut self) -> Result<Term<V>> {
        self.nested(|parser| parser.operation(0))
    }

    fn operation(&mut self, loosest: u8) -> Result<Term<V>> {
        let start = self.tokens.peek().span;
        let mut left = self.unary()?;
        while let Some((operator, level)) =
            infix(self.tokens.peek().text).filter(|&(_, level)| level >= loosest)
        {
            self.tokens.next();
            let right = self.operation(level + 1)?;
            let form = match operator {
                Some(operator) => Form::Binary { operator, left, right },
                None if level == 0 => Form::Or { left, right },
                None => Form::And { left, right },
            };
            left = self.finish(form, start)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Term<V>> {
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
        self.finish(Form::Unary { operator, operand }, sign.span)
    }

    fn postfix(&mut self) -> Result<Term<V>> {
        let start = self.tokens.peek().span;
        let mut term = self.atom()?;
        loop {
            term = if self.tokens.take(".") {
                let name = self.name("a function's name")?;

                let hint =
                    format!("`a.{name}(b)` calls `{name}(a, b)`; an item of a list is `a[0]`");
                self.tokens.need("(").map_err(|problem| problem.help(hint))?;
                self.call(name, vec![Argument { label: None, value: term }], start)?
            } else if self.tokens.take("[") {
                let index = self.expression()?;
                self.tokens.need("]")?;
                self.finish(
                    Form::Binary { operator: Operator::Index, left: term, right: index },
                    start,
                )?
            } else {
                return Ok(term);
            };
        }
    }

    /// Reads the arguments after a `(`.
    fn call(
        &mut self,
        callee: Ident,
        mut arguments: Vec<Argument<V>>,
        start: Span,
    ) -> Result<Term<V>> {
        self.separated(")", |parser| {
            let mut label = None;
            if parser.tokens.peek().kind == Kind::Name && parser.tokens.ahead(1).text == ":" {
                label = Some(parser.name("an argument's name")?);
                parser.tokens.next();
            } else if arguments.last().is_some_and(|last| last.label.is_some()) {
                return Err(parser
                    .tokens
                    .expected("a named argument")
                    .help("positional arguments come before named ones"));
            }
            arguments.push(Argument { label, value: parser.expression()? });
            Ok(())
        })?;
        self.finish(Form::Call { callee, arguments }, start)
    }

    fn atom(&mut self) -> Result<Term<V>> {
        if let Some((value, span)) = self.tokens.literal()? {
            return Ok(Term::value(value.into(), span));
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
                Form::List { items: operands }
            }
            "if" => {
                for word in ["then", "else"] {
                    operands.push(self.expression()?);
                    self.tokens.need(word).map_err(|problem| {
                        problem.help("as a value, it is written `if c then a else b`")
                    })?;
                }
                let then = operands.remove(1);
                Form::If {
                    condition: operands.remove(0),
                    then,
                    otherwise: self.expression()?,
                }
            }
            "true" | "false" => Form::Value(Literal::Bool(token.text == "true").into()),
            name if self.tokens.take("(") => {
                let name = self.tokens.intern(name, token.span);
                return self.call(name, Vec::new(), token.span);
            }
            name if self.bindings.is_variable(name) => {
                Form::Deref { variable: self.tokens.intern(name, token.span) }
            }
            "done" => Form::Value(Literal::Done.into()),
            "empty" => Form::Value(Literal::Empty.into()),
            name @ ("init" | "paint" | "clear" | "test") => Form::Call {
                callee: self.tokens.intern(name, token.span),
                arguments: Vec::new(),
            },
            name => Form::Deref { variable: self.tokens.intern(name, token.span) },
        };
        self.finish(form, token.span)
    }
}
