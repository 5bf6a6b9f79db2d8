//! An open end: the band goes on until it meets the faces across it, which shrink or grow to it.

use super::Site;
use super::arm::Arm;
use crate::geometry::{Plane, nearest_on_segment};
use crate::kernel::fillet::edges::Spoke;
use crate::kernel::fillet::patch::{Patches, Side};
use crate::kernel::fillet::strips::{Border, Mark};
use crate::kernel::fillet::{Fit, Misfit};
use glam::{DVec2, DVec3};

/// A rail that meets a face at an angle with a smaller sine than this runs along it.
const GRAZING: f64 = 0.02;
/// The corrections that bring a point to where two curved sides meet.
const CORRECTIONS: usize = 4;

impl Site<'_, '_> {
    /// Ends the only band at a corner of three or four edges.
    pub(super) fn run_out(&mut self, spoke: usize) -> Fit<bool> {
        let arm = self.arm(spoke);
        let Some(mut runs) = self.runs_across(spoke) else { return Ok(false) };
        if self.count() == 3 && self.needs_skirt(arm, spoke + 1, &runs[0]) {
            self.skirt(spoke, &runs[0])?;
            return Ok(true);
        }
        let mut border: Border = Vec::new();
        for (passed, places) in runs.iter_mut().enumerate() {
            let sector = spoke + 1 + passed;
            let last = places.pop().expect("a run has two ends");
            let first = match border.pop() {
                Some(mark) => mark,
                None => self.mark_on_spoke(arm, places[0], sector)?,
            };
            let last = if last == first.at {
                self.reach_along(sector + 1, first.point)?;
                first
            } else {
                self.mark_on_spoke(arm, last, sector + 1)?
            };
            border.extend(self.cut_across(arm, sector, [first, last], &places[1..])?);
        }
        self.set_border(spoke, border);
        Ok(true)
    }

    /// For each face across the end, from left to right, the places where the band meets it.
    fn runs_across(&self, spoke: usize) -> Option<Vec<Vec<DVec2>>> {
        let arm = self.arm(spoke);
        let hits = |sector: usize| self.hits(arm, 0..=arm.band.strips, self.sector(sector));
        let first = hits(spoke + 1)?;
        if self.count() == 3 {
            return Some(vec![first]);
        }
        // The band passes from one face to the other where it meets both at once.
        let second = hits(spoke + 2)?;
        let lead = |rail: usize| first[rail].x - second[rail].x;
        let is_level = |rail: usize| lead(rail).abs() <= self.draft.sizes.snap;
        let rail =
            (0..=arm.band.strips).find(|&rail| is_level(rail) || lead(rail) * lead(0) < 0.0)?;
        let (joint, after) = if is_level(rail) {
            (first[rail], rail + 1)
        } else {
            (
                first[rail - 1].lerp(first[rail], lead(rail - 1) / (lead(rail - 1) - lead(rail))),
                rail,
            )
        };
        let mut runs =
            vec![[&first[..rail], &[joint]].concat(), [&[joint], &second[after..]].concat()];
        for run in runs.iter_mut().filter(|run| run.len() == 1) {
            run.push(joint);
        }
        Some(runs)
    }

    /// Where each of some rails meets a side.
    pub(super) fn hits(
        &self,
        arm: Arm,
        rails: impl Iterator<Item = usize>,
        side: Side,
    ) -> Option<Vec<DVec2>> {
        rails.map(|rail| self.hit(arm, rail as f64, side)).collect()
    }

    /// Where one rail meets a side.
    pub(super) fn hit(&self, arm: Arm, rail: f64, side: Side) -> Option<DVec2> {
        let approach = arm.slopes(DVec2::Y * arm.width() / 2.0)[0]
            .normalize_or_zero()
            .dot(side.normal);
        let approach = Some(approach).filter(|approach| approach.abs() > GRAZING)?;
        let at = |station: f64| DVec2::new(station, rail);
        let height = |station: f64| Some(self.height(side, arm.point(at(station)))? / approach);
        arm.root(self.draft.sizes, height).map(at)
    }

    /// How far a point is in front of a side.
    pub(super) fn height(&self, side: Side, point: DVec3) -> Option<f64> {
        let plane = self.draft.patches.plane_under(side, point, self.draft.sizes.reach)?;
        Some(plane.distance(point))
    }

