//! A script's functions as OpenSCAD's modules and functions, or inlined where they cannot be.

use super::expr::{Expr, Level, Ref};
use super::figure::{Drawing, Facts, Figure};
use super::machine::{Handle, Machine, Scope, Store, TOP, World};
use super::symbol::{Attempt, Data, Kind, Open, Opens, Stop, Symbol, blocked};
use crate::diagnostic::Span;
use crate::eval::{Callee, Form, Formal, Term, Value};
use crate::syntax::{Ident, Name};

const ENTANGLED: &str = "goes through a function that OpenSCAD cannot express";
/// Guesses at a recursive function's result settle in two or three rounds, or never.
const GUESSES: usize = 6;

pub struct Definition {
    pub name: Name,
    /// Each with its default, if that is a literal.
    pub formals: Vec<(usize, Option<Value>)>,
    pub body: Body,
    pub comment: Option<String>,
}

pub enum Body {
    Function(Expr),
    Module(Figure),
}

/// What a call hands to one parameter.
#[derive(Clone, PartialEq)]
enum Argument {
    Data(Kind),
    Shape {
        flat: bool,
    },
    /// Nothing, and the default is worked out inside.
    LeftOut,
}

#[derive(Clone, PartialEq)]
enum Gives {
    Data(Kind),
    NewShape {
        flat: bool,
        present: bool,
    },
    /// The shape argument at this position, changed in place.
    Changed(usize),
    /// Nothing, though it adds to the scene.
    Done,
    /// Nothing, and it makes nothing.
    Nothing,
}

/// What a caller needs to know of a definition.
#[derive(Clone, PartialEq)]
struct Effect {
    gives: Gives,
    /// For each shape argument, whether it leaves the scene.
    uses_up: Vec<bool>,
    opens: Opens,
    may_vanish: bool,
    /// Whether it asserts anything. The definition after its own does that, whatever becomes of the result.
    checks: bool,
    /// Whether a shape that it is given goes into a `minkowski`, and so must be there.
    sums_children: bool,
}

/// A function for arguments of given kinds.
#[derive(Clone)]
struct Version {
    function: usize,
    arguments: Vec<Argument>,
    segments: Option<Symbol>,
    /// The top-level variables that it read, by file and name, with the values that they had.
    reads: Vec<(usize, Name, Option<Symbol>)>,
    definition: usize,
    effect: Option<Effect>,
    calls_itself: bool,
}

#[derive(Default)]
pub struct Functions {
    finished: Vec<Version>,
    under_way: Vec<Version>,
    /// Each inlined call that is running, and how many scopes were open when it began.
    inlined: Vec<(usize, usize)>,
}

impl Definition {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            formals: Vec::new(),
            body: Body::Module(Figure::nothing()),
            comment: None,
        }
    }
}

fn same(a: Option<&Symbol>, b: Option<&Symbol>) -> bool {
    a.zip(b).map_or(a.is_none() && b.is_none(), |(a, b)| a.is(b))
}

impl<'a> Machine<'a> {
    /// A definition sees only values that stand at the top of the file.
    fn check_visible(&self, value: Option<&Symbol>, function: usize, span: Span) -> Attempt<()> {
        match value {
            None | Some(Symbol::Unknown(_)) => Ok(()),
            Some(Symbol::Data(data))
                if data
                    .expr
                    .variables()
                    .all(|variable| self.variables[variable].scope == TOP) =>
            {
                Ok(())
            }
            _ => blocked([Open::Function(function)], span, ENTANGLED),
        }
    }

    pub fn note_global(
        &mut self,
        unit: usize,
        name: &Name,
        value: Option<&Symbol>,
        span: Span,
    ) -> Attempt<()> {
        let Some(function) = self.functions.under_way.last().map(|version| version.function) else {
            return Ok(());
        };
        self.check_visible(value, function, span)?;
        for version in &mut self.functions.under_way {
            if !version.reads.iter().any(|read| read.0 == unit && read.1 == *name) {
                version.reads.push((unit, name.clone(), value.cloned()));
            }
        }
        Ok(())
    }

