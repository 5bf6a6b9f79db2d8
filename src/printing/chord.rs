//! The shortest line between two segments, or two convex polygons.

use crate::geometry::{nearest_on_segment, sides};
use glam::DVec3;

/// A line from one surface to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chord {
    pub from: DVec3,
    pub to: DVec3,
}

/// The corners of a convex polygon, counter-clockwise about its normal.
pub(super) type Flat<'a> = (&'a [DVec3], DVec3);

impl Chord {
    /// One of no length.
    pub fn at(point: DVec3) -> Self {
        Self { from: point, to: point }
    }

    /// The distance between its ends.
    pub fn length(&self) -> f64 {
        self.from.distance(self.to)
    }

    /// The point halfway along it.
    pub fn middle(&self) -> DVec3 {
        self.from.midpoint(self.to)
    }

    fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }

    /// This one, unless `other` is shorter.
    pub(super) fn or_shorter(self, other: Self) -> Self {
        let is_shorter =
            other.from.distance_squared(other.to) < self.from.distance_squared(self.to);
        if is_shorter { other } else { self }
    }

    /// The shortest from one segment to another.
    pub(super) fn between_segments([a, b]: [DVec3; 2], [c, d]: [DVec3; 2]) -> Self {
        let across = (b - a).cross(d - c);
        // Where the lines pass each other. Any point serves if they are parallel.
        let share =
            (c - a).cross(d - c).dot(across) / across.length_squared().max(f64::MIN_POSITIVE);
        let to = nearest_on_segment(a.lerp(b, share.clamp(0.0, 1.0)), c, d);
        Self { from: nearest_on_segment(to, a, b), to }
    }

    /// The shortest from one polygon to another, which has no length if they cross.
    pub(super) fn between(first: Flat, second: Flat) -> Self {
        let mut best = Self { from: first.0[0], to: second.0[0] };
        for ours in sides(first.0) {
            for theirs in sides(second.0) {
                best = best.or_shorter(Self::between_segments(ours, theirs));
            }
        }
        best.or_onto_inside(first.0, second)
            .reversed()
            .or_onto_inside(second.0, first)
            .reversed()
    }

    /// This one, unless a corner or a side of `ring` comes nearer to the inside of `polygon`.
    fn or_onto_inside(mut self, ring: &[DVec3], polygon: Flat) -> Self {
        let (corners, normal) = polygon;
        for side in sides(ring) {
            let [start, end] = side.map(|point| normal.dot(point - corners[0]));
            if is_over(side[0], polygon) {
                self = self.or_shorter(Self { from: side[0], to: side[0] - normal * start });
            }
            if start * end < 0.0 {
                let crossing = side[0].lerp(side[1], start / (start - end));
                if is_over(crossing, polygon) {
                    return Self::at(crossing);
                }
            }
        }
        self
    }

    /// The shortest from `point` to a polygon.
    pub(super) fn onto(point: DVec3, polygon: Flat) -> Self {
        let (corners, normal) = polygon;
        if is_over(point, polygon) {
            return Self {
                from: point,
                to: point - normal * normal.dot(point - corners[0]),
            };
        }
        sides(corners)
            .map(|[a, b]| Self { from: point, to: nearest_on_segment(point, a, b) })
            .reduce(Self::or_shorter)
            .expect("a polygon has sides")
    }
}

/// Whether `point` is straight above or below the inside of a polygon. The margin keeps rounding
/// from giving an inside to corners that are in a line.
fn is_over(point: DVec3, (corners, normal): Flat) -> bool {
    sides(corners).all(|[a, b]| {
        let turn = (b - a).cross(point - a).dot(normal);
        turn > 0.0 && turn * turn > 1e-26 * a.distance_squared(b) * a.distance_squared(point)
    })
}
