//! Matches a call's arguments to a form's parameters, and runs it.

use super::descriptor::Run;
use super::{Builtin, Call, Descriptor, Passing, forms, maths};
use crate::diagnostic::{Problem, Result, counted, excerpt};
use crate::eval::{State, Term, Value};
use crate::syntax::Name;
use std::cmp::Reverse;

/// A form, and for each argument of a call the parameter that it is for.
#[derive(Clone)]
pub struct Binding {
    pub builtin: Builtin,
    /// The arguments of a variadic form are simply numbered.
    pub order: Vec<usize>,
    /// The descriptor's, kept here to spare [`Self::quick`] a look-up.
    run: Run,
}

/// Chooses a form from the shape of a call alone, so that it can be done before the call runs.
pub fn bind(name: &str, positional: usize, labels: &[Name]) -> Result<Binding> {
    let mut refusals = Vec::new();
    for builtin in Builtin::named(name) {
        let form = builtin.descriptor();
        match order_for(form, positional, labels) {
            Ok(order) => return Ok(Binding { builtin, order, run: form.run }),
            Err(_) if labels.is_empty() => {}
            Err(problem) => {
                let known = labels.iter().filter(|label| form.position(label).is_some());
                refusals.push(((known.count(), form.required() == positional), problem));
            }
        }
    }
    if let Some(problem) = misnamed_radius(name, positional, labels) {
        return Err(problem);
    }
    let closest = refusals.into_iter().min_by_key(|&(likeness, _)| Reverse(likeness));
    let problem = closest.map_or_else(|| wrong_count(name, positional), |(_, problem)| problem);
    let help = match &problem.help {
        Some(guess) => format!("{guess} {}", forms(name)),
        None => forms(name),
    };
    Err(problem.help(help))
}

/// Binds the operation of a `backend` call, given which of its two operands are `empty`. To a form
/// of any number of shapes `empty` is a solid; any other gets as few trailing ones as it can take.
pub fn bind_dropping_empties(name: &str, is_empty: [bool; 2]) -> Result<Binding> {
    let mut variadics = Builtin::named(name).filter_map(|form| form.descriptor().variadic());
    let fewest = if variadics.any(|parameter| parameter.kind.is_shape()) {
        2
    } else {
        is_empty.iter().rposition(|empty| !empty).map_or(0, |last| last + 1)
    };
    let binding = (fewest..=2).find_map(|count| bind(name, count, &[]).ok());
    binding.map_or_else(|| bind(name, fewest, &[]), Ok)
}

fn order_for(form: &Descriptor, positional: usize, labels: &[Name]) -> Result<Vec<usize>> {
    if form.variadic().is_some() {
        return match labels.first() {
            Some(label) => Err(Problem::new(format!("`{}` takes no `{label}:`", form.name))),
            None if positional < form.required() => Err(wrong_count(form.name, positional)),
            None => Ok((0..positional).collect()),
        };
    }
    let names: Vec<&str> = form.parameters.iter().map(|parameter| parameter.name).collect();
    let is_required = |index: usize| form.parameters[index].passing != Passing::Named;
    let labels = Vec::from_iter(labels.iter().map(|label| declared_label(form, label)));
    match_arguments(form.name, &names, form.required(), is_required, positional, &labels)
}

/// A parameter `shape` answers to `solid:` and `outline:` too, as in the forms for only one kind.
fn declared_label(form: &Descriptor, label: &Name) -> Name {
    match form.parameters.first() {
        Some(first) if first.name == "shape" && matches!(&**label, "solid" | "outline") => {
            first.name.into()
        }
        _ => label.clone(),
    }
}

