//! One frame of a design: meshing it, and writing it as OpenSCAD.

use super::host::RunHost;
use super::parts::{at_export, name_of};
use super::review::Review;
use super::threads::on_large_stack;
use super::{Design, Diagnostic, Error, Mesh};
use crate::cancel::CancelToken;
use crate::diagnostic::{Problem, Result, Span};
use crate::eval::{self, Selection, Settings};
use crate::geometry::Polyhedron;
use crate::kernel::{Kernel, Meshed};
use crate::mesh::Checked;
use crate::model::{Model, NodeId};
use crate::openscad::{convert, flat, header};
use std::sync::Arc;

/// The scene as `paint` recorded it, or as the run left it; or one of [its parts](Self::parts).
#[derive(Clone, Copy, Debug)]
pub struct Frame<'a> {
    pub(super) design: &'a Design,
    pub(super) selection: Selection,
}

/// A script converted to OpenSCAD.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OpenScad {
    /// The content of the `.scad` file.
    pub text: String,
    /// One for each parameter that the file could not offer.
    pub warnings: Vec<Diagnostic>,
}

impl OpenScad {
    /// Whether the file holds the parameter of this name as a constant.
    pub(crate) fn fixes(&self, parameter: &str) -> bool {
        let opening = format!("`{parameter}` is fixed");
        self.warnings
            .iter()
            .any(|warning| warning.message.starts_with(&opening))
    }
}

impl<'a> Frame<'a> {
    /// From 1.
    pub fn number(&self) -> usize {
        self.selection.frame + 1
    }

