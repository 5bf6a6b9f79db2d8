//! OpenSCAD's values.

use super::scope::Scope;
use super::syntax::{Definition, Expr};
use super::{Result, fault};
use std::fmt;
use std::rc::Rc;

/// OpenSCAD gives up on a longer range or loop.
pub const MOST_TURNS: usize = 1_000_000;

#[derive(Clone)]
pub enum Value {
    Undef,
    Bool(bool),
    Number(f64),
    Text(Rc<str>),
    List(Rc<[Value]>),
    /// From, step and to.
    Range([f64; 3]),
    Function(Rc<Definition<Expr>>, Rc<Scope>),
}

impl Value {
    pub fn is_true(&self) -> bool {
        match self {
            Self::Undef => false,
            Self::Bool(truth) => *truth,
            Self::Number(number) => *number != 0.0,
            Self::Text(text) => !text.is_empty(),
            Self::List(items) => !items.is_empty(),
            Self::Range(_) | Self::Function(..) => true,
        }
    }

    pub fn number(&self) -> Result<f64> {
        match self {
            Self::Number(number) => Ok(*number),
            _ => fault(format!("{self} is not a number")),
        }
    }

    pub fn list(&self) -> Result<&[Self]> {
        match self {
            Self::List(items) => Ok(items),
            _ => fault(format!("{self} is not a list")),
        }
    }

    pub fn numbers(&self) -> Result<Vec<f64>> {
        self.list()?.iter().map(Self::number).collect()
    }

    /// What a `for` or an `each` runs over.
    pub fn turns(&self) -> Result<Rc<[Self]>> {
        Ok(match *self {
            Self::Undef => Rc::default(),
            Self::List(ref items) => items.clone(),
            Self::Text(ref text) => text.chars().map(Self::from).collect(),
            Self::Range([from, step, to]) => {
                let strides = (to - from) / step;
                if strides.is_nan() || strides >= MOST_TURNS as f64 {
                    return fault(format!("{self} is too long"));
                }
                let count = if strides < 0.0 {
                    0
                } else {
                    strides.next_up() as usize + 1
                };
                (0..count)
                    .map(|turn| Self::Number(from + step * turn as f64))
                    .collect()
            }
            _ => [self.clone()].into(),
        })
    }

    /// An index that is out of range gives `undef`, with no warning.
    pub fn item(&self, index: &Self) -> Self {
        let position = match *index {
            Self::Number(number) if number >= 0.0 => number as usize,
            _ => return Self::Undef,
        };
        let item = match self {
            Self::List(items) => items.get(position).cloned(),
            Self::Text(text) => text.chars().nth(position).map(Self::from),
            Self::Range(parts) => parts.get(position).copied().map(Self::Number),
            _ => None,
        };
        item.unwrap_or(Self::Undef)
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Undef, Self::Undef) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::List(a), Self::List(b)) => a == b,
            (Self::Range(a), Self::Range(b)) => a == b,
            _ => false,
        }
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<char> for Value {
    fn from(letter: char) -> Self {
        Self::Text(letter.to_string().into())
    }
}

impl FromIterator<Value> for Value {
    fn from_iter<I: IntoIterator<Item = Self>>(items: I) -> Self {
        Self::List(items.into_iter().collect())
    }
}

/// As `str` gives it inside a list.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Undef => write!(out, "undef"),
            Self::Bool(truth) => write!(out, "{truth}"),
            Self::Number(number) => write!(out, "{}", six_digits(*number)),
            Self::Text(text) => write!(out, "\"{text}\""),
            Self::List(items) => {
                write!(out, "[{}]", Vec::from_iter(items.iter().map(Self::to_string)).join(", "))
            }
            Self::Range(parts) => write!(out, "[{}]", parts.map(six_digits).join(" : ")),
            Self::Function(..) => write!(out, "function"),
        }
    }
}

fn six_digits(number: f64) -> String {
    let rounded: f64 = format!("{number:.5e}").parse().expect("it is a number");
    if rounded == 0.0 || (1e-5..1e6).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
            .replace('e', "e+")
            .replace("+-", "-")
            .to_lowercase()
    }
}
