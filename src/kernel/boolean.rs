//! One boolean on any number of solids: skips what needs no kernel, chooses one, and checks its
//! result.

use super::contact::Operands;
use super::{Control, Engine, Kernel, Meshed, bsp::Bsp, exact, manifold::Manifold};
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

/// The most pieces of a crowd that are united at once.
const LOT: usize = 8;

/// A solid that is not copied to be passed on.
pub type Shared = Arc<Polyhedron>;

/// The booleans that make one task's result, and what they found on the way.
pub struct Booleans<'a> {
    control: &'a Control,
    coarseness: f64,
    used_manifold: AtomicBool,
    had_contact: AtomicBool,
}

/// How an attempt on all operands at once went.
enum Attempt {
    Closed(Polyhedron),
    /// So many overlap that they are better united in smaller lots first.
    TooCrowded,
}

impl<'a> Booleans<'a> {
    /// The operands' points may have been rounded by `coarseness`.
    pub fn new(control: &'a Control, coarseness: f64) -> Self {
        Self {
            control,
            coarseness,
            used_manifold: AtomicBool::new(false),
            had_contact: AtomicBool::new(false),
        }
    }

    /// `solid`, with the record of how it was made.
    pub fn finish(self, solid: Shared) -> Meshed {
        Meshed {
            solid,
            emptied_by: None,
            measures: Arc::default(),
            coarseness: self.coarseness,
            used_manifold: self.used_manifold.into_inner(),
            had_contact: self.had_contact.into_inner(),
        }
    }

    /// A union, an intersection, or a difference of the first and the rest.
    pub fn combine(&self, operation: Operation, solids: Vec<Polyhedron>) -> Result<Polyhedron> {
        let solid = self.combine_shared(operation, solids.into_iter().map(Arc::new).collect())?;
        Ok(Arc::unwrap_or_clone(solid))
    }

    /// The same, for solids that others may hold too. It copies none that it need not change.
    pub fn combine_shared(&self, operation: Operation, mut solids: Vec<Shared>) -> Result<Shared> {
        match operation {
            Operation::Intersection if solids.iter().any(|solid| solid.is_empty()) => {
                solids.clear()
            }
            Operation::Intersection if solids.len() > 2 => {
                return self.by_halves(operation, solids);
            }
            Operation::Difference if solids[0].is_empty() => solids.clear(),
            Operation::Difference => prepare_cutters(&mut solids),
            Operation::Union | Operation::Intersection => solids.retain(|solid| !solid.is_empty()),
            Operation::Hull | Operation::Minkowski => unreachable!("no engine makes a hull"),
        }
        if solids.len() < 2 {
            return Ok(solids.pop().unwrap_or_default());
        }
        self.control.progress.expect(1);
        let attempt = self.attempt(operation, &solids)?;
        self.control.progress.advance();
        match attempt {
            Attempt::Closed(solid) => Ok(Arc::new(solid)),
            Attempt::TooCrowded if operation == Operation::Union => {
                self.by_halves(operation, in_spatial_order(solids))
            }
            Attempt::TooCrowded => {
                let cutters = self.combine_shared(Operation::Union, solids.split_off(1))?;
                solids.push(cutters);
                self.combine_shared(operation, solids)
            }
        }
    }

    /// The union of pieces that overlap deeply. Small lots go first, and bury most of their faces.
    pub fn unite_crowd(&self, pieces: Vec<Polyhedron>) -> Result<Polyhedron> {
        let pieces = pieces.into_iter().filter(|piece| !piece.is_empty()).map(Arc::new);
        self.in_lots(in_spatial_order(pieces.collect()))
            .map(Arc::unwrap_or_clone)
    }

    fn in_lots(&self, mut solids: Vec<Shared>) -> Result<Shared> {
        if solids.len() > LOT {
            solids = each_half(solids, |half| self.in_lots(half))?;
        }
        self.combine_shared(Operation::Union, solids)
    }

