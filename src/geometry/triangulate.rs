//! Cuts a flat region, given by its border, into convex faces that use every point of the border.

use super::seams::{self, Edge};
use super::{Plane, sides};
use glam::{DMat2, DVec2, DVec3};
use rustc_hash::FxHashMap;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

/// Ear clipping is quickest on a short loop, and quadratic on a long one.
const EAR_CLIPPING_POINTS: usize = 64;

/// Points on one circle, as those of a round hole are, need slow exact arithmetic in a Delaunay
/// triangulation. Sheared a little they are on none, and the triangles serve as well.
const SHEAR: DMat2 = DMat2::from_cols(DVec2::new(1.0, 0.0), DVec2::new(0.017_3, 1.007_1));

/// Convex faces, each wound as the border round it is.
#[derive(Default)]
pub struct Filling {
    corners: Vec<u32>,
    /// Each face's number of corners, and whether it faces the back of the plane.
    faces: Vec<(u32, bool)>,
}

impl Filling {
    fn push(&mut self, ring: &[u32], backward: bool) {
        self.corners.extend_from_slice(ring);
        self.faces.push((ring.len() as u32, backward));
    }

    /// Takes a triangle that is counter-clockwise from the front.
    fn push_triangle(&mut self, [a, b, c]: [u32; 3], backward: bool) {
        self.push(&if backward { [a, c, b] } else { [a, b, c] }, backward);
    }

    pub fn faces(&self) -> impl Iterator<Item = (&[u32], bool)> {
        self.faces.iter().scan(0, |start, &(length, backward)| {
            *start += length as usize;
            Some((&self.corners[*start - length as usize..*start], backward))
        })
    }
}

/// Fills the region that `border` encloses. Corners within `tolerance` of a line count as in it.
/// `None` if the border does not close, or covers some place twice.
pub fn fill(points: &[DVec3], border: &[Edge], plane: &Plane, tolerance: f64) -> Option<Filling> {
    let project = plane.projection();
    let flat = |corner: u32| project(points[corner as usize]);
    let rings = seams::loops(border)?;
    let areas: Vec<f64> = rings
        .iter()
        .map(|ring| twice_area(ring.iter().map(|&corner| flat(corner))))
        .collect();
    let has_holes = areas.iter().any(|&area| (area > 0.0) != (areas[0] > 0.0));
    let mut filling = Filling::default();
    if has_holes {
        delaunay(&flat, border, &mut filling)
            .or_else(|| clip_ears_loosely(&flat, &rings, &areas, tolerance, &mut filling))?;
        return Some(filling);
    }
    for (ring, &area) in rings.iter().zip(&areas) {
        let corners: Vec<DVec2> = ring.iter().map(|&corner| flat(corner)).collect();
        if ring.len() == 3 || is_strictly_convex(&corners, area.signum(), tolerance) {
            filling.push(ring, area < 0.0);
        } else {
            clip_ears(ring, &corners, area, tolerance, &mut filling)
                .or_else(|| delaunay(&flat, &sides(ring).collect::<Vec<_>>(), &mut filling))
                .or_else(|| {
                    clip_ears_loosely(
                        &flat,
                        std::slice::from_ref(ring),
                        &[area],
                        tolerance,
                        &mut filling,
                    )
                })?;
        }
    }
    Some(filling)
}

pub fn twice_area(mut ring: impl Iterator<Item = DVec2>) -> f64 {
    let first = ring.next().unwrap_or_default();
    let (mut sum, mut previous) = (0.0, DVec2::ZERO);
    for corner in ring {
        sum += previous.perp_dot(corner - first);
        previous = corner - first;
    }
    sum
}

/// Whether a triangle turns the way of `sign`, and is nowhere as thin as `tolerance`.
fn is_plump([a, b, c]: [DVec2; 3], sign: f64, tolerance: f64) -> bool {
    let turn = (b - a).perp_dot(c - a) * sign;
    let longest = a
        .distance_squared(b)
        .max(b.distance_squared(c))
        .max(c.distance_squared(a));
    turn > 0.0 && turn * turn > tolerance * tolerance * longest
}

pub fn is_strictly_convex(corners: &[DVec2], sign: f64, tolerance: f64) -> bool {
    let count = corners.len();
    (0..count).all(|at| {
        is_plump(
            [corners[at], corners[(at + 1) % count], corners[(at + 2) % count]],
            sign,
            tolerance,
        )
    })
}

