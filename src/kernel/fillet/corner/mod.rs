//! Ends the bands at a corner, and closes what is left open between them.
//!
//! | Edges there | Taken | What is made |
//! |---|---|---|
//! | three or four | one | it runs out to the faces across its end ([`run_out`], [`skirt`]) |
//! | three | two alike | a [`mitre`] |
//! | three | some unlike | the ball [`roll`]s round the odd one |
//! | three or more | all | a [`cap`]: the ball's own surface, or a smooth one if they are unlike |
//! | any other | | each band tapers to the corner's point |
//!
//! Each band is seen here as an [`Arm`] that leaves the corner.

mod arm;
mod cap;
mod dome;
mod mitre;
mod roll;
mod run_out;
mod skirt;

use super::band::Band;
use super::draft::Draft;
use super::edges::{Corner, Spoke};
use super::patch::Side;
use super::strips::Border;
use super::{Fit, Misfit};
use arm::Arm;

/// A corner that is being closed. Spokes are numbered round and round, counter-clockwise.
struct Site<'a, 'b> {
    draft: &'a mut Draft<'b>,
    corner: &'a Corner,
    /// For each spoke that is taken.
    arms: Vec<Option<Arm<'a>>>,
    /// For each spoke, as its arm sees it.
    borders: Vec<Border>,
}

/// Gives the border of each band that ends at `corner`. `bands` has an entry for every edge.
pub fn close(
    draft: &mut Draft,
    corner: &Corner,
    bands: &[Option<Band>],
) -> Fit<Vec<(Spoke, Border)>> {
    draft.start_owner();
    let arm =
        |spoke: &Spoke| Some(Arm { band: bands[spoke.edge].as_ref()?, is_start: spoke.is_start });
    let arms = corner.spokes.iter().map(arm).collect();
    let mut site = Site {
        draft,
        corner,
        arms,
        borders: vec![Vec::new(); corner.spokes.len()],
    };
    let closed = site.close();
    site.draft
        .require_near(site.draft.position(corner.point))
        .and(closed)?;
    let ends = corner.spokes.iter().zip(site.arms).zip(site.borders);
    Ok(ends
        .filter_map(|((&spoke, arm), border)| Some((spoke, arm?.on_band(border))))
        .collect())
}

impl<'a> Site<'a, '_> {
    /// A corner of three edges always has an exact form, so no taper may stand in for that.
    fn close(&mut self) -> Fit<()> {
        match self.close_exactly()? {
            true => Ok(()),
            false if self.count() == 3 => Err(Misfit(self.draft.position(self.corner.point))),
            false => self.taper(),
        }
    }

    /// False, with nothing drafted, if the corner has no exact form.
    fn close_exactly(&mut self) -> Fit<bool> {
        let count = self.count();
        let taken: Vec<usize> = (0..count).filter(|&spoke| self.is_taken(spoke)).collect();
        let is_odd = |&spoke: &usize| {
            (1..count).all(|step| self.is_convex(spoke + step) != self.is_convex(spoke))
        };
        let odd = (0..count)
            .find(is_odd)
            .filter(|&odd| count == 3 && self.is_taken(odd));
        match (&taken[..], odd) {
            (&[only], _) if matches!(count, 3 | 4) => self.run_out(only),
            ([_, _, ..], Some(odd)) => self.roll(odd),
            (&[first, second], None) if count == 3 => {
                self.mitre(if first + 1 == second { first } else { second })
            }
            _ if taken.len() == count && count > 2 => self.cap(),
            _ => Ok(false),
        }
    }

    fn count(&self) -> usize {
        self.corner.spokes.len()
    }

    fn spoke(&self, spoke: usize) -> Spoke {
        self.corner.spokes[spoke % self.count()]
    }

    fn is_taken(&self, spoke: usize) -> bool {
        self.arms[spoke % self.count()].is_some()
    }

    fn is_convex(&self, spoke: usize) -> bool {
        self.draft.patches.edges.edges[self.spoke(spoke).edge].is_convex
    }

    fn arm(&self, spoke: usize) -> Arm<'a> {
        self.arms[spoke % self.count()].expect("the spoke is taken")
    }

    fn set_border(&mut self, spoke: usize, border: Border) {
        let count = self.count();
        self.borders[spoke % count] = border;
    }

    /// The side between a spoke and the next, which is on the first one's left.
    fn sector(&self, spoke: usize) -> Side {
        let patches = self.draft.patches;
        let facets = patches.surface.beside(self.spoke(spoke).half_edge);
        let [left, _] = patches.sides_at(facets);
        // A rival would hide the part of a curved side that lies further from the corner.
        if patches.side_at(facets[1]).patch == left.patch {
            left
        } else {
            patches.side_at(facets[0])
        }
    }
}
