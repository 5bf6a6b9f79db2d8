//! Flat shapes, and the solids that are swept from them.

use super::Call;
use crate::diagnostic::{Problem, Result};
use crate::eval::Value;
use crate::geometry::{Tolerance, place, within_coordinates};
use crate::limits::{self, grouped};
use crate::model::{Extrusion, NodeId, Outline, Region, Revolution, Shape, Solid, text};
use glam::DVec2;
use std::sync::Arc;

/// About how many steps' worth of time one point of a 2D boolean takes.
const WORK_PER_POINT: u64 = 100;
/// About how many triangles a glyph of an extruded text takes.
const TRIANGLES_PER_GLYPH: u64 = 200;
/// With no count asked for, a twist takes a slice for each degree.
const TWIST_SEGMENTS: u32 = 360;
/// The share of a twist's volume that its facets may add or take with no warning.
const NOTABLE_FACET_ERROR: f64 = 0.05;

pub fn region(call: &mut Call, outline: NodeId) -> Result<Arc<Region>> {
    call.state
        .spend(WORK_PER_POINT * call.state.model[outline].size.min(100_000))?;
    call.state.model.region(outline)
}

pub fn circle(call: &mut Call) -> Result<Value> {
    let radius = call.size("r")?;
    call.new_outline(Shape::Outline(Outline::Circle { radius, segments: call.segments(radius)? }))
}

pub fn rect(call: &mut Call) -> Result<Value> {
    let size = DVec2::new(call.size("x")?, call.size("y")?);
    call.new_outline(Shape::Outline(Outline::Rectangle { size, centred: call.centred()? }))
}

pub fn polygon(call: &mut Call) -> Result<Value> {
    let points: Arc<[DVec2]> = call.rows("points")?.into_iter().map(DVec2::from).collect();
    within_coordinates(points.iter().map(|point| point.extend(0.0)))
        .map_err(|problem| problem.at(call.span("points")))?;
    if points.len() < 3 {
        return Err(
            call.fault("points", format!("must hold at least three points, not {}", points.len()))
        );
    }
    let other = points
        .iter()
        .find(|&&point| point != points[0])
        .map_or(DVec2::ZERO, |&point| point - points[0]);
    if points.iter().all(|&point| other.perp_dot(point - points[0]) == 0.0) {
        return Err(call.fault("points", "lie in one line, so they enclose nothing"));
    }
    call.state.spend(10 * points.len() as u64)?;
    call.new_outline(Shape::Outline(Outline::Polygon(points)))
}

pub fn text(call: &mut Call) -> Result<Value> {
    let (string, size) = (call.string("string")?, call.size("size")?);
    let effort = TRIANGLES_PER_GLYPH * string.len() as u64;
    call.state.settings.allow_triangles(effort)?;
    call.state.spend(WORK_PER_POINT * (effort + 100))?;
    let mut font = text::built_in_font();
    if call.has("font") {
        let path = call.state.program.path_from(call.term.span, &call.string("font")?);
        font = Arc::new(
            call.state
                .host
                .files()
                .read(&path, limits::IMPORT_BYTES)
                .map_err(|problem| problem.at(call.span("font")))?,
        );
    }
    let region = text::set(&string, size, &font, call.state.settings.tolerance)?;
    call.new_outline(Shape::Outline(Outline::Text(string, Arc::new(region))))
}

pub fn offset(call: &mut Call) -> Result<Value> {
    let (held, distance) = (call.subject()?, call.length("d")?);
    let segments = call.segments(distance.abs())?;
    call.new_outline(held.map_or(Shape::Nothing, |held| {
        Shape::Outline(Outline::Offset { outline: held.node, distance, segments })
    }))
}

pub fn extrude(call: &mut Call) -> Result<Value> {
    let (held, height, twist, scale) = (
        call.subject()?,
        call.size("h")?,
        call.real_or("twist", 0.0)?,
        call.real_or("scale", 1.0)?,
    );
    if scale < 0.0 {
        return Err(call.fault("scale", format!("cannot be negative, and it is {scale}")));
    }
    let slices = (twist.abs() * f64::from(call.asked_segments()?.unwrap_or(TWIST_SEGMENTS))
        / 360.0)
        .ceil()
        .max(1.0);
    if slices > f64::from(limits::SLICES) {
        return Err(call
            .fault("twist", format!("needs slices past the limit of {}", grouped(limits::SLICES)))
            .help("ask for fewer to a turn with `segments:`"));
    }
    let Some(held) = held else { return call.new_solid(Shape::Nothing) };
    let region = region(call, held.node)?;
    within_coordinates(region.points().map(|point| (point * scale).extend(height)))?;
    let extrusion = Extrusion { height, twist, scale, slices: slices as u32 };
    if let Some(point) = extrusion.fold(&region) {
        let problem = call.fault(
            "twist",
            format!("folds the walls through each other near {}", place(point.with_z(0.0))),
        );
        return Err(problem.help(
            "give more `segments:`, so that each slice turns less, or widen the outline there",
        ));
    }
    let error = extrusion.facet_error(&region);
    if error.abs() > NOTABLE_FACET_ERROR {
        call.state.warn(call.span("twist"), "coarse twist", || {
            let (share, way) = (100.0 * error.abs(), if error > 0.0 { "more" } else { "less" });
            Problem::new(format!(
                "the facets of this twist give it {share:.0}% {way} volume than a smooth one"
            ))
            .help("give more `segments:`, so that each slice turns less")
        });
    }
    call.new_solid(Shape::Solid(Solid::Extruded(held.node, region, extrusion)))
}

pub fn revolve(call: &mut Call) -> Result<Value> {
    let (held, angle) = (call.subject()?, call.real_or("angle", 360.0)?);
    if angle == 0.0 || angle.abs() > 360.0 {
        return Err(call
            .fault("angle", format!("must be from -360 to 360 and not zero, and it is {angle}")));
    }
    let Some(held) = held else { return call.new_solid(Shape::Nothing) };
    let region = region(call, held.node)?;
    let bounds = region.bounds();
    let near_axis = Tolerance::for_reach(bounds.reach()).weld;
    if bounds.max.x > near_axis
        && let Some(point) = region.points().find(|point| point.x < -near_axis)
    {
        let problem = Problem::new(format!(
            "this outline crosses the axis that it is to turn about: it reaches {}",
            place(point.extend(0.0))
        ));
        return Err(problem
            .help("move it to x ≥ 0, or cut away what lies to the left")
            .at(call.span("outline")));
    }
    let segments = call.segments(bounds.max.x.max(-bounds.min.x).max(0.0))?;
    call.new_solid(Shape::Solid(Solid::Revolved(held.node, region, Revolution { angle, segments })))
}
