//! Says of all turns of a loop what one run of its body showed.

use super::expr::{Expr, Lets, Level, Ref};
use super::figure::{Drawing, Facts, Figure};
use super::functions::Body;
use super::history::{History, history_after};
use super::loops::{Pass, Summary, TANGLED, after};
use super::machine::{Handle, Machine, TOP, World, assigned_in};
use super::symbol::{Attempt, Data, Item, Kind, Open, Opens, Symbol, blocked};
use super::turns::{Course, Turns};
use super::walks::{Walk, is_long};
use crate::eval::{Form, Value};
use crate::model::Operation;
use crate::syntax::{Name, Operator};
use std::collections::BTreeSet;

impl<'a> Machine<'a> {
    /// The turns as a `for` gives them, and the carried values after the last.
    fn turns(&mut self, summary: &Summary, pass: &Pass) -> Attempt<(Turns, Vec<(Name, Symbol)>)> {
        let (span, values) = (summary.term.span, &summary.carried.values);
        let mut opens: Opens = summary
            .count
            .opens
            .iter()
            .copied()
            .chain([Open::Loop(span)])
            .collect();
        let index = Data::open(Expr::variable(pass.index), Kind::Int, opens.clone());
        let (mut count, mut given, mut afterwards) =
            (summary.count.clone(), Lets::new(), Vec::new());
        let (over, at_index) = match &summary.course {
            Course::Ints { first, step, last } => {
                let sign = if *step > 0 { Operator::Add } else { Operator::Sub };
                let mut after = |turns: &Data| {
                    let distance = self.tidy(
                        Operator::Mul,
                        turns,
                        &Data::constant(Value::Int(step.abs())),
                        span,
                    )?;
                    self.tidy(sign, first, &distance, span)
                };
                let (at_index, at_end) = (after(&index)?.expr, after(&count)?);
                afterwards.extend(
                    summary
                        .own
                        .filter(|_| matches!(summary.term.form, Form::While { .. }))
                        .map(|name| (name.clone(), Symbol::Data(at_end))),
                );
                (Some(self.range(&first.expr, *step, &last.expr, &count)), Some(at_index))
            }
            Course::List(list) => (
                Some(list.expr.clone()),
                Some(Expr::atom("{}[{}]", [list.expr.at(Level::Atom), index.expr.clone()])),
            ),
            Course::Until => (None, None),
        };
        given.extend(
            at_index
                .filter(|_| pass.variable != pass.index)
                .map(|value| (pass.variable, value)),
        );
        if !values.is_empty() || pass.condition.is_some() {
            let next: Vec<Data> = values
                .keys()
                .map(|name| self.store(span)[name].data(span).cloned())
                .collect::<Attempt<_>>()?;
            let inputs: Opens = next
                .iter()
                .chain(values.values())
                .chain(&pass.condition)
                .flat_map(|data| &data.opens)
                .chain(&opens)
                .copied()
                .collect();
            let table = Expr::variable(self.table_of_states(summary, pass, &given, &next));
            if pass.condition.is_some() {
                opens = inputs.clone();
                count = Data::open(
                    Expr::of(Level::Sum, "len({}) - 1", [table.clone()]),
                    Kind::Int,
                    opens.clone(),
                );
            }
            for (column, (&state, (name, first))) in pass.states.iter().zip(values).enumerate() {
                let cell = |row: &Expr| {
                    Expr::atom(&format!("{{}}[{{}}][{column}]"), [table.clone(), row.clone()])
                };
                given.push((state, cell(&index.expr)));
                // With no parameter in it, the result is better worked out here than by OpenSCAD.
                let last = if inputs.len() == 1 {
                    Symbol::unknown(inputs.clone(), span, TANGLED)
                } else {
                    Symbol::Data(Data::open(cell(&count.expr), first.kind.clone(), inputs.clone()))
                };
                afterwards.push((name.clone(), last));
            }
        }
        let last_index = self.tidy(Operator::Sub, &count, &Data::constant(Value::Int(1)), span)?;
        let all_indices = self.range(&Expr::text("0"), 1, &last_index.expr, &count);
        Ok((
            Turns {
                span,
                body: pass.body,
                index: pass.index,
                is_certain: self.is_positive(&count),
                count,
                plain: over.map(|over| (pass.variable, over)),
                given,
                all_indices,
                opens,
            },
            afterwards,
        ))
    }

