//! What to mesh, and in what order. Chains of booleans become one task, and equal subtrees share
//! one.

use crate::model::{Chain, Model, NodeId, Operation, Placed, Shape};
use rustc_hash::FxHashMap;
use std::hash::Hash;
use xxhash_rust::xxh3::Xxh3Default;

/// A hash of all that decides a task's result, down to the leaves. It names no node of any one
/// model, and is long enough that two tasks with one key are the same solid.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(u128);

/// The result of a task, where it stands.
#[derive(Clone, Copy)]
pub struct Input {
    pub task: usize,
    pub placed: Placed,
}

/// One solid to mesh: a leaf, or a boolean or a rounding of other tasks' results.
pub struct Task {
    pub node: NodeId,
    pub key: Key,
    pub inputs: Vec<Input>,
    /// Those of a [`Chain`].
    pub steps: Vec<Operation>,
    /// A task needs only those of lower levels, so all of one level can run at once.
    pub level: usize,
}

/// The tasks that some solids need. Each comes after its inputs.
pub struct Plan {
    pub tasks: Vec<Task>,
    pub roots: Vec<Input>,
}

/// A plan that is being made.
struct Planner<'a, Known> {
    model: &'a Model,
    /// The key of a node that is meshed already.
    known: Known,
    shares_equal_subtrees: bool,
    uses: FxHashMap<NodeId, u32>,
    tasks: Vec<Task>,
    by_node: FxHashMap<NodeId, usize>,
    by_key: FxHashMap<Key, usize>,
}

/// A step of the walk over the model, which keeps a stack of its own.
enum Visit {
    Enter(NodeId),
    /// Its operands have their tasks by now.
    Leave(NodeId, Chain),
}

impl Key {
    fn of_boolean(operation: Operation, inputs: &[Input], tasks: &[Task]) -> Self {
        let mut hasher = Xxh3Default::new();
        ("boolean", operation).hash(&mut hasher);
        Self::with_inputs(hasher, inputs, tasks)
    }

    fn of_chain(steps: &[Operation], inputs: &[Input], tasks: &[Task]) -> Self {
        let mut hasher = Xxh3Default::new();
        ("chain", steps).hash(&mut hasher);
        Self::with_inputs(hasher, inputs, tasks)
    }

    fn with_inputs(mut hasher: Xxh3Default, inputs: &[Input], tasks: &[Task]) -> Self {
        for Input { task, placed } in inputs {
            let matrix = placed.matrix.to_cols_array().map(f64::to_bits);
            (tasks[*task].key, matrix, placed.colour).hash(&mut hasher);
        }
        Self(hasher.digest128())
    }

    fn of_shape(node: NodeId, shape: &Shape, inputs: &[Input], tasks: &[Task]) -> Self {
        let mut hasher = Xxh3Default::new();
        shape.fingerprint(&mut hasher);
        // These are all alike, but each has a place of its own to blame for an empty model.
        if let Shape::Nothing = shape {
            node.hash(&mut hasher);
        }
        Self::with_inputs(hasher, inputs, tasks)
    }
}

impl Input {
    /// Whether it is neither moved nor coloured.
    pub fn is_plain(&self) -> bool {
        self.placed.matrix == glam::DAffine3::IDENTITY && self.placed.colour.is_none()
    }
}

/// The task whose result a union of `inputs` is, if it needs no work of its own.
pub fn lone_task(inputs: &[Input]) -> Option<usize> {
    match inputs {
        [only] if only.is_plain() => Some(only.task),
        _ => None,
    }
}

impl Plan {
    /// A node that `known` has a key for is meshed already, so its task has no inputs.
    pub fn new(
        model: &Model,
        roots: &[NodeId],
        known: impl Fn(NodeId) -> Option<Key>,
        shares_equal_subtrees: bool,
    ) -> Self {
        let mut planner = Planner {
            model,
            uses: model.use_counts(roots, |node| known(node).is_some()),
            known,
            shares_equal_subtrees,
            tasks: Vec::new(),
            by_node: FxHashMap::default(),
            by_key: FxHashMap::default(),
        };
        let roots: Vec<Placed> = roots.iter().map(|&root| model.placed(root)).collect();
        planner.walk(&roots);
        Self { roots: planner.inputs(roots), tasks: planner.tasks }
    }

    /// The key of the union of the roots.
    pub fn key(&self) -> Key {
        match lone_task(&self.roots) {
            Some(task) => self.tasks[task].key,
            None => Key::of_boolean(Operation::Union, &self.roots, &self.tasks),
        }
    }
}

impl<Known: Fn(NodeId) -> Option<Key>> Planner<'_, Known> {
    fn walk(&mut self, roots: &[Placed]) {
        let enter = |placed: &Placed| Visit::Enter(placed.node);
        let mut pending: Vec<Visit> = roots.iter().rev().map(enter).collect();
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Enter(node) if self.by_node.contains_key(&node) => {}
                Visit::Enter(node) => {
                    let chain = self.chain(node);
                    let first: Vec<Visit> = chain.operands.iter().rev().map(enter).collect();
                    pending.push(Visit::Leave(node, chain));
                    pending.extend(first);
                }
                Visit::Leave(node, Chain { operands, steps }) => {
                    self.add(node, self.inputs(operands), steps)
                }
            }
        }
    }

    fn chain(&self, node: NodeId) -> Chain {
        if (self.known)(node).is_some() {
            return Chain::default();
        }
        if let Shape::Rounded(rounded) = &self.model[node].shape {
            return Chain {
                operands: self.model.rounding_inputs(rounded),
                steps: Vec::new(),
            };
        }
        // A shared boolean stays whole, so that it is worked out once.
        let may_open = |id: NodeId| self.uses.get(&id) == Some(&1) && (self.known)(id).is_none();
        self.model.chained(node, &may_open)
    }

    fn inputs(&self, operands: Vec<Placed>) -> Vec<Input> {
        let input = |placed: Placed| Input { task: self.by_node[&placed.node], placed };
        operands.into_iter().map(input).collect()
    }

    fn add(&mut self, node: NodeId, inputs: Vec<Input>, steps: Vec<Operation>) {
        let key = (self.known)(node).unwrap_or_else(|| match &self.model[node].shape {
            _ if !steps.is_empty() => Key::of_chain(&steps, &inputs, &self.tasks),
            Shape::Combined(operation, _) => Key::of_boolean(*operation, &inputs, &self.tasks),
            shape => Key::of_shape(node, shape, &inputs, &self.tasks),
        });
        let equal = self.by_key.get(&key).filter(|_| self.shares_equal_subtrees).copied();
        let task = equal.unwrap_or_else(|| {
            let level = inputs.iter().map(|input| self.tasks[input.task].level + 1).max();
            self.tasks
                .push(Task { node, key, inputs, steps, level: level.unwrap_or(0) });
            self.tasks.len() - 1
        });
        self.by_key.insert(key, task);
        self.by_node.insert(node, task);
    }
}
