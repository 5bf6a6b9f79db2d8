//! Holds what OpenSCAD renders of the converted script against what burin builds.

use super::conversions::{Conversions, Values};
use super::margin::Margin;
use super::{Mass, Mismatch, Render, Renderer};
use crate::api::wording::{point, reason};
use crate::api::{Design, Diagnostic, Error, Frame, Options, Script};
use crate::diagnostic::{Problem, Result};
use crate::import::{self, Contents};
use crate::mesh::Mesh;
use crate::model::Extrusion;
use std::io::{self, ErrorKind};
use std::path::Path;

const AT_FAULT: &str = "unless this is a known way for the two to differ, it is a fault in burin; \
                        `--flat` writes a file for just these values";

/// One script, and the OpenSCAD that it is held against.
pub struct Comparison<'a> {
    script: &'a Script,
    renderer: &'a dyn Renderer,
    conversions: Conversions<'a>,
}

/// That OpenSCAD did as burin does.
#[derive(Clone, Default)]
pub struct Agreement {
    pub renders: usize,
    /// Those of the conversions that were rendered.
    pub warnings: Vec<Diagnostic>,
}

/// That it did not.
pub struct Disagreement {
    pub problem: Problem,
    /// From 1, if it is not the last.
    pub frame: Option<usize>,
    /// There is none if the fault came before any render.
    pub mismatch: Option<Mismatch>,
    pub outlook: Outlook,
}

/// What can be hoped for from other values.
#[derive(Clone, Copy, PartialEq)]
pub enum Outlook {
    /// Simpler ones may fail too.
    Shrinks,
    /// Each try could take the whole time limit.
    TooSlow,
    /// The renderer cannot be run at all.
    Hopeless,
}

/// How one comparison ends.
pub type Compared = Result<Agreement, Box<Disagreement>>;

/// What is wrong with a render.
struct Fault {
    problem: Problem,
    rendered: Option<Mass>,
    outlook: Outlook,
}

impl<'a> Comparison<'a> {
    /// The script is converted with `options` when a render first needs it.
    pub fn new(script: &'a Script, options: &'a Options, renderer: &'a dyn Renderer) -> Self {
        Self {
            script,
            renderer,
            conversions: Conversions::new(script, options),
        }
    }

    /// Renders each frame of `design`, which is the run at `values`.
    pub fn of_design(&self, design: &Design, values: &Values) -> Compared {
        let mut agreement = Agreement::default();
        for frame in design
            .frames()
            .filter(|frame| !frame.is_empty() || frame.has_outlines())
        {
            agreement.warnings.extend(self.of_frame(&frame, values)?);
            agreement.renders += 1;
        }
        Ok(agreement)
    }

    /// OpenSCAD must refuse `values` too, if a file can be given them and holds the check.
    pub fn of_rejection(&self, rejection: &Error, values: &Values) -> Compared {
        let rejection = &rejection.problems[0];
        let Some((converted, defines)) = self.conversions.at(values, None) else {
            return Ok(Agreement::default());
        };
        if converted.leaves_out(rejection, self.script) {
            return Ok(Agreement::default());
        }
        let accepted = |rendered: Option<Mass>| {
            let mut problem = rejection.clone().help(AT_FAULT);
            problem.0.message =
                format!("OpenSCAD accepts values that the script refuses: {}", rejection.message);
            Fault { problem, rendered, outlook: Outlook::Shrinks }
        };
        let fault = match self.renderer.render(&converted.solid_text(), &defines) {
            Ok(Render::Refused(_)) => return Ok(Agreement { renders: 1, warnings: Vec::new() }),
            Ok(Render::Stl(bytes)) => accepted(mass_of_stl(&bytes).ok()),
            Ok(Render::Empty) => accepted(Some(Mass::NONE)),
            Ok(Render::Failed(why)) => Fault::failed(&why),
            Err(error) => Fault::unrendered(&error),
        };
        let mismatch = Mismatch {
            converted_with: converted.options.clone(),
            defines,
            is_drawing: converted.is_drawing,
            built: None,
            rendered: fault.rendered,
        };
        Err(fault.at(None, Some(mismatch)))
    }

    /// Gives the warnings of the conversion.
    fn of_frame(
        &self,
        frame: &Frame,
        values: &Values,
    ) -> Result<Vec<Diagnostic>, Box<Disagreement>> {
        let earlier = frame.number_if_earlier();
        let before_rendering = |problem| Fault::plain(problem).at(earlier, None);
        let mesh = surface(frame).map_err(before_rendering)?;
        let (converted, defines) = self.conversions.at(values, earlier).ok_or_else(|| {
            before_rendering(Problem::new("the script cannot be converted at these values"))
        })?;
        let render = self.renderer.render(&converted.solid_text(), &defines);
        let Err(fault) = compare(frame, &mesh, render) else {
            return Ok(converted.warnings.clone());
        };
        let mismatch = Mismatch {
            converted_with: converted.options.clone(),
            defines,
            is_drawing: converted.is_drawing,
            built: Some(Mass::of(&mesh)),
            rendered: fault.rendered,
        };
        Err(fault.at(earlier, Some(mismatch)))
    }
}

