//! Finds the points that are nearly in one place.

use glam::{DVec3, I64Vec3};

const NONE: u32 = u32::MAX;

/// Numbers points, giving one number to those within a tolerance of each other.
pub struct Welder {
    /// The first point that was given each number.
    pub points: Vec<DVec3>,
    tolerance: f64,
    cells_per_unit: f64,
    /// The last point put in each bucket; `earlier` leads to the others. A bucket stands for the
    /// cells of a grid that hash to it. A map would keep their keys too, and not fit the cache.
    buckets: Vec<u32>,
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
            cells_per_unit: (tolerance * Self::CELL).recip(),
            buckets: vec![NONE; (2 * expected).max(16).next_power_of_two()],
            earlier: Vec::with_capacity(expected),
        }
    }

    /// The number of a point that is near enough, or else the next one.
    #[inline]
    pub fn number(&mut self, point: DVec3) -> u32 {
        let place = self.in_grid(point);
        let cell = place.as_i64vec3();
        let from_middle = (place - cell.as_dvec3() - 0.5).abs();
        let found = if from_middle.cmplt(DVec3::splat(0.5 - 1.0 / Self::CELL)).all() {
            self.find_in(cell, point)
        } else {
            self.find_across_borders(place, point)
        };
        found.unwrap_or_else(|| {
            if self.points.len() == self.buckets.len() {
                self.spread();
            }
            self.points.push(point);
            self.link(cell)
        })
    }

    #[inline]
    fn in_grid(&self, point: DVec3) -> DVec3 {
        // The shift keeps round numbers off the borders of cells, and makes truncation a floor.
        point * self.cells_per_unit + (2f64.powi(40) + 0.37)
    }

    #[inline]
    fn bucket(&self, cell: I64Vec3) -> usize {
        let mut hash = 0u64;
        for value in cell.to_array() {
            hash = (hash.rotate_left(29) ^ value as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
        (hash >> 32) as usize & (self.buckets.len() - 1)
    }

    #[inline]
    fn find_in(&self, cell: I64Vec3, point: DVec3) -> Option<u32> {
        let mut at = self.buckets[self.bucket(cell)];
        while at != NONE {
            if self.points[at as usize].distance_squared(point) <= self.tolerance * self.tolerance {
                return Some(at);
            }
            at = self.earlier[at as usize];
        }
        None
    }

    #[cold]
    fn find_across_borders(&self, place: DVec3, point: DVec3) -> Option<u32> {
        let [low, high] = [-1.0, 1.0].map(|way| (place + way / Self::CELL).as_i64vec3());
        let columns = (low.x..=high.x).flat_map(|x| (low.y..=high.y).map(move |y| (x, y)));
        columns
            .flat_map(|(x, y)| (low.z..=high.z).map(move |z| I64Vec3::new(x, y, z)))
            .find_map(|cell| self.find_in(cell, point))
    }

    /// Puts the next point into the bucket of its `cell`, and gives its number.
    #[inline]
    fn link(&mut self, cell: I64Vec3) -> u32 {
        let (number, bucket) = (self.earlier.len() as u32, self.bucket(cell));
        self.earlier
            .push(std::mem::replace(&mut self.buckets[bucket], number));
        number
    }

    /// Shares the points among more buckets.
    #[cold]
    fn spread(&mut self) {
        self.buckets = vec![NONE; 4 * self.buckets.len()];
        self.earlier.clear();
        for number in 0..self.points.len() {
            self.link(self.in_grid(self.points[number]).as_i64vec3());
        }
    }
}
