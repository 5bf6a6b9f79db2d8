//! A ruled solid through outlines at several heights.
//!
//! Loops are paired by place and size. The points of a pair are matched as if both loops had the
//! same bounds, in the order that keeps them nearest, so similar outlines match point for point.

use super::Budget;
use super::tube::{Diagonal, add_wall, finished, unfillable};
use crate::diagnostic::{Problem, Result, counted};
use crate::geometry::triangulate::{fill, twice_area};
use crate::geometry::{Bounds, Plane, Polyhedron, Tolerance, place};
use crate::limits::{self, grouped};
use crate::model::Region;
use glam::DVec2;

/// If walls cross, long sides are cut into pieces of this share of the outline, and tried again.
const FINER: [f64; 2] = [f64::INFINITY, 1.0 / 48.0];

/// One loop of one outline, counter-clockwise even if it is a hole.
struct Ring {
    /// Of its points, in the solid.
    numbers: Vec<u32>,
    /// Its points, with its own bounds from -1 to 1.
    shape: Vec<DVec2>,
    /// Its bounds' corners, with its outline's from -1 to 1.
    extent: [DVec2; 2],
    is_hole: bool,
}

/// The solid through `regions`, none of which is empty, at `heights` that rise.
pub fn loft(regions: &[&Region], heights: &[f64], budget: &Budget) -> Result<Polyhedron> {
    let mut crossing = None;
    for share in FINER {
        let finer = |region: &&Region| {
            let longest = share * region.bounds().size().length();
            let shares = |side| super::even_shares(super::pieces_within(side, longest) as usize);
            region.canonical().subdivided(shares)
        };
        let regions: Vec<Region> = regions.iter().map(finer).collect();
        budget.allow(regions.iter().map(|region| 2.0 * region.point_count() as f64).sum())?;
        let solid = ruled(&regions, heights)?;
        let contact = solid.self_contact(Tolerance::for_reach(solid.bounds().reach()).weld);
        let Some(point) = contact.crossing else { return Ok(solid) };
        crossing = crossing.or(Some(point));
    }
    let point = place(crossing.expect("it was tried"));
    Err(Problem::new(format!("the walls of this loft pass through each other at {point}"))
        .help("add an outline between those two, or loft each loop alone and take a difference"))
}

fn ruled(regions: &[Region], heights: &[f64]) -> Result<Polyhedron> {
    let mut solid = Polyhedron::default();
    let mut lower = Vec::new();
    for (level, (region, &height)) in regions.iter().zip(heights).enumerate() {
        let (points, border) = region.indexed();
        let first = solid.points.len() as u32;
        solid.points.extend(points.iter().map(|point| point.with_z(height)));
        let band = Tolerance::for_reach(solid.bounds().reach()).band;
        let upper = rings(region, border.iter().map(|side| first + side[0]));
        if level > 0 {
            for [below, above] in paired(&lower, &upper, level)? {
                join(&mut solid, below, above, band)?;
            }
        }
        if level == 0 || level + 1 == regions.len() {
            let cap = fill(&points, &border, &Plane::XY, band).ok_or_else(unfillable)?;
            let plane = Plane { offset: height, ..Plane::XY }.flipped_if(level == 0);
            for (ring, _) in cap.faces() {
                let mut corners: Vec<u32> = ring.iter().map(|point| first + point).collect();
                if level == 0 {
                    corners.reverse();
                }
                solid.add_on(plane, None, corners);
            }
        }
        lower = upper;
    }
    finished(solid)
}

/// Takes a point to where it is if `bounds` go from -1 to 1.
fn normalised(point: DVec2, bounds: &Bounds) -> DVec2 {
    2.0 * (point - bounds.centre().truncate()) / bounds.size().truncate().max(DVec2::splat(1e-12))
}

/// `numbers` are those of the region's points, in order.
fn rings(region: &Region, mut numbers: impl Iterator<Item = u32>) -> Vec<Ring> {
    let whole = region.bounds();
    let ring = |points: &Vec<DVec2>| {
        let bounds = Bounds::of(points.iter().map(|point| point.extend(0.0)));
        let mut ring = Ring {
            numbers: numbers.by_ref().take(points.len()).collect(),
            shape: points.iter().map(|&point| normalised(point, &bounds)).collect(),
            extent: [bounds.min, bounds.max].map(|corner| normalised(corner.truncate(), &whole)),
            is_hole: twice_area(points.iter().copied()) < 0.0,
        };
        if ring.is_hole {
            ring.numbers[1..].reverse();
            ring.shape[1..].reverse();
        }
        ring
    };
    region.loops.iter().map(ring).collect()
}

