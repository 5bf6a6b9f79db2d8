//! From a point of a finished surface back to the line that made it.

use super::{Frame, Mesh, Place};
use crate::mesh::{Checked, spacing};
use glam::DVec3;

/// The call that made a face.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Origin {
    /// Where that starts. One in the standard library is given as the script's own call.
    pub place: Place,
    /// Just past its last character.
    pub end: Place,
    /// The whole of the lines that it is on.
    pub lines: String,
    /// What was cut away to leave the face, if anything was.
    pub cutter: Option<Mesh>,
}

impl Frame<'_> {
    /// The call that made the face of its mesh at `point`, which looks along `normal`.
    pub fn origin(&self, point: [f64; 3], normal: [f64; 3]) -> Option<Origin> {
        let (point, normal) = (DVec3::from(point), DVec3::from(normal).try_normalize()?);
        // The corners of a large face are rounded more coarsely than a point near the origin.
        let near = 4.0 * spacing(point.abs().max_element().max(256.0));
        let roots = self.roots().ok()?;
        let surface_of = |node| self.surface_of(node).ok();
        let maker = self.model().maker_of(&roots, point, normal, near, surface_of)?;
        let cutter = maker.cutter.and_then(|(node, matrix)| {
            let checked = Checked::round(&surface_of(node)?.transformed(&matrix)).ok()?;
            Some(Mesh::plain(checked, self.design.mesher.control.kernel))
        });
        let sources = &self.design.script.program.sources;
        let found = sources.locate(maker.span);
        let text = &found.file.text;
        let end = text[found.range.end..]
            .find('\n')
            .map_or(text.len(), |more| found.range.end + more);
        Some(Origin {
            place: Place::of(maker.span, sources),
            end: Place::of(maker.span.after(), sources),
            lines: text[found.line_start..end].to_owned(),
            cutter,
        })
    }
}
