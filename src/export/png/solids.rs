//! Draws the solids: their faces, the cut of a section, the marks, and last their edges.

use super::canvas::{Pen, mixed};
use super::{Marks, Painter, Solid};
use crate::geometry::{Colour, Patch, Plane, fan, sides};
use crate::mesh::{CREASE_COSINE, Mesh};
use glam::{DVec2, DVec3};

const UNCOLOURED: Colour = [232, 178, 84];
/// Where edges cover more of the picture than this, as on a thread, they fade.
const CROWDED: f64 = 0.24;
/// How much of a hidden mark shows through.
const FAINT: f64 = 0.4;

impl Solid<'_> {
    fn colour(&self) -> Colour {
        self.colour.unwrap_or(UNCOLOURED)
    }
}

impl Painter<'_> {
    /// Draws all but the words.
    pub(super) fn draw_solids(&mut self) {
        let figure = self.figure;
        for solid in &figure.solids {
            self.draw_faces(solid);
        }
        for marks in &figure.marks {
            self.draw_marks(marks);
        }
        self.canvas.lay_sheet(0.0, |_| FAINT);
        for solid in &figure.solids {
            self.draw_edges(solid);
        }
        self.canvas
            .lay_sheet(8.0 * self.unit, |share| (CROWDED / share).powi(2).min(1.0));
    }

    fn faces_eye(&self, normal: DVec3) -> bool {
        (self.camera.turn * normal).z > 1e-9
    }

    fn shaded(&self, colour: Colour, normal: DVec3) -> Colour {
        let normal = self.camera.turn * normal;
        let lamp = DVec3::new(-0.35, 0.6, 0.72).normalize();
        lit(colour, 0.34 + 0.5 * normal.dot(lamp).max(0.0) + 0.16 * normal.z)
    }

    /// Draws what the section leaves of a convex polygon, so many units toward the eye.
    fn polygon(&mut self, corners: &[DVec3], lift: f64, pen: Pen) {
        let kept = self
            .figure
            .section
            .map(|plane| Patch(corners.to_vec()).behind(plane, 0.0));
        let corners = kept.as_ref().map_or(corners, |kept| &kept.0);
        if corners.len() > 2 {
            for triangle in fan(corners) {
                self.canvas
                    .triangle(triangle.map(|corner| self.lifted(corner, lift)), pen);
            }
        }
    }

    fn lifted(&self, point: DVec3, lift: f64) -> DVec3 {
        self.camera.project(point) + DVec3::Z * lift * self.unit
    }

    fn draw_faces(&mut self, solid: &Solid) {
        let mesh = &solid.mesh.mesh;
        for triangle in 0..mesh.triangles.len() {
            let normal = mesh.area_vector(triangle).normalize_or_zero();
            if self.faces_eye(normal) {
                let colour = self.shaded(
                    mesh.colour(triangle)
                        .filter(|_| solid.has_painted_faces)
                        .unwrap_or(solid.colour()),
                    normal,
                );
                self.polygon(&mesh.corners(triangle), 0.0, Pen::Solid(colour));
            }
        }
        let Some(plane) = self.figure.section else { return };
        // Lifted, so that the cut covers a face of another colour that lies in its plane.
        let border = Vec::from_iter(
            cut_sides(mesh, plane).map(|side| side.map(|end| self.lifted(end, 0.05))),
        );
        let colour = mixed(solid.colour(), [255; 3], 0.25);
        let (plain, hatched) = (lit(colour, 0.95), lit(colour, 0.6));
        let pitch = 9.0 * self.unit;
        let pen_at = |place: DVec2| {
            Pen::Solid(if (place.element_sum() / pitch).fract() < 0.2 {
                hatched
            } else {
                plain
            })
        };
        self.canvas.fill(&border, pen_at);
    }

    fn draw_marks(&mut self, marks: &Marks) {
        for patch in &marks.patches {
            let normal = Plane::through(patch.iter().copied()).normal;
            let seen = self
                .faces_eye(normal)
                .then(|| Pen::Solid(self.shaded(marks.colour, normal)));
            for pen in [Pen::Hidden(marks.colour)].into_iter().chain(seen) {
                self.polygon(patch, 0.5, pen);
                // So that a sliver shows too.
                for side in sides(patch) {
                    self.edge(side, 1.0, 2.5, pen);
                }
            }
        }
        for &dot in &marks.dots {
            if self.figure.section.is_none_or(|plane| plane.distance(dot) <= 0.0) {
                for pen in [Pen::Hidden(marks.colour), Pen::Solid(marks.colour)] {
                    self.canvas.line([self.lifted(dot, 6.0); 2], 7.0 * self.unit, pen);
                }
            }
        }
    }

    fn draw_edges(&mut self, solid: &Solid) {
        let mesh = &solid.mesh.mesh;
        let pen = Pen::Sheet(lit(solid.colour(), 0.25));
        let normals = mesh.normals();
        for (half_edge, &twin) in (0..).zip(&solid.mesh.topology.twins) {
            let (ours, theirs) = (normals[half_edge as usize / 3], normals[twin as usize / 3]);
            let is_crease = half_edge < twin && ours.dot(theirs) < CREASE_COSINE;
            if self.faces_eye(ours) && (is_crease || !self.faces_eye(theirs)) {
                self.edge(
                    mesh.half_edge(half_edge).map(|end| mesh.points[end as usize]),
                    2.0,
                    1.2,
                    pen,
                );
            }
        }
        for side in self
            .figure
            .section
            .into_iter()
            .flat_map(|plane| cut_sides(mesh, plane))
        {
            self.canvas
                .line(side.map(|end| self.lifted(end, 2.0)), 1.2 * self.unit, pen);
        }
    }

    /// Draws what the section leaves of a line. The `lift` keeps the faces beside it from hiding
    /// it.
    fn edge(&mut self, mut ends: [DVec3; 2], lift: f64, width: f64, pen: Pen) {
        if let Some(plane) = self.figure.section
            && let Some(cut) = ends.iter().position(|&end| plane.distance(end) > 0.0)
        {
            let Some(point) = through(ends, plane) else { return };
            ends[cut] = point;
        }
        self.canvas
            .line(ends.map(|end| self.lifted(end, lift)), width * self.unit, pen);
    }
}

fn lit(colour: Colour, light: f64) -> Colour {
    colour.map(|part| (f64::from(part) * light + 22.0 * light * light) as u8)
}

/// The sides of the outline in which `plane` cuts a mesh, in no order.
fn cut_sides(mesh: &Mesh, plane: Plane) -> impl Iterator<Item = [DVec3; 2]> {
    (0..mesh.triangles.len()).filter_map(move |triangle| {
        let corners = mesh.corners(triangle);
        let mut points = sides(&corners).filter_map(|side| through(side, plane));
        Some([points.next()?, points.next()?])
    })
}

/// Where an edge passes out of what `plane` keeps. It is the same from either end.
fn through([a, b]: [DVec3; 2], plane: Plane) -> Option<DVec3> {
    let (kept, cut) = if plane.distance(a) <= 0.0 { (a, b) } else { (b, a) };
    let (depth, height) = (plane.distance(kept), plane.distance(cut));
    (depth <= 0.0 && height > 0.0).then(|| kept.lerp(cut, depth / (depth - height)))
}
