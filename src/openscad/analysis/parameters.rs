//! The script's parameters: their values in the run, their widgets, and why any is fixed.

use super::Analyser;
use super::data::Data;
use super::division::{Attempt, Dependency, Division, Obstacle, ParameterId};
use super::geometry::Geometry;
use super::linear::Linear;
use super::part_menu::PartMenu;
use super::variables::ScopeId;
use crate::diagnostic::{Problem, Span};
use crate::eval::params::{Allowed, Parameter};
use crate::eval::{Domain, Outcome, Program, Term, Value};
use crate::openscad::ir::{self, BinaryOp, Element, Expr, Id, Role, VariableId, Widget};
use crate::syntax::Name;
use std::collections::{BTreeMap, BTreeSet};

/// The most decimal places that a slider's step has.
const MOST_PLACES: i32 = 6;

/// What the run has learnt of the parameters that it has passed.
#[derive(Default)]
pub struct Parameters {
    variables: BTreeMap<ParameterId, VariableId>,
    /// Those whose range or choices follow another that is offered. The Customizer would clamp
    /// them to what is allowed now, so they get a plain box and an assertion.
    followers: BTreeSet<ParameterId>,
}

impl Parameters {
    /// The parameter that `variable` stands for, if it stands for one.
    pub fn of_variable(&self, variable: VariableId) -> Option<ParameterId> {
        self.variables
            .iter()
            .find(|entry| *entry.1 == variable)
            .map(|entry| *entry.0)
    }
}

impl<'a> Analyser<'a> {
    /// Runs the `param` that is `term`. One in a library is an assignment of its default.
    pub(super) fn parameter(
        &mut self,
        term: &'a Term,
        name: &Name,
        domain: &Domain,
    ) -> Attempt<()> {
        let operands = self.operands(term)?;
        let (default, limits) = operands.split_first().expect("a `param` has a default");
        let Some((id, parameter)) = all(self.outcome).find(|entry| entry.1.span == term.span)
        else {
            self.assign(name, default.clone(), term.span);
            return Ok(());
        };
        let variable = self.variables.declare(name, ScopeId::FILE);
        self.parameters.variables.insert(id, variable);
        let value = self.parameter_value(id, parameter, Expr::variable(variable));
        let limits = limits.iter().map(|limit| limit.data(term.span));
        let limits: Vec<&Data> = limits.collect::<Attempt<_>>()?;
        let mut followed = limits.iter().flat_map(|limit| &limit.dependencies);
        if followed.any(|dependency| matches!(dependency, Dependency::Parameter(_))) {
            self.parameters.followers.insert(id);
            self.assert_allowed(name, &value.expr, domain, &limits);
        }
        self.store(term.span).insert(name.clone(), value.into());
        Ok(())
    }

    fn parameter_value(&self, id: ParameterId, parameter: &Parameter, expr: Expr) -> Data {
        let fixed = Data { expr, ..Data::constant(parameter.value.clone()) };
        if self.division.is_static(Dependency::Parameter(id)) {
            return fixed;
        }
        let range = self.ranges().of(id);
        Data {
            bound: range.map_or(f64::INFINITY, |[low, high]| low.abs().max(high.abs())),
            linear: Some(Linear::parameter(id)),
            ..Data::dynamic(fixed.expr, fixed.ty, [Dependency::Parameter(id)].into())
        }
    }

    /// `limits` are the ends of a range, or the one list of choices.
    fn assert_allowed(&mut self, name: &str, value: &Expr, domain: &Domain, limits: &[&Data]) {
        let (condition, complaint) = match (domain, limits) {
            (&Domain::Range { inclusive, .. }, [low, high]) => {
                let above = low.expr.binary(BinaryOp::Le, value);
                let less = if inclusive { BinaryOp::Le } else { BinaryOp::Lt };
                let below = value.binary(less, &high.expr);
                (above.binary(BinaryOp::And, &below), "outside its range")
            }
            (Domain::Choices { .. }, [choices]) => {
                let choice = self.variables.declare("choice", ScopeId::FILE);
                let matches = Element::item(Expr::int(1))
                    .when(Expr::variable(choice).binary(BinaryOp::Eq, value))
                    .repeated(choice, choices.expr.clone());
                let is_among = Expr::comprehension([matches]).binary(BinaryOp::Ne, &Expr::list([]));
                (is_among, "not among its choices")
            }
            _ => unreachable!("a range has two limits, choices have one, and nothing else follows"),
        };
        let message = Expr::literal(Value::string(format!("{name} is {complaint}")));
        self.state.checks.push(Geometry::assertion(condition, Some(message)));
    }

