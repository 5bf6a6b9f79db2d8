//! The extents of primitives: boxes, polygons and text here, and the rest in `round`.

use super::Gauge;
use super::extent::{Clause, Extent, Point, Reach, sign};
use super::polynomial::Polynomial;
use super::walk::argument;
use crate::eval::Value;
use crate::openscad::analysis::variables::ScopeId;
use crate::openscad::helpers::{Helper, Lettering};
use crate::openscad::ir::{Axis, BinaryOp, Element, Expr, ExprKind, Function, Module, ModuleCall};
use std::collections::BTreeMap;

/// The points of a longer list are gone through by OpenSCAD.
const MOST_POINTS: usize = 24;

impl Gauge<'_, '_> {
    /// That of a `call` with no children. `takes_number` says that its size is not a list.
    pub(super) fn primitive(&mut self, call: &ModuleCall, takes_number: bool) -> Option<Extent> {
        let first = &call.arguments.first()?.value;
        let centre = argument(call, "center");
        match call.module {
            Module::Cube | Module::Helper(Helper::RoundedBox | Helper::RoundedSlab) => {
                let size =
                    if self.numbers(first).is_none() && (takes_number || self.is_number(first)) {
                        [(); 3].map(|()| self.number(first))
                    } else {
                        self.numbers(first)?.try_into().ok()?
                    };
                let corners = self.corners(size, centre);
                match call.module {
                    Module::Cube => Some(filled(corners)),
                    _ => self.rounded_box(call, corners),
                }
            }
            Module::Square => {
                let size = self.point(first, 0);
                Some(filled(self.corners(size, centre)).flat())
            }
            Module::Circle => {
                let radius = self.radius(call)?;
                let level = (radius, Polynomial::default());
                Some(self.prism(argument(call, "$fn")?, &[level]).flat())
            }
            Module::Cylinder | Module::Helper(Helper::RoundedCylinder) => self.cylinder(call),
            Module::Helper(Helper::Rod) => self.rod(call),
            Module::Sphere => self.sphere(call),
            Module::Polygon => Some(self.through(first, 2).flat()),
            Module::Helper(Helper::Polyhedron) => self.polyhedron(call),
            Module::Helper(Helper::RoundedPolygon) if argument(call, "next").is_none() => {
                self.rounded_rectangle(call)
            }
            Module::Helper(Helper::Torus) => {
                let [tube, ring, tube_sides, sides] = &call.arguments[..] else { return None };
                let circle = Module::Circle.with("r", tube.value.clone());
                let circle =
                    self.primitive(&circle.with("$fn", tube_sides.value.clone()), false)?;
                let shift =
                    [self.number(&ring.value), Polynomial::default(), Polynomial::default()];
                self.revolved(circle.moved(&shift), &sides.value, true)
            }
            Module::Helper(Helper::Lettering(Lettering::Draw)) => Some(self.lettering(call)),
            _ => None,
        }
    }

    /// The corners of a box of `size`, which is about the origin if `centre` holds.
    pub(super) fn corners(&mut self, size: Point, centre: Option<&Expr>) -> [Point; 2] {
        let low = size.each_ref().map(|side| {
            let (centred, cornered) = (side * -0.5, Polynomial::default());
            match centre.map(|centre| (centre, centre.as_bool())) {
                None | Some((_, Some(false))) => cornered,
                Some((_, Some(true))) => centred,
                Some((centre, None)) => self.either(centre, [&centred, &cornered]),
            }
        });
        let high = [0, 1, 2].map(|axis| &low[axis] + &size[axis]);
        [low, high]
    }

    /// The argument `name` of `call`, which must be a number.
    pub(super) fn named_number(&mut self, call: &ModuleCall, name: &str) -> Option<Polynomial> {
        Some(self.number(argument(call, name)?))
    }

    /// A rounding that fits leaves some of each face, so the bounds are those of the plain box.
    fn rounded_box(&mut self, call: &ModuleCall, corners: [Point; 2]) -> Option<Extent> {
        let radius = self.named_number(call, "r")?;
        let mut insets = [(); 3].map(|()| [radius.clone(), radius.clone()]);
        let mut points = Vec::new();
        let upright = Value::list([Value::list([Value::string("z")]).ok()?]).ok()?;
        if let Some(rim) = self.named_number(call, "rim") {
            insets[2] = self.rims(call, &rim)?;
        } else if let Some(words) = argument(call, "edges") {
            if words.as_literal() == Some(&upright) {
                insets[2] = Default::default();
            }
            // An axis whose ends are not both rounded may be too short for the two insets.
            for axis in 0..3 {
                let size = &corners[1][axis] - &corners[0][axis];
                let spare = &(&size - &insets[axis][0]) - &insets[axis][1];
                if words.as_literal() != Some(&upright) && !self.is_never_negative(&spare) {
                    return Some(Extent::between(corners, &[]));
                }
            }
        }
        for face in 0..3 {
            points.extend(on_faces(&corners, &insets, face));
        }
        Some(Extent::between(corners, &points))
    }

