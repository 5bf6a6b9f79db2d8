//! Calls of built-ins on symbolic values: what each does to handles and to the scene.

use super::expr::{Expr, Ref};
use super::figure::{Drawing, Facts, Figure};
use super::machine::{Handle, Machine};
use super::motion::{Motion, Run};
use super::spelling::{Gives, Spelling, spelling};
use super::symbol::{Attempt, Data, Item, Kind, Nested, Opens, Symbol, blocked};
use crate::diagnostic::{Span, excerpt};
use crate::eval::builtins::{self, Binding};
use crate::eval::{Term, Value};
use crate::model::{NodeId, Operation, Outline, Shape, Solid};
use crate::openscad::flat;
use crate::syntax::Operator;

const MEASURED: &str = "feeds a measurement, which OpenSCAD cannot take";

/// One call of a built-in.
pub struct Call<'c> {
    pub term: &'c Term,
    pub binding: &'c Binding,
    pub arguments: Vec<Symbol>,
}

impl Call<'_> {
    pub fn argument(&self, name: &str) -> Option<&Symbol> {
        let position = self
            .binding
            .order
            .iter()
            .position(|&parameter| self.binding.row.parameters.get(parameter) == Some(&name))?;
        self.arguments.get(position)
    }

    pub fn subject(&self) -> Option<&Symbol> {
        self.argument(self.binding.row.parameters.first()?)
    }

    /// An optional number that was left out counts as 0.
    pub fn data(&self, name: &str) -> Attempt<Data> {
        self.argument(name)
            .map_or(Ok(Data::constant(Value::Int(0))), |argument| {
                argument.data(self.term.span).cloned()
            })
    }

    pub fn all_data(&self) -> Attempt<Vec<&Data>> {
        let mut sorted: Vec<_> = self.binding.order.iter().zip(&self.arguments).collect();
        sorted.sort_by_key(|entry| entry.0);
        sorted
            .into_iter()
            .filter(|entry| !matches!(entry.1, Symbol::Shape(_) | Symbol::Empty))
            .map(|entry| entry.1.data(self.term.span))
            .collect()
    }
}

