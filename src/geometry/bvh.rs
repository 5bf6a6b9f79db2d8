//! A tree of boxes, quick to build: items are sorted along a Morton curve and split at its bits.

use super::Bounds;
use glam::DVec3;

const LEAF_ITEMS: usize = 6;

/// A bounding volume hierarchy over numbered items.
pub struct Bvh {
    /// In preorder, so a node's first child follows it.
    nodes: Vec<Node>,
    /// Item numbers in the order of the leaves.
    order: Vec<u32>,
    boxes: Vec<Bounds>,
}

/// A box round some items: those of a leaf, or of two children.
struct Node {
    bounds: Bounds,
    /// The node after this one's subtree.
    skip: u32,
    first: u32,
    /// Zero unless this is a leaf.
    count: u32,
}

impl Node {
    /// Of two nodes that meet and are not both leaves, the larger is opened first.
    #[inline]
    fn is_opened_before(&self, other: &Self) -> bool {
        other.count > 0
            || self.count == 0
                && self.bounds.size().element_sum() > other.bounds.size().element_sum()
    }
}

impl Bvh {
    /// Each item is numbered by the position of its box.
    pub fn new(boxes: Vec<Bounds>) -> Self {
        let mut tree = Self {
            nodes: Vec::with_capacity(boxes.len() * 3 / 4 + 1),
            order: (0..boxes.len() as u32).collect(),
            boxes,
        };
        if !tree.boxes.is_empty() {
            let mut keys: Vec<u64> = (0..tree.boxes.len() as u64).collect();
            tree.build(&mut keys, 0, false);
        }
        tree
    }

    /// A key holds a Morton code above the item's number.
    fn sort(&self, keys: &mut [u64]) {
        let centre = |key: u64| self.boxes[key as u32 as usize].centre();
        let spread = Bounds::of(keys.iter().map(|&key| centre(key)));
        let scale = 1023.0 / spread.size().max_element().max(f64::MIN_POSITIVE * 1e6);
        for key in keys.iter_mut() {
            *key = morton((centre(*key) - spread.min) * scale) << 32 | (*key & 0xffff_ffff);
        }
        keys.sort_unstable();
    }

    fn build(&mut self, keys: &mut [u64], first: usize, sorted: bool) -> Bounds {
        let index = self.nodes.len();
        self.nodes.push(Node {
            bounds: Bounds::EMPTY,
            skip: 0,
            first: first as u32,
            count: 0,
        });
        let bounds = if keys.len() <= LEAF_ITEMS {
            self.nodes[index].count = keys.len() as u32;
            let mut bounds = Bounds::EMPTY;
            for (offset, &key) in keys.iter().enumerate() {
                self.order[first + offset] = key as u32;
                bounds = bounds.join(self.boxes[key as u32 as usize]);
            }
            bounds
        } else {
            let differing = |keys: &[u64]| (keys[0] ^ keys[keys.len() - 1]) >> 32;
            // Items that share one cell get a finer grid of their own.
            if !sorted || differing(keys) == 0 {
                self.sort(keys);
            }
            let middle = match differing(keys).checked_ilog2() {
                Some(bit) => keys.partition_point(|key| key >> (32 + bit) & 1 == 0),
                None => keys.len() / 2,
            };
            debug_assert!(0 < middle && middle < keys.len(), "each child has an item");
            let (left, right) = keys.split_at_mut(middle);
            self.build(left, first, true)
                .join(self.build(right, first + middle, true))
        };
        self.nodes[index].bounds = bounds;
        self.nodes[index].skip = self.nodes.len() as u32;
        bounds
    }

    /// The box that `item` was given.
    pub fn bounds_of(&self, item: u32) -> &Bounds {
        &self.boxes[item as usize]
    }

    /// Every item, with neighbours in space mostly next to each other.
    pub fn spatial_order(&self) -> &[u32] {
        &self.order
    }

    fn items(&self, node: &Node) -> &[u32] {
        &self.order[node.first as usize..][..node.count as usize]
    }

