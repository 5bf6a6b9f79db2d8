//! A picture of a mesh, drawn in software: shaded faces, feature edges and overall dimensions.

mod canvas;

use crate::geometry::triangulate::fill;
use crate::geometry::{Bounds, Colour, Plane, fan};
use crate::mesh::Checked;
use crate::model::text;
use canvas::Canvas;
use glam::{DMat3, DVec2, DVec3};
use std::io::{Result, Write};

const BACKGROUND: Colour = [250, 250, 248];
const UNCOLOURED: Colour = [232, 178, 84];
const INK: Colour = [70, 78, 92];
/// Faces that meet at more than 28° show their edge. The coarsest circle that burin chooses turns
/// by 30°, and one of any size to see by much less.
const CREASE_COSINE: f64 = 0.883;

/// Where a picture is seen from. Every view is orthographic, and is fitted to the model's bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum View {
    /// From the front, the right and above
    #[default]
    Iso,
    /// From +Z
    Top,
    /// From -Y
    Front,
    /// From +X
    Side,
}

/// From the model's millimetres to the canvas: X right, Y down, Z toward the eye.
struct Camera {
    /// Gives right, up and toward the eye.
    turn: DMat3,
    centre: DVec3,
    scale: f64,
    middle: DVec2,
}

impl Camera {
    fn new(view: View, bounds: Bounds, size: DVec2, margin: f64) -> Self {
        let (eye, up) = match view {
            View::Iso => (DVec3::new(0.8, -1.2, 1.0).normalize(), DVec3::Z),
            View::Top => (DVec3::Z, DVec3::Y),
            View::Front => (DVec3::NEG_Y, DVec3::Z),
            View::Side => (DVec3::X, DVec3::Z),
        };
        let right = up.cross(eye).normalize();
        let turn = DMat3::from_cols(right, eye.cross(right), eye).transpose();
        let seen = Bounds::of(bounds.corners().map(|corner| turn * corner))
            .size()
            .truncate();
        let scale = ((size - DVec2::new(3.4, 2.0) * margin).max(size / 4.0) / seen).min_element();
        Self { turn, centre: bounds.centre(), scale, middle: size / 2.0 }
    }

    fn project(&self, point: DVec3) -> DVec3 {
        let seen = self.turn * (point - self.centre) * self.scale;
        DVec3::new(self.middle.x + seen.x, self.middle.y - seen.y, seen.z)
    }
}

/// Writes a picture of so many pixels, neither of which is zero.
pub fn write(
    checked: &Checked,
    [width, height]: [u32; 2],
    view: View,
    out: impl Write,
) -> Result<()> {
    let mut canvas = Canvas::new(width as usize, height as usize, BACKGROUND);
    let unit = canvas.size().min_element() / 600.0;
    let camera = Camera::new(view, checked.measures.bounds, canvas.size(), 60.0 * unit);
    draw_solid(&mut canvas, checked, &camera, unit);
    draw_dimensions(&mut canvas, checked.measures.bounds, view, &camera, unit);
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&canvas.pixels())?;
    Ok(writer.finish()?)
}

