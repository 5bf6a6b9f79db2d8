//! The room that something takes on the bed.

use crate::geometry::{Bounds, Bvh, UnionFind, sides};
use glam::{DVec2, DVec3};

/// Footprints that reach into each other by less than this only touch.
const LEAST_OVERLAP: f64 = 1e-6;

/// The convex outline round some points as seen from above, which is what slicers arrange by.
#[derive(Clone, Debug)]
pub struct Footprint {
    /// Counter-clockwise.
    corners: Vec<DVec2>,
    /// The box round the points, with their heights.
    pub bounds: Bounds,
}

impl Footprint {
    /// There must be a point at least.
    pub fn of(points: impl Iterator<Item = DVec3> + Clone) -> Self {
        let mut flat: Vec<DVec2> = points.clone().map(|point| point.truncate() + 0.0).collect();
        flat.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let corners = [half_hull(flat.iter()), half_hull(flat.iter().rev())].concat();
        Self { corners, bounds: Bounds::of(points) }
    }

    /// Whether they share some area.
    pub fn overlaps(&self, other: &Self) -> bool {
        !self.has_side_before(other) && !other.has_side_before(self)
    }

    /// Whether all of `other` is beyond one of its sides.
    fn has_side_before(&self, other: &Self) -> bool {
        sides(&self.corners).any(|[from, to]| {
            let Some(along) = (to - from).try_normalize() else { return false };
            let mut corners = other.corners.iter();
            corners.all(|&corner| along.perp_dot(corner - from) < LEAST_OVERLAP)
        })
    }

    /// Whether it fits in a rectangle when turned by some multiple of a quarter of a degree.
    pub fn fits(&self, room: DVec2) -> bool {
        (0..720).any(|quarters| {
            let turn = DVec2::from_angle((f64::from(quarters) / 4.0).to_radians());
            let turned = self.corners.iter().map(|&corner| turn.rotate(corner).extend(0.0));
            Bounds::of(turned).size().truncate().cmple(room).all()
        })
    }

    /// Its box, on the bed.
    pub fn flat_bounds(&self) -> Bounds {
        Bounds {
            min: self.bounds.min.with_z(0.0),
            max: self.bounds.max.with_z(0.0),
        }
    }
}

/// The corners under points that are sorted along X, less the last.
fn half_hull<'a>(points: impl Iterator<Item = &'a DVec2>) -> Vec<DVec2> {
    let mut chain: Vec<DVec2> = Vec::new();
    for &point in points {
        while let [.., before, last] = chain[..]
            && (last - before).perp_dot(point - before) <= 0.0
        {
            chain.pop();
        }
        chain.push(point);
    }
    chain.pop();
    chain
}

/// The footprints, by number, in sets that overlap and whose `boxes` meet.
pub fn overlapping_sets(
    footprints: &[Footprint],
    boxes: fn(&Footprint) -> Bounds,
) -> Vec<Vec<u32>> {
    let tree = Bvh::new(footprints.iter().map(boxes).collect());
    let mut sets = UnionFind::new(footprints.len());
    for (first, ours) in (0..).zip(footprints) {
        tree.near(tree.bounds_of(first), |second| {
            let is_new = first < second && sets.find(first) != sets.find(second);
            if is_new && ours.overlaps(&footprints[second as usize]) {
                sets.join(first, second);
            }
        });
    }
    sets.sets()
}
