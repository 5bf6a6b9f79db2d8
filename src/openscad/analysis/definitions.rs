//! The functions and modules of the output.

use super::geometry::{Facts, Geometry};
use crate::openscad::ir::{self, Arena, Body, DefinitionId, Reference};
use std::collections::BTreeSet;

/// A function or a module of the output.
pub type Definition = ir::Definition<Facts>;

/// All the definitions so far. Those of abandoned guesses stay, and nothing refers to them.
pub type Definitions = Arena<DefinitionId, Definition>;

impl Definitions {
    /// An empty module, to be filled in later. Until then its own body can already call it.
    pub fn reserve(&mut self, name: &str) -> DefinitionId {
        self.push(Definition {
            name: name.into(),
            comment: None,
            formals: Vec::new(),
            body: Body::Module(Geometry::nothing()),
        })
    }

    /// The body of `id`, if it is a module.
    pub fn module(&self, id: DefinitionId) -> Option<&Geometry> {
        match &self[id].body {
            Body::Module(body) => Some(body),
            Body::Function(_) | Body::Table(_) => None,
        }
    }

    /// The definitions from `first` on that `roots` call, directly or through such modules.
    pub fn called_by<'d>(
        &'d self,
        roots: impl Iterator<Item = &'d Geometry>,
        first: DefinitionId,
    ) -> BTreeSet<DefinitionId> {
        let mut called = BTreeSet::new();
        let mut pending = Vec::from_iter(roots);
        while let Some(geometry) = pending.pop() {
            for reference in geometry.free.iter() {
                if let Reference::Definition(id) = reference
                    && id >= first
                    && called.insert(id)
                {
                    pending.extend(self.module(id));
                }
            }
        }
        called
    }
}
