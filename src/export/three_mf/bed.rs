//! Sets objects on the bed.

use super::Object;
use crate::geometry::Bounds;
use crate::mesh::Checked;
use crate::printing::{Footprint, ON_THE_BED, overlapping_sets};
use glam::{DAffine3, DVec3};
use std::borrow::Cow;
use std::io::{Error, Result};

/// Between an object that is moved aside and the others, in millimetres.
const SPACING: f64 = 5.0;

/// Puts the lowest point of each on z = 0. One that stood over another, as a lid does over its box,
/// is also moved along X, past all the others.
pub fn set_down(objects: &mut [Object]) -> Result<()> {
    let footprints: Vec<Footprint> = objects.iter().map(footprint).collect();
    let mut shifts = Vec::from_iter(footprints.iter().map(|each| DVec3::Z * -each.bounds.min.z));
    let mut end = footprints
        .iter()
        .map(|each| each.bounds)
        .fold(Bounds::EMPTY, Bounds::join)
        .max
        .x;
    for set in overlapping_sets(&footprints, Footprint::flat_bounds) {
        let first = shifts[set[0] as usize].z;
        for object in set.into_iter().map(|object| object as usize) {
            if (shifts[object].z - first).abs() > ON_THE_BED {
                let bounds = footprints[object].bounds;
                shifts[object].x = end + SPACING - bounds.min.x;
                end += SPACING + bounds.size().x;
            }
        }
    }
    for (object, shift) in objects
        .iter_mut()
        .zip(shifts)
        .filter(|(_, shift)| *shift != DVec3::ZERO)
    {
        for volume in &mut object.volumes {
            let moved = volume
                .mesh
                .mesh
                .to_solid()
                .transformed(&DAffine3::from_translation(shift));
            let checked =
                Checked::round(&moved).map_err(|problem| Error::other(problem.0.message))?;
            volume.mesh = Cow::Owned(checked);
        }
    }
    Ok(())
}

fn footprint(object: &Object) -> Footprint {
    Footprint::of(
        object
            .volumes
            .iter()
            .flat_map(|volume| volume.mesh.mesh.points.iter().copied()),
    )
}
