//! Finds where a closed surface meets itself, and whether it passes through itself there.
//!
//! Two faces that each reach through the other cross, plainly. But a surface can also cross exactly
//! along an edge, or within a plane, and no two faces tell that from a mere touch. There a line is
//! cast beside the contact: the surface crosses itself if it winds round some stretch of that line
//! twice, or backward.

use super::{Bvh, Plane, Polyhedron, SKEW, distance_squared_to_segment, sides};
use crate::limits;
use glam::DVec3;
use rayon::prelude::*;

/// What a surface does to itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct SelfContact {
    /// A point where it passes through itself.
    pub crossing: Option<DVec3>,
    /// A point where two faces lie on each other.
    pub overlap: Option<DVec3>,
    /// Whether the search gave up at [`limits::SELF_CONTACTS`].
    pub is_past_limit: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Through,
    InOnePlane,
    AlongAnEdge,
}

/// Two faces that meet other than as neighbours do.
struct Contact {
    kind: Kind,
    faces: [u32; 2],
    point: DVec3,
}

/// How far a face's corners lie behind a plane and in front of it.
#[derive(Clone, Copy)]
struct Extent {
    low: f64,
    high: f64,
}

struct Search<'a> {
    solid: &'a Polyhedron,
    tree: Bvh,
    tolerance: f64,
}

impl Polyhedron {
    /// Whatever is no deeper than `tolerance` is passed over.
    pub fn self_contact(&self, tolerance: f64) -> SelfContact {
        let search = Search { solid: self, tree: self.face_tree(), tolerance };
        let (contacts, is_past_limit) = search.contacts();
        let first = |kind: Kind| {
            contacts
                .iter()
                .find(|contact| contact.kind == kind)
                .map(|contact| contact.point)
        };
        let probed = || {
            contacts
                .par_iter()
                .find_first(|contact| search.winds_wrongly_at(contact))
        };
        SelfContact {
            crossing: first(Kind::Through).or_else(|| probed().map(|contact| contact.point)),
            overlap: first(Kind::InOnePlane),
            is_past_limit,
        }
    }
}

