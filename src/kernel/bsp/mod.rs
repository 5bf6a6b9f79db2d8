//! Booleans by binary space partitioning, on csgrs's planes and polygons.
//!
//! csgrs's own booleans build one tree of each whole operand, which is quadratic on curved surfaces
//! and can recurse without end. Here each face that touches another operand is partitioned by just
//! the faces that it touches, all operands take part at once, and other faces pass through untouched.

mod carve;
mod fragment;

use super::Engine;
use super::contact::{Operand, Operands};
use super::stitch::{Patches, stitch};
use crate::geometry::{Polyhedron, Tolerance};
use crate::model::Operation;
use carve::{Carver, Cutter, Side};
use rayon::prelude::*;

pub struct Bsp;

/// A face of the operand at hand, another operand, and a face of that one which it touches.
type Contact = [u32; 3];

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
            _ => self.is_cutter().then_some(0),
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
    ) -> Option<Polyhedron> {
        let mut meetings_of = vec![Vec::new(); operands.each.len()];
        for meeting in &operands.meetings {
            (0..2).for_each(|side| {
                meetings_of[meeting.operands[side] as usize].push((meeting, side))
            });
        }
        let sorted: Vec<Sorted> = meetings_of
            .par_iter()
            .enumerate()
            .map(|(number, meetings)| {
                Sorted::new(
                    &operands.each[number],
                    Role { operation, number: number as u32 },
                    meetings,
                )
            })
            .collect();
        let jobs: Vec<(&Sorted, &[Contact])> = sorted
            .iter()
            .flat_map(|sorted| {
                sorted
                    .contacts
                    .chunk_by(|a, b| a[0] == b[0])
                    .map(move |contacts| (sorted, contacts))
            })
            .collect();
        let carve_all = |patches: &mut Patches, jobs: &[(&Sorted, &[Contact])]| {
            let mut carver = Carver::new(tolerance);
            jobs.iter().for_each(|(sorted, contacts)| {
                sorted.carve(contacts, &operands.each, &mut carver, patches)
            });
        };
        let ((intact, rim), batches) = rayon::join(
            || intact_faces(&sorted),
            || {
                let batches = jobs.par_chunks(64).map(|jobs| {
                    let mut patches = Patches::default();
                    carve_all(&mut patches, jobs);
                    patches
                });
                batches.collect::<Vec<_>>()
            },
        );
        // Faces further apart than the band, and nearer than the weld, were not cut by each other.
        stitch(intact, &rim, &batches, false, tolerance)
            .or_else(|| stitch(intact_faces(&sorted).0, &rim, &batches, true, tolerance))
    }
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
    fn new(
        operand: &Operand<'a>,
        role: Role,
        meetings: &[(&super::contact::Meeting, usize)],
    ) -> Self {
        let mut fates = vec![
            if role.container().is_some() {
                Fate::Dropped
            } else {
                Fate::Intact
            };
            operand.solid.faces.len()
        ];
        let is_container = |entry: &&(&super::contact::Meeting, usize)| {
            role.container() == Some(entry.0.operands[1 - entry.1])
        };
        for &(meeting, side) in meetings.iter().filter(is_container) {
            let reached = meeting.enclosed[side]
                .iter()
                .chain(meeting.contacts.iter().map(|contact| &contact[side]));
            reached.for_each(|&face| fates[face as usize] = Fate::Intact);
        }
        for &(meeting, side) in meetings.iter().filter(|entry| !is_container(entry)) {
            meeting.enclosed[side]
                .iter()
                .for_each(|&face| fates[face as usize] = Fate::Dropped);
        }
        let mut contacts = Vec::new();
        for &(meeting, side) in meetings {
            for contact in &meeting.contacts {
                let fate = &mut fates[contact[side] as usize];
                if *fate != Fate::Dropped {
                    *fate = Fate::Carved;
                    contacts.push([contact[side], meeting.operands[1 - side], contact[1 - side]]);
                }
            }
        }
        contacts.sort_unstable();
        Self { solid: operand.solid, role, fates, contacts }
    }

    fn carve(
        &self,
        contacts: &[Contact],
        operands: &[Operand],
        carver: &mut Carver,
        patches: &mut Patches,
    ) {
        let cutter = |contacts: &[Contact]| Cutter {
            operand: &operands[contacts[0][1] as usize],
            faces: contacts.iter().map(|contact| contact[2]).collect(),
            keeps: Side::ALL.map(|side| self.role.keeps(contacts[0][1], side)),
        };
        let cutters: Vec<Cutter> = contacts.chunk_by(|a, b| a[1] == b[1]).map(cutter).collect();
        let (face, reversed) = (contacts[0][0], self.role.is_cutter());
        let (kept, dropped) = carver.carve_face(self.solid, face, &cutters);
        if kept.is_empty() {
            return;
        }
        let surface = self.solid.faces[face as usize];
        patches.start(
            if reversed {
                surface.plane.flipped()
            } else {
                surface.plane
            },
            surface.colour,
        );
        // The whole less what went is the same area as what stayed, and often has far fewer edges.
        if dropped.len() + 1 < kept.len() {
            patches.add_ring(self.solid.outline(face), reversed);
            dropped
                .iter()
                .for_each(|fragment| patches.add_ring(fragment.corners(), !reversed));
        } else {
            kept.iter()
                .for_each(|fragment| patches.add_ring(fragment.corners(), reversed));
        }
    }
}

/// The faces that nothing touches, and those of their points that carved faces share.
fn intact_faces(sorted: &[Sorted]) -> (Polyhedron, Vec<u32>) {
    let (mut result, mut rim, mut numbers, mut ring) =
        (Polyhedron::default(), Vec::new(), Vec::new(), Vec::new());
    let total = |size: fn(&Polyhedron) -> usize| {
        sorted.iter().map(|operand| size(operand.solid)).sum::<usize>()
    };
    result.reserve(2 * total(|solid| solid.faces.len()), 2 * total(|solid| solid.corners.len()));
    result.points.reserve(2 * total(|solid| solid.points.len()));
    for Sorted { solid, role, fates, .. } in sorted {
        let faces_with = |wanted: Fate| {
            solid
                .face_numbers()
                .filter(move |&face| fates[face as usize] == wanted)
        };
        numbers.clear();
        numbers.resize(solid.points.len(), u32::MAX);
        for face in faces_with(Fate::Intact) {
            for &corner in solid.ring(face) {
                if numbers[corner as usize] == u32::MAX {
                    numbers[corner as usize] = result.points.len() as u32;
                    result.points.push(solid.points[corner as usize]);
                }
                ring.push(numbers[corner as usize]);
            }
            let surface = solid.faces[face as usize];
            if role.is_cutter() {
                result.add_on(surface.plane.flipped(), surface.colour, ring.drain(..).rev());
            } else {
                result.add_on(surface.plane, surface.colour, ring.drain(..));
            }
        }
        for &corner in faces_with(Fate::Carved).flat_map(|face| solid.ring(face)) {
            rim.extend(
                Some(std::mem::replace(&mut numbers[corner as usize], u32::MAX))
                    .filter(|&number| number != u32::MAX),
            );
        }
    }
    (result, rim)
}
