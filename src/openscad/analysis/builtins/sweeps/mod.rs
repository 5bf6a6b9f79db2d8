//! Sweeps, lofts and helices. Each is a helper that is given its outlines as [`loops`].
//!
//! An outline that has no such form fixes what shapes it, and is then listed point by point. The
//! path and the other arguments are still offered.

mod loops;

use super::call::Call;
use super::spelling;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, blocked};
use crate::openscad::analysis::geometry::{Facts, Geometry};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::{Item, Symbolic};
use crate::openscad::analysis::types::Type;
use crate::openscad::helpers::{Helper, Sweeping};
use crate::openscad::ir::{Element, Expr, Function, Module, ModuleCall, StatementKind};
use loops::{Loops, Reader};

impl Sweeping {
    fn function(self, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        Function::Helper(Helper::Sweeping(self)).call(arguments)
    }

    fn module(self, arguments: impl IntoIterator<Item = Expr>) -> ModuleCall {
        Module::Helper(Helper::Sweeping(self)).call(arguments)
    }
}

impl Analyser<'_> {
    /// `sweep`.
    pub(super) fn sweep(&mut self, call: &Call) -> Attempt<Symbolic> {
        let twist = call.unless_usual("twist", 0.0)?;
        let scale = call.unless_usual("scale", 1.0)?;
        let closed = call.optional_data("closed")?.map(|closed| closed.expr.clone());
        let closed = closed.filter(|closed| closed.as_bool() != Some(false));
        let is_plain = twist.is_none() && scale.is_none() && closed.is_none();
        let outline = self.subject_loops(call)?;
        let helper = if is_plain {
            Sweeping::Sweep
        } else {
            Sweeping::TwistedSweep
        };
        let sweep = helper
            .module([outline, call.expr("path")?])
            .with_optional("twist", twist)
            .with_optional("scale", scale)
            .with_optional("closed", closed);
        let solid = self.swept(call, sweep)?;
        Ok(self.new_shape(solid, false))
    }

    /// `revolve` with a `pitch`.
    pub(super) fn helix(&mut self, call: &Call) -> Attempt<Symbolic> {
        let pitch = call.data("pitch")?;
        if pitch.number() == Some(0.0) {
            return self.make(call, spelling::revolve);
        }
        let mut outline = self.subject_loops(call)?;
        let sides = match self.sides_round_axis(call) {
            Ok(sides) => sides,
            Err(_) => {
                if outline.size > 1 {
                    outline = self.variables.define("profile", self.context.scope(), outline);
                }
                let radius = Sweeping::Width.function([outline.clone()]);
                self.sides(call, &Data::dynamic(radius, Type::Real, self.call_dependencies(call)))?
            }
        };
        let angle = call.unless_usual("angle", 360.0)?;
        let helix = Sweeping::Helix
            .module([outline])
            .with_optional("angle", angle.clone())
            .with("pitch", pitch.expr.clone())
            .with("n", sides.clone());
        let mut solid = self.swept(call, helix)?;
        if pitch.known.is_none() && !self.ranges().is_positive(pitch) {
            let angle = angle.unwrap_or_else(|| Expr::int(360));
            let revolve = Module::Helper(Helper::Revolve).call([angle, sides]);
            let subject = Vec::from_iter(self.subject_geometry(call)?);
            let ring = Geometry::instance(revolve, subject, Facts::default());
            let is_level = Data::derived(pitch.expr.equals_zero(), Type::Bool, [pitch]);
            solid = Geometry::branch(&is_level, ring, solid);
        }
        Ok(self.new_shape(solid, false))
    }

    /// `loft`.
    pub(super) fn loft(&mut self, call: &Call) -> Attempt<Symbolic> {
        let outlines = self.outlines_to_loft(call)?;
        let any = |holds: fn(&Loops) -> bool| outlines.iter().any(|(_, loops)| holds(loops));
        // A static loft has no more points than the lists of its outlines would.
        if any(|loops| loops.is_listed) && self.call_dependencies(call).is_empty() {
            return self.points(call, Reason::SweptOutline);
        }
        let mut list = Expr::comprehension(outlines.iter().map(|(element, _)| element.clone()));
        if any(|loops| !loops.is_single) {
            list = Sweeping::Paired.function([list]);
        }
        if any(|loops| !loops.is_upright) {
            list = Sweeping::Untangled.function([list]);
        }
        let solid = self.swept(call, Sweeping::Loft.module([list, call.expr("heights")?]))?;
        Ok(self.new_shape(solid, false))
    }

    /// The stretches of a loft's list of outlines, each with what is known of those in it.
    fn outlines_to_loft(&mut self, call: &Call) -> Attempt<Vec<(Element, Loops)>> {
        let (given, span) = (call.argument("outlines"), call.span());
        let Symbolic::Items(items) = given else {
            return blocked(given.data(span)?.dependencies.clone(), span, Reason::SolidList);
        };
        let mut shapes = Vec::new();
        for item in items.iter() {
            let handle = match item {
                Item::One(one) => self.handle_of(one, span)?,
                Item::Shapes(id, ..) => self.handle_of(&Symbolic::Shape(*id), span)?,
                _ => return blocked(item.length_dependencies(), span, Reason::SolidList),
            };
            shapes.push(self.geometry_of(handle));
        }
        // Two runs may come from one loop, and then their outlines take turns.
        let is_run = |(item, shape): &(&Item, &Geometry)| {
            item.one().is_none() && matches!(shape.kind, StatementKind::For { .. })
        };
        let runs = Vec::from_iter(items.iter().zip(&shapes).filter(is_run));
        if runs.len() > 1 {
            let deciders = runs.iter().flat_map(|(item, _)| item.length_dependencies());
            return blocked(deciders, span, Reason::SolidList);
        }
        let mut reader = Reader::new(self, span);
        let mut outlines = Vec::new();
        for (item, shape) in items.iter().zip(&shapes) {
            outlines.push(match item {
                Item::One(_) => {
                    let loops = reader.whole(shape)?;
                    (Element::item(loops.expr.clone()), loops)
                }
                _ => reader.run(shape, &item.length_dependencies())?,
            });
        }
        Ok(outlines)
    }

    /// The outline that `call` works on.
    fn subject_loops(&mut self, call: &Call) -> Attempt<Expr> {
        let subject = self.subject_geometry(call)?.expect("it is given an outline");
        Ok(Reader::new(self, call.span()).whole(&subject)?.expr)
    }

    /// The solid that `call` makes, written as `helper`.
    fn swept(&mut self, call: &Call, helper: ModuleCall) -> Attempt<Geometry> {
        let facts = Facts {
            node: self.concrete_node(call)?,
            dependencies: self.call_dependencies(call),
            may_vanish: self.subject_geometry(call)?.is_some_and(|it| it.facts.may_vanish),
            ..Facts::default()
        };
        let kind = StatementKind::Instance { calls: vec![helper], children: Vec::new() };
        Ok(Geometry::with_facts(kind, facts))
    }
}
