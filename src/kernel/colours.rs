//! Parts a solid into a closed volume for each colour.

use super::Mesher;
use super::boolean::Booleans;
use super::mesher::in_order;
use crate::diagnostic::Result;
use crate::geometry::{Bounds, Bvh, Colour, Plane, Polyhedron};
use crate::model::{Layers, Model, NodeId, Operation, Paint, Placed};
use crate::printing::{self, Facets};
use glam::DVec3;
use indexmap::IndexMap;
use rayon::prelude::*;

/// How far past a face to look for what it touches, in millimetres.
const PROBE: f64 = 1e-4;

/// All the material of one colour, or of none.
pub struct ColourVolume {
    pub colour: Option<Colour>,
    pub solid: Polyhedron,
    /// The positions of the roots that it comes from.
    pub roots: Vec<usize>,
}

/// What is left of a layer, or of one body of it.
struct Piece {
    colour: Option<Colour>,
    solid: Polyhedron,
    layer: usize,
}

impl Mesher {
    /// The volumes, which do not overlap, in the order that their colours first come. Where solids
    /// overlap, the later colour wins, and any colour wins over none.
    pub fn colour_volumes(&self, model: &Model, roots: &[NodeId]) -> Result<Vec<ColourVolume>> {
        let layers = model.layers(roots);
        let coarseness = roots.iter().map(|&root| model.coarseness(root)).fold(0.0, f64::max);
        let booleans = Booleans::new(&self.control, coarseness);
        let pieces = painted(&layers, self.trimmed(model, &layers, &booleans)?);
        let mut by_colour = IndexMap::<Option<Colour>, (Vec<Polyhedron>, Vec<usize>)>::new();
        for (piece, solid) in pieces.iter().zip(uncovered(&pieces, &booleans)?) {
            if !solid.is_empty() {
                let (solids, roots) = by_colour.entry(piece.colour).or_default();
                solids.push(solid);
                roots.push(layers.layers[piece.layer].root);
            }
        }
        in_order(
            Vec::from_iter(by_colour)
                .into_par_iter()
                .map(|(colour, (solids, mut roots))| {
                    roots.dedup();
                    Ok(ColourVolume {
                        colour,
                        solid: booleans.combine(Operation::Union, solids)?,
                        roots,
                    })
                }),
        )
    }

    /// Each layer, after its trims.
    fn trimmed(
        &self,
        model: &Model,
        layers: &Layers,
        booleans: &Booleans,
    ) -> Result<Vec<Polyhedron>> {
        let Layers { layers, trims } = layers;
        let placed = layers.iter().map(|layer| &layer.placed);
        let placed: Vec<&Placed> = placed.chain(trims.iter().map(|trim| &trim.placed)).collect();
        let mut solids =
            self.apart(model, &Vec::from_iter(placed.iter().map(|placed| placed.node)))?;
        for (solid, placed) in solids.iter_mut().zip(placed) {
            *solid = solid.transformed(&placed.matrix);
            // Faces of two colours would not be merged.
            for face in &mut solid.faces {
                face.colour = None;
            }
        }
        let tools = solids.split_off(layers.len());
        let tree = Bvh::new(tools.iter().map(Polyhedron::bounds).collect());
        let mut fences = vec![Vec::new(); layers.len()];
        for (trim, tool) in trims.iter().zip(&tools) {
            if trim.operation == Operation::Intersection {
                for own in &mut fences[trim.layers.clone()] {
                    own.push(tool);
                }
            }
        }
        in_order(solids.into_par_iter().enumerate().map(|(layer, solid)| {
            let mut solid = cut(solid, &tree, booleans, |tool| {
                let trim = &trims[tool];
                let applies =
                    trim.operation == Operation::Difference && trim.layers.contains(&layer);
                applies.then_some(&tools[tool])
            })?;
            for &fence in &fences[layer] {
                solid = booleans.combine(Operation::Intersection, vec![solid, fence.clone()])?;
            }
            Ok(solid)
        }))
    }
}

