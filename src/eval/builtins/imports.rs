//! The shapes that come from files.

use super::Call;
use crate::diagnostic::Result;
use crate::eval::{ImportedFile, ImportedShape, Value};
use crate::model::{Outline, Solid};

/// What a file holds. Its warnings are given once at each place that reads it.
pub fn import(call: &mut Call) -> Result<Value> {
    let path = call.path("path")?;
    let tolerance = call.state.settings.tolerance;
    let ImportedFile { shape, warnings } = call.state.host.import(&path, tolerance)?;
    for warning in warnings {
        let warning = warning.at(call.term.span);
        if !call.state.warnings.contains(&warning) {
            call.state.warnings.push(warning);
        }
    }
    match shape {
        ImportedShape::Solid(surfaces) => {
            let points = surfaces.bodies().iter().map(|body| body.points.len() as u64).sum();
            call.state.spend(points)?;
            call.new_solid(Solid::Surfaces(surfaces))
        }
        ImportedShape::Outline(region) => {
            call.state.spend(region.point_count())?;
            call.new_outline(Outline::Drawn(region))
        }
    }
}
