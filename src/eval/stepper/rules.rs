//! The reduction rules. A congruence says which operand reduces next; every other rule is an arm of `apply`.

use super::{Activation, Hole, Stepper};
use crate::diagnostic::{Problem, Result};
use crate::eval::{Callee, Form, State, Term, Value, operators, params, variables};
use crate::limits;
use crate::syntax::{Name, Operator};

/// A rule's name, and the term that it gives.
type Reduced = Result<(String, Term)>;

/// Whether a congruence applies: the next operand must be a value before the term's own rule can.
pub fn wants_operand(Hole { term, values }: &Hole) -> bool {
    match (&term.form, &values[..]) {
        (Form::Seq | Form::If | Form::For(_), _) => values.is_empty(),
        (Form::And, [Value::Bool(true)]) | (Form::Or, [Value::Bool(false)]) => true,
        (Form::And | Form::Or, _) => values.is_empty(),
        (Form::While | Form::Function(..), _) => false,
        _ => values.len() < term.operands.len(),
    }
}

/// The name of that congruence.
pub fn congruence(Hole { term, values }: &Hole) -> String {
    let (head, suffix) = match (&term.form, values.first()) {
        (Form::Seq, _) => ("sequence", ""),
        (Form::Frame(_), _) => ("frame", ""),
        (Form::Operator(operator), _) if operator.arity() == 1 => (operator.name(), "Resolve"),
        (Form::Operator(_) | Form::And | Form::Or, None) => (head(term), "Left"),
        (Form::Operator(operator), Some(left)) if operators::is_arithmetic(*operator) => match left
        {
            Value::Real(_) => (operator.name(), "RightReal"),
            _ if left.as_int().is_some() => (operator.name(), "RightInt"),
            _ => (operator.name(), "Right"),
        },
        (Form::Operator(_) | Form::And | Form::Or, Some(_)) => (head(term), "Right"),
        _ => (head(term), "Resolve"),
    };
    format!("{head}{suffix}")
}

fn head(term: &Term) -> &str {
    match &term.form {
        Form::Call(name, _) if crate::eval::builtins::exists(name) => name,
        Form::Operator(operator) => operator.name(),
        Form::Assign(_) => "assign",
        Form::If => "if",
        Form::For(_) => "for",
        Form::And => "and",
        Form::Or => "or",
        Form::List => "list",
        Form::Return => "return",
        Form::Param(..) => "param",
        _ => "call",
    }
}

pub fn is_range(term: &Term) -> bool {
    matches!(term.form, Form::Operator(Operator::Range | Operator::RangeTo))
}

/// What the rules for a stuck term ask of it.
pub fn premise(Hole { term, .. }: &Hole) -> String {
    let name = head(term);
    match &term.form {
        Form::Deref(variable) => format!("[variable] needs `{variable}` to be in the store"),
        Form::If => "[ifTrue] and [ifFalse] need the condition to be a bool".into(),
        Form::Assign(_) => {
            "[assignInt], [assignReal], [assignStr], [assignBool] and [assignValue] need a value other than `done`"
                .into()
        }
        Form::And | Form::Or => format!("[{name}True] and [{name}False] need bools"),
        Form::For(_) => "[forNext] and [forDone] need a list, or a range of ints".into(),
        Form::Operator(operator) if operators::is_arithmetic(*operator) => {
            format!("[{name}Int] needs two int32 and [{name}Real] two real64, with a result that is defined and fits")
        }
        Form::Operator(Operator::Gt | Operator::Ge | Operator::Lt | Operator::Le) => {
            format!("[{name}] needs two numbers")
        }
        Form::Operator(Operator::Eq | Operator::Ne) => format!("[{name}] needs two values of one type"),
        _ => format!("[{name}] needs operands of the number, types and range that it takes"),
    }
}

