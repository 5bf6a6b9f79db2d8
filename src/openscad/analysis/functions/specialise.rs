//! Finds or makes the definitions for a signature.

use super::effect::{BodyRun, Effect, Gives};
use super::inexpressible;
use super::table::{ArgumentType, GlobalRead, Signature, Target};
use crate::diagnostic::Span;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::context::{Context, Scope};
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependencies, Dependency};
use crate::openscad::analysis::division::{FunctionId, Stop, blocked};
use crate::openscad::analysis::geometry::{Facts, Geometry};
use crate::openscad::analysis::handles::{Handle, Handles};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::state::{AbstractState, Store, UnitId};
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::types::Type;
use crate::openscad::analysis::variables::ScopeId;
use crate::openscad::ir::{Body, Expr, Formal, Id, Module};
use crate::syntax::Name;
use std::mem::replace;

/// Guesses at a recursive function's effect settle in two or three rounds, or never.
const MOST_GUESSES: usize = 6;
/// A recursion whose signature changes at each call would be specialised for ever.
const MOST_NESTED: usize = 3;
/// A new specialisation is compared with only so many older ones.
const MOST_COMPARED: usize = 16;

/// What a function's body is given in place of any one call's arguments.
struct Placeholders {
    scope: ScopeId,
    /// One for each of the function's parameters.
    values: Vec<Symbolic>,
    formals: Vec<Formal>,
    children: Handles,
}

