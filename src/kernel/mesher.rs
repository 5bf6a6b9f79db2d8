//! Runs a plan, level by level, on every core.

use super::boolean::{Booleans, Shared};
use super::plan::{Input, Key, Plan, Task, lone_task};
use super::{Control, MeshCache, fillet, hull};
use crate::diagnostic::{Result, Span};
use crate::geometry::{Polyhedron, within_coordinates};
use crate::mesh::Measures;
use crate::model::{Model, NodeId, Operation, Rounded, Shape, Tessellation, combine_chain};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// Measured solids are kept for the export, up to this many triangles in all.
const REMEMBERED_TRIANGLES: usize = 2_000_000;
/// What keeping one costs besides, in triangles.
const ENTRY_TRIANGLES: usize = 64;

/// A surface, with what is known of how it came about.
#[derive(Clone, Debug, Default)]
pub struct Meshed {
    pub solid: Arc<Polyhedron>,
    /// If it is empty, the operation that made it so.
    pub emptied_by: Option<Span>,
    pub used_manifold: bool,
    /// Whether any two surfaces met. If none did, no two bodies touch.
    pub had_contact: bool,
    /// How far the points of an imported mesh in it may have been rounded.
    pub coarseness: f64,
    /// Those of `solid`, once they are asked for. They stay with it in the cache.
    pub(super) measures: Arc<OnceLock<Measures>>,
}

/// Meshes the solids of one model.
///
/// It has two memories. A solid that the script measured is *remembered*: it stays whole in later
/// plans, which is part of what decides the result. The *cache* only saves time, and never changes
/// a plan.
#[derive(Clone, Default)]
pub struct Mesher {
    pub control: Control,
    pub cache: MeshCache,
    /// Meshes equal subtrees each by itself. It is there to test that sharing them does no harm.
    pub keeps_subtrees_apart: bool,
    remembered: FxHashMap<NodeId, (Key, Meshed)>,
    remembered_triangles: usize,
}

/// A plan that is being run.
struct Execution<'a> {
    mesher: &'a Mesher,
    model: &'a Model,
    plan: &'a Plan,
    /// One for each task. A solid is let go once all that need it have run.
    results: Vec<Meshed>,
}

impl Mesher {
    /// One that works alike, and remembers nothing.
    pub fn afresh(&self) -> Self {
        Self {
            control: self.control.clone(),
            cache: self.cache.clone(),
            ..Self::default()
        }
    }

    /// Forgets all that is known by a node's number.
    pub fn forget_model(&mut self) {
        self.remembered.clear();
        self.remembered_triangles = 0;
    }

    /// Meshes a solid that the script measures, and keeps the result for later.
    pub fn remember(&mut self, model: &Model, node: NodeId) -> Result<Polyhedron> {
        let placed = model.placed(node);
        Ok(self
            .remember_unmoved(model, placed.node)?
            .solid
            .transformed(&placed.matrix))
    }

    /// The measures of what [`Self::remember`] gives.
    pub fn measure(&mut self, model: &Model, node: NodeId) -> Result<Measures> {
        if model.placed(node).matrix != glam::DAffine3::IDENTITY {
            return Ok(Measures::of(&self.remember(model, node)?));
        }
        let Meshed { solid, measures, .. } =
            self.remember_unmoved(model, model.placed(node).node)?;
        // Not within `get_or_init`: a thread that waits for another may take up a second run.
        let found = measures.get().copied().unwrap_or_else(|| Measures::of(&solid));
        Ok(*measures.get_or_init(|| found))
    }

    fn remember_unmoved(&mut self, model: &Model, node: NodeId) -> Result<Meshed> {
        let (key, meshed) = self.united_with_key(model, &[node])?;
        if self.remembered_triangles > REMEMBERED_TRIANGLES {
            self.forget_model();
        }
        if self.remembered.insert(node, (key, meshed.clone())).is_none() {
            self.remembered_triangles += meshed.solid.triangle_count() + ENTRY_TRIANGLES;
        }
        Ok(meshed)
    }

    /// The union of `roots`, of which there is one at least.
    pub fn united(&self, model: &Model, roots: &[NodeId]) -> Result<Meshed> {
        self.united_with_key(model, roots).map(|(_, meshed)| meshed)
    }

    fn united_with_key(&self, model: &Model, roots: &[NodeId]) -> Result<(Key, Meshed)> {
        self.control.cancel.check()?;
        let plan = self.plan(model, roots);
        let key = plan.key();
        if let Some(meshed) = self.cache.get(key, self.control.kernel) {
            return Ok((key, meshed));
        }
        self.control.progress.expect(1);
        let united = Execution::run(self, model, &plan)?.unite_roots(roots)?;
        self.control.progress.advance();
        Ok((key, united))
    }

    /// Each of `roots` by itself.
    pub fn apart(&self, model: &Model, roots: &[NodeId]) -> Result<Vec<Polyhedron>> {
        let plan = self.plan(model, roots);
        Execution::run(self, model, &plan)?.place_all(&plan.roots)
    }

