//! Fillets and chamfers on the corners of a region.
//!
//! Each loop is split at its corners into [`side`]s, which may be curved. A corner that [`choice`]
//! takes is cut off by an arc or a line, which uses up some of each side. A size fits if no side is
//! used up twice over, and the new loops cross nothing. If it does not, the largest that does is
//! found by halves.

mod choice;
mod side;

use super::{FillRule, Region};
use crate::diagnostic::{Problem, Result};
use crate::geometry::triangulate::twice_area;
use crate::geometry::{place, sides};
use crate::limits::SMALLEST_SIZE;
use crate::model::{EDGE_TURN, Profile, Rounding};
use choice::Chooser;
use glam::DVec2;
use side::{Side, touching_circle};
use std::f64::consts::TAU;

/// One region to round.
pub struct Job<'a> {
    pub region: &'a Region,
    pub rounding: &'a Rounding,
    pub within: Option<&'a Region>,
    /// Those of the boolean that made the region, if seams are asked for.
    pub operands: &'a [Region],
}

/// A region whose corners are rounded.
pub struct Finished {
    pub region: Region,
    /// Whether any cut reaches past the segments that meet in its corner.
    pub swallows_facets: bool,
}

/// Where a loop turns sharply.
struct Corner {
    /// Back to the corner before.
    behind: Side,
    /// On to the next corner.
    ahead: Side,
    /// To the left, in radians.
    turn: f64,
    is_chosen: bool,
}

/// What takes a corner's place.
struct Cut {
    points: Vec<DVec2>,
    /// How much it uses of the side behind, and of the side ahead.
    reaches: [f64; 2],
}

/// A job whose corners have been found, ready to be tried at any size.
struct Trial<'a> {
    job: &'a Job<'a>,
    /// Those of each loop.
    corners: Vec<Vec<Corner>>,
    near: f64,
}

/// A result, or else the corner where the size does not fit.
type Fit<T> = std::result::Result<T, DVec2>;

impl Job<'_> {
    /// About how many points the result has, at most.
    pub fn most_points(&self) -> u64 {
        let Profile::Fillet { segments } = self.rounding.profile else {
            return 2 * self.region.point_count();
        };
        let mut turning = 0.0;
        for ring in &self.region.loops {
            let steps = Vec::from_iter(sides(ring).map(|[from, to]| to - from));
            turning += sides(&steps)
                .map(|[a, b]| a.perp_dot(b).atan2(a.dot(b)).abs())
                .sum::<f64>();
        }
        2 * self.region.point_count() + (turning / TAU * f64::from(segments)) as u64
    }

    /// The region, with its chosen corners rounded.
    pub fn round(&self) -> Result<Finished> {
        let chooser = Chooser::new(self);
        let corners = self
            .region
            .loops
            .iter()
            .map(|ring| corners_of(ring, &chooser))
            .collect();
        let trial = Trial { job: self, corners, near: chooser.near };
        if trial.chosen().next().is_none() {
            let help = if trial.corners.iter().all(Vec::is_empty) {
                format!("it has no corner: nowhere does it turn by more than {EDGE_TURN}°")
            } else {
                "no corner is all that `edges:` and `within:` ask for".to_owned()
            };
            return Err(Problem::new("no corner of this outline is chosen").help(help));
        }
        trial.at(self.rounding.size).map_err(|corner| trial.misfit(corner))
    }
}

fn corners_of(ring: &[DVec2], chooser: &Chooser) -> Vec<Corner> {
    let mut ring = ring.to_vec();
    ring.dedup();
    if ring.first() == ring.last() {
        ring.pop();
    }
    let point = |index: usize| ring[index % ring.len()];
    let turn = |index: usize| {
        let arriving = point(index) - point(index + ring.len() - 1);
        let leaving = point(index + 1) - point(index);
        arriving.perp_dot(leaving).atan2(arriving.dot(leaving))
    };
    let is_sharp = |&index: &usize| turn(index).abs().to_degrees() > EDGE_TURN + 1e-9;
    let sharp = Vec::from_iter((0..ring.len()).filter(is_sharp));
    let side = |number: usize| {
        let end = sharp.get(number + 1).copied().unwrap_or(sharp[0] + ring.len());
        Side::new((sharp[number]..=end).map(point).collect())
    };
    let corners = sharp.iter().enumerate().map(|(number, &index)| Corner {
        behind: side((number + sharp.len() - 1) % sharp.len()).reversed(),
        ahead: side(number),
        turn: turn(index),
        is_chosen: chooser.takes(point(index), turn(index)),
    });
    corners.collect()
}

impl Corner {
    fn point(&self) -> DVec2 {
        self.ahead.points[0]
    }

    fn cut(&self, profile: Profile, size: f64) -> Fit<Cut> {
        match profile {
            _ if !self.is_chosen => Ok(Cut { points: vec![self.point()], reaches: [0.0; 2] }),
            Profile::Chamfer => Ok(Cut {
                points: vec![self.behind.at(size).point, self.ahead.at(size).point],
                reaches: [size; 2],
            }),
            Profile::Fillet { segments } => self.arc(size, segments).ok_or(self.point()),
        }
    }

