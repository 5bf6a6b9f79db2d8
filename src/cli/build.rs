//! `burin build`

use super::arguments::{Build, Format};
use super::frames::{self, Chosen};
use super::output::{Batch, is_dash};
use super::terminal::size_text;
use super::{Context, Done, Failure, json, progress};
use burin::wording::{counted, figure};
use burin::{Design, Diagnostic, Frame, Mesh};
use clap::ValueEnum;
use serde_json::{Value as Json, json};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// A file to write for each frame.
struct Output {
    path: PathBuf,
    format: Format,
}

/// The export of one design.
struct Job<'a> {
    build: &'a Build,
    outputs: &'a [Output],
    design: &'a Design,
    batch: Batch,
    warnings: Vec<Diagnostic>,
}

/// What was written for one frame or part.
struct Exported {
    number: usize,
    name: Option<String>,
    part: Option<String>,
    files: Vec<String>,
    /// `None` if only OpenSCAD was written.
    mesh: Option<Mesh>,
}

/// Runs the script once, and writes all of its outputs or none.
pub fn build(build: &Build, context: &Context) -> Done {
    let terminal = &context.terminal;
    let started = Instant::now();
    let outputs = outputs(build, terminal.json)?;
    let (script, options) = build.model.open(&build.file, &context.workspace)?;
    let mut printed = Vec::new();
    let print = |line: &str| {
        if terminal.json {
            printed.push(line.to_owned())
        } else {
            terminal.note(line)
        }
    };
    let (exported, warnings) = progress::with_bar("building", &options, || {
        let design = script.run_printing(&options, print)?;
        let batch = Batch::new(&context.inputs);
        let mut job = Job {
            build,
            outputs: &outputs,
            design: &design,
            batch,
            warnings: design.warnings(),
        };
        let exported = job.export_frames();
        let allowed = terminal.warnings(&job.warnings);
        let exported = exported?;
        allowed?;
        job.batch.commit(terminal)?;
        Done::Ok((exported, job.warnings))
    })?;
    let seconds = started.elapsed().as_secs_f64();
    for frame in &exported {
        terminal.note(&frame.summary(seconds));
    }
    if !terminal.json {
        return Ok(());
    }
    let mut result = exported.last().expect("a design has a frame").json();
    if build.all_frames {
        result["frames"] = exported.iter().map(Exported::json).collect();
    }
    if build.all_parts {
        result["parts"] = exported.iter().map(Exported::json).collect();
    }
    result["warnings"] = json::diagnostics(&warnings);
    result["output"] = printed.into();
    result["seconds"] = seconds.into();
    terminal.json_line(&result)
}

fn usage<T>(message: impl Into<String>) -> Done<T> {
    Err(Failure::Usage(message.into()))
}

fn outputs(build: &Build, json: bool) -> Done<Vec<Output>> {
    if build.output.is_empty() {
        if is_dash(&build.file) {
            return usage("a script on standard input has no name, so name the output with `-o`");
        }
        let format = build.format.unwrap_or(Format::Stl);
        let extension = format.to_possible_value().expect("no format is hidden");
        return Ok(vec![Output {
            path: build.file.with_extension(extension.get_name()),
            format,
        }]);
    }
    match build.output.iter().filter(|path| is_dash(path)).count() {
        2.. => usage("only one output can go to standard output"),
        1 if json => usage("`--json` and `-o -` cannot share standard output"),
        1 if build.all_parts => {
            usage("`--all-parts` writes several files, so it cannot write to standard output")
        }
        1 if build.all_frames => {
            usage("`--all-frames` writes several files, so it cannot write to standard output")
        }
        _ => build
            .output
            .iter()
            .map(|path| Output::new(path, build.format))
            .collect(),
    }
}

