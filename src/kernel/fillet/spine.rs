//! Rolls a ball along an edge, and finds the pairs of facets that it touches in turn.
//!
//! While it touches one pair, its centre runs straight and it sweeps part of a cylinder. A chamfer
//! takes the ball that touches as far from the edge as the chamfer is to reach.

use super::edges::{Edge, is_sharp_turn};
use super::patch::{Patches, Side};
use super::{Fit, Misfit, Sizes};
use crate::geometry::Plane;
use glam::DVec3;

/// The most corrections to the place of one ball.
const CORRECTIONS: usize = 16;
/// The most balls that are set along one crease.
const BALLS_PER_CREASE: f64 = 64.0;
/// The most times that the way between two balls is halved.
const HALVINGS: u32 = 10;
/// Facets whose normals are nearer than this are one to the ball.
const PARALLEL: f64 = 1e-4;

/// A ball that touches both sides of an edge.
#[derive(Clone, Copy)]
pub struct Ball {
    pub centre: DVec3,
    /// Negative if the ball is inside the solid.
    pub height: f64,
    /// On the left and on the right.
    pub facets: [u32; 2],
    pub planes: [Plane; 2],
    /// The crease of the edge that it lies beside.
    pub crease: u32,
}

/// The ball as it passes from one pair of facets to the next.
#[derive(Clone, Copy)]
pub struct Joint {
    pub centre: DVec3,
    /// Where the two cylinders meet on each side, which is on the crease if the facet changes.
    pub contacts: [DVec3; 2],
    /// How far the worse of those is from the surface.
    pub gap: f64,
}

/// Rolls a ball along one edge.
pub struct Roller<'a> {
    pub patches: &'a Patches<'a>,
    pub sizes: &'a Sizes,
    pub edge: &'a Edge,
    /// How far the ball may cut into a facet that it does not rest on. A ball as round as a curve
    /// cuts into all that curve's facets.
    pub slack: f64,
}

impl Ball {
    /// The way that its centre runs.
    pub fn heading(&self) -> DVec3 {
        let [left, right] = self.planes.map(|plane| plane.normal);
        left.cross(right).normalize_or_zero() * -self.height.signum()
    }

    /// Where it touches each facet's plane.
    pub fn contacts(&self) -> [DVec3; 2] {
        self.planes.map(|plane| plane.foot(self.centre))
    }

    /// The angle between those.
    pub fn angle(&self) -> f64 {
        self.planes[0].normal.angle_between(self.planes[1].normal)
    }

    /// The same ball, rolled on along its planes until it is level with `point`.
    pub fn abreast_of(&self, point: DVec3) -> Self {
        let centre = self.centre + (point - self.centre).project_onto_normalized(self.heading());
        Self { centre, ..*self }
    }

    fn keeps_side(&self, next: &Self, side: usize) -> bool {
        let [ours, theirs] = [self, next].map(|ball| ball.planes[side]);
        let contact = theirs.foot(next.centre);
        ours.normal.distance(theirs.normal) < PARALLEL
            && ours.distance(contact).abs() < PARALLEL * self.height.abs()
    }

    /// Whether both sweep one cylinder.
    pub fn runs_with(&self, next: &Self) -> bool {
        self.keeps_side(next, 0) && self.keeps_side(next, 1)
    }

    /// A ball that was set where the edge bends too tightly for it is pushed back or ahead.
    fn is_behind(&self, earlier: &Self) -> bool {
        let heading = earlier.heading() + self.heading();
        (0..2).all(|side| (self.contacts()[side] - earlier.contacts()[side]).dot(heading) <= 0.0)
    }
}

