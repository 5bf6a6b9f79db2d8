//! `burin inspect`

use super::terminal::{size, size_text};
use super::{Context, Done, Failure};
use crate::front::PLA_GRAMS_PER_MM3;
use burin::Survey;
use burin::wording::{counted, figure, grouped, point};
use serde_json::{Value as Json, json};
use std::path::Path;

const EDGES_SHOWN: usize = 10;

/// A mesh that is not closed is reported in full, and fails.
pub fn inspect(path: &Path, context: &Context) -> Done {
    let terminal = &context.terminal;
    let survey = context.workspace.inspect(path)?;
    if terminal.json {
        terminal.json_line(&as_json(&survey))?;
    } else if survey.is_outline {
        terminal.line(&outline(&survey).join("\n"))?;
    } else {
        terminal.line(&[soundness(&survey), measures(&survey)].concat().join("\n"))?;
    }
    terminal.warnings(&survey.warnings)?;
    if survey.is_closed {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}

fn as_json(survey: &Survey) -> Json {
    json!({
        "volume": survey.volume,
        "area": survey.area,
        "bounds": survey.bounds,
        "triangles": survey.triangles,
        "bodies": survey.bodies,
        "closed": survey.is_closed,
        "size": size(survey.bounds),
        "overhang_area": survey.overhang_area,
        "thinnest_wall": survey.thinnest_wall.map(|(thickness, _)| thickness),
        "thinnest_wall_at": survey.thinnest_wall.map(|(_, at)| at),
        "pla_grams": survey.volume * PLA_GRAMS_PER_MM3,
        "inside_out": survey.is_inside_out,
        "collapsed_triangles": survey.collapsed_triangles,
        "crowded_edges": survey.crowded_edges.len(),
        "open_edges": survey.open_edges.len(),
        "open_at": survey.open_edges.iter().take(EDGES_SHOWN).collect::<Vec<_>>(),
        "self_crossing": survey.crossing.is_some(),
        "crossing_at": survey.crossing,
        "mended": survey.repairs,
        "outline": survey.is_outline,
    })
}

fn from_to([from, to]: [[f64; 3]; 2]) -> String {
    format!("from {} to {}", point(from), point(to))
}

fn outline(survey: &Survey) -> Vec<String> {
    let [width, depth, _] = size(survey.bounds).map(figure);
    let [from, to] = survey
        .bounds
        .map(|[x, y, _]| format!("({}, {})", figure(x), figure(y)));
    vec![
        format!("outline    {}", counted(survey.bodies, "piece", "pieces")),
        format!("size       {width} × {depth} mm, from {from} to {to}"),
        format!("area       {} mm²", figure(survey.area)),
    ]
}

fn soundness(survey: &Survey) -> Vec<String> {
    if survey.is_closed {
        let crosses = match survey.crossing {
            Some(at) => format!("crosses    yes, at {}", point(at)),
            None => "crosses    no".to_owned(),
        };
        return vec!["closed     yes".to_owned(), crosses];
    }
    let count = counted(survey.open_edges.len(), "open edge", "open edges");
    let mut lines = vec![format!("closed     no: not closed, {count}")];
    for &edge in survey.open_edges.iter().take(EDGES_SHOWN) {
        lines.push(format!("           {}", from_to(edge)));
    }
    if survey.open_edges.len() > EDGES_SHOWN {
        lines.push("           …".to_owned());
    }
    lines
}

fn measures(survey: &Survey) -> Vec<String> {
    let doubt = if survey.is_closed {
        ""
    } else {
        " (a guess, as the mesh is open)"
    };
    let wall = match survey.thinnest_wall {
        Some((thickness, at)) => {
            format!("{} mm at its thinnest, at {}", figure(thickness), point(at))
        }
        None if survey.is_closed => "none: no two faces are back to back".to_owned(),
        None => "unknown, as the mesh is open".to_owned(),
    };
    vec![
        format!("bodies     {}", grouped(survey.bodies)),
        format!("triangles  {}", grouped(survey.triangles)),
        format!("size       {}, {}", size_text(survey.bounds), from_to(survey.bounds)),
        format!("volume     {} mm³{doubt}", figure(survey.volume)),
        format!("area       {} mm²", figure(survey.area)),
        format!("wall       {wall}"),
        format!("overhang   {} mm² steeper than 45°", figure(survey.overhang_area)),
        format!("PLA        {} g if solid{doubt}", figure(survey.volume * PLA_GRAMS_PER_MM3)),
    ]
}
