//! How a mesh is drawn.

use super::trouble::limits_of;
use super::wording::figure;
use super::{Error, Frame, Mesh, Printer};
use crate::diagnostic::{Problem, Result};
use crate::export::png::{self, Eye, Figure, Marks, Solid, View};
use crate::geometry::{Bounds, Colour, Plane};
use crate::limits::{PICTURE_SIDE, grouped};
use glam::DVec3;
use std::io::{self, Write};

/// These two can be told apart with any kind of colour blindness, and from the grey.
const THIN: Colour = [235, 70, 40];
const STEEP: Colour = [30, 120, 245];
const SOUND: Colour = [215, 215, 212];

/// A size and a point of view, for [`Frame::to_png`] and [`Mesh::write_png`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Picture {
    size: [u32; 2],
    eye: Eye,
    section: Option<Section>,
    /// The thinnest wall and the steepest overhang that are left unmarked.
    limits: Option<[f64; 2]>,
}

/// A plane that a picture is cut open at. What is on the eye's side of it is left out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Section {
    /// Through the middle, across the axis that points most nearly at the eye.
    Facing,
    /// At this X, or else through the middle.
    X(Option<f64>),
    /// Likewise.
    Y(Option<f64>),
    /// Likewise.
    Z(Option<f64>),
}

/// 800 × 600, seen from [`View::Iso`].
impl Default for Picture {
    fn default() -> Self {
        Self {
            size: [800, 600],
            eye: View::default().into(),
            section: None,
            limits: None,
        }
    }
}

impl Picture {
    /// In pixels, from 1 to 8,192 a side.
    pub fn new(width: u32, height: u32) -> Result<Self, Error> {
        Self::of_size([width, height]).map_err(Error::unplaced)
    }

    /// Changes where it is seen from.
    #[must_use]
    pub fn seen_from(self, view: View) -> Self {
        Self { eye: view.into(), ..self }
    }

    /// Looks from so many degrees `round` from the front toward the right, and so many `above`
    /// level.
    pub fn seen_at(self, round: f64, above: f64) -> Result<Self, Error> {
        if !(round.is_finite() && (-90.0..=90.0).contains(&above)) {
            let message = "a view is some degrees round, and from -90 to 90 degrees above";
            return Err(Error::unplaced(Problem::new(message)));
        }
        Ok(Self { eye: Eye { round, above }, ..self })
    }

    /// Cuts the model open, and fills the cut.
    #[must_use]
    pub fn cut(self, section: Section) -> Self {
        Self { section: Some(section), ..self }
    }

    /// Draws the model grey, with its thin walls in red and its overhangs in blue. Where `printer`
    /// gives no limit, they are those under 0.8 mm and past 45°.
    #[must_use]
    pub fn highlighting(self, printer: &Printer) -> Self {
        Self { limits: Some(limits_of(printer)), ..self }
    }

    pub(super) fn of_size(size @ [width, height]: [u32; 2]) -> Result<Self> {
        if !size.iter().all(|side| PICTURE_SIDE.contains(side)) {
            return Err(Problem::new(format!(
                "a picture of {width} × {height} is past the limit of {} pixels a side",
                grouped(PICTURE_SIDE.end())
            )));
        }
        Ok(Self { size, ..Self::default() })
    }

    /// The figure of a mesh, with the colours of its faces.
    fn of_mesh<'a>(&self, mesh: &'a Mesh) -> Result<Figure<'a>> {
        let Some([wall, angle]) = self.limits else {
            return self.of(vec![Solid {
                mesh: &mesh.checked,
                colour: None,
                has_painted_faces: true,
            }]);
        };
        let figure = self.of(vec![Solid::of(&mesh.checked, Some(SOUND))])?;
        Ok(Figure { marks: marks(mesh, wall, angle), ..figure })
    }

    fn of<'a>(&self, solids: Vec<Solid<'a>>) -> Result<Figure<'a>> {
        let each = solids.iter().map(|solid| solid.mesh.measures.bounds);
        let bounds = each.fold(Bounds::EMPTY, Bounds::join);
        let section = self
            .section
            .map(|section| section.plane(self.eye, bounds))
            .transpose()?;
        Ok(Figure {
            size: self.size,
            eye: self.eye,
            solids,
            section,
            marks: Vec::new(),
        })
    }
}

impl Section {
    fn plane(self, eye: Eye, bounds: Bounds) -> Result<Plane> {
        let toward = eye.direction();
        let (axis, at) = match self {
            Self::Facing => (toward.abs().max_position(), None),
            Self::X(at) => (0, at),
            Self::Y(at) => (1, at),
            Self::Z(at) => (2, at),
        };
        let (low, high) = (bounds.min[axis], bounds.max[axis]);
        let at = at.unwrap_or(low.midpoint(high));
        if !(low < at && at < high) {
            let (name, [low, high]) = (["x", "y", "z"][axis], [low, high].map(figure));
            return Err(Problem::new(format!(
                "the section at {name} = {at} misses the model, which lies from {low} to {high}"
            )));
        }
        Ok(Plane { normal: DVec3::AXES[axis], offset: at }.flipped_if(toward[axis] < 0.0))
    }
}

fn marks(mesh: &Mesh, wall: f64, angle: f64) -> Vec<Marks> {
    let trouble = mesh.trouble_past([wall, angle]);
    let points = |points: &Vec<[f64; 3]>| Vec::from_iter(points.iter().copied().map(DVec3::from));
    let kinds = [
        Marks {
            words: format!("overhangs past {}°", figure(angle)),
            colour: STEEP,
            patches: trouble.steep.iter().map(points).collect(),
            dots: Vec::new(),
        },
        Marks {
            words: format!("walls under {} mm", figure(wall)),
            colour: THIN,
            patches: trouble.thin.iter().map(points).collect(),
            dots: points(&trouble.necks),
        },
    ];
    let with_verdict = |mut marks: Marks| {
        if marks.patches.is_empty() && marks.dots.is_empty() {
            marks.words += ": none";
        }
        marks
    };
    kinds.map(with_verdict).into()
}

impl Mesh {
    /// Writes a shaded picture of it, with its overall dimensions. A mesh has only the colours of
    /// its faces; [`Frame::to_png`] shows those that will be printed.
    pub fn write_png(&self, picture: Picture, out: impl Write) -> io::Result<()> {
        let figure = picture
            .of_mesh(self)
            .map_err(|problem| io::Error::other(problem.0.message))?;
        png::write(&figure, out)
    }
}

impl Frame<'_> {
    /// A PNG file of its [colours](Self::colours), shaded, with its overall dimensions.
    pub fn to_png(&self, picture: Picture) -> Result<Vec<u8>, Error> {
        let (mesh, volumes);
        let figure = if picture.limits.is_some() {
            let whole = self.roots().and_then(|roots| self.plain_mesh(&roots));
            mesh = whole.map_err(|problem| self.design.script.error(problem))?;
            picture.of_mesh(&mesh)
        } else {
            volumes = self.colours()?;
            picture.of(volumes
                .iter()
                .map(|volume| Solid::of(&volume.mesh.checked, volume.colour))
                .collect())
        };
        let mut bytes = Vec::new();
        png::write(&figure.map_err(Error::unplaced)?, &mut bytes).expect("memory can be written");
        Ok(bytes)
    }
}
