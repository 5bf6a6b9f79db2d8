//! What to mesh, and in what order. Chains of booleans become one task, and equal subtrees share one.

use crate::geometry::Colour;
use crate::model::{Model, NodeId, Operation, Placed, Primitive, Shape};
use rustc_hash::FxHashMap;

pub struct Input {
    pub task: usize,
    pub placed: Placed,
}

pub struct Task {
    pub node: NodeId,
    pub inputs: Vec<Input>,
    /// A task needs only those of lower levels, so all of one level can run at once.
    pub level: usize,
}

pub struct Plan {
    pub tasks: Vec<Task>,
    pub roots: Vec<Input>,
}

/// Two nodes with one key are the same solid.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Primitive(u8, [u64; 3], [u32; 2]),
    Boolean(Operation, Vec<(usize, [u64; 12], Option<Colour>)>),
    /// The points of the region, then the sweep's own numbers.
    Sweep(bool, Vec<Vec<[u64; 2]>>, [u64; 3], u32),
    /// The address of surfaces that several imports share.
    Surfaces(usize),
    Unique(NodeId),
}

impl Key {
    fn of(model: &Model, node: NodeId, inputs: &[Input]) -> Self {
        let points = |region: &crate::model::Region| {
            region
                .loops
                .iter()
                .map(|ring| ring.iter().map(|point| point.to_array().map(f64::to_bits)).collect())
                .collect()
        };
        let primitive = |kind: u8, sizes: [f64; 3], counts: [u32; 2]| {
            Self::Primitive(kind, sizes.map(f64::to_bits), counts)
        };
        match &model[node].shape {
            Shape::Primitive(shape) => match *shape {
                Primitive::Box { size, centred } => {
                    primitive(0, size.to_array(), [centred.into(), 0])
                }
                Primitive::Sphere { radius, segments } => primitive(1, [radius; 3], [segments, 0]),
                Primitive::Frustum { bottom, top, height, segments, centred } => {
                    primitive(2, [bottom, top, height], [segments, centred.into()])
                }
                Primitive::Torus { tube, ring, tube_segments, ring_segments } => {
                    primitive(3, [tube, ring, 0.0], [tube_segments, ring_segments])
                }
            },
            Shape::Extruded(_, region, sweep) => Self::Sweep(
                false,
                points(region),
                [sweep.height, sweep.twist, sweep.scale].map(f64::to_bits),
                sweep.slices,
            ),
            Shape::Revolved(_, region, sweep) => {
                Self::Sweep(true, points(region), [sweep.angle.to_bits(); 3], sweep.segments)
            }
            Shape::Surfaces(surfaces, _) => {
                Self::Surfaces(std::sync::Arc::as_ptr(surfaces) as usize)
            }
            Shape::Combined(operation, _) if !inputs.is_empty() => Self::Boolean(
                *operation,
                inputs
                    .iter()
                    .map(|input| {
                        (
                            input.task,
                            input.placed.matrix.to_cols_array().map(f64::to_bits),
                            input.placed.colour,
                        )
                    })
                    .collect(),
            ),
            _ => Self::Unique(node),
        }
    }
}

impl Plan {
    /// Nodes that are `known` are meshed already, so their tasks have no inputs.
    pub fn new(model: &Model, roots: &[NodeId], known: impl Fn(NodeId) -> bool) -> Self {
        let uses = model.use_counts(roots, &known);
        // A shared boolean stays whole, so that it is worked out once.
        let may_open = |id: NodeId| uses.get(&id) == Some(&1) && !known(id);
        let roots: Vec<Placed> = roots.iter().map(|&root| model.placed(root)).collect();
        let mut tasks: Vec<Task> = Vec::new();
        let mut by_node: FxHashMap<NodeId, usize> = FxHashMap::default();
        let mut by_key: FxHashMap<Key, usize> = FxHashMap::default();
        let mut pending: Vec<(NodeId, Option<Vec<Placed>>)> =
            roots.iter().rev().map(|root| (root.node, None)).collect();
        while let Some((node, operands)) = pending.pop() {
            if by_node.contains_key(&node) {
                continue;
            }
            let Some(operands) = operands else {
                let operands = if known(node) {
                    Vec::new()
                } else {
                    model.flattened(node, &may_open)
                };
                let first: Vec<_> =
                    operands.iter().rev().map(|operand| (operand.node, None)).collect();
                pending.push((node, Some(operands)));
                pending.extend(first);
                continue;
            };
            let inputs: Vec<Input> = operands
                .into_iter()
                .map(|placed| Input { task: by_node[&placed.node], placed })
                .collect();
            let task = *by_key.entry(Key::of(model, node, &inputs)).or_insert_with(|| {
                let level = inputs
                    .iter()
                    .map(|input| tasks[input.task].level + 1)
                    .max()
                    .unwrap_or(0);
                tasks.push(Task { node, inputs, level });
                tasks.len() - 1
            });
            by_node.insert(node, task);
        }
        Self {
            tasks,
            roots: roots
                .into_iter()
                .map(|placed| Input { task: by_node[&placed.node], placed })
                .collect(),
        }
    }
}