    /// Whether a function's own body calls it.
    pub fn calls_itself(&self, function: usize) -> bool {
        let program = self.real.program;
        let mut calls = program.functions[function]
            .body
            .walk()
            .filter(|term| matches!(term.form, Form::Call { .. }));
        calls.any(|call| matches!(program.resolve(call), Ok(Callee::Function(callee, _)) if callee == function))
    }

    pub fn call_function(
        &mut self,
        term: &Term,
        function: usize,
        order: &[usize],
        values: Vec<Symbol>,
    ) -> Attempt<Symbol> {
        let parameters = &self.real.program.functions[function].parameters;
        let mut given: Vec<Option<Symbol>> = vec![None; parameters.len()];
        order
            .iter()
            .zip(values)
            .for_each(|(&parameter, value)| given[parameter] = Some(value));
        if self.is_closed(Open::Function(function)) {
            return self.inline(function, given, term.span);
        }
        let refused = || blocked([Open::Function(function)], term.span, ENTANGLED);
        let loose = Some(Open::LooseFunction(function)).filter(|&open| !self.is_closed(open));
        let kind =
            |kind: &Kind| Argument::Data(loose.map_or(kind.clone(), |open| kind.loosened(open)));
        let (mut arguments, mut written, mut shapes, mut opens) =
            (Vec::new(), Vec::new(), Vec::new(), Opens::new());
        for (value, Formal { default, .. }) in given.iter().zip(parameters) {
            arguments.push(match (value, default.as_ref().and_then(Term::as_value)) {
                (Some(Symbol::Data(data)), _) => {
                    written.push((arguments.len(), data.expr.clone()));
                    opens.extend(&data.opens);
                    kind(&data.kind)
                }
                (Some(Symbol::Shape(number)), _) if !shapes.contains(number) => {
                    shapes.push(*number);
                    Argument::Shape { flat: self.handle(*number, term.span)?.flat }
                }
                (None, Some(default)) if Kind::of(default) != Kind::Any => kind(&Kind::of(default)),
                (None, _) => Argument::LeftOut,
                _ => return refused(),
            });
        }
        let (definition, effect) = self.version(function, arguments.clone(), term.span)?;
        // A default that comes before a given argument is spelt out.
        let mut spelt = Vec::new();
        for (position, argument) in arguments
            .iter()
            .enumerate()
            .take(written.last().map_or(0, |last| last.0 + 1))
        {
            let default = || {
                parameters[position]
                    .default
                    .as_ref()
                    .and_then(Term::as_value)
                    .cloned()
                    .map(Expr::literal)
            };
            spelt.extend(
                written
                    .iter()
                    .find(|entry| entry.0 == position)
                    .map(|entry| entry.1.clone())
                    .or_else(default)
                    .filter(|_| matches!(argument, Argument::Data(_))),
            );
        }
        if effect.sums_children {
            for &number in &shapes {
                let child = &self.world.handles[number].figure;
                if child.facts.may_vanish {
                    return refused();
                }
                self.world.sums_children |= child.free.contains(&Ref::Children);
            }
        }
        if effect.checks {
            let checks = Expr::call(Ref::Definition(definition + 1), spelt.clone());
            self.world
                .notes
                .push(Figure::open(Drawing::Module(checks, Vec::new()), []));
        }
        opens.extend(effect.opens.iter().copied().chain([Open::Function(function)]));
        let facts = Facts { opens, function: Some(function), ..Facts::default() };
        self.apply(
            &effect,
            Expr::call(Ref::Definition(definition), spelt),
            &shapes,
            facts,
            term.span,
        )
    }

