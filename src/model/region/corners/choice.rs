//! Which corners of an outline a rounding takes.

use super::Job;
use crate::geometry::{Bounds, Tolerance, distance_squared_to_segment};
use crate::model::{EdgeWord, Region};
use glam::DVec2;

/// Tries a job's words on corners.
pub struct Chooser<'a> {
    job: &'a Job<'a>,
    bounds: Bounds,
    operand_bounds: Vec<Bounds>,
    /// Places this near are one place.
    pub near: f64,
}

impl<'a> Chooser<'a> {
    /// For the corners of `job`'s region.
    pub fn new(job: &'a Job<'a>) -> Self {
        let bounds = job.region.bounds();
        Self {
            job,
            bounds,
            operand_bounds: job.operands.iter().map(Region::bounds).collect(),
            near: Tolerance::for_reach(bounds.reach()).weld,
        }
    }

    /// Whether it takes the corner at `point`, where the outline turns left by `turn`.
    pub fn takes(&self, point: DVec2, turn: f64) -> bool {
        let is_within = |within: &Region| self.is_on(within, point) || holds(within, point);
        self.job.rounding.choice.takes(|word| self.is_true(word, point, turn))
            && self.job.within.is_none_or(is_within)
    }

    fn is_true(&self, word: EdgeWord, point: DVec2, turn: f64) -> bool {
        match word {
            EdgeWord::Side { axis, is_high } => {
                // On an outline, the bottom and the top are along Y, as the front and back are.
                let axis = axis.min(1);
                let side = if is_high { self.bounds.max } else { self.bounds.min };
                (point[axis] - side[axis]).abs() <= self.near
            }
            EdgeWord::Along(axis) => axis == 2,
            EdgeWord::Convex => turn > 0.0,
            EdgeWord::Concave => turn < 0.0,
            EdgeWord::Seam => {
                let place = Bounds::point(point.extend(0.0)).grown(4.0 * self.near);
                let operands = self.job.operands.iter().zip(&self.operand_bounds);
                let nearby = operands.filter(|(_, bounds)| bounds.meets(&place));
                nearby.filter(|(operand, _)| self.is_on(operand, point)).count() >= 2
            }
        }
    }

    fn is_on(&self, region: &Region, point: DVec2) -> bool {
        region.sides().any(|[from, to]| {
            let [point, from, to] = [point, from, to].map(|point| point.extend(0.0));
            distance_squared_to_segment(point, from, to).sqrt() <= 4.0 * self.near
        })
    }
}

fn holds(region: &Region, point: DVec2) -> bool {
    let passes = |[from, to]: &[DVec2; 2]| {
        (from.y > point.y) != (to.y > point.y)
            && from.lerp(*to, (point.y - from.y) / (to.y - from.y)).x > point.x
    };
    region.sides().filter(passes).count() % 2 == 1
}
