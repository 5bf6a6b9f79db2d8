//! `burin build`

use super::arguments::{Build, Format};
use super::output::{Batch, is_dash};
use super::terminal::{diagnostics_json, figure, measures_json, size_text};
use super::{Done, Failure, Terminal, frames, progress};
use crate::api::{Design, Disk, Mesh};
use crate::diagnostic::{Problem, counted};
use crate::export::{png, stl, three_mf};
use crate::limits::{self, grouped};
use crate::openscad as scad;
use clap::ValueEnum;
use serde_json::{Value as Json, json};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

const DEFAULT_PICTURE: [u32; 2] = [800, 600];

struct Job<'a> {
    build: &'a Build,
    design: &'a Design,
    batch: Batch,
    warnings: Vec<Problem>,
}

/// What was written for one frame.
struct Exported {
    frame: usize,
    paths: Vec<PathBuf>,
    mesh: Option<Mesh>,
}

fn outputs(build: &Build, json: bool) -> Done<Vec<(PathBuf, Format)>> {
    let usage = |message: &str| Err(Failure::Usage(message.to_owned()));
    if build.output.is_empty() {
        let format = build.format.unwrap_or(Format::Stl);
        let extension = format
            .to_possible_value()
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default();
        return if is_dash(&build.file) {
            usage("a script on standard input has no name, so name the output with `-o`")
        } else {
            Ok(vec![(build.file.with_extension(extension), format)])
        };
    }
    match build.output.iter().filter(|path| is_dash(path)).count() {
        2.. => return usage("only one output can go to standard output"),
        1 if json => return usage("`--json` and `-o -` cannot share standard output"),
        1 if build.all_frames => {
            return usage(
                "`--all-frames` writes several files, so it cannot write to standard output",
            );
        }
        _ => {}
    }
    let with_format = |path: &PathBuf| {
        let named = path
            .extension()
            .and_then(|extension| Format::from_str(&extension.to_string_lossy(), true).ok());
        match named.or(build.format) {
            Some(format) => Ok((path.clone(), format)),
            None => Err(Failure::Usage(format!(
                "cannot tell the format of `{}`: end its name in .stl, .3mf, .scad or .png, or give `--format`",
                path.display()
            ))),
        }
    };
    build.output.iter().map(with_format).collect()
}

pub fn build(build: &Build, disk: &Arc<Disk>, terminal: &Terminal) -> Done {
    let started = Instant::now();
    let outputs = outputs(build, terminal.json)?;
    let (script, options) = build.model.open(&build.file, disk)?;
    let sources = &script.program.sources;
    let mut printed = Vec::new();
    let mut print = |line: &str| {
        if terminal.json {
            printed.push(line.to_owned())
        } else {
            terminal.note(line)
        }
    };
    let (design, exported, warnings) = progress::with_bar("building", |progress| {
        let design = script.run_with(&options, progress, &mut print)?;
        let mut job = Job {
            build,
            design: &design,
            batch: Batch::new(disk),
            warnings: design.outcome.warnings.clone(),
        };
        let chosen = frames::choose(&design.outcome.frames, build).map_err(Failure::from);
        let exported: Done<Vec<Exported>> = chosen.and_then(|chosen| {
            chosen
                .iter()
                .map(|(frame, label)| job.export(*frame, label.as_deref(), &outputs))
                .collect()
        });
        let allowed = terminal.warnings(&job.warnings, sources);
        let exported = exported?;
        allowed?;
        let Job { batch, warnings, .. } = job;
        batch.commit(terminal)?;
        Done::Ok((design, exported, warnings))
    })?;
    let seconds = started.elapsed().as_secs_f64();
    exported
        .iter()
        .for_each(|frame| terminal.note(&frame.summary(seconds)));
    if !terminal.json {
        return Ok(());
    }
    let frames: Vec<Json> = exported.iter().map(|frame| frame.json(&design)).collect();
    let mut result = frames.last().cloned().unwrap_or_default();
    if build.all_frames {
        result["frames"] = frames.into();
    }
    result["warnings"] = diagnostics_json(&warnings, sources);
    result["output"] = printed.into();
    result["seconds"] = seconds.into();
    terminal.json_line(&result)
}

