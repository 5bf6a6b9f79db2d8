//! A corner of three edges, of which one is concave and two convex, or the other way round.
//!
//! The odd edge is rounded as if it came first. The other two are then one smooth edge, and their
//! ball rolls round between the odd one's band and the face that they share. If just one of them
//! is taken, the ball shrinks to nothing on its way round.

use super::Site;
use crate::kernel::fillet::Fit;
use crate::kernel::fillet::patch::Side;
use crate::kernel::fillet::section::Section;
use crate::kernel::fillet::strips::{Border, Mark};
use crate::model::Profile;
use glam::{DVec2, DVec3};

/// Where the ball rests on one rail of the odd band.
#[derive(Clone, Copy)]
struct Rest {
    at: DVec2,
    centre: DVec3,
}

impl Site<'_, '_> {
    /// `odd` is taken, and one of the others at least.
    pub(super) fn roll(&mut self, odd: usize) -> Fit<bool> {
        let arm = self.arm(odd);
        let rests: Option<Vec<Rest>> =
            (1..arm.band.strips).map(|rail| self.rest_on(odd, rail)).collect();
        let (Some(rests), Some(left), Some(right)) =
            (rests, self.outer(odd, 0), self.outer(odd, 1))
        else {
            return Ok(false);
        };
        // Each row runs from the odd band to the shared face.
        let first = self.outer_row(odd, 0, left)?;
        let last = self.outer_row(odd, 1, right)?;
        let steps = first.len().max(last.len()) - 1;
        let mut rows = vec![first];
        rows.extend(rests.iter().map(|&rest| self.inner_row(odd, rest, steps)));
        rows.push(last);

        let inner = rests.iter().map(|rest| rest.at);
        let places = [DVec2::new(left[0], 0.0)]
            .into_iter()
            .chain(inner)
            .chain([DVec2::new(right[0], arm.width())]);
        let border: Border = places
            .zip(&rows)
            .map(|(at, row)| Mark { at, point: row[0] })
            .collect();
        self.set_border(odd, border);
        let face = self.sector(odd + 1);
        for (strip, pair) in rows.windows(2).enumerate() {
            let feet = [&pair[0], &pair[1]].map(|row| row[row.len() - 1]);
            let beside = self.sector(if 2 * strip < arm.band.strips { odd } else { odd + 2 });
            let colours = [(beside, pair[0][0]), (face, feet[0])]
                .map(|(side, point)| self.draft.colour_on(side, self.draft.position(point)));
            self.draft.join_rows(&pair[1], &pair[0], colours);
            self.cut_feet(face, [feet[1], feet[0]])?;
        }
        Ok(true)
    }

    /// A chamfer's one cut across the shared face passes through a square corner's own point, and
    /// behind a sharper one's. A curved face cannot grow there, so the cut goes by that point.
    fn cut_feet(&mut self, face: Side, [from, to]: [u32; 2]) -> Fit<()> {
        let tip = self.corner.point;
        let [start, end, corner] = [from, to, tip].map(|point| self.draft.position(point));
        let inward = face.normal.cross(end - start).normalize_or_zero();
        if self.draft.sizes.profile != Profile::Chamfer
            || self.draft.patches.only_facet(face).is_some()
            || inward.dot(corner - start) < -self.draft.sizes.size / 8.0
        {
            return self.draft.cut(face, [from, to]);
        }
        self.draft.detour_by(face, [from, tip, to])
    }

    /// The stations at which the odd band's left (0) or right (1) rail ends: on it, and on the
    /// band beside it if there is one.
    fn outer(&self, odd: usize, side: usize) -> Option<[f64; 2]> {
        let (arm, sizes) = (self.arm(odd), self.draft.sizes);
        if !self.is_taken(odd + 1 + side) {
            let rail = side as f64 * arm.width();
            return Some([self.hit(arm, rail, self.sector(odd + 1))?.x, 0.0]);
        }
        if side == 0 {
            return arm.crossing(self.arm(odd + 1), sizes);
        }
        let [theirs, ours] = self.arm(odd + 2).crossing(arm, sizes)?;
        Some([ours, theirs])
    }

    /// Ends the band on the odd one's left (0) or right (1), and gives its last section.
    fn outer_row(&mut self, odd: usize, side: usize, [ours, theirs]: [f64; 2]) -> Fit<Vec<u32>> {
        let spoke = odd + 1 + side;
        if !self.is_taken(spoke) {
            let at = DVec2::new(ours, side as f64 * self.arm(odd).width());
            return Ok(vec![self.mark_on_spoke(self.arm(odd), at, spoke)?.point]);
        }
        let border = self.square_border(spoke, theirs);
        let mut row: Vec<u32> = border.iter().map(|mark| mark.point).collect();
        if side == 0 {
            row.reverse();
        }
        self.set_border(spoke, border);
        Ok(row)
    }

    fn rest_on(&self, odd: usize, rail: usize) -> Option<Rest> {
        let arm = self.arm(odd);
        let sizes = self.draft.sizes;
        let share = rail as f64 / arm.width();
        let weight = |spoke: usize, share: f64| if self.is_taken(spoke) { share } else { 0.0 };
        let scale = weight(odd + 1, 1.0 - share) + weight(odd + 2, share);
        let face = self.sector(odd + 1);
        let wanted = scale * if self.is_convex(odd) { sizes.size } else { -sizes.size };
        let rest = |station: f64| {
            let at = DVec2::new(station, rail as f64);
            Rest {
                at,
                centre: arm.point(at) + (arm.point(at) - arm.centre(station)) * scale,
            }
        };
        let approach = arm.slopes(DVec2::ZERO)[0].dot(face.normal).signum();
        let height =
            |station: f64| Some((self.height(face, rest(station).centre)? - wanted) * approach);
        arm.root(sizes, height).map(rest)
    }

    fn inner_row(&mut self, odd: usize, Rest { at, centre }: Rest, steps: usize) -> Vec<u32> {
        let face = self.sector(odd + 1);
        let foot = self.draft.point_on(face, centre);
        let contacts = [self.arm(odd).point(at), self.draft.position(foot)];
        let angle = (contacts[0] - centre).angle_between(contacts[1] - centre);
        let arc = Section {
            centre,
            contacts,
            angle,
            sides: [face; 2],
            heading: DVec3::ZERO,
        };
        let before_foot =
            (0..steps).map(|step| self.draft.point(arc.point(step as f64 / steps as f64)));
        before_foot.chain([foot]).collect()
    }
}