fn draw_solid(canvas: &mut Canvas, checked: &Checked, camera: &Camera, unit: f64) {
    let mesh = &checked.mesh;
    let points: Vec<DVec3> = mesh.points.iter().map(|&point| camera.project(point)).collect();
    let normals: Vec<DVec3> = (0..mesh.triangles.len())
        .map(|triangle| camera.turn * mesh.area_vector(triangle).normalize_or_zero())
        .collect();
    let faces_eye = |triangle: usize| normals[triangle].z > 1e-9;
    let shaded = |triangle: usize, light: f64| {
        let colour = mesh.colour(triangle).unwrap_or(UNCOLOURED);
        colour.map(|part| (f64::from(part) * light + 22.0 * light * light) as u8)
    };
    let lamp = DVec3::new(-0.35, 0.6, 0.72).normalize();
    for triangle in (0..normals.len()).filter(|&triangle| faces_eye(triangle)) {
        let light = 0.34 + 0.5 * normals[triangle].dot(lamp).max(0.0) + 0.16 * normals[triangle].z;
        let corners = mesh.triangles[triangle].map(|corner| points[corner as usize]);
        canvas.triangle(corners, shaded(triangle, light));
    }
    for (half_edge, &twin) in (0..).zip(&checked.topology.twins) {
        let (ours, theirs) = (half_edge as usize / 3, twin as usize / 3);
        let is_feature = !faces_eye(theirs)
            || (half_edge < twin && normals[ours].dot(normals[theirs]) < CREASE_COSINE);
        if faces_eye(ours) && is_feature {
            // Lifted toward the eye, so that the faces beside it do not hide it.
            let ends = mesh
                .half_edge(half_edge)
                .map(|point| points[point as usize] + DVec3::Z * 2.0 * unit);
            canvas.line(ends, 1.2 * unit, shaded(ours, 0.25));
        }
    }
}

/// Each visible side of the bounding box gets a line beside it, with its length.
fn draw_dimensions(canvas: &mut Canvas, bounds: Bounds, view: View, camera: &Camera, unit: f64) {
    let (x, y, z) = (DVec3::X, DVec3::Y, DVec3::Z);
    // The axis, the corner that its side starts from (0 or 1 on each axis), and the way out.
    let sides: &[(DVec3, DVec3, DVec3)] = match view {
        View::Iso => &[(x, DVec3::ZERO, -y), (y, x, x), (z, x + y, x + y * 0.667)],
        View::Top => &[(x, DVec3::ZERO, -y), (y, x, x)],
        View::Front => &[(x, DVec3::ZERO, -z), (z, x, x)],
        View::Side => &[(y, DVec3::ZERO, -z), (z, y, y)],
    };
    for &(axis, corner, outward) in sides {
        let start = bounds.min + corner * bounds.size();
        let on_top =
            |point: DVec3| camera.project(point).truncate().extend(f64::from(f32::MAX) / 2.0);
        let ends = [start, start + axis * bounds.size()].map(on_top);
        let outward = camera.project(start + outward) - camera.project(start);
        let away = outward.truncate().normalize_or_zero().extend(0.0) * unit;
        canvas.line(ends.map(|end| end + away * 18.0), unit, INK);
        for end in ends {
            canvas.line([end + away * 6.0, end + away * 24.0], unit, INK);
        }
        let length = (bounds.size().dot(axis) * 100.0).round() / 100.0;
        let anchor = ends[0].midpoint(ends[1]) + away * 24.0;
        label(canvas, &format!("{length} mm"), anchor, away.truncate() / unit, 10.0 * unit);
    }
}

/// Writes `words` beside `anchor`, on the side that `away` points to.
fn label(canvas: &mut Canvas, words: &str, anchor: DVec3, away: DVec2, size: f64) {
    let region = text::set(words, text::Layout::plain(size), &text::built_in_font(), 0.2);
    let region = region.expect("the built-in font has digits and Latin letters");
    let bounds = region.bounds();
    let half = bounds.size().truncate() / 2.0;
    let side = (away * 2.0).clamp(DVec2::NEG_ONE, DVec2::ONE);
    let wanted = anchor.truncate() + side * (half + size / 3.0);
    let centre = wanted
        .min(canvas.size() - half - size / 4.0)
        .max(half)
        .extend(anchor.z);
    let (points, border) = region.indexed();
    // A picture is still of use without a label that is too small to fill.
    let Some(filling) = fill(&points, &border, &Plane::XY, 1e-9) else { return };
    let flip = DVec3::new(1.0, -1.0, 0.0);
    let on_canvas = |corner: u32| centre + (points[corner as usize] - bounds.centre()) * flip;
    for triangle in filling.faces().flat_map(|(ring, _)| fan(ring)) {
        canvas.triangle(triangle.map(on_canvas), INK);
    }
}
