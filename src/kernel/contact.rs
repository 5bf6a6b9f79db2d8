//! Finds where the operands of a boolean meet: the pairs of faces that touch, and the faces that
//! lie wholly inside another operand. Only those take part in the boolean.

use super::boolean::Shared;
use crate::geometry::{Bounds, Branch, Bvh, Plane, Polyhedron, Tolerance, UnionFind, join_if};
use crate::model::Operation;
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

/// With more neighbours each than this, comparing every pair costs more than uniting by halves.
const CROWDED_NEIGHBOURS: usize = 48;
/// Up to this many faces, testing a point against each plane of a convex solid beats a ray.
const FEW_PLANES: usize = 72;
/// Up to this many separate pieces, one point of each is the quick way to see that none is inside.
const FEW_PIECES: usize = 8;

/// Each operand first meets this many of those that overlap it most, which bury much of it.
const FIRST_NEIGHBOURS: usize = 3;
/// That is worth while if the operands have more neighbours each than this.
const MANY_NEIGHBOURS: usize = 6;

/// Enough work to be worth handing to another thread.
const MANY_FACES: usize = 4096;

/// One solid of a boolean, with what is worked out of it only if it is needed.
pub struct Operand<'a> {
    pub solid: &'a Polyhedron,
    pub bounds: Bounds,
    /// Only if another operand is near.
    tree: Option<Bvh>,
    /// A point of each connected piece.
    samples: OnceLock<Vec<DVec3>>,
    /// Known only if the first meetings showed that some faces go, whatever else they meet.
    survivors: Option<Survivors>,
}

/// The faces of an operand that may stay, and the nodes of its tree that have one.
struct Survivors {
    faces: Vec<bool>,
    nodes: Vec<bool>,
}

/// How two operands, the lower number first, lie to each other.
pub struct Meeting {
    pub operands: [u32; 2],
    /// A face of each. Some of these only come close.
    pub contacts: Vec<[u32; 2]>,
    /// For each operand, its faces that are inside the other and clear of its surface.
    pub enclosed: [Vec<u32>; 2],
}

/// The solids of one boolean, and where they meet.
pub struct Operands<'a> {
    pub each: Vec<Operand<'a>>,
    pub meetings: Vec<Meeting>,
}

impl<'a> Operands<'a> {
    /// `None` if too many of the solids overlap.
    pub fn new(operation: Operation, solids: &'a [Shared], tolerance: Tolerance) -> Option<Self> {
        let most_pairs = CROWDED_NEIGHBOURS / 2 * solids.len();
        // Whatever welding could move must count as touched.
        let margin = 4.0 * tolerance.weld;
        let mut each: Vec<Operand> =
            solids.iter().map(|solid| Operand::new(solid, margin)).collect();
        let pairs = near_pairs(&each, most_pairs)?;
        let mut has_neighbour = vec![false; each.len()];
        for &operand in pairs.as_flattened() {
            has_neighbour[operand as usize] = true;
        }
        each.par_iter_mut()
            .zip(has_neighbour)
            .for_each(|(operand, is_in_pair)| {
                operand.tree = is_in_pair.then(|| operand.solid.face_tree_on_all_threads());
            });
        let meet = |each: &[Operand], pairs: Vec<[u32; 2]>| -> Vec<Meeting> {
            pairs
                .into_par_iter()
                .filter_map(|pair| Meeting::of(each, pair, margin))
                .collect()
        };
        if 2 * pairs.len() <= MANY_NEIGHBOURS * each.len() {
            return Some(Self { meetings: meet(&each, pairs), each });
        }
        let has_base = operation == Operation::Difference;
        let (first, rest) = deepest_first(&each, pairs, has_base);
        let mut meetings = meet(&each, first);
        mark_survivors(&mut each, &meetings, has_base);
        meetings.extend(meet(&each, rest));
        Some(Self { each, meetings })
    }

    /// Whether none touches another, or lies inside one.
    pub fn are_apart(&self) -> bool {
        self.meetings.is_empty()
    }

    /// Whether any two surfaces touch, or come close.
    pub fn have_contact(&self) -> bool {
        self.meetings.iter().any(|meeting| !meeting.contacts.is_empty())
    }
}

/// The operands whose boxes meet, in order. `None` if there are more than `most` such pairs.
fn near_pairs(each: &[Operand], most: usize) -> Option<Vec<[u32; 2]>> {
    let tree = Bvh::new(each.iter().map(|operand| operand.bounds).collect());
    let mut pairs = Vec::new();
    for (first, operand) in (0..).zip(each) {
        tree.near(&operand.bounds, |second| {
            pairs.extend((first < second).then_some([first, second]))
        });
        if pairs.len() > most {
            return None;
        }
    }
    pairs.sort_unstable();
    Some(pairs)
}

