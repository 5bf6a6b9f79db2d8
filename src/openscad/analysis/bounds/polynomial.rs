//! Sums of products of atoms, in a normal form, so that like terms cancel.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};

/// An expression that is not looked into, by its place among those of one measurement.
pub type Atom = usize;

/// The power of each atom in a product. None is zero.
pub type Powers = BTreeMap<Atom, i32>;

/// Terms that cancel but for this share of their size have cancelled.
const ROUNDING: f64 = 1e-14;

/// The coefficient of each product. None is zero.
#[derive(Clone, Debug, Default, PartialEq, PartialOrd)]
pub struct Polynomial(BTreeMap<Powers, f64>);

impl Polynomial {
    /// Just `number`.
    pub fn constant(number: f64) -> Self {
        Self::term(Powers::new(), number)
    }

    /// Just `atom`.
    pub fn atom(atom: Atom) -> Self {
        Self::term([(atom, 1)].into(), 1.0)
    }

    /// A multiple of one product.
    pub fn term(powers: Powers, coefficient: f64) -> Self {
        Self(
            (coefficient != 0.0)
                .then_some((powers, coefficient))
                .into_iter()
                .collect(),
        )
    }

    /// Each product with its coefficient. The constant comes first.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Powers, f64)> {
        self.0.iter().map(|(powers, &coefficient)| (powers, coefficient))
    }

    /// The atoms in it, some more than once.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.0.keys().flat_map(Powers::keys).copied()
    }

    /// Whether it has no terms.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Its value, if it has no atoms.
    pub fn as_constant(&self) -> Option<f64> {
        self.atoms()
            .next()
            .is_none()
            .then(|| self.0.values().fold(0.0, f64::add))
    }

    /// One over it, if it is a single term.
    pub fn reciprocal(&self) -> Option<Self> {
        let (powers, coefficient) = self.terms().next().filter(|_| self.0.len() == 1)?;
        let inverse = powers.iter().map(|(&atom, power)| (atom, -power));
        Some(Self::term(inverse.collect(), coefficient.recip()))
    }

    /// Whether `atom` has no power in it but the first.
    pub fn is_linear_in(&self, atom: Atom) -> bool {
        self.0
            .keys()
            .all(|powers| powers.get(&atom).is_none_or(|&power| power == 1))
    }

    /// This with `value` in the place of `atom`, in which it must be linear.
    pub fn with(&self, atom: Atom, value: &Self) -> Self {
        debug_assert!(self.is_linear_in(atom));
        self.terms().fold(Self::default(), |sum, (powers, coefficient)| {
            let mut others = powers.clone();
            let has_atom = others.remove(&atom).is_some();
            let term = Self::term(others, coefficient);
            &sum + &if has_atom { &term * value } else { term }
        })
    }

    /// The terms that it has in common with `other`.
    pub fn shared_with(&self, other: &Self) -> Self {
        let mut shared = self.0.clone();
        shared.retain(|powers, own| other.0.get(powers) == Some(own));
        Self(shared)
    }

    fn add_term(&mut self, powers: Powers, coefficient: f64) {
        let sum = self.0.remove(&powers).unwrap_or(0.0) + coefficient;
        if sum.abs() > ROUNDING * coefficient.abs() || !sum.is_finite() {
            self.0.insert(powers, sum);
        }
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        let mut sum = self.clone();
        for (powers, coefficient) in other.terms() {
            sum.add_term(powers.clone(), coefficient);
        }
        sum
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        self * -1.0
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self + &-other
    }
}

impl Mul<f64> for &Polynomial {
    type Output = Polynomial;

    fn mul(self, factor: f64) -> Polynomial {
        self * &Polynomial::constant(factor)
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product = Polynomial::default();
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                product.add_term(joined(left, right), a * b);
            }
        }
        product
    }
}

fn joined(left: &Powers, right: &Powers) -> Powers {
    let mut powers = left.clone();
    for (&atom, power) in right {
        *powers.entry(atom).or_default() += power;
    }
    powers.retain(|_, power| *power != 0);
    powers
}
