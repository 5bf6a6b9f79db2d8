//! `difference` gives a new solid, and leaves its first operand as it was. Two cuts of one solid
//! that are both exported where they were made fill each other's holes. A rounding counts as
//! a cut.

use super::Frame;
use super::history::id_of;
use super::review::{Findings, Review};
use crate::diagnostic::{Problem, Span};
use crate::eval::State;
use crate::model::{NodeId, Operation, Profile, Shape};
use rustc_hash::FxHashMap;

const KIND: &str = "cut is filled";

/// The share of a solid's volume by which its cuts must overlap, to be told from rounding.
const LEAST_OVERLAP: f64 = 1e-6;

/// One solid that reaches a frame in two ways, with no move on either.
pub struct Rivals {
    stock: NodeId,
    cut: NodeId,
    /// An earlier cut, or else the stock itself.
    other: NodeId,
    span: Span,
}

/// A node on the way down from a solid of a frame.
#[derive(Clone, Copy)]
struct Visit {
    node: NodeId,
    /// The finished result of the nearest chain of cuts above it.
    cut: Option<NodeId>,
    /// Whether its parent is a link of that chain.
    is_in_chain: bool,
}

/// The solids that reach a result in two ways, of which one is cut.
pub fn suspects(review: &Review) -> Vec<Rivals> {
    let mut found = Vec::new();
    // Each node is opened once, for the latest frame or part that has it.
    let mut seen = FxHashMap::<NodeId, (usize, Visit)>::default();
    let wholes: Vec<&Frame> = review
        .results
        .iter()
        .flat_map(|frame| frame.parts_or_whole())
        .collect();
    for (frame_number, frame) in wholes.iter().enumerate().rev() {
        // A gauge, or a solid that was copied, has a rule of its own.
        let parts = frame.solids.iter().rev().filter(|&&(handle, _)| {
            !review.gauges.contains(&id_of(handle)) && !review.history.lives[id_of(handle)].is_input
        });
        let mut pending: Vec<Visit> = parts
            .map(|&(_, node)| Visit { node, cut: None, is_in_chain: false })
            .collect();
        while let Some(visit) = pending.pop() {
            match seen.insert(visit.node, (frame_number, visit)) {
                None => open(review, visit, &mut pending),
                Some((number, earlier)) if number == frame_number => {
                    found.extend(rivals(review, earlier, visit))
                }
                Some(_) => {}
            }
        }
    }
    found
}

/// Goes on to the operands whose material a node keeps in place.
fn open(review: &Review, visit: Visit, pending: &mut Vec<Visit>) {
    match &review.model[visit.node].shape {
        Shape::Coloured(inner, _) => pending.push(Visit { node: *inner, ..visit }),
        shape @ (Shape::Combined(Operation::Difference, _) | Shape::Rounded(_)) => {
            let cut = if visit.is_in_chain { visit.cut } else { Some(visit.node) };
            pending.push(Visit { node: shape.operands()[0], cut, is_in_chain: true });
        }
        Shape::Combined(Operation::Union, operands) => {
            pending.extend(operands.iter().map(|&node| Visit {
                node,
                is_in_chain: false,
                ..visit
            }));
        }
        _ => {}
    }
}

fn rivals(review: &Review, first: Visit, second: Visit) -> Option<Rivals> {
    if first.cut == second.cut {
        return None;
    }
    let stock = first.node;
    // Where one way cuts the stock itself and the other only unites it, the cut is what is lost.
    let (cut, other) = match (first.is_in_chain, second.is_in_chain) {
        (true, true) => (first.cut.max(second.cut), first.cut.min(second.cut)),
        (true, false) => (first.cut, second.cut),
        (false, true) => (second.cut, first.cut),
        (false, false) => return None,
    };
    let cut = cut?;
    Some(Rivals {
        stock,
        cut,
        other: other.unwrap_or(stock),
        span: review.model[cut].span,
    })
}

/// Two halves that are cut from one solid have the same history as the slip. Only their volumes
/// tell them apart: those of halves add up to no more than the whole.
pub fn report(state: &mut State, suspects: &[Rivals], findings: &mut Findings) {
    for rivals in suspects {
        if findings.has(rivals.span, KIND) {
            continue;
        }
        let nodes = [rivals.stock, rivals.cut, rivals.other];
        let [Some(whole), Some(cut), Some(other)] = nodes.map(|node| super::measure(state, node))
        else {
            return;
        };
        if cut.volume + other.volume > whole.volume * (1.0 + LEAST_OVERLAP) {
            let rounding = nodes[1..].iter().find_map(|&node| match &state.model[node].shape {
                Shape::Rounded(rounded) if node != rivals.stock => Some(rounded.rounding.profile),
                _ => None,
            });
            findings.add(rivals.span, KIND, || rounding.map_or_else(cut_is_filled, is_covered));
        }
    }
}

fn cut_is_filled() -> Problem {
    Problem::new("this cut is filled again by another solid that is made from the same one").help(
        "`difference` gives a new solid, so go on from its result, as in \
         `part := difference(part, hole)`; if they are separate parts, `export` each",
    )
}

fn is_covered(profile: Profile) -> Problem {
    let name = profile.name();
    Problem::new(format!("a {name} and another solid are made from the same one, and overlap"))
        .help(format!(
            "`{name}` gives a new solid, so go on from its result, as in \
             `part := {name}(part, …)`; if they are separate parts, `export` each"
        ))
}
