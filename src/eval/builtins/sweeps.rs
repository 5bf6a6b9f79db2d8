//! Solids that are worked out at the call: sweeps along a path, lofts, helices and wraps. Also the
//! outlines that a solid gives.

use super::handles::Held;
use super::outlines::region;
use super::{Call, Kind};
use crate::diagnostic::{Problem, Result};
use crate::eval::Value;
use crate::eval::scene::{Input, Origin};
use crate::geometry::{Bounds, Polyhedron, Tolerance, place};
use crate::limits;
use crate::model::{self, Budget, Cuboid, Motion, NodeId, Operation, Outline, PathSweep};
use crate::model::{Primitive, Region, Shape, Solid, Surfaces, Wrap};
use glam::DVec3;
use std::sync::Arc;

/// About how many steps' worth of time one triangle takes to make and check.
const WORK_PER_TRIANGLE: u64 = 20;

/// The node of the union of the bodies that `build` makes within the run's limits.
pub fn built(
    call: &mut Call,
    build: impl FnOnce(&Budget) -> Result<Vec<Polyhedron>>,
) -> Result<NodeId> {
    built_from(call, 0.0, build)
}

fn built_from(
    call: &mut Call,
    coarseness: f64,
    build: impl FnOnce(&Budget) -> Result<Vec<Polyhedron>>,
) -> Result<NodeId> {
    let settings = call.state.settings;
    let allow = |triangles: u64| settings.cancel.check().and(settings.allow_triangles(triangles));
    let bodies = build(&Budget { tolerance: settings.tolerance, allow_triangles: &allow })?;
    let node = call.node(Solid::Surfaces(Arc::new(Surfaces::new(bodies, coarseness))))?;
    call.state.spend(WORK_PER_TRIANGLE * call.state.model[node].size)?;
    Ok(node)
}

/// An outline, carried along a path.
pub fn sweep(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let sweep = read_sweep(call)?;
    let region = held.map(|held| region(call, held.node)).transpose()?;
    let node = match region.filter(|region| !region.loops.is_empty()) {
        Some(region) => built(call, |budget| sweep.bodies(&region, budget))?,
        None => call.node(Shape::Nothing)?,
    };
    call.new_from_subject(node, false, Origin::New)
}

fn read_sweep(call: &mut Call) -> Result<PathSweep> {
    let mut path = call.route("path")?;
    let twist = call.optional("twist", Call::angle)?.unwrap_or(0.0);
    let scale = call.optional("scale", Call::number)?.unwrap_or(1.0);
    let is_closed = call.optional("closed", Call::flag)?.unwrap_or(false);
    let near = Tolerance::for_reach(Bounds::of(path.iter().copied()).reach()).weld;
    path.dedup_by(|next, kept| next.distance(*kept) <= near);
    if is_closed && path.len() > 1 && path[0].distance(path[path.len() - 1]) <= near {
        path.pop();
    }
    let (least, word) = if is_closed { (3, "three") } else { (2, "two") };
    if path.len() < least {
        return Err(call.fault("path", format!("must hold at least {word} different points")));
    }
    if scale < 0.0 {
        return Err(call.fault("scale", format!("cannot be negative, and it is {scale}")));
    }
    if is_closed && scale != 1.0 {
        return Err(call.fault("scale", "must be 1 on a closed path, for its ends to meet"));
    }
    if !is_closed && path.len() > 3 && path[0].distance(path[path.len() - 1]) <= near {
        call.state.warn(call.span("path"), "open loop", || {
            Problem::new(
                "this path ends where it starts, but its ends are left square, with a notch",
            )
            .help("give `closed: true`, to join them in a mitre")
        });
    }
    Ok(PathSweep { path, twist, scale, is_closed })
}

