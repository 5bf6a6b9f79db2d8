//! Built-ins that measure a shape, or that place it by its bounds.

use super::call::Call;
use super::shapes::Spelling;
use super::vectors::{in_space, of_numbers};
use crate::eval::Value;
use crate::eval::builtins::{self, Builtin};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::bounds::{Measure, Measured};
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependency, blocked};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::{Item, Symbolic};
use crate::openscad::analysis::transform::{Transform, TransformKind};
use crate::openscad::analysis::types::Type;
use crate::openscad::ir::{BinaryOp, Expr};
use crate::syntax::Operator;

impl Analyser<'_> {
    /// The measurement of a static shape, or one that has a closed form. Any other is unknown.
    ///
    /// One in a report, or one that would need an `assert` of its own, is put off until a run finds
    /// that something needs it.
    pub(super) fn measure(&mut self, call: &Call) -> Attempt<Symbolic> {
        let mut dependencies = self.call_dependencies(call);
        let put_off = Dependency::Branch(call.span());
        let is_needed = self.division.is_static(put_off);
        if self.context.skips_measurements && !is_needed {
            dependencies.insert(put_off);
        } else if let Some(value) = self.run_concretely(call)? {
            return Ok(Data::constant(value).into());
        } else if let Some(measured) = self.of_bounds(call)? {
            if is_needed || measured.is_proved() {
                return arranged(call, &self.relied_on(measured));
            }
            dependencies.insert(put_off);
        }
        Ok(Symbolic::unknown(dependencies, call.span(), Reason::Measured))
    }

    /// The numbers that `call` gives, if it measures bounds that have a closed form.
    fn of_bounds(&mut self, call: &Call) -> Attempt<Option<Measured>> {
        let subject = call.subject().and_then(Symbolic::as_shape);
        let Some(handle) = subject.map(|id| self.state.handles[id].clone()) else {
            return Ok(None);
        };
        let axes = if handle.is_outline { 2 } else { 3 };
        let along_all = |measure| (0..axes).map(move |axis| (axis, measure));
        let wanted = match call.binding.builtin {
            _ if handle.aliased.is_some() => return Ok(None),
            Builtin::Bounds => {
                along_all(Measure::End(0)).chain(along_all(Measure::End(1))).collect()
            }
            Builtin::Size => along_all(Measure::Size).collect(),
            Builtin::Anchor => {
                match call.argument("words").as_data().and_then(|it| it.known.as_ref()) {
                    Some(Value::Str(words)) => anchor(words, axes),
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        };
        self.closed_form(&handle.geometry, &wanted, call.span())
    }

    /// The numbers that the measure `name` gives of `arguments`, and whether there may be no shape.
    fn for_placing(
        &mut self,
        call: &Call,
        name: &str,
        arguments: &[&str],
    ) -> Attempt<(Vec<Data>, bool)> {
        let binding = builtins::bind(name, arguments.len(), &[]).expect("there is such a measure");
        let arguments = arguments.iter().map(|name| call.argument(name).clone()).collect();
        let measure = Call { term: call.term, binding: &binding, arguments };
        if let Some(vector) = self.run_concretely(&measure)? {
            return Ok((Data::constant(vector).each().expect("it gives a vector"), false));
        }
        let Some(measured) = self.of_bounds(&measure)? else {
            return blocked(self.call_dependencies(&measure), call.span(), Reason::Placed);
        };
        let may_be_empty = measured.may_be_empty;
        Ok((self.relied_on(measured), may_be_empty))
    }
}

/// `numbers`, as the value that `call` gives: two corners, or a vector.
fn arranged(call: &Call, numbers: &[Data]) -> Attempt<Symbolic> {
    if call.binding.builtin != Builtin::Bounds {
        return Ok(of_numbers(call, &Vec::from_iter(numbers))?.into());
    }
    let corners = numbers.chunks(numbers.len() / 2).map(|corner| {
        Item::One(Symbolic::list(
            corner.iter().map(|number| Item::One(number.clone().into())).collect(),
        ))
    });
    Ok(Symbolic::list(corners.collect()))
}

/// What `words` name along each of so many `axes`. The last of those is the upright one.
fn anchor(words: &str, axes: usize) -> Vec<(usize, Measure)> {
    let mut measures = Vec::from_iter((0..axes).map(|axis| (axis, Measure::Middle)));
    let names = [(0, ["left", "right"]), (1, ["front", "back"]), (axes - 1, ["bottom", "top"])];
    for word in words.split_whitespace() {
        for (axis, ends) in names {
            if let Some(end) = ends.iter().position(|name| *name == word) {
                measures[axis].1 = Measure::End(end);
            }
        }
    }
    measures
}

/// `translate(point - anchor)`.
pub fn align(analyser: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let words = call.data("words")?;
    if words.known.is_none() {
        return blocked(words.dependencies.clone(), call.span(), Reason::Choice);
    }
    let (anchor, _) = analyser.for_placing(call, "anchor", &["shape", "words"])?;
    let target = match call.binding.descriptor().position("point") {
        Some(_) => in_space(call.data("point")?, 0),
        None => [0; 3].map(Data::int),
    };
    let pairs = target.iter().zip(&anchor);
    let amounts = pairs.map(|(to, from)| analyser.distance_between(from, to)).collect();
    Ok(Spelling::of_transform(Transform { kind: TransformKind::Translate, amounts }))
}

/// `scale`, by each size over the one that it is to replace. OpenSCAD's own `resize` keeps
/// proportion to the largest size and not the first, and counts skins of no volume in its bounds.
pub fn resize(analyser: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let (sides, may_be_empty) = analyser.for_placing(call, "size", &["shape"])?;
    let mut factors = Vec::new();
    for (name, side) in ["x", "y", "z"].into_iter().zip(&sides) {
        let Some(wanted) = call.optional_data(name)? else {
            factors.push(None);
            continue;
        };
        let mut factor = analyser.binary(Operator::Div, wanted, side, call.span())?;
        if may_be_empty {
            let has_size = side.expr.binary(BinaryOp::Gt, &Expr::int(0));
            let guarded = has_size.conditional(&factor.expr, &Expr::int(1));
            factor = Data::derived(guarded, Type::Real, [wanted, side]);
        }
        factors.push(Some(factor));
    }
    let Some(first) = factors.iter().flatten().next().cloned() else {
        return analyser.context.would_fail(call.span());
    };
    let amounts = match factors.iter().flatten().count() {
        1 => vec![first],
        _ => factors
            .into_iter()
            .map(|factor| factor.unwrap_or_else(|| first.clone()))
            .collect(),
    };
    Ok(Spelling::of_transform(Transform { kind: TransformKind::Scale, amounts }))
}
