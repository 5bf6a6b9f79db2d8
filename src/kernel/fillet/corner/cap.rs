//! Bands that stop short of a corner, and the cap or the tapers that close the gap.

use super::Site;
use super::dome::{self, Arc, RimPoint};
use crate::geometry::{Colour, sides};
use crate::kernel::fillet::Fit;
use crate::kernel::fillet::patch::Side;
use crate::kernel::fillet::strips::{Border, Mark};
use crate::model::Profile;
use glam::{DVec2, DVec3};

/// A smooth cap or a taper starts this many sizes before the bands would meet.
const SETBACK: f64 = 0.5;
/// A taper leaves its band at least this share of its length.
const KEPT: f64 = 0.6;
/// More strips than this meet short of a taper's tip.
const FEW_STRIPS: usize = 12;
/// They do so at this share of the way to it.
const HUB: f64 = 0.75;
/// A gap in a rim gets no more points than one this many sizes long.
const LONGEST_GAP: f64 = 6.0;

impl Site<'_, '_> {
    /// The border square across a band.
    pub(super) fn square_border(&mut self, spoke: usize, station: f64) -> Border {
        let arm = self.arm(spoke);
        let [left, right] = arm.sides(station);
        let mark = |rail: usize| {
            let at = DVec2::new(station, rail as f64);
            let point = match rail {
                0 => self.draft.point_on(left, arm.point(at)),
                _ if rail == arm.band.strips => self.draft.point_on(right, arm.point(at)),
                _ => self.draft.point(arm.point(at)),
            };
            Mark { at, point }
        };
        (0..=arm.band.strips).map(mark).collect()
    }

    /// The stations at which a band's left rail and the next one's right cross.
    fn crossing(&self, spoke: usize) -> Option<[f64; 2]> {
        let has_neighbour = self.count() > 1 && self.is_taken(spoke) && self.is_taken(spoke + 1);
        has_neighbour.then(|| self.arm(spoke).crossing(self.arm(spoke + 1), self.draft.sizes))?
    }

    /// How far from the corner a band is clear of what lies on its left and on its right.
    fn clearance(&self, spoke: usize) -> f64 {
        let arm = self.arm(spoke);
        let before = spoke + self.count() - 1;
        let past_spoke = |other: usize, rail: f64| {
            let surface = self.draft.patches.surface;
            let [ours, theirs] =
                [spoke, other].map(|at| surface.direction(self.spoke(at).half_edge));
            let offset = arm.point(DVec2::Y * rail) - self.draft.position(self.corner.point);
            let aside = offset.reject_from_normalized(ours);
            let run = aside.length_squared() * theirs.dot(ours) / theirs.dot(aside);
            if theirs.dot(aside) > 0.0 && !self.is_taken(other) {
                run
            } else {
                0.0
            }
        };
        let left = self
            .crossing(spoke)
            .map_or_else(|| past_spoke(spoke + 1, 0.0), |found| found[0]);
        let right = self
            .crossing(before)
            .map_or_else(|| past_spoke(before, arm.width()), |found| found[1]);
        left.max(right)
    }

    /// Narrows each band to the corner's own point, which leaves the other edges as they are.
    pub(super) fn taper(&mut self) -> Fit<()> {
        for spoke in 0..self.count() {
            let Some(arm) = self.arms[spoke] else { continue };
            let width = arm.point(DVec2::ZERO).distance(arm.point(DVec2::Y * arm.width()));
            let clear = self.clearance(spoke).max(0.0);
            let length = arm.band.corners[1] - arm.band.corners[0];
            let run = (SETBACK * width).min((1.0 - KEPT) * length);
            // A section ends on creases, which often lead on to the tip.
            let bends = arm.bends_between(clear + run / 2.0, clear + 2.0 * run, 0.0);
            let station = bends.first().copied().unwrap_or(clear + run);
            self.borders[spoke] = self.square_border(spoke, station);

            let across = self.arc_across(spoke);
            let [left, right] = arm.sides(station);
            let row: Vec<u32> = across.points.iter().map(|end| end.point).collect();
            let tip = self.corner.point;
            // A cut follows the facets under it, which would stand a thin triangle on edge.
            let hub = if arm.band.strips > FEW_STRIPS {
                let crown = arm.point(DVec2::new(station, arm.width() / 2.0));
                self.draft.point(crown.lerp(self.draft.position(tip), HUB))
            } else {
                tip
            };
            self.draft.join_rows(&[hub], &row, across.colours);
            self.draft.triangle([tip, row[0], hub], across.colours[0]);
            self.draft.triangle([tip, hub, row[row.len() - 1]], across.colours[1]);
            self.draft.cut(left, [tip, row[row.len() - 1]])?;
            self.draft.cut(right, [row[0], tip])?;
        }
        Ok(())
    }

    /// Closes a corner whose edges are all taken.
    pub(super) fn cap(&mut self) -> Fit<bool> {
        let count = self.count();
        let are_alike = (0..count).all(|spoke| self.is_convex(spoke) == self.is_convex(0));
        let crossings: Option<Vec<[f64; 2]>> =
            (0..count).map(|spoke| self.crossing(spoke)).collect();
        match crossings.filter(|_| are_alike) {
            Some(crossings) if self.draft.sizes.profile == Profile::Chamfer => {
                self.bevel(&crossings)
            }
            Some(crossings) => self.dome(Some(&crossings))?,
            None if count == 3 => return Ok(false),
            None => self.dome(None)?,
        }
        Ok(true)
    }

