//! `burin build`

use super::arguments::{Build, Format};
use super::frames::{self, Chosen};
use super::output::Batch;
use super::targets::{self, Target};
use super::terminal::size_text;
use super::{Context, Done, json, progress};
use crate::front::labelled;
use burin::wording::{counted, figure};
use burin::{Assembly, Design, Diagnostic, Drawing, Frame, Mesh, Printer};
use rustc_hash::FxHashSet;
use serde_json::{Value as Json, json};
use std::path::Path;
use std::time::Instant;

/// The export of one design.
struct Job<'a> {
    build: &'a Build,
    targets: &'a [Target],
    design: &'a Design,
    printer: Option<Printer>,
    batch: Batch,
    /// Those in the names of files so far, in lower case.
    labels: FxHashSet<String>,
    warnings: Vec<Diagnostic>,
}

/// What was written for one frame or part.
struct Exported {
    number: usize,
    name: Option<String>,
    part: Option<String>,
    files: Vec<String>,
    /// Each is there only if some file holds it.
    mesh: Option<Mesh>,
    drawing: Option<Drawing>,
    assembly: Option<Assembly>,
}

/// Runs the script once, and writes all of its outputs or none.
pub fn build(build: &Build, context: &Context) -> Done {
    let terminal = &context.terminal;
    let started = Instant::now();
    let targets = targets::named(build, terminal.json)?;
    let (script, options) = build.model.open(&build.file, &context.workspace)?;
    let mut printed = Vec::new();
    let print = |line: &str| {
        if terminal.json {
            printed.push(line.to_owned())
        } else {
            terminal.note(line)
        }
    };
    let (exported, warnings, parameters) = progress::with_bar("building", &options, || {
        let design = script.run_printing(&options, print)?;
        let batch = Batch::new(&context.inputs);
        let mut job = Job {
            build,
            targets: &targets,
            design: &design,
            printer: options.printer,
            batch,
            labels: FxHashSet::default(),
            warnings: design.warnings(),
        };
        let exported = job.export_frames();
        let allowed = terminal.warnings(&job.warnings);
        let exported = exported?;
        allowed?;
        job.batch.commit(terminal)?;
        Done::Ok((exported, job.warnings, design.parameters()))
    })?;
    let seconds = started.elapsed().as_secs_f64();
    for frame in &exported {
        terminal.note(&frame.summary(seconds));
        if let Some(line) = frame
            .assembly
            .as_ref()
            .and_then(|assembly| filaments(assembly, build))
        {
            terminal.note(&line);
        }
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
    result["parameters"] = json::parameters(&parameters);
    result["warnings"] = json::diagnostics(&warnings);
    result["output"] = printed.into();
    result["seconds"] = seconds.into();
    terminal.json_line(&result)
}

impl Job<'_> {
    fn export_frames(&mut self) -> Done<Vec<Exported>> {
        let chosen = frames::choose(self.design, self.build)?;
        let targets = targets::for_each(&chosen, self.targets, self.build);
        self.labels.extend(
            chosen
                .iter()
                .filter_map(|one| Some(one.label.as_ref()?.to_lowercase())),
        );
        let jobs = chosen.iter().zip(targets);
        jobs.map(|(chosen, targets)| self.export(chosen, &targets)).collect()
    }

    fn export(&mut self, Chosen { frame, label }: &Chosen, targets: &[Target]) -> Done<Exported> {
        let needs = |format: Format| targets.iter().any(|target| target.format == format);
        let is_checked = self.printer.is_some() && !frame.is_empty();
        let needs_mesh = is_checked || targets.iter().any(|target| target.format.is_of_mesh());
        let mut exported = Exported {
            number: frame.number(),
            name: frame.name().map(str::to_owned),
            part: frame.part_name().map(str::to_owned),
            files: Vec::new(),
            mesh: needs_mesh.then(|| frame.mesh()).transpose()?,
            drawing: needs(Format::Svg).then(|| frame.drawing()).transpose()?,
            assembly: needs(Format::ThreeMf).then(|| frame.assembly()).transpose()?,
        };
        self.warn(exported.mesh.iter().flat_map(Mesh::warnings).collect());
        self.warn(exported.drawing.iter().flat_map(Drawing::warnings).collect());
        for target in targets {
            let path = labelled(&target.path, label.as_deref());
            self.stage(&path, target.format, frame, &exported)?;
            exported.files.push(path.display().to_string());
        }
        if self.build.all_parts && needs(Format::Stl) && frame.may_have_several_colours() {
            exported
                .files
                .extend(self.stage_colours(frame, label.as_deref(), targets)?);
        }
        Ok(exported)
    }

    /// Stages an STL file for each colour, if there are several, and gives their names.
    fn stage_colours(
        &mut self,
        frame: &Frame,
        label: Option<&str>,
        targets: &[Target],
    ) -> Done<Vec<String>> {
        let volumes = frame.colours()?;
        let mut files = Vec::new();
        for volume in volumes.iter().filter(|_| volumes.len() > 1) {
            let label = frames::colour_label(label, volume, &mut self.labels);
            for target in targets.iter().filter(|target| target.format == Format::Stl) {
                let path = labelled(&target.path, Some(&label));
                self.stage_stl(&path, &volume.mesh)?;
                files.push(path.display().to_string());
            }
        }
        Ok(files)
    }

    fn stage_stl(&mut self, path: &Path, mesh: &Mesh) -> Done {
        if self.build.ascii {
            self.batch.stage(path, |out| mesh.write_ascii_stl(out))
        } else {
            self.batch.stage(path, |out| mesh.write_stl(out))
        }
    }

    fn stage(&mut self, path: &Path, format: Format, frame: &Frame, made: &Exported) -> Done {
        match format {
            Format::Svg => {
                let drawing = made.drawing.as_ref().expect("a frame is drawn for SVG");
                self.batch.stage(path, |out| drawing.write_svg(out))
            }
            Format::Stl => {
                self.stage_stl(path, made.mesh.as_ref().expect("a frame is meshed for STL"))
            }
            Format::Png => {
                let picture =
                    self.build.picture.applied_to(self.design.picture()?, self.printer)?;
                let bytes = frame.to_png(picture)?;
                self.batch.stage(path, |out| out.write_all(&bytes))
            }
            Format::ThreeMf => {
                let assembly = made.assembly.as_ref().expect("a frame is assembled for 3MF");
                let slicer = self.build.slicer.unwrap_or_default();
                self.batch.stage(path, |out| assembly.write_3mf_for(slicer, out))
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

/// Which colour each filament of a 3MF file stands for, if it has several.
fn filaments(assembly: &Assembly, build: &Build) -> Option<String> {
    let volumes = assembly.filaments();
    let numbered = (1..)
        .zip(&volumes)
        .map(|(number, volume)| format!("{number} {}", volume.colour_name()));
    let mut line = format!("filaments: {}", Vec::from_iter(numbered).join(", "));
    if build.slicer.is_none() && assembly.depends_on_slicer() {
        line += " (in PrusaSlicer; for another, give `--slicer orca`, `bambu` or `cura`)";
    }
    (volumes.len() > 1).then_some(line)
}

impl Exported {
    fn summary(&self, seconds: f64) -> String {
        if self.files.is_empty() {
            let part = self.part.as_deref().unwrap_or_default();
            return format!(
                "the part `{part}` is left out, as no format that was asked for holds it"
            );
        }
        let facts = match (&self.mesh, &self.drawing) {
            (Some(mesh), _) => format!(
                "{}, volume {} mm³, {}, {}, kernel {}",
                size_text(mesh.bounds()),
                figure(mesh.volume()),
                counted(mesh.bodies(), "body", "bodies"),
                counted(mesh.triangle_count(), "triangle", "triangles"),
                mesh.kernel().name()
            ),
            (None, Some(drawing)) => {
                let [low, high] = drawing.bounds();
                let [width, depth] = [0, 1].map(|axis| figure(high[axis] - low[axis]));
                format!("{width} × {depth} mm, area {} mm²", figure(drawing.area()))
            }
            (None, None) => "OpenSCAD".to_owned(),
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
        if let Some(drawing) = &self.drawing {
            entry["drawing"] = json!({ "area": drawing.area(), "bounds": drawing.bounds() });
        }
        if let Some(assembly) = &self.assembly {
            entry["objects"] = json::objects(assembly);
        }
        entry["frame"] = self.number.into();
        entry["name"] = self.name.clone().into();
        entry["part"] = self.part.clone().into();
        entry["files"] = self.files.clone().into();
        entry
    }
}
