//! A volume that owes nothing to the kernels: parallel rays are cast through the model's own tree,
//! and its booleans are done on the stretches of each ray that lie inside.
//!
//! The leaves are the faceted primitives. A hull or a Minkowski sum has no meaning along one ray,
//! so the caller supplies its surface.

use super::{Model, NodeId, Operation, Shape};
use crate::diagnostic::Result;
use crate::geometry::{Bounds, Bvh, Polyhedron, SKEW};
use glam::{DAffine3, DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The distances at which a ray enters and leaves, in turn.
type Stretches = Vec<f64>;

struct Surface(Polyhedron, Bvh);

enum Item {
    Leaf(Vec<Surface>),
    /// The operand, and the inverse of its move.
    Moved(usize, DAffine3),
    Boolean(Operation, Vec<usize>),
}

pub struct Tree {
    /// Operands come first, and the root last. Each has a box round it.
    items: Vec<(Item, Bounds)>,
}

/// One ray in each cell of a grid, at a scattered place in the cell.
pub struct Grid {
    origins: Vec<DVec3>,
    side: usize,
    cell_area: f64,
    depth: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub volume: f64,
    /// Six standard errors, judged from the differences between neighbouring rays, plus eight rays'
    /// worth of the full depth for features that fall between the rays.
    pub error: f64,
}

impl Surface {
    fn new(solid: Polyhedron) -> Self {
        let tree = solid.face_tree();
        Self(solid, tree)
    }

    fn cast(&self, origin: DVec3, direction: DVec3) -> Stretches {
        let mut crossings = Vec::new();
        self.1.visit(
            |bounds| meets_line(bounds, origin, direction),
            |face| crossings.extend(self.0.crossing(face, origin, direction)),
        );
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut depth = 0;
        let changes = crossings.into_iter().filter(|&(_, leaving)| {
            let was_inside = depth > 0;
            depth -= leaving;
            was_inside != (depth > 0)
        });
        changes.map(|(distance, _)| distance).collect()
    }
}

/// The whole line, since a cutter may reach back past where the rays start.
fn meets_line(bounds: &Bounds, origin: DVec3, direction: DVec3) -> bool {
    let inverse = direction.map(|part| if part == 0.0 { f64::MAX } else { part.recip() });
    !bounds.is_empty() && bounds.grown(1e-9).meets_ray(origin, inverse, [f64::NEG_INFINITY, f64::INFINITY])
}

fn combine(operation: Operation, a: &[f64], b: &[f64]) -> Stretches {
    let (mut result, mut passed_a, mut passed_b) = (Vec::new(), 0, 0);
    while passed_a < a.len() || passed_b < b.len() {
        let from_a = passed_b == b.len() || (passed_a < a.len() && a[passed_a] <= b[passed_b]);
        let distance = if from_a { a[passed_a] } else { b[passed_b] };
        *(if from_a { &mut passed_a } else { &mut passed_b }) += 1;
        let (in_a, in_b) = (passed_a % 2 == 1, passed_b % 2 == 1);
        let inside = match operation {
            Operation::Difference => in_a && !in_b,
            Operation::Intersection => in_a && in_b,
            _ => in_a || in_b,
        };
        if inside != (result.len() % 2 == 1) {
            result.push(distance);
        }
    }
    result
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
                    | Shape::Combined(Operation::Union | Operation::Difference | Operation::Intersection, _)
            )
        };
        let mut nodes: Vec<NodeId> = model.use_counts(roots, |id| !is_inner(id)).into_keys().collect();
        nodes.sort_unstable();
        let index: FxHashMap<NodeId, usize> = nodes.iter().copied().zip(0..).collect();
        let indices = |nodes: &[NodeId]| nodes.iter().map(|node| index[node]).collect();
        let mut tree = Self { items: Vec::new() };
        for &id in &nodes {
            tree.push(match &model[id].shape {
                Shape::Moved(operand, motion) => Item::Moved(index[operand], motion.matrix().inverse()),
                Shape::Coloured(operand, _) => Item::Moved(index[operand], DAffine3::IDENTITY),
                Shape::Combined(operation, operands) if is_inner(id) => Item::Boolean(*operation, indices(operands)),
                Shape::Surfaces(surfaces, _) => Item::Leaf(surfaces.iter().cloned().map(Surface::new).collect()),
                shape => Item::Leaf(vec![Surface::new(shape.tessellate().map_or_else(|| surface_of(id), Ok)?)]),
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
            Item::Leaf(surfaces) => surfaces.iter().map(|surface| surface.0.bounds()).fold(Bounds::EMPTY, Bounds::join),
            Item::Moved(operand, _) if of(operand).is_empty() => Bounds::EMPTY,
            Item::Moved(operand, inverse) => {
                Bounds::of(of(operand).corners().map(|corner| inverse.inverse().transform_point3(corner)))
            }
            Item::Boolean(Operation::Difference, operands) => of(&operands[0]),
            Item::Boolean(Operation::Intersection, operands) => {
                operands.iter().map(of).reduce(Bounds::common).unwrap_or(Bounds::EMPTY)
            }
            Item::Boolean(_, operands) => operands.iter().map(of).fold(Bounds::EMPTY, Bounds::join),
        };
        self.items.push((item, if bounds.is_empty() { Bounds::EMPTY } else { bounds }));
    }

    pub fn bounds(&self) -> Bounds {
        self.items[self.items.len() - 1].1
    }

    fn cast(&self, origin: DVec3) -> Stretches {
        enum Task {
            Cast(usize, DVec3, DVec3),
            Combine(Operation),
        }
        let (mut tasks, mut results) = (vec![Task::Cast(self.items.len() - 1, origin, SKEW)], Vec::<Stretches>::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Combine(operation) => {
                    let (b, a) = (results.pop().unwrap_or_default(), results.pop().unwrap_or_default());
                    results.push(combine(operation, &a, &b));
                }
                Task::Cast(index, origin, direction) => match &self.items[index] {
                    (_, bounds) if !meets_line(bounds, origin, direction) => results.push(Vec::new()),
                    (Item::Leaf(surfaces), _) => {
                        results.push(surfaces.iter().fold(Vec::new(), |all, surface| {
                            combine(Operation::Union, &all, &surface.cast(origin, direction))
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

    /// For each ray, the rise in Z over the stretches inside.
    pub fn depths(&self, grid: &Grid) -> Vec<f64> {
        let inside =
            |&origin: &DVec3| self.cast(origin).as_chunks::<2>().0.iter().map(|[enters, leaves]| leaves - enters).sum();
        grid.origins.par_iter().with_min_len(64).map(inside).collect()
    }
}

impl Grid {
    /// `side` × `side` rays that cover `bounds`.
    pub fn over(bounds: Bounds, side: usize) -> Self {
        if bounds.is_empty() {
            return Self { origins: Vec::new(), side, cell_area: 0.0, depth: 0.0 };
        }
        let floor = bounds.min.z - 1.0;
        let shadow = Bounds::of(bounds.corners().map(|corner| corner - SKEW * (corner.z - floor)));
        let cell = shadow.size().truncate() / side as f64;
        let origin = |index: usize| {
            let bits = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let bits = (bits ^ bits >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let scatter = DVec2::new((bits >> 40) as f64, (bits >> 16 & 0xff_ffff) as f64) / f64::from(1 << 24);
            (shadow.min.truncate() + (DVec2::new((index % side) as f64, (index / side) as f64) + scatter) * cell)
                .extend(floor)
        };
        Self {
            origins: (0..side * side).map(origin).collect(),
            side,
            cell_area: cell.x * cell.y,
            depth: bounds.size().z,
        }
    }

    pub fn estimate(&self, depths: &[f64]) -> Estimate {
        let spread =
            |stride: usize| depths.iter().zip(depths.iter().skip(stride)).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
        let variance = (spread(1) + spread(self.side)) / 4.0;
        Estimate {
            volume: depths.iter().sum::<f64>() * self.cell_area,
            error: (6.0 * variance.sqrt() + 8.0 * self.depth) * self.cell_area,
        }
    }

    /// The volume that lies between two solids, as far as these rays see it.
    pub fn disagreement(&self, a: &[f64], b: &[f64]) -> f64 {
        a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>() * self.cell_area
    }
}