/// A solid through outlines at heights.
pub fn loft(call: &mut Call) -> Result<Value> {
    let outlines = call.outlines("outlines")?;
    let mut heights = call.lengths("heights")?;
    if outlines.len() < 2 {
        return Err(
            call.fault("outlines", format!("must hold at least two, not {}", outlines.len()))
        );
    }
    if heights.len() != outlines.len() {
        let complaint = format!(
            "must hold one for each of the {} outlines, not {}",
            outlines.len(),
            heights.len()
        );
        return Err(call.fault("heights", complaint));
    }
    let way = (heights[1] - heights[0]).signum();
    let near = Tolerance::for_reach(heights[0].abs().max(1.0)).weld;
    if let Some(pair) = heights.windows(2).find(|pair| (pair[1] - pair[0]) * way <= near) {
        let complaint =
            format!("must keep rising or keep falling, but {} follows {}", pair[1], pair[0]);
        return Err(call.fault("heights", complaint).help("for a ledge, unite two lofts"));
    }
    let mut regions = Vec::new();
    for (index, held) in outlines.iter().enumerate() {
        let found = held.map(|held| region(call, held.node)).transpose()?;
        let found = found.filter(|region| !region.loops.is_empty());
        regions.push(
            found.ok_or_else(|| call.fault("outlines", format!("has an empty one at {index}")))?,
        );
    }
    if way < 0.0 {
        regions.reverse();
        heights.reverse();
    }
    let regions: Vec<&Region> = regions.iter().map(Arc::as_ref).collect();
    let node = built(call, |budget| Ok(vec![model::loft(&regions, &heights, budget)?]))?;
    let mut numbers: Vec<i32> = outlines.iter().flatten().map(|held| held.number).collect();
    numbers.sort_unstable();
    numbers.dedup();
    let inputs: Vec<Input> = numbers.into_iter().map(|number| Input::new(number, false)).collect();
    call.new_handle(node, false, Origin::New, &inputs)
}

/// The surface of a solid, counted as work.
fn surface(call: &mut Call, solid: NodeId) -> Result<Polyhedron> {
    call.state.measure(solid)?;
    call.state.host.surface(&call.state.model, solid)
}

/// The surface of a solid that stays in the scene. If it is there for no other reason, that is a
/// slip, as it is for one that is only measured.
fn measured_surface(call: &mut Call, solid: Held) -> Result<Polyhedron> {
    super::commands::measure_at(call, solid, call.span_at(0))?;
    call.state.host.surface(&call.state.model, solid.node)
}

/// A solid bent round the Z axis, which takes its place in the scene.
pub fn wrap(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let radius = call.size("r")?;
    let node = match held {
        Some(held) => wrapped(call, held, radius)?,
        None => call.node(Shape::Nothing)?,
    };
    let input =
        held.map(|held| Input::new(held.number, call.state.scene.members.remove(&held.number)));
    call.new_handle(node, false, Origin::Wrapped, input.as_slice())
}

fn wrapped(call: &mut Call, held: Held, radius: f64) -> Result<NodeId> {
    let solid = surface(call, held.node)?;
    let bounds = solid.bounds();
    let wrap = Wrap {
        radius,
        segments: call.segments(radius + bounds.max.z.max(0.0))?,
    };
    if solid.is_empty() {
        return Ok(held.node);
    }
    let near = Tolerance::for_reach(bounds.reach() + radius).weld;
    if let Some(&point) = solid.points.iter().find(|point| radius + point.z <= near) {
        let complaint =
            format!("is too small: the solid's point {} would reach the axis", place(point));
        return Err(call
            .fault("r", complaint)
            .help("z = 0 is laid on the cylinder, and Z points out of it"));
    }
    let turns = turns(&bounds, radius);
    if turns > limits::WRAP_TURNS {
        let complaint = format!("gives {turns:.0} turns, past the limit of {}", limits::WRAP_TURNS);
        return Err(call.fault("r", complaint));
    }
    let colouring = call.state.model[held.node].colouring;
    let inlays = if colouring.is_mixed {
        Some(bent_colours(call, held.node, wrap)?)
    } else {
        None
    };
    let node = bent(call, held.node, solid, wrap)?;
    match (inlays, colouring.first) {
        (Some(inlays), _) => call.state.model.inlay(node, inlays),
        (None, Some(colour)) => return call.node(Shape::Coloured(node, colour)),
        (None, None) => {}
    }
    Ok(node)
}

