//! The regions that a solid gives: its shadow, and its cut at a height.

use super::{FillRule, Region};
use crate::geometry::seams::{self, Edge};
use crate::geometry::{Polyhedron, Tolerance, sides};
use glam::DVec2;
use rustc_hash::FxHashMap;

impl Region {
    /// All of the XY plane that lies under or over `solid`.
    pub fn shadow_of(solid: &Polyhedron) -> Self {
        let upward = solid
            .face_numbers()
            .filter(|&face| solid.faces[face as usize].plane.normal.z > 1e-12);
        let mut border: Vec<Edge> = upward.flat_map(|face| sides(solid.ring(face))).collect();
        seams::cancel(&mut border);
        let points: Vec<DVec2> = solid.points.iter().map(|point| point.truncate()).collect();
        Self::enclosed_by(loops(&border, &points), FillRule::NonZero)
    }

    /// Where `solid` meets the level plane at `height`. A face that lies in that plane counts.
    pub fn section_of(solid: &Polyhedron, height: f64) -> Self {
        let near = Tolerance::for_reach(solid.bounds().reach()).weld;
        let sides = [true, false].map(|is_just_under| cut(solid, height, near, is_just_under));
        Self::enclosed_by(sides.concat(), FillRule::NonZero)
    }
}

fn loops(border: &[Edge], points: &[DVec2]) -> Vec<Vec<DVec2>> {
    let loops = seams::loops(border).expect("the border of whole faces closes");
    let placed = |ring: Vec<u32>| ring.into_iter().map(|point| points[point as usize]).collect();
    loops.into_iter().map(placed).collect()
}

/// The loops of the cut just under `height`, or just over it.
fn cut(solid: &Polyhedron, height: f64, near: f64, is_just_under: bool) -> Vec<Vec<DVec2>> {
    let rise =
        |point: u32| Some(solid.points[point as usize].z - height).filter(|rise| rise.abs() > near);
    let is_over = |point: u32| rise(point).map_or(is_just_under, |rise| rise > 0.0);
    let mut points = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut border = Vec::new();
    for face in solid.face_numbers() {
        let mut ends = [Vec::new(), Vec::new()];
        for [from, to] in
            sides(solid.ring(face)).filter(|side| is_over(side[0]) != is_over(side[1]))
        {
            let edge = if is_over(to) { [from, to] } else { [to, from] };
            let number = numbers.entry(edge).or_insert_with(|| {
                let [low, high] = edge.map(|point| solid.points[point as usize].truncate());
                let [under, over] = edge.map(|point| rise(point).unwrap_or(0.0));
                points.push(if over == 0.0 {
                    high
                } else {
                    low.lerp(high, under / (under - over))
                });
                points.len() as u32 - 1
            });
            ends[usize::from(is_over(to))].push(*number);
        }
        border.extend(ends[0].iter().zip(&ends[1]).map(|(&from, &to)| [from, to]));
    }
    seams::cancel(&mut border);
    loops(&border, &points)
}
