//! How each built-in is written in OpenSCAD. What it means, and which arguments it takes, is left to
//! the one table in `eval/builtins`: a row with no spelling here needs constant arguments, and is run.

use super::calls::Call;
use super::expr::{Expr, Level, Ref};
use super::linear::always_exceeds;
use super::machine::Machine;
use super::symbol::{Attempt, Data, Kind, blocked};
use crate::eval::Value;
use crate::model::{Operation, segments_for};
use crate::openscad::helpers::Helper;
use crate::openscad::spell;
use crate::syntax::Operator;

pub enum Spelling {
    /// A new shape from numbers, or from the first argument if that is one.
    Makes(&'static str),
    /// A change to the first argument, in place.
    Changes(&'static str),
    Combines(Operation),
    Gives(&'static str, Gives),
    Other,
}

pub enum Gives {
    Int,
    Real,
    /// An int if all its arguments are.
    Alike,
}

/// `{x}` is an argument, `{(x)}` the same in brackets if need be, `{sides r}` the count of segments for
/// the sum of those radii or, with `|` between, the greater, and `{@name}` a helper.
pub fn spelling(name: &str, required: usize) -> Spelling {
    use Spelling::{Changes, Combines, Makes};
    match (name, required) {
        ("cube", 1) => Makes("cube({e}{center})"),
        ("cube" | "box", _) => Makes("cube([{x}, {y}, {z}]{center})"),
        ("sphere", 1) => Makes("sphere(r = {r}, $fn = {sides r})"),
        ("sphere", _) => Makes("translate([{x}, {y}, {z}]) sphere(r = {r}, $fn = {sides r})"),
        ("cylinder", 2) => Makes("cylinder(r = {r}, h = {h}{center}, $fn = {sides r})"),
        ("cylinder", _) => Makes("{@rod}([{x}, {y}, {z}], {r}, $fn = {sides r})"),
        ("cone", _) => {
            Makes("cylinder(r1 = {r}, r2 = {top}, h = {h}{center}, $fn = {sides r|top})")
        }
        ("torus", _) => Makes("{@torus}({r}, {R}, {sides r}, {sides R+r})"),
        ("pyramid", _) => {
            Makes("rotate(45) cylinder(r1 = {(e)} / sqrt(2), r2 = 0, h = {h}{center}, $fn = 4)")
        }
        ("tetrahedron", _) => Makes(
            "cylinder(r1 = {(e)} / sqrt(3), r2 = 0, h = {(e)} * sqrt(2 / 3){center}, $fn = 3)",
        ),
        ("polyhedron", _) => Makes(
            "polyhedron({points}, [for (face = {faces}) [for (i = [len(face) - 1 : -1 : 0]) face[i]]])",
        ),
        ("circle", _) => Makes("circle(r = {r}, $fn = {sides r})"),
        ("rect", _) => Makes("square([{x}, {y}]{center})"),
        ("polygon", _) => Makes("polygon({points})"),
        ("offset", _) => Makes("offset(r = {d}, $fn = {sides d})"),
        ("extrude", _) => Makes("linear_extrude(height = {h}{taper}{twisting})"),
        ("revolve", _) => Makes("{turning}"),
        ("translate", 4) => Changes("translate([{x}, {y}, {z}])"),
        ("translate", _) => Changes("translate([{x}, {y}])"),
        ("rotate", 4) => Changes("rotate([{x}, {y}, {z}])"),
        ("rotate", _) => Changes("rotate({angle})"),
        ("scale", 4) => Changes("scale([{x}, {y}, {z}])"),
        ("scale", 3) => Changes("scale([{x}, {y}])"),
        ("scale", _) => Changes("scale({k})"),
        ("mirror", 4) => Changes("mirror([{nx}, {ny}, {nz}])"),
        ("mirror", _) => Changes("mirror([{nx}, {ny}])"),
        ("transform", _) => Changes("multmatrix({rows})"),
        ("color", _) => Changes("color({color})"),
        ("union", _) => Combines(Operation::Union),
        ("difference", _) => Combines(Operation::Difference),
        ("intersection", _) => Combines(Operation::Intersection),
        ("hull", _) => Combines(Operation::Hull),
        ("minkowski", _) => Combines(Operation::Minkowski),
        ("int2real", _) => Spelling::Gives("{n}", Gives::Real),
        ("real2int", _) => Spelling::Gives("{@trunc}({x})", Gives::Int),
        ("floor" | "ceil" | "round" | "len", _) => Spelling::Gives("{same}", Gives::Int),
        (
            "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "atan2" | "sqrt" | "pow" | "exp"
            | "ln",
            _,
        ) => Spelling::Gives("{same}", Gives::Real),
        ("abs" | "min" | "max", _) => Spelling::Gives("{same}", Gives::Alike),
        _ => Spelling::Other,
    }
}

impl Machine<'_> {
    pub fn fill(&mut self, call: &Call, template: &str) -> Attempt<Expr> {
        let (mut pattern, mut inner, mut rest) = (String::new(), Vec::new(), template);
        while let Some((text, (hole, after))) = rest
            .split_once('{')
            .and_then(|(text, open)| Some((text, open.split_once('}')?)))
        {
            pattern = pattern + text + "{}";
            inner.push(self.hole(call, hole)?);
            rest = after;
        }
        Ok(if template == "{n}" {
            inner.remove(0)
        } else {
            Expr::atom(&(pattern + rest), inner)
        })
    }

    fn hole(&mut self, call: &Call, hole: &str) -> Attempt<Expr> {
        let span = call.term.span;
        let option = |name: &str, usual: f64| {
            call.argument(name)
                .map(|value| value.data(span))
                .transpose()
                .map(|value| {
                    value
                        .filter(|value| {
                            !value.expr.free.is_empty() || value.number() != Some(usual)
                        })
                        .cloned()
                })
        };
        if let Some(helper) = Helper::ALL
            .into_iter()
            .find(|helper| hole.strip_prefix('@') == Some(helper.name()))
        {
            return Ok(Expr::name(Ref::Helper(helper)));
        }
        if let Some(radii) = hole.strip_prefix("sides ") {
            let given: Vec<Data> = radii
                .split(['+', '|'])
                .filter(|name| call.argument(name).is_some())
                .map(|name| call.data(name))
                .collect::<Attempt<_>>()?;
            let radius = match &given[..] {
                [a, b] if radii.contains('+') => self.binary(Operator::Add, a, b, span)?,
                [d] if radii == "d" => Data {
                    known: d.known.clone(),
                    ..Data::from(Expr::atom("abs({})", [d.expr.clone()]), Kind::Real, [d])
                },
                _ => greatest(&given),
            };
            return self
                .asked_segments(call)?
                .map_or_else(|| Ok(self.segments_for(&radius)), Ok);
        }
        Ok(match hole {
            "center" => match call.argument("center").map_or(Ok(Expr::text("true")), |centred| {
                centred.data(span).map(|data| data.expr.clone())
            })? {
                centred if centred.is(&Expr::literal(Value::Bool(false))) => Expr::text(""),
                centred => Expr::atom(", center = {}", [centred]),
            },
            "taper" => option("scale", 1.0)?
                .map_or(Expr::text(""), |scale| Expr::atom(", scale = {}", [scale.expr])),
            "twisting" => match option("twist", 0.0)? {
                Some(twist) => {
                    let per_turn = self.asked_segments(call)?.map_or(Expr::text(""), |count| {
                        Expr::atom(" * {} / 360", [count.at(Level::Unary)])
                    });
                    Expr::atom(
                        ", twist = {}, slices = max(1, ceil(abs({}){})), $fn = 3",
                        [twist.expr.clone(), twist.expr, per_turn],
                    )
                }
                None => Expr::text(""),
            },
            "turning" => {
                let count = self
                    .asked_segments(call)?
                    .map_or_else(|| self.segments_round_axis(call), Ok)?;
                match option("angle", 360.0)? {
                    Some(angle) => Expr::call(Ref::Helper(Helper::Revolve), [angle.expr, count]),
                    None => Expr::atom("rotate(180) rotate_extrude($fn = {})", [count]),
                }
            }
            "color" => match call.data("color")? {
                // OpenSCAD knows the names and the hexadecimal forms, but not `rgb(…)` and the like.
                Data { known: Some(Value::Str(name)), .. }
                    if !name.starts_with('#')
                        && !csscolorparser::NAMED_COLORS.keys().any(|known| {
                            known.as_str() == name.as_str() && name.as_str() != "rebeccapurple"
                        }) =>
                {
                    let [red, green, blue, _] =
                        csscolorparser::parse(&name).unwrap_or_default().to_rgba8();
                    Expr::text(&spell::colour([red, green, blue]))
                }
                colour => colour.expr,
            },
            "same" => {
                let arguments = call.all_data()?;
                let as_list = |data: &&Data| matches!(data.kind, Kind::List(_) | Kind::Any);
                let spread = if arguments.len() > 1 && arguments.iter().any(as_list) {
                    "concat({})"
                } else {
                    "{}"
                };
                // An int is never -0, but OpenSCAD's `-i` may be, and `atan2` tells the two apart.
                let unsigned = |data: &Data| {
                    if call.binding.row.name == "atan2"
                        && data.kind != Kind::Real
                        && data.known.is_none()
                    {
                        data.expr.infix("+", Level::Sum, &Expr::text("0"))
                    } else {
                        data.expr.clone()
                    }
                };
                Expr::atom(
                    &format!("{}({spread})", call.binding.row.name),
                    [Expr::joined(arguments.into_iter().map(unsigned))],
                )
            }
            _ if hole.starts_with('(') => {
                call.data(hole.trim_matches(['(', ')']))?.expr.at(Level::Product)
            }
            _ => call.data(hole)?.expr,
        })
    }

    fn asked_segments(&self, call: &Call) -> Attempt<Option<Expr>> {
        match call.argument("segments").or(self.world.segments.as_ref()) {
            Some(count) => Ok(Some(count.data(call.term.span)?.expr.clone())),
            None => Ok(self
                .real
                .settings
                .segments
                .map(|count| Expr::text(&count.to_string()))),
        }
    }

    fn segments_for(&self, radius: &Data) -> Expr {
        match radius.number() {
            Some(radius) => {
                Expr::text(&segments_for(radius.abs(), self.real.settings.tolerance).to_string())
            }
            None => Expr::call(Ref::Helper(Helper::Segments), [radius.expr.clone()]),
        }
    }

    fn segments_round_axis(&mut self, call: &Call) -> Attempt<Expr> {
        let span = call.term.span;
        let facts = self
            .shape_of(call.subject(), span)?
            .map(|handle| handle.figure.facts.clone())
            .unwrap_or_default();
        let reach = facts.reach.and_then(|reach| self.distances_from_axis(reach));
        match (facts.real.and_then(|node| self.real.model.region(node).ok()), reach) {
            (Some(region), _) => {
                let bounds = region.bounds();
                Ok(self.segments_for(&Data::constant(Value::Real(
                    bounds.max.x.max(-bounds.min.x).max(0.0),
                ))))
            }
            (_, Some(reach)) => {
                let is_outdone = |x: &Data| {
                    reach
                        .iter()
                        .any(|other| always_exceeds(other, x, &self.outcome.parameters))
                };
                let mut contenders: Vec<Data> =
                    reach.iter().filter(|x| !is_outdone(x)).cloned().collect();
                contenders.dedup_by(|a, b| a.expr.is(&b.expr));
                Ok(self.segments_for(&greatest(&contenders)))
            }
            _ => blocked(
                facts.opens,
                span,
                "shapes an outline whose size sets the segments of `revolve` (give that `segments:` to keep it)",
            ),
        }
    }
}

fn greatest(numbers: &[Data]) -> Data {
    if let [only] = numbers {
        return only.clone();
    }
    let known = numbers
        .iter()
        .map(Data::number)
        .try_fold(f64::MIN, |most, number| Some(most.max(number?)))
        .map(Value::Real);
    Data {
        known,
        ..Data::from(
            Expr::atom("max({})", [Expr::joined(numbers.iter().map(|number| number.expr.clone()))]),
            Kind::Real,
            numbers,
        )
    }
}
