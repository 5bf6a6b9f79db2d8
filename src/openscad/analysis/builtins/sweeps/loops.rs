//! An outline as a value, which is a list of loops of points. It is read from the statement that
//! would draw the outline: `translate(v) circle(r)` gives `translated(v, circle_outline(r, n))`.

use crate::diagnostic::Span;
use crate::eval::Value;
use crate::model::{Operation, Region};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::division::{Attempt, Dependencies, Dependency, blocked};
use crate::openscad::analysis::geometry::Geometry;
use crate::openscad::analysis::reason::Reason;
use crate::openscad::helpers::{Helper, Sweeping};
use crate::openscad::ir::{Argument, Element, ElementKind, Expr, ExprKind, Function};
use crate::openscad::ir::{Module, ModuleCall, StatementKind};
use glam::DVec2;

/// Branches share what came before them, so one statement may be met very many times.
const MOST_VISITS: u32 = 200;
/// A static boolean of no more points is shorter as a list than by its helper.
const FEW_POINTS: u64 = 12;
/// A static outline of more points is listed, since the helpers' time goes with their square.
const MANY_POINTS: u64 = 400;

/// An outline as a value, and what is known of it.
#[derive(Clone)]
pub struct Loops {
    pub expr: Expr,
    /// Whether it surely has just one loop.
    pub is_single: bool,
    /// Whether it is one convex loop that has not been turned. Walls between such cannot cross.
    pub is_upright: bool,
    /// Whether it is written point by point.
    pub is_listed: bool,
}

impl Loops {
    /// One of which nothing is known.
    fn any(expr: Expr) -> Self {
        Self { expr, is_single: false, is_upright: false, is_listed: false }
    }

    fn upright(expr: Expr) -> Self {
        Self { is_single: true, is_upright: true, ..Self::any(expr) }
    }

    /// The boolean of the outlines in the list `operands`.
    fn combined(operation: Operation, operands: Expr) -> Option<Self> {
        let name = match operation {
            Operation::Union => "union",
            Operation::Difference => "difference",
            Operation::Intersection => "intersection",
            Operation::Hull => {
                let hull = Sweeping::Hull.function([operands]);
                return Some(Self { is_single: true, ..Self::any(hull) });
            }
            Operation::Minkowski => return None,
        };
        Some(Self::any(Sweeping::Combined.function([Expr::literal(Value::string(name)), operands])))
    }

    /// Every point of `region`.
    fn listed(region: &Region) -> Option<Self> {
        // The last digits are the noise of the booleans' grid.
        let number = |number: f64| Value::Real((number * 1e12).round() / 1e12);
        let point = |point: &DVec2| Value::list(point.to_array().map(number)).ok();
        let ring = |ring: &Vec<DVec2>| {
            Value::list(ring.iter().map(point).collect::<Option<Vec<_>>>()?).ok()
        };
        let rings: Option<Vec<Value>> = region.canonical().loops.iter().map(ring).collect();
        Some(Self {
            is_single: region.loops.len() == 1,
            is_listed: true,
            ..Self::any(Expr::literal(Value::list(rings?).ok()?))
        })
    }
}

/// Reads the outlines of one call.
pub struct Reader<'r, 'a> {
    analyser: &'r mut Analyser<'a>,
    span: Span,
    visits_left: u32,
    /// The innermost statement that could not be read.
    culprit: Option<Geometry>,
    /// The outlines that have been read whole.
    known: Vec<(Geometry, Loops)>,
}

impl<'r, 'a> Reader<'r, 'a> {
    /// For the call at `span`.
    pub fn new(analyser: &'r mut Analyser<'a>, span: Span) -> Self {
        Self {
            analyser,
            span,
            visits_left: 0,
            culprit: None,
            known: Vec::new(),
        }
    }

    /// One outline, in a variable if it has a name or is listed.
    pub fn whole(&mut self, shape: &Geometry) -> Attempt<Loops> {
        if let Some((_, loops)) = self.known.iter().find(|known| known.0.is(shape)) {
            return Ok(loops.clone());
        }
        let mut loops = self.complete(shape)?;
        let name = shape.name.get().map(|name| &**name);
        if let Some(name) = name.or(loops.is_listed.then_some("outline")) {
            let scope = self.analyser.context.scope();
            loops.expr = self.analyser.variables.define(name, scope, loops.expr);
        }
        self.known.push((shape.clone(), loops.clone()));
        Ok(loops)
    }

