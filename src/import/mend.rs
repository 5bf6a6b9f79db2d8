//! Closes a mesh whose faults a printer would not show.
//!
//! A mesh that is closed is left as it is. Any other gets rounds of repair, each wider than the
//! last, so that nothing is moved further than it must be.

use super::decimal::as_written;
use super::raw::Role;
use super::{Raw, slits, surplus, winding};
use crate::diagnostic::{Result, counted};
use crate::geometry::{place, within_coordinates};
use crate::mesh::{Mesh, Topology, spacing};
use glam::DVec3;
use rayon::prelude::*;

/// The widest slit that is closed, in millimetres: a fortieth of a nozzle.
const WIDEST_SLIT: f64 = 0.01;
/// A file in metres or inches is scaled up later, so no slit is wider than this share of the whole.
const WIDEST_SHARE: f64 = 2e-3;

/// A mesh that is as closed as it can be made.
pub struct Mended {
    pub mesh: Mesh,
    pub topology: Topology,
    pub role: Role,
    /// What was done to it, each as a phrase.
    pub repairs: Vec<String>,
    /// Triangles that had two corners in one place. They cover nothing, so dropping them is no
    /// repair.
    pub collapsed: usize,
}

impl Mended {
    /// Fails only if a point is past the limit on coordinates.
    pub fn new(Raw { mut mesh, role, repairs }: Raw) -> Result<Self> {
        within_coordinates(mesh.points.iter().copied())?;
        // A file holds 0.8 as 0.80000001. Taken as it stands, a cut at 0.8 would leave a skin.
        let points = mesh.points.par_iter_mut().with_min_len(4096);
        points.for_each(|point| *point = point.map(|value| as_written(value as f32)));
        let collapsed = mesh.drop_collapsed();
        let mut mended = Self {
            topology: Topology::of(&mesh),
            mesh,
            role,
            repairs,
            collapsed,
        };
        if !mended.topology.open.is_empty() {
            mended.close();
        }
        Ok(mended)
    }

    fn close(&mut self) {
        let bounds = self.mesh.bounds();
        // Some programs round one corner differently in different triangles: not worth a word.
        let rounding = 4.0 * spacing(bounds.reach());
        let widest = WIDEST_SLIT
            .min(WIDEST_SHARE * bounds.size().max_element())
            .max(rounding);
        self.apply(|mesh, topology| slits::weld(mesh, topology, rounding));
        let doubled = self.apply(surplus::drop_doubled);
        self.apply(|mesh, _| winding::wind_alike(mesh));
        let mut closed = self.apply(|mesh, topology| slits::split(mesh, topology, rounding));
        closed.extend(self.apply(|mesh, topology| slits::fill(mesh, topology, widest)));
        for width in [widest / 64.0, widest / 8.0, widest] {
            if width > rounding {
                closed.extend(self.close_slits(width, widest));
            }
        }
        // Last, since a face that is loose all round may only have waited for its slits to close.
        let flakes = self.apply(|mesh, topology| surplus::drop_sheets(mesh, topology, widest));
        self.report(&doubled, &flakes, &closed);
    }

    /// One round, which moves no point further than `width`.
    fn close_slits(&mut self, width: f64, widest: f64) -> Vec<DVec3> {
        let mut closed = self.apply(|mesh, topology| slits::weld(mesh, topology, width));
        closed.extend(self.apply(|mesh, topology| slits::split(mesh, topology, width)));
        self.apply(surplus::drop_doubled);
        self.apply(|mesh, _| winding::wind_alike(mesh));
        closed.extend(self.apply(|mesh, topology| slits::fill(mesh, topology, widest)));
        closed
    }

    fn report(&mut self, doubled: &[DVec3], flakes: &[DVec3], closed: &[DVec3]) {
        if let Some(first) = doubled.first().copied().map(place) {
            let count = counted(doubled.len(), "doubled triangle was", "doubled triangles were");
            self.repairs.push(format!("{count} dropped, the first at {first}"));
        }
        if let Some(&first) = flakes.first() {
            self.repairs.push(flakes_dropped(flakes.len(), first));
        }
        if let Some(first) = closed.first().copied().map(place) {
            let phrase = format!("slits too narrow to print were closed, the first at {first}");
            self.repairs.push(phrase);
        }
    }

    /// Runs one repair, unless the mesh is closed already. A repair gives the places it changed.
    fn apply(&mut self, repair: impl FnOnce(&mut Mesh, &Topology) -> Vec<DVec3>) -> Vec<DVec3> {
        if self.topology.open.is_empty() {
            return Vec::new();
        }
        let places = repair(&mut self.mesh, &self.topology);
        if !places.is_empty() {
            self.mesh.drop_collapsed();
            self.topology = Topology::of(&self.mesh);
        }
        places
    }
}

/// The phrase for that repair.
pub fn flakes_dropped(count: usize, first: DVec3) -> String {
    let count = counted(count, "flake of no volume was", "flakes of no volume were");
    format!("{count} dropped, the first at {}", place(first))
}
