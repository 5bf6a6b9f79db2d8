//! The flags that say how a picture is drawn.

use burin::{Error, Picture, Printer, Section, View};
use clap::{Args, ValueEnum};

/// Those of `burin build` for PNG files.
#[derive(Args)]
#[command(next_help_heading = "Picture")]
pub struct PictureFlags {
    /// Where it is seen from: iso, top, bottom, front, back, left or right; or degrees round from
    /// the front and above level, as 30,-20
    #[arg(long, default_value = "iso", value_parser = viewpoint, allow_hyphen_values = true)]
    view: Viewpoint,
    /// Cut the model open: across x, y or z, at the middle or as z=4.5 [default: facing the view]
    #[arg(long, value_name = "PLANE", num_args = 0..=1, default_missing_value = "")]
    #[arg(value_parser = section)]
    section: Option<Section>,
    /// Colour thin walls and overhangs: those past --printer's limits, or 0.8 mm and 45°
    #[arg(long)]
    highlight: bool,
}

/// What `--view` was given.
#[derive(Clone, Copy)]
enum Viewpoint {
    Named(View),
    Angles([f64; 2]),
}

impl PictureFlags {
    /// `picture`, as the flags change it.
    pub fn applied_to(&self, picture: Picture, printer: Option<Printer>) -> Result<Picture, Error> {
        let mut picture = match self.view {
            Viewpoint::Named(view) => picture.seen_from(view),
            Viewpoint::Angles([round, above]) => picture.seen_at(round, above)?,
        };
        if let Some(section) = self.section {
            picture = picture.cut(section);
        }
        if self.highlight {
            picture = picture.highlighting(&printer.unwrap_or_default());
        }
        Ok(picture)
    }
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

fn viewpoint(text: &str) -> Result<Viewpoint, String> {
    if let Ok(view) = View::from_str(text, true) {
        return Ok(Viewpoint::Named(view));
    }
    let angles = text
        .split_once(',')
        .and_then(|(round, above)| number(round).zip(number(above)));
    let (round, above) = angles.ok_or(
        "give iso, top, bottom, front, back, left or right, or two angles, such as 30,-20",
    )?;
    Picture::default()
        .seen_at(round, above)
        .map_err(|error| error.diagnostics().remove(0).message)?;
    Ok(Viewpoint::Angles([round, above]))
}

fn section(text: &str) -> Result<Section, &'static str> {
    const FORM: &str = "give x, y or z, with a place if it is not the middle, such as z=4.5";
    let (axis, at) = match text.split_once('=') {
        Some((axis, at)) => (axis, Some(number(at).ok_or(FORM)?)),
        None => (text, None),
    };
    match axis.trim().to_lowercase().as_str() {
        "" if at.is_none() => Ok(Section::Facing),
        "x" => Ok(Section::X(at)),
        "y" => Ok(Section::Y(at)),
        "z" => Ok(Section::Z(at)),
        _ => Err(FORM),
    }
}
