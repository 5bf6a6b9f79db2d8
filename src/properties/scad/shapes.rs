//! OpenSCAD's own modules: primitives, transforms, booleans and extrusions.

use super::objects::Object;
use super::scope::{Given, Scope};
use super::syntax::Block;
use super::value::Value;
use super::{Interpreter, Result, fault};
use crate::import::solids_from_faces;
use crate::model::{Budget, Cuboid, Extrusion, FillRule, Frustum, Join, Motion, Operation};
use crate::model::{Outline, Primitive, Region, Revolution, Solid, Sphere};
use glam::{DAffine3, DMat4, DVec2, DVec3, DVec4};
use std::rc::Rc;

const OPERATIONS: [Operation; 5] = [
    Operation::Union,
    Operation::Difference,
    Operation::Intersection,
    Operation::Hull,
    Operation::Minkowski,
];

/// The arguments of one call, by name.
struct Arguments {
    names: Vec<&'static str>,
    values: Vec<Option<Value>>,
}

/// The names of a module's arguments, in order.
fn formals(module: &str) -> Option<&'static str> {
    Some(match module {
        "cube" | "square" => "size center",
        "sphere" | "circle" => "r d",
        "cylinder" => "h r1 r2 center r d d1 d2",
        "polygon" => "points paths convexity",
        "polyhedron" => "points faces convexity",
        "translate" | "scale" | "mirror" => "v",
        "rotate" => "a v",
        "multmatrix" => "m",
        "color" => "c alpha",
        "render" => "convexity",
        "offset" => "r delta chamfer",
        "linear_extrude" => "height center convexity twist slices scale",
        "rotate_extrude" => "angle convexity",
        "projection" => "cut",
        _ if OPERATIONS.iter().any(|operation| operation.name() == module) => "",
        _ => return None,
    })
}

impl Arguments {
    /// `undef` is as good as none.
    fn get(&self, name: &str) -> Option<&Value> {
        let position = self.names.iter().position(|known| *known == name)?;
        self.values[position].as_ref().filter(|value| **value != Value::Undef)
    }

    fn need(&self, name: &str) -> Result<&Value> {
        self.get(name)
            .map_or_else(|| fault(format!("`{name}` is missing")), Ok)
    }

    fn number(&self, name: &str) -> Result<Option<f64>> {
        match self.get(name).map(Value::number).transpose()? {
            Some(number) if !number.is_finite() => fault(format!("`{name}` is {number}")),
            number => Ok(number),
        }
    }

    /// Only `true` itself counts.
    fn flag(&self, name: &str) -> bool {
        self.get(name) == Some(&Value::Bool(true))
    }

    /// That of `r` or `d`, with `end` after the letter.
    fn radius(&self, end: &str) -> Result<Option<f64>> {
        match (self.number(&format!("r{end}"))?, self.number(&format!("d{end}"))?) {
            (Some(_), Some(_)) => fault("both a radius and a diameter are given"),
            (radius, diameter) => Ok(radius.or(diameter.map(|diameter| diameter / 2.0))),
        }
    }

    /// One number for every axis, or a list of just `count`.
    fn sizes(&self, name: &str, count: usize) -> Result<DVec3> {
        match self.get(name) {
            Some(list @ Value::List(items)) if items.len() == count => point(list, 1.0),
            _ => Ok(DVec3::splat(self.number(name)?.unwrap_or(1.0))),
        }
    }
}

/// Two numbers and `z`, or three.
fn point(value: &Value, z: f64) -> Result<DVec3> {
    match value.numbers()?[..] {
        [x, y] if (x + y).is_finite() => Ok(DVec3::new(x, y, z)),
        [x, y, z] if (x + y + z).is_finite() => Ok(DVec3::new(x, y, z)),
        _ => fault(format!("{value} is not a point")),
    }
}

/// Lists of positions among `count` points.
fn rings(value: &Value, count: usize) -> Result<Vec<Vec<u32>>> {
    let position = |number: f64| match (0.0..count as f64).contains(&number) {
        true => Ok(number as u32),
        false => fault(format!("there is no point {number}")),
    };
    value
        .list()?
        .iter()
        .map(|ring| ring.numbers()?.into_iter().map(position).collect())
        .collect()
}

