//! The pairs of items whose boxes meet, in two trees or in one.

use super::lanes::Rough;
use super::{Branch, Bvh};

/// A branch, and the box round it.
type Boxed = (Branch, Rough);

/// A search of two trees.
struct Descent<'a, Wanted, Found> {
    trees: [&'a Bvh; 2],
    margin: f64,
    wanted: Wanted,
    found: Found,
}

impl Bvh {
    /// Reports each pair of an item here and one of `other` whose boxes come within `margin`. It
    /// looks only under the pairs of branches that are `wanted`.
    pub fn pairs(
        &self,
        other: &Self,
        margin: f64,
        wanted: impl Fn(Branch, Branch) -> bool,
        found: impl FnMut(u32, u32),
    ) {
        let root = |tree: &Self| (Branch::Node(0), Rough::around(&tree.bounds));
        Descent { trees: [self, other], margin, wanted, found }.descend(root(self), root(other));
    }

    /// Reports once each pair of items whose boxes meet, and that are in different `groups`.
    pub fn pairs_between(&self, groups: &[u32], found: impl FnMut(u32, u32)) {
        let group_of = |item: u32| Some(groups[item as usize]);
        let of_nodes = self.summaries(group_of, |a, b| a.filter(|_| a == b));
        // The group that all of a branch is in, if there is one.
        let only = |branch: Branch| match branch {
            Branch::Item(item) => group_of(item),
            Branch::Node(node) => of_nodes[node as usize],
        };
        let wanted = |ours, theirs| only(ours).is_none() || only(ours) != only(theirs);
        let mut descent = Descent { trees: [self, self], margin: 0.0, wanted, found };
        for (node, _) in self.nodes.iter().zip(&of_nodes).filter(|(_, only)| only.is_none()) {
            let boxed = |lane: usize| (node.branch(lane), node.lanes.get(lane));
            for first in node.used_lanes() {
                for second in node.lanes.meeting(boxed(first).1).filter(|&second| first < second) {
                    descent.descend(boxed(first), boxed(second));
                }
            }
        }
    }
}

impl<Wanted: Fn(Branch, Branch) -> bool, Found: FnMut(u32, u32)> Descent<'_, Wanted, Found> {
    #[inline(always)]
    fn descend(&mut self, ours: Boxed, theirs: Boxed) {
        if !(self.wanted)(ours.0, theirs.0) {
            return;
        }
        match (ours.0, theirs.0) {
            (Branch::Item(item), Branch::Item(partner)) => {
                let near = self.trees[0].bounds_of(item).grown(self.margin);
                if near.meets(self.trees[1].bounds_of(partner)) {
                    (self.found)(item, partner);
                }
            }
            (Branch::Node(node), Branch::Item(_)) => self.open_ours(node, theirs),
            (Branch::Node(node), Branch::Node(_)) if ours.1.girth() > theirs.1.girth() => {
                self.open_ours(node, theirs)
            }
            (_, Branch::Node(node)) => self.open_theirs(ours, node),
        }
    }

    #[inline(never)]
    fn open_ours(&mut self, node: u32, theirs: Boxed) {
        let node = &self.trees[0].nodes[node as usize];
        for lane in node.lanes.meeting(theirs.1.grown(self.rough_margin())) {
            self.descend((node.branch(lane), node.lanes.get(lane)), theirs);
        }
    }

    #[inline(never)]
    fn open_theirs(&mut self, ours: Boxed, node: u32) {
        let node = &self.trees[1].nodes[node as usize];
        for lane in node.lanes.meeting(ours.1.grown(self.rough_margin())) {
            self.descend(ours, (node.branch(lane), node.lanes.get(lane)));
        }
    }

    fn rough_margin(&self) -> f32 {
        self.margin as f32 * (1.0 + 4.0 * f32::EPSILON)
    }
}
