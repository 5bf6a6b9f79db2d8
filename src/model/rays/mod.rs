//! A second opinion that owes nothing to the kernels: parallel rays are cast through the model's own
//! tree, and its booleans are done on the stretches of each ray that lie inside.
//!
//! The leaves are the faceted primitives and sweeps. A hull or a Minkowski sum has no meaning along
//! one ray, so the caller supplies its surface. The outlines under the sweeps get rays of their own,
//! in the plane, so that no flat boolean is taken on trust either.

mod flat;
mod grid;
mod stretches;

pub use flat::wrong_outline;
pub use grid::Grid;
pub use stretches::Stretches;

use super::{Model, NodeId, Operation, Shape};
use crate::diagnostic::Result;
use crate::geometry::{Bounds, Bvh, Polyhedron, SKEW};
use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A closed surface, with the tree of its faces.
struct Surface(Polyhedron, Bvh);

enum Item {
    Leaf(Vec<Surface>),
    /// The operand, and the inverse of its move.
    Moved(usize, DAffine3),
    Boolean(Operation, Vec<usize>),
}

/// A model as rays see it.
pub struct Tree {
    /// Operands come first, and the root last. Each has a box round it.
    items: Vec<(Item, Bounds)>,
}

impl Surface {
    fn new(solid: Polyhedron) -> Self {
        let tree = solid.face_tree();
        Self(solid, tree)
    }

    fn cast(&self, origin: DVec3, direction: DVec3) -> Stretches {
        Stretches::from_crossings(self.0.crossings(&self.1, origin, direction), |winding| {
            winding > 0
        })
    }
}

impl Tree {
    /// The union of `roots`.
    pub fn new(
        model: &Model,
        roots: &[NodeId],
        mut surface_of: impl FnMut(NodeId) -> Result<Polyhedron>,
    ) -> Result<Self> {
        let is_inner = |id: NodeId| {
            matches!(
                model[id].shape,
                Shape::Moved(..)
                    | Shape::Coloured(..)
                    | Shape::Combined(
                        Operation::Union | Operation::Difference | Operation::Intersection,
                        _
                    )
            )
        };
        let mut nodes: Vec<NodeId> =
            model.use_counts(roots, |id| !is_inner(id)).into_keys().collect();
        nodes.sort_unstable();
        let index: FxHashMap<NodeId, usize> = nodes.iter().copied().zip(0..).collect();
        let indices = |nodes: &[NodeId]| nodes.iter().map(|node| index[node]).collect();
        let mut tree = Self { items: Vec::new() };
        for &id in &nodes {
            tree.push(match &model[id].shape {
                Shape::Moved(operand, motion) => {
                    Item::Moved(index[operand], motion.matrix().inverse())
                }
                Shape::Coloured(operand, _) => Item::Moved(index[operand], DAffine3::IDENTITY),
                Shape::Combined(operation, operands) if is_inner(id) => {
                    Item::Boolean(*operation, indices(operands))
                }
                Shape::Surfaces(surfaces, _) => {
                    Item::Leaf(surfaces.iter().cloned().map(Surface::new).collect())
                }
                shape => Item::Leaf(vec![Surface::new(
                    shape.tessellate().map_or_else(|| surface_of(id), Ok)?,
                )]),
            });
        }
        tree.push(Item::Boolean(Operation::Union, indices(roots)));
        Ok(tree)
    }

    /// One finished surface, to cast the same rays through.
    pub fn of(solid: Polyhedron) -> Self {
        let mut tree = Self { items: Vec::new() };
        tree.push(Item::Leaf(vec![Surface::new(solid)]));
        tree
    }

    fn push(&mut self, item: Item) {
        let of = |operand: &usize| self.items[*operand].1;
        let bounds = match &item {
            Item::Leaf(surfaces) => surfaces
                .iter()
                .map(|surface| surface.0.bounds())
                .fold(Bounds::EMPTY, Bounds::join),
            Item::Moved(operand, _) if of(operand).is_empty() => Bounds::EMPTY,
            Item::Moved(operand, inverse) => Bounds::of(
                of(operand)
                    .corners()
                    .map(|corner| inverse.inverse().transform_point3(corner)),
            ),
            Item::Boolean(Operation::Difference, operands) => of(&operands[0]),
            Item::Boolean(Operation::Intersection, operands) => operands
                .iter()
                .map(of)
                .reduce(Bounds::common)
                .unwrap_or(Bounds::EMPTY),
            Item::Boolean(_, operands) => operands.iter().map(of).fold(Bounds::EMPTY, Bounds::join),
        };
        self.items
            .push((item, if bounds.is_empty() { Bounds::EMPTY } else { bounds }));
    }

    pub fn bounds(&self) -> Bounds {
        self.items[self.items.len() - 1].1
    }

    fn cast(&self, origin: DVec3) -> Stretches {
        enum Task {
            Cast(usize, DVec3, DVec3),
            Combine(Operation),
        }
        let (mut tasks, mut results) =
            (vec![Task::Cast(self.items.len() - 1, origin, SKEW)], Vec::<Stretches>::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Combine(operation) => {
                    let (b, a) =
                        (results.pop().unwrap_or_default(), results.pop().unwrap_or_default());
                    results.push(a.combine(operation, &b));
                }
                Task::Cast(index, origin, direction) => match &self.items[index] {
                    (_, bounds) if !bounds.meets_line(origin, direction) => {
                        results.push(Stretches::default())
                    }
                    (Item::Leaf(surfaces), _) => {
                        results.push(surfaces.iter().fold(Stretches::default(), |all, surface| {
                            all.combine(Operation::Union, &surface.cast(origin, direction))
                        }));
                    }
                    (Item::Moved(operand, inverse), _) => tasks.push(Task::Cast(
                        *operand,
                        inverse.transform_point3(origin),
                        inverse.transform_vector3(direction),
                    )),
                    (Item::Boolean(operation, operands), _) => {
                        for (position, &operand) in operands.iter().enumerate().rev() {
                            tasks.extend((position > 0).then_some(Task::Combine(*operation)));
                            tasks.push(Task::Cast(operand, origin, direction));
                        }
                    }
                },
            }
        }
        results.pop().unwrap_or_default()
    }

    /// For each ray, the stretches inside, measured by their rise in Z.
    pub fn cast_all(&self, grid: &Grid) -> Vec<Stretches> {
        grid.origins
            .par_iter()
            .with_min_len(64)
            .map(|&origin| self.cast(origin))
            .collect()
    }
}
