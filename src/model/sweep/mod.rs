//! Solids made by moving a planar region.
//!
//! An [`Extrusion`] and a [`Revolution`] have OpenSCAD's facets, and are meshed when a kernel asks.
//! The rest can fail by their shape, so they are worked out at once, within a [`Budget`]: a
//! [`path`], a [`helix`], a [`loft`], and a [`stretch`]ed extrusion. One that runs into itself is
//! given as several bodies that do not, for a kernel to unite.

mod helix;
mod loft;
mod outline;
mod path;
mod stretch;
mod tube;

pub use helix::Helix;
pub use loft::loft;
pub use path::PathSweep;
pub use stretch::STRETCH_SLICES;
pub(super) use tube::unfillable;

use super::Region;
use crate::diagnostic::Result;
use crate::geometry::seams::Edge;
use crate::geometry::triangulate::{fill, is_strictly_convex, twice_area};
use crate::geometry::{Plane, Polyhedron, Tolerance, cos_degrees, sin_degrees};
use glam::{DVec2, DVec3};

/// How a region rises from z = 0, in `slices` equal steps, to be `scale` times its size at the top.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extrusion {
    pub height: f64,
    /// Degrees, clockwise from above.
    pub twist: f64,
    pub scale: f64,
    pub slices: u32,
}

/// How a region turns about Z, with its X for the radius and its Y for the height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Revolution {
    /// Degrees, counter-clockwise from above.
    pub angle: f64,
    /// Steps in a whole turn.
    pub segments: u32,
}

/// How fine a solid must be, and how large it may be.
pub struct Budget<'a> {
    /// How far a facet may stray from the true surface.
    pub tolerance: f64,
    /// Refuses too many.
    pub allow_triangles: &'a dyn Fn(u64) -> Result<()>,
}

impl Budget<'_> {
    /// Refuses an estimate of too many triangles.
    pub(super) fn allow(&self, triangles: f64) -> Result<()> {
        (self.allow_triangles)(triangles as u64)
    }
}

/// How many equal pieces a side needs, for none to be over `longest` but for rounding.
fn pieces_within([from, to]: [DVec2; 2], longest: f64) -> f64 {
    (from.distance(to) / longest - 1e-9).ceil().max(1.0)
}

/// Where a side is cut, to make so many equal pieces.
fn even_shares(pieces: usize) -> Vec<f64> {
    (1..pieces).map(|piece| piece as f64 / pieces as f64).collect()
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
    let filling = fill(points, border, &Plane::XY, tolerance)?;
    let size =
        |ring: &[u32]| twice_area(ring.iter().map(|&at| points[at as usize].truncate())).abs();
    let rings = || filling.faces().map(|(ring, _)| ring);
    let Some(largest) = rings().max_by(|a, b| size(a).total_cmp(&size(b))) else { return Some(()) };
    let mut corners = Vec::new();
    for is_first in [true, false] {
        let placed = |ring: &[u32], corners: &mut Vec<u32>| {
            corners.clear();
            if is_first {
                corners.extend(ring.iter().rev().map(|&point| first(point)));
            } else {
                corners.extend(ring.iter().map(|&point| last(point)));
            }
        };
        // A sliver's own plane would wander.
        placed(largest, &mut corners);
        let plane = Plane::through(corners.iter().map(|&corner| solid.points[corner as usize]));
        for ring in rings() {
            placed(ring, &mut corners);
            solid.add_in(plane, &corners);
        }
    }
    Some(())
}

impl Extrusion {
    /// So many slices stand for all in an estimate, as they differ only in how much they taper.
    const SAMPLED_SLICES: u32 = 8;

