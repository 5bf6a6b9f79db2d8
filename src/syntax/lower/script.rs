//! A script's views as terms.

use super::words::Bindings;
use super::{Interner, refuse_repeats};
use crate::diagnostic::{Result, Span};
use crate::syntax::tree::{Node, Token};
use crate::syntax::view::{self, Infix, View};
use crate::syntax::vocabulary::COMMANDS;
use crate::syntax::{
    Argument, Clause, Domain, Field, Form, Formal, Leaf, Literal, Operator, Term, Tree, comments,
};

/// Goes through a script in the order written.
struct Lowering<'a> {
    names: Interner<'a>,
    bindings: Bindings<'a>,
    /// How many loops are round the present node.
    loops: u32,
    /// Where each group of parameters starts, and its name.
    groups: Vec<(u32, &'a str)>,
    /// Whether a statement with an error is left out.
    is_lenient: bool,
}

/// The term of a script that has no syntax error, or if it `is_lenient` of any script.
pub fn lower<'a, V: Leaf>(
    tree: &'a Tree,
    script: view::Script<'a>,
    is_lenient: bool,
) -> Result<Term<V>> {
    let mut lowering = Lowering {
        names: Interner::default(),
        bindings: Bindings::scan(tree),
        loops: 0,
        is_lenient,
        groups: comments::groups(script.statements()),
    };
    let end = tree.root().last_token();
    let if_empty = end.previous().map_or(tree.start(), |last| last.span().after());
    Ok(Term::chain(lowering.statements(script.statements())?, if_empty))
}

impl<'a> Lowering<'a> {
    fn terms<V: Leaf>(&mut self, nodes: impl Iterator<Item = Node<'a>>) -> Result<Vec<Term<V>>> {
        nodes.map(|node| self.term(node)).collect()
    }

    fn statements<V: Leaf>(
        &mut self,
        nodes: impl Iterator<Item = Node<'a>>,
    ) -> Result<Vec<Term<V>>> {
        if !self.is_lenient {
            return self.terms(nodes);
        }
        let whole = nodes.filter(|node| !matches!(node.view(), View::Error));
        Ok(whole.filter_map(|node| self.term(node).ok()).collect())
    }

    fn term<V: Leaf>(&mut self, node: Node<'a>) -> Result<Term<V>> {
        let span = node.span();
        let form = match node.view() {
            View::Block(block) => {
                return Ok(Term::chain(self.statements(block.statements())?, span));
            }
            View::Terminated(statement) => return self.statement(statement.inner()),
            View::Parenthesized(group) => return self.term(group.inner()),
            View::Assignment(assignment) => Form::Assign {
                variable: self.names.ident(assignment.variable()),
                value: self.term(assignment.value())?,
            },
            View::Unpacking(unpacking) => self.unpacking(unpacking)?,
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
                body: self.loop_body(repetition.body())?,
            },
            View::For(repetition) => self.for_loop(repetition)?,
            View::Function(function) => self.function(function, span)?,
            View::Constant(constant) => Form::Value(constant.value().into()),
            View::Word(word) => self.word(word.token()),
            View::List(list) => Form::List { items: self.terms(list.items())? },
            View::Comprehension(comprehension) => self.comprehension(comprehension)?,
            View::Record(record) => self.record(record)?,
            View::Field(field) => self.field(field)?,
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
            View::Script(_)
            | View::Pattern(_)
            | View::Target(_)
            | View::ForClause(_)
            | View::IfClause(_)
            | View::Formal(_)
            | View::Argument(_)
            | View::Error => {
                unreachable!("a sound script has no such statement or expression")
            }
            View::TermFile | View::Application(_) | View::Signature | View::Wrapped(_) => {
                unreachable!("only a term file has such a node")
            }
        };
        Term::within_limit(form, span)
    }

    /// What stands before a `;`. There `init`, `paint` and `clear` are commands even if they are
    /// variables too, but `break` and `continue` only in a loop, and only if they are not.
    fn statement<V: Leaf>(&mut self, node: Node<'a>) -> Result<Term<V>> {
        let View::Word(word) = node.view() else { return self.term(node) };
        let text = word.token().text();
        let form = match text {
            "init" | "paint" | "clear" => self.command(word.token()),
            "break" if self.loops > 0 && !self.bindings.is_variable(text) => Form::Break,
            "continue" if self.loops > 0 && !self.bindings.is_variable(text) => Form::Continue,
            _ => return self.term(node),
        };
        Ok(Term::new(form, node.span()))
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

    fn unpacking<V: Leaf>(&mut self, unpacking: view::Unpacking<'a>) -> Result<Form<V>> {
        let pattern = self.names.pattern(unpacking.pattern())?;
        Ok(Form::Unpack { pattern, value: self.term(unpacking.value())? })
    }

    fn for_loop<V: Leaf>(&mut self, repetition: view::For<'a>) -> Result<Form<V>> {
        self.bindings.add_loop_variables(repetition.pattern());
        Ok(Form::For {
            pattern: self.names.pattern(repetition.pattern())?,
            over: self.term(repetition.over())?,
            body: self.loop_body(repetition.body())?,
        })
    }

    fn loop_body<V: Leaf>(&mut self, body: Node<'a>) -> Result<Term<V>> {
        self.loops += 1;
        let body = self.term(body);
        self.loops -= 1;
        body
    }

    fn comprehension<V: Leaf>(&mut self, whole: view::Comprehension<'a>) -> Result<Form<V>> {
        let outer = self.bindings.bound.clone();
        let mut clauses = Vec::new();
        for clause in whole.clauses() {
            clauses.push(match clause.view() {
                View::IfClause(test) => Clause::If { condition: self.term(test.condition())? },
                View::ForClause(repetition) => {
                    let pattern = self.names.pattern(repetition.pattern())?;
                    let over = self.term(repetition.over())?;
                    self.bindings.add_bound(repetition.pattern());
                    Clause::For { pattern, over }
                }
                _ => unreachable!("a clause is a `for` or an `if`"),
            });
        }
        let item = self.term(whole.item())?;
        self.bindings.bound = outer;
        Ok(Form::Comprehension { clauses, item })
    }

    fn record<V: Leaf>(&mut self, record: view::Record<'a>) -> Result<Form<V>> {
        let mut fields = Vec::new();
        for field in record.fields() {
            let name = self.names.ident(field.label().expect("a field has a name"));
            fields.push(Field { name, value: self.term(field.value())? });
        }
        refuse_repeats(fields.iter().map(|field| &field.name), "field")?;
        Ok(Form::Record { fields })
    }

    fn field<V: Leaf>(&mut self, field: view::Field<'a>) -> Result<Form<V>> {
        Ok(Form::Field {
            record: self.term(field.record())?,
            name: self.names.ident(field.name()),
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

    fn group_at(&self, span: Span) -> &'a str {
        let above = self.groups.partition_point(|group| group.0 < span.start);
        self.groups[..above].last().map_or("", |group| group.1)
    }

    fn param<V: Leaf>(&mut self, param: view::Param<'a>) -> Result<Form<V>> {
        Ok(Form::Param {
            variable: self.names.ident(param.variable()),
            default: self.term(param.default())?,
            domain: match param.domain() {
                Some(allowed) => domain(self.term(allowed)?),
                None => Domain::Any,
            },
            description: param.description().into(),
            group: self.group_at(param.variable().span()).into(),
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
