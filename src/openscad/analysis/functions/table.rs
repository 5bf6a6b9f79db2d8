//! The specialisations that have been made, and those that are being made.

use super::effect::Effect;
use crate::openscad::analysis::division::FunctionId;
use crate::openscad::analysis::state::{Store, UnitId};
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::types::Type;
use crate::openscad::ir::{Arena, DefinitionId};
use crate::syntax::Name;

/// What a call hands to one parameter.
#[derive(Clone, PartialEq)]
pub enum ArgumentType {
    Data(Type),
    /// An int that is a multiple of this.
    Multiple(u64),
    Shape {
        is_outline: bool,
    },
    /// `empty`, which needs no child.
    Empty,
}

/// What a function is specialised for.
#[derive(Clone)]
pub struct Signature {
    pub function: FunctionId,
    pub arguments: Vec<ArgumentType>,
    pub segments: Option<Symbolic>,
}

/// The two definitions that a specialisation becomes.
#[derive(Clone, Copy, PartialEq)]
pub struct Target {
    pub result: DefinitionId,
    /// A module of its assertions, which runs for each call whatever becomes of the result.
    pub checks: DefinitionId,
}

/// A top-level variable that a function has read, with the value that it had.
#[derive(Clone)]
pub struct GlobalRead {
    pub unit: UnitId,
    pub name: Name,
    pub value: Option<Symbolic>,
}

/// A specialisation that is finished.
#[derive(Clone)]
pub struct Specialisation {
    signature: Signature,
    pub target: Target,
    pub reads: Vec<GlobalRead>,
    pub effect: Effect,
}

/// A specialisation whose body is being run.
pub struct InProgress {
    signature: Signature,
    pub target: Target,
    reads: Vec<GlobalRead>,
    /// What its recursive calls are taken to do.
    pub guess: Option<Effect>,
    pub is_recursive: bool,
}

/// All the specialisations of one run.
#[derive(Default)]
pub struct FunctionTable {
    finished: Vec<Specialisation>,
    /// Outermost first.
    in_progress: Vec<InProgress>,
    /// Each pair of definitions that one run of a body made, callees first.
    pub pairs: Vec<Target>,
}

impl Signature {
    fn matches(&self, other: &Self) -> bool {
        self.function == other.function
            && self.arguments == other.arguments
            && Symbolic::same(self.segments.as_ref(), other.segments.as_ref())
    }
}

impl FunctionTable {
    /// A finished specialisation for `signature` whose reads of `globals` would be the same now.
    pub fn reusable(
        &self,
        signature: &Signature,
        globals: &Arena<UnitId, Store>,
    ) -> Option<&Specialisation> {
        let is_current = |read: &GlobalRead| {
            Symbolic::same(read.value.as_ref(), globals[read.unit].get(&read.name))
        };
        self.finished
            .iter()
            .find(|each| each.signature.matches(signature) && each.reads.iter().all(is_current))
    }

    /// The definitions of each finished specialisation of `function`.
    pub fn targets_of(&self, function: FunctionId) -> impl Iterator<Item = Target> {
        let own = self
            .finished
            .iter()
            .filter(move |each| each.signature.function == function);
        own.map(|each| each.target)
    }

    /// The specialisation for `signature` that the run is inside, if it is inside one.
    pub fn enclosing(&mut self, signature: &Signature) -> Option<&mut InProgress> {
        self.in_progress
            .iter_mut()
            .find(|each| each.signature.matches(signature))
    }

    /// How many specialisations of `function` the run is inside.
    pub fn nesting(&self, function: FunctionId) -> usize {
        let all = self.in_progress.iter();
        all.filter(|each| each.signature.function == function).count()
    }

    /// The function of the innermost specialisation that the run is inside.
    pub fn current_function(&self) -> Option<FunctionId> {
        Some(self.in_progress.last()?.signature.function)
    }

    /// The innermost specialisation that the run is inside.
    pub fn current(&mut self) -> &mut InProgress {
        self.in_progress.last_mut().expect("a specialisation has begun")
    }

    /// Enters a new specialisation.
    pub fn begin(&mut self, signature: Signature, target: Target) {
        let reads = Vec::new();
        self.in_progress.push(InProgress {
            signature,
            target,
            reads,
            guess: None,
            is_recursive: false,
        });
    }

    /// Leaves the innermost specialisation, and keeps it if its `effect` was found.
    pub fn end(&mut self, effect: Option<Effect>) {
        let InProgress { signature, target, reads, .. } =
            self.in_progress.pop().expect("a specialisation has begun");
        self.finished.extend(effect.map(|effect| Specialisation {
            signature,
            target,
            reads,
            effect,
        }));
    }

    /// Records `read` in every specialisation that the run is inside.
    pub fn record(&mut self, read: &GlobalRead) {
        for each in &mut self.in_progress {
            if !each
                .reads
                .iter()
                .any(|old| old.unit == read.unit && old.name == read.name)
            {
                each.reads.push(read.clone());
            }
        }
    }

    /// A point that [`Self::roll_back`] can return to.
    pub fn checkpoint(&self) -> usize {
        self.finished.len()
    }

    /// Forgets the specialisations that were finished after `checkpoint`.
    pub fn roll_back(&mut self, checkpoint: usize) {
        self.finished.truncate(checkpoint);
    }
}
