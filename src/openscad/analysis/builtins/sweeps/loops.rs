//! An outline as a value, which is a list of loops of points. It is read from the statement that
//! would draw the outline: `translate(v) circle(r)` gives `translated(v, circle_outline(r, n))`.

use crate::diagnostic::Span;
use crate::eval::Value;
use crate::geometry::sides;
use crate::geometry::triangulate::twice_area;
use crate::model::{Operation, Region};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::division::{Attempt, Dependencies, Dependency, blocked};
use crate::openscad::analysis::geometry::Geometry;
use crate::openscad::analysis::symbolic::READ_BY_ITEM;
use crate::openscad::helpers::{Helper, Sweeping};
use crate::openscad::ir::{Argument, Element, ElementKind, Expr, ExprKind, Function};
use crate::openscad::ir::{Module, ModuleCall, StatementKind};
use glam::DVec2;

const NO_POINTS: &str = "shapes the outline of a sweep, a loft or a helix, whose points OpenSCAD \
                         cannot work out";

/// Branches share what came before them, so one statement may be met very many times.
const MOST_VISITS: u32 = 200;
/// Stands for a count of loops that is not known.
const MANY: usize = 2;

/// An outline as a value, and what is known of it.
#[derive(Clone)]
pub struct Loops {
    pub expr: Expr,
    /// The most that it may have, where all counts over one are alike.
    pub pieces: usize,
    pub holes: usize,
    /// Whether it is one convex loop that has not been turned. Walls between such cannot cross.
    pub is_upright: bool,
    /// Whether some of it is written point by point.
    pub is_listed: bool,
    /// Whether a piece lies in a hole, which the helpers would cut away.
    pub has_island: bool,
    /// Whether its pieces may lie on each other.
    overlaps: bool,
}

impl Loops {
    fn single(expr: Expr, is_upright: bool) -> Self {
        Self { expr, pieces: 1, is_upright, ..Self::none() }
    }

    fn none() -> Self {
        Self {
            expr: Expr::list([]),
            pieces: 0,
            holes: 0,
            is_upright: true,
            is_listed: false,
            has_island: false,
            overlaps: false,
        }
    }

    /// `expr`, which is either this or `other`.
    fn or(&self, other: &Self, expr: Expr) -> Self {
        Self {
            expr,
            pieces: self.pieces.max(other.pieces),
            holes: self.holes.max(other.holes),
            is_upright: self.is_upright && other.is_upright,
            is_listed: self.is_listed || other.is_listed,
            has_island: self.has_island || other.has_island,
            overlaps: self.overlaps || other.overlaps,
        }
    }

    /// The loops of all `parts`, if none has a hole that another might fill.
    fn together(parts: &[Self]) -> Option<Self> {
        let expr = match parts {
            [only] => only.expr.clone(),
            _ => Function::Concat.call(parts.iter().map(|part| part.expr.clone())),
        };
        let all = parts
            .iter()
            .fold(Self::none(), |all, part| all.or(part, expr.clone()));
        let pieces = parts.iter().map(|part| part.pieces).sum();
        (all.holes == 0).then_some(Self { pieces, overlaps: true, is_upright: false, ..all })
    }

    /// Every point of `region`, with its pieces before its holes.
    fn listed(region: &Region) -> Option<Self> {
        let mut rings = region.canonical().loops;
        rings.sort_by_key(|ring| twice_area(ring.iter().copied()) < 0.0);
        let (pieces, holes) = rings.split_at(region.piece_count());
        let in_hole = |piece: &Vec<DVec2>| {
            holes.iter().any(|hole| is_inside(piece[0].midpoint(piece[1]), hole))
        };
        // The last digits are the noise of the booleans' grid.
        let number = |number: f64| Value::Real((number * 1e10).round() / 1e10);
        let point = |point: &DVec2| Value::list(point.to_array().map(number)).ok();
        let ring = |ring: &Vec<DVec2>| {
            Value::list(ring.iter().map(point).collect::<Option<Vec<_>>>()?).ok()
        };
        let list = Value::list(rings.iter().map(ring).collect::<Option<Vec<_>>>()?).ok()?;
        Some(Self {
            expr: Expr::literal(list),
            pieces: pieces.len(),
            holes: holes.len(),
            is_upright: false,
            is_listed: true,
            has_island: pieces.iter().any(in_hole),
            overlaps: false,
        })
    }
}

fn is_inside(point: DVec2, ring: &[DVec2]) -> bool {
    let passes_right = |[from, to]: &[DVec2; 2]| {
        (from.y > point.y) != (to.y > point.y)
            && ((to - from).perp_dot(point - from) > 0.0) == (to.y > from.y)
    };
    sides(ring).filter(passes_right).count() % 2 == 1
}

/// Reads the outlines of one call.
pub struct Reader<'r, 'a> {
    analyser: &'r mut Analyser<'a>,
    span: Span,
    /// Whether the solid of a union of outlines is the union of their solids, facet for facet.
    may_overlap: bool,
    /// Whether, at the values that are being converted, the polygons and differences need no
    /// boolean. At other values the helpers assert that.
    is_plain: bool,
    visits_left: u32,
    /// The innermost statement that could not be read.
    culprit: Option<Geometry>,
    /// The outlines that have been read whole.
    known: Vec<(Geometry, Loops)>,
}

