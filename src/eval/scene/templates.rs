//! A template is a solid that is there to be copied. If all its copies became operands and it is
//! still in the scene, it was most likely forgotten.

use super::history::{Id, Origin};
use super::review::{Findings, Review};
use crate::diagnostic::Problem;
use crate::model::Operation;
use glam::DAffine3;
use std::collections::BTreeMap;

/// How far two placings may differ, in each entry of their matrices, and be the same.
const SAME_PLACING: f64 = 1e-6;

/// Warns of each template that was forgotten.
pub fn report(review: &Review, findings: &mut Findings) {
    let copies = copies_of_exported(review);
    if copies.is_empty() {
        return;
    }
    let in_place = exported_in_place(review);
    for (&template, copies) in &copies {
        let all_are_operands = copies.iter().all(|&copy| !review.is_exported(copy));
        let is_named = review.history.lives[template].is_in_part;
        if all_are_operands && !is_named && !is_a_part_too(review, template, copies, &in_place) {
            let site = review.history.lives[template].site;
            findings.add(site, "template stays", || template_stays(review.name(template)));
        }
    }
}

/// For each exported solid, the wanted copies that were made while it could be seen with them.
fn copies_of_exported(review: &Review) -> BTreeMap<Id, Vec<Id>> {
    let mut copies = BTreeMap::<Id, Vec<Id>>::new();
    for copy in review.ids() {
        let is_in_use = review.is_exported(copy) && review.is_wanted(copy)
            || review.last_wanted_use[copy].is_some();
        if review.history.lives[copy].origin != Origin::Copy || !is_in_use {
            continue;
        }
        for original in review.history.inputs(copy) {
            if review.last_exported[original.id] > Some(copy) {
                copies.entry(original.id).or_default().push(copy);
            }
        }
    }
    copies
}

/// For each handle, whether it is exported where it stands, by itself or within unions and hulls.
fn exported_in_place(review: &Review) -> Vec<bool> {
    let mut found: Vec<bool> = review.ids().map(|id| review.is_exported(id)).collect();
    for (id, life) in review.history.lives.iter().enumerate().rev() {
        let only_adds = matches!(life.origin, Origin::Boolean(Operation::Union | Operation::Hull));
        if found[id] && only_adds && !life.is_moved {
            for input in review.history.inputs(id) {
                found[input.id] = true;
            }
        }
    }
    found
}

/// Whether there is a sign that the original is meant to be exported.
fn is_a_part_too(review: &Review, template: Id, copies: &[Id], in_place: &[bool]) -> bool {
    let lives = &review.history.lives;
    let life = &lives[template];
    // One that is moved on from copy to copy is a cursor, and its last move places nothing.
    let is_placed_afterwards =
        life.moves_between_uses == 0 && copies.iter().all(|&copy| copy < life.last_moved);
    if life.is_coloured || is_placed_afterwards {
        return true;
    }
    if copies.iter().all(|&copy| in_place[copy]) {
        let lies_within_them = life.last_moved <= copies[0];
        let none_is_moved = copies.iter().all(|&copy| !lives[copy].is_moved);
        return lies_within_them && none_is_moved || starts_the_row(review, template, copies);
    }
    match *copies {
        // A socket is cut with a copy grown for clearance.
        [copy] => lives[copy].is_resized || is_a_variant(review, copy),
        _ => false,
    }
}

/// Whether the step from the original to its first copy, taken again, leads to the second copy,
/// or back to the original as a mirror does.
fn starts_the_row(review: &Review, template: Id, copies: &[Id]) -> bool {
    let first = placing(review, copies[0]);
    let step = first * placing(review, template).inverse();
    let next = copies.get(1).copied().unwrap_or(template);
    (step * first).abs_diff_eq(placing(review, next), SAME_PLACING)
}

fn placing(review: &Review, id: Id) -> DAffine3 {
    review.model.placed(review.handles[id].node).matrix
}

/// Whether `copy` was cut into another part, which stands apart from the original.
fn is_a_variant(review: &Review, copy: Id) -> bool {
    let lives = &review.history.lives;
    let mut stock = copy;
    // Each solid has one first operand, so these walks never share a step.
    while let Some(worked) = review.last_wanted_use[stock] {
        let is_cut = matches!(
            lives[worked].origin,
            Origin::Boolean(Operation::Difference | Operation::Intersection)
        );
        if !is_cut || review.history.inputs(worked)[0].id != stock {
            return false;
        }
        if lives[stock].is_moved || lives[worked].is_moved {
            return true;
        }
        stock = worked;
    }
    false
}

fn template_stays(name: Option<&str>) -> Problem {
    let subject = name.map_or("this solid".to_owned(), |name| format!("`{name}`"));
    let name = name.unwrap_or("template");
    Problem::new(format!("only copies of {subject} are used, and it stays in the scene itself"))
        .help(format!(
            "say what the parts are with `export(\"name\", solid);`, and the rest is ignored; \
             or take it out with `remove({name})`, after which it can still be copied"
        ))
}
