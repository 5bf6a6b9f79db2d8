//! Warnings about a finished mesh, each traced back to the call that is to blame.

use crate::diagnostic::{Problem, Span, counted};
use crate::geometry::place;
use crate::kernel::{Meshed, Mesher};
use crate::mesh::{Checked, spacing};
use crate::model::meeting::Meeting;
use crate::model::{Model, NodeId};
use glam::DVec3;
use std::sync::Arc;

/// What STL should be able to tell apart, in millimetres.
const FINEST_DETAIL: f64 = 0.001;

/// The solids that a mesh was made from.
pub struct Review<'a> {
    pub model: &'a Model,
    pub mesher: &'a Mesher,
    /// There is one at least.
    pub roots: &'a [NodeId],
}

impl Review<'_> {
    /// `checked` is `meshed` after rounding.
    pub fn warnings(&self, meshed: &Meshed, checked: &Checked) -> Vec<Problem> {
        let found = [
            self.touching(meshed, checked),
            self.lost_body(meshed, checked),
            self.too_far_out(checked),
        ];
        found.into_iter().flatten().collect()
    }

    fn last_solid(&self) -> Span {
        self.model[self.roots[self.roots.len() - 1]].span
    }

    /// The call that made the surface at `point`, in a mesh whose coordinates go up to `reach`.
    pub fn meeting_at(&self, point: DVec3, reach: f64) -> Meeting {
        let surface_of = |node| {
            let meshed = self.mesher.united(self.model, &[node]).ok()?;
            Some(Arc::unwrap_or_clone(meshed.solid))
        };
        let near = 4.0 * spacing(reach);
        let found = self.model.meeting_at(self.roots, point, near, surface_of);
        found.unwrap_or(Meeting { span: self.last_solid(), segments: None })
    }

    fn touching(&self, meshed: &Meshed, checked: &Checked) -> Option<Problem> {
        let (point, edges) = first_pinch(meshed, checked)?;
        let meeting = self.meeting_at(point, checked.measures.bounds.reach());
        let problem = Problem::new(format!("surfaces touch only along {edges}")).at(meeting.span);
        Some(match meeting.segments {
            Some([fewer, more]) => problem.help(format!(
                "round shapes of {fewer} and {more} segments meet only at some corners: \
                 give both the same `segments:`"
            )),
            None => problem
                .help("a printed part has no strength there: let them overlap, or leave a gap"),
        })
    }

    fn lost_body(&self, meshed: &Meshed, checked: &Checked) -> Option<Problem> {
        let lost = checked.lost_bodies(&meshed.solid);
        let &(body, point) = lost.first()?;
        let message = format!(
            "{} left out, as too thin for STL: the first, at {}, is {:.1e} mm thick \
             where its numbers are {:.1e} mm apart",
            counted(lost.len(), "body is", "bodies are"),
            place(body.bounds.centre()),
            body.thickness(),
            spacing(body.bounds.reach()),
        );
        let help = "make it thicker or move it nearer the origin; \
                    if a cut left it behind, let the cutter reach further";
        let span = self.meeting_at(point, body.bounds.reach()).span;
        Some(Problem::new(message).help(help).at(span))
    }

    fn too_far_out(&self, checked: &Checked) -> Option<Problem> {
        let step = spacing(checked.measures.bounds.reach());
        if step <= FINEST_DETAIL {
            return None;
        }
        let problem = Problem::new(format!(
            "the part is too far from the origin for STL to hold {FINEST_DETAIL} mm: \
             its numbers are {step:.3} mm apart there"
        ));
        Some(problem.help("move it nearer the origin").at(self.last_solid()))
    }
}

/// A point where the solid has no thickness, and the edges there in words.
fn first_pinch(meshed: &Meshed, checked: &Checked) -> Option<(DVec3, String)> {
    let crowded = &checked.topology.crowded;
    if let Some(&edge) = crowded.first() {
        let [from, to] = edge.map(|end| checked.mesh.points[end as usize]);
        let count = counted(crowded.len(), "edge", "edges");
        let words = format!("{count}, the first {}", checked.mesh.edge_place(edge));
        return Some((from.midpoint(to), words));
    }
    let point = meshed.had_contact.then(|| checked.edge_on_face())??;
    Some((point, format!("an edge, at {}", place(point))))
}
