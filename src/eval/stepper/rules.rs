//! The reduction rules. A congruence says which operand reduces next; every other rule is an arm
//! of `apply`.

use super::{Activation, Hole, Stepper, names};
use crate::diagnostic::{Result, Span};
use crate::eval::builtins::Builtin;
use crate::eval::{Callee, Form, Formal, Scope, State, Term, Value, operators, params, variables};
use crate::limits;
use crate::syntax::Ident;

/// A rule's name, and the term that it gives.
type Reduced = Result<(String, Term)>;

/// The operand that a congruence leads into: it must be a value before the term's own rule applies.
pub fn next_operand(Hole { term, values }: &Hole) -> Option<&Term> {
    let reduced_first = match &term.form {
        Form::Unpack { .. }
        | Form::Break
        | Form::Continue
        | Form::Comprehension { .. }
        | Form::Record { .. }
        | Form::Field { .. }
        | Form::UnderWay { .. } => unreachable!("no text lowers to this form"),
        Form::While { .. } | Form::Function { .. } => 0,
        Form::Seq { .. } | Form::If { .. } | Form::For { .. } => 1,
        Form::And { .. } => 1 + usize::from(values.first() == Some(&Value::Bool(true))),
        Form::Or { .. } => 1 + usize::from(values.first() == Some(&Value::Bool(false))),
        Form::Value(_)
        | Form::Assign { .. }
        | Form::Deref { .. }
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
fn reduced<const COUNT: usize>(values: &[Value]) -> &[Value; COUNT] {
    values
        .try_into()
        .expect("the congruences have reduced just these operands")
}

fn by(rule: impl Into<String>, result: Term) -> Reduced {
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

            Form::If { condition, then, otherwise } => {
                let [truth] = reduced(&values);
                if operators::truth(truth, condition)? {
                    by("ifTrue", then.clone())
                } else {
                    by("ifFalse", otherwise.clone())
                }
            }
            Form::While { condition, body } => {
                let then = Term::seq(body.clone(), term.clone());
                let form = Form::If { condition: condition.clone(), then, otherwise: done };
                by("while", Term::new(form, span))
            }
            Form::Unpack { .. }
            | Form::Break
            | Form::Continue
            | Form::Comprehension { .. }
            | Form::Record { .. }
            | Form::Field { .. }
            | Form::UnderWay { .. } => unreachable!("no text lowers to this form"),
            Form::For { pattern: crate::syntax::Pattern::Items { .. }, .. } => {
                unreachable!("no text lowers to this pattern")
            }
            Form::For { pattern: crate::syntax::Pattern::Name(variable), over, body } => {
                match next_item(over, values.first())? {
                    Some((first, rest)) => by("forNext", turn(&term, variable, first, rest, body)),
                    None => by("forDone", done),
                }
            }

            Form::And { left, right } | Form::Or { left, right } => {
                let last = values.last().expect("the left operand is reduced first");
                let truth = operators::truth(last, if values.len() == 1 { left } else { right })?;
                let rule =
                    format!("{}{}", names::head(&term), if truth { "True" } else { "False" });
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

            Form::Call { .. } => self.call(&term, values),
            Form::Return { .. } => {
                let [result] = reduced(&values);
                self.unwind(redex);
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

    /// Widens a `return` to the frame round it, since the whole frame is what its rule rewrites.
    fn unwind(&mut self, redex: &mut Hole) {
        while !matches!(redex.term.form, Form::Frame { .. }) {
            let hole = self.context.pop().expect("a running function has a frame");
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
        self.written.push((name.text.clone(), value));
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

/// The first item of what a `for` runs over, and the rest. `list` is its value, unless it is a
/// range, whose ends are values.
fn next_item(over: &Term, list: Option<&Value>) -> Result<Option<(Term, Term)>> {
    let span = over.span;
    if let Some(list) = list {
        let Some((first, rest)) = operators::items(list, over)?.split_first() else {
            return Ok(None);
        };
        let rest = Value::list(rest.iter().cloned())?;
        return Ok(Some((Term::value(first.clone(), span), Term::value(rest, span))));
    }
    let Form::Binary { operator, left, right } = &over.form else {
        unreachable!("only a range is left unreduced")
    };
    let [start, end] = [left, right].map(|end| end.as_value().expect("its ends are reduced"));
    let (first, past) =
        operators::range_ends(*operator, start, end).map_err(|problem| problem.at(span))?;
    let rest = match i32::try_from(first + 1) {
        Ok(second) => over.with_children([Term::value(Value::Int(second), span)]),
        Err(_) => Term::value(Value::list([])?, span),
    };
    Ok((first < past).then(|| (Term::value(Value::Int(first as i32), span), rest)))
}

/// for(X, [v, rest…], C) → seq(assign(X, v), seq(C, for(X, [rest…], C)))
fn turn(whole: &Term, variable: &Ident, first: Term, rest: Term, body: &Term) -> Term {
    let form = Form::Assign { variable: variable.clone(), value: first };
    let later_turns = whole.with_children([rest]);
    Term::seq(Term::new(form, whole.span), Term::seq(body.clone(), later_turns))
}
