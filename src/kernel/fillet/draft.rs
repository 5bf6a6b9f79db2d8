//! The new points and faces of a rounding, and the cuts along which they join the old surface.

use super::patch::{Patches, Side, Spot};
use super::trace::Tracer;
use super::{FURTHEST, Fit, Misfit, Sizes};
use crate::geometry::seams::Edge;
use crate::geometry::{Bounds, Colour, Welder};
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

/// A triangle or a quadrilateral of the new surface.
#[derive(Clone, Copy)]
pub struct NewFace {
    /// A triangle repeats a corner.
    pub corners: [u32; 4],
    pub colour: Option<Colour>,
    /// The same for the faces of one band or corner, and never 0.
    pub owner: u32,
}

/// A new stretch of a facet's border. What stays of the facet is on its left.
#[derive(Clone, Copy)]
pub struct Cut {
    pub facet: u32,
    pub edge: Edge,
}

/// A rounding as it is being put together. Its points are numbered on from the solid's.
pub struct Draft<'a> {
    pub patches: &'a Patches<'a>,
    pub sizes: &'a Sizes,
    pub faces: Vec<NewFace>,
    pub cuts: Vec<Cut>,
    /// For a side of a new face, the points at which it crosses from one facet to the next.
    pub detours: FxHashMap<Edge, Vec<u32>>,
    on_creases: FxHashSet<u32>,
    /// Round all that a rounding could reach.
    bounds: Bounds,
    has_strayed: bool,
    welder: Welder,
    owner: u32,
}

impl<'a> Draft<'a> {
    /// With nothing in it yet.
    pub fn new(patches: &'a Patches<'a>, sizes: &'a Sizes) -> Self {
        Self {
            patches,
            sizes,
            faces: Vec::new(),
            cuts: Vec::new(),
            detours: FxHashMap::default(),
            on_creases: FxHashSet::default(),
            bounds: patches.surface.solid.bounds().grown(FURTHEST * sizes.size),
            has_strayed: false,
            welder: Welder::new(patches.surface.noise, 1 << 10),
            owner: 0,
        }
    }

