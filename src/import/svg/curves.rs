//! Turns a path's fill or stroke into loops of points on the page.

use crate::diagnostic::{Problem, Result};
use crate::geometry::{sides, within_coordinates};
use crate::limits::{self, grouped};
use crate::model::{FillRule, Region};
use glam::DVec2;
use kurbo::{Affine, BezPath, Cap, Join, ParamCurveCurvature, PathEl, PathSeg, Point};
use kurbo::{Shape, Stroke, StrokeOpts, Vec2};
use usvg::tiny_skia_path::{self, PathSegment};

/// A curve keeps within this share of its own length too, since icons are drawn small and scaled.
const OWN_SHARE: f64 = 2e-3;
/// usvg's 32-bit floats may be off by this share of the page.
const ROUNDING: f64 = 3e-7;
/// The length that a dot is given, as a share of its width, so that it has a direction.
const DOT_SHARE: f64 = 1e-6;
/// How much finer a tight bend is followed, since a wide pen magnifies each turn.
const TIGHT_BEND_FINENESS: f64 = 16.0;
/// The sides that are tried against all the others, to estimate how many cross.
const SAMPLES: usize = 128;

/// Flattens the curves of one drawing, and counts the points that it has made.
pub struct Flattener {
    tolerance: f64,
    /// How far rounding may have moved a point, in millimetres.
    rounding: f64,
    /// The finest decimal grid that is coarser than that.
    steps_per_mm: f64,
    points: usize,
    dashes: usize,
}

impl Flattener {
    /// `page` is the longer side of the page, and both are in millimetres.
    pub fn new(page: f64, tolerance: f64) -> Self {
        let rounding = ROUNDING * page;
        Self {
            // A stroke is approximated twice: by curves, and then by lines.
            tolerance: (tolerance / 2.0).max(rounding),
            rounding,
            steps_per_mm: 10f64.powf(-(2.0 * rounding).log10().ceil()),
            points: 0,
            dashes: 0,
        }
    }

    /// Counts `points` against the limit.
    pub fn spend(&mut self, points: usize) -> Result<()> {
        self.points = self.points.saturating_add(points);
        if self.points <= limits::SVG_POINTS {
            return Ok(());
        }
        let limit = grouped(limits::SVG_POINTS);
        Err(Problem::new(format!("the drawing is past the limit of {limit} points")))
    }

    /// Each dash is a loop of its own, which costs far more than its few points.
    fn count_dashes(&mut self, dashes: usize) -> Result<()> {
        self.dashes = self.dashes.saturating_add(dashes);
        if self.dashes <= limits::SVG_DASHES {
            return Ok(());
        }
        let limit = grouped(limits::SVG_DASHES);
        Err(Problem::new(format!("the drawing is past the limit of {limit} dashes")))
    }

    /// What `path` encloses, once `to_page` has placed it. An open part is closed by a line.
    pub fn fill(&mut self, path: &BezPath, to_page: Affine, rule: FillRule) -> Result<Region> {
        let path = to_page * path;
        allow_place(&path, 0.0)?;
        let mut loops: Vec<Vec<DVec2>> = Vec::new();
        let mut last = Point::ZERO;
        for element in path.iter() {
            let Some(end) = element.end_point() else { continue };
            if matches!(element, PathEl::MoveTo(_)) {
                loops.push(Vec::new());
            }
            let points = self.follow(last, element);
            self.spend(points.len())?;
            loops.last_mut().expect("a path starts with a move").extend(points);
            last = end;
        }
        loops.retain(|ring| ring.len() >= 3);
        allow_crossings(loops.iter())?;
        Ok(Region::enclosed_by(loops, rule))
    }

