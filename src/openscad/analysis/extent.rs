//! How far an outline extends along X, where that can be said without working the outline out.
//! It sets the count of segments when the outline is revolved.

use super::Analyser;
use super::data::Data;
use super::division::Attempt;
use super::geometry::Geometry;
use super::linear::Ranges;
use super::types::Type;
use super::variables::ScopeId;
use crate::diagnostic::Span;
use crate::eval::Value;
use crate::model::Operation;
use crate::openscad::ir::{Axis, Element, Expr, ExprKind, Function, UnaryOp};
use crate::syntax::Operator;

/// More would make the expression for an outline's size too long to read.
const MOST_DISTANCES: usize = 24;

/// Numbers of which the greatest is how far an outline goes one way, if any are known.
type Distances = Option<Vec<Data>>;

/// How far an outline goes to each side of the axis.
#[derive(Clone)]
pub struct Extent {
    right: Distances,
    left: Distances,
    /// Whether it has a point at x > 0 whatever those numbers are, as a size cannot be negative.
    is_surely_right: bool,
}

impl Extent {
    /// That of a primitive, whose sizes give how far it goes.
    pub fn sized(right: Data, left: Data) -> Self {
        Self {
            right: Some(vec![right]),
            left: Some(vec![left]),
            is_surely_right: true,
        }
    }

    /// That of a boolean of `operands`.
    pub fn of_boolean(operation: Operation, operands: &[Geometry], ranges: Ranges) -> Option<Self> {
        let extents = operands.iter().map(|operand| operand.facts.extent.as_ref());
        let extents: Vec<&Self> = extents.collect::<Option<_>>()?;
        let right = side_of_boolean(operation, extents.iter().map(|each| &each.right), ranges);
        let left = side_of_boolean(operation, extents.iter().map(|each| &each.left), ranges);
        let is_surely_right = match operation {
            Operation::Union | Operation::Hull => extents.iter().any(|each| each.is_surely_right),
            _ => right.is_some() && extents[0].is_surely_right,
        };
        Some(Self { right, left, is_surely_right })
    }

    /// Numbers of which the greatest is the radius, given that the outline lies on one side of the
    /// axis. Those that another always exceeds are left out.
    pub fn radii(self, ranges: Ranges) -> Option<Vec<Data>> {
        let passes_axis =
            |side: &Distances| side.iter().flatten().any(|distance| ranges.is_positive(distance));
        let all = if self.is_surely_right || passes_axis(&self.right) {
            self.right?
        } else if passes_axis(&self.left) {
            self.left?
        } else {
            [self.right?, self.left?].concat()
        };
        let mut radii = all.clone();
        radii.retain(|radius| !is_exceeded(radius, &all, ranges));
        radii.dedup_by(|a, b| a.expr.is(&b.expr));
        Some(radii)
    }
}

fn is_exceeded(distance: &Data, others: &[Data], ranges: Ranges) -> bool {
    others.iter().any(|other| ranges.always_exceeds(other, distance))
}

fn side_of_boolean<'e>(
    operation: Operation,
    sides: impl Iterator<Item = &'e Distances>,
    ranges: Ranges,
) -> Distances {
    let sides: Vec<&[Data]> = sides.map(Option::as_deref).collect::<Option<_>>()?;
    let (first, cutters) = sides.split_first()?;
    match operation {
        Operation::Union | Operation::Hull => {
            Some(sides.concat()).filter(|all| all.len() <= MOST_DISTANCES)
        }
        Operation::Difference => {
            let mut cuts = cutters.iter().copied().flatten();
            cuts.all(|cut| is_exceeded(cut, first, ranges))
                .then(|| first.to_vec())
        }
        Operation::Intersection | Operation::Minkowski => None,
    }
}

impl Analyser<'_> {
    /// The extent of a rectangle, if it is static whether that is centred.
    pub(super) fn rectangle_extent(
        &mut self,
        width: &Data,
        is_centred: Option<bool>,
        span: Span,
    ) -> Attempt<Option<Extent>> {
        Ok(match is_centred {
            Some(true) => {
                let two = Data::constant(Value::Real(2.0));
                let half = self.binary(Operator::Div, width, &two, span)?;
                Some(Extent::sized(half.clone(), half))
            }
            Some(false) => Some(Extent::sized(width.clone(), Data::int(0))),
            None => None,
        })
    }

    /// The extent of the polygon through `points`.
    pub(super) fn polygon_extent(&mut self, points: &Data, span: Span) -> Attempt<Extent> {
        let few = points.each().filter(|points| points.len() <= MOST_DISTANCES);
        let xs: Option<Vec<Data>> = few.and_then(|points| {
            points.iter().map(|point| point.each()?.into_iter().next()).collect()
        });
        let (right, left) = match xs {
            Some(xs) => {
                let negated = xs.iter().map(|x| self.unary(Operator::Neg, x, span));
                let negated = negated.collect::<Attempt<_>>()?;
                (xs, negated)
            }
            None => {
                let point = self.variables.declare("point", ScopeId::FILE);
                let x = Expr::new(ExprKind::Coordinate(Expr::variable(point), Axis::X));
                [x.clone(), x.unary(UnaryOp::Neg)]
                    .map(|distance| {
                        let each = Element::item(distance).repeated(point, points.expr.clone());
                        let greatest = Function::Max.call([Expr::comprehension([each])]);
                        vec![Data::derived(greatest, Type::Real, [points])]
                    })
                    .into()
            }
        };
        Ok(Extent { right: Some(right), left: Some(left), is_surely_right: false })
    }

    /// `extent`, after a move by `shift` along X.
    pub(super) fn shifted_extent(
        &mut self,
        extent: &Extent,
        shift: &Data,
        span: Span,
    ) -> Attempt<Extent> {
        let goes_right = shift.number() == Some(0.0) || self.ranges().is_positive(shift);
        Ok(Extent {
            right: self.shifted_side(&extent.right, Operator::Add, shift, span)?,
            left: self.shifted_side(&extent.left, Operator::Sub, shift, span)?,
            is_surely_right: extent.is_surely_right && goes_right,
        })
    }

    fn shifted_side(
        &mut self,
        side: &Distances,
        sign: Operator,
        shift: &Data,
        span: Span,
    ) -> Attempt<Distances> {
        let Some(distances) = side else { return Ok(None) };
        let shifted = distances.iter().map(|each| self.simplified(sign, each, shift, span));
        shifted.collect::<Attempt<_>>().map(Some)
    }
}
