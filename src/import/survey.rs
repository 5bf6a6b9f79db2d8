//! All that can be said of anyone's mesh, sound or not.

use super::mend::Mended;
use super::{Imported, Raw};
use crate::diagnostic::Result;
use crate::geometry::Polyhedron;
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
    /// The solid, or the faces of a mesh that is open.
    pub surface: Polyhedron,
    /// How far its points may have been rounded.
    pub coarseness: f64,
    pub crossing: Option<DVec3>,
    pub repairs: Vec<String>,
}

impl Survey {
    /// Fails where `import` would, unless that is for being open or having no area.
    pub fn of(raws: Vec<Raw>) -> Result<Self> {
        let triangles = raws.iter().map(|raw| raw.mesh.triangles.len()).sum();
        let meshes = raws.into_iter().map(Mended::new).collect::<Result<Vec<_>>>()?;
        let solid = || meshes.iter().filter(|each| !each.role.is_negative);
        let shells: Vec<_> = solid().flat_map(|each| each.mesh.shells(&each.topology)).collect();
        let measures = Measures::total(&shells, triangles);
        let open_edges = located(&meshes, |topology| &topology.open);
        let mut as_it_stands = Self {
            measures,
            inside_out: open_edges.is_empty() && measures.volume < 0.0,
            open_edges,
            crowded_edges: located(&meshes, |topology| &topology.crowded),
            collapsed_triangles: meshes.iter().map(|each| each.collapsed).sum(),
            surface: Polyhedron::default(),
            coarseness: 0.0,
            crossing: None,
            repairs: Vec::new(),
        };
        if !as_it_stands.open_edges.is_empty() || measures.area == 0.0 {
            for each in solid() {
                as_it_stands.surface.append(&each.mesh.to_solid());
            }
            return Ok(as_it_stands);
        }
        let Imported { solids, repairs, crossing, coarseness } = Imported::from_closed(&meshes)?;
        let surface = kernel::unite(solids, coarseness)?;
        let whole = Mesh::from_solid(&surface);
        Ok(Self {
            measures: Measures::total(&whole.shells(&Topology::of(&whole)), triangles),
            surface,
            coarseness,
            crossing,
            repairs,
            ..as_it_stands
        })
    }
}

/// The ends of some `edges` of each mesh.
fn located(meshes: &[Mended], edges: fn(&Topology) -> &[Edge]) -> Vec<[DVec3; 2]> {
    let mut ends = Vec::new();
    for Mended { mesh, topology, .. } in meshes {
        ends.extend(
            edges(topology)
                .iter()
                .map(|edge| edge.map(|at| mesh.points[at as usize])),
        );
    }
    ends
}
