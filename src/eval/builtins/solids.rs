//! The solids that are made from numbers or files.

use super::Call;
use crate::diagnostic::{Problem, Result};
use crate::eval::{ImportedFile, Value};
use crate::geometry::within_coordinates;
use crate::model::{Cuboid, Frustum, Motion, Primitive, Shape, Solid, Sphere, Surfaces, Torus};
use glam::DVec3;
use std::sync::Arc;

fn moved(call: &mut Call, primitive: Primitive, motion: Motion) -> Result<Value> {
    let node = call.node(Shape::from(primitive))?;
    call.new_solid(Shape::Moved(node, motion))
}

fn position(call: &mut Call) -> Result<DVec3> {
    Ok(DVec3::new(call.length("x")?, call.length("y")?, call.length("z")?))
}

pub fn cube(call: &mut Call) -> Result<Value> {
    let size = DVec3::splat(call.size("e")?);
    call.new_solid(Shape::from(Primitive::Cuboid(Cuboid { size, centred: call.centred()? })))
}

pub fn cuboid(call: &mut Call) -> Result<Value> {
    let size = DVec3::new(call.size("x")?, call.size("y")?, call.size("z")?);
    call.new_solid(Shape::from(Primitive::Cuboid(Cuboid { size, centred: call.centred()? })))
}

fn ball(call: &mut Call) -> Result<Primitive> {
    let radius = call.size("r")?;
    Ok(Primitive::Sphere(Sphere { radius, segments: call.segments(radius)? }))
}

pub fn sphere(call: &mut Call) -> Result<Value> {
    let ball = ball(call)?;
    call.new_solid(Shape::from(ball))
}

pub fn sphere_at(call: &mut Call) -> Result<Value> {
    let (centre, ball) = (position(call)?, ball(call)?);
    moved(call, ball, Motion::Translate(centre))
}

fn frustum(call: &mut Call, bottom: f64, top: f64) -> Result<Value> {
    let (height, segments, centred) =
        (call.size("h")?, call.segments(bottom.max(top))?, call.centred()?);
    call.new_solid(Shape::from(Primitive::Frustum(Frustum {
        bottom,
        top,
        height,
        segments,
        centred,
    })))
}

pub fn cylinder(call: &mut Call) -> Result<Value> {
    let radius = call.size("r")?;
    frustum(call, radius, radius)
}

pub fn cone(call: &mut Call) -> Result<Value> {
    let bottom = call.size("r")?;
    let top = if call.real_or("top", 0.0)? == 0.0 {
        0.0
    } else {
        call.size("top")?
    };
    frustum(call, bottom, top)
}

pub fn rod(call: &mut Call) -> Result<Value> {
    let (end, radius) = (position(call)?, call.size("r")?);
    let height = end.length();
    if height < crate::limits::SMALLEST_SIZE {
        return Err(Problem::new("this rod has no length: it ends at the origin, where it starts"));
    }
    let [tilt, turn] = [end.truncate().length().atan2(end.z), (end.y + 0.0).atan2(end.x + 0.0)]
        .map(super::maths::degrees);
    let upright = Primitive::Frustum(Frustum {
        bottom: radius,
        top: radius,
        height,
        segments: call.segments(radius)?,
        centred: false,
    });
    moved(call, upright, Motion::Rotate(DVec3::new(0.0, tilt, turn)))
}

pub fn torus(call: &mut Call) -> Result<Value> {
    let (tube, ring) = (call.size("r")?, call.size("R")?);
    if ring <= tube {
        return Err(call
            .fault("R", format!("must be greater than `r`, which is {tube}, and it is {ring}"))
            .help("the tube's radius comes first, then the ring's"));
    }
    call.new_solid(Shape::from(Primitive::Torus(Torus {
        tube,
        ring,
        tube_segments: call.segments(tube)?,
        ring_segments: call.segments(ring + tube)?,
    })))
}

pub fn pyramid(call: &mut Call) -> Result<Value> {
    let cone = Primitive::Frustum(Frustum {
        bottom: call.size("e")? / 2f64.sqrt(),
        top: 0.0,
        height: call.size("h")?,
        segments: 4,
        centred: call.centred()?,
    });
    moved(call, cone, Motion::Rotate(DVec3::new(0.0, 0.0, 45.0)))
}

pub fn tetrahedron(call: &mut Call) -> Result<Value> {
    let edge = call.size("e")?;
    let (bottom, height) = (edge / 3f64.sqrt(), edge * (2.0f64 / 3.0).sqrt());
    call.new_solid(Shape::from(Primitive::Frustum(Frustum {
        bottom,
        top: 0.0,
        height,
        segments: 3,
        centred: call.centred()?,
    })))
}

pub fn polyhedron(call: &mut Call) -> Result<Value> {
    let points: Vec<DVec3> = call.rows("points")?.into_iter().map(DVec3::from).collect();
    within_coordinates(points.iter().copied())
        .map_err(|problem| problem.at(call.span("points")))?;
    let mut faces = Vec::new();
    for (number, face) in call.list("faces")?.iter().enumerate() {
        let corner = |corner: &Value| {
            match corner.as_int().filter(|_| !corner.is_handle()) {
            Some(index) if (0..points.len() as i32).contains(&index) => Ok(index as u32),
            _ => Err(call.fault(
                "faces",
                format!(
                    "names point {corner} in face {number}, but there are {} points, numbered from 0",
                    points.len()
                ),
            )),
        }
        };
        faces.push(match face {
            Value::List(corners) if corners.len() >= 3 => corners.iter().map(corner).collect::<Result<Vec<u32>>>()?,
            _ => {
                return Err(call.fault(
                    "faces",
                    format!("must hold lists of three or more points' numbers, and item {number} is not one"),
                ));
            }
        });
    }
    call.state.spend(200 * faces.len() as u64)?;
    let (surfaces, all_flat) = call.state.host.enclose(points, &faces)?;
    if !all_flat {
        call.state.bent_polyhedra.insert(call.term.span);
    }
    call.new_solid(Shape::Solid(Solid::Surfaces(Arc::new(Surfaces::new(surfaces, 0.0)))))
}

pub fn import(call: &mut Call) -> Result<Value> {
    let path = call.state.program.path_from(call.term.span, &call.string("path")?);
    let ImportedFile { surfaces, warning } = call.state.host.import(&path)?;
    if let Some(warning) = warning.map(|warning| warning.at(call.term.span))
        && !call.state.warnings.contains(&warning)
    {
        call.state.warnings.push(warning);
    }
    call.state
        .spend(surfaces.bodies().iter().map(|body| body.points.len() as u64).sum())?;
    call.new_solid(Shape::Solid(Solid::Surfaces(surfaces)))
}
