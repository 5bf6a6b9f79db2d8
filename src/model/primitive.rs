//! The basic solids, with their points where OpenSCAD puts them.

use crate::geometry::{Bounds, Polyhedron, cos_degrees, sin_degrees, unit_circle};
use glam::{DVec2, DVec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    Box {
        size: DVec3,
        centred: bool,
    },
    Sphere {
        radius: f64,
        segments: u32,
    },
    /// A cylinder, a cone or what lies between.
    Frustum {
        bottom: f64,
        top: f64,
        height: f64,
        segments: u32,
        centred: bool,
    },
    Torus {
        tube: f64,
        ring: f64,
        tube_segments: u32,
        ring_segments: u32,
    },
}

/// The smallest multiple of 4, from 12 to 360, whose sides stay within `tolerance` of the circle.
pub fn segments_for(radius: f64, tolerance: f64) -> u32 {
    let close_enough = |count: &u32| {
        radius * (1.0 - (std::f64::consts::PI / f64::from(*count)).cos()) <= tolerance
    };
    (12..360).step_by(4).find(close_enough).unwrap_or(360)
}

impl Primitive {
    pub fn triangles(&self) -> u64 {
        match *self {
            Self::Box { .. } => 12,
            Self::Sphere { segments, .. } => {
                2 * u64::from(segments) * u64::from(segments.div_ceil(2)) - 4
            }
            Self::Frustum { segments, .. } => 4 * u64::from(segments) - 4,
            Self::Torus { tube_segments, ring_segments, .. } => {
                2 * u64::from(tube_segments) * u64::from(ring_segments)
            }
        }
    }

    /// A box round the ideal solid, which holds the faceted one.
    pub fn bounds(&self) -> Bounds {
        let (half, lift) = match *self {
            Self::Box { size, centred } => {
                (size / 2.0, if centred { DVec3::ZERO } else { size / 2.0 })
            }
            Self::Sphere { radius, .. } => (DVec3::splat(radius), DVec3::ZERO),
            Self::Frustum { bottom, top, height, centred, .. } => (
                DVec2::splat(bottom.max(top)).extend(height / 2.0),
                DVec3::Z * if centred { 0.0 } else { height / 2.0 },
            ),
            Self::Torus { tube, ring, .. } => (DVec2::splat(ring + tube).extend(tube), DVec3::ZERO),
        };
        Bounds { min: lift - half, max: lift + half }
    }

    pub fn tessellate(&self) -> Polyhedron {
        let Bounds { min, max } = self.bounds();
        match *self {
            Self::Box { .. } => {
                let base = [(min.x, min.y), (max.x, min.y), (max.x, max.y), (min.x, max.y)]
                    .map(DVec2::from);
                stack(&base, &[(1.0, min.z), (1.0, max.z)], false)
            }
            Self::Sphere { radius, segments } => {
                let count = segments.div_ceil(2);
                let angles =
                    (0..count).map(|index| 180.0 * (f64::from(index) + 0.5) / f64::from(count));
                let rings: Vec<_> = angles
                    .map(|angle| (radius * sin_degrees(angle), -radius * cos_degrees(angle)))
                    .collect();
                stack(&unit_circle(segments), &rings, false)
            }
            Self::Frustum { bottom, top, segments, .. } => {
                stack(&unit_circle(segments), &[(bottom, min.z), (top, max.z)], false)
            }
            Self::Torus { tube, ring, tube_segments, ring_segments } => {
                let rings: Vec<_> = unit_circle(tube_segments)
                    .iter()
                    .map(|point| (ring + tube * point.x, tube * point.y))
                    .collect();
                stack(&unit_circle(ring_segments), &rings, true)
            }
        }
    }
}

/// Joins copies of `base`, each at a scale and a height. The ends are capped, or joined if `looped`.
fn stack(base: &[DVec2], rings: &[(f64, f64)], looped: bool) -> Polyhedron {
    let mut solid = Polyhedron { convex: !looped, ..Polyhedron::default() };
    solid.points.reserve(base.len() * rings.len());
    solid.reserve(base.len() * rings.len() + 2, 4 * base.len() * rings.len());
    // A ring of no size is one point, which every index then names.
    let mut starts = Vec::with_capacity(rings.len());
    for &(scale, height) in rings {
        starts.push((solid.points.len() as u32, u32::from(scale > 0.0)));
        solid.points.extend(
            base.iter()
                .take(if scale > 0.0 { base.len() } else { 1 })
                .map(|&point| (point * scale).extend(height)),
        );
    }
    let corner = |ring: usize, index: u32| starts[ring].0 + starts[ring].1 * index;
    let count = base.len() as u32;
    for low in 0..rings.len() - usize::from(!looped) {
        let high = (low + 1) % rings.len();
        for index in 0..count {
            let next = if index + 1 == count { 0 } else { index + 1 };
            solid.add(&[
                corner(low, index),
                corner(low, next),
                corner(high, next),
                corner(high, index),
            ]);
        }
    }
    if !looped {
        solid.add(&(0..count).rev().map(|index| corner(0, index)).collect::<Vec<_>>());
        solid.add(
            &(0..count)
                .map(|index| corner(rings.len() - 1, index))
                .collect::<Vec<_>>(),
        );
    }
    solid
}