    /// `None` if the ends cannot be filled.
    pub fn tessellate(&self, region: &Region) -> Option<Polyhedron> {
        let (base, border) = region.indexed();
        if border.is_empty() {
            return Some(Polyhedron::default());
        }
        let mut solid = self.walls(region, &base, &border);
        solid.convex = self.twist == 0.0
            && region.loops.len() == 1
            && is_strictly_convex(&region.loops[0], 1.0, 0.0);
        let corner = |level: u32, point: u32| self.corner(base.len() as u32, level, point);
        add_caps(
            &mut solid,
            &base,
            &border,
            |point| corner(0, point),
            |point| corner(self.slices, point),
        )?;
        solid.drop_unused_points();
        Some(solid)
    }

    /// The number of one of the outline's `count` points at a level. At an apex all are the first.
    fn corner(&self, count: u32, level: u32, point: u32) -> u32 {
        let is_apex = self.scale == 0.0 && level == self.slices;
        level * count + if is_apex { 0 } else { point }
    }

    /// The outline's scale at a level.
    fn size(&self, level: u32) -> f64 {
        1.0 + (self.scale - 1.0) * (f64::from(level) / f64::from(self.slices))
    }

    fn walls(&self, region: &Region, base: &[DVec3], border: &[Edge]) -> Polyhedron {
        let mut solid = Polyhedron::default();
        for level in 0..=self.slices {
            let share = f64::from(level) / f64::from(self.slices);
            let turn =
                DVec2::new(cos_degrees(self.twist * share), -sin_degrees(self.twist * share));
            let scale = self.size(level);
            let points = base.iter().map(|point| turn.rotate(point.truncate()) * scale);
            solid
                .points
                .extend(points.map(|point| point.extend(self.height * share)));
        }
        let corner = |level: u32, point: u32| self.corner(base.len() as u32, level, point);
        let in_hole = region.holes_by_side();
        for level in 0..self.slices {
            for (&[from, to], &in_hole) in border.iter().zip(&in_hole) {
                let quad = [
                    corner(level, from),
                    corner(level, to),
                    corner(level + 1, to),
                    corner(level + 1, from),
                ];
                if self.twist == 0.0 {
                    solid.add(&quad)
                } else {
                    self.add_twisted(&mut solid, quad, in_hole)
                }
            }
        }
        solid
    }

    /// The point of the outline that the sweep carries to `point`.
    pub fn on_outline(&self, point: DVec3) -> DVec2 {
        let share = point.z / self.height;
        let back = DVec2::new(cos_degrees(self.twist * share), sin_degrees(self.twist * share));
        back.rotate(point.truncate()) / (1.0 + (self.scale - 1.0) * share)
    }

    /// One slice by itself, brought back to the outline's own size and angle.
    fn slice(&self, level: u32) -> Self {
        let count = f64::from(self.slices);
        let scale = self.size(level + 1) / self.size(level);
        Self {
            height: self.height / count,
            twist: self.twist / count,
            scale,
            slices: 1,
        }
    }

    /// Where a wall passes through another, as it can if a slice turns far and the outline is
    /// thin.
    pub fn fold(&self, region: &Region) -> Option<DVec3> {
        if self.twist == 0.0 {
            return None;
        }
        let tolerance = Tolerance::for_reach(region.bounds().reach()).weld;
        let fold_in =
            |level: u32| self.slice(level).tessellate(region)?.self_contact(tolerance).crossing;
        // Slices differ only in how much they taper, which is least and most at the ends.
        fold_in(0).or_else(|| fold_in(self.slices - 1))
    }

    /// The share by which the facets of a twist add to its true volume, or take from it.
    pub fn facet_error(&self, region: &Region) -> f64 {
        if self.twist == 0.0 || region.loops.is_empty() {
            return 0.0;
        }
        let (base, border) = region.indexed();
        let samples = self.slices.min(Self::SAMPLED_SLICES);
        let (mut faceted, mut smooth) = (0.0, 0.0);
        for sample in 0..samples {
            let level = (2 * sample + 1) * self.slices / (2 * samples);
            let slice = self.slice(level);
            let weight = self.size(level).powi(2);
            let walls = slice.walls(region, &base, &border);
            // The flux of (x, y, 0) is twice the volume, and none of it goes through the caps.
            for (_, triangle) in walls.triangles() {
                let [a, b, c] = triangle.map(|corner| walls.points[corner as usize]);
                faceted += weight * (b - a).cross(c - a).dot((a + b + c).with_z(0.0)) / 12.0;
            }
            let taper = 1.0 + slice.scale + slice.scale.powi(2);
            smooth += weight * region.area() * slice.height * taper / 3.0;
        }
        faceted / smooth - 1.0
    }

