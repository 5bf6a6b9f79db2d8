//! The result of a run.

use super::threads::on_large_stack;
use super::{Diagnostic, Error, Frame, Mesh, OpenScad, Parameter, Picture, Printer, Script, Value};
use crate::cancel::CancelToken;
use crate::diagnostic::{Problem, excerpt};
use crate::eval::{Outcome, Selection, Settings};
use crate::kernel::Mesher;
use std::fmt;

/// The most frames that an error lists.
const FRAMES_LISTED: usize = 50;

/// What one run of a script made. It exports its last frame, or its final scene if it painted none.
#[derive(Clone)]
pub struct Design {
    pub(crate) script: Script,
    pub(crate) settings: Settings,
    pub(crate) outcome: Outcome,
    pub(crate) mesher: Mesher,
    pub(crate) printer: Option<Printer>,
    pub(crate) output: Vec<String>,
}

impl Design {
    /// The lines that the script printed.
    pub fn output(&self) -> &[String] {
        &self.output
    }

    /// The warnings of the run.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        Diagnostic::warnings(&self.outcome.warnings, &self.script.program.sources)
    }

    /// The main file's parameters, in the order declared.
    pub fn parameters(&self) -> Vec<Parameter> {
        Parameter::all(&self.outcome.parameters, &self.script.program.sources)
    }

    /// The main file's top-level variables as the run left them, in the order written.
    pub fn variables(&self) -> Vec<(String, Value)> {
        on_large_stack(|| Value::of_store(&self.outcome.store))
    }

    /// One of [`Self::variables`].
    pub fn variable(&self, name: &str) -> Option<Value> {
        let (_, value) = self.outcome.store.iter().find(|entry| &*entry.0 == name)?;
        Some(on_large_stack(|| Value::of(value)))
    }

    /// The reduction steps that the run took.
    pub fn steps(&self) -> u64 {
        self.outcome.steps
    }

    /// Whether it made any solid. A library, or a script that only calculates, makes none.
    pub fn has_solids(&self) -> bool {
        self.outcome.has_solids()
    }

    /// Those that were painted, or else the final scene. There is one at least.
    pub fn frames(&self) -> impl DoubleEndedIterator<Item = Frame<'_>> + ExactSizeIterator {
        let positions = 0..self.outcome.frames.len();
        positions.map(|frame| Frame { design: self, selection: Selection { frame, part: None } })
    }

    /// The frame that the design's own methods export.
    pub fn last_frame(&self) -> Frame<'_> {
        self.frames().next_back().expect("a run ends with a frame")
    }

    /// The last frame, and each earlier one that has anything in it: those that must mesh. A frame
    /// that has parts is given part by part.
    pub fn frames_to_check(&self) -> impl Iterator<Item = Frame<'_>> {
        let count = self.frames().len();
        self.frames()
            .filter(move |frame| !frame.is_empty() || frame.number() == count)
            .flat_map(|frame| frame.parts_or_whole())
    }

    /// Meshes each of [`Self::frames_to_check`], as `burin check` does. `on_warnings` gets those of
    /// the run, and then those of each mesh.
    pub fn check(&self, mut on_warnings: impl FnMut(Vec<Diagnostic>)) -> Result<(), Error> {
        on_warnings(self.warnings());
        // A library, or a script that only calculates, makes no solid and is none the worse.
        for frame in self.frames_to_check().filter(|_| self.has_solids()) {
            on_warnings(frame.mesh()?.warnings());
        }
        Ok(())
    }

    /// The last frame of that name, or else the one of that number.
    pub fn frame(&self, name_or_number: &str) -> Result<Frame<'_>, Error> {
        let named = self.frames().rfind(|frame| frame.name() == Some(name_or_number));
        let numbered = || {
            self.frames()
                .nth(name_or_number.parse::<usize>().ok()?.checked_sub(1)?)
        };
        named
            .or_else(numbered)
            .ok_or_else(|| self.no_such_frame(name_or_number))
    }

    fn no_such_frame(&self, wanted: &str) -> Error {
        let entry = |frame: Frame| match frame.name() {
            Some(name) => format!("{} ({})", frame.number(), excerpt(name)),
            None => frame.number().to_string(),
        };
        let listed: Vec<String> = self.frames().take(FRAMES_LISTED).map(entry).collect();
        let problem = Problem::new(format!("there is no frame `{}`", excerpt(wanted)));
        Error::unplaced(problem.help(format!("the frames are: {}", listed.join(", "))))
    }

    /// The picture that the script asks for with `init(w, h)`, or else the default one.
    pub fn picture(&self) -> Result<Picture, Error> {
        let Some((size, span)) = self.outcome.picture else { return Ok(Picture::default()) };
        Picture::of_size(size).map_err(|problem| self.script.error(problem.at(span)))
    }

    /// Meshes the design and checks the result. A design with nothing in it is an error.
    pub fn mesh(&self) -> Result<Mesh, Error> {
        self.last_frame().mesh()
    }

    /// The script as OpenSCAD, with its parameters, names, loops and functions. Unlike
    /// [`Frame::to_openscad`], it cannot be cancelled.
    pub fn to_openscad(&self) -> OpenScad {
        self.last_frame().convert(&CancelToken::default())
    }

    /// The evaluated model as OpenSCAD primitives, transforms and booleans.
    pub fn to_flat_openscad(&self) -> String {
        self.last_frame().to_flat_openscad()
    }
}

impl fmt::Debug for Design {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Design")
            .field("script", &self.script)
            .finish_non_exhaustive()
    }
}
