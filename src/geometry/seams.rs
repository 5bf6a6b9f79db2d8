//! Seam repair: makes edges that run along each other share their corners. It never fills a hole.

use super::{Bounds, Bvh, distance_squared_to_segment};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// From one numbered point to another.
pub type Edge = [u32; 2];

const NONE: u32 = u32::MAX;

/// Numbers points, giving one number to those within a tolerance of each other.
pub struct Welder {
    pub points: Vec<DVec3>,
    tolerance: f64,
    /// The last point put in each cell of a grid; `earlier` leads to the others.
    cells: FxHashMap<u64, u32>,
    earlier: Vec<u32>,
}

impl Welder {
    /// Cells are this many tolerances wide, so most points need look in only their own.
    const CELL: f64 = 256.0;

    pub fn new(tolerance: f64, expected: usize) -> Self {
        let cells = FxHashMap::with_capacity_and_hasher(expected, Default::default());
        Self {
            points: Vec::with_capacity(expected),
            tolerance,
            cells,
            earlier: Vec::with_capacity(expected),
        }
    }

    fn key([x, y, z]: [i64; 3]) -> u64 {
        let mix = |sum: u64, value: i64| {
            (sum.rotate_left(29) ^ value as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        mix(mix(mix(0, x), y), z)
    }

    pub fn number(&mut self, point: DVec3) -> u32 {
        // The shift keeps round numbers off the borders of cells, and makes truncation a floor.
        let scaled = point / (self.tolerance * Self::CELL) + (2f64.powi(40) + 0.37);
        let cell = |shift: f64| (scaled + shift).to_array().map(|value| value as i64);
        let (low, high) = (cell(-1.0 / Self::CELL), cell(1.0 / Self::CELL));
        for x in low[0]..high[0] + 1 {
            for y in low[1]..high[1] + 1 {
                for z in low[2]..high[2] + 1 {
                    let mut at = self.cells.get(&Self::key([x, y, z])).copied().unwrap_or(NONE);
                    while at != NONE {
                        if self.points[at as usize].distance_squared(point)
                            <= self.tolerance * self.tolerance
                        {
                            return at;
                        }
                        at = self.earlier[at as usize];
                    }
                }
            }
        }
        let number = self.points.len() as u32;
        self.points.push(point);
        self.earlier
            .push(self.cells.insert(Self::key(cell(0.0)), number).unwrap_or(NONE));
        number
    }
}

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
    tree.pairs(&tree, tolerance, &mut |first, second| {
        let ([a, b], [c, d]) = (ends(first), ends(second));
        let across = (b - a).cross(d - c).cross(d - c).normalize_or_zero();
        let (start, end) = (across.dot(a - c), across.dot(b - c));
        if first < second && start * end < 0.0 && start.abs().min(end.abs()) > tolerance {
            found.extend(Some(a.lerp(b, start / (start - end))).filter(|&point| {
                distance_squared_to_segment(point, c, d) <= tolerance * tolerance
            }));
        }
    });
    found
}

/// Mends the borders of flat regions, each given as a list of edges between welded points.
///
/// Every edge gains the points that lie on it; edges of one region that run opposite ways cancel;
/// and points that only interrupt a straight edge go, except the first `pinned` ones.
pub fn mend(points: &[DVec3], regions: &mut [Vec<Edge>], pinned: usize, tolerance: f64) {
    regions.par_iter_mut().with_min_len(256).for_each(cancel);
    // Even a point whose own edges have all cancelled may be where two others cross.
    let tree = Bvh::new(
        points
            .iter()
            .map(|&point| Bounds::point(point).grown(tolerance))
            .collect(),
    );
    let splitter = Splitter { points, tree: &tree, tolerance };
    regions
        .par_iter_mut()
        .with_min_len(32)
        .for_each_init(Scratch::default, |scratch, edges| splitter.split_all(edges, scratch));
    let passing = passing_points(points, regions, pinned, tolerance);
    regions
        .par_iter_mut()
        .with_min_len(256)
        .for_each(|edges| straighten(edges, &passing));
}

#[derive(Default)]
struct Scratch {
    near: Vec<u32>,
    /// The points on one edge, each with how far along it is.
    stops: Vec<(f64, u32)>,
    pieces: Vec<Edge>,
}

struct Splitter<'a> {
    points: &'a [DVec3],
    tree: &'a Bvh,
    tolerance: f64,
}