impl Fault {
    fn plain(problem: Problem) -> Self {
        Self { problem, rendered: None, outlook: Outlook::Shrinks }
    }

    fn failed(why: &str) -> Self {
        Self::plain(Problem::new(format!("OpenSCAD failed: {why}")))
    }

    fn unrendered(error: &io::Error) -> Self {
        let words = match error.get_ref() {
            Some(own) => own.to_string(),
            None => format!("cannot render: {}", reason(error)),
        };
        let is_slow = error.kind() == ErrorKind::TimedOut;
        let outlook = if is_slow { Outlook::TooSlow } else { Outlook::Hopeless };
        Self { problem: Problem::new(words), rendered: None, outlook }
    }

    fn at(self, frame: Option<usize>, mismatch: Option<Mismatch>) -> Box<Disagreement> {
        Box::new(Disagreement {
            problem: self.problem,
            frame,
            mismatch,
            outlook: self.outlook,
        })
    }
}

/// All of the frame's solids; or if it has only outlines, a sheet of them 1 mm thick.
fn surface(frame: &Frame) -> Result<Mesh> {
    if !frame.scene().is_flat() {
        return Ok(frame.united()?.checked.mesh);
    }
    let sheet = Extrusion { height: 1.0, twist: 0.0, scale: 1.0, slices: 1 };
    let solid = sheet.tessellate(&frame.drawn()?.whole);
    let solid = solid.ok_or_else(|| Problem::new("the outlines cannot be filled"))?;
    Ok(Mesh::from_solid(&solid))
}

fn compare(frame: &Frame, mesh: &Mesh, render: io::Result<Render>) -> Result<(), Fault> {
    let (rendered, is_text) = match render.map_err(|error| Fault::unrendered(&error))? {
        Render::Stl(bytes) => {
            let unread = |problem: Problem| {
                Fault::failed(&format!("what it wrote cannot be read: {}", problem.message))
            };
            (mass_of_stl(&bytes).map_err(unread)?, !bytes.contains(&0))
        }
        Render::Empty => (Mass::NONE, false),
        Render::Refused(words) => {
            let message = format!("OpenSCAD refuses values that burin builds: {words}");
            return Err(Fault::plain(Problem::new(message).help(AT_FAULT)));
        }
        Render::Failed(why) => return Err(Fault::failed(&why)),
    };
    let built = Mass::of(mesh);
    let margin = Margin::of(frame, mesh, is_text);
    if margin.allows(built, rendered) {
        return Ok(());
    }
    let problem = difference(built, rendered, margin, frame.scene().is_flat());
    Err(Fault { rendered: Some(rendered), ..Fault::plain(problem) })
}

fn difference(built: Mass, rendered: Mass, margin: Margin, is_drawing: bool) -> Problem {
    let (kind, unit) = if is_drawing {
        ("drawing", "mm²")
    } else {
        ("solid", "mm³")
    };
    // Enough decimals to show the margin, and so any difference that is past it.
    let decimals = |margin: f64| (1.0 - margin.log10().floor()).clamp(0.0, 12.0) as usize;
    let [places, centre_places] = [margin.volume, margin.centre].map(decimals);
    let describe = |mass: Mass| match mass {
        Mass::NONE => "nothing".to_owned(),
        _ => format!("{:.places$} {unit} centred on {}", mass.volume, point(mass.centre)),
    };
    let message = format!(
        "OpenSCAD renders another {kind}: {}, where burin builds {}; \
         the margins are {:.places$} {unit} and {:.centre_places$} mm",
        describe(rendered),
        describe(built),
        margin.volume,
        margin.centre,
    );
    Problem::new(message).help(AT_FAULT)
}

/// Nothing is mended, so that the measures are those of the file.
fn mass_of_stl(bytes: &[u8]) -> Result<Mass> {
    let decode = |bytes: &[u8]| crate::syntax::decode(bytes).0;
    match import::read(Path::new("render.stl"), bytes, 1.0, decode)? {
        Contents::Meshes(ref meshes) if let [only] = &meshes.raws[..] => Ok(Mass::of(&only.mesh)),
        _ => Err(Problem::new("this is not an STL file")),
    }
}
