//! Numbers that may be ints or reals, as in a column of a table that has both 7 and 5.5.
//!
//! OpenSCAD cannot tell which it has, and `/` means another thing for each. It can still be written
//! if every int that the number may be divides evenly, or if no real that it may be is whole.

use super::Type;
use crate::eval::Value;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::Dependencies;
use crate::syntax::Operator;
use std::rc::Rc;

/// What is known of a number that may be of either kind.
#[derive(Clone, Debug, PartialEq)]
pub struct Mix {
    /// What decides the kind.
    pub doubts: Dependencies,
    /// If it is an int, it is a multiple of this. `None` if it is no int.
    ints: Option<u32>,
    reals: Reals,
}

/// Which reals a number may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Reals {
    None,
    Fractions,
    Any,
}

impl Mix {
    /// Any int or real, as `doubts` decide.
    pub fn any(doubts: Dependencies) -> Self {
        Self { doubts, ints: Some(1), reals: Reals::Any }
    }

    /// Any real or the int 0, as a sum of reals is.
    pub fn real_or_zero(doubts: Dependencies) -> Self {
        Self { ints: Some(0), ..Self::any(doubts) }
    }

    /// That of `ty`, if it is a number's.
    pub(super) fn of(ty: &Type) -> Option<Self> {
        let doubts = Dependencies::new();
        match ty {
            Type::Int => Some(Self { doubts, ints: Some(1), reals: Reals::None }),
            Type::Real => Some(Self { doubts, ints: None, reals: Reals::Any }),
            Type::Number(mix) => Some(mix.clone()),
            _ => None,
        }
    }

    fn of_value(value: &Value) -> Option<Self> {
        let number = value.as_number()?;
        let (ints, reals) = match value {
            Value::Real(_) if number.fract() == 0.0 => (None, Reals::Any),
            Value::Real(_) => (None, Reals::Fractions),
            _ => (Some(number.abs() as u32), Reals::None),
        };
        Some(Self { doubts: Dependencies::new(), ints, reals })
    }

    /// That of a number which is this or `other`, as `deciders` decide.
    pub(super) fn join(&self, other: &Self, deciders: &Dependencies) -> Self {
        Self {
            doubts: &(&self.doubts | &other.doubts) | deciders,
            ints: self.ints.into_iter().chain(other.ints).reduce(common_factor),
            reals: self.reals.max(other.reals),
        }
    }

    /// Whether a division by `divisor` leaves no int a remainder, so that both kinds are alike.
    pub fn divides_evenly(&self, divisor: &Data) -> bool {
        match (self.ints, whole(divisor)) {
            (None | Some(0), _) => true,
            (Some(factor), Some(divisor)) => divisor != 0 && factor % divisor == 0,
            (Some(_), None) => false,
        }
    }

    /// Whether it is an int just when it is whole.
    pub fn shows_its_kind(&self) -> bool {
        self.reals < Reals::Any
    }

    /// This, for the result of `operator`, with what its operands say of the ints that it may be.
    pub fn after(self, operator: Operator, left: &Data, right: &Data) -> Self {
        let factor = |data: &Data| whole(data).or_else(|| Self::of(&data.ty)?.ints).unwrap_or(1);
        let (a, b) = (factor(left), factor(right));
        let factor = match (operator, whole(right)) {
            (Operator::Add | Operator::Sub, _) => common_factor(a, b),
            (Operator::Mul, _) => a.checked_mul(b).unwrap_or(1),
            (Operator::Div, _) if a == 0 => 0,
            (Operator::Div, Some(divisor @ 1..)) if a % divisor == 0 => a / divisor,
            _ => 1,
        };
        Self { ints: Some(factor), ..Self::any(self.doubts) }
    }
}

/// The size of `data`, if it is a static int.
fn whole(data: &Data) -> Option<u32> {
    data.number()
        .filter(|_| data.ty == Type::Int)
        .map(|number| number.abs() as u32)
}

fn common_factor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { common_factor(b, a % b) }
}

impl Type {
    /// The type of `value`, in which each number is a [`Mix`] of just itself.
    fn exact(value: &Value) -> Self {
        match value {
            Value::List(items) => Self::row_of(items.iter().map(Self::exact).collect()),
            Value::Record(record) => {
                let fields = record
                    .fields()
                    .map(|(name, value)| (name.clone(), Self::exact(value)));
                Self::Record(Rc::new(fields.collect()))
            }
            _ => Mix::of_value(value).map_or_else(|| Self::of(value), Self::Number),
        }
    }

    /// This, with a [`Mix`] only where there are both kinds.
    fn settled(&self) -> Self {
        match self {
            Self::Number(Mix { ints: None, .. }) => Self::Real,
            Self::Number(Mix { reals: Reals::None, .. }) => Self::Int,
            Self::List(item) => Self::row_of(item.columns().iter().map(Self::settled).collect()),
            Self::Record(fields) => {
                let fields = fields.iter().map(|(name, ty)| (name.clone(), ty.settled()));
                Self::Record(Rc::new(fields.collect()))
            }
            _ => self.clone(),
        }
    }

    fn has_mix(&self) -> bool {
        match self {
            Self::List(item) => item.columns().iter().any(Self::has_mix),
            Self::Record(fields) => fields.values().any(Self::has_mix),
            _ => matches!(self, Self::Number(_)),
        }
    }
}

impl Data {
    /// The type of a value that is any one of `choices`, as `deciders` decide.
    pub fn type_among<'d>(
        choices: impl IntoIterator<Item = &'d Self> + Clone,
        deciders: &Dependencies,
    ) -> Type {
        let plain = Type::join_all(choices.clone().into_iter().map(|one| one.ty.clone()), deciders);
        if !plain.has_mix() {
            return plain;
        }
        let exact = |one: &Self| one.known.as_ref().map_or_else(|| one.ty.clone(), Type::exact);
        Type::join_all(choices.into_iter().map(exact), deciders).settled()
    }

    /// The type of the item of this that `deciders` choose.
    pub fn item_type(&self, deciders: &Dependencies) -> Type {
        let plain = self.ty.item(deciders);
        match plain.has_mix().then(|| self.each()).flatten() {
            Some(items) if !items.is_empty() => {
                let any = Self::type_among(&items, deciders);
                any.join(&any, deciders)
            }
            _ => plain,
        }
    }
}
