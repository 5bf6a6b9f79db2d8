//! Where a picture is seen from.

use crate::geometry::{Bounds, cos_degrees, sin_degrees};
use glam::{DMat3, DVec2, DVec3};

/// Where a picture is seen from. Every view is orthographic, and is fitted to the model's bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum View {
    /// From the front, the right and above
    #[default]
    Iso,
    /// From +Z
    Top,
    /// From -Y
    Front,
    /// From +X
    Side,
    /// From -Z
    Bottom,
    /// From +Y
    Back,
    /// From -X
    Left,
    /// From +X
    Right,
}

/// A way to look at a model, in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Eye {
    /// From the front, toward the right.
    pub round: f64,
    /// From level, toward the top.
    pub above: f64,
}

/// From the model's millimetres to the canvas: X right, Y down, Z toward the eye.
pub struct Camera {
    /// Gives right, up and toward the eye.
    pub turn: DMat3,
    centre: DVec3,
    scale: f64,
    middle: DVec2,
}

impl From<View> for Eye {
    fn from(view: View) -> Self {
        let [round, above] = match view {
            View::Iso => [33.69, 34.74],
            View::Top => [0.0, 90.0],
            View::Bottom => [0.0, -90.0],
            View::Front => [0.0, 0.0],
            View::Side | View::Right => [90.0, 0.0],
            View::Back => [180.0, 0.0],
            View::Left => [-90.0, 0.0],
        };
        Self { round, above }
    }
}

impl Eye {
    /// From the model to the eye.
    pub fn direction(self) -> DVec3 {
        let level = DVec2::new(sin_degrees(self.round), -cos_degrees(self.round));
        (level * cos_degrees(self.above)).extend(sin_degrees(self.above))
    }
}

impl Camera {
    /// Fits `bounds` into a canvas of this `size`, with `room` to spare across and down.
    pub fn new(eye: Eye, bounds: Bounds, size: DVec2, room: DVec2) -> Self {
        let right = DVec3::new(cos_degrees(eye.round), sin_degrees(eye.round), 0.0);
        let toward = eye.direction();
        let turn = DMat3::from_cols(right, toward.cross(right), toward).transpose();
        let seen = Bounds::of(bounds.corners().map(|corner| turn * corner))
            .size()
            .truncate();
        let scale = ((size - room).max(size / 4.0) / seen).min_element();
        Self { turn, centre: bounds.centre(), scale, middle: size / 2.0 }
    }

    /// Where a point of the model is on the canvas.
    pub fn project(&self, point: DVec3) -> DVec3 {
        let seen = self.turn * (point - self.centre) * self.scale;
        DVec3::new(self.middle.x + seen.x, self.middle.y - seen.y, seen.z)
    }

    /// Which way a direction of the model runs on the canvas. It is shorter as it nears the eye's.
    pub fn run(&self, direction: DVec3) -> DVec2 {
        (self.turn * direction).truncate() * DVec2::new(1.0, -1.0)
    }
}