    fn rounded_rectangle(&mut self, call: &ModuleCall) -> Option<Extent> {
        let ExprKind::Call(Function::Helper(Helper::Rectangle), given) =
            &call.arguments[0].value.kind
        else {
            return None;
        };
        let size = self.point(&given.first()?.value, 0);
        let corners = self.corners(size, given.get(1).map(|centre| &centre.value));
        let radius = self.named_number(call, "r")?;
        let insets =
            [[radius.clone(), radius.clone()], [radius.clone(), radius], Default::default()];
        let faces = if argument(call, "edges").is_none() { 0..2 } else { 0..0 };
        let points = Vec::from_iter(faces.flat_map(|face| on_faces(&corners, &insets, face)));
        Some(Extent::between(corners, &points).flat())
    }

    /// A point that no face has is no part of the solid.
    fn polyhedron(&mut self, call: &ModuleCall) -> Option<Extent> {
        let [points, faces] = &call.arguments[..] else { return None };
        let points = self.items(&points.value)?;
        let mut used = BTreeMap::new();
        for face in self.items(&faces.value)? {
            for index in self.numbers(&face)? {
                let index = self.fixed_value(&index)? as usize;
                used.insert(index, points.get(index)?.clone());
            }
        }
        Some(self.through(&Expr::list(used.into_values()), 3))
    }

    /// That of a shape whose corners are the list `points`, each of so many `axes`.
    fn through(&mut self, points: &Expr, axes: usize) -> Extent {
        let coordinate = |point: &Expr, axis: usize| {
            Expr::new(ExprKind::Coordinate(point.clone(), [Axis::X, Axis::Y, Axis::Z][axis]))
        };
        if let Some(few) = self.items(points).filter(|items| items.len() <= MOST_POINTS) {
            let each = Vec::from_iter(few.iter().map(|point| {
                let mut point = self.point(point, 0);
                point[axes..].fill(Polynomial::default());
                let points = [point.clone()];
                Extent::between([point.clone(), point], &points).with_corners(&points, &[])
            }));
            return self.union(each);
        }
        let variable = self.analyser.variables.declare("point", ScopeId::FILE);
        let mut extent = Extent::default();
        let mut corner = Point::default();
        for (axis, place) in corner[..axes].iter_mut().enumerate() {
            let number = coordinate(&Expr::variable(variable), axis);
            *place = self.atom(number.clone());
            let each = Element::item(number).repeated(variable, points.clone());
            let list = Expr::comprehension([each]);
            extent.sides[axis] = [0, 1].map(|end| {
                let extreme = self.atom([Function::Min, Function::Max][end].call([list.clone()]));
                Some(vec![Reach::exact(&extreme * sign(end))])
            });
        }
        extent.with_corners(&[corner], &[Clause::For(variable, points.clone())])
    }

    /// A text may have no letter that leaves a mark.
    fn lettering(&mut self, call: &ModuleCall) -> Extent {
        let function = Function::Helper(Helper::Lettering(Lettering::Bounds));
        let mut bounds = Expr::new(ExprKind::Call(function, call.arguments.clone()));
        let constants = self.analyser.variables.constants();
        self.tire(constants.len() / 4);
        if let Some(earlier) = constants.iter().find(|each| each.value.is_same_as(&bounds)) {
            bounds = Expr::variable(earlier.variable);
        } else if self.guards == 0 {
            let scope = self.analyser.context.scope();
            bounds = self.analyser.variables.define("text_bounds", scope, bounds);
        }
        let corners = [0, 1].map(|end| bounds.item(&Expr::int(end)));
        let has_ink = corners[0].binary(BinaryOp::Ne, &corners[1]);
        let corners = corners.map(|corner| {
            let [x, y] = [Axis::X, Axis::Y]
                .map(|axis| self.atom(Expr::new(ExprKind::Coordinate(corner.clone(), axis))));
            [x, y, Polynomial::default()]
        });
        let mut extent = Extent::between(corners, &[]).flat();
        for reach in extent.reaches_mut() {
            reach.clauses.push(Clause::Harmless(has_ink.clone()));
        }
        extent
    }
}

/// That of the box between `corners`.
pub fn filled(corners: [Point; 2]) -> Extent {
    let points = on_faces(&corners, &Default::default(), 0);
    Extent {
        is_box: true,
        ..Extent::between(corners, &points).with_corners(&points, &[])
    }
}

/// The corners of the two faces of a box across the axis `face`, each brought in by `insets`.
pub fn on_faces(corners: &[Point; 2], insets: &[[Polynomial; 2]; 3], face: usize) -> Vec<Point> {
    let mut points: Vec<Point> = Vec::new();
    for ends in 0..8 {
        let point = [0, 1, 2].map(|axis| {
            let end = ends >> axis & 1;
            let inward = if axis == face { 0.0 } else { -sign(end) };
            &corners[end][axis] + &(&insets[axis][end] * inward)
        });
        if !points.contains(&point) {
            points.push(point);
        }
    }
    points
}
