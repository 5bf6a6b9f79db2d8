//! Draws the overall dimensions, and the legend of the marks.

use super::Painter;
use super::canvas::Pen;
use crate::geometry::triangulate::fill;
use crate::geometry::{Colour, Plane, fan};
use crate::model::text;
use glam::{DVec2, DVec3};

const INK: Pen = Pen::Solid([70, 78, 92]);
/// An axis that is foreshortened to less than this share has no dimension.
const END_ON: f64 = 0.2;

/// `point`, in front of all the solids.
fn on_top(point: DVec2) -> DVec3 {
    point.extend(f64::from(f32::MAX) / 2.0)
}

impl Painter<'_> {
    /// Each side of the bounding box that can be seen gets a line beside it, with its length.
    pub(super) fn draw_dimensions(&mut self) {
        for axis in DVec3::AXES {
            if self.camera.run(axis).length() > END_ON {
                self.draw_dimension(axis);
            }
        }
    }

    fn draw_dimension(&mut self, axis: DVec3) {
        let (bounds, unit) = (self.bounds, self.unit);
        // The line goes under the box, or to its right if it is upright.
        let across = self.camera.run(axis).normalize().perp();
        let across = across * across.dot(DVec2::new(1e-3, 1.0)).signum();
        let on_canvas = |point: DVec3| self.camera.project(point).truncate();
        let starts = bounds
            .corners()
            .into_iter()
            .filter(|corner| (*corner - bounds.min).dot(axis) == 0.0);
        let start = starts
            .max_by(|&a, &b| on_canvas(a).dot(across).total_cmp(&on_canvas(b).dot(across)))
            .expect("a box has corners");
        let ends = [start, start + axis * bounds.size()].map(on_canvas);
        // It looks best lying in the plane of the bed, where that is not seen edge on.
        let level = self.camera.run(axis.cross(DVec3::Z)).normalize_or_zero();
        let way = if level.dot(across).abs() > 0.5 {
            level * level.dot(across).signum()
        } else {
            across
        };
        let beside = |point: DVec2, units: f64| on_top(point + way * units * unit);
        self.canvas.line(ends.map(|end| beside(end, 18.0)), unit, INK);
        for end in ends {
            self.canvas.line([beside(end, 6.0), beside(end, 24.0)], unit, INK);
        }
        let length = (bounds.size().dot(axis) * 100.0).round() / 100.0;
        self.label(&format!("{length} mm"), ends[0].midpoint(ends[1]) + way * 24.0 * unit, way);
    }

    /// A swatch and some words for each kind of mark, at the top left.
    pub(super) fn draw_legend(&mut self) {
        for (row, marks) in (0..).zip(&self.figure.marks) {
            let place = DVec2::new(20.0, 20.0 + 20.0 * f64::from(row)) * self.unit;
            self.swatch(place, marks.colour);
            self.label(&marks.words, place + DVec2::X * 9.0 * self.unit, DVec2::X);
        }
    }

    fn swatch(&mut self, place: DVec2, colour: Colour) {
        self.canvas
            .line([on_top(place); 2], 12.0 * self.unit, Pen::Solid(colour));
    }

    /// Writes `words` beside `anchor`, on the side that `away` points to.
    fn label(&mut self, words: &str, anchor: DVec2, away: DVec2) {
        let size = 10.0 * self.unit;
        let region = text::set(words, text::Layout::plain(size), &text::built_in_font(), 0.2);
        let region = region.expect("the built-in font has digits and Latin letters");
        let bounds = region.bounds();
        let half = bounds.size().truncate() / 2.0;
        let side = (away * 2.0).clamp(DVec2::NEG_ONE, DVec2::ONE);
        let wanted = anchor + side * (half + size / 3.0);
        let centre = on_top(wanted.min(self.canvas.size() - half - size / 4.0).max(half));
        let (points, border) = region.indexed();
        // A picture is still of use without a label that is too small to fill.
        let Some(filling) = fill(&points, &border, &Plane::XY, 1e-9) else { return };
        let flip = DVec3::new(1.0, -1.0, 0.0);
        let on_canvas = |corner: u32| centre + (points[corner as usize] - bounds.centre()) * flip;
        for triangle in filling.faces().flat_map(|(ring, _)| fan(ring)) {
            self.canvas.triangle(triangle.map(on_canvas), INK);
        }
    }
}
