//! Planar shapes, and the solids that are swept from them.

use super::points::Amounts;
use super::sweeps::built;
use super::{Call, Kind};
use crate::diagnostic::{Problem, Result, excerpt};
use crate::eval::Value;
use crate::eval::scene::Origin;
use crate::geometry::{Tolerance, place, within_coordinates};
use crate::limits::{self, grouped};
use crate::model::{Extrusion, Helix, Join, Motion, NodeId, Outline, Region, Revolution};
use crate::model::{STRETCH_SLICES, Shape, Solid};
use glam::{DVec2, DVec3};
use std::sync::Arc;

/// With no count asked for, a twist takes a slice for each degree.
const TWIST_SEGMENTS: u32 = 360;
/// The share of a twist's volume that its facets may add or take with no warning.
const NOTABLE_FACET_ERROR: f64 = 0.05;

/// The area that an outline stands for, counted as work.
pub fn region(call: &mut Call, outline: NodeId) -> Result<Arc<Region>> {
    call.state.region(outline)
}

/// A circle about the origin.
pub fn circle(call: &mut Call) -> Result<Value> {
    let radius = call.radius()?;
    let segments = call.segments(radius)?;
    call.new_outline(Outline::Circle { radius, segments })
}

/// A rectangle along the axes.
pub fn rect(call: &mut Call) -> Result<Value> {
    let size = call.xy(Call::size)?;
    let centred = call.centred()?;
    call.new_outline(Outline::Rectangle { size, centred })
}

/// A loop, which must enclose something.
pub fn polygon(call: &mut Call) -> Result<Value> {
    let points = call.planar_points("points")?;
    if points.len() < 3 {
        let complaint = format!("must hold at least three points, not {}", points.len());
        return Err(call.fault("points", complaint));
    }
    if are_collinear(&points) {
        return Err(call.fault("points", "lie in one line, so they enclose nothing"));
    }
    call.state.spend(10 * points.len() as u64)?;
    call.new_outline(Outline::Polygon(points.into()))
}

fn are_collinear(points: &[DVec2]) -> bool {
    let first = points[0];
    let Some(&other) = points.iter().find(|&&point| point != first) else { return true };
    points
        .iter()
        .all(|&point| (other - first).perp_dot(point - first) == 0.0)
}

/// The words that `corners` takes.
pub const CORNERS: [&str; 3] = ["round", "sharp", "chamfer"];

/// An outline, grown or shrunk.
pub fn offset(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let distance = call.length("d")?;
    let round = Join::Round { segments: call.segments(distance.abs())? };
    let join = match call.optional("corners", |call, name| call.text(name, Kind::Corners))? {
        None => round,
        Some(word) => match word.as_str() {
            "round" => round,
            "sharp" => Join::Sharp,
            "chamfer" => Join::Chamfer,
            other => {
                return Err(call
                    .fault("corners", format!("cannot be `{}`", excerpt(other)))
                    .help("give \"round\", \"sharp\" or \"chamfer\"")
                    .suggest(other, CORNERS));
            }
        },
    };
    let Some(held) = held else { return call.new_outline(Shape::Nothing) };
    call.new_outline(Outline::Offset { outline: held.node, distance, join })
}

/// An outline, swept upward.
pub fn extrude(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let (extrusion, stretch) = read_extrusion(call)?;
    let is_centred = call.optional("center", Call::flag)?.unwrap_or(false);
    let Some(held) = held else { return call.new_solid(Shape::Nothing) };
    let region = region(call, held.node)?;
    let top = region
        .points()
        .map(|point| (point * extrusion.scale).extend(extrusion.height));
    within_coordinates(top)?;
    check_twist(call, &extrusion, &region)?;
    let mut node = match stretch.filter(|_| !region.loops.is_empty()) {
        Some(scale) => {
            built(call, |budget| Ok(vec![extrusion.stretched(&region, scale, budget)?]))?
        }
        None => call.node(Solid::Extruded(held.node, region, extrusion))?,
    };
    if is_centred {
        let down = Motion::Translate(DVec3::Z * extrusion.height / -2.0);
        node = call.node(Shape::Moved(node, down))?;
    }
    call.new_from_subject(node, false, Origin::New)
}

