//! The join of handles and their geometry.

use super::Join;
use crate::model::Operation;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::Attempt;
use crate::openscad::analysis::geometry::{Facts, Geometry};
use crate::openscad::analysis::handles::{Handle, HandleId, Handles, Provenance};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::ir::StatementKind;

impl Join<'_, '_> {
    /// The handle for a value that is one of `pair`, where `None` is `empty`.
    pub(super) fn phi(&mut self, pair: [Option<HandleId>; 2]) -> Symbolic {
        if let Some(&phi) = self.phis.get(&pair) {
            return Symbolic::Shape(phi);
        }
        let sources = [0, 1].map(|side| Some(self.sides[side][pair[side]?].clone()));
        if sources.iter().flatten().any(|source| source.aliased.is_some()) {
            return self.unknown(Reason::Aliased);
        }
        let mut origins = Vec::new();
        for (source, handles) in pair.into_iter().zip(&mut self.sides) {
            let Some(source) = source else { continue };
            origins.push(handles.origin(source));
            handles[source].present = Data::bool(false);
            handles[source].aliased = Some(self.condition.dependencies.clone());
        }
        let present = match &sources {
            [Some(then), Some(otherwise)] => self.data([&then.present, &otherwise.present]),
            [Some(only), None] => self.presence_on_one_side(0, only),
            [None, Some(only)] => self.presence_on_one_side(1, only),
            [None, None] => unreachable!("`empty` on both sides needs no join"),
        };
        let is_outline = sources.iter().flatten().any(|source| source.is_outline);
        self.mixes_dimensions |= is_outline && sources.iter().flatten().any(Handle::is_solid);
        let shapes = sources.map(|side| side.map_or_else(Geometry::nothing, |side| side.geometry));
        let phi = self.joined.push(Handle {
            geometry: self.geometry(shapes),
            is_outline,
            present,
            aliased: None,
            provenance: Provenance::phi(origins),
        });
        self.phis.insert(pair, phi);
        Symbolic::Shape(phi)
    }

    /// For a shape that is nothing on the other side, where its presence is then no matter.
    fn presence_on_one_side(&self, side: usize, handle: &Handle) -> Data {
        if handle.present.known.is_some() {
            return handle.present.clone();
        }
        let absent = Data::bool(false);
        let mut sides = [&absent; 2];
        sides[side] = &handle.present;
        self.data(sides)
    }

    /// All the handles after the branches. No phi can be made after this.
    pub(super) fn handles(&mut self) -> Attempt<Handles> {
        let mut handles = std::mem::take(&mut self.joined);
        for (id, then) in self.sides[0].iter() {
            handles[id] = self.handle(id, [then, &self.sides[1][id]]);
        }
        for handle in handles.values_mut() {
            handle.geometry.clone().within_depth(self.span)?;
            handle.present = self.analyser.hold_if_large("shown", handle.present.clone());
        }
        Ok(handles)
    }

    fn handle(&self, id: HandleId, sides: [&Handle; 2]) -> Handle {
        let [then, otherwise] = sides;
        let aliased = then.aliased.clone().or(otherwise.aliased.clone());
        let provenance = then.provenance.join(otherwise.provenance);
        let shapes = sides.map(|side| side.geometry.clone());
        if self.before.contains(id) {
            return Handle {
                geometry: self.geometry(shapes),
                is_outline: then.is_outline,
                present: self.data([&then.present, &otherwise.present]),
                aliased,
                provenance,
            };
        }
        let maker = usize::from(then.geometry.is_nothing());
        Handle {
            geometry: self.branch(shapes),
            is_outline: sides[maker].is_outline,
            present: self.presence_on_one_side(maker, sides[maker]),
            aliased,
            provenance,
        }
    }

    /// An `if` round the two.
    pub(super) fn branch(&self, sides: [Geometry; 2]) -> Geometry {
        let variables = &self.analyser.variables;
        let then = variables.close(self.scopes[0], &[], &sides[0]);
        let otherwise = variables.close(self.scopes[1], &[], &sides[1]);
        Geometry::branch(self.condition, then, otherwise)
    }

    /// Where both add to one solid or cut from it, the `if` goes round only what they add or cut.
    fn geometry(&self, sides: [Geometry; 2]) -> Geometry {
        if sides[0].is(&sides[1]) {
            return sides[0].clone();
        }
        for base in sides.iter().filter_map(|side| self.base_of(side)) {
            for operation in [Operation::Union, Operation::Difference] {
                let extras = sides.each_ref().map(|side| side.operands_beyond(base, operation));
                if let [Some(then), Some(otherwise)] = extras {
                    let extras = self.branch([then, otherwise].map(Geometry::group));
                    return Geometry::boolean(
                        operation,
                        vec![base.clone(), extras],
                        Facts::default(),
                    );
                }
            }
        }
        self.branch(sides)
    }

    /// The shape from before the branches that `geometry` is a chain of booleans on.
    fn base_of<'g>(&self, mut geometry: &'g Geometry) -> Option<&'g Geometry> {
        while !self.before.values().any(|handle| handle.geometry.is(geometry)) {
            let StatementKind::Boolean(_, operands) = &geometry.kind else { return None };
            geometry = &operands[0];
        }
        Some(geometry)
    }
}