impl Output {
    /// `fallback` serves where the name does not give the format.
    fn new(path: &Path, fallback: Option<Format>) -> Done<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        match Format::from_str(&extension, true).ok().or(fallback) {
            Some(format) => Ok(Self { path: path.to_owned(), format }),
            None => usage(format!(
                "cannot tell the format of `{}`: end its name in .stl, .3mf, .scad or .png, \
                 or give `--format`",
                path.display()
            )),
        }
    }
}

impl Job<'_> {
    fn export_frames(&mut self) -> Done<Vec<Exported>> {
        frames::choose(self.design, self.build)?
            .iter()
            .map(|chosen| self.export(chosen))
            .collect()
    }

    fn export(&mut self, Chosen { frame, label }: &Chosen) -> Done<Exported> {
        let needs_mesh = self.outputs.iter().any(|output| output.format != Format::Scad);
        let mesh = needs_mesh.then(|| frame.mesh()).transpose()?;
        if let Some(mesh) = &mesh {
            self.warn(mesh.warnings());
        }
        let mut files = Vec::new();
        for output in self.outputs {
            let path = frames::labelled(&output.path, label.as_deref());
            self.stage(&path, output.format, frame, mesh.as_ref())?;
            files.push(path.display().to_string());
        }
        Ok(Exported {
            number: frame.number(),
            name: frame.name().map(str::to_owned),
            part: frame.part_name().map(str::to_owned),
            files,
            mesh,
        })
    }

    fn stage(&mut self, path: &Path, format: Format, frame: &Frame, mesh: Option<&Mesh>) -> Done {
        let mesh = || mesh.expect("a frame is meshed for every format but OpenSCAD");
        match format {
            Format::Stl if self.build.ascii => {
                self.batch.stage(path, |out| mesh().write_ascii_stl(out))
            }
            Format::Stl => self.batch.stage(path, |out| mesh().write_stl(out)),
            Format::Png => {
                let picture = self.design.picture()?.seen_from(self.build.view);
                self.batch.stage(path, |out| mesh().write_png(picture, out))
            }
            Format::ThreeMf => {
                let assembly = frame.assembly()?;
                self.batch.stage(path, |out| assembly.write_3mf(out))
            }
            Format::Scad if self.build.flat => {
                frame.check_roundings()?;
                self.batch
                    .stage(path, |out| out.write_all(frame.to_flat_openscad().as_bytes()))
            }
            Format::Scad => {
                let converted = frame.to_openscad()?;
                self.warn(converted.warnings);
                self.batch.stage(path, |out| out.write_all(converted.text.as_bytes()))
            }
        }
    }

    /// Frames that share a solid share its warnings.
    fn warn(&mut self, mut warnings: Vec<Diagnostic>) {
        warnings.retain(|warning| !self.warnings.contains(warning));
        self.warnings.extend(warnings);
    }
}

impl Exported {
    fn summary(&self, seconds: f64) -> String {
        let facts = match &self.mesh {
            Some(mesh) => format!(
                "{}, volume {} mm³, {}, {}, kernel {}",
                size_text(mesh.bounds()),
                figure(mesh.volume()),
                counted(mesh.bodies(), "body", "bodies"),
                counted(mesh.triangle_count(), "triangle", "triangles"),
                mesh.kernel().name()
            ),
            None => "OpenSCAD".to_owned(),
        };
        format!("{}: {facts}, {seconds:.3} s", self.files.join(", "))
    }

    fn json(&self) -> Json {
        let mut entry = match &self.mesh {
            Some(mesh) => json!({
                "volume": mesh.volume(),
                "area": mesh.area(),
                "bounds": mesh.bounds(),
                "triangles": mesh.triangle_count(),
                "bodies": mesh.bodies(),
                "closed": true,
                "kernel": mesh.kernel().name(),
            }),
            None => json!({}),
        };
        entry["frame"] = self.number.into();
        entry["name"] = self.name.clone().into();
        entry["part"] = self.part.clone().into();
        entry["files"] = self.files.clone().into();
        entry
    }
}
