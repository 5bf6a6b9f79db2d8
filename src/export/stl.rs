//! STL, binary and ASCII.

use crate::mesh::{Checked, Mesh};
use glam::Vec3;
use rayon::prelude::*;
use std::io::{Error, Result, Write};

/// So many triangles are encoded at a time, which is few enough to stay in the cache.
const LOT: usize = 1 << 14;

/// A triangle's normal, and then its corners.
fn facet(mesh: &Mesh, triangle: usize) -> [Vec3; 4] {
    // Adding zero makes a negative zero positive.
    let normal = mesh.area_vector(triangle).normalize_or_zero().as_vec3() + 0.0;
    let [a, b, c] = mesh.corners(triangle).map(|corner| corner.as_vec3());
    [normal, a, b, c]
}

/// Fifty bytes for each triangle, after a header of zeros. `stl_io` writes the same bytes, but a
/// number at a time and on one core, which is a tenth of some whole exports.
pub fn write_binary(checked: &Checked, mut out: impl Write) -> Result<()> {
    let mesh = &checked.mesh;
    let count = mesh.triangles.len();
    out.write_all(&[0; 80])?;
    out.write_all(&u32::try_from(count).map_err(Error::other)?.to_le_bytes())?;
    let mut lot = vec![[0; 50]; count.min(LOT)];
    for first in (0..count).step_by(LOT) {
        let records = &mut lot[..(count - first).min(LOT)];
        records
            .par_iter_mut()
            .enumerate()
            .with_min_len(2048)
            .for_each(|(offset, record)| {
                let numbers = facet(mesh, first + offset)
                    .map(|vector| vector.to_array().map(f32::to_le_bytes));
                record[..48].copy_from_slice(numbers.as_flattened().as_flattened());
            });
        out.write_all(records.as_flattened())?;
    }
    out.flush()
}

/// Each number has the shortest digits that read back as the same 32-bit float.
pub fn write_ascii(checked: &Checked, out: impl Write) -> Result<()> {
    let mut out = std::io::BufWriter::new(out);
    writeln!(out, "solid burin")?;
    for triangle in 0..checked.mesh.triangles.len() {
        let [normal, corners @ ..] = facet(&checked.mesh, triangle);
        writeln!(
            out,
            "  facet normal {:e} {:e} {:e}\n    outer loop",
            normal[0], normal[1], normal[2]
        )?;
        for corner in corners {
            writeln!(out, "      vertex {:e} {:e} {:e}", corner[0], corner[1], corner[2])?;
        }
        writeln!(out, "    endloop\n  endfacet")?;
    }
    writeln!(out, "endsolid burin")?;
    out.flush()
}
