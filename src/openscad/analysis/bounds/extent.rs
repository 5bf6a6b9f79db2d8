//! How far a shape goes to each side, and what moves, unions and conditions make of that.

use super::Gauge;
use super::polynomial::Polynomial;
use crate::openscad::helpers::{Helper, Lettering};
use crate::openscad::ir::{BinaryOp, Element, Expr, Function, VariableId};

/// More witnesses of one reach would only take time.
const MOST_WITNESSES: usize = 16;
/// A side with more reaches than this has no closed form that anyone would read.
pub const MOST_REACHES: usize = 64;

/// A point in space. That of an outline has a z of zero.
pub type Point = [Polynomial; 3];

/// The greatest of these is how far a shape goes one way. `None` if nothing is known of that.
pub type Side = Option<Vec<Reach>>;

/// How far a shape goes along each axis.
#[derive(Clone, Default)]
pub struct Extent {
    /// For each axis, the low side and then the high one. Both are measured outward.
    pub sides: [[Side; 2]; 3],
    /// Whether it has all the corners of its bounds, and holds all between them.
    pub is_box: bool,
    pub is_outline: bool,
}

/// How far one part of a shape goes one way.
#[derive(Clone)]
pub struct Reach {
    pub distance: Polynomial,
    /// Whether the part surely gets that far. If not, it is only sure to get no further.
    pub is_exact: bool,
    /// What says whether the part is there, and how often. Innermost first.
    pub clauses: Vec<Clause>,
    /// What has to hold for it to be exact.
    pub provisos: Vec<Expr>,
    pub witnesses: Vec<Witness>,
}

/// A point of the shape at the distance of its reach. A cut that misses it leaves the reach alone.
#[derive(Clone)]
pub struct Witness {
    pub point: Point,
    /// What has to hold for earlier cuts to have missed it.
    pub provisos: Vec<Expr>,
}

/// A clause of the list comprehension that gives a reach.
#[derive(Clone)]
pub enum Clause {
    If(Expr),
    /// As `If`, for a distance that is a number even if the condition does not hold.
    Harmless(Expr),
    For(VariableId, Expr),
}

/// -1 for the low side, and 1 for the high one.
pub fn sign(end: usize) -> f64 {
    [-1.0, 1.0][end]
}

impl Clause {
    /// Whether the two are surely the same.
    fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::If(a), Self::If(b)) | (Self::Harmless(a), Self::Harmless(b)) => a.is_same_as(b),
            (Self::For(i, a), Self::For(j, b)) => i == j && a.is(b),
            _ => false,
        }
    }
}

impl Reach {
    /// One that is exact, and always there.
    pub fn exact(distance: Polynomial) -> Self {
        Self {
            distance,
            is_exact: true,
            clauses: Vec::new(),
            provisos: Vec::new(),
            witnesses: Vec::new(),
        }
    }

    /// One that the shape does not pass.
    pub fn limit(distance: Polynomial) -> Self {
        Self { is_exact: false, ..Self::exact(distance) }
    }

    /// Makes it only a limit.
    pub fn loosen(&mut self) {
        self.is_exact = false;
        self.provisos.clear();
        self.witnesses.clear();
    }

    /// Has it there only if `condition` holds.
    pub fn require(&mut self, condition: &Expr) {
        self.clauses.push(Clause::If(condition.clone()));
        self.excuse_unless(condition);
    }

    fn excuse_unless(&mut self, condition: &Expr) {
        let of_witnesses = self.witnesses.iter_mut().flat_map(|witness| &mut witness.provisos);
        for proviso in self.provisos.iter_mut().chain(of_witnesses) {
            *proviso = condition.not().binary(BinaryOp::Or, proviso);
        }
    }

    /// Takes in the witnesses of `twin`, which goes just as far.
    fn merge(&mut self, twin: Self) {
        if twin.is_exact && twin.clauses.len() == self.clauses.len() {
            self.witnesses.extend(twin.witnesses);
            self.witnesses.truncate(MOST_WITNESSES);
            if twin.provisos.len() < self.provisos.len() {
                self.provisos = twin.provisos;
            }
        }
    }
}