    fn apply(
        &mut self,
        effect: &Effect,
        call: Expr,
        shapes: &[usize],
        facts: Facts,
        span: Span,
    ) -> Attempt<Symbol> {
        if let Gives::Data(kind) = &effect.gives {
            return Ok(Symbol::Data(Data::open(call, kind.clone(), facts.opens)));
        }
        let children: Vec<Figure> = shapes
            .iter()
            .map(|&number| self.world.handles[number].figure.clone())
            .collect();
        let may_vanish = effect.may_vanish || children.iter().any(|child| child.facts.may_vanish);
        let figure = self.shallow(
            Figure::new(Drawing::Module(call, children), Facts { may_vanish, ..facts }),
            span,
        )?;
        shapes
            .iter()
            .zip(&effect.uses_up)
            .filter(|entry| *entry.1)
            .for_each(|(&number, _)| self.world.handles[number].leave_scene());
        Ok(match effect.gives {
            Gives::NewShape { flat, present } => {
                Symbol::Shape(self.new_handle(Handle::new(figure, flat, present)))
            }
            Gives::Changed(position) => {
                self.world.handles[shapes[position]].change(figure);
                Symbol::Shape(shapes[position])
            }
            Gives::Nothing => Symbol::Done,
            _ => {
                self.new_handle(Handle::new(figure, false, true));
                Symbol::Done
            }
        })
    }

    /// Finds or makes the definition for such arguments.
    fn version(
        &mut self,
        function: usize,
        arguments: Vec<Argument>,
        span: Span,
    ) -> Attempt<(usize, Effect)> {
        let segments = self.world.segments.clone();
        self.check_visible(segments.as_ref(), function, span)?;
        let fits = |version: &Version| {
            version.function == function
                && version.arguments == arguments
                && same(version.segments.as_ref(), segments.as_ref())
        };
        if let Some(running) = self.functions.under_way.iter_mut().find(|version| fits(version)) {
            running.calls_itself = true;
            return running
                .effect
                .clone()
                .map(|effect| (running.definition, effect))
                .ok_or(Stop::Recursion);
        }
        let is_current = |version: &&Version| {
            fits(version)
                && version.reads.iter().all(|(unit, name, value)| {
                    same(value.as_ref(), self.world.globals[*unit].get(name))
                })
        };
        if let Some(Version { reads, definition, effect: Some(effect), .. }) =
            self.functions.finished.iter().find(is_current).cloned()
        {
            reads.iter().try_for_each(|(unit, name, value)| {
                self.note_global(*unit, name, value.as_ref(), span)
            })?;
            return Ok((definition, effect));
        }
        if self
            .functions
            .under_way
            .iter()
            .filter(|version| version.function == function)
            .count()
            > 2
        {
            return blocked([Open::Function(function)], span, ENTANGLED);
        }
        let source = &self.real.program.functions[function];
        let (definition, depth, known) =
            (self.definitions.len(), self.functions.under_way.len(), self.functions.finished.len());
        self.definitions.push(Definition {
            comment: self
                .real
                .program
                .sources
                .comment_above(source.span)
                .map(str::to_owned),
            ..Definition::new(&source.name)
        });
        self.definitions
            .push(Definition::new(&format!("check_{}", source.name)));
        self.functions.under_way.push(Version {
            function,
            arguments: arguments.clone(),
            segments,
            reads: Vec::new(),
            definition,
            effect: None,
            calls_itself: false,
        });
        let mut result = blocked(
            [Open::Function(function)],
            span,
            "steers a recursion that OpenSCAD cannot express",
        );
        for _ in 0..GUESSES {
            // What was made under a wrong guess must not be used again.
            self.functions.finished.truncate(known);
            let found = self.define(function, &arguments, definition);
            let version = &mut self.functions.under_way[depth];
            version.effect = match found {
                Ok(effect) if version.calls_itself && version.effect.as_ref() != Some(&effect) => {
                    Some(effect)
                }
                Err(Stop::Recursion) if version.calls_itself && version.effect.is_none() => {
                    let uses_up = arguments
                        .iter()
                        .filter(|argument| matches!(argument, Argument::Shape { .. }))
                        .map(|_| false)
                        .collect();
                    Some(Effect {
                        gives: Gives::Done,
                        uses_up,
                        opens: Opens::new(),
                        may_vanish: true,
                        checks: false,
                        sums_children: false,
                    })
                }
                settled => {
                    result = settled;
                    break;
                }
            };
        }
        let version = self.functions.under_way.pop();
        let effect = result?;
        self.functions
            .finished
            .extend(version.map(|version| Version { effect: Some(effect.clone()), ..version }));
        Ok((definition, effect))
    }

