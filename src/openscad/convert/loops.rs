//! Loops: unrolled, or run once for any turn, with stand-ins for what the turn before left.

use super::expr::{Expr, Ref};
use super::figure::{Drawing, Figure};
use super::functions::Definition;
use super::machine::{Flow, Handle, Machine, Scope, World, assigned_in};
use super::motion::Motion;
use super::reads::read_first;
use super::symbol::{Attempt, Data, Item, Kind, Open, Opens, Symbol, blocked};
use super::turns::Course;
use crate::diagnostic::Span;
use crate::eval::{Form, Term, Value};
use crate::syntax::{Ident, Name, Operator};
use std::collections::{BTreeMap, BTreeSet};

pub const TANGLED: &str = "steers a loop whose turns build on each other";

/// What one turn hands to the next. It is guessed, and the body is run again until the guess holds.
#[derive(Default)]
pub struct Carried {
    pub values: BTreeMap<Name, Data>,
    /// Lists that are only added to.
    pub lists: BTreeMap<Name, Vec<Item>>,
    /// Variables that hold a new solid after each turn, with their handles before the first.
    pub solids: BTreeMap<Name, Option<usize>>,
    /// Those of them that start as nothing, and turn out to hold outlines.
    pub outlines: BTreeSet<Name>,
    /// Variables that are assigned the very handle that they hold, as in `s := s.rotate(…)`.
    pub steady: BTreeMap<Name, Symbol>,
    /// Handles that are moved in place, and the move if it is the same at each turn.
    pub moved: BTreeMap<usize, Option<Motion>>,
}

/// A loop that is being summarised.
pub struct Summary<'a> {
    pub term: &'a Term,
    pub own: Option<&'a Name>,
    pub course: Course,
    pub count: Data,
    pub before: World,
    pub carried: Carried,
}

impl Summary<'_> {
    /// The first handle that the body makes. Before it come the old ones, and then the stand-ins.
    pub fn first_made(&self) -> usize {
        self.before.handles.len() + self.carried.solids.len()
    }
}

/// One run of the body, with the stand-ins that it was given.
pub struct Pass {
    pub head: usize,
    pub body: usize,
    pub index: usize,
    pub variable: usize,
    pub states: Vec<usize>,
    pub condition: Option<Data>,
    /// What the condition asserts.
    pub condition_notes: Vec<Figure>,
    /// For each solid of the turn before: its handle, its figure, and the recursive module that makes it.
    pub earlier: Vec<(usize, Figure, usize)>,
    /// What such a module must be handed, besides the number of turns.
    pub outer: Vec<usize>,
}

impl<'a> Machine<'a> {
    pub fn repetition(&mut self, term: &'a Term) -> Attempt<Flow> {
        self.deeper(term.span, |machine| machine.any_loop(term))
    }