impl Stepper<'_> {
    pub(super) fn apply(&mut self, redex: &mut Hole) -> Reduced {
        let Hole { term, values } = redex.clone();
        let operand = |index: usize| term.operands[index].clone();
        let value = |value: Value| Term::value(value, term.span);
        let done = value(Value::Done);
        let (rule, result) = match (&term.form, &values[..]) {
            (Form::Seq, [Value::Done]) => ("sequenceDone", operand(1)),
            (Form::Seq, _) => ("discard", operand(1)),

            (Form::Deref(name), _) => ("variable", value(self.get(name, &term)?)),
            (Form::Assign(name), [given]) => {
                self.put(name, variables::storable(given.clone(), &operand(0))?, &term);
                match given {
                    Value::Real(_) => ("assignReal", done),
                    Value::Str(_) => ("assignStr", done),
                    Value::Bool(_) => ("assignBool", done),
                    _ if given.as_int().is_some() => ("assignInt", done),
                    _ => ("assignValue", done),
                }
            }

            (Form::If, [condition]) if operators::truth(condition, &operand(0))? => {
                ("ifTrue", operand(1))
            }
            (Form::If, _) => ("ifFalse", operand(2)),
            (Form::While, _) => (
                "while",
                Term::new(
                    Form::If,
                    vec![operand(0), Term::seq(operand(1), term.clone()), done],
                    term.span,
                ),
            ),
            (Form::For(name), _) => return next_turn(name, &term, values.first()),

            (Form::And | Form::Or, [.., last]) => {
                let truth = operators::truth(last, &operand(values.len() - 1))?;
                return Ok((
                    format!("{}{}", head(&term), if truth { "True" } else { "False" }),
                    value(last.clone()),
                ));
            }
            (&Form::Operator(operator), [only]) => {
                (operator.name(), value(operators::unary(operator, only.clone(), term.span)?))
            }
            (&Form::Operator(operator), [left, right]) => {
                let result = operators::binary(
                    &mut self.state,
                    operator,
                    left.clone(),
                    right.clone(),
                    term.span,
                )?;
                let kind = match result {
                    _ if !operators::is_arithmetic(operator) => "",
                    Value::Real(_) => "Real",
                    Value::Str(_) => "Str",
                    Value::List(_) => "List",
                    _ => "Int",
                };
                return Ok((format!("{}{kind}", operator.name()), value(result)));
            }
            (Form::List, _) => ("list", value(variables::list(values.into_iter(), &term)?)),

            (Form::Call(..), _) => match self.state.program.resolve(&term)? {
                Callee::Builtin(binding) => {
                    let rule = if binding.row.signature == "init()" {
                        "initialise"
                    } else {
                        binding.row.name
                    };
                    (rule, value(binding.run(&mut self.state, &term, &mut values.clone())?))
                }
                Callee::Function(function, order) => {
                    ("call", self.enter(&term, function, &order, values)?)
                }
            },
            (Form::Return, [result]) => {
                // The whole frame is what this rule rewrites.
                while let Some(hole) = self.context.pop() {
                    *redex = Hole {
                        term: hole.filled(Some(redex.filled(None))),
                        values: Vec::new(),
                    };
                    if let Form::Frame(_) = hole.term.form {
                        break;
                    }
                }
                self.calls.pop();
                self.state.history.leave_function(result);
                ("return", value(result.clone()))
            }
            (Form::Frame(_), _) if self.calls.pop().is_some() => {
                self.state.history.leave_function(&Value::Done);
                ("callDone", done)
            }
            (Form::Function(..), _) => ("fn", done),

            (Form::Param(name, ..), _) => {
                let chosen = params::declare(&mut self.state, &term, &values)?;
                self.put(name, chosen, &term);
                ("param", done)
            }
            (Form::Use(path), _) => match self.state.program.used(path, term.span) {
                unit if self.state.enter_library(unit) => (
                    "use",
                    Term::new(
                        Form::Frame(path.clone()),
                        vec![self.state.program.units[unit].term.clone()],
                        term.span,
                    ),
                ),
                _ => ("useAgain", done),
            },
            (Form::Frame(_), _) => {
                self.state.leave_library();
                ("useDone", done)
            }
            _ => return Err(Problem::new("no rule reduces this").at(term.span)),
        };
        Ok((rule.to_owned(), result))
    }

    /// get(σ, X): the running call's own variable, or else the file's.
    fn get(&self, name: &Name, term: &Term) -> Result<Value> {
        let (program, running) = (self.state.program, self.calls.last());
        let unit = program.unit_at(term.span);
        match running
            .and_then(|running| running.locals.get(name))
            .or(self.globals[unit].get(name))
        {
            Some(value) => Ok(value.clone()),
            None => {
                let locals = running
                    .map(|running| program.functions[running.function].locals())
                    .unwrap_or_default();
                variables::fallback(
                    name,
                    term.span,
                    locals.iter().chain(&program.units[unit].variables),
                )
            }
        }
    }

    /// put(σ, X, v)
    fn put(&mut self, name: &Name, value: Value, term: &Term) {
        let store = match self.calls.last_mut() {
            Some(running) => &mut running.locals,
            None => &mut self.globals[self.state.program.unit_at(term.span)],
        };
        store.insert(name.clone(), value.clone());
        self.written.push((name.clone(), value));
    }

    /// f(v…) → frame(f, C), where C first assigns the defaults of the parameters that were left out.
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
        self.calls
            .push(Activation { call: call.clone(), function, locals: Default::default() });
        self.state.history.enter_function(call.span);
        for (&parameter, argument) in order.iter().zip(arguments) {
            self.put(&definition.parameters[parameter].0, argument, call);
        }
        let left_out = definition
            .parameters
            .iter()
            .enumerate()
            .filter(|(index, _)| !order.contains(index));
        let defaults = left_out.filter_map(|(_, (name, default))| {
            default.as_ref().map(|default| {
                Term::new(Form::Assign(name.clone()), vec![default.clone()], default.span)
            })
        });
        let body = Term::chain(defaults.chain([definition.body.clone()]).collect(), call.span);
        Ok(Term::new(Form::Frame(definition.name.clone()), vec![body], call.span))
    }
}

