//! Planar shapes, and the region that an outline's node stands for.

use super::{
    Chain, FillRule, Join, Model, NodeId, Operation, Placed, Region, Shape, combine_chain,
};
use crate::diagnostic::Result;
use crate::geometry::{hash_loop, hash_reals, unit_circle, within_coordinates};
use glam::DVec2;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A shape in the XY plane that is no move or boolean.
#[derive(Clone, Debug)]
pub enum Outline {
    Circle {
        radius: f64,
        segments: u32,
    },
    Rectangle {
        size: DVec2,
        centred: bool,
    },
    /// One loop, which may cross itself.
    Polygon(Arc<[DVec2]>),
    /// A string, and its glyphs as they were set.
    Text(Arc<String>, Arc<Region>),
    /// A region that came ready made: from a drawing, or as the shadow or section of a solid.
    Drawn(Arc<Region>),
    Offset {
        outline: NodeId,
        distance: f64,
        join: Join,
    },
    /// A fillet or a chamfer. The region is all that decides it: `subject` only leads to seams.
    Rounded {
        subject: NodeId,
        region: Arc<Region>,
    },
}

impl Outline {
    /// The outlines that it is made from.
    pub(super) fn operands(&self) -> &[NodeId] {
        match self {
            Self::Circle { .. }
            | Self::Rectangle { .. }
            | Self::Polygon(_)
            | Self::Drawn(_)
            | Self::Text(..)
            | Self::Rounded { .. } => &[],
            Self::Offset { outline, .. } => std::slice::from_ref(outline),
        }
    }

    /// About how many points it has beyond those of its operands.
    pub(super) fn own_points(&self) -> u64 {
        match self {
            Self::Circle { segments, .. } | Self::Offset { join: Join::Round { segments }, .. } => {
                u64::from(*segments)
            }
            Self::Rectangle { .. } | Self::Offset { join: Join::Sharp | Join::Chamfer, .. } => 4,
            Self::Polygon(points) => points.len() as u64,
            Self::Text(_, region) | Self::Drawn(region) | Self::Rounded { region, .. } => {
                region.point_count()
            }
        }
    }

    /// Its segments, if it is round about the origin.
    pub(super) fn segments_about_z(&self) -> Option<u32> {
        match self {
            Self::Circle { segments, .. } => Some(*segments),
            Self::Rectangle { .. }
            | Self::Polygon(_)
            | Self::Drawn(_)
            | Self::Text(..)
            | Self::Offset { .. }
            | Self::Rounded { .. } => None,
        }
    }

    /// Its region, given one for each of [`Self::operands`].
    fn region(&self, operands: &[Region]) -> Region {
        match self {
            Self::Circle { radius, segments } => {
                let ring = unit_circle(*segments).iter().map(|point| point * *radius).collect();
                Region { loops: vec![ring] }
            }
            Self::Rectangle { size, centred } => {
                let origin = if *centred { size / -2.0 } else { DVec2::ZERO };
                let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];
                Region {
                    loops: vec![corners.map(|corner| origin + corner * size).to_vec()],
                }
            }
            Self::Polygon(points) => Region::enclosed_by(vec![points.to_vec()], FillRule::EvenOdd),
            Self::Text(_, region) | Self::Drawn(region) | Self::Rounded { region, .. } => {
                Region::clone(region)
            }
            Self::Offset { distance, join, .. } => operands[0].offset(*distance, *join),
        }
    }

    /// See [`Shape::fingerprint`].
    pub(super) fn fingerprint(&self, hasher: &mut impl Hasher) {
        std::mem::discriminant(self).hash(hasher);
        match self {
            Self::Circle { radius, segments } => {
                hash_reals([*radius], hasher);
                segments.hash(hasher);
            }
            Self::Rectangle { size, centred } => {
                hash_reals(size.to_array(), hasher);
                centred.hash(hasher);
            }
            Self::Polygon(points) => hash_loop(points, hasher),
            Self::Text(_string, region) => region.fingerprint(hasher),
            Self::Drawn(region) => region.fingerprint(hasher),
            Self::Offset { outline: _, distance, join } => {
                hash_reals([*distance], hasher);
                join.hash(hasher);
            }
            Self::Rounded { subject: _, region } => region.fingerprint(hasher),
        }
    }
}

impl Model {
    /// The area that an outline stands for. Those under it are worked out once, and kept.
    pub fn region(&mut self, outline: NodeId) -> Result<Arc<Region>> {
        let uses = self.use_counts(&[outline], |id| self.regions.contains_key(&id));
        let root = self.placed(outline);
        let mut pending = vec![root.node];
        while let Some(&id) = pending.last() {
            if self.regions.contains_key(&id) {
                pending.pop();
                continue;
            }
            let may_open =
                |inner| uses.get(&inner) == Some(&1) && !self.regions.contains_key(&inner);
            let Chain { operands, steps } = self.planar_operands(id, &may_open);
            let waiting = pending.len();
            let nodes = operands.iter().map(|operand| operand.node);
            pending.extend(nodes.filter(|node| !self.regions.contains_key(node)));
            if pending.len() == waiting {
                let region = self.own_region(id, &operands, &steps)?;
                self.regions.insert(id, Arc::new(region));
            }
        }
        self.placed_region(&root).map(Arc::new)
    }

    fn planar_operands(&self, node: NodeId, may_open: &impl Fn(NodeId) -> bool) -> Chain {
        let shape = &self[node].shape;
        if shape.operation().is_some() {
            return self.chained(node, may_open);
        }
        let operands = shape.operands().iter().map(|&operand| self.placed(operand));
        Chain { operands: operands.collect(), steps: Vec::new() }
    }

    /// The region of a node whose `operands` all have theirs.
    fn own_region(&self, node: NodeId, operands: &[Placed], steps: &[Operation]) -> Result<Region> {
        let regions = operands.iter().map(|operand| self.placed_region(operand));
        let regions = regions.collect::<Result<Vec<Region>>>()?;
        if !steps.is_empty() {
            let combine =
                |operation, regions: Vec<Region>| Ok(Region::combine(operation, &regions));
            return combine_chain(steps, regions, Region::bounds, combine);
        }
        Ok(match &self[node].shape {
            Shape::Nothing => Region::default(),
            Shape::Outline(outline) => outline.region(&regions),
            Shape::Combined(operation, _) => Region::combine(*operation, &regions),
            Shape::Moved(..) | Shape::Coloured(..) => unreachable!("a placed node is under these"),
            Shape::Solid(_) | Shape::Rounded(_) => {
                unreachable!("no solid is an operand of an outline")
            }
        })
    }

    /// The region of an outline that [`Self::region`] has worked out.
    pub fn placed_region(&self, placed: &Placed) -> Result<Region> {
        let region = self.regions[&placed.node].transformed(&placed.matrix);
        within_coordinates(region.points().map(|point| point.extend(0.0)))
            .map_err(|problem| problem.at(placed.taken_by))?;
        Ok(region)
    }
}
