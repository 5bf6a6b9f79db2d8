//! One try at a rounding, at one size: from the taken edges to a checked solid.

use super::band::Band;
use super::check::check;
use super::draft::Draft;
use super::graft::{Footprint, graft};
use super::patch::Patches;
use super::section::sections;
use super::strips::{Border, add_band};
use super::{Fit, Sizes, corner};
use crate::geometry::Polyhedron;
use rayon::prelude::*;

/// The edges to round, on their surface.
pub struct Work<'a> {
    patches: Patches<'a>,
    is_taken: Vec<bool>,
    footprint: Footprint,
}

impl<'a> Work<'a> {
    /// `is_taken` has an entry for each edge.
    pub fn new(patches: Patches<'a>, is_taken: Vec<bool>) -> Self {
        Self { footprint: footprint(&patches, &is_taken), patches, is_taken }
    }

    /// The rounded solid, which is closed and does not pass through itself.
    pub fn attempt(&self, sizes: &Sizes) -> Fit<Polyhedron> {
        let edges = self.patches.edges;
        let bands = self.bands(sizes)?;
        let mut draft = Draft::new(&self.patches, sizes);
        let mut borders: Vec<[Border; 2]> = vec![Default::default(); bands.len()];
        for corner in &edges.corners {
            if corner.spokes.iter().any(|spoke| self.is_taken[spoke.edge]) {
                for (spoke, border) in corner::close(&mut draft, corner, &bands)? {
                    borders[spoke.edge][usize::from(!spoke.is_start)] = border;
                }
            }
        }
        for (band, borders) in bands.iter().zip(borders) {
            if let Some(band) = band {
                let added = add_band(&mut draft, band, (!band.is_closed).then_some(borders));
                draft.require_near(band.node(0, 0)).and(added)?;
            }
        }
        let grafted = graft(&draft, &self.footprint)?;
        check(&grafted, &draft)?;
        let mut solid = grafted.solid;
        solid.drop_unused_points();
        Ok(solid)
    }

    fn bands(&self, sizes: &Sizes) -> Fit<Vec<Option<Band>>> {
        let edges = self.patches.edges.edges.par_iter().zip(&self.is_taken);
        let bands = edges.map(|(edge, &is_taken)| {
            let sections = is_taken.then(|| sections(&self.patches, sizes, edge)).transpose()?;
            let ends = (!edge.is_closed).then(|| edge.ends(self.patches.surface));
            Ok(sections.map(|sections| Band::new(sections, ends, sizes)))
        });
        // All are collected first, so that the misfit is the same on any number of cores.
        bands.collect::<Vec<_>>().into_iter().collect()
    }
}

/// An edge that is not taken may be shortened at a corner with one that is, and no other way.
fn footprint(patches: &Patches, is_taken: &[bool]) -> Footprint {
    let Patches { surface, edges, .. } = patches;
    let mut must_stay = vec![false; surface.solid.points.len()];
    let mut may_change = is_taken.to_vec();
    for corner in &edges.corners {
        let is_rounded = corner.spokes.iter().any(|spoke| is_taken[spoke.edge]);
        must_stay[corner.point as usize] |= !is_rounded;
        for spoke in &corner.spokes {
            may_change[spoke.edge] |= is_rounded;
        }
    }
    let mut creases = Vec::new();
    for (number, edge) in edges.edges.iter().enumerate() {
        for half_edge in edge.path.iter().map(|&crease| surface.half_edge(crease)) {
            must_stay[half_edge.from as usize] |= !may_change[number];
            creases.extend(is_taken[number].then_some([half_edge.from, half_edge.to]));
        }
    }
    Footprint { creases, must_stay }
}