/// Also gives the factors along X and Y, if they differ. The extrusion has the greater.
fn read_extrusion(call: &mut Call) -> Result<(Extrusion, Option<DVec2>)> {
    let height = call.size("h")?;
    let twist = call.optional("twist", Call::angle)?.unwrap_or(0.0);
    let growth = call.optional("scale", |call, name| call.amounts(name, Kind::Growth))?;
    let (scale, fewest) = match growth.unwrap_or(Amounts::One(1.0)) {
        Amounts::One(factor) => (DVec2::splat(factor), 1),
        Amounts::EachAxis(factors) if factors.len() == 2 => {
            (factors.to_space().truncate(), STRETCH_SLICES)
        }
        Amounts::EachAxis(_) => return Err(call.fault("scale", "must give two factors, not three")),
    };
    if scale.min_element() < 0.0 {
        let complaint = format!("cannot be negative, and it is {}", scale.min_element());
        return Err(call.fault("scale", complaint));
    }
    let segments = call.asked_segments()?.unwrap_or(TWIST_SEGMENTS);
    let slices = (twist.abs() * f64::from(segments) / 360.0)
        .ceil()
        .max(f64::from(fewest));
    if slices > f64::from(limits::SLICES) {
        return Err(call
            .fault("twist", format!("needs slices past the limit of {}", grouped(limits::SLICES)))
            .help("ask for fewer to a turn with `segments:`"));
    }
    let extrusion = Extrusion {
        height,
        twist,
        scale: scale.max_element(),
        slices: slices as u32,
    };
    Ok((extrusion, (scale.x != scale.y).then_some(scale)))
}

/// Refuses a twist whose walls cross, and warns of one whose facets are coarse.
fn check_twist(call: &mut Call, extrusion: &Extrusion, region: &Region) -> Result<()> {
    if let Some(point) = extrusion.fold(region) {
        let point = place(point.with_z(0.0));
        let help = "give more `segments:`, so that each slice turns less, \
                    or widen the outline there";
        let complaint = format!("folds the walls through each other near {point}");
        return Err(call.fault("twist", complaint).help(help));
    }
    let error = extrusion.facet_error(region);
    if error.abs() > NOTABLE_FACET_ERROR {
        call.state.warn(call.span("twist"), "coarse twist", || {
            let share = 100.0 * error.abs();
            let way = if error > 0.0 { "more" } else { "less" };
            Problem::new(format!(
                "the facets of this twist give it {share:.0}% {way} volume than a smooth one"
            ))
            .help("give more `segments:`, so that each slice turns less")
        });
    }
    Ok(())
}

/// An outline, swept round the Z axis, which it may touch and not cross.
pub fn revolve(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let angle = call.optional("angle", Call::angle)?.unwrap_or(360.0);
    let pitch = call.optional("pitch", Call::size_or_zero)?.unwrap_or(0.0);
    if angle == 0.0 && pitch > 0.0 {
        return Err(call.fault("angle", "cannot be zero"));
    }
    if angle == 0.0 || angle.abs() > 360.0 && pitch == 0.0 {
        let complaint = format!("must be from -360 to 360 and not zero, and it is {angle}");
        return Err(call
            .fault("angle", complaint)
            .help("with a `pitch:`, it can go round again"));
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
    if pitch > 0.0 && !region.loops.is_empty() {
        let node = built(call, |budget| Helix { angle, pitch, segments }.bodies(&region, budget))?;
        return call.new_from_subject(node, false, Origin::New);
    }
    let angle = angle.clamp(-360.0, 360.0);
    call.new_solid(Solid::Revolved(held.node, region, Revolution { angle, segments }))
}