    fn arc(&self, radius: f64, segments: u32) -> Option<Cut> {
        let hand = self.turn.signum();
        let (centre, [from, to]) = touching_circle([&self.behind, &self.ahead], hand, radius)?;
        let start = from.point - centre;
        let end = to.point - centre;
        let sweep = start.perp_dot(end).atan2(start.dot(end));
        // A hair under the count, so that rounding adds no step to a right angle.
        let steps = (sweep.abs() / TAU * f64::from(segments) - 1e-7).ceil().max(1.0);
        let mut points = vec![from.point];
        for step in 1..steps as u32 {
            points.push(centre + DVec2::from_angle(sweep * f64::from(step) / steps).rotate(start));
        }
        points.push(to.point);
        (sweep * hand > 0.0).then_some(Cut { points, reaches: [from.reach, to.reach] })
    }
}

impl Trial<'_> {
    fn chosen(&self) -> impl Iterator<Item = DVec2> {
        let corners = self.corners.iter().flatten();
        corners.filter(|corner| corner.is_chosen).map(Corner::point)
    }

    fn at(&self, size: f64) -> Fit<Finished> {
        let mut loops = Vec::new();
        let mut swallows_facets = false;
        for (ring, corners) in self.job.region.loops.iter().zip(&self.corners) {
            let Some(first) = corners.iter().find(|corner| corner.is_chosen) else {
                loops.push(ring.clone());
                continue;
            };
            let cuts = corners
                .iter()
                .map(|corner| corner.cut(self.job.rounding.profile, size));
            let cuts = cuts.collect::<Fit<Vec<Cut>>>()?;
            for (corner, cut) in corners.iter().zip(&cuts) {
                swallows_facets |= cut.reaches[0] > corner.behind.distances[1] + self.near
                    || cut.reaches[1] > corner.ahead.distances[1] + self.near;
            }
            let joined = self.joined(corners, &cuts)?;
            if twice_area(joined.iter().copied()) / twice_area(ring.iter().copied()) < 1e-9 {
                return Err(first.point());
            }
            loops.push(joined);
        }
        if let Some(crossing) = self.crossing(&loops) {
            let nearer =
                |a: &DVec2, b: &DVec2| a.distance(crossing).total_cmp(&b.distance(crossing));
            return Err(self.chosen().min_by(nearer).expect("a corner is chosen"));
        }
        Ok(Finished {
            region: Region::enclosed_by(loops, FillRule::NonZero),
            swallows_facets,
        })
    }

    /// The cuts of one loop, with what is left of the sides between them.
    fn joined(&self, corners: &[Corner], cuts: &[Cut]) -> Fit<Vec<DVec2>> {
        let mut ring = Vec::new();
        for (number, (corner, cut)) in corners.iter().zip(cuts).enumerate() {
            let next = (number + 1) % corners.len();
            let from = cut.reaches[1];
            let to = corner.ahead.length() - cuts[next].reaches[0];
            if from > to + self.near / 4.0 {
                return Err(if corner.is_chosen { corner } else { &corners[next] }.point());
            }
            ring.extend(&cut.points);
            if to - from <= self.near {
                // The next cut starts where this one ends.
                ring.pop();
            }
            for (&point, &distance) in corner.ahead.points.iter().zip(&corner.ahead.distances) {
                if from + self.near < distance && distance < to - self.near {
                    ring.push(point);
                }
            }
        }
        Ok(ring)
    }

    /// A point of an area that `loops` wind round backward, or twice.
    fn crossing(&self, loops: &[Vec<DVec2>]) -> Option<DVec2> {
        let mut loops = loops.to_vec();
        let backward = Region::enclosed_by(loops.clone(), FillRule::Negative);
        // A clockwise frame takes one from every winding number.
        let bounds = Region { loops: loops.clone() }.bounds();
        let frame = bounds.grown(bounds.size().max_element());
        let [low, high] = [frame.min.truncate(), frame.max.truncate()];
        loops.push(vec![low, low.with_y(high.y), high, low.with_x(high.x)]);
        let twice = Region::enclosed_by(loops, FillRule::Positive);
        backward.points().chain(twice.points()).next()
    }

    fn misfit(&self, corner: DVec2) -> Problem {
        let Rounding { profile, size, .. } = *self.job.rounding;
        let noun = if profile == Profile::Chamfer {
            "chamfer"
        } else {
            "radius"
        };
        let at = place(corner.extend(0.0)).replace(", 0)", ")");
        Problem::new(format!("a {noun} of {size} does not fit at {at}")).help(
            match self.largest() {
                Some(largest) => format!("the largest that fits is {largest}"),
                None => "none does; leave that corner out with `edges:` or `within:`".to_owned(),
            },
        )
    }

    /// The largest size of three figures that is found to fit.
    fn largest(&self) -> Option<f64> {
        let fits = |size: f64| self.at(size).is_ok();
        let halves = std::iter::successors(Some(self.job.rounding.size), |size| Some(size / 2.0));
        let mut low = halves
            .take_while(|&size| size >= SMALLEST_SIZE)
            .find(|&size| fits(size))?;
        let mut high = 2.0 * low;
        for _ in 0..12 {
            let middle = low.midpoint(high);
            if fits(middle) {
                low = middle;
            } else {
                high = middle;
            }
        }
        let exponent = high.log10().floor() as i32 - 2;
        let digits = (high / 10f64.powi(exponent)).floor() as u32;
        // Read as a script would read it.
        let sizes = (1..=digits)
            .rev()
            .filter_map(|it| format!("{it}e{exponent}").parse().ok());
        sizes
            .take_while(|&size| size >= SMALLEST_SIZE)
            .find(|&size| fits(size))
    }
}
