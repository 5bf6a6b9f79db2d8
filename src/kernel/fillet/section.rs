//! The cross-sections of a rounding, from one end of its edge to the other.

use super::edges::{Edge, is_sharp_turn};
use super::patch::{Patches, Side};
use super::spine::{Ball, Roller};
use super::{Fit, Misfit, Sizes};
use crate::model::{EDGE_TURN, Profile};
use glam::DVec3;

/// A section that strays this many tolerances from the cylinder beside it gets a true one near it.
const STRAY: f64 = 2.0;
/// The corrections to how far a chamfer reaches over a curved side.
const CORRECTIONS: usize = 3;

/// One side of a band may go back by this share of what the other goes on, as it does at a pole.
const BACKWARD: f64 = 0.15;
/// The slope of a rail, out of the band or across it, past which there is a step.
const STEEPEST: f64 = 0.2;

/// An arc from one side of an edge to the other, or a chamfer's line.
#[derive(Clone, Copy)]
pub struct Section {
    pub centre: DVec3,
    /// Its left and its right end.
    pub contacts: [DVec3; 2],
    /// The angle of the arc. At a mitre the contacts are further apart, and it is an ellipse's.
    pub angle: f64,
    pub sides: [Side; 2],
    /// The way that the ball leaves it.
    pub heading: DVec3,
}

impl Section {
    /// The point at `share` of the way from left to right.
    pub fn point(&self, share: f64) -> DVec3 {
        let [left, right] = self.contacts.map(|contact| contact - self.centre);
        let weight = |share: f64| (share * self.angle).sin() / self.angle.sin();
        self.centre + left * weight(1.0 - share) + right * weight(share)
    }
}

/// Sets the sections along one edge.
struct Sectioner<'a>(Roller<'a>);

/// A loop's last section is followed by its first. An open edge has one level with each end.
pub fn sections(patches: &Patches, sizes: &Sizes, edge: &Edge) -> Fit<Vec<Section>> {
    let slack = 2.0 * sizes.tolerance.max(sizes.size * facet_sag(patches, edge));
    let sectioner = Sectioner(Roller { patches, sizes, edge, slack });
    let balls = sectioner.without_overtaken(sectioner.0.roll()?);
    let mut sections = sectioner.thin_out(sectioner.sections_of(&balls)?);
    if edge.is_closed && sections.len() < 3 {
        return Err(Misfit(sections[0].point(0.5)));
    }
    for side in 0..2 {
        sectioner.gather_pole(&mut sections, side)?;
    }
    Ok(sections)
}

/// How far the edge's facets fall short of the curve that they stand for, over its radius.
fn facet_sag(patches: &Patches, edge: &Edge) -> f64 {
    let direction = |crease: u32| patches.surface.direction(crease);
    let bends = edge
        .path
        .windows(2)
        .map(|pair| direction(pair[0]).angle_between(direction(pair[1])));
    1.0 - (bends.fold(0.0, f64::max).min(EDGE_TURN.to_radians()) / 2.0).cos()
}