impl Machine<'_> {
    pub fn builtin(
        &mut self,
        term: &Term,
        binding: &Binding,
        arguments: Vec<Symbol>,
    ) -> Attempt<Symbol> {
        let call = Call { term, binding, arguments };
        match spelling(binding.row.name, binding.row.required) {
            Spelling::Makes(_) if self.outcome.bent_polyhedra.contains(&term.span) => {
                self.points(&call, "shapes a polyhedron whose faces are not flat")
            }
            Spelling::Makes(template) => {
                let figure = self.figure(&call, template)?;
                let flat = matches!(binding.row.name, "circle" | "rect" | "polygon" | "offset");
                Ok(Symbol::Shape(self.new_handle(Handle::new(figure, flat, true))))
            }
            Spelling::Changes(template) => match call.subject() {
                Some(&Symbol::Shape(number)) => {
                    let figure = self.figure(&call, template)?;
                    self.world.handles[number].change(figure);
                    Ok(Symbol::Shape(number))
                }
                subject => self.shape_of(subject, term.span).map(|_| Symbol::Empty),
            },
            Spelling::Combines(operation) => self.combine(&call, operation),
            Spelling::Gives(template, gives) => self.calculate(&call, template, gives),
            Spelling::Other => self.command(&call),
        }
    }

    /// `None` is `empty`.
    pub fn shape_of(&self, symbol: Option<&Symbol>, span: Span) -> Attempt<Option<&Handle>> {
        match symbol {
            Some(Symbol::Shape(number)) => self.handle(*number, span).map(Some),
            Some(Symbol::Empty) | None => Ok(None),
            Some(other) => other
                .data(span)
                .and_then(|_| blocked([], span, "is in a script that uses a number as a handle")),
        }
    }

    /// All that keeps `symbol` from being known.
    fn opens_of(&self, symbol: &Symbol) -> Opens {
        match symbol {
            Symbol::Data(data) => data.opens.clone(),
            Symbol::Shape(number) => self.world.handles[*number]
                .stale
                .clone()
                .unwrap_or_else(|| self.world.handles[*number].figure.facts.opens.clone()),
            Symbol::Items(items) => items
                .iter()
                .flat_map(|item| {
                    if let Item::One(one) = item {
                        self.opens_of(one)
                    } else {
                        item.opens()
                    }
                })
                .collect(),
            Symbol::Unknown(obstacle) => obstacle.opens.clone(),
            Symbol::Empty | Symbol::Done => Opens::new(),
        }
    }

    fn real_value(&mut self, symbol: &Symbol) -> Option<Value> {
        match symbol {
            Symbol::Data(data) => data.known.clone(),
            Symbol::Shape(number) => {
                let handle =
                    Some(&self.world.handles[*number]).filter(|handle| handle.stale.is_none())?;
                self.real.new_handle(handle.figure.facts.real?, handle.flat).ok()
            }
            Symbol::Items(items) => {
                let values: Option<Vec<Value>> = items
                    .iter()
                    .map(|item| {
                        if let Item::One(one) = item {
                            self.real_value(one)
                        } else {
                            None
                        }
                    })
                    .collect();
                Value::list(values?).ok()
            }
            Symbol::Empty => Some(Value::Empty),
            Symbol::Done | Symbol::Unknown(_) => None,
        }
    }

    fn takes_global_segments(call: &Call) -> bool {
        call.binding.row.parameters.contains(&"segments") && call.argument("segments").is_none()
    }

    fn opens_in(&self, call: &Call) -> Opens {
        let segments = self
            .world
            .segments
            .iter()
            .filter(|_| Self::takes_global_segments(call));
        call.arguments
            .iter()
            .chain(segments)
            .flat_map(|argument| self.opens_of(argument))
            .collect()
    }

    /// Runs the real built-in, if all that it needs is known.
    fn run_real(&mut self, call: &Call) -> Attempt<Option<Value>> {
        let Some(mut values) = call
            .arguments
            .iter()
            .map(|argument| self.real_value(argument))
            .collect::<Option<Vec<Value>>>()
        else {
            return Ok(None);
        };
        self.real.scene.segments = match self
            .world
            .segments
            .as_ref()
            .filter(|_| Self::takes_global_segments(call))
        {
            Some(Symbol::Data(count)) if count.known.is_some() => {
                count.number().map(|count| count as u32)
            }
            Some(_) => return Ok(None),
            None => None,
        };
        let value = call.binding.run(&mut self.real, call.term, &mut values);
        self.spend_on(&value, call.term.span)?;
        value.map(Some).or_else(|_| self.would_fail(call.term.span))
    }

    fn real_node(&mut self, call: &Call) -> Attempt<Option<NodeId>> {
        Ok(self
            .run_real(call)?
            .and_then(|handle| self.real.lookup(handle.as_int()?))
            .map(|found| found.0))
    }

    fn figure(&mut self, call: &Call, template: &str) -> Attempt<Figure> {
        let (row, span) = (call.binding.row, call.term.span);
        let has_subject = matches!(row.parameters[0], "solid" | "outline" | "shape");
        let child = if has_subject {
            Some(
                self.shape_of(call.subject(), span)?
                    .map_or_else(Figure::nothing, |handle| handle.figure.clone()),
            )
        } else {
            None
        };
        let real = self.real_node(call)?;
        let mut facts = Facts {
            opens: self.opens_in(call),
            real,
            may_vanish: child.as_ref().is_some_and(|child| child.facts.may_vanish),
            ..Facts::default()
        };
        if child.as_ref().is_some_and(Figure::is_nothing) {
            return Ok(Figure::new(Drawing::Nothing, facts));
        }
        let amounts: Vec<Data> = call.all_data()?.into_iter().cloned().collect();
        facts.reach = self.reach(call, child.as_ref())?;
        facts.motion = Motion::new(row.name, amounts);
        if let (Some(child), Some(motion), 1..) = (&child, &facts.motion, self.unrolled) {
            facts.run = Run::after(child, motion);
        }
        if let Some(figure) = facts.run.as_ref().and_then(|run| run.shortened(&facts)) {
            return Ok(figure);
        }
        let head = self.fill(call, template)?;
        self.shallow(Figure::new(Drawing::Call(head, child.into_iter().collect()), facts), span)
    }

    /// The handles among `symbols` and in their lists, each with whether it may be several. `None` is `empty`.
    fn handles_in(
        &self,
        symbols: &[Symbol],
        span: Span,
        found: &mut Vec<(Option<usize>, Opens)>,
    ) -> Attempt<()> {
        for symbol in symbols {
            match symbol {
                Symbol::Data(Data { known: Some(Value::List(items)), .. }) if items.is_empty() => {}
                Symbol::Items(items) => items.iter().try_for_each(|item| match item {
                    Item::One(one) => self.handles_in(std::slice::from_ref(one), span, found),
                    Item::Shapes(number, opens) => self
                        .handle(*number, span)
                        .map(|_| found.push((Some(*number), opens.clone()))),
                    _ => blocked(item.opens(), span, "shapes a list that is read item by item"),
                })?,
                Symbol::Shape(number) => self
                    .handle(*number, span)
                    .map(|_| found.push((Some(*number), Opens::new())))?,
                other => self
                    .shape_of(Some(other), span)
                    .map(|_| found.push((None, Opens::new())))?,
            }
        }
        Ok(())
    }

    fn combine(&mut self, call: &Call, operation: Operation) -> Attempt<Symbol> {
        let (span, mut given) = (call.term.span, Vec::new());
        self.handles_in(&call.arguments, span, &mut given)?;
        let (mut operands, mut flat) = (Vec::new(), false);
        for (position, (number, several)) in given.iter().enumerate() {
            let figure = number
                .map_or_else(Figure::nothing, |number| self.world.handles[number].figure.clone());
            let is_united = matches!(operation, Operation::Union | Operation::Hull)
                || (operation == Operation::Difference && position > 0);
            if !is_united && !several.is_empty() {
                return blocked(
                    several.clone(),
                    span,
                    "decides how many solids are intersected or cut from",
                );
            }
            if operation == Operation::Minkowski && figure.facts.may_vanish && !figure.is_nothing()
            {
                return blocked(
                    figure.facts.opens.clone(),
                    span,
                    "decides whether an operand of `minkowski` is there",
                );
            }
            self.world.sums_children |=
                operation == Operation::Minkowski && figure.free.contains(&Ref::Children);
            flat |= number.is_some_and(|number| self.world.handles[number].flat);
            operands.push(figure);
        }
        if flat
            && given
                .iter()
                .filter_map(|entry| entry.0)
                .any(|number| self.world.handles[number].is_solid())
        {
            let opens = operands
                .iter()
                .flat_map(|operand| &operand.facts.opens)
                .copied()
                .collect();
            self.world.note_mixed(opens, span);
        }
        let mut facts = Facts { real: self.real_node(call)?, ..Facts::default() };
        facts.reach = self.reach_of_boolean(operation, &operands);
        given
            .iter()
            .filter_map(|entry| entry.0)
            .for_each(|number| self.world.handles[number].leave_scene());
        let figure = self.shallow(Figure::boolean(operation, operands, facts), span)?;
        self.spend(figure.drawing.children().len() / 8, span)?;
        Ok(Symbol::Shape(self.new_handle(Handle::new(figure, flat, true))))
    }

    fn calculate(&mut self, call: &Call, template: &str, gives: Gives) -> Attempt<Symbol> {
        let span = call.term.span;
        match &call.arguments[..] {
            arguments
                if let Some(unknown) = arguments
                    .iter()
                    .find(|argument| matches!(argument, Symbol::Unknown(_))) =>
            {
                return Ok(unknown.clone());
            }
            [Symbol::Items(items)]
                if call.binding.row.name == "len"
                    && items.iter().all(|item| matches!(item, Item::One(_))) =>
            {
                return Ok(Symbol::Data(Data::constant(Value::Int(items.len() as i32))));
            }
            [Symbol::Data(Data { items: Some(items), known: None, .. })]
                if call.binding.row.name == "len" =>
            {
                return Ok(Symbol::Data(Data::constant(Value::Int(items.len() as i32))));
            }
            _ => {}
        }
        let arguments = call.all_data()?;
        let opens = self.opens_in(call);
        let is_nested = |data: &&Data| {
            matches!(&data.kind, Kind::List(item) if matches!(**item, Kind::List(_) | Kind::Any))
                && call.binding.row.name != "len"
        };
        if arguments.len() < call.arguments.len()
            || arguments
                .iter()
                .any(|data| data.kind == Kind::Message || is_nested(data) && data.known.is_none())
        {
            return blocked(opens, span, "is used in a way that OpenSCAD has no function for");
        }
        let number = |data: &Data| {
            if let Kind::List(_) = data.kind {
                data.kind.item(&opens)
            } else {
                data.kind.clone()
            }
        };
        let kind = match gives {
            Gives::Int => Kind::Int,
            Gives::Real => Kind::Real,
            Gives::Alike => arguments
                .iter()
                .fold(Kind::Never, |kind, data| kind.with(&number(data))),
        };
        let keeps_size = !matches!(gives, Gives::Real) && call.binding.row.name != "len"
            || call.binding.row.name == "int2real";
        let most = if keeps_size {
            arguments.iter().map(|data| data.most + 1.0).fold(0.0, f64::max)
        } else {
            f64::INFINITY
        };
        let written = Data { most, ..Data::open(self.fill(call, template)?, kind, opens) };
        Ok(Symbol::Data(match self.run_real(call)? {
            Some(known) if arguments.iter().any(is_nested) => Data::constant(known),
            Some(known) => self.with_known(written, Ok(known), span)?,
            None => written,
        }))
    }

    fn command(&mut self, call: &Call) -> Attempt<Symbol> {
        let (span, name) = (call.term.span, call.binding.row.name);
        match name {
            "test" => return Ok(Symbol::Empty),
            "text" => {
                return self.points(call, "feeds `text`, which OpenSCAD would draw otherwise");
            }
            "import" => return self.points(call, "names a file to import"),
            "backend" => return self.backend(call),
            "append" => return self.append(call),
            "str" => return self.string(call),
            "copy" => {
                let copy = self
                    .shape_of(call.subject(), span)?
                    .map(|handle| Handle::new(handle.figure.clone(), handle.flat, true));
                return Ok(copy.map_or(Symbol::Empty, |copy| Symbol::Shape(self.new_handle(copy))));
            }
            "print" => {}
            "assert" | "require" => self.assertion(call)?,
            "segments" => self.world.segments = call.subject().cloned(),
            "remove" => {
                let mut found = Vec::new();
                self.handles_in(&call.arguments, span, &mut found)?;
                found
                    .iter()
                    .filter_map(|entry| entry.0)
                    .for_each(|number| self.world.handles[number].leave_scene());
            }
            "paint" | "clear" | "init" if !self.scopes.is_empty() => {
                return self.blocked_here(span, "decides what is painted or cleared");
            }
            "paint" => {
                self.spend(self.world.handles.len(), span)?;
                self.frames.push(self.scene());
            }
            "clear" | "init" => self.world.handles.iter_mut().for_each(Handle::leave_scene),
            _ => {
                let measured = if self.skips_measures {
                    None
                } else {
                    self.run_real(call)?
                };
                return Ok(measured.map_or_else(
                    || Symbol::unknown(self.opens_in(call), span, MEASURED),
                    |value| Symbol::Data(Data::constant(value)),
                ));
            }
        }
        Ok(Symbol::Done)
    }

    /// A shape that is written as the points that burin works out.
    fn points(&mut self, call: &Call, reason: &'static str) -> Attempt<Symbol> {
        let Some(node) = self.real_node(call)? else {
            return blocked(self.opens_in(call), call.term.span, reason);
        };
        let (statement, flat, comment) = match &self.real.model[node].shape {
            Shape::Outline(Outline::Text(text, region)) => (
                flat::region(region),
                true,
                format!("The text \"{}\", as outlines.", excerpt(text)),
            ),
            Shape::Solid(Solid::Surfaces(surfaces)) => (
                flat::surfaces(surfaces.bodies()),
                false,
                excerpt(self.real.program.sources.text(call.term.span)),
            ),
            _ => return blocked([], call.term.span, reason),
        };
        let figure = Figure::new(
            Drawing::Points(statement, if flat { "lettering" } else { "mesh" }, comment),
            Facts { real: Some(node), ..Facts::default() },
        );
        Ok(Symbol::Shape(self.new_handle(Handle::new(figure, flat, true))))
    }

    fn backend(&mut self, call: &Call) -> Attempt<Symbol> {
        let span = call.term.span;
        let name = call.data("name")?;
        let Some(Value::Str(name)) = name.known else {
            return blocked(name.opens, span, "chooses the operation of `backend`");
        };
        let operands: Vec<Symbol> = ["a", "b"]
            .iter()
            .filter_map(|operand| call.argument(operand))
            .cloned()
            .collect();
        if let Some(operator) = Operator::named(&name) {
            return self.operate(operator, &operands[..operator.arity()], span);
        }
        match builtins::bind_dropping_empties(
            &name,
            [0, 1].map(|position| matches!(operands[position], Symbol::Empty)),
        ) {
            Ok(binding) => {
                self.builtin(call.term, &binding, operands[..binding.order.len()].to_vec())
            }
            Err(_) => self.would_fail(span),
        }
    }

    fn append(&mut self, call: &Call) -> Attempt<Symbol> {
        let (Some(list), Some(item)) = (call.argument("list"), call.argument("item")) else {
            return self.would_fail(call.term.span);
        };
        let more = if let Symbol::Unknown(_) = item {
            item.clone()
        } else {
            Symbol::list(vec![Item::One(item.clone())])
        };
        let longer = self.operate(Operator::Add, &[list.clone(), more], call.term.span)?;
        Ok(match (longer, list, item) {
            (Symbol::Data(longer), Symbol::Data(list), Symbol::Data(item))
                if longer.known.is_none() =>
            {
                let items = list.each().filter(|items| items.len() < 1_000).map(|items| {
                    Nested::new(items.into_iter().chain([item.clone()]).collect(), Data::depth)
                });
                Symbol::Data(Data { items, ..longer })
            }
            (longer, ..) => longer,
        })
    }

    fn string(&mut self, call: &Call) -> Attempt<Symbol> {
        if let Some(unknown) = call
            .arguments
            .iter()
            .find(|argument| matches!(argument, Symbol::Unknown(_)))
        {
            return Ok(unknown.clone());
        }
        let parts: Option<Vec<&Data>> = call
            .arguments
            .iter()
            .map(|argument| argument.data(call.term.span).ok())
            .collect();
        Ok(match (parts, self.opens_in(call)) {
            (Some(_), opens)
                if opens.is_empty()
                    && let Some(known) = self.run_real(call)? =>
            {
                Symbol::Data(Data::constant(known))
            }
            (Some(parts), opens) => {
                let kind = if parts.iter().all(|part| part.kind == Kind::Str) {
                    Kind::Str
                } else {
                    Kind::Message
                };
                Symbol::Data(Data::open(
                    Expr::atom(
                        "str({})",
                        [Expr::joined(parts.iter().map(|part| part.expr.clone()))],
                    ),
                    kind,
                    opens,
                ))
            }
            (None, opens) => {
                Symbol::unknown(opens, call.term.span, "is made into a string with a solid in it")
            }
        })
    }

    fn assertion(&mut self, call: &Call) -> Attempt<()> {
        let note = match call.argument("ok") {
            Some(Symbol::Unknown(obstacle)) if obstacle.reason == MEASURED => {
                let words: Vec<&str> = self
                    .real
                    .program
                    .sources
                    .text(call.term.span)
                    .split_whitespace()
                    .collect();
                Figure::open(Drawing::Comment(format!("burin checks: {}", words.join(" "))), [])
            }
            _ => {
                let message = call
                    .argument("message")
                    .and_then(|message| message.data(call.term.span).ok());
                Figure::assertion(
                    [&call.data("ok")?]
                        .into_iter()
                        .chain(message)
                        .map(|data| data.expr.clone()),
                )
            }
        };
        self.world.notes.push(note);
        Ok(())
    }
}
