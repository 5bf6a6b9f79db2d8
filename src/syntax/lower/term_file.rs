//! A term file's views as terms. This is where a head is held to its operands and labels.

use super::Interner;
use crate::diagnostic::{Problem, Result, Span, counted};
use crate::syntax::tree::Token;
use crate::syntax::view::{Application, View, Wrapped};
use crate::syntax::vocabulary::{COMMANDS, Head, TokenKind};
use crate::syntax::{Argument, Domain, Form, Formal, Ident, Leaf, Literal, Operator, Term, Tree};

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
    for node in tree.nodes() {
        let form = match node.view() {
            View::Constant(constant) => Ok(Form::Value(constant.value().into())),
            View::Wrapped(wrapped) => Ok(Form::Value(unwrap(tree, wrapped).into())),
            View::Word(bare) => word(&mut names, bare.token()),
            View::Application(view) => application(&mut names, view, node.span(), &mut terms),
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
    if let Some(operator) = Operator::named(head) {
        return operands.operation(operator);
    }
    Ok(match Head::spelt(head).unwrap_or(Head::Call) {
        Head::Seq => operands.exactly().map(|[first, rest]| Form::Seq { first, rest })?,
        Head::Assign => operands
            .exactly()
            .map(|[value]| Form::Assign { variable: subject, value })?,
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
            Form::For { pattern: crate::syntax::Pattern::Name(subject), over, body }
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

    fn arguments(self) -> Vec<Argument<V>> {
        let positional = std::iter::repeat_n(None, self.terms.len() - self.labels.len());
        let labels = positional.chain(self.labels.into_iter().map(Some));
        labels
            .zip(self.terms)
            .map(|(label, value)| Argument { label, value })
            .collect()
    }

    fn param(mut self, variable: Ident) -> Result<Form<V>> {
        let given = self.terms.len();
        let about = self.labels.pop_if(|label| &*label.text == "about");
        let about = about.and_then(|_| self.terms.pop());
        let description = about.and_then(|text| text.as_value().map(V::to_plain_text));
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
                    "`param` takes `from:` with `to:` or `below:`, or `in:`, and then `about:`",
                ));
            }
        };
        let [default] = self
            .terms
            .try_into()
            .map_err(|_| miscounted(self.head, 1 + labels.len(), given))?;
        let description = description.as_deref().unwrap_or("").into();
        Ok(Form::Param { variable, default, domain, description })
    }
}
