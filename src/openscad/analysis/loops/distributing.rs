//! A `for` over a list of shapes whose length is dynamic.
//!
//! One handle stands for a whole run of such shapes, as their union. A body that only moves each
//! shape alike, or adds it to or cuts it from another, does the same to that union in one turn.

use super::{Body, Loop};
use crate::eval::builtins::Builtin;
use crate::eval::{Callee, Form, Program, Term, Value};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::division::Attempt;
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::{Item, Symbolic};
use crate::openscad::analysis::terms::Flow;
use crate::syntax::{Name, Pattern};

/// The built-ins that do to a union what they do to each of its members.
const DISTRIBUTIVE: [&str; 6] = ["translate", "rotate", "scale", "mirror", "transform", "color"];

/// A body of that kind.
struct Distribution<'a> {
    program: &'a Program,
    /// The loop's variable.
    each: &'a Name,
    assigned: Vec<&'a Name>,
    /// The variables that the shapes are added to or cut from.
    gatherers: Vec<&'a Name>,
    changes_shapes: bool,
}

impl<'a> Distribution<'a> {
    fn of(program: &'a Program, source: Loop<'a>) -> Option<Self> {
        let (Some(Pattern::Name(each)), Body::Statement(body)) = (source.pattern, source.body)
        else {
            return None;
        };
        let mut found = Self {
            program,
            each: &each.text,
            assigned: source.assigned().into_keys().collect(),
            gatherers: Vec::new(),
            changes_shapes: false,
        };
        body.statements()
            .into_iter()
            .all(|term| found.accepts(term))
            .then_some(found)
    }

    fn accepts(&mut self, statement: &'a Term) -> bool {
        let Form::Assign { variable, value } = &statement.form else {
            return match self.call(statement) {
                Some((Builtin::Remove, operands)) => operands.iter().all(|one| self.is_each(one)),
                _ => statement.as_value() == Some(&Value::Done) || self.is_each(statement),
            };
        };
        let name = &variable.text;
        let Some((Builtin::Union | Builtin::Difference, operands)) = self.call(value) else {
            return name == self.each && self.is_each(value);
        };
        // Adding and cutting do not commute, so a variable gathers just once.
        let is_new = name != self.each && !self.gatherers.contains(&name);
        self.gatherers.push(name);
        let [so_far, more] = operands[..] else { return false };
        is_new && is_read_of(so_far, name) && self.is_each(more)
    }

    /// Whether `term` gives the loop's shape, perhaps moved in a way that is the same for all.
    fn is_each(&mut self, term: &'a Term) -> bool {
        let Some((builtin, operands)) = self.call(term) else { return is_read_of(term, self.each) };
        let Some((shape, amounts)) = operands.split_first() else { return false };
        self.changes_shapes = true;
        DISTRIBUTIVE.contains(&builtin.descriptor().name)
            && amounts
                .iter()
                .flat_map(|amount| amount.walk())
                .all(|part| self.is_invariant(part))
            && self.is_each(shape)
    }

    fn is_invariant(&self, part: &'a Term) -> bool {
        match &part.form {
            Form::Deref { variable } => !self.assigned.contains(&&variable.text),
            Form::Value(_) | Form::List { .. } | Form::Field { .. } => true,
            Form::Unary { .. } | Form::Binary { .. } => true,
            _ => {
                matches!(self.call(part), Some((Builtin::PlanarVector | Builtin::SpatialVector, _)))
            }
        }
    }

    fn call(&self, term: &'a Term) -> Option<(Builtin, Vec<&'a Term>)> {
        let Form::Call { .. } = term.form else { return None };
        let Callee::Builtin(binding) = self.program.callee(term)? else { return None };
        Some((binding.builtin, term.children().collect()))
    }
}

fn is_read_of(term: &Term, name: &Name) -> bool {
    matches!(&term.form, Form::Deref { variable } if variable.text == *name)
}

impl<'a> Analyser<'a> {
    /// Runs `source` with one turn for each stretch of `list`, if that comes to the same.
    pub(super) fn distribute(
        &mut self,
        source: Loop<'a>,
        list: &Symbolic,
    ) -> Attempt<Option<Flow>> {
        let Symbolic::Items(items) = list else { return Ok(None) };
        let shapes: Option<Vec<_>> = items.iter().map(Item::handle).collect();
        let (Some(shapes), Some(body)) = (shapes, Distribution::of(self.program, source)) else {
            return Ok(None);
        };
        let handles = &self.state.handles;
        // A run of phis may have one older solid in it many times, which would be moved as often.
        let may_repeat = |item: &Item| match item {
            Item::Shapes(id, ..) => handles[*id].provenance.oldest_source.is_some(),
            _ => false,
        };
        if body.changes_shapes && items.iter().any(may_repeat) {
            return Ok(None);
        }
        let mut replaced = Vec::new();
        for &name in &body.gatherers {
            match self.state.store(self.unit_at(source.span)).get(name) {
                Some(Symbolic::Empty) => {}
                Some(&Symbolic::Shape(id))
                    if handles[id].is_surely_present() && !shapes.contains(&id) =>
                {
                    replaced.push(id);
                }
                _ => return Ok(None),
            }
        }
        let flow = self.unroll(source, shapes.into_iter().map(Symbolic::Shape))?;
        // With no turn, a gatherer would still hold the very solid that it held before.
        let lengths = Vec::from_iter(items.iter().flat_map(Item::length_dependencies));
        for id in replaced {
            self.state.handles[id].aliased = Some(lengths.iter().copied().collect());
        }
        let unknown = Symbolic::unknown(lengths, source.span, Reason::LastTurn);
        self.store(source.span).insert(body.each.clone(), unknown);
        Ok(Some(flow))
    }
}
