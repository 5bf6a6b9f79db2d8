//! Cuts away what a rounding replaces, and joins the new faces to what is left.
//!
//! Only the borders of facets are worked on. Each gains its cuts, and loses what lies between them
//! and the edge; then it is filled again. A border that crosses itself or runs backward by then
//! shows a rounding that has run over something else.

use super::draft::{Cut, Draft, NewFace};
use super::surface::Facet;
use super::{Fit, Misfit};
use crate::geometry::seams::{self, Edge};
use crate::geometry::triangulate::{Filling, fill, is_strictly_convex};
use crate::geometry::{Colour, Plane, Polyhedron, fan, sides};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// The creases that a rounding takes away, and the points that it must leave.
pub struct Footprint {
    pub creases: Vec<Edge>,
    /// For each of the solid's points.
    pub must_stay: Vec<bool>,
}

/// A rounded solid.
pub struct Grafted {
    pub solid: Polyhedron,
    /// For each face, the band or corner that it is part of, or 0 if it is of the old surface.
    pub owners: Vec<u32>,
}

/// The borders of all facets, and the cuts in each, split wherever they meet.
struct Borders {
    old: Vec<Vec<Edge>>,
    cuts: Vec<Vec<Edge>>,
    is_split: Vec<bool>,
    /// For a cut, the points that were found on it.
    splits: FxHashMap<Edge, Vec<u32>>,
}

/// What becomes of a facet.
enum Remains {
    Whole,
    Refilled(Filling),
}

/// Puts a finished draft in place of its footprint.
pub fn graft(draft: &Draft, footprint: &Footprint) -> Fit<Grafted> {
    let surface = draft.patches.surface;
    let points = draft.points();
    let borders = Borders::new(draft, &points);
    let gone = borders.flood(footprint, &points)?;
    let remains: Vec<Fit<Remains>> = (surface.facets.par_iter().enumerate())
        .map(|(number, facet)| {
            borders.remains(number, facet, &gone, &points, surface.tolerance.weld)
        })
        .collect();
    let mut assembly = Assembly {
        grafted: Grafted { solid: Polyhedron::with_points(points), owners: Vec::new() },
        band: surface.tolerance.band,
        detours: [&draft.detours, &borders.splits],
    };
    for (facet, remains) in surface.facets.iter().zip(remains) {
        assembly.add_facet(surface.solid, facet, &remains?);
    }
    for face in &draft.faces {
        assembly.add_new(face);
    }
    Ok(assembly.grafted)
}

fn undirected([from, to]: Edge) -> Edge {
    [from.min(to), from.max(to)]
}

impl Borders {
    fn new(draft: &Draft, points: &[DVec3]) -> Self {
        let surface = draft.patches.surface;
        let count = surface.facets.len();
        let mut old = vec![Vec::new(); count];
        for number in surface
            .half_edge_numbers()
            .filter(|&number| surface.is_border(number))
        {
            let half_edge = surface.half_edge(number);
            old[surface.left(number) as usize].push([half_edge.from, half_edge.to]);
        }
        let lengths: Vec<usize> = old.iter().map(Vec::len).collect();
        old.extend(draft.cuts.iter().map(|cut| vec![cut.edge]));
        let mut stops: Vec<u32> = draft.cuts.iter().flat_map(|cut| cut.edge).collect();
        stops.extend(0..surface.solid.points.len() as u32);
        stops.sort_unstable();
        stops.dedup();
        seams::split(points, &stops, &mut old, surface.tolerance.weld);
        let pieces = old.split_off(count);
        let mut borders = Self {
            is_split: old
                .iter()
                .zip(lengths)
                .map(|(border, length)| border.len() != length)
                .collect(),
            old,
            cuts: vec![Vec::new(); count],
            splits: FxHashMap::default(),
        };
        for (&Cut { facet, edge }, pieces) in draft.cuts.iter().zip(pieces) {
            if pieces.len() > 1 {
                let distance =
                    |point: &u32| points[*point as usize].distance(points[edge[0] as usize]);
                let mut inner: Vec<u32> = pieces.iter().map(|piece| piece[0]).collect();
                inner.retain(|&point| point != edge[0]);
                inner.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
                borders.splits.insert(edge, inner);
            }
            borders.cuts[facet as usize].extend(pieces);
        }
        borders
    }

