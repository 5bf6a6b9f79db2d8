//! The solids that are made from no other solid: the leaves of a kernel's work.

use super::{Extrusion, NodeId, Primitive, Region, Revolution};
use crate::diagnostic::Result;
use crate::geometry::{Polyhedron, hash_reals};
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use xxhash_rust::xxh3::Xxh3Default;

/// A solid that holds all that decides its surface.
#[derive(Clone, Debug)]
pub enum Solid {
    Primitive(Primitive),
    Surfaces(Arc<Surfaces>),
    /// An outline, its region, and how that rises.
    Extruded(NodeId, Arc<Region>, Extrusion),
    /// An outline, its region, and how that turns.
    Revolved(NodeId, Arc<Region>, Revolution),
}

/// The union of closed surfaces that were given face by face, in a script or a file.
#[derive(Debug)]
pub struct Surfaces {
    bodies: Vec<Arc<Polyhedron>>,
    coarseness: f64,
    /// Stands for the other fields, which may be large.
    digest: u128,
}

/// A solid's faces.
pub enum Tessellation<'a> {
    /// One finished surface.
    Whole(Polyhedron),
    /// Bodies that may overlap, for a kernel to unite.
    Bodies(&'a Surfaces),
}

impl Surfaces {
    /// `coarseness` is how far the points may have been rounded.
    pub fn new(bodies: Vec<Polyhedron>, coarseness: f64) -> Self {
        let mut hasher = Xxh3Default::new();
        hash_reals([coarseness], &mut hasher);
        for body in &bodies {
            body.fingerprint(&mut hasher);
        }
        Self {
            bodies: bodies.into_iter().map(Arc::new).collect(),
            coarseness,
            digest: hasher.digest128(),
        }
    }

    /// Each is closed, and they may overlap each other.
    pub fn bodies(&self) -> &[Arc<Polyhedron>] {
        &self.bodies
    }

    /// How far the points may have been rounded.
    pub fn coarseness(&self) -> f64 {
        self.coarseness
    }
}

impl Solid {
    /// The outlines that it was made from.
    pub(super) fn operands(&self) -> &[NodeId] {
        match self {
            Self::Primitive(_) | Self::Surfaces(_) => &[],
            Self::Extruded(outline, ..) | Self::Revolved(outline, ..) => {
                std::slice::from_ref(outline)
            }
        }
    }

    /// About how many triangles it has.
    pub(super) fn triangles(&self) -> u64 {
        let swept = |region: &Region, steps: u32| 2 * region.point_count() * (u64::from(steps) + 1);
        match self {
            Self::Primitive(primitive) => primitive.triangles(),
            Self::Surfaces(surfaces) => {
                surfaces.bodies.iter().map(|body| body.triangle_count() as u64).sum()
            }
            Self::Extruded(_, region, extrusion) => swept(region, extrusion.slices),
            Self::Revolved(_, region, revolution) => swept(region, revolution.steps()),
        }
    }

    /// Its faces. A sweep fails if its ends cannot be filled.
    pub fn tessellate(&self) -> Result<Tessellation<'_>> {
        let surface = match self {
            Self::Surfaces(surfaces) => return Ok(Tessellation::Bodies(surfaces)),
            Self::Primitive(primitive) => Some(primitive.surface()),
            Self::Extruded(_, region, extrusion) => extrusion.tessellate(region),
            Self::Revolved(_, region, revolution) => revolution.tessellate(region),
        };
        surface.map(Tessellation::Whole).ok_or_else(super::sweep::unfillable)
    }

    /// See [`super::Shape::fingerprint`].
    pub(super) fn fingerprint(&self, hasher: &mut impl Hasher) {
        std::mem::discriminant(self).hash(hasher);
        match self {
            Self::Primitive(primitive) => primitive.fingerprint(hasher),
            Self::Surfaces(surfaces) => {
                let Surfaces { bodies: _, coarseness: _, digest } = &**surfaces;
                digest.hash(hasher);
            }
            Self::Extruded(_outline, region, Extrusion { height, twist, scale, slices }) => {
                region.fingerprint(hasher);
                hash_reals([*height, *twist, *scale], hasher);
                slices.hash(hasher);
            }
            Self::Revolved(_outline, region, Revolution { angle, segments }) => {
                region.fingerprint(hasher);
                hash_reals([*angle], hasher);
                segments.hash(hasher);
            }
        }
    }
}

