//! Seam repair: makes edges that run along each other share their corners. It fills no hole.

use super::{Bounds, Bvh, Plane, distance_squared_to_segment, join_if, lots_of};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// From one numbered point to another.
pub type Edge = [u32; 2];

const NONE: u32 = u32::MAX;

/// Removes edges of no length, and pairs that run opposite ways between the same points.
pub fn cancel(edges: &mut Vec<Edge>) {
    let span = |&[from, to]: &Edge| u64::from(from.min(to)) << 32 | u64::from(from.max(to));
    edges.sort_unstable_by_key(span);
    let mut kept = 0;
    for index in 0..edges.len() {
        let [from, to] = edges[index];
        if kept > 0 && edges[kept - 1] == [to, from] {
            kept -= 1;
        } else if from != to {
            edges[kept] = [from, to];
            kept += 1;
        }
    }
    edges.truncate(kept);
}

/// The points where two of `edges`, which lie in one plane, cross each other.
pub fn crossings(points: &[DVec3], edges: &[Edge], tolerance: f64) -> Vec<DVec3> {
    let ends = |edge: u32| edges[edge as usize].map(|point| points[point as usize]);
    let tree = Bvh::new((0..edges.len() as u32).map(|edge| Bounds::of(ends(edge))).collect());
    let mut found = Vec::new();
    tree.pairs(
        &tree,
        tolerance,
        |_, _| true,
        |first, second| {
            let [a, b] = ends(first);
            let [c, d] = ends(second);
            let across = (b - a).cross(d - c).cross(d - c).normalize_or_zero();
            let (start, end) = (across.dot(a - c), across.dot(b - c));
            if first < second && start * end < 0.0 && start.abs().min(end.abs()) > tolerance {
                let point = a.lerp(b, start / (start - end));
                if distance_squared_to_segment(point, c, d) <= tolerance * tolerance {
                    found.push(point);
                }
            }
        },
    );
    found
}

/// A point where two of `edges` cross as seen from the front of `plane`, which they lie near.
pub fn first_crossing(
    points: &[DVec3],
    edges: &[Edge],
    plane: &Plane,
    tolerance: f64,
) -> Option<DVec3> {
    let feet = edges
        .as_flattened()
        .iter()
        .map(|&point| plane.foot(points[point as usize]));
    let apart: Vec<Edge> = (0..edges.len() as u32).map(|edge| [2 * edge, 2 * edge + 1]).collect();
    crossings(&feet.collect::<Vec<_>>(), &apart, tolerance)
        .first()
        .copied()
}

/// Puts into each edge those of the points numbered `stops` that lie on it.
pub fn split(points: &[DVec3], stops: &[u32], regions: &mut [Vec<Edge>], tolerance: f64) {
    Splitter::new(points, stops, tolerance).split(regions);
}

/// Mends the borders of planar regions, each given as a list of edges between welded points.
///
/// Every edge gains the points that lie on it; edges of one region that run opposite ways cancel;
/// and points that only interrupt a straight edge go, except the first `pinned` ones.
pub fn mend(points: &[DVec3], regions: &mut [Vec<Edge>], pinned: usize, tolerance: f64) {
    // Even a point whose own edges have all cancelled may be where two others cross.
    let stops = Vec::from_iter(0..points.len() as u32);
    let (splitter, ()) = join_if(
        points.len() > 1024,
        || Splitter::new(points, &stops, tolerance),
        || regions.par_iter_mut().with_min_len(256).for_each(cancel),
    );
    splitter.split(regions);
    let passing = passing_points(points, regions, pinned, tolerance);
    regions
        .par_iter_mut()
        .with_min_len(256)
        .for_each(|edges| straighten(edges, &passing));
}

/// Lists that one thread uses again for each region.
#[derive(Default)]
struct Scratch {
    near: Vec<u32>,
    /// The points on one edge, each with how far along it is.
    stops: Vec<(f64, u32)>,
    pieces: Vec<Edge>,
}

/// Puts into each edge the points that lie on it.
struct Splitter<'a> {
    points: &'a [DVec3],
    /// The point that each item of the tree stands for.
    stops: &'a [u32],
    tree: Bvh,
    tolerance: f64,
}

impl<'a> Splitter<'a> {
    /// Edges that are neighbours in a list mostly are in space, so one search can serve this many.
    const BATCH: usize = 12;
    /// If that search finds more points than this, each edge does better with its own.
    const BATCH_POINTS: usize = 48;
    /// A region with more edges than this is shared among threads.
    const MANY_EDGES: usize = 512;

    fn new(points: &'a [DVec3], stops: &'a [u32], tolerance: f64) -> Self {
        let boxes = stops
            .iter()
            .map(|&stop| Bounds::point(points[stop as usize]).grown(tolerance));
        Self {
            points,
            stops,
            tree: Bvh::on_all_threads(boxes.collect()),
            tolerance,
        }
    }