impl Analyser<'_> {
    /// Notes that a top-level variable is read, in each specialisation that the run is inside.
    pub(in crate::openscad::analysis) fn note_global(
        &mut self,
        unit: UnitId,
        name: &Name,
        value: Option<&Symbolic>,
        span: Span,
    ) -> Attempt<()> {
        if let Some(function) = self.functions.current_function() {
            self.check_visible(value, function, span)?;
            self.functions
                .record(&GlobalRead { unit, name: name.clone(), value: value.cloned() });
        }
        Ok(())
    }

    /// A definition sees only the values that stand at the top of the file.
    fn check_visible(
        &self,
        value: Option<&Symbolic>,
        function: FunctionId,
        span: Span,
    ) -> Attempt<()> {
        let is_visible = match value {
            None | Some(Symbolic::Unknown(_)) => true,
            Some(Symbolic::Data(data)) => self
                .variables
                .scopes_in(&data.expr)
                .all(|scope| scope == ScopeId::FILE),
            Some(_) => false,
        };
        if is_visible {
            Ok(())
        } else {
            inexpressible(function, span)
        }
    }

    /// The definitions for `signature`, and what a call of them does.
    pub(super) fn specialise(
        &mut self,
        signature: Signature,
        span: Span,
    ) -> Attempt<(Target, Effect)> {
        let function = signature.function;
        self.check_visible(signature.segments.as_ref(), function, span)?;
        if let Some(enclosing) = self.functions.enclosing(&signature) {
            enclosing.is_recursive = true;
            return Ok((enclosing.target, enclosing.guess.clone().ok_or(Stop::Recursion)?));
        }
        if let Some(known) = self.functions.reusable(&signature, &self.state.globals).cloned() {
            for read in &known.reads {
                self.note_global(read.unit, &read.name, read.value.as_ref(), span)?;
            }
            return Ok((known.target, known.effect));
        }
        if self.functions.nesting(function) >= MOST_NESTED {
            return inexpressible(function, span);
        }
        let target = self.reserve_target(function);
        self.functions.begin(signature.clone(), target);
        let waiting = self.comments.enter_definition();
        let effect = self.fixed_point(&signature, target, span);
        let start = self.program.functions[function.index()].span.start;
        self.comments.leave_definition(target.result, start, waiting);
        // A function that only checks is its checks.
        if effect.as_ref().is_ok_and(|effect| effect.gives == Gives::Nothing) {
            self.definitions[target.checks].name = self.definitions[target.result].name.clone();
            self.comments.share(target.result, target.checks);
        }
        let own = target;
        let target = if effect.is_ok() {
            self.shared_target(function, own)
        } else {
            own
        };
        if target == own && effect.as_ref().is_ok_and(Effect::could_check_itself) {
            self.functions.pairs.push(own);
        }
        self.functions.current().target = target;
        self.functions.end(effect.as_ref().ok().cloned());
        Ok((target, effect?))
    }

    fn reserve_target(&mut self, function: FunctionId) -> Target {
        let name = &self.program.functions[function.index()].name;
        Target {
            result: self.definitions.reserve(name),
            checks: self
                .definitions
                .reserve(&format!("check_{}", name.trim_start_matches('_'))),
        }
    }

    /// An older pair of definitions that is written just like `new`, or else that.
    fn shared_target(&self, function: FunctionId, new: Target) -> Target {
        let is_alike = |old: &Target| {
            let pairs = [[new.result, old.result], [new.checks, old.checks]];
            let definitions = &self.definitions;
            pairs
                .iter()
                .all(|&[a, b]| definitions[a].is_same_as(&definitions[b], &pairs))
        };
        self.functions
            .targets_of(function)
            .take(MOST_COMPARED)
            .find(is_alike)
            .unwrap_or(new)
    }

    /// Defines the function until its effect is what its recursive calls were taken to have.
    fn fixed_point(
        &mut self,
        signature: &Signature,
        target: Target,
        span: Span,
    ) -> Attempt<Effect> {
        let checkpoint = self.functions.checkpoint();
        for _ in 0..MOST_GUESSES {
            // What was made under a wrong guess must not be used again.
            self.functions.roll_back(checkpoint);
            let found = self.define(signature, target);
            let current = self.functions.current();
            current.guess = Some(match found {
                _ if !current.is_recursive => return found,
                Ok(effect) if current.guess.as_ref() != Some(&effect) => effect,
                Err(Stop::Recursion) if current.guess.is_none() => Effect::blind_guess(signature),
                settled => return settled,
            });
        }
        blocked([Dependency::Function(signature.function)], span, Reason::Recursion)
    }

    /// Runs the body once, and fills in `target` from what it did.
    fn define(&mut self, signature: &Signature, target: Target) -> Attempt<Effect> {
        let function = signature.function;
        let placeholders = self.placeholders(signature);
        let run = self.run_apart(function, &placeholders)?;
        run.state.check_dimensions()?;
        let current = self.functions.current();
        if matches!(run.result, Symbolic::Empty) && current.is_recursive && current.guess.is_none()
        {
            // Where the recursion does not end, it is likely to give a shape.
            let gives = Gives::NewShape { is_outline: false, is_present: true };
            return Ok(Effect { gives, ..Effect::blind_guess(signature) });
        }
        let keeps_segments =
            Symbolic::same(run.state.segments.as_ref(), self.state.segments.as_ref());
        let Some((body, effect)) = run.summary(&self.variables).filter(|_| keeps_segments) else {
            return inexpressible(function, self.program.functions[function.index()].span);
        };
        let checks = self
            .variables
            .close(run.scope, &[], &Geometry::group(run.state.checks));
        for (id, body) in [(target.result, body), (target.checks, Body::Module(checks))] {
            self.definitions[id].formals = run.formals.clone();
            self.definitions[id].body = body;
        }
        self.definitions[target.result].comment = self.children_note(signature);
        Ok(effect)
    }

    /// Children have no names, so a comment says which of the function's parameters they are.
    fn children_note(&self, signature: &Signature) -> Option<String> {
        let pairs = signature.arguments.iter().zip(self.formals_of(signature.function));
        let shapes = pairs.filter(|pair| matches!(pair.0, ArgumentType::Shape { .. }));
        let names = Vec::from_iter(shapes.map(|pair| format!("`{}`", pair.1.name.text)));
        match &names[..] {
            [] => None,
            [only] => Some(format!("Its child is {only}.")),
            [first @ .., last] => {
                Some(format!("Its children are {} and {last}.", first.join(", ")))
            }
        }
    }

    fn placeholders(&mut self, signature: &Signature) -> Placeholders {
        let dependencies = Dependencies::from([Dependency::Function(signature.function)]);
        let mut made = Placeholders {
            scope: self.variables.new_scope(),
            values: Vec::new(),
            formals: Vec::new(),
            children: Handles::default(),
        };
        let parameters = self.formals_of(signature.function);
        let is_shape = |argument: &&ArgumentType| matches!(argument, ArgumentType::Shape { .. });
        let shapes = signature.arguments.iter().filter(is_shape).count();
        for (argument, parameter) in signature.arguments.iter().zip(parameters) {
            let mut declare = |ty: Type, divisor: u64| {
                let variable = self.variables.declare(&parameter.name.text, made.scope);
                self.variables.set_divisor(variable, divisor);
                made.formals.push(Formal { variable, default: None });
                Data::dynamic(Expr::variable(variable), ty, dependencies.clone()).into()
            };
            made.values.push(match argument {
                ArgumentType::Data(ty) => declare(ty.clone(), 1),
                ArgumentType::Multiple(divisor) => declare(Type::Int, *divisor),
                ArgumentType::Shape { is_outline } => {
                    let call = Module::Children
                        .call((shapes > 1).then(|| Expr::count(made.children.len())));
                    let facts = Facts { dependencies: dependencies.clone(), ..Facts::default() };
                    let child = Geometry::instance(call, Vec::new(), facts);
                    Symbolic::Shape(made.children.push(Handle::new(child, *is_outline)))
                }
                ArgumentType::Empty => Symbolic::Empty,
            });
        }
        made
    }

    /// Runs the body in a state and a context of its own, and puts the caller's back.
    fn run_apart(&mut self, function: FunctionId, placeholders: &Placeholders) -> Attempt<BodyRun> {
        let mut locals = Store::new();
        for (formal, value) in self.formals_of(function).iter().zip(&placeholders.values) {
            locals.insert(formal.name.text.clone(), value.clone());
        }
        let state = AbstractState {
            globals: self.state.globals.clone(),
            locals: Some(locals),
            handles: placeholders.children.clone(),
            segments: self.state.segments.clone(),
            ..AbstractState::default()
        };
        let scope = Scope {
            id: placeholders.scope,
            dependencies: [Dependency::Function(function)].into(),
            binders: placeholders.formals.iter().map(|formal| formal.variable).collect(),
        };
        let context = Context { scopes: vec![scope], ..Context::default() };
        let callers_state = replace(&mut self.state, state);
        let callers_context = replace(&mut self.context, context);
        let mut formals = placeholders.formals.clone();
        let result = self
            .define_defaults(function, &mut formals)
            .and_then(|defaulted| Ok((defaulted, self.run_to_end(vec![self.body_of(function)])?)));
        self.context = callers_context;
        let state = replace(&mut self.state, callers_state);
        let (defaulted, result) = result?;
        Ok(BodyRun {
            scope: placeholders.scope,
            children: placeholders.children.clone(),
            formals,
            defaulted,
            result,
            state,
        })
    }
}