    fn old_points(&self) -> &'a [DVec3] {
        &self.patches.surface.solid.points
    }

    /// The solid's points, and then the new ones.
    pub fn points(&self) -> Vec<DVec3> {
        [self.old_points(), &self.welder.points].concat()
    }

    /// Where the point of that number is.
    pub fn position(&self, point: u32) -> DVec3 {
        let old = self.old_points();
        let new = || self.welder.points[point as usize - old.len()];
        old.get(point as usize).copied().unwrap_or_else(new)
    }

    /// Numbers a point that is off the old surface.
    pub fn point(&mut self, position: DVec3) -> u32 {
        // Lines that are all but parallel meet far away, or nowhere.
        let is_near = self.bounds.meets(&Bounds::point(position)) && position.is_finite();
        self.has_strayed |= !is_near;
        let position = if is_near { position } else { self.bounds.min };
        self.old_points().len() as u32 + self.welder.number(position)
    }

    /// A misfit `at` that place, if any point so far is nowhere near the solid.
    pub fn require_near(&self, at: DVec3) -> Fit<()> {
        if self.has_strayed { Err(Misfit(at)) } else { Ok(()) }
    }

    fn spot(&mut self, spot: Spot) -> u32 {
        match spot {
            Spot::Vertex(point) => point,
            Spot::At(position) => self.point(position),
        }
    }

    /// Numbers the point of a side that is under `position`.
    pub fn point_on(&mut self, side: Side, position: DVec3) -> u32 {
        let plane = self.patches.plane_under(side, position, self.sizes.reach);
        let foot = plane.map_or(position, |plane| plane.foot(position));
        self.spot(self.patches.settle(side, foot, self.sizes.snap))
    }

    /// The colour of a side under `position`.
    pub fn colour_on(&self, side: Side, position: DVec3) -> Option<Colour> {
        let facet = self.patches.facet_under(side, position, self.sizes.reach)?;
        self.patches.surface.facets[facet as usize].colour
    }

    /// The faces that follow belong to another band or corner.
    pub fn start_owner(&mut self) {
        self.owner += 1;
    }

    /// Adds a face that is counter-clockwise from outside.
    pub fn quadrilateral(&mut self, corners: [u32; 4], colour: Option<Colour>) {
        self.faces.push(NewFace { corners, colour, owner: self.owner });
    }

    /// Adds a face that is counter-clockwise from outside.
    pub fn triangle(&mut self, [a, b, c]: [u32; 3], colour: Option<Colour>) {
        self.quadrilateral([a, b, c, c], colour);
    }

    /// Adds the [`faces_between`] two rows, with a colour for each half.
    pub fn join_rows(&mut self, left: &[u32], right: &[u32], colours: [Option<Colour>; 2]) {
        for (corners, half) in faces_between(left, right) {
            self.quadrilateral(corners, colours[half]);
        }
    }

    /// Lets new faces meet at any angle along a path through these points.
    pub fn allow_crease(&mut self, path: &[u32]) {
        self.on_creases.extend(path);
    }

    /// Whether [`Self::allow_crease`] was told of both ends of `edge`.
    pub fn may_be_crease(&self, edge: Edge) -> bool {
        edge.iter().all(|point| self.on_creases.contains(point))
    }

    /// Cuts a side between two of its points, keeping what is on the left.
    pub fn cut(&mut self, side: Side, edge: Edge) -> Fit<()> {
        self.cut_toward(side, edge, side.normal)
    }

    /// As [`Self::cut`], where the line between the points is carried `toward` the side.
    pub fn cut_toward(&mut self, side: Side, [from, to]: Edge, toward: DVec3) -> Fit<()> {
        if from == to {
            return Ok(());
        }
        let ends = [from, to].map(|point| self.position(point));
        // The line is on the surface already, so nothing on another side is nearer to it.
        let side = Side { rival: DVec3::ZERO, ..side };
        let tracer = Tracer { patches: self.patches, sizes: self.sizes, side, ends, toward };
        let trace = tracer.trace().ok_or(Misfit(ends[0].midpoint(ends[1])))?;
        let mut path = vec![from];
        path.extend(trace.stops.iter().map(|stop| self.spot(stop.spot)));
        path.push(to);
        for (pair, &facet) in path.windows(2).zip(&trace.facets) {
            self.cuts
                .extend((pair[0] != pair[1]).then_some(Cut { facet, edge: [pair[0], pair[1]] }));
        }
        path.dedup();
        if path.len() > 2 {
            self.detours.insert([from, to], path[1..path.len() - 1].to_vec());
        }
        Ok(())
    }

    /// Cuts a side from one point to another by way of a third, which a new face's side follows.
    pub fn detour_by(&mut self, side: Side, [from, by, to]: [u32; 3]) -> Fit<()> {
        self.detours.insert([from, to], vec![by]);
        self.cut(side, [from, by])?;
        self.cut(side, [by, to])
    }

    /// Adds a crease between the sides on its left and on its right, where they would meet.
    pub fn crease(&mut self, [left, right]: [Side; 2], [from, to]: Edge) -> Fit<()> {
        if self.patches.only_facet(left).is_some() && self.patches.only_facet(right).is_none() {
            return self.crease([right, left], [to, from]);
        }
        self.cut_toward(left, [from, to], left.normal.reject_from_normalized(right.normal))?;
        let stops = self.detours.get(&[from, to]).cloned().unwrap_or_default();
        let path = [&[from], &stops[..], &[to]].concat();
        for pair in path.windows(2) {
            self.cut_toward(
                right,
                [pair[1], pair[0]],
                right.normal.reject_from_normalized(left.normal),
            )?;
        }
        Ok(())
    }
}

/// The faces between two rows that run the same way, with `left` on their left. Each comes with the
/// half of the way, 0 or 1, that it is in.
pub fn faces_between(left: &[u32], right: &[u32]) -> Vec<([u32; 4], usize)> {
    let [left_steps, right_steps] = [left, right].map(|row| row.len() - 1);
    let mut faces = Vec::with_capacity(left_steps + right_steps);
    let (mut on_left, mut on_right) = (0, 0);
    while on_left < left_steps || on_right < right_steps {
        // The middle of each row's next step as a share of that row, over one denominator.
        let middles = [(2 * on_left + 1) * right_steps, (2 * on_right + 1) * left_steps];
        let steps_left =
            on_left < left_steps && (middles[0] <= middles[1] || on_right == right_steps);
        let steps_right = on_right < right_steps && (middles[1] <= middles[0] || !steps_left);
        let next_left = on_left + usize::from(steps_left);
        let next_right = on_right + usize::from(steps_right);
        let half =
            usize::from(on_left + next_left + on_right + next_right > left_steps + right_steps);
        faces.push(([left[on_left], right[on_right], right[next_right], left[next_left]], half));
        (on_left, on_right) = (next_left, next_right);
    }
    faces
}
