//! Decides which edges a rounding takes.
//!
//! The words are tried on each straight stretch and each curve of an edge. A ball cannot stop
//! halfway along a smooth edge, so one that is chosen anywhere is taken whole.

use super::Job;
use super::edges::{Edge, Edges, is_sharp_turn};
use super::surface::Surface;
use crate::diagnostic::{Problem, Result};
use crate::geometry::{Bounds, Bvh, Polyhedron, place};
use crate::model::EdgeWord;
use glam::DVec3;
use std::cell::OnceCell;

/// A straight run is no facet of a curve if it is this many times as long as those near it.
const STANDS_OUT: f64 = 2.0;
/// No curve has as few facets as this.
const FEW_RUNS: usize = 3;
/// The sine of the angle under which two directions are one.
const PARALLEL: f64 = 1e-6;

/// Part of an edge, which words hold of as a whole.
struct Stretch {
    path: Vec<u32>,
    is_straight: bool,
}

/// A solid that points are tested against, with its tree once that is needed.
struct Probe<'a> {
    solid: &'a Polyhedron,
    tree: OnceCell<Bvh>,
}

/// Tries a job's words and its `within` on edges.
pub struct Chooser<'a> {
    job: &'a Job<'a>,
    surface: &'a Surface<'a>,
    bounds: Bounds,
    within: Option<Probe<'a>>,
    operands: Vec<Probe<'a>>,
    operand_tree: Bvh,
}

impl<'a> Chooser<'a> {
    /// For the surface of the job's solid.
    pub fn new(job: &'a Job<'a>, surface: &'a Surface<'a>) -> Self {
        let operands = || job.operands.iter().filter(|operand| !operand.is_empty());
        Self {
            job,
            surface,
            bounds: job.solid.bounds(),
            within: job.within.map(Probe::new),
            operands: operands().map(Probe::new).collect(),
            operand_tree: Bvh::new(operands().map(Polyhedron::bounds).collect()),
        }
    }

    /// Where an edge bends between two straight stretches of which just one is chosen, the crease
    /// that makes it bend. As an edge itself, that makes a corner for the rounding to end at.
    pub fn creases_to_end_at(&self, edges: &Edges) -> Vec<u32> {
        let mut creases = Vec::new();
        for edge in &edges.edges {
            let stretches = self.stretches(edge);
            let joints = stretches.len().saturating_sub(usize::from(!edge.is_closed));
            for (before, after) in
                stretches.iter().zip(stretches.iter().cycle().skip(1)).take(joints)
            {
                let is_taken = |stretch: &Stretch| {
                    self.words_hold(&stretch.path, edge) && self.is_within(&stretch.path)
                };
                if before.is_straight && after.is_straight && is_taken(before) != is_taken(after) {
                    creases.extend(self.crease_beside(edges, after.path[0]));
                }
            }
        }
        creases
    }

    /// The straight run of the sharpest crease that is no edge and leaves where `leaving` does.
    fn crease_beside(&self, edges: &Edges, leaving: u32) -> Vec<u32> {
        let surface = self.surface;
        let is_crease =
            |&spoke: &u32| !edges.is_sharp[spoke as usize] && surface.turn(spoke) != 0.0;
        let sharper = |&a: &u32, &b: &u32| surface.turn(a).abs().total_cmp(&surface.turn(b).abs());
        let first = surface.fan(leaving).filter(is_crease).max_by(sharper);
        let onward = |&last: &u32| {
            let mut creases = surface.fan(surface.twin(last)).skip(1).filter(is_crease);
            creases.find(|&next| surface.beside(next) == surface.beside(last))
        };
        std::iter::successors(first, onward)
            .take(surface.half_edges.len())
            .collect()
    }

