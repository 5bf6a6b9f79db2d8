//! Sews the fragments that a kernel leaves into one closed surface.
//!
//! Their corners are welded, and they are sorted into regions of one plane. The edges of a region's
//! fragments cancel each other and leave its border, so that fragments side by side merge and those
//! back to back vanish. The borders' seams are mended, and each is cut into convex faces again.

use crate::geometry::seams::{self, Edge};
use crate::geometry::triangulate::{Filling, fill_more};
use crate::geometry::{Colour, Plane, Polyhedron, SKEW, Tolerance, Welder, lots_of, sides};
use glam::DVec3;
use rayon::prelude::*;

const UNNUMBERED: u32 = u32::MAX;

/// Normals this near are parallel: over a metre, the planes part by less than the weld.
const PARALLEL: f64 = 1e-10;

/// Regions with about this many edges in all are filled in one task.
const EDGES_IN_A_TASK: usize = 256;

/// What is left of some faces. A ring wound against its patch's plane takes area away.
#[derive(Default)]
pub struct Patches {
    corners: Vec<DVec3>,
    /// The number of corners in each ring.
    rings: Vec<u32>,
    patches: Vec<Patch>,
}

/// What is left of one face, as a count of rings.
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
    /// Begins the patch of another face.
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
        self.patches.last_mut().expect("a patch was started").rings += 1;
    }
}

/// Adds `batches` to `solid`, whose own faces share the points numbered `rim` with them.
/// With `skins`, faces may lie back to back, and must cancel whatever their colours.
/// `None` if some region's border cannot be filled.
pub fn stitch(
    mut solid: Polyhedron,
    rim: &[u32],
    batches: &[Patches],
    skins: bool,
    tolerance: Tolerance,
) -> Option<Polyhedron> {
    let (mut welded, regions) = rayon::join(
        || Welded::new(&solid, rim, batches, tolerance),
        || Regions::new(batches, skins, tolerance),
    );
    welded.merge_rim(&mut solid, rim);
    let mut borders = regions.borders(batches, &welded.corners);
    for point in regions.crossings(&mut borders, &welded.welder.points, tolerance) {
        welded.welder.number(point);
    }
    let points = welded.welder.points;
    seams::mend(&points, &mut borders, welded.pinned.len(), tolerance.weld);
    let fillings = regions.fill(&mut borders, &points, tolerance)?;
    regions.add_faces(&mut solid, &fillings, &points, welded.pinned);
    Some(solid)
}

/// The distinct points among a rim and some patches. Those of the rim come first.
struct Welded {
    welder: Welder,
    /// The solid's own number for each distinct point of the rim.
    pinned: Vec<u32>,
    /// The welded number of each point of the rim.
    rim: Vec<u32>,
    /// The welded number of each corner of the patches.
    corners: Vec<u32>,
}

impl Welded {
    /// Most corners come several times among this many, whose table fits the cache.
    const LOT: usize = 4096;

    fn new(solid: &Polyhedron, rim: &[u32], batches: &[Patches], tolerance: Tolerance) -> Self {
        let lots: Vec<(Vec<DVec3>, Vec<u32>)> = batches
            .par_iter()
            .flat_map(|batch| batch.corners.par_chunks(Self::LOT))
            .map(|corners| weld_lot(corners, tolerance.band))
            .collect();
        let count: usize = batches.iter().map(|batch| batch.corners.len()).sum();
        let mut welded = Self {
            welder: Welder::new(tolerance.weld, rim.len() + count / 4),
            pinned: Vec::new(),
            rim: Vec::with_capacity(rim.len()),
            corners: Vec::with_capacity(count),
        };
        for &point in rim {
            welded.rim.push(welded.welder.number(solid.points[point as usize]));
            if welded.welder.points.len() > welded.pinned.len() {
                welded.pinned.push(point);
            }
        }
        for (points, corners) in lots {
            let numbers = points.into_iter().map(|point| welded.welder.number(point));
            let numbers: Vec<u32> = numbers.collect();
            welded
                .corners
                .extend(corners.into_iter().map(|corner| numbers[corner as usize]));
        }
        welded
    }

