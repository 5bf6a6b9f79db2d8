//! Parameters: their declarations, and the values given for them from outside.

use super::{Program, State};
use crate::diagnostic::{Cause, Problem, Result, Span, excerpt, nearest};
use crate::eval::{Domain, Form, Term, Value};
use crate::syntax::Name;

/// The values that a parameter may take, as one run worked them out.
#[derive(Clone, Debug, PartialEq)]
pub enum Allowed {
    Any,
    Range { low: f64, high: f64, inclusive: bool },
    Choices(Vec<Value>),
}

/// A parameter of the main file, as one run found it.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: Name,
    pub description: Name,
    /// Empty if it is in none.
    pub group: Name,
    pub default: Value,
    pub value: Value,
    pub allowed: Allowed,
    /// Whether what is allowed is worked out from variables, and so may differ between runs.
    pub is_dependent: bool,
    pub span: Span,
}

/// The main file's parameters, with their defaults.
pub fn declared(program: &Program) -> Vec<(&Name, &Value)> {
    let declarations = program.units[0]
        .term
        .statements()
        .into_iter()
        .filter_map(|statement| match &statement.form {
            Form::Param { variable, default, .. } => Some((&variable.text, default.as_value()?)),
            _ => None,
        });
    declarations.collect()
}

/// Reads `text` as a value of the type that the parameter `name` has.
pub fn read_value(program: &Program, name: &str, text: &str) -> Result<(Name, Value)> {
    let declared = declared(program);
    let Some(&(name, default)) = declared.iter().find(|entry| &**entry.0 == name) else {
        let names: Vec<&str> = declared.iter().map(|entry| &**entry.0).collect();
        let guess = nearest(name, names.iter().copied())
            .map(|near| format!("did you mean `{near}`? "))
            .unwrap_or_default();
        let help = if names.is_empty() {
            "this script has none; declare one with `param wall := 2.0;`".to_owned()
        } else {
            format!("{guess}the parameters are: {}", names.join(", "))
        };
        return Err(Problem::new(format!("there is no parameter `{}`", excerpt(name))).help(help));
    };
    let value = if let Value::Str(_) = default {
        Some(read_string(text)?)
    } else {
        read_plain(default, text.trim())
    };
    let value = value.ok_or_else(|| {
        let problem = Problem::new(format!(
            "`{name}` takes {}, and `{}` is not one",
            default.kind(),
            excerpt(text)
        ));
        match default {
            Value::Bool(_) => problem.help("write `true` or `false`"),
            _ if text.contains(',') => problem.help(format!(
                "a decimal takes a point, not a comma: {name}={}",
                excerpt(&text.replace(',', "."))
            )),
            _ if text.contains(['–', '—', '−']) => problem.help(
                "that is a typographic dash, such as an en dash; type a plain minus sign, `-`",
            ),
            _ if text.contains(['“', '”', '‘', '’']) => {
                problem.help("leave out the curly quotes")
            }
            Value::Int(_) if text.trim().parse::<f64>().is_ok() => problem
                .help("its default has no decimal point, so it takes whole numbers of 32 bits"),
            _ => problem.help("give a plain number, with no unit"),
        }
    })?;
    Ok((name.clone(), value))
}

fn read_string(text: &str) -> Result<Value> {
    if text.starts_with(['“', '‘', '„']) && text.ends_with(['”', '’', '“']) {
        return Err(Problem::new(format!("{} is in curly quotes", excerpt(text))).help(
            "type straight quotes, or none; to keep the curly ones, put straight ones round them",
        ));
    }
    let bare = text
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(text);
    Ok(Value::string(serde_json::from_str::<String>(text).unwrap_or_else(|_| bare.to_owned())))
}

fn read_plain(default: &Value, text: &str) -> Option<Value> {
    let text = text.trim_matches('"').trim();
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
    match default {
        Value::Bool(_) => text.to_ascii_lowercase().parse().ok().map(Value::Bool),
        Value::Int(_) => number
            .filter(|&number| f64::from(number as i32) == number)
            .map(|number| Value::Int(number as i32)),
        _ => number.map(Value::Real),
    }
}

