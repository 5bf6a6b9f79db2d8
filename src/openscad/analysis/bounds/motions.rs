//! What moves, turns, scalings and mirrors make of an extent.

use super::Gauge;
use super::algebra::MOST_TERMS;
use super::extent::{Corner, Extent, Point, Reach, Side, Witness, sign};
use super::polynomial::Polynomial;
use super::walk::argument;
use crate::geometry::{cos_degrees, sin_degrees};
use crate::model::Motion;
use crate::openscad::ir::{BinaryOp, Expr, ExprKind, Function, Module, ModuleCall};
use glam::DVec3;

/// A linear map, by its rows.
type Matrix = [Point; 3];

impl Gauge<'_, '_> {
    /// `child` under the transform `call`. `takes_number` says that its amount is not a list.
    pub(super) fn transformed(
        &mut self,
        call: &ModuleCall,
        takes_number: bool,
        child: Extent,
    ) -> Option<Extent> {
        let amount = &call.arguments.first()?.value;
        if let Some((condition, amounts)) = self.alternatives(amount, call.module) {
            let [then, otherwise] = amounts.map(|amount| {
                let mut call = call.clone();
                call.arguments[0].value = amount;
                self.deeper(|this| this.transformed(&call, takes_number, child.clone()))
            });
            return Some(self.choice(&condition, [then?, otherwise?]));
        }
        let is_list = amount.is_written_list() || self.numbers(amount).is_some();
        let is_number = !is_list && (takes_number || self.is_number(amount));
        match call.module {
            Module::Translate => Some(child.moved(&self.point(amount, 0))),
            Module::Scale if is_number => {
                let factor = self.number(amount);
                self.mapped(child, &diagonal([(); 3].map(|()| factor.clone())))
            }
            Module::Scale if is_list => {
                let factors = self.point(amount, 1);
                self.mapped(child, &diagonal(factors))
            }
            Module::Rotate if let Some(axis) = argument(call, "v") => {
                let axis = self.fixed_point(axis).filter(|axis| *axis != DVec3::ZERO)?;
                let angle = self.number(amount);
                let turn = Motion::about_axis(self.fixed_value(&angle)?, axis);
                self.mapped(child, &matrix_of(&turn))
            }
            Module::Rotate if is_number => {
                let angle = self.number(amount);
                self.turned(child, 2, &angle)
            }
            Module::Rotate if is_list => {
                let angles = self.point(amount, 0);
                (0..3).try_fold(child, |so_far, axis| self.turned(so_far, axis, &angles[axis]))
            }
            Module::Mirror => match self.fixed_point(amount)? {
                DVec3::ZERO => Some(child),
                normal => self.mapped(child, &matrix_of(&Motion::Mirror(normal))),
            },
            Module::Multmatrix => {
                let rows = self.items(amount)?;
                let rows = [0, 1, 2].map(|row| self.numbers(rows.get(row)?));
                let rows: Vec<_> = rows.into_iter().collect::<Option<_>>()?;
                let entry = |row: usize, column: usize| rows[row].get(column).cloned();
                let entry = |row, column| entry(row, column).unwrap_or_default();
                let linear = [0, 1, 2].map(|row| [0, 1, 2].map(|column| entry(row, column)));
                Some(
                    self.mapped(child, &linear)?
                        .moved(&[0, 1, 2].map(|row| entry(row, 3))),
                )
            }
            _ => None,
        }
    }

    /// A condition in `amount`, and what `amount` is if it holds and if it does not.
    fn alternatives(&mut self, amount: &Expr, module: Module) -> Option<(Expr, [Expr; 2])> {
        match &amount.kind {
            ExprKind::Conditional { condition, then, otherwise } => {
                Some((condition.clone(), [then.clone(), otherwise.clone()]))
            }
            // A move or a scaling can take any numbers as they are.
            _ if matches!(module, Module::Translate | Module::Scale) => None,
            _ => self.deeper(|this| {
                let Some(items) = this.items(amount) else {
                    let held = this.definition(amount)?;
                    return this.alternatives(&held, module);
                };
                (0..items.len()).find_map(|position| {
                    let (condition, pair) = this.alternatives(&items[position], module)?;
                    let with = |item| {
                        let mut items = items.clone();
                        items[position] = item;
                        Expr::list(items)
                    };
                    Some((condition, pair.map(with)))
                })
            }),
        }
    }

    fn fixed_point(&mut self, point: &Expr) -> Option<DVec3> {
        let [x, y, z] = self.point(point, 0).map(|number| self.fixed_value(&number));
        Some(DVec3::new(x?, y?, z?))
    }