    /// Reports each item whose box is `wanted`, which must also hold for any box around it.
    #[inline]
    pub fn visit(&self, wanted: impl Fn(&Bounds) -> bool, mut found: impl FnMut(u32)) {
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            if wanted(&node.bounds) {
                for &item in self.items(node) {
                    if wanted(self.bounds_of(item)) {
                        found(item);
                    }
                }
                index += 1;
            } else {
                index = node.skip as usize;
            }
        }
    }

    /// Replaces `items` with those that [`Self::visit`] finds. False if it gave up at more than
    /// `most`.
    #[inline]
    pub fn collect(
        &self,
        wanted: impl Fn(&Bounds) -> bool,
        most: usize,
        items: &mut Vec<u32>,
    ) -> bool {
        items.clear();
        let is_full = std::cell::Cell::new(false);
        self.visit(
            |bounds| !is_full.get() && wanted(bounds),
            |item| {
                items.push(item);
                is_full.set(items.len() > most);
            },
        );
        !is_full.get()
    }

    /// The item that is nearest to `point`, given the square of its distance, or `None` for one
    /// that does not count.
    pub fn nearest(
        &self,
        point: DVec3,
        mut distance_squared: impl FnMut(u32) -> Option<f64>,
    ) -> Option<u32> {
        let mut best = (f64::INFINITY, None);
        if !self.nodes.is_empty() {
            self.approach(0, point, &mut distance_squared, &mut best);
        }
        best.1
    }

    /// The nearer child goes first, so that the other can mostly be passed over.
    fn approach(
        &self,
        index: usize,
        point: DVec3,
        distance_squared: &mut impl FnMut(u32) -> Option<f64>,
        best: &mut (f64, Option<u32>),
    ) {
        let to_box =
            |bounds: &Bounds| point.max(bounds.min).min(bounds.max).distance_squared(point);
        let node = &self.nodes[index];
        for &item in self.items(node) {
            if to_box(self.bounds_of(item)) < best.0
                && let Some(found) = distance_squared(item).filter(|&found| found < best.0)
            {
                *best = (found, Some(item));
            }
        }
        if node.count > 0 {
            return;
        }
        let children = [index + 1, self.nodes[index + 1].skip as usize];
        let [first, second] = children.map(|child| (to_box(&self.nodes[child].bounds), child));
        for (distance, child) in if first.0 <= second.0 {
            [first, second]
        } else {
            [second, first]
        } {
            if distance < best.0 {
                self.approach(child, point, distance_squared, best);
            }
        }
    }

    /// Reports each pair of an item here and one of `other` whose boxes come within `margin`.
    pub fn pairs(&self, other: &Self, margin: f64, found: &mut impl FnMut(u32, u32)) {
        self.pairs_under(other, margin, &|_, _| true, found);
    }

    /// For each node, whether any of its items `is_marked`.
    pub fn marked_nodes(&self, is_marked: impl Fn(u32) -> bool) -> Vec<bool> {
        let mut marks = vec![false; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            marks[index] = if node.count > 0 {
                self.items(node).iter().any(|&item| is_marked(item))
            } else {
                marks[index + 1] || marks[self.nodes[index + 1].skip as usize]
            };
        }
        marks
    }

    /// As [`Self::pairs`], but it looks only under the pairs of nodes that are `wanted`.
    pub fn pairs_under(
        &self,
        other: &Self,
        margin: f64,
        wanted: &impl Fn(usize, usize) -> bool,
        found: &mut impl FnMut(u32, u32),
    ) {
        if !self.nodes.is_empty() && !other.nodes.is_empty() {
            self.descend(0, other, 0, margin, wanted, found);
        }
    }

    /// The box round all its items.
    pub fn bounds(&self) -> Bounds {
        self.nodes.first().map_or(Bounds::EMPTY, |root| root.bounds)
    }

    /// Reports once each pair of items whose boxes meet, and that are in different `groups`.
    pub fn pairs_between(&self, groups: &[u32], found: &mut impl FnMut(u32, u32)) {
        // The group of each node whose items are all in one. Children come after their parent.
        let mut only = vec![None; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let mut own = self.items(node).iter().map(|&item| groups[item as usize]);
            only[index] = match own.next() {
                Some(first) => own.all(|group| group == first).then_some(first),
                None => {
                    let second = only[self.nodes[index + 1].skip as usize];
                    only[index + 1].filter(|&first| second == Some(first))
                }
            };
        }
        let mut pending = if self.nodes.is_empty() {
            Vec::new()
        } else {
            vec![[0, 0]]
        };
        while let Some([ours, theirs]) = pending.pop() {
            let (a, b) = (&self.nodes[ours], &self.nodes[theirs]);
            if only[ours].is_some() && only[ours] == only[theirs] || !a.bounds.meets(&b.bounds) {
                continue;
            }
            let children = |index: usize| [index + 1, self.nodes[index + 1].skip as usize];
            if a.count > 0 && b.count > 0 {
                for &item in self.items(a) {
                    for &partner in self.items(b).iter().filter(|&&b| ours != theirs || item < b) {
                        if groups[item as usize] != groups[partner as usize]
                            && self.bounds_of(item).meets(self.bounds_of(partner))
                        {
                            found(item, partner);
                        }
                    }
                }
            } else if ours == theirs {
                let [left, right] = children(ours);
                pending.extend([[left, left], [right, right], [left, right]]);
            } else if a.is_opened_before(b) {
                pending.extend(children(ours).map(|child| [child, theirs]));
            } else {
                pending.extend(children(theirs).map(|child| [ours, child]));
            }
        }
    }

    fn descend(
        &self,
        ours: usize,
        other: &Self,
        theirs: usize,
        margin: f64,
        wanted: &impl Fn(usize, usize) -> bool,
        found: &mut impl FnMut(u32, u32),
    ) {
        let (a, b) = (&self.nodes[ours], &other.nodes[theirs]);
        if !wanted(ours, theirs) || !a.bounds.grown(margin).meets(&b.bounds) {
            return;
        }
        if a.count > 0 && b.count > 0 {
            for &item in self.items(a) {
                let near = self.bounds_of(item).grown(margin);
                for &partner in other.items(b) {
                    if near.meets(other.bounds_of(partner)) {
                        found(item, partner);
                    }
                }
            }
        } else if a.is_opened_before(b) {
            self.descend(ours + 1, other, theirs, margin, wanted, found);
            self.descend(self.nodes[ours + 1].skip as usize, other, theirs, margin, wanted, found);
        } else {
            self.descend(ours, other, theirs + 1, margin, wanted, found);
            self.descend(ours, other, other.nodes[theirs + 1].skip as usize, margin, wanted, found);
        }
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
