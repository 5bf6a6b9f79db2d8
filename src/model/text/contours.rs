//! A glyph's curves as the font has them, sorted into shapes that need no rule of winding.

use super::pen::Pen;
use crate::geometry::triangulate::twice_area;
use crate::model::{FillRule, Operation, Region};
use glam::DVec2;
use skrifa::outline::OutlinePen;

/// In the font's units. It is only for telling which contour lies in which.
const TOLERANCE: f64 = 1.0;

/// A closed curve: its start, and then the control points of each line or Bézier curve. Each point
/// is an x and a y.
pub type Contour = Vec<Vec<f32>>;

/// An outer contour, and then its holes.
pub type GlyphShape = Vec<Contour>;

/// Collects the contours of a glyph.
#[derive(Default)]
pub struct Recorder(Vec<Contour>);

impl Recorder {
    /// Shapes whose union is the glyph. `None` if there are none, as when a contour crosses itself.
    pub fn shapes(self) -> Option<Vec<GlyphShape>> {
        let drawn = self.0.into_iter().map(|contour| (ring_of(&contour), contour));
        let drawn = Vec::from_iter(drawn.filter(|(ring, _)| area(ring) != 0.0));
        let areas = drawn.iter().map(|(ring, _)| area(ring));
        let outward = areas.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        let (outers, holes): (Vec<_>, Vec<_>) =
            drawn.iter().partition(|(ring, _)| area(ring) * outward > 0.0);
        let mut groups = Vec::from_iter(outers.into_iter().map(|outer| vec![outer]));
        for hole in holes {
            let round_it = groups.iter_mut().filter(|group| surrounds(&group[0].0, &hole.0));
            let size = |group: &[&(Vec<DVec2>, Contour)]| area(&group[0].0).abs();
            match round_it.min_by(|a, b| size(a).total_cmp(&size(b))) {
                Some(group) => group.push(hole),
                // A part that has been mirrored goes round the other way.
                None => groups.push(vec![hole]),
            }
        }
        let regions = Vec::from_iter(groups.iter().map(|group| {
            Region::enclosed_by(
                group.iter().map(|each| each.0.clone()).collect(),
                FillRule::EvenOdd,
            )
        }));
        let rings = drawn.iter().map(|(ring, _)| ring.clone());
        let wanted = Region::enclosed_by(rings.collect(), FillRule::NonZero).area();
        if !regions.is_empty()
            && (Region::combine(Operation::Union, &regions).area() - wanted).abs() > 1e-6 * wanted
        {
            return None;
        }
        Some(
            groups
                .iter()
                .map(|group| group.iter().map(|each| each.1.clone()).collect())
                .collect(),
        )
    }

    fn add(&mut self, step: &[f32]) {
        if let Some(contour) = self.0.last_mut() {
            contour.push(step.to_vec());
        }
    }
}

fn area(ring: &[DVec2]) -> f64 {
    twice_area(ring.iter().copied()) / 2.0
}

fn surrounds(outer: &[DVec2], inner: &[DVec2]) -> bool {
    let regions =
        [inner, outer].map(|ring| Region::enclosed_by(vec![ring.to_vec()], FillRule::EvenOdd));
    Region::combine(Operation::Difference, &regions).area() <= 1e-6 * regions[0].area()
}

fn ring_of(contour: &Contour) -> Vec<DVec2> {
    let mut pen = Pen {
        loops: vec![],
        origin: DVec2::ZERO,
        scale: 1.0,
        tolerance: TOLERANCE,
    };
    for (position, step) in contour.iter().enumerate() {
        match step[..] {
            [x, y] if position == 0 => pen.move_to(x, y),
            [x, y] => pen.line_to(x, y),
            [x1, y1, x, y] => pen.quad_to(x1, y1, x, y),
            [x1, y1, x2, y2, x, y] => pen.curve_to(x1, y1, x2, y2, x, y),
            _ => unreachable!("a step has one, two or three points"),
        }
    }
    pen.loops.concat()
}

impl OutlinePen for Recorder {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.push(vec![vec![x, y]]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.add(&[x, y]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.add(&[x1, y1, x, y]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.add(&[x1, y1, x2, y2, x, y]);
    }

    // Every contour is taken as closed.
    fn close(&mut self) {}
}