    /// What a pen covers along `path`. It is drawn before `to_page`, which stretches the pen too.
    pub fn stroke(
        &mut self,
        path: &BezPath,
        to_page: Affine,
        pen: &usvg::Stroke,
    ) -> Result<Region> {
        let [a, b, c, d, ..] = to_page.as_coeffs();
        let stretch = a.hypot(b).hypot(c.hypot(d));
        let style = style_of(pen);
        allow_place(&(to_page * path), style.width * stretch)?;
        if style.width * stretch < self.rounding {
            return Ok(Region::default());
        }
        let mut tolerance = (self.tolerance / stretch).min(style.width * OWN_SHARE);
        let mut path = with_dots(path, style.width * DOT_SHARE);
        if let Some(dashes) = pen.dasharray() {
            let shortest = style.width * DOT_SHARE;
            let dashes = Vec::from_iter(dashes.iter().map(|&dash| f64::from(dash).max(shortest)));
            let period: f64 = dashes.iter().sum();
            let repeats = path.perimeter(tolerance) / period;
            self.count_dashes((repeats * dashes.len() as f64 / 2.0) as usize)?;
            let offset = f64::from(pen.dashoffset()).rem_euclid(period);
            path = kurbo::dash(path.iter(), offset, &dashes).collect();
        }
        // Where a pen is wider than a bend, its inner border turns inside out and would cut a hole.
        // Along straight lines it cannot.
        if path
            .segments()
            .any(|segment| bends_within(segment, style.width / 2.0))
        {
            tolerance = (tolerance / TIGHT_BEND_FINENESS).max(self.rounding / stretch);
            let mut lines = BezPath::new();
            kurbo::flatten(path, tolerance, |line| lines.push(line));
            self.spend(lines.elements().len())?;
            path = lines;
        }
        let mut border = kurbo::stroke(&path, &style, &StrokeOpts::default(), tolerance);
        border.extend(inner_joins(&path, &style));
        self.fill(&border, to_page, FillRule::NonZero)
    }

    /// The points after `from` along one element.
    fn follow(&self, from: Point, element: PathEl) -> Vec<DVec2> {
        let length = match element {
            PathEl::QuadTo(a, b) => from.distance(a) + a.distance(b),
            PathEl::CurveTo(a, b, c) => from.distance(a) + a.distance(b) + b.distance(c),
            _ => return Vec::from_iter(element.end_point().map(|end| self.snap(end))),
        };
        let tolerance = self.tolerance.min(length * OWN_SHARE).max(self.rounding);
        let mut points = Vec::new();
        kurbo::flatten([PathEl::MoveTo(from), element], tolerance, |line| {
            if let PathEl::LineTo(end) = line {
                points.push(self.snap(end));
            }
        });
        points
    }

    /// 40 mm comes back from pixels as 39.999998, and a cut at 40 would then leave a skin.
    fn snap(&self, point: Point) -> DVec2 {
        DVec2::new(point.x, point.y).map(|value| {
            let on_grid = |steps: f64| (value * steps).round() / steps + 0.0;
            let round = on_grid(self.steps_per_mm);
            if (round - value).abs() <= self.rounding {
                round
            } else {
                on_grid(10.0 * self.steps_per_mm)
            }
        })
    }
}

/// Whether a curve turns on less than `radius` somewhere between its ends.
fn bends_within(segment: PathSeg, radius: f64) -> bool {
    let curve = segment.to_cubic();
    let mut places = (1..16).map(|step| f64::from(step) / 16.0);
    !matches!(segment, PathSeg::Line(_))
        && places.any(|at| curve.curvature(at).abs() * radius > 1.0)
}

/// The triangles that kurbo cuts off the inside of each join but a mitre. Beside a side that is
/// shorter than the pen is wide, they would be holes.
fn inner_joins(path: &BezPath, style: &Stroke) -> BezPath {
    let mut triangles = BezPath::new();
    for part in subpaths(path) {
        let ends = kurbo::segments(part.iter().copied()).filter_map(end_directions);
        let ends: Vec<_> = ends.collect();
        let again = ends.first().filter(|_| part.last() == Some(&PathEl::ClosePath));
        for (&(_, _, before), &(corner, after, _)) in
            ends.iter().zip(ends.iter().skip(1).chain(again))
        {
            let turn = before.cross(after);
            let is_mitred = style.join == Join::Miter
                && 2.0 < (1.0 + before.dot(after)) * style.miter_limit.powi(2);
            if is_mitred || turn.abs() < DOT_SHARE {
                continue;
            }
            let inward = turn.signum() * style.width / 2.0;
            let [first, last] = if turn > 0.0 { [after, before] } else { [before, after] };
            triangles.move_to(corner + first.turn_90() * inward);
            triangles.line_to(corner);
            triangles.line_to(corner + last.turn_90() * inward);
        }
    }
    triangles
}

