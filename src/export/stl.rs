//! STL, binary and ASCII.

use crate::mesh::{Checked, Mesh};
use glam::Vec3;
use std::io::{Error, Result, Write};

/// So many triangles are encoded at a time, which is few enough to stay in the cache.
const LOT: usize = 1 << 12;

/// A triangle's normal, and then its corners.
#[inline]
fn facet(mesh: &Mesh, triangle: usize) -> [Vec3; 4] {
    // Adding zero makes a negative zero positive.
    let normal = mesh.area_vector(triangle).normalize_or_zero().as_vec3() + 0.0;
    let [a, b, c] = mesh.corners(triangle);
    [normal, a.as_vec3(), b.as_vec3(), c.as_vec3()]
}

/// Fifty bytes for each triangle, after a header of zeros. `stl_io` writes the same bytes, but a
/// number at a time and on one core, which is a tenth of some whole exports.
pub fn write_binary(checked: &Checked, mut out: impl Write) -> Result<()> {
    let mesh = &checked.mesh;
    let count = mesh.triangles.len();
    out.write_all(&[0; 80])?;
    out.write_all(&u32::try_from(count).map_err(Error::other)?.to_le_bytes())?;
    let (mut ready, mut next) = (Vec::new(), Vec::new());
    encode(mesh, 0, &mut ready);
    for first in (LOT..count).step_by(LOT) {
        // Each lot is encoded while the one before it is written.
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| encode(mesh, first, &mut next));
            out.write_all(ready.as_flattened())
        })?;
        std::mem::swap(&mut ready, &mut next);
    }
    out.write_all(ready.as_flattened())?;
    out.flush()
}

/// Replaces `records` with those of a lot of triangles.
fn encode(mesh: &Mesh, first: usize, records: &mut Vec<[u8; 50]>) {
    records.clear();
    records.extend((first..mesh.triangles.len().min(first + LOT)).map(|triangle| {
        let mut record = [0; 50];
        let places = record.as_chunks_mut::<4>().0.as_chunks_mut::<3>().0;
        for (place, Vec3 { x, y, z }) in places.iter_mut().zip(facet(mesh, triangle)) {
            *place = [x.to_le_bytes(), y.to_le_bytes(), z.to_le_bytes()];
        }
        record
    }));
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