    /// Cuts a sector along a band, through `between` from one end to the other. Gives all marks.
    pub(super) fn cut_across(
        &mut self,
        arm: Arm,
        sector: usize,
        [first, last]: [Mark; 2],
        between: &[DVec2],
    ) -> Fit<Border> {
        let side = self.sector(sector);
        let mut marks = vec![first];
        let places = between
            .iter()
            .map(|&at| (at, None))
            .chain([(last.at, Some(last.point))]);
        for (at, known) in places.filter(|&(at, _)| at != first.at) {
            for at in self.at_bends(arm, side, [marks[marks.len() - 1].at, at]) {
                marks.push(Mark { at, point: self.draft.point_on(side, arm.point(at)) });
            }
            let point = known.unwrap_or_else(|| self.draft.point_on(side, arm.point(at)));
            marks.push(Mark { at, point });
        }
        for pair in marks.windows(2) {
            let along = arm.slopes(pair[0].at.midpoint(pair[1].at))[0];
            self.draft.cut_toward(side, [pair[1].point, pair[0].point], along)?;
        }
        Ok(marks)
    }

    /// Where the sections between two places in one strip meet a side.
    fn at_bends(&self, arm: Arm, side: Side, [from, to]: [DVec2; 2]) -> Vec<DVec2> {
        let meeting = |station: f64| {
            let height = |rail: f64| self.height(side, arm.point(DVec2::new(station, rail)));
            let (left, right) = (height(from.y)?, height(to.y)?);
            let share = Some(left / (left - right)).filter(|share| (0.1..0.9).contains(share))?;
            Some(DVec2::new(station, from.y + (to.y - from.y) * share))
        };
        let bends = arm.bends_between(from.x, to.x, self.draft.sizes.spacing);
        bends.into_iter().filter_map(meeting).collect()
    }

    /// Numbers the point where a band meets a spoke that is not taken, which then ends there.
    pub(super) fn mark_on_spoke(&mut self, arm: Arm, at: DVec2, spoke: usize) -> Fit<Mark> {
        let point = self.point_on_spoke(arm.point(at), spoke)?;
        self.reach_along(spoke, point)?;
        Ok(Mark { at, point })
    }

    /// Numbers the point near `position` at which the two sides of a spoke meet.
    pub(super) fn point_on_spoke(&mut self, mut position: DVec3, spoke: usize) -> Fit<u32> {
        let sides = [self.sector(spoke + self.count() - 1), self.sector(spoke)];
        for _ in 0..CORRECTIONS {
            let under =
                |side| self.draft.patches.plane_under(side, position, self.draft.sizes.reach);
            let planes = under(sides[0]).zip(under(sides[1]));
            let moved =
                planes.and_then(|planes| Plane::at_heights(planes.into(), position, [0.0; 2]));
            position = moved.ok_or(Misfit(position))?;
        }
        Ok(self.draft.point_on(sides[0], position))
    }

    /// The creases of a spoke from the corner up to a point. `None` if that is behind the corner.
    pub(super) fn creases_up_to(&self, spoke: usize, point: u32) -> Fit<Option<Vec<u32>>> {
        let Patches { surface, edges, .. } = self.draft.patches;
        let Spoke { edge, is_start, half_edge } = self.spoke(spoke);
        let position = self.draft.position(point);
        let mut creases = edges.edges[edge].path.clone();
        if !is_start {
            creases = creases.into_iter().rev().map(|crease| surface.twin(crease)).collect();
        }
        let passes = |&crease: &u32| {
            let [from, to] = surface.ends(crease);
            nearest_on_segment(position, from, to).distance(position) <= surface.tolerance.weld
        };
        let ahead = (position - surface.ends(half_edge)[0]).dot(surface.direction(half_edge));
        match creases.iter().position(passes) {
            Some(last) => Ok(Some(creases[..=last].to_vec())),
            None if ahead > 0.0 => Err(Misfit(position)),
            None => Ok(None),
        }
    }

    /// A spoke that is to end at a point behind the corner is carried on to it.
    fn reach_along(&mut self, spoke: usize, point: u32) -> Fit<()> {
        if self.creases_up_to(spoke, point)?.is_some() {
            return Ok(());
        }
        let (right, left) = (self.sector(spoke + self.count() - 1), self.sector(spoke));
        self.draft.crease([right, left], [self.corner.point, point])
    }
}
