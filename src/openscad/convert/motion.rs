//! A move of a shape: as a matrix, and made many times over.

use super::expr::{Expr, Level, Ref};
use super::figure::{Drawing, Facts, Figure};
use super::symbol::{Data, Kind};
use crate::eval::Value;
use crate::model;
use crate::openscad::helpers::Helper;
use glam::{DAffine3, DVec3};

/// More constant moves in a row than this are written as one matrix, since each takes a level of OpenSCAD's stack.
const LONGEST_RUN: u32 = 12;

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

/// Constant moves, made one after another.
#[derive(Clone)]
pub struct Run {
    base: Figure,
    matrix: DAffine3,
    length: u32,
}

impl Run {
    /// The run that ends with `motion` of `child`, if that is constant.
    pub fn after(child: &Figure, motion: &Motion) -> Option<Self> {
        let matrix = motion.known_matrix()?;
        Some(match &child.facts.run {
            Some(run) => Self {
                base: run.base.clone(),
                matrix: matrix * run.matrix,
                length: run.length + 1,
            },
            None => Self { base: child.clone(), matrix, length: 1 },
        })
    }

    /// The run as a single move, if it is long.
    pub fn shortened(&self, facts: &Facts) -> Option<Figure> {
        if self.length <= LONGEST_RUN {
            return None;
        }
        let row = |row: usize| {
            self.matrix
                .matrix3
                .row(row)
                .extend(self.matrix.translation[row])
                .to_array()
        };
        let rows = [0, 1, 2].map(|number| Value::list(row(number).map(Value::Real)).ok());
        let rows = Data::constant(Value::list(rows.into_iter().flatten()).ok()?);
        let drawing = Drawing::Call(
            Expr::atom("multmatrix({})", [rows.expr.clone()]),
            vec![self.base.clone()],
        );
        let motion = Some(Motion { verb: Verb::Transform, amounts: vec![rows] });
        Some(Figure::new(drawing, Facts { motion, ..facts.clone() }))
    }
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
        let axes = self
            .amounts
            .iter()
            .filter(|amount| amount.number() != Some(0.0))
            .count();
        self.verb == Verb::Translate || (self.verb == Verb::Rotate && axes <= 1)
    }

    /// `figure` after `times` of this move, which adds up. `is_made` says that the script is sure to make it.
    pub fn repeated(&self, figure: &Figure, times: &Data, is_made: bool) -> Figure {
        // An amount such as `360 / n` has no value when there is no turn, and nor has zero times it.
        let needs_guard =
            |amount: &Data| !is_made && amount.known.is_none() && amount.linear.is_none();
        let has_turns = times.expr.infix(">", Level::Comparison, &Expr::text("0"));
        let total = |amount: &Data| {
            let product = times.expr.infix("*", Level::Product, &amount.expr);
            let expr = if needs_guard(amount) {
                has_turns.choose(&product, &Expr::text("0"))
            } else {
                product
            };
            if amount.number() == Some(0.0) {
                amount.clone()
            } else {
                Data::from(expr, Kind::Real, [times, amount])
            }
        };
        let totals: Vec<Data> = self.amounts.iter().map(total).collect();
        let list = |numbers: &[Data]| Expr::list(numbers.iter().map(|number| number.expr.clone()));
        let argument = match &totals[..] {
            [only] => only.expr.clone(),
            _ if self.amounts.iter().any(needs_guard) => list(&totals),
            _ => times.expr.infix("*", Level::Product, &list(&self.amounts)),
        };
        let head = Expr::atom(
            if self.verb == Verb::Translate {
                "translate({})"
            } else {
                "rotate({})"
            },
            [argument],
        );
        let facts = Facts {
            opens: self
                .amounts
                .iter()
                .chain([times])
                .flat_map(|data| &data.opens)
                .copied()
                .collect(),
            may_vanish: figure.facts.may_vanish,
            motion: Some(Self { verb: self.verb, amounts: totals }),
            ..Facts::default()
        };
        Figure::new(Drawing::Call(head, vec![figure.clone()]), facts)
    }

    /// Its three numbers, with those filled in that a short form leaves out.
    fn vector(&self) -> [Data; 3] {
        let number = |number: i32| Data::constant(Value::Int(number));
        std::array::from_fn(|axis| match (self.verb, &self.amounts[..]) {
            (Verb::Rotate, [_]) if axis < 2 => number(0),
            (Verb::Rotate | Verb::Scale, [only]) => only.clone(),
            (verb, amounts) => amounts
                .get(axis)
                .cloned()
                .unwrap_or(number(i32::from(verb == Verb::Scale))),
        })
    }

    /// Its matrix, of four rows.
    pub fn matrix(&self) -> Expr {
        let helper = match self.verb {
            Verb::Translate => Helper::Translation,
            Verb::Rotate => Helper::Rotation,
            Verb::Scale => Helper::Scaling,
            Verb::Mirror => Helper::Reflection,
            Verb::Transform => {
                let rows = vec![self.amounts[0].expr.at(Level::Atom); 3];
                return Expr::atom("[{}[0], {}[1], {}[2], [0, 0, 0, 1]]", rows);
            }
        };
        Expr::call(Ref::Helper(helper), [Expr::list(self.vector().map(|amount| amount.expr))])
    }

    fn known_matrix(&self) -> Option<DAffine3> {
        let [x, y, z] = self.vector().map(|amount| amount.number());
        let vector = DVec3::new(x?, y?, z?);
        let motion = match self.verb {
            Verb::Translate => model::Motion::Translate(vector),
            Verb::Rotate => model::Motion::Rotate(vector),
            Verb::Scale => model::Motion::Scale(vector),
            Verb::Mirror => model::Motion::Mirror(vector),
            Verb::Transform => return None,
        };
        Some(motion.matrix()).filter(DAffine3::is_finite)
    }
}
