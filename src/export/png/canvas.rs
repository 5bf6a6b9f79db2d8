//! A depth buffer with several samples to a pixel.

use crate::geometry::{Bounds, Colour, sides};
use glam::{DVec2, DVec3};

/// Large pictures get fewer samples a pixel, to stay near this many in all.
const MOST_SAMPLES: usize = 40_000_000;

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
    pub fn new(width: usize, height: usize, background: Colour) -> Self {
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

    pub fn size(&self) -> DVec2 {
        DVec2::new(self.width as f64, self.height as f64)
    }

    /// Draws where it is nearer the eye, which is at greater Z, than what is there.
    pub fn triangle(&mut self, corners: [DVec3; 3], colour: Colour) {
        let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).with_z(
            (corners[1] - corners[0])
                .truncate()
                .perp_dot((corners[2] - corners[0]).truncate()),
        );
        if normal.z == 0.0 {
            return;
        }
        let (bounds, slope) = (Bounds::of(corners), -normal.truncate() / normal.z);
        let samples = |low: f64, high: f64, count: usize| {
            (low - 0.5).ceil() as usize..((high - 0.5).ceil() as usize).min(count)
        };
        for row in samples(bounds.min.y, bounds.max.y, self.height) {
            let y = row as f64 + 0.5;
            let (mut left, mut right) = (f64::INFINITY, f64::NEG_INFINITY);
            for [a, b] in sides(&corners).filter(|[a, b]| (a.y <= y) != (b.y <= y)) {
                // From the upper end always, so that two triangles agree on the edge that they share.
                let (top, bottom) = if a.y < b.y { (a, b) } else { (b, a) };
                let x = top.x + (bottom.x - top.x) * (y - top.y) / (bottom.y - top.y);
                (left, right) = (left.min(x), right.max(x));
            }
            for column in samples(left, right, self.width) {
                let depth = corners[0].z
                    + slope.dot(DVec2::new(column as f64 + 0.5, y) - corners[0].truncate());
                let (index, depth) =
                    (row * self.width + column, depth.max(bounds.min.z).min(bounds.max.z) as f32);
                if depth >= self.depths[index] {
                    (self.depths[index], self.colours[index]) = (depth, colour);
                }
            }
        }
    }

    pub fn line(&mut self, [from, to]: [DVec3; 2], width: f64, colour: Colour) {
        let along =
            (to - from).truncate().normalize_or_zero() * width.max(self.density as f64 * 0.7) / 2.0;
        let (from, to, across) =
            (from - along.extend(0.0), to + along.extend(0.0), along.perp().extend(0.0));
        self.triangle([from - across, to - across, to + across], colour);
        self.triangle([from - across, to + across, from + across], colour);
    }

    /// Red, green and blue for each pixel, row by row.
    pub fn pixels(&self) -> Vec<u8> {
        let (density, mut bytes) = (self.density, Vec::new());
        for rows in self.colours.chunks(self.width * density) {
            for first in (0..self.width).step_by(density) {
                let samples = rows.chunks(self.width).flat_map(|row| &row[first..first + density]);
                bytes.extend([0, 1, 2].map(|part| {
                    (samples.clone().map(|colour| usize::from(colour[part])).sum::<usize>()
                        / (density * density)) as u8
                }));
            }
        }
        bytes
    }
}
