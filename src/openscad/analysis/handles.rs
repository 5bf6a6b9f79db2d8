//! The abstract heap: the shape behind each handle, and whether it is in the scene.

use super::data::Data;
use super::division::{Attempt, Dependencies, blocked};
use super::geometry::Geometry;
use super::reason::Reason;
use crate::diagnostic::Span;
use crate::openscad::ir::{Arena, id};

id! {
    /// A handle of the symbolic run. After a loop, one may stand for many of the script's.
    HandleId
}

/// All the handles so far.
pub type Handles = Arena<HandleId, Handle>;

/// What a handle stands for now.
#[derive(Clone)]
pub struct Handle {
    pub geometry: Geometry,
    pub is_outline: bool,
    /// Whether it is in the scene.
    pub present: Data,
    /// Set once another handle may be the same solid, depending on these. It is then unusable.
    pub aliased: Option<Dependencies>,
    pub provenance: Provenance,
}

/// Where a handle comes from, and what has been done to it.
///
/// A join that chooses among solids makes a new handle, their phi. Loops need to know which older
/// solids a phi may be, since each iteration has a phi of its own for what may be one solid.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Provenance {
    /// Of a phi, the oldest of the handles that it may be.
    pub oldest_source: Option<HandleId>,
    /// How often it was changed in place.
    pub changes: u32,
    /// How often it was taken out of the scene.
    pub removals: u32,
}

impl Handle {
    /// A new shape, in the scene.
    pub fn new(geometry: Geometry, is_outline: bool) -> Self {
        Self {
            geometry,
            is_outline,
            present: Data::bool(true),
            aliased: None,
            provenance: Provenance::default(),
        }
    }

    /// One that fills the place of a handle which does not exist here.
    pub fn vacant() -> Self {
        Self {
            present: Data::bool(false),
            ..Self::new(Geometry::nothing(), false)
        }
    }

    /// Takes it out of the scene.
    pub fn leave_scene(&mut self) {
        self.present = Data::bool(false);
        self.provenance.removals += 1;
    }

    /// Changes it in place.
    pub fn change(&mut self, geometry: Geometry) {
        self.geometry = geometry;
        self.provenance.changes += 1;
    }

    /// Whether it is a solid, and not just nothing.
    pub fn is_solid(&self) -> bool {
        !self.is_outline && !self.geometry.is_nothing()
    }

    /// Whether it is in the scene at all values.
    pub fn is_surely_present(&self) -> bool {
        self.present.truth() == Some(true)
    }

    /// What it adds to the scene.
    pub fn shown(&self) -> Geometry {
        if self.is_outline {
            return Geometry::nothing();
        }
        self.geometry.clone().when(&self.present)
    }

    /// Whether it may add anything to the scene.
    pub fn is_shown(&self) -> bool {
        self.is_solid() && self.present.truth() != Some(false)
    }
}

impl Handles {
    /// The handle, for a use at `span` that must know which solid it is.
    pub fn unaliased(&self, id: HandleId, span: Span) -> Attempt<&Handle> {
        match &self[id].aliased {
            Some(dependencies) => blocked(dependencies.clone(), span, Reason::Aliased),
            None => Ok(&self[id]),
        }
    }

    /// The union of all that is in the scene.
    pub fn scene(&self) -> Geometry {
        Geometry::group(self.values().map(Handle::shown))
    }

    /// Empties the scene.
    pub fn clear_scene(&mut self) {
        for handle in self.values_mut() {
            handle.leave_scene();
        }
    }

    /// Adds vacant handles until there are as many as in `other`.
    pub fn pad_to(&mut self, other: &Self) {
        let vacant = Handle::vacant();
        while self.len() < other.len() {
            self.push(vacant.clone());
        }
    }

    /// Whether each of the handles of `before` has the shape and the presence that it had then.
    pub fn leave_untouched(&self, before: &Self) -> bool {
        self.values().zip(before.values()).all(|(now, then)| {
            now.geometry.is(&then.geometry) && now.present.expr.is(&then.present.expr)
        })
    }

    /// The oldest handle that `id` may be.
    pub fn origin(&self, id: HandleId) -> HandleId {
        self[id].provenance.oldest_source.unwrap_or(id)
    }
}

impl Provenance {
    /// That of a new phi of `sources`.
    pub fn phi(sources: impl IntoIterator<Item = HandleId>) -> Self {
        Self { oldest_source: sources.into_iter().min(), ..Self::default() }
    }

    /// That of one handle after either of two branches.
    pub fn join(self, other: Self) -> Self {
        Self {
            oldest_source: self.oldest_source.into_iter().chain(other.oldest_source).min(),
            changes: self.changes.max(other.changes),
            removals: self.removals.max(other.removals),
        }
    }

    /// Whether it is a phi that may be a handle from before `id`.
    pub fn may_be_older_than(self, id: HandleId) -> bool {
        self.oldest_source.is_some_and(|oldest| oldest < id)
    }
}