    /// The creases that go: all that lead on from a taken edge or from the far side of a cut,
    /// as far as the next cut.
    fn flood(&self, footprint: &Footprint, points: &[DVec3]) -> Fit<FxHashSet<Edge>> {
        let mut is_barrier = vec![false; points.len()];
        for &point in self.cuts.iter().flatten().flatten() {
            is_barrier[point as usize] = true;
        }
        let mut leaving: Vec<Edge> = self.old.iter().flatten().copied().collect();
        leaving.par_sort_unstable();
        let with_cuts = || self.old.iter().zip(&self.cuts).filter(|(_, cuts)| !cuts.is_empty());
        let mut pending = footprint.creases.clone();
        for (old, cuts) in with_cuts() {
            let cuts: FxHashSet<&Edge> = cuts.iter().collect();
            pending.extend(old.iter().filter(|edge| cuts.contains(edge)));
        }
        let mut gone = FxHashSet::default();
        while !pending.is_empty() {
            while let Some(edge) = pending.pop() {
                gone.insert(undirected(edge));
                for point in edge {
                    if std::mem::replace(&mut is_barrier[point as usize], true) {
                        continue;
                    }
                    if footprint.must_stay.get(point as usize) == Some(&true) {
                        return Err(Misfit(points[point as usize]));
                    }
                    let first = leaving.partition_point(|edge| edge[0] < point);
                    pending.extend(leaving[first..].iter().take_while(|edge| edge[0] == point));
                }
            }
            pending.extend(with_cuts().flat_map(|(old, cuts)| left_over(old, cuts, &gone)));
        }
        Ok(gone)
    }

    fn remains(
        &self,
        number: usize,
        facet: &Facet,
        gone: &FxHashSet<Edge>,
        points: &[DVec3],
        weld: f64,
    ) -> Fit<Remains> {
        let (old, cuts) = (&self.old[number], &self.cuts[number]);
        let mut border = old.clone();
        border.retain(|&edge| !gone.contains(&undirected(edge)));
        if border.len() == old.len() && cuts.is_empty() && !self.is_split[number] {
            return Ok(Remains::Whole);
        }
        border.extend(cuts);
        seams::cancel(&mut border);
        if border.is_empty() {
            return Ok(Remains::Refilled(Filling::default()));
        }
        if let Some(crossing) = seams::first_crossing(points, &border, &facet.plane, weld) {
            return Err(Misfit(crossing));
        }
        let filling = fill(points, &border, &facet.plane, weld);
        let filling = filling.ok_or_else(|| Misfit(points[loose_end(&border, cuts) as usize]))?;
        if let Some((ring, _)) = filling.faces().find(|&(_, is_backward)| is_backward) {
            return Err(Misfit(points[ring[0] as usize]));
        }
        Ok(Remains::Refilled(filling))
    }
}

/// A point at which a border that cannot be filled is open, or else one on its cuts.
fn loose_end(border: &[Edge], cuts: &[Edge]) -> u32 {
    let starts: FxHashSet<u32> = border.iter().map(|edge| edge[0]).collect();
    let open = border.iter().find(|edge| !starts.contains(&edge[1]));
    open.or(cuts.first()).unwrap_or(&border[0])[1]
}

/// What is still there of a facet's old border, and leaves a point that more edges leave than
/// reach, or reaches one that more reach than leave. Such a stretch lies beyond a cut.
fn left_over(old: &[Edge], cuts: &[Edge], gone: &FxHashSet<Edge>) -> Vec<Edge> {
    let mut remaining = old.to_vec();
    remaining.retain(|&edge| !gone.contains(&undirected(edge)));
    let mut excess: FxHashMap<u32, i32> = FxHashMap::default();
    for &[from, to] in cuts.iter().chain(&remaining) {
        *excess.entry(from).or_default() += 1;
        *excess.entry(to).or_default() -= 1;
    }
    remaining.retain(|[from, to]| excess[from] > 0 || excess[to] < 0);
    remaining
}

/// The rounded solid, as its faces come in.
struct Assembly<'a> {
    grafted: Grafted,
    /// How far a face's corners may lie from its plane.
    band: f64,
    /// Points that the sides of new faces must pass through, by the cuts that run against them.
    detours: [&'a FxHashMap<Edge, Vec<u32>>; 2],
}