fn matrix(module: &str, arguments: &Arguments) -> Result<DAffine3> {
    let motion = match (module, arguments.get("a"), arguments.get("v")) {
        ("translate", _, Some(by)) => Motion::Translate(point(by, 0.0)?),
        ("scale", _, Some(Value::Number(factor))) => Motion::Scale(DVec3::splat(*factor)),
        ("scale", _, Some(factors)) => Motion::Scale(point(factors, 1.0)?),
        ("mirror", _, Some(normal)) => match point(normal, 0.0)? {
            DVec3::ZERO => return Ok(DAffine3::IDENTITY),
            normal => Motion::Mirror(normal),
        },
        ("rotate", Some(Value::Number(angle)), None) => Motion::Rotate(DVec3::Z * *angle),
        ("rotate", Some(Value::Number(angle)), Some(axis)) => match point(axis, 0.0)? {
            DVec3::ZERO => return Ok(DAffine3::IDENTITY),
            axis => Motion::about_axis(*angle, axis),
        },
        ("rotate", Some(angles), None) => Motion::Rotate(point(angles, 0.0)?),
        ("multmatrix", ..) => {
            let mut rows = DMat4::IDENTITY.to_cols_array_2d();
            for (row, given) in rows.iter_mut().zip(arguments.need("m")?.list()?) {
                for (cell, number) in row.iter_mut().zip(given.numbers()?) {
                    *cell = number;
                }
            }
            if DVec4::from(rows[3]) != DVec4::W {
                return fault("a matrix is not affine");
            }
            return Ok(DAffine3::from_mat4(DMat4::from_cols_array_2d(&rows).transpose()));
        }
        _ => return fault(format!("`{module}` has the wrong arguments")),
    };
    Ok(motion.matrix())
}

impl Interpreter {
    pub fn shape(
        &mut self,
        module: &str,
        given: Given,
        children: &Rc<Block>,
        scope: &Rc<Scope>,
    ) -> Result<Object> {
        let Some(names) = formals(module) else { return fault(format!("no module `{module}`")) };
        let names = Vec::from_iter(names.split_whitespace());
        let arguments = Arguments { values: self.matched(given, &names)?, names };
        if let Some(&operation) = OPERATIONS.iter().find(|operation| operation.name() == module) {
            let objects = self.each_of(children, scope)?;
            return self.combined(operation, objects);
        }
        let inner = self.group(children, scope)?;
        match module {
            "color" | "render" => Ok(inner),
            "translate" | "scale" | "mirror" | "rotate" | "multmatrix" => {
                self.moved(inner, matrix(module, &arguments)?)
            }
            "offset" => self.offset(&arguments, &inner),
            "linear_extrude" => self.extruded(&arguments, &inner),
            "rotate_extrude" => self.revolved(&arguments, &inner),
            "projection" => {
                let solid = self.surface(&inner)?;
                let region = match arguments.flag("cut") {
                    true => Region::section_of(&solid, 0.0),
                    false => Region::shadow_of(&solid),
                };
                Ok(self.flat(Outline::Drawn(region.into())))
            }
            _ if !children.statements.is_empty() => fault(format!("`{module}` has children")),
            "polygon" => self.polygon(&arguments),
            "polyhedron" => self.polyhedron(&arguments),
            _ => self.primitive(module, &arguments),
        }
    }

    /// The sides of a circle, by the `$` variables.
    fn sides(&self, radius: f64) -> Result<u32> {
        let special = |name| self.variable(name, &Rc::default()).expect("it is set").number();
        let by_size =
            (360.0 / special("$fa")?).min(radius * std::f64::consts::TAU / special("$fs")?);
        Ok(match special("$fn")? {
            count if count > 0.0 => count.max(3.0) as u32,
            _ => by_size.max(5.0).ceil() as u32,
        })
    }

    /// One with no size is empty, with no warning.
    fn primitive(&mut self, module: &str, arguments: &Arguments) -> Result<Object> {
        let centred = arguments.flag("center");
        let radius = arguments.radius("")?.unwrap_or(1.0);
        let size = arguments.sizes("size", if module == "cube" { 3 } else { 2 })?;
        let height = arguments.number("h")?.unwrap_or(1.0);
        let bottom = arguments.radius("1")?.unwrap_or(radius);
        let top = arguments.radius("2")?.unwrap_or(radius);
        if size.min_element().min(height).min(bottom.max(top)) <= 0.0 || bottom.min(top) < 0.0 {
            return Ok(Object::Empty);
        }
        let segments = self.sides(bottom.max(top))?;
        Ok(match module {
            "square" => self.flat(Outline::Rectangle { size: size.truncate(), centred }),
            "circle" => self.flat(Outline::Circle { radius, segments }),
            "cube" => self.solid(Primitive::Cuboid(Cuboid { size, centred })),
            "sphere" => self.solid(Primitive::Sphere(Sphere { radius, segments })),
            _ => self.solid(Primitive::Frustum(Frustum { bottom, top, height, segments, centred })),
        })
    }

