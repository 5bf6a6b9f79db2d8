//! What statements make, as nodes of burin's model.

use super::{Interpreter, Result, Stop, fault};
use crate::diagnostic::{Problem, Span};
use crate::geometry::Polyhedron;
use crate::kernel::Mesher;
use crate::model::{Motion, NodeId, Operation, Outline, Region, Shape, Solid, Surfaces};
use glam::{DAffine3, DVec3};
use manifold_rust::linalg::Vec3;
use std::sync::Arc;

#[derive(Clone)]
pub enum Object {
    Empty,
    Flat(NodeId),
    Solid(NodeId),
    /// The corners of faces that bound no solid, and why not. Only `hull` can use them.
    Corners(Vec<DVec3>, String),
}

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        Self::Fault(problem.message.clone())
    }
}

impl Interpreter {
    fn node(&mut self, shape: impl Into<Shape>) -> NodeId {
        self.model.add(shape.into(), Span::default())
    }

    pub fn solid(&mut self, shape: impl Into<Shape>) -> Object {
        Object::Solid(self.node(shape))
    }

    pub fn bodies(&mut self, bodies: Vec<Polyhedron>) -> Object {
        self.solid(Solid::Surfaces(Arc::new(Surfaces::new(bodies, 0.0))))
    }

    pub fn flat(&mut self, outline: Outline) -> Object {
        Object::Flat(self.node(outline))
    }

    /// The node and the area of an outline, unless it has none.
    pub fn region(&mut self, object: &Object) -> Result<Option<(NodeId, Arc<Region>)>> {
        match *object {
            Object::Empty => Ok(None),
            Object::Flat(node) => {
                let region = self.model.region(node)?;
                Ok((!region.loops.is_empty()).then_some((node, region)))
            }
            _ => fault("a solid stands where an outline must"),
        }
    }

    pub fn surface(&self, object: &Object) -> Result<Polyhedron> {
        match object {
            Object::Empty => Ok(Polyhedron::default()),
            Object::Solid(node) => {
                Ok(Arc::unwrap_or_clone(Mesher::default().united(&self.model, &[*node])?.solid))
            }
            Object::Flat(_) => fault("an outline stands where a solid must"),
            Object::Corners(_, why) => fault(format!("a polyhedron is no solid: {why}")),
        }
    }

    pub fn moved(&mut self, object: Object, mut matrix: DAffine3) -> Result<Object> {
        if let Object::Flat(_) = object {
            // An outline stays in its plane.
            let [x, y] = [matrix.x_axis, matrix.y_axis].map(|axis| axis.with_z(0.0));
            matrix = DAffine3::from_cols(x, y, DVec3::Z, matrix.translation.with_z(0.0));
        }
        if !matrix.is_finite() {
            return fault(format!("a transform is not finite: {matrix}"));
        }
        let motion = Motion::from_matrix(matrix);
        Ok(match object {
            Object::Empty => Object::Empty,
            Object::Corners(points, why) => {
                let moved = points.iter().map(|&point| matrix.transform_point3(point));
                Object::Corners(moved.collect(), why)
            }
            _ if matrix.matrix3.determinant() == 0.0 => return fault("a transform flattens"),
            Object::Flat(node) => Object::Flat(self.node(Shape::Moved(node, motion))),
            Object::Solid(node) => self.solid(Shape::Moved(node, motion)),
        })
    }

    pub fn combined(&mut self, operation: Operation, mut objects: Vec<Object>) -> Result<Object> {
        let is_empty = |object: &Object| matches!(object, Object::Empty);
        let leaves_nothing = match operation {
            Operation::Difference => objects.first().is_some_and(is_empty),
            Operation::Intersection => objects.iter().any(is_empty),
            Operation::Union | Operation::Hull | Operation::Minkowski => false,
        };
        objects.retain(|object| !is_empty(object));
        if leaves_nothing || objects.is_empty() {
            return Ok(Object::Empty);
        }
        if objects.len() == 1 && operation != Operation::Hull {
            return Ok(objects.remove(0));
        }
        let is_flat = matches!(objects[0], Object::Flat(_));
        let mut nodes = Vec::new();
        for object in &objects {
            match (object, is_flat) {
                (Object::Flat(node), true) | (Object::Solid(node), false) => nodes.push(*node),
                (Object::Corners(_, why), _) => return self.pooled(operation, &objects, why),
                _ => return fault("outlines and solids are mixed"),
            }
        }
        let node = self.node(Shape::Combined(operation, nodes.into()));
        Ok(if is_flat {
            Object::Flat(node)
        } else {
            Object::Solid(node)
        })
    }

    /// `operation` on objects of which some are only corners.
    fn pooled(&mut self, operation: Operation, objects: &[Object], why: &str) -> Result<Object> {
        let mut points = Vec::new();
        for object in objects {
            match object {
                Object::Corners(own, _) => points.extend(own),
                _ => points.extend(self.surface(object)?.points),
            }
        }
        match operation {
            Operation::Union => Ok(Object::Corners(points, why.to_owned())),
            Operation::Hull => Ok(self.bodies(vec![hull(&points)])),
            _ => fault(format!("a polyhedron is no solid: {why}")),
        }
    }
}

fn hull(points: &[DVec3]) -> Polyhedron {
    let points = Vec::from_iter(points.iter().map(|point| Vec3::new(point.x, point.y, point.z)));
    let hull = manifold_rust::quickhull::convex_hull(&points);
    let corners = hull
        .vert_pos
        .iter()
        .map(|point| DVec3::new(point.x, point.y, point.z));
    let mut solid = Polyhedron::with_points(corners.collect());
    for triangle in hull.halfedge.chunks(3) {
        solid.add(&Vec::from_iter(triangle.iter().map(|edge| edge.start_vert as u32)));
    }
    solid
}
