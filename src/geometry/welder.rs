//! Finds the points that are nearly in one place.

use glam::DVec3;
use rustc_hash::FxHashMap;

const NONE: u32 = u32::MAX;

/// Numbers points, giving one number to those within a tolerance of each other.
pub struct Welder {
    /// The first point that was given each number.
    pub points: Vec<DVec3>,
    tolerance: f64,
    /// The last point put in each cell of a grid; `earlier` leads to the others.
    cells: FxHashMap<u64, u32>,
    earlier: Vec<u32>,
}

impl Welder {
    /// Cells are this many tolerances wide, so most points need look in only their own.
    const CELL: f64 = 256.0;

    /// Has room for `expected` distinct points.
    pub fn new(tolerance: f64, expected: usize) -> Self {
        Self {
            points: Vec::with_capacity(expected),
            tolerance,
            cells: FxHashMap::with_capacity_and_hasher(expected, Default::default()),
            earlier: Vec::with_capacity(expected),
        }
    }

    /// The number of a point that is near enough, or else the next one.
    pub fn number(&mut self, point: DVec3) -> u32 {
        // The shift keeps round numbers off the borders of cells, and makes truncation a floor.
        let scaled = point / (self.tolerance * Self::CELL) + (2f64.powi(40) + 0.37);
        let low = cell(scaled - 1.0 / Self::CELL);
        let high = cell(scaled + 1.0 / Self::CELL);
        for x in low[0]..high[0] + 1 {
            for y in low[1]..high[1] + 1 {
                for z in low[2]..high[2] + 1 {
                    if let Some(number) = self.find_in([x, y, z], point) {
                        return number;
                    }
                }
            }
        }
        let number = self.points.len() as u32;
        self.points.push(point);
        let earlier = self.cells.insert(key(cell(scaled)), number);
        self.earlier.push(earlier.unwrap_or(NONE));
        number
    }

    #[inline]
    fn find_in(&self, cell: [i64; 3], point: DVec3) -> Option<u32> {
        let mut at = *self.cells.get(&key(cell))?;
        while at != NONE {
            if self.points[at as usize].distance_squared(point) <= self.tolerance * self.tolerance {
                return Some(at);
            }
            at = self.earlier[at as usize];
        }
        None
    }
}

fn cell(scaled: DVec3) -> [i64; 3] {
    scaled.to_array().map(|value| value as i64)
}

fn key(cell: [i64; 3]) -> u64 {
    let mut key = 0u64;
    for value in cell {
        key = (key.rotate_left(29) ^ value as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    key
}
