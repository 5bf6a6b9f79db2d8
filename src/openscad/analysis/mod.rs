//! An online partial evaluator, which runs a script symbolically and leaves an OpenSCAD program.
//!
//! # Binding times
//!
//! A value is *static* if it is known now, and *dynamic* if OpenSCAD will work it out. Each carries
//! a residual expression and a *dependency set*: the parameters, loops, calls and branches that
//! keep it from being static. What is static is worked out by the evaluator's own operators and
//! built-ins, so their meaning is written once.
//!
//! The first run is optimistic: every parameter is offered, every loop is a `for`, and every
//! function is a definition. When it meets something that OpenSCAD cannot express, such as a
//! measurement of a dynamic solid, it stops with an [`Obstacle`] that holds the dependency set. The
//! mildest of those joins the [`Division`] as static (a function is inlined, a loop is unrolled,
//! and only last is a parameter fixed), and the run starts again. The division only grows and the
//! [`Budget`] only shrinks, so this ends.
//!
//! # The run
//!
//! | Part | What it holds |
//! |---|---|
//! | [`state`] | what the script can change: variables, [`handles`], checks |
//! | [`context`] | the residual scopes and inlined calls round the current term |
//! | [`variables`] | a variable of the output for each assignment, and the scope that it is in |
//! | [`definitions`] | the functions and modules of the output |
//! | [`functions`] | which specialisations of the script's functions exist, and their effects |
//! | [`parameters`] | the variable and the widget of each parameter |
//! | [`part_menu`] | the drop-down that picks a part |
//! | [`quality`] | the constants that say how fine curves are |
//! | [`comments`] | what each of the author's comments is tied to |
//!
//! [`terms`] walks the script, and hands three things on:
//!
//! - A dynamic `if` runs both branches and takes the [`join`] of their states.
//! - [`loops`] runs a body once for any iteration, with placeholders for the loop-carried values.
//! - [`functions`] specialises a function for the types of its arguments.
//!
//! [`builtins`] says how each built-in is written, and [`records`] how a record is. A solid is a
//! handle to [`geometry`], which is a residual statement. The scene is the union of the handles,
//! each under the condition that it is present.

mod bounds;
mod budget;
mod builtins;
mod comments;
mod context;
mod data;
mod definitions;
mod division;
mod functions;
mod geometry;
mod handles;
mod join;
mod linear;
mod loops;
mod multiples;
mod operators;
mod parameters;
mod part_menu;
mod quality;
mod reason;
mod records;
mod state;
mod symbolic;
mod terms;
mod transform;
mod types;
mod variables;

pub use budget::Budget;
pub use comments::header;
pub use division::{Division, Obstacle};
pub use parameters::{fix_all, warnings};

use super::ir::{Expr, ExprKind, File, Id};
use crate::diagnostic::Span;
use crate::eval::{Outcome, Program, Selection, State, constant};
use crate::syntax::{Ident, Name};
use comments::Comments;
use context::{Context, Scope};
use data::Data;
use definitions::Definitions;
use division::Attempt;
use functions::FunctionTable;
use geometry::{Facts, Geometry};
use handles::Handle;
use linear::Ranges;
use parameters::Parameters;
use part_menu::PartMenu;
use quality::Quality;
use state::{AbstractState, Store, UnitId};
use symbolic::Symbolic;
use variables::Variables;

/// Terms inside terms, through calls too.
const DEEPEST_TERM: u32 = 1_200;

/// One run of the script, under one division.
struct Analyser<'a> {
    program: &'a Program,
    /// That of the concrete run, at the values that are being converted.
    outcome: &'a Outcome,
    division: &'a Division,
    budget: &'a mut Budget,
    /// Runs the evaluator's operators and built-ins on whatever is static.
    concrete: State<'a>,
    state: AbstractState,
    context: Context,
    variables: Variables,
    definitions: Definitions,
    functions: FunctionTable,
    parameters: Parameters,
    comments: Comments,
    quality: Quality,
    /// The drop-down of parts, unless that has been given up.
    part_menu: Option<PartMenu>,
    /// The scenes that have been painted.
    frames: Vec<Geometry>,
    /// The name of the one part that the file is to hold, if it is not to hold them all.
    wanted_part: Option<&'a str>,
    /// Whether the file is to hold the parts that are outlines, and not those that are solids.
    wants_outlines: bool,
    /// How deep the run has recursed.
    depth: u32,
}

/// The residual program for what `selection` picks. `concrete` is a new state of the evaluator's.
pub fn analyse<'a>(
    concrete: State<'a>,
    outcome: &'a Outcome,
    selection: Selection,
    division: &'a Division,
    budget: &'a mut Budget,
) -> Result<File<Facts>, Obstacle> {
    let program = concrete.program;
    let mut variables = Variables::default();
    let is_whole = selection.part.is_none() && outcome.frames.len() == 1;
    let mut comments = Comments::of(program, is_whole);
    let mut analyser = Analyser {
        quality: Quality::new(concrete.settings, &mut variables, &mut comments),
        part_menu: PartMenu::new(program, outcome, selection, division, &mut variables),
        comments,
        program,
        outcome,
        division,
        budget,
        concrete,
        state: AbstractState::new(program.units.len()),
        context: Context::default(),
        variables,
        definitions: Definitions::default(),
        functions: FunctionTable::default(),
        parameters: Parameters::default(),
        frames: Vec::new(),
        wanted_part: selection.part.and(outcome.selected(selection).name.as_deref()),
        wants_outlines: outcome.selected(selection).is_flat(),
        depth: 0,
    };
    let scene = analyser.main_file(selection)?;
    Ok(analyser.into_file(scene))
}

