//! Holds the kernels' work against rays that are cast through the model.

use crate::api::wording::figure;
use crate::api::{Frame, Mesh};
use crate::diagnostic::{Problem, Result};
use crate::geometry::place;
use crate::mesh::spacing;
use crate::model::Model;
use crate::model::rays::{Grid, Tree, wrong_outline};

const RAYS_A_SIDE: usize = 64;
/// Along the same rays, mesh and model differ only by rounding; this share of the volume allows for
/// a ray that grazes a face.
const ALLOWED_DISAGREEMENT: f64 = 2e-3;

/// Holds each boolean of outlines against lines in its plane.
pub fn check_outlines(model: &Model) -> Result<()> {
    let Some((outline, point)) = wrong_outline(model) else { return Ok(()) };
    let near = place(point.extend(0.0));
    let message =
        format!("this outline is not the one that rays cast through it find, near {near}");
    let help = "this is a fault in burin; combine the extruded solids instead";
    Err(Problem::new(message).help(help).at(model[outline].span))
}

impl Frame<'_> {
    /// The frame as rays see it: with no boolean of either kernel, but inside a hull, a Minkowski
    /// sum or a rounding.
    pub(crate) fn ray_tree(&self) -> Result<Tree> {
        Tree::new(self.model(), &self.scene().roots(), |node| self.surface_of(node))
    }

    pub(super) fn mesh_against_rays(&self) -> Result<Mesh> {
        let mesh = self.united()?;
        let model = self.ray_tree()?;
        let grid = Grid::over(model.bounds(), RAYS_A_SIDE);
        let expected = model.cast_all(&grid);
        let found = Tree::of(mesh.checked.mesh.to_solid()).cast_all(&grid);
        let estimate = grid.estimate(&expected);
        let rounding = mesh.area() * spacing(mesh.checked.measures.bounds.reach());
        let allowed = ALLOWED_DISAGREEMENT * mesh.volume() + rounding;
        let is_wrong = (mesh.volume() - estimate.volume).abs() > estimate.error
            || grid.disagreement(&expected, &found) > allowed;
        if is_wrong {
            let [ours, theirs, error] =
                [mesh.volume(), estimate.volume, estimate.error].map(figure);
            let problem = Problem::new(format!(
                "the mesh is not the solid that rays cast through the model find: \
                 {ours} mm³ against {theirs} ± {error}"
            ));
            return Err(problem.help("this is a fault in burin; try the other `--kernel`"));
        }
        Ok(mesh)
    }
}
