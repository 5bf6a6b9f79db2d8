//! A term file's views as terms. This is where a head is held to its operands and labels.

use super::{Interner, refuse_repeats};
use crate::diagnostic::{Problem, Result, Span, counted};
use crate::syntax::lexer::is_name;
use crate::syntax::print::spelt_vector;
use crate::syntax::tree::Token;
use crate::syntax::view::{Application, View, Wrapped};
use crate::syntax::vocabulary::{BracedHead, COMMANDS, Head, TokenKind, VECTOR};
use crate::syntax::{
    Argument, Clause, Domain, Field, Form, Formal, Ident, Leaf, Literal, Name, Operator, Pattern,
    Stage, Term, Tree,
};

/// What stands in one pair of brackets.
struct Operands<'a, V> {
    head: &'a str,
    terms: Vec<Term<V>>,
    /// They name the last of the terms.
    labels: Vec<Ident>,
}

/// The term of a file that has no strays, or the first error that a reader of it would meet.
pub fn lower<V: Leaf>(tree: &Tree) -> Result<Term<V>> {
    let mut names = Interner::default();
    let mut terms = Vec::new();
    let has_vectors = !may_define_vec(tree);
    for node in tree.nodes() {
        let form = match node.view() {
            View::Constant(constant) => Ok(Form::Value(constant.value().into())),
            View::Wrapped(wrapped) => Ok(Form::Value(unwrap(tree, wrapped).into())),
            View::Word(bare) => word(&mut names, bare.token()),
            View::Application(view) => {
                let form = application(&mut names, view, node.span(), &mut terms);
                if has_vectors && view.head().text() == VECTOR {
                    form.and_then(vector_or_call)
                } else {
                    form
                }
            }
            View::Pattern(_) | View::Target(_) => continue,
            View::Argument(_) | View::Formal(_) | View::Signature | View::TermFile => continue,
            View::Error => return Err(tree.problems()[0].clone()),
            _ => unreachable!("only a script has such a node"),
        };
        let form = form.map_err(|problem| problem.at(node.span()))?;
        terms.push(Term::within_limit(form, node.span())?);
    }
    let [whole] = terms.try_into().expect("a term file holds one term");
    Ok(whole)
}

/// Whether `vec(…)` may be a call of the program's own function.
fn may_define_vec(tree: &Tree) -> bool {
    tree.nodes().any(|node| {
        let View::Application(view) = node.view() else { return false };
        let subject = view.subject().map(|name| Interner::default().ident(name).text);
        match Head::spelt(view.head().text()) {
            Some(Head::Function) => subject.as_deref() == Some(VECTOR),
            head => head == Some(Head::Use),
        }
    })
}

/// `vec(…)` is a value if it holds plain reals.
fn vector_or_call<V: Leaf>(call: Form<V>) -> Result<Form<V>> {
    let Form::Call { arguments, .. } = &call else { unreachable!("`vec` is no form's head") };
    match spelt_vector(arguments) {
        Some(numbers) => V::from_reals(&numbers).map(Form::Value),
        None => Ok(call),
    }
}

fn unwrap(tree: &Tree, wrapped: Wrapped) -> Literal {
    let wrapper = wrapped.wrapper();
    let content = wrapped.content();
    if wrapper.text() == "string" && content.kind() != TokenKind::Str {
        let last = wrapped.close().previous().expect("the opening bracket comes before");
        let bare = Span { start: wrapper.next().span().end, end: last.span().end };
        return Literal::Str(tree.text(bare).trim().into());
    }
    let literal = content.literal().or(Literal::truth(content.text()));
    literal
        .and_then(|literal| literal.wrapped_in(wrapper.text()))
        .expect("the grammar has read it")
}

fn word<'a, V: Leaf>(names: &mut Interner<'a>, token: Token<'a>) -> Result<Form<V>> {
    let literal = match token.text() {
        "done" => Literal::Done,
        "empty" => Literal::Empty,
        "break" => return Ok(Form::Break),
        "continue" => return Ok(Form::Continue),
        "pi" => return Ok(Form::Deref { variable: names.ident(token) }),
        word if COMMANDS.contains(&word) => {
            return Ok(Form::Call { callee: names.ident(token), arguments: Vec::new() });
        }
        word => Literal::truth(word).ok_or_else(|| {
            Problem::new(format!("`{word}` is not a term"))
                .help(format!("to read a variable, write `deref({word})`"))
        })?,
    };
    Ok(Form::Value(literal.into()))
}