    /// A variable with a row of the carried values for each turn, and one for after the last. It takes
    /// the same steps as the script, so reals are rounded alike.
    fn table_of_states(
        &mut self,
        summary: &Summary,
        pass: &Pass,
        own: &Lets,
        next: &[Data],
    ) -> usize {
        let row = self.new_variable("state", pass.head, None);
        let (mut first, mut next): (Vec<Expr>, Vec<Expr>) = summary
            .carried
            .values
            .values()
            .zip(next)
            .map(|(first, next)| (first.expr.clone(), next.expr.clone()))
            .unzip();
        let (mut columns, index) = (pass.states.clone(), Expr::variable(pass.index));
        let goes_on = pass.condition.as_ref().map_or_else(
            || index.infix("<", Level::Comparison, &summary.count.expr),
            |condition| condition.expr.clone(),
        );
        if pass.condition.is_none() {
            columns.push(pass.index);
            first.push(Expr::text("0"));
            next.push(index.infix("+", Level::Sum, &Expr::text("1")));
        }
        let next = Expr::list(next);
        let step = goes_on.choose(
            &next.clone().with_lets(&self.lets(pass.body, own, &next.free)),
            &Expr::text("undef"),
        );
        let cells: Lets = columns
            .iter()
            .enumerate()
            .map(|(column, &state)| {
                (state, Expr::atom(&format!("{{}}[{column}]"), [Expr::variable(row)]))
            })
            .collect();
        let step = step.clone().with_lets(&self.lets(pass.head, &cells, &step.free));
        let state = || Expr::variable(row);
        let table = Expr::binding(
            Level::Atom,
            "[for ({} = {}; {} != undef; {} = {}) {}]",
            [state(), Expr::list(first), state(), state(), step, state()],
            vec![row],
        );
        self.new_variable(
            "states",
            self.scopes.last().map_or(TOP, |scope| scope.number),
            Some(table),
        )
    }