/// Reduces `param`, whose operands have the given values, to the value that its variable gets.
pub fn declare(state: &mut State, term: &Term, operands: &[Value]) -> Result<Value> {
    let Form::Param { variable, domain, description, group, .. } = &term.form else {
        unreachable!("only a `param` is declared")
    };
    let name = &variable.text;
    let (default, bounds) = operands.split_first().expect("a `param` has a default");
    let allowed = Declaration { state, name, default }
        .allowed(domain, bounds)
        .map_err(|problem| problem.at(term.span))?;
    let in_main_file = state.program.unit_at(term.span) == 0;
    let given = state.settings.values.get(name).filter(|_| in_main_file);
    let value = allowed.without_rounding(given.unwrap_or(default));
    let is_dependent = term
        .walk()
        .any(|inner| matches!(inner.form, Form::Deref { .. } | Form::Call { .. }));
    let parameter = Parameter {
        name: name.clone(),
        description: description.clone(),
        group: group.clone(),
        default: default.clone(),
        value: value.clone(),
        allowed,
        is_dependent,
        span: term.span,
    };
    parameter.check()?;
    if in_main_file {
        state.parameters.push(parameter);
    }
    Ok(value)
}

/// A parameter whose domain is being held to the type of its default.
struct Declaration<'a, 'b> {
    state: &'a mut State<'b>,
    name: &'a str,
    default: &'a Value,
}

impl Declaration<'_, '_> {
    /// `bounds` are the values of the domain's operands.
    fn allowed(&mut self, domain: &Domain, bounds: &[Value]) -> Result<Allowed> {
        match (domain, bounds) {
            (Domain::Any, []) => Ok(Allowed::Any),
            (Domain::Range { low, high, inclusive }, [least, most]) => {
                let low = self.conform(least, low.span)?.as_number();
                let high = self.conform(most, high.span)?.as_number();
                let Some((low, high)) = low.zip(high) else {
                    return Err(Problem::new("only numbers have ranges")
                        .help("list the choices: `in [\"a\", \"b\"]`"));
                };
                Ok(Allowed::Range { low, high, inclusive: *inclusive })
            }
            (Domain::Choices { list }, [Value::List(choices)]) => {
                let choices = choices.iter().map(|choice| self.conform(choice, list.span));
                Ok(Allowed::Choices(choices.collect::<Result<_>>()?))
            }
            (Domain::Choices { list }, _) => {
                Err(Problem::new("after `in` comes a range or a list of choices").at(list.span))
            }
            _ => unreachable!("each operand of a domain has a value"),
        }
    }

    /// `value` as the type that the default has.
    fn conform(&mut self, value: &Value, span: Span) -> Result<Value> {
        if let Value::Real(_) = self.default
            && let Some(number) = self.state.promote(value)
        {
            return Ok(Value::Real(number));
        }
        if self.default.kind() == value.kind() {
            return Ok(match *value {
                Value::Quotient(number, _) => Value::Int(number),
                _ => value.clone(),
            });
        }
        let problem = Problem::new(format!(
            "the default makes `{}` {}, but this allows {}",
            self.name,
            self.default.kind(),
            value.kind()
        ));
        Err(match value {
            Value::Real(_) => problem
                .help("for a real, give the default a decimal point: 2.0")
                .at(span),
            _ => problem.at(span),
        })
    }
}

impl Allowed {
    /// How far rounding may take a value past a range, as a share of the range's larger end.
    /// It allows for a slider that adds up a thousand steps.
    const ROUNDING: f64 = 1e-13;

    /// The end of the range that `value` is past by rounding alone, or else `value`.
    fn without_rounding(&self, value: &Value) -> Value {
        let (&Self::Range { low, high, inclusive }, &Value::Real(number)) = (self, value) else {
            return value.clone();
        };
        let slack = Self::ROUNDING * low.abs().max(high.abs());
        if number < low && low - number <= slack {
            Value::Real(low)
        } else if inclusive && number > high && number - high <= slack {
            Value::Real(high)
        } else {
            value.clone()
        }
    }
}

impl Parameter {
    /// Whether it is in the group that no form shows.
    pub fn is_hidden(&self) -> bool {
        &*self.group == "Hidden"
    }

    fn check(&self) -> Result<()> {
        let number = self.value.as_number();
        let wanted = match &self.allowed {
            &Allowed::Range { low, high, inclusive }
                if !number.is_some_and(|number| {
                    low <= number && (number < high || inclusive && number == high)
                }) =>
            {
                format!(
                    "outside its range of {low} to {}{high}",
                    if inclusive { "" } else { "below " }
                )
            }
            Allowed::Choices(choices)
                if !choices.iter().any(|choice| {
                    *choice == self.value || number.is_some() && choice.as_number() == number
                }) =>
            {
                format!(
                    "not among its choices: {}",
                    choices
                        .iter()
                        .take(50)
                        .map(Value::to_string)
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            _ => return Ok(()),
        };
        let problem = Problem::new(format!(
            "`{}` is {}, which is {wanted}",
            self.name,
            excerpt(&self.value.to_string())
        ))
        .at(self.span);
        Err(problem.because(if self.is_dependent {
            Cause::Rejected
        } else {
            Cause::Other
        }))
    }
}