/// Takes the application's operands off the end of `terms`.
fn application<'a, V: Leaf>(
    names: &mut Interner<'a>,
    view: Application<'a>,
    span: Span,
    terms: &mut Vec<Term<V>>,
) -> Result<Form<V>> {
    let head = view.head().text();
    let count = view.entries().count() + defaults(view);
    let labels = view.entries().filter_map(|entry| entry.label());
    let labels = labels.map(|label| names.ident(label)).collect();
    let mut operands = Operands { head, terms: terms.split_off(terms.len() - count), labels };
    let subject = names.ident(view.subject().unwrap_or(view.head()));
    if head == "[" {
        return operands.bracketed_list();
    }
    if head == "{" {
        return record_value(operands.fields()?);
    }
    if let Some(head) = view.braced_head() {
        return operands.braced(head, subject);
    }
    let pattern = view.pattern().map(|pattern| names.pattern(pattern)).transpose()?;
    if let Some(operator) = Operator::named(head) {
        return operands.operation(operator);
    }
    Ok(match Head::spelt(head).unwrap_or(Head::Call) {
        Head::Seq => operands.exactly().map(|[first, rest]| Form::Seq { first, rest })?,
        Head::Assign => {
            let [value] = operands.exactly()?;
            match pattern {
                Some(pattern) => Form::Unpack { pattern, value },
                None => Form::Assign { variable: subject, value },
            }
        }
        Head::Deref => operands.exactly().map(|[]| Form::Deref { variable: subject })?,
        Head::If => {
            if count == 2 {
                operands.terms.push(Term::done(span));
            }
            let [condition, then, otherwise] = operands.exactly()?;
            Form::If { condition, then, otherwise }
        }
        Head::While => operands
            .exactly()
            .map(|[condition, body]| Form::While { condition, body })?,
        Head::For => {
            let [over, body] = operands.exactly()?;
            Form::For {
                pattern: pattern.unwrap_or(Pattern::Name(subject)),
                over,
                body,
            }
        }
        Head::And => operands.exactly().map(|[left, right]| Form::And { left, right })?,
        Head::Or => operands.exactly().map(|[left, right]| Form::Or { left, right })?,
        Head::List => Form::List { items: operands.counted(count)? },
        Head::Call => Form::Call { callee: subject, arguments: operands.arguments() },
        Head::Function => {
            let mut terms = operands.counted(defaults(view) + 1)?.into_iter();
            let mut parameters = Vec::new();
            for formal in view.parameters() {
                let default = formal.default().and_then(|_| terms.next());
                parameters.push(Formal { name: names.ident(formal.name()), default });
            }
            let body = terms.next().expect("the terms were counted");
            Form::Function { name: subject, parameters, body }
        }
        Head::Return => operands.exactly().map(|[value]| Form::Return { value })?,
        Head::Param => operands.param(subject)?,
        Head::Use => operands.exactly().map(|[]| Form::Use { path: subject.text })?,
        Head::Frame => operands
            .exactly()
            .map(|[body]| Form::Frame { name: subject.text, body })?,
    })
}

/// `{…}` is a value if all its fields are.
fn record_value<V: Leaf>(fields: Vec<Field<V>>) -> Result<Form<V>> {
    let values = fields
        .iter()
        .map(|Field { name, value }| Some((name.text.clone(), value.as_value()?.clone())));
    match values.collect() {
        Some(values) => V::from_fields(values).map(Form::Value),
        None => Ok(Form::Record { fields }),
    }
}

/// A term file spells a comprehension as the loops and conditions that it stands for.
fn comprehension<V: Leaf>(mut rest: &Term<V>) -> Result<Form<V>> {
    let mut clauses = Vec::new();
    loop {
        rest = match &rest.form {
            Form::For { pattern, over, body } => {
                clauses.push(Clause::For { pattern: pattern.clone(), over: over.clone() });
                body
            }
            Form::If { condition, then, otherwise }
                if !clauses.is_empty() && is_done(otherwise) =>
            {
                clauses.push(Clause::If { condition: condition.clone() });
                then
            }
            Form::UnderWay { stage: Stage::Yield, operands } if !clauses.is_empty() => {
                return Ok(Form::Comprehension { clauses, item: operands[0].clone() });
            }
            _ => {
                let problem = Problem::new("this cannot stand in a `comprehension`")
                    .help("write `comprehension{for(x, list, if(condition, yield{item}))}`");
                return Err(problem.at(rest.span));
            }
        };
    }
}

fn is_done<V: Leaf>(term: &Term<V>) -> bool {
    term.as_value().is_some_and(|value| value.to_string() == "done")
}