    fn any_loop(&mut self, term: &'a Term) -> Attempt<Flow> {
        let (head, span) = (head_and_body(term).0, term.span);
        let unrolls = self.is_closed(Open::Loop(span));
        let (own, course, count) = match (&term.form, &head.form) {
            (
                Form::For { variable: Ident { text: name, .. }, .. },
                Form::Binary { operator, left, right },
            ) if operator.is_range() => {
                let (first, end) = (self.data(left)?, self.data(right)?);
                let (course, count) =
                    self.ints(first, 1, &end, *operator == Operator::RangeTo, span)?;
                (Some(name), course, count)
            }
            (Form::For { variable: Ident { text: name, .. }, .. }, _) => match self.value(head)? {
                Symbol::Items(items) if items.iter().all(|item| matches!(item, Item::One(_))) => {
                    return self.unroll(
                        term,
                        items.iter().filter_map(|item| {
                            if let Item::One(item) = item {
                                Some(item.clone())
                            } else {
                                None
                            }
                        }),
                    );
                }
                list => {
                    let list = list.data(head.span)?.clone();
                    let known = list.each().map(|items| Value::Int(items.len() as i32));
                    (
                        Some(name),
                        Course::List(list.clone()),
                        Data {
                            known,
                            ..Data::from(
                                Expr::atom("len({})", [list.expr.clone()]),
                                Kind::Int,
                                [&list],
                            )
                        },
                    )
                }
            },
            _ if unrolls => return self.unroll(term, std::iter::repeat(Symbol::Done)),
            _ => match self.counter(term)? {
                Some((name, course, count)) => (Some(name), course, count),
                None => {
                    (None, Course::Until, Data::open(Expr::text("undef"), Kind::Int, Opens::new()))
                }
            },
        };
        match &course {
            _ if count.number() == Some(0.0) => Ok(Flow::Next),
            Course::List(list) if unrolls && let Some(items) = list.each() => {
                self.unroll(term, items.into_iter().map(Symbol::Data))
            }
            Course::Ints { first, .. }
                if unrolls && let (Some(first), Some(count)) = (first.number(), count.number()) =>
            {
                self.unroll(
                    term,
                    (0..count as i32)
                        .map(|turn| Symbol::Data(Data::constant(Value::Int(first as i32 + turn)))),
                )
            }
            Course::Ints { first, .. } if unrolls => blocked(
                &count.opens | &first.opens,
                head.span,
                self.closed[&Open::Loop(span)].reason,
            ),
            _ if unrolls => blocked(count.opens, head.span, self.closed[&Open::Loop(span)].reason),
            _ => self.summarise(term, own, course, count).map(|()| Flow::Next),
        }
    }

    fn unroll(&mut self, term: &'a Term, items: impl Iterator<Item = Symbol>) -> Attempt<Flow> {
        self.unrolled += 1;
        let run = || {
            for item in items {
                if let Form::For { variable: Ident { text: name, .. }, .. } = &term.form {
                    self.assign(name, item, term.span);
                } else {
                    let condition = self.data(head_and_body(term).0)?;
                    match condition.truth() {
                        Some(true) => {}
                        Some(false) => break,
                        None => {
                            return blocked(condition.opens, head_and_body(term).0.span, TANGLED);
                        }
                    }
                }
                if let returned @ Flow::Returned(_) =
                    self.run(vec![head_and_body(term).1], false)?
                {
                    return Ok(returned);
                }
            }
            Ok(Flow::Next)
        };
        let flow = run();
        self.unrolled -= 1;
        flow
    }

    fn summarise(
        &mut self,
        term: &'a Term,
        own: Option<&'a Name>,
        course: Course,
        count: Data,
    ) -> Attempt<()> {
        let span = term.span;
        if term.walk().any(|inner| matches!(inner.form, Form::Return { .. })) {
            return blocked([Open::Loop(span)], span, "steers a loop that a function returns from");
        }
        let earlier_notes = std::mem::take(&mut self.world.notes);
        let mut summary = Summary {
            term,
            own,
            course,
            count,
            before: self.saved_world(span)?,
            carried: Carried::default(),
        };
        let (head, body) = head_and_body(term);
        let read = read_first(
            self.real.program,
            &[head, body][usize::from(!matches!(term.form, Form::While { .. }))..],
            own,
        );
        for &name in assigned_in(term).intersection(&read) {
            match self.lookup(name, span)? {
                Some(list)
                    if !self.is_closed(Open::Growth(span))
                        && let Some(items) = list.items() =>
                {
                    _ = summary.carried.lists.insert(name.clone(), items)
                }
                Some(Symbol::Data(data)) => _ = summary.carried.values.insert(name.clone(), data),
                Some(Symbol::Shape(number)) => {
                    _ = summary
                        .carried
                        .solids
                        .insert(name.clone(), Some(self.handle(number, span).map(|_| number)?))
                }
                Some(Symbol::Empty) => _ = summary.carried.solids.insert(name.clone(), None),
                _ => {}
            }
        }
        loop {
            let pass = self.pass(&summary)?;
            if !self.revise(&mut summary, &pass)? {
                return self.conclude(&summary, &pass, earlier_notes);
            }
            self.spend(10, span)?;
            self.world = summary.before.clone();
        }
    }

