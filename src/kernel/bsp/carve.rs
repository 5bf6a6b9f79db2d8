//! Partitions one face by the operands that touch it, and keeps the cells that the boolean wants.
//!
//! The tree is walked as it grows and never stored. Its first planes lie along the axes, which
//! keeps it shallow; the rest are those of the touching faces. No face crosses a leaf, so one point
//! of a leaf decides for all of it.

use super::fragment::{Fragment, Position, Splitter};
use crate::geometry::{Bounds, Plane, Polyhedron, Tolerance, sides};
use crate::kernel::contact::Operand;
use glam::DVec3;

/// A fragment that touches more faces than this is halved along an axis first.
const CROWDED_FACES: usize = 40;

/// With more than this, the halves are worth a thread each.
const SHARED_FACES: usize = 1000;

/// Where a cell lies to an operand.
#[derive(Clone, Copy)]
pub enum Side {
    Inside,
    Outside,
    /// On its surface, facing the same way.
    Along,
    /// On its surface, facing it.
    Against,
}

impl Side {
    /// In the order of their numbers.
    pub const ALL: [Self; 4] = [Self::Inside, Self::Outside, Self::Along, Self::Against];
}

/// Another operand, as it bears on one face.
pub struct Cutter<'a> {
    pub operand: &'a Operand<'a>,
    /// All of its faces that touch the fragment at hand, and maybe more.
    pub faces: Vec<u32>,
    /// Whether a cell on each [`Side`] stays.
    pub keeps: [bool; 4],
}

impl Cutter<'_> {
    fn plane(&self, face: u32) -> &Plane {
        &self.operand.solid.faces[face as usize].plane
    }

    fn faces_near(&self, bounds: Bounds) -> impl Iterator<Item = u32> {
        let tree = self.operand.tree();
        self.faces
            .iter()
            .copied()
            .filter(move |&face| tree.bounds_of(face).meets(&bounds))
    }

    /// Whether `face`, grown by `band`, covers a point of its plane.
    fn covers(&self, face: u32, point: DVec3, band: f64) -> bool {
        let solid = self.operand.solid;
        sides(solid.ring(face)).all(|side| {
            let [from, to] = side.map(|corner| solid.points[corner as usize]);
            let inward = (to - from).cross(point - from).dot(self.plane(face).normal);
            inward >= -band * (to - from).abs().max_element()
        })
    }

    /// Whether the side that `face` cut into `cell` runs well within that face. What is behind it
    /// is then inside, with no need of a ray.
    fn borders(&self, face: u32, cell: &Fragment, tolerance: Tolerance) -> bool {
        let is_in_plane =
            |corner: &DVec3| self.plane(face).distance(*corner).abs() <= tolerance.band;
        let mut ends = cell.corners().filter(is_in_plane);
        let (Some(from), Some(to)) = (ends.next(), ends.next()) else { return false };
        self.covers(face, from.midpoint(to), -64.0 * tolerance.weld)
    }

    /// Whether `face` reaches the box that is `near` a cell, and its plane passes through that
    /// cell.
    #[inline]
    fn crosses(&self, face: u32, cell: &Fragment, near: &Bounds, band: f64) -> bool {
        self.operand.tree().bounds_of(face).meets(near)
            && Position::of(cell.corners(), self.plane(face), band) == Position::Spanning
    }

    /// Decides a cell that no face crosses. `flush` are the faces in its plane.
    fn keeps_cell(&self, cell: &Fragment, flush: &[u32], band: f64) -> bool {
        let centre = cell.centre();
        let side = match flush.iter().find(|&&face| self.covers(face, centre, band)) {
            Some(&face) if self.plane(face).normal.dot(cell.normal()) > 0.0 => Side::Along,
            Some(_) => Side::Against,
            None if self.operand.holds(centre) => Side::Inside,
            None => Side::Outside,
        };
        self.keeps[side as usize]
    }
}

/// Carves one face after another, and holds the fragments of the last.
pub struct Carver {
    tolerance: Tolerance,
    splitter: Splitter,
    kept: Vec<Fragment>,
    dropped: Vec<Fragment>,
    /// These two are only room.
    pieces: Vec<Fragment>,
    crossing: Vec<u32>,
}

/// How many fragments had gone each way at some moment.
#[derive(Clone, Copy)]
struct Marks {
    kept: usize,
    dropped: usize,
}

impl Carver {
    /// Holds no fragment yet.
    pub fn new(tolerance: Tolerance) -> Self {
        Self {
            tolerance,
            splitter: Splitter::default(),
            kept: Vec::new(),
            dropped: Vec::new(),
            pieces: Vec::new(),
            crossing: Vec::new(),
        }
    }

    /// The fragments that stay and those that go.
    pub fn carve_face(
        &mut self,
        solid: &Polyhedron,
        face: u32,
        cutters: &[Cutter],
    ) -> (&[Fragment], &[Fragment]) {
        self.kept.clear();
        self.dropped.clear();
        self.carve(Fragment::whole(solid, face), cutters);
        (&self.kept, &self.dropped)
    }

