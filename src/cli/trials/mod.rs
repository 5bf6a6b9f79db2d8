//! `burin test`: tries a model across its parameters' ranges, and shrinks a failure toward the defaults.

mod cases;

use super::arguments::Test;
use super::terminal::{diagnostics_json, figure, store_json};
use super::{Done, Failure, Terminal, progress, run};
use crate::api::{Design, Disk, Error, Options, RunHost, Script};
use crate::diagnostic::{Cause, Problem, counted};
use crate::eval::params::Parameter;
use crate::eval::{State, Value, fast};
use crate::kernel::Mesher;
use crate::model::rays::{Grid, Tree, wrong_outline};
use cases::{Case, Space};
use rayon::prelude::*;
use serde_json::Value as Json;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

const RAYS_A_SIDE: usize = 64;
/// Cases run in lots of a fixed size, so the first failure is the same on any number of cores.
const LOT: usize = 16;
/// Along the same rays, mesh and model differ only by rounding; this share of the volume allows for
/// a ray that grazes a face.
const ALLOWED_DISAGREEMENT: f64 = 2e-3;

enum Verdict {
    Passed(Vec<Problem>),
    Skipped(Error),
    Failed(Fault),
}

struct Fault {
    error: Error,
    /// The frame whose mesh is at fault, from 1, if it is not the last.
    frame: Option<usize>,
}

struct Trials {
    script: Script,
    options: Options,
}

pub fn test(test: &Test, disk: &Arc<Disk>, terminal: &Terminal) -> Done {
    run::for_each_file(&test.files, terminal, |file, entry| {
        let (script, options) = test.model.open(file, disk)?;
        Trials { script, options }.run(file, test, entry, terminal)
    })
}

impl Trials {
    fn run(&self, file: &Path, test: &Test, entry: &mut Json, terminal: &Terminal) -> Done {
        let space = Space::new(self.parameters()?);
        let cases = space.cases(test.cases, test.seed);
        let (mut passed, mut skipped, mut warnings, mut rejection) =
            (0, 0, Vec::<Problem>::new(), None);
        let failure = progress::with_bar("testing", |progress| {
            progress.total.store(cases.len() as u64, Relaxed);
            for lot in cases.chunks(LOT) {
                let verdicts: Vec<Verdict> = lot
                    .par_iter()
                    .map(|case| self.judge(&space, case))
                    .inspect(|_| _ = progress.done.fetch_add(1, Relaxed))
                    .collect();
                for (case, verdict) in lot.iter().zip(verdicts) {
                    match verdict {
                        Verdict::Passed(mut new) => {
                            passed += 1;
                            new.retain(|warning| {
                                warnings.iter().all(|known| known.span != warning.span)
                            });
                            warnings.extend(new);
                        }
                        Verdict::Skipped(error) => {
                            (skipped, rejection) = (skipped + 1, rejection.take().or(Some(error)))
                        }
                        Verdict::Failed(fault) => return Some(self.shrunk(&space, case, fault)),
                    }
                }
            }
            None
        });
        let sources = &self.script.program.sources;
        (entry["passed"], entry["skipped"], entry["failed"]) =
            (passed.into(), skipped.into(), usize::from(failure.is_some()).into());
        entry["warnings"] = diagnostics_json(&warnings, sources);
        let allowed = terminal.warnings(&warnings, sources);
        let tally = format!("{} passed, {skipped} skipped", counted(passed, "case", "cases"));
        if let Some((case, fault)) = failure {
            let command = self.command(file, &space, &case, fault.frame);
            terminal.errors(&fault.error);
            terminal.note(&format!("{}: FAILED after {tally}. To see it again:", file.display()));
            entry["errors"] = diagnostics_json(&fault.error.problems, sources);
            entry["values"] = store_json(&space.changes(&case));
            entry["reproduce"] = command.as_str().into();
            if terminal.json {
                terminal.note(&command)
            } else {
                terminal.line(&command)?
            }
            return Err(Failure::Reported);
        }
        if let (0, Some(mut error)) = (passed, rejection) {
            error.problems.push(Problem::new(format!(
                "{}: all {} skipped, so nothing was tested",
                file.display(),
                counted(skipped, "case was", "cases were")
            )));
            return Err(error.into());
        }
        allowed?;
        terminal.note(&format!("{}: ok, {tally}", file.display()));
        Ok(())
    }

    /// The parameters that a run with the defaults reaches, less those that the user holds fixed.
    fn parameters(&self) -> Done<Vec<Parameter>> {
        let settings = self
            .options
            .settings(&self.script.program)
            .map_err(|problem| self.script.error(problem))?;
        let mut silent = |_: &str| {};
        let mut host = RunHost::new(
            Mesher::new(self.options.kernel, Arc::default()),
            &self.script.disk,
            &mut silent,
        );
        let mut found = fast::parameters(State::new(&self.script.program, &settings, &mut host));
        found.retain(|parameter| !settings.values.contains_key(&parameter.name));
        Ok(found)
    }

