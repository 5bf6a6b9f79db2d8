//! The smooth parts of a surface, between its edges, and what lies nearest to a point on one.

use super::edges::Edges;
use super::surface::Surface;
use crate::geometry::{Bounds, Bvh, Plane, UnionFind, nearest_on_segment};
use glam::DVec3;
use std::cell::Cell;
use std::sync::OnceLock;

/// The cosine of the angle past which a facet faces another way than was asked for.
const FACING: f64 = 0.3;
/// The most facets that a search goes on across, from the nearest.
const LONGEST_WALK: usize = 24;

/// Facets that join with no edge between them. It goes on past its border in their planes.
#[derive(Default)]
struct Patch {
    facets: Vec<u32>,
    /// The borders of its facets. A crease between two of them is here twice.
    borders: Vec<u32>,
    faces: OnceLock<(Vec<u32>, Bvh)>,
    border_tree: OnceLock<Bvh>,
}

/// Every patch of a surface.
pub struct Patches<'a> {
    pub surface: &'a Surface<'a>,
    pub edges: &'a Edges,
    patches: Vec<Patch>,
    patch_of_facet: Vec<u32>,
    /// For each point, whether an edge passes through it.
    is_on_edge: Vec<bool>,
}

/// A patch, and the way that it faces near some place. One patch can reach round to both sides of
/// an edge, and the normals tell those apart.
#[derive(Clone, Copy)]
pub struct Side {
    pub patch: u32,
    pub normal: DVec3,
    /// That of the other side, or zero.
    pub rival: DVec3,
}

/// Where a point was drawn to.
#[derive(Clone, Copy)]
pub enum Spot {
    /// One of the solid's own points.
    Vertex(u32),
    At(DVec3),
}

impl<'a> Patches<'a> {
    /// Parts `surface` along its `edges`.
    pub fn new(surface: &'a Surface<'a>, edges: &'a Edges) -> Self {
        let borders: Vec<u32> = surface
            .half_edge_numbers()
            .filter(|&number| surface.is_border(number))
            .collect();
        let mut joined = UnionFind::new(surface.facets.len());
        let mut is_on_edge = vec![false; surface.solid.points.len()];
        for &border in &borders {
            let half_edge = surface.half_edge(border);
            match half_edge.twin.filter(|_| !edges.is_sharp[border as usize]) {
                Some(twin) => joined.join(surface.left(border), surface.left(twin)),
                None => is_on_edge[half_edge.from as usize] = true,
            }
        }
        let (patch_of_facet, count) = joined.labels();
        let mut patches: Vec<Patch> = std::iter::repeat_with(Patch::default).take(count).collect();
        for (facet, &patch) in (0..).zip(&patch_of_facet) {
            patches[patch as usize].facets.push(facet);
        }
        for border in borders {
            patches[patch_of_facet[surface.left(border) as usize] as usize]
                .borders
                .push(border);
        }
        Self { surface, edges, patches, patch_of_facet, is_on_edge }
    }

    /// The side that `facet` is part of, facing as that does.
    pub fn side_at(&self, facet: u32) -> Side {
        Side {
            patch: self.patch_of_facet[facet as usize],
            normal: self.surface.plane(facet).normal,
            rival: DVec3::ZERO,
        }
    }

    /// The sides at two facets that an edge runs between.
    pub fn sides_at(&self, facets: [u32; 2]) -> [Side; 2] {
        let [left, right] = facets.map(|facet| self.side_at(facet));
        [Side { rival: right.normal, ..left }, Side { rival: left.normal, ..right }]
    }

    /// The one facet of a side that has no more.
    pub fn only_facet(&self, side: Side) -> Option<u32> {
        let facets = &self.patches[side.patch as usize].facets;
        (facets.len() == 1).then_some(facets[0])
    }

    /// Whether a border lies between two facets of one patch.
    pub fn is_smooth(&self, border: u32) -> bool {
        self.surface.half_edge(border).twin.is_some() && !self.edges.is_sharp[border as usize]
    }

    /// Whether an edge passes through the solid's point of that number.
    pub fn is_on_edge(&self, point: u32) -> bool {
        self.is_on_edge[point as usize]
    }

    /// Whether `facet` faces as `side` does.
    pub fn faces_as(&self, facet: u32, side: Side) -> bool {
        let normal = self.surface.plane(facet).normal;
        normal.dot(side.normal) > normal.dot(side.rival).max(FACING)
    }

    /// Reports the borders of a side's facets whose boxes meet `around`.
    pub fn borders_near(&self, side: Side, around: &Bounds, mut found: impl FnMut(u32)) {
        let patch = &self.patches[side.patch as usize];
        let tree = patch.border_tree.get_or_init(|| {
            let ends = patch.borders.iter().map(|&border| self.surface.ends(border));
            Bvh::new(ends.map(Bounds::of).collect())
        });
        tree.near(around, |item| found(patch.borders[item as usize]));
    }

