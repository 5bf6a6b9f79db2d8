//! The arguments of a call, and the defaults of the definition that it calls.
//!
//! A call works out every default itself, so that its signature is the same whichever arguments it
//! leaves out. It then omits those that the definition can work out too.

use super::inexpressible;
use super::table::ArgumentType;
use crate::diagnostic::Span;
use crate::eval::builtins::Effect;
use crate::eval::{Callee, Form, Term};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependencies, Dependency, FunctionId};
use crate::openscad::analysis::handles::HandleId;
use crate::openscad::analysis::multiples::divisor_of;
use crate::openscad::analysis::state::Store;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::types::Type;
use crate::openscad::analysis::variables::ScopeId;
use crate::openscad::ir::{Argument, BinaryOp, Expr, Formal};

/// What a call gives for one of the function's parameters.
#[derive(Clone)]
pub struct Given {
    pub value: Symbolic,
    pub is_named: bool,
}

/// How the script passes an argument.
#[derive(Clone, Copy, PartialEq)]
enum Passing {
    ByPosition,
    ByName,
    LeftOut,
}

/// The arguments of one call, sorted by how OpenSCAD passes them.
#[derive(Default)]
pub struct CallSite {
    /// One for each of the function's parameters.
    pub types: Vec<ArgumentType>,
    /// One for each formal of the definition.
    values: Vec<(Expr, Passing)>,
    pub children: Vec<HandleId>,
    pub dependencies: Dependencies,
}

impl CallSite {
    /// What goes between the brackets. `defaulted` has the formals that can be left out.
    pub fn arguments(&self, defaulted: &[usize]) -> Vec<Argument> {
        let mut arguments = Vec::new();
        let mut needs_names = false;
        for (position, (value, passing)) in self.values.iter().enumerate() {
            needs_names |= *passing != Passing::ByPosition;
            if *passing != Passing::LeftOut || !defaulted.contains(&position) {
                let formal = needs_names.then_some(position);
                arguments.push(Argument { formal, ..Argument::positional(value.clone()) });
            }
        }
        arguments
    }
}

impl<'a> Analyser<'a> {
    /// `given` has an entry for each of the function's parameters.
    pub(super) fn call_site(
        &mut self,
        function: FunctionId,
        given: &[Option<Given>],
        span: Span,
    ) -> Attempt<CallSite> {
        let callers_locals = self.state.locals.replace(Store::new());
        let values = self.with_defaults(function, given);
        self.state.locals = callers_locals;
        let mut site = CallSite::default();
        for (value, given) in values?.into_iter().zip(given) {
            let ty = match (value, given) {
                (Symbolic::Data(data), _) => {
                    let passing = match given {
                        Some(Given { is_named: true, .. }) => Passing::ByName,
                        Some(_) => Passing::ByPosition,
                        None => Passing::LeftOut,
                    };
                    site.values.push((data.expr.clone(), passing));
                    site.dependencies.extend(&data.dependencies);
                    self.argument_type(function, data)
                }
                (Symbolic::Shape(id), _) if !site.children.contains(&id) => {
                    site.children.push(id);
                    let is_outline = self.state.handles.unaliased(id, span)?.is_outline;
                    ArgumentType::Shape { is_outline }
                }
                (Symbolic::Empty, _) => ArgumentType::Empty,
                _ => return inexpressible(function, span),
            };
            site.types.push(ty);
        }
        Ok(site)
    }

    /// The value of each parameter. They are put in the function's variables, for the defaults.
    fn with_defaults(
        &mut self,
        function: FunctionId,
        given: &[Option<Given>],
    ) -> Attempt<Vec<Symbolic>> {
        let formals = self.formals_of(function);
        for (formal, given) in formals.iter().zip(given) {
            if let Some(given) = given {
                self.locals().insert(formal.name.text.clone(), given.value.clone());
            }
        }
        let mut values = Vec::new();
        for (formal, given) in formals.iter().zip(given) {
            let value = match given {
                Some(given) => given.value.clone(),
                None => self.value(formal.default.as_ref().expect("a call gives the rest"))?,
            };
            self.locals().insert(formal.name.text.clone(), value.clone());
            values.push(value);
        }
        Ok(values)
    }

    fn locals(&mut self) -> &mut Store {
        self.state.locals.as_mut().expect("a call has begun")
    }

    /// One definition serves ints and reals, until it meets something that tells them apart.
    fn argument_type(&self, function: FunctionId, data: Data) -> ArgumentType {
        let polymorphism = Dependency::Polymorphism(function);
        if !self.division.is_static(polymorphism) {
            return ArgumentType::Data(data.ty.generalised(polymorphism));
        }
        // A recursion would have another signature at each level.
        let may_recurse = self.functions.nesting(function) > 0 || self.is_recursive(function);
        match data.ty {
            Type::Int if !may_recurse => {
                ArgumentType::Multiple(divisor_of(&data.expr, &self.variables))
            }
            ty => ArgumentType::Data(ty),
        }
    }

    /// Gives `formals` their defaults, at the start of the function's body, and says which have
    /// one. OpenSCAD's defaults cannot name another formal, so such a one is a variable inside.
    pub(super) fn define_defaults(
        &mut self,
        function: FunctionId,
        formals: &mut [Formal],
    ) -> Attempt<Vec<usize>> {
        let mut defaulted = Vec::new();
        let mut formals = formals.iter_mut().enumerate();
        let parameters = self.formals_of(function);
        for (index, parameter) in parameters.iter().enumerate() {
            let name = &parameter.name.text;
            let Some(Symbolic::Data(given)) = self.locals().get(name).cloned() else { continue };
            let (position, formal) = formals.next().expect("each that is data has a formal");
            let is_unset = |name: &str| parameters[index..].iter().any(|p| &*p.name.text == name);
            let plain = parameter
                .default
                .as_ref()
                .filter(|term| self.is_plain(term, is_unset));
            let Some(term) = plain else { continue };
            let Symbolic::Data(default) = self.value(term)? else { continue };
            defaulted.push(position);
            if self
                .variables
                .scopes_in(&default.expr)
                .all(|scope| scope == ScopeId::FILE)
            {
                formal.default = Some(default.expr);
            } else {
                formal.default = Some(Expr::undef());
                let is_left_out = given.expr.binary(BinaryOp::Eq, &Expr::undef());
                let expr = is_left_out.conditional(&default.expr, &given.expr);
                self.assign(name, Data { expr, ..given }.into(), term.span);
            }
        }
        Ok(defaulted)
    }

    /// Whether `default` only calculates, and from no parameter that may be without a value.
    fn is_plain(&self, default: &Term, is_unset: impl Fn(&str) -> bool) -> bool {
        default.walk().all(|term| match &term.form {
            Form::Deref { variable } => !is_unset(&variable.text),
            Form::Call { .. } => matches!(
                self.program.callee(term),
                Some(Callee::Builtin(binding)) if binding.descriptor().effect == Effect::Pure
            ),
            Form::Value(_)
            | Form::Unary { .. }
            | Form::Binary { .. }
            | Form::And { .. }
            | Form::Or { .. }
            | Form::If { .. }
            | Form::List { .. }
            | Form::Record { .. }
            | Form::Field { .. } => true,
            _ => false,
        })
    }
}
