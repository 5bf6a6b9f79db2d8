//! An outline carried along a list of points, with a mitre at each.

use super::Budget;
use super::tube::{Diagonal, Tube};
use crate::diagnostic::{Problem, Result};
use crate::geometry::{Polyhedron, Tolerance, Welder, place};
use crate::model::Region;
use glam::{DQuat, DVec2, DVec3};
use std::ops::RangeInclusive;

/// A direction this near another is that one.
const PARALLEL: f64 = 1e-9;

/// How an outline goes along a path.
pub struct PathSweep {
    /// No point is where the one before it is.
    pub path: Vec<DVec3>,
    /// Degrees over the whole path, clockwise as seen from ahead.
    pub twist: f64,
    /// The outline's size at the end.
    pub scale: f64,
    pub is_closed: bool,
}

/// One straight stretch of a path.
struct Leg {
    start: DVec3,
    length: f64,
    /// How far along the path it starts.
    station: f64,
    /// The outline's X and Y, and the way ahead.
    axes: [DVec3; 3],
    /// The normals of the planes that it starts and ends in.
    mitres: [DVec3; 2],
}

/// A sweep that is being laid out.
struct Layout<'a> {
    sweep: &'a PathSweep,
    legs: Vec<Leg>,
    length: f64,
    /// Radians about the way ahead, over the whole path.
    turn: f64,
}

impl PathSweep {
    /// Bodies whose union is the sweep. There is just one, unless it runs into itself.
    pub fn bodies(&self, region: &Region, budget: &Budget) -> Result<Vec<Polyhedron>> {
        let layout = Layout::new(self)?;
        let region = region.canonical();
        let (slices, longest_side) = layout.fineness(&region, budget.tolerance);
        let pieces = |side: [DVec2; 2]| super::pieces_within(side, longest_side);
        budget.allow(2.0 * region.sides().map(pieces).sum::<f64>() * slices.iter().sum::<f64>())?;
        let region = region.subdivided(|side| super::even_shares(pieces(side) as usize));
        let (points, border) = region.indexed();
        // Creases that all lean one way would add volume, or take it.
        let places = Vec::from_iter(region.loops.iter().flat_map(|ring| 0..ring.len()));
        let diagonal = |ring: usize, side: usize| {
            [Diagonal::Rising, Diagonal::Falling][(ring + places[side]) % 2]
        };
        // Going straight down, the outline is still as it is seen from above.
        let goes_down = layout.legs[0].axes[2].distance(-DVec3::Z) < PARALLEL;
        let mirror = DVec3::new(if goes_down { -1.0 } else { 1.0 }, 1.0, 1.0);
        let seen = Vec::from_iter(points.iter().map(|&point| point * mirror));
        let rings = layout.rings(&seen, &slices)?;
        let tube = Tube { points, border, rings, diagonal: &diagonal };
        let all = 0..=tube.rings.len() - 1;
        let whole = if self.is_closed {
            tube.looped(&partners(&tube)?)?
        } else {
            tube.capped(all.clone())?
        };
        let mut bodies = Vec::new();
        add_apart(&tube, all, whole, &mut bodies)?;
        Ok(bodies)
    }
}

/// Adds `body`, or if it runs into itself, its halves in the same way.
fn add_apart(
    tube: &Tube,
    rings: RangeInclusive<usize>,
    body: Polyhedron,
    bodies: &mut Vec<Polyhedron>,
) -> Result<()> {
    let contact = body.self_contact(Tolerance::for_reach(body.bounds().reach()).weld);
    let Some(point) = contact.crossing.or(contact.overlap) else {
        bodies.push(body);
        return Ok(());
    };
    let (first, last) = rings.into_inner();
    if last - first < 2 {
        let message =
            format!("the walls of this sweep pass through each other at {}", place(point));
        return Err(Problem::new(message).help("twist it less, or widen the outline there"));
    }
    for half in [first..=first.midpoint(last), first.midpoint(last)..=last] {
        add_apart(tube, half.clone(), tube.capped(half)?, bodies)?;
    }
    Ok(())
}

/// For each point of a closed sweep's last ring, that of the first ring which it has come to.
fn partners(tube: &Tube) -> Result<Vec<u32>> {
    let [first, last] = [&tube.rings[0], &tube.rings[tube.rings.len() - 1]];
    let reach = first
        .iter()
        .map(|point| point.abs().max_element())
        .fold(0.0, f64::max);
    let mut welder = Welder::new(8.0 * Tolerance::for_reach(reach).weld, first.len());
    let mut owners = Vec::new();
    for (index, &point) in (0..).zip(first) {
        if welder.number(point) as usize == owners.len() {
            owners.push(index);
        }
    }
    let partner = |&point: &DVec3| owners.get(welder.number(point) as usize).copied();
    let partners: Option<Vec<u32>> = last.iter().map(partner).collect();
    let sides: rustc_hash::FxHashSet<_> = tube.border.iter().copied().collect();
    let fits = |partners: &Vec<u32>| {
        tube.border
            .iter()
            .all(|side| sides.contains(&side.map(|end| partners[end as usize])))
    };
    partners.filter(fits).ok_or_else(|| {
        Problem::new("the ends of this closed sweep do not meet, after its twist")
            .help("twist it by whole turns, or by an angle that turns the outline into itself")
    })
}

