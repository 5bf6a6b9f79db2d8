//! Stretches of a list of shapes whose length is dynamic.
//!
//! A solid that is older than the `if` which appends it stays itself, and is in the list under a
//! guard. So it can still be moved, copied or appended elsewhere. Only a built-in that takes the
//! list gets a handle for "this solid, or nothing".

use super::{Item, Symbolic};
use crate::diagnostic::Span;
use crate::eval::builtins::Builtin;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, blocked};
use crate::openscad::analysis::handles::{Handle, HandleId};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::types::Type;
use crate::openscad::ir::{BinaryOp, Element, ElementKind, Expr, Function};

/// What is known of the shapes that one handle stands for in a list.
#[derive(Clone)]
pub struct Run {
    /// An item for each shape, so that they can be counted.
    pub marks: Element,
    /// With one, the handle's shapes are in the list only if this holds. With none, the handle is
    /// nothing wherever they are not.
    pub guard: Option<Data>,
}

impl Item {
    /// An element with as many items as this stretch, unless that is left to a loop.
    pub fn marks(&self) -> Option<Element> {
        match self {
            Self::One(_) => Some(Element::item(Expr::int(1))),
            Self::Shapes(.., run) => Some(run.marks.clone()),
            Self::Values(values) => Some(values.element.clone()),
            Self::Prefix(..) => None,
        }
    }

    /// The handle and the guard, if it has one.
    pub fn guarded(&self) -> Option<(HandleId, &Data)> {
        match self {
            Self::Shapes(handle, _, Run { guard: Some(guard), .. }) => Some((*handle, guard)),
            _ => None,
        }
    }

    /// How many items there are in all of `stretches`.
    pub fn count(stretches: &[Self]) -> Option<Data> {
        let marks: Vec<Element> = stretches.iter().map(Self::marks).collect::<Option<_>>()?;
        let (ones, runs): (Vec<_>, Vec<_>) = marks
            .into_iter()
            .partition(|marks| matches!(marks.kind, ElementKind::Item(_)));
        let mut count = Function::Len.call([Expr::comprehension(runs)]);
        if !ones.is_empty() {
            count = Expr::count(ones.len()).binary(BinaryOp::Add, &count);
        }
        let dependencies = stretches.iter().flat_map(Self::length_dependencies).collect();
        Some(Data::dynamic(count, Type::Int, dependencies))
    }
}

impl Handle {
    /// Takes it out of the scene if `guard` holds.
    pub fn leave_scene_if(&mut self, guard: &Data) {
        self.provenance.removals += 1;
        let stays = match self.present.truth() {
            Some(false) => return,
            Some(true) => guard.expr.not(),
            // It was taken out by the branch that did not append it.
            None if self.present.expr.is(&guard.expr) => return self.present = Data::bool(false),
            None => self.present.expr.binary(BinaryOp::And, &guard.expr.not()),
        };
        self.present = Data::derived(stays, Type::Bool, [&self.present, guard]);
    }
}

impl Analyser<'_> {
    /// `argument` as `builtin` can take it, with no guards in it.
    pub(in crate::openscad::analysis) fn without_guards(
        &mut self,
        argument: Symbolic,
        builtin: Builtin,
        span: Span,
    ) -> Attempt<Symbolic> {
        use Builtin::{Append, Difference, Export, Hull, Len, Print, Remove, Union};
        let Symbolic::Items(items) = &argument else { return Ok(argument) };
        if matches!(builtin, Append | Len | Print) || !has_guard(items) {
            return Ok(argument);
        }
        let mut plain = Vec::new();
        for item in items.iter() {
            plain.push(match (item, item.guarded()) {
                (Item::One(one), _) => {
                    Item::One(self.without_guards(one.clone(), builtin, span)?)
                }
                (_, Some(_)) if !matches!(builtin, Union | Difference | Hull | Remove | Export) => {
                    return blocked(item.length_dependencies(), span, Reason::SolidList);
                }
                (Item::Shapes(_, dependencies, run), Some((id, guard))) => {
                    let whole = self.state.handles.unaliased(id, span)?;
                    let part = Handle {
                        geometry: whole.geometry.clone().when(guard),
                        is_outline: whole.is_outline,
                        ..Handle::vacant()
                    };
                    if builtin != Export {
                        self.state.handles[id].leave_scene_if(guard);
                    }
                    let run = Run { guard: None, ..run.clone() };
                    Item::Shapes(self.state.handles.push(part), dependencies.clone(), run)
                }
                _ => item.clone(),
            });
        }
        Ok(Symbolic::list(plain))
    }
}

fn has_guard(items: &[Item]) -> bool {
    items.iter().any(|item| match item {
        Item::One(Symbolic::Items(inner)) => has_guard(inner),
        _ => item.guarded().is_some(),
    })
}
