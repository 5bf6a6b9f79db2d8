//! The wall between two edges, as between square holes that stand corner to corner.

use super::{ALIGNED, SLANT, may_run_along};
use crate::geometry::{Bounds, nearest_on_segment, sides};
use crate::printing::cluster::Cluster;
use crate::printing::facets::Facet;
use crate::printing::{Chord, Facets};
use glam::DVec3;
use std::cell::Cell;

/// How fast a neck may widen along its edges, which is at 30°.
const WIDENING: f64 = 0.536;
/// The sine of the least angle at which a line counts as going in behind a face.
const INWARD: f64 = 0.01;
/// A surface that turns by fewer radians than this has no edge. Slabs find the walls there.
const FLAT: f64 = 0.015;

/// Whether a neck may run from one to the other. It leaves each by a concave edge, between the
/// normals of the faces there, or as far aside of that as it may taper.
pub fn may_join(a: &Cluster, b: &Cluster) -> bool {
    a.hollow.min(b.hollow) > FLAT
        && may_run_along(a, b, -a.axis, a.spread + a.hollow + SLANT)
        && may_run_along(a, b, b.axis, b.spread + b.hollow + SLANT)
}

fn concave_sides(facet: &Facet) -> impl Iterator<Item = [DVec3; 2]> {
    let each = sides(&facet.corners).zip(facet.hollows);
    each.filter(|&(_, hollow)| f64::from(hollow) > FLAT)
        .map(|(side, _)| side)
}

/// The shortest line under `bound` across a neck between a side of `near` and one of `far`.
pub fn between(facets: &Facets, near: &Facet, far: &Facet, bound: f64) -> Option<Chord> {
    let mut best: Option<Chord> = None;
    for ours in concave_sides(near) {
        for theirs in concave_sides(far) {
            let chord = Chord::between_segments(ours, theirs);
            let (way, length) = (chord.to - chord.from, chord.length());
            if length < best.map_or(bound, |best| best.length())
                && way.dot(far.normal).min(-way.dot(near.normal)) > INWARD * length + facets.noise
                && nearby(chord, ours, theirs).any(|across| holds_ball(facets, across))
            {
                best = Some(chord);
            }
        }
    }
    best
}

/// `chord`, and lines across a little further along the sides, and midway along what they share.
/// The shortest may lie in the face at which the neck ends, where no ball fits.
fn nearby(chord: Chord, ours: [DVec3; 2], theirs: [DVec3; 2]) -> impl Iterator<Item = Chord> {
    let length = chord.length();
    let along = move |start: DVec3, [a, b]: [DVec3; 2], [c, d]: [DVec3; 2]| {
        let middle = nearest_on_segment(c, a, b).midpoint(nearest_on_segment(d, a, b));
        [start.move_towards(middle, length), middle]
            .map(|from| Chord { from, to: nearest_on_segment(from, c, d) })
    };
    let others = [along(chord.from, ours, theirs), along(chord.to, theirs, ours)];
    std::iter::once(chord)
        .chain(others.into_iter().flatten())
        .filter(move |across| {
            across.length()
                <= (1.0 + 1e-9) * length + WIDENING * across.middle().distance(chord.middle())
        })
}

/// Whether a ball that is nearly as wide as `across`, at its middle, is all material.
fn holds_ball(facets: &Facets, across: Chord) -> bool {
    let (centre, radius) = (across.middle(), ALIGNED * across.length() / 2.0);
    let is_clear = Cell::new(true);
    facets.tree().visit(
        &|bounds| {
            is_clear.get() && bounds.distance_squared(&Bounds::point(centre)) < radius * radius
        },
        &mut |facet| {
            if Chord::onto(centre, facet.flat()).length() < radius {
                is_clear.set(false);
            }
        },
    );
    is_clear.get() && facets.holds(centre)
}
