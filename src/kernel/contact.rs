//! Finds where the operands of a boolean meet: the pairs of faces that touch, and the faces that
//! lie wholly inside another operand. Only those take part in the boolean.

use crate::geometry::{Bounds, Bvh, Polyhedron, Tolerance, UnionFind};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

/// With more neighbours each than this, comparing every pair costs more than uniting by halves.
const CROWDED_NEIGHBOURS: usize = 48;
/// Up to this many faces, testing a point against each plane of a convex solid beats casting a ray.
const FEW_PLANES: usize = 72;
/// Up to this many separate pieces, one point of each is the quick way to see that none is inside.
const FEW_PIECES: usize = 8;

/// Enough work to be worth handing to another thread.
const MANY_FACES: usize = 4096;

pub struct Operand<'a> {
    pub solid: &'a Polyhedron,
    pub bounds: Bounds,
    tree: OnceLock<Bvh>,
    /// A point of each connected piece.
    samples: OnceLock<Vec<DVec3>>,
}

/// How two operands, the lower number first, lie to each other.
pub struct Meeting {
    pub operands: [u32; 2],
    /// A face of each. Some of these only come close.
    pub contacts: Vec<[u32; 2]>,
    /// For each operand, its faces that are inside the other and clear of its surface.
    pub enclosed: [Vec<u32>; 2],
}

pub struct Operands<'a> {
    pub each: Vec<Operand<'a>>,
    pub meetings: Vec<Meeting>,
}

impl<'a> Operands<'a> {
    /// `None` if too many of the solids overlap.
    pub fn new(solids: &'a [Polyhedron], tolerance: Tolerance) -> Option<Self> {
        Self::with_limit(solids, tolerance, CROWDED_NEIGHBOURS / 2 * solids.len())
    }

    fn with_limit(
        solids: &'a [Polyhedron],
        tolerance: Tolerance,
        most_pairs: usize,
    ) -> Option<Self> {
        // Whatever welding could move must count as touched.
        let margin = 4.0 * tolerance.weld;
        let each: Vec<Operand> = solids
            .iter()
            .map(|solid| Operand {
                solid,
                bounds: solid.bounds().grown(margin),
                tree: OnceLock::new(),
                samples: OnceLock::new(),
            })
            .collect();
        let tree = Bvh::new(each.iter().map(|operand| operand.bounds).collect());
        let (mut pairs, mut has_neighbour) = (Vec::new(), vec![false; each.len()]);
        for (first, operand) in (0..).zip(&each) {
            tree.visit(
                |bounds| bounds.meets(&operand.bounds),
                |second| {
                    has_neighbour[first as usize] |= first != second;
                    pairs.extend((first < second).then_some([first, second]));
                },
            );
            if pairs.len() > most_pairs {
                return None;
            }
        }
        pairs.sort_unstable();
        each.par_iter()
            .zip(has_neighbour)
            .filter(|entry| entry.1)
            .for_each(|(operand, _)| _ = operand.tree());
        let meetings = pairs
            .into_par_iter()
            .filter_map(|operands| Meeting::of(&each, operands, margin))
            .collect();
        Some(Self { each, meetings })
    }

    pub fn are_apart(&self) -> bool {
        self.meetings.is_empty()
    }

    pub fn have_contact(&self) -> bool {
        self.meetings.iter().any(|meeting| !meeting.contacts.is_empty())
    }
}

/// The solids, by number, in sets that touch or overlap.
pub fn touching_sets(solids: &[Polyhedron]) -> Vec<Vec<u32>> {
    let reach = solids.iter().map(|solid| solid.bounds().reach()).fold(0.0, f64::max);
    let mut sets = UnionFind::new(solids.len());
    for meeting in Operands::with_limit(solids, Tolerance::for_reach(reach), usize::MAX)
        .iter()
        .flat_map(|operands| &operands.meetings)
    {
        sets.join(meeting.operands[0], meeting.operands[1]);
    }
    sets.sets()
}

impl Meeting {
    fn of(each: &[Operand], operands: [u32; 2], margin: f64) -> Option<Self> {
        let [a, b] = operands.map(|number| &each[number as usize]);
        let mut contacts = Vec::new();
        a.tree().pairs(b.tree(), margin, &mut |ours, theirs| {
            if may_touch((a.solid, ours), (b.solid, theirs), margin) {
                contacts.push([ours, theirs]);
            }
        });
        let touched = |side: usize| contacts.iter().map(|contact| contact[side]).collect();
        let (ours, theirs) = (|| a.faces_inside(b, touched(0)), || b.faces_inside(a, touched(1)));
        let enclosed: [Vec<u32>; 2] =
            if a.solid.faces.len().min(b.solid.faces.len()) > MANY_FACES {
                rayon::join(ours, theirs)
            } else {
                (ours(), theirs())
            }
            .into();
        (!contacts.is_empty() || enclosed.iter().any(|faces| !faces.is_empty())).then_some(Self {
            operands,
            contacts,
            enclosed,
        })
    }
}