/// `solid`, less what `cutter` gives for each item of `tree` that is near it.
fn cut<'a>(
    solid: Polyhedron,
    tree: &Bvh,
    booleans: &Booleans,
    cutter: impl Fn(usize) -> Option<&'a Polyhedron>,
) -> Result<Polyhedron> {
    let around = solid.bounds();
    let mut near = Vec::new();
    tree.near(&around, |item| near.push(item as usize));
    near.sort_unstable();
    let cutters = near.into_iter().filter_map(cutter).cloned();
    booleans.combine(Operation::Difference, std::iter::once(solid).chain(cutters).collect())
}

/// Gives each layer its colour. There is one of `solids` for each.
fn painted(layers: &Layers, solids: Vec<Polyhedron>) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    for (layer, solid) in solids.into_iter().enumerate().filter(|(_, solid)| !solid.is_empty()) {
        match &layers.layers[layer].paint {
            Paint::Own(colour) => pieces.push(Piece { colour: *colour, solid, layer }),
            Paint::Borrowed(lenders) => {
                let lenders =
                    &pieces[pieces.partition_point(|piece| piece.layer < lenders.start)..];
                let neighbours = Neighbours::new(lenders);
                let piece =
                    |solid| Piece { colour: neighbours.most_touched_by(&solid), solid, layer };
                let added: Vec<Piece> = printing::bodies(&solid).into_iter().map(piece).collect();
                pieces.extend(added);
            }
        }
    }
    pieces
}

/// Each piece, less those of other colours that win over it.
fn uncovered(pieces: &[Piece], booleans: &Booleans) -> Result<Vec<Polyhedron>> {
    let tree = Bvh::new(pieces.iter().map(|piece| piece.solid.bounds()).collect());
    in_order(pieces.par_iter().enumerate().map(|(own, piece)| {
        cut(piece.solid.clone(), &tree, booleans, |other| {
            let wins =
                pieces[other].colour != piece.colour && rank(pieces, other) > rank(pieces, own);
            wins.then_some(&pieces[other].solid)
        })
    }))
}

/// Where two pieces overlap, the one of higher rank wins.
fn rank(pieces: &[Piece], number: usize) -> (bool, usize) {
    (pieces[number].colour.is_some(), number)
}

/// The pieces that material with no colour of its own may lie against.
struct Neighbours<'a> {
    pieces: &'a [Piece],
    facets: Vec<Facets<'a>>,
    tree: Bvh,
}

impl<'a> Neighbours<'a> {
    fn new(pieces: &'a [Piece]) -> Self {
        let facets: Vec<Facets> =
            pieces.iter().map(|piece| Facets::new(&piece.solid, 0.0)).collect();
        let tree = Bvh::new(facets.iter().map(|facets| facets.bounds).collect());
        Self { pieces, facets, tree }
    }

    /// Of two that it touches about as much, as a fillet does its faces, the first.
    fn most_touched_by(&self, body: &Polyhedron) -> Option<Colour> {
        let mut areas = IndexMap::<Option<Colour>, f64>::new();
        areas.extend(self.pieces.iter().map(|piece| (piece.colour, 0.0)));
        for (face, surface) in (0..).zip(&body.faces) {
            let corners = body.outline(face);
            let middle = corners.clone().sum::<DVec3>() / corners.len() as f64;
            if let Some(piece) = self.winner_at(middle + surface.plane.normal * PROBE) {
                areas[&piece.colour] += Plane::area_vector(corners).length();
            }
        }
        let most = areas.values().copied().fold(0.0, f64::max);
        areas.into_iter().find(|&(_, area)| area >= 0.6 * most)?.0
    }

    fn winner_at(&self, point: DVec3) -> Option<&Piece> {
        let mut holders = Vec::new();
        self.tree
            .near(&Bounds::point(point), |piece| holders.push(piece as usize));
        holders.retain(|&piece| self.facets[piece].holds(point));
        let winner = holders.into_iter().max_by_key(|&piece| rank(self.pieces, piece))?;
        Some(&self.pieces[winner])
    }
}
