//! The basic solids, with their points where OpenSCAD puts them.

use crate::geometry::{Bounds, Polyhedron, cos_degrees, hash_reals, sin_degrees, unit_circle};
use glam::{DVec2, DVec3};
use std::hash::{Hash, Hasher};

/// A solid that a few numbers describe.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    Cuboid(Cuboid),
    Sphere(Sphere),
    Frustum(Frustum),
    Torus(Torus),
}

/// All that the model's stages need to know of a primitive. No method has a default.
pub trait Facts {
    /// How many triangles it has, at most.
    fn triangles(&self) -> u64;

    /// A box round the ideal solid, which holds the faceted one.
    fn bounds(&self) -> Bounds;

    /// Its segments, if it is round about the Z axis.
    fn segments_about_z(&self) -> Option<u32>;

    /// Its closed surface.
    fn tessellate(&self) -> Polyhedron;

    /// Feeds every field. Take them apart with no `..`, so that a new one cannot be forgotten.
    fn hash_fields(&self, hasher: &mut dyn Hasher);
}

impl std::ops::Deref for Primitive {
    type Target = dyn Facts;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Cuboid(cuboid) => cuboid,
            Self::Sphere(sphere) => sphere,
            Self::Frustum(frustum) => frustum,
            Self::Torus(torus) => torus,
        }
    }
}

impl Primitive {
    /// Its faces, held to the rest of what it says of itself.
    pub(super) fn surface(&self) -> Polyhedron {
        let surface = self.tessellate();
        debug_assert!(surface.is_balanced(), "{self:?} is not closed");
        debug_assert!(self.bounds().holds(&surface.bounds()), "{self:?} leaves its bounds");
        debug_assert!(surface.triangle_count() as u64 <= self.triangles(), "{self:?} has more");
        surface
    }

    /// See [`super::Shape::fingerprint`].
    pub(super) fn fingerprint(&self, hasher: &mut impl Hasher) {
        std::mem::discriminant(self).hash(hasher);
        self.hash_fields(hasher);
    }
}

/// A box along the axes, about the origin or with a corner on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cuboid {
    pub size: DVec3,
    pub centred: bool,
}

impl Facts for Cuboid {
    fn triangles(&self) -> u64 {
        12
    }

    fn bounds(&self) -> Bounds {
        let half = self.size / 2.0;
        around(if self.centred { DVec3::ZERO } else { half }, half)
    }

    fn segments_about_z(&self) -> Option<u32> {
        None
    }

    fn tessellate(&self) -> Polyhedron {
        let Bounds { min, max } = self.bounds();
        let base = [(min.x, min.y), (max.x, min.y), (max.x, max.y), (min.x, max.y)];
        stack(&base.map(DVec2::from), &[(1.0, min.z), (1.0, max.z)], Ends::Capped)
    }

    fn hash_fields(&self, hasher: &mut dyn Hasher) {
        let Self { size, centred } = *self;
        hash_reals(size.to_array(), hasher);
        hasher.write_u8(centred.into());
    }
}

/// A ball about the origin, with a face at each pole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sphere {
    pub radius: f64,
    pub segments: u32,
}

impl Facts for Sphere {
    fn triangles(&self) -> u64 {
        2 * u64::from(self.segments) * u64::from(self.segments.div_ceil(2)) - 4
    }

    fn bounds(&self) -> Bounds {
        around(DVec3::ZERO, DVec3::splat(self.radius))
    }

    fn segments_about_z(&self) -> Option<u32> {
        Some(self.segments)
    }

    fn tessellate(&self) -> Polyhedron {
        let count = self.segments.div_ceil(2);
        let rings: Vec<_> = (0..count)
            .map(|index| 180.0 * (f64::from(index) + 0.5) / f64::from(count))
            .map(|angle| (self.radius * sin_degrees(angle), -self.radius * cos_degrees(angle)))
            .collect();
        stack(&unit_circle(self.segments), &rings, Ends::Capped)
    }

    fn hash_fields(&self, hasher: &mut dyn Hasher) {
        let Self { radius, segments } = *self;
        hash_reals([radius], hasher);
        hasher.write_u32(segments);
    }
}

/// A cylinder, a cone or what lies between, along Z. `bottom` and `top` are radii.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frustum {
    pub bottom: f64,
    pub top: f64,
    pub height: f64,
    pub segments: u32,
    pub centred: bool,
}

impl Facts for Frustum {
    fn triangles(&self) -> u64 {
        4 * u64::from(self.segments) - 4
    }

