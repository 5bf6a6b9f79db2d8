//! A convex piece of a face, as csgrs holds and splits it.

use crate::geometry::{Bounds, Plane, Polyhedron};
use csgrs::float_types::EPSILON;
use csgrs::polygon::Polygon;
use csgrs::vertex::Vertex;
use glam::DVec3;

/// A convex polygon that keeps the plane of the face that it was cut from.
pub struct Fragment(Polygon<()>);

/// Where some points lie to a plane.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    Coplanar,
    Front,
    Back,
    Spanning,
}

impl Position {
    /// A point within `band` of the plane is on neither side.
    #[inline]
    pub fn of(points: impl Iterator<Item = DVec3>, plane: &Plane, band: f64) -> Self {
        let (mut front, mut back) = (false, false);
        for distance in points.map(|point| plane.distance(point)) {
            front |= distance > band;
            back |= distance < -band;
        }
        match (front, back) {
            (false, false) => Self::Coplanar,
            (true, false) => Self::Front,
            (false, true) => Self::Back,
            (true, true) => Self::Spanning,
        }
    }
}

fn scaled(plane: &Plane, factor: f64) -> csgrs::plane::Plane {
    csgrs::plane::Plane {
        normal: (plane.normal * factor).to_array().into(),
        w: plane.offset * factor,
    }
}

/// Splits fragments, reusing the lists that csgrs fills.
#[derive(Default)]
pub struct Splitter([Vec<Polygon<()>>; 4]);

impl Splitter {
    /// The parts in front of `plane` and behind it. `None` unless there are both.
    pub fn split(
        &mut self,
        fragment: &Fragment,
        plane: &Plane,
        band: f64,
    ) -> Option<(Fragment, Fragment)> {
        for list in &mut self.0 {
            list.clear();
        }
        let [along, against, front, back] = &mut self.0;
        // csgrs's band is fixed, and too narrow for rounding. Shrinking the equation widens it.
        scaled(plane, EPSILON / band).split_polygon(&fragment.0, along, against, front, back);
        debug_assert!(front.len() <= 1 && back.len() <= 1, "a plane cuts a convex polygon once");
        // It works a part's plane out from three corners, which may be in a line.
        let inherit =
            |part: Polygon<()>| Fragment(Polygon { plane: fragment.0.plane.clone(), ..part });
        Some((inherit(front.pop()?), inherit(back.pop()?)))
    }
}

impl Fragment {
    /// All of a face.
    pub fn whole(solid: &Polyhedron, face: u32) -> Self {
        let plane = scaled(&solid.faces[face as usize].plane, 1.0);
        let vertices = solid
            .outline(face)
            .map(|point| Vertex::new(point.to_array().into(), plane.normal))
            .collect();
        Self(Polygon { vertices, open: false, metadata: None, plane })
    }

    /// In the order of the face's.
    #[inline]
    pub fn corners(&self) -> impl ExactSizeIterator<Item = DVec3> + '_ {
        self.0
            .vertices
            .iter()
            .map(|vertex| DVec3::from_array(vertex.pos.into()))
    }

    /// That of the face.
    pub fn normal(&self) -> DVec3 {
        DVec3::from_array(self.0.plane.normal.into())
    }

    /// The mean of its corners, which is inside it.
    pub fn centre(&self) -> DVec3 {
        self.corners().sum::<DVec3>() / self.0.vertices.len() as f64
    }

    /// The box round its corners.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.corners())
    }
}
