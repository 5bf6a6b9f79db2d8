//! Runs a plan, level by level, on every core.

use super::boolean::Booleans;
use super::plan::{Input, Plan, Task};
use super::{Kernel, contact, hull};
use crate::diagnostic::{Result, Span};
use crate::geometry::{Polyhedron, within_coordinates};
use crate::model::{Model, NodeId, Operation, Shape, Tessellation};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Measured solids are kept for the export, up to this many triangles in all.
const REMEMBERED_TRIANGLES: usize = 2_000_000;

/// How much of the work is done, for another thread to show.
#[derive(Debug, Default)]
pub struct Progress {
    pub done: AtomicU64,
    pub total: AtomicU64,
}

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
}

#[derive(Clone, Default)]
pub struct Mesher {
    pub kernel: Kernel,
    pub progress: Arc<Progress>,
    remembered: FxHashMap<NodeId, Meshed>,
    remembered_triangles: usize,
}

impl Mesher {
    pub fn new(kernel: Kernel, progress: Arc<Progress>) -> Self {
        Self { kernel, progress, ..Self::default() }
    }

    /// Meshes a solid that the script measures, and keeps the result for later.
    pub fn remember(&mut self, model: &Model, node: NodeId) -> Result<Polyhedron> {
        let placed = model.placed(node);
        let meshed = self.united(model, &[placed.node])?;
        if self.remembered_triangles > REMEMBERED_TRIANGLES {
            (self.remembered, self.remembered_triangles) = Default::default();
        }
        let solid = meshed.solid.transformed(&placed.matrix);
        if self.remembered.insert(placed.node, meshed).is_none() {
            self.remembered_triangles += solid.triangle_count() + 64;
        }
        Ok(solid)
    }

    pub fn united(&self, model: &Model, roots: &[NodeId]) -> Result<Meshed> {
        let (plan, results) = self.run(model, roots)?;
        let meshed = self.combine(Operation::Union, &plan.roots, &results);
        self.progress.done.fetch_add(1, Relaxed);
        meshed.map_err(|problem| {
            roots
                .last()
                .into_iter()
                .fold(problem, |problem, &last| problem.at(model[last].span))
        })
    }

    /// The roots in sets that touch or overlap, by their positions, with the union of each set.
    pub fn parts(&self, model: &Model, roots: &[NodeId]) -> Result<Vec<(Vec<u32>, Meshed)>> {
        let (plan, results) = self.run(model, roots)?;
        let solids = place_all(&plan.roots, &results)?;
        let sets = contact::touching_sets(&solids).into_par_iter().map(|set| {
            let inputs: Vec<Input> = set
                .iter()
                .map(|&root| Input { ..plan.roots[root as usize] })
                .collect();
            self.combine(Operation::Union, &inputs, &results)
                .map(|meshed| (set, meshed))
        });
        sets.collect::<Vec<_>>().into_iter().collect()
    }

    fn run(&self, model: &Model, roots: &[NodeId]) -> Result<(Plan, Vec<Meshed>)> {
        let plan = Plan::new(model, roots, |node| self.remembered.contains_key(&node));
        let mut uses = vec![0usize; plan.tasks.len()];
        plan.tasks
            .iter()
            .flat_map(|task| &task.inputs)
            .chain(&plan.roots)
            .for_each(|input| uses[input.task] += 1);
        let mut order: Vec<usize> = (0..plan.tasks.len()).collect();
        order.sort_by_key(|&task| plan.tasks[task].level);
        self.progress.total.fetch_add(order.len() as u64 + 1, Relaxed);
        let mut results = vec![Meshed::default(); plan.tasks.len()];
        for level in order.chunk_by(|&a, &b| plan.tasks[a].level == plan.tasks[b].level) {
            let made: Vec<Result<Meshed>> = level
                .par_iter()
                .map(|&task| self.run_task(model, &plan.tasks[task], &results))
                .collect();
            for (&task, meshed) in level.iter().zip(made) {
                results[task] =
                    meshed.map_err(|problem| problem.at(model[plan.tasks[task].node].span))?;
                for input in &plan.tasks[task].inputs {
                    uses[input.task] -= 1;
                    if uses[input.task] == 0 {
                        results[input.task].solid = Arc::default();
                    }
                }
            }
        }
        Ok((plan, results))
    }