    fn bounds(&self) -> Bounds {
        let half = DVec2::splat(self.bottom.max(self.top)).extend(self.height / 2.0);
        around(DVec3::Z * if self.centred { 0.0 } else { half.z }, half)
    }

    fn segments_about_z(&self) -> Option<u32> {
        Some(self.segments)
    }

    fn tessellate(&self) -> Polyhedron {
        let Bounds { min, max } = self.bounds();
        let rings = [(self.bottom, min.z), (self.top, max.z)];
        stack(&unit_circle(self.segments), &rings, Ends::Capped)
    }

    fn hash_fields(&self, hasher: &mut dyn Hasher) {
        let Self { bottom, top, height, segments, centred } = *self;
        hash_reals([bottom, top, height], hasher);
        hasher.write_u32(segments);
        hasher.write_u8(centred.into());
    }
}

/// A ring about Z. `tube` and `ring` are radii.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Torus {
    pub tube: f64,
    pub ring: f64,
    pub tube_segments: u32,
    pub ring_segments: u32,
}

impl Facts for Torus {
    fn triangles(&self) -> u64 {
        2 * u64::from(self.tube_segments) * u64::from(self.ring_segments)
    }

    fn bounds(&self) -> Bounds {
        around(DVec3::ZERO, DVec2::splat(self.ring + self.tube).extend(self.tube))
    }

    fn segments_about_z(&self) -> Option<u32> {
        Some(self.ring_segments)
    }

    fn tessellate(&self) -> Polyhedron {
        let rings: Vec<_> = unit_circle(self.tube_segments)
            .iter()
            .map(|point| (self.ring + self.tube * point.x, self.tube * point.y))
            .collect();
        stack(&unit_circle(self.ring_segments), &rings, Ends::Joined)
    }

    fn hash_fields(&self, hasher: &mut dyn Hasher) {
        let Self { tube, ring, tube_segments, ring_segments } = *self;
        hash_reals([tube, ring], hasher);
        hasher.write_u32(tube_segments);
        hasher.write_u32(ring_segments);
    }
}

/// The smallest multiple of 4, from 12 to 360, whose sides stay within `tolerance` of the circle.
pub fn segments_for(radius: f64, tolerance: f64) -> u32 {
    let sagitta = |count: u32| radius * (1.0 - (std::f64::consts::PI / f64::from(count)).cos());
    (12..360)
        .step_by(4)
        .find(|&count| sagitta(count) <= tolerance)
        .unwrap_or(360)
}

fn around(centre: DVec3, half: DVec3) -> Bounds {
    Bounds { min: centre - half, max: centre + half }
}

/// What closes a stack of rings.
#[derive(Clone, Copy, PartialEq)]
enum Ends {
    /// A face at each end. Such a stack must be convex.
    Capped,
    /// The last ring is joined to the first.
    Joined,
}

/// Joins copies of `base`, each at a scale and a height.
fn stack(base: &[DVec2], rings: &[(f64, f64)], ends: Ends) -> Polyhedron {
    let is_capped = ends == Ends::Capped;
    let mut solid = Polyhedron { convex: is_capped, ..Polyhedron::default() };
    solid.points.reserve(base.len() * rings.len());
    solid.reserve(base.len() * rings.len() + 2, 4 * base.len() * rings.len());
    // A ring of no size is one point, which every index then names.
    let mut starts = Vec::with_capacity(rings.len());
    for &(scale, height) in rings {
        starts.push((solid.points.len() as u32, u32::from(scale > 0.0)));
        let distinct = if scale > 0.0 { base } else { &base[..1] };
        solid
            .points
            .extend(distinct.iter().map(|&point| (point * scale).extend(height)));
    }
    let corner = |ring: usize, index: u32| starts[ring].0 + starts[ring].1 * index;
    let count = base.len() as u32;
    let side = |number: usize| {
        let (low, index) = (number as u32 / count, number as u32 % count);
        let (low, next) = (low as usize, if index + 1 == count { 0 } else { index + 1 });
        let high = if low + 1 == rings.len() { 0 } else { low + 1 };
        [corner(low, index), corner(low, next), corner(high, next), corner(high, index)]
    };
    let sides = base.len() * (rings.len() - usize::from(is_capped));
    if rings.iter().all(|&(scale, _)| scale > 0.0) {
        solid.add_many(sides, side);
    } else {
        for number in 0..sides {
            solid.add(&side(number));
        }
    }
    if is_capped {
        let bottom: Vec<u32> = (0..count).rev().map(|index| corner(0, index)).collect();
        let top: Vec<u32> = (0..count).map(|index| corner(rings.len() - 1, index)).collect();
        solid.add(&bottom);
        solid.add(&top);
    }
    solid
}
