//! The extents of round shapes, by the facets that they really have.

use super::Gauge;
use super::extent::{Clause, Extent};
use super::polynomial::Polynomial;
use super::walk::argument;
use crate::openscad::analysis::variables::ScopeId;
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{BinaryOp, Expr, ExprKind, Function, ModuleCall};

/// The corners of a regular polygon of radius 1 that are furthest left, right, front and back.
pub type Ring = [[Polynomial; 2]; 4];

impl Gauge<'_, '_> {
    /// The radius that `call` is given, by `r` or by `d`.
    pub(super) fn radius(&mut self, call: &ModuleCall) -> Option<Polynomial> {
        self.named_number(call, "r")
            .or_else(|| Some(&self.named_number(call, "d")? * 0.5))
    }

    /// Whether `count` is surely a multiple of `factor`, which is 2 or 4.
    pub(super) fn is_multiple(&mut self, count: &Expr, factor: f64) -> bool {
        if matches!(count.kind, ExprKind::Call(Function::Helper(Helper::Segments), _)) {
            return true;
        }
        let number = self.number(count);
        if let Some(count) = self.fixed_value(&number) {
            return count % factor == 0.0;
        }
        let held = self.definition(count);
        held.and_then(|held| self.deeper(|this| Some(this.is_multiple(&held, factor))))
            .unwrap_or(false)
    }

    /// The outermost corners of a regular polygon of `count` sides.
    pub(super) fn ring(&mut self, count: &Expr) -> Ring {
        let [zero, one] = [0.0, 1.0].map(Polynomial::constant);
        let sides = self.number(count);
        // The corner that is nearest to one part in `parts` of a turn.
        let mut corner = |parts: f64, usual: [Polynomial; 2]| {
            if self.is_multiple(count, parts) {
                return usual;
            }
            let steps = match sides.as_constant() {
                Some(sides) => Polynomial::constant((sides / parts).round()),
                None => self.apply(Function::Round, &[&(&sides * parts.recip())]),
            };
            let angle = &(&steps * 360.0) * &self.reciprocal(&sides);
            [Function::Cos, Function::Sin].map(|function| self.apply(function, &[&angle]))
        };
        let left = corner(2.0, [-&one, zero.clone()]);
        let [x, y] = corner(4.0, [zero.clone(), one.clone()]);
        [left, [one, zero], [x.clone(), -&y], [x, y]]
    }

    /// That of a regular polygon of `count` sides at each of `levels`, which have one radius.
    pub(super) fn prism(&mut self, count: &Expr, levels: &[(Polynomial, Polynomial)]) -> Extent {
        let ([cos, sin], each) = self.round_the_circle(count);
        let points = levels.iter().map(|(r, height)| [r * &cos, r * &sin, height.clone()]);
        discs(&self.ring(count), levels, 0).with_corners(&Vec::from_iter(points), &[each])
    }

    /// The cosine and the sine of each of `count` steps round a circle, and the loop over them.
    fn round_the_circle(&mut self, count: &Expr) -> ([Polynomial; 2], Clause) {
        let step = self.analyser.variables.declare("side", ScopeId::FILE);
        let angle = Expr::int(360).times(&Expr::variable(step)).over(count);
        let numbers = [Function::Cos, Function::Sin].map(|it| self.atom(it.call([angle.clone()])));
        (numbers, Clause::For(step, Expr::range(&Expr::int(1), None, count)))
    }

    /// That of a cone, or of a cylinder whose rims may be rounded.
    pub(super) fn cylinder(&mut self, call: &ModuleCall) -> Option<Extent> {
        let count = argument(call, "$fn")?;
        let height = self.named_number(call, "h")?;
        let size = [Polynomial::default(), Polynomial::default(), height];
        let [[.., bottom], [.., top]] = self.corners(size, argument(call, "center"));
        let Some(radius) = self.radius(call) else {
            let lower = (self.named_number(call, "r1")?, bottom);
            let upper = (self.named_number(call, "r2")?, top);
            let ends = [lower, upper].map(|end| self.prism(count, &[end]));
            let mut cone = self.union(ends.to_vec());
            // The top is surely the higher, whatever can be proved of the height.
            cone.sides[2] = [0, 1].map(|end| ends[end].sides[2][end].clone());
            return Some(cone);
        };
        let Some(rim) = self.named_number(call, "rim") else {
            return Some(self.prism(count, &[(radius.clone(), bottom), (radius, top)]));
        };
        let [lower, upper] = self.rims(call, &rim)?;
        let half_side = self.number(&Function::Cos.call([Expr::int(180).over(count)]));
        let across = self.reciprocal(&half_side);
        let levels = [
            (&radius - &(&lower * &across), bottom.clone()),
            (radius.clone(), &bottom + &lower),
            (radius.clone(), &top - &upper),
            (&radius - &(&upper * &across), top),
        ];
        Some(discs(&self.ring(count), &levels, 1))
    }

