//! Solids made by moving a flat region: up, or round the Z axis.

use super::Region;
use crate::geometry::seams::Edge;
use crate::geometry::triangulate::{fill, is_strictly_convex};
use crate::geometry::{Plane, Polyhedron, Tolerance, cos_degrees, sin_degrees};
use glam::{DVec2, DVec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extrusion {
    pub height: f64,
    /// Degrees, clockwise from above.
    pub twist: f64,
    pub scale: f64,
    pub slices: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Revolution {
    /// Degrees, counter-clockwise from above.
    pub angle: f64,
    /// Steps in a whole turn.
    pub segments: u32,
}

/// Closes both ends of a sweep, where `first` and `last` number the region's points at each.
fn add_caps(
    solid: &mut Polyhedron,
    points: &[DVec3],
    border: &[Edge],
    first: impl Fn(u32) -> u32,
    last: impl Fn(u32) -> u32,
) -> Option<()> {
    let tolerance = Tolerance::for_reach(solid.bounds().reach()).band;
    let filling = fill(points, border, &Plane { normal: DVec3::Z, offset: 0.0 }, tolerance)?;
    for end in 0..2 {
        let start = solid.faces.len();
        for (ring, _) in filling.faces() {
            let corners: Vec<u32> = if end == 0 {
                ring.iter().rev().map(|&point| first(point)).collect()
            } else {
                ring.iter().map(|&point| last(point)).collect()
            };
            solid.add(&corners);
        }
        solid.share_plane(start..solid.faces.len());
    }
    Some(())
}

impl Extrusion {
    pub fn tessellate(&self, region: &Region) -> Option<Polyhedron> {
        let (base, border) = region.indexed();
        let mut solid = Polyhedron::default();
        if border.is_empty() {
            return Some(solid);
        }
        solid.convex = self.twist == 0.0 && region.loops.len() == 1 && is_strictly_convex(&region.loops[0], 1.0, 0.0);
        for level in 0..=self.slices {
            let share = f64::from(level) / f64::from(self.slices);
            let turn = DVec2::new(cos_degrees(self.twist * share), -sin_degrees(self.twist * share));
            let scale = 1.0 + (self.scale - 1.0) * share;
            solid
                .points
                .extend(base.iter().map(|point| (turn.rotate(point.truncate()) * scale).extend(self.height * share)));
        }
        let count = base.len() as u32;
        let has_apex = self.scale == 0.0;
        let corner = |level: u32, point: u32| level * count + if has_apex && level == self.slices { 0 } else { point };
        let in_hole = region.holes_by_side();
        for level in 0..self.slices {
            for (&[from, to], &in_hole) in border.iter().zip(&in_hole) {
                let quad = [corner(level, from), corner(level, to), corner(level + 1, to), corner(level + 1, from)];
                if self.twist == 0.0 { solid.add(&quad) } else { self.add_twisted(&mut solid, quad, in_hole) }
            }
        }
        add_caps(&mut solid, &base, &border, |point| corner(0, point), |point| corner(self.slices, point))?;
        solid.drop_unused_points();
        Some(solid)
    }

    /// Where a wall passes through another, as it can if a slice turns far and the outline is thin.
    pub fn fold(&self, region: &Region) -> Option<DVec3> {
        let count = f64::from(self.slices);
        let slice_at = |level: f64| {
            let size = |level: f64| 1.0 + (self.scale - 1.0) * level / count;
            let slice = Self {
                height: self.height / count,
                twist: self.twist / count,
                scale: size(level + 1.0) / size(level),
                slices: 1,
            };
            slice.tessellate(region)?.self_crossing(Tolerance::for_reach(region.bounds().reach()).weld)
        };
        // Slices differ only in how much they taper, which is least and most at the ends.
        (self.twist != 0.0).then(|| slice_at(0.0).or_else(|| slice_at(count - 1.0))).flatten()
    }

    /// Splits along the shorter diagonal, and breaks a tie as OpenSCAD does.
    fn add_twisted(&self, solid: &mut Polyhedron, [a, b, c, d]: [u32; 4], in_hole: bool) {
        let length = |from: u32, to: u32| (solid.points[from as usize] - solid.points[to as usize]).truncate().length();
        let (rising, falling) = (length(a, c), length(b, d));
        let tied = 2e5 * (rising - falling).abs() <= rising + falling;
        let use_rising = if tied { in_hole == (self.twist > 0.0) } else { rising < falling };
        for triangle in if use_rising { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] } {
            solid.add(&triangle);
        }
    }
}

impl Revolution {
    pub fn steps(&self) -> u32 {
        ((f64::from(self.segments) * self.angle.abs() / 360.0).ceil() as u32).max(1)
    }

    pub fn is_whole(&self) -> bool {
        self.angle.abs() == 360.0
    }

    pub fn tessellate(&self, region: &Region) -> Option<Polyhedron> {
        let (profile, border) = region.indexed();
        let mut solid = Polyhedron::default();
        let (steps, count) = (self.steps(), profile.len() as u32);
        let stations = steps + u32::from(!self.is_whole());
        let near_axis = Tolerance::for_reach(region.bounds().reach()).weld;
        let on_axis = |point: u32| profile[point as usize].x <= near_axis;
        for station in 0..stations {
            let angle = self.angle * f64::from(station) / f64::from(steps);
            let outward = DVec2::new(cos_degrees(angle), sin_degrees(angle));
            solid.points.extend(
                profile
                    .iter()
                    .zip(0..)
                    .map(|(point, number)| (outward * if on_axis(number) { 0.0 } else { point.x }).extend(point.y)),
            );
        }
        let corner = |station: u32, point: u32| if on_axis(point) { point } else { station % stations * count + point };
        for &[from, to] in &border {
            for step in 0..steps {
                solid.add(&[corner(step, from), corner(step + 1, from), corner(step + 1, to), corner(step, to)]);
            }
        }
        if !self.is_whole() && !border.is_empty() {
            add_caps(&mut solid, &profile, &border, |point| corner(steps, point), |point| corner(0, point))?;
        }
        if self.angle < 0.0 {
            solid.turn_inside_out();
        }
        solid.drop_unused_points();
        Some(solid)
    }
}
