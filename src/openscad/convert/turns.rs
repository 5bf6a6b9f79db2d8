//! How a loop counts.

use super::expr::{Expr, Lets, Level, Ref, Refs};
use super::figure::{Drawing, Figure};
use super::linear::always_exceeds;
use super::machine::{Machine, assigned_in};
use super::symbol::{Attempt, Data, Kind, Open, Opens};
use crate::diagnostic::Span;
use crate::eval::{Callee, Form, Term, Value};
use crate::syntax::{Ident, Name, Operator};

/// OpenSCAD 2021 skips a `for` over a range this long, though not one over a list.
const LONGEST_RANGE: f64 = 9_999.0;

/// What a loop's variable runs over.
#[derive(Clone)]
pub enum Course {
    /// From the first, by a step, up to and including the last.
    Ints {
        first: Data,
        step: i32,
        last: Data,
    },
    List(Data),
    /// A `while` that does not just count.
    Until,
}

/// A loop as the output has it.
pub struct Turns {
    pub span: Span,
    /// The scope of the body. The variables below are in the one round it.
    pub body: usize,
    /// Counts the turns from 0.
    pub index: usize,
    pub count: Data,
    /// Whether there is a turn at every value that the file offers.
    pub is_certain: bool,
    /// The loop's own variable and what it runs over, which serves unless the index is needed.
    pub plain: Option<(usize, Expr)>,
    /// The values of the loop's variable and of those carried between turns, given the index.
    pub given: Lets,
    pub all_indices: Expr,
    pub opens: Opens,
}

fn int(number: i32) -> Data {
    Data::constant(Value::Int(number))
}

impl<'a> Machine<'a> {
    /// `left` and `right` under `operator`, with what is plain worked out and `+ 0` or `* 1` left off.
    pub fn tidy(
        &mut self,
        operator: Operator,
        left: &Data,
        right: &Data,
        span: Span,
    ) -> Attempt<Data> {
        let plain = |data: &Data| data.number().filter(|_| data.expr.free.is_empty());
        match (operator, plain(left), plain(right)) {
            (_, Some(_), Some(_)) => self
                .binary(operator, left, right, span)
                .map(|data| data.known.clone().map_or(data, Data::constant)),
            (Operator::Add | Operator::Sub, _, Some(0.0)) | (Operator::Mul, _, Some(1.0)) => {
                Ok(left.clone())
            }
            (Operator::Add, Some(0.0), _) => Ok(right.clone()),
            _ => self.binary(operator, left, right, span),
        }
    }

    /// The ints from `first` toward `end`, with how many there are.
    pub fn ints(
        &mut self,
        first: Data,
        step: i32,
        end: &Data,
        inclusive: bool,
        span: Span,
    ) -> Attempt<(Course, Data)> {
        let (onward, back) = if step > 0 {
            (Operator::Add, Operator::Sub)
        } else {
            (Operator::Sub, Operator::Add)
        };
        let last = if inclusive {
            end.clone()
        } else {
            self.tidy(back, end, &int(1), span)?
        };
        let past = if inclusive {
            self.tidy(onward, end, &int(1), span)?
        } else {
            end.clone()
        };
        let distance = if step > 0 {
            self.tidy(Operator::Sub, &past, &first, span)?
        } else {
            self.tidy(Operator::Sub, &first, &past, span)?
        };
        let stride = step.unsigned_abs();
        let steps = if stride == 1 {
            distance.expr.clone()
        } else {
            Expr::atom(&format!("ceil({{}} / {stride})"), [distance.expr.at(Level::Product)])
        };
        let known = distance
            .number()
            .map(|distance| Value::Int((distance / f64::from(stride)).ceil().max(0.0) as i32));
        let linear = distance
            .linear
            .clone()
            .filter(|_| stride == 1 && self.is_positive(&distance));
        let expr = if distance.number().is_some_and(|distance| distance > 0.0) {
            steps
        } else {
            Expr::atom("max(0, {})", [steps])
        };
        Ok((
            Course::Ints { first, step, last },
            Data {
                known,
                linear,
                most: distance.most,
                ..Data::from(expr, Kind::Int, [&distance])
            },
        ))
    }

    /// Whether `number` is above zero at every value that the file offers.
    pub fn is_positive(&self, number: &Data) -> bool {
        always_exceeds(number, &int(0), &self.outcome.parameters)
    }

    /// `[first : step : last]`, as a list if it may be too long for a range.
    pub fn range(&self, first: &Expr, step: i32, last: &Expr, count: &Data) -> Expr {
        let is_fixed = step == 1 && first.free.is_empty() && last.free.is_empty();
        let range = Expr::atom(
            &if is_fixed {
                "[{} : {}]".to_owned()
            } else {
                format!("[{{}} : {step} : {{}}]")
            },
            [first.at(Level::Or), last.at(Level::Or)],
        );
        let most = count.number().unwrap_or(if count.most.is_finite() {
            count.most
        } else {
            self.outcome.model.len() as f64
        });
        if most > LONGEST_RANGE {
            Expr::atom("[each {}]", [range])
        } else {
            range
        }
    }

