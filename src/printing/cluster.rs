//! A tree of triangles that are near each other and face much the same way.

use super::facets::Facet;
use crate::geometry::Bounds;
use glam::DVec3;

const LEAF_FACETS: usize = 4;
/// Enough work to be worth handing to another thread.
const MANY_FACETS: usize = 4096;

/// Some triangles, with a box and a disc round them. On a smooth surface the disc is far the
/// tighter, whichever way that faces.
pub struct Cluster {
    pub bounds: Bounds,
    pub centre: DVec3,
    /// Their mean normal, which is the disc's too.
    pub axis: DVec3,
    /// The most radians that a normal is from the axis.
    pub spread: f64,
    /// The greatest [`Facet::hollow`].
    pub hollow: f64,
    radius: f64,
    half_height: f64,
    pub content: Content,
}

/// What a [`Cluster`] is made of.
pub enum Content {
    Halves(Box<[Cluster; 2]>),
    Facets(Vec<Facet>),
}

impl Cluster {
    /// Reorders `facets`, of which there is one at least.
    pub fn of(facets: &mut [Facet]) -> Self {
        let corners = || facets.iter().flat_map(|facet| facet.corners);
        let normals = || facets.iter().map(|facet| facet.normal);
        let bounds = Bounds::of(corners());
        let axis = normals().sum::<DVec3>().normalize_or(DVec3::Z);
        let middle = bounds.centre();
        let (mut low, mut high, mut widest) = (f64::MAX, f64::MIN, 0f64);
        for corner in corners() {
            let height = axis.dot(corner - middle);
            (low, high) = (low.min(height), high.max(height));
            widest = widest.max((corner - middle - axis * height).length_squared());
        }
        let furthest = normals()
            .map(|normal| normal.distance_squared(axis))
            .fold(0.0, f64::max);
        Self {
            bounds,
            centre: middle + axis * low.midpoint(high),
            axis,
            spread: 2.0 * (furthest.sqrt() / 2.0).min(1.0).asin(),
            hollow: facets.iter().map(Facet::hollow).fold(0.0, f64::max),
            radius: widest.sqrt(),
            half_height: (high - low) / 2.0,
            content: Content::of(facets, &bounds),
        }
    }

    /// How far it reaches from its centre in any direction.
    pub fn size(&self) -> f64 {
        (self.radius * self.radius + self.half_height * self.half_height).sqrt()
    }

    /// How far it reaches from its centre along `direction`, which has length 1.
    pub fn reach_along(&self, direction: DVec3) -> f64 {
        self.half_height * self.axis.dot(direction).abs()
            + self.radius * self.axis.cross(direction).length()
    }

    /// No two of their points are nearer than this.
    pub fn least_distance(&self, other: &Self) -> f64 {
        let offset = other.centre - self.centre;
        let gap_along = |direction: DVec3| {
            offset.dot(direction).abs() - self.reach_along(direction) - other.reach_along(direction)
        };
        let flatter = if self.spread <= other.spread { self } else { other };
        (self.bounds.distance_squared(&other.bounds).sqrt())
            .max(gap_along(offset.normalize_or(DVec3::Z)))
            .max(gap_along(flatter.axis))
    }

    /// Reports each triangle whose box is `wanted`, which must also hold for any box around it.
    pub fn visit<'a>(
        &'a self,
        wanted: &impl Fn(&Bounds) -> bool,
        found: &mut impl FnMut(&'a Facet),
    ) {
        if !wanted(&self.bounds) {
            return;
        }
        match &self.content {
            Content::Halves(halves) => {
                for half in halves.iter() {
                    half.visit(wanted, found);
                }
            }
            Content::Facets(facets) => {
                for facet in facets.iter().filter(|facet| wanted(&facet.bounds())) {
                    found(facet);
                }
            }
        }
    }
}

impl Content {
    fn of(facets: &mut [Facet], bounds: &Bounds) -> Self {
        if facets.len() <= LEAF_FACETS {
            return Self::Facets(facets.to_vec());
        }
        let are_many = facets.len() > MANY_FACETS;
        let middle = split(facets, bounds);
        let (first, second) = facets.split_at_mut(middle);
        let halves = if are_many {
            rayon::join(|| Cluster::of(first), || Cluster::of(second))
        } else {
            (Cluster::of(first), Cluster::of(second))
        };
        Self::Halves(Box::new(halves.into()))
    }
}

/// Parts `facets` by whichever varies more, their places or their normals. Gives how many go first.
fn split(facets: &mut [Facet], bounds: &Bounds) -> usize {
    let places = Bounds::of(facets.iter().map(Facet::centre)).size();
    let normals = Bounds::of(facets.iter().map(|facet| facet.normal));
    let count = facets.len();
    if places.max_element() >= normals.size().max_element() * bounds.size().max_element() {
        let axis = places.max_position();
        facets.select_nth_unstable_by(count / 2, |a, b| {
            a.centre()[axis].total_cmp(&b.centre()[axis])
        });
        return count / 2;
    }
    // Not at the median, which would leave some of a plate's top with its underside.
    let axis = normals.size().max_position();
    let lower = facets
        .iter()
        .filter(|facet| facet.normal[axis] < normals.centre()[axis]);
    let first = lower.count().clamp(1 + count / 16, count - 1 - count / 16);
    facets.select_nth_unstable_by(first, |a, b| a.normal[axis].total_cmp(&b.normal[axis]));
    first
}
