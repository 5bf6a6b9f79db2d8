//! Cuts a planar region, given by its border, into convex faces that use every point of the border.

use super::seams::{self, Edge};
use super::{Plane, sides};
use glam::{DMat2, DVec2, DVec3};
use rustc_hash::FxHashMap;
use spade::handles::DirectedEdgeHandle;
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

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

    /// How many faces it has.
    pub fn face_count(&self) -> usize {
        self.faces.len()
    }

    /// Each face's corners, and whether it faces the back of the plane.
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
    fill_more(Filling::default(), points, border, plane, tolerance)
}

/// As [`fill`], with the new faces after those of `filling`.
pub fn fill_more(
    filling: Filling,
    points: &[DVec3],
    border: &[Edge],
    plane: &Plane,
    tolerance: f64,
) -> Option<Filling> {
    let project = plane.projection();
    let locate = |corner: u32| project(points[corner as usize]);
    let rings = seams::loops(border)?;
    let area_of = |ring: &Vec<u32>| twice_area(ring.iter().map(|&corner| locate(corner)));
    let areas: Vec<f64> = rings.iter().map(area_of).collect();
    let has_holes = areas.iter().any(|&area| (area > 0.0) != (areas[0] > 0.0));
    let mut filler = Filler { locate, tolerance, filling };
    if has_holes {
        filler
            .delaunay(border)
            .or_else(|| filler.clip_ears_loosely(&rings, &areas))?;
    } else {
        for (ring, &area) in rings.iter().zip(&areas) {
            filler.fill_loop(ring, area)?;
        }
    }
    Some(filler.filling)
}

/// Positive if the loop runs counter-clockwise, and zero if it has no points.
pub fn twice_area(mut ring: impl Iterator<Item = DVec2>) -> f64 {
    let Some(first) = ring.next() else { return 0.0 };
    let mut sum = 0.0;
    let mut previous = DVec2::ZERO;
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

/// Whether a loop turns the way of `sign` at every corner, and by more than `tolerance`.
pub fn is_strictly_convex(corners: &[DVec2], sign: f64, tolerance: f64) -> bool {
    let count = corners.len();
    (0..count).all(|at| {
        let triangle = [corners[at], corners[(at + 1) % count], corners[(at + 2) % count]];
        is_plump(triangle, sign, tolerance)
    })
}

/// The ways to fill a region. One that gives `None` has added nothing.
struct Filler<Locate> {
    /// Where a numbered point is in the plane.
    locate: Locate,
    tolerance: f64,
    filling: Filling,
}

impl<Locate: Fn(u32) -> DVec2> Filler<Locate> {
    /// Fills a loop with no hole, in the quickest way that serves.
    fn fill_loop(&mut self, ring: &Vec<u32>, area: f64) -> Option<()> {
        let corners: Vec<DVec2> = ring.iter().map(|&corner| (self.locate)(corner)).collect();
        if ring.len() == 3 || is_strictly_convex(&corners, area.signum(), self.tolerance) {
            self.filling.push(ring, area < 0.0);
            return Some(());
        }
        self.clip_ears(ring, &corners, area)
            .or_else(|| self.delaunay(&sides(ring).collect::<Vec<_>>()))
            .or_else(|| self.clip_ears_loosely(std::slice::from_ref(ring), &[area]))
    }

    fn clip_ears(&mut self, ring: &[u32], corners: &[DVec2], area: f64) -> Option<()> {
        if ring.len() > EAR_CLIPPING_POINTS {
            return None;
        }
        let mut indices: Vec<u32> = Vec::with_capacity(3 * ring.len());
        earcut::Earcut::new().earcut(corners.iter().map(DVec2::to_array), &[], &mut indices);
        let triangles = indices.as_chunks::<3>().0;
        // Ear clipping drops corners in a line, and makes slivers of those that nearly are.
        let is_sound = |triangle: &[u32; 3]| {
            is_plump(triangle.map(|at| corners[at as usize]), 1.0, self.tolerance * 256.0)
        };
        if triangles.len() != ring.len() - 2 || !triangles.iter().all(is_sound) {
            return None;
        }
        for triangle in triangles {
            self.filling
                .push_triangle(triangle.map(|at| ring[at as usize]), area < 0.0);
        }
        Some(())
    }

    /// Triangulates the plane, then keeps the triangles that the border winds round.
    fn delaunay(&mut self, border: &[Edge]) -> Option<()> {
        let mut constraints = Constraints::of(border);
        let mesh = constraints.triangulate(&self.locate)?;
        let windings = constraints.windings(&mesh)?;
        for face in mesh.inner_faces() {
            if let Some(winding @ (1 | -1)) = windings[face.index()] {
                let corners = face.vertices().map(|corner| constraints.numbers[corner.index()]);
                self.filling.push_triangle(corners, winding < 0);
            }
        }
        Some(())
    }

    /// The last resort, for a border that crosses itself by a hair: Manifold's ear clipper always
    /// matches the border's edges. The result stands only if its triangles overlap by no more than
    /// that hair.
    fn clip_ears_loosely(&mut self, rings: &[Vec<u32>], areas: &[f64]) -> Option<()> {
        use manifold_rust::{linalg::Vec2, polygon::triangulate_idx, types::PolyVert};
        let locate = &self.locate;
        let total: f64 = areas.iter().sum();
        let vertex = |&number: &u32| PolyVert {
            pos: Vec2::new(locate(number).x * total.signum(), locate(number).y),
            idx: number as i32,
        };
        let polygons: Vec<Vec<PolyVert>> =
            rings.iter().map(|ring| ring.iter().map(vertex).collect()).collect();
        let triangles: Vec<[u32; 3]> = triangulate_idx(&polygons, self.tolerance, false)
            .iter()
            .map(|triangle| [triangle.x, triangle.y, triangle.z].map(|corner| corner as u32))
            .collect();
        let pieces = triangles
            .iter()
            .map(|triangle| twice_area(triangle.map(locate).into_iter()));
        let covered: f64 = pieces.map(f64::abs).sum();
        let edges = rings.iter().flat_map(|ring| sides(ring));
        let perimeter: f64 = edges.map(|[from, to]| locate(from).distance(locate(to))).sum();
        let is_sound = covered - total.abs() <= 8.0 * self.tolerance * perimeter;
        if !is_sound {
            return None;
        }
        for triangle in &triangles {
            self.filling.push(triangle, total < 0.0);
        }
        Some(())
    }
}

/// A point of a [`Cdt`]. With spade's own type, burin would be linked to the unoptimised copy of
/// the triangulation that parry has.
pub struct Site(pub DVec2);

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.0.to_array().into()
    }
}

