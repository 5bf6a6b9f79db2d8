//! The items of one tree that are in some place. Each search reports them in their spatial order.

use super::lanes::{Beam, Hits, Rough, WIDTH};
use super::{Branch, Bvh, Node};
use crate::geometry::Bounds;
use glam::DVec3;
use std::cell::Cell;

impl Bvh {
    /// Reports each item under `node` whose lane, and every lane on the way there, is among `hits`.
    fn walk(&self, node: u32, hits: &impl Fn(&Node) -> Hits, found: &mut impl FnMut(u32)) {
        let node = &self.nodes[node as usize];
        // A beam with NaN in it may hit even an empty box.
        for lane in hits(node).filter(|&lane| node.children[lane] != Node::VACANT) {
            match node.branch(lane) {
                Branch::Item(item) => found(item),
                Branch::Node(child) => self.walk(child, hits, found),
            }
        }
    }

    /// Every item, with neighbours in space mostly next to each other.
    pub fn spatial_order(&self) -> Vec<u32> {
        let mut order = Vec::with_capacity(self.boxes.len());
        self.walk(0, &|_| Hits::ALL, &mut |item| order.push(item));
        order
    }

    /// Reports each item whose box meets `place`.
    #[inline]
    pub fn near(&self, place: &Bounds, mut found: impl FnMut(u32)) {
        let rough = Rough::around(&place.common(self.bounds));
        self.walk(0, &|node| node.lanes.meeting(rough), &mut |item| {
            if self.bounds_of(item).meets(place) {
                found(item);
            }
        });
    }

    /// Replaces `items` with those that are [`Self::near`]. False if it gave up at more than
    /// `most`.
    #[inline]
    pub fn collect_near(&self, place: &Bounds, most: usize, items: &mut Vec<u32>) -> bool {
        items.clear();
        let rough = Rough::around(&place.common(self.bounds));
        let is_full = Cell::new(false);
        let hits = |node: &Node| {
            if is_full.get() {
                Hits(0)
            } else {
                node.lanes.meeting(rough)
            }
        };
        self.walk(0, &hits, &mut |item| {
            if self.bounds_of(item).meets(place) {
                items.push(item);
                is_full.set(items.len() > most);
            }
        });
        !is_full.get()
    }

    /// Reports each item whose box holds `origin + t * direction` for some `t` in `range`, and some
    /// that nearly do.
    #[inline]
    pub fn along(
        &self,
        origin: DVec3,
        direction: DVec3,
        range: [f64; 2],
        mut found: impl FnMut(u32),
    ) {
        let beam = Beam::new(origin, direction, range, self.bounds.reach());
        self.walk(0, &|node| node.lanes.in_beam(&beam), &mut found);
    }

    /// Reports each item whose box the whole line through `origin` passes through.
    pub fn on_line(&self, origin: DVec3, direction: DVec3, mut found: impl FnMut(u32)) {
        self.along(origin, direction, [f64::NEG_INFINITY, f64::INFINITY], |item| {
            if self.bounds_of(item).meets_line(origin, direction) {
                found(item);
            }
        });
    }

    /// Reports each item whose box is `wanted`, which must also hold for any box around it.
    pub fn visit(&self, wanted: impl Fn(&Bounds) -> bool, mut found: impl FnMut(u32)) {
        let hits = |node: &Node| {
            let lanes = node
                .used_lanes()
                .filter(|&lane| wanted(&node.lanes.get(lane).bounds()));
            Hits(lanes.map(|lane| 1 << lane).sum())
        };
        self.walk(0, &hits, &mut |item| {
            if wanted(self.bounds_of(item)) {
                found(item);
            }
        });
    }

    /// The item that is nearest to `point`, given the square of its distance, or `None` for one
    /// that does not count.
    pub fn nearest(
        &self,
        point: DVec3,
        mut distance_squared: impl FnMut(u32) -> Option<f64>,
    ) -> Option<u32> {
        let mut best = (f64::INFINITY, None);
        self.approach(0, point, &mut distance_squared, &mut best);
        best.1
    }

    /// The nearest child goes first, so that the others can mostly be passed over.
    fn approach(
        &self,
        node: u32,
        point: DVec3,
        distance_squared: &mut impl FnMut(u32) -> Option<f64>,
        best: &mut (f64, Option<u32>),
    ) {
        let node = &self.nodes[node as usize];
        let to_box = |bounds: &Bounds| bounds.distance_squared(&Bounds::point(point));
        let mut lanes = [(f64::INFINITY, 0); WIDTH];
        for lane in node.used_lanes() {
            lanes[lane] = (to_box(&node.lanes.get(lane).bounds()), lane);
        }
        lanes.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (distance, lane) in lanes {
            if distance >= best.0 {
                return;
            }
            match node.branch(lane) {
                Branch::Node(child) => self.approach(child, point, distance_squared, best),
                Branch::Item(item) => {
                    if to_box(self.bounds_of(item)) < best.0
                        && let Some(found) = distance_squared(item).filter(|&found| found < best.0)
                    {
                        *best = (found, Some(item));
                    }
                }
            }
        }
    }
}
