//! A depth buffer with several samples to a pixel.

use crate::geometry::{Bounds, Colour, sides};
use glam::{DVec2, DVec3};

/// Large pictures get fewer samples a pixel, to stay near this many in all.
const MOST_SAMPLES: usize = 40_000_000;

/// A picture in the making. X runs right and Y down, in samples.
pub struct Canvas {
    /// In samples.
    width: usize,
    height: usize,
    /// Samples along a pixel's side.
    density: usize,
    colours: Vec<Colour>,
    depths: Vec<f32>,
}

impl Canvas {
    /// A blank one, of so many pixels.
    pub fn new(width: usize, height: usize, background: Colour) -> Self {
        assert!(width > 0 && height > 0, "a picture has pixels");
        let density = (MOST_SAMPLES / (width * height)).isqrt().clamp(1, 3);
        let (width, height) = (width * density, height * density);
        Self {
            width,
            height,
            density,
            colours: vec![background; width * height],
            depths: vec![f32::MIN; width * height],
        }
    }

    /// In samples.
    pub fn size(&self) -> DVec2 {
        DVec2::new(self.width as f64, self.height as f64)
    }

    /// Draws where it is nearer the eye, which is at greater Z, than what is there.
    pub fn triangle(&mut self, corners: [DVec3; 3], colour: Colour) {
        let [a, b, c] = corners;
        let normal = (b - a)
            .cross(c - a)
            .with_z((b - a).truncate().perp_dot((c - a).truncate()));
        if normal.z == 0.0 {
            return;
        }
        let bounds = Bounds::of(corners);
        let slope = -normal.truncate() / normal.z;
        for row in samples_between(bounds.min.y, bounds.max.y, self.height) {
            let y = row as f64 + 0.5;
            let (left, right) = span_at(&corners, y);
            for column in samples_between(left, right, self.width) {
                let depth = a.z + slope.dot(DVec2::new(column as f64 + 0.5, y) - a.truncate());
                let depth = depth.max(bounds.min.z).min(bounds.max.z) as f32;
                let index = row * self.width + column;
                if depth >= self.depths[index] {
                    self.depths[index] = depth;
                    self.colours[index] = colour;
                }
            }
        }
    }

    /// Draws a line with square ends, which is never much thinner than a pixel.
    pub fn line(&mut self, [from, to]: [DVec3; 2], width: f64, colour: Colour) {
        let width = width.max(self.density as f64 * 0.7);
        let along = (to - from).truncate().normalize_or_zero() * width / 2.0;
        let across = along.perp().extend(0.0);
        let from = from - along.extend(0.0);
        let to = to + along.extend(0.0);
        self.triangle([from - across, to - across, to + across], colour);
        self.triangle([from - across, to + across, from + across], colour);
    }

    /// Red, green and blue for each pixel, row by row.
    pub fn pixels(&self) -> Vec<u8> {
        let density = self.density;
        let mut bytes = Vec::new();
        for rows in self.colours.chunks(self.width * density) {
            for first in (0..self.width).step_by(density) {
                let samples = rows.chunks(self.width).flat_map(|row| &row[first..first + density]);
                for part in 0..3 {
                    let sum: usize = samples.clone().map(|colour| usize::from(colour[part])).sum();
                    bytes.push((sum / (density * density)) as u8);
                }
            }
        }
        bytes
    }
}

/// Those of `count` samples whose centres are from `low` up to `high`.
fn samples_between(low: f64, high: f64, count: usize) -> std::ops::Range<usize> {
    (low - 0.5).ceil() as usize..((high - 0.5).ceil() as usize).min(count)
}

/// The least and the greatest X of a triangle at one Y.
fn span_at(corners: &[DVec3; 3], y: f64) -> (f64, f64) {
    let (mut left, mut right) = (f64::INFINITY, f64::NEG_INFINITY);
    for [a, b] in sides(corners).filter(|[a, b]| (a.y <= y) != (b.y <= y)) {
        // From the upper end always, so that two triangles agree on the edge that they share.
        let (top, bottom) = if a.y < b.y { (a, b) } else { (b, a) };
        let x = top.x + (bottom.x - top.x) * (y - top.y) / (bottom.y - top.y);
        left = left.min(x);
        right = right.max(x);
    }
    (left, right)
}
