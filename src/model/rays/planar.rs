//! Rays in the plane, which do each planar boolean again and hold its region against that.

use super::Stretches;
use crate::geometry::{Bounds, SKEW, Tolerance};
use crate::model::{Boolean, FillRule, Model, NodeId, Operation, Outline, Region, Shape};
use glam::{DAffine3, DVec2, DVec3};

/// Lines in the plane cost so little that these can be far denser than the rays through a solid.
const LINES: usize = 1024;
/// Mending moves an edge by a weld or two, which a line that grazes it sees as this many.
const GRAZING: f64 = 4096.0;

/// Evenly spaced lines, in a frame that is turned so that they run along X.
struct Lines {
    turn: DAffine3,
    first: f64,
    spacing: f64,
}

/// How an outline's region comes from others.
struct Recipe {
    boolean: Boolean,
    /// What the loops of each operand enclose.
    fill: FillRule,
    operands: Vec<Region>,
}

/// The first outline whose region is not what its operands make, and a point where it is wrong.
pub fn wrong_outline(model: &Model) -> Option<(NodeId, DVec2)> {
    let mut outlines: Vec<NodeId> = model.regions.keys().copied().collect();
    outlines.sort_unstable();
    outlines
        .into_iter()
        .find_map(|outline| Some((outline, wrong_point(model, outline)?)))
}

fn wrong_point(model: &Model, outline: NodeId) -> Option<DVec2> {
    let recipe = Recipe::of(model, outline)?;
    let all = recipe
        .operands
        .iter()
        .map(Region::bounds)
        .fold(Bounds::EMPTY, Bounds::join);
    let lines = Lines::over(match recipe.boolean {
        Boolean::Union => all,
        // A cutter may be far larger than what is left, and would spread the lines too thin.
        Boolean::Difference | Boolean::Intersection => recipe.operands[0].bounds(),
    })?;
    let allowed = GRAZING * Tolerance::for_reach(all.reach()).weld;
    let found = lines.cast(&model.regions[&outline], FillRule::NonZero);
    for (line, (expected, found)) in recipe.cast(&lines).iter().zip(found).enumerate() {
        let disputed = expected.disputed(&found);
        if let Some([from, to]) = disputed.each().iter().find(|[from, to]| to - from > allowed) {
            let point = DVec3::new(from.midpoint(*to), lines.height(line), 0.0);
            return Some(lines.turn.inverse().transform_point3(point).truncate());
        }
    }
    None
}

impl Recipe {
    /// `None` if the outline is no boolean, or none that a line can do.
    fn of(model: &Model, outline: NodeId) -> Option<Self> {
        match &model[outline].shape {
            Shape::Outline(Outline::Polygon(points)) => Some(Self {
                boolean: Boolean::Union,
                fill: FillRule::EvenOdd,
                operands: vec![Region { loops: vec![points.to_vec()] }],
            }),
            Shape::Combined(operation, _) => Self::of_operation(model, outline, *operation),
            Shape::Nothing
            | Shape::Outline(
                Outline::Circle { .. }
                | Outline::Rectangle { .. }
                | Outline::Text(..)
                | Outline::Drawn(_)
                | Outline::Offset { .. }
                | Outline::Rounded { .. },
            ) => None,
            Shape::Solid(_) | Shape::Rounded(_) | Shape::Moved(..) | Shape::Coloured(..) => {
                unreachable!("no region is kept for these")
            }
        }
    }

    fn of_operation(model: &Model, outline: NodeId, operation: Operation) -> Option<Self> {
        let boolean = operation.boolean()?;
        // An operand that has a region of its own is checked in its own turn.
        let may_open = |inner| inner == outline || !model.regions.contains_key(&inner);
        let operands = model
            .flattened(outline, &may_open)
            .iter()
            .map(|operand| model.regions[&operand.node].transformed(&operand.matrix))
            .collect();
        Some(Self { boolean, fill: FillRule::NonZero, operands })
    }

    /// What each line should find inside the result.
    fn cast(&self, lines: &Lines) -> Vec<Stretches> {
        let mut expected = vec![Stretches::default(); LINES];
        for (position, operand) in self.operands.iter().enumerate() {
            let boolean = if position == 0 { Boolean::Union } else { self.boolean };
            for (so_far, next) in expected.iter_mut().zip(lines.cast(operand, self.fill)) {
                if !next.each().is_empty() || boolean == Boolean::Intersection {
                    *so_far = so_far.combine(boolean, &next);
                }
            }
        }
        expected
    }
}

impl Lines {
    fn over(bounds: Bounds) -> Option<Self> {
        let turn = DAffine3::from_rotation_z(SKEW.x);
        let turned = Bounds::of(bounds.corners().map(|corner| turn.transform_point3(corner)));
        let spacing = turned.size().y / LINES as f64;
        (!bounds.is_empty()).then_some(Self {
            turn,
            first: turned.min.y + SKEW.y * spacing,
            spacing,
        })
    }

    fn height(&self, line: usize) -> f64 {
        self.first + self.spacing * line as f64
    }

    fn cast(&self, region: &Region, fill: FillRule) -> impl Iterator<Item = Stretches> {
        let mut crossings = vec![Vec::new(); LINES];
        // Two sides that share a corner give it the same line, so no line slips between them.
        let next_line = |y: f64| (((y - self.first) / self.spacing).ceil() as usize).min(LINES);
        for [from, to] in region.transformed(&self.turn).sides() {
            let lines = next_line(from.y.min(to.y))..next_line(from.y.max(to.y));
            for (line, found) in lines.clone().zip(&mut crossings[lines]) {
                let share = (self.height(line) - from.y) / (to.y - from.y);
                found.push((from.lerp(to, share).x, if to.y > from.y { 1 } else { -1 }));
            }
        }
        let is_inside = move |winding: i32| {
            if fill == FillRule::EvenOdd {
                winding % 2 != 0
            } else {
                winding != 0
            }
        };
        crossings
            .into_iter()
            .map(move |found| Stretches::from_crossings(found, is_inside))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Arc;

    #[test]
    fn a_small_hole_that_a_boolean_lost_is_found() {
        let mut model = Model::default();
        let [plate, hole] = [40.0, 0.2].map(|side| {
            let square = Outline::Rectangle { size: DVec2::splat(side), centred: true };
            model.add(Shape::Outline(square), Default::default())
        });
        let cut = model
            .add(Shape::Combined(Operation::Difference, [plate, hole].into()), Default::default());
        model.region(cut).unwrap();
        assert_eq!(wrong_outline(&model), None);
        model.regions.insert(cut, Arc::clone(&model.regions[&plate]));
        let (outline, point) = wrong_outline(&model).unwrap();
        assert!(outline == cut && point.abs().max_element() < 0.1);
    }
}
