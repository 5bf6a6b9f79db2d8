//! Runs and meshes the script with a page's values, and says all that the page shows of it.

use super::http::Response;
use super::packet::{self, Failure, Packet};
use super::pages::Shown;
use super::{Opened, Site, values};
use crate::front::{PLA_GRAMS_PER_MM3, is_flat};
use burin::wording::{excerpt_of, printable};
use burin::{CancelToken, Design, Error, Frame, Options};
use serde_json::{Value as Json, json};
use std::collections::VecDeque;

/// The page shows the last so many lines that were printed, and so many characters of each.
const MOST_LINES: usize = 500;
const LONGEST_LINE: usize = 2000;

/// What is known of a model so far. The page gets that much even if the rest fails.
struct Answer {
    header: Json,
    packet: Packet,
}

/// The answer to a request for a model.
pub fn build(site: &Site, request: &Json) -> Result<Response, Failure> {
    let cancel = site.pages.begin(request);
    let name = site.subject.script.file_name().unwrap_or_default().to_string_lossy();
    let mut answer = Answer { header: json!({ "name": name }), packet: Packet::default() };
    match answer.make(site, request, &cancel) {
        Ok(model) => {
            if !site.pages.keep(request, &cancel, model) {
                return Err(Failure::Cancelled);
            }
        }
        Err(error) if error.is_cancelled() => return Err(Failure::Cancelled),
        Err(error) => answer.header["errors"] = packet::diagnostics(&error.diagnostics()),
    }
    Ok(answer.packet.finish(answer.header))
}

impl Answer {
    fn make(&mut self, site: &Site, request: &Json, cancel: &CancelToken) -> Result<Shown, Error> {
        let opened = (site.subject.open)()?;
        self.header["presets"] = values::presets(&opened.script, &site.subject.presets);
        let values::Given { mut options, outdated } = values::given(&opened, request);
        options.cancel = cancel.clone();
        self.header["outdated"] = outdated.into();

        let design = self.run(&opened, &options);
        let parameters = match &design {
            Ok(design) => Some(design.parameters()),
            // Finding them takes another run, which a slider must not wait for.
            Err(_) if request["followsSave"] == true => {
                Some(values::despite_failure(&opened, &options))
            }
            Err(_) => None,
        };
        if let Some(parameters) = parameters {
            self.header["parameters"] = parameters.iter().map(values::control).collect();
        }
        let design = design?;

        let frame = chosen_frame(&design, request["frame"].as_u64());
        let names = design.frames().map(|frame| json!(frame.name().map(printable)));
        self.header["frames"] = names.collect();
        self.header["frame"] = frame.number().into();
        self.header["bed"] = json!(options.printer.and_then(|printer| printer.bed));
        self.measure(&design, frame)?;
        self.add_parts(frame)?;
        Ok(Shown { frame: frame.number() - 1, design, printer: options.printer })
    }

    fn run(&mut self, opened: &Opened, options: &Options) -> Result<Design, Error> {
        let mut lines = VecDeque::new();
        let mut count = 0;
        let design = opened.script.run_printing(options, |line| {
            count += 1;
            lines.push_back(printable(&excerpt_of(line, LONGEST_LINE)));
            if lines.len() > MOST_LINES {
                lines.pop_front();
            }
        });
        self.header["earlierLines"] = (count - lines.len()).into();
        self.header["output"] = Json::from_iter(lines);
        design
    }

    /// Adds the frame's measures and warnings, which are those of `burin build`.
    fn measure(&mut self, design: &Design, frame: Frame) -> Result<(), Error> {
        let mut warnings = design.warnings();
        self.header["warnings"] = packet::diagnostics(&warnings);
        if frame.has_outlines() {
            let drawing = frame.drawing()?;
            warnings.extend(drawing.warnings());
            self.header["drawing"] = json!({ "area": drawing.area(), "bounds": drawing.bounds() });
        }
        if !is_flat(&frame) {
            let mesh = frame.mesh()?;
            warnings.extend(mesh.warnings());
            self.header["solid"] = json!({
                "bounds": mesh.bounds(),
                "volume": mesh.volume(),
                "bodies": mesh.bodies(),
                "grams": mesh.volume() * PLA_GRAMS_PER_MM3,
            });
        }
        self.header["warnings"] = packet::diagnostics(&warnings);
        Ok(())
    }

    fn add_parts(&mut self, frame: Frame) -> Result<(), Error> {
        let mut parts = Vec::new();
        for part in parts_of(frame) {
            parts.push(json!({
                "name": part.part_name().map(printable),
                "isOutline": part.has_outlines(),
                "pieces": pieces(part, &mut self.packet)?,
            }));
        }
        self.header["parts"] = parts.into();
        Ok(())
    }
}

/// The one of this number if there still is one, and else the last.
fn chosen_frame(design: &Design, number: Option<u64>) -> Frame<'_> {
    let mut frames = design.frames();
    frames
        .find(|frame| Some(frame.number() as u64) == number)
        .unwrap_or_else(|| design.last_frame())
}

/// A frame's parts, or itself if it has none.
pub fn parts_of(frame: Frame) -> Vec<Frame> {
    if frame.parts().len() == 0 {
        vec![frame]
    } else {
        frame.parts().collect()
    }
}

/// A mesh for each of a part's colours, or its outline.
fn pieces(part: Frame, packet: &mut Packet) -> Result<Json, Error> {
    if part.has_outlines() {
        return Ok(json!([{ "colour": null, "mesh": packet.outline(part.drawing()?.loops()) }]));
    }
    let volumes = part.colours()?;
    Ok(volumes
        .iter()
        .map(|volume| json!({ "colour": volume.colour, "mesh": packet.mesh(&volume.mesh) }))
        .collect())
}
