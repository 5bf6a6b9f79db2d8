//! Tokens as a tree, by OpenSCAD's grammar.

use super::lexer::{Token, tokens};
use super::syntax::{Argument, Block, Definition, Expr, Formal, Name, Statement, Stepping};
use super::value::Value;
use super::{Result, fault};
use std::rc::Rc;

/// The binary operators that group to the left, loosest first.
const LEVELS: [&[&str]; 6] =
    [&["||"], &["&&"], &["==", "!="], &["<", "<=", ">", ">="], &["+", "-"], &["*", "/", "%"]];
const RESERVED: [&str; 13] = [
    "module", "function", "if", "else", "let", "assert", "echo", "for", "each", "true", "false",
    "undef", "include",
];

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Token<'a>, usize)>,
    next: usize,
}

pub fn parse(text: &str) -> Result<Block> {
    let mut parser = Parser { text, tokens: tokens(text)?, next: 0 };
    let mut file = Block::default();
    while *parser.peek(0) != Token::End {
        parser.item(&mut file, true)?;
    }
    Ok(file)
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> &Token<'a> {
        &self.tokens[(self.next + ahead).min(self.tokens.len() - 1)].0
    }

    fn is_at(&self, ahead: usize, wanted: &str) -> bool {
        match *self.peek(ahead) {
            Token::Word(word) => word == wanted,
            Token::Mark(mark) => mark == wanted,
            _ => false,
        }
    }

    fn take(&mut self, wanted: &str) -> bool {
        let is_there = self.is_at(0, wanted);
        self.next += usize::from(is_there);
        is_there
    }

    fn take_any(&mut self, marks: &[&'static str]) -> Option<&'static str> {
        marks.iter().copied().find(|mark| self.take(mark))
    }

    fn wrong<T>(&self, words: &str) -> Result<T> {
        let line = 1 + self.text[..self.tokens[self.next].1].matches('\n').count();
        fault(format!("line {line}, at {:?}: {words}", self.peek(0)))
    }

    fn expect(&mut self, mark: &str) -> Result<()> {
        if self.take(mark) {
            Ok(())
        } else {
            self.wrong(&format!("expected `{mark}`"))
        }
    }

    fn name(&mut self) -> Result<Name> {
        match *self.peek(0) {
            Token::Word(word) if !RESERVED.contains(&word) => {
                self.next += 1;
                Ok(word.into())
            }
            _ => self.wrong("expected a name"),
        }
    }

    /// Items with commas between, and then `end`.
    fn until<T>(&mut self, end: &str, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(end) {
            items.push(item(self)?);
            if !self.is_at(0, end) {
                self.expect(",")?;
            }
        }
        Ok(items)
    }

    fn argument(&mut self) -> Result<Argument> {
        let name = self.is_at(1, "=").then(|| self.name()).transpose()?;
        self.next += usize::from(name.is_some());
        Ok((name, self.expression()?))
    }

    fn arguments(&mut self) -> Result<Vec<Argument>> {
        self.expect("(")?;
        self.until(")", Self::argument)
    }

    fn formals(&mut self) -> Result<Vec<Formal>> {
        self.expect("(")?;
        self.until(")", |parser| {
            Ok((parser.name()?, parser.take("=").then(|| parser.expression()).transpose()?))
        })
    }

    fn bracketed(&mut self) -> Result<Expr> {
        self.expect("(")?;
        let inside = self.expression()?;
        self.expect(")")?;
        Ok(inside)
    }

    /// Adds to `block`. Bare braces make no scope, and children can define nothing.
    fn item(&mut self, block: &mut Block, may_define: bool) -> Result<()> {
        let mut is_repeated = false;
        if self.take("{") {
            while !self.take("}") {
                self.item(block, may_define)?;
            }
        } else if may_define && self.take("module") {
            let (name, formals) = (self.name()?, self.formals()?);
            let mut body = Block::default();
            self.item(&mut body, true)?;
            let module = Definition { formals, body: body.into() };
            is_repeated = block.modules.insert(name, module.into()).is_some();
        } else if may_define && self.take("function") {
            let (name, formals) = (self.name()?, self.formals()?);
            self.expect("=")?;
            let function = Definition { formals, body: self.expression()? };
            self.expect(";")?;
            is_repeated = block.functions.insert(name, function.into()).is_some();
        } else if self.is_at(1, "=") {
            let name = self.name()?;
            self.expect("=")?;
            is_repeated = block.assignments.iter().any(|known| known.0 == name);
            block.assignments.push((name, self.expression()?));
            self.expect(";")?;
        } else if !self.take(";") {
            block.statements.push(self.statement()?);
        }
        if is_repeated {
            self.wrong("what ends here was defined before")
        } else {
            Ok(())
        }
    }

    fn statement(&mut self) -> Result<Statement> {
        if self.take("if") {
            let (condition, then) = (self.bracketed()?, self.children()?);
            let otherwise = self.take("else").then(|| self.children()).transpose()?;
            return Ok(Statement::If(condition, then, otherwise));
        }
        let name = match self.take_any(&["for", "let", "assert"]) {
            Some(word) => word.into(),
            None => self.name()?,
        };
        Ok(Statement::Call(name, self.arguments()?, self.children()?))
    }

    fn children(&mut self) -> Result<Rc<Block>> {
        if self.is_at(1, "=") && !self.is_at(0, "{") {
            return self.wrong("an assignment is no child");
        }
        let mut block = Block::default();
        self.item(&mut block, false)?;
        Ok(block.into())
    }

    fn boxed(&mut self) -> Result<Box<Expr>> {
        self.expression().map(Box::new)
    }

    fn expression(&mut self) -> Result<Expr> {
        Ok(match self.take_any(&["function", "let", "assert", "each", "if", "for"]) {
            Some("function") => {
                let formals = self.formals()?;
                Expr::Function(Definition { formals, body: self.expression()? }.into())
            }
            Some("let") => Expr::Let(self.arguments()?, self.boxed()?),
            Some("assert") => {
                let arguments = self.arguments()?;
                let is_alone = [";", ",", ")", "]", ":"].iter().any(|end| self.is_at(0, end));
                let value = if is_alone {
                    Expr::Literal(Value::Undef)
                } else {
                    self.expression()?
                };
                Expr::Assert(arguments, value.into())
            }
            Some("each") => Expr::Each(self.boxed()?),
            Some("if") => {
                let parts = [self.bracketed()?, self.expression()?];
                Expr::If(parts.into(), self.take("else").then(|| self.boxed()).transpose()?)
            }
            Some(_) => self.repetition()?,
            None => {
                let first = self.binary(0)?;
                if !self.take("?") {
                    return Ok(first);
                }
                let then = self.expression()?;
                self.expect(":")?;
                Expr::Conditional([first, then, self.expression()?].into())
            }
        })
    }

    /// What follows the `for` of a comprehension.
    fn repetition(&mut self) -> Result<Expr> {
        self.expect("(")?;
        let mut first = vec![self.argument()?];
        while self.take(",") {
            first.push(self.argument()?);
        }
        if self.take(")") {
            return Ok(Expr::For(first, self.boxed()?));
        }
        self.expect(";")?;
        let condition = self.expression()?;
        self.expect(";")?;
        let next = self.until(")", Self::argument)?;
        Ok(Expr::Stepping(Stepping { first, condition, next, body: self.expression()? }.into()))
    }

    fn binary(&mut self, level: usize) -> Result<Expr> {
        let Some(marks) = LEVELS.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1)?;
        while let Some(mark) = self.take_any(marks) {
            left = Expr::Binary(mark, [left, self.binary(level + 1)?].into());
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr> {
        if let Some(mark) = self.take_any(&["-", "+", "!"]) {
            return Ok(match (mark, self.unary()?) {
                ("-", Expr::Literal(Value::Number(number))) => Expr::Literal((-number).into()),
                (_, operand) => Expr::Unary(mark, operand.into()),
            });
        }
        let base = self.postfix()?;
        Ok(if self.take("^") {
            Expr::Binary("^", [base, self.unary()?].into())
        } else {
            base
        })
    }

    fn postfix(&mut self) -> Result<Expr> {
        let mut subject = self.primary()?;
        loop {
            subject = if self.is_at(0, "(") {
                Expr::Call(subject.into(), self.arguments()?)
            } else if self.take("[") {
                let index = self.expression()?;
                self.expect("]")?;
                Expr::Index([subject, index].into())
            } else if self.take(".") {
                let Some(axis) = ["x", "y", "z"].iter().position(|axis| self.take(axis)) else {
                    return self.wrong("expected an axis");
                };
                Expr::Index([subject, Expr::Literal((axis as f64).into())].into())
            } else {
                return Ok(subject);
            };
        }
    }

    fn primary(&mut self) -> Result<Expr> {
        let value = match self.peek(0) {
            Token::Number(number) => Value::Number(*number),
            Token::Text(text) => Value::Text(text.as_str().into()),
            Token::Word(word @ ("true" | "false")) => Value::Bool(*word == "true"),
            Token::Word("undef") => Value::Undef,
            Token::Mark("(") => return self.bracketed(),
            Token::Mark("[") => return self.list_or_range(),
            _ => return self.name().map(Expr::Variable),
        };
        self.next += 1;
        Ok(Expr::Literal(value))
    }

    fn list_or_range(&mut self) -> Result<Expr> {
        self.expect("[")?;
        if self.take("]") {
            return Ok(Expr::Literal(Value::from_iter([])));
        }
        let first = self.expression()?;
        if self.take(":") {
            let second = self.boxed()?;
            let range = match self.take(":") {
                true => Expr::Range(first.into(), Some(second), self.boxed()?),
                false => Expr::Range(first.into(), None, second),
            };
            return self.expect("]").map(|()| range);
        }
        if !self.is_at(0, "]") {
            self.expect(",")?;
        }
        let mut items = self.until("]", Self::expression)?;
        items.insert(0, first);
        // A table is made once, however often it is read.
        let literal = |item: &Expr| match item {
            Expr::Literal(value) => Some(value.clone()),
            _ => None,
        };
        let table: Option<Value> = items.iter().map(literal).collect();
        Ok(table.map_or(Expr::List(items), Expr::Literal))
    }
}
