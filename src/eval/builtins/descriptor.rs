//! What is declared of each built-in.

use super::Call;
use crate::diagnostic::Result;
use crate::eval::Value;
use crate::model::Operation;

/// One way to call a built-in.
pub struct Descriptor {
    pub name: &'static str,
    /// The required ones first. A variadic one is last, and has no named ones beside it.
    pub parameters: &'static [Parameter],
    pub returns: Returns,
    pub effect: Effect,
    /// A sentence or two of Markdown, each line of which starts with a space.
    pub(super) help: &'static str,
    pub(super) run: Run,
}

/// A parameter of a built-in.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub kind: Kind,
    pub passing: Passing,
}

/// How an argument is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// By position or by name.
    Required,
    /// By name only, and always.
    Keyword,
    /// By name, or not at all.
    Named,
    /// Once or more, by position.
    Variadic,
}

/// What an argument must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    /// Millimetres, of either sign.
    Length,
    /// Millimetres, greater than zero.
    Size,
    SizeOrZero,
    /// Degrees.
    Angle,
    /// Any number but zero.
    Factor,
    /// An angle, or a point of one for each axis.
    Angles,
    /// A factor, or a point of one for each axis.
    Factors,
    /// A factor of zero or more, or a point of one for X and one for Y.
    Growth,
    /// A list of lengths.
    Lengths,
    /// A list of outlines.
    Outlines,
    /// A list of points, of two numbers or three.
    Route,
    /// A size, or a point of three.
    Sizes,
    Int,
    /// A whole number, within limits that the built-in sets.
    Count,
    Bool,
    String,
    /// A string that names a file, relative to the script.
    Path,
    /// A string that names a colour.
    Colour,
    /// A string of words that name a point of a shape's bounds.
    Anchor,
    /// A string of words that choose edges, or a list of such strings.
    Edges,
    /// A string that says how an offset turns corners.
    Corners,
    /// A string that says which point of a line of text is on the Y axis.
    Alignment,
    /// The weight of a font, as a number or a word.
    Weight,
    List,
    ListOrString,
    /// A vector, or a list of two or three numbers.
    Vector,
    /// The same, in millimetres.
    Point,
    /// A list of `[x, y]`.
    PlanarPoints,
    /// A list of `[x, y, z]`.
    Points,
    /// A list of lists of points' numbers.
    Faces,
    /// A string that names a picture, or a list of rows of numbers from 0 to 1.
    Samples,
    /// A list of rows of four numbers.
    Matrix,
    Solid,
    Outline,
    /// A solid or an outline.
    Shape,
    Any,
}

/// What a call gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    Solid,
    Outline,
    /// A solid, an outline or `empty`, as it was given.
    Shape,
    Int,
    Real,
    /// An int if it was given only ints, and otherwise a real.
    Number,
    String,
    List,
    Vector,
    Done,
    Empty,
    Any,
}

/// What a call does to the scene and its shapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Makes a handle, and leaves its operands alone. A solid enters the scene.
    Makes,
    /// Changes the shape that is its first parameter, and gives the same handle.
    ChangesInPlace,
    /// Makes a handle from operands, which leave the scene.
    Combines(Operation),
    /// Makes a handle from its first parameter, which leaves the scene, as `within` does.
    Rounds,
    /// Reads a shape's geometry, and changes nothing.
    Measures,
    /// Makes no shape, and is called for what it does: to the scene, the output or the run.
    Command,
    /// Does nothing but give a value.
    Pure,
    /// Has the effect of the built-in that it calls.
    Delegates,
}

/// The function of a built-in. Those of one number are told apart, so that
/// [`super::Binding::quick`] can run them with no [`Call`].
#[derive(Clone, Copy)]
pub(super) enum Run {
    Any(fn(&mut Call) -> Result<Value>),
    Real(fn(f64) -> f64),
    /// Rounds to an int.
    Whole(fn(f64) -> f64),
    /// Makes a real of an int.
    Promotion,
}

impl Descriptor {
    /// How many of its parameters can be given by position. None of those can be left out.
    pub fn required(&self) -> usize {
        self.parameters
            .iter()
            .filter(|parameter| matches!(parameter.passing, Passing::Required | Passing::Variadic))
            .count()
    }

    /// The parameter that takes any number of arguments, if it has one.
    pub fn variadic(&self) -> Option<&Parameter> {
        self.parameters
            .last()
            .filter(|parameter| parameter.passing == Passing::Variadic)
    }

    /// How many arguments of a variadic form come before those of its variadic parameter.
    pub fn before_variadic(&self) -> usize {
        self.parameters.len() - 1
    }

    /// The position of the parameter `name`, if it has one.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.name == name)
    }

    /// As the manual writes it: `cube(e, center:)`, `union(shapes…)`.
    pub fn signature(&self) -> String {
        let parameters: Vec<String> = self.parameters.iter().map(Parameter::written).collect();
        format!("{}({})", self.name, parameters.join(", "))
    }

    /// As a message quotes it.
    pub(super) fn quoted(&self) -> String {
        format!("`{}`", self.signature().replace(':', ": …"))
    }

    /// What it does, in a sentence or two of Markdown.
    pub fn help(&self) -> &'static str {
        self.help.trim_start()
    }
}

impl Parameter {
    /// As the manual writes it.
    pub fn written(&self) -> String {
        let mark = match self.passing {
            Passing::Required => "",
            Passing::Keyword | Passing::Named => ":",
            Passing::Variadic => "…",
        };
        format!("{}{mark}", self.name)
    }
}

impl Kind {
    /// Whether an argument of this kind is a handle.
    pub fn is_shape(self) -> bool {
        matches!(self, Self::Solid | Self::Outline | Self::Shape)
    }
}

impl Returns {
    /// Whether `value` is such a result.
    pub fn admits(self, value: &Value) -> bool {
        match self {
            Self::Solid => matches!(value, Value::Solid(_)),
            Self::Outline => matches!(value, Value::Outline(_)),
            Self::Shape => value.is_handle() || matches!(value, Value::Empty),
            Self::Int => matches!(value, Value::Int(_)),
            Self::Real => matches!(value, Value::Real(_)),
            Self::Number => value.as_number().is_some(),
            Self::String => matches!(value, Value::Str(_)),
            Self::List => matches!(value, Value::List(_)),
            Self::Vector => matches!(value, Value::Vector(_)),
            Self::Done => matches!(value, Value::Done),
            Self::Empty => matches!(value, Value::Empty),
            Self::Any => true,
        }
    }
}