    fn split(self, regions: &mut [Vec<Edge>]) {
        let lots = lots_of(regions, Vec::len, Self::MANY_EDGES).into_par_iter();
        lots.with_max_len(1).for_each(|lot| {
            let mut scratch = Scratch::default();
            for edges in lot {
                self.split_all(edges, &mut scratch);
            }
        });
    }

    fn split_all(&self, edges: &mut Vec<Edge>, scratch: &mut Scratch) {
        let mut pieces = std::mem::take(&mut scratch.pieces);
        pieces.clear();
        if edges.len() > Self::MANY_EDGES {
            pieces.par_extend(edges.par_chunks(20 * Self::BATCH).flat_map_iter(|edges| {
                let mut pieces = Vec::with_capacity(edges.len());
                self.split_batches(edges, &mut Scratch::default(), &mut pieces);
                pieces
            }));
        } else {
            self.split_batches(edges, scratch, &mut pieces);
        }
        if pieces.len() > edges.len() {
            cancel(&mut pieces);
            edges.clone_from(&pieces);
        }
        scratch.pieces = pieces;
    }

    fn split_batches(&self, edges: &[Edge], scratch: &mut Scratch, pieces: &mut Vec<Edge>) {
        for batch in edges.chunks(Self::BATCH) {
            let ends = batch.as_flattened().iter().map(|&point| self.points[point as usize]);
            let around = Bounds::of(ends);
            let is_shared = self.tree.collect_near(&around, Self::BATCH_POINTS, &mut scratch.near);
            for &[from, to] in batch {
                // Both uses of an edge must find the same points, so both look from its lower end.
                let rising = [from.min(to), from.max(to)];
                if !is_shared {
                    self.find_near(rising, &mut scratch.near);
                }
                self.find_stops(rising, scratch);
                if from > to {
                    scratch.stops.reverse();
                }
                let mut at = from;
                for &(_, stop) in &scratch.stops {
                    pieces.push([at, stop]);
                    at = stop;
                }
                pieces.push([at, to]);
            }
        }
    }

    /// Fills `near` with the points whose boxes `edge` passes through.
    #[inline]
    fn find_near(&self, edge: Edge, near: &mut Vec<u32>) {
        let [start, end] = edge.map(|point| self.points[point as usize]);
        near.clear();
        self.tree
            .along(start, end - start, [0.0, 1.0], |item| near.push(item));
    }

    /// Fills `stops` with those of `near` that lie on `edge`, in order from its start.
    #[inline]
    fn find_stops(&self, edge: Edge, Scratch { near, stops, .. }: &mut Scratch) {
        let [start, end] = edge.map(|point| self.points[point as usize]);
        let around = Bounds::of([start, end]);
        stops.clear();
        for &item in near.iter().filter(|&&item| self.tree.bounds_of(item).meets(&around)) {
            let number = self.stops[item as usize];
            if edge.contains(&number) {
                continue;
            }
            let point = self.points[number as usize];
            if distance_squared_to_segment(point, start, end) <= self.tolerance * self.tolerance {
                stops.push(((point - start).dot(end - start), number));
            }
        }
        stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    }
}

/// For each point that only interrupts a straight edge, its two neighbours.
fn passing_points(
    points: &[DVec3],
    regions: &[Vec<Edge>],
    pinned: usize,
    tolerance: f64,
) -> Vec<Option<[u32; 2]>> {
    let neighbours = two_neighbours(points.len(), regions, pinned);
    let mut candidates = Candidates { points, neighbours, tolerance };
    candidates.drop_corners();
    candidates.drop_curves();
    candidates.neighbours
}

/// For each point past the `pinned` ones that edges join to just two others, those two.
fn two_neighbours(count: usize, regions: &[Vec<Edge>], pinned: usize) -> Vec<Option<[u32; 2]>> {
    let mut neighbours = vec![Some([NONE; 2]); count];
    neighbours[..pinned].fill(None);
    for &[from, to] in regions.iter().flatten() {
        for (point, other) in [(from, to), (to, from)] {
            let entry = &mut neighbours[point as usize];
            match entry {
                Some(known) if known.contains(&other) => {}
                Some([slot @ NONE, _] | [_, slot @ NONE]) => *slot = other,
                _ => *entry = None,
            }
        }
    }
    for entry in &mut neighbours {
        *entry = entry.filter(|&[_, second]| second != NONE);
    }
    neighbours
}

/// The points that may only interrupt a straight edge, as those that do not are ruled out.
struct Candidates<'a> {
    points: &'a [DVec3],
    /// `None` once a point is ruled out.
    neighbours: Vec<Option<[u32; 2]>>,
    tolerance: f64,
}

