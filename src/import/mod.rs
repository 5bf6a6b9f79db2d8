//! Makes solids of surfaces that come from outside: a mesh file, or a script's list of faces.
//!
//! A file is taken as a slicer takes it. Its triangles are read, by a module for each format
//! ([`stl`]), into a [`Raw`] mesh; faults too small to print are [`mend`]ed; its shells are sorted
//! into [`bodies`] and their cavities; and a body that crosses itself becomes what it encloses.
//! Each repair is noted, and a real hole is an error. `import` and `burin inspect` both go through
//! [`Imported`], so they cannot disagree.
//!
//! A script's own [`faces`] get no repairs: their author can mend them, and should be told.

mod bodies;
mod faces;
mod foreign;
mod mend;
mod slits;
mod stl;
mod surplus;
mod survey;
mod winding;

pub use faces::solids_from_faces;
pub use stl::read_stl;
pub use survey::Survey;

use crate::diagnostic::{Problem, Result, counted};
use crate::geometry::{Polyhedron, place};
use crate::kernel;
use crate::limits::{self, grouped};
use crate::mesh::{Mesh, Topology, spacing};
use glam::DVec3;
use mend::Mended;

/// A file's triangles as they stand in it.
#[derive(Clone, Debug, Default)]
pub struct Raw {
    pub mesh: Mesh,
    /// What was wrong with the file itself, and passed over.
    pub repairs: Vec<String>,
}

/// The solids in a file.
#[derive(Clone, Debug, Default)]
pub struct Imported {
    /// One for each body, with its cavities. They may overlap each other.
    pub solids: Vec<Polyhedron>,
    /// What was mended, each as a phrase.
    pub repairs: Vec<String>,
    /// A point where the file's surface passes through itself.
    pub crossing: Option<DVec3>,
    /// How far its points may have been rounded.
    pub coarseness: f64,
}

impl Imported {
    /// Fails if the surface cannot be closed, or encloses nothing.
    pub fn new(raw: Raw) -> Result<Self> {
        let clues: String = raw.repairs.iter().map(|repair| format!("; {repair}")).collect();
        let mended = Mended::new(raw)?;
        require_closed(&mended.mesh, &mended.topology)
            .map_err(|problem| Problem::new(problem.message.clone() + &clues))?;
        Self::from_closed(mended)
    }

    fn from_closed(Mended { mesh, topology, mut repairs, .. }: Mended) -> Result<Self> {
        let reach = mesh.bounds().reach();
        let coarseness = reach * f64::from(f32::EPSILON);
        let sorted = bodies::sort(&mesh, &topology, spacing(reach) / 2.0);
        if let Some(&first) = sorted.flakes.first() {
            repairs.push(mend::flakes_dropped(sorted.flakes.len(), first));
        }
        let mut resolver = Resolver { crossing: sorted.crossing, overlap: None };
        let mut solids = Vec::new();
        for solid in sorted.solids {
            solids.push(resolver.resolve(solid)?);
        }
        solids.retain(|solid| !solid.is_empty());
        if solids.is_empty() {
            return Err(Problem::new("the surface encloses no volume"));
        }
        repairs.extend(resolver.repair());
        Ok(Self { solids, repairs, crossing: resolver.crossing, coarseness })
    }
}

/// Replaces bodies that meet themselves, and notes the first place of each kind of meeting.
struct Resolver {
    crossing: Option<DVec3>,
    overlap: Option<DVec3>,
}

impl Resolver {
    /// `solid` itself if it is sound, and otherwise all that it encloses.
    fn resolve(&mut self, solid: Polyhedron) -> Result<Polyhedron> {
        let depth = unseen_depth(&solid);
        let contact = solid.self_contact(depth);
        let Some(point) = contact.crossing.or(contact.overlap) else { return Ok(solid) };
        let point = place(point);
        if contact.is_past_limit {
            let limit = grouped(limits::SELF_CONTACTS);
            return Err(Problem::new(format!(
                "the surface meets itself past the limit of {limit} pairs of triangles, \
                 the first at {point}"
            )));
        }
        self.crossing = self.crossing.or(contact.crossing);
        self.overlap = self.overlap.or(contact.overlap);
        let Some(enclosed) = kernel::enclosed_by(&solid) else {
            let message = format!("the surface passes through itself at {point}, past mending");
            return Err(Problem::new(message));
        };
        Ok(bodies::without_flakes(&enclosed, depth))
    }

    /// What was done, as a phrase.
    fn repair(&self) -> Option<String> {
        if let Some(point) = self.crossing.map(place) {
            return Some(format!(
                "the surface passes through itself at {point}, and all that it encloses was kept"
            ));
        }
        let point = place(self.overlap?);
        Some(format!("faces that lie on each other at {point} were merged"))
    }
}

/// Crossings no deeper than this are only the rounding of 32-bit floats, and are passed over.
fn unseen_depth(solid: &Polyhedron) -> f64 {
    8.0 * f64::from(f32::EPSILON) * solid.bounds().reach()
}

/// The warning for a file that needed `repairs`, if it needed any.
pub fn repair_warning(file: impl std::fmt::Display, repairs: &[String]) -> Option<Problem> {
    let warning = Problem::new(format!("{file} was mended: {}", repairs.join("; ")))
        .help("look at the result; a copy that burin has built needs no mending");
    (!repairs.is_empty()).then_some(warning)
}

fn require_closed(mesh: &Mesh, topology: &Topology) -> Result<()> {
    let Some(&edge) = topology.open.first() else { return Ok(()) };
    let count = counted(topology.open.len(), "edge is", "edges are");
    Err(Problem::new(format!(
        "the surface is not closed: {count} open, the first {}",
        mesh.edge_place(edge)
    )))
}