    /// For each edge, whether it is taken. It is an error if none is.
    pub fn choose(&self, edges: &Edges) -> Result<Vec<bool>> {
        self.refuse_shared_edges()?;
        let is_named = |edge: &Edge| {
            self.stretches(edge)
                .iter()
                .any(|stretch| self.words_hold(&stretch.path, edge))
        };
        let is_taken = |edge: &Edge| is_named(edge) && self.is_within(&edge.path);
        let taken: Vec<bool> = edges.edges.iter().map(is_taken).collect();
        if taken.contains(&true) {
            return Ok(taken);
        }
        let help = if edges.edges.iter().all(|edge| self.stretches(edge).is_empty()) {
            "it has none: an edge is where the surface turns by more than 35°"
        } else if edges.edges.iter().any(is_named) {
            "an edge must lie inside `within` from corner to corner, round any smooth bends"
        } else if self.operands.is_empty() && self.asks_for_seams() {
            "only the result of a union, difference or intersection of solids has a seam"
        } else {
            "all the words of one string must hold of an edge; for edges of several kinds, \
             give a list of strings"
        };
        let name = self.job.rounding.profile.name();
        Err(Problem::new(format!("no edge of this solid is chosen for the {name}")).help(help))
    }

    fn asks_for_seams(&self) -> bool {
        self.job
            .rounding
            .choice
            .0
            .iter()
            .flatten()
            .any(|&word| word == EdgeWord::Seam)
    }

    /// Where four faces share an edge, no ball can tell which two it is to touch.
    fn refuse_shared_edges(&self) -> Result<()> {
        let surface = self.surface;
        for number in surface.half_edge_numbers() {
            let path = [number];
            if surface.half_edge(number).twin.is_none()
                && self
                    .job
                    .rounding
                    .choice
                    .takes(|word| self.lies_as(&path, word).unwrap_or(true))
                && self.is_within(&path)
            {
                let [from, to] = surface.ends(number);
                let at = place(from.midpoint(to));
                let message = format!("the solid touches itself along the edge at {at}");
                return Err(Problem::new(message)
                    .help("let the parts overlap or stand apart there, or leave that edge out"));
            }
        }
        Ok(())
    }

    /// The parts of an edge that turn enough to count, in order.
    fn stretches(&self, edge: &Edge) -> Vec<Stretch> {
        let runs = self.straight_runs(edge);
        let lengths: Vec<f64> = runs.iter().map(|run| self.length(run)).collect();
        let is_own = |at: usize| stands_out(&lengths, at, edge.is_closed);
        let starts_stretch = |at: usize| {
            let before = (at + runs.len() - 1) % runs.len();
            let [arriving, leaving] = [before, at].map(|run| self.surface.direction(runs[run][0]));
            is_own(at) || is_own(before) || is_sharp_turn(arriving.angle_between(leaving))
        };
        let first = (0..runs.len())
            .find(|&at| !edge.is_closed || starts_stretch(at))
            .unwrap_or(0);
        let mut stretches: Vec<Stretch> = Vec::new();
        for at in (first..runs.len()).chain(0..first) {
            let sharp = runs[at]
                .iter()
                .filter(|&&crease| is_sharp_turn(self.surface.turn(crease)));
            match stretches.last_mut().filter(|_| !starts_stretch(at)) {
                Some(curve) => {
                    curve.path.extend(sharp);
                    curve.is_straight = false;
                }
                None => {
                    stretches.push(Stretch { path: sharp.copied().collect(), is_straight: true })
                }
            }
        }
        stretches.retain(|stretch| !stretch.path.is_empty());
        stretches
    }

    fn straight_runs(&self, edge: &Edge) -> Vec<Vec<u32>> {
        let continues = |&a: &u32, &b: &u32| self.runs_along(b, self.surface.direction(a));
        let mut runs: Vec<Vec<u32>> = edge.path.chunk_by(continues).map(Vec::from).collect();
        if edge.is_closed
            && runs.len() > 1
            && continues(&edge.path[edge.path.len() - 1], &edge.path[0])
        {
            let first = runs.remove(0);
            runs.last_mut().expect("there were two").extend(first);
        }
        runs
    }

    fn length(&self, path: &[u32]) -> f64 {
        let ends = path.iter().map(|&crease| self.surface.ends(crease));
        ends.map(|[from, to]| from.distance(to)).sum()
    }

    fn runs_along(&self, crease: u32, direction: DVec3) -> bool {
        let [from, to] = self.surface.ends(crease);
        (to - from).cross(direction).length() <= self.surface.noise + PARALLEL * from.distance(to)
    }