    /// What `paint` was given.
    pub fn name(&self) -> Option<&'a str> {
        self.design.outcome.frames[self.selection.frame].name.as_deref()
    }

    /// Whether there was no solid in the scene.
    pub fn is_empty(&self) -> bool {
        self.scene().solids.is_empty()
    }

    /// Meshes the union of its solids, and checks the result. An empty frame is an error.
    pub fn mesh(&self) -> Result<Mesh, Error> {
        self.united().map_err(|problem| self.design.script.error(problem))
    }

    /// The script as OpenSCAD that renders this frame. It fails only if it is cancelled, or as
    /// [`Self::check_roundings`] does.
    pub fn to_openscad(&self) -> Result<OpenScad, Error> {
        self.check_roundings()?;
        let cancel = &self.design.settings.cancel;
        let converted = self.convert(cancel);
        cancel.check().map_err(Error::unplaced)?;
        Ok(converted)
    }

    /// Its solids as OpenSCAD primitives, transforms and booleans, under the script's header. A
    /// rounding that cannot be made is written as an `assert` that fails.
    pub fn to_flat_openscad(&self) -> String {
        let model = flat::write(&self.design.outcome, self.scene(), |node| self.surface_of(node));
        header(&self.design.script.program) + &model
    }

    /// Meshes its filleted and chamfered solids, and fails if one chooses no edge or does not fit.
    pub fn check_roundings(&self) -> Result<(), Error> {
        for node in self.model().outermost_roundings(&self.scene().roots()) {
            self.surface_of(node)
                .map_err(|problem| self.design.script.error(problem))?;
        }
        Ok(())
    }

    /// Its number, unless it is the last.
    pub(super) fn number_if_earlier(&self) -> Option<usize> {
        Some(self.number()).filter(|&number| number < self.design.frames().len())
    }

    pub(super) fn surface_of(&self, solid: NodeId) -> Result<Polyhedron> {
        Ok(Arc::unwrap_or_clone(self.design.mesher.united(self.model(), &[solid])?.solid))
    }

    pub(super) fn scene(&self) -> &'a eval::Frame {
        self.design.outcome.selected(self.selection)
    }

    pub(super) fn model(&self) -> &'a Model {
        &self.design.outcome.model
    }

    pub(super) fn convert(&self, cancel: &CancelToken) -> OpenScad {
        let Design { script, outcome, .. } = self.design;
        let settings = Settings { cancel: cancel.clone(), ..self.design.settings.clone() };
        let mut mesher = self.design.mesher.afresh();
        mesher.control.cancel = cancel.clone();
        let (text, warnings) = on_large_stack(|| {
            let mut silent = |_: &str| {};
            let mut host = RunHost::new(mesher, &script.workspace, &mut silent);
            convert(&script.program, &settings, outcome, self.selection, &mut host)
        });
        OpenScad {
            text,
            warnings: Diagnostic::warnings(&warnings, &script.program.sources),
        }
    }

    /// Its solids, of which there is one at least, if they are within the limit on triangles.
    pub(super) fn roots(&self) -> Result<Vec<NodeId>> {
        if self.is_empty() {
            return Err(self.nothing_to_export());
        }
        let roots = self.scene().roots();
        let sizes = roots.iter().map(|&root| self.model()[root].size);
        let allowed = self
            .design
            .settings
            .allow_triangles(sizes.fold(0, u64::saturating_add));
        allowed.map_err(|problem| problem.at(self.last_solid(&roots)))?;
        Ok(roots)
    }

    pub(super) fn last_solid(&self, roots: &[NodeId]) -> Span {
        self.model()[*roots.last().expect("an empty frame is refused earlier")].span
    }

    pub(super) fn nothing_to_export(&self) -> Problem {
        if let Some(part) = self.scene().parts_or_whole().iter().find(|part| part.is_flat()) {
            let problem = Problem::new(format!("the part {} is an outline", name_of(part)));
            let help = "write it to an .svg file, or make a solid of it with `extrude`";
            return at_export(problem.help(help), part);
        }
        let problem = Problem::new("there is nothing to export: the scene is empty");
        let last_outline = self.design.outcome.last_outline();
        if let Some(span) = self.scene().cleared_by {
            problem.help("this took the last solids out of it").at(span)
        } else if let Some(span) = self.scene().span {
            problem
                .help("`paint` records the solids that are made before it")
                .at(span)
        } else if let Some(outline) = last_outline {
            let help = "an outline is flat; `extrude` or `revolve` makes a solid of it";
            problem.help(help).at(self.model()[outline].span)
        } else {
            problem.help("make a solid, such as `cube(10);`")
        }
    }

    pub(super) fn united(&self) -> Result<Mesh> {
        let roots = self.roots()?;
        let mesher = &self.design.mesher;
        let (meshed, parts_meet) = match self.scene().solid_parts().count() {
            0 | 1 => (mesher.united(self.model(), &roots)?, None),
            _ => self.united_parts(&roots)?,
        };
        let (checked, meshed) = self.rounded(meshed, &roots)?;
        let review = Review { model: self.model(), mesher, roots: &roots };
        let mut warnings = Vec::from_iter(parts_meet);
        warnings.extend(review.warnings(&meshed, &checked));
        if let Some(printer) = &self.design.printer {
            warnings.extend(self.past_limits(printer, &meshed)?);
        }
        let sources = self.design.script.program.sources.clone();
        Ok(Mesh { checked, kernel: self.kernel_of(&meshed), warnings, sources })
    }

    pub(super) fn kernel_of(&self, meshed: &Meshed) -> Kernel {
        let was_asked_for = self.design.mesher.control.kernel == Kernel::Manifold;
        if meshed.used_manifold || was_asked_for {
            Kernel::Manifold
        } else {
            Kernel::Bsp
        }
    }

    /// Rounds `meshed`, which is the union of `roots`. If that spoils it, `auto` has the other
    /// kernel try.
    pub(super) fn rounded(&self, meshed: Meshed, roots: &[NodeId]) -> Result<(Checked, Meshed)> {
        let span = self.last_solid(roots);
        if meshed.solid.is_empty() {
            let help = "check that the solids overlap as you meant, \
                        and that the one to cut from comes first";
            let problem = Problem::new("there is nothing to export: this leaves the model empty");
            return Err(problem.help(help).at(meshed.emptied_by.unwrap_or(span)));
        }
        match Checked::round(&meshed.solid) {
            Ok(checked) => Ok((checked, meshed)),
            Err(problem) => {
                let again = self.on_the_other_kernel(&meshed, roots);
                self.design.settings.cancel.check()?;
                again.ok_or(problem.at(span))
            }
        }
    }

    fn on_the_other_kernel(&self, first: &Meshed, roots: &[NodeId]) -> Option<(Checked, Meshed)> {
        let mut mesher = self.design.mesher.afresh();
        if mesher.control.kernel != Kernel::Auto {
            return None;
        }
        mesher.control.kernel = if first.used_manifold {
            Kernel::Bsp
        } else {
            Kernel::Manifold
        };
        let meshed = mesher.united(self.model(), roots).ok()?;
        if meshed.solid.is_empty() {
            return None;
        }
        Some((Checked::round(&meshed.solid).ok()?, meshed))
    }
}
