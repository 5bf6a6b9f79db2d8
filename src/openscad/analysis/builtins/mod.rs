//! Calls of built-ins: how each is written in OpenSCAD, and what it does to handles and the scene.
//!
//! [`Analyser::builtin`] has an arm for every [`Builtin`] and no wildcard, so one with no spelling
//! does not compile. An arm says only how the call is written. What it means is left to the
//! evaluator, which is run beside it whenever the arguments are static.

mod booleans;
mod call;
mod commands;
mod concrete;
mod maths;
mod measures;
mod parts;
mod placing;
mod rounding;
mod segments;
mod shapes;
mod spelling;
mod sweeps;
mod text;
mod vectors;

pub use parts::Parts;

use super::Analyser;
use super::division::Attempt;
use super::symbolic::Symbolic;
use super::transform::TransformKind;
use crate::eval::Term;
use crate::eval::builtins::{Binding, Builtin};
use crate::model::Operation;
use crate::openscad::analysis::reason::Reason;
use crate::openscad::helpers::Helper;
use crate::openscad::ir::Function;
use call::Call;

impl<'a> Analyser<'a> {
    /// Runs the arguments of the call `term`, and then the built-in.
    pub(super) fn call_builtin(&mut self, term: &'a Term, binding: &Binding) -> Attempt<Symbolic> {
        use Builtin::{Assert, AssertWithMessage, Print, Require, RequireWithMessage};
        let outside = self.context.skips_measurements;
        let only_reports = matches!(binding.builtin, Assert | AssertWithMessage | Print);
        let guards = matches!(binding.builtin, Require | RequireWithMessage);
        self.context.skips_measurements = only_reports || (outside && !guards);
        let arguments = self.operands(term);
        self.context.skips_measurements = outside;
        let call = Call { term, binding, arguments: arguments? };
        let result = self.builtin(&call)?;
        self.hand_on_comments(&call, &result);
        Ok(result)
    }

    /// These write their subject afresh or as points, so what is said of it goes on the result.
    fn hand_on_comments(&self, call: &Call, result: &Symbolic) {
        use Builtin::{Chamfer, Fillet, Sweep, Wrap};
        if matches!(call.binding.builtin, Fillet | Chamfer | Sweep | Wrap)
            && let Some(subject) = call.subject().and_then(Symbolic::as_shape)
            && let Some(result) = result.as_shape()
        {
            let geometry = |handle| &self.state.handles[handle].geometry;
            geometry(result).clone().with_comments_of(geometry(subject));
        }
    }

