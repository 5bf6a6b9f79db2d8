//! The extents of what is made from an outline: extrusions, revolves and offsets.

use super::Gauge;
use super::extent::{Extent, Reach, Witness, sign};
use super::intervals::Values;
use super::motions::diagonal;
use super::polynomial::Polynomial;
use super::primitives::{filled, on_faces};
use super::walk::argument;
use crate::openscad::ir::{Expr, ModuleCall};

impl Gauge<'_, '_> {
    /// That of the `linear_extrude` `call` of `outline`.
    pub(super) fn extruded(&mut self, call: &ModuleCall, outline: Extent) -> Option<Extent> {
        let height = self.number(argument(call, "height")?);
        let size = [Polynomial::default(), Polynomial::default(), height];
        let [[.., bottom], [.., top]] = self.corners(size, argument(call, "center"));
        let top_outline = match argument(call, "scale") {
            None => outline.clone(),
            Some(scale) if self.is_number(scale) => {
                let factor = self.number(scale);
                self.mapped(outline.clone(), &diagonal([(); 3].map(|()| factor.clone())))?
            }
            Some(scale) => {
                self.numbers(scale)?;
                let factors = self.point(scale, 1);
                self.mapped(outline.clone(), &diagonal(factors))?
            }
        };
        let is_box = outline.is_box && argument(call, "scale").is_none();
        let ends = [lifted(outline, &bottom), lifted(top_outline, &top)];
        let mut solid = self.union(ends.to_vec());
        for (end, lid) in ends.into_iter().enumerate() {
            let [.., heights] = lid.sides;
            solid.sides[2][end] = heights.into_iter().nth(end)?.and_then(|it| self.pruned(it));
        }
        Some(Extent { is_box, ..solid })
    }

    /// That of the `offset` `call` of `outline`. Only the sides of a rectangle are sure to move by
    /// just the distance.
    pub(super) fn offset(&mut self, call: &ModuleCall, mut outline: Extent) -> Option<Extent> {
        let is_round = argument(call, "r").is_some();
        let distance = self.number(&call.arguments.first()?.value);
        let grows = self.is_never_negative(&distance);
        if outline.is_box && grows {
            let [low, high] = [0, 1].map(|end| {
                [0, 1, 2].map(|axis| match &outline.sides[axis][end] {
                    Some(reaches) if axis < 2 => &reaches[0].distance * sign(end),
                    _ => Polynomial::default(),
                })
            });
            let by = [distance.clone(), distance, Polynomial::default()];
            let grown = [[0, 1, 2].map(|i| &low[i] - &by[i]), [0, 1, 2].map(|i| &high[i] + &by[i])];
            if !is_round && argument(call, "chamfer").is_none() {
                return Some(filled(grown).flat());
            }
            let insets = by.map(|inset| [inset.clone(), inset]);
            let points = [0, 1].map(|face| on_faces(&grown, &insets, face));
            return Some(Extent::between(grown, &points.concat()).flat());
        }
        if grows && is_round {
            for reach in outline.reaches_mut() {
                reach.distance = &reach.distance + &distance;
            }
        } else if !self.is_never_negative(&-&distance) {
            return None;
        }
        Some(Self::part_of(outline))
    }

    /// That of `outline` turned about Z in `count` steps from +X. `is_right` says that it is known
    /// to lie to the right of the axis.
    pub(super) fn revolved(
        &mut self,
        outline: Extent,
        count: &Expr,
        is_right: bool,
    ) -> Option<Extent> {
        let ring = self.ring(count);
        let (radii, side) = self.radii(&outline, is_right)?;
        // With an odd count, it matters which side the first corner is on.
        if side != Some(1) && !self.is_multiple(count, 2.0) {
            return None;
        }
        let swept = |reaches: &[Reach], corners: &[[Polynomial; 2]]| {
            let mut reaches = reaches.to_vec();
            for reach in &mut reaches {
                let each = reach.witnesses.iter().flat_map(|Witness { point, provisos }| {
                    corners.iter().map(|[x, y]| Witness {
                        point: [x * &point[0], y * &point[0], point[1].clone()],
                        provisos: provisos.clone(),
                    })
                });
                reach.witnesses = each.collect();
            }
            reaches
        };
        let mut extent = Extent::default();
        for (way, corner) in ring.iter().enumerate() {
            let (axis, end) = (way / 2, way % 2);
            let mut reaches = swept(&radii, std::slice::from_ref(corner));
            for reach in &mut reaches {
                reach.distance = &reach.distance * &(&corner[axis] * sign(end));
                reach.witnesses.retain(|_| side == Some(1));
            }
            extent.sides[axis][end] = Some(reaches);
        }
        extent.sides[2] = outline.sides[1].each_ref().map(|it| Some(swept(it.as_ref()?, &ring)));
        Some(extent)
    }

    /// How far `outline` gets from the Y axis, which it does not cross, and on which side it is.
    pub(super) fn radii(
        &mut self,
        outline: &Extent,
        is_right: bool,
    ) -> Option<(Vec<Reach>, Option<usize>)> {
        let [left, right] = &outline.sides[0];
        if is_right {
            return Some((right.clone()?, Some(1)));
        }
        for (end, side, other) in [(1, right, left), (0, left, right)] {
            let passes_axis = side.iter().flatten().any(|reach| {
                let is_sure = reach.is_exact && reach.clauses.is_empty();
                is_sure && self.interval(&reach.distance, Values::Offered).low > 1e-4
            });
            let stays_clear = other.as_ref().is_some_and(|reaches| {
                reaches.iter().all(|reach| self.is_never_negative(&-&reach.distance))
            });
            if passes_axis || stays_clear {
                return Some((side.clone()?, Some(end)));
            }
        }
        Some((self.pruned([right.clone()?, left.clone()?].concat())?, None))
    }
}

/// That of a copy of `outline` in space, at `height`. Each of its reaches shows that it is there.
fn lifted(mut outline: Extent, height: &Polynomial) -> Extent {
    outline.change_points(|point| point[2] = height.clone());
    let all = Vec::from_iter(outline.reaches_in_plane().cloned());
    let is_known = outline.sides[..2].iter().flatten().any(Option::is_some);
    outline.sides[2] = [0, 1].map(|end| {
        let distance = height * sign(end);
        let each = all
            .iter()
            .map(|reach| Reach { distance: distance.clone(), ..reach.clone() });
        Some(if is_known {
            each.collect()
        } else {
            vec![Reach::limit(distance.clone())]
        })
    });
    Extent { is_outline: false, is_box: false, ..outline }
}
