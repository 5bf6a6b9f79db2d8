//! What every node records of the tree below it: the names that it needs, its size and depth.

use super::{Assignment, id};
use crate::openscad::helpers::Helper;
use std::collections::BTreeSet;

id! {
    /// A variable of the output.
    VariableId
}

id! {
    /// A function or a module that the output defines.
    DefinitionId
}

/// Something that a tree names, and that has to be in scope where the tree is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reference {
    Variable(VariableId),
    Definition(DefinitionId),
    Helper(Helper),
    /// The children of the enclosing module.
    Children,
}

/// The free names of a tree: those that it uses and does not bind.
#[derive(Clone, Default)]
pub struct References(BTreeSet<Reference>);

impl References {
    /// Whether the tree is closed.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether `reference` is among them.
    pub fn contains(&self, reference: Reference) -> bool {
        self.0.contains(&reference)
    }

    /// Whether `variable` is among them.
    pub fn has_variable(&self, variable: VariableId) -> bool {
        self.contains(Reference::Variable(variable))
    }

    /// All of them.
    pub fn iter(&self) -> impl Iterator<Item = Reference> {
        self.0.iter().copied()
    }

    /// The variables among them.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        self.iter().filter_map(|reference| match reference {
            Reference::Variable(variable) => Some(variable),
            _ => None,
        })
    }

    /// Whether there is a variable among them.
    pub fn has_variables(&self) -> bool {
        self.variables().next().is_some()
    }

    /// Whether there is one of the file's own functions or modules among them.
    pub fn has_definitions(&self) -> bool {
        self.iter()
            .any(|reference| matches!(reference, Reference::Definition(_)))
    }

    /// Adds `reference`, and says whether it is new.
    pub(super) fn insert(&mut self, reference: Reference) -> bool {
        self.0.insert(reference)
    }

    /// Adds all of `others`.
    pub(super) fn include(&mut self, others: &Self) {
        self.0.extend(&others.0);
    }

    /// Takes out a variable that is bound round the tree.
    pub(super) fn bind(&mut self, variable: VariableId) {
        self.0.remove(&Reference::Variable(variable));
    }
}

/// A node of an expression or of a list's element.
pub struct Node<Kind> {
    pub kind: Kind,
    pub free: References,
    /// How many nodes are written for it, itself among them. A shared one counts at each use.
    pub size: usize,
    /// How many levels of nodes it has, itself among them.
    pub depth: u32,
}

/// Gathers a new node's free names, size and depth from its parts.
#[derive(Default)]
pub(super) struct Tally {
    pub free: References,
    size: usize,
    depth: u32,
}

impl Tally {
    /// Counts in a child.
    pub fn add<Kind>(&mut self, child: &Node<Kind>) {
        self.free.include(&child.free);
        self.size = self.size.saturating_add(child.size);
        self.depth = self.depth.max(child.depth);
    }

    /// Counts in `assignments`, which bind their variables in all that has been counted.
    pub fn bind(&mut self, assignments: &[Assignment]) {
        for assignment in assignments {
            self.add(&assignment.value);
        }
        for assignment in assignments {
            self.free.bind(assignment.variable);
        }
    }

    /// The node whose parts have been counted.
    pub fn finish<Kind>(self, kind: Kind) -> Node<Kind> {
        Node {
            kind,
            free: self.free,
            size: self.size.saturating_add(1),
            depth: self.depth + 1,
        }
    }
}
