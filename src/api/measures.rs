//! The answers to a script's `overlap`, `clearance`, `thickness` and `overhang`.

use crate::diagnostic::Result;
use crate::eval::{Question, Reading};
use crate::geometry::{Polyhedron, Tolerance};
use crate::kernel::Mesher;
use crate::mesh::{Mesh, Topology};
use crate::model::{Model, NodeId};
use crate::printing::{self, Chord, Facets, Overhang, USUAL_OVERHANG};

/// The solids have been measured before, so `mesher` remembers them.
pub fn answer(question: Question, model: &Model, mesher: &mut Mesher) -> Result<Reading> {
    let cancel = mesher.control.cancel.clone();
    let coarseness = |solid: NodeId| model.coarseness(solid);
    let solids = question
        .solids()
        .into_iter()
        .map(|solid| mesher.remember(model, solid));
    let solids = solids.collect::<Result<Vec<Polyhedron>>>()?;
    Ok(match question {
        Question::Overlap(a, b) => {
            shared_volume(&mesher.intersection(solids, coarseness(a).max(coarseness(b)))?)
        }
        Question::Clearance(a, b) => {
            let [a, b] = [(&solids[0], a), (&solids[1], b)]
                .map(|(solid, node)| Facets::new(solid, coarseness(node)));
            let gap = printing::clearance(&a, &b, f64::INFINITY, &cancel)?;
            length_of(gap.expect("solids that are not empty are some distance apart"))
        }
        Question::Thickness(node) => {
            let facets = Facets::new(&solids[0], coarseness(node));
            let wall = printing::thinnest_wall(&facets, f64::INFINITY, &cancel)?;
            let narrowest = solids[0].bounds().size().min_element();
            wall.map_or(Reading { value: narrowest, place: None }, length_of)
        }
        Question::Overhang(node, angle) => {
            let flush = Facets::new(&solids[0], coarseness(node)).noise;
            let Overhang { area, place } =
                Overhang::of(&solids[0], angle.unwrap_or(USUAL_OVERHANG), flush);
            Reading { value: area, place }
        }
    })
}

fn length_of(chord: Chord) -> Reading {
    Reading { value: chord.length(), place: Some(chord.middle()) }
}

/// Its place is the middle of the largest body. A skin between flush faces is no overlap.
fn shared_volume(shared: &Polyhedron) -> Reading {
    let mesh = Mesh::from_solid(shared);
    let flush = Tolerance::for_reach(shared.bounds().reach()).weld;
    let mut shells = mesh.shells(&Topology::of(&mesh));
    shells.retain(|shell| shell.thickness() > flush);
    let largest = shells.iter().max_by(|a, b| a.volume.total_cmp(&b.volume));
    Reading {
        value: shells.iter().map(|shell| shell.volume).sum::<f64>() + 0.0,
        place: largest.map(|shell| shell.bounds.centre()),
    }
}
