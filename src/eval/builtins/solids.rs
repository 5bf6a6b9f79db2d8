//! The solids that are made from numbers or files.

use super::{Call, maths};
use crate::diagnostic::{Problem, Result};
use crate::eval::Value;
use crate::limits;
use crate::model::{Cuboid, Frustum, Motion, Primitive, Shape, Solid, Sphere, Surfaces, Torus};
use glam::DVec3;
use std::sync::Arc;

/// About how many steps' worth of time one face of a polyhedron takes to check.
const WORK_PER_FACE: u64 = 200;

fn moved(call: &mut Call, primitive: Primitive, motion: Motion) -> Result<Value> {
    let node = call.node(primitive)?;
    call.new_solid(Shape::Moved(node, motion))
}

/// A box with equal sides.
pub fn cube(call: &mut Call) -> Result<Value> {
    let cube = Cuboid {
        size: call.sizes(call.form().parameters[0].name)?,
        centred: call.centred()?,
    };
    call.new_solid(Primitive::Cuboid(cube))
}

/// A box with three sides.
pub fn cuboid(call: &mut Call) -> Result<Value> {
    let cuboid = Cuboid { size: call.xyz(Call::size)?, centred: call.centred()? };
    call.new_solid(Primitive::Cuboid(cuboid))
}

fn ball(call: &mut Call) -> Result<Primitive> {
    let radius = call.radius()?;
    Ok(Primitive::Sphere(Sphere { radius, segments: call.segments(radius)? }))
}

/// A sphere about the origin.
pub fn sphere(call: &mut Call) -> Result<Value> {
    let ball = ball(call)?;
    call.new_solid(ball)
}

/// A sphere, moved to a point.
pub fn sphere_at(call: &mut Call) -> Result<Value> {
    let centre = call.xyz(Call::length)?;
    let ball = ball(call)?;
    moved(call, ball, Motion::Translate(centre))
}

fn frustum(call: &mut Call, bottom: f64, top: f64) -> Result<Value> {
    let height = call.size("h")?;
    let segments = call.segments(bottom.max(top))?;
    let centred = call.centred()?;
    call.new_solid(Primitive::Frustum(Frustum { bottom, top, height, segments, centred }))
}

/// A frustum with equal radii.
pub fn cylinder(call: &mut Call) -> Result<Value> {
    let radius = call.radius()?;
    frustum(call, radius, radius)
}

/// A frustum that comes to a point unless told.
pub fn cone(call: &mut Call) -> Result<Value> {
    let bottom = call.size("r")?;
    let top = call.optional("top", Call::size_or_zero)?.unwrap_or(0.0);
    frustum(call, bottom, top)
}

/// The same, by the diameters of its ends.
pub fn cone_by_diameter(call: &mut Call) -> Result<Value> {
    let bottom = call.radius()?;
    let top = call.optional("top_d", Call::size_or_zero)?.unwrap_or(0.0);
    frustum(call, bottom, top / 2.0)
}

/// An upright cylinder, tilted about Y and then turned about Z.
pub fn rod(call: &mut Call) -> Result<Value> {
    let end = call.xyz(Call::length)?;
    let radius = call.radius()?;
    let height = end.length();
    if height < limits::SMALLEST_SIZE {
        return Err(Problem::new("this rod has no length: it ends at the origin, where it starts"));
    }
    let tilt = maths::degrees(end.truncate().length().atan2(end.z));
    // Adding zero makes a negative zero positive, which `atan2` would take for half a turn.
    let turn = maths::degrees((end.y + 0.0).atan2(end.x + 0.0));
    let segments = call.segments(radius)?;
    let upright = Frustum {
        bottom: radius,
        top: radius,
        height,
        segments,
        centred: false,
    };
    moved(call, Primitive::Frustum(upright), Motion::Rotate(DVec3::new(0.0, tilt, turn)))
}

/// A ring, which must have a hole.
pub fn torus(call: &mut Call) -> Result<Value> {
    let tube = call.size("r")?;
    let ring = call.size("R")?;
    if ring <= tube {
        return Err(call
            .fault("R", format!("must be greater than `r`, which is {tube}, and it is {ring}"))
            .help("the tube's radius comes first, then the ring's"));
    }
    let tube_segments = call.segments(tube)?;
    let ring_segments = call.segments(ring + tube)?;
    call.new_solid(Primitive::Torus(Torus { tube, ring, tube_segments, ring_segments }))
}

/// A cone of four segments, turned so that its edges lie along the axes.
pub fn pyramid(call: &mut Call) -> Result<Value> {
    let cone = Frustum {
        bottom: call.size("e")? / 2f64.sqrt(),
        top: 0.0,
        height: call.size("h")?,
        segments: 4,
        centred: call.centred()?,
    };
    moved(call, Primitive::Frustum(cone), Motion::Rotate(DVec3::new(0.0, 0.0, 45.0)))
}

/// A cone of three segments, with equal edges.
pub fn tetrahedron(call: &mut Call) -> Result<Value> {
    let edge = call.size("e")?;
    let cone = Frustum {
        bottom: edge / 3f64.sqrt(),
        top: 0.0,
        height: edge * (2.0f64 / 3.0).sqrt(),
        segments: 3,
        centred: call.centred()?,
    };
    call.new_solid(Primitive::Frustum(cone))
}

/// What a script's own faces enclose.
pub fn polyhedron(call: &mut Call) -> Result<Value> {
    let points = call.points("points")?;
    let faces = call.faces("faces", points.len())?;
    call.state.spend(WORK_PER_FACE * faces.len() as u64)?;
    let (bodies, all_planar) = call.state.host.enclose(points, &faces)?;
    if !all_planar {
        call.state.bent_polyhedra.insert(call.term.span);
    }
    call.new_solid(Solid::Surfaces(Arc::new(Surfaces::new(bodies, 0.0))))
}
