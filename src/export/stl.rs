//! STL, binary and ASCII.

use crate::mesh::{Checked, Mesh};
use std::io::{Result, Write};
use stl_io::{Normal, Triangle, Vertex};

fn triangles(mesh: &Mesh) -> impl ExactSizeIterator<Item = Triangle> {
    (0..mesh.triangles.len()).map(|triangle| {
        // Adding zero makes a negative zero positive.
        let normal = mesh.area_vector(triangle).normalize_or_zero().as_vec3() + 0.0;
        let corners = mesh.corners(triangle).map(|corner| corner.as_vec3().to_array());
        Triangle {
            normal: Normal::new(normal.to_array()),
            vertices: corners.map(Vertex::new),
        }
    })
}

/// Fifty bytes for each triangle, after a header of zeros.
pub fn write_binary(checked: &Checked, mut out: impl Write) -> Result<()> {
    stl_io::write_stl(&mut out, triangles(&checked.mesh))
}

/// Each number has the shortest digits that read back as the same 32-bit float.
pub fn write_ascii(checked: &Checked, out: impl Write) -> Result<()> {
    let mut out = std::io::BufWriter::new(out);
    writeln!(out, "solid burin")?;
    for Triangle { normal, vertices } in triangles(&checked.mesh) {
        writeln!(
            out,
            "  facet normal {:e} {:e} {:e}\n    outer loop",
            normal[0], normal[1], normal[2]
        )?;
        for corner in vertices {
            writeln!(out, "      vertex {:e} {:e} {:e}", corner[0], corner[1], corner[2])?;
        }
        writeln!(out, "    endloop\n  endfacet")?;
    }
    writeln!(out, "endsolid burin")?;
    out.flush()
}
