//! The closed surface of a relief.
//!
//! Each cell between four samples is two triangles, always with the same diagonal, so that every
//! sample weighs the same in the volume. Level areas are merged as the squares of a quadtree; a
//! square that has its neighbours' corners along its sides is a fan about its middle.

use super::Grid;
use crate::diagnostic::{Problem, Result};
use crate::geometry::{Plane, Polyhedron, place, sides, triangulate, within_coordinates};
use glam::{DVec3, IVec2};

/// A thickness under this many millimetres is none.
const THINNEST: f64 = 1e-6;
/// The samples that share an edge with one, counter-clockwise.
const NEIGHBOURS: [[i32; 2]; 6] = [[1, 0], [1, 1], [0, 1], [-1, 0], [-1, -1], [0, -1]];
/// The directions of a square's sides, counter-clockwise from its lowest corner.
const SIDES: [IVec2; 4] = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];

/// Samples that are `pitch` apart from the origin, and `base + height · value` thick.
pub struct Relief {
    pub grid: Grid,
    pub pitch: f64,
    pub height: f64,
    pub base: f64,
}

/// One cell, or a level square of them.
#[derive(Clone, Copy)]
struct Square {
    corner: IVec2,
    side: i32,
}

/// A surface in the making.
struct Builder<'a> {
    relief: &'a Relief,
    /// For each sample, whether it is the corner of a square.
    is_corner: Vec<bool>,
    /// For each sample, the number of its point on the top, once it has one.
    tops: Vec<Option<u32>>,
    /// The same, on the bottom.
    bottoms: Vec<Option<u32>>,
    surface: Polyhedron,
}

impl Relief {
    /// Fails if it has no thickness at all, or none at a place where it would touch itself.
    pub fn surface(&self) -> Result<Polyhedron> {
        let Grid { columns, rows, values } = &self.grid;
        assert!(*columns >= 2 && *rows >= 2 && values.len() == columns * rows);
        let far = self.last().as_dvec2() * self.pitch;
        within_coordinates([far.extend(self.base + self.height)])?;
        let has_gaps = self.check_gaps()?;
        let squares = self.squares();
        let mut builder = Builder::new(self, &squares);
        for &square in &squares {
            builder.add_square(square, has_gaps);
        }
        let border = builder.corners_round(IVec2::ZERO, self.last());
        builder.add_walls(&border);
        if !has_gaps {
            builder.add_floor(&border)?;
        }
        builder.surface.drop_unused_points();
        debug_assert!(builder.surface.is_balanced());
        Ok(builder.surface)
    }

    /// The sample at the back right.
    fn last(&self) -> IVec2 {
        IVec2::new(self.grid.columns as i32, self.grid.rows as i32) - 1
    }

    fn index(&self, sample: IVec2) -> usize {
        (self.grid.rows - 1 - sample.y as usize) * self.grid.columns + sample.x as usize
    }

    fn thickness(&self, sample: IVec2) -> f64 {
        let thickness = self.base + self.height * self.grid.values[self.index(sample)];
        if thickness < THINNEST { 0.0 } else { thickness }
    }

    fn point(&self, sample: IVec2, z: f64) -> DVec3 {
        (sample.as_dvec2() * self.pitch).extend(z)
    }

    /// Whether any sample has no thickness.
    fn check_gaps(&self) -> Result<bool> {
        let help = "give a `base:` above 0, which it has everywhere";
        let mut gaps = 0;
        for sample in samples(IVec2::ZERO, self.last()) {
            if self.thickness(sample) > 0.0 {
                continue;
            }
            gaps += 1;
            if self.is_pinched(sample) {
                let place = place(self.point(sample, 0.0));
                let message = format!("this relief has no thickness at {place}, so touches itself");
                return Err(Problem::new(message).help(help));
            }
        }
        if gaps == self.grid.values.len() {
            return Err(Problem::new("this relief has no thickness anywhere").help(help));
        }
        Ok(gaps > 0)
    }

    /// Whether a sample of no thickness is anything but a point on one rim of the solid.
    fn is_pinched(&self, sample: IVec2) -> bool {
        let is_thick = NEIGHBOURS.map(|step| {
            let other = sample + IVec2::from(step);
            let is_inside = other.min_element() >= 0 && other.cmple(self.last()).all();
            is_inside.then(|| self.thickness(other) > 0.0)
        });
        let thick = is_thick.iter().filter(|&&each| each == Some(true)).count();
        let runs = sides(&is_thick).filter(|&[from, to]| from != to && to == Some(true));
        // With five, the edge to the sixth has no thickness, and has the solid on both sides.
        thick >= 5 || runs.count() > 1
    }

