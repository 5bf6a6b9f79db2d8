//! Transforms that are given a point, named axes or a line.

use super::call::Call;
use super::shapes::Spelling;
use super::vectors::{coordinates, in_space};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::Attempt;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::transform::{Transform, TransformKind};
use crate::openscad::analysis::types::Type;
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{Expr, Function, Module, UnaryOp};

const AXES: [&str; 3] = ["x", "y", "z"];

impl Analyser<'_> {
    /// The call's subject, transformed by the number or the point that is its argument `name`.
    pub(super) fn transform_by(
        &mut self,
        call: &Call,
        kind: TransformKind,
        name: &str,
    ) -> Attempt<Symbolic> {
        self.change(call, |_, call| Ok(by_argument(kind, call.data(name)?)))
    }

    /// The call's subject, transformed along the axes that it names.
    pub(super) fn transform_axes(&mut self, call: &Call, kind: TransformKind) -> Attempt<Symbolic> {
        self.change(call, |_, call| by_axes(call, kind))
    }
}

fn by_argument(kind: TransformKind, given: &Data) -> Spelling {
    let whole = Transform { kind, amounts: vec![given.clone()] };
    let calls = vec![whole.call()];
    let may_be_number = matches!(kind, TransformKind::Rotate | TransformKind::Scale);
    let transform = match given.ty {
        // OpenSCAD tells a number from a point as it runs, but no loop can be summed up by that.
        Type::Any | Type::Opaque if may_be_number => None,
        Type::Int | Type::Real | Type::Number(_) | Type::Never => Some(whole),
        _ => Some(Transform { kind, amounts: in_space(given, kind.neutral()).into() }),
    };
    Spelling { calls, transform }
}

fn by_axes(call: &Call, kind: TransformKind) -> Attempt<Spelling> {
    let has_z = kind == TransformKind::Rotate || call.optional("z").is_some();
    let mut amounts = Vec::new();
    for name in &AXES[..2 + usize::from(has_z)] {
        let given = call.optional_data(name)?.cloned();
        amounts.push(given.unwrap_or_else(|| Data::int(kind.neutral())));
    }
    Ok(Spelling::of_transform(Transform { kind, amounts }))
}

/// `rotate([x, y, z])`, between two moves if it is about a point.
pub fn rotate_axes(_: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let turn = by_axes(call, TransformKind::Rotate)?;
    about_point(call, turn)
}

/// `rotate(angle)` or `rotate(a = angle, v = axis)`, between two moves if it is about a point.
pub fn rotate_about(_: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let angle = call.data("angle")?;
    let Some(axis) = call.optional_data("axis")? else {
        let turn = by_argument(TransformKind::Rotate, angle);
        return about_point(call, turn);
    };
    let direction = spatial_expr(axis);
    let matrix =
        Function::Helper(Helper::AxialRotation).call([angle.expr.clone(), direction.clone()]);
    let turn = Spelling {
        transform: Some(Transform::of_matrix(matrix, [angle, axis])),
        ..Spelling::of([Module::Rotate.with("a", angle.expr.clone()).with("v", direction)])
    };
    about_point(call, turn)
}

/// A point as a list of three numbers.
fn spatial_expr(point: &Data) -> Expr {
    match coordinates(point) {
        Some(numbers) if numbers.len() == 3 => point.expr.clone(),
        _ => Expr::list(Data::exprs(&in_space(point, 0))),
    }
}

/// `turn`, which is about the origin, made about the call's point if it has one.
fn about_point(call: &Call, mut turn: Spelling) -> Attempt<Spelling> {
    let Some(centre) = call.optional_data("about")? else { return Ok(turn) };
    let there = spatial_expr(centre);
    let back = there.unary(UnaryOp::Neg);
    turn.calls.insert(0, Module::Translate.call([there.clone()]));
    turn.calls.push(Module::Translate.call([back.clone()]));
    turn.transform = turn.transform.map(|inner| {
        let [there, back] =
            [there, back].map(|by| Function::Helper(Helper::Translation).call([by]));
        let matrix = there.times(&inner.matrix()).times(&back);
        Transform::of_matrix(matrix, inner.amounts.iter().chain([centre]))
    });
    Ok(turn)
}