    /// The union of `roots`, and each of them by itself.
    pub fn united_and_apart(
        &self,
        model: &Model,
        roots: &[NodeId],
    ) -> Result<(Meshed, Vec<Polyhedron>)> {
        let plan = self.plan(model, roots);
        let execution = Execution::run(self, model, &plan)?;
        let cached = self.cache.get(plan.key(), self.control.kernel);
        let united = cached.map_or_else(|| execution.unite_roots(roots), Ok)?;
        Ok((united, execution.place_all(&plan.roots)?))
    }

    /// What `solids` share. Their points may have been rounded by `coarseness`.
    pub fn intersection(&self, solids: Vec<Polyhedron>, coarseness: f64) -> Result<Polyhedron> {
        Booleans::new(&self.control, coarseness).combine(Operation::Intersection, solids)
    }

    fn plan(&self, model: &Model, roots: &[NodeId]) -> Plan {
        let known = |node| self.remembered.get(&node).map(|&(key, _)| key);
        Plan::new(model, roots, known, !self.keeps_subtrees_apart)
    }
}

/// Collects all before it looks for an error, so that the error is the same on any number of cores.
pub(super) fn in_order<T: Send>(
    results: impl ParallelIterator<Item = Result<T>>,
) -> Result<Vec<T>> {
    results.collect::<Vec<_>>().into_iter().collect()
}

impl<'a> Execution<'a> {
    /// Leaves the result of each root.
    fn run(mesher: &'a Mesher, model: &'a Model, plan: &'a Plan) -> Result<Self> {
        let results = vec![Meshed::default(); plan.tasks.len()];
        let mut execution = Self { mesher, model, plan, results };
        let (mut order, mut uses) = execution.schedule();
        order.sort_by_key(|&task| (plan.tasks[task].level, task));
        mesher.control.progress.expect(order.len());
        for level in order.chunk_by(|&a, &b| plan.tasks[a].level == plan.tasks[b].level) {
            let made = in_order(level.par_iter().map(|&task| execution.make(&plan.tasks[task])))?;
            for (&task, meshed) in level.iter().zip(made) {
                execution.results[task] = meshed;
                for input in &plan.tasks[task].inputs {
                    uses[input.task] -= 1;
                    if uses[input.task] == 0 {
                        execution.results[input.task].solid = Arc::default();
                    }
                }
            }
        }
        Ok(execution)
    }

    /// Takes what it can from the cache, from the roots down. Gives the tasks that are left to run,
    /// and how often each task's result is needed.
    fn schedule(&mut self) -> (Vec<usize>, Vec<usize>) {
        let mut uses = vec![0; self.plan.tasks.len()];
        for root in &self.plan.roots {
            uses[root.task] += 1;
        }
        let mut to_run = Vec::new();
        for (number, task) in self.plan.tasks.iter().enumerate().rev() {
            if uses[number] == 0 {
                continue;
            }
            if let Some(meshed) = self.mesher.cache.get(task.key, self.mesher.control.kernel) {
                self.results[number] = meshed;
                continue;
            }
            to_run.push(number);
            for input in &task.inputs {
                uses[input.task] += 1;
            }
        }
        (to_run, uses)
    }

    /// The union of the plan's roots, which goes into the cache. `roots` are their nodes.
    fn unite_roots(&self, roots: &[NodeId]) -> Result<Meshed> {
        let last = *roots.last().expect("there is a solid to mesh");
        let united = self.combine(Operation::Union, &self.plan.roots);
        let united = united.map_err(|problem| problem.at(self.model[last].span))?;
        self.mesher
            .cache
            .put(self.plan.key(), self.mesher.control.kernel, &united);
        Ok(united)
    }

    fn make(&self, task: &Task) -> Result<Meshed> {
        let Mesher { control, cache, .. } = self.mesher;
        control.cancel.check()?;
        let span = self.model[task.node].span;
        let mut meshed = self.surface_of(task).map_err(|problem| problem.at(span))?;
        if meshed.solid.is_empty() {
            meshed.emptied_by.get_or_insert(span);
        }
        cache.put(task.key, control.kernel, &meshed);
        control.progress.advance();
        Ok(meshed)
    }

    fn surface_of(&self, task: &Task) -> Result<Meshed> {
        if let Some((_, meshed)) = self.mesher.remembered.get(&task.node) {
            return Ok(meshed.clone());
        }
        match &self.model[task.node].shape {
            _ if !task.steps.is_empty() => self.chain(&task.steps, &task.inputs),
            Shape::Combined(operation, _) => self.combine(*operation, &task.inputs),
            Shape::Rounded(rounded) => self.round(rounded, &task.inputs),
            Shape::Solid(solid) => match solid.tessellate()? {
                Tessellation::Whole(solid) => {
                    Ok(Meshed { solid: Arc::new(solid), ..Meshed::default() })
                }
                Tessellation::Bodies(given) => {
                    let booleans = Booleans::new(&self.mesher.control, given.coarseness());
                    let solid =
                        booleans.combine_shared(Operation::Union, given.bodies().to_vec())?;
                    Ok(booleans.finish(solid))
                }
            },
            Shape::Nothing => Ok(Meshed::default()),
            Shape::Outline(_) | Shape::Moved(..) | Shape::Coloured(..) => {
                unreachable!("a task is a solid, under its moves and colours")
            }
        }
    }