/// The pairs that bury the most faces, with all those of a difference's base; and the others.
fn deepest_first(
    each: &[Operand],
    pairs: Vec<[u32; 2]>,
    has_base: bool,
) -> (Vec<[u32; 2]>, Vec<[u32; 2]>) {
    let is_with_base = |pair: &[u32; 2]| has_base && pair[0] == 0;
    let mut deepest = vec![Vec::new(); each.len()];
    for pair in pairs.iter().filter(|pair| !is_with_base(pair)) {
        let [a, b] = pair.map(|operand| each[operand as usize].bounds);
        for &operand in pair {
            deepest[operand as usize].push((a.common(b).size().element_product(), *pair));
        }
    }
    for own in &mut deepest {
        own.sort_by(|a, b| b.0.total_cmp(&a.0));
        own.truncate(FIRST_NEIGHBOURS);
    }
    pairs.into_iter().partition(|pair| {
        let is_deep_for =
            |&operand: &u32| deepest[operand as usize].iter().any(|(_, deep)| deep == pair);
        is_with_base(pair) || pair.iter().any(is_deep_for)
    })
}

/// A face goes if it is inside another operand of a union, or another cutter; or if it is a
/// cutter's, and clear of the base.
fn mark_survivors(each: &mut [Operand], meetings: &[Meeting], has_base: bool) {
    let mut stay =
        Vec::from_iter(each.iter().map(|operand| vec![!has_base; operand.solid.faces.len()]));
    let (with_base, others): (Vec<&Meeting>, Vec<_>) = meetings
        .iter()
        .partition(|meeting| has_base && meeting.operands[0] == 0);
    for Meeting { operands, contacts, enclosed } in with_base {
        for face in contacts
            .iter()
            .map(|contact| contact[1])
            .chain(enclosed[1].iter().copied())
        {
            stay[operands[1] as usize][face as usize] = true;
        }
    }
    for Meeting { operands, enclosed, .. } in others {
        for (&operand, faces) in operands.iter().zip(enclosed) {
            for &face in faces {
                stay[operand as usize][face as usize] = false;
            }
        }
    }
    let operands = each.par_iter_mut().zip(stay).skip(usize::from(has_base));
    operands
        .filter(|(_, faces)| faces.contains(&false))
        .for_each(|(operand, faces)| {
            let nodes = operand.tree().summaries(|face| faces[face as usize], |a, b| a || b);
            operand.survivors = Some(Survivors { faces, nodes });
        });
}

impl Meeting {
    fn of(each: &[Operand], operands: [u32; 2], margin: f64) -> Option<Self> {
        let [a, b] = operands.map(|number| &each[number as usize]);
        let mut contacts = Vec::new();
        let matters = |ours, theirs| a.may_keep(ours) || b.may_keep(theirs);
        a.tree().pairs(b.tree(), margin, matters, |ours, theirs| {
            if may_touch((a.solid, ours), (b.solid, theirs), margin) {
                contacts.push([ours, theirs]);
            }
        });
        let touched = |side: usize| contacts.iter().map(|contact| contact[side]).collect();
        let ours = || a.faces_inside(b, touched(0));
        let theirs = || b.faces_inside(a, touched(1));
        let is_much = a.solid.faces.len().min(b.solid.faces.len()) > MANY_FACES;
        let (ours, theirs) = join_if(is_much, ours, theirs);
        let are_apart = contacts.is_empty() && ours.is_empty() && theirs.is_empty();
        (!are_apart).then_some(Self { operands, contacts, enclosed: [ours, theirs] })
    }
}

/// A solid, and the number of one of its faces.
type FaceOf<'a> = (&'a Polyhedron, u32);

/// The stretch along `line` over which a face is within `margin` of `plane`. `None` if it stays
/// clear of that plane.
fn stretch_near(
    (solid, face): FaceOf,
    plane: Plane,
    line: DVec3,
    margin: f64,
) -> Option<(f64, f64)> {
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
        if (start < -margin) != (end < -margin) || (start < margin) != (end < margin) {
            let (position, rate) = (line.dot(from), line.dot(to - from) / (end - start));
            for level in [-margin, margin] {
                if (start < level) != (end < level) {
                    include(position + (level - start) * rate);
                }
            }
        }
        (from, start) = (to, end);
    }
    (low <= high).then_some((low, high))
}

/// Whether all of a face is on one side of `plane`, and further from it than `margin`.
#[inline(always)]
fn is_clear_of((solid, face): FaceOf, plane: Plane, margin: f64) -> bool {
    let (mut in_front, mut behind) = (true, true);
    for distance in solid.outline(face).map(|corner| plane.distance(corner)) {
        in_front &= distance > margin;
        behind &= distance < -margin;
    }
    in_front | behind
}