impl Splitter<'_> {
    /// Edges that are neighbours in a list mostly are in space, so one search can serve this many.
    const BATCH: usize = 12;
    /// If that search finds more points than this, each edge does better with its own.
    const BATCH_POINTS: usize = 48;

    fn split_all(&self, edges: &mut Vec<Edge>, scratch: &mut Scratch) {
        let mut pieces = std::mem::take(&mut scratch.pieces);
        pieces.clear();
        if edges.len() > 2048 {
            pieces.par_extend(edges.par_chunks(40 * Self::BATCH).flat_map_iter(|edges| {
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

    fn split_batches(
        &self,
        edges: &[Edge],
        Scratch { near, stops, .. }: &mut Scratch,
        pieces: &mut Vec<Edge>,
    ) {
        for batch in edges.chunks(Self::BATCH) {
            let around =
                Bounds::of(batch.as_flattened().iter().map(|&point| self.points[point as usize]));
            let is_shared =
                self.tree
                    .collect(|bounds| bounds.meets(&around), Self::BATCH_POINTS, near);
            for &[from, to] in batch {
                // Both uses of an edge must find the same points, so both look from its lower end.
                let [start, end] =
                    [from.min(to), from.max(to)].map(|point| self.points[point as usize]);
                let (along, around) = (end - start, Bounds::of([start, end]));
                if !is_shared {
                    let inverse = Bounds::reciprocal(along);
                    self.tree.collect(
                        |bounds| {
                            bounds.meets(&around) && bounds.meets_ray(start, inverse, [0.0, 1.0])
                        },
                        usize::MAX,
                        near,
                    );
                }
                let is_on_edge = |&&number: &&u32| {
                    self.tree.bounds_of(number).meets(&around)
                        && number != from
                        && number != to
                        && distance_squared_to_segment(self.points[number as usize], start, end)
                            <= self.tolerance * self.tolerance
                };
                stops.clear();
                stops.extend(
                    near.iter()
                        .filter(is_on_edge)
                        .map(|&number| ((self.points[number as usize] - start).dot(along), number)),
                );
                stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
                if from > to {
                    stops.reverse();
                }
                let mut at = from;
                for stop in stops.iter().map(|stop| stop.1).chain([to]) {
                    pieces.push([at, stop]);
                    at = stop;
                }
            }
        }
    }
}

/// For each point that only interrupts a straight edge, its two neighbours.
fn passing_points(
    points: &[DVec3],
    regions: &[Vec<Edge>],
    pinned: usize,
    tolerance: f64,
) -> Vec<Option<[u32; 2]>> {
    let mut neighbours = vec![Some([NONE; 2]); points.len()];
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
    for (entry, &point) in neighbours.iter_mut().zip(points) {
        *entry = entry.filter(|&[a, b]| {
            b != NONE
                && distance_squared_to_segment(point, points[a as usize], points[b as usize])
                    <= tolerance * tolerance
        });
    }
    // Points of a fine curve can each be in line with their neighbours while the curve bends away.
    let mut seen = vec![false; points.len()];
    for start in 0..points.len() as u32 {
        let Some(first) = neighbours[start as usize].filter(|_| !seen[start as usize]) else {
            continue;
        };
        let mut run = vec![start];
        let ends = first.map(|mut at| {
            let mut before = start;
            while let Some([a, b]) = neighbours[at as usize].filter(|_| at != start) {
                run.push(at);
                (before, at) = (at, if a == before { b } else { a });
            }
            points[at as usize]
        });
        let straight = run.iter().all(|&point| {
            distance_squared_to_segment(points[point as usize], ends[0], ends[1])
                <= 4.0 * tolerance * tolerance
        });
        for &point in &run {
            seen[point as usize] = true;
            if !straight || ends[0] == points[start as usize] {
                neighbours[point as usize] = None;
            }
        }
    }
    neighbours
}

fn straighten(edges: &mut Vec<Edge>, passing: &[Option<[u32; 2]>]) {
    let count = edges.len();
    edges.retain(|&[from, _]| passing[from as usize].is_none());
    if edges.len() == count {
        return;
    }
    for [from, to] in edges.iter_mut() {
        let mut before = *from;
        while let Some([a, b]) = passing[*to as usize] {
            (before, *to) = (*to, if a == before { b } else { a });
        }
    }
    cancel(edges);
}

/// Follows edges into closed loops, none of which passes a point twice. `None` if they do not close.
pub fn loops(edges: &[Edge]) -> Option<Vec<Vec<u32>>> {
    let mut sorted = edges.to_vec();
    sorted.sort_unstable();
    let forks = sorted.windows(2).any(|pair| pair[0][0] == pair[1][0]);
    let mut taken = vec![false; sorted.len()];
    let mut found = Vec::new();
    let mut position_in_path: FxHashMap<u32, usize> = FxHashMap::default();
    for first in 0..sorted.len() {
        let (mut path, mut index) = (Vec::new(), first);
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
