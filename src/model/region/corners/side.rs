//! The line from one corner of an outline to the next, and the circle that touches two of them.

use glam::DVec2;

/// The circle is grown in so many stages, so that it follows the sides out from their corner.
const STAGES: u32 = 8;
const MOST_ITERATIONS: u32 = 50;

/// Segments that lead away from a corner. The last runs on for ever, so that a circle that needs
/// more than there is can still be measured.
pub struct Side {
    pub points: Vec<DVec2>,
    /// How far along it each point is.
    pub distances: Vec<f64>,
}

/// A place on a side.
#[derive(Clone, Copy)]
pub struct Foot {
    pub point: DVec2,
    /// How far along the side it is.
    pub reach: f64,
    segment: usize,
    is_at_vertex: bool,
}

impl Side {
    /// Through `points`, of which no two in a row are the same.
    pub fn new(points: Vec<DVec2>) -> Self {
        let mut distances = vec![0.0];
        for (index, pair) in points.windows(2).enumerate() {
            distances.push(distances[index] + pair[0].distance(pair[1]));
        }
        Self { points, distances }
    }

    /// The same line, from its other end.
    pub fn reversed(&self) -> Self {
        Self::new(self.points.iter().rev().copied().collect())
    }

    /// From end to end.
    pub fn length(&self) -> f64 {
        self.distances[self.points.len() - 1]
    }

    /// The way that one of its segments runs.
    pub fn direction(&self, segment: usize) -> DVec2 {
        (self.points[segment + 1] - self.points[segment]).normalize()
    }

    fn last_segment(&self) -> usize {
        self.points.len() - 2
    }

    /// The place that is `reach` along it.
    pub fn at(&self, reach: f64) -> Foot {
        let passed = self.distances.partition_point(|&distance| distance < reach);
        let segment = passed.saturating_sub(1).min(self.last_segment());
        let along = self.direction(segment) * (reach - self.distances[segment]);
        Foot {
            point: self.points[segment] + along,
            reach,
            segment,
            is_at_vertex: false,
        }
    }

    fn foot_on(&self, segment: usize, centre: DVec2) -> Foot {
        let start = self.distances[segment];
        let free = (centre - self.points[segment]).dot(self.direction(segment));
        let mut along = free.max(0.0);
        if segment < self.last_segment() {
            along = along.min(self.distances[segment + 1] - start);
        }
        let point = self.points[segment] + self.direction(segment) * along;
        Foot {
            point,
            reach: start + along,
            segment,
            is_at_vertex: along != free,
        }
    }

    /// The place nearest to `centre` that can be come to from `segment` by always getting nearer.
    fn nearest(&self, segment: usize, centre: DVec2) -> Foot {
        let mut best = self.foot_on(segment, centre);
        for step in [1, -1] {
            while let Some(next) = best.segment.checked_add_signed(step)
                && next <= self.last_segment()
                && let foot = self.foot_on(next, centre)
                && foot.point.distance(centre) <= best.point.distance(centre) * (1.0 + 1e-12)
            {
                best = foot;
            }
        }
        best
    }

    /// The way from `foot` to a circle that touches there: to the left if `hand` is 1, or right.
    fn normal(&self, foot: &Foot, centre: DVec2, hand: f64) -> DVec2 {
        let square = self.direction(foot.segment).perp() * hand;
        match (centre - foot.point).try_normalize() {
            Some(away) if foot.is_at_vertex && away.dot(square) > 0.0 => away,
            _ => square,
        }
    }
}

/// The centre of the circle in the corner where `sides` start, and where it touches them. The
/// outline comes in along the first, and turns left if `hand` is 1, or right if it is -1.
pub fn touching_circle(sides: [&Side; 2], hand: f64, radius: f64) -> Option<(DVec2, [Foot; 2])> {
    let corner = sides[0].points[0];
    let allowed = 1e-10 * radius + 1e-14 * corner.length();
    let mut centre = corner;
    let mut feet = sides.map(|side| side.at(0.0));
    for stage in 1..=STAGES {
        let radius = radius * f64::from(stage) / f64::from(STAGES);
        // Newton's method, on the distances from the two sides.
        for iteration in 0.. {
            let first = sides[0].normal(&feet[0], centre, -hand);
            let second = sides[1].normal(&feet[1], centre, hand);
            let first_lack = radius - first.dot(centre - feet[0].point);
            let second_lack = radius - second.dot(centre - feet[1].point);
            if iteration > 0 && first_lack.abs().max(second_lack.abs()) <= allowed {
                break;
            }
            // Sides that no longer spread apart hold no larger circle.
            let spread = first.perp_dot(second);
            if iteration == MOST_ITERATIONS || spread * hand <= 1e-12 {
                return None;
            }
            centre += (first.perp() * second_lack - second.perp() * first_lack) / spread;
            feet = [0, 1].map(|which| sides[which].nearest(feet[which].segment, centre));
        }
    }
    Some((centre, feet))
}
