//! Works out the area that an outline's node stands for, when a solid or a measure needs it.

use super::{FillRule, Model, NodeId, Region, Shape};
use crate::diagnostic::Result;
use crate::geometry::{unit_circle, within_coordinates};
use glam::DVec2;
use std::sync::Arc;

impl Model {
    pub fn region(&mut self, outline: NodeId) -> Result<Arc<Region>> {
        let uses = self.use_counts(&[outline], |id| self.regions.contains_key(&id));
        let root = self.placed(outline);
        // Its own stack, since outlines may be built on each other to any depth.
        let mut pending = vec![root.node];
        while let Some(&id) = pending.last() {
            if self.regions.contains_key(&id) {
                pending.pop();
                continue;
            }
            let operands = match self[id].shape {
                Shape::Offset { outline, .. } => vec![self.placed(outline)],
                _ => self.flattened(id, &|inner| {
                    uses.get(&inner) == Some(&1) && !self.regions.contains_key(&inner)
                }),
            };
            let waiting = pending.len();
            pending.extend(
                operands
                    .iter()
                    .map(|operand| operand.node)
                    .filter(|node| !self.regions.contains_key(node)),
            );
            if pending.len() == waiting {
                let regions: Result<Vec<Region>> =
                    operands.iter().map(|operand| self.placed_region(operand)).collect();
                let region = own_region(&self[id].shape, &regions?);
                self.regions.insert(id, Arc::new(region));
            }
        }
        self.placed_region(&root).map(Arc::new)
    }

    fn placed_region(&self, placed: &super::Placed) -> Result<Region> {
        let region = self.regions[&placed.node].transformed(&placed.matrix);
        within_coordinates(region.points().map(|point| point.extend(0.0)))
            .map_err(|problem| problem.at(placed.taken_by))?;
        Ok(region)
    }
}

fn own_region(shape: &Shape, operands: &[Region]) -> Region {
    match shape {
        Shape::Circle { radius, segments } => Region {
            loops: vec![unit_circle(*segments).iter().map(|point| point * *radius).collect()],
        },
        Shape::Rectangle { size, centred } => {
            let origin = if *centred { size / -2.0 } else { DVec2::ZERO };
            Region {
                loops: vec![
                    [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]
                        .map(|corner| origin + corner * size)
                        .to_vec(),
                ],
            }
        }
        Shape::Polygon(points) => Region::enclosed_by(vec![points.to_vec()], FillRule::EvenOdd),
        Shape::Text(_, region) => Region::clone(region),
        Shape::Offset { distance, segments, .. } => operands[0].offset(*distance, *segments),
        Shape::Combined(operation, _) => Region::combine(*operation, operands),
        _ => Region::default(),
    }
}
