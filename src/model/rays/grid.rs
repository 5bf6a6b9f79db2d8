//! Where the rays start, and the volumes that they add up to.

use super::Stretches;
use crate::geometry::{Bounds, SKEW};
use glam::{DVec2, DVec3};

/// One ray in each cell of a grid, at a scattered place in the cell.
pub struct Grid {
    pub(super) origins: Vec<DVec3>,
    side: usize,
    cell_area: f64,
    depth: f64,
}

/// A volume as the rays find it.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub volume: f64,
    /// Six standard errors, judged from the differences between neighbouring rays, plus eight
    /// rays' worth of the full depth for features that fall between the rays.
    pub error: f64,
}

impl Grid {
    /// `side` × `side` rays that cover `bounds`.
    pub fn over(bounds: Bounds, side: usize) -> Self {
        if bounds.is_empty() {
            return Self { origins: Vec::new(), side, cell_area: 0.0, depth: 0.0 };
        }
        let floor = bounds.min.z - 1.0;
        let shadow = Bounds::of(bounds.corners().map(|corner| corner - SKEW * (corner.z - floor)));
        let cell = shadow.size().truncate() / side as f64;
        let origin = |index: usize| {
            let corner = DVec2::new((index % side) as f64, (index / side) as f64);
            (shadow.min.truncate() + (corner + scatter(index)) * cell).extend(floor)
        };
        Self {
            origins: (0..side * side).map(origin).collect(),
            side,
            cell_area: cell.x * cell.y,
            depth: bounds.size().z,
        }
    }

    /// The volume that `rays`, one for each of the grid's, add up to.
    pub fn estimate(&self, rays: &[Stretches]) -> Estimate {
        let depths: Vec<f64> = rays.iter().map(Stretches::length).collect();
        let variance = (spread(&depths, 1) + spread(&depths, self.side)) / 4.0;
        Estimate {
            volume: depths.iter().sum::<f64>() * self.cell_area,
            error: (6.0 * variance.sqrt() + 8.0 * self.depth) * self.cell_area,
        }
    }

    /// The volume that lies in one of two solids and not in the other, as these rays see it.
    pub fn disagreement(&self, a: &[Stretches], b: &[Stretches]) -> f64 {
        a.iter().zip(b).map(|(a, b)| a.disputed(b).length()).sum::<f64>() * self.cell_area
    }
}

/// A point of the unit square that looks random, and is the same on every run.
fn scatter(index: usize) -> DVec2 {
    let bits = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ bits >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    DVec2::new((bits >> 40) as f64, (bits >> 16 & 0xff_ffff) as f64) / f64::from(1 << 24)
}

/// The sum of the squared differences between depths that are `stride` apart.
fn spread(depths: &[f64], stride: usize) -> f64 {
    let pairs = depths.iter().zip(depths.iter().skip(stride));
    pairs.map(|(a, b)| (a - b).powi(2)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::rays::Tree;
    use crate::model::{Cuboid, Primitive};
    use glam::DAffine3;

    #[test]
    fn a_solid_that_is_moved_along_the_rays_does_not_pass_for_itself() {
        let cube = Cuboid { size: DVec3::splat(2.0), centred: true };
        let cube = Primitive::Cuboid(cube).tessellate();
        let moved = cube.transformed(&DAffine3::from_translation(SKEW * 5.0));
        let grid = Grid::over(cube.bounds(), 64);
        let [here, there] = [cube, moved].map(|solid| Tree::of(solid).cast_all(&grid));
        assert!((grid.disagreement(&here, &there) - 16.0).abs() < 0.2);
    }
}