    /// The parameters as the file has them, once the run is over.
    pub(super) fn parameter_list(&self) -> Vec<(VariableId, ir::Parameter)> {
        let mut list = Vec::from_iter(self.part_menu.as_ref().map(PartMenu::parameter));
        for (id, parameter) in all(self.outcome) {
            let description = parameter.description.to_string();
            let role = match self.division.cause(Dependency::Parameter(id)) {
                Some(obstacle) => fixed(self.program, parameter, obstacle),
                None if parameter.is_hidden() => Role::Hidden { description },
                None => Role::Offered {
                    description,
                    group: parameter.group.clone(),
                    widget: widget(parameter, self.parameters.followers.contains(&id)),
                },
            };
            list.push((self.parameters.variables[&id], with_role(parameter, role)));
        }
        list
    }
}

/// Fixes for `obstacle` every parameter that is not fixed yet, and gives them all.
pub fn fix_all(
    program: &Program,
    outcome: &Outcome,
    division: &mut Division,
    obstacle: &Obstacle,
) -> Vec<ir::Parameter> {
    let mut list = Vec::new();
    for (id, parameter) in all(outcome) {
        let cause = division.make_static(Dependency::Parameter(id), obstacle);
        list.push(with_role(parameter, fixed(program, parameter, cause)));
    }
    list
}

/// A warning for each parameter that is fixed.
pub fn warnings(program: &Program, outcome: &Outcome, division: &Division) -> Vec<Problem> {
    let mut warnings = Vec::new();
    for (id, parameter) in all(outcome) {
        let Some(obstacle) = division.cause(Dependency::Parameter(id)) else { continue };
        let help = format!(
            "to keep it, {}. Until then it is a hidden constant; \
             for another value, convert again with `-D {}=…`",
            obstacle.reason.advice(),
            parameter.name
        );
        let warning = Problem::new(explanation(program, parameter, obstacle));
        warnings.push(warning.help(help).at(obstacle.span));
    }
    warnings
}

/// The name of the file that holds `span`, without its folder.
pub fn file_name(program: &Program, span: Span) -> String {
    let name = program.sources.file(span).path.file_name();
    name.unwrap_or_default().to_string_lossy().into_owned()
}

fn all(outcome: &Outcome) -> impl Iterator<Item = (ParameterId, &Parameter)> {
    (0..).map(ParameterId::at).zip(&outcome.parameters)
}

fn with_role(parameter: &Parameter, role: Role) -> ir::Parameter {
    ir::Parameter {
        name: parameter.name.clone(),
        value: parameter.value.clone(),
        role,
    }
}

fn fixed(program: &Program, parameter: &Parameter, obstacle: &Obstacle) -> Role {
    Role::Fixed {
        description: parameter.description.to_string(),
        explanation: explanation(program, parameter, obstacle),
    }
}

fn explanation(program: &Program, parameter: &Parameter, obstacle: &Obstacle) -> String {
    let line = program.sources.locate(obstacle.span).line;
    let file = file_name(program, obstacle.span);
    format!(
        "`{}` is fixed by line {line} of {file}: it {}",
        parameter.name,
        obstacle.reason.cause()
    )
}

fn widget(parameter: &Parameter, is_follower: bool) -> Widget {
    let allowed = if is_follower { &Allowed::Any } else { &parameter.allowed };
    match (allowed, &parameter.value) {
        (&Allowed::Range { low, high, inclusive }, value) => slider([low, high], inclusive, value),
        (Allowed::Choices(choices), _) => match choices.first() {
            Some(Value::Bool(_)) => Widget::Plain,
            _ => Widget::DropDown(choices.to_vec()),
        },
        // With no step, the Customizer would take 2.0 for a whole number.
        (Allowed::Any, Value::Real(real)) if real.fract() == 0.0 => Widget::SpinBox { step: 0.1 },
        (Allowed::Any, _) => Widget::Plain,
    }
}

/// One of ten steps or more, that can rest on both ends and on the `value` that it starts at.
fn slider([low, high]: [f64; 2], inclusive: bool, value: &Value) -> Widget {
    let start = value.as_number().expect("only a number has a range");
    let fits = |places: &i32| {
        let per_unit = 10f64.powi(*places);
        let is_on_step = |mark: f64| (mark * per_unit - (mark * per_unit).round()).abs() < 1e-6;
        [low, high, start].into_iter().all(is_on_step) && (high - low) * per_unit >= 10.0
    };
    let places = match value {
        Value::Int(_) => 0,
        _ => (1..MOST_PLACES).find(fits).unwrap_or(MOST_PLACES),
    };
    let per_unit = 10f64.powi(places);
    let last = if inclusive {
        high
    } else {
        ((high * per_unit).round() - 1.0) / per_unit
    };
    Widget::Slider { low, step: 1.0 / per_unit, high: last }
}
