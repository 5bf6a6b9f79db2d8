//! The least and the most that a polynomial can be, by interval arithmetic.

use super::Gauge;
use super::algebra::MOST_TERMS;
use super::polynomial::{Atom, Polynomial, Powers};
use crate::eval::params::{Allowed, Parameter};
use crate::geometry::cos_degrees;
use crate::model::segments_for;
use crate::openscad::analysis::division::{Dependency, ParameterId};
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{Argument, Expr, ExprKind, Function, Id, VariableId};

/// How many atoms of a polynomial are tried at both ends of their intervals. Each doubles the work.
const MOST_SPLITS: u32 = 5;

/// The values of the parameters at which something is to hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Values {
    /// All that the file offers.
    Offered,
    /// Those that it is being converted at.
    Converted,
}

/// All numbers from `low` to `high`, which may be infinite.
#[derive(Clone, Copy)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// The least that holds all of `numbers`.
    fn round(numbers: impl IntoIterator<Item = f64>) -> Self {
        let each = numbers.into_iter().map(|number| match number {
            _ if number.is_nan() => Self::ALL,
            _ => Self { low: number, high: number },
        });
        each.reduce(Self::join).unwrap_or(Self::ALL)
    }

    fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    /// Whether it has both its ends.
    pub fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// Its image under a `function` that never turns back.
    fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::round([function(self.low), function(self.high)])
    }

    fn plus(self, other: Self) -> Self {
        Self::round([self.low + other.low, self.high + other.high])
    }

    fn times(self, other: Self) -> Self {
        let product = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let ends = [self.low, self.high].map(|end| other.map(|factor| product(end, factor)));
        ends[0].join(ends[1])
    }

    fn power(self, power: i32) -> Self {
        let ends = self.map(|end| end.powi(power));
        match (self.low <= 0.0 && self.high >= 0.0, power < 0) {
            (true, true) => Self::ALL,
            (true, false) => ends.join(Self::round([0.0])),
            (false, _) => ends,
        }
    }

    fn cos(self) -> Self {
        if !self.is_finite() || self.high - self.low >= 360.0 {
            return Self::round([-1.0, 1.0]);
        }
        let first_peak = (self.low / 180.0).ceil() * 180.0;
        let peaks = [first_peak, first_peak + 180.0]
            .into_iter()
            .filter(|&peak| peak <= self.high);
        Self::round(peaks.chain([self.low, self.high]).map(cos_degrees))
    }
}

