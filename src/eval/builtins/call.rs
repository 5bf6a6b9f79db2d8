//! A built-in's view of its arguments. There is a reader for each [`Kind`], which checks the value
//! and points at the argument if it fails. Those of shapes are in `handles.rs`, and those of
//! points in `points.rs`.

use super::{Binding, Descriptor, Kind, Passing};
use crate::diagnostic::{Problem, Result, Span, excerpt};
use crate::eval::{List, State, Term, Value};
use crate::limits::{self, grouped};
use crate::model::segments_for;
use glam::{DVec2, DVec3};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

/// One call of a built-in, as it runs.
pub struct Call<'a, 'b> {
    pub state: &'a mut State<'b>,
    pub binding: &'a Binding,
    /// In the order that they were written.
    pub arguments: &'a mut [Value],
    pub term: &'a Term,
    /// The operand of `term` that the first argument came from.
    pub first: usize,
    /// The handle that [`Self::subject`] found, which any new shape is made from.
    pub subject: Option<i32>,
}

/// Finding an argument, and complaining of it.
impl Call<'_, '_> {
    /// All that is declared of the built-in.
    pub fn form(&self) -> &'static Descriptor {
        self.binding.descriptor()
    }

    /// The position of a parameter that must have been declared.
    #[inline]
    fn declared(&self, name: &str) -> usize {
        let form = self.form();
        form.position(name)
            .unwrap_or_else(|| panic!("`{}` has no `{name}`", form.signature()))
    }

    /// The position of the argument for a parameter that must be of this kind, and be given.
    #[inline]
    fn given(&self, name: &str, kind: Kind) -> usize {
        let index = self.declared(name);
        let parameter = &self.form().parameters[index];
        assert_eq!(parameter.kind, kind, "the kind of `{name}` of `{}`", self.form().name);
        assert_ne!(parameter.passing, Passing::Variadic, "`{name}` is read as one argument");
        self.binding
            .argument_for(index)
            .expect("a named parameter is read through `optional`")
    }

    /// What `read` makes of a named parameter, if it was given.
    pub fn optional<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&mut Self, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        let index = self.declared(name);
        assert_eq!(self.form().parameters[index].passing, Passing::Named, "`{name}` is required");
        match self.binding.argument_for(index) {
            Some(_) => read(self, name).map(Some),
            None => Ok(None),
        }
    }

    /// The argument as it was given, for the caller to check.
    pub fn value(&self, name: &str, kind: Kind) -> Value {
        self.arguments[self.given(name, kind)].clone()
    }

    /// Takes the argument itself, so that a list that nothing else holds can be changed in place.
    pub fn take(&mut self, name: &str, kind: Kind) -> Value {
        std::mem::replace(&mut self.arguments[self.given(name, kind)], Value::Done)
    }

    /// The arguments of a variadic form, for the caller to check.
    pub fn all(&self, kind: Kind) -> &[Value] {
        let declared = self.form().variadic().map(|parameter| parameter.kind);
        assert_eq!(declared, Some(kind), "the variadic parameter of `{}`", self.form().name);
        &self.arguments[self.form().before_variadic()..]
    }

    /// As [`Self::all`], with lists opened at any depth, and the place of each one's argument.
    /// Among numbers, vectors are opened too.
    pub fn spread(&mut self, kind: Kind) -> Result<Vec<(Value, Span)>> {
        let skipped = self.form().before_variadic();
        let arguments = self.all(kind).iter().enumerate().rev();
        let mut pending: Vec<(Value, Span)> = arguments
            .map(|(position, value)| (value.clone(), self.span_at(skipped + position)))
            .collect();
        let mut found = Vec::new();
        while let Some((value, span)) = pending.pop() {
            match value {
                Value::List(items) => {
                    self.state.spend(items.len() as u64)?;
                    pending.extend(items.iter().rev().map(|item| (item.clone(), span)));
                }
                Value::Vector(vector) if kind == Kind::Number => {
                    found.extend(vector.reals().map(|number| (number, span)));
                }
                _ => found.push((value, span)),
            }
        }
        Ok(found)
    }

    /// The place of the argument that was written at `position`.
    pub fn span_at(&self, position: usize) -> Span {
        let operand = self.term.form.child(self.first + position);
        operand.map_or(self.term.span, |operand| operand.span)
    }

    /// The place of the argument for `name`, or of the call if it was left out.
    pub fn span(&self, name: &str) -> Span {
        let position = self.binding.argument_for(self.declared(name));
        position.map_or(self.term.span, |position| self.span_at(position))
    }

    /// "`r` of `sphere` …", at that argument.
    pub fn fault(&self, name: &str, complaint: impl std::fmt::Display) -> Problem {
        Problem::new(format!("`{name}` of `{}` {complaint}", self.form().name)).at(self.span(name))
    }

    /// A fault whose help lists the ways to call the built-in.
    pub fn wrong_type(&self, name: &str, wanted: &str, got: &Value) -> Problem {
        self.fault(name, format!("must be {wanted}, not {}", got.kind()))
            .help(super::forms(self.form().name))
    }
}

