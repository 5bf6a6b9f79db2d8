//! What to mesh, and in what order. Chains of booleans become one task, and equal subtrees share one.

use crate::geometry::Colour;
use crate::model::{Model, NodeId, Operation, Placed, Shape};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3Default;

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
    Leaf(u128),
    Boolean(Operation, Vec<(usize, [u64; 12], Option<Colour>)>),
    Unique(NodeId),
}

impl Key {
    fn of(model: &Model, node: NodeId, inputs: &[Input]) -> Self {
        match &model[node].shape {
            shape @ Shape::Solid(_) => {
                let mut hasher = Xxh3Default::new();
                shape.fingerprint(&mut hasher);
                Self::Leaf(hasher.digest128())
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
