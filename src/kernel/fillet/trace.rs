//! Follows the straight line between two points of a side across the facets under it.

use super::Sizes;
use super::patch::{Patches, Side, Spot};
use crate::geometry::{Bounds, Plane};
use glam::DVec3;

/// The surface is looked for within this share of a line's length from the line.
const BULGE: f64 = 0.35;

/// Where a line passes from one facet to the next.
#[derive(Clone, Copy)]
pub struct Stop {
    pub spot: Spot,
    position: DVec3,
    /// How far along the line it is.
    along: f64,
    /// If it lies past the side's border, the crease that goes on to it, which ends at the border.
    pub extends: Option<u32>,
}

/// A line as it lies on the surface.
pub struct Trace {
    pub stops: Vec<Stop>,
    /// The facet before each stop, and that after the last.
    pub facets: Vec<u32>,
    /// Whether it lies in those facets' planes.
    pub is_exact: bool,
    /// How far its points lie from those facets, at most.
    stray: f64,
}

/// A line that is being laid on a side.
pub struct Tracer<'a> {
    pub patches: &'a Patches<'a>,
    pub sizes: &'a Sizes,
    pub side: Side,
    pub ends: [DVec3; 2],
    /// The way that the line is carried to the surface.
    pub toward: DVec3,
}

impl Tracer<'_> {
    /// `None` if the line leaves the side.
    pub fn trace(&self) -> Option<Trace> {
        if let Some(facet) = self.patches.only_facet(self.side) {
            return Some(Trace {
                stops: Vec::new(),
                facets: vec![facet],
                is_exact: true,
                stray: 0.0,
            });
        }
        let within = self.through(self.stops(0.0))?;
        if within.is_exact {
            return Some(within);
        }
        let beyond = self.through(self.stops(self.sizes.reach))?;
        let best = if beyond.stray < within.stray { beyond } else { within };
        (best.stray <= self.sizes.tolerance).then_some(best)
    }

    /// Creases that end at the side's border go on for `reach`.
    fn stops(&self, reach: f64) -> Vec<Stop> {
        let surface = self.patches.surface;
        let [start, end] = self.ends;
        let length = start.distance(end);
        let normal = (end - start).cross(self.toward).normalize_or_zero();
        let blade = Plane { normal, offset: normal.dot(start) };
        let bulge = (BULGE * length).min(self.sizes.reach) + surface.noise;
        let mut stops = Vec::new();
        self.patches.borders_near(
            self.side,
            &Bounds::of(self.ends).grown(bulge + reach),
            |crease| {
                if self.patches.is_smooth(crease)
                    && self.patches.faces_as(surface.left(crease), self.side)
                {
                    stops.extend(self.stop_on(crease, &blade, reach));
                }
            },
        );
        let margin = 4.0 * surface.tolerance.weld;
        stops.retain(|stop| {
            (margin..length - margin).contains(&stop.along)
                && start.lerp(end, stop.along / length).distance(stop.position) <= bulge
                && (stop.extends.is_none()
                    || self.patches.is_past_border(self.side, stop.position, margin))
        });
        let extension = |stop: &Stop| {
            stop.extends
                .map_or(0.0, |crease| surface.ends(crease)[1].distance(stop.position))
        };
        stops.sort_by(|a, b| a.along.total_cmp(&b.along));
        let alike = stops.chunk_by(|a, b| a.position.distance(b.position) <= margin);
        let nearest = alike
            .filter_map(|stops| stops.iter().min_by(|a, b| extension(a).total_cmp(&extension(b))));
        nearest.copied().collect()
    }

    /// Each crease comes twice, once each way, so each half-edge answers for its own end.
    fn stop_on(&self, crease: u32, blade: &Plane, reach: f64) -> Option<Stop> {
        let surface = self.patches.surface;
        let [from, to] = surface.ends(crease);
        let vertex = surface.half_edge(crease).to;
        let [before, after] = [from, to].map(|end| blade.distance(end));
        let stop = |spot: Spot, position: DVec3, extends: Option<u32>| {
            let [start, end] = self.ends;
            let along = (position - start).dot((end - start).normalize_or_zero());
            Some(Stop { spot, position, along, extends })
        };
        if after.abs() <= surface.tolerance.weld {
            return stop(Spot::Vertex(vertex), to, None);
        }
        let share = before / (before - after);
        let crossing = from.lerp(to, share);
        if before.abs() <= surface.tolerance.weld || !(share >= 0.5 - 1e-9 && share.is_finite()) {
            None
        } else if crossing.distance(to) <= self.sizes.snap {
            stop(Spot::Vertex(vertex), to, None)
        } else if share < 1.0 {
            stop(Spot::At(crossing), crossing, None)
        } else if self.patches.is_on_edge(vertex) && crossing.distance(to) <= reach {
            stop(Spot::At(crossing), crossing, Some(crease))
        } else {
            None
        }
    }

    fn through(&self, stops: Vec<Stop>) -> Option<Trace> {
        let mut trace = Trace { stops, facets: Vec::new(), is_exact: false, stray: 0.0 };
        let mut from = self.ends[0];
        for to in trace.stops.iter().map(|stop| stop.position).chain([self.ends[1]]) {
            let facet = self
                .patches
                .facet_under(self.side, from.midpoint(to), self.sizes.reach)?;
            for end in [from, to] {
                trace.stray =
                    trace.stray.max(self.patches.surface.plane(facet).distance(end).abs());
            }
            trace.facets.push(facet);
            from = to;
        }
        trace.is_exact = trace.stray <= 4.0 * self.patches.surface.noise;
        Some(trace)
    }
}
