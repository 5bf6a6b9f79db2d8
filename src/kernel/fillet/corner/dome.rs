//! The surface that spans the rim of a cap.

use crate::geometry::{Colour, nearest_on_segment};
use crate::kernel::fillet::Sizes;
use crate::kernel::fillet::draft::{Draft, faces_between};
use crate::model::Profile;
use glam::DVec3;

/// The most rows of a smooth dome, whose work grows with their fourth power.
const SMOOTH_ROWS: usize = 16;
/// How often a smooth dome is evened out and drawn to its surface.
const FAIRINGS: usize = 24;

/// A point of a cap's rim.
#[derive(Clone, Copy)]
pub struct RimPoint {
    pub point: u32,
    pub position: DVec3,
    /// That of the ball which touches there.
    pub centre: DVec3,
    /// Out of the solid.
    pub normal: DVec3,
}

/// One stretch of a rim, from a corner of it to the next, counter-clockwise.
pub struct Arc {
    pub points: Vec<RimPoint>,
    /// Those of its first and its second half.
    pub colours: [Option<Colour>; 2],
}

/// What a ball leaves as it goes about between the centres that it has at a rim.
struct Ball {
    centres: Vec<DVec3>,
    middle: DVec3,
    axis: DVec3,
    radius: f64,
}

/// Faces within a rim, whose points come first.
struct Net {
    positions: Vec<DVec3>,
    faces: Vec<([u32; 4], Option<Colour>)>,
}

/// Each point of a rim once.
fn points(rim: &[Arc]) -> impl Iterator<Item = &RimPoint> + Clone {
    rim.iter().flat_map(|arc| &arc.points[..arc.points.len() - 1])
}

fn mean(vectors: impl Iterator<Item = DVec3> + Clone) -> DVec3 {
    vectors.clone().sum::<DVec3>() / vectors.count() as f64
}

/// Spans a rim with the ball's own surface.
pub fn add_ball(draft: &mut Draft, rim: &[Arc]) {
    let ball = Ball::under(rim, draft.sizes);
    let widest = points(rim).map(|point| ball.angle_to(point)).fold(0.0, f64::max);
    let rows = draft.sizes.steps_for(widest);
    Net::new(rim, rows, |toward, share| ball.point(toward, share)).add_to(draft, rim);
}

/// Spans a rim with a surface that leaves it at a tangent everywhere.
pub fn add_smooth(draft: &mut Draft, rim: &[Arc]) {
    let middle = mean(rim.iter().map(|arc| arc.points[0].position));
    let radius = points(rim)
        .map(|point| point.position.distance(middle))
        .fold(0.0, f64::max);
    let rows = draft.sizes.steps_for(radius / draft.sizes.size).min(SMOOTH_ROWS);
    let mut net = Net::new(rim, rows, |toward, share| middle.lerp(toward.position, share));
    if draft.sizes.profile != Profile::Chamfer {
        net.fair(rim, rows * rows);
    }
    net.add_to(draft, rim);
}

impl Arc {
    fn at(&self, share: f64) -> RimPoint {
        let along = share * (self.points.len() - 1) as f64;
        let [from, to] = [self.points[along as usize], self.points[along as usize + 1]];
        RimPoint {
            position: from.position.lerp(to.position, along.fract()),
            centre: from.centre.lerp(to.centre, along.fract()),
            ..from
        }
    }
}

impl Ball {
    fn under(rim: &[Arc], sizes: &Sizes) -> Self {
        let corners = rim.iter().map(|arc| &arc.points[0]);
        let outward = corners.clone().map(|corner| corner.position - corner.centre);
        let centres = corners.map(|corner| corner.centre);
        Self {
            middle: mean(centres.clone()),
            centres: centres.collect(),
            axis: mean(outward).normalize_or_zero(),
            radius: sizes.size,
        }
    }

    fn angle_to(&self, rim: &RimPoint) -> f64 {
        self.axis.angle_between(rim.position - rim.centre)
    }