impl Extent {
    /// That of no shape at all.
    pub fn empty() -> Self {
        Self {
            sides: [(); 3].map(|()| [Some(Vec::new()), Some(Vec::new())]),
            ..Self::default()
        }
    }

    /// That of a shape with exactly these corners to its bounds, and with `points` in it.
    pub fn between(corners: [Point; 2], points: &[Point]) -> Self {
        let side = |axis: usize, end: usize| {
            let place = &corners[end][axis];
            let on_side = points.iter().filter(|point| point[axis] == *place);
            let witnesses = on_side.map(|point| Witness { point: point.clone(), provisos: vec![] });
            let witnesses = witnesses.take(MOST_WITNESSES).collect();
            Some(vec![Reach { witnesses, ..Reach::exact(place * sign(end)) }])
        };
        Self {
            sides: [0, 1, 2].map(|axis| [0, 1].map(|end| side(axis, end))),
            ..Self::default()
        }
    }

    /// This, as that of an outline.
    pub fn flat(self) -> Self {
        Self { is_outline: true, ..self }
    }

    /// How many axes it extends along.
    pub fn axes(&self) -> usize {
        if self.is_outline { 2 } else { 3 }
    }

    /// Whether it is that of no shape at all.
    pub fn is_empty(&self) -> bool {
        self.sides[0][0].as_ref().is_some_and(Vec::is_empty)
    }

    /// Whether every side is known exactly.
    pub fn is_exact(&self) -> bool {
        let mut sides = self.sides[..self.axes()].iter().flatten();
        sides.all(|side| {
            side.as_ref()
                .is_some_and(|all| all.iter().all(|reach| reach.is_exact))
        })
    }

    /// The reaches of all its sides.
    pub fn reaches_mut(&mut self) -> impl Iterator<Item = &mut Reach> {
        self.sides.iter_mut().flatten().flatten().flatten()
    }

    /// The reaches of its sides along X and Y.
    pub fn reaches_in_plane(&self) -> impl Iterator<Item = &Reach> {
        self.sides[..2].iter().flatten().flatten().flatten()
    }

    /// This, after a move by `shift`.
    pub fn moved(mut self, shift: &Point) -> Self {
        let shift = &shift[..self.axes()];
        for (sides, along) in self.sides.iter_mut().zip(shift) {
            for (end, side) in sides.iter_mut().enumerate() {
                for reach in side.iter_mut().flatten() {
                    reach.distance = &reach.distance + &(along * sign(end));
                }
            }
        }
        for witness in self.reaches_mut().flat_map(|reach| &mut reach.witnesses) {
            for (number, along) in witness.point.iter_mut().zip(shift) {
                *number = &*number + along;
            }
        }
        self
    }
}

impl Gauge<'_, '_> {
    /// That of the union or the hull of `members`.
    pub(super) fn union(&mut self, mut members: Vec<Extent>) -> Extent {
        members.retain(|member| !member.is_empty());
        if members.len() <= 1 {
            return members.pop().unwrap_or_else(Extent::empty);
        }
        let is_outline = members.iter().any(|member| member.is_outline);
        let mut side = |axis: usize, end: usize| {
            let each = members.iter_mut().map(|member| member.sides[axis][end].take());
            self.pruned(each.collect::<Option<Vec<_>>>()?.concat())
        };
        let sides = [0, 1, 2].map(|axis| [0, 1].map(|end| side(axis, end)));
        Extent { sides, is_box: false, is_outline }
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
        let mut side = |axis: usize, end: usize| {
            let [then, otherwise] = pair.each_mut().map(|extent| extent.sides[axis][end].take());
            self.choice_of_sides(condition, [then?, otherwise?])
        };
        Extent {
            sides: [0, 1, 2].map(|axis| [0, 1].map(|end| side(axis, end))),
            is_box: pair.iter().all(|extent| extent.is_box),
            is_outline: pair.iter().any(|extent| extent.is_outline),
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
