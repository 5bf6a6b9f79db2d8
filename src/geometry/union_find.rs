//! Disjoint sets.

/// Sets of numbers that can be joined. Each is known by its lowest member.
pub struct UnionFind(Vec<u32>);

impl UnionFind {
    /// The numbers under `count`, each by itself.
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The lowest member of the set that `member` is in.
    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let grandparent = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Makes one set of those that `a` and `b` are in.
    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// Each member's set, numbered from 0 in order of first appearance, and the count of sets.
    pub fn labels(self) -> (Vec<u32>, usize) {
        let mut labels = self.0;
        let mut count = 0;
        for member in 0..labels.len() {
            let parent = labels[member] as usize;
            debug_assert!(parent <= member, "a parent is labelled before its children");
            if parent == member {
                labels[member] = count;
                count += 1;
            } else {
                labels[member] = labels[parent];
            }
        }
        (labels, count as usize)
    }

    /// The members of each set, in order.
    pub fn sets(self) -> Vec<Vec<u32>> {
        let (labels, count) = self.labels();
        let mut sets = vec![Vec::new(); count];
        for (member, &label) in labels.iter().enumerate() {
            sets[label as usize].push(member as u32);
        }
        sets
    }
}
