//! The parts that a script names with `export`.

use super::{Error, Frame};
use crate::diagnostic::{Problem, Result, excerpt};
use crate::eval::{self, Selection};
use crate::geometry::Polyhedron;
use crate::kernel::Meshed;
use crate::model::NodeId;
use crate::printing::touching_sets;

/// The most parts that a message names.
const PARTS_LISTED: usize = 20;

impl<'a> Frame<'a> {
    /// Each part that `export` recorded, as a frame that holds it alone. There may be none.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = Frame<'a>> + use<'a> {
        let Self { design, selection } = *self;
        let positions = 0..self.scene().parts.len();
        positions.map(move |part| Self {
            design,
            selection: Selection { part: Some(part), ..selection },
        })
    }

    /// The one of [`Self::parts`] that has this name.
    pub fn part(&self, name: &str) -> Result<Frame<'a>, Error> {
        let found = self.parts().find(|part| part.part_name() == Some(name));
        found.ok_or_else(|| Error::unplaced(self.no_such_part(name)))
    }

    /// What `export` was given, if this is one of a frame's [`Self::parts`].
    pub fn part_name(&self) -> Option<&'a str> {
        self.selection.part.and(self.scene().name.as_deref())
    }

    /// Its parts that are solids, or itself if it has no part.
    pub fn parts_or_whole(&self) -> Vec<Frame<'a>> {
        if self.scene().parts.is_empty() {
            vec![*self]
        } else {
            self.parts().filter(|part| !part.has_outlines()).collect()
        }
    }

    fn no_such_part(&self, wanted: &str) -> Problem {
        let parts = &self.scene().parts;
        let help = if parts.is_empty() {
            "`export(\"name\", solid);` makes a part, and this model has none".to_owned()
        } else {
            format!("the parts are: {}", listed(parts.iter()))
        };
        Problem::new(format!("there is no part `{}`", excerpt(wanted))).help(help)
    }

    /// The union of `roots`, which are those of several parts, and a warning if any parts meet.
    /// A part with nothing in it is an error, since the others would hide its absence.
    pub(super) fn united_parts(&self, roots: &[NodeId]) -> Result<(Meshed, Option<Problem>)> {
        let (meshed, solids) = self.design.mesher.united_and_apart(self.model(), roots)?;
        let parts = Vec::from_iter(self.scene().solid_parts());
        let mut owners = Vec::new();
        for (number, part) in parts.iter().enumerate() {
            let own = &solids[owners.len()..][..part.solids.len()];
            if own.iter().all(Polyhedron::is_empty) {
                return Err(part_is_empty(part));
            }
            owners.resize(owners.len() + own.len(), number);
        }
        for set in touching_sets(&solids, &self.design.settings.cancel)? {
            let mut met: Vec<usize> = set.iter().map(|&solid| owners[solid as usize]).collect();
            met.sort_unstable();
            met.dedup();
            if met.len() > 1 {
                let met: Vec<&eval::Frame> = met.iter().map(|&number| parts[number]).collect();
                return Ok((meshed, Some(parts_meet(&met))));
            }
        }
        Ok((meshed, None))
    }
}

pub(super) fn name_of(part: &eval::Frame) -> String {
    format!("`{}`", excerpt(part.name.as_deref().expect("a part has a name")))
}

fn listed<'a>(parts: impl ExactSizeIterator<Item = &'a eval::Frame>) -> String {
    let more = if parts.len() > PARTS_LISTED { ", …" } else { "" };
    let names: Vec<String> = parts.take(PARTS_LISTED).map(name_of).collect();
    names.join(", ") + more
}

pub(super) fn at_export(problem: Problem, part: &eval::Frame) -> Problem {
    problem.at(part.span.expect("a part has the place of its `export`"))
}

fn part_is_empty(part: &eval::Frame) -> Problem {
    let problem = Problem::new(format!("the part {} is empty", name_of(part))).help(
        "check that its solids overlap as you meant, and that the one to cut from comes first",
    );
    at_export(problem, part)
}

fn parts_meet(parts: &[&eval::Frame]) -> Problem {
    let names = listed(parts.iter().copied());
    let problem = Problem::new(format!("parts touch or overlap, and would print as one: {names}"))
        .help(
            "move them apart before `export`, or write a file for each with `--all-parts`; \
             if they are one thing, give them to one `export`",
        );
    at_export(problem, parts[parts.len() - 1])
}
