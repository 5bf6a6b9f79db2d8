//! The symbolic run: variables, handles, and the order of statements.

use super::Closed;
use super::expr::{Expr, Lets, Level, Refs, variables_in};
use super::figure::Figure;
use super::functions::{Definition, Functions};
use super::history::History;
use super::linear::Linear;
use super::symbol::{Attempt, Data, Item, Kind, Obstacle, Open, Opens, Stop, Symbol, blocked};
use crate::diagnostic::Span;
use crate::eval::params::Allowed;
use crate::eval::{Callee, Domain, Form, Outcome, State, Term, Value, constant};
use crate::limits;
use crate::syntax::{Ident, Name};
use std::collections::{BTreeMap, BTreeSet};

/// The scope of the file itself.
pub const TOP: usize = 0;
/// Writing a figure recurses this deep.
const DEEPEST_FIGURE: u32 = 1_000;
/// Terms inside terms, through calls too.
const DEEPEST_TERM: u32 = 1_200;
/// A larger expression gets a variable, so that none can deepen or double with each statement.
const LARGEST_EXPR: usize = 2_000;

pub type Store = BTreeMap<Name, Symbol>;

/// A variable of the output. Each assignment in the script makes a new one.
pub struct Variable {
    pub name: Name,
    pub scope: usize,
    /// `None` for one that a loop or a call gives its value.
    pub value: Option<Expr>,
}

#[derive(Clone)]
pub struct Handle {
    pub figure: Figure,
    pub flat: bool,
    /// Whether it is in the scene.
    pub present: Data,
    /// Set once it is not certain which solid it is, depending on these.
    pub stale: Option<Opens>,
    pub history: History,
}

/// All that a branch or a loop's body can change.
#[derive(Clone, Default)]
pub struct World {
    /// One for each file.
    pub globals: Vec<Store>,
    pub locals: Option<Store>,
    pub handles: Vec<Handle>,
    pub segments: Option<Symbol>,
    /// Assertions, and comments in place of those that measure. They are kept apart from the solids and
    /// values, which OpenSCAD works out only if the file shows them.
    pub notes: Vec<Figure>,
    /// Whether a child of the module that is being defined has gone into a `minkowski`.
    pub sums_children: bool,
    /// Why a handle may be an outline at some values and a solid at others. It stops the run only at the end,
    /// since a loop may be still guessing which of them it carries.
    pub mixed: Option<Obstacle>,
}

/// A branch, a loop's body or a function's, that the run is inside.
pub struct Scope {
    pub number: usize,
    /// What decides whether it runs.
    pub opens: Opens,
    /// Its variables that have no value of their own.
    pub given: Vec<usize>,
}

pub enum Flow {
    Next,
    Returned(Symbol),
}

pub struct Machine<'a> {
    /// Runs the real built-ins on whatever is constant.
    pub real: State<'a>,
    pub outcome: &'a Outcome,
    pub closed: &'a Closed,
    pub effort: u64,
    pub world: World,
    pub variables: Vec<Variable>,
    /// The variable of each parameter.
    pub parameters: Vec<usize>,
    /// The parameters whose range or choices follow another that is offered.
    pub followers: BTreeSet<usize>,
    pub definitions: Vec<Definition>,
    pub functions: Functions,
    pub scopes: Vec<Scope>,
    pub frames: Vec<Figure>,
    /// How many unrolled loops and inlined calls the run is inside. There, constants get no names.
    pub unrolled: u32,
    /// Set inside an `assert` or a `print`, where a measure is not worth its time.
    pub skips_measures: bool,
    scope_count: usize,
    depth: u32,
}

impl Handle {
    pub fn new(figure: Figure, flat: bool, present: bool) -> Self {
        Self {
            figure,
            flat,
            present: Data::constant(Value::Bool(present)),
            stale: None,
            history: History::default(),
        }
    }