/// What is wrong with a call that mixes radii and diameters, or names them as OpenSCAD does.
fn misnamed_radius(name: &str, positional: usize, labels: &[Name]) -> Option<Problem> {
    let has = |wanted: &str| labels.iter().any(|label| &**label == wanted);
    let round = Builtin::named(name).next()?;
    let is_cone = round == Builtin::Cone;
    if !matches!(round, Builtin::Circle | Builtin::Sphere | Builtin::Cylinder | Builtin::Cone) {
        return None;
    }
    if let Some(label) = ["r1", "r2", "d1", "d2"].into_iter().find(|label| has(label))
        && (is_cone || round == Builtin::Cylinder)
    {
        let remedy = if label.starts_with('r') {
            "`cone(r1, h, top: r2)`"
        } else {
            "`cone(d: d1, h: h, top_d: d2)`"
        };
        let problem = Problem::new(format!("`{name}` takes no `{label}:`"));
        return Some(problem.help(format!("a solid whose ends differ is written {remedy}")));
    }
    let has_radius = has("r")
        || Builtin::named(name).any(|form| {
            let form = form.descriptor();
            form.position("r").is_some() && form.required() == positional + usize::from(has("h"))
        });
    let (message, help) = if has("d") && has_radius {
        ("is given both a radius and `d:`", "give one of them: `d` is twice `r`")
    } else if is_cone && has("d") && has("top") {
        (
            "is given the diameter `d:`, but `top:` is a radius",
            "give the upper diameter as `top_d:`",
        )
    } else if is_cone && has_radius && has("top_d") {
        ("is given a radius, but `top_d:` is a diameter", "give the upper radius as `top:`")
    } else {
        return None;
    };
    Some(Problem::new(format!("`{name}` {message}")).help(help))
}

fn wrong_count(callee: &str, count: usize) -> Problem {
    Problem::new(format!("`{callee}` cannot take {}", counted(count, "argument", "arguments")))
}

/// For each argument, the parameter that it is for. The first `by_position` need no label.
pub fn match_arguments(
    callee: &str,
    parameters: &[&str],
    by_position: usize,
    required: impl Fn(usize) -> bool,
    positional: usize,
    labels: &[Name],
) -> Result<Vec<usize>> {
    if positional > by_position {
        return Err(wrong_count(callee, positional));
    }
    let mut order: Vec<usize> = (0..positional).collect();
    let mut given: Vec<bool> = (0..parameters.len()).map(|index| index < positional).collect();
    for label in labels {
        let Some(index) = parameters.iter().position(|parameter| *parameter == &**label) else {
            let problem = Problem::new(format!("`{callee}` takes no `{}:`", excerpt(label)));
            return Err(problem.suggest(label, parameters.iter().copied()));
        };
        if std::mem::replace(&mut given[index], true) {
            return Err(Problem::new(format!("`{callee}` is given `{label}` twice")));
        }
        order.push(index);
    }
    match (0..parameters.len()).find(|&index| required(index) && !given[index]) {
        Some(missing) => {
            Err(Problem::new(format!("`{callee}` needs `{}` too", parameters[missing])))
        }
        None => Ok(order),
    }
}

impl Binding {
    /// All that is declared of the form.
    #[inline]
    pub fn descriptor(&self) -> &'static Descriptor {
        self.builtin.descriptor()
    }

    /// Which of the call's arguments is for the parameter at `index`, if any is.
    pub fn argument_for(&self, index: usize) -> Option<usize> {
        self.order.iter().position(|&parameter| parameter == index)
    }

    /// The common cases of a function of one number. `None` leaves the case, or the error, to
    /// [`Self::run`].
    #[inline(always)]
    pub fn quick(&self, argument: &Value) -> Option<Value> {
        match (self.run, argument) {
            (Run::Promotion, &(Value::Int(number) | Value::Quotient(number, _))) => {
                Some(Value::Real(f64::from(number)))
            }
            (Run::Real(function), Value::Int(_) | Value::Real(_)) => {
                let result = function(argument.as_number()?);
                if result.is_finite() {
                    Some(Value::Real(result))
                } else {
                    None
                }
            }
            (Run::Whole(rounding), &Value::Real(number)) => {
                maths::as_int(rounding(number)).map(Value::Int)
            }
            _ => None,
        }
    }

    /// Runs the built-in on the values of `call`'s operands.
    pub fn run(&self, state: &mut State, call: &Term, arguments: &mut [Value]) -> Result<Value> {
        self.run_from(state, call, 0, arguments)
    }

    /// `first` is the operand of `term` that the first argument came from.
    pub(super) fn run_from(
        &self,
        state: &mut State,
        term: &Term,
        first: usize,
        arguments: &mut [Value],
    ) -> Result<Value> {
        debug_assert_eq!(arguments.len(), self.order.len());
        let form = self.descriptor();
        let call = &mut Call { state, binding: self, arguments, term, first, subject: None };
        let result = match self.run {
            Run::Any(run) => run(call),
            Run::Real(function) => maths::real(call, function),
            Run::Whole(rounding) => maths::whole(call, rounding),
            Run::Promotion => maths::int2real(call),
        };
        if let Ok(value) = &result {
            debug_assert!(form.returns.admits(value), "`{}` gave {}", form.name, value.kind());
        }
        result.map_err(|problem| problem.at(term.span))
    }
}
