//! A tree of boxes, quick to build and to search.
//!
//! Items are sorted along a Morton curve and split at its bits. Each node has up to four children,
//! whose boxes are tested at once in 32-bit [`lanes`]. Those are a little too large, so a
//! [`search`] or a search for [`pairs`] ends with a test of each item's own box.

mod lanes;
mod pairs;
mod search;

use super::Bounds;
use glam::DVec3;
use lanes::{Lanes, Rough, WIDTH};
use rayon::prelude::*;
use std::ops::Range;

/// More keys than this are worth sorting on all threads.
const MANY_KEYS: usize = 1 << 15;

/// A bounding volume hierarchy over numbered items.
pub struct Bvh {
    /// The root is first, and children come after their parent.
    nodes: Vec<Node>,
    boxes: Vec<Bounds>,
    bounds: Bounds,
}

/// What lies under a lane of a node.
#[derive(Clone, Copy)]
pub enum Branch {
    Item(u32),
    Node(u32),
}

/// Some branches, with the box round each.
#[derive(Clone, Copy)]
struct Node {
    lanes: Lanes,
    /// The number of a node, or that of an item with [`Self::ITEM`] set.
    children: [u32; WIDTH],
}

impl Node {
    const ITEM: u32 = 1 << 31;
    /// The child of a lane that is not used. Its box is empty.
    const VACANT: u32 = u32::MAX;

    #[inline]
    fn branch(&self, lane: usize) -> Branch {
        match self.children[lane] {
            child if child & Self::ITEM == 0 => Branch::Node(child),
            child => Branch::Item(child & !Self::ITEM),
        }
    }

    fn used_lanes(&self) -> Range<usize> {
        0..self.children.iter().filter(|&&child| child != Self::VACANT).count()
    }
}

impl Bvh {
    /// Each item is numbered by the position of its box.
    pub fn new(boxes: Vec<Bounds>) -> Self {
        Self::build(boxes, false)
    }

    /// The same tree. Never make it under a lock: a thread that waits for another takes up other
    /// work, which may need that lock.
    pub fn on_all_threads(boxes: Vec<Bounds>) -> Self {
        let is_large = boxes.len() > MANY_KEYS;
        Self::build(boxes, is_large)
    }

    fn build(boxes: Vec<Bounds>, in_parallel: bool) -> Self {
        let mut tree = Self {
            nodes: Vec::with_capacity(boxes.len() / 2 + 1),
            bounds: boxes.iter().copied().fold(Bounds::EMPTY, Bounds::join),
            boxes,
        };
        let mut keys: Vec<u64> = (0..tree.boxes.len() as u64).collect();
        if in_parallel {
            let encode = tree.encoder(&keys);
            keys.par_iter_mut().with_min_len(MANY_KEYS / 4).for_each(encode);
            keys.par_sort_unstable();
        }
        tree.add_node(&mut keys);
        tree
    }

    /// The box that `item` was given.
    #[inline]
    pub fn bounds_of(&self, item: u32) -> &Bounds {
        &self.boxes[item as usize]
    }

    /// The box round all its items.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// For each node, what `of_item` gives for all items under it, merged.
    pub fn summaries<T: Copy + Default>(
        &self,
        of_item: impl Fn(u32) -> T,
        merge: impl Fn(T, T) -> T,
    ) -> Vec<T> {
        let mut summaries = vec![T::default(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let each = node.used_lanes().map(|lane| match node.branch(lane) {
                Branch::Item(item) => of_item(item),
                Branch::Node(child) => summaries[child as usize],
            });
            summaries[index] = each.reduce(&merge).unwrap_or_default();
        }
        summaries
    }

    /// A key holds a Morton code above the item's number. Gives the box round them all.
    fn add_node(&mut self, keys: &mut [u64]) -> Rough {
        let index = self.nodes.len();
        let mut children = [Node::VACANT; WIDTH];
        let mut boxes = [Rough::EMPTY; WIDTH];
        self.nodes.push(Node { lanes: Lanes::of(boxes), children });
        let (ends, count) = self.divide(keys);
        for lane in 0..count {
            (children[lane], boxes[lane]) = match &mut keys[ends[lane]..ends[lane + 1]] {
                [key] => (*key as u32 | Node::ITEM, Rough::around(self.bounds_of(*key as u32))),
                several => (self.nodes.len() as u32, self.add_node(several)),
            };
        }
        self.nodes[index] = Node { lanes: Lanes::of(boxes), children };
        boxes.into_iter().fold(Rough::EMPTY, Rough::join)
    }

    /// Where the keys of each lane start and end, and how many lanes there are.
    fn divide(&self, keys: &mut [u64]) -> ([usize; WIDTH + 1], usize) {
        if keys.len() <= WIDTH {
            return (std::array::from_fn(|lane| lane), keys.len());
        }
        let mut ends = [keys.len(); WIDTH + 1];
        ends[0] = 0;
        for count in 1..WIDTH {
            let size = |&lane: &usize| ends[lane + 1] - ends[lane];
            // Keys that fit one node are parted only if that saves the node.
            let is_worth_parting =
                |lane: &usize| size(lane) > WIDTH || (2..=WIDTH + 1 - count).contains(&size(lane));
            let Some(lane) = (0..count).filter(is_worth_parting).max_by_key(size) else {
                return (ends, count);
            };
            let middle = ends[lane] + self.halve(&mut keys[ends[lane]..ends[lane + 1]]);
            ends.copy_within(lane + 1..WIDTH, lane + 2);
            ends[lane + 1] = middle;
        }
        (ends, WIDTH)
    }

    /// How many of two or more keys are in the first half.
    fn halve(&self, keys: &mut [u64]) -> usize {
        let differing = |keys: &[u64]| (keys[0] ^ keys[keys.len() - 1]) >> 32;
        // Items that share one cell, as all do at first, get a finer grid of their own.
        if differing(keys) == 0 && keys.len() > WIDTH {
            let encode = self.encoder(keys);
            for key in keys.iter_mut() {
                encode(key);
            }
            keys.sort_unstable();
        }
        match differing(keys).checked_ilog2() {
            Some(bit) => keys.partition_point(|key| key >> (32 + bit) & 1 == 0),
            None => keys.len() / 2,
        }
    }

    /// What gives a key its code, on a grid that just holds `keys`.
    fn encoder<'a>(&'a self, keys: &[u64]) -> impl Fn(&mut u64) + use<'a> {
        let centre = |key: u64| self.bounds_of(key as u32).centre();
        let spread = Bounds::of(keys.iter().map(|&key| centre(key)));
        let scale = 1023.0 / spread.size().max_element().max(f64::MIN_POSITIVE * 1e6);
        move |key| *key = morton((centre(*key) - spread.min) * scale) << 32 | (*key & 0xffff_ffff)
    }
}

/// Interleaves the ten bits of each coordinate.
fn morton(cell: DVec3) -> u64 {
    let spread = |value: f64| {
        let mut bits = u64::from(value as u32) & 0x3ff;
        bits = (bits | bits << 16) & 0x0300_00ff;
        bits = (bits | bits << 8) & 0x0300_f00f;
        bits = (bits | bits << 4) & 0x030c_30c3;
        (bits | bits << 2) & 0x0924_9249
    };
    spread(cell.x) << 2 | spread(cell.y) << 1 | spread(cell.z)
}