    fn builtin(&mut self, call: &Call) -> Attempt<Symbolic> {
        match call.binding.builtin {
            Builtin::Cube | Builtin::BoxOfSize => self.make(call, spelling::cube),
            Builtin::CubeOfSides | Builtin::Box => self.make(call, spelling::cuboid),
            Builtin::Sphere | Builtin::SphereByDiameter => self.make(call, spelling::sphere),
            Builtin::SphereAt | Builtin::SphereAtByDiameter => self.make(call, spelling::sphere_at),
            Builtin::Cylinder | Builtin::CylinderByDiameter => self.make(call, spelling::cylinder),
            Builtin::Rod | Builtin::RodByDiameter => self.make(call, spelling::rod),
            Builtin::Cone | Builtin::ConeByDiameter => self.make(call, spelling::cone),
            Builtin::Torus => self.make(call, spelling::torus),
            Builtin::Pyramid => self.make(call, spelling::pyramid),
            Builtin::Tetrahedron => self.make(call, spelling::tetrahedron),
            Builtin::Polyhedron if self.outcome.bent_polyhedra.contains(&call.span()) => {
                self.points(call, Reason::BentFaces)
            }
            Builtin::Polyhedron => self.make(call, spelling::polyhedron),
            Builtin::Import => self.points(call, Reason::Choice),
            Builtin::Surface => self.points(call, Reason::Relief),

            Builtin::Circle | Builtin::CircleByDiameter => self.make(call, spelling::circle),
            Builtin::Rect => self.make(call, spelling::rect),
            Builtin::Polygon => self.make(call, spelling::polygon),
            Builtin::Text => self.text(call),
            Builtin::Offset => self.make(call, spelling::offset),
            Builtin::Extrude => self.make(call, spelling::extrude),
            Builtin::Revolve if call.optional("pitch").is_some() => self.helix(call),
            Builtin::Revolve => self.make(call, spelling::revolve),
            Builtin::Sweep => self.sweep(call),
            Builtin::Loft => self.loft(call),
            Builtin::Wrap => self.wrap(call),
            Builtin::Projection | Builtin::Section => self.points(call, Reason::Projected),

            Builtin::Translate | Builtin::TranslateOutline => {
                self.transform(call, TransformKind::Translate)
            }
            Builtin::TranslateAxes => self.transform_axes(call, TransformKind::Translate),
            Builtin::TranslateBy => self.transform_by(call, TransformKind::Translate, "point"),
            Builtin::Rotate => self.transform(call, TransformKind::Rotate),
            Builtin::RotateAxes => self.change(call, placing::rotate_axes),
            Builtin::RotateAbout => self.change(call, placing::rotate_about),
            Builtin::Scale | Builtin::ScaleOutline => self.transform(call, TransformKind::Scale),
            Builtin::ScaleAxes => self.transform_axes(call, TransformKind::Scale),
            Builtin::ScaleBy => self.transform_by(call, TransformKind::Scale, "k"),
            Builtin::Resize => self.change(call, measures::resize),
            Builtin::MirrorAxes => self.transform_axes(call, TransformKind::Mirror),
            Builtin::MirrorBy => self.transform_by(call, TransformKind::Mirror, "normal"),
            Builtin::Mirror | Builtin::MirrorOutline => self.transform(call, TransformKind::Mirror),
            Builtin::Transform => self.transform(call, TransformKind::Matrix),
            Builtin::Align | Builtin::AlignTo => self.change(call, measures::align),
            Builtin::Color => self.change(call, spelling::color),

            Builtin::Union => self.combine(call, Operation::Union),
            Builtin::Difference => self.combine(call, Operation::Difference),
            Builtin::Intersection => self.combine(call, Operation::Intersection),
            Builtin::Hull => self.combine(call, Operation::Hull),
            Builtin::Minkowski => self.combine(call, Operation::Minkowski),
            Builtin::Fillet | Builtin::Chamfer => self.round(call),

            Builtin::Copy => self.copy(call),
            Builtin::Remove => self.remove(call),
            Builtin::Export => self.export(call),
            Builtin::Init | Builtin::InitPicture | Builtin::Clear => self.clear(call),
            Builtin::Paint | Builtin::PaintNamed => self.paint(call),
            Builtin::Segments => Ok(self.set_segments(call)),
            Builtin::Test => Ok(Symbolic::Empty),
            Builtin::Backend => self.backend(call),
            Builtin::Print | Builtin::PrintBlank => Ok(Symbolic::Done),
            Builtin::Assert | Builtin::Require => self.check(call, None),
            Builtin::AssertWithMessage | Builtin::RequireWithMessage => {
                self.check(call, Some(call.argument("message")))
            }

            Builtin::Volume
            | Builtin::Area
            | Builtin::Bodies
            | Builtin::Overlap
            | Builtin::Clearance
            | Builtin::Thickness
            | Builtin::Overhang
            | Builtin::Bounds
            | Builtin::Size
            | Builtin::Anchor => self.measure(call),

            Builtin::IntToReal => self.calculate(call, None),
            Builtin::RealToInt => self.calculate(call, Some(Function::Helper(Helper::Truncate))),
            Builtin::Floor => self.calculate(call, Some(Function::Floor)),
            Builtin::Ceil => self.calculate(call, Some(Function::Ceil)),
            Builtin::Round => self.calculate(call, Some(Function::Round)),
            Builtin::Sin => self.calculate(call, Some(Function::Sin)),
            Builtin::Cos => self.calculate(call, Some(Function::Cos)),
            Builtin::Tan => self.calculate(call, Some(Function::Tan)),
            Builtin::Asin => self.calculate(call, Some(Function::Asin)),
            Builtin::Acos => self.calculate(call, Some(Function::Acos)),
            Builtin::Atan => self.calculate(call, Some(Function::Atan)),
            Builtin::Atan2 => self.calculate(call, Some(Function::Atan2)),
            Builtin::Sqrt => self.calculate(call, Some(Function::Sqrt)),
            Builtin::Pow => self.calculate(call, Some(Function::Pow)),
            Builtin::Exp => self.calculate(call, Some(Function::Exp)),
            Builtin::Ln => self.calculate(call, Some(Function::Ln)),
            Builtin::Abs => self.calculate(call, Some(Function::Abs)),
            Builtin::Min => self.calculate(call, Some(Function::Min)),
            Builtin::Max => self.calculate(call, Some(Function::Max)),
            Builtin::Str => self.string(call),
            Builtin::Len => self.length(call),
            Builtin::Append => self.append(call),
            Builtin::Reverse => self.reverse(call),
            Builtin::Sum => self.derive(call, vectors::sum),
            Builtin::StepsBy => self.derive(call, vectors::steps_by),
            Builtin::StepsCounted => self.derive(call, vectors::steps_counted),

            Builtin::PlanarVector | Builtin::SpatialVector => {
                self.derive(call, vectors::of_numbers)
            }
            Builtin::VectorOfList => self.derive(call, vectors::of_list),
            Builtin::Norm => self.derive(call, vectors::norm),
            Builtin::Unit => self.derive(call, vectors::unit),
            Builtin::Dot => self.derive(call, vectors::dot),
            Builtin::Cross => self.derive(call, vectors::cross),
        }
    }
}