/// A segment's start, and its directions there and at its end. `None` if it has no length.
fn end_directions(segment: PathSeg) -> Option<(Point, Vec2, Vec2)> {
    let kurbo::CubicBez { p0, p1, p2, p3 } = segment.to_cubic();
    let first = |ways: [Vec2; 3]| ways.into_iter().find(|way| way.hypot() > 1e-9);
    let start = first([p1 - p0, p2 - p0, p3 - p0])?;
    let end = first([p3 - p2, p3 - p1, p3 - p0])?;
    Some((p0, start.normalize(), end.normalize()))
}

fn subpaths(path: &BezPath) -> impl Iterator<Item = &[PathEl]> {
    path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)))
}

fn allow_place(path: &BezPath, margin: f64) -> Result<()> {
    if !path.is_finite() || !margin.is_finite() {
        return Err(Problem::new("a shape has a coordinate that is not a finite number"));
    }
    let bounds = path.control_box().inflate(margin, margin);
    let corners = [[bounds.x0, bounds.y0, 0.0], [bounds.x1, bounds.y1, 0.0]];
    within_coordinates(corners.into_iter().map(Into::into))
}

/// Refuses a scribble, in which the crossings grow as the square of the points.
pub fn allow_crossings<'a>(loops: impl Iterator<Item = &'a Vec<DVec2>>) -> Result<()> {
    let all: Vec<[DVec2; 2]> = loops.flat_map(|ring| sides(ring)).collect();
    if all.len() * all.len() / 2 <= limits::SVG_CROSSINGS {
        return Ok(());
    }
    let stride = all.len() / SAMPLES;
    let mut found = 0;
    for &sample in all.iter().step_by(stride) {
        found += all
            .iter()
            .filter(|&&side| parts(sample, side) && parts(side, sample))
            .count();
    }
    if found * stride / 2 <= limits::SVG_CROSSINGS {
        return Ok(());
    }
    let limit = grouped(limits::SVG_CROSSINGS);
    Err(Problem::new(format!("the drawing's lines cross past the limit of {limit} times")))
}

/// Whether the line through the first side has the ends of the second on either hand.
fn parts([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> bool {
    (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0
}

fn style_of(pen: &usvg::Stroke) -> Stroke {
    let join = match pen.linejoin() {
        usvg::LineJoin::Miter | usvg::LineJoin::MiterClip => Join::Miter,
        usvg::LineJoin::Round => Join::Round,
        usvg::LineJoin::Bevel => Join::Bevel,
    };
    let cap = match pen.linecap() {
        usvg::LineCap::Butt => Cap::Butt,
        usvg::LineCap::Round => Cap::Round,
        usvg::LineCap::Square => Cap::Square,
    };
    Stroke::new(pen.width().get().into())
        .with_join(join)
        .with_caps(cap)
        .with_miter_limit(pen.miterlimit().get().into())
}

/// A part of no length is drawn as its two caps, which kurbo does only if it has some length.
fn with_dots(path: &BezPath, length: f64) -> BezPath {
    let mut drawn = BezPath::new();
    for part in subpaths(path) {
        let start = part[0].end_point().expect("a part starts with a move");
        if part.len() > 1 && part.bounding_box().size().max_side() == 0.0 {
            drawn.move_to(start);
            drawn.line_to(start + Vec2::new(length, 0.0));
        } else {
            drawn.extend(part.iter().copied());
        }
    }
    drawn
}

/// The same path, in 64-bit floats.
pub fn widened(path: &tiny_skia_path::Path) -> BezPath {
    let elements = path.segments().map(|segment| match segment {
        PathSegment::MoveTo(a) => PathEl::MoveTo(point(a)),
        PathSegment::LineTo(a) => PathEl::LineTo(point(a)),
        PathSegment::QuadTo(a, b) => PathEl::QuadTo(point(a), point(b)),
        PathSegment::CubicTo(a, b, c) => PathEl::CurveTo(point(a), point(b), point(c)),
        PathSegment::Close => PathEl::ClosePath,
    });
    elements.collect()
}

fn point(narrow: tiny_skia_path::Point) -> Point {
    Point::new(narrow.x.into(), narrow.y.into())
}