    pub fn leave_scene(&mut self) {
        self.present = Data::constant(Value::Bool(false));
        self.history.removals += 1;
    }

    /// Changes it in place.
    pub fn change(&mut self, figure: Figure) {
        self.figure = figure;
        self.history.changes += 1;
    }

    /// Whether it is a solid, and not just nothing.
    pub fn is_solid(&self) -> bool {
        !self.flat && !self.figure.is_nothing()
    }

    /// What it adds to the scene.
    pub fn shown(&self) -> Figure {
        if self.flat {
            Figure::nothing()
        } else {
            self.figure.clone().when(&self.present)
        }
    }
}

impl World {
    pub fn note_mixed(&mut self, opens: Opens, span: Span) {
        self.mixed.get_or_insert(Obstacle {
            opens,
            span,
            reason: "decides whether a shape is an outline or a solid",
        });
    }

    pub fn check_unmixed(&self) -> Attempt<()> {
        self.mixed
            .clone()
            .map_or(Ok(()), |obstacle| Err(Stop::Blocked(obstacle)))
    }
}

impl<'a> Machine<'a> {
    pub fn new(real: State<'a>, outcome: &'a Outcome, closed: &'a Closed, effort: u64) -> Self {
        Self {
            world: World {
                globals: vec![Store::new(); real.program.units.len()],
                ..World::default()
            },
            real,
            outcome,
            closed,
            effort,
            variables: Vec::new(),
            parameters: Vec::new(),
            followers: BTreeSet::new(),
            definitions: Vec::new(),
            functions: Functions::default(),
            scopes: Vec::new(),
            frames: Vec::new(),
            unrolled: 0,
            skips_measures: false,
            scope_count: TOP,
            depth: 0,
        }
    }

    /// Runs the main file, and gives the frame at `frame`.
    pub fn program(&mut self, frame: usize) -> Attempt<Figure> {
        let term = &self.real.program.units[0].term;
        self.run(vec![term], false)?;
        self.world.check_unmixed()?;
        let scene = self.frames.get(frame).cloned().unwrap_or_else(|| self.scene());
        self.shallow(scene, term.span)
    }

    pub fn scene(&self) -> Figure {
        Figure::group(self.world.handles.iter().map(Handle::shown).collect())
    }

    pub fn is_closed(&self, open: Open) -> bool {
        self.closed.contains_key(&open)
    }

    pub fn spend(&mut self, effort: usize, span: Span) -> Attempt<()> {
        self.effort = self.effort.saturating_sub(effort as u64);
        if self.effort == 0 {
            Self::too_large(span)
        } else {
            Ok(())
        }
    }

    pub fn too_large<T>(span: Span) -> Attempt<T> {
        blocked([], span, "is in a script that is too long to unroll")
    }

    pub fn shallow(&self, figure: Figure, span: Span) -> Attempt<Figure> {
        if figure.depth > DEEPEST_FIGURE {
            Self::too_large(span)
        } else {
            Ok(figure)
        }
    }

    /// For what cannot stand inside a branch, a loop or a function of the output.
    pub fn blocked_here<T>(&self, span: Span, reason: &'static str) -> Attempt<T> {
        blocked(self.scopes.iter().flat_map(|scope| &scope.opens).copied(), span, reason)
    }

    pub fn would_fail<T>(&self, span: Span) -> Attempt<T> {
        self.blocked_here(span, "decides whether a line runs that would fail")
    }

    pub fn saved_world(&mut self, span: Span) -> Attempt<World> {
        let variables: usize = self
            .world
            .globals
            .iter()
            .chain(&self.world.locals)
            .map(Store::len)
            .sum();
        self.spend((self.world.handles.len() + variables) / 4, span)?;
        Ok(self.world.clone())
    }

    pub fn new_scope(&mut self) -> usize {
        self.scope_count += 1;
        self.scope_count
    }