    /// How deep the bottom and the top are rounded.
    pub(super) fn rims(&mut self, call: &ModuleCall, rim: &Polynomial) -> Option<[Polynomial; 2]> {
        let ends: [Polynomial; 2] = self.numbers(argument(call, "ends")?)?.try_into().ok()?;
        Some(ends.map(|is_taken| &is_taken * rim))
    }

    /// A sphere has half as many rings as sides, and none at a pole.
    pub(super) fn sphere(&mut self, call: &ModuleCall) -> Option<Extent> {
        let radius = self.radius(call)?;
        let count = argument(call, "$fn")?;
        let sides = self.number(count);
        let rings = match sides.as_constant() {
            Some(sides) => Polynomial::constant((sides / 2.0).ceil()),
            None if self.is_multiple(count, 2.0) => &sides * 0.5,
            None => self.apply(Function::Ceil, &[&(&sides * 0.5)]),
        };
        let step = &self.reciprocal(&rings) * 90.0;
        let [far, near] =
            [Function::Cos, Function::Sin].map(|f| &radius * &self.apply(f, &[&step]));
        let zero = Polynomial::default();
        let (widest, level) = match self.fixed_value(&sides) {
            Some(sides) if (sides / 2.0).ceil() % 2.0 == 1.0 => (radius.clone(), zero),
            Some(_) => (far.clone(), near.clone()),
            None if self.is_multiple(count, 4.0) => (far.clone(), near.clone()),
            None => {
                let is_even = self
                    .written(&rings)
                    .binary(BinaryOp::Mod, &Expr::int(2))
                    .equals_zero();
                (self.either(&is_even, [&far, &radius]), self.either(&is_even, [&near, &zero]))
            }
        };
        let levels =
            [(near.clone(), -&far), (widest.clone(), -&level), (widest, level), (near, far)];
        let ring = self.analyser.variables.declare("ring", ScopeId::FILE);
        let half_steps = &(&self.atom(Expr::variable(ring)) * 2.0) - &Polynomial::constant(1.0);
        let angle = &half_steps * &step;
        let [z, out] = [Function::Cos, Function::Sin].map(|f| &radius * &self.apply(f, &[&angle]));
        let ([cos, sin], each_side) = self.round_the_circle(count);
        let each_ring = Clause::For(ring, Expr::range(&Expr::int(1), None, &self.written(&rings)));
        let extent = discs(&self.ring(count), &levels, 1);
        Some(extent.with_corners(&[[&out * &cos, &out * &sin, z]], &[each_side, each_ring]))
    }

    /// An upright cylinder, tilted about Y and then turned about Z.
    pub(super) fn rod(&mut self, call: &ModuleCall) -> Option<Extent> {
        let [end, radius, count] = &call.arguments[..] else { return None };
        let [x, y, z] = self.point(&end.value, 0);
        let across_squared = &(&x * &x) + &(&y * &y);
        let across = self.apply(Function::Sqrt, &[&across_squared]);
        let length = self.apply(Function::Sqrt, &[&(&across_squared + &(&z * &z))]);
        let tilt = self.apply(Function::Atan2, &[&across, &z]);
        // Adding zero makes a negative zero positive, as in the helper.
        let plain = [y, x].map(|number| {
            Expr::new(ExprKind::Binary(BinaryOp::Add, self.written(&number), Expr::int(0)))
        });
        let turn = self.atom(Function::Atan2.call(plain));
        let radius = self.number(&radius.value);
        let levels = [(radius.clone(), Polynomial::default()), (radius, length)];
        let upright = self.prism(&count.value, &levels);
        let tilted = self.turned(upright, 1, &tilt)?;
        self.turned(tilted, 2, &turn)
    }
}

/// That of copies of `ring`, each at a radius and a height, from the bottom up.
fn discs(ring: &Ring, levels: &[(Polynomial, Polynomial)], widest: usize) -> Extent {
    let points = levels.iter().flat_map(|(radius, height)| {
        ring.iter()
            .map(move |[x, y]| [x * radius, y * radius, height.clone()])
    });
    let radius = &levels[widest].0;
    let heights = [&levels[0].1, &levels[levels.len() - 1].1];
    let corners = [0, 1]
        .map(|end| [&ring[end][0] * radius, &ring[2 + end][1] * radius, heights[end].clone()]);
    Extent::between(corners, &Vec::from_iter(points))
}