    fn attempt(&self, operation: Operation, solids: &[Shared]) -> Result<Attempt> {
        let engines: [(Kernel, &dyn Engine); 2] =
            [(Kernel::Bsp, &Bsp), (Kernel::Manifold, &Manifold)];
        let may_run =
            |&(kernel, _): &(Kernel, _)| [Kernel::Auto, kernel].contains(&self.control.kernel);
        // Another tolerance nearly always serves, and costs a fraction of the other engine.
        for (kernel, engine) in engines.into_iter().filter(may_run) {
            for tolerance in self.tolerances(solids) {
                self.control.cancel.check()?;
                let Some(operands) = Operands::new(operation, solids, tolerance) else {
                    return Ok(Attempt::TooCrowded);
                };
                if operation == Operation::Union && operands.are_apart() {
                    let solids = Vec::from_iter(solids.iter().map(Arc::as_ref));
                    return Ok(Attempt::Closed(Polyhedron::side_by_side(&solids)));
                }
                self.had_contact.fetch_or(operands.have_contact(), Relaxed);
                let result = engine.combine(operation, &operands, tolerance, &self.control.cancel);
                if let Some(mut solid) = result.filter(Polyhedron::is_balanced) {
                    self.used_manifold.fetch_or(kernel == Kernel::Manifold, Relaxed);
                    let are_convex = solids.iter().all(|operand| operand.convex);
                    solid.convex = operation == Operation::Intersection && are_convex;
                    return Ok(Attempt::Closed(solid));
                }
            }
        }
        self.last_resort(operation, solids).map(Attempt::Closed)
    }

    /// In the order that they are tried.
    fn tolerances(&self, solids: &[Shared]) -> impl Iterator<Item = Tolerance> {
        let bounds = solids
            .iter()
            .map(|solid| solid.bounds())
            .fold(Bounds::EMPTY, Bounds::join);
        let usual = Tolerance::for_reach(bounds.reach());
        // With an imported mesh, faces are first taken as flush if its rounding is all that parts
        // them.
        let for_imports = self.coarseness.min(COARSEST) / usual.weld;
        let factors = (for_imports > 1.0).then_some(for_imports).into_iter();
        factors
            .chain(TOLERANCE_FACTORS)
            .map(move |factor| usual.scaled(factor))
    }

    /// The slivers of a mended import can defeat every tolerance.
    fn last_resort(&self, operation: Operation, solids: &[Shared]) -> Result<Polyhedron> {
        self.control.cancel.check()?;
        if self.coarseness > 0.0
            && self.control.kernel != Kernel::Bsp
            && let Some(solid) = exact::combine(operation, solids)
        {
            self.used_manifold.store(true, Relaxed);
            return Ok(solid);
        }
        let help = match self.control.kernel {
            Kernel::Auto => {
                "faces that nearly coincide can cause this; let the solids overlap by 0.01 mm"
            }
            Kernel::Bsp | Kernel::Manifold => "try `--kernel auto`",
        };
        let message = format!("the {} here did not come out closed", operation.name());
        Err(Problem::new(message).help(help))
    }

    fn by_halves(&self, operation: Operation, solids: Vec<Shared>) -> Result<Shared> {
        let halves = each_half(solids, |half| self.combine_shared(operation, half))?;
        self.combine_shared(operation, halves)
    }
}

/// What `combine` makes of each half of `solids`.
fn each_half(
    mut solids: Vec<Shared>,
    combine: impl Fn(Vec<Shared>) -> Result<Shared> + Sync,
) -> Result<Vec<Shared>> {
    let second = solids.split_off(solids.len() / 2);
    let (first, second) = rayon::join(|| combine(solids), || combine(second));
    Ok(vec![first?, second?])
}

/// Drops the cutters that only come near the first solid, and gives the others its colour.
fn prepare_cutters(solids: &mut Vec<Shared>) {
    let base = solids[0].bounds();
    solids.retain(|solid| solid.bounds().meets(&base));
    if let Some(colour) = solids[0].faces.iter().find_map(|face| face.colour) {
        for face in solids[1..]
            .iter_mut()
            .flat_map(|cutter| &mut Arc::make_mut(cutter).faces)
        {
            face.colour.get_or_insert(colour);
        }
    }
}

fn in_spatial_order(mut solids: Vec<Shared>) -> Vec<Shared> {
    let tree = Bvh::new(solids.iter().map(|solid| solid.bounds()).collect());
    tree.spatial_order()
        .iter()
        .map(|&number| std::mem::take(&mut solids[number as usize]))
        .collect()
}