    fn polygon(&mut self, arguments: &Arguments) -> Result<Object> {
        let in_plane = |value: &Value| match value.list()?.len() {
            2 => Ok(point(value, 0.0)?.truncate()),
            _ => fault(format!("{value} is not a point of the plane")),
        };
        let points = arguments.need("points")?.list()?.iter().map(in_plane);
        let points = points.collect::<Result<Vec<DVec2>>>()?;
        let paths = arguments
            .get("paths")
            .map(|paths| rings(paths, points.len()))
            .transpose()?;
        let ring = |path: Vec<u32>| path.iter().map(|&at| points[at as usize]).collect();
        let mut loops: Vec<Vec<DVec2>> = paths.into_iter().flatten().map(ring).collect();
        if loops.is_empty() {
            loops.push(points);
        }
        loops.retain(|ring| ring.len() > 2);
        if loops.is_empty() {
            return Ok(Object::Empty);
        }
        Ok(self.flat(Outline::Drawn(Region::enclosed_by(loops, FillRule::EvenOdd).into())))
    }

    fn polyhedron(&mut self, arguments: &Arguments) -> Result<Object> {
        let points = arguments
            .need("points")?
            .list()?
            .iter()
            .map(|value| point(value, 0.0));
        let points = points.collect::<Result<Vec<DVec3>>>()?;
        let mut faces = rings(arguments.need("faces")?, points.len())?;
        if faces.is_empty() {
            return Ok(Object::Empty);
        }
        for face in &mut faces {
            face.reverse();
        }
        let corners = faces.iter().flatten().map(|&at| points[at as usize]).collect();
        Ok(match solids_from_faces(points, &faces) {
            Ok((bodies, _)) => self.bodies(bodies),
            Err(problem) => Object::Corners(corners, problem.message.clone()),
        })
    }

    fn offset(&mut self, arguments: &Arguments, inner: &Object) -> Result<Object> {
        let Some((outline, _)) = self.region(inner)? else { return Ok(Object::Empty) };
        let (distance, join) = match (arguments.number("r")?, arguments.number("delta")?) {
            (Some(radius), None) => (radius, Join::Round { segments: self.sides(radius.abs())? }),
            (None, Some(delta)) if arguments.flag("chamfer") => (delta, Join::Chamfer),
            (None, Some(delta)) => (delta, Join::Sharp),
            _ => return fault("`offset` needs one distance"),
        };
        Ok(self.flat(Outline::Offset { outline, distance, join }))
    }

    fn extruded(&mut self, arguments: &Arguments, inner: &Object) -> Result<Object> {
        let height = arguments.number("height")?.unwrap_or(100.0);
        let Some((outline, region)) = self.region(inner)?.filter(|_| height > 0.0) else {
            return Ok(Object::Empty);
        };
        let twist = arguments.number("twist")?.unwrap_or(0.0);
        let scale = arguments.sizes("scale", 2)?.truncate().max(DVec2::ZERO);
        let slices = arguments.number("slices")?;
        let is_bent = twist != 0.0 || scale.x != scale.y;
        if is_bent && (slices.is_none() || self.sides(1e9)? != 3) {
            return fault("without `slices` and `$fn = 3`, the versions cut bent walls otherwise");
        }
        let slices = slices.unwrap_or(1.0).max(1.0) as u32;
        // OpenSCAD creases a wall of equal diagonals the other way. A whole turn back in each slice
        // moves no point, and has `Extrusion` do that.
        let back = if twist == 0.0 {
            0.0
        } else {
            (360.0 * f64::from(slices)).copysign(twist)
        };
        let twist = twist - back;
        let extrusion = Extrusion { height, twist, scale: scale.max_element(), slices };
        let solid = if scale.x == scale.y {
            self.solid(Solid::Extruded(outline, region, extrusion))
        } else {
            let budget = Budget { tolerance: 0.0, allow_triangles: &|_| Ok(()) };
            self.bodies(vec![extrusion.stretched(&region, scale, &budget)?])
        };
        let drop = if arguments.flag("center") { height / 2.0 } else { 0.0 };
        self.moved(solid, DAffine3::from_translation(DVec3::NEG_Z * drop))
    }

    fn revolved(&mut self, arguments: &Arguments, inner: &Object) -> Result<Object> {
        let Some((outline, region)) = self.region(inner)? else { return Ok(Object::Empty) };
        let bounds = region.bounds();
        if bounds.min.x < -1e-9 && bounds.max.x > 1e-9 {
            return fault("an outline that is revolved lies across the axis");
        }
        let segments = self.sides(bounds.max.x.max(-bounds.min.x))?;
        // With no `angle` it starts at -X.
        let (angle, start) = match arguments.number("angle")? {
            None => (360.0, 180.0),
            Some(0.0) => return Ok(Object::Empty),
            Some(angle) if angle.abs() < 360.0 => (angle, 0.0),
            Some(_) => return fault("the versions start a whole `angle` at opposite sides"),
        };
        let solid = self.solid(Solid::Revolved(outline, region, Revolution { angle, segments }));
        self.moved(solid, Motion::Rotate(DVec3::Z * start).matrix())
    }
}
