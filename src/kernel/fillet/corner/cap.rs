//! Bands that stop short of a corner, and the cap or the tapers that close the gap.

use super::Site;
use crate::geometry::{Colour, nearest_on_segment, sides};
use crate::kernel::fillet::Fit;
use crate::kernel::fillet::strips::{Border, Mark};
use crate::model::Profile;
use glam::{DVec2, DVec3};

/// A smooth cap or a taper starts this many sizes before the bands would meet.
const SETBACK: f64 = 0.5;
/// A taper leaves its band at least this share of its length.
const KEPT: f64 = 0.6;

/// A point of a cap's rim.
#[derive(Clone, Copy)]
struct RimPoint {
    point: u32,
    position: DVec3,
    /// On a ball, its centre. Otherwise a point ahead, on the band's tangent.
    guide: DVec3,
}

/// One stretch of a cap's rim, from a corner of it to the next.
struct Arc {
    points: Vec<RimPoint>,
    /// Those of its first and its second half.
    colours: [Option<Colour>; 2],
}

/// The shape of a cap.
enum Dome {
    /// What a ball leaves as it goes between these centres.
    Ball { centres: Vec<DVec3>, middle: DVec3, axis: DVec3, radius: f64 },
    /// Curves that leave the rim along the bands, and all arrive at `apex` in one plane.
    Smooth { apex: DVec3, axis: DVec3 },
}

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
        let tip = self.corner.point;
        for spoke in 0..self.count() {
            let Some(arm) = self.arms[spoke] else { continue };
            let width = arm.point(DVec2::ZERO).distance(arm.point(DVec2::Y * arm.width()));
            let clear = self.clearance(spoke).max(0.0);
            let run = (SETBACK * width).min((1.0 - KEPT) * arm.band.length());
            let border = self.square_border(spoke, clear + run);
            let [left, right] = arm.sides(clear + run);
            let ends = [border[0].point, border[border.len() - 1].point];
            let colours = [(left, ends[0]), (right, ends[1])]
                .map(|(side, point)| self.draft.colour_on(side, self.draft.position(point)));
            let row: Vec<u32> = border.iter().map(|mark| mark.point).collect();
            self.draft
                .join_rows(&row, &[tip], |share| colours[usize::from(share > 0.5)]);
            self.draft.cut(left, [tip, ends[0]])?;
            self.draft.cut(right, [ends[1], tip])?;
            self.set_border(spoke, border);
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
        let rim = self.rim(crossings)?;
        let dome = Dome::over(&rim, crossings.is_some().then_some(sizes.size));
        self.fill_dome(&rim, &dome);
        Ok(())
    }

    /// The ends of the bands, counter-clockwise, and the cuts between those that do not meet.
    fn rim(&mut self, crossings: Option<&[[f64; 2]]>) -> Fit<Vec<Arc>> {
        let count = self.count();
        let across: Vec<Arc> = (0..count)
            .map(|spoke| self.arc_across(spoke, crossings.is_some()))
            .collect();
        let firsts: Vec<RimPoint> = across.iter().map(|arc| arc.points[0]).collect();
        let mut rim = Vec::new();
        for (spoke, arc) in across.into_iter().enumerate() {
            let mut path = vec![arc.points[arc.points.len() - 1], firsts[(spoke + 1) % count]];
            let colours = [arc.colours[1]; 2];
            rim.push(arc);
            if path[0].point == path[1].point {
                continue;
            }
            if let Some(crossings) = crossings {
                let (arm, station) = (self.arm(spoke), crossings[spoke][0]);
                let point = self.draft.point_on(self.sector(spoke), arm.point(DVec2::X * station));
                let position = self.draft.position(point);
                if path
                    .iter()
                    .all(|end| end.position.distance(position) > self.draft.sizes.spacing)
                {
                    path.insert(1, RimPoint { point, position, guide: arm.centre(station) });
                }
            }
            for pair in path.windows(2) {
                self.draft.cut(self.sector(spoke), [pair[1].point, pair[0].point])?;
                rim.push(Arc { points: pair.to_vec(), colours });
            }
        }
        Ok(rim)
    }

    fn arc_across(&self, spoke: usize, is_ball: bool) -> Arc {
        let arm = self.arm(spoke);
        let rim_point = |&Mark { at, point }: &Mark| RimPoint {
            point,
            position: self.draft.position(point),
            guide: if is_ball {
                arm.centre(at.x)
            } else {
                arm.point(at.with_x(at.x / 2.0))
            },
        };
        let points: Vec<RimPoint> = self.borders[spoke].iter().rev().map(rim_point).collect();
        let ends = [(spoke + self.count() - 1, points[0]), (spoke, points[points.len() - 1])];
        let colours =
            ends.map(|(sector, end)| self.draft.colour_on(self.sector(sector), end.position));
        Arc { points, colours }
    }

    /// Each arc of the rim shrinks to the apex, row by row.
    fn fill_dome(&mut self, rim: &[Arc], dome: &Dome) {
        let points = || rim.iter().flat_map(|arc| &arc.points);
        let widest = points().map(|point| dome.angle_to(point)).fold(0.0, f64::max);
        let rows = self.draft.sizes.steps_for(widest);
        let mut outer: Vec<Vec<u32>> = rim
            .iter()
            .map(|arc| arc.points.iter().map(|end| end.point).collect())
            .collect();
        for row in (0..rows).rev() {
            let share = row as f64 / rows as f64;
            let starts: Vec<u32> = (rim.iter())
                .map(|arc| self.draft.point(dome.point(&arc.points[0], share)))
                .collect();
            for (index, arc) in rim.iter().enumerate() {
                let steps = ((arc.points.len() - 1) * row).div_ceil(rows);
                let mut inner = vec![starts[index]];
                for step in 1..steps {
                    let toward = arc.at(step as f64 / steps as f64);
                    inner.push(self.draft.point(dome.point(&toward, share)));
                }
                inner.extend((row > 0).then_some(starts[(index + 1) % rim.len()]));
                self.draft.join_rows(&inner, &outer[index], |along| {
                    arc.colours[usize::from(along > 0.5)]
                });
                outer[index] = inner;
            }
        }
    }
}

