use super::review::Review;
use super::{Diagnostic, Error, Mesh, RunHost, Script, on_large_stack};
use crate::diagnostic::{Problem, Result};
use crate::eval::{Frame, Outcome, Settings};
use crate::export::three_mf::Part;
use crate::kernel::{Kernel, Meshed, Mesher};
use crate::mesh::Checked;
use crate::model::{NodeId, rays};
use crate::openscad::{convert, flat};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// What one run of a script made. It exports its last frame, or its final scene if it painted none.
#[derive(Clone)]
pub struct Design {
    pub(crate) script: Script,
    pub(crate) settings: Settings,
    pub(crate) outcome: Outcome,
    pub(crate) mesher: Mesher,
    pub(crate) output: Vec<String>,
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

impl Design {
    /// The lines that the script printed.
    pub fn output(&self) -> &[String] {
        &self.output
    }

    /// The warnings of the run.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        Diagnostic::all(&self.outcome.warnings, &self.script.program.sources)
    }

    /// Meshes the design and checks the result. A design with nothing in it is an error.
    pub fn mesh(&self) -> Result<Mesh, Error> {
        self.mesh_frame(self.last_frame())
            .map_err(|problem| self.script.error(problem))
    }

    /// The script as OpenSCAD, with its parameters, names, loops and functions.
    pub fn to_openscad(&self) -> OpenScad {
        let (text, warnings) = on_large_stack(|| self.convert(self.outcome.frames.len() - 1));
        OpenScad {
            text,
            warnings: Diagnostic::all(&warnings, &self.script.program.sources),
        }
    }

    /// The evaluated model as OpenSCAD primitives, transforms and booleans.
    pub fn to_flat_openscad(&self) -> String {
        flat::write(&self.outcome, self.last_frame())
    }

    pub(crate) fn last_frame(&self) -> &Frame {
        &self.outcome.frames[self.outcome.frames.len() - 1]
    }

    /// The last frame, and each earlier one that has anything in it.
    pub(crate) fn frames_to_check(&self) -> impl Iterator<Item = &Frame> {
        self.outcome
            .frames
            .iter()
            .filter(|frame| !frame.solids.is_empty() || std::ptr::eq(*frame, self.last_frame()))
    }

    pub(crate) fn convert(&self, frame: usize) -> (String, Vec<Problem>) {
        let mut silent = |_: &str| {};
        let mut host = RunHost::new(
            Mesher::new(self.mesher.kernel, Default::default()),
            &self.script.disk,
            &mut silent,
        );
        convert::convert(&self.script.program, &self.settings, &self.outcome, frame, &mut host)
    }

    fn roots(&self, frame: &Frame) -> Result<Vec<NodeId>> {
        let roots = frame.roots();
        let Some(&last) = roots.last() else { return Err(self.nothing_to_export(frame)) };
        let estimate = roots
            .iter()
            .map(|&root| self.outcome.model[root].size)
            .fold(0, u64::saturating_add);
        self.settings
            .allow_triangles(estimate)
            .map_err(|problem| problem.at(self.outcome.model[last].span))?;
        Ok(roots)
    }

    fn nothing_to_export(&self, frame: &Frame) -> Problem {
        let last_outline = self
            .outcome
            .handles
            .iter()
            .rev()
            .find(|handle| handle.1)
            .map(|handle| self.outcome.model[handle.0].span);
        let problem = Problem::new("there is nothing to export: the scene is empty");
        match (frame.cleared_by, frame.span, last_outline) {
            (Some(span), ..) => problem.help("this took the last solids out of it").at(span),
            (_, Some(span), _) => problem
                .help("`paint` records the solids that are made before it")
                .at(span),
            (_, _, Some(span)) => problem
                .help("an outline is flat; `extrude` or `revolve` makes a solid of it")
                .at(span),
            _ => problem.help("make a solid, such as `cube(10);`"),
        }
    }