    /// Runs the body in a world of its own, with stand-ins for the arguments.
    fn define(
        &mut self,
        function: usize,
        arguments: &[Argument],
        definition: usize,
    ) -> Attempt<Effect> {
        let (source, scope) = (&self.real.program.functions[function], self.new_scope());
        let opens = Opens::from([Open::Function(function)]);
        let (mut formals, mut children, mut given) = (Vec::new(), Vec::new(), Vec::new());
        for (argument, Formal { name: Ident { text: name, .. }, default }) in
            arguments.iter().zip(&source.parameters)
        {
            given.push(match argument {
                Argument::Data(kind) => {
                    let variable = self.new_variable(name, scope, None);
                    formals.push((variable, default.as_ref().and_then(Term::as_value).cloned()));
                    Some(Symbol::Data(Data::open(
                        Expr::variable(variable),
                        kind.clone(),
                        opens.clone(),
                    )))
                }
                Argument::Shape { flat } => {
                    let head = Expr::call(
                        Ref::Children,
                        [Expr::literal(Value::Int(children.len() as i32))],
                    );
                    children.push(Handle::new(
                        Figure::new(
                            Drawing::Call(head, Vec::new()),
                            Facts { opens: opens.clone(), ..Facts::default() },
                        ),
                        *flat,
                        true,
                    ));
                    Some(Symbol::Shape(children.len() - 1))
                }
                Argument::LeftOut => None,
            });
        }
        let locals = source
            .parameters
            .iter()
            .zip(&given)
            .filter_map(|(parameter, value)| Some((parameter.name.text.clone(), value.clone()?)))
            .collect();
        let inner = World {
            globals: self.world.globals.clone(),
            locals: Some(locals),
            handles: children.clone(),
            segments: self.world.segments.clone(),
            ..World::default()
        };
        let own_scope = vec![Scope {
            number: scope,
            opens,
            given: formals.iter().map(|formal| formal.0).collect(),
        }];
        let outer = (
            std::mem::replace(&mut self.world, inner),
            std::mem::replace(&mut self.scopes, own_scope),
            std::mem::take(&mut self.unrolled),
            std::mem::take(&mut self.functions.inlined),
        );
        let skips_measures = std::mem::take(&mut self.skips_measures);
        let result = self.run_body(function, &given);
        let inner = std::mem::take(&mut self.world);
        (self.world, self.scopes, self.unrolled, self.functions.inlined) = outer;
        self.skips_measures = skips_measures;
        let result = result?;
        inner.check_unmixed()?;
        let summed_up = self
            .sum_up(result, &inner, &children, scope)
            .filter(|_| same(inner.segments.as_ref(), self.world.segments.as_ref()));
        let Some((body, effect)) = summed_up else {
            return blocked([Open::Function(function)], source.span, ENTANGLED);
        };
        let checks = Body::Module(self.closed_figure(scope, &Figure::group(inner.notes)));
        for (number, body) in [(definition, body), (definition + 1, checks)] {
            self.definitions[number].formals = formals.clone();
            self.definitions[number].body = body;
        }
        // A function that only checks is its checks.
        if effect.gives == Gives::Nothing {
            self.definitions[definition + 1].name = source.name.clone();
            self.definitions[definition + 1].comment = self.definitions[definition].comment.clone();
        }
        Ok(effect)
    }

    fn run_body(&mut self, function: usize, given: &[Option<Symbol>]) -> Attempt<Symbol> {
        let source = &self.real.program.functions[function];
        for (Formal { name: Ident { text: name, .. }, default }, _) in
            source.parameters.iter().zip(given).filter(|entry| entry.1.is_none())
        {
            let Some(default) = default else { continue };
            let value = self.value(default)?;
            self.assign(name, value, default.span);
        }
        self.run(vec![&source.body], true).map(|flow| flow.result())
    }

