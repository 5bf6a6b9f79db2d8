//! Finds where a closed surface meets itself, and whether it passes through itself there.
//!
//! Two faces that each reach through the other cross, plainly. But a surface can also cross exactly
//! along an edge, or within a plane, and no two faces tell that from a mere touch. There a line is
//! cast beside the contact: the surface crosses itself if it winds round some stretch of that line
//! twice, or backward.

use super::{Bounds, Bvh, Plane, Polyhedron, SKEW, distance_squared_to_segment, sides};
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

/// How two faces meet.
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

/// A surface that is being searched, with the tree of its faces.
struct Search<'a> {
    solid: &'a Polyhedron,
    tree: &'a Bvh,
    tolerance: f64,
}

impl Extent {
    fn reaches(self, tolerance: f64) -> bool {
        self.low <= tolerance && self.high >= -tolerance
    }

    fn lies_in(self, tolerance: f64) -> bool {
        self.low >= -tolerance && self.high <= tolerance
    }

    fn spans(self, tolerance: f64) -> bool {
        self.low < -tolerance && self.high > tolerance
    }
}

impl Polyhedron {
    /// Whatever is no deeper than `tolerance` is passed over.
    pub fn self_contact(&self, tolerance: f64) -> SelfContact {
        let search = Search {
            solid: self,
            tree: &self.face_tree_on_all_threads(),
            tolerance,
        };
        let (contacts, is_past_limit) = search.contacts();
        let first = |kind: Kind| contacts.iter().find(|contact| contact.kind == kind);
        let crossing = first(Kind::Through).or_else(|| {
            contacts
                .par_iter()
                .find_first(|contact| search.winds_wrongly_at(contact))
        });
        SelfContact {
            crossing: crossing.map(|contact| contact.point),
            overlap: first(Kind::InOnePlane).map(|contact| contact.point),
            is_past_limit,
        }
    }

    /// A point where two faces of different `groups` pass through each other by more than
    /// `tolerance`, given this solid's [`Self::face_tree`].
    pub fn crossing_between(&self, groups: &[u32], tree: &Bvh, tolerance: f64) -> Option<DVec3> {
        let search = Search { solid: self, tree, tolerance };
        let mut found = None;
        tree.pairs_between(groups, |a, b| {
            if found.is_none() {
                let contact = search.contact(a, b).filter(|contact| contact.kind == Kind::Through);
                found = contact.filter(|_| search.has_width(a) && search.has_width(b));
            }
        });
        found.map(|contact| contact.point)
    }

    /// The pairs of faces that meet, in order, as the search finds them and with no shortcut.
    #[cfg(test)]
    pub fn contacts_by_search_and_of_all_pairs(&self, tolerance: f64) -> [Vec<[u32; 2]>; 2] {
        let search = Search { solid: self, tree: &self.face_tree(), tolerance };
        let mut quick = Vec::from_iter(search.contacts().0.iter().map(|contact| contact.faces));
        quick.sort_unstable();
        let wide = || self.face_numbers().filter(|&face| search.has_width(face));
        let pairs = wide().flat_map(|a| wide().map(move |b| [a, b]));
        [
            quick,
            pairs
                .filter(|&[a, b]| a < b && search.contact(a, b).is_some())
                .collect(),
        ]
    }
}