impl<'a> Gauge<'_, 'a> {
    /// What `number` lies within at `values`.
    pub(super) fn interval(&mut self, number: &Polynomial, values: Values) -> Interval {
        let expanded = self.expanded(number);
        self.split_interval(&expanded, values, MOST_SPLITS)
    }

    /// Whether `number` is zero or more at every value that the file offers.
    pub(super) fn is_never_negative(&mut self, number: &Polynomial) -> bool {
        self.interval(number, Values::Offered).low >= 0.0
    }

    /// The value of `number`, if it has only one.
    pub(super) fn fixed_value(&mut self, number: &Polynomial) -> Option<f64> {
        let Interval { low, high } = self.interval(number, Values::Offered);
        (low == high && low.is_finite()).then_some(low)
    }

    /// The parameter that `variable` stands for, if it stands for one.
    pub(super) fn parameter(&self, variable: VariableId) -> Option<(ParameterId, &'a Parameter)> {
        let id = self.analyser.parameters.of_variable(variable)?;
        Some((id, &self.analyser.outcome.parameters[id.index()]))
    }

    /// `number` with what its variables hold in their places, so that more of it cancels.
    fn expanded(&mut self, number: &Polynomial) -> Polynomial {
        self.tire(number.terms().len());
        let mut expanded = number.clone();
        for atom in number.atoms() {
            if expanded.is_linear_in(atom)
                && let Some(value) = self.expansion(atom)
            {
                let longer = expanded.with(atom, &value);
                if longer.terms().len() <= MOST_TERMS {
                    expanded = longer;
                }
            }
        }
        expanded
    }

    fn expansion(&mut self, atom: Atom) -> Option<Polynomial> {
        if let Some(known) = self.expansions.get(&atom) {
            return known.clone();
        }
        let found = self.deeper(|this| {
            let held = this.definition(&this.atoms[atom].clone())?;
            let held = this.number(&held);
            Some(this.expanded(&held))
        });
        self.expansions.insert(atom, found.clone());
        found
    }

    /// An atom in several terms has one value in all of them, so it is tried at each of its ends.
    fn split_interval(&mut self, number: &Polynomial, values: Values, splits: u32) -> Interval {
        let atoms = Vec::from_iter(number.atoms());
        for (position, &atom) in atoms.iter().enumerate() {
            if splits > 0 && atoms[..position].contains(&atom) && number.is_linear_in(atom) {
                let within = self.atom_interval(atom, values);
                if within.is_finite() {
                    let [low, high] = [within.low, within.high].map(|end| {
                        let at_end = number.with(atom, &Polynomial::constant(end));
                        self.split_interval(&at_end, values, splits - 1)
                    });
                    return low.join(high);
                }
            }
        }
        self.tire(atoms.len());
        let terms = number
            .terms()
            .map(|(powers, factor)| self.of_term(powers, factor, values));
        terms.fold(Interval::round([0.0]), Interval::plus)
    }

    fn of_term(&mut self, powers: &Powers, coefficient: f64, values: Values) -> Interval {
        let each = powers
            .iter()
            .map(|(&atom, &n)| self.atom_interval(atom, values).power(n));
        each.fold(Interval::round([coefficient]), Interval::times)
    }

    /// What `atom` lies within at `values`.
    pub(super) fn atom_interval(&mut self, atom: Atom, values: Values) -> Interval {
        if let Some(&known) = self.intervals.get(&(atom, values)) {
            return known;
        }
        let found = self.deeper(|this| match this.expansion(atom) {
            Some(value) => Some(this.split_interval(&value, values, MOST_SPLITS)),
            None => this.of_form(&this.atoms[atom].clone(), values),
        });
        *self
            .intervals
            .entry((atom, values))
            .or_insert(found.unwrap_or(Interval::ALL))
    }

    fn of_form(&mut self, expr: &Expr, values: Values) -> Option<Interval> {
        let alternatives = match &expr.kind {
            ExprKind::Pi => return Some(Interval::round([std::f64::consts::PI])),
            ExprKind::Call(function, given) => return self.of_call(*function, given, values),
            ExprKind::Variable(id) => match self.counters.get(id) {
                Some(ends) => ends.to_vec(),
                None => return self.of_parameter(*id, values),
            },
            ExprKind::Conditional { then, otherwise, .. } => vec![then.clone(), otherwise.clone()],
            ExprKind::Index { list, .. } => self.items(list)?,
            // A divisor of several terms.
            ExprKind::Binary(..) | ExprKind::Unary(..) => vec![expr.clone()],
            _ => return None,
        };
        let mut each = Vec::new();
        for alternative in &alternatives {
            let number = self.number(alternative);
            if number.atoms().any(|atom| self.atoms[atom].is(expr)) {
                return None;
            }
            each.push(self.interval(&number, values));
        }
        each.into_iter().reduce(Interval::join)
    }

    fn of_parameter(&self, variable: VariableId, values: Values) -> Option<Interval> {
        let (id, parameter) = self.parameter(variable)?;
        let is_fixed = self.analyser.division.is_static(Dependency::Parameter(id));
        match &parameter.allowed {
            _ if is_fixed || values == Values::Converted => {
                Some(Interval::round([parameter.value.as_number()?]))
            }
            Allowed::Choices(choices) if !parameter.is_dependent => {
                Some(Interval::round(choices.iter().filter_map(|choice| choice.as_number())))
            }
            _ => self.analyser.ranges().of(id).map(Interval::round),
        }
    }

    fn of_call(
        &mut self,
        function: Function,
        arguments: &[Argument],
        values: Values,
    ) -> Option<Interval> {
        let is_extreme = matches!(function, Function::Max | Function::Min);
        let arguments = match arguments {
            [list] if is_extreme => self.items(&list.value)?,
            [list] if function == Function::Len => {
                let length = self.items(&list.value).map(|items| items.len() as f64);
                return Some(Interval::round(length.map_or([0.0, f64::INFINITY], |n| [n; 2])));
            }
            _ => arguments.iter().map(|argument| argument.value.clone()).collect(),
        };
        let tolerance = self.analyser.concrete.settings.tolerance;
        let mut each = arguments.iter().map(|argument| {
            let number = self.number(argument);
            self.interval(&number, values)
        });
        let extreme = |pick: fn(f64, f64) -> f64| {
            move |a: Interval, b: Interval| {
                Interval::round([pick(a.low, b.low), pick(a.high, b.high)])
            }
        };
        Some(match function {
            Function::Max => each.reduce(extreme(f64::max))?,
            Function::Min => each.reduce(extreme(f64::min))?,
            Function::Abs => {
                let signed = each.next()?;
                Interval::round([
                    signed.low.max(-signed.high).max(0.0),
                    signed.high.max(-signed.low),
                ])
            }
            Function::Cos => each.next()?.cos(),
            Function::Sin => each.next()?.map(|angle| angle - 90.0).cos(),
            Function::Sqrt => each.next()?.map(|square| square.max(0.0).sqrt()),
            // A sum that has been put in another order may lie a hair to the other side of a step.
            Function::Floor => each.next()?.plus(Interval::round([-1e-9, 1e-9])).map(f64::floor),
            Function::Ceil => each.next()?.plus(Interval::round([-1e-9, 1e-9])).map(f64::ceil),
            Function::Round => each.next()?.plus(Interval::round([-1e-9, 1e-9])).map(f64::round),
            Function::Helper(Helper::Segments) => {
                each.next()?.map(|radius| segments_for(radius, tolerance).into())
            }
            _ => return None,
        })
    }
}
