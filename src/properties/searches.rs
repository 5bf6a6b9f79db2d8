//! The tree of boxes, and what searches with it, find all that trying every item would.

use super::generators::check;
use crate::geometry::{Bounds, Bvh, Polyhedron};
use glam::DVec3;
use proptest::prelude::*;

/// On a coarse grid, so that many boxes just touch. Few of its points are 32-bit floats.
fn point() -> impl Strategy<Value = DVec3> {
    [-6..6i32, -6..6, -2..2].prop_map(|steps| DVec3::from(steps.map(f64::from)) * 0.1)
}

fn boxes() -> impl Strategy<Value = Vec<Bounds>> {
    let small = (point(), [0..3u8, 0..3, 0..2]).prop_map(|(corner, size)| {
        Bounds::of([corner, corner + DVec3::from(size.map(f64::from)) * 0.1])
    });
    prop::collection::vec(prop_oneof![30 => small, 1 => Just(Bounds::EMPTY)], 0..70)
}

fn distance_out() -> impl Strategy<Value = f64> {
    prop::sample::select(vec![0.0, 77.7, -3e6])
}

fn moved(boxes: &[Bounds], shift: f64) -> Vec<Bounds> {
    Vec::from_iter(
        boxes
            .iter()
            .map(|own| Bounds { min: own.min + shift, max: own.max + shift }),
    )
}

fn sorted<T: Ord>(search: impl FnOnce(&mut Vec<T>)) -> Vec<T> {
    let mut found = Vec::new();
    search(&mut found);
    found.sort_unstable();
    found
}

#[test]
fn a_tree_finds_the_boxes_in_a_place_or_on_a_line() {
    check(600, (boxes(), point(), point(), distance_out()), |(boxes, from, to, shift)| {
        let (boxes, from, to) = (moved(&boxes, shift), from + shift, to + shift);
        let tree = Bvh::new(boxes.clone());
        let those = |wanted: &dyn Fn(&Bounds) -> bool| {
            Vec::from_iter((0..boxes.len() as u32).filter(|&item| wanted(&boxes[item as usize])))
        };
        let place = Bounds::of([from, to]);
        let near = those(&|own| own.meets(&place));
        assert_eq!(sorted(|all| tree.near(&place, |item| all.push(item))), near);
        let visited = sorted(|all| tree.visit(|own| own.meets(&place), |item| all.push(item)));
        assert_eq!(visited, near);
        assert_eq!(tree.collect_near(&place, 5, &mut Vec::new()), near.len() <= 5);

        let along = sorted(|all| tree.along(from, to - from, [0.0, 1.0], |item| all.push(item)));
        let inverse = Bounds::reciprocal(to - from);
        let crossed = those(&|own| !own.is_empty() && own.meets_ray(from, inverse, [0.0, 1.0]));
        assert!(crossed.iter().all(|item| along.contains(item)), "{crossed:?} in {along:?}");

        let distance = |item: u32| boxes[item as usize].distance_squared(&Bounds::point(from));
        let least = those(&|own| !own.is_empty())
            .into_iter()
            .map(distance)
            .reduce(f64::min);
        assert_eq!(tree.nearest(from, |item| Some(distance(item))).map(distance), least);
    });
}

#[test]
fn trees_find_the_pairs_that_meet() {
    let margin = prop::sample::select(vec![0.0, 1e-9, 0.1]);
    check(300, (boxes(), boxes(), margin, distance_out()), |(ours, theirs, margin, shift)| {
        let [ours, theirs] = [ours, theirs].map(|boxes| moved(&boxes, shift));
        let meeting = |others: &[Bounds], margin: f64| {
            let mut pairs = Vec::new();
            for (first, own) in (0..).zip(&ours) {
                let near = (0..).zip(others).filter(|(_, other)| own.grown(margin).meets(other));
                pairs.extend(near.map(|(second, _)| [first, second]));
            }
            pairs
        };
        let [tree, other] = [&ours, &theirs].map(|boxes| Bvh::new(boxes.clone()));
        let found = sorted(|all| tree.pairs(&other, margin, |_, _| true, |a, b| all.push([a, b])));
        assert_eq!(found, meeting(&theirs, margin));

        let groups = Vec::from_iter(ours.iter().map(|own| u32::from(own.min.x > shift)));
        let mut between = meeting(&ours, 0.0);
        between.retain(|&[a, b]| a < b && groups[a as usize] != groups[b as usize]);
        let found =
            sorted(|all| tree.pairs_between(&groups, |a, b| all.push([a.min(b), a.max(b)])));
        assert_eq!(found, between);
    });
}

#[test]
fn faces_that_are_passed_over_as_neighbours_do_not_meet() {
    let points = prop::collection::vec(point(), 7);
    let triangles = prop::collection::vec([0..7u32, 0..7, 0..7], 2..14);
    check(1500, (points, triangles, any::<bool>()), |(points, triangles, is_flat)| {
        let squash = DVec3::new(1.0, 1.0, f64::from(!is_flat));
        let mut surface = Polyhedron::with_points(points.iter().map(|at| at * squash).collect());
        for triangle in triangles {
            surface.add(&triangle);
        }
        let [quick, plain] = surface.contacts_by_search_and_of_all_pairs(1e-6);
        assert_eq!(quick, plain);
    });
}
