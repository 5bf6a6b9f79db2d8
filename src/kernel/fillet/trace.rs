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
}

/// A line as it lies on the surface.
pub struct Trace {
    pub stops: Vec<Stop>,
    /// The facet before each stop, and that after the last.
    pub facets: Vec<u32>,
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
    /// `None` if the line leaves the side and the planes of its facets.
    pub fn trace(&self) -> Option<Trace> {
        if let Some(facet) = self.patches.only_facet(self.side) {
            return Some(Trace { stops: Vec::new(), facets: vec![facet] });
        }
        let stops = self.stops();
        let mut facets = Vec::with_capacity(stops.len() + 1);
        let mut from = self.ends[0];
        for to in stops.iter().map(|stop| stop.position).chain([self.ends[1]]) {
            let facet = self
                .patches
                .facet_under(self.side, from.midpoint(to), self.sizes.reach)?;
            let plane = self.patches.surface.plane(facet);
            if [from, to]
                .iter()
                .any(|&end| plane.distance(end).abs() > self.sizes.tolerance)
            {
                return None;
            }
            facets.push(facet);
            from = to;
        }
        Some(Trace { stops, facets })
    }

    fn stops(&self) -> Vec<Stop> {
        let surface = self.patches.surface;
        let [start, end] = self.ends;
        let length = start.distance(end);
        let normal = (end - start).cross(self.toward).normalize_or_zero();
        let blade = Plane { normal, offset: normal.dot(start) };
        let bulge = (BULGE * length).min(self.sizes.reach) + surface.noise;
        let mut stops = Vec::new();
        self.patches
            .borders_near(self.side, &Bounds::of(self.ends).grown(bulge), |crease| {
                if self.patches.is_smooth(crease)
                    && self.patches.faces_as(surface.left(crease), self.side)
                {
                    stops.extend(self.stop_on(crease, &blade));
                }
            });
        let margin = 4.0 * surface.tolerance.weld;
        let along = |stop: &Stop| (stop.position - start).dot(end - start) / length;
        stops.retain(|stop| {
            (margin..length - margin).contains(&along(stop))
                && start.lerp(end, along(stop) / length).distance(stop.position) <= bulge
        });
        stops.sort_by(|a, b| along(a).total_cmp(&along(b)));
        stops.dedup_by(|a, b| a.position.distance(b.position) <= margin);
        stops
    }

    /// Each crease comes twice, once each way, so each half-edge answers for its second half.
    fn stop_on(&self, crease: u32, blade: &Plane) -> Option<Stop> {
        let surface = self.patches.surface;
        let [from, to] = surface.ends(crease);
        let [before, after] = [from, to].map(|end| blade.distance(end));
        let at_end = Stop {
            spot: Spot::Vertex(surface.half_edge(crease).to),
            position: to,
        };
        if after.abs() <= surface.tolerance.weld {
            return Some(at_end);
        }
        let share = before / (before - after);
        let position = from.lerp(to, share);
        let stop = if position.distance(to) <= self.sizes.snap {
            at_end
        } else {
            Stop { spot: Spot::At(position), position }
        };
        (before.abs() > surface.tolerance.weld && (0.499..1.0).contains(&share)).then_some(stop)
    }
}