impl<'r, 'a> Reader<'r, 'a> {
    /// For the call at `span`.
    pub fn new(analyser: &'r mut Analyser<'a>, span: Span, may_overlap: bool) -> Self {
        let is_plain = !analyser.outcome.intricate_sweeps.contains(&span);
        Self {
            analyser,
            span,
            may_overlap,
            is_plain,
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
            _ if shape.facts.may_vanish => blocked(deciders.clone(), self.span, READ_BY_ITEM),
            _ => {
                let loops = self.complete(shape)?;
                Ok((Element::item(loops.expr.clone()), loops))
            }
        }
    }

    /// An outline that a helper can be given. It is empty only if it is static.
    fn complete(&mut self, shape: &Geometry) -> Attempt<Loops> {
        self.visits_left = MOST_VISITS;
        self.culprit = None;
        let is_sure = shape.is_nothing() || !shape.facts.may_vanish;
        let found = self.read(shape).filter(|loops| self.may_overlap || !loops.overlaps);
        if let Some(loops) = found.filter(|_| is_sure).or_else(|| self.listed(shape)) {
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
            Some(function) => blocked([Dependency::Function(function)], self.span, NO_POINTS),
            None => blocked(facts.dependencies.clone(), self.span, NO_POINTS),
        }
    }

    fn read(&mut self, shape: &Geometry) -> Option<Loops> {
        let Some(visits_left) = self.visits_left.checked_sub(1) else {
            return self.listed(shape);
        };
        self.visits_left = visits_left;
        let earlier = self.culprit.clone();
        let found = match self.by_parts(shape) {
            Some(loops) if !loops.overlaps => Some(loops),
            by_parts => self.listed(shape).or(by_parts),
        };
        let Some(loops) = found else {
            if self.visits_left > 0 {
                self.culprit.get_or_insert_with(|| shape.clone());
            }
            return None;
        };
        self.culprit = earlier;
        Some(loops)
    }

    fn listed(&mut self, shape: &Geometry) -> Option<Loops> {
        let region = self.analyser.concrete.model.region(shape.facts.node?).ok()?;
        Loops::listed(&region)
    }

    fn read_all(&mut self, shapes: &[Geometry]) -> Option<Loops> {
        let parts: Vec<Loops> = shapes.iter().map(|part| self.read(part)).collect::<Option<_>>()?;
        Loops::together(&parts)
    }

    fn by_parts(&mut self, shape: &Geometry) -> Option<Loops> {
        match &shape.kind {
            StatementKind::Nothing => Some(Loops::none()),
            StatementKind::Instance { calls, children } if !shape.kind.calls_definition() => {
                let (inner, moves) = match &children[..] {
                    [] => (self.leaf(calls.last()?)?, &calls[..calls.len() - 1]),
                    [child] => (self.read(child)?, &calls[..]),
                    _ => return None,
                };
                moves.iter().rev().try_fold(inner, moved)
            }
            StatementKind::Boolean(Operation::Union, operands) => self.read_all(operands),
            StatementKind::Boolean(Operation::Difference, operands) if self.is_plain => {
                let outer = self.read(&operands[0]).filter(|outer| !outer.overlaps)?;
                let cutters = self.read_all(&operands[1..])?;
                let expr = Sweeping::Pierced.function([outer.expr.clone(), cutters.expr.clone()]);
                Some(Loops {
                    pieces: outer.pieces,
                    holes: outer.holes + cutters.pieces,
                    overlaps: false,
                    ..outer.or(&cutters, expr)
                })
            }
            StatementKind::If { condition, then, otherwise } => {
                let [then, otherwise] = [self.read(then)?, self.read(otherwise)?];
                Some(then.or(&otherwise, condition.conditional(&then.expr, &otherwise.expr)))
            }
            StatementKind::For { variable, over, body } => {
                let one = Loops::together(&[self.read(body)?])?;
                let each = Element::each(one.expr.clone()).repeated(*variable, over.clone());
                Some(Loops { expr: Expr::comprehension([each]), pieces: MANY, ..one })
            }
            StatementKind::Let(assignments, body) => {
                let loops = self.read(body)?;
                Some(Loops { expr: loops.expr.with_lets(assignments.clone()), ..loops })
            }
            _ => None,
        }
    }

    fn leaf(&self, call: &ModuleCall) -> Option<Loops> {
        let first = call.arguments.first()?.value.clone();
        match call.module {
            Module::Circle => {
                let radius = argument(call, "d").map_or(first, |d| half(&d));
                let circle = Sweeping::CircleOutline.function([radius, argument(call, "$fn")?]);
                Some(Loops::single(circle, true))
            }
            Module::Square => Some(Loops::single(square(&call.arguments), true)),
            Module::Polygon if self.is_plain => {
                Some(Loops::single(Sweeping::PolygonOutline.function([first]), false))
            }
            Module::Helper(Helper::RoundedPolygon) => rounded_polygon(call),
            _ => None,
        }
    }
}

/// `loops`, as the child of `call`.
fn moved(loops: Loops, call: &ModuleCall) -> Option<Loops> {
    let first = call.arguments.first()?.value.clone();
    let (helper, amount) = match (call.module, argument(call, "v")) {
        (Module::Color, _) => return Some(loops),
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
        ExprKind::Call(Function::Helper(Helper::Rectangle), size) => {
            Loops::single(square(size), true)
        }
        _ => Loops::single(Sweeping::PolygonOutline.function([points.clone()]), false),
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
    Some(Loops::single(expr, plain.is_upright))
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
