//! Which solids of a frame must stay together in a slicer.

use super::Frame;
use crate::diagnostic::Result;
use crate::geometry::{Bounds, Bvh, Polyhedron};
use crate::printing::{self, Footprint, ON_THE_BED};

/// Solids that a slicer moves as one, in sets that touch. Each is known by its position in the
/// frame.
pub struct Object {
    pub sets: Vec<Vec<usize>>,
}

impl Object {
    /// Its solids, in order.
    pub fn members(&self) -> Vec<usize> {
        let mut members = self.sets.concat();
        members.sort_unstable();
        members
    }
}

impl Frame<'_> {
    /// A part is one object. Otherwise solids are one if they touch or their footprints overlap,
    /// and those that do not reach the lowest plane join the nearest that do.
    pub(super) fn objects(&self) -> Result<Vec<Object>> {
        let roots = self.roots()?;
        let whole = || vec![Object { sets: vec![(0..roots.len()).collect()] }];
        if self.part_name().is_some() || roots.len() == 1 {
            return Ok(whole());
        }
        let solids = self.design.mesher.apart(self.model(), &roots)?;
        let mut sets = printing::touching_sets(&solids, &self.design.settings.cancel)?;
        sets.retain(|set| !solids[set[0] as usize].is_empty());
        if sets.is_empty() {
            return Ok(whole());
        }
        let object = |group: Vec<u32>| {
            let members =
                |&set: &u32| sets[set as usize].iter().map(|&solid| solid as usize).collect();
            Object { sets: group.iter().map(members).collect() }
        };
        Ok(standing_groups(&sets, &solids).into_iter().map(object).collect())
    }
}

/// The `sets`, by number, in groups that each reach the lowest plane.
fn standing_groups(sets: &[Vec<u32>], solids: &[Polyhedron]) -> Vec<Vec<u32>> {
    let footprint = |set: &Vec<u32>| {
        Footprint::of(
            set.iter()
                .flat_map(|&solid| solids[solid as usize].points.iter().copied()),
        )
    };
    let footprints: Vec<Footprint> = sets.iter().map(footprint).collect();
    let foot = |set: &u32| footprints[*set as usize].bounds.min.z;
    let bed = footprints
        .iter()
        .map(|each| each.bounds.min.z)
        .fold(f64::INFINITY, f64::min);
    let (mut standing, floating): (Vec<_>, Vec<_>) =
        printing::overlapping_sets(&footprints, Footprint::flat_bounds)
            .into_iter()
            .partition(|group| group.iter().any(|set| foot(set) <= bed + ON_THE_BED));
    let room = |group: &Vec<u32>| {
        let each = group.iter().map(|&set| footprints[set as usize].flat_bounds());
        each.fold(Bounds::EMPTY, Bounds::join)
    };
    let tree = Bvh::new(standing.iter().map(room).collect());
    for group in floating {
        let middle = room(&group).centre();
        let distance =
            |other: u32| Some(tree.bounds_of(other).distance_squared(&Bounds::point(middle)));
        let nearest = tree
            .nearest(middle, distance)
            .expect("something is on the lowest plane");
        standing[nearest as usize].extend(group);
    }
    for group in &mut standing {
        group.sort_unstable();
    }
    standing.sort_unstable();
    standing
}