    pub fn conclude(
        &mut self,
        summary: &Summary<'a>,
        pass: &Pass,
        mut notes: Vec<Figure>,
    ) -> Attempt<()> {
        let (turns, mut afterwards) = self.turns(summary, pass)?;
        let (span, old_count) = (turns.span, summary.before.handles.len());
        let tangled = || blocked([Open::Loop(span)], span, TANGLED);
        let same_segments = match (&summary.before.segments, &self.world.segments) {
            (Some(before), Some(now)) => before.is(now),
            (before, now) => before.is_none() && now.is_none(),
        };
        if !same_segments || !self.choices_hold_for_all_turns(summary) {
            return tangled();
        }
        afterwards.extend(summary.carried.steady.clone());
        let inside = self.world.handles.clone();
        // Handles from inside the body that live on, each for all turns together.
        let mut kept = BTreeSet::new();
        for (number, (before, after_a_turn)) in
            summary.before.handles.iter().zip(&inside).enumerate()
        {
            let present = self.presence_after(&turns, &before.present, &after_a_turn.present);
            self.world.handles[number].present = self.bounded("shown", present);
        }
        self.world.handles[old_count..].fill(Handle {
            stale: Some([Open::Loop(span)].into()),
            ..Handle::new(Figure::nothing(), false, false)
        });
        let mut earlier = pass.earlier.iter();
        for ((name, first), (given, stand_in, module)) in
            summary.carried.solids.iter().zip(earlier.by_ref())
        {
            let Some(&Symbol::Shape(last)) = self.store(span).get(name) else { return tangled() };
            let is_used_up = (inside[*given].flat
                || inside[last].flat
                || inside[*given].present.truth() == Some(false))
                && inside[*given].figure.is(stand_in);
            let is_shared = first.is_some()
                && summary
                    .carried
                    .solids
                    .values()
                    .filter(|other| *other == first)
                    .count()
                    > 1;
            if is_shared
                || (inside[*given].flat && inside[last].is_solid())
                || last < summary.first_made()
                || !is_used_up
                || inside[last].stale.is_some()
                || !kept.insert(last)
            {
                return tangled();
            }
            let start = first.map_or_else(Figure::nothing, |number| {
                summary.before.handles[number].figure.clone()
            });
            let figure =
                self.accumulated(&turns, pass, *module, [&start, stand_in, &inside[last].figure])?;
            let present = self.take_over(&turns, *first, &summary.before, &inside[last])?;
            let present = self.bounded("shown", present);
            let history = history_after(summary, *first, inside[last].history, turns.is_certain);
            self.world.handles[last] = Handle {
                figure,
                flat: inside[last].flat,
                present,
                stale: None,
                history,
            };
            afterwards.push((name.clone(), Symbol::Shape(last)));
        }
        for (&number, stride) in &summary.carried.moved {
            let start = &summary.before.handles[number].figure;
            self.world.handles[number].figure = match stride {
                Some(stride) => {
                    let times = Data { opens: turns.opens.clone(), ..turns.count.clone() };
                    self.shallow(stride.repeated(start, &times, turns.is_certain), span)?
                }
                None => match earlier.next() {
                    Some((_, stand_in, module)) => self.accumulated(
                        &turns,
                        pass,
                        *module,
                        [start, stand_in, &inside[number].figure],
                    )?,
                    None => return tangled(),
                },
            };
        }
        for (name, start) in &summary.carried.lists {
            let list =
                self.grown(&turns, name, start, &inside[..], summary.first_made(), &mut kept)?;
            afterwards.push((name.clone(), list));
        }
        let left_over = (summary.first_made()..inside.len())
            .filter(|number| !kept.contains(number))
            .map(|number| &inside[number]);
        let scene =
            self.each_turn(&turns, Figure::group(left_over.clone().map(Handle::shown).collect()));
        let shown = left_over.filter(|handle| !handle.shown().is_nothing());
        let history = History::heir_of(shown.filter_map(|handle| handle.history.eldest));
        self.new_handle(Handle { history, ..Handle::new(scene, false, true) });
        let inner_notes = Figure::group(std::mem::take(&mut self.world.notes));
        notes.push(self.each_test(&turns, pass));
        notes.push(self.each_turn(&turns, inner_notes));
        self.world.notes = notes;
        self.check_recursion(&turns, pass)?;
        let unknown =
            Symbol::unknown([Open::Loop(span)], span, "steers a loop whose last turn sets a value");
        self.store(span).extend(
            assigned_in(summary.term)
                .into_iter()
                .map(|name| (name.clone(), unknown.clone())),
        );
        afterwards
            .into_iter()
            .for_each(|(name, value)| self.assign(&name, value, span));
        Ok(())
    }

    /// What the condition of a `while` asserts, before each turn and after the last.
    fn each_test(&self, turns: &Turns, pass: &Pass) -> Figure {
        let notes = Figure::group(pass.condition_notes.clone());
        if notes.is_nothing() {
            return notes;
        }
        let lets = self.lets(pass.head, &turns.given, &notes.free);
        let tests = self.range(&Expr::text("0"), 1, &turns.count.expr, &turns.count);
        Figure::open(Drawing::For(turns.index, tests, notes.with_lets(lets)), [])
    }

