//! `burin inspect`

use super::terminal::{figure, measures_json, size_text};
use super::{Done, Failure, Terminal};
use crate::api::{Disk, in_file, read_mesh};
use crate::diagnostic::{Problem, counted};
use crate::geometry::place;
use crate::import::{Survey, repair_warning};
use crate::limits::{self, grouped};
use crate::syntax::Sources;
use glam::DVec3;
use serde_json::json;
use std::path::Path;

const PLA_GRAMS_PER_MM3: f64 = 0.00124;
const EDGES_SHOWN: usize = 10;

fn edge_text([from, to]: [DVec3; 2]) -> String {
    format!("from {} to {}", place(from), place(to))
}

/// A mesh that is not closed is reported in full, and fails.
pub fn inspect(path: &Path, disk: &Disk, terminal: &Terminal) -> Done {
    let raw = read_mesh(path, &disk.read_named(path, limits::IMPORT_BYTES)?)?;
    let survey = Survey::of(raw).map_err(|problem| in_file(path, problem))?;
    let (measures, closed) =
        (&survey.measures, survey.open_edges.is_empty() && survey.measures.area > 0.0);
    let grams = measures.volume * PLA_GRAMS_PER_MM3;
    if terminal.json {
        let mut result = measures_json(measures, closed);
        result["size"] = json!(measures.bounds.size().to_array());
        result["overhang_area"] = survey.overhanging_area.into();
        result["pla_grams"] = grams.into();
        result["inside_out"] = survey.inside_out.into();
        result["collapsed_triangles"] = survey.collapsed_triangles.into();
        result["crowded_edges"] = survey.crowded_edges.len().into();
        result["open_edges"] = survey.open_edges.len().into();
        result["open_at"] = survey
            .open_edges
            .iter()
            .take(EDGES_SHOWN)
            .map(|edge| json!(edge.map(|end| end.to_array())))
            .collect();
        result["self_crossing"] = survey.crossing.is_some().into();
        result["crossing_at"] = json!(survey.crossing.map(|point| point.to_array()));
        result["mended"] = survey.repairs.clone().into();
        terminal.json_line(&result)?;
    } else {
        let mut lines = vec![format!(
            "closed     {}",
            if closed {
                "yes".to_owned()
            } else {
                format!(
                    "no: not closed, {}",
                    counted(survey.open_edges.len(), "open edge", "open edges")
                )
            }
        )];
        lines.extend(
            survey
                .open_edges
                .iter()
                .take(EDGES_SHOWN)
                .map(|&edge| format!("           {}", edge_text(edge))),
        );
        lines.extend((survey.open_edges.len() > EDGES_SHOWN).then(|| "           …".to_owned()));
        if closed {
            let crossing = survey
                .crossing
                .map_or("no".to_owned(), |point| format!("yes, at {}", place(point)));
            lines.push(format!("crosses    {crossing}"));
        }
        let doubt = if closed { "" } else { " (a guess, as the mesh is open)" };
        lines.extend([
            format!("bodies     {}", grouped(measures.bodies)),
            format!("triangles  {}", grouped(measures.triangles)),
            format!(
                "size       {}, {}",
                size_text(measures),
                edge_text([measures.bounds.min, measures.bounds.max])
            ),
            format!("volume     {} mm³{doubt}", figure(measures.volume)),
            format!("area       {} mm²", figure(measures.area)),
            format!("overhang   {} mm² steeper than 45°", figure(survey.overhanging_area)),
            format!("PLA        {} g if solid{doubt}", figure(grams)),
        ]);
        terminal.line(&lines.join("\n"))?;
    }
    let warnings = [
        survey.inside_out.then(|| {
            "the mesh is inside out; it was measured as if turned the right way".to_owned()
        }),
        (survey.collapsed_triangles > 0).then(|| {
            format!(
                "{} two corners in one place",
                counted(survey.collapsed_triangles, "triangle has", "triangles have")
            )
        }),
        survey.crowded_edges.first().map(|&edge| {
            format!(
                "{} more than two faces, the first {}",
                counted(survey.crowded_edges.len(), "edge has", "edges have"),
                edge_text(edge)
            )
        }),
    ];
    let warnings = warnings
        .into_iter()
        .flatten()
        .map(Problem::new)
        .chain(repair_warning(path.display(), &survey.repairs));
    terminal.warnings(&warnings.collect::<Vec<_>>(), &Sources::default())?;
    if closed { Ok(()) } else { Err(Failure::Reported) }
}
