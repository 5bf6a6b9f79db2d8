//! Finds the arcs that usvg would cut into curves without end: their number grows with the radius.

use crate::limits;
use svgtypes::{NumberListParser, PathParser, PathSegment};

/// An arc with a radius up to this is drawn as a line.
const STRAIGHT_RADIUS: f64 = 1e-5;

/// Whether a property gives an arc, or a length that a radius can be a share of, too vast to draw.
pub fn is_vast(name: &str, value: &str) -> bool {
    match name {
        "d" => has_vast_arc(value),
        "r" | "rx" | "ry" | "font-size" | "viewBox" => NumberListParser::from(value)
            .map_while(Result::ok)
            .any(|number| number.abs() > limits::SVG_RADIUS),
        _ => false,
    }
}

fn has_vast_arc(data: &str) -> bool {
    // No point so far is further than this from the origin.
    let mut reach: f64 = 0.0;
    for segment in PathParser::from(data).map_while(Result::ok) {
        let step = match segment {
            PathSegment::MoveTo { x, y, .. }
            | PathSegment::LineTo { x, y, .. }
            | PathSegment::CurveTo { x, y, .. }
            | PathSegment::SmoothCurveTo { x, y, .. }
            | PathSegment::Quadratic { x, y, .. }
            | PathSegment::SmoothQuadratic { x, y, .. }
            | PathSegment::EllipticalArc { x, y, .. } => x.hypot(y),
            PathSegment::HorizontalLineTo { x, .. } => x.abs(),
            PathSegment::VerticalLineTo { y, .. } => y.abs(),
            PathSegment::ClosePath { .. } => 0.0,
        };
        reach += step;
        if let PathSegment::EllipticalArc { rx, ry, .. } = segment {
            let (least, most) = (rx.abs().min(ry.abs()), rx.abs().max(ry.abs()));
            // Radii that are too small to join the ends grow until they do.
            if least > STRAIGHT_RADIUS && most * (reach / least).max(1.0) > limits::SVG_RADIUS {
                return true;
            }
        }
    }
    false
}