/// The stretch along `line` over which a face is within `margin` of the plane of another. `None` if
/// it stays clear of that plane.
fn stretch_near(
    (solid, face): (&Polyhedron, u32),
    (other, other_face): (&Polyhedron, u32),
    line: DVec3,
    margin: f64,
) -> Option<(f64, f64)> {
    let plane = other.faces[other_face as usize].plane;
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut include = |position: f64| (low, high) = (low.min(position), high.max(position));
    let ring = solid.ring(face);
    let mut from = solid.points[ring[ring.len() - 1] as usize];
    let mut start = plane.distance(from);
    for to in solid.outline(face) {
        let end = plane.distance(to);
        if end.abs() <= margin {
            include(line.dot(to));
        }
        for level in [-margin, margin] {
            if (start < level) != (end < level) {
                include(line.dot(from.lerp(to, (level - start) / (end - start))));
            }
        }
        (from, start) = (to, end);
    }
    (low <= high).then_some((low, high))
}

fn may_touch(a: (&Polyhedron, u32), b: (&Polyhedron, u32), margin: f64) -> bool {
    let (small, large) = if a.0.ring(a.1).len() <= b.0.ring(b.1).len() {
        (a, b)
    } else {
        (b, a)
    };
    // If the planes are parallel this is noise or zero, which is as good a direction as any.
    let line = a.0.faces[a.1 as usize]
        .plane
        .normal
        .cross(b.0.faces[b.1 as usize].plane.normal);
    let Some(ours) = stretch_near(small, large, line, margin) else { return false };
    stretch_near(large, small, line, margin)
        .is_some_and(|theirs| ours.0 <= theirs.1 + margin && theirs.0 <= ours.1 + margin)
}

impl Operand<'_> {
    pub fn tree(&self) -> &Bvh {
        self.tree.get_or_init(|| self.solid.face_tree())
    }

    pub fn holds(&self, point: DVec3) -> bool {
        if self.solid.convex && self.solid.faces.len() <= FEW_PLANES {
            return self.solid.faces.iter().all(|face| face.plane.distance(point) < 0.0);
        }
        self.bounds.meets(&Bounds::point(point)) && self.solid.holds(self.tree(), point)
    }

    fn samples(&self) -> &[DVec3] {
        self.samples.get_or_init(|| self.solid.point_of_each_piece())
    }

    /// Faces that share a corner and are clear of `other`'s surface are on the same side of it, so one
    /// point decides for each patch of them.
    fn faces_inside(&self, other: &Operand, mut touched: Vec<u32>) -> Vec<u32> {
        if touched.is_empty()
            && self.samples().len() <= FEW_PIECES
            && !self.samples().iter().any(|&point| other.holds(point))
        {
            return Vec::new();
        }
        touched.sort_unstable();
        let mut clear = Vec::new();
        self.tree().visit(
            |bounds| bounds.meets(&other.bounds),
            |face| {
                if other.bounds.holds(self.tree().bounds_of(face))
                    && touched.binary_search(&face).is_err()
                {
                    clear.push(face);
                }
            },
        );
        let mut patches = UnionFind::new(clear.len());
        // A table of all corners is quicker than a map, unless few of them are needed.
        let mut table = vec![
            u32::MAX;
            if 32 * clear.len() > self.solid.points.len() {
                self.solid.points.len()
            } else {
                0
            }
        ];
        let mut map = FxHashMap::default();
        for (position, &face) in (0..).zip(&clear) {
            for &corner in self.solid.ring(face) {
                let first_there = table
                    .get_mut(corner as usize)
                    .unwrap_or_else(|| map.entry(corner).or_insert(u32::MAX));
                *first_there = position.min(*first_there);
                patches.join(position, *first_there);
            }
        }
        let (labels, count) = patches.labels();
        let mut inside = vec![None; count];
        let mut is_inside = |face: u32, label: u32| {
            *inside[label as usize].get_or_insert_with(|| {
                other.holds(self.solid.points[self.solid.ring(face)[0] as usize])
            })
        };
        clear
            .into_iter()
            .zip(labels)
            .filter(|&(face, label)| is_inside(face, label))
            .map(|(face, _)| face)
            .collect()
    }
}
