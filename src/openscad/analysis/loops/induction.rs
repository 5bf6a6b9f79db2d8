//! A loop's iteration space: its induction variable, what that runs over, and the trip count.

use super::{Body, Loop};
use crate::diagnostic::Span;
use crate::eval::builtins::Builtin;
use crate::eval::{Callee, Form, Program, Term, Value};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependencies, Dependency, blocked};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::types::{Mix, Type};
use crate::openscad::ir::{Expr, ExprKind, Function};
use crate::syntax::{Ident, Name, Operator, Pattern};
use std::collections::BTreeMap;

/// The built-ins that the bound of a counting `while` may call.
const IN_BOUNDS: [Builtin; 6] =
    [Builtin::Len, Builtin::Min, Builtin::Max, Builtin::Floor, Builtin::Ceil, Builtin::Round];

/// The iterations of a loop.
pub struct IterationSpace<'a> {
    /// The induction variable, if it is that of a `while`.
    pub counter: Option<&'a Name>,
    pub sequence: Sequence,
    /// The trip count. For [`Sequence::While`] it is not known until the body has been run.
    pub count: Data,
}

/// What the induction variable runs over.
pub enum Sequence {
    /// From the first, by a step, up to and including the last.
    Ints { first: Data, step: i32, last: Data },
    List {
        list: Data,
        /// The same list, as something that reads well with an index.
        by_name: Expr,
    },
    /// A `while` that does not just count, and so has no induction variable.
    While,
}

/// How an int counts.
#[derive(Clone, Copy)]
struct Counting {
    step: i32,
    /// Whether it takes the value of its bound.
    inclusive: bool,
}

/// The counter of `while i < n { …; i := i + 1; }` or one of its kin.
struct Counter<'a> {
    name: &'a Name,
    /// The side of the condition that reads it.
    read: &'a Term,
    bound: &'a Term,
    counting: Counting,
}

impl IterationSpace<'_> {
    fn uncounted() -> Self {
        let count = Data::dynamic(Expr::undef(), Type::Int, Dependencies::new());
        Self { counter: None, sequence: Sequence::While, count }
    }
}

impl<'a> Analyser<'a> {
    /// The space of a `for` over `list`.
    pub(super) fn list_space(&mut self, source: Loop, list: &Data) -> IterationSpace<'a> {
        let by_name = match (&list.expr.kind, source.pattern) {
            (ExprKind::Variable(_), _) => list.expr.clone(),
            (_, pattern) => {
                let name = match pattern {
                    Some(Pattern::Name(name)) => &format!("{}_values", name.text),
                    _ => "items",
                };
                self.variables.define(name, self.context.scope(), list.expr.clone())
            }
        };
        let length = list.each().map(|items| items.len());
        let count = Data {
            known: length.map(|length| Value::Int(length as i32)),
            ..Data::derived(Function::Len.call([by_name.clone()]), Type::Int, [list])
        };
        let sequence = Sequence::List { list: list.clone(), by_name };
        IterationSpace { counter: None, sequence, count }
    }

    /// The space of a `for` over `first..end`, with either `operator` of ranges.
    pub(super) fn range_space(
        &mut self,
        operator: Operator,
        [first, end]: [&'a Term; 2],
        span: Span,
    ) -> Attempt<IterationSpace<'a>> {
        let first = self.data(first)?;
        let end = self.data(end)?;
        let counting = Counting { step: 1, inclusive: operator == Operator::RangeTo };
        self.int_space(None, first, &end, counting, span)
    }

    /// The space of a `while`.
    pub(super) fn while_space(&mut self, source: Loop<'a>) -> Attempt<IterationSpace<'a>> {
        let Some(counter) = Counter::of(self.program, source) else {
            return Ok(IterationSpace::uncounted());
        };
        let first = self.data(counter.read)?;
        let end = self.data(counter.bound)?;
        if let Type::Number(Mix { doubts, .. }) = first.ty.promoted_with(&end.ty)
            && doubts
                .iter()
                .any(|doubt| matches!(doubt, Dependency::Polymorphism(_)))
        {
            return blocked(doubts, source.span, Reason::Counter);
        }
        if first.ty != Type::Int || end.ty != Type::Int {
            return Ok(IterationSpace::uncounted());
        }
        let first = self.without_trivial_name(first);
        self.int_space(Some(counter.name), first, &end, counter.counting, source.span)
    }

    /// `i := 0;` before the loop needs no variable of its own.
    pub(super) fn without_trivial_name(&self, first: Data) -> Data {
        let is_trivial = first.number().is_some_and(|start| start.abs() <= 1.0)
            && first
                .expr
                .free
                .variables()
                .all(|each| self.variables.holds_closed_value(each));
        match &first.known {
            Some(value) if is_trivial => Data::constant(value.clone()),
            _ => first,
        }
    }

    /// The ints from `first` toward `end`.
    fn int_space(
        &mut self,
        counter: Option<&'a Name>,
        first: Data,
        end: &Data,
        Counting { step, inclusive }: Counting,
        span: Span,
    ) -> Attempt<IterationSpace<'a>> {
        let one = Data::int(1);
        let (last, past) = if inclusive {
            (end.clone(), self.simplified(direction(step), end, &one, span)?)
        } else {
            (self.simplified(direction(-step), end, &one, span)?, end.clone())
        };
        let [high, low] = if step > 0 { [&past, &first] } else { [&first, &past] };
        let distance = self.simplified(Operator::Sub, high, low, span)?;
        Ok(IterationSpace {
            counter,
            count: self.trip_count(&distance, step.abs()),
            sequence: Sequence::Ints { first, step, last },
        })
    }

    /// How many steps of `stride` start short of `distance`.
    fn trip_count(&self, distance: &Data, stride: i32) -> Data {
        let mut count = distance.expr.clone();
        if stride != 1 {
            count = Function::Ceil.call([count.over(&Expr::int(stride))]);
        }
        if !self.ranges().is_positive(distance) {
            count = Function::Max.call([Expr::int(0), count]);
        }
        let steps = distance
            .number()
            .map(|distance| (distance / f64::from(stride)).ceil());
        let equals_distance = stride == 1 && self.ranges().is_positive(distance);
        Data {
            known: steps.map(|steps| Value::Int(steps.max(0.0) as i32)),
            linear: distance.linear.clone().filter(|_| equals_distance),
            bound: distance.bound,
            ..Data::derived(count, Type::Int, [distance])
        }
    }

    /// The value of an int that has counted from `first` by `step` for so many `iterations`.
    pub(super) fn counted(
        &mut self,
        first: &Data,
        step: i32,
        iterations: &Data,
        span: Span,
    ) -> Attempt<Data> {
        let distance = self.simplified(Operator::Mul, iterations, &Data::int(step.abs()), span)?;
        self.simplified(direction(step), first, &distance, span)
    }
}