    /// The outlines that a loop or a branch adds to a list. `deciders` decide how many they are.
    pub fn run(&mut self, shape: &Geometry, deciders: &Dependencies) -> Attempt<(Element, Loops)> {
        let StatementKind::For { variable, over, body } = &shape.kind else {
            return self.turn(shape, deciders);
        };
        let (element, loops) = self.turn(body, deciders)?;
        Ok((element.repeated(*variable, over.clone()), loops))
    }

    /// The outline that one turn adds, if it adds one.
    fn turn(&mut self, shape: &Geometry, deciders: &Dependencies) -> Attempt<(Element, Loops)> {
        match &shape.kind {
            StatementKind::Let(assignments, body) => {
                let (element, loops) = self.turn(body, deciders)?;
                Ok((element.with_lets(assignments.clone()), loops))
            }
            StatementKind::If { condition, then, otherwise } if otherwise.is_nothing() => {
                let (element, loops) = self.turn(then, deciders)?;
                Ok((element.when(condition.clone()), loops))
            }
            // Several outlines in a row look just like their union.
            _ if shape.facts.may_vanish => blocked(deciders.clone(), self.span, Reason::SolidList),
            _ => {
                let loops = self.complete(shape)?;
                Ok((Element::item(loops.expr.clone()), loops))
            }
        }
    }

    /// Reads an outline, or else stops until the part of it that cannot be read is static.
    fn complete(&mut self, shape: &Geometry) -> Attempt<Loops> {
        self.visits_left = MOST_VISITS;
        self.culprit = None;
        if let Some(loops) = self.read(shape) {
            return Ok(loops);
        }
        let division = self.analyser.division;
        let culprit = self.culprit.as_ref().filter(|culprit| {
            culprit
                .facts
                .dependencies
                .iter()
                .any(|&each| !division.is_static(each))
        });
        let facts = &culprit.unwrap_or(shape).facts;
        match facts.function {
            Some(function) => {
                blocked([Dependency::Function(function)], self.span, Reason::SweptOutline)
            }
            None => blocked(facts.dependencies.clone(), self.span, Reason::SweptOutline),
        }
    }

    fn read(&mut self, shape: &Geometry) -> Option<Loops> {
        let model = &mut self.analyser.concrete.model;
        let region = shape.facts.node.and_then(|node| model.region(node).ok());
        let listed = || Loops::listed(region.as_ref()?);
        let is_boolean = matches!(shape.kind, StatementKind::Boolean(..));
        let count = region.as_ref().map(|region| region.point_count());
        if self.visits_left == 0
            || count.is_some_and(|count| count > MANY_POINTS || (is_boolean && count <= FEW_POINTS))
        {
            return listed();
        }
        self.visits_left -= 1;
        let earlier = self.culprit.clone();
        let found = self.by_parts(shape).or_else(listed);
        if found.is_some() {
            self.culprit = earlier;
        } else if self.visits_left > 0 {
            self.culprit.get_or_insert_with(|| shape.clone());
        }
        found
    }

    fn by_parts(&mut self, shape: &Geometry) -> Option<Loops> {
        match &shape.kind {
            StatementKind::Nothing => Some(Loops::any(Expr::list([]))),
            StatementKind::Instance { calls, children } if !shape.kind.calls_definition() => {
                let (inner, moves) = match &children[..] {
                    [] => (leaf(calls.last()?)?, &calls[..calls.len() - 1]),
                    [child] => (self.read(child)?, &calls[..]),
                    _ => return None,
                };
                moves.iter().rev().try_fold(inner, moved)
            }
            StatementKind::Boolean(operation, operands) => {
                let each = operands.iter().map(|operand| Some(self.read(operand)?.expr));
                Loops::combined(*operation, Expr::list(each.collect::<Option<Vec<Expr>>>()?))
            }
            StatementKind::If { condition, then, otherwise } => {
                let [then, otherwise] = [self.read(then)?, self.read(otherwise)?];
                Some(Loops {
                    is_single: then.is_single && otherwise.is_single,
                    is_upright: then.is_upright && otherwise.is_upright,
                    ..Loops::any(condition.conditional(&then.expr, &otherwise.expr))
                })
            }
            StatementKind::For { variable, over, body } => {
                let each = Element::item(self.read(body)?.expr).repeated(*variable, over.clone());
                Loops::combined(Operation::Union, Expr::comprehension([each]))
            }
            StatementKind::Let(assignments, body) => {
                let loops = self.read(body)?;
                Some(Loops { expr: loops.expr.with_lets(assignments.clone()), ..loops })
            }
            _ => None,
        }
    }
}

