//! Three ways to close a slit. Each touches only open edges, and gives the places that it changed.

use super::surplus::Surplus;
use crate::geometry::seams::{self, Edge};
use crate::geometry::{Bounds, Bvh, Welder, distance_squared_to_segment};
use crate::mesh::{Mesh, Topology, UNMATCHED};
use glam::DVec3;
use std::collections::BinaryHeap;

fn open_points(topology: &Topology) -> Vec<u32> {
    let mut points = topology.open.as_flattened().to_vec();
    points.sort_unstable();
    points.dedup();
    points
}

/// The half-edges that have none to run back along them.
fn open_half_edges(mesh: &Mesh, topology: &Topology) -> Vec<u32> {
    let mut surplus = Surplus::of(mesh, topology);
    let mut open = Vec::new();
    for (half_edge, &twin) in (0..).zip(&topology.twins) {
        let edge = mesh.half_edge(half_edge);
        if twin == UNMATCHED && surplus.along(edge) > 0 {
            surplus.add(edge, -1);
            open.push(half_edge);
        }
    }
    open
}

/// Joins corners that are within `width` of each other.
pub fn weld(mesh: &mut Mesh, topology: &Topology, width: f64) -> Vec<DVec3> {
    let mut welder = Welder::new(width, topology.open.len());
    let mut target: Vec<u32> = (0..mesh.points.len() as u32).collect();
    let mut survivors = Vec::new();
    let mut places = Vec::new();
    for point in open_points(topology) {
        match survivors.get(welder.number(mesh.points[point as usize]) as usize) {
            Some(&survivor) => {
                target[point as usize] = survivor;
                places.push(mesh.points[point as usize]);
            }
            None => survivors.push(point),
        }
    }
    for corner in mesh.triangles.as_flattened_mut() {
        *corner = target[*corner as usize];
    }
    places
}

/// Puts each corner that lies within `width` of an open edge into that edge.
pub fn split(mesh: &mut Mesh, topology: &Topology, width: f64) -> Vec<DVec3> {
    let candidates = open_points(topology);
    let points = candidates.iter().map(|&point| mesh.points[point as usize]);
    let tree = Bvh::new(points.map(|point| Bounds::point(point).grown(width)).collect());
    let mut places = Vec::new();
    for half_edges in open_half_edges(mesh, topology).chunk_by(|a, b| a / 3 == b / 3) {
        let triangle = half_edges[0] as usize / 3;
        let corners = mesh.triangles[triangle];
        let mut pieces = vec![corners];
        let mut taken = corners.to_vec();
        for edge in half_edges.iter().map(|&half_edge| mesh.half_edge(half_edge)) {
            let mut stops = points_on(mesh, edge, &candidates, &tree, width);
            stops.retain(|stop| !taken.contains(stop));
            taken.extend(&stops);
            places.extend(stops.iter().map(|&stop| mesh.points[stop as usize]));
            fan_out(&mut pieces, edge, &stops);
        }
        mesh.triangles[triangle] = pieces[0];
        mesh.triangles.extend(&pieces[1..]);
    }
    places
}

/// Those of `candidates` that lie on `edge`, in order from its start.
fn points_on(mesh: &Mesh, edge: Edge, candidates: &[u32], tree: &Bvh, width: f64) -> Vec<u32> {
    let [start, end] = edge.map(|point| mesh.points[point as usize]);
    let share = |point: u32| {
        (mesh.points[point as usize] - start).dot(end - start) / start.distance_squared(end)
    };
    let inverse = Bounds::reciprocal(end - start);
    let mut found = Vec::new();
    tree.visit(
        |bounds| bounds.meets_ray(start, inverse, [0.0, 1.0]),
        |item| found.push(candidates[item as usize]),
    );
    found.retain(|&point| {
        let is_between = 0.0 < share(point) && share(point) < 1.0;
        is_between
            && distance_squared_to_segment(mesh.points[point as usize], start, end) <= width * width
    });
    found.sort_by(|&a, &b| share(a).total_cmp(&share(b)));
    found
}

