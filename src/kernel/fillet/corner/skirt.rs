//! A curved face has no plane to grow in. Where a band runs out to one past its border, new faces
//! fill the gap between the two.

use super::Site;
use super::arm::Arm;
use crate::geometry::triangulate::fill;
use crate::geometry::{Plane, fan, sides};
use crate::kernel::fillet::draft::Cut;
use crate::kernel::fillet::patch::Side;
use crate::kernel::fillet::strips::Mark;
use crate::kernel::fillet::{Fit, Misfit};
use glam::DVec2;

/// No place is added within this share of a strip from another.
const FINEST: f64 = 0.01;
/// The halvings that find where a strip passes from one facet to the next.
const HALVINGS: u32 = 24;

impl Site<'_, '_> {
    /// Whether a sector is curved, and the `places` where a band meets it are past its border.
    pub(super) fn needs_skirt(&self, arm: Arm, sector: usize, places: &[DVec2]) -> bool {
        let (patches, side) = (self.draft.patches, self.sector(sector));
        let middle = arm.point(places[places.len() / 2].midpoint(places[(places.len() - 1) / 2]));
        let inside = middle.midpoint(self.draft.position(self.corner.point));
        patches.only_facet(side).is_none()
            && patches.is_past_border(side, inside, self.draft.sizes.snap)
    }

    /// Adds the places after `from`, up to `to`, at which the band passes to another facet's plane.
    fn follow(&self, arm: Arm, side: Side, [mut from, to]: [DVec2; 2], places: &mut Vec<DVec2>) {
        let reach = self.draft.sizes.reach;
        let facet = |at: DVec2| self.draft.patches.facet_under(side, arm.point(at), reach);
        while facet(from) != facet(to) && to.y - from.y > FINEST {
            let [mut before, mut after] = [from, to];
            for _ in 0..HALVINGS {
                let Some(middle) = self.hit(arm, before.y.midpoint(after.y), side) else { break };
                *(if facet(middle) == facet(from) {
                    &mut before
                } else {
                    &mut after
                }) = middle;
            }
            if after.y - from.y > FINEST && to.y - after.y > FINEST {
                places.push(after);
                from = after;
            } else {
                from = self.hit(arm, after.y + FINEST, side).unwrap_or(to);
            }
        }
        places.push(to);
    }

    /// Ends the band of `spoke` at its `hits`, and joins it to the border of the sector across it.
    pub(super) fn skirt(&mut self, spoke: usize, hits: &[DVec2]) -> Fit<()> {
        let (arm, side) = (self.arm(spoke), self.sector(spoke + 1));
        let mut places = vec![hits[0]];
        for pair in hits.windows(2) {
            self.follow(arm, side, [pair[0], pair[1]], &mut places);
        }
        let mut border: Vec<Mark> = Vec::new();
        for (index, &at) in places.iter().enumerate() {
            let point = match index {
                0 => self.point_on_spoke(arm.point(at), spoke + 1)?,
                _ if index + 1 == places.len() => self.point_on_spoke(arm.point(at), spoke + 2)?,
                _ => self.draft.point(arm.point(at)),
            };
            border.push(Mark { at, point });
        }
        let mut ring: Vec<u32> = border.iter().rev().map(|mark| mark.point).collect();
        ring.extend(self.keep_hem(spoke + 1, border[0].point, true)?.iter().rev());
        ring.extend(self.keep_hem(spoke + 2, border[border.len() - 1].point, false)?);
        ring.dedup();
        let positions: Vec<_> = ring.iter().map(|&point| self.draft.position(point)).collect();
        let outline: Vec<_> = sides(&(0..ring.len() as u32).collect::<Vec<_>>()).collect();
        let plane = Plane { normal: side.normal, offset: 0.0 };
        let filling = fill(&positions, &outline, &plane, self.draft.sizes.snap / 64.0);
        let colour = self.draft.colour_on(side, positions[0]);
        for (face, is_backward) in filling.ok_or(Misfit(positions[0]))?.faces() {
            if is_backward {
                return Err(Misfit(positions[0]));
            }
            for triangle in fan(face) {
                self.draft
                    .triangle(triangle.map(|corner| ring[corner as usize]), colour);
            }
        }
        self.draft.allow_crease(&ring);
        self.set_border(spoke, border);
        Ok(())
    }

    /// The points of a spoke from the corner to just before `end`. The skirt's sector, which is on
    /// the spoke's left or its right, keeps that stretch as its border.
    fn keep_hem(&mut self, spoke: usize, end: u32, is_left: bool) -> Fit<Vec<u32>> {
        let corner = self.corner.point;
        let Some(creases) = self.creases_up_to(spoke, end)? else {
            let (sector, edge) = if is_left {
                (spoke + 2, [corner, end])
            } else {
                (spoke, [end, corner])
            };
            self.draft.cut(self.sector(sector), edge)?;
            return Ok(vec![corner]);
        };
        let surface = self.draft.patches.surface;
        let mut hem: Vec<u32> =
            creases.iter().map(|&crease| surface.half_edge(crease).from).collect();
        hem.push(end);
        for (pair, &crease) in hem.windows(2).zip(&creases).filter(|(pair, _)| pair[0] != pair[1]) {
            let [left, right] = surface.beside(crease);
            self.draft.cuts.push(if is_left {
                Cut { facet: left, edge: [pair[0], pair[1]] }
            } else {
                Cut { facet: right, edge: [pair[1], pair[0]] }
            });
        }
        hem.retain(|&point| point != end);
        Ok(hem)
    }
}