/// The outline that `call` draws by itself.
fn leaf(call: &ModuleCall) -> Option<Loops> {
    let first = call.arguments.first()?.value.clone();
    match call.module {
        Module::Circle => {
            let radius = argument(call, "d").map_or(first, |d| half(&d));
            let circle = Sweeping::CircleOutline.function([radius, argument(call, "$fn")?]);
            Some(Loops::upright(circle))
        }
        Module::Square => Some(Loops::upright(square(&call.arguments))),
        Module::Polygon => Some(Loops::any(Sweeping::PolygonOutline.function([first]))),
        Module::Helper(Helper::RoundedPolygon) => rounded_polygon(call),
        _ => None,
    }
}

/// `loops`, as the child of `call`.
fn moved(loops: Loops, call: &ModuleCall) -> Option<Loops> {
    let first = call.arguments.first()?.value.clone();
    let (helper, amount) = match (call.module, argument(call, "v")) {
        (Module::Translate, _) => (Sweeping::Translated, first),
        (Module::Scale, _) => (Sweeping::Scaled, first),
        (Module::Mirror, _) => (Sweeping::Mirrored, first),
        (Module::Multmatrix, _) => (Sweeping::Transformed, first),
        (Module::Rotate, None) => (Sweeping::Rotated, first),
        (Module::Rotate, Some(axis)) => {
            (Sweeping::Transformed, Function::Helper(Helper::AxialRotation).call([first, axis]))
        }
        _ => return None,
    };
    Some(Loops {
        expr: helper.function([amount, loops.expr]),
        is_upright: loops.is_upright && matches!(helper, Sweeping::Translated | Sweeping::Scaled),
        ..loops
    })
}

/// The outline that a call of [`Helper::RoundedPolygon`] draws.
fn rounded_polygon(call: &ModuleCall) -> Option<Loops> {
    let points = &call.arguments.first()?.value;
    let plain = match &points.kind {
        ExprKind::Call(Function::Helper(Helper::Rectangle), size) => Loops::upright(square(size)),
        _ => Loops::any(Sweeping::PolygonOutline.function([points.clone()])),
    };
    let segments = match argument(call, "chamfer") {
        Some(_) => None,
        None => Some(argument(call, "$fn")?),
    };
    let mut expr = rounded(plain.expr, argument(call, "r")?, segments, argument(call, "edges"));
    if let Some(next) = argument(call, "next") {
        let ExprKind::List(elements) = &next.kind else { return None };
        let item = |position: usize| match &elements.get(position)?.kind {
            ElementKind::Item(item) => Some(item.clone()),
            _ => None,
        };
        let segments = item(3).filter(|_| item(2).and_then(|it| it.as_bool()) == Some(false));
        expr = rounded(expr, item(0)?, segments, item(1));
    }
    Some(Loops { expr, is_single: true, ..plain })
}

/// With no `segments`, it is a chamfer.
fn rounded(outline: Expr, size: Expr, segments: Option<Expr>, edges: Option<Expr>) -> Expr {
    let mut arguments = Vec::from([outline, size].map(Argument::positional));
    arguments.extend(segments.map(Argument::positional));
    arguments
        .extend(edges.map(|value| Argument { name: Some("edges"), ..Argument::positional(value) }));
    let helper = Function::Helper(Helper::Sweeping(Sweeping::RoundedOutline));
    Expr::new(ExprKind::Call(helper, arguments))
}

fn square(arguments: &[Argument]) -> Expr {
    let helper = Function::Helper(Helper::Sweeping(Sweeping::SquareOutline));
    let named = |(argument, name): (&Argument, _)| Argument { name, ..argument.clone() };
    let arguments = arguments.iter().zip([None, Some("center")]).map(named);
    Expr::new(ExprKind::Call(helper, arguments.collect()))
}

fn half(diameter: &Expr) -> Expr {
    match diameter.as_literal().and_then(Value::as_number) {
        Some(number) => Expr::literal(Value::Real(number / 2.0)),
        None => diameter.over(&Expr::int(2)),
    }
}

fn argument(call: &ModuleCall, name: &str) -> Option<Expr> {
    let found = call.arguments.iter().find(|argument| argument.name == Some(name));
    found.map(|argument| argument.value.clone())
}