impl Roller<'_> {
    /// A ball for each cylinder along the edge, in order.
    pub fn roll(&self) -> Fit<Vec<Ball>> {
        let mut spaced: Vec<Ball> = Vec::new();
        for &crease in &self.edge.path {
            let before = spaced.last().copied();
            for ball in self.balls_along(crease) {
                if spaced.last().is_none_or(|last| !ball.is_behind(last)) {
                    spaced.push(ball);
                }
            }
            let stalled = spaced
                .last()
                .filter(|last| before.is_some_and(|ball| ball.runs_with(last)));
            spaced.extend(stalled.and_then(|last| self.turned_on_the_spot(last, crease)));
        }
        let Some(&first) = spaced.first() else {
            return Err(Misfit(self.patches.surface.ends(self.edge.path[0])[0]));
        };
        spaced.extend(self.edge.is_closed.then_some(first));
        let mut balls = vec![first];
        for pair in spaced.windows(2) {
            self.fill_between(pair[0], pair[1], HALVINGS, &mut balls);
        }
        balls.dedup_by(|next, kept| kept.runs_with(next));
        if self.edge.is_closed && balls[balls.len() - 1].runs_with(&first) {
            balls.pop();
        }
        if !self.edge.is_closed {
            let [start, end] = self.edge.ends(self.patches.surface);
            let before = self.past_end(&balls[0], start, -1.0);
            let after = self.past_end(&balls[balls.len() - 1], end, 1.0);
            balls = before.into_iter().rev().chain(balls).chain(after).collect();
        }
        Ok(balls)
    }

    /// The cylinders past an end of the edge, as far as its sides go on smoothly. A mitre or an
    /// open end may need them. `way` is 1 for onward, and -1 for back.
    fn past_end(&self, last: &Ball, end: DVec3, way: f64) -> Vec<Ball> {
        let mut found = Vec::new();
        let mut ball = *last;
        let step = self.sizes.size / 2.0;
        let to_end = (end - ball.centre)
            .dot(ball.heading() * way)
            .clamp(0.0, self.sizes.reach);
        for _ in 0..((to_end + self.sizes.reach) / step) as usize {
            let centre = ball.centre + ball.heading() * way * step;
            let Some(next) = self.settle(Ball { centre, ..ball }) else { break };
            let mut run = vec![if way > 0.0 { ball } else { next }];
            self.fill_between(run[0], if way > 0.0 { next } else { ball }, HALVINGS, &mut run);
            run.dedup_by(|next, kept| kept.runs_with(next));
            if !run.windows(2).all(|pair| self.joins_smoothly(&pair[0], &pair[1])) {
                break;
            }
            if way < 0.0 {
                run.reverse();
            }
            found.extend(&run[1..]);
            ball = next;
        }
        found
    }

    fn joins_smoothly(&self, before: &Ball, after: &Ball) -> bool {
        !after.is_behind(before)
            && !is_sharp_turn(before.heading().angle_between(after.heading()))
            && self.joint(before, after).gap <= self.sizes.tolerance / 2.0
    }

    /// The ball on the two facets of a crease, at `share` of its length.
    fn ball_on(&self, crease: u32, share: f64) -> Option<Ball> {
        let surface = self.patches.surface;
        let [from, to] = surface.ends(crease);
        let facets = surface.beside(crease);
        let planes = facets.map(|facet| *surface.plane(facet));
        let turn = surface.turn(crease);
        let height = self.sizes.radius_for(turn.abs()).copysign(-turn);
        let centre = Plane::at_heights(planes, from.lerp(to, share), [height; 2])?;
        Some(Ball { centre, height, facets, planes, crease })
    }

    fn balls_along(&self, crease: u32) -> impl Iterator<Item = Ball> {
        let [from, to] = self.patches.surface.ends(crease);
        let sides = self.patches.sides_at(self.patches.surface.beside(crease));
        let is_planar = sides.iter().all(|&side| self.patches.only_facet(side).is_some());
        let wanted = if is_planar {
            1.0
        } else {
            from.distance(to) / self.sizes.size
        };
        let count = wanted.ceil().clamp(1.0, BALLS_PER_CREASE);
        let shares = (0..count as u32).map(move |step| (f64::from(step) + 0.5) / count);
        shares.filter_map(move |share| self.settle(self.ball_on(crease, share)?))
    }

    /// A ball as round as both its sides gets no further, yet passes on to a crease's facets.
    fn turned_on_the_spot(&self, last: &Ball, crease: u32) -> Option<Ball> {
        let next = self.ball_on(crease, 0.5)?.abreast_of(last.centre);
        let joint = self
            .exact_joint(last, &next)
            .filter(|joint| joint.gap <= self.sizes.snap)?;
        let next = next.abreast_of(joint.centre);
        let cuts_in = |side: Side| {
            let plane = self.patches.plane_under(side, next.centre, self.sizes.reach);
            plane.is_none_or(|plane| (plane.distance(next.centre) - next.height).abs() > self.slack)
        };
        let fits = !self.patches.sides_at(next.facets).into_iter().any(cuts_in);
        (fits && !next.is_behind(last)).then_some(next)
    }

    /// Moves a ball the shortest way to where it rests on both sides.
    fn settle(&self, mut ball: Ball) -> Option<Ball> {
        let mut best = (self.slack, None);
        for _ in 0..CORRECTIONS {
            let sides = self.patches.sides_at(ball.facets);
            for (index, side) in sides.into_iter().enumerate() {
                ball.facets[index] = self.resting_facet(&ball, index, side)?;
                ball.planes[index] = *self.patches.surface.plane(ball.facets[index]);
            }
            let centre = Plane::at_heights(ball.planes, ball.centre, [ball.height; 2])?;
            let step = centre.distance(ball.centre);
            ball.centre = centre;
            if step <= self.patches.surface.noise {
                return Some(ball);
            }
            // Over a saddle the ball can go back and forth between facets, by very little.
            if step < best.0 {
                best = (step, Some(ball));
            }
        }
        best.1
    }

    fn resting_facet(&self, ball: &Ball, index: usize, side: Side) -> Option<u32> {
        let surface = self.patches.surface;
        let under = self.patches.facet_under(side, ball.centre, self.sizes.reach)?;
        let former = ball.facets[index];
        let [ours, theirs] =
            [former, under].map(|facet| surface.plane(facet).distance(ball.centre));
        let contact = surface.plane(former).foot(ball.centre);
        let stays = under != former
            && (ours - theirs).abs() <= self.slack
            && self.patches.nearest(side, contact).is_some_and(|(facet, nearest)| {
                facet == former && nearest.distance(contact) <= 2.0 * surface.noise
            });
        Some(if stays { former } else { under })
    }

    /// Adds the balls after `first`, up to `last`, so that no facet between them is missed.
    fn fill_between(&self, first: Ball, last: Ball, halvings: u32, balls: &mut Vec<Ball>) {
        let is_direct = halvings == 0
            || first.runs_with(&last)
            || first.centre.distance(last.centre) <= self.sizes.spacing
            || self
                .exact_joint(&first, &last)
                .is_some_and(|joint| joint.gap <= self.sizes.snap);
        let centre = first.centre.midpoint(last.centre);
        let mut middles = [first, last]
            .into_iter()
            .filter(|_| !is_direct)
            .filter_map(|ball| self.settle(Ball { centre, ..ball }));
        match middles.find(|middle| !middle.is_behind(&first) && !last.is_behind(middle)) {
            Some(middle) => {
                self.fill_between(first, middle, halvings - 1, balls);
                self.fill_between(middle, last, halvings - 1, balls);
            }
            None => balls.push(last),
        }
    }

    /// Where one cylinder gives way to the next.
    pub fn joint(&self, before: &Ball, after: &Ball) -> Joint {
        self.exact_joint(before, after).unwrap_or_else(|| {
            // Their axes are all but parallel, so any place between them serves.
            let middle = before.centre.midpoint(after.centre);
            self.joint_at(before, after, self.nearest_centre(before, after).unwrap_or(middle))
        })
    }

    /// Where the two axes come nearest, if that is near the balls.
    fn nearest_centre(&self, before: &Ball, after: &Ball) -> Option<DVec3> {
        let [ours, theirs] = [before.heading(), after.heading()];
        let across = ours.cross(theirs).cross(theirs).try_normalize()?;
        let run = across.dot(after.centre - before.centre) / across.dot(ours);
        let centre = before.centre + ours * run;
        let centre = centre.midpoint(after.abreast_of(centre).centre);
        self.is_between(before, after, centre).then_some(centre)
    }

    fn is_between(&self, before: &Ball, after: &Ball, centre: DVec3) -> bool {
        let way = before.centre.distance(centre) + centre.distance(after.centre);
        way <= 2.0 * before.centre.distance(after.centre) + self.sizes.size
    }

    /// The joint at which the ball touches all the facets of both, if there is one.
    fn exact_joint(&self, before: &Ball, after: &Ball) -> Option<Joint> {
        let approach = |plane: &Plane| plane.normal.dot(before.heading());
        let excess = |plane: &Plane, centre: DVec3| plane.distance(centre) - before.height;
        let [left, right] = &after.planes;
        let plane = if approach(left).abs() > approach(right).abs() {
            left
        } else {
            right
        };
        let run = excess(plane, before.centre) / approach(plane);
        let centre = before.centre - before.heading() * run;
        let touches = |plane: &Plane| excess(plane, centre).abs() <= self.sizes.snap / 16.0;
        (self.is_between(before, after, centre) && after.planes.iter().all(touches))
            .then(|| self.joint_at(before, after, centre))
    }

    fn joint_at(&self, before: &Ball, after: &Ball, centre: DVec3) -> Joint {
        let mut joint = Joint { centre, contacts: [centre; 2], gap: 0.0 };
        for (index, side) in self.sides_between(before, after).into_iter().enumerate() {
            let planes = [before.planes[index], after.planes[index]];
            let feet = planes.map(|plane| plane.foot(centre));
            let mitre = Plane::at_heights(planes, centre, [0.0; 2]).filter(|mitre| {
                mitre.distance(feet[0]) <= 2.0 * feet[0].distance(feet[1]) + self.sizes.snap
            });
            let contact = match mitre {
                None if before.keeps_side(after, index) => {
                    self.contact(&Ball { centre, ..*before }, index)
                }
                _ => mitre.unwrap_or(feet[0].midpoint(feet[1])),
            };
            let plane = self.patches.plane_under(side, contact, self.sizes.reach);
            joint.gap = joint
                .gap
                .max(plane.map_or(f64::MAX, |plane| plane.distance(contact).abs()));
            joint.contacts[index] = plane.map_or(contact, |plane| plane.foot(contact));
        }
        joint
    }

    /// Where a ball touches its left (0) or right (1) side. Astride a crease that runs along with
    /// it, that is on the crease, and not where it touches either facet's plane.
    pub fn contact(&self, ball: &Ball, index: usize) -> DVec3 {
        let side = self.patches.sides_at(ball.facets)[index];
        let foot = ball.contacts()[index];
        let under = self.patches.facet_under(side, foot, self.sizes.reach);
        let is_astride = under.is_some_and(|under| under != ball.facets[index]);
        let nearest = is_astride.then(|| self.patches.nearest(side, ball.centre)).flatten();
        let aside =
            nearest.map(|(_, nearest)| (nearest - foot).reject_from_normalized(ball.heading()));
        foot + aside
            .filter(|aside| aside.length() < ball.height.abs() / 3.0)
            .unwrap_or(DVec3::ZERO)
    }

    /// The left and the right side, as they face between two balls.
    pub fn sides_between(&self, before: &Ball, after: &Ball) -> [Side; 2] {
        let [ours, theirs] = [before, after].map(|ball| self.patches.sides_at(ball.facets));
        [0, 1].map(|index| ours[index].midway_to(theirs[index]))
    }
}