    /// A solid stays in the scene if no turn takes it out.
    fn presence_after(&self, turns: &Turns, before: &Data, after_a_turn: &Data) -> Data {
        let untouched = match (after_a_turn.truth(), turns.count.number()) {
            _ if before.expr.is(&after_a_turn.expr) => return before.clone(),
            (Some(false), Some(_)) => return after_a_turn.clone(),
            (Some(false), None) => turns.count.expr.infix("==", Level::Equality, &Expr::text("0")),
            _ => Expr::of(
                Level::Equality,
                "[{}] == []",
                [self.each_item(turns, Expr::atom("if ({}) 1", [after_a_turn.expr.not()]))],
            ),
        };
        let expr = if before.truth() == Some(true) {
            untouched
        } else {
            before.expr.infix("&&", Level::And, &untouched)
        };
        Data::open(expr, Kind::Bool, &(&before.opens | &after_a_turn.opens) | &turns.opens)
    }

    /// The presence of a variable's solid after the loop. With no turns it is still the handle `first`.
    fn take_over(
        &mut self,
        turns: &Turns,
        first: Option<usize>,
        before: &World,
        last: &Handle,
    ) -> Attempt<Data> {
        if last.present.known.is_none() && !last.flat {
            return blocked([Open::Loop(turns.span)], turns.span, TANGLED);
        }
        let Some(first) = first else { return Ok(last.present.clone()) };
        let was = &before.handles[first].present;
        self.world.handles[first].present = Data::constant(Value::Bool(false));
        if last.flat || turns.count.number().is_some() || was.expr.is(&last.present.expr) {
            return Ok(last.present.clone());
        }
        let no_turns = turns.count.expr.infix("==", Level::Equality, &Expr::text("0"));
        Ok(Data::open(
            no_turns.choose(&was.expr, &last.present.expr),
            Kind::Bool,
            &was.opens | &turns.opens,
        ))
    }

    /// The solid after all turns, when one turn makes `step` of `stand_in`. If that only adds or only
    /// cuts it is a `for`; otherwise it is a module, which calls itself unless the turns are many and make a walk.
    fn accumulated(
        &mut self,
        turns: &Turns,
        pass: &Pass,
        module: usize,
        [start, stand_in, step]: [&Figure; 3],
    ) -> Attempt<Figure> {
        let done = self.new_variable("turns", pass.head, None);
        let is_inlinable =
            |open: &Open| matches!(*open, Open::Function(function) if !self.calls_itself(function));
        let walk = is_long(&turns.count)
            .then(|| Walk::of(step, stand_in, module))
            .flatten();
        let body = match walk {
            Some(walk) if walk.functions.is_empty() => {
                self.walked(turns, pass.head, walk, start, done)
            }
            Some(walk) if walk.functions.iter().all(is_inlinable) => {
                return blocked(walk.functions, turns.span, TANGLED);
            }
            _ => self.recursion(turns, [start, step], done),
        };
        let body = self
            .scopes
            .iter()
            .rev()
            .fold(body, |body, scope| self.closed_figure(scope.number, &body));
        self.definitions[module].formals = [done]
            .iter()
            .chain(&pass.outer)
            .map(|&formal| (formal, None))
            .collect();
        self.definitions[module].body = Body::Module(body);
        let by_boolean =
            [Operation::Union, Operation::Difference]
                .into_iter()
                .find_map(|operation| {
                    let extras =
                        self.each_turn(turns, Figure::group(step.beyond(stand_in, operation)?));
                    Some(Figure::boolean(operation, vec![start.clone(), extras], Facts::default()))
                });
        self.shallow(
            by_boolean.unwrap_or_else(|| {
                after(module, turns.count.expr.clone(), &pass.outer, &turns.opens)
            }),
            turns.span,
        )
    }

