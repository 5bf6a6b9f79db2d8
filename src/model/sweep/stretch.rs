//! An extrusion that grows by a different factor along each axis.

use super::tube::{Diagonal, Tube, finished, unfillable};
use super::{Budget, Extrusion};
use crate::diagnostic::{Problem, Result};
use crate::geometry::triangulate::fill;
use crate::geometry::{Plane, Polyhedron, Tolerance, cos_degrees, place, sin_degrees};
use crate::model::Region;
use glam::{DVec2, DVec3};

/// The fewest slices. A side that lies along neither axis makes a wall that is curved.
pub const STRETCH_SLICES: u32 = 64;

impl Extrusion {
    /// The solid whose top is `scale` times its bottom along X and Y, after any twist. They are not
    /// both zero.
    pub fn stretched(&self, region: &Region, scale: DVec2, budget: &Budget) -> Result<Polyhedron> {
        let is_square = |[from, to]: [DVec2; 2]| from.x == to.x || from.y == to.y;
        let is_planar = self.twist == 0.0 && region.sides().all(is_square);
        let slices = if is_planar { 1 } else { self.slices as usize };
        budget.allow(2.0 * slices as f64 * region.point_count() as f64)?;
        let (points, border) = region.indexed();
        let rings: Vec<Vec<DVec3>> = (0..=slices)
            .map(|level| self.stretched_ring(&points, scale, level as f64 / slices as f64))
            .collect();
        let in_hole = region.holes_by_side();
        let diagonal = |ring: usize, side: usize| {
            let [from, to] = border[side].map(|end| end as usize);
            let corners =
                [rings[ring][from], rings[ring][to], rings[ring + 1][to], rings[ring + 1][from]];
            if self.rises(corners, in_hole[side]) {
                Diagonal::Rising
            } else {
                Diagonal::Falling
            }
        };
        let tube = Tube {
            points,
            border: border.clone(),
            rings: rings.clone(),
            diagonal: &diagonal,
        };
        let solid = if scale.min_element() > 0.0 {
            tube.capped(0..=slices)?
        } else {
            ridged(&tube, scale.max_position())?
        };
        let weld = Tolerance::for_reach(solid.bounds().reach()).weld;
        match (!is_planar).then(|| solid.self_contact(weld).crossing).flatten() {
            None => Ok(solid),
            Some(point) => {
                let message = format!("the walls pass through each other at {}", place(point));
                Err(Problem::new(message)
                    .help("scale or twist it less, or widen the outline there"))
            }
        }
    }

    fn stretched_ring(&self, points: &[DVec3], scale: DVec2, share: f64) -> Vec<DVec3> {
        let turn = DVec2::new(cos_degrees(self.twist * share), -sin_degrees(self.twist * share));
        let size = DVec2::ONE.lerp(scale, share);
        let placed =
            |point: &DVec3| (turn.rotate(point.truncate()) * size).extend(self.height * share);
        points.iter().map(placed).collect()
    }
}

/// A tube whose last ring is a line along `axis`. Each wall under it takes in all the points of
/// that line which it passes, so that the walls on the two sides join.
fn ridged(tube: &Tube, axis: usize) -> Result<Polyhedron> {
    let (top, below) = tube.rings.split_last().expect("there are rings");
    let (mut solid, numbers) = tube.numbered(0..=below.len() - 1);
    tube.add_walls(&mut solid, 0, &numbers);
    let tolerance = Tolerance::for_reach(solid.bounds().reach());
    let mut ridge = top.clone();
    ridge.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
    ridge.dedup_by(|next, kept| next[axis] - kept[axis] <= tolerance.weld);
    let first = solid.points.len();
    let on_ridge = |point: u32| {
        (first + ridge.partition_point(|at| at[axis] <= top[point as usize][axis]) - 1) as u32
    };
    solid.points.extend(&ridge);
    for &[from, to] in &tube.border {
        let [start, end] = [from, to].map(|point| numbers[numbers.len() - 1][point as usize]);
        let [mut at, goal] = [to, from].map(on_ridge);
        solid.add(&[start, end, at]);
        while at != goal {
            let next = if goal > at { at + 1 } else { at - 1 };
            solid.add(&[start, at, next]);
            at = next;
        }
    }
    let cap =
        fill(&tube.points, &tube.border, &Plane::XY, tolerance.band).ok_or_else(unfillable)?;
    for (ring, _) in cap.faces() {
        let corners = ring.iter().rev().map(|&point| numbers[0][point as usize]);
        solid.add_on(Plane::XY.flipped(), None, corners);
    }
    finished(solid)
}