    fn pass(&mut self, summary: &Summary<'a>) -> Attempt<Pass> {
        let (span, carried) = (summary.term.span, &summary.carried);
        let opens = Opens::from([Open::Loop(span)]);
        let (head, body) = (self.new_scope(), self.new_scope());
        let counts_turns = matches!(&summary.course, Course::Ints { first, step: 1, .. } if first.expr.is(&Expr::literal(Value::Int(0))));
        let index = self.new_variable(
            summary.own.filter(|_| counts_turns).map_or("turn", |name| name),
            head,
            None,
        );
        let variable = summary
            .own
            .filter(|_| !counts_turns)
            .map_or(index, |name| self.new_variable(name, head, None));
        let outer = self.scopes.iter().flat_map(|scope| &scope.given).copied().collect();
        let mut pass = Pass {
            head,
            body,
            index,
            variable,
            states: Vec::new(),
            condition: None,
            condition_notes: Vec::new(),
            earlier: Vec::new(),
            outer,
        };
        let unknown = Symbol::unknown(opens.clone(), span, TANGLED);
        let mut entries: Vec<(Name, Symbol)> = assigned_in(summary.term)
            .into_iter()
            .map(|name| (name.clone(), unknown.clone()))
            .collect();
        let (kind, most) = match &summary.course {
            Course::Ints { first, last, .. } => (Kind::Int, first.most.max(last.most)),
            Course::List(list) => (list.kind.item(&opens), f64::INFINITY),
            Course::Until => (Kind::Never, 0.0),
        };
        entries.extend(summary.own.map(|name| {
            (
                name.clone(),
                Symbol::Data(Data {
                    most,
                    ..Data::open(Expr::variable(variable), kind, opens.clone())
                }),
            )
        }));
        for (name, value) in &carried.values {
            pass.states.push(self.new_variable(name, head, None));
            entries.push((
                name.clone(),
                Symbol::Data(Data::open(
                    Expr::variable(self.variables.len() - 1),
                    value.kind.clone(),
                    opens.clone(),
                )),
            ));
        }
        entries.extend(carried.steady.clone());
        for name in carried.lists.keys() {
            entries.push((name.clone(), Symbol::list(vec![Item::Earlier(span, name.clone())])));
        }
        for (name, first) in &carried.solids {
            let old = first.map(|number| summary.before.handles[number].clone());
            let flat = carried.outlines.contains(name) || old.as_ref().is_some_and(|old| old.flat);
            let mut handle = Handle::new(Figure::nothing(), flat, true);
            if old.is_some_and(|old| old.present.truth() != Some(true)) {
                handle.present = Data::open(Expr::text("undef"), Kind::Bool, opens.clone());
            }
            let number = self.new_handle(handle);
            self.stand_in(&mut pass, name, number, span);
            entries.push((name.clone(), Symbol::Shape(number)));
            // Before the first turn the variable and the old handle are one solid.
            first
                .iter()
                .for_each(|&old| self.world.handles[old].stale = Some(opens.clone()));
        }
        for (&number, stride) in &carried.moved {
            match stride {
                Some(stride) => {
                    self.world.handles[number].figure = stride.repeated(
                        &summary.before.handles[number].figure,
                        &Data::open(Expr::variable(index), Kind::Int, opens.clone()),
                        true,
                    )
                }
                None => self.stand_in(
                    &mut pass,
                    summary.before.handles[number]
                        .figure
                        .name
                        .get()
                        .map_or("part", |name| name),
                    number,
                    span,
                ),
            }
        }
        self.store(span).extend(entries);
        let given = BTreeSet::from_iter([index, variable].into_iter().chain(pass.states.clone()))
            .into_iter()
            .collect();
        pass.condition =
            self.within(Scope { number: head, opens: opens.clone(), given }, |machine| {
                let condition = matches!(summary.course, Course::Until)
                    .then(|| machine.loop_condition(summary.term))
                    .transpose()?;
                pass.condition_notes = std::mem::take(&mut machine.world.notes);
                machine.within(
                    Scope { number: body, opens: opens.clone(), given: Vec::new() },
                    |machine| machine.run(vec![head_and_body(summary.term).1], false),
                )?;
                Ok(condition)
            })?;
        Ok(pass)
    }

