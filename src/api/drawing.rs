//! The parts of a frame that are outlines, which is what SVG holds.

use super::parts::{at_export, name_of};
use super::{Diagnostic, Error, Frame};
use crate::diagnostic::{Problem, Result};
use crate::eval;
use crate::export::svg::{self, FlatPart};
use crate::geometry::Bounds;
use crate::model::{Operation, Region};
use std::io::{self, Write};

/// Parts that share less than this many mm² only touch, as they may to share a cut.
const LEAST_OVERLAP: f64 = 1e-6;

/// The outlines that `export` recorded in a frame.
#[derive(Clone, Debug)]
pub struct Drawing {
    parts: Vec<FlatPart>,
    /// All that the parts cover.
    pub(super) whole: Region,
    warnings: Vec<Diagnostic>,
}

impl Frame<'_> {
    /// Whether `export` gave it any outline, so that it has a [`Self::drawing`].
    pub fn has_outlines(&self) -> bool {
        !self.scene().outlines.is_empty()
    }

    /// Its parts that are outlines. It is an error if there is none.
    pub fn drawing(&self) -> Result<Drawing, Error> {
        self.drawn().map_err(|problem| self.design.script.error(problem))
    }

    pub(super) fn drawn(&self) -> Result<Drawing> {
        let mut recorded = Vec::from_iter(self.scene().parts_or_whole());
        recorded.retain(|part| !part.outlines.is_empty());
        if recorded.is_empty() {
            return Err(Problem::new("there is nothing to draw: no outline is exported").help(
                "SVG holds outlines, as from `export(\"gasket\", outline);`; \
                 `section` and `projection` make one of a solid",
            ));
        }
        let parts = recorded.iter().map(|part| self.flat_part(part));
        let parts = parts.collect::<Result<Vec<FlatPart>>>()?;
        let covered: Vec<Region> = parts.iter().map(|part| part.region.clone()).collect();
        let overlap = first_overlap(&covered);
        let warning =
            overlap.map(|[earlier, later]| overlapping(recorded[earlier], recorded[later]));
        Ok(Drawing {
            parts,
            whole: Region::combine(Operation::Union, &covered),
            warnings: Diagnostic::warnings(warning.as_slice(), &self.design.script.program.sources),
        })
    }

    fn flat_part(&self, part: &eval::Frame) -> Result<FlatPart> {
        let region_of = |&(_, outline)| self.model().placed_region(&self.model().placed(outline));
        let regions = part.outlines.iter().map(region_of).collect::<Result<Vec<Region>>>()?;
        Ok(FlatPart {
            name: part.name.clone().expect("a part has a name"),
            region: Region::combine(Operation::Union, &regions),
        })
    }
}

/// The positions of the first two regions that share any area.
fn first_overlap(regions: &[Region]) -> Option<[usize; 2]> {
    let bounds: Vec<Bounds> = regions.iter().map(Region::bounds).collect();
    let mut pairs =
        (0..regions.len()).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
    pairs.find(|pair| {
        let shared =
            || Region::combine(Operation::Intersection, &pair.map(|at| regions[at].clone()));
        bounds[pair[0]].meets(&bounds[pair[1]]) && shared().area() > LEAST_OVERLAP
    })
}

fn overlapping(earlier: &eval::Frame, later: &eval::Frame) -> Problem {
    let problem = Problem::new(format!(
        "parts overlap, so each would be cut through the other: {}, {}",
        name_of(earlier),
        name_of(later)
    ));
    let help = "move them apart before `export`, or write a file for each with `--all-parts`; \
                if they are one thing, give them to one `export`";
    at_export(problem.help(help), later)
}

impl Drawing {
    /// What it covers, in mm².
    pub fn area(&self) -> f64 {
        self.whole.area()
    }

    /// The lowest and the highest corner of the rectangle round it.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let Bounds { min, max } = self.whole.bounds();
        [min, max].map(|corner| corner.truncate().to_array())
    }

    /// The closed loops round what it covers, and round the holes in that.
    pub fn loops(&self) -> impl Iterator<Item = Vec<[f64; 2]>> + '_ {
        self.whole
            .loops
            .iter()
            .map(|ring| ring.iter().map(|point| point.to_array()).collect())
    }

    /// There is one if parts overlap.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.warnings.clone()
    }

    /// Writes SVG in millimetres, with a filled path for each part.
    pub fn write_svg(&self, out: impl Write) -> io::Result<()> {
        svg::write(&self.parts, self.whole.bounds(), out)
    }
}
