//! A solid as half-edges, with its faces gathered into planar facets.

use crate::geometry::{Colour, Plane, Polyhedron, Tolerance, sides};
use glam::DVec3;
use rustc_hash::FxHashMap;

const UNASSIGNED: u32 = u32::MAX;

/// One side of one face, which lies on its left as seen from outside.
#[derive(Clone, Copy)]
pub struct HalfEdge {
    pub from: u32,
    pub to: u32,
    pub face: u32,
    /// The one that runs the other way. `None` where more than two faces share the edge.
    pub twin: Option<u32>,
    /// The one before it round its face.
    previous: u32,
}

/// Connected faces of one plane and one colour.
pub struct Facet {
    pub plane: Plane,
    pub colour: Option<Colour>,
    pub faces: Vec<u32>,
}

/// A closed surface, with how its faces join.
pub struct Surface<'a> {
    pub solid: &'a Polyhedron,
    pub half_edges: Vec<HalfEdge>,
    pub facets: Vec<Facet>,
    facet_of_face: Vec<u32>,
    pub tolerance: Tolerance,
    /// How far a facet's points may lie from its plane, which is more in an imported mesh.
    pub noise: f64,
}

impl<'a> Surface<'a> {
    /// The solid's points may have been rounded by `coarseness`.
    pub fn new(solid: &'a Polyhedron, coarseness: f64) -> Self {
        let tolerance = Tolerance::for_reach(solid.bounds().reach());
        let (half_edges, starts) = half_edges(solid);
        let mut surface = Self {
            solid,
            half_edges,
            facets: Vec::new(),
            facet_of_face: vec![UNASSIGNED; solid.faces.len()],
            tolerance,
            noise: tolerance.weld.max(4.0 * coarseness),
        };
        surface.gather_facets(&starts);
        surface
    }

    /// The largest faces go first, since their planes are the surest.
    fn gather_facets(&mut self, starts: &[usize]) {
        let solid = self.solid;
        let area = |face: u32| Plane::area_vector(solid.outline(face)).length_squared();
        let mut seeds: Vec<(f64, u32)> =
            solid.face_numbers().map(|face| (area(face), face)).collect();
        seeds.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        for (_, seed) in seeds {
            if self.facet_of_face[seed as usize] == UNASSIGNED {
                self.grow_facet(seed, starts);
            }
        }
    }

    fn grow_facet(&mut self, seed: u32, starts: &[usize]) {
        let number = self.facets.len() as u32;
        let first = self.solid.faces[seed as usize];
        let mut facet = Facet { plane: first.plane, colour: first.colour, faces: vec![seed] };
        self.facet_of_face[seed as usize] = number;
        let mut visited = 0;
        while let Some(&face) = facet.faces.get(visited) {
            visited += 1;
            for side in starts[face as usize]..starts[face as usize + 1] {
                let Some(twin) = self.half_edges[side].twin else { continue };
                let beyond = self.half_edges[twin as usize].face;
                if self.facet_of_face[beyond as usize] == UNASSIGNED && self.belongs(beyond, &facet)
                {
                    self.facet_of_face[beyond as usize] = number;
                    facet.faces.push(beyond);
                }
            }
        }
        self.facets.push(facet);
    }

    fn belongs(&self, face: u32, facet: &Facet) -> bool {
        let mut corners = self.solid.outline(face);
        self.solid.faces[face as usize].colour == facet.colour
            && corners.all(|corner| facet.plane.distance(corner).abs() <= self.noise)
    }

    /// The number of each half-edge.
    pub fn half_edge_numbers(&self) -> std::ops::Range<u32> {
        0..self.half_edges.len() as u32
    }

    /// The half-edge of that number.
    pub fn half_edge(&self, number: u32) -> &HalfEdge {
        &self.half_edges[number as usize]
    }

    /// The twin of a half-edge that is known to have one.
    pub fn twin(&self, number: u32) -> u32 {
        self.half_edge(number).twin.expect("a crease has a face on each side")
    }

    /// Where a half-edge starts and ends.
    pub fn ends(&self, number: u32) -> [DVec3; 2] {
        let HalfEdge { from, to, .. } = *self.half_edge(number);
        [from, to].map(|point| self.solid.points[point as usize])
    }

    /// The way that a half-edge runs, as a unit vector.
    pub fn direction(&self, number: u32) -> DVec3 {
        let [from, to] = self.ends(number);
        (to - from).normalize_or_zero()
    }

    /// The facet that a face is part of.
    pub fn facet_of(&self, face: u32) -> u32 {
        self.facet_of_face[face as usize]
    }

    /// The facet on the left of a half-edge.
    pub fn left(&self, number: u32) -> u32 {
        self.facet_of(self.half_edge(number).face)
    }

    /// The facets on the left and on the right of a half-edge that has a twin.
    pub fn beside(&self, number: u32) -> [u32; 2] {
        [self.left(number), self.left(self.twin(number))]
    }

    /// The plane of a facet.
    pub fn plane(&self, facet: u32) -> &Plane {
        &self.facets[facet as usize].plane
    }

    /// Whether a half-edge is part of its facet's border.
    pub fn is_border(&self, number: u32) -> bool {
        self.half_edge(number)
            .twin
            .is_none_or(|twin| self.left(twin) != self.left(number))
    }

    /// The angle in radians by which the surface turns there, which is negative if it is concave.
    pub fn turn(&self, number: u32) -> f64 {
        if self.half_edge(number).twin.is_none() || !self.is_border(number) {
            return 0.0;
        }
        let [left, right] = self.beside(number).map(|facet| self.plane(facet).normal);
        let axis = left.cross(right);
        axis.length()
            .atan2(left.dot(right))
            .copysign(axis.dot(self.direction(number)))
    }

    /// The half-edges that leave where `first` does, counter-clockwise from it. The walk stops
    /// short at an edge that more than two faces share.
    pub fn fan(&self, first: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(first), move |&spoke| {
            let next = self.half_edge(self.half_edge(spoke).previous).twin;
            next.filter(|&next| next != first)
        })
    }
}

/// Also gives where each face's half-edges start, and where the last face's end.
fn half_edges(solid: &Polyhedron) -> (Vec<HalfEdge>, Vec<usize>) {
    let mut all: Vec<HalfEdge> = Vec::with_capacity(solid.corners.len());
    let mut starts = vec![0];
    for face in solid.face_numbers() {
        let start = all.len();
        for [from, to] in sides(solid.ring(face)).filter(|[from, to]| from != to) {
            let previous = all.len().saturating_sub(1) as u32;
            all.push(HalfEdge { from, to, face, twin: None, previous });
        }
        if let Some(last) = all.len().checked_sub(1).filter(|&last| last >= start) {
            all[start].previous = last as u32;
        }
        starts.push(all.len());
    }
    let mut only: FxHashMap<[u32; 2], Option<u32>> = FxHashMap::default();
    only.reserve(all.len());
    for (number, side) in (0..).zip(&all) {
        only.entry([side.from, side.to])
            .and_modify(|shared| *shared = None)
            .or_insert(Some(number));
    }
    for side in &mut all {
        let ours = only[&[side.from, side.to]];
        side.twin = ours.and(only.get(&[side.to, side.from]).copied().flatten());
    }
    (all, starts)
}
