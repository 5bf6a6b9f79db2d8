//! An `if` whose condition is open: both branches run, and what they leave is merged.

use super::expr::{Expr, Level};
use super::figure::{Drawing, Facts, Figure};
use super::history::History;
use super::machine::{Handle, Machine, Scope, Store, World};
use super::symbol::{Attempt, Data, Item, Kind, Stop, Symbol};
use crate::diagnostic::Span;
use crate::eval::Value;
use crate::model::Operation;
use std::collections::BTreeMap;

/// In each array, the branch for a true condition comes first.
struct Merge<'m, 'a> {
    machine: &'m mut Machine<'a>,
    condition: &'m Data,
    span: Span,
    scopes: [usize; 2],
    handles: [Vec<Handle>; 2],
    /// The handles from before the `if`.
    before: &'m [Handle],
    /// The new handle for a variable that holds one handle in one branch and another in the other.
    pairs: BTreeMap<[Option<usize>; 2], usize>,
    merged: Vec<Handle>,
    /// Whether an outline was merged with a solid.
    is_mixed: bool,
}

impl<'a> Machine<'a> {
    pub fn fork(
        &mut self,
        condition: &Data,
        span: Span,
        branch: impl Fn(&mut Self, bool) -> Attempt<Symbol>,
    ) -> Attempt<Symbol> {
        let earlier_notes = std::mem::take(&mut self.world.notes);
        let before = self.saved_world(span)?;
        let scopes = [self.new_scope(), self.new_scope()];
        let run = |machine: &mut Self, side: usize| match machine.within(
            Scope {
                number: scopes[side],
                opens: condition.opens.clone(),
                given: Vec::new(),
            },
            |machine| branch(machine, side == 0),
        ) {
            Err(Stop::Recursion) => Ok(None),
            result => result.map(Some),
        };
        let yes_result = run(self, 0)?;
        let mut yes = std::mem::replace(&mut self.world, before.clone());
        // The branches number their handles apart.
        let unborn = Handle::new(Figure::nothing(), false, false);
        self.world
            .handles
            .resize(yes.handles.len().max(before.handles.len()), unborn.clone());
        let (yes_result, no_result) = match (yes_result, run(self, 1)?) {
            (Some(yes), Some(no)) => (yes, no),
            // While a recursion's result is being guessed, the branch that ends it gives the guess.
            (Some(result), None) => {
                self.world = yes;
                return Ok(result);
            }
            (None, result) => return result.ok_or(Stop::Recursion),
        };
        let mut no = std::mem::take(&mut self.world);
        yes.handles.resize(no.handles.len(), unborn);
        let handles = [std::mem::take(&mut yes.handles), std::mem::take(&mut no.handles)];
        let mut merge = Merge {
            machine: self,
            condition,
            span,
            scopes,
            handles,
            before: &before.handles,
            pairs: BTreeMap::new(),
            merged: Vec::new(),
            is_mixed: false,
        };
        let result = merge.symbols([&yes_result, &no_result]);
        self.world = merge.worlds([yes, no], earlier_notes)?;
        Ok(result)
    }
}

impl Merge<'_, '_> {
    fn worlds(mut self, [yes, no]: [World; 2], mut notes: Vec<Figure>) -> Attempt<World> {
        let unit = self.machine.real.program.unit_at(self.span);
        let globals: Vec<Store> = yes
            .globals
            .iter()
            .zip(&no.globals)
            .map(|(a, b)| self.stores([a, b], None))
            .collect();
        let locals = yes
            .locals
            .as_ref()
            .zip(no.locals.as_ref())
            .map(|(a, b)| self.stores([a, b], Some(&globals[unit])));
        let segments = match (&yes.segments, &no.segments) {
            (None, None) => None,
            (Some(a), Some(b)) => Some(match self.symbols([a, b]) {
                Symbol::Data(count) => Symbol::Data(self.machine.bounded("segments", count)),
                other => other,
            }),
            _ => Some(self.unknown("decides whether a count of segments is set")),
        };
        notes.push(self.choice([Figure::group(yes.notes), Figure::group(no.notes)]));
        let mut handles: Vec<Handle> =
            (0..self.handles[0].len()).map(|number| self.handle(number)).collect();
        handles.append(&mut self.merged);
        for handle in &mut handles {
            self.machine.shallow(handle.figure.clone(), self.span)?;
            handle.present = self.machine.bounded("shown", handle.present.clone());
        }
        let sums_children = yes.sums_children || no.sums_children;
        let mut world = World {
            globals,
            locals,
            handles,
            segments,
            notes,
            sums_children,
            mixed: yes.mixed.or(no.mixed),
        };
        if self.is_mixed {
            world.note_mixed(self.condition.opens.clone(), self.span);
        }
        Ok(world)
    }

    fn unknown(&self, reason: &'static str) -> Symbol {
        Symbol::unknown(self.condition.opens.clone(), self.span, reason)
    }