impl Search<'_> {
    /// Faces are searched in lots of this many, so that where the limit stops it does not depend on threads.
    const LOT: usize = 1 << 10;

    fn contacts(&self) -> (Vec<Contact>, bool) {
        let is_wide: Vec<bool> = self
            .solid
            .face_numbers()
            .into_par_iter()
            .map(|face| self.has_width(face))
            .collect();
        let (mut contacts, mut costly) = (Vec::<Contact>::new(), 0);
        for lot in self.tree.spatial_order().chunks(Self::LOT) {
            let earlier = contacts.len();
            contacts.par_extend(lot.par_iter().with_min_len(64).flat_map_iter(|&face| {
                let (near, mut found) =
                    (self.tree.bounds_of(face).grown(self.tolerance), Vec::new());
                self.tree.visit(
                    |bounds| bounds.meets(&near),
                    |other| {
                        if face < other && is_wide[face as usize] && is_wide[other as usize] {
                            found.extend(self.contact(face, other));
                        }
                    },
                );
                found
            }));
            costly += contacts[earlier..]
                .iter()
                .filter(|contact| contact.kind != Kind::AlongAnEdge)
                .count();
            if costly > limits::SELF_CONTACTS {
                return (contacts, true);
            }
        }
        (contacts, false)
    }

    /// A needle's plane says nothing.
    fn has_width(&self, face: u32) -> bool {
        Plane::area_vector(self.solid.outline(face)).length()
            > self.tolerance * self.tree.bounds_of(face).size().length()
    }

    fn plane(&self, face: u32) -> &Plane {
        &self.solid.faces[face as usize].plane
    }

    fn extent(&self, face: u32, plane: &Plane) -> Extent {
        let mut extent = Extent { low: f64::INFINITY, high: f64::NEG_INFINITY };
        for distance in self.solid.outline(face).map(|corner| plane.distance(corner)) {
            extent = Extent {
                low: extent.low.min(distance),
                high: extent.high.max(distance),
            };
        }
        extent
    }

    fn contact(&self, a: u32, b: u32) -> Option<Contact> {
        let tolerance = self.tolerance;
        let reaches = |extent: &Extent| extent.low <= tolerance && extent.high >= -tolerance;
        let lies_in = |extent: Extent| extent.low >= -tolerance && extent.high <= tolerance;
        let spans = |extent: Extent| extent.low < -tolerance && extent.high > tolerance;
        let of_a = Some(self.extent(a, self.plane(b))).filter(reaches)?;
        let of_b = Some(self.extent(b, self.plane(a))).filter(reaches)?;
        let (kind, point) = if lies_in(of_a) {
            (Kind::InOnePlane, self.common_area(a, b)?)
        } else if lies_in(of_b) {
            (Kind::InOnePlane, self.common_area(b, a)?)
        } else {
            let ours = self.section(a, self.plane(b), spans(of_a))?;
            let theirs = self.section(b, self.plane(a), spans(of_b))?;
            let kind = if spans(of_a) && spans(of_b) {
                Kind::Through
            } else {
                Kind::AlongAnEdge
            };
            (
                kind,
                self.common_stretch(ours, theirs)
                    .filter(|_| !self.are_neighbours(a, b))?,
            )
        };
        Some(Contact { kind, faces: [a, b], point })
    }

    fn are_neighbours(&self, a: u32, b: u32) -> bool {
        sides(self.solid.ring(a))
            .any(|[from, to]| sides(self.solid.ring(b)).any(|side| side == [to, from]))
    }

    /// The segment in which a face passes through `plane`, or else its side that lies in it.
    fn section(&self, face: u32, plane: &Plane, spans: bool) -> Option<[DVec3; 2]> {
        let mut ends = sides(self.solid.ring(face)).filter_map(|side| {
            let [from, to] = side.map(|corner| self.solid.points[corner as usize]);
            let (start, end) = (plane.distance(from), plane.distance(to));
            if spans {
                ((start > 0.0) != (end > 0.0)).then(|| from.lerp(to, start / (start - end)))
            } else {
                (start.abs() <= self.tolerance).then_some(from)
            }
        });
        Some([ends.next()?, ends.last()?])
    }

    /// The middle of what two segments share, if that has a length.
    fn common_stretch(&self, [from, to]: [DVec3; 2], other: [DVec3; 2]) -> Option<DVec3> {
        let along = (to - from).try_normalize()?;
        let [first, last] = other.map(|end| along.dot(end - from));
        let (start, end) = (first.min(last).max(0.0), first.max(last).min(from.distance(to)));
        let middle = from + along * start.midpoint(end);
        let is_on_both =
            distance_squared_to_segment(middle, other[0], other[1]) <= 4.0 * self.tolerance.powi(2);
        (end - start > self.tolerance && is_on_both).then_some(middle)
    }

    /// A point of `face` that is well inside `other`, in whose plane it lies.
    fn common_area(&self, face: u32, other: u32) -> Option<DVec3> {
        if self
            .solid
            .fences(other)
            .any(|fence| self.extent(face, &fence).low >= -self.tolerance)
        {
            return None;
        }
        let mut inside: Vec<DVec3> = self.solid.outline(face).collect();
        for fence in self.solid.fences(other) {
            let mut clipped = Vec::with_capacity(inside.len() + 1);
            for [from, to] in sides(&inside) {
                let [start, end] = [from, to].map(|point| fence.distance(point) + self.tolerance);
                clipped.extend((start < 0.0).then_some(from));
                clipped.extend(
                    ((start < 0.0) != (end < 0.0)).then(|| from.lerp(to, start / (start - end))),
                );
            }
            inside = clipped;
        }
        (!inside.is_empty()).then(|| inside.iter().sum::<DVec3>() / inside.len() as f64)
    }

    fn winds_wrongly_at(&self, contact: &Contact) -> bool {
        contact.faces.into_iter().any(|face| {
            let corners = self.solid.outline(face);
            let centre = corners.clone().sum::<DVec3>() / corners.len() as f64;
            let direction = (self.plane(face).normal + SKEW / 8.0).normalize();
            [0.0137, 0.317]
                .into_iter()
                .any(|share| self.winds_wrongly_on(contact.point.lerp(centre, share), direction))
        })
    }

    fn winds_wrongly_on(&self, origin: DVec3, direction: DVec3) -> bool {
        let mut crossings = self.solid.crossings(&self.tree, origin, direction);
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut winding = 0;
        crossings.windows(2).any(|pair| {
            winding -= pair[0].1;
            !matches!(winding, 0 | 1) && pair[1].0 - pair[0].0 > 4.0 * self.tolerance
        })
    }
}