    /// `None` if the function does more than one module or one function of OpenSCAD's can.
    fn sum_up(
        &self,
        result: Symbol,
        inner: &World,
        children: &[Handle],
        scope: usize,
    ) -> Option<(Body, Effect)> {
        let returned = if let Symbol::Shape(number) = result {
            Some(number)
        } else {
            None
        };
        let mut uses_up = Vec::new();
        for (number, (now, before)) in inner.handles.iter().zip(children).enumerate() {
            (now.stale.is_none() && (now.figure.is(&before.figure) || returned == Some(number)))
                .then_some(())?;
            uses_up.push(!now.flat && !now.present.truth()?);
        }
        let others = inner
            .handles
            .iter()
            .enumerate()
            .skip(children.len())
            .filter(|entry| returned != Some(entry.0));
        let scene = Figure::group(others.map(|entry| entry.1.shown()).collect());
        let checks = inner.notes.iter().any(|note| !note.is_nothing());
        let (gives, figure) = match result {
            Symbol::Done if scene.is_nothing() => (Gives::Nothing, scene),
            Symbol::Done => (Gives::Done, scene),
            _ if !scene.is_nothing() => return None,
            Symbol::Data(data) if children.is_empty() => {
                // OpenSCAD works out variables before any statement, so these guard the calculation too.
                let guards = inner.notes.iter().filter_map(|note| match &note.drawing {
                    Drawing::Call(assertion, _) => Some(assertion.clone()),
                    _ => None,
                });
                let parts: Vec<Expr> = guards.chain([data.expr]).collect();
                let expr = match &parts[..] {
                    [only] => only.clone(),
                    _ => Expr::of(Level::Choice, &vec!["{}"; parts.len()].join(" "), parts),
                };
                return Some((
                    Body::Function(self.closed_expr(scope, &expr)),
                    Effect {
                        gives: Gives::Data(data.kind),
                        uses_up,
                        opens: data.opens,
                        may_vanish: false,
                        checks,
                        sums_children: false,
                    },
                ));
            }
            Symbol::Shape(number) => {
                let handle =
                    Some(&inner.handles[number]).filter(|handle| handle.stale.is_none())?;
                let gives = if number < children.len() {
                    Gives::Changed(number)
                } else {
                    Gives::NewShape {
                        flat: handle.flat,
                        present: !handle.flat && handle.present.truth()?,
                    }
                };
                (gives, handle.figure.clone())
            }
            _ => return None,
        };
        let effect = Effect {
            gives,
            uses_up,
            opens: figure.facts.opens.clone(),
            may_vanish: figure.facts.may_vanish,
            checks,
            sums_children: inner.sums_children,
        };
        Some((Body::Module(self.closed_figure(scope, &figure)), effect))
    }

    fn inline(
        &mut self,
        function: usize,
        given: Vec<Option<Symbol>>,
        span: Span,
    ) -> Attempt<Symbol> {
        // A recursion under an open condition would be inlined for ever.
        if let Some(&(_, scopes)) = self
            .functions
            .inlined
            .iter()
            .rfind(|call| call.0 == function && call.1 < self.scopes.len())
        {
            let opens = self.scopes[scopes..].iter().flat_map(|scope| &scope.opens).copied();
            return blocked(opens, span, "steers a recursion that OpenSCAD cannot express");
        }
        self.functions.inlined.push((function, self.scopes.len()));
        self.unrolled += 1;
        let caller = self.world.locals.replace(Store::new());
        for (parameter, value) in
            self.real.program.functions[function].parameters.iter().zip(&given)
        {
            value
                .iter()
                .for_each(|value| self.assign(&parameter.name.text, value.clone(), span));
        }
        let result = self.run_body(function, &given);
        self.world.locals = caller;
        self.unrolled -= 1;
        self.functions.inlined.pop();
        result
    }
}
