//! How each solid and outline is written in OpenSCAD.

use super::call::Call;
use super::segments::greatest;
use super::shapes::Spelling;
use crate::eval::Value;
use crate::model::STRETCH_SLICES;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, blocked};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::types::Type;
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{Expr, Function, Module, ModuleCall};
use crate::openscad::spell;
use crate::syntax::Operator;

/// `cube(e)`.
pub fn cube(_: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let cube = Module::Cube.call([call.expr(call.binding.descriptor().parameters[0].name)?]);
    Ok(Spelling::of([cube.with_optional("center", call.center()?)]))
}

/// `cube([x, y, z])`.
pub fn cuboid(_: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let cube = Module::Cube.call([call.vector(&["x", "y", "z"])?]);
    Ok(Spelling::of([cube.with_optional("center", call.center()?)]))
}

/// The size of a round thing.
struct Round {
    /// `r` or `d`, as the call and OpenSCAD both name it.
    label: &'static str,
    given: Expr,
    radius: Data,
}

impl Round {
    fn of(analyser: &mut Analyser, call: &Call) -> Attempt<Self> {
        let label = if call.binding.descriptor().position("r").is_some() {
            "r"
        } else {
            "d"
        };
        let given = call.data(label)?;
        let radius = if label == "r" {
            given.clone()
        } else {
            half(analyser, call, given)?
        };
        Ok(Self { label, given: given.expr.clone(), radius })
    }

    fn call(&self, module: Module) -> ModuleCall {
        module.with(self.label, self.given.clone())
    }
}

fn half(analyser: &mut Analyser, call: &Call, diameter: &Data) -> Attempt<Data> {
    analyser.simplified(Operator::Div, diameter, &Data::constant(Value::Real(2.0)), call.span())
}

/// `sphere(r)`.
pub fn sphere(analyser: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let round = Round::of(analyser, call)?;
    let sides = analyser.sides(call, &round.radius)?;
    Ok(Spelling::of([round.call(Module::Sphere).with("$fn", sides)]))
}

/// `translate([x, y, z]) sphere(r)`.
pub fn sphere_at(analyser: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let mut spelling = sphere(analyser, call)?;
    let centre = call.vector(&["x", "y", "z"])?;
    spelling.calls.insert(0, Module::Translate.call([centre]));
    Ok(spelling)
}

/// `cylinder(r, h)`.
pub fn cylinder(analyser: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let round = Round::of(analyser, call)?;
    let cylinder = round
        .call(Module::Cylinder)
        .with("h", call.expr("h")?)
        .with_optional("center", call.center()?)
        .with("$fn", analyser.sides(call, &round.radius)?);
    Ok(Spelling::of([cylinder]))
}

/// The helper `rod([x, y, z], r)`.
pub fn rod(analyser: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let radius = Round::of(analyser, call)?.radius;
    let end = call.vector(&["x", "y", "z"])?;
    let rod = Module::Helper(Helper::Rod).call([end, radius.expr.clone()]);
    Ok(Spelling::of([rod.with("$fn", analyser.sides(call, &radius)?)]))
}

/// `cylinder(r1, r2, h)`, with the sides of the wider end.
pub fn cone(analyser: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let Round { label, radius: bottom, .. } = Round::of(analyser, call)?;
    let top = match label {
        "r" => call.optional_data("top")?.cloned(),
        _ => call
            .optional_data("top_d")?
            .map(|top| half(analyser, call, top))
            .transpose()?,
    };
    let radii = Vec::from_iter([&bottom].into_iter().chain(&top).cloned());
    let sides = analyser.sides(call, &greatest(&radii))?;
    let top = top.map_or(Expr::int(0), |top| top.expr.clone());
    Ok(Spelling::of([frustum(call, [bottom.expr.clone(), top], call.expr("h")?, sides)?]))
}

/// The helper `torus(r, R, …)`, whose ring has the sides of its outer edge.
pub fn torus(analyser: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let tube = call.data("r")?;
    let ring = call.data("R")?;
    let tube_sides = analyser.sides(call, tube)?;
    let outer = analyser.binary(Operator::Add, ring, tube, call.span())?;
    let arguments = Data::exprs([tube, ring]).chain([tube_sides, analyser.sides(call, &outer)?]);
    Ok(Spelling::of([Module::Helper(Helper::Torus).call(arguments)]))
}

/// A cone of four sides, turned so that its edges lie along the axes.
pub fn pyramid(_: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let radius = call.expr("e")?.over(&Function::Sqrt.call([Expr::int(2)]));
    let cone = frustum(call, [radius, Expr::int(0)], call.expr("h")?, Expr::int(4))?;
    Ok(Spelling::of([Module::Rotate.call([Expr::int(45)]), cone]))
}

/// A cone of three sides.
pub fn tetrahedron(_: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let edge = call.expr("e")?;
    let radius = edge.over(&Function::Sqrt.call([Expr::int(3)]));
    let height = edge.times(&Function::Sqrt.call([Expr::int(2).over(&Expr::int(3))]));
    Ok(Spelling::of([frustum(call, [radius, Expr::int(0)], height, Expr::int(3))?]))
}