    fn near(&self, fragment: &Fragment) -> Bounds {
        fragment.bounds().grown(self.tolerance.weld)
    }

    fn marks(&self) -> Marks {
        Marks { kept: self.kept.len(), dropped: self.dropped.len() }
    }

    /// If all that came of `whole` since `marks` went one way, puts `whole` there in its place.
    fn rejoin(&mut self, whole: Fragment, marks: Marks) {
        debug_assert!(
            self.kept.len() + self.dropped.len() > marks.kept + marks.dropped,
            "no fragment vanishes"
        );
        if self.dropped.len() == marks.dropped {
            self.kept.truncate(marks.kept);
            self.kept.push(whole);
        } else if self.kept.len() == marks.kept {
            self.dropped.truncate(marks.dropped);
            self.dropped.push(whole);
        }
    }

    fn carve(&mut self, fragment: Fragment, cutters: &[Cutter]) {
        let marks = self.marks();
        let halves = halving_plane(&self.near(&fragment), cutters)
            .and_then(|plane| self.splitter.split(&fragment, &plane, self.tolerance.band));
        if let Some((front, back)) = halves {
            self.carve_halves(front, back, cutters);
            return self.rejoin(fragment, marks);
        }
        self.kept.push(fragment);
        let mut pieces = std::mem::take(&mut self.pieces);
        for cutter in cutters {
            pieces.extend(self.kept.drain(marks.kept..));
            for piece in pieces.drain(..) {
                if cutter.operand.solid.convex {
                    self.cut_convex(piece, cutter)
                } else {
                    self.cut_any(piece, cutter)
                }
            }
        }
        self.pieces = pieces;
    }

    fn carve_halves(&mut self, front: Fragment, back: Fragment, cutters: &[Cutter]) {
        if face_count(cutters) <= SHARED_FACES {
            self.carve_half(front, cutters);
            self.carve_half(back, cutters);
            return;
        }
        let mut other = Self::new(self.tolerance);
        rayon::join(|| self.carve_half(front, cutters), || other.carve_half(back, cutters));
        self.kept.append(&mut other.kept);
        self.dropped.append(&mut other.dropped);
    }

    /// A cutter that has no face near this half decides for all of it at once.
    fn carve_half(&mut self, half: Fragment, cutters: &[Cutter]) {
        let near = self.near(&half);
        let mut remaining = Vec::new();
        for cutter in cutters {
            let stays = if cutter.operand.bounds.meets(&near) {
                let faces: Vec<u32> = cutter.faces_near(near).collect();
                if !faces.is_empty() {
                    remaining.push(Cutter { faces, ..*cutter });
                    continue;
                }
                cutter.keeps_cell(&half, &[], self.tolerance.band)
            } else {
                cutter.keeps[Side::Outside as usize]
            };
            if !stays {
                return self.dropped.push(half);
            }
        }
        self.carve(half, &remaining);
    }

    fn file(&mut self, cell: Fragment, keep: bool) {
        if keep {
            self.kept.push(cell)
        } else {
            self.dropped.push(cell)
        }
    }

    /// A convex solid's tree is a chain: whatever is in front of any one face is outside.
    fn cut_convex(&mut self, piece: Fragment, cutter: &Cutter) {
        let band = self.tolerance.band;
        let keeps_outside = cutter.keeps[Side::Outside as usize];
        // Most pieces are wholly in front of some face, and need not be split by the others.
        self.crossing.clear();
        let mut flush = Vec::new();
        for face in cutter.faces_near(self.near(&piece)) {
            match Position::of(piece.corners(), cutter.plane(face), band) {
                Position::Back => {}
                Position::Coplanar => flush.push(face),
                Position::Front => return self.file(piece, keeps_outside),
                Position::Spanning => self.crossing.push(face),
            }
        }
        let marks = self.marks();
        // What is behind every face so far, once that is less than the whole piece.
        let mut rest = None;
        let mut is_outside = false;
        let mut last_cut = None;
        for position in 0..self.crossing.len() {
            let face = self.crossing[position];
            let (current, plane) = (rest.as_ref().unwrap_or(&piece), cutter.plane(face));
            match Position::of(current.corners(), plane, band) {
                Position::Back => {}
                Position::Coplanar => flush.push(face),
                Position::Front => {
                    is_outside = true;
                    break;
                }
                Position::Spanning => {
                    if let Some((front, back)) = self.splitter.split(current, plane, band) {
                        self.file(front, keeps_outside);
                        (rest, last_cut) = (Some(back), Some(face));
                    }
                }
            }
        }
        let last = rest.as_ref().unwrap_or(&piece);
        let keep = if is_outside {
            keeps_outside
        } else if flush.is_empty()
            && last_cut.is_some_and(|face| cutter.borders(face, last, self.tolerance))
        {
            cutter.keeps[Side::Inside as usize]
        } else {
            cutter.keeps_cell(last, &flush, band)
        };
        let Some(rest) = rest else { return self.file(piece, keep) };
        self.file(rest, keep);
        self.rejoin(piece, marks);
    }

