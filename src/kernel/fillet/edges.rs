//! Finds a surface's edges: chains of sharp creases, from one corner to the next.

use super::surface::Surface;
use crate::model::EDGE_TURN;
use glam::DVec3;

/// An edge that fades is followed until the surface turns by no more than this many degrees. One
/// whose turn hovers about [`EDGE_TURN`] would otherwise fall into dashes.
const FADED_TURN: f64 = 4.0;
/// A crease that turns by more than this many degrees, and stands out, is no facet of a curve.
const PLAIN_TURN: f64 = 12.0;
/// A fading edge goes on along a crease that turns this many times as far as the others there.
const PROMINENCE: f64 = 1.5;
/// The cosine of the sharpest bend that a fading edge is followed round.
const ONWARD: f64 = 0.7;

/// Half-edges that follow each other, and are all convex or all concave.
pub struct Edge {
    pub path: Vec<u32>,
    /// Whether it is a loop with no corner.
    pub is_closed: bool,
    pub is_convex: bool,
}

/// One end of an edge, seen from the corner that it leaves.
#[derive(Clone, Copy)]
pub struct Spoke {
    pub edge: usize,
    /// Whether the edge starts at the corner.
    pub is_start: bool,
    /// It leaves the corner.
    pub half_edge: u32,
}

/// A point where edges end.
pub struct Corner {
    pub point: u32,
    /// Counter-clockwise.
    pub spokes: Vec<Spoke>,
}

/// All the edges and corners of a surface.
pub struct Edges {
    pub edges: Vec<Edge>,
    pub corners: Vec<Corner>,
    /// For each half-edge, whether it or its twin is part of an edge.
    pub is_sharp: Vec<bool>,
}

/// Whether a turn, in radians, is enough for an edge.
pub fn is_sharp_turn(turn: f64) -> bool {
    turn.abs().to_degrees() > EDGE_TURN + 1e-4
}

impl Edge {
    /// Where it starts and where it ends.
    pub fn ends(&self, surface: &Surface) -> [DVec3; 2] {
        [surface.ends(self.path[0])[0], surface.ends(self.path[self.path.len() - 1])[1]]
    }
}

impl Edges {
    /// The creases that are `promoted` count as edges, however little they turn.
    pub fn of(surface: &Surface, promoted: &[u32]) -> Self {
        let numbers = surface.half_edge_numbers();
        let is_sharp = numbers.map(|number| is_sharp_turn(surface.turn(number))).collect();
        let mut found = Self { edges: Vec::new(), corners: Vec::new(), is_sharp };
        found.follow_fading_edges(surface);
        found.complete_corners(surface);
        for &crease in promoted {
            found.mark(surface, crease);
        }
        found.chain(surface);
        found.find_corners(surface);
        found
    }

    fn mark(&mut self, surface: &Surface, crease: u32) {
        self.is_sharp[crease as usize] = true;
        self.is_sharp[surface.twin(crease) as usize] = true;
    }

    /// The other sharp half-edges that leave where `arriving` ends.
    fn onward(&self, surface: &Surface, arriving: u32) -> impl Iterator<Item = u32> {
        let others = surface.fan(surface.twin(arriving)).skip(1);
        others.filter(|&spoke| self.is_sharp[spoke as usize])
    }

    fn follow_fading_edges(&mut self, surface: &Surface) {
        for first in surface.half_edge_numbers() {
            let mut arriving = first;
            while self.is_sharp[arriving as usize]
                && self.onward(surface, arriving).next().is_none()
            {
                let Some(next) = fading_crease(surface, arriving) else { break };
                self.mark(surface, next);
                arriving = next;
            }
        }
    }

    /// Where just two edges meet and one cannot run on as the other, a gentler crease is the
    /// corner's third. No words choose it, but a rounding can end at it.
    fn complete_corners(&mut self, surface: &Surface) {
        let sharp = surface
            .half_edge_numbers()
            .filter(|&number| self.is_sharp[number as usize]);
        let thirds: Vec<u32> = sharp
            .filter_map(|arriving| self.third_crease(surface, arriving))
            .collect();
        for third in thirds {
            let mut next = Some(third);
            while let Some(crease) = next.filter(|&crease| !self.is_sharp[crease as usize]) {
                self.mark(surface, crease);
                let is_free = self.onward(surface, crease).next().is_none();
                let least = surface.turn(crease).abs() / 2.0;
                next = crease_ahead(surface, crease)
                    .filter(|&ahead| is_free && surface.turn(ahead).abs() > least);
            }
        }
    }