/// Numbers.
impl Call<'_, '_> {
    /// Any number, for a parameter of this kind, with none of that kind's own checks.
    pub fn real(&mut self, name: &str, kind: Kind) -> Result<f64> {
        let value = self.value(name, kind);
        self.state
            .promote(&value)
            .ok_or_else(|| self.wrong_type(name, "a number", &value))
    }

    /// Reads a [`Kind::Number`].
    pub fn number(&mut self, name: &str) -> Result<f64> {
        self.real(name, Kind::Number)
    }

    /// Reads a [`Kind::Angle`].
    pub fn angle(&mut self, name: &str) -> Result<f64> {
        self.real(name, Kind::Angle)
    }

    /// Reads a [`Kind::Factor`].
    pub fn factor(&mut self, name: &str) -> Result<f64> {
        let factor = self.real(name, Kind::Factor)?;
        self.allow_factor(name, factor)
    }

    /// Refuses a factor of zero.
    pub fn allow_factor(&self, name: &str, factor: f64) -> Result<f64> {
        match factor {
            0.0 => Err(self.fault(name, "cannot be zero").help("1 leaves a size as it is")),
            factor => Ok(factor),
        }
    }

    /// Reads a [`Kind::Length`].
    pub fn length(&mut self, name: &str) -> Result<f64> {
        let length = self.real(name, Kind::Length)?;
        self.allow_length(name, length)
    }

    /// Reads a [`Kind::Size`].
    pub fn size(&mut self, name: &str) -> Result<f64> {
        let size = self.real(name, Kind::Size)?;
        self.allow_size(name, size)
    }

    /// Reads a [`Kind::SizeOrZero`].
    pub fn size_or_zero(&mut self, name: &str) -> Result<f64> {
        match self.real(name, Kind::SizeOrZero)? {
            0.0 => Ok(0.0),
            size => self.allow_size(name, size),
        }
    }

    /// Reads the size `r`, or half of `d` in a form that has that in its place.
    pub fn radius(&mut self) -> Result<f64> {
        match self.form().position("r") {
            Some(_) => self.size("r"),
            None => Ok(self.size("d")? / 2.0),
        }
    }

    /// What `read` makes of the parameters `x`, `y` and `z`.
    pub fn xyz(&mut self, read: impl Fn(&mut Self, &str) -> Result<f64>) -> Result<DVec3> {
        Ok(self.xy(&read)?.extend(read(self, "z")?))
    }

    /// What `read` makes of the parameters `x` and `y`.
    pub fn xy(&mut self, read: impl Fn(&mut Self, &str) -> Result<f64>) -> Result<DVec2> {
        Ok(DVec2::new(read(self, "x")?, read(self, "y")?))
    }

    /// Refuses a length that is past the limit on coordinates.
    pub fn allow_length(&self, name: &str, length: f64) -> Result<f64> {
        // A centred shape may be twice as wide as the largest coordinate.
        if length.abs() <= 2.0 * limits::COORDINATE {
            return Ok(length);
        }
        let limit = grouped(limits::COORDINATE);
        Err(self
            .fault(name, format!("is {length:e}, past the limit of ±{limit} mm on coordinates"))
            .help("a cutter need only be a little larger than what it cuts"))
    }

    /// Refuses a size that is not above zero, or is past a limit.
    pub fn allow_size(&self, name: &str, size: f64) -> Result<f64> {
        let limit = limits::SMALLEST_SIZE;
        if self.allow_length(name, size)? >= limit {
            Ok(size)
        } else if size > 0.0 {
            Err(self.fault(name, format!("is {size:e}, under the limit of {limit:e} mm on sizes")))
        } else {
            Err(self.fault(name, format!("must be greater than zero, and it is {size}")))
        }
    }

    /// Reads a [`Kind::Count`].
    pub fn count(&mut self, name: &str, allowed: RangeInclusive<u32>) -> Result<u32> {
        let value = self.value(name, Kind::Count);
        let Some(count) = value.as_number().filter(|number| number.fract() == 0.0) else {
            return Err(self.wrong_type(name, "a whole number", &value));
        };
        let (least, most) = allowed.into_inner();
        if count < f64::from(least) || count > f64::from(most) {
            let most = grouped(most);
            let complaint = format!("is {value}, outside the limit of {least} to {most}");
            return Err(self.fault(name, complaint));
        }
        Ok(count as u32)
    }

