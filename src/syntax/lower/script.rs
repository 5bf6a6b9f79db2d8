//! A script's views as terms.

use super::Interner;
use super::words::Bindings;
use crate::diagnostic::{Result, Span};
use crate::syntax::tree::{Node, Token};
use crate::syntax::view::{self, Infix, View};
use crate::syntax::vocabulary::COMMANDS;
use crate::syntax::{Argument, Domain, Form, Formal, Leaf, Literal, Operator, Term, Tree};

/// Goes through a script in the order written.
struct Lowering<'a> {
    names: Interner<'a>,
    bindings: Bindings<'a>,
}

/// The term of a script that has no syntax error.
pub fn lower<'a, V: Leaf>(tree: &'a Tree, script: view::Script<'a>) -> Result<Term<V>> {
    let mut lowering = Lowering { names: Interner::default(), bindings: Bindings::scan(tree) };
    let end = tree.root().last_token();
    let if_empty = end.previous().map_or(tree.start(), |last| last.span().after());
    Ok(Term::chain(lowering.terms(script.statements())?, if_empty))
}

impl<'a> Lowering<'a> {
    fn terms<V: Leaf>(&mut self, nodes: impl Iterator<Item = Node<'a>>) -> Result<Vec<Term<V>>> {
        nodes.map(|node| self.term(node)).collect()
    }

    fn term<V: Leaf>(&mut self, node: Node<'a>) -> Result<Term<V>> {
        let span = node.span();
        let form = match node.view() {
            View::Block(block) => return Ok(Term::chain(self.terms(block.statements())?, span)),
            View::Terminated(statement) => return self.statement(statement.inner()),
            View::Parenthesized(group) => return self.term(group.inner()),
            View::Assignment(assignment) => Form::Assign {
                variable: self.names.ident(assignment.variable()),
                value: self.term(assignment.value())?,
            },
            View::Return(exit) => Form::Return { value: self.or_done(exit.value(), node)? },
            View::Param(param) => self.param(param)?,
            View::Use(import) => Form::Use { path: self.names.ident(import.path()).text },
            View::If(choice) => Form::If {
                condition: self.term(choice.condition())?,
                then: self.term(choice.then())?,
                otherwise: self.or_done(choice.otherwise(), node)?,
            },
            View::While(repetition) => Form::While {
                condition: self.term(repetition.condition())?,
                body: self.term(repetition.body())?,
            },
            View::For(repetition) => self.for_loop(repetition)?,
            View::Function(function) => self.function(function, span)?,
            View::Constant(constant) => Form::Value(constant.value().into()),
            View::Word(word) => self.word(word.token()),
            View::List(list) => Form::List { items: self.terms(list.items())? },
            View::Unary(unary) => Form::Unary {
                operator: unary.operator(),
                operand: self.term(unary.operand())?,
            },
            View::Binary(binary) => self.binary(binary.infix(), binary.left(), binary.right())?,
            View::Index(item) => {
                self.binary(Infix::Operator(Operator::Index), item.list(), item.index())?
            }
            View::Call(call) => self.call(call.callee(), None, call.arguments())?,
            View::MethodCall(call) => {
                self.call(call.callee(), Some(call.receiver()), call.arguments())?
            }
            View::Script(_) | View::Formal(_) | View::Argument(_) | View::Error => {
                unreachable!("a sound script has no such statement or expression")
            }
            View::TermFile | View::Application(_) | View::Signature | View::Wrapped(_) => {
                unreachable!("only a term file has such a node")
            }
        };
        Term::within_limit(form, span)
    }

    /// What stands before a `;`. There these words are commands, even if they are variables too.
    fn statement<V: Leaf>(&mut self, node: Node<'a>) -> Result<Term<V>> {
        if let View::Word(word) = node.view()
            && matches!(word.token().text(), "init" | "paint" | "clear")
        {
            return Ok(Term::new(self.command(word.token()), node.span()));
        }
        self.term(node)
    }

