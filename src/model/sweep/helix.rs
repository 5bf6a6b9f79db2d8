//! An outline that rises as it turns about the Z axis.

use super::Budget;
use super::tube::{Diagonal, Tube};
use crate::diagnostic::Result;
use crate::geometry::{Polyhedron, Tolerance, cos_degrees, sin_degrees};
use crate::model::{Frustum, Operation, Primitive, Region};
use glam::{DAffine3, DVec2, DVec3};

/// The most pieces that one side of the outline is cut into.
const MOST_PIECES: f64 = 64.0;
/// An outline that is more pitches tall than this is taken to meet itself.
const MOST_SHIFTS: f64 = 8.0;

/// How a region winds upward, with its X for the radius and its Y for the height.
#[derive(Clone, Copy)]
pub struct Helix {
    /// Degrees, counter-clockwise from above. It rises either way.
    pub angle: f64,
    /// The rise in a whole turn, which is more than zero.
    pub pitch: f64,
    /// Steps in a whole turn.
    pub segments: u32,
}

impl Helix {
    /// Bodies whose union is the helix. There is just one, unless its turns meet.
    pub fn bodies(&self, region: &Region, budget: &Budget) -> Result<Vec<Polyhedron>> {
        let mut bodies = Vec::from_iter(self.core(region, budget.tolerance));
        let region = self.prepared(region, budget.tolerance);
        // Every turn has the same steps, so that turns which touch do so face to face.
        let step = 360.0 / f64::from(self.segments);
        let steps = (self.angle.abs() / step - 1e-3).ceil().max(1.0);
        budget.allow(2.0 * steps * region.point_count() as f64)?;
        let (points, border) = region.indexed();
        let angles = (0..steps as usize)
            .map(|at| at as f64 * step)
            .chain([self.angle.abs()]);
        let rings = angles.map(|angle| self.ring(&points, angle)).collect();
        let leans = |side: &[u32; 2]| {
            let [from, to] = side.map(|end| points[end as usize].x.abs());
            if from < to { Diagonal::Rising } else { Diagonal::Falling }
        };
        let diagonals: Vec<Diagonal> = border.iter().map(leans).collect();
        let tube = Tube { points, border, rings, diagonal: &|_, side| diagonals[side] };
        let steps = steps as usize;
        let each = if self.meets_itself(&region) {
            self.segments as usize * 2 / 3
        } else {
            steps
        };
        for first in (0..steps).step_by(each) {
            bodies.push(tube.capped(first..=steps.min(first + each))?);
        }
        Ok(bodies)
    }

    fn rise(&self, angle: f64) -> f64 {
        self.pitch * angle.abs() / 360.0
    }

    fn ring(&self, points: &[DVec3], angle: f64) -> Vec<DVec3> {
        let outward = DVec2::new(cos_degrees(angle), sin_degrees(angle) * self.angle.signum());
        let placed = |point: &DVec3| (outward * point.x).extend(point.y + self.rise(angle));
        points.iter().map(placed).collect()
    }

    /// Walls cannot end on the axis, where they would have no width. They stop just short of it,
    /// and a rod thinner than the tolerance fills the hole.
    fn core(&self, region: &Region, tolerance: f64) -> Option<Polyhedron> {
        let on_axis = || region.points().filter(|point| point.x.abs() < tolerance / 4.0);
        let low = on_axis().map(|point| point.y).reduce(f64::min)?;
        let high = on_axis().map(|point| point.y).reduce(f64::max)?;
        let radius = 0.6 * tolerance;
        let height = high - low + self.rise(self.angle);
        let rod = Frustum {
            bottom: radius,
            top: radius,
            height,
            segments: 7,
            centred: false,
        };
        let lift = DAffine3::from_translation(DVec3::Z * low);
        Some(Primitive::Frustum(rod).tessellate().transformed(&lift))
    }

    /// The region clear of the axis, with its sides cut short enough for their walls to twist by
    /// no more than the tolerance.
    fn prepared(&self, region: &Region, tolerance: f64) -> Region {
        let way = region.bounds().centre().x.signum();
        let clear = |point: &DVec2| point.with_x(way * (point.x * way).max(tolerance / 4.0));
        let loops = region.loops.iter().map(|ring| ring.iter().map(clear).collect());
        let rise = self.pitch / f64::from(self.segments);
        Region { loops: loops.collect() }.subdivided(|[from, to]| {
            let growth = to.x / from.x;
            let pieces = (rise * growth.ln().abs() / (4.0 * tolerance)).ceil().min(MOST_PIECES);
            let shares = super::even_shares(pieces as usize).into_iter();
            shares
                .map(|share| (growth.powf(share) - 1.0) / (growth - 1.0))
                .collect()
        })
    }

    /// Whether one turn touches or overlaps another.
    fn meets_itself(&self, region: &Region) -> bool {
        let near = 64.0 * Tolerance::for_reach(region.bounds().reach()).weld;
        let shifts = ((region.bounds().size().y + near) / self.pitch).floor();
        let shifts = shifts.min((self.angle.abs() / 360.0).floor());
        let overlaps = |turns: u32| {
            [DVec3::X, -DVec3::X, DVec3::Y, -DVec3::Y].into_iter().any(|nudge| {
                let shift = DVec3::Y * self.pitch * f64::from(turns) + nudge * near;
                let later = region.transformed(&DAffine3::from_translation(shift));
                !Region::combine(Operation::Intersection, &[region.clone(), later])
                    .loops
                    .is_empty()
            })
        };
        shifts > MOST_SHIFTS || (1..=shifts as u32).any(overlaps)
    }
}
