//! The reduction rules. A congruence says which operand reduces next; every other rule is an arm
//! of `apply`.

use super::{Activation, Hole, Stepper, loops, names};
use crate::diagnostic::{Result, Span};
use crate::eval::builtins::Builtin;
use crate::eval::{Callee, Form, Formal, Scope, State, Term, Value, operators, params, variables};
use crate::limits;
use crate::syntax::{Ident, Stage};

/// A rule's name, and the term that it gives.
pub type Reduced = Result<(String, Term)>;

/// The operand that a congruence leads into: it must be a value before the term's own rule applies.
pub fn next_operand(Hole { term, values }: &Hole) -> Option<&Term> {
    let reduced_first = match &term.form {
        Form::Break | Form::Continue | Form::Comprehension { .. } => 0,
        Form::UnderWay { stage: Stage::Turn, .. } => 1,
        Form::While { .. } | Form::Function { .. } => 0,
        Form::Seq { .. } | Form::If { .. } | Form::For { .. } => 1,
        Form::And { .. } => 1 + usize::from(values.first() == Some(&Value::Bool(true))),
        Form::Or { .. } => 1 + usize::from(values.first() == Some(&Value::Bool(false))),
        Form::Value(_)
        | Form::Assign { .. }
        | Form::Deref { .. }
        | Form::Unpack { .. }
        | Form::Record { .. }
        | Form::Field { .. }
        | Form::UnderWay { .. }
        | Form::Unary { .. }
        | Form::Binary { .. }
        | Form::List { .. }
        | Form::Call { .. }
        | Form::Return { .. }
        | Form::Param { .. }
        | Form::Use { .. }
        | Form::Frame { .. } => usize::MAX,
    };
    term.form.child(values.len()).filter(|_| values.len() < reduced_first)
}

/// The values of the operands that a rule waits for.
pub fn reduced<const COUNT: usize>(values: &[Value]) -> &[Value; COUNT] {
    values
        .try_into()
        .expect("the congruences have reduced just these operands")
}

/// The rule of this name gives `result`.
pub fn by(rule: impl Into<String>, result: Term) -> Reduced {
    Ok((rule.into(), result))
}