fn clip_ears(
    ring: &[u32],
    corners: &[DVec2],
    area: f64,
    tolerance: f64,
    filling: &mut Filling,
) -> Option<()> {
    if ring.len() > EAR_CLIPPING_POINTS {
        return None;
    }
    let mut indices: Vec<u32> = Vec::with_capacity(3 * ring.len());
    earcut::Earcut::new().earcut(corners.iter().map(|corner| corner.to_array()), &[], &mut indices);
    let triangles = indices.as_chunks::<3>().0;
    // Ear clipping drops corners that are in a line, and makes slivers of those that nearly are.
    let sound = triangles.len() == ring.len() - 2
        && triangles.iter().all(|triangle| {
            is_plump(triangle.map(|at| corners[at as usize]), 1.0, tolerance * 256.0)
        });
    sound.then(|| {
        for triangle in triangles {
            filling.push_triangle(triangle.map(|at| ring[at as usize]), area < 0.0);
        }
    })
}

/// Triangulates the plane, then keeps the triangles that the border winds round.
fn delaunay(flat: &impl Fn(u32) -> DVec2, border: &[Edge], filling: &mut Filling) -> Option<()> {
    let mut numbers: Vec<u32> = border.iter().map(|edge| edge[0]).collect();
    numbers.sort_unstable();
    numbers.dedup();
    let local = |number: u32| numbers.partition_point(|&other| other < number);
    let mut weights: FxHashMap<[usize; 2], i32> =
        FxHashMap::with_capacity_and_hasher(border.len(), Default::default());
    let mut constraints = Vec::with_capacity(border.len());
    for edge in border {
        let [from, to] = edge.map(local);
        let key = [from.min(to), from.max(to)];
        *weights.entry(key).or_insert_with(|| {
            constraints.push(key);
            0
        }) += if from < to { 1 } else { -1 };
    }
    let corners = numbers
        .iter()
        .map(|&number| spade::mitigate_underflow(Point2::from((SHEAR * flat(number)).to_array())))
        .collect();
    let mut crossed = false;
    let mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(
        corners,
        constraints,
        |_| crossed = true,
    )
    .ok()?;
    if crossed
        || mesh.num_vertices() != numbers.len()
        || mesh.num_constraints() != weights.len()
        || mesh.num_inner_faces() == 0
    {
        return None;
    }
    let mut windings: Vec<Option<i32>> = vec![None; mesh.num_all_faces()];
    windings[mesh.outer_face().index()] = Some(0);
    // Each entry is an edge with the face to enter on its left, and the winding on its right.
    let mut pending: Vec<_> = mesh.convex_hull().map(|edge| (edge.rev(), 0)).collect();
    while let Some((edge, beside)) = pending.pop() {
        if windings[edge.face().index()].is_some() {
            continue;
        }
        let (from, to) = (edge.from().index(), edge.to().index());
        let weight = if edge.is_constraint_edge() {
            *weights.get(&[from.min(to), from.max(to)])?
        } else {
            0
        };
        let winding: i32 = beside + if from < to { weight } else { -weight };
        if winding.abs() > 1 {
            return None;
        }
        windings[edge.face().index()] = Some(winding);
        pending.extend([(edge.next().rev(), winding), (edge.prev().rev(), winding)]);
    }
    for face in mesh.inner_faces() {
        if let Some(winding @ (1 | -1)) = windings[face.index()] {
            filling
                .push_triangle(face.vertices().map(|corner| numbers[corner.index()]), winding < 0);
        }
    }
    Some(())
}

/// The last resort, for a border that crosses itself by a hair: Manifold's ear clipper always matches
/// the border's edges. The result stands only if its triangles overlap by no more than that hair.
fn clip_ears_loosely(
    flat: &impl Fn(u32) -> DVec2,
    rings: &[Vec<u32>],
    areas: &[f64],
    tolerance: f64,
    filling: &mut Filling,
) -> Option<()> {
    use manifold_rust::{linalg::Vec2, polygon::triangulate_idx, types::PolyVert};
    let total: f64 = areas.iter().sum();
    let backward = total < 0.0;
    let vertex = |&number: &u32| PolyVert {
        pos: Vec2::new(flat(number).x * total.signum(), flat(number).y),
        idx: number as i32,
    };
    let polygons: Vec<Vec<PolyVert>> =
        rings.iter().map(|ring| ring.iter().map(vertex).collect()).collect();
    let triangles: Vec<[u32; 3]> = triangulate_idx(&polygons, tolerance, false)
        .iter()
        .map(|triangle| [triangle.x, triangle.y, triangle.z].map(|corner| corner as u32))
        .collect();
    let covered: f64 = triangles
        .iter()
        .map(|triangle| twice_area(triangle.map(flat).into_iter()).abs())
        .sum();
    let perimeter: f64 = rings
        .iter()
        .flat_map(|ring| sides(ring))
        .map(|[from, to]| flat(from).distance(flat(to)))
        .sum();
    (covered - total.abs() <= 8.0 * tolerance * perimeter)
        .then(|| triangles.iter().for_each(|triangle| filling.push(triangle, backward)))
}
