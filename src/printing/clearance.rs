//! The least distance between solids.

use super::cluster::Cluster;
use super::facets::Facet;
use super::search::{Pair, Quarry};
use super::{Chord, Facets};
use crate::cancel::CancelToken;
use crate::diagnostic::Result;
use crate::geometry::{Bvh, Polyhedron, UnionFind};

/// Any chord at all.
struct Gap;

impl Quarry for Gap {
    fn may_join(&self, _: &Cluster, _: &Cluster) -> bool {
        true
    }

    fn between(&self, a: &Facet, b: &Facet, bound: f64) -> Option<Chord> {
        let across = (b.centre() - a.centre()).normalize_or_zero();
        if [a.normal, b.normal, across]
            .iter()
            .any(|&axis| a.gap_along(b, axis) >= bound)
        {
            return None;
        }
        Some(Chord::between(a.flat(), b.flat())).filter(|chord| chord.length() < bound)
    }
}

/// The shortest line between two solids, if it is under `bound`. It has no length where they touch
/// or overlap.
pub fn clearance(
    a: &Facets,
    b: &Facets,
    bound: f64,
    cancel: &CancelToken,
) -> Result<Option<Chord>> {
    let found =
        Pair::new(a.tree(), b.tree()).shortest(&Gap, bound, a.noise.max(b.noise), cancel)?;
    if found.is_some_and(|chord| chord.length() == 0.0) {
        return Ok(found);
    }
    Ok(buried(a, b).or_else(|| buried(b, a)).or(found))
}

/// A point of `inner` that is inside `outer`. Their surfaces must be apart.
fn buried(inner: &Facets, outer: &Facets) -> Option<Chord> {
    let mut points = inner.samples().iter().copied();
    points.find(|&point| outer.holds(point)).map(Chord::at)
}

/// The shortest line between any two of `solids`, if there is one under `bound`.
pub fn narrowest_gap(
    solids: &[Facets],
    mut bound: f64,
    cancel: &CancelToken,
) -> Result<Option<Chord>> {
    let mut best = None;
    for [a, b] in near_pairs(solids, bound) {
        let [a, b] = [a, b].map(|solid| &solids[solid as usize]);
        if a.bounds.distance_squared(&b.bounds).sqrt() < bound
            && let Some(gap) = clearance(a, b, bound, cancel)?
        {
            bound = gap.length() - a.noise;
            best = Some(gap);
        }
    }
    Ok(best)
}

/// The solids, by number, in sets that touch or overlap.
pub fn touching_sets(solids: &[Polyhedron], cancel: &CancelToken) -> Result<Vec<Vec<u32>>> {
    let each: Vec<Facets> = solids.iter().map(|solid| Facets::new(solid, 0.0)).collect();
    let mut sets = UnionFind::new(solids.len());
    let noise = each.iter().map(|solid| solid.noise).fold(0.0, f64::max);
    for [first, second] in near_pairs(&each, noise) {
        let [a, b] = [first, second].map(|solid| &each[solid as usize]);
        if sets.find(first) != sets.find(second) && clearance(a, b, noise, cancel)?.is_some() {
            sets.join(first, second);
        }
    }
    Ok(sets.sets())
}

/// The pairs whose boxes are within `reach` of each other. They are found as they are asked for.
fn near_pairs(solids: &[Facets], reach: f64) -> impl Iterator<Item = [u32; 2]> {
    let tree = Bvh::new(solids.iter().map(|solid| solid.bounds).collect());
    (0..solids.len() as u32).flat_map(move |first| {
        let reached = tree.bounds_of(first).grown(reach);
        let mut pairs = Vec::new();
        tree.near(&reached, |second| pairs.extend((first < second).then_some([first, second])));
        pairs
    })
}
