//! The parser for scripts: statements here, and recovery, so that one run reports several errors.

mod expression;
mod words;

use super::lexer::{self, Kind, MOST_ERRORS, Token};
use super::term::too_deep;
use super::tokens::Tokens;
use super::{Domain, Form, Formal, Ident, Leaf, Literal, Operator, SourceFile, Term};
use crate::diagnostic::{Problem, Result, Span, nearest};
use crate::limits;
use words::Bindings;

const KEYWORDS: [&str; 13] = [
    "if", "then", "else", "while", "do", "for", "in", "fn", "return", "param", "use", "true",
    "false",
];

struct Parser<'a, V> {
    leaf: std::marker::PhantomData<V>,
    tokens: Tokens<'a>,
    file: &'a SourceFile,
    problems: Vec<Problem>,
    nesting: u32,
    bindings: Bindings<'a>,
}

pub fn parse<V: Leaf>(file: &SourceFile) -> Result<Term<V>, Vec<Problem>> {
    let (tokens, strays) = lexer::tokens(file);
    let bindings = Bindings::scan(&tokens);
    let mut parser = Parser {
        leaf: std::marker::PhantomData,
        tokens: Tokens::new(&tokens),
        file,
        problems: Vec::new(),
        nesting: 0,
        bindings,
    };
    let mut statements = parser.statements();
    while !parser.tokens.at_end() {
        parser.report(Problem::new("this `}` closes nothing").at(parser.tokens.peek().span));
        parser.tokens.next();
        statements.extend(parser.statements());
    }
    // A stray character upsets the rest of its line, and a string or comment left open the end of the file.
    let line = |problem: &Problem| {
        let offset = problem.span.map_or(0, |span| (span.start - file.base) as usize);
        file.text[..offset].rfind('\n')
    };
    let cut_short = strays.len() >= MOST_ERRORS
        || strays.iter().any(|stray| stray.message.ends_with("never ends"));
    let upset: Vec<_> = strays.iter().map(line).collect();
    let mut problems = parser.problems;
    problems.retain(|problem| {
        !(upset.contains(&line(problem)) || cut_short && problem.span > strays[0].span)
    });
    problems.extend(strays);
    problems.sort_by_key(|problem| problem.span);
    if problems.is_empty() {
        Ok(Term::chain(statements, parser.tokens.peek().span))
    } else {
        Err(problems)
    }
}

impl<'a, V: Leaf> Parser<'a, V> {
    fn report(&mut self, problem: Problem) {
        let is_too_deep = problem.message == too_deep(Span::default()).message;
        if self.problems.len() < MOST_ERRORS
            && self.problems.last().is_none_or(|last| last.span != problem.span)
        {
            self.problems.push(problem);
        }
        if is_too_deep || self.problems.len() == MOST_ERRORS {
            while !self.tokens.at_end() {
                self.tokens.next();
            }
        }
    }

