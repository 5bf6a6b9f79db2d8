//! Sews the fragments that a kernel leaves into one closed surface: welds their corners, merges those
//! in one plane, cancels those that lie back to back, and cuts the result into convex faces again.

use crate::geometry::seams::{self, Edge, Welder};
use crate::geometry::triangulate::{Filling, fill};
use crate::geometry::{Colour, Plane, Polyhedron, SKEW, Tolerance, sides};
use glam::DVec3;
use rayon::prelude::*;

/// Normals this near are parallel: over a metre, the planes part by less than the weld.
const PARALLEL: f64 = 1e-10;

/// What is left of some faces. A ring wound against its patch's plane takes area away.
#[derive(Default)]
pub struct Patches {
    corners: Vec<DVec3>,
    /// The number of corners in each ring.
    rings: Vec<u32>,
    patches: Vec<Patch>,
}

struct Patch {
    plane: Plane,
    colour: Option<Colour>,
    rings: u32,
}

/// What the patches of one region share.
#[derive(Clone, Copy)]
struct Surface {
    plane: Plane,
    colour: Option<Colour>,
    /// Whether some of them may lie back to back.
    has_skin: bool,
}

impl Patches {
    pub fn start(&mut self, plane: Plane, colour: Option<Colour>) {
        self.patches.push(Patch { plane, colour, rings: 0 });
    }

    /// Adds to the patch that was started last.
    pub fn add_ring(&mut self, corners: impl Iterator<Item = DVec3>, reversed: bool) {
        let start = self.corners.len();
        self.corners.extend(corners);
        if reversed {
            self.corners[start..].reverse();
        }
        self.rings.push((self.corners.len() - start) as u32);
        if let Some(patch) = self.patches.last_mut() {
            patch.rings += 1;
        }
    }
}

/// Adds `batches` to `solid`, whose own faces share the points numbered `rim` with them.
/// With `skins`, faces may lie back to back, and must cancel whatever their colours.
pub fn stitch(
    mut solid: Polyhedron,
    rim: &[u32],
    batches: &[Patches],
    skins: bool,
    tolerance: Tolerance,
) -> Option<Polyhedron> {
    let ((mut welder, mut numbers, rings), (region_of, surfaces)) = rayon::join(
        || weld(&solid, rim, batches, tolerance),
        || regions(batches, skins, tolerance),
    );
    // Two points of the rim became one, so the faces behind them must follow.
    if numbers.len() < rim.len() {
        let mut target: Vec<u32> = (0..solid.points.len() as u32).collect();
        rim.iter()
            .zip(&rings)
            .for_each(|(&point, &welded)| target[point as usize] = numbers[welded as usize]);
        solid
            .corners
            .iter_mut()
            .for_each(|corner| *corner = target[*corner as usize]);
    }
    let mut borders: Vec<Vec<Edge>> = vec![Vec::new(); surfaces.len()];
    let (mut unread, mut lengths) =
        (&rings[rim.len()..], batches.iter().flat_map(|batch| &batch.rings));
    for (patch, region) in batches.iter().flat_map(|batch| &batch.patches).zip(region_of) {
        for &length in lengths.by_ref().take(patch.rings as usize) {
            let ring;
            (ring, unread) = unread.split_at(length as usize);
            borders[region as usize].extend(sides(ring));
        }
    }
    // Faces that lie back to back but were never cut by each other have edges that cross.
    let crossings = borders
        .par_iter_mut()
        .zip(&surfaces)
        .filter(|(_, surface)| surface.has_skin)
        .flat_map_iter(|(border, _)| {
            seams::cancel(border);
            seams::crossings(&welder.points, border, tolerance.weld)
        });
    crossings
        .collect::<Vec<_>>()
        .into_iter()
        .for_each(|point| _ = welder.number(point));
    let points = welder.points;
    seams::mend(&points, &mut borders, numbers.len(), tolerance.weld);
    // One at a time, since two vast regions are often neighbours in the list: a plate's top and bottom.
    let fillings: Option<Vec<Filling>> = borders
        .into_par_iter()
        .zip(&surfaces)
        .with_max_len(1)
        .map(|(border, surface)| fill(&points, &border, &surface.plane, tolerance.weld))
        .collect();
    numbers.resize(points.len(), u32::MAX);
    let mut renumbered = Vec::new();
    for (filling, &Surface { plane, colour, .. }) in fillings?.iter().zip(&surfaces) {
        for (ring, backward) in filling.faces() {
            for &corner in ring {
                let number = &mut numbers[corner as usize];
                if *number == u32::MAX {
                    *number = solid.points.len() as u32;
                    solid.points.push(points[corner as usize]);
                }
                renumbered.push(*number);
            }
            solid.add_on(
                if backward { plane.flipped() } else { plane },
                colour,
                renumbered.drain(..),
            );
        }
    }
    Some(solid)
}