fn frustum(call: &Call, radii: [Expr; 2], height: Expr, sides: Expr) -> Attempt<ModuleCall> {
    let [bottom, top] = radii;
    Ok(Module::Cylinder
        .with("r1", bottom)
        .with("r2", top)
        .with("h", height)
        .with_optional("center", call.center()?)
        .with("$fn", sides))
}

/// The helper `solid(points, faces)`.
pub fn polyhedron(_: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let arguments = [call.expr("points")?, call.expr("faces")?];
    Ok(Spelling::of([Module::Helper(Helper::Polyhedron).call(arguments)]))
}

/// `circle(r)`.
pub fn circle(analyser: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let round = Round::of(analyser, call)?;
    let sides = analyser.sides(call, &round.radius)?;
    Ok(Spelling::of([round.call(Module::Circle).with("$fn", sides)]))
}

/// `square([x, y])`.
pub fn rect(_: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let square = Module::Square.call([call.vector(&["x", "y"])?]);
    Ok(Spelling::of([square.with_optional("center", call.center()?)]))
}

/// `polygon(points)`.
pub fn polygon(_: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    Ok(Spelling::of([Module::Polygon.call([call.expr("points")?])]))
}

/// `offset(r)`, whose corners are as round as a circle of that radius, or `offset(delta)`.
pub fn offset(analyser: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let distance = call.data("d")?;
    if let Some(corners) = call.optional_data("corners")? {
        let Some(Value::Str(word)) = &corners.known else {
            return blocked(corners.dependencies.clone(), call.span(), Reason::Choice);
        };
        if word.as_str() != "round" {
            let chamfer = (word.as_str() == "chamfer").then(|| Expr::literal(Value::Bool(true)));
            let offset = Module::Offset.with("delta", distance.expr.clone());
            return Ok(Spelling::of([offset.with_optional("chamfer", chamfer)]));
        }
    }
    let radius = Data {
        known: distance.number().map(|distance| Value::Real(distance.abs())),
        ..Data::derived(Function::Abs.call([distance.expr.clone()]), Type::Real, [distance])
    };
    let offset = Module::Offset.with("r", distance.expr.clone());
    Ok(Spelling::of([offset.with("$fn", analyser.sides(call, &radius)?)]))
}

/// `linear_extrude`, or the helper for a twist. `$fn = 3` keeps newer versions from subdividing
/// the outline.
pub fn extrude(analyser: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let is_stretched = call
        .optional_data("scale")?
        .is_some_and(|scale| matches!(scale.ty, Type::List(_) | Type::Vector));
    let straight = Module::LinearExtrude
        .with("height", call.expr("h")?)
        .with_optional("center", call.optional_data("center")?.map(|center| center.expr.clone()))
        .with_optional("scale", call.unless_usual("scale", 1.0)?);
    let fewest = Expr::int(if is_stretched { STRETCH_SLICES as i32 } else { 1 });
    let Some(twist) = call.unless_usual("twist", 0.0)? else {
        let sliced = || straight.clone().with("slices", fewest).with("$fn", Expr::int(3));
        return Ok(Spelling::of([if is_stretched { sliced() } else { straight }]));
    };
    let degrees = Function::Abs.call([twist.clone()]);
    let steps = match analyser.asked_segments(call)? {
        Some(per_turn) => degrees.times(&per_turn).over(&Expr::int(360)),
        None => degrees,
    };
    let slices = Function::Max.call([fewest, Function::Ceil.call([steps])]);
    let twisted = straight.with("twist", twist).with("slices", slices);
    Ok(Spelling::of([ModuleCall { module: Module::Helper(Helper::Twist), ..twisted }]))
}

/// `rotate_extrude`, which with no `angle` starts at -X in every version, or else the helper.
pub fn revolve(analyser: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let sides = analyser.sides_round_axis(call)?;
    Ok(match call.unless_usual("angle", 360.0)? {
        Some(angle) => Spelling::of([Module::Helper(Helper::Revolve).call([angle, sides])]),
        None => Spelling::of([
            Module::Rotate.call([Expr::int(180)]),
            Module::RotateExtrude.with("$fn", sides),
        ]),
    })
}

/// `color`. OpenSCAD knows most names and the hexadecimal forms, but not `rgb(…)` and the like.
pub fn color(_: &mut Analyser, call: &Call) -> Attempt<Spelling> {
    let colour = call.data("color")?;
    let expr = match &colour.known {
        Some(Value::Str(text))
            if !is_openscad_colour(text)
                && let Ok(parsed) = csscolorparser::parse(text) =>
        {
            let [red, green, blue, _] = parsed.to_rgba8();
            Expr::literal(Value::string(spell::hex_colour([red, green, blue])))
        }
        _ => colour.expr.clone(),
    };
    Ok(Spelling::of([Module::Color.call([expr])]))
}

fn is_openscad_colour(text: &str) -> bool {
    let is_named = csscolorparser::NAMED_COLORS.keys().any(|name| name.as_str() == text);
    text.starts_with('#') || (is_named && text != "rebeccapurple")
}