impl<'a> Analyser<'a> {
    /// Runs the main file, and gives what `selection` picks.
    fn main_file(&mut self, selection: Selection) -> Attempt<Geometry> {
        let term = &self.program.units[0].term;
        self.run(term)?;
        self.state.check_dimensions()?;
        self.check_part_menu(term.span)?;
        let scene = match self.frames.get(selection.frame) {
            Some(painted) => painted.clone(),
            None => self.frame_now(),
        };
        scene.within_depth(term.span)
    }

    fn into_file(self, scene: Geometry) -> File<Facts> {
        let mut file = File {
            source: parameters::file_name(self.program, Span::default()),
            tolerance: self.quality.tolerance,
            segments: self.quality.usual_segments(),
            field_positions: self.variables.field_positions(),
            variables: self.variables.names(),
            parameters: self.parameter_list(),
            constants: self.variables.constants(),
            comments: self.comments.output,
            checks: Geometry::group(self.state.checks),
            scene,
            definitions: self.definitions,
        };
        let menu = self.part_menu.as_ref().map(PartMenu::variable);
        functions::move_checks_inside(&mut file, &self.functions.pairs, menu);
        file
    }

    fn ranges(&self) -> Ranges<'a> {
        Ranges(&self.outcome.parameters)
    }

    fn unit_at(&self, span: Span) -> UnitId {
        UnitId::at(self.program.unit_at(span))
    }

    /// The store that an assignment at `span` writes to.
    fn store(&mut self, span: Span) -> &mut Store {
        self.state.store_mut(self.unit_at(span))
    }

    fn snapshot(&mut self, span: Span) -> Attempt<AbstractState> {
        self.state.snapshot(self.budget, span)
    }

    /// Does `run` inside `scope`.
    fn within<T>(&mut self, scope: Scope, run: impl FnOnce(&mut Self) -> T) -> T {
        self.context.scopes.push(scope);
        let result = run(self);
        self.context.scopes.pop();
        result
    }

    /// Does `run` one level further down the stack, if there is room.
    fn deeper<T>(&mut self, span: Span, run: impl FnOnce(&mut Self) -> Attempt<T>) -> Attempt<T> {
        self.budget.spend(1, span)?;
        if self.depth == DEEPEST_TERM {
            return Err(Obstacle::too_large(span).into());
        }
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        result
    }

    /// A new shape in the scene.
    fn new_shape(&mut self, geometry: Geometry, is_outline: bool) -> Symbolic {
        Symbolic::Shape(self.state.handles.push(Handle::new(geometry, is_outline)))
    }

    /// `value`, under a name of its own in the output.
    fn named(&mut self, name: &Name, value: Symbolic) -> Symbolic {
        let is_unfolding = self.context.is_unfolding();
        match value {
            Symbolic::Data(Data { known: Some(known), .. }) if is_unfolding => {
                Data::constant(known).into()
            }
            // An argument of a call that is inlined needs no second name.
            Symbolic::Data(ref data)
                if is_unfolding && matches!(data.expr.kind, ExprKind::Variable(_)) =>
            {
                value
            }
            Symbolic::Data(data) => self.variables.hold(name, self.context.scope(), data).into(),
            Symbolic::Shape(handle) if !is_unfolding => {
                self.state.handles[handle].geometry.suggest_name(name);
                value
            }
            _ => value,
        }
    }

    fn hold_if_large(&mut self, name: &str, data: Data) -> Data {
        self.variables.hold_if_large(name, self.context.scope(), data)
    }

    fn assign(&mut self, name: &Name, value: Symbolic, span: Span) {
        let value = self.named(name, value);
        self.store(span).insert(name.clone(), value);
    }

    /// The value of a variable: the function's own while that has one, and else the top level's.
    fn lookup(&mut self, name: &Ident, span: Span) -> Attempt<Option<Symbolic>> {
        let variable = self.program.variable(name);
        if variable.is_bound {
            let binding = self.context.bound.iter().rfind(|binding| binding.0 == name.text);
            return Ok(Some(binding.expect("its comprehension is being run").1.clone()));
        }
        if variable.local.is_some() {
            let locals = self.state.locals.as_ref().expect("a function's terms run in a call");
            if let Some(value) = locals.get(&name.text) {
                return Ok(Some(value.clone()));
            }
        }
        let unit = UnitId::at(self.program.unit_of(variable.scope));
        let value = self.state.globals[unit].get(&name.text).cloned();
        self.note_global(unit, &name.text, value.as_ref(), span)?;
        Ok(value.or_else(|| named_constant(&name.text)))
    }
}

/// The value of a name that the script has not assigned, if it has one.
fn named_constant(name: &str) -> Option<Symbolic> {
    let mut data = Data::constant(constant(name)?);
    if data.number() == Some(std::f64::consts::PI) {
        data.expr = Expr::new(ExprKind::Pi);
    }
    Some(data.into())
}