/// The distinct points; the solid's own numbers for the first of them, which are its rim; and the
/// welded number of each point of the rim and then of each corner.
fn weld(
    solid: &Polyhedron,
    rim: &[u32],
    batches: &[Patches],
    tolerance: Tolerance,
) -> (Welder, Vec<u32>, Vec<u32>) {
    // Most corners come several times in one batch. Those are found side by side, in tables that fit the cache.
    let weld_batch = |corners: &[DVec3]| {
        let mut welder = Welder::new(tolerance.band, corners.len() / 2);
        let numbers: Vec<u32> = corners.iter().map(|&corner| welder.number(corner)).collect();
        (welder.points, numbers)
    };
    let distinct: Vec<_> = batches
        .par_iter()
        .flat_map(|batch| batch.corners.par_chunks(4096))
        .map(weld_batch)
        .collect();
    let corner_count: usize = batches.iter().map(|batch| batch.corners.len()).sum();
    let mut welder = Welder::new(tolerance.weld, rim.len() + corner_count / 4);
    let (mut numbers, mut welded) = (Vec::new(), Vec::with_capacity(rim.len() + corner_count));
    for &point in rim {
        welded.push(welder.number(solid.points[point as usize]));
        if welder.points.len() > numbers.len() {
            numbers.push(point);
        }
    }
    for (points, corners) in distinct {
        let global: Vec<u32> = points.into_iter().map(|point| welder.number(point)).collect();
        welded.extend(corners.into_iter().map(|corner| global[corner as usize]));
    }
    (welder, numbers, welded)
}

/// Sorts patches into regions of one plane and one colour, whichever way they face.
fn regions(batches: &[Patches], skins: bool, tolerance: Tolerance) -> (Vec<u32>, Vec<Surface>) {
    let patches: Vec<&Patch> = batches.iter().flat_map(|batch| &batch.patches).collect();
    let faces_up = |patch: u32| patches[patch as usize].plane.normal.dot(SKEW) > 0.0;
    let mut directions = Welder::new(PARALLEL, patches.len() / 4);
    let mut sorted: Vec<(u32, f64, u32)> = (0..)
        .zip(&patches)
        .map(|(number, patch)| {
            let plane = if faces_up(number) {
                patch.plane
            } else {
                patch.plane.flipped()
            };
            (directions.number(plane.normal), plane.offset, number)
        })
        .collect();
    sorted.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
    let (mut region_of, mut surfaces) = (vec![0; patches.len()], Vec::new());
    for coplanar in sorted.chunk_by_mut(|a, b| a.0 == b.0 && b.1 - a.1 <= tolerance.weld) {
        let two_sided = skins
            && coplanar
                .iter()
                .any(|entry| faces_up(entry.2) != faces_up(coplanar[0].2));
        let colour =
            |entry: &(u32, f64, u32)| patches[entry.2 as usize].colour.filter(|_| !two_sided);
        coplanar.sort_by_key(colour);
        for region in coplanar.chunk_by(|a, b| colour(a) == colour(b)) {
            region
                .iter()
                .for_each(|entry| region_of[entry.2 as usize] = surfaces.len() as u32);
            let first = patches[region[0].2 as usize];
            surfaces.push(Surface {
                plane: first.plane,
                colour: first.colour,
                has_skin: two_sided,
            });
        }
    }
    // Back in the order of the patches, where neighbours in the list are neighbours in space and in memory.
    let (mut renumbered, mut in_order) =
        (vec![u32::MAX; surfaces.len()], Vec::with_capacity(surfaces.len()));
    for region in &mut region_of {
        if renumbered[*region as usize] == u32::MAX {
            renumbered[*region as usize] = in_order.len() as u32;
            in_order.push(surfaces[*region as usize]);
        }
        *region = renumbered[*region as usize];
    }
    (region_of, in_order)
}