    /// A condition that makes solids or assigns runs once more than the body, which no `for` does.
    fn loop_condition(&mut self, term: &'a Term) -> Attempt<Data> {
        let before = self.saved_world(term.span)?;
        let condition = self.data(head_and_body(term).0)?;
        let same_solids = before.handles.len() == self.world.handles.len()
            && before
                .handles
                .iter()
                .zip(&self.world.handles)
                .all(|(a, b)| a.figure.is(&b.figure) && a.present.expr.is(&b.present.expr));
        if same_solids && assigned_in(head_and_body(term).0).is_empty() {
            Ok(condition)
        } else {
            blocked([Open::Loop(term.span)], term.span, TANGLED)
        }
    }

    fn stand_in(&mut self, pass: &mut Pass, name: &str, handle: usize, span: Span) {
        self.definitions.push(Definition::new(&format!("{name}_after")));
        let figure = after(
            self.definitions.len() - 1,
            Expr::variable(pass.index),
            &pass.outer,
            &[Open::Loop(span)].into(),
        );
        self.world.handles[handle].figure = figure.clone();
        pass.earlier.push((handle, figure, self.definitions.len() - 1));
    }

    /// Corrects the guess at what is carried, and says whether it had to.
    fn revise(&mut self, summary: &mut Summary, pass: &Pass) -> Attempt<bool> {
        let (span, carried, mut changed) = (summary.term.span, &mut summary.carried, false);
        let opens = Opens::from([Open::Loop(span)]);
        for (name, value) in &mut carried.values {
            let Some(Symbol::Data(next)) = self.store(span).get(name) else {
                return blocked(opens, span, TANGLED);
            };
            let kind = value.kind.or(&next.kind, &opens);
            changed |= std::mem::replace(&mut value.kind, kind.clone()) != kind;
        }
        if !carried
            .steady
            .iter()
            .all(|(name, handle)| self.store(span)[name].is(handle))
        {
            return blocked(opens, span, TANGLED);
        }
        for ((name, first), given) in carried.solids.clone().into_iter().zip(&pass.earlier) {
            if self.store(span)[&name].is(&Symbol::Shape(given.0)) {
                carried.solids.remove(&name);
                carried
                    .steady
                    .insert(name, first.map_or(Symbol::Empty, Symbol::Shape));
                changed = true;
            } else if let Symbol::Shape(last) = self.store(span)[&name]
                && self.world.handles[last].flat
                && !self.world.handles[given.0].flat
            {
                if first.is_some_and(|first| summary.before.handles[first].is_solid()) {
                    return blocked(opens, span, TANGLED);
                }
                changed |= carried.outlines.insert(name);
            }
        }
        for (number, old) in summary.before.handles.iter().enumerate() {
            let now = &self.world.handles[number].figure;
            if !now.is(&old.figure) && !carried.moved.contains_key(&number) {
                let is_steady = |amount: &Data| {
                    !amount.opens.contains(&Open::Loop(span))
                        && amount
                            .expr
                            .variables()
                            .all(|variable| self.variables[variable].scope < pass.head)
                };
                let is_one_move =
                    matches!(&now.drawing.children()[..], [only] if only.is(&old.figure));
                let is_stride = |motion: &Motion| {
                    is_one_move && motion.adds_up() && motion.amounts.iter().all(is_steady)
                };
                carried
                    .moved
                    .insert(number, now.facts.motion.clone().filter(is_stride));
                changed = true;
            }
        }
        Ok(changed)
    }
}

/// A call of the recursive `module`, for the solid after `turns`.
pub fn after(module: usize, turns: Expr, outer: &[usize], opens: &Opens) -> Figure {
    let arguments =
        std::iter::once(turns).chain(outer.iter().map(|&variable| Expr::variable(variable)));
    Figure::open(
        Drawing::Module(Expr::call(Ref::Definition(module), arguments), Vec::new()),
        opens.clone(),
    )
}

/// What steers a loop, and what it repeats.
pub fn head_and_body(term: &Term) -> (&Term, &Term) {
    match &term.form {
        Form::While { condition: head, body } | Form::For { over: head, body, .. } => (head, body),
        _ => unreachable!("only a loop is given"),
    }
}
