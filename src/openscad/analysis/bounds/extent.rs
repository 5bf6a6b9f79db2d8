//! How far a shape goes to each side.

use super::polynomial::Polynomial;
use crate::openscad::ir::{BinaryOp, Expr, VariableId};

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
    /// Points of the shape whose hull holds it, if such are known. They can be turned by any angle.
    pub corners: Option<Vec<Corner>>,
}

/// A point, or all those that a list comprehension gives.
#[derive(Clone)]
pub struct Corner {
    pub point: Point,
    /// Innermost first.
    pub clauses: Vec<Clause>,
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
    pub fn is(&self, other: &Self) -> bool {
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

    /// Whether it stands for one in each turn of a loop.
    pub fn has_loop(&self) -> bool {
        self.clauses.iter().any(|clause| matches!(clause, Clause::For(..)))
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

    /// Asks for its provisos only if `condition` holds.
    pub fn excuse_unless(&mut self, condition: &Expr) {
        let of_witnesses = self.witnesses.iter_mut().flat_map(|witness| &mut witness.provisos);
        for proviso in self.provisos.iter_mut().chain(of_witnesses) {
            *proviso = condition.not().binary(BinaryOp::Or, proviso);
        }
    }

    /// Takes in the witnesses of `twin`, which goes just as far.
    pub fn merge(&mut self, twin: Self) {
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
            corners: Some(Vec::new()),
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

    /// This, for a shape that is the hull of `points` inside `clauses`.
    pub fn with_corners(self, points: &[Point], clauses: &[Clause]) -> Self {
        let corner = |point: &Point| Corner { point: point.clone(), clauses: clauses.to_vec() };
        Self { corners: Some(points.iter().map(corner).collect()), ..self }
    }

    /// Puts its corners inside `clause`.
    pub fn enclose_corners(&mut self, clause: &Clause) {
        for corner in self.corners.iter_mut().flatten() {
            corner.clauses.push(clause.clone());
        }
    }

    /// Changes each of its witnesses and corners.
    pub fn change_points(&mut self, change: impl Fn(&mut Point)) {
        for witness in self.reaches_mut().flat_map(|reach| &mut reach.witnesses) {
            change(&mut witness.point);
        }
        for corner in self.corners.iter_mut().flatten() {
            change(&mut corner.point);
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
        self.change_points(|point| {
            for (number, along) in point.iter_mut().zip(shift) {
                *number = &*number + along;
            }
        });
        self
    }
}
