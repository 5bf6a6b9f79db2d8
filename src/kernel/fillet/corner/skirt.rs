//! A face that is curved both ways has no planes to go on in past its border. Where a band runs out
//! to one there, new faces fill the gap between the two.

use super::Site;
use super::arm::Arm;
use crate::geometry::triangulate::fill;
use crate::geometry::{Plane, fan, sides};
use crate::kernel::fillet::draft::Cut;
use crate::kernel::fillet::strips::Mark;
use crate::kernel::fillet::trace::Tracer;
use crate::kernel::fillet::{Fit, Misfit};
use glam::DVec2;

impl Site<'_, '_> {
    /// Whether the `places` where a band meets a sector are past that sector's border, and off the
    /// planes of its facets.
    pub(super) fn needs_skirt(&self, arm: Arm, sector: usize, places: &[DVec2]) -> bool {
        let (patches, side) = (self.draft.patches, self.sector(sector));
        let [first, last] = [places[0], places[places.len() - 1]].map(|at| arm.point(at));
        let middle = first.midpoint(last).midpoint(self.draft.position(self.corner.point));
        let is_exact = |pair: &[DVec2]| {
            let ends = [arm.point(pair[0]), arm.point(pair[1])];
            let toward = arm.slopes(pair[0].midpoint(pair[1]))[0];
            let tracer = Tracer { patches, sizes: self.draft.sizes, side, ends, toward };
            tracer.trace().is_some_and(|trace| trace.is_exact)
        };
        patches.only_facet(side).is_none()
            && patches.is_past_border(side, middle, self.draft.sizes.snap)
            && !places.windows(2).all(is_exact)
    }

    /// Ends the band of `spoke` at `places`, and joins it to the border of the sector across it.
    pub(super) fn skirt(&mut self, spoke: usize, places: &[DVec2]) -> Fit<()> {
        let (arm, side) = (self.arm(spoke), self.sector(spoke + 1));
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
