//! A checked mesh: its measures, and the files that hold one.

use super::Diagnostic;
use crate::diagnostic::Problem;
use crate::export::stl;
use crate::kernel::Kernel;
use crate::mesh::{CREASE_COSINE, Checked};
use crate::syntax::Sources;
use std::io::{self, Write};

/// A surface in 32-bit floats that has passed the check: every edge matched, no collapsed triangle,
/// normals outward. Lengths are millimetres.
#[derive(Clone)]
pub struct Mesh {
    pub(crate) checked: Checked,
    pub(crate) kernel: Kernel,
    pub(crate) warnings: Vec<Problem>,
    pub(crate) sources: Sources,
}

impl Mesh {
    /// One with no warnings.
    pub(super) fn plain(checked: Checked, kernel: Kernel) -> Self {
        Self {
            checked,
            kernel,
            warnings: Vec::new(),
            sources: Sources::default(),
        }
    }

    /// What it encloses.
    pub fn volume(&self) -> f64 {
        self.checked.measures.volume
    }

    /// That of all its surfaces, those of cavities too.
    pub fn area(&self) -> f64 {
        self.checked.measures.area
    }

    /// The lowest corner and the highest.
    pub fn bounds(&self) -> [[f64; 3]; 2] {
        [self.checked.measures.bounds.min.to_array(), self.checked.measures.bounds.max.to_array()]
    }

    /// Its separate pieces. A cavity is not one.
    pub fn bodies(&self) -> usize {
        self.checked.measures.bodies
    }

    /// How many [`Self::triangles`] there are.
    pub fn triangle_count(&self) -> usize {
        self.checked.measures.triangles
    }

    /// Each triangle's corners, counter-clockwise from outside.
    pub fn triangles(&self) -> impl Iterator<Item = [[f32; 3]; 3]> + '_ {
        (0..self.triangle_count()).map(|triangle| {
            self.checked
                .mesh
                .corners(triangle)
                .map(|corner| corner.as_vec3().to_array())
        })
    }

    /// Each corner once.
    pub fn points(&self) -> impl ExactSizeIterator<Item = [f32; 3]> + '_ {
        self.checked
            .mesh
            .points
            .iter()
            .map(|point| point.as_vec3().to_array())
    }

    /// The [`Self::triangles`], as positions among [`Self::points`].
    pub fn indices(&self) -> &[[u32; 3]] {
        &self.checked.mesh.triangles
    }

    /// The edges that a drawing shows, where faces meet at more than 28°, likewise.
    pub fn feature_edges(&self) -> impl Iterator<Item = [u32; 2]> + '_ {
        let Checked { mesh, topology, .. } = &self.checked;
        let normals = mesh.normals();
        let creases = (0..).zip(&topology.twins).filter(move |&(half_edge, &twin)| {
            let [ours, theirs] = [half_edge, twin].map(|side| normals[side as usize / 3]);
            half_edge < twin && ours.dot(theirs) < CREASE_COSINE
        });
        creases.map(|(half_edge, _)| mesh.half_edge(half_edge))
    }

    /// [`Kernel::Manifold`] if that was asked for or worked out any of the booleans, and else
    /// [`Kernel::Bsp`].
    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// What could spoil a print, such as bodies that touch only along an edge.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        Diagnostic::warnings(&self.warnings, &self.sources)
    }

    /// Writes binary STL.
    pub fn write_stl(&self, out: impl Write) -> io::Result<()> {
        stl::write_binary(&self.checked, out)
    }

    /// Writes ASCII STL.
    pub fn write_ascii_stl(&self, out: impl Write) -> io::Result<()> {
        stl::write_ascii(&self.checked, out)
    }
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.checked.measures.fmt(out)
    }
}