    fn third_crease(&self, surface: &Surface, arriving: u32) -> Option<u32> {
        let [leaving] = self.onward(surface, arriving).collect::<Vec<_>>()[..] else { return None };
        let turn = |crease: u32| surface.turn(crease).abs();
        let others = || surface.fan(leaving).filter(|&spoke| !self.is_sharp[spoke as usize]);
        let third = others().max_by(|&a, &b| turn(a).total_cmp(&turn(b)))?;
        let bend = surface.direction(arriving).angle_between(surface.direction(leaving));
        let is_plain = turn(third).to_degrees() > PLAIN_TURN
            && others().all(|other| other == third || PROMINENCE * turn(other) < turn(third));
        let is_unlike = surface.turn(arriving) * surface.turn(leaving) < 0.0;
        (is_unlike && turn(third) > 0.0 || is_plain && is_sharp_turn(bend)).then_some(third)
    }

    /// What follows `arriving` in its edge, if it does not end at a corner.
    fn next(&self, surface: &Surface, arriving: u32) -> Option<u32> {
        let mut onward = self.onward(surface, arriving);
        let only = onward.next().filter(|_| onward.next().is_none())?;
        let is_alike = surface.turn(only) * surface.turn(arriving) > 0.0;
        let is_mutual = self.onward(surface, surface.twin(only)).eq([surface.twin(arriving)]);
        (is_alike && is_mutual).then_some(only)
    }

    /// Open edges come first, so that what is left over is loops.
    fn chain(&mut self, surface: &Surface) {
        let mut is_free = self.is_sharp.clone();
        for is_closed in [false, true] {
            for first in surface.half_edge_numbers() {
                if !is_free[first as usize]
                    || !is_closed && self.next(surface, surface.twin(first)).is_some()
                {
                    continue;
                }
                let mut path = Vec::new();
                let mut next = Some(first);
                while let Some(number) = next.filter(|&number| is_free[number as usize]) {
                    is_free[number as usize] = false;
                    is_free[surface.twin(number) as usize] = false;
                    path.push(number);
                    next = self.next(surface, number);
                }
                self.edges
                    .push(Edge { path, is_closed, is_convex: surface.turn(first) > 0.0 });
            }
        }
    }

    fn find_corners(&mut self, surface: &Surface) {
        let mut spokes = std::collections::BTreeMap::new();
        for (edge, Edge { path, is_closed, .. }) in self.edges.iter().enumerate() {
            let ends = [(true, path[0]), (false, surface.twin(path[path.len() - 1]))];
            for (is_start, half_edge) in ends.into_iter().filter(|_| !is_closed) {
                spokes.insert(half_edge, Spoke { edge, is_start, half_edge });
            }
        }
        while let Some((&first, _)) = spokes.first_key_value() {
            self.corners.push(Corner {
                point: surface.half_edge(first).from,
                spokes: surface.fan(first).filter_map(|spoke| spokes.remove(&spoke)).collect(),
            });
        }
    }
}

/// The crease that goes on from `arriving`, and turns the most in the same way.
fn crease_ahead(surface: &Surface, arriving: u32) -> Option<u32> {
    let turn = |crease: u32| surface.turn(crease) * surface.turn(arriving).signum();
    let is_ahead = |&crease: &u32| {
        turn(crease) > 0.0 && surface.direction(crease).dot(surface.direction(arriving)) > ONWARD
    };
    let ahead = surface.fan(surface.twin(arriving)).skip(1).filter(is_ahead);
    ahead.max_by(|&a, &b| turn(a).total_cmp(&turn(b)))
}

/// The crease ahead, if it stands out from the facets round it.
fn fading_crease(surface: &Surface, arriving: u32) -> Option<u32> {
    let best = crease_ahead(surface, arriving)?;
    let turn = |crease: u32| surface.turn(crease).abs();
    let mut others = surface.fan(surface.twin(arriving)).skip(1);
    let stands_out = others.all(|other| other == best || PROMINENCE * turn(other) < turn(best));
    (stands_out && turn(best).to_degrees() > FADED_TURN).then_some(best)
}