/// Replaces the one of `triangles` that runs along `edge` by a fan through `stops`.
fn fan_out(triangles: &mut Vec<[u32; 3]>, [from, to]: Edge, stops: &[u32]) {
    let mut numbered = triangles.iter().enumerate();
    let found = numbered.find_map(|(at, &triangle)| Some((at, apex_over(triangle, [from, to])?)));
    let (position, apex) = found.expect("splitting one side of a triangle leaves the others whole");
    let path = [&[from], stops, &[to]].concat();
    triangles.splice(position..=position, path.windows(2).map(|pair| [pair[0], pair[1], apex]));
}

/// The third corner of a triangle that runs along `edge`.
fn apex_over([a, b, c]: [u32; 3], edge: Edge) -> Option<u32> {
    let turns = [([a, b], c), ([b, c], a), ([c, a], b)];
    turns
        .into_iter()
        .find_map(|(side, apex)| (side == edge).then_some(apex))
}

/// Covers each hole that triangles no wider than `width` can cover. It moves no point.
pub fn fill(mesh: &mut Mesh, topology: &Topology, width: f64) -> Vec<DVec3> {
    let reversed = |half_edge: u32| {
        let [from, to] = mesh.half_edge(half_edge);
        [to, from]
    };
    let rims: Vec<Edge> = open_half_edges(mesh, topology).into_iter().map(reversed).collect();
    let mut places = Vec::new();
    for rim in seams::loops(&rims).unwrap_or_default() {
        if let Some(triangles) = zip_up(&mesh.points, &rim, width) {
            mesh.triangles.extend(triangles);
            places.push(mesh.points[rim[0] as usize]);
        }
    }
    places
}

/// A corner of a loop that a narrow triangle can cut off. The sharpest is the greatest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ear {
    /// The bits of one more than its cosine. That is never negative, so they are in its order.
    sharpness: u64,
    at: usize,
    /// Its neighbours when it was found.
    between: [usize; 2],
}

/// What is left of a loop, as a linked list of positions in `rim`.
struct Slit<'a> {
    points: &'a [DVec3],
    rim: &'a [u32],
    width: f64,
    neighbours: Vec<[usize; 2]>,
}

impl Slit<'_> {
    fn ear(&self, at: usize) -> Option<Ear> {
        let between @ [before, after] = self.neighbours[at];
        let [a, b, c] = [before, at, after].map(|at| self.points[self.rim[at] as usize]);
        let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
        let cosine = (a - b).normalize_or_zero().dot((c - b).normalize_or_zero());
        let sharpness = (1.0 + cosine).max(0.0).to_bits();
        let is_narrow = (a - b).cross(c - b).length() <= self.width * longest;
        is_narrow.then_some(Ear { sharpness, at, between })
    }

    fn clip(&mut self, at: usize) -> [u32; 3] {
        let [before, after] = std::mem::replace(&mut self.neighbours[at], [at; 2]);
        self.neighbours[before][1] = after;
        self.neighbours[after][0] = before;
        [before, at, after].map(|at| self.rim[at])
    }
}

/// Clips the sharpest corner of a loop again and again, which works along a slit from its tip.
fn zip_up(points: &[DVec3], rim: &[u32], width: f64) -> Option<Vec<[u32; 3]>> {
    let count = rim.len();
    let neighbours = (0..count)
        .map(|at| [(at + count - 1) % count, (at + 1) % count])
        .collect();
    let mut slit = Slit { points, rim, width, neighbours };
    let mut ears: BinaryHeap<Ear> = (0..count).filter_map(|at| slit.ear(at)).collect();
    let mut triangles = Vec::new();
    while triangles.len() + 2 < count {
        let Ear { at, between, .. } = ears.pop()?;
        if slit.neighbours[at] == between {
            triangles.push(slit.clip(at));
            ears.extend(between.into_iter().filter_map(|next| slit.ear(next)));
        }
    }
    Some(triangles)
}
