//! One try at a rounding, at one size: from the taken edges to a checked solid.

use super::band::Band;
use super::draft::Draft;
use super::graft::{Footprint, Grafted, graft};
use super::patch::Patches;
use super::section::sections;
use super::strips::{Border, add_band};
use super::{Fit, Misfit, Sizes, corner};
use crate::geometry::{Polyhedron, UnionFind, seams, sides};
use glam::DVec3;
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
                add_band(&mut draft, band, (!band.is_closed).then_some(borders))?;
            }
        }
        let Grafted { mut solid, owners } = graft(&draft, &self.footprint)?;
        require_closed(&solid)?;
        require_clear(&solid, &owners, self.patches.surface.noise)?;
        solid.drop_unused_points();
        Ok(solid)
    }

    fn bands(&self, sizes: &Sizes) -> Fit<Vec<Option<Band>>> {
        let edges = self.patches.edges.edges.par_iter().zip(&self.is_taken);
        let bands = edges.map(|(edge, &is_taken)| {
            let sections = is_taken.then(|| sections(&self.patches, sizes, edge)).transpose()?;
            Ok(sections.map(|sections| Band::new(sections, edge.is_closed, sizes)))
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

fn require_closed(solid: &Polyhedron) -> Fit<()> {
    if solid.is_balanced() {
        return Ok(());
    }
    let mut open = solid
        .face_numbers()
        .flat_map(|face| sides(solid.ring(face)))
        .collect();
    seams::cancel(&mut open);
    Err(Misfit(solid.points[open[0][0] as usize]))
}

/// A rounding can break into a cavity or reach another body, or take in the whole of a small one.
fn require_clear(solid: &Polyhedron, owners: &[u32], noise: f64) -> Fit<()> {
    let tree = solid.face_tree();
    if let Some(crossing) = solid.crossing_between(owners, &tree, noise) {
        return Err(Misfit(crossing));
    }
    let mut shells = UnionFind::new(solid.points.len());
    for [from, to] in solid.face_numbers().flat_map(|face| sides(solid.ring(face))) {
        shells.join(from, to);
    }
    let mut is_tried = vec![false; solid.points.len()];
    for face in solid.face_numbers() {
        let corners = solid.outline(face);
        let margin = 64.0 * noise;
        let area = crate::geometry::Plane::area_vector(corners.clone()).length();
        let is_wide = area > 64.0 * margin * tree.bounds_of(face).size().length();
        let shell = shells.find(solid.ring(face)[0]) as usize;
        if is_wide && !std::mem::replace(&mut is_tried[shell], true) {
            let centre = corners.clone().sum::<DVec3>() / corners.len() as f64;
            let step = solid.faces[face as usize].plane.normal * margin;
            if solid.holds(&tree, centre + step) || !solid.holds(&tree, centre - step) {
                return Err(Misfit(centre));
            }
        }
    }
    Ok(())
}