impl Stepper<'_> {
    /// Applies the rule for a term to which no congruence applies.
    pub(super) fn apply(&mut self, redex: &mut Hole) -> Reduced {
        let Hole { term, values } = redex.clone();
        let span = term.span;
        let done = Term::done(span);
        match &term.form {
            Form::Value(_) => unreachable!("a value is not a redex"),

            Form::Seq { rest, .. } => match reduced(&values) {
                [Value::Done] => by("sequenceDone", rest.clone()),
                [_] => by("discard", rest.clone()),
            },

            Form::Deref { variable } => {
                by("variable", Term::value(self.get(variable, span)?, span))
            }
            Form::Assign { variable, value } => {
                let [given] = reduced(&values);
                self.put(variable, variables::storable(given.clone(), value)?);
                by(names::assignment(given), done)
            }
            Form::Unpack { pattern, value } => {
                let [given] = reduced(&values).clone();
                let parts = variables::unpack(pattern, given, value)?;
                for (name, part) in pattern.names().into_iter().zip(parts) {
                    self.put(name, part);
                }
                by("unpack", done)
            }

            Form::If { condition, then, otherwise } => {
                let [truth] = reduced(&values);
                if operators::truth(truth, condition)? {
                    by("ifTrue", then.clone())
                } else {
                    by("ifFalse", otherwise.clone())
                }
            }
            Form::While { condition, body } => by("while", loops::unrolled(&term, condition, body)),
            Form::For { pattern, over, body } => {
                match loops::next_item(&mut self.state, over, values.first())? {
                    Some(items) => by("forNext", loops::next_turn(&term, pattern, items, body)),
                    None => by("forDone", done),
                }
            }
            Form::Break => {
                self.unwind(redex, loops::is_turn);
                by("break", done)
            }
            Form::Continue => {
                self.unwind(redex, loops::is_turn);
                by("continue", loops::later_turns(&redex.term))
            }
            Form::Comprehension { clauses, item } => {
                by("comprehension", loops::collector(clauses, item, span)?)
            }
            Form::UnderWay { stage, .. } => self.advance(*stage, &term, &values),

            Form::And { left, right } | Form::Or { left, right } => {
                let last = values.last().expect("the left operand is reduced first");
                let truth = operators::truth(last, if values.len() == 1 { left } else { right })?;
                let head = names::head(self.state.program, &term);
                let rule = format!("{head}{}", if truth { "True" } else { "False" });
                by(rule, Term::value(Value::Bool(truth), span))
            }
            Form::Unary { operator, .. } => {
                let [operand] = reduced(&values).clone();
                by(operator.name(), Term::value(operators::unary(*operator, operand, span)?, span))
            }
            Form::Binary { operator, .. } => {
                let [left, right] = reduced(&values).clone();
                let result = operators::binary(&mut self.state, *operator, left, right, span)?;
                by(names::operation(*operator, &result), Term::value(result, span))
            }
            Form::List { .. } => {
                by("list", Term::value(variables::list(values.into_iter(), &term)?, span))
            }
            Form::Record { .. } => {
                by("record", Term::value(variables::record(values.into_iter(), &term)?, span))
            }
            Form::Field { name, .. } => {
                let [record] = reduced(&values);
                by("field", Term::value(variables::field(&mut self.state, record, name)?, span))
            }

            Form::Call { .. } => self.call(&term, values),
            Form::Return { .. } => {
                let [result] = reduced(&values);
                self.unwind(redex, |form| matches!(form, Form::Frame { .. }));
                self.calls.pop().expect("`return` stands only inside a function");
                self.state.history.leave_function(result);
                by("return", Term::value(result.clone(), span))
            }
            Form::Frame { .. } if self.calls.pop().is_some() => {
                self.state.history.leave_function(&Value::Done);
                by("callDone", done)
            }
            Form::Function { .. } => by("fn", done),

            Form::Param { variable, .. } => {
                let chosen = params::declare(&mut self.state, &term, &values)?;
                self.put(variable, chosen);
                by("param", done)
            }
            Form::Use { path } => {
                let unit = self.state.program.used(path, span);
                if !self.state.enter_library(unit) {
                    return by("useAgain", done);
                }
                let body = self.state.program.units[unit].term.clone();
                by("use", Term::new(Form::Frame { name: path.clone(), body }, span))
            }
            Form::Frame { .. } => {
                self.state.leave_library();
                by("useDone", done)
            }
        }
    }

    fn call(&mut self, call: &Term, mut arguments: Vec<Value>) -> Reduced {
        match self.state.program.resolve(call)? {
            Callee::Builtin(binding) => {
                let rule = if binding.builtin == Builtin::Init {
                    "initialise"
                } else {
                    binding.builtin.name()
                };
                let result = binding.run(&mut self.state, call, &mut arguments)?;
                by(rule, Term::value(result, call.span))
            }
            Callee::Function(function, order) => {
                by("call", self.enter(call, function, &order, arguments)?)
            }
        }
    }

    /// Widens a `return` to the frame round it, or a `break` or `continue` to the turn, since the
    /// whole of that is what its rule rewrites.
    fn unwind(&mut self, redex: &mut Hole, is_whole: fn(&Form) -> bool) {
        while !is_whole(&redex.term.form) {
            let hole = self.context.pop().expect("loading has checked where it stands");
            *redex = Hole {
                term: hole.filled(Some(redex.filled(None))),
                values: Vec::new(),
            };
        }
    }

    /// get(σ, X): the running call's own variable, or else the file's.
    fn get(&self, name: &Ident, span: Span) -> Result<Value> {
        let program = self.state.program;
        let variable = program.variable(name);
        let own = self.calls.last().zip(variable.local);
        let own = own.and_then(|(running, slot)| running.locals[slot as usize].clone());
        let top_level = &self.globals[program.unit_of(variable.scope)];
        match own.or_else(|| top_level[variable.global? as usize].clone()) {
            Some(value) => Ok(value),
            None => program.fallback(name, span),
        }
    }

    /// put(σ, X, v)
    fn put(&mut self, name: &Ident, value: Value) {
        let variable = self.state.program.variable(name);
        let store = match variable.scope {
            Scope::Unit(unit) => &mut self.globals[unit as usize],
            Scope::Function(_) => &mut self.calls.last_mut().expect("it is running").locals,
        };
        let slot = variable.own_slot().expect("what a scope assigns has a slot there");
        store[slot as usize] = Some(value.clone());
        if !variable.is_bound {
            self.written.push((name.text.clone(), value));
        }
    }

    /// f(v…) → frame(f, C), where C first assigns the defaults of the parameters left out.
    fn enter(
        &mut self,
        call: &Term,
        function: usize,
        order: &[usize],
        arguments: Vec<Value>,
    ) -> Result<Term> {
        if self.calls.len() == limits::CALL_DEPTH {
            return Err(State::too_deep().at(call.span));
        }
        let definition = &self.state.program.functions[function];
        let locals = vec![None; definition.locals.count()];
        self.calls.push(Activation { call: call.clone(), function, locals });
        self.state.history.enter_function(call.span);
        for (&parameter, argument) in order.iter().zip(arguments) {
            self.put(&definition.parameters[parameter].name, argument);
        }
        let mut statements = Vec::new();
        for (index, Formal { name, default }) in definition.parameters.iter().enumerate() {
            if let Some(default) = default.as_ref().filter(|_| !order.contains(&index)) {
                let form = Form::Assign { variable: name.clone(), value: default.clone() };
                statements.push(Term::new(form, default.span));
            }
        }
        statements.push(definition.body.clone());
        let body = Term::chain(statements, call.span);
        Ok(Term::new(Form::Frame { name: definition.name.clone(), body }, call.span))
    }
}
