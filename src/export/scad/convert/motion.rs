//! A move of a shape: as a matrix, and made many times over.

use super::expr::{Expr, Level, Ref};
use super::figure::{Drawing, Facts, Figure};
use super::symbol::{Data, Kind};
use crate::export::scad::helpers::Helper;

/// The built-ins that move a shape.
#[derive(Clone, Copy, PartialEq)]
enum Verb {
    Translate,
    Rotate,
    Scale,
    Mirror,
    Transform,
}

/// A call of one of them.
#[derive(Clone)]
pub struct Motion {
    verb: Verb,
    /// Its arguments after the shape.
    pub amounts: Vec<Data>,
}

impl Motion {
    /// `None` if the built-in `name` is no move.
    pub fn new(name: &str, amounts: Vec<Data>) -> Option<Self> {
        let verb = match name {
            "translate" => Verb::Translate,
            "rotate" => Verb::Rotate,
            "scale" => Verb::Scale,
            "mirror" => Verb::Mirror,
            "transform" => Verb::Transform,
            _ => return None,
        };
        Some(Self { verb, amounts })
    }

    /// Whether making it `k` times is the same as making it once, `k` times as large.
    pub fn adds_up(&self) -> bool {
        let axes = self.amounts.iter().filter(|amount| amount.number() != Some(0.0)).count();
        self.verb == Verb::Translate || (self.verb == Verb::Rotate && axes <= 1)
    }

    /// `figure` after `times` of this move, which adds up. `is_made` says that the script is sure to make it.
    pub fn repeated(&self, figure: &Figure, times: &Data, is_made: bool) -> Figure {
        // An amount such as `360 / n` has no value when there is no turn, and nor has zero times it.
        let needs_guard = |amount: &Data| !is_made && amount.known.is_none() && amount.linear.is_none();
        let has_turns = times.expr.infix(">", Level::Comparison, &Expr::text("0"));
        let total = |amount: &Data| {
            let product = times.expr.infix("*", Level::Product, &amount.expr);
            let expr = if needs_guard(amount) { has_turns.choose(&product, &Expr::text("0")) } else { product };
            if amount.number() == Some(0.0) { amount.clone() } else { Data::from(expr, Kind::Real, [times, amount]) }
        };
        let totals: Vec<Data> = self.amounts.iter().map(total).collect();
        let list = |numbers: &[Data]| Expr::list(numbers.iter().map(|number| number.expr.clone()));
        let argument = match &totals[..] {
            [only] => only.expr.clone(),
            _ if self.amounts.iter().any(needs_guard) => list(&totals),
            _ => times.expr.infix("*", Level::Product, &list(&self.amounts)),
        };
        let head = Expr::atom(if self.verb == Verb::Translate { "translate({})" } else { "rotate({})" }, [argument]);
        let facts = Facts {
            opens: self.amounts.iter().chain([times]).flat_map(|data| &data.opens).copied().collect(),
            may_vanish: figure.facts.may_vanish,
            motion: Some(Self { verb: self.verb, amounts: totals }),
            ..Facts::default()
        };
        Figure::new(Drawing::Call(head, vec![figure.clone()]), facts)
    }

    /// Its matrix, of four rows.
    pub fn matrix(&self) -> Expr {
        let amounts: Vec<Expr> = self.amounts.iter().map(|amount| amount.expr.clone()).collect();
        let padded =
            |filler: &str| amounts.iter().cloned().chain(std::iter::repeat(Expr::text(filler))).take(3).collect();
        let (helper, vector): (Helper, Vec<Expr>) = match (self.verb, &amounts[..]) {
            (Verb::Translate, _) => (Helper::Translation, padded("0")),
            (Verb::Rotate, [angle]) => (Helper::Rotation, vec![Expr::text("0"), Expr::text("0"), angle.clone()]),
            (Verb::Rotate, _) => (Helper::Rotation, amounts.clone()),
            (Verb::Scale, [factor]) => (Helper::Scaling, vec![factor.clone(); 3]),
            (Verb::Scale, _) => (Helper::Scaling, padded("1")),
            (Verb::Mirror, _) => (Helper::Reflection, padded("0")),
            (Verb::Transform, _) => {
                let rows = vec![amounts[0].at(Level::Atom); 3];
                return Expr::atom("[{}[0], {}[1], {}[2], [0, 0, 0, 1]]", rows);
            }
        };
        Expr::call(Ref::Helper(helper), [Expr::list(vector)])
    }
}