impl Arc {
    fn at(&self, share: f64) -> RimPoint {
        let along = share * (self.points.len() - 1) as f64;
        let [from, to] = [self.points[along as usize], self.points[along as usize + 1]];
        RimPoint {
            position: from.position.lerp(to.position, along.fract()),
            guide: from.guide.lerp(to.guide, along.fract()),
            ..from
        }
    }
}

impl Dome {
    /// A ball's if it has a `radius`.
    fn over(rim: &[Arc], radius: Option<f64>) -> Self {
        let points = || rim.iter().flat_map(|arc| &arc.points[1..]);
        let middle = points().map(|point| point.guide).sum::<DVec3>() / points().count() as f64;
        let Some(radius) = radius else {
            let axis = crate::geometry::Plane::area_vector(points().map(|point| point.position));
            return Self::Smooth { apex: middle, axis: axis.normalize_or_zero() };
        };
        let corners = rim.iter().map(|arc| &arc.points[0]);
        let outward = corners.clone().map(|corner| corner.position - corner.guide);
        let centres = corners.map(|corner| corner.guide).collect();
        Self::Ball {
            centres,
            middle,
            axis: outward.sum::<DVec3>().normalize_or_zero(),
            radius,
        }
    }

    /// About how far the surface turns from the apex to a point of the rim.
    fn angle_to(&self, rim: &RimPoint) -> f64 {
        match self {
            Self::Ball { axis, .. } => axis.angle_between(rim.position - rim.guide),
            Self::Smooth { .. } => std::f64::consts::FRAC_PI_2,
        }
    }

    /// The point at `share` of the way from the apex to a point of the rim.
    fn point(&self, rim: &RimPoint, share: f64) -> DVec3 {
        match *self {
            Self::Ball { ref centres, middle, axis, radius } => {
                let aside = (rim.position - rim.guide)
                    .reject_from_normalized(axis)
                    .normalize_or_zero();
                let (sine, cosine) = (self.angle_to(rim) * share).sin_cos();
                let guess = middle.lerp(rim.guide, share) + (axis * cosine + aside * sine) * radius;
                let pairs = centres
                    .iter()
                    .flat_map(|&from| centres.iter().map(move |&to| [from, to]));
                let centre = pairs
                    .map(|[from, to]| nearest_on_segment(guess, from, to))
                    .min_by(|a, b| a.distance_squared(guess).total_cmp(&b.distance_squared(guess)))
                    .expect("a rim has corners");
                centre + (guess - centre).normalize_or(axis) * radius
            }
            Self::Smooth { apex, axis } => {
                let level = apex + (rim.guide - apex).reject_from_normalized(axis) / 2.0;
                let [a, b, c] = [[apex, level], [level, rim.guide], [rim.guide, rim.position]]
                    .map(|[from, to]| from.lerp(to, share));
                a.lerp(b, share).lerp(b.lerp(c, share), share)
            }
        }
    }
}