    pub fn within<T>(
        &mut self,
        scope: Scope,
        run: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Attempt<T> {
        self.scopes.push(scope);
        let result = run(self);
        self.scopes.pop();
        result
    }

    pub fn new_variable(&mut self, name: &str, scope: usize, value: Option<Expr>) -> usize {
        self.variables.push(Variable { name: name.into(), scope, value });
        self.variables.len() - 1
    }

    /// The variables of `scope` that `free` needs. `given` has values for those with none of their own.
    pub fn lets(&self, scope: usize, given: &Lets, free: &Refs) -> Lets {
        let (mut needed, mut pending) = (BTreeMap::new(), variables_in(free).collect::<Vec<_>>());
        while let Some(number) = pending.pop() {
            let variable = &self.variables[number];
            let value = variable
                .value
                .as_ref()
                .filter(|_| variable.scope == scope)
                .or(given.iter().find(|entry| entry.0 == number).map(|entry| &entry.1));
            if let Some(value) =
                value.filter(|value| needed.insert(number, Expr::clone(value)).is_none())
            {
                pending.extend(value.variables());
            }
        }
        needed.into_iter().collect()
    }

    pub fn closed_expr(&self, scope: usize, expr: &Expr) -> Expr {
        match &self.lets(scope, &Lets::new(), &expr.free)[..] {
            // `let (x = e) x` is just `e`.
            [(only, value)] if matches!(expr.parts[..], [super::expr::Part::Name(super::expr::Ref::Variable(name))] if name == *only) => {
                value.clone()
            }
            lets => expr.clone().with_lets(&lets.to_vec()),
        }
    }

    pub fn closed_figure(&self, scope: usize, figure: &Figure) -> Figure {
        figure.clone().with_lets(self.lets(scope, &Lets::new(), &figure.free))
    }

    pub fn new_handle(&mut self, handle: Handle) -> usize {
        self.world.handles.push(handle);
        self.world.handles.len() - 1
    }

    pub fn handle(&self, number: usize, span: Span) -> Attempt<&Handle> {
        let handle = &self.world.handles[number];
        handle.stale.as_ref().map_or(Ok(handle), |opens| {
            blocked(opens.clone(), span, "decides which solid a variable holds")
        })
    }

    pub fn store(&mut self, span: Span) -> &mut Store {
        self.world
            .locals
            .as_mut()
            .unwrap_or(&mut self.world.globals[self.real.program.unit_at(span)])
    }

    /// The value, under a name of its own in the output.
    pub fn named(&mut self, name: &Name, value: Symbol) -> Symbol {
        match value {
            Symbol::Data(Data { known: Some(known), .. }) if self.unrolled > 0 => {
                Symbol::Data(Data::constant(known))
            }
            Symbol::Data(data) => Symbol::Data(self.in_variable(name, data)),
            Symbol::Shape(number) if self.unrolled == 0 => {
                _ = self.world.handles[number].figure.name.set(name.clone());
                value
            }
            _ => value,
        }
    }

    /// `data`, in a variable called `name` if its expression is too large to build on.
    pub fn bounded(&mut self, name: &str, data: Data) -> Data {
        if data.expr.size > LARGEST_EXPR {
            self.in_variable(name, data)
        } else {
            data
        }
    }

    fn in_variable(&mut self, name: &str, data: Data) -> Data {
        let scope = self.scopes.last().map_or(TOP, |scope| scope.number);
        Data {
            expr: Expr::variable(self.new_variable(name, scope, Some(data.expr))),
            ..data
        }
    }

    pub fn assign(&mut self, name: &Name, value: Symbol, span: Span) {
        let value = self.named(name, value);
        self.store(span).insert(name.clone(), value);
    }

    pub fn lookup(&mut self, name: &Name, span: Span) -> Attempt<Option<Symbol>> {
        if let Some(local) = self.world.locals.as_ref().and_then(|locals| locals.get(name)) {
            return Ok(Some(local.clone()));
        }
        let unit = self.real.program.unit_at(span);
        let value = self.world.globals[unit].get(name).cloned();
        self.note_global(unit, name, value.as_ref(), span)?;
        Ok(value.or_else(|| {
            constant(name)
                .map(|value| Symbol::Data(Data { expr: Expr::text("PI"), ..Data::constant(value) }))
        }))
    }

    /// Runs `todo`, last first. `is_tail` says that nothing of the function comes after it.
    pub fn run(&mut self, mut todo: Vec<&'a Term>, is_tail: bool) -> Attempt<Flow> {
        while let Some(term) = todo.pop() {
            self.spend(1, term.span)?;
            match &term.form {
                Form::Seq { first, rest } => todo.extend([rest, first]),
                Form::Return { value } => return self.value(value).map(Flow::Returned),
                Form::If { .. } => {
                    let condition = self.condition(term)?;
                    let returns =
                        || term.walk().any(|inner| matches!(inner.form, Form::Return { .. }));
                    match condition.truth() {
                        Some(truth) => todo.push(branch_of(term, truth)),
                        None if !returns() => self.fork_statement(&condition, term)?,
                        None if is_tail => {
                            return self.fork_to_end(&condition, term, &todo).map(Flow::Returned);
                        }
                        None => {
                            return blocked(
                                condition.opens,
                                term.span,
                                "decides whether a function returns from inside a loop",
                            );
                        }
                    }
                }
                Form::While { .. } | Form::For { .. } => {
                    if let returned @ Flow::Returned(_) = self.repetition(term)? {
                        return Ok(returned);
                    }
                }
                _ => _ = self.value(term)?,
            }
        }
        Ok(Flow::Next)
    }

    fn fork_statement(&mut self, condition: &Data, term: &'a Term) -> Attempt<()> {
        let branch = |machine: &mut Self, yes: bool| {
            machine.run(vec![branch_of(term, yes)], false).map(|_| Symbol::Done)
        };
        self.deeper(term.span, |machine| machine.fork(condition, term.span, branch))
            .map(drop)
    }

    /// Each branch takes the rest of the function with it.
    fn fork_to_end(
        &mut self,
        condition: &Data,
        term: &'a Term,
        rest: &[&'a Term],
    ) -> Attempt<Symbol> {
        self.deeper(term.span, |machine| {
            machine.fork(condition, term.span, |machine, yes| {
                let flow = machine.run([rest, &[branch_of(term, yes)]].concat(), true)?;
                machine.world.locals = Some(Store::new());
                Ok(flow.result())
            })
        })
    }

    pub fn deeper<T>(
        &mut self,
        span: Span,
        run: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Attempt<T> {
        self.spend(1, span)?;
        if self.depth == DEEPEST_TERM {
            return Self::too_large(span);
        }
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        result
    }

    /// The condition of an `if`. One on named constants stays open, so that the `if` is kept.
    fn condition(&mut self, term: &'a Term) -> Attempt<Data> {
        let Form::If { condition, .. } = &term.form else { unreachable!("only an `if` is given") };
        let (condition, choice) = (self.data(condition)?, Open::Choice(term.span));
        let is_kept = condition.known.is_some()
            && self.unrolled == 0
            && condition.expr.variables().next().is_some()
            && !self.is_closed(choice);
        Ok(if is_kept {
            Data::open(condition.expr, Kind::Bool, [choice].into())
        } else {
            condition
        })
    }

    pub fn data(&mut self, term: &'a Term) -> Attempt<Data> {
        self.value(term)?.data(term.span).cloned()
    }

    fn values(&mut self, term: &'a Term) -> Attempt<Vec<Symbol>> {
        term.children().map(|operand| self.value(operand)).collect()
    }

    pub fn value(&mut self, term: &'a Term) -> Attempt<Symbol> {
        match self.deeper(term.span, |machine| machine.reduce(term))? {
            value if value.depth() > limits::NESTING => self.would_fail(term.span),
            Symbol::Data(data)
                if matches!(
                    term.form,
                    Form::Unary { .. } | Form::Binary { .. } | Form::Call { .. }
                ) =>
            {
                Ok(Symbol::Data(self.bounded("value", data)))
            }
            value => Ok(value),
        }
    }

    fn reduce(&mut self, term: &'a Term) -> Attempt<Symbol> {
        match &term.form {
            Form::Value(value) => return literal(value, term.span),
            Form::Deref { variable: Ident { text: name, .. } } => {
                return self
                    .lookup(name, term.span)?
                    .map_or_else(|| self.would_fail(term.span), Ok);
            }
            Form::List { .. } => {
                return Ok(Symbol::list(self.values(term)?.into_iter().map(Item::One).collect()));
            }
            Form::And { left, right } | Form::Or { left, right } => {
                return self.logic(term, left, right);
            }
            Form::Unary { operator, .. } | Form::Binary { operator, .. } => {
                let operands = self.values(term)?;
                return self.operate(*operator, &operands, term.span);
            }
            Form::Call { .. } => return self.call(term),
            Form::If { .. } => {
                let condition = self.condition(term)?;
                let branch = |machine: &mut Self, yes: bool| machine.value(branch_of(term, yes));
                return condition
                    .truth()
                    .map(|truth| branch(self, truth))
                    .unwrap_or_else(|| self.fork(&condition, term.span, branch));
            }
            Form::Seq { .. } => {
                let statements = term.statements();
                return statements
                    .into_iter()
                    .try_fold(Symbol::Done, |_, statement| self.value(statement));
            }
            Form::Assign { variable, value } => {
                let value = self.value(value)?;
                self.assign(&variable.text, value, term.span);
            }
            Form::Param { variable, domain, .. } => self.parameter(&variable.text, domain, term)?,
            Form::Use { path } => self.library(self.real.program.used(path, term.span))?,
            Form::Function { .. } => {}
            Form::While { .. } | Form::For { .. }
                if matches!(self.repetition(term)?, Flow::Next) => {}
            Form::While { .. } | Form::For { .. } | Form::Return { .. } | Form::Frame { .. } => {
                return blocked(
                    [],
                    term.span,
                    "is in a term that returns from inside an expression",
                );
            }
        }
        Ok(Symbol::Done)
    }

    fn call(&mut self, term: &'a Term) -> Attempt<Symbol> {
        match self.real.program.resolve(term) {
            Ok(Callee::Function(function, order)) => {
                let arguments = self.values(term)?;
                self.call_function(term, function, &order, arguments)
            }
            Ok(Callee::Builtin(binding)) => {
                let skipped_before = self.skips_measures;
                self.skips_measures = match binding.row.name {
                    "assert" | "print" => true,
                    "require" => false,
                    _ => skipped_before,
                };
                let arguments = self.values(term);
                self.skips_measures = skipped_before;
                self.builtin(term, &binding, arguments?)
            }
            Err(_) => self.would_fail(term.span),
        }
    }

    fn parameter(&mut self, name: &Name, domain: &Domain, term: &'a Term) -> Attempt<()> {
        let operands = self.values(term)?;
        let Some(number) = self
            .outcome
            .parameters
            .iter()
            .position(|parameter| parameter.span == term.span)
        else {
            self.assign(name, operands[0].clone(), term.span);
            return Ok(());
        };
        let parameter = &self.outcome.parameters[number];
        self.parameters.push(self.variables.len());
        let mut data = Data {
            expr: Expr::variable(self.new_variable(name, TOP, None)),
            ..Data::constant(parameter.value.clone())
        };
        if !self.is_closed(Open::Parameter(number)) {
            let most = match parameter.allowed {
                Allowed::Range { low, high, .. } if !parameter.is_dependent => {
                    low.abs().max(high.abs())
                }
                _ => f64::INFINITY,
            };
            data = Data {
                most,
                linear: Some(Linear::parameter(number)),
                ..Data::open(data.expr, data.kind, [Open::Parameter(number)].into())
            };
        }
        let bounds: Vec<&Data> = operands[1..]
            .iter()
            .map(|operand| operand.data(term.span))
            .collect::<Attempt<_>>()?;
        // The Customizer's range is fixed, so one that follows another parameter is an assertion instead.
        if bounds
            .iter()
            .flat_map(|bound| &bound.opens)
            .any(|open| matches!(open, Open::Parameter(_)))
        {
            self.followers.insert(number);
            self.assert_allowed(name, &data.expr, domain, &bounds);
        }
        self.store(term.span).insert(name.clone(), Symbol::Data(data));
        Ok(())
    }

    /// `bounds` are the ends of a range, or the one list of choices.
    fn assert_allowed(&mut self, name: &str, value: &Expr, domain: &Domain, bounds: &[&Data]) {
        let (condition, complaint) = match (domain, bounds) {
            (&Domain::Range { inclusive, .. }, [low, high]) => {
                let above = low.expr.infix("<=", Level::Comparison, value);
                let below =
                    value.infix(if inclusive { "<=" } else { "<" }, Level::Comparison, &high.expr);
                (above.infix("&&", Level::And, &below), "outside its range")
            }
            (Domain::Choices { .. }, [choices]) => {
                let binder = self.new_variable("choice", TOP, None);
                let parts = [
                    Expr::variable(binder),
                    choices.expr.clone(),
                    Expr::variable(binder),
                    value.clone(),
                ];
                let among = Expr::binding(
                    Level::Equality,
                    "[for ({} = {}) if ({} == {}) 1] != []",
                    parts,
                    vec![binder],
                );
                (among, "not among its choices")
            }
            _ => return,
        };
        let message = Expr::literal(Value::string(format!("{name} is {complaint}")));
        self.world.notes.push(Figure::assertion([condition, message]));
    }

    fn library(&mut self, unit: usize) -> Attempt<()> {
        if !self.real.enter_library(unit) {
            return Ok(());
        }
        let present: Vec<Data> = self
            .world
            .handles
            .iter()
            .map(|handle| handle.present.clone())
            .collect();
        let (segments, frames) = (self.world.segments.take(), self.frames.len());
        self.run(vec![&self.real.program.units[unit].term], false)?;
        self.world.handles.iter_mut().for_each(Handle::leave_scene);
        self.world
            .handles
            .iter_mut()
            .zip(present)
            .for_each(|(handle, present)| handle.present = present);
        self.world.segments = segments;
        self.frames.truncate(frames);
        Ok(())
    }
}

impl Flow {
    pub fn result(self) -> Symbol {
        match self {
            Self::Next => Symbol::Done,
            Self::Returned(value) => value,
        }
    }
}

fn literal(value: &Value, span: Span) -> Attempt<Symbol> {
    match value {
        Value::Done => Ok(Symbol::Done),
        Value::Empty => Ok(Symbol::Empty),
        Value::List(items) => items
            .iter()
            .map(|item| literal(item, span).map(Item::One))
            .collect::<Attempt<_>>()
            .map(Symbol::list),
        _ if value.is_handle() => {
            blocked([], span, "is in a script that uses a handle as a number")
        }
        _ => Ok(Symbol::Data(Data::constant(value.clone()))),
    }
}

/// The variables that `term` gives a value.
pub fn assigned_in(term: &Term) -> BTreeSet<&Name> {
    term.walk().filter_map(Term::assigns).collect()
}

/// The branch of an `if` that runs when its condition is `truth`.
fn branch_of(term: &Term, truth: bool) -> &Term {
    let Form::If { then, otherwise, .. } = &term.form else {
        unreachable!("only an `if` is given")
    };
    if truth { then } else { otherwise }
}
