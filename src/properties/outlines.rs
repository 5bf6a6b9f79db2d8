//! Planar booleans and offsets, against the solid kernels and against distances.

use super::generators::{check, one_of, solids};
use super::{KERNELS, assert_near, built, run, variable};
use crate::geometry::{distance_squared_to_segment, sides};
use crate::model::rays::wrong_outline;
use crate::model::{EDGE_TURN, EdgeChoice, EdgeWord, FillRule, Join, Operation, Profile, Region};
use crate::model::{Rounding, corners};
use glam::{DAffine3, DVec2};
use proptest::prelude::*;

#[test]
fn a_boolean_of_outlines_is_that_of_their_extrusions() {
    let operation = one_of(&["union", "union", "difference", "intersection"]);
    let pieces = prop::collection::vec(solids::planar_piece(), 2..6);
    check(1500, (operation, pieces), |(operation, pieces)| {
        let design = run(&format!("{operation}({}).extrude(1);", pieces.join(", ")), KERNELS[0]);
        let planar = super::export(&design);
        let extrusions = pieces.join(".extrude(1), ");
        let solid = built(&format!("{operation}({extrusions}.extrude(1));"), KERNELS[0]);
        assert_near(planar.volume, solid.volume, "volumes, combined as outlines and as solids");
        assert_near(planar.area, solid.area, "areas, combined as outlines and as solids");
        assert_eq!(wrong_outline(&design.outcome.model), None);
    });
}

fn holds(region: &Region, point: DVec2) -> bool {
    let passes = |[from, to]: &[DVec2; 2]| {
        (from.y > point.y) != (to.y > point.y)
            && from.lerp(*to, (point.y - from.y) / (to.y - from.y)).x > point.x
    };
    region.sides().filter(passes).count() % 2 == 1
}

#[test]
fn an_offset_holds_just_the_points_within_its_distance() {
    let corners = prop::collection::vec((-6..=6, -6..=6), 3..12);
    check(300, (corners, -20..20), |(corners, tenths)| {
        let ring = corners
            .iter()
            .map(|&(x, y)| DVec2::new(f64::from(x), f64::from(y)))
            .collect();
        let region = Region::enclosed_by(vec![ring], FillRule::EvenOdd);
        let distance = f64::from(tenths) / 10.0;
        let offset = region.offset(distance, Join::Round { segments: 64 });
        for index in 0..1600 {
            let point = DVec2::new(f64::from(index % 40), f64::from(index / 40)) * 0.4137 - 8.19;
            let to_side = |[from, to]: [DVec2; 2]| {
                distance_squared_to_segment(point.extend(0.0), from.extend(0.0), to.extend(0.0))
                    .sqrt()
            };
            let nearest = region.sides().map(to_side).fold(f64::INFINITY, f64::min);
            let beyond = if holds(&region, point) { -nearest } else { nearest } - distance;
            // The facets of a corner stray by 0.0024 at most.
            assert!(beyond.abs() < 0.003 || holds(&offset, point) == (beyond < 0.0), "at {point}");
        }
    });
}

#[test]
fn an_outline_left_of_the_axis_revolves_to_its_mirror_image_turned_half_round() {
    let angle = one_of(&["360", "90", "-200"]);
    check(40, (solids::planar_piece(), angle, 3..12), |(piece, angle, sides)| {
        let sweep = format!("revolve(angle: {angle}, segments: {sides})");
        let text = format!(
            "left := {piece}.translate(-15, 0);
             right := copy(left).mirror(1, 0).{sweep}.rotate(0, 0, 180);
             whole := volume(right);
             shared := volume(intersection(left.{sweep}, right));
             made := volume(left.{sweep});"
        );
        let design = run(&text, KERNELS[0]);
        let whole = variable(&design, "whole");
        assert_near(variable(&design, "made"), whole, "left and right");
        assert_near(variable(&design, "shared"), whole, "shared and whole");
    });
}

/// `region` with fillets where `word` holds, and their radius: `wanted`, or the largest that the
/// error offers. `None` if no corner is chosen, or none fits.
fn filleted(region: &Region, word: EdgeWord, wanted: f64) -> Option<(Region, f64)> {
    let at = |size: f64| {
        let profile = Profile::Fillet { segments: 48 };
        let choice = EdgeChoice(vec![vec![word]]);
        let rounding = Rounding { profile, size, choice, tolerance: 0.01 };
        corners::Job { region, rounding: &rounding, within: None, operands: &[] }.round()
    };
    let size = match at(wanted) {
        Ok(_) => wanted,
        Err(error) => error
            .help
            .as_ref()?
            .strip_prefix("the largest that fits is ")?
            .parse()
            .ok()?,
    };
    Some((at(size).expect("the size that was offered fits").region, size))
}

/// The most that any loop turns at a point, in degrees: to the left if `hand` is 1.
fn sharpest_turn(region: &Region, hand: f64) -> f64 {
    let mut sharpest: f64 = 0.0;
    for ring in &region.loops {
        let steps = Vec::from_iter(sides(ring).map(|[from, to]| to - from));
        for [a, b] in sides(&steps) {
            sharpest = sharpest.max(hand * a.perp_dot(b).atan2(a.dot(b)).to_degrees());
        }
    }
    sharpest
}

#[test]
fn a_fillet_of_an_outline_only_removes_or_adds_and_leaves_no_corner() {
    let points = prop::collection::vec((-6..=6, -6..=6), 3..6);
    let rounded_some = std::cell::Cell::new(0);
    check(200, (points, any::<bool>(), 1..20), |(points, is_convex, tenths)| {
        let ring = points.iter().map(|&(x, y)| DVec2::new(f64::from(x), f64::from(y)));
        let disc = (0..60).map(|step| 3.3 * DVec2::from_angle(f64::from(6 * step).to_radians()));
        let pieces = [Vec::from_iter(ring), Vec::from_iter(disc)];
        let pieces = pieces.map(|piece| Region::enclosed_by(vec![piece], FillRule::NonZero));
        let plain = Region::combine(Operation::Union, &pieces);
        let word = if is_convex { EdgeWord::Convex } else { EdgeWord::Concave };
        let Some((rounded, size)) = filleted(&plain, word, f64::from(tenths) / 10.0) else {
            return;
        };
        rounded_some.set(rounded_some.get() + 1);

        let mut smaller_first = [rounded.clone(), plain.clone()];
        smaller_first.rotate_left(usize::from(!is_convex));
        let strayed = Region::combine(Operation::Difference, &smaller_first).area();
        assert!(strayed < 1e-6, "{strayed} is on the wrong side");
        if plain.pinches().is_empty() {
            assert!(sharpest_turn(&rounded, if is_convex { 1.0 } else { -1.0 }) <= EDGE_TURN);
            let turned = plain.transformed(&DAffine3::from_rotation_z(0.7));
            let (turned, _) = filleted(&turned, word, size).expect("it fits however it is turned");
            assert_near(turned.area(), rounded.area(), "areas, turned first and not");
        }
    });
    assert!(rounded_some.get() > 100, "only {} were rounded", rounded_some.get());
}
