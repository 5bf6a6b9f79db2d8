//! A second opinion that owes nothing to the kernels: parallel rays are cast through the model's
//! own tree, and its booleans are done on the stretches of each ray that lie inside.
//!
//! The leaves are the faceted primitives and sweeps. A hull, a Minkowski sum or a rounding has no
//! meaning along one ray, so the caller supplies its surface. The outlines under the sweeps get
//! rays of their own, in the plane, so that no planar boolean is taken on trust either.

mod grid;
mod planar;
mod stretches;

pub use grid::Grid;
pub use planar::wrong_outline;
pub use stretches::Stretches;

use super::{Boolean, Model, NodeId, Shape, Tessellation};
use crate::diagnostic::Result;
use crate::geometry::{Bounds, Bvh, Polyhedron, SKEW};
use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A closed surface, with the tree of its faces.
struct Surface {
    solid: Polyhedron,
    faces: Bvh,
}

/// A node of a [`Tree`], which names its operands by their positions there.
enum Item {
    /// The union of these.
    Leaf(Vec<Surface>),
    /// The operand, and the inverse of its move.
    Moved(usize, DAffine3),
    Boolean(Boolean, Vec<usize>),
}

/// A model as rays see it.
pub struct Tree {
    /// Operands come first, and the root last. Each has a box round it.
    items: Vec<(Item, Bounds)>,
}

/// What is left to do for one ray. Each leaves one result on a stack.
enum Task {
    Cast {
        item: usize,
        origin: DVec3,
        direction: DVec3,
    },
    /// Takes the last two results.
    Combine(Boolean),
}

impl Surface {
    fn new(solid: Polyhedron) -> Self {
        Self { faces: solid.face_tree(), solid }
    }

    fn cast(&self, origin: DVec3, direction: DVec3) -> Stretches {
        let crossings = self.solid.crossings(&self.faces, origin, direction);
        Stretches::from_crossings(crossings, |winding| winding > 0)
    }
}

impl Item {
    fn leaf(tessellation: Tessellation) -> Self {
        Self::Leaf(match tessellation {
            Tessellation::Whole(solid) => vec![Surface::new(solid)],
            Tessellation::Bodies(given) => given
                .bodies()
                .iter()
                .map(|body| Surface::new((**body).clone()))
                .collect(),
        })
    }
}

/// Whether rays go no further down than this shape.
fn is_leaf(shape: &Shape) -> bool {
    match shape {
        Shape::Nothing | Shape::Solid(_) | Shape::Outline(_) | Shape::Rounded(_) => true,
        Shape::Moved(..) | Shape::Coloured(..) => false,
        Shape::Combined(operation, _) => operation.boolean().is_none(),
    }
}

impl Tree {
    /// The union of `roots`.
    pub fn new(
        model: &Model,
        roots: &[NodeId],
        mut surface_of: impl FnMut(NodeId) -> Result<Polyhedron>,
    ) -> Result<Self> {
        let uses = model.use_counts(roots, |id| is_leaf(&model[id].shape));
        let mut nodes: Vec<NodeId> = uses.into_keys().collect();
        nodes.sort_unstable();
        let index: FxHashMap<NodeId, usize> = nodes.iter().copied().zip(0..).collect();
        let indices = |nodes: &[NodeId]| nodes.iter().map(|node| index[node]).collect();
        let mut tree = Self { items: Vec::new() };
        for &id in &nodes {
            tree.push(match &model[id].shape {
                Shape::Nothing => Item::Leaf(Vec::new()),
                Shape::Solid(solid) => {
                    Item::leaf(solid.tessellate().map_err(|problem| problem.at(model[id].span))?)
                }
                Shape::Outline(_) => unreachable!("an outline is in a solid only through a sweep"),
                Shape::Moved(operand, motion) => {
                    Item::Moved(index[operand], motion.matrix().inverse())
                }
                Shape::Coloured(operand, _) => Item::Moved(index[operand], DAffine3::IDENTITY),
                Shape::Rounded(_) => Item::leaf(Tessellation::Whole(surface_of(id)?)),
                Shape::Combined(operation, operands) => match operation.boolean() {
                    Some(boolean) => Item::Boolean(boolean, indices(operands)),
                    None => Item::leaf(Tessellation::Whole(surface_of(id)?)),
                },
            });
        }
        tree.push(match roots {
            [] => Item::Leaf(Vec::new()),
            _ => Item::Boolean(Boolean::Union, indices(roots)),
        });
        Ok(tree)
    }