impl Site {
    /// At `point`, or at zero along an axis where that is too small for spade.
    pub fn at(point: DVec2) -> Self {
        Self(<[f64; 2]>::from(spade::mitigate_underflow(point.to_array().into())).into())
    }
}

/// A constrained Delaunay triangulation of the plane.
type Cdt = ConstrainedDelaunayTriangulation<Site>;

/// One way along an edge of a [`Cdt`].
type HalfEdge<'a> = DirectedEdgeHandle<'a, Site, (), CdtEdge<()>, ()>;

/// A border as a [`Cdt`] takes it, with its points numbered afresh from 0.
struct Constraints {
    /// The border's own number for each point, in order.
    numbers: Vec<u32>,
    /// Each edge once, from its lower end, until the triangulation takes them.
    edges: Vec<[usize; 2]>,
    /// How many more times the border runs up each edge than down it.
    weights: FxHashMap<[usize; 2], i32>,
}

impl Constraints {
    fn of(border: &[Edge]) -> Self {
        let mut numbers: Vec<u32> = border.iter().map(|edge| edge[0]).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let mut weights = FxHashMap::with_capacity_and_hasher(border.len(), Default::default());
        let mut edges = Vec::with_capacity(border.len());
        for edge in border {
            let [from, to] = edge.map(|number| numbers.partition_point(|&other| other < number));
            let rising = [from.min(to), from.max(to)];
            let weight = weights.entry(rising).or_insert_with(|| {
                edges.push(rising);
                0
            });
            *weight += if from < to { 1 } else { -1 };
        }
        Self { numbers, edges, weights }
    }

    /// `None` if edges cross, points coincide, or all lie in one line.
    fn triangulate(&mut self, locate: impl Fn(u32) -> DVec2) -> Option<Cdt> {
        let corners = self
            .numbers
            .iter()
            .map(|&number| Site::at(SHEAR * locate(number)))
            .collect();
        let edges = std::mem::take(&mut self.edges);
        let mut crossed = false;
        let mesh = Cdt::try_bulk_load_cdt(corners, edges, |_| crossed = true).ok()?;
        let is_faithful = !crossed
            && mesh.num_vertices() == self.numbers.len()
            && mesh.num_constraints() == self.weights.len();
        (is_faithful && mesh.num_inner_faces() > 0).then_some(mesh)
    }

    /// How often the border winds round each face, by a flood from outside. `None` if ever twice.
    fn windings(&self, mesh: &Cdt) -> Option<Vec<Option<i32>>> {
        let mut windings = vec![None; mesh.num_all_faces()];
        windings[mesh.outer_face().index()] = Some(0);
        // Each entry is an edge with the face to enter on its left, and the winding on its right.
        let mut pending: Vec<_> = mesh.convex_hull().map(|edge| (edge.rev(), 0)).collect();
        while let Some((edge, beside)) = pending.pop() {
            if windings[edge.face().index()].is_some() {
                continue;
            }
            let winding: i32 = beside + self.weight_along(edge)?;
            if winding.abs() > 1 {
                return None;
            }
            windings[edge.face().index()] = Some(winding);
            pending.extend([(edge.next().rev(), winding), (edge.prev().rev(), winding)]);
        }
        Some(windings)
    }

    /// `None` for a constraint that is only part of one of the border's edges.
    fn weight_along(&self, edge: HalfEdge) -> Option<i32> {
        if !edge.is_constraint_edge() {
            return Some(0);
        }
        let (from, to) = (edge.from().index(), edge.to().index());
        let weight = *self.weights.get(&[from.min(to), from.max(to)])?;
        Some(if from < to { weight } else { -weight })
    }
}