    fn words_hold(&self, path: &[u32], edge: &Edge) -> bool {
        self.job.rounding.choice.takes(|word| match word {
            EdgeWord::Convex => edge.is_convex,
            EdgeWord::Concave => !edge.is_convex,
            EdgeWord::Seam => path.iter().any(|&crease| self.is_seam(crease)),
            EdgeWord::Side { .. } | EdgeWord::Along(_) => self.lies_as(path, word) == Some(true),
        })
    }

    /// `None` for a word that says nothing of where an edge lies.
    fn lies_as(&self, path: &[u32], word: EdgeWord) -> Option<bool> {
        match word {
            EdgeWord::Side { axis, is_high } => {
                let side = if is_high { self.bounds.max } else { self.bounds.min }[axis];
                let mut points = path.iter().flat_map(|&crease| self.surface.ends(crease));
                Some(points.all(|point| (point[axis] - side).abs() <= 2.0 * self.surface.noise))
            }
            EdgeWord::Along(axis) => {
                Some(path.iter().all(|&crease| self.runs_along(crease, DVec3::AXES[axis])))
            }
            EdgeWord::Convex | EdgeWord::Concave | EdgeWord::Seam => None,
        }
    }

    /// Whether the faces on its two sides come from different operands.
    fn is_seam(&self, crease: u32) -> bool {
        let [left, right] = [crease, self.surface.twin(crease)].map(|side| self.sources(side));
        !left.is_empty() && !right.is_empty() && left.iter().all(|source| !right.contains(source))
    }

    /// The operands whose surfaces pass just left of a half-edge's middle.
    fn sources(&self, half_edge: u32) -> Vec<u32> {
        let surface = self.surface;
        let step = 64.0 * surface.noise;
        let near = step / 8.0;
        let [from, to] = surface.ends(half_edge);
        let normal = surface.plane(surface.left(half_edge)).normal;
        let point = from.midpoint(to) + normal.cross(surface.direction(half_edge)) * step;
        let around = Bounds::point(point).grown(near);
        let mut found = Vec::new();
        self.operand_tree.near(&around, |operand| found.push(operand));
        found.retain(|&operand| self.operands[operand as usize].passes(point, near));
        found
    }

    fn is_within(&self, path: &[u32]) -> bool {
        let Some(within) = &self.within else { return true };
        let near = 4.0 * self.surface.noise;
        path.iter()
            .all(|&crease| within.holds_segment(self.surface.ends(crease), near))
    }
}

/// Whether the run at `at` is plainly longer than the two on each side.
fn stands_out(lengths: &[f64], at: usize, is_closed: bool) -> bool {
    let count = lengths.len() as isize;
    let near = [-2, -1, 1, 2].map(|step| at as isize + step).into_iter();
    let mut near = near.filter(|other| is_closed || (0..count).contains(other));
    lengths.len() <= FEW_RUNS
        || near.all(|other| lengths[at] > STANDS_OUT * lengths[other.rem_euclid(count) as usize])
}

impl<'a> Probe<'a> {
    fn new(solid: &'a Polyhedron) -> Self {
        Self { solid, tree: OnceCell::new() }
    }

    fn tree(&self) -> &Bvh {
        self.tree.get_or_init(|| self.solid.face_tree())
    }

    /// Whether its surface comes within `near` of `point`.
    fn passes(&self, point: DVec3, near: f64) -> bool {
        let around = Bounds::point(point).grown(near);
        let mut is_near = false;
        self.tree().near(&around, |face| {
            is_near |= self.solid.nearest_on(face, point).distance(point) <= near
        });
        is_near
    }

    /// Its surface counts as inside. Between two crossings of that, one point decides.
    fn holds_segment(&self, [from, to]: [DVec3; 2], near: f64) -> bool {
        let holds = |share: f64| {
            let point = from.lerp(to, share);
            self.solid.holds(self.tree(), point) || self.passes(point, near)
        };
        if self.solid.is_empty() || !holds(0.0) || !holds(1.0) {
            return false;
        }
        let crossings = self.solid.crossings(self.tree(), from, to - from).into_iter();
        let inner = crossings
            .map(|(share, _)| share)
            .filter(|share| (0.0..1.0).contains(share));
        let mut shares: Vec<f64> = inner.chain([0.0, 1.0]).collect();
        shares.sort_by(f64::total_cmp);
        shares.windows(2).all(|pair| holds(pair[0].midpoint(pair[1])))
    }
}
