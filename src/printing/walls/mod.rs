//! Thin walls: material between faces that are within 30° of back to back.
//!
//! Two such faces may be near each other and have no wall between them. One bar that lies across
//! another has its underside next to the other's top. So a pair counts in one of two ways:
//!
//! - `slab`: one face lies over the other, with only material between them.
//! - `neck`: they end in edges that run side by side, with room for a ball of material between.

mod neck;
mod slab;

use super::cluster::Cluster;
use super::facets::Facet;
use super::search::{Pair, Quarry};
use super::{Chord, Facets};
use crate::cancel::CancelToken;
use crate::diagnostic::Result;
use glam::DVec3;
use rayon::prelude::*;
use slab::Slab;

/// 30°, with room for the rounding of faces that are at just that angle.
const SLANT: f64 = std::f64::consts::FRAC_PI_6 + 1e-6;
/// Its cosine.
const ALIGNED: f64 = 0.866_025_403_784_438_6 - 1e-9;

/// Where a solid is thinner than some size.
#[derive(Default)]
pub struct ThinPlaces {
    /// Convex pieces of its faces.
    pub patches: Vec<Vec<DVec3>>,
    /// Lines across its necks.
    pub necks: Vec<Chord>,
}

/// A chord through a wall of this solid.
struct Wall<'a>(&'a Facets<'a>);

/// The line through the thinnest wall, if there is one under `bound`.
pub fn thinnest_wall(facets: &Facets, bound: f64, cancel: &CancelToken) -> Result<Option<Chord>> {
    Pair::new(facets.tree(), facets.tree()).shortest(&Wall(facets), bound, facets.noise, cancel)
}

/// As [`thinnest_wall`], but it tries every pair of triangles. It is there to test the search.
#[cfg(test)]
pub fn thinnest_of_all_pairs(facets: &Facets) -> Option<f64> {
    let mut all = Vec::new();
    facets.tree().visit(&|_| true, &mut |facet| all.push(facet));
    let pairs = (0..all.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let walls = pairs.filter_map(|(a, b)| Wall(facets).between(all[a], all[b], f64::INFINITY));
    walls.map(|wall| wall.length()).reduce(f64::min)
}

/// Every wall that is thinner than `least`.
pub fn thin_places(facets: &Facets, least: f64) -> ThinPlaces {
    let (wall, bound) = (Wall(facets), least - facets.noise);
    let tasks = Pair::new(facets.tree(), facets.tree()).tasks(&wall, bound);
    let places_in = |task: Pair| {
        let mut places = ThinPlaces::default();
        task.walk(&wall, bound, |a, b, _| {
            if wall.may_lie_between(a, b, bound) {
                match Slab::between(facets, a, b) {
                    Some(slab) => places.patches.extend(slab.patches_under(bound)),
                    None => places.necks.extend(neck::between(facets, a, b, bound)),
                }
            }
            bound
        });
        places
    };
    let mut all = ThinPlaces::default();
    for places in tasks.into_par_iter().map(places_in).collect::<Vec<_>>() {
        all.patches.extend(places.patches);
        all.necks.extend(places.necks);
    }
    all
}

impl Wall<'_> {
    /// Whether they are back to back, and may be within `bound` of each other.
    fn may_lie_between(&self, a: &Facet, b: &Facet, bound: f64) -> bool {
        a.normal.dot(b.normal) <= -ALIGNED
            && a.gap_along(b, through(a, b)) < bound
            && reaches_behind(a, b, self.0.noise)
            && reaches_behind(b, a, self.0.noise)
    }
}

impl Quarry for Wall<'_> {
    fn may_join(&self, a: &Cluster, b: &Cluster) -> bool {
        let (spread, slant) = (a.spread + b.spread, angle_between(a.axis, -b.axis));
        slant <= SLANT + spread && (slab::may_join(a, b, slant) || neck::may_join(a, b))
    }

    fn between(&self, a: &Facet, b: &Facet, bound: f64) -> Option<Chord> {
        if !self.may_lie_between(a, b, bound) {
            return None;
        }
        // So that a borderline wall does not depend on how the search came to it.
        let (a, b) = if a.face < b.face { (a, b) } else { (b, a) };
        if slab::may_lie_between(a, b) {
            let shortest = Chord::between(a.flat(), b.flat());
            if shortest.length() >= bound {
                return None;
            }
            if let Some(slab) = Slab::between(self.0, a, b) {
                return Some(slab.thinnest(shortest)).filter(|wall| wall.length() < bound);
            }
        }
        neck::between(self.0, a, b, bound)
    }
}

/// Both have length 1.
fn angle_between(a: DVec3, b: DVec3) -> f64 {
    a.dot(b).clamp(-1.0, 1.0).acos()
}

/// Whether some line from `from` to `to` may be within `angle` of `direction`, which has length 1.
fn may_run_along(from: &Cluster, to: &Cluster, direction: DVec3, angle: f64) -> bool {
    if angle >= std::f64::consts::FRAC_PI_2 {
        return true;
    }
    let offset = to.centre - from.centre;
    // Crossed twice, so that it is square to the direction even if it is only rounding.
    let aside = direction.cross(offset).cross(direction).normalize_or_zero();
    // Out of the cone of such lines, on the side where `to` lies.
    let (sine, cosine) = angle.sin_cos();
    let outward = aside * cosine - direction * sine;
    offset.dot(outward) <= from.reach_along(outward) + to.reach_along(outward)
}

/// The way from one face to the other, which is as near square to both as can be.
fn through(from: &Facet, to: &Facet) -> DVec3 {
    (to.normal - from.normal).normalize()
}

fn reaches_behind(facet: &Facet, other: &Facet, noise: f64) -> bool {
    let plane = other.plane();
    facet.corners.iter().any(|&corner| plane.distance(corner) < -noise)
}