    fn options_for(&self, space: &Space, case: &Case) -> Options {
        let text = |value: &Value| {
            if let Value::Str(text) = value {
                Json::from(text.as_str()).to_string()
            } else {
                value.to_string()
            }
        };
        space
            .changes(case)
            .iter()
            .fold(self.options.clone(), |options, (name, value)| options.define(name, text(value)))
    }

    fn judge(&self, space: &Space, case: &Case) -> Verdict {
        let design =
            match self
                .script
                .run_with(&self.options_for(space, case), Arc::default(), &mut |_| {})
            {
                Ok(design) => design,
                Err(error) if error.problems[0].cause == Cause::Rejected => {
                    return Verdict::Skipped(error);
                }
                Err(error) => return Verdict::Failed(Fault { error, frame: None }),
            };
        if let Some((outline, point)) = wrong_outline(&design.outcome.model) {
            let near = crate::geometry::place(point.extend(0.0));
            let problem = Problem::new(format!(
                "this outline is not the one that rays cast through it find, near {near}"
            ))
            .help("this is a fault in burin; combine the extruded solids instead")
            .at(design.outcome.model[outline].span);
            return Verdict::Failed(Fault { error: self.script.error(problem), frame: None });
        }
        let mut warnings = design.outcome.warnings.clone();
        for frame in design.frames_to_check() {
            match examine(&design, frame) {
                Ok(more) => warnings.extend(more),
                Err(problem) => {
                    let earlier = design.outcome.frames.split_last().and_then(|(_, earlier)| {
                        earlier.iter().position(|other| std::ptr::eq(other, frame))
                    });
                    return Verdict::Failed(Fault {
                        error: self.script.error(problem),
                        frame: earlier.map(|position| position + 1),
                    });
                }
            }
        }
        Verdict::Passed(warnings)
    }

    fn shrunk(&self, space: &Space, case: &Case, mut fault: Fault) -> (Case, Fault) {
        let case = space.shrink(case, |simpler| match self.judge(space, simpler) {
            Verdict::Failed(again) => {
                fault = again;
                true
            }
            _ => false,
        });
        (case, fault)
    }

    fn command(&self, file: &Path, space: &Space, case: &Case, frame: Option<usize>) -> String {
        let (options, usual) = (self.options_for(space, case), Options::default());
        let mut words = vec!["burin".to_owned(), "build".to_owned(), file.display().to_string()];
        let mut flag = |name: &str, value: Option<String>| {
            words.extend(value.into_iter().flat_map(|value| [name.to_owned(), value]))
        };
        flag("--frame", frame.map(|number| number.to_string()));
        flag(
            "--kernel",
            (options.kernel != usual.kernel).then(|| options.kernel.name().to_owned()),
        );
        flag("--segments", options.segments.map(|count| count.to_string()));
        flag(
            "--tolerance",
            (options.tolerance != usual.tolerance).then(|| options.tolerance.to_string()),
        );
        flag(
            "--max-steps",
            (options.max_steps != usual.max_steps).then(|| options.max_steps.to_string()),
        );
        flag(
            "--max-triangles",
            (options.max_triangles != usual.max_triangles)
                .then(|| options.max_triangles.to_string()),
        );
        options
            .defines
            .iter()
            .for_each(|(name, value)| flag("-D", Some(format!("{name}={value}"))));
        let for_shell = |word: &String| match word
            .chars()
            .all(|letter| letter.is_alphanumeric() || "-_=./+".contains(letter))
        {
            true => word.clone(),
            false => format!("'{}'", word.replace('\'', "'\\''")),
        };
        words.iter().map(for_shell).collect::<Vec<_>>().join(" ")
    }
}

/// Meshes a frame, and holds it against rays cast through the model. Gives the mesh's warnings.
fn examine(design: &Design, frame: &crate::eval::Frame) -> Result<Vec<Problem>, Problem> {
    let (mesh, model) = (design.mesh_frame(frame)?, design.ray_tree(frame)?);
    let grid = Grid::over(model.bounds(), RAYS_A_SIDE);
    let (expected, found) =
        (model.cast_all(&grid), Tree::of(mesh.checked.mesh.to_solid()).cast_all(&grid));
    let estimate = grid.estimate(&expected);
    let rounding = mesh.area() * crate::mesh::spacing(mesh.checked.measures.bounds.reach());
    if (mesh.volume() - estimate.volume).abs() > estimate.error
        || grid.disagreement(&expected, &found) > ALLOWED_DISAGREEMENT * mesh.volume() + rounding
    {
        let [ours, theirs, error] = [mesh.volume(), estimate.volume, estimate.error].map(figure);
        let problem = Problem::new(format!(
            "the mesh is not the solid that rays cast through the model find: {ours} mm³ against {theirs} ± {error}"
        ));
        return Err(problem.help("this is a fault in burin; try the other `--kernel`"));
    }
    Ok(mesh.warnings)
}