    /// The counter of `while i < n { …; i := i + 1; }` and its kin, with its course.
    pub fn counter(&mut self, term: &'a Term) -> Attempt<Option<(&'a Name, Course, Data)>> {
        let (condition, body) = super::loops::head_and_body(term);
        let Form::Binary { operator: comparison, ref left, ref right } = condition.form else {
            return Ok(None);
        };
        let assigned = assigned_in(term);
        let is_steady = |bound: &Term| {
            bound.walk().all(|inner| match &inner.form {
                Form::Deref { variable: Ident { text: name, .. } } => !assigned.contains(name),
                Form::Call { callee: Ident { text: name, .. }, .. } => {
                    matches!(&**name, "len" | "min" | "max" | "floor" | "ceil" | "round")
                        && matches!(self.real.program.resolve(inner), Ok(Callee::Builtin(_)))
                }
                form => matches!(form, Form::Value(_) | Form::Unary { .. } | Form::Binary { .. }),
            })
        };
        let counts = |side: usize| match (&[left, right][side].form, [left, right][1 - side]) {
            (Form::Deref { variable: Ident { text: name, .. } }, bound) if is_steady(bound) => {
                Some((name, step_of(name, body)?, bound, side == 0))
            }
            _ => None,
        };
        let Some((name, step, bound, on_left)) = counts(0).or_else(|| counts(1)) else {
            return Ok(None);
        };
        let inclusive = match (comparison, on_left == (step > 0)) {
            (Operator::Lt, true) | (Operator::Gt, false) => false,
            (Operator::Le, true) | (Operator::Ge, false) => true,
            (Operator::Ne, _) if step.abs() == 1 => false,
            _ => return Ok(None),
        };
        let (first, end) = (self.data(if on_left { left } else { right })?, self.data(bound)?);
        if let Kind::Number(doubts) = first.kind.with(&end.kind)
            && doubts.iter().any(|open| matches!(open, Open::LooseFunction(_)))
        {
            return super::symbol::blocked(
                doubts,
                term.span,
                "decides whether a loop counts in ints",
            );
        }
        if first.kind != Kind::Int || end.kind != Kind::Int {
            return Ok(None);
        }
        // `i := 0;` before the loop needs no variable of its own.
        let is_plain = |variable: usize| {
            self.variables[variable]
                .value
                .as_ref()
                .is_some_and(|value| value.free.is_empty())
        };
        let first = first
            .known
            .clone()
            .filter(|_| {
                first.expr.variables().all(is_plain)
                    && first.number().is_some_and(|start| start.abs() <= 1.0)
            })
            .map_or(first, Data::constant);
        self.ints(first, step, &end, inclusive, term.span)
            .map(|(course, count)| Some((name, course, count)))
    }

    /// The binder and range of a `for` round something that uses `free`, and the variables inside it.
    fn header(&self, turns: &Turns, free: &Refs) -> (usize, Expr, Lets) {
        let lets = self.lets(turns.body, &turns.given, free);
        let Some((variable, over)) = &turns.plain else {
            return (turns.index, turns.all_indices.clone(), lets);
        };
        let others: Lets = lets.iter().filter(|entry| entry.0 != *variable).cloned().collect();
        let index = Ref::Variable(turns.index);
        if *variable != turns.index
            && (free.contains(&index) || others.iter().any(|entry| entry.1.free.contains(&index)))
        {
            return (turns.index, turns.all_indices.clone(), lets);
        }
        (*variable, over.clone(), others)
    }

    pub fn each_turn(&self, turns: &Turns, figure: Figure) -> Figure {
        if figure.is_nothing() {
            return figure;
        }
        let (variable, over, lets) = self.header(turns, &figure.free);
        Figure::open(Drawing::For(variable, over, figure.with_lets(lets)), turns.opens.clone())
    }

    /// Part of a list comprehension that gives `item` at each turn.
    pub fn each_item(&self, turns: &Turns, item: Expr) -> Expr {
        let (variable, over, lets) = self.header(turns, &item.free);
        Expr::binding(
            Level::Atom,
            "for ({} = {}) {}",
            [Expr::variable(variable), over, item.with_lets(&lets)],
            vec![variable],
        )
    }
}

/// The constant that `body` adds to `name`, if it does so once at every turn and sets it nowhere else.
fn step_of(name: &Name, body: &Term) -> Option<i32> {
    if body.walk().filter(|term| term.assigns() == Some(name)).count() != 1 {
        return None;
    }
    let sum = body
        .statements()
        .into_iter()
        .find_map(|statement| match &statement.form {
            Form::Assign { variable, value } if variable.text == *name => Some(value),
            _ => None,
        })?;
    let is_own =
        |term: &Term| matches!(&term.form, Form::Deref { variable } if variable.text == *name);
    let step = match &sum.form {
        Form::Binary { operator: Operator::Add, left, right } if is_own(left) => {
            right.as_value()?.as_int()?
        }
        Form::Binary { operator: Operator::Add, left, right } if is_own(right) => {
            left.as_value()?.as_int()?
        }
        Form::Binary { operator: Operator::Sub, left, right } if is_own(left) => {
            right.as_value()?.as_int()?.checked_neg()?
        }
        _ => return None,
    };
    (step != 0 && step != i32::MIN).then_some(step)
}
