//! A depth buffer with several samples to a pixel, and a sheet over it for what is half clear.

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
    sheet: Vec<Option<Colour>>,
}

/// Where drawing goes.
#[derive(Clone, Copy)]
pub enum Pen {
    /// Into the picture, where it is nearer the eye than what is there.
    Solid(Colour),
    /// Likewise, but onto the sheet.
    Sheet(Colour),
    /// Onto the sheet, where it is hidden.
    Hidden(Colour),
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
            sheet: vec![None; width * height],
        }
    }

    /// In samples.
    pub fn size(&self) -> DVec2 {
        DVec2::new(self.width as f64, self.height as f64)
    }

    /// The eye is at greater Z.
    pub fn triangle(&mut self, corners: [DVec3; 3], pen: Pen) {
        let [a, b, c] = corners;
        let normal = (b - a).cross(c - a);
        if normal.z == 0.0 {
            return;
        }
        let bounds = Bounds::of(corners);
        let slope = -normal.truncate() / normal.z;
        for row in samples_between(bounds.min.y, bounds.max.y, self.height) {
            let y = row as f64 + 0.5;
            let crossings = sides(&corners).filter_map(|side| crossing(side, y));
            let (left, right) = crossings.fold((f64::MAX, f64::MIN), |(left, right), point| {
                (left.min(point.x), right.max(point.x))
            });
            for column in samples_between(left, right, self.width) {
                let depth = a.z + slope.dot(DVec2::new(column as f64 + 0.5, y) - a.truncate());
                self.put(row * self.width + column, depth.max(bounds.min.z).min(bounds.max.z), pen);
            }
        }
    }

    /// Fills what closed loops in one plane enclose, given their sides in any order. `pen_at` is
    /// given each sample's place.
    pub fn fill(&mut self, border: &[[DVec3; 2]], pen_at: impl Fn(DVec2) -> Pen) {
        let mut rows = vec![Vec::new(); self.height];
        for &side @ [a, b] in border {
            for row in samples_between(a.y.min(b.y), a.y.max(b.y), self.height) {
                rows[row].extend(crossing(side, row as f64 + 0.5));
            }
        }
        for (row, mut crossings) in rows.into_iter().enumerate() {
            crossings.sort_by(|a, b| a.x.total_cmp(&b.x));
            for &[left, right] in crossings.as_chunks().0 {
                for column in samples_between(left.x, right.x, self.width) {
                    let point =
                        left.lerp(right, (column as f64 + 0.5 - left.x) / (right.x - left.x));
                    self.put(row * self.width + column, point.z, pen_at(point.truncate()));
                }
            }
        }
    }

    #[inline]
    fn put(&mut self, index: usize, depth: f64, pen: Pen) {
        match (pen, depth as f32 >= self.depths[index]) {
            (Pen::Solid(colour), true) => {
                self.depths[index] = depth as f32;
                self.colours[index] = colour;
            }
            (Pen::Sheet(colour), true) | (Pen::Hidden(colour), false) => {
                self.sheet[index] = Some(colour)
            }
            _ => {}
        }
    }

    /// Draws a line with square ends, which is never much thinner than a pixel.
    pub fn line(&mut self, [from, to]: [DVec3; 2], width: f64, pen: Pen) {
        let width = width.max(self.density as f64 * 0.7);
        let along = (to - from).truncate().normalize_or(DVec2::X) * width / 2.0;
        let across = along.perp().extend(0.0);
        let from = from - along.extend(0.0);
        let to = to + along.extend(0.0);
        self.triangle([from - across, to - across, to + across], pen);
        self.triangle([from - across, to + across, from + across], pen);
    }

    /// Blends the sheet into the picture, and clears it. `opacity` is given the share of the sheet
    /// that is drawn on within about `reach` samples.
    pub fn lay_sheet(&mut self, reach: f64, opacity: impl Fn(f64) -> f64) {
        let cell = (reach as usize).max(3 * self.density);
        let columns = self.width / cell + 2;
        let mut shares = vec![0.0; columns * (self.height / cell + 2)];
        let width = self.width;
        // A sample is shared among the four corners of its cell, so the shares vary smoothly.
        let corners = |index: usize| {
            let (x, y) = (index % width, index / width);
            let [right, down] = [x, y].map(|at| (at % cell) as f64 / cell as f64);
            let first = y / cell * columns + x / cell;
            [
                (first, (1.0 - right) * (1.0 - down)),
                (first + 1, right * (1.0 - down)),
                (first + columns, (1.0 - right) * down),
                (first + columns + 1, right * down),
            ]
        };
        for index in (0..self.sheet.len()).filter(|&index| self.sheet[index].is_some()) {
            for (corner, weight) in corners(index) {
                shares[corner] += weight / (cell * cell) as f64;
            }
        }
        for (index, (over, under)) in self.sheet.iter_mut().zip(&mut self.colours).enumerate() {
            let Some(over) = over.take() else { continue };
            let share = corners(index)
                .iter()
                .map(|&(corner, weight)| shares[corner] * weight)
                .sum();
            *under = mixed(*under, over, opacity(share));
        }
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

/// Where a side passes one Y.
fn crossing([a, b]: [DVec3; 2], y: f64) -> Option<DVec3> {
    // From the upper end always, so that two triangles agree on the edge that they share.
    let (top, bottom) = if a.y < b.y { (a, b) } else { (b, a) };
    (top.y <= y && y < bottom.y).then(|| top + (bottom - top) * (y - top.y) / (bottom.y - top.y))
}

/// `under`, with a `share` of `over`.
pub fn mixed(under: Colour, over: Colour, share: f64) -> Colour {
    std::array::from_fn(|part| {
        (f64::from(under[part]) * (1.0 - share) + f64::from(over[part]) * share).round() as u8
    })
}