    /// The point at `share` of the way from the apex to a point of the rim.
    fn point(&self, rim: &RimPoint, share: f64) -> DVec3 {
        let Self { ref centres, middle, axis, radius } = *self;
        let aside = (rim.position - rim.centre)
            .reject_from_normalized(axis)
            .normalize_or_zero();
        let (sine, cosine) = (self.angle_to(rim) * share).sin_cos();
        let guess = middle.lerp(rim.centre, share) + (axis * cosine + aside * sine) * radius;
        let centre = (centres.iter())
            .flat_map(|&from| centres.iter().map(move |&to| nearest_on_segment(guess, from, to)))
            .min_by(|a, b| a.distance_squared(guess).total_cmp(&b.distance_squared(guess)))
            .expect("a rim has corners");
        centre + (guess - centre).normalize_or(axis) * radius
    }
}

impl Net {
    /// Each arc shrinks to one apex, row by row. `place` is given a point of the rim, and the share
    /// of the way to it from the apex.
    fn new(rim: &[Arc], rows: usize, place: impl Fn(&RimPoint, f64) -> DVec3) -> Self {
        let positions = points(rim).map(|point| point.position).collect();
        let mut net = Self { positions, faces: Vec::new() };
        let mut outer = net.close_ring(0, rim.iter().map(|arc| arc.points.len() - 1));
        for row in (0..rows).rev() {
            let first = net.positions.len();
            let steps = rim.iter().map(|arc| ((arc.points.len() - 1) * row).div_ceil(rows));
            for (arc, steps) in rim.iter().zip(steps.clone()) {
                let toward = (0..steps).map(|step| arc.at(step as f64 / steps as f64));
                net.positions
                    .extend(toward.map(|toward| place(&toward, row as f64 / rows as f64)));
            }
            net.positions
                .extend((row == 0).then(|| place(&rim[0].points[0], 0.0)));
            let inner = net.close_ring(first, steps);
            for ((arc, inner), outer) in rim.iter().zip(&inner).zip(&outer) {
                let faces = faces_between(inner, outer).into_iter();
                net.faces.extend(faces.map(|(face, half)| (face, arc.colours[half])));
            }
            outer = inner;
        }
        net
    }

    /// The points from `first` on, as rows of so many steps, of which each starts where the last
    /// ends.
    fn close_ring(&self, first: usize, steps: impl Iterator<Item = usize>) -> Vec<Vec<u32>> {
        let count = self.positions.len() - first;
        let mut start = 0;
        let row = |steps: usize| {
            start += steps;
            (start - steps..=start)
                .map(|at| (first + at % count) as u32)
                .collect()
        };
        steps.map(row).collect()
    }

    /// Lets the net settle as a soap film would, and then swells it to meet the rim's normals.
    fn fair(&mut self, rim: &[Arc], settlings: usize) {
        let mut neighbours = vec![Vec::new(); self.positions.len()];
        for (face, _) in &self.faces {
            for [from, to] in crate::geometry::sides(face).filter(|[from, to]| from != to) {
                neighbours[from as usize].push(to as usize);
            }
        }
        let inner = points(rim).count()..self.positions.len();
        for round in 0..settlings + FAIRINGS {
            for point in inner.clone() {
                let even = mean(neighbours[point].iter().map(|&other| self.positions[other]));
                self.positions[point] = if round < settlings { even } else { blended(rim, even) };
            }
        }
    }

    fn add_to(self, draft: &mut Draft, rim: &[Arc]) {
        let mut numbers: Vec<u32> = points(rim).map(|point| point.point).collect();
        numbers.extend(
            self.positions[numbers.len()..]
                .iter()
                .map(|&inner| draft.point(inner)),
        );
        for (face, colour) in self.faces {
            draft.quadrilateral(face.map(|corner| numbers[corner as usize]), colour);
        }
    }
}

/// Moves a point toward a blend of the rim's tangent planes, in which the nearest count for most.
fn blended(rim: &[Arc], point: DVec3) -> DVec3 {
    let (mut total, mut height, mut normal) = (0.0, 0.0, DVec3::ZERO);
    for rim in points(rim) {
        let weight = rim.position.distance_squared(point).max(1e-30).powi(-2);
        total += weight;
        height += weight * rim.normal.dot(point - rim.position);
        normal += weight * rim.normal;
    }
    point - normal.normalize_or_zero() * height / total
}
