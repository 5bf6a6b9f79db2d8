//! Walls between copies of one outline's points, with a cap at each end.

use super::add_caps;
use crate::diagnostic::{Problem, Result};
use crate::geometry::seams::Edge;
use crate::geometry::triangulate::is_strictly_convex;
use crate::geometry::{Plane, Polyhedron, Tolerance, sides, within_coordinates};
use crate::model::Region;
use glam::{DVec2, DVec3};
use std::ops::RangeInclusive;

/// Which two corners a wall that is not planar is creased between.
#[derive(Clone, Copy)]
pub enum Diagonal {
    /// From the start of its side on the earlier ring.
    Rising,
    Falling,
}

/// An outline's points, where each of a row of rings has them.
pub struct Tube<'a> {
    /// In the outline's own plane.
    pub points: Vec<DVec3>,
    pub border: Vec<Edge>,
    pub rings: Vec<Vec<DVec3>>,
    /// Given the earlier ring's number, and the side's.
    pub diagonal: &'a dyn Fn(usize, usize) -> Diagonal,
}

impl Region {
    /// The same region, with more points on each side, at the `shares` of it that are given.
    pub(super) fn subdivided(&self, shares: impl Fn([DVec2; 2]) -> Vec<f64>) -> Self {
        let subdivide = |ring: &Vec<DVec2>| {
            let mut points = Vec::new();
            for [from, to] in sides(ring) {
                points.push(from);
                points.extend(shares([from, to]).into_iter().map(|share| from.lerp(to, share)));
            }
            points
        };
        Self { loops: self.loops.iter().map(subdivide).collect() }
    }
}

/// The error for an end that cannot be closed.
pub fn unfillable() -> Problem {
    Problem::new("this outline crosses itself too finely to be filled")
}

/// Adds a wall whose corners go round from the earlier ring's side to the later one's.
pub fn add_wall(solid: &mut Polyhedron, corners: [u32; 4], diagonal: Diagonal, band: f64) {
    let positions = corners.map(|corner| solid.points[corner as usize]);
    let plane = Plane::through(positions.into_iter());
    let is_planar = positions
        .iter()
        .all(|&point| plane.distance(point).abs() <= band / 4.0);
    let [a, b, c, d] = corners;
    if is_planar && is_strictly_convex(&positions.map(plane.projection()), 1.0, band) {
        return solid.add(&corners);
    }
    let halves = match diagonal {
        Diagonal::Rising => [[a, b, c], [a, c, d]],
        Diagonal::Falling => [[a, b, d], [b, c, d]],
    };
    for half in halves {
        solid.add(&half);
    }
}

/// A closed surface, made to face outward.
pub fn finished(mut solid: Polyhedron) -> Result<Polyhedron> {
    solid.drop_unused_points();
    within_coordinates(solid.points.iter().copied())?;
    if solid.volume() < 0.0 {
        solid.turn_inside_out();
    }
    Ok(solid)
}

impl Tube<'_> {
    /// The solid between two rings.
    pub fn capped(&self, rings: RangeInclusive<usize>) -> Result<Polyhedron> {
        let (mut solid, numbers) = self.numbered(rings.clone());
        self.add_walls(&mut solid, *rings.start(), &numbers);
        let [first, last] = [&numbers[0], &numbers[numbers.len() - 1]];
        let [first, last] = [first, last].map(|ring| |point: u32| ring[point as usize]);
        add_caps(&mut solid, &self.points, &self.border, first, last).ok_or_else(unfillable)?;
        finished(solid)
    }

    /// The solid that closes on itself, where the last ring's points are those of the first that
    /// `partners` names.
    pub fn looped(&self, partners: &[u32]) -> Result<Polyhedron> {
        let (mut solid, mut numbers) = self.numbered(0..=self.rings.len() - 2);
        numbers.push(partners.iter().map(|&partner| numbers[0][partner as usize]).collect());
        self.add_walls(&mut solid, 0, &numbers);
        finished(solid)
    }

    /// Numbers the points of some rings. One that stays where it was keeps its number, and a ring
    /// of no size is one point.
    pub fn numbered(&self, rings: RangeInclusive<usize>) -> (Polyhedron, Vec<Vec<u32>>) {
        let mut solid = Polyhedron::default();
        let mut numbers: Vec<Vec<u32>> = Vec::new();
        for ring in &self.rings[rings] {
            if ring.iter().all(|&point| point == ring[0]) {
                numbers.push(vec![solid.points.len() as u32; ring.len()]);
                solid.points.push(ring[0]);
                continue;
            }
            let number = |(index, &point): (usize, &DVec3)| {
                let weld = Tolerance::for_reach(point.abs().max_element()).weld;
                let earlier = numbers.last().map(|earlier| earlier[index]);
                let stayed =
                    earlier.filter(|&at| solid.points[at as usize].distance(point) <= weld);
                stayed.unwrap_or_else(|| {
                    solid.points.push(point);
                    solid.points.len() as u32 - 1
                })
            };
            let ring = ring.iter().enumerate().map(number).collect();
            numbers.push(ring);
        }
        (solid, numbers)
    }

    /// Joins rings of those `numbers`, from the `first` on.
    pub fn add_walls(&self, solid: &mut Polyhedron, first: usize, numbers: &[Vec<u32>]) {
        let band = Tolerance::for_reach(solid.bounds().reach()).band;
        for (ring, pair) in (first..).zip(numbers.windows(2)) {
            for (side, edge) in self.border.iter().enumerate() {
                let [from, to] = edge.map(|point| point as usize);
                let corners = [pair[0][from], pair[0][to], pair[1][to], pair[1][from]];
                add_wall(solid, corners, (self.diagonal)(ring, side), band);
            }
        }
    }
}