    /// Where two points of the rim became one, makes the faces behind them follow.
    fn merge_rim(&self, solid: &mut Polyhedron, rim: &[u32]) {
        if self.pinned.len() == rim.len() {
            return;
        }
        let mut target: Vec<u32> = (0..solid.points.len() as u32).collect();
        for (&point, &welded) in rim.iter().zip(&self.rim) {
            target[point as usize] = self.pinned[welded as usize];
        }
        for corner in &mut solid.corners {
            *corner = target[*corner as usize];
        }
    }
}

/// The distinct points among `corners`, and each corner's number among them.
fn weld_lot(corners: &[DVec3], tolerance: f64) -> (Vec<DVec3>, Vec<u32>) {
    let mut welder = Welder::new(tolerance, corners.len() / 2);
    let numbers = corners.iter().map(|&corner| welder.number(corner)).collect();
    (welder.points, numbers)
}

/// Patches, sorted into regions of one plane and one colour, whichever way they face.
struct Regions {
    /// The region of each patch.
    of_patch: Vec<u32>,
    surfaces: Vec<Surface>,
}

/// A patch's plane, turned if need be to the side that [`SKEW`] points to.
struct Level {
    /// The same for all normals that are parallel.
    direction: u32,
    offset: f64,
    patch: u32,
}

impl Patch {
    fn faces_up(&self) -> bool {
        self.plane.normal.dot(SKEW) > 0.0
    }
}

/// The patches' planes, in an order that brings together those that are one.
fn sorted_levels(patches: &[&Patch]) -> Vec<Level> {
    let mut directions = Welder::new(PARALLEL, patches.len() / 4);
    let mut levels = Vec::with_capacity(patches.len());
    for (number, patch) in (0..).zip(patches) {
        let Plane { normal, offset } = patch.plane.flipped_if(!patch.faces_up());
        levels.push(Level { direction: directions.number(normal), offset, patch: number });
    }
    levels.sort_unstable_by(|a, b| {
        let by_plane = a.direction.cmp(&b.direction).then(a.offset.total_cmp(&b.offset));
        by_plane.then(a.patch.cmp(&b.patch))
    });
    levels
}

impl Regions {
    fn new(batches: &[Patches], skins: bool, tolerance: Tolerance) -> Self {
        let patches: Vec<&Patch> = batches.iter().flat_map(|batch| &batch.patches).collect();
        let mut regions = Self { of_patch: vec![0; patches.len()], surfaces: Vec::new() };
        let mut levels = sorted_levels(&patches);
        let are_coplanar = |a: &Level, b: &Level| {
            a.direction == b.direction && b.offset - a.offset <= tolerance.weld
        };
        for coplanar in levels.chunk_by_mut(are_coplanar) {
            regions.add_plane(&patches, coplanar, skins);
        }
        regions.renumber();
        regions
    }

    /// Adds a region for each colour in one plane, or one for all if some may cancel.
    fn add_plane(&mut self, patches: &[&Patch], coplanar: &mut [Level], skins: bool) {
        let patch = |level: &Level| patches[level.patch as usize];
        let first_faces_up = patch(&coplanar[0]).faces_up();
        let has_skin =
            skins && coplanar.iter().any(|level| patch(level).faces_up() != first_faces_up);
        let colour = |level: &Level| patch(level).colour.filter(|_| !has_skin);
        coplanar.sort_by_key(colour);
        for region in coplanar.chunk_by(|a, b| colour(a) == colour(b)) {
            for level in region {
                self.of_patch[level.patch as usize] = self.surfaces.len() as u32;
            }
            let &Patch { plane, colour, .. } = patch(&region[0]);
            self.surfaces.push(Surface { plane, colour, has_skin });
        }
    }

    /// Puts the regions in the order of their patches, where neighbours in the list are neighbours
    /// in space and in memory.
    fn renumber(&mut self) {
        let mut numbers = vec![UNNUMBERED; self.surfaces.len()];
        let mut in_order = Vec::with_capacity(self.surfaces.len());
        for region in &mut self.of_patch {
            let number = &mut numbers[*region as usize];
            if *number == UNNUMBERED {
                *number = in_order.len() as u32;
                in_order.push(self.surfaces[*region as usize]);
            }
            *region = *number;
        }
        assert_eq!(in_order.len(), self.surfaces.len(), "every region has a patch");
        self.surfaces = in_order;
    }