    /// Whether a wall is creased from its first corner. That is so if the diagonal is the shorter.
    /// OpenSCAD sees the same ties and breaks them the other way, which its helper makes up for.
    fn rises(&self, [a, b, c, d]: [DVec3; 4], in_hole: bool) -> bool {
        let (rising, falling) = ((a - c).truncate().length(), (b - d).truncate().length());
        let tied = 2e5 * (rising - falling).abs() <= rising + falling;
        if tied {
            in_hole == (self.twist > 0.0)
        } else {
            rising < falling
        }
    }

    fn add_twisted(&self, solid: &mut Polyhedron, [a, b, c, d]: [u32; 4], in_hole: bool) {
        if self.rises([a, b, c, d].map(|corner| solid.points[corner as usize]), in_hole) {
            solid.add(&[a, b, c]);
            solid.add(&[a, c, d]);
        } else {
            solid.add(&[a, b, d]);
            solid.add(&[b, c, d]);
        }
    }
}

impl Revolution {
    /// How many steps its own angle takes.
    pub fn steps(&self) -> u32 {
        ((f64::from(self.segments) * self.angle.abs() / 360.0).ceil() as u32).max(1)
    }

    /// Whether it closes on itself, and so has no ends.
    pub fn is_whole(&self) -> bool {
        self.angle.abs() == 360.0
    }

    /// `None` if the ends cannot be filled.
    pub fn tessellate(&self, region: &Region) -> Option<Polyhedron> {
        let (profile, border) = region.indexed();
        let near_axis = Tolerance::for_reach(region.bounds().reach()).weld;
        let steps = self.steps();
        let stations = steps + u32::from(!self.is_whole());
        let mut solid = Polyhedron::with_points(self.points(&profile, stations, near_axis));
        // A point on the axis is the same at every station.
        let corner = |station: u32, point: u32| {
            let is_on_axis = profile[point as usize].x.abs() <= near_axis;
            point
                + if is_on_axis {
                    0
                } else {
                    station % stations * profile.len() as u32
                }
        };
        for &[from, to] in &border {
            for step in 0..steps {
                solid.add(&[
                    corner(step, from),
                    corner(step + 1, from),
                    corner(step + 1, to),
                    corner(step, to),
                ]);
            }
        }
        if !self.is_whole() && !border.is_empty() {
            add_caps(
                &mut solid,
                &profile,
                &border,
                |point| corner(steps, point),
                |point| corner(0, point),
            )?;
        }
        let is_left_of_axis = region.bounds().min.x < -near_axis;
        if (self.angle < 0.0) != is_left_of_axis {
            solid.turn_inside_out();
        }
        solid.drop_unused_points();
        Some(solid)
    }

    /// The points of `profile` at each station in turn. Those `near_axis` are put on it.
    fn points(&self, profile: &[DVec3], stations: u32, near_axis: f64) -> Vec<DVec3> {
        let steps = f64::from(self.steps());
        let mut points = Vec::with_capacity(profile.len() * stations as usize);
        for station in 0..stations {
            let angle = self.angle * f64::from(station) / steps;
            let outward = DVec2::new(cos_degrees(angle), sin_degrees(angle));
            for point in profile {
                let radius = if point.x.abs() <= near_axis { 0.0 } else { point.x };
                points.push((outward * radius).extend(point.y));
            }
        }
        points
    }
}
