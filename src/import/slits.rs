//! Three ways to close a slit. Each touches only open edges, and gives the places that it changed.

use super::mend::Surplus;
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
    let mut is_open = |half_edge: u32| {
        let edge = mesh.half_edge(half_edge);
        let is_open = topology.twins[half_edge as usize] == UNMATCHED && surplus.along(edge) > 0;
        if is_open {
            surplus.add(edge, -1);
        }
        is_open
    };
    (0..topology.twins.len() as u32)
        .filter(|&half_edge| is_open(half_edge))
        .collect()
}

/// Joins corners that are within `width` of each other.
pub fn weld(mesh: &mut Mesh, topology: &Topology, width: f64) -> Vec<DVec3> {
    let mut welder = Welder::new(width, topology.open.len());
    let mut target: Vec<u32> = (0..mesh.points.len() as u32).collect();
    let (mut survivors, mut places) = (Vec::new(), Vec::new());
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
    let tree = Bvh::new(
        candidates
            .iter()
            .map(|&point| Bounds::point(mesh.points[point as usize]).grown(width))
            .collect(),
    );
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
    let (inverse, mut found) = (Bounds::reciprocal(end - start), Vec::new());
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
    let apex_of = |&[a, b, c]: &[u32; 3]| {
        [[a, b, c], [b, c, a], [c, a, b]]
            .into_iter()
            .find(|turned| turned[..2] == [from, to])
            .map(|turned| turned[2])
    };
    let found = triangles
        .iter()
        .enumerate()
        .find_map(|(position, triangle)| Some((position, apex_of(triangle)?)));
    let (position, apex) = found.expect("splitting one side of a triangle leaves the others whole");
    let path = [&[from], stops, &[to]].concat();
    triangles.splice(position..=position, path.windows(2).map(|pair| [pair[0], pair[1], apex]));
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

/// Clips the sharpest corner of a loop again and again, which works along a slit from its tip.
fn zip_up(points: &[DVec3], rim: &[u32], width: f64) -> Option<Vec<[u32; 3]>> {
    let count = rim.len();
    let mut neighbours: Vec<[usize; 2]> = (0..count)
        .map(|at| [(at + count - 1) % count, (at + 1) % count])
        .collect();
    let ear = |at: usize, [before, after]: [usize; 2]| {
        let [a, b, c] = [before, at, after].map(|position| points[rim[position] as usize]);
        let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
        // One more than a cosine is never negative, so its bits are in the order of its values.
        let sharpness = (1.0 + (a - b).normalize_or_zero().dot((c - b).normalize_or_zero()))
            .max(0.0)
            .to_bits();
        ((a - b).cross(c - b).length() <= width * longest).then_some((
            sharpness,
            at,
            [before, after],
        ))
    };
    let mut ears: BinaryHeap<_> = (0..count).filter_map(|at| ear(at, neighbours[at])).collect();
    let mut triangles = Vec::new();
    while triangles.len() + 2 < count {
        let (_, at, [before, after]) = ears.pop()?;
        if neighbours[at] != [before, after] {
            continue;
        }
        triangles.push([rim[before], rim[at], rim[after]]);
        neighbours[at] = [at; 2];
        neighbours[before][1] = after;
        neighbours[after][0] = before;
        ears.extend(
            [before, after]
                .into_iter()
                .filter_map(|next| ear(next, neighbours[next])),
        );
    }
    Some(triangles)
}
