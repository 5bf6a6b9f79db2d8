//! Boxes along the axes.

use glam::DVec3;

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

// glam's own min and max handle NaN, which costs several instructions and cannot occur here.
fn lower(a: DVec3, b: DVec3) -> DVec3 {
    let pick = |a: f64, b: f64| if a < b { a } else { b };
    DVec3::new(pick(a.x, b.x), pick(a.y, b.y), pick(a.z, b.z))
}

fn higher(a: DVec3, b: DVec3) -> DVec3 {
    let pick = |a: f64, b: f64| if a > b { a } else { b };
    DVec3::new(pick(a.x, b.x), pick(a.y, b.y), pick(a.z, b.z))
}

impl Bounds {
    /// Holds nothing, and changes nothing that it is joined to.
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    /// The box of no size at `point`.
    pub fn point(point: DVec3) -> Self {
        Self { min: point, max: point }
    }

    /// The least box that holds `points`.
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().map(Self::point).fold(Self::EMPTY, Self::join)
    }

    /// The least box that holds both.
    pub fn join(self, other: Self) -> Self {
        Self {
            min: lower(self.min, other.min),
            max: higher(self.max, other.max),
        }
    }

    /// What both hold, which may be empty.
    pub fn common(self, other: Self) -> Self {
        Self {
            min: higher(self.min, other.min),
            max: lower(self.max, other.max),
        }
    }

    /// Moved outward by `margin` on every side.
    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Whether they overlap or touch.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (self.min.x <= other.max.x)
            & (other.min.x <= self.max.x)
            & (self.min.y <= other.max.y)
            & (other.min.y <= self.max.y)
            & (self.min.z <= other.max.z)
            & (other.min.z <= self.max.z)
    }

    /// Whether all of `other` is in this.
    pub fn holds(&self, other: &Self) -> bool {
        self.min.cmple(other.min).all() && other.max.cmple(self.max).all()
    }

    /// The square of the least distance between them.
    #[inline]
    pub fn distance_squared(&self, other: &Self) -> f64 {
        higher(higher(self.min - other.max, other.min - self.max), DVec3::ZERO).length_squared()
    }

    /// A direction as [`Self::meets_ray`] takes it. Infinity would give NaN for a ray that lies in
    /// a box's side.
    pub fn reciprocal(direction: DVec3) -> DVec3 {
        direction.map(|part| if part == 0.0 { f64::MAX } else { part.recip() })
    }

    /// Whether `origin + t / inverse_direction` is in the box for some `t` from `first` to `last`.
    #[inline]
    pub fn meets_ray(
        &self,
        origin: DVec3,
        inverse_direction: DVec3,
        [first, last]: [f64; 2],
    ) -> bool {
        let a = (self.min - origin) * inverse_direction;
        let b = (self.max - origin) * inverse_direction;
        let enters = higher(lower(a, b), DVec3::splat(first));
        let leaves = lower(higher(a, b), DVec3::splat(last));
        enters.max_element() <= leaves.min_element()
    }

    /// The whole line, both ways from `origin`. The margin keeps one that grazes a box of no
    /// thickness from missing it.
    pub fn meets_line(&self, origin: DVec3, direction: DVec3) -> bool {
        let whole = [f64::NEG_INFINITY, f64::INFINITY];
        !self.is_empty() && self.grown(1e-9).meets_ray(origin, Self::reciprocal(direction), whole)
    }

    /// The lengths of its sides.
    pub fn size(&self) -> DVec3 {
        self.max - self.min
    }

    /// Its middle.
    pub fn centre(&self) -> DVec3 {
        (self.min + self.max) * 0.5
    }

    /// Whether it holds no point at all.
    pub fn is_empty(&self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    /// The largest coordinate, whatever its sign.
    pub fn reach(&self) -> f64 {
        if self.is_empty() {
            0.0
        } else {
            self.min.abs().max(self.max.abs()).max_element()
        }
    }

    /// Bits 0, 1 and 2 of an index choose the higher X, Y and Z.
    pub fn corners(&self) -> [DVec3; 8] {
        std::array::from_fn(|index| {
            let high = glam::BVec3::new(index & 1 != 0, index & 2 != 0, index & 4 != 0);
            DVec3::select(high, self.max, self.min)
        })
    }
}