impl<'a> Layout<'a> {
    fn new(sweep: &'a PathSweep) -> Result<Self> {
        let path = &sweep.path;
        let count = path.len() - usize::from(!sweep.is_closed);
        let step = |leg: usize| path[(leg + 1) % path.len()] - path[leg];
        let headings: Vec<DVec3> = (0..count).map(|leg| step(leg).normalize()).collect();
        let mitre = |point: usize| {
            if !sweep.is_closed && (point == 0 || point == count) {
                return Ok(headings[point.min(count - 1)]);
            }
            let sum = headings[(point + count - 1) % count] + headings[point % count];
            if sum.length() > 1e-6 {
                Ok(sum)
            } else {
                Err(too_tight(path[point % path.len()]))
            }
        };
        let mut axes = first_axes(headings[0]);
        let mut layout = Self {
            sweep,
            legs: Vec::new(),
            length: 0.0,
            turn: -sweep.twist.to_radians(),
        };
        for leg in 0..count {
            let mitres = [mitre(leg)?, mitre(leg + 1)?];
            axes = carried(axes, headings[leg]);
            let length = step(leg).length();
            layout.legs.push(Leg {
                start: path[leg],
                length,
                station: layout.length,
                axes,
                mitres,
            });
            layout.length += length;
        }
        if sweep.is_closed {
            let [x, y, _] = carried(axes, headings[0]);
            let wanted = layout.legs[0].axes[0];
            let left_over = wanted.dot(y).atan2(wanted.dot(x));
            layout.turn += if left_over.abs() < 1e-12 { 0.0 } else { left_over };
        }
        Ok(layout)
    }

    /// The slices of each leg, and the longest that a side may be. Half of the tolerance goes to
    /// the chord of the widest point, and half to the crease in each wall.
    fn fineness(&self, region: &Region, tolerance: f64) -> (Vec<f64>, f64) {
        let size = self.sweep.scale.max(1.0);
        let widest = size * region.points().map(DVec2::length).fold(0.0, f64::max);
        let most = (4.0 * tolerance / widest).sqrt();
        let turn = |leg: &Leg| self.turn.abs() * leg.length / self.length;
        let slices: Vec<f64> = self
            .legs
            .iter()
            .map(|leg| (turn(leg) / most).ceil().max(1.0))
            .collect();
        let turns = self.legs.iter().zip(&slices).map(|(leg, slices)| turn(leg) / slices);
        (slices.clone(), 2.0 * tolerance / turns.fold(0.0, f64::max) / size)
    }

    fn rings(&self, points: &[DVec3], slices: &[f64]) -> Result<Vec<Vec<DVec3>>> {
        let mut rings = vec![self.ring(points, &self.legs[0], 0.0)?];
        for (leg, &slices) in self.legs.iter().zip(slices) {
            for slice in 1..=slices as usize {
                rings.push(self.ring(points, leg, slice as f64 / slices)?);
            }
        }
        Ok(rings)
    }

    /// The outline at `share` of a leg, leaning from the one mitre toward the other.
    fn ring(&self, points: &[DVec3], leg: &Leg, share: f64) -> Result<Vec<DVec3>> {
        let along = (leg.station + share * leg.length) / self.length;
        let turn = DVec2::from_angle(self.turn * along) * (1.0 + (self.sweep.scale - 1.0) * along);
        let [x, y, ahead] = leg.axes;
        let weld = Tolerance::for_reach(leg.start.abs().max_element() + leg.length).weld;
        let placed = |point: &DVec3| {
            let point = turn.rotate(point.truncate());
            let aside = x * point.x + y * point.y;
            let [start, end] = leg.mitres.map(|mitre| -aside.dot(mitre) / ahead.dot(mitre));
            let run = leg.length + end - start;
            if run < -weld {
                return Err(too_tight(
                    leg.start + ahead * if start > -end { 0.0 } else { leg.length },
                ));
            }
            Ok(leg.start + aside + ahead * (start + share * run))
        };
        points.iter().map(placed).collect()
    }
}

/// The outline's Y is as near up as it can be.
fn first_axes(ahead: DVec3) -> [DVec3; 3] {
    let up = if ahead.truncate().length() < PARALLEL {
        DVec3::Y
    } else {
        DVec3::Z
    };
    let x = up.cross(ahead).normalize();
    [x, ahead.cross(x), ahead]
}

/// Turns axes to a new heading, by the least angle that does it.
fn carried([x, _, before]: [DVec3; 3], ahead: DVec3) -> [DVec3; 3] {
    let axis = before.cross(ahead);
    let turn = DQuat::from_vec4(axis.extend(1.0 + before.dot(ahead))).normalize();
    let x = (turn * x).reject_from_normalized(ahead).normalize();
    [x, ahead.cross(x), ahead]
}

fn too_tight(point: DVec3) -> Problem {
    Problem::new(format!("the path's bend at {} is too tight for the outline", place(point)))
        .help("widen the bend, set its points further apart, or make the outline smaller")
}
