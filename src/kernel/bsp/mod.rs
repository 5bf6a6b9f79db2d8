//! Booleans by binary space partitioning, on csgrs's planes and polygons.
//!
//! csgrs's own booleans build one tree of each whole operand, which is quadratic on curved surfaces
//! and can recurse without end. Here each face that touches another operand is partitioned by just
//! the faces that it touches, all operands take part at once, and other faces pass through.
//!
//! A boolean has three phases. Each operand's faces are [`Sorted`] into those that stay, those that
//! go, and those that something touches. The last are [`carve`]d into cells that no other surface
//! crosses, and [`Role::keeps`] decides each cell. What stays of them is then stitched to the
//! intact faces.
//!
//! Three things make the splitting sound: a [`fragment`] keeps its parent's plane, each split uses
//! up a face, and a point within the tolerance's band of a plane is taken to lie in it.

mod carve;
mod fragment;

use super::Engine;
use super::contact::{Meeting, Operand, Operands};
use super::stitch::{Patches, stitch};
use crate::cancel::CancelToken;
use crate::geometry::{Polyhedron, Selection, Tolerance, lots};
use crate::model::Operation;
use carve::{Carver, Cutter, Side};
use rayon::prelude::*;

/// Faces with about so many contacts in all are carved in one task.
const BATCH: usize = 192;

/// The engine that partitions faces.
pub struct Bsp;

/// A face of the operand at hand, and a face of another operand that it touches.
#[derive(Clone, Copy)]
struct Contact {
    face: u32,
    other: u32,
    other_face: u32,
}

/// A meeting, as one of its two operands sees it.
#[derive(Clone, Copy)]
struct Encounter<'a> {
    meeting: &'a Meeting,
    /// Which of the two that is.
    side: usize,
}

impl Encounter<'_> {
    fn other(self) -> u32 {
        self.meeting.operands[1 - self.side]
    }

    /// Our faces that are inside the other.
    fn enclosed(&self) -> &[u32] {
        &self.meeting.enclosed[self.side]
    }

    fn contacts(self) -> impl Iterator<Item = Contact> {
        self.meeting.contacts.iter().map(move |faces| Contact {
            face: faces[self.side],
            other: self.other(),
            other_face: faces[1 - self.side],
        })
    }
}

/// What becomes of a face.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Dropped,
    Intact,
    Carved,
}

/// Which parts of one operand's surface the result keeps.
#[derive(Clone, Copy)]
struct Role {
    operation: Operation,
    number: u32,
}

impl Role {
    fn is_cutter(self) -> bool {
        self.operation == Operation::Difference && self.number > 0
    }

    /// The operand that this one's faces must be inside, if there is one.
    fn container(self) -> Option<u32> {
        match self.operation {
            Operation::Intersection => Some(1 - self.number),
            Operation::Union | Operation::Difference => self.is_cutter().then_some(0),
            Operation::Hull | Operation::Minkowski => unreachable!("an engine does only booleans"),
        }
    }

    fn keeps(self, other: u32, side: Side) -> bool {
        let base_and_cutter =
            self.operation == Operation::Difference && self.number.min(other) == 0;
        match side {
            Side::Inside => self.container() == Some(other),
            Side::Outside => self.container() != Some(other),
            // Of two faces in one place, the earlier operand's stands for both.
            Side::Along => !base_and_cutter && self.number < other,
            Side::Against => base_and_cutter && self.number == 0,
        }
    }
}

impl Engine for Bsp {
    fn combine(
        &self,
        operation: Operation,
        operands: &Operands,
        tolerance: Tolerance,
        cancel: &CancelToken,
    ) -> Option<Polyhedron> {
        assert!(
            operation != Operation::Intersection || operands.each.len() == 2,
            "an intersection is done in pairs"
        );
        let sorted = sort_faces(operation, operands);
        let carve = || carve_faces(&sorted, &operands.each, tolerance, cancel);
        let (intact, batches) = rayon::join(|| Intact::of(&sorted), carve);
        if cancel.is_cancelled() {
            return None;
        }
        let Intact { solid, rim } = intact;
        // Faces further apart than the band, and nearer than the weld, were not cut by each other.
        stitch(solid, &rim, &batches, false, tolerance)
            .or_else(|| stitch(Intact::of(&sorted).solid, &rim, &batches, true, tolerance))
    }
}

fn sort_faces<'a>(operation: Operation, operands: &Operands<'a>) -> Vec<Sorted<'a>> {
    let mut encounters = vec![Vec::new(); operands.each.len()];
    for meeting in &operands.meetings {
        for (side, &operand) in meeting.operands.iter().enumerate() {
            encounters[operand as usize].push(Encounter { meeting, side });
        }
    }
    let sorted = encounters.par_iter().enumerate().map(|(number, encounters)| {
        let role = Role { operation, number: number as u32 };
        Sorted::new(operands.each[number].solid, role, encounters)
    });
    sorted.collect()
}

/// What stays of every face that is touched, in the order of the faces. Once the work is cancelled,
/// faces are left out.
fn carve_faces(
    sorted: &[Sorted],
    operands: &[Operand],
    tolerance: Tolerance,
    cancel: &CancelToken,
) -> Vec<Patches> {
    let mut faces = Vec::new();
    for operand in sorted {
        let by_face = operand.contacts.chunk_by(|a, b| a.face == b.face);
        faces.extend(by_face.map(|contacts| (operand, contacts)));
    }
    let batches = lots(faces.iter().map(|(_, contacts)| contacts.len()), BATCH).into_par_iter();
    let batches = batches.with_max_len(1).map(|batch| {
        let mut patches = Patches::default();
        let mut carver = Carver::new(tolerance);
        for (operand, contacts) in faces[batch].iter().take_while(|_| !cancel.is_cancelled()) {
            operand.carve(contacts, operands, &mut carver, &mut patches);
        }
        patches
    });
    batches.collect()
}

