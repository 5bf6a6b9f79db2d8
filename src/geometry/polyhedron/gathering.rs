//! One surface from the faces of several, with no boolean.

use super::{Face, MANY_FACES, Polyhedron};
use crate::geometry::join_if;

/// Some faces of a solid.
pub struct Selection<'a> {
    pub solid: &'a Polyhedron,
    pub faces: Vec<u32>,
    /// Whether they are to face the other way.
    pub reversed: bool,
}

impl Polyhedron {
    /// The number that [`Self::gather`] gives for a point that it left out.
    pub const LEFT_OUT: u32 = u32::MAX;

    /// All of `solids`.
    pub fn side_by_side(solids: &[&Self]) -> Self {
        let total = |size: fn(&Self) -> usize| solids.iter().map(|solid| size(solid)).sum();
        let mut all = Self::with_points(Vec::with_capacity(total(|solid| solid.points.len())));
        all.reserve(total(|solid| solid.faces.len()), total(|solid| solid.corners.len()));
        let Self { points, corners, faces, .. } = &mut all;
        let is_much = faces.capacity() > MANY_FACES;
        let add_faces = || {
            let mut first = 0;
            for solid in solids {
                faces.extend(
                    solid
                        .faces
                        .iter()
                        .map(|&face| Face { start: first + face.start, ..face }),
                );
                first += solid.corners.len() as u32;
            }
        };
        let add_corners = || {
            for solid in solids {
                corners.extend(solid.corners.iter().map(|corner| points.len() as u32 + corner));
                points.extend_from_slice(&solid.points);
            }
        };
        join_if(is_much, add_faces, add_corners);
        all
    }

    /// Adds the faces that are selected, and their points. Gives for each selection the number that
    /// each point of its solid has here.
    pub fn gather(&mut self, selections: &[Selection]) -> Vec<Vec<u32>> {
        let count: usize = selections.iter().map(|selection| selection.faces.len()).sum();
        let Self { points, corners, faces, .. } = self;
        let mut end = corners.len() as u32;
        let add_faces = || {
            for Selection { solid, faces: selected, reversed } in selections {
                faces.extend(selected.iter().map(|&face| {
                    let start = end;
                    end += solid.ring(face).len() as u32;
                    let face = solid.faces[face as usize];
                    Face { plane: face.plane.flipped_if(*reversed), start, ..face }
                }));
            }
        };
        let mut add_corners = |Selection { solid, faces, reversed }: &Selection| {
            let mut numbers = vec![Self::LEFT_OUT; solid.points.len()];
            for &face in faces {
                let start = corners.len();
                corners.extend(solid.ring(face).iter().map(|&corner| {
                    let number = &mut numbers[corner as usize];
                    if *number == Self::LEFT_OUT {
                        *number = points.len() as u32;
                        points.push(solid.points[corner as usize]);
                    }
                    *number
                }));
                if *reversed {
                    corners[start..].reverse();
                }
            }
            numbers
        };
        join_if(count > MANY_FACES, || selections.iter().map(&mut add_corners).collect(), add_faces)
            .0
    }
}