    fn combine(&self, operation: Operation, inputs: &[Input]) -> Result<Meshed> {
        if let (Operation::Union, Some(task)) = (operation, lone_task(inputs)) {
            return Ok(self.results[task].clone());
        }
        let booleans = self.booleans_for(inputs);
        let solid = match operation {
            Operation::Hull => hull::hull(&self.place_all(inputs)?).into(),
            Operation::Minkowski => hull::minkowski(self.place_all(inputs)?, &booleans)?.into(),
            Operation::Union | Operation::Difference | Operation::Intersection => {
                booleans.combine_shared(operation, self.share_all(inputs)?)?
            }
        };
        let mut meshed = self.finish(booleans, solid, inputs);
        if meshed.solid.is_empty() {
            meshed.emptied_by = self.blame(operation, inputs);
            self.mesher.control.cancel.check()?;
        }
        Ok(meshed)
    }

    fn chain(&self, steps: &[Operation], inputs: &[Input]) -> Result<Meshed> {
        let booleans = self.booleans_for(inputs);
        let combine = |operation, solids| booleans.combine_shared(operation, solids);
        let solid = combine_chain(steps, self.share_all(inputs)?, |solid| solid.bounds(), combine)?;
        Ok(self.finish(booleans, solid, inputs))
    }

    /// `solid`, with the record of how it and its `inputs` were made.
    fn finish(&self, booleans: Booleans, solid: Shared, inputs: &[Input]) -> Meshed {
        let mut meshed = booleans.finish(solid);
        for input in inputs {
            meshed.used_manifold |= self.results[input.task].used_manifold;
            meshed.had_contact |= self.results[input.task].had_contact;
        }
        meshed
    }

    fn round(&self, rounded: &Rounded, inputs: &[Input]) -> Result<Meshed> {
        let subject = &self.results[inputs[0].task];
        if subject.solid.is_empty() {
            return Ok(subject.clone());
        }
        let solids = self.place_all(inputs)?;
        let (own, operands) = solids.split_at(rounded.operands.len());
        let solid = fillet::round(&fillet::Job {
            solid: &own[0],
            rounding: &rounded.rounding,
            within: own.get(1),
            operands,
            coarseness: subject.coarseness,
            cancel: &self.mesher.control.cancel,
        })?;
        Ok(Meshed {
            solid: Arc::new(solid),
            measures: Arc::default(),
            ..subject.clone()
        })
    }

    fn booleans_for(&self, inputs: &[Input]) -> Booleans<'a> {
        let coarseness = inputs.iter().map(|input| self.results[input.task].coarseness);
        Booleans::new(&self.mesher.control, coarseness.fold(0.0, f64::max))
    }

    /// Finds the operation that left nothing. Flattening hid the steps, so they are tried by
    /// halves.
    fn blame(&self, operation: Operation, inputs: &[Input]) -> Option<Span> {
        let suspects = if operation == Operation::Difference {
            &inputs[..1]
        } else {
            inputs
        };
        let earlier = suspects.iter().find_map(|input| self.results[input.task].emptied_by);
        if earlier.is_some() {
            return earlier;
        }
        let survives = |&last: &usize| {
            let solids = self.place_all(&inputs[..=last]);
            let solid = solids.and_then(|all| self.booleans_for(inputs).combine(operation, all));
            solid.is_ok_and(|solid| !solid.is_empty())
        };
        let earlier_steps: Vec<usize> = (1..inputs.len().checked_sub(1)?).collect();
        let shrinks = matches!(operation, Operation::Difference | Operation::Intersection);
        let fatal = 1 + earlier_steps.partition_point(|last| shrinks && survives(last));
        inputs.get(fatal).map(|input| input.placed.taken_by)
    }

    fn place_all(&self, inputs: &[Input]) -> Result<Vec<Polyhedron>> {
        Ok(self
            .share_all(inputs)?
            .into_iter()
            .map(Arc::unwrap_or_clone)
            .collect())
    }

    fn share_all(&self, inputs: &[Input]) -> Result<Vec<Shared>> {
        in_order(inputs.par_iter().map(|input| self.place(input)))
    }

    fn place(&self, input @ Input { task, placed }: &Input) -> Result<Shared> {
        let mut solid = self.results[*task].solid.clone();
        if !input.is_plain() {
            let mut moved = solid.transformed(&placed.matrix);
            if placed.colour.is_some() {
                for face in &mut moved.faces {
                    face.colour = placed.colour;
                }
            }
            solid = Arc::new(moved);
        }
        let in_range = within_coordinates(solid.points.iter().copied());
        in_range.map_err(|problem| problem.at(placed.taken_by))?;
        Ok(solid)
    }
}
