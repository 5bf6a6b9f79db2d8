//! What decides whether a solid prints: its walls, its gaps, its overhangs and its footprint.
//!
//! Each measure is taken on the solid's own faces, with no sampling. They share [`Facets`]: a
//! solid, the size under which a length is only rounding, and its triangles in a tree of clusters.
//! A least distance is found by `search`, which opens only the pairs of clusters that could beat
//! the best so far. It is given as a [`Chord`], so that a message can say where it is.

mod bodies;
mod chord;
mod clearance;
mod cluster;
mod facets;
mod footprint;
mod overhang;
mod search;
mod walls;

pub use bodies::{bodies, floating};
pub use chord::Chord;
pub use clearance::{clearance, narrowest_gap, touching_sets};
pub use facets::Facets;
pub use footprint::{Footprint, overlapping_sets};
pub use overhang::{ON_THE_BED, Overhang, USUAL_OVERHANG, overhanging};
#[cfg(test)]
pub use walls::thinnest_of_all_pairs;
pub use walls::{thin_places, thinnest_wall};