impl Sectioner<'_> {
    /// Drops each cylinder whose neighbours meet before it starts.
    fn without_overtaken(&self, mut balls: Vec<Ball>) -> Vec<Ball> {
        let roller = &self.0;
        let ends = usize::from(!roller.edge.is_closed);
        let mut at = ends;
        while at + ends < balls.len() && balls.len() > 3 - ends {
            let [before, ball, after] =
                [balls.len() - 1, 0, 1].map(|step| balls[(at + step) % balls.len()]);
            let [start, end] = [roller.joint(&before, &ball), roller.joint(&ball, &after)];
            let advance =
                |side: usize| (end.contacts[side] - start.contacts[side]).dot(ball.heading());
            let least = advance(0).min(advance(1));
            if advance(0).max(advance(1)) <= 0.0 || least < -2.0 * roller.slack {
                balls.remove(at);
                at = at.saturating_sub(1).max(ends);
            } else {
                at += 1;
            }
        }
        balls.dedup_by(|next, kept| kept.runs_with(next));
        balls
    }

    fn sections_of(&self, balls: &[Ball]) -> Fit<Vec<Section>> {
        let Roller { patches, edge, .. } = self.0;
        let [start, end] = edge.ends(patches.surface);
        if edge.is_closed && balls.len() < 3 {
            return Err(Misfit(start));
        }
        let mut joints = Vec::with_capacity(balls.len() + 1);
        let last = &balls[balls.len() - 1];
        joints.push(if edge.is_closed {
            self.at_joint(last, &balls[0])?
        } else {
            self.across(&balls[0].abreast_of(start))
        });
        for pair in balls.windows(2) {
            joints.push(self.at_joint(&pair[0], &pair[1])?);
        }
        joints.push(if edge.is_closed {
            joints[0]
        } else {
            self.across(&last.abreast_of(end))
        });
        if !edge.is_closed {
            self.clear_ends(&mut joints, balls);
        }
        let mut sections = Vec::with_capacity(joints.len());
        for (ball, ends) in balls.iter().zip(joints.windows(2)) {
            sections.push(ends[0]);
            sections.extend(self.true_sections(ball, [ends[0], ends[1]]));
        }
        sections.extend(joints.last().filter(|_| !edge.is_closed));
        Ok(sections)
    }

    /// A joint can lie past the end of the edge on one side. The end section goes beyond it.
    fn clear_ends(&self, joints: &mut [Section], balls: &[Ball]) {
        let last = joints.len() - 1;
        for (end, inner, ball, way) in
            [(0, 1, &balls[0], -1.0), (last, last - 1, &balls[last - 1], 1.0)]
        {
            let outward = ball.heading() * way;
            let overhang = |contact: &DVec3| (*contact - joints[end].centre).dot(outward);
            let worst = joints[inner].contacts.iter().map(overhang).fold(f64::MIN, f64::max);
            let shift = worst + 4.0 * self.0.sizes.spacing;
            if shift > 0.0 && balls.len() > 1 {
                joints[end] = self.across(&ball.abreast_of(joints[end].centre + outward * shift));
            }
        }
    }

    /// The section square across one cylinder.
    fn across(&self, ball: &Ball) -> Section {
        let mut section = Section {
            centre: ball.centre,
            contacts: [0, 1].map(|side| self.0.contact(ball, side)),
            angle: ball.angle(),
            sides: self.0.patches.sides_at(ball.facets),
            heading: ball.heading(),
        };
        self.fit_chamfer(&mut section, [ball, ball]);
        section
    }

    fn at_joint(&self, before: &Ball, after: &Ball) -> Fit<Section> {
        let joint = self.0.joint(before, after);
        // A chamfer's ball only finds the facets. It changes its size with the angle, and so can
        // pass some over with no harm.
        let bend =
            |side: usize| before.planes[side].normal.angle_between(after.planes[side].normal);
        let is_gentle =
            self.0.sizes.profile == Profile::Chamfer && !is_sharp_turn(bend(0).max(bend(1)));
        if joint.gap > self.0.slack + if is_gentle { self.0.sizes.size / 4.0 } else { 0.0 } {
            return Err(Misfit(self.0.patches.surface.ends(after.crease)[0]));
        }
        let mut section = Section {
            centre: joint.centre,
            contacts: joint.contacts,
            angle: before.angle().midpoint(after.angle()),
            sides: self.0.sides_between(before, after),
            heading: after.heading(),
        };
        self.fit_chamfer(&mut section, [before, after]);
        Ok(section)
    }

    /// A ball touches a curved side nearer the edge than a planar one, or further from it.
    fn fit_chamfer(&self, section: &mut Section, balls: [&Ball; 2]) {
        let Roller { patches, sizes, .. } = self.0;
        if sizes.profile != Profile::Chamfer {
            return;
        }
        let from_crease = |point: DVec3, ball: &Ball| {
            let offset = point - patches.surface.ends(ball.crease)[0];
            offset.reject_from_normalized(patches.surface.direction(ball.crease))
        };
        for (index, contact) in section.contacts.iter_mut().enumerate() {
            let crease = balls[0].planes[index].normal.cross(balls[1].planes[index].normal);
            for _ in 0..CORRECTIONS {
                let offsets = balls.map(|ball| from_crease(*contact, ball));
                let short = sizes.size - offsets[0].length().midpoint(offsets[1].length());
                if short.abs() <= patches.surface.noise {
                    break;
                }
                let away = (offsets[0] + offsets[1]).normalize_or_zero();
                let way = crease
                    .try_normalize()
                    .filter(|way| way.dot(away).abs() > 0.5)
                    .unwrap_or(away);
                let moved = *contact + way * (short / way.dot(away));
                let plane = patches.plane_under(section.sides[index], moved, sizes.reach);
                *contact = plane.map_or(*contact, |plane| plane.foot(moved));
            }
        }
    }

    /// Where facets meet the edge at different angles, a mitre is true to neither cylinder. A
    /// section just past it keeps that error from running the cylinder's whole length.
    fn true_sections(&self, ball: &Ball, ends: [Section; 2]) -> Vec<Section> {
        let sizes = self.0.sizes;
        let heading = ball.heading();
        let length = (ends[1].centre - ends[0].centre).dot(heading);
        let mut added = Vec::new();
        for (end, inward) in ends.into_iter().zip([heading, -heading]) {
            if length < sizes.size {
                break;
            }
            let square = self.across(&ball.abreast_of(end.centre));
            let shifts = [0.0, 0.5, 1.0].map(|share| end.point(share) - square.point(share));
            let stray = shifts.map(|shift| shift.reject_from_normalized(heading).length());
            let lead = shifts.map(|shift| shift.dot(inward)).into_iter().fold(0.0, f64::max);
            let clear = lead + sizes.size / 3.0;
            if stray.into_iter().any(|stray| stray > STRAY * sizes.tolerance)
                && length > 3.0 * clear
            {
                added.push(self.across(&ball.abreast_of(end.centre + inward * clear)));
            }
        }
        added
    }

    /// Where the ball is as round as the edge, it turns on the spot on one side, and its contacts
    /// there go backward by a hair. They become one point.
    fn gather_pole(&self, sections: &mut [Section], side: usize) -> Fit<()> {
        let Roller { patches, sizes, edge, slack } = self.0;
        let count = sections.len();
        let advance = |sections: &[Section], at: usize| {
            let step = sections[(at + 1) % count].contacts[side] - sections[at].contacts[side];
            step.dot(sections[at].heading)
        };
        let stalls: Vec<bool> = (0..count)
            .map(|at| (edge.is_closed || at + 1 < count) && advance(sections, at) < sizes.snap)
            .collect();
        let first = stalls.iter().position(|&stalls| !stalls).map_or(0, |at| at + 1);
        let order: Vec<usize> = (0..count).map(|step| (first + step) % count).collect();
        for pole in order.chunk_by(|&at, _| stalls[at]).filter(|pole| pole.len() > 1) {
            let contacts = || pole.iter().map(|&at| sections[at].contacts[side]);
            let middle = contacts().sum::<DVec3>() / pole.len() as f64;
            if contacts().any(|contact| contact.distance(middle) > 2.0 * slack) {
                return Err(Misfit(sections[pole[0]].contacts[1 - side]));
            }
            let plane = patches.plane_under(sections[pole[0]].sides[side], middle, sizes.reach);
            for &at in pole {
                sections[at].contacts[side] = plane.map_or(middle, |plane| plane.foot(middle));
            }
        }
        Ok(())
    }

    /// Over uneven facets, sections can come so close that the face between them is a sliver or a
    /// fold. Of two such, the one at which the band bends less goes.
    fn thin_out(&self, sections: Vec<Section>) -> Vec<Section> {
        let is_closed = self.0.edge.is_closed;
        let count = sections.len();
        let mut kept: Vec<Section> = Vec::with_capacity(count);
        for (at, mut next) in sections.into_iter().enumerate() {
            let is_end = !is_closed && at + 1 == count;
            while let [.., last] = kept[..]
                && !(is_end && kept.len() == 1)
                && self.are_crowded(&last, &next)
            {
                kept.pop();
                let arriving = kept.last().map(|before| before.heading);
                let bend = |from: DVec3| from.distance(last.heading);
                let stays = arriving.is_none_or(|arriving| bend(arriving) > bend(next.heading));
                if stays && !is_end {
                    next = Section { heading: next.heading, ..last };
                }
            }
            kept.push(next);
        }
        while is_closed && kept.len() > 1 && self.are_crowded(&kept[kept.len() - 1], &kept[0]) {
            kept.pop();
        }
        kept
    }

    fn are_crowded(&self, from: &Section, to: &Section) -> bool {
        let Roller { sizes, slack, .. } = self.0;
        let steps = [0.0, 0.5, 1.0].map(|share| to.point(share) - from.point(share));
        let advances = steps.map(|step| step.dot(from.heading));
        let most = advances[0].max(advances[2]);
        let least = advances.into_iter().fold(f64::MAX, f64::min);
        let middle = from.point(0.5) + to.point(0.5);
        let normal = (middle - from.centre - to.centre).normalize_or_zero();
        let along = steps[1].normalize_or(from.heading);
        let is_sheared = |step: DVec3| {
            step.reject_from_normalized(along).length()
                > STEEPEST * step.dot(along).abs() + sizes.snap
        };
        let is_folded = least < -BACKWARD * most || normal.dot(along).abs() > STEEPEST;
        // A band that narrows is sheared too, so only a very short span goes for that.
        most < sizes.spacing
            || is_folded && most < 2.0 * slack + sizes.size / 4.0
            || steps.into_iter().any(is_sheared) && most < 2.0 * slack + sizes.size / 32.0
    }
}