    /// `outer` has the values of those that a branch leaves unassigned.
    fn stores(&mut self, [yes, no]: [&Store; 2], outer: Option<&Store>) -> Store {
        let mut store = Store::new();
        for name in yes.keys().chain(no.keys().filter(|name| !yes.contains_key(*name))) {
            let value = match [yes.get(name), no.get(name)] {
                [Some(a), Some(b)] if a.is(b) => a.clone(),
                [Some(a), Some(b)] => self.symbols([a, b]),
                _ if outer.is_some_and(|outer| outer.contains_key(name))
                    || crate::eval::constant(name).is_some() =>
                {
                    self.unknown("decides whether a variable is a function's own")
                }
                // The script would fail if it read the variable after the other branch.
                sides => {
                    let undefined = Symbol::Data(Data::open(
                        Expr::text("undef"),
                        Kind::Never,
                        self.condition.opens.clone(),
                    ));
                    match sides.iter().flatten().next() {
                        Some(Symbol::Data(_)) => {
                            self.symbols(sides.map(|side| side.unwrap_or(&undefined)))
                        }
                        Some(&shape @ Symbol::Shape(_)) => shape.clone(),
                        _ => self.unknown("decides whether a variable has a value"),
                    }
                }
            };
            let value = match value {
                Symbol::Data(_) if !yes.get(name).is_some_and(|old| old.is(&value)) => {
                    self.machine.named(name, value)
                }
                Symbol::Shape(number)
                    if self.pairs.values().any(|&merged| merged == number)
                        && !yes.get(name).is_some_and(|old| old.is(&value)) =>
                {
                    _ = self.merged[number - self.handles[0].len()]
                        .figure
                        .name
                        .set(name.clone());
                    value
                }
                _ => value,
            };
            store.insert(name.clone(), value);
        }
        store
    }

    fn symbols(&mut self, [yes, no]: [&Symbol; 2]) -> Symbol {
        let number = |symbol: &Symbol| {
            if let Symbol::Shape(number) = symbol {
                Some(*number)
            } else {
                None
            }
        };
        match (yes, no) {
            _ if yes.is(no) => yes.clone(),
            (Symbol::Data(a), Symbol::Data(b)) => Symbol::Data(self.data([a, b])),
            (unknown @ Symbol::Unknown(_), _) | (_, unknown @ Symbol::Unknown(_)) => {
                unknown.clone()
            }
            (Symbol::Shape(_) | Symbol::Empty, Symbol::Shape(_) | Symbol::Empty) => {
                self.shapes([number(yes), number(no)])
            }
            _ => match (yes.items(), no.items()) {
                (Some(a), Some(b)) => self.lists([&a, &b]).unwrap_or_else(|| {
                    let lengths = a.iter().chain(&b).flat_map(Item::opens);
                    let opens = lengths.chain(self.condition.opens.clone());
                    Symbol::unknown(opens, self.span, "decides what a list of solids holds")
                }),
                _ => self.unknown("decides what type a value has"),
            },
        }
    }

    fn data(&self, [yes, no]: [&Data; 2]) -> Data {
        if yes.is(no) {
            return yes.clone();
        }
        let condition = &self.condition.expr;
        let [a, b] = [(0, yes), (1, no)]
            .map(|(side, data)| self.machine.closed_expr(self.scopes[side], &data.expr));
        let literal = |expr: &Expr| {
            [true, false]
                .into_iter()
                .find(|&truth| expr.is(&Expr::literal(Value::Bool(truth))))
        };
        let are_bools = yes.kind == Kind::Bool && no.kind == Kind::Bool;
        let expr = match (literal(&a), literal(&b)) {
            (Some(true), Some(false)) => condition.clone(),
            (Some(false), Some(true)) => condition.not(),
            (_, Some(false)) if are_bools => condition.infix("&&", Level::And, &a),
            (Some(true), _) if are_bools => condition.infix("||", Level::Or, &b),
            (Some(false), _) if are_bools => condition.not().infix("&&", Level::And, &b),
            _ => condition.choose(&a, &b),
        };
        Data {
            most: yes.most.max(no.most),
            ..Data::from(
                expr,
                yes.kind.or(&no.kind, &self.condition.opens),
                [yes, no, self.condition],
            )
        }
    }