    fn cut_any(&mut self, piece: Fragment, cutter: &Cutter) {
        let band = self.tolerance.band;
        let (mut flush, mut crossing) = (Vec::new(), Vec::new());
        for face in cutter.faces_near(self.near(&piece)) {
            match Position::of(piece.corners(), cutter.plane(face), band) {
                Position::Front | Position::Back => {}
                Position::Coplanar => flush.push(face),
                Position::Spanning => crossing.push(face),
            }
        }
        let marks = self.marks();
        let mut pending = Vec::new();
        if !self.split_by_one(&piece, crossing, cutter, &mut pending) {
            let keep = cutter.keeps_cell(&piece, &flush, band);
            return self.file(piece, keep);
        }
        while let Some((cell, faces)) = pending.pop() {
            if !self.split_by_one(&cell, faces, cutter, &mut pending) {
                let keep = cutter.keeps_cell(&cell, &flush, band);
                self.file(cell, keep);
            }
        }
        self.rejoin(piece, marks);
    }

    /// Splits `cell` by one of `faces`, whose planes cross it, and adds to `halves` each part with
    /// the faces that still may. False if none splits it.
    fn split_by_one(
        &mut self,
        cell: &Fragment,
        mut faces: Vec<u32>,
        cutter: &Cutter,
        halves: &mut Vec<(Fragment, Vec<u32>)>,
    ) -> bool {
        let band = self.tolerance.band;
        // Each round uses up a face, so this ends whatever rounding does.
        while !faces.is_empty() {
            let plane = cutter.plane(faces.swap_remove(faces.len() / 2));
            let Some((front, back)) = self.splitter.split(cell, plane, band) else { continue };
            let mut behind = Vec::new();
            let near = [self.near(&front), self.near(&back)];
            faces.retain(|&face| {
                let position = Position::of(cutter.operand.solid.outline(face), plane, band);
                if position != Position::Front && cutter.crosses(face, &back, &near[1], band) {
                    behind.push(face);
                }
                position != Position::Back && cutter.crosses(face, &front, &near[0], band)
            });
            halves.extend([(front, faces), (back, behind)]);
            return true;
        }
        false
    }
}

fn face_count(cutters: &[Cutter]) -> usize {
    cutters.iter().map(|cutter| cutter.faces.len()).sum()
}

/// A plane across an axis that leaves clearly fewer faces on each side, if there are many.
fn halving_plane(within: &Bounds, cutters: &[Cutter]) -> Option<Plane> {
    let count = face_count(cutters);
    if count <= CROWDED_FACES {
        return None;
    }
    // Many small cutters are best parted between them, and a few large ones between their faces.
    if cutters.len() >= 2 && count <= 4 * CROWDED_FACES * cutters.len() {
        let boxes = cutters.iter().map(|cutter| cutter.operand.bounds.common(*within));
        if let Some(plane) = between(within, &boxes.collect::<Vec<_>>()) {
            return Some(plane);
        }
    }
    let mut boxes = Vec::with_capacity(count);
    for cutter in cutters {
        let tree = cutter.operand.tree();
        boxes.extend(cutter.faces.iter().map(|&face| tree.bounds_of(face).common(*within)));
    }
    between(within, &boxes)
}

/// A plane that parts `boxes`, across the longest side of `within` that has one.
fn between(within: &Bounds, boxes: &[Bounds]) -> Option<Plane> {
    let mut axes = [0, 1, 2];
    axes.sort_by(|&a, &b| within.size()[b].total_cmp(&within.size()[a]));
    axes.into_iter().find_map(|axis| across(axis, within, boxes))
}

/// The plane at the median of `boxes`, if it leaves at most five in six of them on either side.
fn across(axis: usize, within: &Bounds, boxes: &[Bounds]) -> Option<Plane> {
    let mut extents: Vec<(f64, f64)> = boxes
        .iter()
        .map(|bounds| (bounds.min[axis], bounds.size()[axis]))
        .collect();
    let (_, &mut (low, size), _) =
        extents.select_nth_unstable_by(boxes.len() / 2, |a, b| a.0.total_cmp(&b.0));
    // Just short of a box, by an odd amount, so that the plane passes clear of its corners.
    let offset = low - 0.0137 * size - 0.000_173 * within.size()[axis];
    let below = boxes.iter().filter(|bounds| bounds.min[axis] <= offset).count();
    let above = boxes.iter().filter(|bounds| bounds.max[axis] >= offset).count();
    (6 * below.max(above) <= 5 * boxes.len()).then_some(Plane { normal: DVec3::AXES[axis], offset })
}