    fn text(&self, start: u32, end: u32) -> &'a str {
        &self.file.text
            [(start - self.file.base) as usize..(end.max(start) - self.file.base) as usize]
    }

    fn on_new_line(&self) -> bool {
        self.text(self.tokens.previous.end, self.tokens.peek().span.start)
            .contains('\n')
    }

    fn finish(&self, form: Form<V>, start: Span) -> Result<Term<V>> {
        Term::within_limit(form, start.to(self.tokens.previous))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting > limits::NESTING {
            return Err(too_deep(self.tokens.peek().span));
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    /// Reads up to a `}` or the end of the file.
    fn statements(&mut self) -> Vec<Term<V>> {
        let mut statements = Vec::new();
        while !self.tokens.at_end() && self.tokens.peek().text != "}" {
            if self.tokens.take(";") {
                continue;
            }
            match self.statement() {
                Ok(statement) => statements.push(statement),
                Err(problem) => {
                    self.report(problem);
                    self.skip_statement();
                }
            }
        }
        statements
    }

    /// Passes over the rest of a broken statement, but still looks for errors in its blocks.
    fn skip_statement(&mut self) {
        while !self.tokens.at_end() && self.tokens.peek().text != "}" {
            let ended = match self.tokens.peek().text {
                "{" => self.block().map_err(|problem| self.report(problem)).is_ok(),
                _ => self.tokens.next().text == ";",
            };
            if ended && self.tokens.peek().text != "else"
                || self.tokens.ahead(1).text == ":=" && self.on_new_line()
            {
                return;
            }
        }
    }

    fn block(&mut self) -> Result<Term<V>> {
        let start = self.tokens.peek().span;
        self.tokens.need("{")?;
        let statements = self.nested(|parser| Ok(parser.statements()))?;
        if !self.tokens.take("}") && self.problems.is_empty() {
            return Err(Problem::new("this `{` is never closed").help("add a `}`").at(start));
        }
        Ok(Term::chain(statements, start.to(self.tokens.previous)))
    }

    fn inner_statement(&mut self) -> Result<Term<V>> {
        if self.tokens.peek().text == "{" {
            self.block()
        } else {
            self.nested(Self::statement)
        }
    }

    /// `word statement`, or a block.
    fn body(&mut self, word: &str) -> Result<Term<V>> {
        if self.tokens.take(word) || self.tokens.peek().text == "{" {
            return self.inner_statement();
        }
        Err(self.unexpected(&format!("`{word}` or `{{`")))
    }

    /// As [`Tokens::expected`], after an expression, with help for the usual slips.
    fn unexpected(&self, wanted: &str) -> Problem {
        let problem = self.tokens.expected(wanted);
        let next = self.tokens.peek();
        let joined = next.span.start == self.tokens.previous.end;
        let after_digit = self
            .text(self.tokens.previous.start, self.tokens.previous.end)
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'.');
        match next.text {
            "=" => problem.help("`==` compares, `:=` assigns, and `name: value` names an argument"),
            "," if joined && after_digit && self.tokens.ahead(1).kind == Kind::Int => {
                problem.help("a decimal takes a point, not a comma: 2.5")
            }
            "and" => problem.help("write `&&`"),
            "or" => problem.help("write `||`"),
            ":=" => problem.help("only a plain name can be assigned to; lists cannot be changed"),
            _ if joined && after_digit && next.kind == Kind::Name => {
                problem.help("numbers take no unit: lengths are millimetres and angles degrees")
            }
            _ => problem,
        }
    }

    fn semicolon(&mut self) -> Result<()> {
        if self.tokens.take(";") {
            return Ok(());
        }
        let next = self.tokens.peek();
        let starts_statement = self.tokens.ahead(1).text == ":="
            || next.kind == Kind::Name && self.tokens.ahead(1).text == "(";
        let after_call = self.text(self.tokens.previous.start, self.tokens.previous.end) == ")";
        if !(self.on_new_line()
            || self.tokens.at_end()
            || matches!(next.text, "}" | "else")
            || starts_statement && after_call
            || self.tokens.ahead(1).text == ":=")
        {
            return Err(self.unexpected("`;`"));
        }
        self.report(
            Problem::new("missing `;`")
                .help("end the statement with `;` here")
                .at(self.tokens.previous.after()),
        );
        Ok(())
    }

    fn name(&mut self, role: &str) -> Result<Ident> {
        let next = self.tokens.peek();
        if KEYWORDS.contains(&next.text) {
            return Err(Problem::new(format!(
                "`{}` is a keyword, so it cannot be {role}",
                next.text
            ))
            .help("choose another name")
            .at(next.span));
        }
        let token = self
            .tokens
            .take_if(|token| token.kind == Kind::Name)
            .ok_or_else(|| self.tokens.expected(role))?;
        Ok(self.tokens.intern(token.text, token.span))
    }

    fn variable(&mut self) -> Result<Ident> {
        self.bindings.bind(self.tokens.peek().text);
        self.name("a variable's name")
    }

    fn assignment_sign(&mut self) -> Result<()> {
        if self.tokens.take("=") {
            self.report(
                Problem::new("`=` does not assign")
                    .help("write `:=`")
                    .at(self.tokens.previous),
            );
            return Ok(());
        }
        self.tokens.need(":=")
    }

    fn statement(&mut self) -> Result<Term<V>> {
        let (first, second) = (self.tokens.peek(), self.tokens.ahead(1));
        let term = match first.text {
            _ if first.kind == Kind::Name && matches!(second.text, ":=" | "=") => {
                let name = self.variable().inspect_err(|_| _ = self.tokens.next())?;
                self.assignment_sign()?;
                let value = self.expression()?;
                self.finish(Form::Assign { variable: name, value }, first.span)?
            }
            "{" => return self.block(),
            "if" | "while" | "for" | "fn" => return self.compound(),
            "return" => {
                self.tokens.next();
                let value = if self.tokens.peek().text == ";" {
                    Term::done(first.span)
                } else {
                    self.expression()?
                };
                self.finish(Form::Return { value }, first.span)?
            }
            "param" => self.param()?,
            "use" => {
                self.tokens.next();
                let problem = self
                    .tokens
                    .expected("a path in quotes")
                    .help("write `use \"parts.burin\";`");
                let Some((Literal::Str(path), _)) = self.tokens.literal()? else {
                    return Err(problem);
                };
                self.finish(Form::Use { path: path.into() }, first.span)?
            }
            "init" | "paint" | "clear" if second.text == ";" => {
                let name = self.name("a command")?;
                self.finish(Form::Call { callee: name, arguments: Vec::new() }, first.span)?
            }
            _ => {
                self.refuse_foreign_statement(first, second)?;
                self.expression()?
            }
        };
        self.semicolon()?;
        Ok(term)
    }

    /// Catches statements in the manner of other languages, and misspelt keywords.
    fn refuse_foreign_statement(&mut self, first: Token, second: Token) -> Result<()> {
        let word = first.text;
        if first.kind != Kind::Name || KEYWORDS.contains(&word) {
            return Ok(());
        }
        if matches!(second.text, "+" | "-" | "*" | "/") && self.tokens.ahead(2).text == "=" {
            let problem = Problem::new(format!("there is no `{}=`", second.text));
            return Err(problem
                .help(format!("write `{word} := {word} {} …`", second.text))
                .at(second.span.to(self.tokens.ahead(2).span)));
        }
        if second.kind != Kind::Name || self.text(first.span.end, second.span.start).contains('\n')
        {
            return Ok(());
        }
        let help = match word {
            "let" | "var" | "const" => {
                "a variable needs no declaration: write `name := value;`".to_owned()
            }
            "function" | "def" | "module" | "func" => "a function starts with `fn`".to_owned(),
            _ => match nearest(word, KEYWORDS) {
                Some(keyword) => format!("did you mean `{keyword}`?"),
                None => return Ok(()),
            },
        };
        Err(Problem::new(format!("`{word}` does not start a statement"))
            .help(help)
            .at(first.span))
    }

    fn compound(&mut self) -> Result<Term<V>> {
        let keyword = self.tokens.next();
        let form = match keyword.text {
            "if" => {
                let (condition, yes) = (self.expression()?, self.body("then")?);
                let no = if self.tokens.take("else") {
                    self.inner_statement()?
                } else {
                    Term::done(keyword.span)
                };
                Form::If { condition, then: yes, otherwise: no }
            }
            "while" => Form::While { condition: self.expression()?, body: self.body("do")? },
            "for" => {
                let name = self
                    .variable()
                    .map_err(|problem| problem.help("write `for i in 0..n { … }`"))?;
                self.tokens
                    .need("in")
                    .map_err(|problem| problem.help("write `for i in 0..n { … }`"))?;
                Form::For {
                    variable: name,
                    over: self.expression()?,
                    body: self.body("do")?,
                }
            }
            _ => {
                self.bindings.enter_function(keyword);
                let function = self.function();
                self.bindings.leave_function();
                function?
            }
        };
        self.finish(form, keyword.span)
    }

    fn function(&mut self) -> Result<Form<V>> {
        let name = self.name("a function's name")?;
        self.tokens.need("(")?;
        let mut parameters = Vec::new();
        self.separated(")", |parser| {
            parser.bindings.add_parameter(parser.tokens.peek().text);
            let (parameter, has_default) = (parser.variable()?, parser.tokens.take(":"));
            let default = has_default.then(|| parser.expression()).transpose()?;
            parameters.push(Formal { name: parameter, default });
            Ok(())
        })?;
        Ok(Form::Function { name, parameters, body: self.block()? })
    }

    fn param(&mut self) -> Result<Term<V>> {
        let start = self.tokens.next().span;
        let description = self
            .file
            .comment_above((start.start - self.file.base) as usize)
            .unwrap_or_default();
        let name = self.variable()?;
        self.assignment_sign()?;
        let default = self.expression()?;
        let mut domain = Domain::Any;
        if self.tokens.take("in") {
            let allowed = self.expression()?;
            domain = match &allowed.form {
                Form::Binary { operator, left, right } if operator.is_range() => Domain::Range {
                    low: left.clone(),
                    high: right.clone(),
                    inclusive: *operator == Operator::RangeTo,
                },
                _ => Domain::Choices { list: allowed },
            };
        }
        let description = description.into();
        self.finish(Form::Param { variable: name, default, domain, description }, start)
    }

    /// Items with commas between, up to and including `close`.
    fn separated(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        while !self.tokens.take(close) {
            item(self)?;
            if !self.tokens.take(",") && self.tokens.peek().text != close {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
        }
        Ok(())
    }
}
