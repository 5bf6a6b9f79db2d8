//! The walk over pairs of clusters that finds the shortest of some kind of chord.

use super::Chord;
use super::cluster::{Cluster, Content};
use super::facets::Facet;
use crate::cancel::CancelToken;
use crate::diagnostic::Result;
use rayon::prelude::*;

/// The walk is cut into about so many tasks.
const TASKS: usize = 2048;
/// The most tasks that run with one bound.
const LARGEST_BATCH: usize = 64;

/// A kind of chord between two triangles.
pub trait Quarry: Sync {
    /// False only if no triangle of one has such a chord to one of the other.
    fn may_join(&self, a: &Cluster, b: &Cluster) -> bool;

    /// The shortest between these, if that is under `bound`.
    fn between(&self, a: &Facet, b: &Facet, bound: f64) -> Option<Chord>;
}

/// Two clusters, or one twice, with a distance that they are no nearer than.
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    clusters: [&'a Cluster; 2],
    distance: f64,
}

impl<'a> Pair<'a> {
    /// If they are the same, each two of its triangles are taken once.
    pub fn new(a: &'a Cluster, b: &'a Cluster) -> Self {
        Self { clusters: [a, b], distance: a.least_distance(b) }
    }

    /// The shortest chord under `bound`. One that is shorter by only `noise` does not beat another.
    ///
    /// Batches of tasks start small, so that a tight bound is found early. A batch's bound is fixed
    /// when it starts, so the result is the same on any number of cores.
    pub fn shortest(
        self,
        quarry: &impl Quarry,
        mut bound: f64,
        noise: f64,
        cancel: &CancelToken,
    ) -> Result<Option<Chord>> {
        let tasks = self.tasks(quarry, bound);
        let mut best = None;
        let mut done = 0;
        while done < tasks.len() && tasks[done].distance < bound {
            cancel.check()?;
            let batch = &tasks[done..tasks.len().min(done + (done / 2).clamp(1, LARGEST_BATCH))];
            done += batch.len();
            let run = |task: &Self| task.shortest_in_turn(quarry, bound, noise);
            for chord in batch.par_iter().filter_map(run).collect::<Vec<Chord>>() {
                if chord.length() < bound {
                    bound = chord.length() - noise;
                    best = Some(chord);
                }
            }
        }
        Ok(best.map(|chord| {
            if chord.length() <= noise {
                Chord::at(chord.middle())
            } else {
                chord
            }
        }))
    }

    fn shortest_in_turn(self, quarry: &impl Quarry, bound: f64, noise: f64) -> Option<Chord> {
        let mut best = None;
        self.walk(quarry, bound, |a, b, bound| {
            let Some(chord) = quarry.between(a, b, bound) else { return bound };
            best = Some(chord);
            chord.length() - noise
        });
        best
    }

    /// Smaller pairs that cover this one, nearest first.
    pub fn tasks(self, quarry: &impl Quarry, bound: f64) -> Vec<Self> {
        let mut tasks = Vec::new();
        let mut level = vec![self];
        while !level.is_empty() && tasks.len() + level.len() < TASKS {
            for pair in std::mem::take(&mut level) {
                if !pair.open(quarry, bound, &mut level) {
                    tasks.push(pair);
                }
            }
        }
        tasks.extend(level);
        tasks.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        tasks
    }

    /// Gives `found` each two triangles that may have a chord under the bound, and the bound. It
    /// answers with the bound from then on.
    pub fn walk(
        self,
        quarry: &impl Quarry,
        mut bound: f64,
        mut found: impl FnMut(&Facet, &Facet, f64) -> f64,
    ) {
        let mut pending = vec![self];
        while let Some(pair) = pending.pop() {
            let known = pending.len();
            if pair.distance >= bound || pair.open(quarry, bound, &mut pending) {
                pending[known..].sort_by(|a, b| b.distance.total_cmp(&a.distance));
                continue;
            }
            let [a, b] = pair.clusters;
            let (Content::Facets(ours), Content::Facets(theirs)) = (&a.content, &b.content) else {
                unreachable!("any other pair opens");
            };
            for (position, facet) in ours.iter().enumerate() {
                for other in &theirs[if std::ptr::eq(a, b) { position + 1 } else { 0 }..] {
                    bound = found(facet, other, bound);
                }
            }
        }
    }

    /// Halves the larger cluster, and adds those of the smaller pairs that are of use. False if
    /// both are leaves.
    fn open(&self, quarry: &impl Quarry, bound: f64, pairs: &mut Vec<Self>) -> bool {
        let mut add = |a: &'a Cluster, b: &'a Cluster| {
            if a.bounds.distance_squared(&b.bounds) < bound * bound {
                let pair = Self::new(a, b);
                pairs.extend((pair.distance < bound && quarry.may_join(a, b)).then_some(pair));
            }
        };
        let [a, b] = self.clusters;
        let by_size = if a.size() >= b.size() {
            [[a, b], [b, a]]
        } else {
            [[b, a], [a, b]]
        };
        for [whole, other] in by_size {
            let Content::Halves(halves) = &whole.content else { continue };
            let [first, second] = &**halves;
            if std::ptr::eq(a, b) {
                add(first, first);
                add(second, second);
                add(first, second);
            } else {
                add(first, other);
                add(second, other);
            }
            return true;
        }
        false
    }
}