    /// Squares that cover the cells, each as large as is level.
    fn squares(&self) -> Vec<Square> {
        let last = self.last();
        let side = last.max_element().unsigned_abs().next_power_of_two() as i32;
        let mut pending = vec![Square { corner: IVec2::ZERO, side }];
        let mut squares = Vec::new();
        while let Some(square @ Square { corner, side }) = pending.pop() {
            if corner.cmpge(last).any() {
                continue;
            }
            if side == 1 || (corner + side).cmple(last).all() && self.is_level(square) {
                squares.push(square);
                continue;
            }
            let side = side / 2;
            for quarter in samples(IVec2::ZERO, IVec2::ONE) {
                pending.push(Square { corner: corner + quarter * side, side });
            }
        }
        squares
    }

    fn is_level(&self, Square { corner, side }: Square) -> bool {
        let level = self.thickness(corner);
        samples(corner, corner + side).all(|sample| self.thickness(sample) == level)
    }
}

/// Those of a rectangle, with its sides.
fn samples(low: IVec2, high: IVec2) -> impl Iterator<Item = IVec2> {
    (low.y..=high.y).flat_map(move |y| (low.x..=high.x).map(move |x| IVec2::new(x, y)))
}

impl<'a> Builder<'a> {
    fn new(relief: &'a Relief, squares: &[Square]) -> Self {
        let count = relief.grid.values.len();
        let mut is_corner = vec![false; count];
        for square in squares {
            for step in samples(IVec2::ZERO, IVec2::ONE) {
                is_corner[relief.index(square.corner + step * square.side)] = true;
            }
        }
        Self {
            relief,
            is_corner,
            tops: vec![None; count],
            bottoms: vec![None; count],
            surface: Polyhedron::default(),
        }
    }

    fn top(&mut self, sample: IVec2) -> u32 {
        let point = self.relief.point(sample, self.relief.thickness(sample));
        let slot = &mut self.tops[self.relief.index(sample)];
        numbered(slot, point, &mut self.surface.points)
    }

    /// Where there is no thickness, the top's own point.
    fn bottom(&mut self, sample: IVec2) -> u32 {
        if self.relief.thickness(sample) == 0.0 {
            return self.top(sample);
        }
        let slot = &mut self.bottoms[self.relief.index(sample)];
        numbered(slot, self.relief.point(sample, 0.0), &mut self.surface.points)
    }

    /// The corners of squares that lie on the sides of a rectangle, counter-clockwise from `start`.
    fn corners_round(&self, start: IVec2, size: IVec2) -> Vec<IVec2> {
        let mut corners = Vec::with_capacity(4);
        let mut sample = start;
        for direction in SIDES {
            for _ in 0..direction.dot(size).abs() {
                if self.is_corner[self.relief.index(sample)] {
                    corners.push(sample);
                }
                sample += direction;
            }
        }
        corners
    }

    fn add_square(&mut self, Square { corner, side }: Square, with_floor: bool) {
        let ring = self.corners_round(corner, IVec2::splat(side));
        if let [a, b, c, d] = ring[..] {
            self.add_triangle([a, b, c], with_floor);
            self.add_triangle([a, c, d], with_floor);
            return;
        }
        for [from, to] in sides(&ring) {
            self.add_triangle([corner + side / 2, from, to], with_floor);
        }
    }

    fn add_triangle(&mut self, corners @ [a, b, c]: [IVec2; 3], with_floor: bool) {
        if corners.iter().all(|&corner| self.relief.thickness(corner) == 0.0) {
            return;
        }
        let top = corners.map(|corner| self.top(corner));
        self.surface.add(&top);
        if with_floor {
            let bottom = [c, b, a].map(|corner| self.bottom(corner));
            self.surface.add(&bottom);
        }
    }

    fn add_walls(&mut self, border: &[IVec2]) {
        for [from, to] in sides(border) {
            let wall = [self.bottom(from), self.bottom(to), self.top(to), self.top(from)];
            self.surface.add(&wall);
        }
    }

    /// The whole bottom, with no point but those of the border.
    fn add_floor(&mut self, border: &[IVec2]) -> Result<()> {
        let ring: Vec<u32> = border.iter().rev().map(|&sample| self.bottom(sample)).collect();
        let edges: Vec<[u32; 2]> = sides(&ring).collect();
        let plane = Plane { normal: DVec3::NEG_Z, offset: 0.0 };
        let tolerance = self.relief.pitch * 1e-6;
        let filling = triangulate::fill(&self.surface.points, &edges, &plane, tolerance)
            .ok_or_else(|| Problem::new("the bottom of this relief is too narrow to be filled"))?;
        for (face, _) in filling.faces() {
            self.surface.add_on(plane, None, face.iter().copied());
        }
        Ok(())
    }
}

/// The number in `slot`, where `point` is put if it has none yet.
fn numbered(slot: &mut Option<u32>, point: DVec3, points: &mut Vec<DVec3>) -> u32 {
    *slot.get_or_insert_with(|| {
        points.push(point);
        points.len() as u32 - 1
    })
}
