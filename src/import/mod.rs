//! Makes shapes of what comes from outside: a mesh file, a drawing, or a script's list of faces.
//!
//! A file's [`format`] is told from what is in it. An [`svg`] drawing becomes an outline.
//!
//! A mesh file is taken as a slicer takes it. Its triangles are read ([`stl`], [`obj`],
//! [`three_mf`]) into [`Raw`] meshes; faults too small to print are [`mend`]ed; shells are sorted
//! into [`bodies`] and their cavities; and a body that crosses itself becomes what it encloses.
//! Each repair is noted, and a real hole is an error. `import` and `burin inspect` both go through
//! [`Imported`], so they cannot disagree.
//!
//! A script's own [`faces`] get no repairs: their author can mend them, and should be told.

mod bodies;
mod decimal;
mod faces;
mod foreign;
mod format;
mod mend;
mod obj;
mod raw;
mod slits;
mod stl;
mod surplus;
mod survey;
mod svg;
mod three_mf;
mod winding;

pub use faces::solids_from_faces;
pub use format::{Contents, read};
pub use raw::{Meshes, Raw};
pub use survey::Survey;
pub use svg::Drawing;

use crate::diagnostic::{Problem, Result, counted};
use crate::geometry::{Polyhedron, place};
use crate::kernel;
use crate::limits::{self, grouped};
use crate::mesh::{Mesh, Topology, spacing};
use glam::DVec3;
use mend::Mended;

/// The repairs that are listed: all that one mesh can need.
const REPAIRS_SHOWN: usize = 6;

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
    /// Fails if a surface cannot be closed, or nothing is enclosed.
    pub fn new(raws: Vec<Raw>) -> Result<Self> {
        let mut meshes = Vec::new();
        for raw in raws {
            let clues: String = raw.repairs.iter().map(|repair| format!("; {repair}")).collect();
            let mended = Mended::new(raw)?;
            require_closed(&mended.mesh, &mended.topology)
                .map_err(|problem| Problem::new(problem.message.clone() + &clues))?;
            meshes.push(mended);
        }
        Self::from_closed(&meshes)
    }

    fn from_closed(meshes: &[Mended]) -> Result<Self> {
        let reach = meshes
            .iter()
            .map(|each| each.mesh.bounds().reach())
            .fold(0.0, f64::max);
        let mut whole = Self {
            coarseness: reach * f64::from(f32::EPSILON),
            ..Self::default()
        };
        for item in meshes.chunk_by(|one, next| one.role.item == next.role.item) {
            let (mut solids, mut cutters) = (Vec::new(), Vec::new());
            for mended in item {
                let side = if mended.role.is_negative {
                    &mut cutters
                } else {
                    &mut solids
                };
                side.extend(whole.bodies_of(mended)?);
            }
            if !cutters.is_empty() {
                solids = vec![kernel::subtract(solids, cutters, whole.coarseness)?];
            }
            whole.solids.append(&mut solids);
        }
        whole.solids.retain(|solid| !solid.is_empty());
        if whole.solids.is_empty() {
            return Err(Problem::new("the surface encloses no volume"));
        }
        if whole.repairs.len() > REPAIRS_SHOWN {
            let rest = whole.repairs.split_off(REPAIRS_SHOWN).len();
            whole
                .repairs
                .push(format!("and {}", counted(rest, "more repair", "more repairs")));
        }
        Ok(whole)
    }

    /// The bodies of one mesh, whose repairs are noted.
    fn bodies_of(&mut self, mended: &Mended) -> Result<Vec<Polyhedron>> {
        let Mended { mesh, topology, repairs, .. } = mended;
        self.repairs.extend_from_slice(repairs);
        let sorted = bodies::sort(mesh, topology, spacing(mesh.bounds().reach()) / 2.0);
        if let Some(&first) = sorted.flakes.first() {
            self.repairs.push(mend::flakes_dropped(sorted.flakes.len(), first));
        }
        let mut resolver = Resolver { crossing: sorted.crossing, overlap: None };
        let mut solids = Vec::new();
        for solid in sorted.solids {
            solids.push(resolver.resolve(solid)?);
        }
        solids.retain(|solid| !solid.is_empty());
        self.repairs.extend(resolver.repair());
        self.crossing = self.crossing.or(resolver.crossing);
        Ok(solids)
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
