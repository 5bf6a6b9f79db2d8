/// Sets of numbers that can be joined. Each is known by its lowest member.
pub struct UnionFind(Vec<u32>);

impl UnionFind {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let grandparent = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// Each member's set, numbered from 0 in order of first appearance, and the count of sets.
    pub fn labels(self) -> (Vec<u32>, usize) {
        let (mut labels, mut count) = (self.0, 0);
        for member in 0..labels.len() {
            let parent = labels[member] as usize;
            if parent == member {
                labels[member] = count;
                count += 1;
            } else {
                labels[member] = labels[parent];
            }
        }
        (labels, count as usize)
    }

    pub fn sets(self) -> Vec<Vec<u32>> {
        let (labels, count) = self.labels();
        let mut sets = vec![Vec::new(); count];
        for (member, &label) in labels.iter().enumerate() {
            sets[label as usize].push(member as u32);
        }
        sets
    }
}