    /// Chamfers end where they cross on each face, and one more face joins those points.
    fn bevel(&mut self, crossings: &[[f64; 2]]) {
        let count = self.count();
        let mut ring = Vec::new();
        let mut colour = None;
        for (spoke, crossing) in crossings.iter().enumerate() {
            let position = self.arm(spoke).point(DVec2::X * crossing[0]);
            ring.push(self.draft.point_on(self.sector(spoke), position));
            colour = colour.max(self.draft.colour_on(self.sector(spoke), position));
        }
        for spoke in 0..count {
            let before = (spoke + count - 1) % count;
            let left = Mark { at: DVec2::X * crossings[spoke][0], point: ring[spoke] };
            let right = Mark {
                at: DVec2::new(crossings[before][1], 1.0),
                point: ring[before],
            };
            self.set_border(spoke, vec![left, right]);
        }
        if let [a, b, c] = ring[..] {
            return self.draft.triangle([a, b, c], colour);
        }
        let sum: DVec3 = ring.iter().map(|&point| self.draft.position(point)).sum();
        let middle = self.draft.point(sum / count as f64);
        for [from, to] in sides(&ring) {
            self.draft.triangle([from, to, middle], colour);
        }
    }

    /// With the `crossings` of bands that are alike, the cap is the ball's own surface.
    fn dome(&mut self, crossings: Option<&[[f64; 2]]>) -> Fit<()> {
        let count = self.count();
        let sizes = self.draft.sizes;
        let setback = if crossings.is_some() { 0.0 } else { SETBACK * sizes.size };
        let floor = if crossings.is_some() { f64::MIN } else { 0.0 };
        for spoke in 0..count {
            let station = self.clearance(spoke).max(floor) + setback;
            self.borders[spoke] = self.square_border(spoke, station);
        }
        // Over curved sides the bands agree on the ball only to the tolerance.
        for spoke in 0..count {
            let next = &self.borders[(spoke + 1) % count];
            let [ours, theirs] = [self.borders[spoke][0], next[next.len() - 1]];
            let apart = self
                .draft
                .position(ours.point)
                .distance(self.draft.position(theirs.point));
            if let Some(crossings) = crossings.filter(|_| apart < sizes.size / 8.0) {
                let position = self.arm(spoke).point(DVec2::X * crossings[spoke][0]);
                let point = self.draft.point_on(self.sector(spoke), position);
                self.borders[spoke][0].point = point;
                self.borders[(spoke + 1) % count]
                    .last_mut()
                    .expect("it has marks")
                    .point = point;
            }
        }
        let rim = self.rim(crossings.is_some())?;
        match crossings {
            Some(_) => dome::add_ball(self.draft, &rim),
            None => dome::add_smooth(self.draft, &rim),
        }
        Ok(())
    }

    /// The ends of the bands, counter-clockwise, and the cuts between those that do not meet.
    fn rim(&mut self, is_ball: bool) -> Fit<Vec<Arc>> {
        let across: Vec<Arc> = (0..self.count()).map(|spoke| self.arc_across(spoke)).collect();
        let firsts: Vec<RimPoint> = across.iter().map(|arc| arc.points[0]).collect();
        let mut rim = Vec::new();
        for (spoke, arc) in across.into_iter().enumerate() {
            let ends = [arc.points[arc.points.len() - 1], firsts[(spoke + 1) % self.count()]];
            let (side, colour) = (self.sector(spoke), arc.colours[1]);
            rim.push(arc);
            if ends[0].point == ends[1].point {
                continue;
            }
            rim.push(if is_ball {
                self.draft.cut(side, [ends[1].point, ends[0].point])?;
                Arc { points: ends.to_vec(), colours: [colour; 2] }
            } else {
                self.cut_between(side, ends, colour)?
            });
        }
        Ok(rim)
    }

    /// A smooth cap takes its slope from the rim's points, so it needs them all along a cut.
    fn cut_between(
        &mut self,
        side: Side,
        [from, to]: [RimPoint; 2],
        colour: Option<Colour>,
    ) -> Fit<Arc> {
        let sizes = self.draft.sizes;
        let steps =
            sizes.steps_for((from.position.distance(to.position) / sizes.size).min(LONGEST_GAP));
        let mut points = vec![from];
        for share in (1..steps).map(|step| step as f64 / steps as f64) {
            let point = self.draft.point_on(side, from.position.lerp(to.position, share));
            let normal = from.normal.lerp(to.normal, share);
            points.push(RimPoint { point, position: self.draft.position(point), normal, ..from });
        }
        points.push(to);
        for pair in points.windows(2) {
            self.draft.cut(side, [pair[1].point, pair[0].point])?;
        }
        Ok(Arc { points, colours: [colour; 2] })
    }

    fn arc_across(&self, spoke: usize) -> Arc {
        let arm = self.arm(spoke);
        let outward = if self.is_convex(spoke) { 1.0 } else { -1.0 };
        let rim_point = |&Mark { at, point }: &Mark| {
            let (position, centre) = (self.draft.position(point), arm.centre(at.x));
            RimPoint {
                point,
                position,
                centre,
                normal: (position - centre).normalize_or_zero() * outward,
            }
        };
        let points: Vec<RimPoint> = self.borders[spoke].iter().rev().map(rim_point).collect();
        let ends = [(spoke + self.count() - 1, points[0]), (spoke, points[points.len() - 1])];
        let colours =
            ends.map(|(sector, end)| self.draft.colour_on(self.sector(sector), end.position));
        Arc { points, colours }
    }
}