    /// One finished surface, to cast the same rays through.
    pub fn of(solid: Polyhedron) -> Self {
        let mut tree = Self { items: Vec::new() };
        tree.push(Item::Leaf(vec![Surface::new(solid)]));
        tree
    }

    fn push(&mut self, item: Item) {
        let bounds = self.bounds_of(&item);
        let bounds = if bounds.is_empty() { Bounds::EMPTY } else { bounds };
        self.items.push((item, bounds));
    }

    fn bounds_of(&self, item: &Item) -> Bounds {
        let of = |operand: &usize| self.items[*operand].1;
        match item {
            Item::Leaf(surfaces) => {
                let each = surfaces.iter().map(|surface| surface.solid.bounds());
                each.fold(Bounds::EMPTY, Bounds::join)
            }
            Item::Moved(operand, _) if of(operand).is_empty() => Bounds::EMPTY,
            Item::Moved(operand, inverse) => {
                let motion = inverse.inverse();
                Bounds::of(of(operand).corners().map(|corner| motion.transform_point3(corner)))
            }
            Item::Boolean(Boolean::Union, operands) => {
                operands.iter().map(of).fold(Bounds::EMPTY, Bounds::join)
            }
            Item::Boolean(Boolean::Difference, operands) => of(&operands[0]),
            Item::Boolean(Boolean::Intersection, operands) => {
                operands[1..].iter().map(of).fold(of(&operands[0]), Bounds::common)
            }
        }
    }

    /// A box round the whole.
    pub fn bounds(&self) -> Bounds {
        self.items[self.items.len() - 1].1
    }

    fn cast(&self, origin: DVec3) -> Stretches {
        let mut tasks = vec![Task::Cast { item: self.items.len() - 1, origin, direction: SKEW }];
        let mut results: Vec<Stretches> = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Cast { item, origin, direction } => {
                    results.extend(self.cast_at(item, origin, direction, &mut tasks));
                }
                Task::Combine(boolean) => {
                    let second = results.pop().expect("the second operand was cast");
                    let first = results.pop().expect("the first operand was cast");
                    results.push(first.combine(boolean, &second));
                }
            }
        }
        debug_assert_eq!(results.len(), 1);
        results.pop().expect("the root was cast")
    }

    /// The stretches inside one item, or else `None` and the `tasks` that will give them.
    fn cast_at(
        &self,
        item: usize,
        origin: DVec3,
        direction: DVec3,
        tasks: &mut Vec<Task>,
    ) -> Option<Stretches> {
        let (item, bounds) = &self.items[item];
        if !bounds.meets_line(origin, direction) {
            return Some(Stretches::default());
        }
        match item {
            Item::Leaf(surfaces) => {
                let mut all = Stretches::default();
                for surface in surfaces {
                    all = all.combine(Boolean::Union, &surface.cast(origin, direction));
                }
                return Some(all);
            }
            Item::Moved(operand, inverse) => tasks.push(Task::Cast {
                item: *operand,
                origin: inverse.transform_point3(origin),
                direction: inverse.transform_vector3(direction),
            }),
            Item::Boolean(boolean, operands) => {
                for (position, &item) in operands.iter().enumerate().rev() {
                    if position > 0 {
                        tasks.push(Task::Combine(*boolean));
                    }
                    tasks.push(Task::Cast { item, origin, direction });
                }
            }
        }
        None
    }

    /// For each ray, the stretches inside, measured by their rise in Z.
    pub fn cast_all(&self, grid: &Grid) -> Vec<Stretches> {
        let origins = grid.origins.par_iter().with_min_len(64);
        origins.map(|&origin| self.cast(origin)).collect()
    }
}