impl Assembly<'_> {
    fn add_facet(&mut self, old: &Polyhedron, facet: &Facet, remains: &Remains) {
        match remains {
            Remains::Whole => {
                for &face in &facet.faces {
                    let plane = old.faces[face as usize].plane;
                    self.add_on(plane, old.ring(face), facet.colour, 0);
                }
            }
            Remains::Refilled(filling) => {
                for (ring, _) in filling.faces() {
                    if self.lies_in(ring, &facet.plane) {
                        self.add_on(facet.plane, ring, facet.colour, 0);
                        continue;
                    }
                    for triangle in fan(ring) {
                        self.add_on(self.plane_of(&triangle), &triangle, facet.colour, 0);
                    }
                }
            }
        }
    }

    fn add_on(&mut self, plane: Plane, ring: &[u32], colour: Option<Colour>, owner: u32) {
        self.grafted.solid.add_on(plane, colour, ring.iter().copied());
        self.grafted.owners.push(owner);
    }

    fn position(&self, point: u32) -> DVec3 {
        self.grafted.solid.points[point as usize]
    }

    fn plane_of(&self, ring: &[u32]) -> Plane {
        Plane::through(ring.iter().map(|&point| self.position(point)))
    }

    fn lies_in(&self, ring: &[u32], plane: &Plane) -> bool {
        ring.iter()
            .all(|&point| plane.distance(self.position(point)).abs() <= self.band / 4.0)
    }

    fn detour(&self, [from, to]: Edge) -> Option<&Vec<u32>> {
        self.detours.iter().find_map(|detours| detours.get(&[to, from]))
    }

    fn add_new(&mut self, face: &NewFace) {
        let [a, b, c, d] = face.corners;
        if a == c || b == d {
            return;
        }
        let is_triangle = sides(&face.corners).any(|[from, to]| from == to);
        let detoured = sides(&face.corners).position(|side| self.detour(side).is_some());
        if let Some(side) = detoured.filter(|_| !is_triangle) {
            return self
                .add_detoured([0, 1, 2, 3].map(|step| face.corners[(side + step) % 4]), face);
        }
        let plane = self.plane_of(&face.corners);
        let outline = face.corners.map(|point| self.position(point)).map(plane.projection());
        if self.lies_in(&face.corners, &plane) && is_strictly_convex(&outline, 1.0, self.band) {
            return self.add_on(plane, &face.corners, face.colour, face.owner);
        }
        let length = |from: u32, to: u32| self.position(from).distance_squared(self.position(to));
        let halves = if length(a, c) <= length(b, d) {
            [[a, b, c], [a, c, d]]
        } else {
            [[a, b, d], [b, c, d]]
        };
        for triangle in halves {
            self.add_triangle(triangle, face);
        }
    }

    /// Each point of the first side's detour is joined to the nearer corner across from it. A
    /// triangle to the further one would be so thin as to stand on edge.
    fn add_detoured(&mut self, [a, b, c, d]: [u32; 4], face: &NewFace) {
        let path = self.path([a, b]);
        let distance = |from: u32, to: u32| self.position(from).distance(self.position(to));
        let turn = path
            .partition_point(|&point| distance(point, a) < distance(point, b))
            .max(2)
            - 1;
        for (step, pair) in path.windows(2).enumerate() {
            self.add_triangle([pair[0], pair[1], if step < turn { d } else { c }], face);
        }
        self.add_triangle([path[turn], c, d], face);
    }

    /// The points of a side, with its ends.
    fn path(&self, [from, to]: Edge) -> Vec<u32> {
        let detour = self.detour([from, to]).into_iter().flatten().rev().copied();
        std::iter::once(from).chain(detour).chain([to]).collect()
    }

    /// A side with a detour is fanned from the corner across from it.
    fn add_triangle(&mut self, [a, b, c]: [u32; 3], face: &NewFace) {
        if a == b || b == c || c == a {
            return;
        }
        for [from, to, across] in [[a, b, c], [b, c, a], [c, a, b]] {
            if self
                .detour([from, to])
                .is_some_and(|detour| !detour.contains(&across))
            {
                let path = self.path([from, to]);
                for pair in path.windows(2) {
                    self.add_triangle([pair[0], pair[1], across], face);
                }
                return;
            }
        }
        self.add_on(self.plane_of(&[a, b, c]), &[a, b, c], face.colour, face.owner);
    }
}
