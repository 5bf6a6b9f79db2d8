//! Two bands that meet across a face, and end where they cross each other.

use super::Site;
use super::arm::Arm;
use crate::kernel::fillet::strips::{Border, Mark};
use crate::kernel::fillet::{Fit, Sizes};
use glam::{DMat3, DVec2, DVec3};

/// The most corrections to one point of a mitre.
const CORRECTIONS: usize = 30;
/// A mitre that passes within this share of a strip from a rail is taken to cross on it.
const ON_RAIL: f64 = 0.02;

/// The station and the rail of one point, on the first arm and then on the second.
type Meeting = [f64; 4];

/// The arm whose left is on the shared face, and the one whose right is.
#[derive(Clone, Copy)]
struct Pair<'a> {
    arms: [Arm<'a>; 2],
    sizes: &'a Sizes,
}

fn places(meeting: Meeting) -> [DVec2; 2] {
    [DVec2::new(meeting[0], meeting[1]), DVec2::new(meeting[2], meeting[3])]
}

impl Pair<'_> {
    /// Where the bands cross near `guess`, whose number at `fixed` is kept.
    fn solve(self, mut guess: Meeting, fixed: usize) -> Option<Meeting> {
        let free: Vec<usize> = (0..4).filter(|&index| index != fixed).collect();
        for _ in 0..CORRECTIONS {
            let [ours, theirs] = places(guess);
            let gap = self.arms[1].point(theirs) - self.arms[0].point(ours);
            if gap.length() <= 1e-11 * self.sizes.size {
                return Some(guess);
            }
            let [a, b] = self.arms[0].slopes(ours);
            let [c, d] = self.arms[1].slopes(theirs);
            let slopes = [a, b, -c, -d];
            let matrix = DMat3::from_cols(slopes[free[0]], slopes[free[1]], slopes[free[2]]);
            let step = Some(matrix.inverse() * gap).filter(|step| step.is_finite())?;
            for (&index, step) in free.iter().zip(step.to_array()) {
                guess[index] += step;
            }
        }
        let [ours, theirs] = places(guess);
        let gap = self.arms[1].point(theirs).distance(self.arms[0].point(ours));
        (gap <= self.sizes.snap).then_some(guess)
    }

    /// The next point on a rail of either band, away from the shared face.
    fn step(self, last: Meeting) -> Option<Meeting> {
        let rails = [last[1].floor() + 1.0, last[3].ceil() - 1.0];
        // Starting within the next strips, the slopes are theirs.
        let guess = [last[0], last[1].midpoint(rails[0]), last[2], last[3].midpoint(rails[1])];
        let on_first = self.solve([guess[0], rails[0], guess[2], guess[3]], 1);
        let mut next = match on_first.filter(|next| next[3] >= rails[1] - ON_RAIL) {
            Some(next) => next,
            None => self.solve([guess[0], guess[1], guess[2], rails[1]], 3)?,
        };
        next[1] = if next[1] >= rails[0] - ON_RAIL {
            rails[0]
        } else {
            next[1]
        };
        next[3] = if next[3] <= rails[1] + ON_RAIL {
            rails[1]
        } else {
            next[3]
        };
        (next[1] > last[1] && next[3] < last[3]).then_some(next)
    }

    /// The points between two others at which either band bends.
    fn at_bends(self, from: Meeting, to: Meeting) -> Vec<Meeting> {
        let mut found = Vec::new();
        for (arm, index) in self.arms.into_iter().zip([0, 2]) {
            for station in arm.bends_between(from[index], to[index], self.sizes.spacing) {
                let share = (station - from[index]) / (to[index] - from[index]);
                let guess = std::array::from_fn(|at| from[at] + (to[at] - from[at]) * share);
                found.extend(self.solve(guess, index));
            }
        }
        found.retain(|at| from[1] < at[1] && at[1] < to[1] && to[3] < at[3] && at[3] < from[3]);
        found.sort_by(|a, b| a[1].total_cmp(&b[1]));
        found.dedup_by(|a, b| self.point(*a).distance(self.point(*b)) < self.sizes.spacing);
        found
    }

    fn point(self, meeting: Meeting) -> DVec3 {
        self.arms[0].point(places(meeting)[0])
    }

    /// From the shared face until one band has no more rails.
    fn curve(self) -> Option<Vec<Meeting>> {
        let [first, second] = self.arms;
        let [ours, theirs] = first.crossing(second, self.sizes)?;
        let mut last = [ours, 0.0, theirs, second.width()];
        let mut curve = vec![last];
        while last[1] < first.width() && last[3] > 0.0 {
            let next = self.step(last)?;
            curve.extend(self.at_bends(last, next));
            curve.push(next);
            last = next;
        }
        Some(curve)
    }
}

impl Site<'_, '_> {
    /// Mitres the band of `spoke` with that of the next. The third spoke is not taken.
    pub(super) fn mitre(&mut self, spoke: usize) -> Fit<bool> {
        let [first, second] = [self.arm(spoke), self.arm(spoke + 1)];
        let pair = Pair { arms: [first, second], sizes: self.draft.sizes };
        let Some(curve) = pair.curve() else { return Ok(false) };
        let [ours, theirs] = places(curve[curve.len() - 1]);
        // The deeper band goes on across the other's far side.
        let first_rest =
            self.hits(first, ours.y as usize + 1..=first.band.strips, self.sector(spoke + 1));
        let second_rest = self.hits(second, 0..theirs.y.ceil() as usize, self.sector(spoke + 2));
        let Some((first_rest, second_rest)) = first_rest.zip(second_rest) else { return Ok(false) };

        let mut points = vec![self.draft.point_on(self.sector(spoke), pair.point(curve[0]))];
        points.extend(
            curve[1..curve.len() - 1]
                .iter()
                .map(|&at| self.draft.point(pair.point(at))),
        );
        points.push(match (&first_rest[..], &second_rest[..]) {
            ([], []) => self.mark_on_spoke(first, ours, spoke + 2)?.point,
            (_, []) => self.draft.point_on(self.sector(spoke + 1), first.point(ours)),
            _ => self.draft.point_on(self.sector(spoke + 2), second.point(theirs)),
        });
        self.draft.allow_crease(&points);
        let marks = |arm: usize| {
            curve
                .iter()
                .zip(&points)
                .map(move |(&at, &point)| Mark { at: places(at)[arm], point })
        };
        let mut borders: [Border; 2] = [marks(0).collect(), marks(1).rev().collect()];
        if let Some((&last, between)) = first_rest.split_last() {
            let ends = [
                borders[0].pop().expect("a mitre has marks"),
                self.mark_on_spoke(first, last, spoke + 2)?,
            ];
            borders[0].extend(self.cut_across(first, spoke + 1, ends, between)?);
        }
        if let Some((&outer, between)) = second_rest.split_first() {
            let ends = [self.mark_on_spoke(second, outer, spoke + 2)?, borders[1].remove(0)];
            borders[1].splice(..0, self.cut_across(second, spoke + 2, ends, between)?);
        }
        for (step, border) in borders.into_iter().enumerate() {
            self.set_border(spoke + step, border);
        }
        Ok(true)
    }
}