    fn run_task(&self, model: &Model, task: &Task, results: &[Meshed]) -> Result<Meshed> {
        let node = &model[task.node];
        let mut meshed = match (self.remembered.get(&task.node), &node.shape) {
            (Some(known), _) => known.clone(),
            (_, Shape::Combined(operation, _)) => {
                self.combine(*operation, &task.inputs, results)?
            }
            (_, Shape::Solid(solid)) => match solid.tessellate()? {
                Tessellation::Whole(solid) => {
                    Meshed { solid: Arc::new(solid), ..Meshed::default() }
                }
                Tessellation::Bodies(given) => {
                    let booleans = Booleans::new(self.kernel, &self.progress, given.coarseness());
                    let solid = booleans.combine(Operation::Union, given.bodies().to_vec())?;
                    booleans.finish(solid)
                }
            },
            (_, Shape::Nothing) => Meshed::default(),
            (_, Shape::Outline(_) | Shape::Moved(..) | Shape::Coloured(..)) => {
                unreachable!("a task is a solid, under its moves and colours")
            }
        };
        if meshed.solid.is_empty() {
            meshed.emptied_by.get_or_insert(node.span);
        }
        self.progress.done.fetch_add(1, Relaxed);
        Ok(meshed)
    }

    fn combine(
        &self,
        operation: Operation,
        inputs: &[Input],
        results: &[Meshed],
    ) -> Result<Meshed> {
        if let ([only], Operation::Union) = (inputs, operation)
            && only.placed.matrix == glam::DAffine3::IDENTITY
            && only.placed.colour.is_none()
        {
            return Ok(results[only.task].clone());
        }
        let booleans = self.booleans_for(inputs, results);
        let solids = place_all(inputs, results)?;
        let solid = match operation {
            Operation::Hull => hull::hull(&solids),
            Operation::Minkowski => hull::minkowski(solids, &booleans)?,
            _ => booleans.combine(operation, solids)?,
        };
        let mut meshed = booleans.finish(solid);
        for input in inputs {
            meshed.used_manifold |= results[input.task].used_manifold;
            meshed.had_contact |= results[input.task].had_contact;
        }
        if meshed.solid.is_empty() {
            meshed.emptied_by = self.blame(operation, inputs, results);
        }
        Ok(meshed)
    }

    fn booleans_for(&self, inputs: &[Input], results: &[Meshed]) -> Booleans<'_> {
        Booleans::new(
            self.kernel,
            &self.progress,
            inputs
                .iter()
                .map(|input| results[input.task].coarseness)
                .fold(0.0, f64::max),
        )
    }

    /// Finds the operation that left nothing. Flattening hid the steps, so they are tried by halves.
    fn blame(&self, operation: Operation, inputs: &[Input], results: &[Meshed]) -> Option<Span> {
        let suspects = if operation == Operation::Difference {
            &inputs[..1]
        } else {
            inputs
        };
        if let Some(earlier) = suspects.iter().find_map(|input| results[input.task].emptied_by) {
            return Some(earlier);
        }
        let survives = |&last: &usize| {
            let solid = place_all(&inputs[..=last], results)
                .and_then(|solids| self.booleans_for(inputs, results).combine(operation, solids));
            solid.is_ok_and(|solid| !solid.is_empty())
        };
        let earlier_steps: Vec<usize> = (1..inputs.len().checked_sub(1)?).collect();
        let shrinks = matches!(operation, Operation::Difference | Operation::Intersection);
        inputs
            .get(1 + earlier_steps.partition_point(|last| shrinks && survives(last)))
            .map(|input| input.placed.taken_by)
    }
}

fn place_all(inputs: &[Input], results: &[Meshed]) -> Result<Vec<Polyhedron>> {
    let place = |input: &Input| {
        let mut solid = results[input.task].solid.transformed(&input.placed.matrix);
        within_coordinates(solid.points.iter().copied())
            .map_err(|problem| problem.at(input.placed.taken_by))?;
        if input.placed.colour.is_some() {
            solid
                .faces
                .iter_mut()
                .for_each(|face| face.colour = input.placed.colour);
        }
        Ok(solid)
    };
    // Collected whole first, so that the error is the same on any number of cores.
    inputs.par_iter().map(place).collect::<Vec<_>>().into_iter().collect()
}
