//! All that can be said of anyone's mesh, sound or not.

use super::mend::Mended;
use super::{Imported, Raw};
use crate::diagnostic::Result;
use crate::geometry::seams::Edge;
use crate::kernel;
use crate::mesh::{Measures, Mesh, Topology};
use glam::DVec3;

/// A file as `import` would take it; or, if that would find it open, as it stands after mending.
#[derive(Clone, Debug)]
pub struct Survey {
    /// Its count of triangles is the file's own.
    pub measures: Measures,
    pub open_edges: Vec<[DVec3; 2]>,
    pub crowded_edges: Vec<[DVec3; 2]>,
    pub collapsed_triangles: usize,
    pub inside_out: bool,
    pub overhanging_area: f64,
    pub crossing: Option<DVec3>,
    pub repairs: Vec<String>,
}

impl Survey {
    /// Fails where `import` would, unless that is for being open or having no area.
    pub fn of(raw: Raw) -> Result<Self> {
        let triangles = raw.mesh.triangles.len();
        let mended = Mended::new(raw)?;
        let Mended { mesh, topology, collapsed, .. } = &mended;
        let measures = Measures::total(&mesh.shells(topology), triangles);
        let as_it_stands = Self {
            measures,
            open_edges: located(mesh, &topology.open),
            crowded_edges: located(mesh, &topology.crowded),
            collapsed_triangles: *collapsed,
            inside_out: topology.open.is_empty() && measures.volume < 0.0,
            overhanging_area: mesh.overhanging_area(),
            crossing: None,
            repairs: Vec::new(),
        };
        if !as_it_stands.open_edges.is_empty() || measures.area == 0.0 {
            return Ok(as_it_stands);
        }
        let Imported { solids, repairs, crossing, coarseness } = Imported::from_closed(mended)?;
        let whole = Mesh::from_solid(&kernel::unite(solids, coarseness)?);
        Ok(Self {
            measures: Measures::total(&whole.shells(&Topology::of(&whole)), triangles),
            overhanging_area: whole.overhanging_area(),
            crossing,
            repairs,
            ..as_it_stands
        })
    }
}

fn located(mesh: &Mesh, edges: &[Edge]) -> Vec<[DVec3; 2]> {
    edges
        .iter()
        .map(|edge| edge.map(|point| mesh.points[point as usize]))
        .collect()
}