    /// The point of a side that is nearest to `point`, with its facet.
    pub fn nearest(&self, side: Side, point: DVec3) -> Option<(u32, DVec3)> {
        let surface = self.surface;
        let patch = &self.patches[side.patch as usize];
        let (faces, tree) = patch.faces.get_or_init(|| {
            let facets = patch.facets.iter().map(|&facet| &surface.facets[facet as usize]);
            let faces: Vec<u32> = facets.flat_map(|facet| &facet.faces).copied().collect();
            let boxes = faces.iter().map(|&face| Bounds::of(surface.solid.outline(face)));
            let tree = Bvh::new(boxes.collect());
            (faces, tree)
        });
        let nearest_point = |item: u32| surface.solid.nearest_on(faces[item as usize], point);
        let facet = |item: u32| surface.facet_of(faces[item as usize]);
        let item = tree.nearest(point, |item| {
            self.faces_as(facet(item), side)
                .then(|| nearest_point(item).distance_squared(point))
        })?;
        Some((facet(item), nearest_point(item)))
    }

    /// Whether `point` is more than `margin` aside from the nearest of a side's facets.
    pub fn is_past_border(&self, side: Side, point: DVec3, margin: f64) -> bool {
        self.nearest(side, point).is_some_and(|(facet, nearest)| {
            let aside = self.surface.plane(facet).foot(point).distance(nearest);
            aside > margin.max(4.0 * self.surface.noise)
        })
    }

    /// The facet that `point` lies over. Neighbours part along the plane that halves the angle
    /// between them, and past the side's border creases go on straight for `reach`.
    pub fn facet_under(&self, side: Side, point: DVec3, reach: f64) -> Option<u32> {
        if let Some(facet) = self.only_facet(side) {
            return Some(facet);
        }
        let (mut facet, nearest) = self.nearest(side, point)?;
        let aside = self.surface.plane(facet).foot(point).distance(nearest);
        if aside > self.surface.noise {
            for _ in 0..LONGEST_WALK {
                let Some(next) = self.step_toward(side, facet, point, aside, reach) else { break };
                facet = next;
            }
        }
        Some(facet)
    }

    /// The neighbour of `facet` across the nearest crease that `point` is beyond.
    fn step_toward(
        &self,
        side: Side,
        facet: u32,
        point: DVec3,
        aside: f64,
        reach: f64,
    ) -> Option<u32> {
        let surface = self.surface;
        let foot = surface.plane(facet).foot(point);
        let best = Cell::new((2.0 * aside + reach, None));
        self.borders_near(side, &Bounds::point(foot).grown(best.get().0), |crease| {
            if surface.left(crease) != facet || !self.is_smooth(crease) {
                return;
            }
            let [from, to] = surface.ends(crease);
            let [_, beyond] = surface.beside(crease);
            let between = surface.plane(facet).normal + surface.plane(beyond).normal;
            let outward = surface.direction(crease).cross(between);
            let distance = nearest_on_segment(foot, from, to).distance(foot);
            let half_edge = surface.half_edge(crease);
            let goes_on = self.is_on_edge(half_edge.from) || self.is_on_edge(half_edge.to);
            if outward.dot(point - from) > surface.noise
                && (goes_on || distance <= 2.0 * aside)
                && distance < best.get().0
                && self.faces_as(beyond, side)
            {
                best.set((distance, Some(beyond)));
            }
        });
        best.get().1
    }

    /// The plane of [`Self::facet_under`].
    pub fn plane_under(&self, side: Side, point: DVec3, reach: f64) -> Option<Plane> {
        self.facet_under(side, point, reach)
            .map(|facet| *self.surface.plane(facet))
    }

    /// Draws a point of a side to a vertex or a border within `snap`, so that no sliver is left
    /// between them.
    pub fn settle(&self, side: Side, point: DVec3, snap: f64) -> Spot {
        let surface = self.surface;
        let mut vertex = (snap, None);
        let mut on_border = (snap, point);
        self.borders_near(side, &Bounds::point(point).grown(snap), |border| {
            let [from, to] = surface.ends(border);
            if from.distance(point) < vertex.0 {
                vertex = (from.distance(point), Some(surface.half_edge(border).from));
            }
            let nearest = nearest_on_segment(point, from, to);
            if nearest.distance(point) < on_border.0 {
                on_border = (nearest.distance(point), nearest);
            }
        });
        vertex.1.map_or(Spot::At(on_border.1), Spot::Vertex)
    }
}

impl Side {
    /// The side as it faces halfway to another place on it.
    pub fn midway_to(self, other: Self) -> Self {
        Self {
            patch: self.patch,
            normal: (self.normal + other.normal).normalize_or(self.normal),
            rival: (self.rival + other.rival).normalize_or_zero(),
        }
    }
}
