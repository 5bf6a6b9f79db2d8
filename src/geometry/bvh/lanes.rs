//! Boxes in 32-bit floats, four side by side. Rounding only ever makes one larger.

use crate::geometry::Bounds;
use glam::{DVec3, Mat4, Vec3A, Vec4};

/// How many boxes are tested at once.
pub const WIDTH: usize = 4;

/// A box that holds some [`Bounds`].
#[derive(Clone, Copy)]
pub struct Rough {
    min: Vec3A,
    max: Vec3A,
}

/// Four boxes: their lower sides and their upper ones, along each axis.
#[derive(Clone, Copy)]
pub struct Lanes([[Vec4; 3]; 2]);

/// Some of four lanes, as bits. It gives their numbers in order.
#[derive(Clone, Copy)]
pub struct Hits(pub u32);

/// A stretch of a line, thick enough to make up for rounding.
pub struct Beam {
    axes: [BeamAxis; 3],
    range: [Vec4; 2],
}

/// A beam along one axis.
struct BeamAxis {
    /// 0 if it comes into a box by the lower side, or else 1.
    entry: usize,
    /// Its origin, moved so that it comes in early, and so that it leaves late.
    origins: [Vec4; 2],
    inverse: Vec4,
}

impl Rough {
    pub const EMPTY: Self = Self { min: Vec3A::INFINITY, max: Vec3A::NEG_INFINITY };

    /// It has room to spare, for the rounding in [`Self::grown`].
    #[inline]
    pub fn around(bounds: &Bounds) -> Self {
        let [min, max] = [bounds.min.as_vec3a(), bounds.max.as_vec3a()];
        let room =
            |side: Vec3A| side.abs().min(Vec3A::MAX) * (4.0 * f32::EPSILON) + f32::MIN_POSITIVE;
        Self { min: min - room(min), max: max + room(max) }
    }

    #[inline]
    pub fn join(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    #[inline]
    pub fn grown(self, margin: f32) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// The sum of its sides.
    #[inline]
    pub fn girth(self) -> f32 {
        (self.max - self.min).element_sum()
    }

    pub fn bounds(self) -> Bounds {
        Bounds { min: self.min.as_dvec3(), max: self.max.as_dvec3() }
    }
}

impl Lanes {
    #[inline]
    pub fn of(boxes: [Rough; WIDTH]) -> Self {
        let by_axis = |[a, b, c, d]: [Vec3A; WIDTH]| {
            let rows = Mat4::from_cols(a.extend(0.0), b.extend(0.0), c.extend(0.0), d.extend(0.0));
            let Mat4 { x_axis, y_axis, z_axis, .. } = rows.transpose();
            [x_axis, y_axis, z_axis]
        };
        Self([by_axis(boxes.map(|rough| rough.min)), by_axis(boxes.map(|rough| rough.max))])
    }

    #[inline]
    pub fn get(&self, lane: usize) -> Rough {
        let side = |[x, y, z]: &[Vec4; 3]| {
            Vec3A::new(x.as_ref()[lane], y.as_ref()[lane], z.as_ref()[lane])
        };
        Rough { min: side(&self.0[0]), max: side(&self.0[1]) }
    }

    /// Those that overlap or touch `other`, which is finite.
    #[inline]
    pub fn meeting(&self, other: Rough) -> Hits {
        let [min, max] = &self.0;
        let along = |axis: usize, low: f32, high: f32| {
            min[axis].cmple(Vec4::splat(high)) & max[axis].cmpge(Vec4::splat(low))
        };
        let Rough { min: low, max: high } = other;
        Hits(
            (along(0, low.x, high.x) & along(1, low.y, high.y) & along(2, low.z, high.z)).bitmask(),
        )
    }

    /// Those that `beam` passes through.
    #[inline]
    pub fn in_beam(&self, beam: &Beam) -> Hits {
        let [mut enters, mut leaves] = beam.range;
        for (axis, BeamAxis { entry, origins, inverse }) in beam.axes.iter().enumerate() {
            enters = enters.max((self.0[entry & 1][axis] - origins[0]) * inverse);
            leaves = leaves.min((self.0[!entry & 1][axis] - origins[1]) * inverse);
        }
        Hits(enters.cmple(leaves).bitmask())
    }
}

impl Hits {
    pub const ALL: Self = Self((1 << WIDTH) - 1);
}

impl Iterator for Hits {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let lane = (self.0 != 0).then(|| self.0.trailing_zeros() as usize % WIDTH)?;
        self.0 &= self.0 - 1;
        Some(lane)
    }
}

impl Beam {
    /// The points `origin + t * direction`, for `t` in `range`, among boxes up to `reach` out.
    #[inline]
    pub fn new(origin: DVec3, direction: DVec3, range: [f64; 2], reach: f64) -> Self {
        // Each distance is off by a few roundings of the two coordinates that it is between.
        let thickness = 8.0 * f64::from(f32::EPSILON) * (reach + origin.abs().max_element()) + 1e-9;
        let axes = [0, 1, 2].map(|axis| {
            // Infinity would give NaN for a beam that lies in a box's side.
            let inverse = direction[axis].recip().clamp(-1e30, 1e30);
            let lead = thickness.copysign(inverse);
            BeamAxis {
                entry: usize::from(inverse < 0.0),
                origins: [lead, -lead].map(|shift| Vec4::splat((origin[axis] + shift) as f32)),
                inverse: Vec4::splat(inverse as f32),
            }
        });
        Self { axes, range: range.map(|end| Vec4::splat(end as f32)) }
    }
}
