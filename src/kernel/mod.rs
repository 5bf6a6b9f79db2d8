//! Turns a model into a closed surface: a plan of what to mesh, then a kernel for each boolean.

mod boolean;
mod bsp;
mod contact;
mod exact;
mod hull;
mod manifold;
mod mesher;
mod plan;
mod stitch;

pub use exact::enclosed_by;
pub use mesher::{Meshed, Mesher, Progress};

use crate::diagnostic::Result;
use crate::geometry::{Polyhedron, Tolerance};
use crate::model::Operation;

/// Which engine works out the booleans.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Kernel {
    /// Chooses for each boolean, and tries the other if a result fails its check
    #[default]
    Auto,
    /// Binary space partitioning, on csgrs
    Bsp,
    /// manifold-rust
    Manifold,
}

impl Kernel {
    /// The name that `--kernel` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Bsp => "bsp",
            Self::Manifold => "manifold",
        }
    }
}

/// The union of solids that are in no model, whose points may have been rounded by `coarseness`.
pub fn unite(solids: Vec<Polyhedron>, coarseness: f64) -> Result<Polyhedron> {
    boolean::Booleans::new(Kernel::Auto, &Progress::default(), coarseness)
        .combine(Operation::Union, solids)
}

trait Engine: Sync {
    /// A union, a difference of the first and the rest, or an intersection of two. No operand is
    /// empty. `None`, or a result that is not closed, means that this tolerance did not serve.
    fn combine(
        &self,
        operation: Operation,
        operands: &contact::Operands,
        tolerance: Tolerance,
    ) -> Option<Polyhedron>;
}
