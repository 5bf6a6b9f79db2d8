//! Numbers that are a constant plus multiples of parameters, so that one can be shown to exceed another
//! at every value that the file offers.

use super::symbol::Data;
use crate::eval::params::{Allowed, Parameter};
use crate::syntax::Operator;
use std::collections::BTreeMap;

/// The multiple of each parameter, by its number, and under `None` the constant.
#[derive(Clone)]
pub struct Linear(BTreeMap<Option<usize>, f64>);

impl Linear {
    pub fn parameter(number: usize) -> Self {
        Self([(Some(number), 1.0)].into())
    }

    fn of(data: &Data) -> Option<Self> {
        data.number()
            .map(|constant| Self([(None, constant)].into()))
            .or_else(|| data.linear.clone())
    }

    pub fn times(mut self, factor: f64) -> Self {
        self.0.values_mut().for_each(|multiple| *multiple *= factor);
        self
    }

    fn plus(mut self, other: Self) -> Self {
        other
            .0
            .into_iter()
            .for_each(|(term, multiple)| *self.0.entry(term).or_default() += multiple);
        self
    }

    /// A division must be one of reals.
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

pub fn always_exceeds(greater: &Data, lesser: &Data, parameters: &[Parameter]) -> bool {
    let least =
        |(term, multiple): (Option<usize>, f64)| match term.map(|number| &parameters[number]) {
            _ if multiple == 0.0 => 0.0,
            None => multiple,
            Some(&Parameter {
                allowed: Allowed::Range { low, high, .. },
                is_dependent: false,
                ..
            }) => (multiple * low).min(multiple * high),
            Some(_) => f64::NEG_INFINITY,
        };
    // The margin is well above the tolerance at which outlines count as flush.
    Linear::result(Operator::Sub, greater, lesser)
        .is_some_and(|gap| gap.0.into_iter().map(least).sum::<f64>() > 1e-4)
}