impl Search<'_> {
    /// Faces are searched in lots of this many, so that where the limit stops the search does not
    /// depend on threads.
    const LOT: usize = 1 << 10;
    /// So many faces that are next to each other share one search of the tree.
    const BATCH: usize = 8;

    /// Also says whether the search stopped at the limit.
    fn contacts(&self) -> (Vec<Contact>, bool) {
        let faces = self.solid.face_numbers().into_par_iter();
        let is_wide: Vec<bool> = faces.map(|face| self.has_width(face)).collect();
        let mut contacts: Vec<Contact> = Vec::new();
        let mut costly = 0;
        for lot in self.tree.spatial_order().chunks(Self::LOT) {
            let earlier = contacts.len();
            let batches = lot.par_chunks(Self::BATCH).with_min_len(4);
            contacts.par_extend(batches.flat_map_iter(|faces| self.contacts_of(faces, &is_wide)));
            let found = contacts[earlier..].iter();
            costly += found.filter(|contact| contact.kind != Kind::AlongAnEdge).count();
            if costly > limits::SELF_CONTACTS {
                return (contacts, true);
            }
        }
        (contacts, false)
    }

    /// Where each of `faces` meets those with higher numbers.
    fn contacts_of(&self, faces: &[u32], is_wide: &[bool]) -> Vec<Contact> {
        let around = |face: u32| self.tree.bounds_of(face).grown(self.tolerance);
        let all = faces
            .iter()
            .map(|&face| around(face))
            .fold(Bounds::EMPTY, Bounds::join);
        let first = faces.iter().copied().min().expect("a batch has a face");
        let mut others = Vec::with_capacity(64);
        self.tree.near(&all, |other| {
            others.extend(
                (first < other && is_wide[other as usize])
                    .then(|| (other, *self.tree.bounds_of(other))),
            )
        });
        let mut found = Vec::new();
        let mut fences = Vec::new();
        for &face in faces.iter().filter(|&&face| is_wide[face as usize]) {
            let near = around(face);
            fences.clear();
            fences.extend(self.solid.fences(face));
            for &(other, ref bounds) in &others {
                if (face < other) & bounds.meets(&near) && !self.is_beside(face, &fences, other) {
                    found.extend(self.contact(face, other));
                }
            }
        }
        found
    }

    /// Whether `other` is clear beyond one of the `fences` of `face`, but for a corner or an edge
    /// that they share. Nearly all neighbours are.
    fn is_beside(&self, face: u32, fences: &[Plane], other: u32) -> bool {
        let (ours, theirs) = (self.solid.ring(face), self.solid.ring(other));
        if let (Ok(ours), Ok(theirs), Ok(fences)) =
            (ours.try_into(), theirs.try_into(), fences.try_into())
        {
            return self.is_beside_triangle(ours, fences, theirs);
        }
        let is_beyond = |(side, fence): ([u32; 2], &Plane)| {
            theirs.iter().all(|corner| {
                side.contains(corner)
                    || fence.distance(self.solid.points[*corner as usize]) > 4.0 * self.tolerance
            })
        };
        sides(ours)
            .zip(fences)
            .find(|&fence| is_beyond(fence))
            .is_some_and(|([from, to], _)| {
                !(theirs.contains(&from) && theirs.contains(&to))
                    || sides(theirs).any(|side| side == [to, from])
            })
    }

    /// The same for two triangles, with no branch to guess wrong.
    #[inline]
    fn is_beside_triangle(&self, ours: [u32; 3], fences: &[Plane; 3], theirs: [u32; 3]) -> bool {
        let points = theirs.map(|corner| self.solid.points[corner as usize]);
        let mut is_beside = false;
        for (side, fence) in fences.iter().enumerate() {
            let (from, to) = (ours[side], ours[(side + 1) % 3]);
            let mut is_beyond = true;
            for (at, &corner) in theirs.iter().enumerate() {
                let is_clear = fence.distance(points[at]) > 4.0 * self.tolerance;
                let runs_alike = (corner == from) & (theirs[(at + 1) % 3] == to);
                is_beyond &= (is_clear | (corner == from) | (corner == to)) & !runs_alike;
            }
            is_beside |= is_beyond;
        }
        is_beside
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
            extent.low = extent.low.min(distance);
            extent.high = extent.high.max(distance);
        }
        extent
    }

    fn contact(&self, a: u32, b: u32) -> Option<Contact> {
        let tolerance = self.tolerance;
        let of_a = Some(self.extent(a, self.plane(b))).filter(|ours| ours.reaches(tolerance))?;
        let of_b =
            Some(self.extent(b, self.plane(a))).filter(|theirs| theirs.reaches(tolerance))?;
        let (kind, point) = if of_a.lies_in(tolerance) {
            (Kind::InOnePlane, self.common_area(a, b)?)
        } else if of_b.lies_in(tolerance) {
            (Kind::InOnePlane, self.common_area(b, a)?)
        } else {
            let (a_spans, b_spans) = (of_a.spans(tolerance), of_b.spans(tolerance));
            let ours = self.section(a, self.plane(b), a_spans)?;
            let theirs = self.section(b, self.plane(a), b_spans)?;
            let point = self
                .common_stretch(ours, theirs)
                .filter(|_| !self.are_neighbours(a, b))?;
            (
                if a_spans && b_spans {
                    Kind::Through
                } else {
                    Kind::AlongAnEdge
                },
                point,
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
        let start = first.min(last).max(0.0);
        let end = first.max(last).min(from.distance(to));
        let middle = from + along * start.midpoint(end);
        let is_on_both =
            distance_squared_to_segment(middle, other[0], other[1]) <= 4.0 * self.tolerance.powi(2);
        (end - start > self.tolerance && is_on_both).then_some(middle)
    }

    /// A point of `face` that is well inside `other`, in whose plane it lies.
    fn common_area(&self, face: u32, other: u32) -> Option<DVec3> {
        let is_beyond = |fence: Plane| self.extent(face, &fence).low >= -self.tolerance;
        if self.solid.fences(other).any(is_beyond) {
            return None;
        }
        let mut inside: Vec<DVec3> = self.solid.outline(face).collect();
        for fence in self.solid.fences(other) {
            let mut clipped = Vec::with_capacity(inside.len() + 1);
            for [from, to] in sides(&inside) {
                let [start, end] = [from, to].map(|point| fence.distance(point) + self.tolerance);
                if start < 0.0 {
                    clipped.push(from);
                }
                if (start < 0.0) != (end < 0.0) {
                    clipped.push(from.lerp(to, start / (start - end)));
                }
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
        let mut crossings = self.solid.crossings(self.tree, origin, direction);
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut winding = 0;
        for pair in crossings.windows(2) {
            winding -= pair[0].1;
            if !matches!(winding, 0 | 1) && pair[1].0 - pair[0].0 > 4.0 * self.tolerance {
                return true;
            }
        }
        false
    }
}
