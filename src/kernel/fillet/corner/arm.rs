//! A band, as seen from the corner at one of its ends.

use crate::kernel::fillet::band::Band;
use crate::kernel::fillet::patch::Side;
use crate::kernel::fillet::strips::Border;
use crate::kernel::fillet::{FURTHEST, Sizes};
use glam::{DVec2, DVec3};

/// The most steps of one search.
const STEPS: usize = 200;

/// Stations count from the corner, and are negative past it. Rails count from the left.
#[derive(Clone, Copy)]
pub struct Arm<'a> {
    pub band: &'a Band,
    pub is_start: bool,
}

impl Arm<'_> {
    /// The number of its last rail.
    pub fn width(self) -> f64 {
        self.band.strips as f64
    }

    /// Turns the arm's station and rail into the band's.
    fn turned(self, at: DVec2) -> DVec2 {
        let [start, end] = self.band.corners;
        if self.is_start {
            at + DVec2::X * start
        } else {
            DVec2::new(end, self.width()) - at
        }
    }

    /// A border across the arm, as the band sees it.
    pub fn on_band(self, mut border: Border) -> Border {
        for mark in &mut border {
            mark.at = self.turned(mark.at);
        }
        if !self.is_start {
            border.reverse();
        }
        border
    }

    /// The point at a station and a rail.
    pub fn point(self, at: DVec2) -> DVec3 {
        self.band.point(self.turned(at))
    }

    /// The ball's centre at a station.
    pub fn centre(self, station: f64) -> DVec3 {
        self.band.centre(self.turned(DVec2::X * station).x)
    }

    /// The left and the right side near a station.
    pub fn sides(self, station: f64) -> [Side; 2] {
        let [left, right] = self.band.sides(self.turned(DVec2::X * station).x);
        if self.is_start { [left, right] } else { [right, left] }
    }

    /// How the point moves with the station, and with the rail.
    pub fn slopes(self, at: DVec2) -> [DVec3; 2] {
        const STEP: f64 = 1e-6;
        DVec2::AXES.map(|axis| (self.point(at + axis * STEP) - self.point(at)) / STEP)
    }

    /// The stations at which the band bends between two others, in order from the first.
    pub fn bends_between(self, from: f64, to: f64, margin: f64) -> Vec<f64> {
        let inner = &self.band.stations[1..self.band.stations.len() - 1];
        let [start, end] = self.band.corners;
        let stations = inner
            .iter()
            .map(|&at| if self.is_start { at - start } else { end - at });
        let range = from.min(to) + margin..from.max(to) - margin;
        let mut bends: Vec<f64> = stations.filter(|station| range.contains(station)).collect();
        bends.sort_by(|a, b| (a - from).abs().total_cmp(&(b - from).abs()));
        bends
    }

    /// The station nearest the corner at which `height`, which grows away from it, is zero.
    pub fn root(self, sizes: &Sizes, height: impl Fn(f64) -> Option<f64>) -> Option<f64> {
        let range = -FURTHEST * sizes.size..=self.band.length() + FURTHEST * sizes.size;
        let mut near = (0.0, height(0.0)?);
        let mut step = sizes.size.copysign(-near.1) / 2.0;
        let mut far = (step, height(step)?);
        while near.1 * far.1 > 0.0 {
            near = far;
            step *= 1.3;
            let station = Some(near.0 + step).filter(|station| range.contains(station))?;
            far = (station, height(station)?);
        }
        // False position, in the Illinois form, is exact at once where all is planar.
        for _ in 0..STEPS {
            if far.1.abs() <= 1e-12 * sizes.size || far.1 == near.1 || far.0 == near.0 {
                break;
            }
            let station = far.0 - far.1 * (far.0 - near.0) / (far.1 - near.1);
            let found = (station, height(station)?);
            near = if found.1 * far.1 < 0.0 {
                far
            } else {
                (near.0, near.1 / 2.0)
            };
            far = found;
        }
        Some(far.0)
    }

    /// The stations at which this arm's left rail crosses the right rail of the `next`.
    pub fn crossing(self, next: Self, sizes: &Sizes) -> Option<[f64; 2]> {
        let mut stations = DVec2::ZERO;
        let places =
            |stations: DVec2| [DVec2::new(stations.x, 0.0), DVec2::new(stations.y, next.width())];
        for _ in 0..STEPS {
            let [ours, theirs] = places(stations);
            let gap = next.point(theirs) - self.point(ours);
            let [along, other] = [self.slopes(ours)[0], next.slopes(theirs)[0]];
            let normal = along.cross(other);
            if along == DVec3::ZERO || other == DVec3::ZERO {
                // At a pole the rail stands still.
                stations +=
                    DVec2::new(f64::from(along == DVec3::ZERO), f64::from(other == DVec3::ZERO))
                        * sizes.spacing;
                continue;
            }
            let step = DVec2::new(gap.cross(other).dot(normal), gap.cross(along).dot(normal));
            let step = step / normal.length_squared();
            stations += step.clamp_length_max(2.0 * sizes.size);
            if !step.is_finite() || step.length() <= 1e-12 * sizes.size {
                break;
            }
        }
        let [ours, theirs] = places(stations);
        let meets = self.point(ours).distance(next.point(theirs)) <= sizes.size / 8.0;
        (meets && stations.min_element() > -FURTHEST * sizes.size).then_some(stations.to_array())
    }
}