    pub(crate) fn mesh_frame(&self, frame: &Frame) -> Result<Mesh> {
        let roots = self.roots(frame)?;
        let meshed = self.mesher.united(&self.outcome.model, &roots)?;
        let (checked, meshed) = self.checked(meshed, &roots)?;
        let review = Review {
            model: &self.outcome.model,
            mesher: &self.mesher,
            roots: &roots,
        };
        let warnings = review.warnings(&meshed, &checked);
        let kernel = if meshed.used_manifold || self.mesher.kernel == Kernel::Manifold {
            Kernel::Manifold
        } else {
            Kernel::Bsp
        };
        Ok(Mesh {
            checked,
            kernel,
            warnings,
            sources: self.script.program.sources.clone(),
        })
    }

    /// If rounding spoils the union of `roots`, `auto` has the other kernel try.
    fn checked(&self, meshed: Meshed, roots: &[NodeId]) -> Result<(Checked, Meshed)> {
        let span = self.outcome.model[roots[roots.len() - 1]].span;
        if meshed.solid.is_empty() {
            let problem = Problem::new("there is nothing to export: this leaves the model empty");
            return Err(problem
                .help("check that the solids overlap as you meant, and that the one to cut from comes first")
                .at(meshed.emptied_by.unwrap_or(span)));
        }
        let problem = match Checked::round(&meshed.solid) {
            Ok(checked) => return Ok((checked, meshed)),
            Err(problem) => problem.at(span),
        };
        let other = Mesher::new(
            if meshed.used_manifold {
                Kernel::Bsp
            } else {
                Kernel::Manifold
            },
            self.mesher.progress.clone(),
        );
        let again = (self.mesher.kernel == Kernel::Auto)
            .then(|| other.united(&self.outcome.model, roots).ok())
            .flatten()
            .filter(|again| !again.solid.is_empty());
        again
            .and_then(|again| Some((Checked::round(&again.solid).ok()?, again)))
            .ok_or(problem)
    }

    /// Solids of the scene that touch are one part, named for a variable that holds one of them.
    pub(crate) fn parts(&self, frame: &Frame) -> Result<Vec<Part>> {
        let roots = self.roots(frame)?;
        let sets = self
            .mesher
            .parts(&self.outcome.model, &roots)?
            .into_par_iter()
            .filter(|(_, meshed)| !meshed.solid.is_empty());
        let meshes: Vec<_> = sets
            .map(|(set, meshed)| {
                (
                    self.checked(
                        meshed,
                        &set.iter().map(|&root| roots[root as usize]).collect::<Vec<_>>(),
                    )
                    .map(|both| both.0),
                    set,
                )
            })
            .collect();
        let variables: FxHashMap<i32, &str> = self
            .outcome
            .named_handles()
            .rev()
            .map(|(name, handle, _)| (handle, name))
            .collect();
        let (only, mut taken) = (meshes.len() == 1, FxHashSet::default());
        let file = self
            .script
            .program
            .sources
            .file(Default::default())
            .path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let part = |((checked, set), number): ((Result<Checked>, Vec<u32>), usize)| {
            let variable = set
                .iter()
                .find_map(|&root| variables.get(&frame.solids[root as usize].0))
                .copied();
            let whole = frame.name.as_deref().unwrap_or(&file);
            let name = if only {
                frame.name.as_deref().or(variable).or(Some(whole))
            } else {
                variable
            };
            let name = name
                .filter(|&name| taken.insert(name))
                .map_or_else(|| format!("{whole} {number}"), str::to_owned);
            Ok(Part { name, mesh: checked? })
        };
        meshes.into_iter().zip(1..).map(part).collect()
    }

    /// The frame as rays see it, with no boolean of either kernel but inside a hull or a Minkowski sum.
    pub(crate) fn ray_tree(&self, frame: &Frame) -> Result<rays::Tree> {
        let model = &self.outcome.model;
        rays::Tree::new(model, &frame.roots(), |node| {
            self.mesher
                .united(model, &[node])
                .map(|meshed| (*meshed.solid).clone())
        })
    }
}

impl std::fmt::Debug for Design {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Design")
            .field("script", &self.script)
            .finish_non_exhaustive()
    }
}
