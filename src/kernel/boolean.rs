//! One boolean on any number of solids: skips what needs no kernel, chooses one, and checks its result.

use super::contact::Operands;
use super::{Engine, Kernel, Meshed, Progress, bsp::Bsp, exact, manifold::Manifold};
use crate::diagnostic::{Problem, Result};
use crate::geometry::{Bounds, Bvh, Polyhedron, Tolerance};
use crate::model::Operation;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A feature of just the tolerance's size can be joined on one face and not on the next. At another
/// tolerance it is clearly one or the other. The widest, 8e-6 mm, is about what STL can tell apart.
const TOLERANCE_FACTORS: [f64; 4] = [1.0, 8.0, 1.0 / 16.0, 64.0];

/// However far out an imported mesh was saved, features of a micron are kept.
const COARSEST: f64 = 2e-4;

pub struct Booleans<'a> {
    kernel: Kernel,
    progress: &'a Progress,
    coarseness: f64,
    used_manifold: AtomicBool,
    had_contact: AtomicBool,
}

impl<'a> Booleans<'a> {
    pub fn new(kernel: Kernel, progress: &'a Progress, coarseness: f64) -> Self {
        Self {
            kernel,
            progress,
            coarseness,
            used_manifold: AtomicBool::new(false),
            had_contact: AtomicBool::new(false),
        }
    }

    pub fn finish(self, solid: Polyhedron) -> Meshed {
        Meshed {
            solid: Arc::new(solid),
            emptied_by: None,
            coarseness: self.coarseness,
            used_manifold: self.used_manifold.into_inner(),
            had_contact: self.had_contact.into_inner(),
        }
    }

    pub fn combine(&self, operation: Operation, mut solids: Vec<Polyhedron>) -> Result<Polyhedron> {
        match operation {
            Operation::Intersection if solids.iter().any(Polyhedron::is_empty) => {
                return Ok(Polyhedron::default());
            }
            Operation::Intersection if solids.len() > 2 => {
                return self.by_halves(operation, solids);
            }
            Operation::Difference if solids[0].is_empty() => return Ok(Polyhedron::default()),
            Operation::Difference => {
                // A cutter that only comes near can take nothing away.
                let base = solids[0].bounds();
                solids.retain(|solid| solid.bounds().meets(&base));
                let colour = solids[0].faces.iter().find_map(|face| face.colour);
                if colour.is_some() {
                    solids[1..]
                        .iter_mut()
                        .flat_map(|cutter| &mut cutter.faces)
                        .for_each(|face| face.colour = face.colour.or(colour));
                }
            }
            _ => solids.retain(|solid| !solid.is_empty()),
        }
        if solids.len() < 2 {
            return Ok(solids.pop().unwrap_or_default());
        }
        let reach = solids
            .iter()
            .map(Polyhedron::bounds)
            .fold(Bounds::EMPTY, Bounds::join)
            .reach();
        let tolerance = Tolerance::for_reach(reach);
        match self.run_engines(operation, &solids, tolerance) {
            Some(result) => result,
            None if operation == Operation::Union => {
                self.by_halves(operation, in_spatial_order(solids))
            }
            None => {
                let cutters = self.combine(Operation::Union, solids.split_off(1))?;
                solids.push(cutters);
                self.combine(operation, solids)
            }
        }
    }

    /// `None` if so many operands overlap that they are better united in smaller lots first.
    fn run_engines(
        &self,
        operation: Operation,
        solids: &[Polyhedron],
        tolerance: Tolerance,
    ) -> Option<Result<Polyhedron>> {
        self.progress.total.fetch_add(1, Relaxed);
        // With an imported mesh, faces are first taken as flush if its rounding is all that parts them.
        let for_imports =
            Some(self.coarseness.min(COARSEST) / tolerance.weld).filter(|&factor| factor > 1.0);
        for factor in for_imports.into_iter().chain(TOLERANCE_FACTORS) {
            let tolerance = tolerance.scaled(factor);
            let operands = Operands::new(solids, tolerance)?;
            if operation == Operation::Union && operands.are_apart() {
                self.progress.done.fetch_add(1, Relaxed);
                return Some(Ok(side_by_side(solids)));
            }
            self.had_contact.fetch_or(operands.have_contact(), Relaxed);
            let kernels = match self.kernel {
                Kernel::Auto => &[Kernel::Bsp, Kernel::Manifold][..],
                _ => std::slice::from_ref(&self.kernel),
            };
            for &kernel in kernels {
                let engine: &dyn Engine = if kernel == Kernel::Manifold { &Manifold } else { &Bsp };
                if let Some(mut solid) = engine
                    .combine(operation, &operands, tolerance)
                    .filter(Polyhedron::is_balanced)
                {
                    solid.convex = operation == Operation::Intersection
                        && solids.iter().all(|operand| operand.convex);
                    self.used_manifold.fetch_or(kernel == Kernel::Manifold, Relaxed);
                    self.progress.done.fetch_add(1, Relaxed);
                    return Some(Ok(solid));
                }
            }
        }
        // The slivers of a mended import can defeat every tolerance.
        if self.coarseness > 0.0
            && self.kernel != Kernel::Bsp
            && let Some(solid) = exact::combine(operation, solids)
        {
            self.used_manifold.store(true, Relaxed);
            self.progress.done.fetch_add(1, Relaxed);
            return Some(Ok(solid));
        }
        let help = match self.kernel {
            Kernel::Auto => {
                "faces that nearly coincide can cause this; let the solids overlap by 0.01 mm"
            }
            _ => "try `--kernel auto`",
        };
        Some(Err(Problem::new(format!("the {} here did not come out closed", operation.name()))
            .help(help)))
    }

    fn by_halves(&self, operation: Operation, mut solids: Vec<Polyhedron>) -> Result<Polyhedron> {
        let second = solids.split_off(solids.len() / 2);
        let (first, second) =
            rayon::join(|| self.combine(operation, solids), || self.combine(operation, second));
        self.combine(operation, vec![first?, second?])
    }
}

fn side_by_side(solids: &[Polyhedron]) -> Polyhedron {
    let mut all = Polyhedron::with_points(Vec::with_capacity(
        solids.iter().map(|solid| solid.points.len()).sum(),
    ));
    all.reserve(
        solids.iter().map(|solid| solid.faces.len()).sum(),
        solids.iter().map(|solid| solid.corners.len()).sum(),
    );
    solids.iter().for_each(|solid| all.append(solid));
    all
}

fn in_spatial_order(mut solids: Vec<Polyhedron>) -> Vec<Polyhedron> {
    let tree = Bvh::new(solids.iter().map(Polyhedron::bounds).collect());
    tree.spatial_order()
        .iter()
        .map(|&number| std::mem::take(&mut solids[number as usize]))
        .collect()
}