impl Candidates<'_> {
    /// Rules out each point that is not in line with its neighbours.
    fn drop_corners(&mut self) {
        for (entry, &point) in self.neighbours.iter_mut().zip(self.points) {
            *entry = entry.filter(|ends| {
                let [from, to] = ends.map(|end| self.points[end as usize]);
                distance_squared_to_segment(point, from, to) <= self.tolerance * self.tolerance
            });
        }
    }

    /// Points of a fine curve can each be in line with their neighbours while the curve bends away.
    fn drop_curves(&mut self) {
        let mut seen = vec![false; self.points.len()];
        let mut run = Vec::new();
        for start in 0..self.points.len() {
            let Some(beside) = self.neighbours[start].filter(|_| !seen[start]) else { continue };
            run.clear();
            run.push(start as u32);
            let ends = beside.map(|next| self.follow(start as u32, next, &mut run));
            let is_loop = ends[0] == self.points[start];
            let stays = !is_loop && self.is_straight(&run, ends);
            for &point in &run {
                seen[point as usize] = true;
                if !stays {
                    self.neighbours[point as usize] = None;
                }
            }
        }
    }

    /// Adds to `run` the candidates from `next` on, away from `start`. Gives the point after them.
    fn follow(&self, start: u32, next: u32, run: &mut Vec<u32>) -> DVec3 {
        let (mut before, mut at) = (start, next);
        while let Some(beside) = self.neighbours[at as usize].filter(|_| at != start) {
            run.push(at);
            (before, at) = (at, other_of(beside, before));
        }
        self.points[at as usize]
    }

    fn is_straight(&self, run: &[u32], [from, to]: [DVec3; 2]) -> bool {
        let allowed = 4.0 * self.tolerance * self.tolerance;
        let mut points = run.iter().map(|&point| self.points[point as usize]);
        points.all(|point| distance_squared_to_segment(point, from, to) <= allowed)
    }
}

/// The neighbour that a walk goes on to, having come from the other.
fn other_of([a, b]: [u32; 2], came_from: u32) -> u32 {
    debug_assert!(a == came_from || b == came_from);
    if a == came_from { b } else { a }
}

/// Joins the edges that meet at a passing point.
fn straighten(edges: &mut Vec<Edge>, passing: &[Option<[u32; 2]>]) {
    let count = edges.len();
    edges.retain(|&[from, _]| passing[from as usize].is_none());
    if edges.len() == count {
        return;
    }
    for [from, to] in edges.iter_mut() {
        let mut before = *from;
        while let Some(beside) = passing[*to as usize] {
            (before, *to) = (*to, other_of(beside, before));
        }
    }
    cancel(edges);
}

/// Follows edges into closed loops, none of which passes a point twice. `None` if they do not
/// close.
pub fn loops(edges: &[Edge]) -> Option<Vec<Vec<u32>>> {
    if let Some(ring) = short_loop(edges) {
        return Some(vec![ring]);
    }
    let mut sorted = edges.to_vec();
    sorted.sort_unstable();
    let forks = sorted.windows(2).any(|pair| pair[0][0] == pair[1][0]);
    let mut taken = vec![false; sorted.len()];
    let mut found = Vec::new();
    let mut position_in_path: FxHashMap<u32, usize> = FxHashMap::default();
    for first in 0..sorted.len() {
        let mut path = Vec::new();
        let mut index = first;
        while !taken[index] {
            taken[index] = true;
            let [from, to] = sorted[index];
            if forks {
                position_in_path.insert(from, path.len());
            }
            path.push(from);
            let closes_at = if forks {
                position_in_path.get(&to).copied()
            } else {
                (path[0] == to).then_some(0)
            };
            if let Some(position) = closes_at {
                let ring = path.split_off(position);
                position_in_path.retain(|_, at| *at < position);
                found.push(ring);
                if path.is_empty() {
                    break;
                }
            }
            let leaving = sorted.partition_point(|edge| edge[0] < to);
            index = (leaving..sorted.len())
                .take_while(|&next| sorted[next][0] == to)
                .find(|&next| !taken[next])?;
        }
    }
    Some(found)
}

/// The loop that a few edges make, if they make just one. It starts at its lowest number.
fn short_loop(edges: &[Edge]) -> Option<Vec<u32>> {
    const SHORT: usize = 16;
    let &[first, mut at] = Some(edges).filter(|edges| edges.len() <= SHORT)?.iter().min()?;
    let mut ring = Vec::with_capacity(edges.len());
    ring.push(first);
    while at != first && ring.len() < edges.len() {
        ring.push(at);
        at = edges.iter().find(|edge| edge[0] == at)?[1];
    }
    (at == first && ring.len() == edges.len()).then_some(ring)
}