/// The `solid` of `node`, bent.
fn bent(call: &mut Call, node: NodeId, solid: Polyhedron, wrap: Wrap) -> Result<NodeId> {
    let bounds = solid.bounds();
    let pieces = if turns(&bounds, wrap.radius) < 1.0 {
        vec![solid]
    } else {
        half_turns(call, node, &bounds, wrap)?
    };
    let coarseness = call.state.model.coarseness(node);
    built_from(call, coarseness, |budget| {
        pieces.iter().map(|piece| wrap.bend(piece, budget)).collect()
    })
}

/// The material of each colour in a solid, bent.
fn bent_colours(call: &mut Call, solid: NodeId, wrap: Wrap) -> Result<Vec<NodeId>> {
    let coarseness = call.state.model.coarseness(solid);
    let mut inlays = Vec::new();
    for (colour, volume) in call.state.host.colours(&call.state.model, solid)? {
        let flat = built_from(call, coarseness, |_| Ok(vec![volume.clone()]))?;
        let node = bent(call, flat, volume, wrap)?;
        inlays.push(colour.map_or(Ok(node), |colour| call.node(Shape::Coloured(node, colour)))?);
    }
    Ok(inlays)
}

/// How often a solid with these bounds goes round. One that only just closes counts as more than 1.
fn turns(bounds: &Bounds, radius: f64) -> f64 {
    let near = Tolerance::for_reach(bounds.reach() + radius).weld;
    (bounds.size().x + near) / (std::f64::consts::TAU * radius)
}

/// A solid that goes all the way round, in pieces that do not.
fn half_turns(
    call: &mut Call,
    solid: NodeId,
    bounds: &Bounds,
    wrap: Wrap,
) -> Result<Vec<Polyhedron>> {
    let width = wrap.slab() * f64::from(wrap.segments / 2);
    let mut pieces = Vec::new();
    for piece in (bounds.min.x / width).floor() as i64..(bounds.max.x / width).ceil() as i64 {
        let size = bounds.grown(1.0).size().with_x(width);
        let corner = bounds.grown(1.0).min.with_x(piece as f64 * width);
        let slab = call.node(Primitive::Cuboid(Cuboid { size, centred: false }))?;
        let slab = call.node(Shape::Moved(slab, Motion::Translate(corner)))?;
        let common = call.node(Shape::Combined(Operation::Intersection, [solid, slab].into()))?;
        pieces.push(surface(call, common)?);
    }
    pieces.retain(|piece| !piece.is_empty());
    Ok(pieces)
}

/// A solid's shadow on the XY plane.
pub fn projection(call: &mut Call) -> Result<Value> {
    let Some(held) = call.subject()? else { return call.new_outline(Shape::Nothing) };
    let solid = measured_surface(call, held)?;
    drawn(call, Region::shadow_of(&solid))
}

/// A solid's cut at a height.
pub fn section(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let height = call.length("z")?;
    let Some(held) = held else { return call.new_outline(Shape::Nothing) };
    let solid = measured_surface(call, held)?;
    let region = Region::section_of(&solid, height);
    let [low, high] = [solid.bounds().min, solid.bounds().max].map(|corner: DVec3| corner.z);
    if region.loops.is_empty() && !solid.is_empty() && !(low - 1e-6..=high + 1e-6).contains(&height)
    {
        call.state.warn(call.span("z"), "missed section", || {
            Problem::new(format!("this section is empty: the solid lies from z = {low} to {high}"))
        });
    }
    drawn(call, region)
}

fn drawn(call: &mut Call, region: Region) -> Result<Value> {
    call.state
        .spend(crate::eval::state::WORK_PER_POINT * region.point_count())?;
    let node = call.node(Outline::Drawn(Arc::new(region)))?;
    // The solid was measured, not used up, so it is no input.
    call.new_handle(node, true, Origin::New, &[])
}

impl Call<'_, '_> {
    /// Reads [`Kind::Lengths`].
    fn lengths(&mut self, name: &str) -> Result<Vec<f64>> {
        let mut lengths = Vec::new();
        for item in self.list(name, Kind::Lengths)?.iter() {
            let Some(length) = self.state.promote(item) else {
                return Err(self.fault(name, format!("must hold numbers, not {}", item.kind())));
            };
            lengths.push(self.allow_length(name, length)?);
        }
        Ok(lengths)
    }
}
