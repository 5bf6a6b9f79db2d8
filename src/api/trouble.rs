//! Where a mesh may print badly.

use super::{Mesh, Printer};
use crate::mesh::spacing;
use crate::printing::{self, Facets, ON_THE_BED, USUAL_OVERHANG};
use glam::DVec3;

/// Two lines of a 0.4 mm nozzle.
const USUAL_WALL: f64 = 0.8;

/// The thin walls and the overhangs of a mesh. A patch is a convex piece of one of its faces.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trouble {
    /// The thinnest wall that is left out, in millimetres.
    pub min_wall: f64,
    /// The steepest overhang that is left out, in degrees from upright.
    pub max_overhang: f64,
    /// The patches on thinner walls.
    pub thin: Vec<Vec<[f64; 3]>>,
    /// The middle of each thinner neck, which is too short to have a patch.
    pub necks: Vec<[f64; 3]>,
    /// The patches that overhang more.
    pub steep: Vec<Vec<[f64; 3]>>,
}

/// The thinnest wall and the steepest overhang that are left unmarked.
pub(super) fn limits_of(printer: &Printer) -> [f64; 2] {
    [printer.min_wall.unwrap_or(USUAL_WALL), printer.max_overhang.unwrap_or(USUAL_OVERHANG)]
}

impl Mesh {
    /// What is past the limits of `printer`. Where that gives none, they are 0.8 mm and 45°.
    pub fn trouble(&self, printer: &Printer) -> Trouble {
        self.trouble_past(limits_of(printer))
    }

    pub(super) fn trouble_past(&self, [min_wall, max_overhang]: [f64; 2]) -> Trouble {
        let solid = self.checked.mesh.to_solid();
        let facets = Facets::new(&solid, 2.0 * spacing(solid.bounds().reach()));
        let thin = printing::thin_places(&facets, min_wall);
        let steep = printing::overhanging(&solid, max_overhang, ON_THE_BED);
        Trouble {
            min_wall,
            max_overhang,
            thin: thin
                .patches
                .iter()
                .map(|patch| patch.iter().map(DVec3::to_array).collect())
                .collect(),
            necks: thin.necks.iter().map(|neck| neck.middle().to_array()).collect(),
            steep: steep
                .map(|face| solid.outline(face).map(Into::into).collect())
                .collect(),
        }
    }
}
