//! The extent of several shapes together, or of one of two.

use super::Gauge;
use super::extent::{Clause, Corner, Extent, MOST_REACHES, Reach, Side, Witness};
use super::polynomial::Polynomial;
use crate::openscad::helpers::{Helper, Lettering};
use crate::openscad::ir::{Element, Expr, Function};

impl Gauge<'_, '_> {
    /// That of the union or the hull of `members`.
    pub(super) fn union(&mut self, mut members: Vec<Extent>) -> Extent {
        members.retain(|member| !member.is_empty());
        if members.len() <= 1 {
            return members.pop().unwrap_or_else(Extent::empty);
        }
        let is_outline = members.iter().any(|member| member.is_outline);
        let corners = all_corners(&mut members);
        let mut side = |axis: usize, end: usize| {
            let each = members.iter_mut().map(|member| member.sides[axis][end].take());
            self.pruned(each.collect::<Option<Vec<_>>>()?.concat())
        };
        let sides = [0, 1, 2].map(|axis| [0, 1].map(|end| side(axis, end)));
        Extent { sides, is_box: false, is_outline, corners }
    }

    /// `reaches`, less those that another always matches.
    pub(super) fn pruned(&mut self, reaches: Vec<Reach>) -> Side {
        let mut kept: Vec<Reach> = Vec::new();
        for reach in reaches {
            if let Some(further) = kept.iter().position(|other| self.outdoes(other, &reach)) {
                if kept[further].distance == reach.distance {
                    kept[further].merge(reach);
                }
                continue;
            }
            kept.retain(|other| !self.outdoes(&reach, other));
            kept.push(reach);
            if kept.len() > MOST_REACHES || self.is_spent() {
                return None;
            }
        }
        Some(kept)
    }

    fn outdoes(&mut self, further: &Reach, nearer: &Reach) -> bool {
        let mut pairs = further.clauses.iter().zip(&nearer.clauses);
        let go_together =
            further.clauses.len() == nearer.clauses.len() && pairs.all(|(a, b)| a.is(b));
        (further.clauses.is_empty() || go_together)
            && (further.is_exact || !nearer.is_exact)
            && self.is_never_negative(&(&further.distance - &nearer.distance))
    }

    /// That of one shape or another, as `condition` decides.
    pub(super) fn choice(&mut self, condition: &Expr, mut pair: [Extent; 2]) -> Extent {
        pair[0].enclose_corners(&Clause::If(condition.clone()));
        pair[1].enclose_corners(&Clause::If(condition.not()));
        let corners = all_corners(&mut pair);
        let mut side = |axis: usize, end: usize| {
            let [then, otherwise] = pair.each_mut().map(|extent| extent.sides[axis][end].take());
            self.choice_of_sides(condition, [then?, otherwise?])
        };
        Extent {
            sides: [0, 1, 2].map(|axis| [0, 1].map(|end| side(axis, end))),
            is_box: pair.iter().all(|extent| extent.is_box),
            is_outline: pair.iter().any(|extent| extent.is_outline),
            corners,
        }
    }

    /// As [`Self::choice`], for one side.
    pub(super) fn choice_of_sides(&mut self, condition: &Expr, mut pair: [Vec<Reach>; 2]) -> Side {
        let is_plain = |side: &Vec<Reach>| {
            !side.is_empty() && side.iter().all(|reach| reach.clauses.is_empty())
        };
        let are_plain = pair.iter().all(is_plain);
        for (side, guard) in pair.iter_mut().zip([condition.clone(), condition.not()]) {
            for reach in side {
                if are_plain {
                    reach.excuse_unless(&guard)
                } else {
                    reach.require(&guard)
                }
            }
        }
        if !are_plain {
            return Some(pair.concat()).filter(|all| all.len() <= MOST_REACHES);
        }
        let [then, otherwise] = pair.map(|side| self.as_one(side));
        let mut witnesses = Vec::new();
        for (a, b) in then.witnesses.iter().zip(&otherwise.witnesses) {
            witnesses.push(Witness {
                point: [0, 1, 2]
                    .map(|axis| self.either(condition, [&a.point[axis], &b.point[axis]])),
                provisos: [&a.provisos[..], &b.provisos].concat(),
            });
        }
        Some(vec![Reach {
            distance: self.either(condition, [&then.distance, &otherwise.distance]),
            is_exact: then.is_exact && otherwise.is_exact,
            clauses: Vec::new(),
            provisos: [then.provisos, otherwise.provisos].concat(),
            witnesses,
        }])
    }

    /// The greatest of `reaches`, as one that is always there. It is zero if none of them is.
    pub(super) fn as_one(&mut self, mut reaches: Vec<Reach>) -> Reach {
        let is_harmless = |clause: &Clause| matches!(clause, Clause::Harmless(_));
        if let [only] = &reaches[..]
            && only.clauses.iter().all(is_harmless)
        {
            return Reach { clauses: Vec::new(), ..reaches.remove(0) };
        }
        Reach {
            is_exact: reaches.iter().all(|reach| reach.is_exact),
            provisos: reaches.iter().flat_map(|reach| reach.provisos.clone()).collect(),
            ..Reach::exact(self.greatest(reaches))
        }
    }

    fn greatest(&mut self, mut reaches: Vec<Reach>) -> Polynomial {
        let sure = reaches.iter().find(|reach| reach.clauses.is_empty());
        let is_sure = sure.is_some();
        let first = sure.map(|reach| reach.distance.clone()).unwrap_or_default();
        let shared = reaches
            .iter()
            .fold(first, |so_far, reach| so_far.shared_with(&reach.distance));
        for reach in &mut reaches {
            reach.distance = &reach.distance - &shared;
        }
        // In one order, so that the two sides of a symmetrical shape cancel.
        reaches.sort_by_cached_key(|reach| (reach.clauses.len(), format!("{:?}", reach.distance)));
        let mut terms = reaches.iter().flat_map(|reach| reach.distance.terms());
        let is_backward = is_sure && terms.all(|term| term.1 < 0.0);
        let (function, sign) = match (is_sure, is_backward) {
            (false, _) => (Function::Helper(Helper::Lettering(Lettering::Greatest)), 1.0),
            (true, false) => (Function::Max, 1.0),
            (true, true) => (Function::Min, -1.0),
        };
        let numbers = reaches.iter().map(|reach| self.written(&(&reach.distance * sign)));
        let call = if is_sure && reaches.iter().all(|reach| reach.clauses.is_empty()) {
            function.call(numbers)
        } else {
            let elements = numbers.zip(&reaches).map(|(number, reach)| element(number, reach));
            function.call([Expr::comprehension(elements)])
        };
        &shared + &(&self.atom(call) * sign)
    }
}

/// Takes the corners out of `members`.
fn all_corners(members: &mut [Extent]) -> Option<Vec<Corner>> {
    let each = members.iter_mut().map(|member| member.corners.take());
    Some(each.collect::<Option<Vec<_>>>()?.concat()).filter(|all| all.len() <= MOST_REACHES)
}

/// `number`, inside the clauses of `reach`.
fn element(number: Expr, reach: &Reach) -> Element {
    reach
        .clauses
        .iter()
        .fold(Element::item(number), |body, clause| match clause {
            Clause::If(condition) | Clause::Harmless(condition) => body.when(condition.clone()),
            Clause::For(variable, over) => body.repeated(*variable, over.clone()),
        })
}
