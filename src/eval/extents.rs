//! The bounds of a shape that is measured as it grows, with no boolean.
//!
//! With the bounds of a shape are kept a few of its points on each side of them. A union has the
//! outermost of its operands' points. A cut changes nothing, so long as it is clear of one point on
//! each side. Only where it is not must the shape be worked out again.

use super::{ShapeKind, State};
use crate::diagnostic::Result;
use crate::geometry::Bounds;
use crate::model::{NodeId, Operation, Shape};
use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

/// A shape that is estimated at fewer triangles or points than this is simply worked out.
pub const LARGE: u64 = 500;
/// A cutter that comes this near a point, in millimetres, may take it.
const CLEAR: f64 = 1e-3;
/// The ways out of a box.
const OUTWARD: [DVec3; 6] =
    [DVec3::NEG_X, DVec3::NEG_Y, DVec3::NEG_Z, DVec3::X, DVec3::Y, DVec3::Z];
/// Of the points in one side, those furthest along these are near its four corners.
const CORNERWARD: [DVec3; 4] = [
    DVec3::new(1.0, 1.1, 1.2),
    DVec3::new(1.0, -1.1, -1.2),
    DVec3::new(-1.0, 1.1, -1.2),
    DVec3::new(-1.0, -1.1, 1.2),
];

/// What is known of the shapes whose bounds have been asked for.
#[derive(Default)]
pub struct Extents(FxHashMap<NodeId, Extent>);

/// Some points of a shape, among which is one on each side of its bounds. An empty shape has none.
#[derive(Clone)]
struct Extent(Vec<DVec3>);

impl Extent {
    fn of(points: &[DVec3]) -> Self {
        let mut kept = Vec::new();
        for outward in OUTWARD {
            let furthest = points.iter().map(|point| point.dot(outward)).fold(f64::MIN, f64::max);
            let on_side =
                Vec::from_iter(points.iter().filter(|point| point.dot(outward) == furthest));
            for way in CORNERWARD {
                let corner = on_side.iter().max_by(|a, b| a.dot(way).total_cmp(&b.dot(way)));
                kept.extend(corner.copied().filter(|corner| !kept.contains(*corner)));
            }
        }
        Self(kept)
    }

    fn bounds(&self) -> Bounds {
        Bounds::of(self.0.iter().copied())
    }

    /// `None` if `cutter` may take all of its points on some side.
    fn cut(mut self, cutter: Bounds) -> Option<Self> {
        let (before, cutter) = (self.bounds(), cutter.grown(CLEAR));
        self.0.retain(|&point| !cutter.meets(&Bounds::point(point)));
        (self.bounds() == before).then_some(self)
    }
}

impl State<'_> {
    /// The box round a shape, which is empty if the shape is.
    pub fn bounds(&mut self, node: NodeId, kind: ShapeKind) -> Result<Bounds> {
        if self.model[node].size < LARGE {
            return match kind {
                ShapeKind::Solid => Ok(self.measure(node)?.bounds),
                ShapeKind::Outline => Ok(self.region(node)?.bounds()),
            };
        }
        let extent = match self.derived_extent(node, kind)? {
            Some(extent) => extent,
            None => self.worked_out_extent(node, kind)?,
        };
        let bounds = extent.bounds();
        self.extents.0.insert(node, extent);
        Ok(bounds)
    }

    fn worked_out_extent(&mut self, node: NodeId, kind: ShapeKind) -> Result<Extent> {
        let points: Vec<DVec3> = match kind {
            ShapeKind::Solid => self.surface(node)?.points,
            ShapeKind::Outline => {
                self.region(node)?.points().map(|point| point.extend(0.0)).collect()
            }
        };
        Ok(Extent::of(&points))
    }

    /// That of a shape that grew from one whose extent is known, if it can be told.
    fn derived_extent(&mut self, mut node: NodeId, kind: ShapeKind) -> Result<Option<Extent>> {
        let mut steps = Vec::new();
        while !self.extents.0.contains_key(&node) {
            let Some(earlier) = self.grown_from(node) else { return Ok(None) };
            steps.push((node, earlier));
            node = self.model[node].shape.operands()[earlier];
        }
        self.spend(100 * steps.len() as u64)?;
        let mut extent = self.extents.0[&node].clone();
        for (node, earlier) in steps.into_iter().rev() {
            let shape = self.model[node].shape.clone();
            if let Shape::Moved(_, motion) = &shape {
                let matrix = motion.matrix();
                extent.0 = extent.0.iter().map(|&point| matrix.transform_point3(point)).collect();
            }
            for (_, &operand) in
                shape.operands().iter().enumerate().filter(|(at, _)| *at != earlier)
            {
                let other = self.worked_out_extent(operand, kind)?;
                if shape.operation() == Some(Operation::Union) {
                    extent = Extent::of(&[extent.0, other.0].concat());
                } else if let Some(left) = extent.cut(other.bounds()) {
                    extent = left;
                } else {
                    return Ok(None);
                }
            }
        }
        Ok(Some(extent))
    }

    /// The position of the operand that `node` is but for a small change, if it may be.
    pub(super) fn grown_from(&self, node: NodeId) -> Option<usize> {
        match &self.model[node].shape {
            Shape::Coloured(..) | Shape::Combined(Operation::Difference, _) => Some(0),
            Shape::Moved(_, motion) => keeps_axes(&motion.matrix()).then_some(0),
            Shape::Combined(Operation::Union, operands) => {
                (0..operands.len()).max_by_key(|&position| self.model[operands[position]].size)
            }
            _ => None,
        }
    }
}

/// Whether it takes each axis to an axis, and so the sides of a box to those of another.
fn keeps_axes(matrix: &DAffine3) -> bool {
    let columns = [matrix.x_axis, matrix.y_axis, matrix.z_axis];
    columns
        .iter()
        .all(|column| column.cmpne(DVec3::ZERO).bitmask().count_ones() == 1)
}
