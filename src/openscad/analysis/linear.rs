//! Numbers that are a constant plus multiples of parameters, so that one can be shown to exceed
//! another at every value that the file offers.

use super::data::Data;
use super::division::ParameterId;
use crate::eval::params::{Allowed, Parameter};
use crate::openscad::ir::Id;
use crate::syntax::Operator;
use std::collections::BTreeMap;

/// Well above the tolerance at which outlines count as flush.
const MARGIN: f64 = 1e-4;

/// The multiple of each parameter, and under `None` the constant.
#[derive(Clone)]
pub struct Linear(BTreeMap<Option<ParameterId>, f64>);

impl Linear {
    /// The value of one parameter.
    pub fn parameter(parameter: ParameterId) -> Self {
        Self([(Some(parameter), 1.0)].into())
    }

    fn of(data: &Data) -> Option<Self> {
        match data.number() {
            Some(constant) => Some(Self([(None, constant)].into())),
            None => data.linear.clone(),
        }
    }

    /// This, scaled.
    pub fn times(mut self, factor: f64) -> Self {
        for multiple in self.0.values_mut() {
            *multiple *= factor;
        }
        self
    }

    fn plus(mut self, other: Self) -> Self {
        for (term, multiple) in other.0 {
            *self.0.entry(term).or_default() += multiple;
        }
        self
    }

    /// The result of `operator`, if it is linear. A division must be one of reals.
    pub fn result(operator: Operator, left: &Data, right: &Data) -> Option<Self> {
        match (operator, left.number(), right.number()) {
            (Operator::Add, ..) => Some(Self::of(left)?.plus(Self::of(right)?)),
            (Operator::Sub, ..) => Some(Self::of(left)?.plus(Self::of(right)?.times(-1.0))),
            (Operator::Mul, Some(factor), _) => Some(Self::of(right)?.times(factor)),
            (Operator::Mul, _, Some(factor)) => Some(Self::of(left)?.times(factor)),
            (Operator::Div, _, Some(divisor)) if divisor != 0.0 => {
                Some(Self::of(left)?.times(divisor.recip()))
            }
            _ => None,
        }
    }
}

/// The ranges of the script's parameters, from which inequalities are proved.
#[derive(Clone, Copy)]
pub struct Ranges<'a>(pub &'a [Parameter]);

impl Ranges<'_> {
    /// The ends of a parameter's range, if it has one that follows no other parameter.
    pub fn of(self, parameter: ParameterId) -> Option<[f64; 2]> {
        match self.0[parameter.index()] {
            Parameter {
                allowed: Allowed::Range { low, high, .. },
                is_dependent: false,
                ..
            } => Some([low, high]),
            _ => None,
        }
    }

    /// Whether `greater` is above `lesser` at every value that the file offers.
    pub fn always_exceeds(self, greater: &Data, lesser: &Data) -> bool {
        let Some(gap) = Linear::result(Operator::Sub, greater, lesser) else { return false };
        let terms = gap.0.into_iter().map(|(term, multiple)| self.least(term, multiple));
        terms.sum::<f64>() > MARGIN
    }

    /// Whether `number` is above zero at every value that the file offers.
    pub fn is_positive(self, number: &Data) -> bool {
        self.always_exceeds(number, &Data::int(0))
    }

    /// The least that one term of a sum can be.
    fn least(self, term: Option<ParameterId>, multiple: f64) -> f64 {
        match term.map(|parameter| self.of(parameter)) {
            _ if multiple == 0.0 => 0.0,
            None => multiple,
            Some(Some([low, high])) => (multiple * low).min(multiple * high),
            Some(None) => f64::NEG_INFINITY,
        }
    }
}