/// Each loop with the one above it. The nearest pairs are settled first.
fn paired<'a>(lower: &'a [Ring], upper: &'a [Ring], level: usize) -> Result<Vec<[&'a Ring; 2]>> {
    let [ours, theirs] = [lower, upper].map(|rings| {
        let holes = rings.iter().filter(|ring| ring.is_hole).count();
        format!(
            "{} and {}",
            counted(rings.len() - holes, "piece", "pieces"),
            counted(holes, "hole", "holes")
        )
    });
    if ours != theirs {
        let message = format!(
            "the outlines of a loft must have the same loops, but outline {} has {ours}, \
             and outline {level} has {theirs}",
            level - 1
        );
        return Err(Problem::new(message).help("loft each loop alone, and combine the solids"));
    }
    allow_pairs(lower.len(), upper.len())?;
    let mut candidates = Vec::new();
    for (ours, below) in lower.iter().enumerate() {
        for (theirs, above) in upper.iter().enumerate().filter(|it| it.1.is_hole == below.is_hole) {
            let apart = |corner: usize| below.extent[corner].distance_squared(above.extent[corner]);
            candidates.push((apart(0) + apart(1), [ours, lower.len() + theirs]));
        }
    }
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut is_free = vec![true; lower.len() + upper.len()];
    let mut pairs = Vec::new();
    for (_, [ours, theirs]) in candidates {
        if is_free[ours] && is_free[theirs] {
            (is_free[ours], is_free[theirs]) = (false, false);
            pairs.push([&lower[ours], &upper[theirs - lower.len()]]);
        }
    }
    Ok(pairs)
}

fn allow_pairs(ours: usize, theirs: usize) -> Result<()> {
    if ours.saturating_mul(theirs) <= limits::LOFT_PAIRS {
        return Ok(());
    }
    let limit = grouped(limits::LOFT_PAIRS);
    let message = format!("matching {ours} with {theirs} is past a loft's limit of {limit} pairs");
    Err(Problem::new(message).help("give the outlines fewer points"))
}

fn join(solid: &mut Polyhedron, below: &Ring, above: &Ring, band: f64) -> Result<()> {
    allow_pairs(below.shape.len(), above.shape.len())?;
    for step in matching(&below.shape, &above.shape).windows(2) {
        let [a, b] = [step[0], step[1]].map(|pair| below.numbers[pair[0]]);
        let [d, c] = [step[0], step[1]].map(|pair| above.numbers[pair[1]]);
        let [pa, pb, pc, pd] = [a, b, c, d].map(|point| solid.points[point as usize]);
        // Creasing every loop outward keeps a wall between two of them as thick as at its ends.
        let is_rising = (pb - pa).cross(pc - pa).dot(pd - pa) <= 0.0;
        let (corners, is_rising) = if below.is_hole {
            ([b, a, d, c], !is_rising)
        } else {
            ([a, b, c, d], is_rising)
        };
        add_wall(
            solid,
            corners,
            if is_rising { Diagonal::Rising } else { Diagonal::Falling },
            band,
        );
    }
    Ok(())
}

/// The squared distance as a whole number, so that rounding does not decide a tie.
fn cost_of(ours: DVec2, theirs: DVec2) -> f64 {
    (1e8 * ours.distance_squared(theirs)).round()
}

/// The pair of points that are nearest, and at which the loops run most alike.
fn anchor(ours: &[DVec2], theirs: &[DVec2]) -> [usize; 2] {
    let [our_headings, their_headings] = [ours, theirs].map(|ring| {
        let step = |at: usize| (ring[(at + 1) % ring.len()] - ring[at]).normalize_or_zero();
        let heading =
            |at: usize| (step(at) + step((at + ring.len() - 1) % ring.len())).normalize_or_zero();
        (0..ring.len()).map(heading).collect::<Vec<_>>()
    });
    let cost = |&[a, b]: &[usize; 2]| {
        cost_of(ours[a], theirs[b]) + cost_of(our_headings[a], their_headings[b])
    };
    let pairs = (0..ours.len()).flat_map(|a| (0..theirs.len()).map(move |b| [a, b]));
    pairs
        .min_by(|a, b| cost(a).total_cmp(&cost(b)))
        .expect("a loop has points")
}

/// Pairs of points that go once round both loops, a step at a time on one or on both, with the
/// least sum of squared distances. It is dynamic time warping.
fn matching(ours: &[DVec2], theirs: &[DVec2]) -> Vec<[usize; 2]> {
    const STEPS: [[usize; 2]; 3] = [[1, 1], [1, 0], [0, 1]];
    let [our_start, their_start] = anchor(ours, theirs);
    let pair = |row: usize, column: usize| {
        [(our_start + row) % ours.len(), (their_start + column) % theirs.len()]
    };
    let width = theirs.len() + 1;
    let mut steps = vec![0u8; (ours.len() + 1) * width];
    // The costs of the last row and this one, each with a column before the first.
    let mut costs = [vec![f64::INFINITY; width + 1], vec![f64::INFINITY; width + 1]];
    costs[1][0] = 0.0;
    for row in 0..=ours.len() {
        costs.swap(0, 1);
        costs[1][0] = f64::INFINITY;
        for column in 0..width {
            let before = STEPS.map(|[down, along]| costs[1 - down][column + 1 - along]);
            let best = (0..3)
                .min_by(|&a, &b| before[a].total_cmp(&before[b]))
                .expect("there are three");
            let [a, b] = pair(row, column);
            costs[1][column + 1] = before[best] + cost_of(ours[a], theirs[b]);
            steps[row * width + column] = best as u8;
        }
    }
    let (mut row, mut column) = (ours.len(), theirs.len());
    let mut pairs = vec![pair(row, column)];
    while row + column > 0 {
        let [down, along] = STEPS[usize::from(steps[row * width + column])];
        (row, column) = (row - down, column - along);
        pairs.push(pair(row, column));
    }
    pairs.reverse();
    pairs
}
