//! What sweeps and lofts ask of an outline's loops.

use crate::geometry::triangulate::twice_area;
use crate::model::{Model, NodeId, Operation, Outline, Region, Shape};
use glam::DVec2;
use std::f64::consts::PI;

/// A point is no corner if the sine of its turn is less.
const STRAIGHT: f64 = 1e-9;
/// An outline of more nodes than this is not looked into.
const MOST_NODES: usize = 400;

impl Region {
    /// The same region, with just its corners, and each loop starting from its lower left one.
    /// Creases and ties go by the order of points, which must not hang on how the region was made.
    pub fn canonical(&self) -> Self {
        let pinches = self.pinches();
        let tidy = |ring: &Vec<DVec2>| {
            let is_corner = |&at: &usize| {
                let before = ring[at] - ring[(at + ring.len() - 1) % ring.len()];
                let after = ring[(at + 1) % ring.len()] - ring[at];
                before.perp_dot(after).abs() > STRAIGHT * before.length() * after.length()
                    || before.dot(after) <= 0.0
                    || pinches.contains(&ring[at])
            };
            let mut corners = Vec::from_iter((0..ring.len()).filter(is_corner).map(|at| ring[at]));
            // No side is likely to be square to this direction, so there is no tie.
            let along = |&at: &usize| corners[at].dot(DVec2::new(PI, 1.0));
            let first = (0..corners.len()).min_by(|a, b| along(a).total_cmp(&along(b)));
            corners.rotate_left(first.unwrap_or(0));
            corners
        };
        Self { loops: self.loops.iter().map(tidy).collect() }
    }

    /// How many of its loops go round what is filled.
    pub fn piece_count(&self) -> usize {
        let is_piece = |ring: &&Vec<DVec2>| twice_area(ring.iter().copied()) > 0.0;
        self.loops.iter().filter(is_piece).count()
    }
}

impl Model {
    /// Whether the loops of `outline` can be had with no boolean: none of its polygons crosses
    /// itself, and whatever is cut from it makes a hole of its own.
    pub fn has_plain_loops(&mut self, outline: NodeId) -> bool {
        // Each with whether it is part of a difference.
        let mut pending = vec![(outline, false)];
        for _ in 0..MOST_NODES {
            let Some((node, is_cut)) = pending.pop() else { return true };
            let shape = self[node].shape.clone();
            let is_difference = matches!(shape, Shape::Combined(Operation::Difference, _));
            let is_plain = match &shape {
                Shape::Outline(Outline::Polygon(_)) => self.loop_counts(node) == Some([1, 0]),
                Shape::Combined(Operation::Union, operands) if is_cut => {
                    self.loop_counts(node) == self.total_counts(operands)
                }
                Shape::Combined(Operation::Difference, operands) => self.is_pierced(node, operands),
                Shape::Combined(Operation::Union, _) | Shape::Moved(..) | Shape::Coloured(..) => {
                    true
                }
                Shape::Combined(..)
                | Shape::Nothing
                | Shape::Outline(_)
                | Shape::Solid(_)
                | Shape::Rounded(_) => continue,
            };
            if !is_plain {
                return false;
            }
            pending.extend(shape.operands().iter().map(|&inner| (inner, is_cut || is_difference)));
        }
        false
    }

    /// Whether each piece of the cutters is one more hole in the difference `node`.
    fn is_pierced(&mut self, node: NodeId, operands: &[NodeId]) -> bool {
        let Some((&first, cutters)) = operands.split_first() else { return false };
        match [self.loop_counts(first), self.total_counts(cutters)] {
            [Some([pieces, holes]), Some([cuts, 0])] => {
                self.loop_counts(node) == Some([pieces, holes + cuts])
            }
            _ => false,
        }
    }

    /// The pieces and the holes of an outline that does not touch itself.
    fn loop_counts(&mut self, outline: NodeId) -> Option<[usize; 2]> {
        let region = self
            .region(outline)
            .ok()
            .filter(|region| region.pinches().is_empty())?;
        Some([region.piece_count(), region.loops.len() - region.piece_count()])
    }

    fn total_counts(&mut self, outlines: &[NodeId]) -> Option<[usize; 2]> {
        outlines.iter().try_fold([0, 0], |total, &outline| {
            let counts = self.loop_counts(outline)?;
            Some([total[0] + counts[0], total[1] + counts[1]])
        })
    }
}
