//! What is left of an extent after a difference, an intersection or a Minkowski sum.

use super::Gauge;
use super::extent::{Clause, Extent, MOST_REACHES, Reach, Side, Witness, sign};
use super::intervals::Values;
use super::polynomial::Polynomial;
use crate::openscad::ir::{BinaryOp, Expr};

/// Well above the tolerance at which faces count as flush.
const MARGIN: f64 = 1e-4;

/// For each side of a cutter, numbers that it does not get beyond the greatest of.
type Limits = [[Option<Vec<Polynomial>>; 2]; 3];

/// A plane across an axis: the axis, the way that it faces, and how far out it is.
type Plane = (usize, usize, Polynomial);

impl Gauge<'_, '_> {
    /// `extent`, after a shape of the extent `cutter` has been cut from it.
    pub(super) fn cut(&mut self, mut extent: Extent, cutter: &Extent) -> Extent {
        if cutter.is_empty() {
            return extent;
        }
        let axes = extent.axes();
        let limits = cutter
            .sides
            .each_ref()
            .map(|ends| ends.each_ref().map(|it| self.limits(it)));
        for (axis, sides) in extent.sides[..axes].iter_mut().enumerate() {
            for (end, side) in sides.iter_mut().enumerate() {
                for reach in side.iter_mut().flatten().filter(|reach| reach.is_exact) {
                    let own = (axis, end, reach.distance.clone());
                    self.cut_reach(reach, own, &limits, axes);
                }
            }
        }
        Extent { is_box: false, corners: None, ..extent }
    }

    /// A reach stays exact if the cutter stops short of its `own` plane, or misses a witness.
    fn cut_reach(&mut self, reach: &mut Reach, own: Plane, limits: &Limits, axes: usize) {
        let short = self.clearance(&[own], limits);
        if short.as_ref().is_some_and(Vec::is_empty) {
            return;
        }
        reach.witnesses.retain_mut(|witness| {
            let ways = (0..axes).flat_map(|axis| [(axis, 0), (axis, 1)]);
            let planes = ways.map(|(axis, end)| (axis, end, &witness.point[axis] * sign(end)));
            let needed = self.clearance(&Vec::from_iter(planes), limits);
            needed.map(|needed| witness.provisos.extend(needed)).is_some()
        });
        // A proviso cannot name the variable of a loop.
        let short = short.filter(|_| !reach.has_loop());
        let by_witness = reach.witnesses.iter().map(|witness| witness.provisos.clone());
        let by_plane = short.map(|needed| [&reach.provisos[..], &needed].concat());
        match by_witness.chain(by_plane).min_by_key(Vec::len) {
            Some(provisos) => reach.provisos = provisos,
            None => reach.loosen(),
        }
    }

    /// What has to hold for a cutter to stop short of one of `planes`: nothing if it always does,
    /// and `None` if it does not at the values that are being converted.
    fn clearance(&mut self, planes: &[Plane], limits: &Limits) -> Option<Vec<Expr>> {
        let mut ways = Vec::new();
        for (axis, end, place) in planes {
            let Some(limits) = &limits[*axis][*end] else { continue };
            let mut gaps = Vec::from_iter(limits.iter().map(|limit| place - limit));
            gaps.retain(|gap| self.interval(gap, Values::Offered).low <= MARGIN);
            if gaps.is_empty() {
                return Some(Vec::new());
            }
            if gaps
                .iter()
                .all(|gap| self.interval(gap, Values::Converted).low > MARGIN)
            {
                let each = gaps.iter().map(|gap| self.is_positive(gap));
                ways.extend(each.reduce(|a, b| a.binary(BinaryOp::And, &b)));
            }
        }
        ways.dedup_by(|a, b| a.is_same_as(b));
        Some(vec![ways.into_iter().reduce(|a, b| a.binary(BinaryOp::Or, &b))?])
    }

    /// `gap > 0`, with what is taken away on the right.
    fn is_positive(&self, gap: &Polynomial) -> Expr {
        let less = gap.terms().filter(|term| term.1 < 0.0);
        let less = less.map(|(powers, coefficient)| Polynomial::term(powers.clone(), -coefficient));
        let less = less.fold(Polynomial::default(), |sum, term| &sum + &term);
        self.written(&(gap + &less))
            .binary(BinaryOp::Gt, &self.written(&less))
    }

    /// Numbers that `side` does not get beyond the greatest of, and that no loop binds.
    pub(super) fn limits(&mut self, side: &Side) -> Option<Vec<Polynomial>> {
        let mut limits = Vec::new();
        for reach in side.as_ref()? {
            let mut distances = vec![reach.distance.clone()];
            let mut atoms = Vec::from_iter(reach.distance.atoms());
            atoms.sort_unstable();
            atoms.dedup();
            atoms.retain(|&atom| {
                reach.clauses.iter().any(|clause| {
                    matches!(clause, Clause::For(variable, _) if self.has_variable(atom, *variable))
                })
            });
            for atom in atoms {
                let within = self.atom_interval(atom, Values::Offered);
                let is_bounded = within.is_finite() && reach.distance.is_linear_in(atom);
                if !is_bounded || distances.len() > MOST_REACHES {
                    return None;
                }
                let ends = [within.low, within.high].map(Polynomial::constant);
                let each = distances
                    .iter()
                    .flat_map(|far| ends.iter().map(|end| far.with(atom, end)));
                distances = each.collect();
            }
            limits.extend(distances.into_iter().map(Reach::limit));
        }
        Some(self.pruned(limits)?.into_iter().map(|reach| reach.distance).collect())
    }

    /// That of a part of a shape of `extent`.
    pub(super) fn part_of(mut extent: Extent) -> Extent {
        for reach in extent.reaches_mut() {
            reach.loosen();
        }
        Extent { is_box: false, corners: None, ..extent }
    }

    /// That of the Minkowski sum of two shapes, both of which must always be there.
    pub(super) fn summed(&mut self, mut a: Extent, mut b: Extent) -> Extent {
        let mut side = |axis: usize, end: usize| {
            let [a, b] = [&mut a, &mut b].map(|extent| {
                let reaches = extent.sides[axis][end].take()?;
                let is_sure = reaches.iter().any(|reach| reach.clauses.is_empty());
                is_sure.then(|| self.as_one(reaches))
            });
            Some(vec![sum_of(&a?, &b?)])
        };
        let sides = [0, 1, 2].map(|axis| [0, 1].map(|end| side(axis, end)));
        Extent {
            sides,
            is_box: a.is_box && b.is_box,
            corners: None,
            is_outline: a.is_outline,
        }
    }
}

fn sum_of(a: &Reach, b: &Reach) -> Reach {
    let witnesses = b.witnesses.first().into_iter().flat_map(|second| {
        a.witnesses.iter().map(|first| Witness {
            point: [0, 1, 2].map(|axis| &first.point[axis] + &second.point[axis]),
            provisos: [&first.provisos[..], &second.provisos].concat(),
        })
    });
    Reach {
        distance: &a.distance + &b.distance,
        is_exact: a.is_exact && b.is_exact,
        clauses: Vec::new(),
        provisos: [&a.provisos[..], &b.provisos].concat(),
        witnesses: witnesses.collect(),
    }
}