    /// The body of a module that gives the solid after `done` turns by making `step` of that of one fewer.
    fn recursion(&self, turns: &Turns, [start, step]: [&Figure; 2], done: usize) -> Figure {
        let mut given = turns.given.clone();
        given.push((turns.index, Expr::variable(done).infix("-", Level::Sum, &Expr::text("1"))));
        let is_first = Data::open(
            Expr::variable(done).infix("==", Level::Equality, &Expr::text("0")),
            Kind::Bool,
            Opens::new(),
        );
        Figure::choice(
            &is_first,
            start.clone(),
            step.clone().with_lets(self.lets(turns.body, &given, &step.free)),
        )
    }

    /// A recursive module is hard to read, so a loop of known length is unrolled instead. Nor can any
    /// module of a loop's reach the children of the module that the loop is in.
    fn check_recursion(&self, turns: &Turns, pass: &Pass) -> Attempt<()> {
        let Some(&(_, _, first)) = pass.earlier.first() else { return Ok(()) };
        let used = self.modules_in_use(first);
        let is_constant = turns.count.known.is_some() || turns.opens.len() == 1;
        for &(_, _, module) in pass.earlier.iter().filter(|entry| used.contains(&entry.2)) {
            let Body::Module(body) = &self.definitions[module].body else { continue };
            if body.free.contains(&Ref::Children) {
                return self.blocked_here(turns.span, TANGLED);
            }
            if is_constant && body.free.contains(&Ref::Definition(module)) {
                return blocked([Open::Loop(turns.span)], turns.span, TANGLED);
            }
        }
        Ok(())
    }

    /// The modules from `first` on that any handle's figure calls, itself or through the others.
    fn modules_in_use(&self, first: usize) -> BTreeSet<usize> {
        let mut used = BTreeSet::new();
        let mut pending: Vec<&Figure> =
            self.world.handles.iter().map(|handle| &handle.figure).collect();
        while let Some(figure) = pending.pop() {
            for name in &figure.free {
                if let Ref::Definition(number) = *name
                    && number >= first
                    && used.insert(number)
                    && let Body::Module(body) = &self.definitions[number].body
                {
                    pending.push(body);
                }
            }
        }
        used
    }

    /// The list `name` after all turns have added to `start`.
    fn grown(
        &mut self,
        turns: &Turns,
        name: &Name,
        start: &[Item],
        inside: &[Handle],
        first_new: usize,
        kept: &mut BTreeSet<usize>,
    ) -> Attempt<Symbol> {
        let refused = || blocked([Open::Growth(turns.span)], turns.span, TANGLED);
        let after_a_turn = self.store(turns.span)[name].items().unwrap_or_default();
        let [earlier, added @ ..] = &after_a_turn[..] else { return refused() };
        if !earlier.is(&Item::Earlier(turns.span, name.clone())) {
            return refused();
        }
        let mut items = start.to_vec();
        if let Some(values) = added
            .iter()
            .map(Item::data)
            .collect::<Option<Vec<&Data>>>()
            .filter(|values| !values.is_empty())
        {
            let item = if let [only] = values[..] {
                only.expr.clone()
            } else {
                Expr::atom("each {}", [Expr::list(values.iter().map(|value| value.expr.clone()))])
            };
            let kind = values
                .iter()
                .fold(Kind::Never, |kind, value| kind.or(&value.kind, &turns.opens));
            let opens = values
                .iter()
                .flat_map(|value| &value.opens)
                .chain(&turns.opens)
                .copied()
                .collect();
            items.push(Item::Values(Data::open(self.each_item(turns, item), kind, opens)));
            return Ok(Symbol::list(items));
        }
        for item in added {
            let (Item::One(Symbol::Shape(number)) | Item::Shapes(number, _)) = item else {
                return refused();
            };
            let handle = &inside[*number];
            if *number < first_new
                || handle.present.known.is_none()
                || handle.stale.is_some()
                || !kept.insert(*number)
            {
                return refused();
            }
            self.world.handles[*number] = Handle {
                figure: self.each_turn(turns, handle.figure.clone()),
                ..handle.clone()
            };
            items.push(Item::Shapes(*number, turns.opens.clone()));
        }
        Ok(Symbol::list(items))
    }
}
