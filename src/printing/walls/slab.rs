//! The wall between two faces of which one lies over the other.

use super::{ALIGNED, SLANT, may_run_along, through};
use crate::geometry::{Bounds, Patch, sides};
use crate::printing::cluster::Cluster;
use crate::printing::facets::Facet;
use crate::printing::{Chord, Facets};
use glam::DVec3;

/// The material that runs straight from one triangle to another.
pub struct Slab<'a> {
    near: &'a Facet,
    far: &'a Facet,
    direction: DVec3,
    /// The parts of `near` from which it runs. There is one at least.
    patches: Vec<Patch>,
    /// Whether no other face comes between the two.
    is_whole: bool,
    noise: f64,
}

/// Whether a face of one may lie over a face of the other. Their axes are `slant` from opposite.
pub fn may_join(a: &Cluster, b: &Cluster, slant: f64) -> bool {
    let mean = (b.axis - a.axis).normalize_or_zero();
    // The way through is half the slant from each normal, and follows half of any change in one.
    may_run_along(a, b, -a.axis, a.spread + SLANT / 2.0)
        && may_run_along(a, b, b.axis, b.spread + SLANT / 2.0)
        && (slant + a.spread + b.spread > 2.0 * SLANT
            || may_run_along(a, b, mean, 0.6 * (a.spread + b.spread) + 1e-7))
}

/// Whether one of them lies over the other, but for rounding. It is quicker than making the slab.
pub fn may_lie_between(a: &Facet, b: &Facet) -> bool {
    let is_beside = |facet: &Facet, other: &Facet| {
        sides(&facet.corners).any(|[from, to]| {
            let outward = (to - from).cross(facet.normal - other.normal);
            other.corners.iter().all(|&corner| outward.dot(corner - from) >= 0.0)
        })
    };
    !is_beside(a, b) && !is_beside(b, a)
}

impl<'a> Slab<'a> {
    /// `None` if no area of `near` has only material between it and `far`.
    pub fn between(facets: &Facets, near: &'a Facet, far: &'a Facet) -> Option<Self> {
        let (direction, noise) = (through(near, far), facets.noise);
        let shared = Patch(near.corners.to_vec()).under(&far.corners, direction);
        let shared = shared.behind(far.plane(), noise);
        if !shared.is_wider_than(noise) {
            return None;
        }
        let mut slab = Self {
            near,
            far,
            direction,
            patches: vec![shared],
            is_whole: true,
            noise,
        };
        slab.leave_out_gaps(facets);
        (!slab.patches.is_empty()).then_some(slab)
    }

    /// Drops each part from which a line would leave the material on its way.
    fn leave_out_gaps(&mut self, facets: &Facets) {
        let shared = self.patches[0].clone();
        let ends = shared.0.iter().flat_map(|&point| [point, self.across(point)]);
        let around = Bounds::of(ends);
        // The box alone is large if the wall is thick and slanted.
        let centre = shared.centre();
        let width = Bounds::of(shared.0.iter().copied()).size().length();
        let may_cross = |bounds: &Bounds| {
            bounds.meets(&around) && bounds.grown(width).meets_line(centre, self.direction)
        };
        let mut others = Vec::new();
        facets.tree().visit(&may_cross, &mut |other| others.push(other));
        for other in others {
            if other.normal.dot(self.direction) < 1e-9 || other.face == self.far.face {
                continue;
            }
            let exit = Patch(other.corners.to_vec()).behind(self.near.plane(), self.noise);
            let exit = exit.behind(self.far.plane(), self.noise);
            if !exit.is_wider_than(self.noise)
                || !shared.under(&exit.0, self.direction).is_wider_than(self.noise)
            {
                continue;
            }
            self.is_whole = false;
            self.patches = std::mem::take(&mut self.patches)
                .into_iter()
                .flat_map(|patch| patch.beside(&exit.0, self.direction, self.noise))
                .collect();
        }
    }

    /// The point of the far face that is opposite a point of the near one.
    fn across(&self, point: DVec3) -> DVec3 {
        point
            - self.direction * self.far.plane().distance(point)
                / self.far.normal.dot(self.direction)
    }

    /// What is opposite `patch`, counter-clockwise from outside.
    fn opposite(&self, patch: &Patch) -> Vec<DVec3> {
        patch.0.iter().rev().map(|&point| self.across(point)).collect()
    }

    /// The shortest line through it, given the `shortest` between the two triangles. In a wall of
    /// even thickness that is in the middle, where it shows best which wall is meant.
    pub fn thinnest(&self, shortest: Chord) -> Chord {
        let is_square = (shortest.to - shortest.from).dot(self.direction) + self.noise
            >= ALIGNED * shortest.length();
        let through_patch = |patch: &Patch| {
            Chord::between((&patch.0, self.near.normal), (&self.opposite(patch), self.far.normal))
        };
        let thinnest = if self.is_whole && is_square {
            shortest
        } else {
            let chords = self.patches.iter().map(through_patch);
            chords.reduce(Chord::or_shorter).expect("a slab has a patch")
        };
        let from = self.patches[0].centre();
        let central = Chord { from, to: self.across(from) };
        if central.length() <= thinnest.length() * (1.0 + 1e-12) {
            central
        } else {
            thinnest
        }
    }

    /// The parts of both faces between which it is thinner than `bound`.
    pub fn patches_under(&self, bound: f64) -> impl Iterator<Item = Vec<DVec3>> {
        let thin = self
            .patches
            .iter()
            .map(move |patch| patch.behind(self.far.plane().flipped(), -bound));
        thin.filter(|patch| patch.is_wider_than(self.noise))
            .flat_map(|patch| [self.opposite(&patch), patch.0])
    }
}