    fn shapes(&mut self, pair: [Option<usize>; 2]) -> Symbol {
        if let Some(&number) = self.pairs.get(&pair) {
            return Symbol::Shape(number);
        }
        let sides = [0, 1].map(|side| pair[side].map(|number| self.handles[side][number].clone()));
        if sides.iter().flatten().any(|handle| handle.stale.is_some()) {
            return self.unknown("decides which solid a variable holds");
        }
        // The new handle takes each one's place in the scene, and neither can be used by itself again.
        for (number, handles) in pair.iter().zip(&mut self.handles) {
            if let Some(handle) = number.map(|number| &mut handles[number]) {
                handle.present = Data::constant(Value::Bool(false));
                handle.stale = Some(self.condition.opens.clone());
            }
        }
        let present = match &sides {
            [Some(yes), Some(no)] => self.data([&yes.present, &no.present]),
            _ => {
                self.presence_of_one(usize::from(sides[0].is_none()), sides.iter().flatten().next())
            }
        };
        let flat = sides.iter().flatten().any(|handle| handle.flat);
        self.is_mixed |= flat && sides.iter().flatten().any(Handle::is_solid);
        let sources = pair.iter().flatten().zip(sides.iter().flatten());
        let history = History::heir_of(
            sources.map(|(&number, handle)| handle.history.eldest.unwrap_or(number)),
        );
        let figure = self
            .figures(sides.map(|side| side.map_or_else(Figure::nothing, |handle| handle.figure)));
        self.merged
            .push(Handle { figure, flat, present, stale: None, history });
        self.pairs.insert(pair, self.handles[0].len() + self.merged.len() - 1);
        Symbol::Shape(self.pairs[&pair])
    }

    /// For a shape that is nothing in the other branch, where its presence is then no matter.
    fn presence_of_one(&self, side: usize, handle: Option<&Handle>) -> Data {
        let absent = Data::constant(Value::Bool(false));
        match handle.map(|handle| &handle.present) {
            Some(present) if present.known.is_none() => self.data(if side == 0 {
                [present, &absent]
            } else {
                [&absent, present]
            }),
            present => present.cloned().unwrap_or(absent),
        }
    }

    /// What both lists start with stays, and the rest of each is added on its condition.
    fn lists(&mut self, sides: [&[Item]; 2]) -> Option<Symbol> {
        let shared = sides[0].iter().zip(sides[1]).take_while(|(a, b)| a.is(b)).count();
        let mut items = sides[0][..shared].to_vec();
        for (side, condition) in [self.condition.expr.clone(), self.condition.expr.not()]
            .into_iter()
            .enumerate()
        {
            for item in &sides[side][shared..] {
                items.push(match item {
                    Item::One(Symbol::Shape(number)) | Item::Shapes(number, _)
                        if *number >= self.before.len() =>
                    {
                        Item::Shapes(*number, &item.opens() | &self.condition.opens)
                    }
                    _ => {
                        let data = item.data()?;
                        let expr = Expr::atom(
                            "if ({}) {}",
                            [
                                condition.clone(),
                                self.machine.closed_expr(self.scopes[side], &data.expr),
                            ],
                        );
                        Item::Values(Data::from(expr, data.kind.clone(), [data, self.condition]))
                    }
                });
            }
        }
        Some(Symbol::list(items))
    }

    fn handle(&self, number: usize) -> Handle {
        let [yes, no] = [&self.handles[0][number], &self.handles[1][number]];
        let stale = yes.stale.clone().or(no.stale.clone());
        let history = yes.history.or(no.history);
        if number < self.before.len() {
            return Handle {
                figure: self.figures([yes.figure.clone(), no.figure.clone()]),
                flat: yes.flat,
                present: self.data([&yes.present, &no.present]),
                stale,
                history,
            };
        }
        let side = usize::from(yes.figure.is_nothing());
        let born = &self.handles[side][number];
        Handle {
            figure: self.choice([yes.figure.clone(), no.figure.clone()]),
            flat: born.flat,
            present: self.presence_of_one(side, Some(born)),
            stale,
            history,
        }
    }

    fn choice(&self, sides: [Figure; 2]) -> Figure {
        let [yes, no] =
            [0, 1].map(|side| self.machine.closed_figure(self.scopes[side], &sides[side]));
        Figure::choice(self.condition, yes, no)
    }

    /// Where both add to one solid or cut from it, the `if` goes round only what they add or cut.
    fn figures(&self, sides: [Figure; 2]) -> Figure {
        if sides[0].is(&sides[1]) {
            return sides[0].clone();
        }
        let first_operand = |figure: &Figure| {
            if let Drawing::Boolean(_, operands) = &figure.drawing {
                Some(operands[0].clone())
            } else {
                None
            }
        };
        let is_old = |base: &Figure| self.before.iter().any(|handle| handle.figure.is(base));
        let bases = sides
            .iter()
            .flat_map(|side| std::iter::successors(Some(side.clone()), first_operand).find(is_old));
        for base in bases {
            for operation in [Operation::Union, Operation::Difference] {
                if let [Some(yes), Some(no)] =
                    sides.each_ref().map(|side| side.beyond(&base, operation))
                {
                    return Figure::boolean(
                        operation,
                        vec![base, self.choice([Figure::group(yes), Figure::group(no)])],
                        Facts::default(),
                    );
                }
            }
        }
        self.choice(sides)
    }
}