fn defaults(view: Application) -> usize {
    view.parameters().filter(|formal| formal.default().is_some()).count()
}

fn miscounted(head: &str, wanted: usize, given: usize) -> Problem {
    Problem::new(format!("`{head}` takes {}, not {given}", counted(wanted, "term", "terms")))
}

impl<V: Leaf> Operands<'_, V> {
    /// The terms, if there are so many and none has a label.
    fn counted(self, wanted: usize) -> Result<Vec<Term<V>>> {
        if let Some(label) = self.labels.first() {
            return Err(Problem::new(format!("`{}` takes no `{label}:`", self.head)));
        }
        if self.terms.len() != wanted {
            return Err(miscounted(self.head, wanted, self.terms.len()));
        }
        Ok(self.terms)
    }

    fn exactly<const COUNT: usize>(self) -> Result<[Term<V>; COUNT]> {
        Ok(self.counted(COUNT)?.try_into().expect("the terms were counted"))
    }

    fn operation(self, operator: Operator) -> Result<Form<V>> {
        if operator.arity() == 1 {
            self.exactly().map(|[operand]| Form::Unary { operator, operand })
        } else {
            self.exactly()
                .map(|[left, right]| Form::Binary { operator, left, right })
        }
    }

    /// `[…]` is a value if all its items are.
    fn bracketed_list(self) -> Result<Form<V>> {
        let count = self.terms.len();
        let items = self.counted(count)?;
        match items.iter().map(|item| item.as_value().cloned()).collect() {
            Some(values) => V::from_items(values).map(Form::Value),
            None => Ok(Form::List { items }),
        }
    }

    fn braced(self, head: BracedHead, subject: Ident) -> Result<Form<V>> {
        let (stage, count) = match head {
            BracedHead::Record => return Ok(Form::Record { fields: self.fields()? }),
            BracedHead::Field => {
                return self.exactly().map(|[record]| Form::Field { record, name: subject });
            }
            BracedHead::Comprehension => {
                let [loops] = self.exactly()?;
                return comprehension(&loops);
            }
            BracedHead::Turn => (Stage::Turn, 2),
            BracedHead::Collect => (Stage::Collect, 2),
            BracedHead::Yield => (Stage::Yield, 1),
        };
        Ok(Form::UnderWay { stage, operands: self.counted(count)? })
    }

    fn fields(self) -> Result<Vec<Field<V>>> {
        let are_words = self.labels.iter().all(|label| is_name(&label.text));
        if self.labels.len() != self.terms.len() || !are_words {
            return Err(Problem::new("each field of a record has a word for its name")
                .help("write `{name: \"usb\", x: 9}`"));
        }
        refuse_repeats(&self.labels, "field")?;
        let fields = self.labels.into_iter().zip(self.terms);
        Ok(fields.map(|(name, value)| Field { name, value }).collect())
    }

    fn arguments(self) -> Vec<Argument<V>> {
        let positional = std::iter::repeat_n(None, self.terms.len() - self.labels.len());
        let labels = positional.chain(self.labels.into_iter().map(Some));
        labels
            .zip(self.terms)
            .map(|(label, value)| Argument { label, value })
            .collect()
    }

    /// Takes the text of the last argument, if that has this label.
    fn last_text(&mut self, wanted: &str) -> Name {
        let label = self.labels.pop_if(|label| &*label.text == wanted);
        let term = label.and_then(|_| self.terms.pop());
        let text = term.and_then(|text| text.as_value().map(V::to_plain_text));
        text.as_deref().unwrap_or("").into()
    }

    fn param(mut self, variable: Ident) -> Result<Form<V>> {
        let given = self.terms.len();
        let group = self.last_text("group");
        let description = self.last_text("about");
        let labels: Vec<&str> = self.labels.iter().map(|label| &*label.text).collect();
        let bounds = self.terms.split_off(self.terms.len() - labels.len());
        let domain = match (&labels[..], &bounds[..]) {
            ([], []) => Domain::Any,
            (["in"], [list]) => Domain::Choices { list: list.clone() },
            (["from", end @ ("to" | "below")], [low, high]) => Domain::Range {
                low: low.clone(),
                high: high.clone(),
                inclusive: *end == "to",
            },
            _ => {
                return Err(Problem::new(
                    "`param` takes `from:` with `to:` or `below:`, or `in:`, and then `about:` \
                     and `group:`",
                ));
            }
        };
        let [default] = self
            .terms
            .try_into()
            .map_err(|_| miscounted(self.head, 1 + labels.len(), given))?;
        Ok(Form::Param { variable, default, domain, description, group })
    }
}