    /// `extent`, after a turn by `angle` about `axis`.
    pub(super) fn turned(
        &mut self,
        extent: Extent,
        axis: usize,
        angle: &Polynomial,
    ) -> Option<Extent> {
        let [cos, sin] = match self.fixed_value(angle) {
            Some(0.0) => return Some(extent),
            Some(angle) if angle % 90.0 == 0.0 => {
                [cos_degrees(angle), sin_degrees(angle)].map(Polynomial::constant)
            }
            _ => [Function::Cos, Function::Sin].map(|function| self.apply(function, &[angle])),
        };
        let [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
        let mut matrix = diagonal([1.0; 3].map(Polynomial::constant));
        matrix[u][v] = -&sin;
        matrix[v][u] = sin;
        matrix[u][u] = cos.clone();
        matrix[v][v] = cos;
        self.mapped(extent, &matrix)
    }

    /// `extent` under `matrix`. Along an axis that mixes others, it is exact only by its corners.
    pub(super) fn mapped(&mut self, mut extent: Extent, matrix: &Matrix) -> Option<Extent> {
        let axes = extent.axes();
        if extent.is_empty() {
            return Some(extent);
        }
        if matrix[axes..]
            .iter()
            .any(|row| !row[0].is_zero() || !row[1].is_zero())
        {
            return None;
        }
        extent.change_points(|point| *point = matrix.each_ref().map(|row| dot(row, point)));
        self.shed_long_parts(&mut extent);
        let mut result = extent.clone();
        let mut used = Vec::new();
        for (axis, row) in matrix[..axes].iter().enumerate() {
            let columns = Vec::from_iter((0..axes).filter(|&column| !row[column].is_zero()));
            result.sides[axis] = [0, 1].map(|end| match columns[..] {
                [only] => self.scaled_side(&extent.sides[only], &row[only], end),
                _ => self
                    .side_of_corners(&extent, axis, end)
                    .or_else(|| self.limit_by_bounds(&extent, row, &columns, end)),
            });
            used.extend(columns);
        }
        result.is_box &= used.len() == axes && (0..axes).all(|column| used.contains(&column));
        Some(result)
    }

    /// The side at `end`, once the axis that has `sides` is scaled by `factor`.
    fn scaled_side(&mut self, sides: &[Side; 2], factor: &Polynomial, end: usize) -> Side {
        let opposite = -factor;
        let [kept, flipped] = [(end, factor), (1 - end, &opposite)].map(|(from, factor)| {
            let mut reaches = sides[from].clone()?;
            for reach in &mut reaches {
                reach.distance = &reach.distance * factor;
            }
            Some(reaches)
        });
        if self.is_never_negative(factor) {
            return kept;
        }
        if self.is_never_negative(&opposite) {
            return flipped;
        }
        let is_forward = self.written(factor).binary(BinaryOp::Gt, &Expr::int(0));
        self.choice_of_sides(&is_forward, [kept?, flipped?])
    }

    /// Forgets what has grown too long, as each turn by an unknown angle doubles it.
    fn shed_long_parts(&mut self, extent: &mut Extent) {
        let mut is_short = |numbers: &[Polynomial]| {
            let terms: usize = numbers.iter().map(|number| number.terms().len()).sum();
            self.tire(terms / 4);
            terms <= 3 * MOST_TERMS
        };
        extent
            .corners
            .take_if(|all| !all.iter().all(|corner| is_short(&corner.point)));
        for side in extent.sides.iter_mut().flatten() {
            side.take_if(|all| !all.iter().all(|it| is_short(std::slice::from_ref(&it.distance))));
        }
        extent.is_box &= extent.is_exact();
        for reach in extent.reaches_mut() {
            reach.witnesses.retain(|witness| is_short(&witness.point));
        }
    }

    /// How far the corners of `extent` get along `axis`, toward `end`.
    fn side_of_corners(&mut self, extent: &Extent, axis: usize, end: usize) -> Side {
        let reaches = extent.corners.as_ref()?.iter().map(|Corner { point, clauses }| {
            let mut reach = Reach {
                clauses: clauses.clone(),
                ..Reach::exact(&point[axis] * sign(end))
            };
            if !reach.has_loop() {
                reach
                    .witnesses
                    .push(Witness { point: point.clone(), provisos: Vec::new() });
            }
            reach
        });
        self.pruned(reaches.collect())
    }

    /// How far the corners of the bounds of `extent` get along `row`, toward `end`.
    fn limit_by_bounds(
        &mut self,
        extent: &Extent,
        row: &Point,
        columns: &[usize],
        end: usize,
    ) -> Side {
        let mut distances = vec![Polynomial::default()];
        for &column in columns {
            let mut terms = Vec::new();
            for (from, side) in extent.sides[column].iter().enumerate() {
                let factor = &row[column] * (sign(from) * sign(end));
                let opposite = -&factor;
                if !self.is_never_negative(&opposite) || self.is_never_negative(&factor) {
                    let limits = self.limits(side)?.into_iter().map(Reach::limit).collect();
                    terms.push(&self.as_one(limits).distance * &factor);
                }
            }
            distances = distances
                .iter()
                .flat_map(|a| terms.iter().map(move |b| a + b))
                .collect();
        }
        self.pruned(distances.into_iter().map(Reach::limit).collect())
    }
}

/// The matrix that scales by `factors`.
pub fn diagonal(factors: Point) -> Matrix {
    let mut matrix = Matrix::default();
    for (axis, factor) in factors.into_iter().enumerate() {
        matrix[axis][axis] = factor;
    }
    matrix
}

fn matrix_of(motion: &Motion) -> Matrix {
    let linear = motion.matrix().matrix3;
    [0, 1, 2].map(|row| linear.row(row).to_array().map(Polynomial::constant))
}

fn dot(a: &Point, b: &Point) -> Polynomial {
    a.iter()
        .zip(b)
        .fold(Polynomial::default(), |sum, (a, b)| &sum + &(a * b))
}
