//! A picture of meshes, drawn in software: shaded faces, feature edges and overall dimensions. It
//! may show a section, and mark some places in colour.

mod camera;
mod canvas;
mod captions;
mod solids;

pub use camera::{Eye, View};

use crate::geometry::{Bounds, Colour, Plane};
use crate::mesh::Checked;
use camera::Camera;
use canvas::Canvas;
use glam::{DVec2, DVec3};
use std::io::{Result, Write};

const BACKGROUND: Colour = [250, 250, 248];
const THUMBNAIL_SIDE: u32 = 256;

/// All that a picture shows.
pub struct Figure<'a> {
    /// In pixels. Neither is zero.
    pub size: [u32; 2],
    pub eye: Eye,
    /// There is one at least.
    pub solids: Vec<Solid<'a>>,
    /// What is in front of it is cut away.
    pub section: Option<Plane>,
    pub marks: Vec<Marks>,
}

/// A mesh to draw.
pub struct Solid<'a> {
    pub mesh: &'a Checked,
    pub colour: Option<Colour>,
    /// Whether a triangle that has a colour of its own shows that.
    pub has_painted_faces: bool,
}

impl<'a> Solid<'a> {
    /// One that is of this colour all through.
    pub fn of(mesh: &'a Checked, colour: Option<Colour>) -> Self {
        Self { mesh, colour, has_painted_faces: false }
    }
}

/// Places of one kind on the solids. Those that are hidden show through faintly.
pub struct Marks {
    /// What they are, for the legend.
    pub words: String,
    pub colour: Colour,
    /// Convex pieces of faces, counter-clockwise from outside.
    pub patches: Vec<Vec<DVec3>>,
    /// Places that have no area.
    pub dots: Vec<DVec3>,
}

/// A figure that is being drawn.
struct Painter<'a> {
    figure: &'a Figure<'a>,
    bounds: Bounds,
    canvas: Canvas,
    camera: Camera,
    /// The samples that are a pixel in a picture 600 high. Lines and letters are sized by it.
    unit: f64,
}

/// Writes the figure, with its dimensions and a legend of its marks.
pub fn write(figure: &Figure, out: impl Write) -> Result<()> {
    let mut painter = Painter::new(figure, DVec2::new(204.0, 120.0));
    painter.draw_solids();
    painter.draw_dimensions();
    painter.draw_legend();
    painter.encode(out)
}

/// Writes a small picture with no words, for a file's preview.
pub fn write_thumbnail(solids: Vec<Solid>, out: impl Write) -> Result<()> {
    let (size, eye) = ([THUMBNAIL_SIDE; 2], View::Iso.into());
    let figure = Figure { size, eye, solids, section: None, marks: Vec::new() };
    let mut painter = Painter::new(&figure, DVec2::splat(30.0));
    painter.draw_solids();
    painter.encode(out)
}

impl<'a> Painter<'a> {
    /// Leaves so many units of `room` round the solids, across and down.
    fn new(figure: &'a Figure, room: DVec2) -> Self {
        let each = figure.solids.iter().map(|solid| solid.mesh.measures.bounds);
        let bounds = each.fold(Bounds::EMPTY, Bounds::join);
        let canvas = Canvas::new(figure.size[0] as usize, figure.size[1] as usize, BACKGROUND);
        let unit = canvas.size().min_element() / 600.0;
        let camera = Camera::new(figure.eye, bounds, canvas.size(), room * unit);
        Self { figure, bounds, canvas, camera, unit }
    }

    fn encode(&self, out: impl Write) -> Result<()> {
        let mut encoder = png::Encoder::new(out, self.figure.size[0], self.figure.size[1]);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.canvas.pixels())?;
        Ok(writer.finish()?)
    }
}
