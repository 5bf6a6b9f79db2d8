//! How far an outline reaches along X, where that can be said without working the outline out.
//! It sets the count of segments when the outline is revolved.

use super::calls::Call;
use super::expr::Expr;
use super::figure::Figure;
use super::linear::always_exceeds;
use super::machine::Machine;
use super::symbol::{Attempt, Data, Kind};
use crate::diagnostic::Span;
use crate::eval::Value;
use crate::model::Operation;
use crate::syntax::Operator;

/// More would make the expression for an outline's size too long to read.
const MOST_DISTANCES: usize = 24;

/// For each side of the axis, numbers of which the greatest is how far an outline goes that way.
#[derive(Clone)]
pub struct Reach {
    right: Option<Vec<Data>>,
    left: Option<Vec<Data>>,
    /// Whether it has a point at x > 0 whatever those numbers are, as a size cannot be negative.
    is_right: bool,
}

impl Machine<'_> {
    /// That of the outline that `call` makes, of `child` if it has one.
    pub fn reach(&mut self, call: &Call, child: Option<&Figure>) -> Attempt<Option<Reach>> {
        let span = call.term.span;
        let sized = |right: Data, left: Data| Reach {
            right: Some(vec![right]),
            left: Some(vec![left]),
            is_right: true,
        };
        Ok(match (call.binding.row.name, child.and_then(|child| child.facts.reach.as_ref())) {
            ("circle", _) => Some(sized(call.data("r")?, call.data("r")?)),
            ("rect", _) => {
                let centred = call
                    .argument("center")
                    .map(|centred| centred.data(span))
                    .transpose()?;
                match centred.map_or(Some(true), Data::truth) {
                    Some(true) => {
                        let half = self.binary(
                            Operator::Div,
                            &call.data("x")?,
                            &Data::constant(Value::Real(2.0)),
                            span,
                        )?;
                        Some(sized(half.clone(), half))
                    }
                    Some(false) => Some(sized(call.data("x")?, Data::constant(Value::Int(0)))),
                    None => None,
                }
            }
            ("polygon", _) => Some(self.reach_of_points(&call.data("points")?, span)?),
            ("translate", Some(reach)) => {
                let shift = call.data("x")?;
                let goes_right = shift.number() == Some(0.0) || self.is_positive(&shift);
                Some(Reach {
                    right: self.shifted(reach.right.as_deref(), Operator::Add, &shift, span)?,
                    left: self.shifted(reach.left.as_deref(), Operator::Sub, &shift, span)?,
                    is_right: reach.is_right && goes_right,
                })
            }
            _ => None,
        })
    }

    fn reach_of_points(&mut self, points: &Data, span: Span) -> Attempt<Reach> {
        let few = points.each().filter(|points| points.len() <= MOST_DISTANCES);
        let written: Option<Vec<Data>> = few.and_then(|points| {
            points.iter().map(|point| point.each()?.into_iter().next()).collect()
        });
        let (right, left) = match written {
            Some(xs) => {
                let left = xs
                    .iter()
                    .map(|x| self.unary(Operator::Neg, x, span))
                    .collect::<Attempt<_>>()?;
                (xs, left)
            }
            None => {
                let furthest = |template: &str| {
                    vec![Data::from(
                        Expr::atom(template, [points.expr.clone()]),
                        Kind::Real,
                        [points],
                    )]
                };
                (
                    furthest("max([for (point = {}) point.x])"),
                    furthest("max([for (point = {}) -point.x])"),
                )
            }
        };
        Ok(Reach { right: Some(right), left: Some(left), is_right: false })
    }

    fn shifted(
        &mut self,
        side: Option<&[Data]>,
        sign: Operator,
        shift: &Data,
        span: Span,
    ) -> Attempt<Option<Vec<Data>>> {
        side.map(|side| {
            side.iter()
                .map(|distance| self.tidy(sign, distance, shift, span))
                .collect()
        })
        .transpose()
    }

    pub fn reach_of_boolean(&self, operation: Operation, operands: &[Figure]) -> Option<Reach> {
        let reaches: Vec<&Reach> = operands
            .iter()
            .map(|operand| operand.facts.reach.as_ref())
            .collect::<Option<_>>()?;
        let right =
            self.side_of_boolean(operation, reaches.iter().map(|reach| reach.right.as_deref()));
        let left =
            self.side_of_boolean(operation, reaches.iter().map(|reach| reach.left.as_deref()));
        let is_right = match operation {
            Operation::Union | Operation::Hull => reaches.iter().any(|reach| reach.is_right),
            _ => right.is_some() && reaches[0].is_right,
        };
        Some(Reach { right, left, is_right })
    }

    fn side_of_boolean<'s>(
        &self,
        operation: Operation,
        sides: impl Iterator<Item = Option<&'s [Data]>>,
    ) -> Option<Vec<Data>> {
        let sides: Vec<&[Data]> = sides.collect::<Option<_>>()?;
        let (first, cutters) = sides.split_first()?;
        let stops_short = |x: &Data| {
            first
                .iter()
                .any(|furthest| always_exceeds(furthest, x, &self.outcome.parameters))
        };
        match operation {
            Operation::Union | Operation::Hull => {
                Some(sides.concat()).filter(|all| all.len() <= MOST_DISTANCES)
            }
            Operation::Difference => cutters
                .iter()
                .copied()
                .flatten()
                .all(stops_short)
                .then(|| first.to_vec()),
            _ => None,
        }
    }

    /// Numbers of which the greatest is the radius of an outline that lies on one side of the axis.
    pub fn distances_from_axis(&self, reach: Reach) -> Option<Vec<Data>> {
        let passes_axis = |side: &Option<Vec<Data>>| {
            side.iter().flatten().any(|distance| self.is_positive(distance))
        };
        if reach.is_right || passes_axis(&reach.right) {
            reach.right
        } else if passes_axis(&reach.left) {
            reach.left
        } else {
            Some([reach.right?, reach.left?].concat())
        }
    }
}