/// Whether each face comes near the other's plane, and in the same stretch of their common line.
fn may_touch(a: FaceOf, b: FaceOf, margin: f64) -> bool {
    let plane = |(solid, face): FaceOf| solid.faces[face as usize].plane;
    let corners = |(solid, face): FaceOf| solid.ring(face).len();
    let (small, large) = if corners(a) <= corners(b) { (a, b) } else { (b, a) };
    if is_clear_of(small, plane(large), margin) || is_clear_of(large, plane(small), margin) {
        return false;
    }
    // If the planes are parallel this is noise or zero, which is as good a direction as any.
    let line = plane(a).normal.cross(plane(b).normal);
    let Some(ours) = stretch_near(small, plane(large), line, margin) else { return false };
    let Some(theirs) = stretch_near(large, plane(small), line, margin) else { return false };
    ours.0 <= theirs.1 + margin && theirs.0 <= ours.1 + margin
}

impl<'a> Operand<'a> {
    fn new(solid: &'a Polyhedron, margin: f64) -> Self {
        let bounds = solid.bounds().grown(margin);
        Self {
            solid,
            bounds,
            tree: None,
            samples: OnceLock::new(),
            survivors: None,
        }
    }

    /// False if these faces go whatever they meet, so that nothing more need be known of them.
    #[inline]
    fn may_keep(&self, faces: Branch) -> bool {
        self.survivors.as_ref().is_none_or(|left| match faces {
            Branch::Item(face) => left.faces[face as usize],
            Branch::Node(node) => left.nodes[node as usize],
        })
    }

    /// The tree of its faces.
    pub fn tree(&self) -> &Bvh {
        self.tree.as_ref().expect("an operand that meets another has a tree")
    }

    /// Whether `point`, which is clear of the surface, is inside.
    pub fn holds(&self, point: DVec3) -> bool {
        if self.solid.convex && self.solid.faces.len() <= FEW_PLANES {
            return self.solid.faces.iter().all(|face| face.plane.distance(point) < 0.0);
        }
        self.bounds.meets(&Bounds::point(point)) && self.solid.holds(self.tree(), point)
    }

    fn samples(&self) -> &[DVec3] {
        self.samples.get_or_init(|| self.solid.point_of_each_piece())
    }

    /// Faces that share a corner and are clear of `other`'s surface are on the same side of it, so
    /// one point decides for each patch of them.
    fn faces_inside(&self, other: &Operand, touched: Vec<u32>) -> Vec<u32> {
        if touched.is_empty() && self.survivors.is_none() && self.is_plainly_outside(other) {
            return Vec::new();
        }
        let clear = self.clear_faces(other, &touched);
        let (patches, count) = self.patches_of(&clear).labels();
        let mut verdicts = vec![None; count];
        let mut inside = Vec::new();
        for (face, patch) in clear.into_iter().zip(patches) {
            let is_inside = verdicts[patch as usize].get_or_insert_with(|| {
                other.holds(self.solid.points[self.solid.ring(face)[0] as usize])
            });
            if *is_inside {
                inside.push(face);
            }
        }
        inside
    }

    /// For surfaces that do not touch. False may only mean that there are too many pieces to ask.
    fn is_plainly_outside(&self, other: &Operand) -> bool {
        let samples = self.samples();
        samples.len() <= FEW_PIECES && !samples.iter().any(|&point| other.holds(point))
    }

    /// The faces within `other`'s box that are not `touched`.
    fn clear_faces(&self, other: &Operand, touched: &[u32]) -> Vec<u32> {
        let first = touched.iter().copied().min().unwrap_or(0);
        let count = touched.iter().max().map_or(0, |last| last + 1 - first);
        let mut is_touched = vec![false; count as usize];
        for &face in touched {
            is_touched[(face - first) as usize] = true;
        }
        let tree = self.tree();
        let mut clear = Vec::new();
        tree.near(&other.bounds, |face| {
            if is_touched.get(face.wrapping_sub(first) as usize) != Some(&true)
                && self.may_keep(Branch::Item(face))
                && other.bounds.holds(tree.bounds_of(face))
            {
                clear.push(face);
            }
        });
        clear
    }

    /// Joins the positions of those of `faces` that share a corner.
    fn patches_of(&self, faces: &[u32]) -> UnionFind {
        let mut patches = UnionFind::new(faces.len());
        // A table of all corners is quicker than a map, unless few of them are needed.
        let points = self.solid.points.len();
        let mut table = vec![u32::MAX; if 32 * faces.len() > points { points } else { 0 }];
        let mut map = FxHashMap::default();
        for (position, &face) in (0..).zip(faces) {
            for &corner in self.solid.ring(face) {
                let first_there = match table.get_mut(corner as usize) {
                    Some(entry) => entry,
                    None => map.entry(corner).or_insert(u32::MAX),
                };
                *first_there = position.min(*first_there);
                patches.join(position, *first_there);
            }
        }
        patches
    }
}