impl Job<'_> {
    fn warn(&mut self, warnings: &[Problem]) {
        let new: Vec<Problem> = warnings
            .iter()
            .filter(|warning| !self.warnings.contains(warning))
            .cloned()
            .collect();
        self.warnings.extend(new);
    }

    fn export(
        &mut self,
        position: usize,
        label: Option<&str>,
        outputs: &[(PathBuf, Format)],
    ) -> Done<Exported> {
        let (design, build) = (self.design, self.build);
        let frame = &design.outcome.frames[position];
        let placed = |problem: Problem| Failure::from(design.script.error(problem));
        let needs_mesh = outputs.iter().any(|output| output.1 != Format::Scad);
        let mesh = needs_mesh
            .then(|| design.mesh_frame(frame))
            .transpose()
            .map_err(placed)?;
        mesh.iter().for_each(|mesh| self.warn(&mesh.warnings));
        let mut paths = Vec::new();
        for (path, format) in outputs {
            let path = frames::labelled(path, label);
            match (format, mesh.as_ref().map(|mesh| &mesh.checked)) {
                (Format::Stl, Some(checked)) if build.ascii => {
                    self.batch.stage(&path, |out| stl::write_ascii(checked, out))?
                }
                (Format::Stl, Some(checked)) => {
                    self.batch.stage(&path, |out| stl::write_binary(checked, out))?
                }
                (Format::Png, Some(checked)) => {
                    let size = picture_size(design)?;
                    self.batch
                        .stage(&path, |out| png::write(checked, size, build.view, out))?;
                }
                (Format::ThreeMf, _) => {
                    let parts = design.parts(frame).map_err(placed)?;
                    self.batch.stage(&path, |out| three_mf::write(&parts, out))?;
                }
                _ => {
                    let (text, warnings) = if build.flat {
                        (scad::flat::write(&design.outcome, frame), Vec::new())
                    } else {
                        design.convert(position)
                    };
                    self.warn(&warnings);
                    self.batch.stage(&path, |out| out.write_all(text.as_bytes()))?;
                }
            }
            paths.push(path);
        }
        Ok(Exported { frame: position, paths, mesh })
    }
}

fn picture_size(design: &Design) -> Done<[u32; 2]> {
    let Some(([width, height], span)) = design.outcome.picture else { return Ok(DEFAULT_PICTURE) };
    if [width, height].iter().all(|side| limits::PICTURE_SIDE.contains(side)) {
        return Ok([width, height]);
    }
    let message = format!(
        "a picture of {width} × {height} is past the limit of {} pixels a side",
        grouped(limits::PICTURE_SIDE.end())
    );
    Err(design.script.error(Problem::new(message).at(span)).into())
}

impl Exported {
    fn names(&self) -> Vec<String> {
        self.paths.iter().map(|path| path.display().to_string()).collect()
    }

    fn summary(&self, seconds: f64) -> String {
        let facts = self.mesh.as_ref().map(|mesh| {
            let measures = &mesh.checked.measures;
            let (bodies, triangles) = (
                counted(measures.bodies, "body", "bodies"),
                counted(measures.triangles, "triangle", "triangles"),
            );
            format!(
                "{}, volume {} mm³, {bodies}, {triangles}, kernel {}",
                size_text(measures),
                figure(measures.volume),
                mesh.kernel.name()
            )
        });
        format!(
            "{}: {}, {seconds:.3} s",
            self.names().join(", "),
            facts.as_deref().unwrap_or("OpenSCAD")
        )
    }

    fn json(&self, design: &Design) -> Json {
        let mut entry = self
            .mesh
            .as_ref()
            .map_or(json!({}), |mesh| measures_json(&mesh.checked.measures, true));
        if let Some(mesh) = &self.mesh {
            entry["kernel"] = mesh.kernel.name().into();
        }
        entry["frame"] = (self.frame + 1).into();
        entry["name"] = design.outcome.frames[self.frame].name.clone().into();
        entry["files"] = self.names().into();
        entry
    }
}