/// The operator that goes the way of `step`.
fn direction(step: i32) -> Operator {
    if step > 0 { Operator::Add } else { Operator::Sub }
}

impl<'a> Counter<'a> {
    fn of(program: &Program, source: Loop<'a>) -> Option<Self> {
        let Form::Binary { operator, left, right } = &source.head.form else { return None };
        let Body::Statement(body) = source.body else { return None };
        if source.breaks {
            return None;
        }
        let assigned = source.assigned();
        let sides = [(left, right, true), (right, left, false)];
        sides.into_iter().find_map(|(read, bound, is_on_left)| {
            let name = variable_read(read).filter(|_| is_invariant(program, bound, &assigned))?;
            let step = step_of(name, body)?;
            let inclusive = match (operator, is_on_left == (step > 0)) {
                (Operator::Lt, true) | (Operator::Gt, false) => false,
                (Operator::Le, true) | (Operator::Ge, false) => true,
                (Operator::Ne, _) if step.abs() == 1 => false,
                _ => return None,
            };
            Some(Self { name, read, bound, counting: Counting { step, inclusive } })
        })
    }
}

/// Whether `bound` has no effect, and the same value before each iteration.
fn is_invariant(program: &Program, bound: &Term, assigned: &BTreeMap<&Name, &Ident>) -> bool {
    bound.walk().all(|term| match &term.form {
        Form::Value(_) | Form::Unary { .. } | Form::Binary { .. } | Form::Field { .. } => true,
        Form::Deref { variable } => !assigned.contains_key(&variable.text),
        Form::Call { .. } => match program.callee(term) {
            Some(Callee::Builtin(binding)) => IN_BOUNDS.contains(&binding.builtin),
            Some(Callee::Function(..)) | None => false,
        },
        Form::Unpack { .. }
        | Form::Break
        | Form::Continue
        | Form::Comprehension { .. }
        | Form::Record { .. }
        | Form::UnderWay { .. }
        | Form::Seq { .. }
        | Form::Assign { .. }
        | Form::If { .. }
        | Form::While { .. }
        | Form::For { .. }
        | Form::And { .. }
        | Form::Or { .. }
        | Form::List { .. }
        | Form::Function { .. }
        | Form::Return { .. }
        | Form::Param { .. }
        | Form::Use { .. }
        | Form::Frame { .. } => false,
    })
}

fn variable_read(term: &Term) -> Option<&Name> {
    let Form::Deref { variable } = &term.form else { return None };
    Some(&variable.text)
}

/// The constant that `body` adds to `name`, if it does so just once in every iteration and sets it
/// nowhere else.
fn step_of(name: &Name, body: &Term) -> Option<i32> {
    let assigns = |term: &&Term| term.targets().iter().any(|target| target.text == *name);
    if body.walk().filter(assigns).count() != 1 {
        return None;
    }
    let mut always_run = body.statements().into_iter().take_while(|term| !term.ends_turn);
    let assignment = always_run.find(assigns)?;
    let Form::Assign { value, .. } = &assignment.form else { return None };
    let Form::Binary { operator, left, right } = &value.form else { return None };
    let is_counter = |term: &Term| variable_read(term) == Some(name);
    let step = match operator {
        Operator::Add if is_counter(left) => right.as_value()?.as_int()?,
        Operator::Add if is_counter(right) => left.as_value()?.as_int()?,
        Operator::Sub if is_counter(left) => right.as_value()?.as_int()?.checked_neg()?,
        _ => return None,
    };
    (step != 0 && step != i32::MIN).then_some(step)
}