    /// A part that is left out is `done`, at the keyword of `whole`.
    fn or_done<V: Leaf>(&mut self, part: Option<Node<'a>>, whole: Node) -> Result<Term<V>> {
        match part {
            Some(part) => self.term(part),
            None => Ok(Term::done(whole.token(0).span())),
        }
    }

    fn word<V: Leaf>(&mut self, token: Token<'a>) -> Form<V> {
        let literal = match token.text() {
            word if self.bindings.is_rebound(word) => None,
            word if COMMANDS.contains(&word) => return self.command(token),
            "true" => Some(Literal::Bool(true)),
            "false" => Some(Literal::Bool(false)),
            "done" => Some(Literal::Done),
            "empty" => Some(Literal::Empty),
            _ => None,
        };
        match literal {
            Some(literal) => Form::Value(literal.into()),
            None => Form::Deref { variable: self.names.ident(token) },
        }
    }

    fn command<V>(&mut self, word: Token<'a>) -> Form<V> {
        Form::Call { callee: self.names.ident(word), arguments: Vec::new() }
    }

    fn binary<V: Leaf>(
        &mut self,
        infix: Infix,
        left: Node<'a>,
        right: Node<'a>,
    ) -> Result<Form<V>> {
        let left = self.term(left)?;
        let right = self.term(right)?;
        Ok(match infix {
            Infix::And => Form::And { left, right },
            Infix::Or => Form::Or { left, right },
            Infix::Operator(operator) => Form::Binary { operator, left, right },
        })
    }

    fn call<V: Leaf>(
        &mut self,
        callee: Token<'a>,
        receiver: Option<Node<'a>>,
        bracketed: impl Iterator<Item = view::Argument<'a>>,
    ) -> Result<Form<V>> {
        let mut arguments = Vec::new();
        if let Some(receiver) = receiver {
            arguments.push(Argument { label: None, value: self.term(receiver)? });
        }
        for argument in bracketed {
            let label = argument.label().map(|label| self.names.ident(label));
            arguments.push(Argument { label, value: self.term(argument.value())? });
        }
        Ok(Form::Call { callee: self.names.ident(callee), arguments })
    }

    fn for_loop<V: Leaf>(&mut self, repetition: view::For<'a>) -> Result<Form<V>> {
        self.bindings.add_loop_variable(repetition.variable().text());
        Ok(Form::For {
            pattern: crate::syntax::Pattern::Name(self.names.ident(repetition.variable())),
            over: self.term(repetition.over())?,
            body: self.term(repetition.body())?,
        })
    }

    fn function<V: Leaf>(&mut self, function: view::Function<'a>, span: Span) -> Result<Form<V>> {
        self.bindings.enter_function(span);
        let mut parameters = Vec::new();
        for formal in function.parameters() {
            self.bindings.add_parameter(formal.name().text());
            let default = formal.default().map(|default| self.term(default)).transpose()?;
            parameters.push(Formal { name: self.names.ident(formal.name()), default });
        }
        let body = self.term(function.body())?;
        self.bindings.leave_function();
        Ok(Form::Function { name: self.names.ident(function.name()), parameters, body })
    }

    fn param<V: Leaf>(&mut self, param: view::Param<'a>) -> Result<Form<V>> {
        Ok(Form::Param {
            variable: self.names.ident(param.variable()),
            default: self.term(param.default())?,
            domain: match param.domain() {
                Some(allowed) => domain(self.term(allowed)?),
                None => Domain::Any,
            },
            description: param.description().unwrap_or("").into(),
        })
    }
}

/// What follows a `param`'s `in`. A range there is a pair of bounds, and never a list.
fn domain<V>(allowed: Term<V>) -> Domain<V> {
    match &allowed.form {
        Form::Binary { operator, left, right } if operator.is_range() => Domain::Range {
            low: left.clone(),
            high: right.clone(),
            inclusive: *operator == Operator::RangeTo,
        },
        _ => Domain::Choices { list: allowed },
    }
}