    /// For each region, the edges of all its rings, given the welded number of every corner.
    fn borders(&self, batches: &[Patches], mut corners: &[u32]) -> Vec<Vec<Edge>> {
        // Each patch's corners, the lengths of its rings, and the patch before it in its region.
        let mut links: Vec<(&[u32], &[u32], u32)> = Vec::with_capacity(self.of_patch.len());
        let mut last_patches = vec![UNNUMBERED; self.surfaces.len()];
        for batch in batches {
            let mut rings = &batch.rings[..];
            for patch in &batch.patches {
                let lengths = rings.split_off(..patch.rings as usize).expect("it has its rings");
                let count = lengths.iter().sum::<u32>() as usize;
                let own = corners.split_off(..count).expect("every corner was welded");
                let last = &mut last_patches[self.of_patch[links.len()] as usize];
                links.push((own, lengths, std::mem::replace(last, links.len() as u32)));
            }
        }
        assert!(corners.is_empty(), "every corner is in a ring of some patch");
        let border = |&last: &u32| {
            let link = |patch: u32| links.get(patch as usize);
            let patches = std::iter::successors(link(last), |&&(.., before)| link(before));
            let mut edges = Vec::with_capacity(patches.clone().map(|patch| patch.0.len()).sum());
            for &(mut corners, lengths, _) in patches {
                for &length in lengths {
                    edges.extend(sides(corners.split_off(..length as usize).expect("they add up")));
                }
            }
            edges
        };
        last_patches.par_iter().with_min_len(256).map(border).collect()
    }

    /// Faces that lie back to back but were never cut by each other have edges that cross. Gives
    /// the points where they do.
    fn crossings(
        &self,
        borders: &mut [Vec<Edge>],
        points: &[DVec3],
        tolerance: Tolerance,
    ) -> Vec<DVec3> {
        let regions = borders.par_iter_mut().zip(&self.surfaces);
        regions
            .filter(|(_, surface)| surface.has_skin)
            .flat_map_iter(|(border, _)| {
                seams::cancel(border);
                seams::crossings(points, border, tolerance.weld)
            })
            .collect()
    }

    /// `None` if some border cannot be filled.
    fn fill(
        &self,
        borders: &mut [Vec<Edge>],
        points: &[DVec3],
        tolerance: Tolerance,
    ) -> Option<Vec<Filled>> {
        let mut surfaces = &self.surfaces[..];
        let lots =
            Vec::from_iter(lots_of(borders, Vec::len, EDGES_IN_A_TASK).into_iter().map(|lot| {
                let own = surfaces.split_off(..lot.len()).expect("each border has a surface");
                (lot, own)
            }));
        let fill_lot = |(borders, surfaces): (&mut [Vec<Edge>], &[Surface])| {
            let mut filled = Filled { filling: Filling::default(), ends: Vec::new() };
            for (border, Surface { plane, .. }) in borders.iter_mut().zip(surfaces) {
                let border = std::mem::take(border);
                filled.filling = fill_more(filled.filling, points, &border, plane, tolerance.weld)?;
                filled.ends.push(filled.filling.face_count());
            }
            Some(filled)
        };
        lots.into_par_iter().with_max_len(1).map(fill_lot).collect()
    }

    /// `numbers` are the solid's own for the first of `points`. The rest are added as needed.
    fn add_faces(
        &self,
        solid: &mut Polyhedron,
        lots: &[Filled],
        points: &[DVec3],
        mut numbers: Vec<u32>,
    ) {
        numbers.resize(points.len(), UNNUMBERED);
        let mut own_points = std::mem::take(&mut solid.points);
        let mut renumber = |&corner: &u32| {
            let number = &mut numbers[corner as usize];
            if *number == UNNUMBERED {
                *number = own_points.len() as u32;
                own_points.push(points[corner as usize]);
            }
            *number
        };
        let mut surfaces = self.surfaces.iter();
        for Filled { filling, ends } in lots {
            let (mut faces, mut start) = (filling.faces(), 0);
            for (&end, surface) in ends.iter().zip(surfaces.by_ref()) {
                for (ring, backward) in faces.by_ref().take(end - start) {
                    let plane = surface.plane.flipped_if(backward);
                    solid.add_on(plane, surface.colour, ring.iter().map(&mut renumber));
                }
                start = end;
            }
        }
        solid.points = own_points;
    }
}

/// The faces of several regions in a row.
struct Filled {
    filling: Filling,
    /// Where those of each region end.
    ends: Vec<usize>,
}
