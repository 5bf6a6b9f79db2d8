//! Turns the curves of glyphs into loops of points.

use glam::DVec2;
use skrifa::outline::OutlinePen;

/// Collects the loops of the glyphs that are drawn with it.
pub struct Pen {
    pub loops: Vec<Vec<DVec2>>,
    /// In the font's units.
    pub origin: DVec2,
    pub scale: f64,
    pub tolerance: f64,
}

impl Pen {
    fn point(&self, x: f32, y: f32) -> DVec2 {
        (self.origin + DVec2::new(f64::from(x), f64::from(y))) * self.scale
    }

    /// Draws the Bézier curve from the last point through `controls`.
    fn curve(&mut self, controls: &[DVec2]) {
        let Some(ring) = self.loops.last_mut() else { return };
        let hull: Vec<DVec2> = ring.last().into_iter().chain(controls).copied().collect();
        // Wang's bound on how far a Bézier curve strays from its chords.
        let bend = hull
            .windows(3)
            .map(|three| (three[0] - 2.0 * three[1] + three[2]).length())
            .fold(0.0, f64::max);
        let degree = controls.len() as f64;
        let steps = (degree * (degree - 1.0) * bend / (8.0 * self.tolerance))
            .sqrt()
            .ceil()
            .clamp(1.0, 64.0);
        for step in 1..=steps as u32 {
            let mut points = hull.clone();
            while points.len() > 1 {
                points = points
                    .windows(2)
                    .map(|pair| pair[0].lerp(pair[1], f64::from(step) / steps))
                    .collect();
            }
            ring.extend(points);
        }
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.loops.push(vec![self.point(x, y)]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.curve(&[self.point(x, y)]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.curve(&[self.point(x1, y1), self.point(x, y)]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.curve(&[self.point(x1, y1), self.point(x2, y2), self.point(x, y)]);
    }

    // Every loop is taken as closed.
    fn close(&mut self) {}
}