/// One operand's faces, sorted by what becomes of them.
struct Sorted<'a> {
    solid: &'a Polyhedron,
    role: Role,
    fates: Vec<Fate>,
    /// Those of the faces to carve, in order.
    contacts: Vec<Contact>,
}

impl<'a> Sorted<'a> {
    fn new(solid: &'a Polyhedron, role: Role, encounters: &[Encounter]) -> Self {
        let mut fates = fates_before_carving(solid.faces.len(), role, encounters);
        let mut contacts = Vec::new();
        for encounter in encounters {
            for contact in encounter.contacts() {
                let fate = &mut fates[contact.face as usize];
                if *fate != Fate::Dropped {
                    *fate = Fate::Carved;
                    contacts.push(contact);
                }
            }
        }
        // One number is compared with no branch, and three are not.
        contacts.sort_unstable_by_key(|&Contact { face, other, other_face }| {
            u128::from(face) << 64 | u128::from(other) << 32 | u128::from(other_face)
        });
        Self { solid, role, fates, contacts }
    }

    fn faces_that_are(&self, wanted: Fate) -> impl Iterator<Item = u32> {
        self.solid
            .face_numbers()
            .filter(move |&face| self.fates[face as usize] == wanted)
    }

    /// The operand that all of `contacts` are with.
    fn cutter<'b>(&self, contacts: &[Contact], operands: &'b [Operand<'b>]) -> Cutter<'b> {
        let other = contacts[0].other;
        debug_assert_ne!(other, self.role.number, "an operand does not cut itself");
        Cutter {
            operand: &operands[other as usize],
            faces: contacts.iter().map(|contact| contact.other_face).collect(),
            keeps: Side::ALL.map(|side| self.role.keeps(other, side)),
        }
    }

    /// Adds to `patches` what stays of the face that all of `contacts` are of.
    fn carve(
        &self,
        contacts: &[Contact],
        operands: &[Operand],
        carver: &mut Carver,
        patches: &mut Patches,
    ) {
        let face = contacts[0].face;
        debug_assert!(self.fates[face as usize] == Fate::Carved);
        let by_operand = contacts.chunk_by(|a, b| a.other == b.other);
        let cutters: Vec<Cutter> = by_operand.map(|with| self.cutter(with, operands)).collect();
        let (kept, dropped) = carver.carve_face(self.solid, face, &cutters);
        if kept.is_empty() {
            return;
        }
        let reversed = self.role.is_cutter();
        let surface = self.solid.faces[face as usize];
        patches.start(surface.plane.flipped_if(reversed), surface.colour);
        // The whole less what went is the same area as what stayed, and often has far fewer edges.
        if dropped.len() + 1 < kept.len() {
            patches.add_ring(self.solid.outline(face), reversed);
            for fragment in dropped {
                patches.add_ring(fragment.corners(), !reversed);
            }
        } else {
            for fragment in kept {
                patches.add_ring(fragment.corners(), reversed);
            }
        }
    }
}

/// Drops the faces that do not reach the operand's container, and those inside any other operand.
fn fates_before_carving(count: usize, role: Role, encounters: &[Encounter]) -> Vec<Fate> {
    let container = role.container();
    let mut fates = vec![
        if container.is_some() {
            Fate::Dropped
        } else {
            Fate::Intact
        };
        count
    ];
    let is_with_container = |encounter: &&Encounter| container == Some(encounter.other());
    if let Some(encounter) = encounters.iter().find(is_with_container) {
        let touching = encounter.contacts().map(|contact| contact.face);
        for face in encounter.enclosed().iter().copied().chain(touching) {
            fates[face as usize] = Fate::Intact;
        }
    }
    for encounter in encounters.iter().filter(|encounter| !is_with_container(encounter)) {
        for &face in encounter.enclosed() {
            fates[face as usize] = Fate::Dropped;
        }
    }
    fates
}

/// The faces that nothing touches.
#[derive(Default)]
struct Intact {
    solid: Polyhedron,
    /// Those of its points that carved faces share.
    rim: Vec<u32>,
}

impl Intact {
    fn of(sorted: &[Sorted]) -> Self {
        let total = |size: fn(&Polyhedron) -> usize| -> usize {
            sorted.iter().map(|operand| size(operand.solid)).sum()
        };
        let mut intact = Self::default();
        // The stitched faces will be added to it too.
        let faces = 2 * total(|solid| solid.faces.len());
        intact.solid.reserve(faces, 2 * total(|solid| solid.corners.len()));
        intact.solid.points.reserve(2 * total(|solid| solid.points.len()));
        let selections = Vec::from_iter(sorted.iter().map(|operand| Selection {
            solid: operand.solid,
            faces: operand.faces_that_are(Fate::Intact).collect(),
            reversed: operand.role.is_cutter(),
        }));
        for (operand, mut numbers) in sorted.iter().zip(intact.solid.gather(&selections)) {
            intact.add_rim(operand, &mut numbers);
        }
        intact
    }

    /// Takes each number out of `numbers` as it adds it, so that none is added twice.
    fn add_rim(&mut self, operand: &Sorted, numbers: &mut [u32]) {
        for face in operand.faces_that_are(Fate::Carved) {
            for &corner in operand.solid.ring(face) {
                let number = std::mem::replace(&mut numbers[corner as usize], Polyhedron::LEFT_OUT);
                if number != Polyhedron::LEFT_OUT {
                    self.rim.push(number);
                }
            }
        }
    }
}