impl Tessellation<'_> {
    /// The closed surfaces whose union is the solid.
    pub fn bodies(&self) -> Vec<&Polyhedron> {
        match self {
            Self::Whole(surface) => vec![surface],
            Self::Bodies(surfaces) => surfaces.bodies().iter().map(|body| &**body).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Cuboid, Frustum, Shape, Sphere, Torus};
    use glam::{DVec2, DVec3};

    fn digest(solid: Solid) -> u128 {
        let mut hasher = Xxh3Default::new();
        Shape::Solid(solid).fingerprint(&mut hasher);
        hasher.digest128()
    }

    /// Solids that differ in one thing each. The sweeps are of the node `outline`.
    fn variants(outline: NodeId) -> Vec<Solid> {
        let cuboid = Cuboid { size: DVec3::ONE, centred: true };
        let frustum = Frustum {
            bottom: 1.0,
            top: 1.0,
            height: 1.0,
            segments: 8,
            centred: true,
        };
        let torus = Torus { tube: 1.0, ring: 3.0, tube_segments: 8, ring_segments: 8 };
        let primitives = [
            Primitive::Cuboid(cuboid),
            Primitive::Cuboid(Cuboid { centred: false, ..cuboid }),
            Primitive::Cuboid(Cuboid { size: DVec3::new(1.0, 1.0, 2.0), ..cuboid }),
            Primitive::Sphere(Sphere { radius: 1.0, segments: 8 }),
            Primitive::Sphere(Sphere { radius: 1.0, segments: 9 }),
            Primitive::Frustum(frustum),
            Primitive::Frustum(Frustum { top: 2.0, ..frustum }),
            Primitive::Frustum(Frustum { bottom: 2.0, ..frustum }),
            Primitive::Torus(torus),
            Primitive::Torus(Torus { tube_segments: 9, ..torus }),
            Primitive::Torus(Torus { ring_segments: 9, ..torus }),
        ];
        let mut solids = Vec::from(primitives.map(Solid::Primitive));

        let cube = primitives[0].tessellate();
        let mut inside_out = cube.clone();
        inside_out.turn_inside_out();
        let bodies = [cube.clone(), primitives[1].tessellate(), inside_out];
        for (body, coarseness) in bodies.map(|body| (body, 0.0)).into_iter().chain([(cube, 1e-6)]) {
            solids.push(Solid::Surfaces(Arc::new(Surfaces::new(vec![body], coarseness))));
        }

        let points: Vec<DVec2> = (0..6).map(|step| DVec2::from_angle(f64::from(step))).collect();
        for length in [3, 6] {
            let loops = points.chunks(length).map(Vec::from).collect();
            let region = Arc::new(Region { loops });
            for twist in [0.0, 10.0] {
                let extrusion = Extrusion { height: 1.0, twist, scale: 1.0, slices: 8 };
                let revolution = Revolution { angle: 90.0 + twist, segments: 8 };
                solids.push(Solid::Extruded(outline, region.clone(), extrusion));
                solids.push(Solid::Revolved(outline, region.clone(), revolution));
            }
        }
        solids
    }

    #[test]
    fn a_fingerprint_follows_the_surface_and_not_the_node_or_the_address() {
        let [here, there] = [NodeId(0), NodeId(7)].map(variants);
        let mut digests: Vec<u128> = here.iter().cloned().map(digest).collect();
        assert_eq!(digests, there.into_iter().map(digest).collect::<Vec<_>>());
        digests.sort_unstable();
        digests.dedup();
        assert_eq!(digests.len(), here.len());
    }
}
