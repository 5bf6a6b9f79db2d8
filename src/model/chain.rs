//! Unions and differences that take turns, as a few booleans of many operands each.
//!
//! Done in turn, each step costs as much as all that has been made so far. But what is added can go
//! before any cut that it does not meet. What meets an earlier cut is added last instead, less the
//! later cuts that it meets.

use super::Operation;
use crate::geometry::{Bounds, Bvh, Tolerance};

/// Where each step meets more cuts than this, on the whole, they are all in one place, and the
/// shape does not grow much. It is then as quick to take them in turn.
const CROWDED_CUTS: usize = 24;

/// Gives the first of `shapes` after each of the others, which is added or cut as its step says.
/// The first step is a union. `combine` does one union or difference.
pub fn combine_chain<Shape: Clone, Failure>(
    steps: &[Operation],
    shapes: Vec<Shape>,
    bounds_of: impl Fn(&Shape) -> Bounds,
    combine: impl Fn(Operation, Vec<Shape>) -> Result<Shape, Failure>,
) -> Result<Shape, Failure> {
    assert!(steps.len() == shapes.len() && steps[0] == Operation::Union);
    let Some(late) = late_additions(steps, shapes.iter().map(bounds_of).collect()) else {
        return in_turn(steps, shapes, combine);
    };
    let mut last = Vec::new();
    for own in &late {
        last.push(combine(
            Operation::Difference,
            own.iter().map(|&step| shapes[step].clone()).collect(),
        )?);
    }
    let (mut early, mut cutters) = (Vec::new(), Vec::new());
    for (step, shape) in shapes.into_iter().enumerate() {
        if steps[step] == Operation::Difference {
            cutters.push(shape);
        } else if late.binary_search_by_key(&step, |own| own[0]).is_err() {
            early.push(shape);
        }
    }
    cutters.insert(0, combine(Operation::Union, early)?);
    let cut = combine(Operation::Difference, cutters)?;
    if last.is_empty() {
        return Ok(cut);
    }
    last.insert(0, cut);
    combine(Operation::Union, last)
}

/// Each addition that meets an earlier cut, followed by the later cuts that it meets. `None` if
/// those are too many.
fn late_additions(steps: &[Operation], boxes: Vec<Bounds>) -> Option<Vec<Vec<usize>>> {
    let reach = boxes.iter().map(Bounds::reach).fold(0.0, f64::max);
    // What is flush but for rounding must keep its order, at any tolerance that a kernel tries.
    let margin = 2e-4 + 256.0 * Tolerance::for_reach(reach).weld;
    let is_cut = |step: &usize| steps[*step] == Operation::Difference;
    let cuts: Vec<usize> = (0..steps.len())
        .filter(|step| is_cut(step) && !boxes[*step].is_empty())
        .collect();
    let tree = Bvh::new(cuts.iter().map(|&cut| boxes[cut].grown(margin)).collect());
    let mut late = Vec::new();
    let mut allowed = CROWDED_CUTS * steps.len();
    for step in (0..steps.len()).filter(|step| !is_cut(step)) {
        let mut near = vec![step];
        tree.near(&boxes[step], |cut| near.push(cuts[cut as usize]));
        if near.iter().any(|&cut| cut < step) {
            near.retain(|&cut| cut >= step);
            near.sort_unstable();
            allowed = allowed.checked_sub(near.len())?;
            late.push(near);
        }
    }
    Some(late)
}

fn in_turn<Shape, Failure>(
    steps: &[Operation],
    shapes: Vec<Shape>,
    combine: impl Fn(Operation, Vec<Shape>) -> Result<Shape, Failure>,
) -> Result<Shape, Failure> {
    let mut shapes = shapes.into_iter();
    let mut so_far = None;
    for run in steps.chunk_by(|a, b| a == b) {
        let operands = so_far.into_iter().chain(shapes.by_ref().take(run.len()));
        so_far = Some(combine(run[0], operands.collect())?);
    }
    Ok(so_far.expect("a chain has a step"))
}
