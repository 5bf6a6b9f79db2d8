//! The terms that the rules of loops and comprehensions give.

use super::Stepper;
use super::rules::{Reduced, by, reduced};
use crate::diagnostic::{Result, Span};
use crate::eval::{Clause, Form, State, Term, Value, operators, variables};
use crate::syntax::{Pattern, Stage};

impl Stepper<'_> {
    /// The rule for a term under way whose operands have these values.
    pub(super) fn advance(&mut self, stage: Stage, term: &Term, values: &[Value]) -> Reduced {
        match stage {
            Stage::Turn => by("turnDone", later_turns(term)),
            Stage::Collect => {
                let [items, _] = reduced(values);
                by("collectDone", Term::value(items.clone(), term.span))
            }
            Stage::Yield => {
                let [item] = reduced(values).clone();
                let source = term.form.child(0).expect("it has its item");
                let collector = self.context.iter_mut().rfind(|hole| {
                    matches!(hole.term.form, Form::UnderWay { stage: Stage::Collect, .. })
                });
                let so_far = &mut collector.expect("only a comprehension yields").values[0];
                variables::collect(so_far, item, source)?;
                by("yield", Term::done(term.span))
            }
        }
    }
}

/// Whether it is what `break` and `continue` rewrite.
pub fn is_turn(form: &Form) -> bool {
    matches!(form, Form::UnderWay { stage: Stage::Turn, .. })
}

/// The `L` of `turn{C, L}`.
pub fn later_turns(turn: &Term) -> Term {
    turn.form.child(1).expect("a turn has its loop").clone()
}

/// seq(C, L), or turn{C, L} if C may end it early.
fn turn(body: &Term, later_turns: Term) -> Term {
    if !body.ends_turn {
        return Term::seq(body.clone(), later_turns);
    }
    let span = later_turns.span;
    let operands = vec![body.clone(), later_turns];
    Term::new(Form::UnderWay { stage: Stage::Turn, operands }, span)
}

/// while(E, C) → if(E, seq(C, while(E, C)), done)
pub fn unrolled(whole: &Term, condition: &Term, body: &Term) -> Term {
    let form = Form::If {
        condition: condition.clone(),
        then: turn(body, whole.clone()),
        otherwise: Term::done(whole.span),
    };
    Term::new(form, whole.span)
}

/// The first item of what a `for` runs over, and the rest. `list` is its value, unless it is a
/// range, whose ends are values.
pub fn next_item(
    state: &mut State,
    over: &Term,
    list: Option<&Value>,
) -> Result<Option<(Term, Term)>> {
    let span = over.span;
    if let Some(list) = list {
        let list = operators::sequence(state, list.clone(), over)?;
        let Some((first, rest)) = operators::items(&list, over)?.split_first() else {
            return Ok(None);
        };
        let rest = Value::list(rest.iter().cloned())?;
        return Ok(Some((Term::value(first.clone(), span), Term::value(rest, span))));
    }
    let Form::Binary { operator, left, right } = &over.form else {
        unreachable!("only a range is left unreduced")
    };
    let [start, end] = [left, right].map(|end| end.as_value().expect("its ends are reduced"));
    let (first, past) =
        operators::range_ends(*operator, start, end).map_err(|problem| problem.at(span))?;
    let rest = match i32::try_from(first + 1) {
        Ok(second) => over.with_children([Term::value(Value::Int(second), span)]),
        Err(_) => Term::value(Value::list([])?, span),
    };
    Ok((first < past).then(|| (Term::value(Value::Int(first as i32), span), rest)))
}

/// for(P, [v, rest…], C) → seq(assign(P, v), seq(C, for(P, [rest…], C)))
pub fn next_turn(
    whole: &Term,
    pattern: &Pattern,
    (value, rest): (Term, Term),
    body: &Term,
) -> Term {
    let assignment = match pattern {
        Pattern::Name(name) => Form::Assign { variable: name.clone(), value },
        Pattern::Items { .. } => Form::Unpack { pattern: pattern.clone(), value },
    };
    Term::seq(Term::new(assignment, whole.span), turn(body, whole.with_children([rest])))
}

/// comprehension{C} → collect{[], C}
pub fn collector(clauses: &[Clause], item: &Term, span: Span) -> Result<Term> {
    let innermost = Form::UnderWay { stage: Stage::Yield, operands: vec![item.clone()] };
    let mut body = Term::new(innermost, item.span);
    for clause in clauses.iter().rev() {
        let form = match clause.clone() {
            Clause::For { pattern, over } => Form::For { pattern, over, body },
            Clause::If { condition } => {
                Form::If { condition, then: body, otherwise: Term::done(span) }
            }
        };
        body = Term::new(form, span);
    }
    let operands = vec![Term::value(Value::list([])?, span), body];
    Ok(Term::new(Form::UnderWay { stage: Stage::Collect, operands }, span))
}
