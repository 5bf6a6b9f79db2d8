//! Runs and meshes the script with a page's values, and says all that the page shows of it.

use super::Site;
use super::http::Response;
use super::packet::{self, Failure, Packet};
use super::pages::Shown;
use crate::front::{PLA_GRAMS_PER_MM3, json as written};
use burin::wording::{excerpt_of, printable};
use burin::{Design, Error, Frame, Options, Parameter, Script, Value};
use serde_json::{Value as Json, json};
use std::collections::VecDeque;

/// The page shows the last so many lines that were printed, and so many characters of each.
const MOST_LINES: usize = 500;
const LONGEST_LINE: usize = 2000;

/// The answer to a request for a model. One that fails still has its printed lines and its form.
pub fn build(site: &Site, request: &Json) -> Result<Response, Failure> {
    let cancel = site.pages.begin(request);
    let name = site.subject.script.file_name().unwrap_or_default().to_string_lossy();
    let mut header = json!({ "name": name });
    let mut packet = Packet::default();
    let made = (site.subject.open)().and_then(|(script, mut options)| {
        options.cancel = cancel.clone();
        header["presets"] = presets(&script, site);
        let design = run(&script, options.clone(), &request["values"], &mut header)?;
        let frame = chosen_frame(&design, request["frame"].as_u64());
        header["frames"] = design
            .frames()
            .map(|frame| json!(frame.name().map(printable)))
            .collect();
        header["frame"] = frame.number().into();
        header["bed"] = json!(options.printer.and_then(|printer| printer.bed));
        describe(&design, frame, &mut header, &mut packet)?;
        Ok(Shown { frame: frame.number() - 1, design, printer: options.printer })
    });
    match made {
        Ok(model) => {
            if !site.pages.keep(request, &cancel, model) {
                return Err(Failure::Cancelled);
            }
        }
        Err(error) if !error.is_cancelled() => {
            header["errors"] = packet::diagnostics(&error.diagnostics())
        }
        Err(_) => return Err(Failure::Cancelled),
    }
    Ok(packet.finish(header))
}

/// The page may hold values of parameters that a save has since taken away. Those are passed over.
fn run(
    script: &Script,
    mut options: Options,
    values: &Json,
    header: &mut Json,
) -> Result<Design, Error> {
    for name in script.parameter_names() {
        if let Some(text) = values[name].as_str() {
            options = options.define(name, text);
        }
    }
    let (mut lines, mut count) = (VecDeque::new(), 0);
    let design = script.run_printing(&options, |line| {
        count += 1;
        lines.push_back(printable(&excerpt_of(line, LONGEST_LINE)));
        if lines.len() > MOST_LINES {
            lines.pop_front();
        }
    });
    header["earlierLines"] = (count - lines.len()).into();
    header["output"] = Json::from_iter(lines);
    let parameters = match &design {
        Ok(design) => design.parameters(),
        // A page that has no form yet needs one, to get away from the values that fail.
        Err(_) if values.as_object().is_none_or(|given| given.is_empty()) => {
            script.parameters(&options).unwrap_or_default()
        }
        Err(_) => return design,
    };
    header["parameters"] = parameters.iter().map(control).collect();
    design
}

/// As `--json` gives it, with its type, and each value as `-D` takes it.
fn control(parameter: &Parameter) -> Json {
    let define = |value: &Value| Options::default().set("", value).defines()[0].1.clone();
    let mut entry = written::parameter(parameter);
    entry["kind"] = json!(match parameter.default {
        Value::Int(_) => "int",
        Value::Real(_) => "real",
        Value::Bool(_) => "bool",
        Value::String(_) => "string",
        _ => "other",
    });
    entry["define"] = define(&parameter.value).into();
    entry["isDefault"] = (parameter.value == parameter.default).into();
    if let burin::Allowed::Choices(choices) = &parameter.allowed {
        entry["choices"] = choices.iter().map(define).collect();
    }
    entry
}

fn presets(script: &Script, site: &Site) -> Json {
    // There is mostly no such file. One that is unsound says so when a preset is saved to it.
    let presets = script.presets(&site.subject.presets).unwrap_or_default();
    let entry = |(name, preset): (String, _)| {
        let values = Json::from_iter(Options::default().preset(&preset).defines().iter().cloned());
        json!({ "name": name, "values": values })
    };
    presets.into_iter().map(entry).collect()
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

fn describe(
    design: &Design,
    frame: Frame,
    header: &mut Json,
    packet: &mut Packet,
) -> Result<(), Error> {
    let mut warnings = design.warnings();
    header["warnings"] = packet::diagnostics(&warnings);
    if frame.has_outlines() {
        let drawing = frame.drawing()?;
        warnings.extend(drawing.warnings());
        header["drawing"] = json!({ "area": drawing.area(), "bounds": drawing.bounds() });
    }
    if !(frame.is_empty() && frame.has_outlines()) {
        let mesh = frame.mesh()?;
        warnings.extend(mesh.warnings());
        header["solid"] = json!({
            "bounds": mesh.bounds(),
            "volume": mesh.volume(),
            "bodies": mesh.bodies(),
            "grams": mesh.volume() * PLA_GRAMS_PER_MM3,
        });
    }
    header["warnings"] = packet::diagnostics(&warnings);
    let parts = parts_of(frame).into_iter().map(|part| {
        Ok(json!({ "name": part.part_name().map(printable), "pieces": pieces(part, packet)? }))
    });
    header["parts"] = parts.collect::<Result<_, Error>>()?;
    Ok(())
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
