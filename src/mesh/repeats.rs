//! Points that are the same as 32-bit floats.

use super::{Mesh, bits};
use glam::DVec3;
use rayon::prelude::*;

impl Mesh {
    /// Each point that stands where an earlier one does, with the first of those.
    pub(super) fn repeated_points(&self) -> Vec<(u32, u32)> {
        // Sorting by a hash takes a third of the time and memory of a hash table.
        let numbered = (0..).zip(&self.points);
        let mut keys: Vec<u64> = numbered
            .map(|(number, &point)| hash(point) & !0xffff_ffff | number)
            .collect();
        keys.par_sort_unstable();
        let point = |key: u64| bits(self.points[key as u32 as usize]);
        let mut repeats = Vec::new();
        for alike in keys.chunk_by(|a, b| a >> 32 == b >> 32) {
            for (position, &key) in alike.iter().enumerate().skip(1) {
                let earlier = alike[..position]
                    .iter()
                    .find(|&&earlier| point(earlier) == point(key));
                repeats.extend(earlier.map(|&earlier| (key as u32, earlier as u32)));
            }
        }
        repeats
    }

    /// Keeps the first point in each place, and has the triangles use that.
    pub fn join_repeated_points(&mut self) {
        let mut numbers: Vec<u32> = (0..self.points.len() as u32).collect();
        for (point, first) in self.repeated_points() {
            numbers[point as usize] = first;
        }
        let mut kept = 0;
        for point in 0..numbers.len() {
            if numbers[point] as usize == point {
                self.points[kept] = self.points[point];
                numbers[point] = kept as u32;
                kept += 1;
            } else {
                numbers[point] = numbers[numbers[point] as usize];
            }
        }
        self.points.truncate(kept);
        for corner in self.triangles.as_flattened_mut() {
            *corner = numbers[*corner as usize];
        }
    }
}

fn hash(point: DVec3) -> u64 {
    let mut hash = 0u64;
    for part in bits(point) {
        hash = (hash.rotate_left(31) ^ u64::from(part)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    hash
}