/// for(X, [v, rest…], C) → seq(assign(X, v), seq(C, for(X, [rest…], C))), and likewise over a range.
fn next_turn(name: &Name, term: &Term, list: Option<&Value>) -> Reduced {
    let (over, body) = (&term.operands[0], &term.operands[1]);
    let value = |value: Value| Term::value(value, over.span);
    let turn = match (list, &over.form) {
        (Some(list), _) => match operators::items(list, over)?.split_first() {
            Some((first, rest)) => Some((first.clone(), value(Value::list(rest.iter().cloned())?))),
            None => None,
        },
        (None, &Form::Operator(operator)) => {
            let [start, end] =
                [0, 1].map(|index| over.operands[index].as_value().unwrap_or(&Value::Done));
            let (first, past) = operators::range_ends(operator, start, end)
                .map_err(|problem| problem.at(over.span))?;
            let rest = match i32::try_from(first + 1) {
                Ok(second) => Term::new(
                    over.form.clone(),
                    vec![value(Value::Int(second)), over.operands[1].clone()],
                    over.span,
                ),
                Err(_) => value(Value::list([])?),
            };
            (first < past).then_some((Value::Int(first as i32), rest))
        }
        _ => None,
    };
    let Some((first, rest)) = turn else {
        return Ok(("forDone".into(), Term::value(Value::Done, term.span)));
    };
    let assignment = Term::new(Form::Assign(name.clone()), vec![value(first)], term.span);
    Ok((
        "forNext".into(),
        Term::seq(
            assignment,
            Term::seq(
                body.clone(),
                Term::new(term.form.clone(), vec![rest, body.clone()], term.span),
            ),
        ),
    ))
}