    /// The count that the call, the script or the command line asks for, if any does.
    pub fn asked_segments(&mut self) -> Result<Option<u32>> {
        let own = self.optional("segments", |call, name| call.count(name, limits::SEGMENTS))?;
        Ok(own.or(self.state.scene.segments).or(self.state.settings.segments))
    }

    /// The count that was asked for, or else one that holds a circle to the tolerance.
    pub fn segments(&mut self, radius: f64) -> Result<u32> {
        let asked = self.asked_segments()?;
        Ok(asked.unwrap_or_else(|| segments_for(radius, self.state.settings.tolerance)))
    }
}

/// Bools, strings and lists.
impl Call<'_, '_> {
    /// Reads a [`Kind::Bool`].
    pub fn flag(&mut self, name: &str) -> Result<bool> {
        match self.value(name, Kind::Bool) {
            Value::Bool(truth) => Ok(truth),
            other => Err(self.wrong_type(name, "a bool", &other)),
        }
    }

    /// Reads `center:`, which is true unless given.
    pub fn centred(&mut self) -> Result<bool> {
        Ok(self.optional("center", Self::flag)?.unwrap_or(true))
    }

    /// Any string, for a parameter of this kind.
    pub fn text(&self, name: &str, kind: Kind) -> Result<Arc<String>> {
        match self.value(name, kind) {
            Value::Str(text) => Ok(text),
            other => Err(self.wrong_type(name, "a string", &other)),
        }
    }

    /// Reads a [`Kind::String`].
    pub fn string(&mut self, name: &str) -> Result<Arc<String>> {
        self.text(name, Kind::String)
    }

    /// Reads a [`Kind::Anchor`], for the caller to make sense of.
    pub fn anchor_words(&mut self, name: &str) -> Result<Arc<String>> {
        let words = self.text(name, Kind::Anchor)?;
        self.state.spend(words.len() as u64 / 64)?;
        Ok(words)
    }

    /// Reads a [`Kind::Path`].
    pub fn path(&mut self, name: &str) -> Result<PathBuf> {
        Ok(self
            .state
            .program
            .path_from(self.term.span, &self.text(name, Kind::Path)?))
    }

    /// Reads a [`Kind::Colour`].
    pub fn colour(&mut self, name: &str) -> Result<crate::geometry::Colour> {
        let text = self.text(name, Kind::Colour)?;
        let Ok(colour) = csscolorparser::parse(&text) else {
            let known = csscolorparser::NAMED_COLORS.keys().map(|known| known.as_str());
            return Err(Problem::new(format!("`{}` is not a colour", excerpt(&text)))
                .help("give \"#rrggbb\" or a CSS name, such as \"teal\"")
                .suggest(&text, known)
                .at(self.span(name)));
        };
        let [red, green, blue, _] = colour.to_rgba8();
        Ok([red, green, blue])
    }

    /// A list that is about to be read whole, which is counted as work.
    pub fn list(&mut self, name: &str, kind: Kind) -> Result<Arc<List>> {
        match self.value(name, kind) {
            Value::List(items) => self.state.spend(items.weight() as u64).map(|()| items),
            other => Err(self.wrong_type(name, "a list", &other)),
        }
    }

    /// Reads [`Kind::Faces`], whose corners are among `count` points.
    pub fn faces(&mut self, name: &str, count: usize) -> Result<Vec<Vec<u32>>> {
        let faces = self.list(name, Kind::Faces)?;
        let faces = faces
            .iter()
            .enumerate()
            .map(|(number, face)| ring(face, number, count));
        faces
            .collect::<std::result::Result<_, _>>()
            .map_err(|fault| self.fault(name, fault))
    }
}

/// The corners of the face with this `number`, or a complaint.
fn ring(face: &Value, number: usize, count: usize) -> std::result::Result<Vec<u32>, String> {
    let corners = match face {
        Value::List(corners) if corners.len() >= 3 => corners,
        _ => {
            return Err(format!(
                "must hold lists of three or more points' numbers, and item {number} is not one"
            ));
        }
    };
    let indices = corners.iter().map(|corner| match corner.as_int() {
        Some(index) if !corner.is_handle() && (0..count as i32).contains(&index) => {
            Ok(index as u32)
        }
        _ => Err(format!(
            "names point {corner} in face {number}, but there are {count} points, numbered from 0"
        )),
    });
    indices.collect()
}
