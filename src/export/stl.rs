//! STL, binary and ASCII.

use crate::mesh::{Checked, Mesh};
use std::io::{Result, Write};
use stl_io::{Normal, Triangle, Vertex};

fn triangles(mesh: &Mesh) -> impl ExactSizeIterator<Item = Triangle> {
    (0..mesh.triangles.len()).map(|triangle| Triangle {
        normal: Normal::new(
            (mesh.area_vector(triangle).normalize_or_zero().as_vec3() + 0.0).to_array(),
        ),
        vertices: mesh
            .corners(triangle)
            .map(|corner| Vertex::new(corner.as_vec3().to_array())),
    })
}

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
