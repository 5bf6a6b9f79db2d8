//! A built-in's view of its arguments. Each reader checks the type, and points at the argument if it fails.

use super::Binding;
use crate::diagnostic::{Problem, Result, Span};
use crate::eval::scene::{Input, Origin};
use crate::eval::{List, State, Term, Value};
use crate::limits::{self, grouped};
use crate::model::{NodeId, Shape, segments_for};
use std::sync::Arc;

pub struct Call<'a, 'b> {
    pub state: &'a mut State<'b>,
    pub binding: &'a Binding,
    pub arguments: &'a mut [Value],
    pub term: &'a Term,
    pub first: usize,
    /// The handle that [`Self::subject`] found, which any new shape is made from.
    pub subject: Option<i32>,
}

/// A handle, with what it stands for now.
#[derive(Clone, Copy)]
pub struct Held {
    pub number: i32,
    pub node: NodeId,
    pub flat: bool,
}

impl Held {
    pub fn value(self) -> Value {
        if self.flat {
            Value::Outline(self.number)
        } else {
            Value::Solid(self.number)
        }
    }
}

impl Call<'_, '_> {
    /// The argument that was given for the parameter `name`.
    fn position(&self, name: &str) -> Option<usize> {
        self.binding
            .order
            .iter()
            .position(|&parameter| self.binding.row.parameters.get(parameter) == Some(&name))
    }

    pub fn has(&self, name: &str) -> bool {
        self.position(name).is_some()
    }

    pub fn value(&self, name: &str) -> Value {
        self.position(name)
            .map_or(Value::Done, |position| self.arguments[position].clone())
    }

    /// Takes the argument itself, so that a list that nothing else holds can be changed in place.
    pub fn take(&mut self, name: &str) -> Value {
        self.position(name).map_or(Value::Done, |position| {
            std::mem::replace(&mut self.arguments[position], Value::Done)
        })
    }

    pub fn span_at(&self, position: usize) -> Span {
        self.term
            .form
            .child(self.first + position)
            .map_or(self.term.span, |operand| operand.span)
    }

    pub fn span(&self, name: &str) -> Span {
        self.position(name)
            .map_or(self.term.span, |position| self.span_at(position))
    }

    /// "`r` of `sphere` …", at that argument.
    pub fn fault(&self, name: &str, complaint: impl std::fmt::Display) -> Problem {
        Problem::new(format!("`{name}` of `{}` {complaint}", self.binding.row.name))
            .at(self.span(name))
    }

    pub fn wrong_type(&self, name: &str, wanted: &str, got: &Value) -> Problem {
        self.fault(name, format!("must be {wanted}, not {}", got.kind()))
            .help(super::forms(self.binding.row.name))
    }

    pub fn real(&mut self, name: &str) -> Result<f64> {
        let value = self.value(name);
        self.state
            .promote(&value)
            .ok_or_else(|| self.wrong_type(name, "a number", &value))
    }

    pub fn real_or(&mut self, name: &str, default: f64) -> Result<f64> {
        if self.has(name) { self.real(name) } else { Ok(default) }
    }

    /// A number of millimetres, of either sign.
    pub fn length(&mut self, name: &str) -> Result<f64> {
        let length = self.real(name)?;
        // A centred shape may be twice as wide as the largest coordinate.
        if length.abs() > 2.0 * limits::COORDINATE {
            let problem = self.fault(
                name,
                format!(
                    "is {length:e}, past the limit of ±{} mm on coordinates",
                    grouped(limits::COORDINATE)
                ),
            );
            return Err(problem.help("a cutter need only be a little larger than what it cuts"));
        }
        Ok(length)
    }

    pub fn size(&mut self, name: &str) -> Result<f64> {
        match self.length(name)? {
            size if size >= limits::SMALLEST_SIZE => Ok(size),
            size if size > 0.0 => Err(self.fault(
                name,
                format!("is {size:e}, under the limit of {:e} mm on sizes", limits::SMALLEST_SIZE),
            )),
            size => Err(self.fault(name, format!("must be greater than zero, and it is {size}"))),
        }
    }

    pub fn count(&self, name: &str, allowed: std::ops::RangeInclusive<u32>) -> Result<u32> {
        let value = self.value(name);
        let count = value
            .as_number()
            .filter(|number| number.fract() == 0.0)
            .ok_or_else(|| self.wrong_type(name, "a whole number", &value))?;
        if count < f64::from(*allowed.start()) || count > f64::from(*allowed.end()) {
            return Err(self.fault(
                name,
                format!(
                    "is {value}, outside the limit of {} to {}",
                    allowed.start(),
                    grouped(allowed.end())
                ),
            ));
        }
        Ok(count as u32)
    }

    /// The count that the call, the script or the command line asks for, if any does.
    pub fn asked_segments(&self) -> Result<Option<u32>> {
        if self.has("segments") {
            self.count("segments", limits::SEGMENTS).map(Some)
        } else {
            Ok(self.state.scene.segments.or(self.state.settings.segments))
        }
    }

    pub fn segments(&self, radius: f64) -> Result<u32> {
        Ok(self
            .asked_segments()?
            .unwrap_or_else(|| segments_for(radius, self.state.settings.tolerance)))
    }

    pub fn flag(&self, name: &str) -> Result<bool> {
        match self.value(name) {
            Value::Bool(truth) => Ok(truth),
            other => Err(self.wrong_type(name, "a bool", &other)),
        }
    }

    pub fn centred(&self) -> Result<bool> {
        if self.has("center") {
            self.flag("center")
        } else {
            Ok(true)
        }
    }

    pub fn string(&self, name: &str) -> Result<Arc<String>> {
        match self.value(name) {
            Value::Str(text) => Ok(text),
            other => Err(self.wrong_type(name, "a string", &other)),
        }
    }

    pub fn list(&mut self, name: &str) -> Result<Arc<List>> {
        match self.value(name) {
            Value::List(items) => self.state.spend(items.weight() as u64).map(|()| items),
            other => Err(self.wrong_type(name, "a list", &other)),
        }
    }

    /// A list of lists, each of `N` numbers.
    pub fn rows<const N: usize>(&mut self, name: &str) -> Result<Vec<[f64; N]>> {
        let mut rows = Vec::new();
        for (index, item) in self.list(name)?.iter().enumerate() {
            let numbers: Option<Vec<f64>> = match item {
                Value::List(numbers) if numbers.len() == N => {
                    numbers.iter().map(|number| self.state.promote(number)).collect()
                }
                _ => None,
            };
            let fault = || {
                self.fault(
                    name,
                    format!(
                        "must hold lists of {N} numbers, but item {index} is {}",
                        crate::diagnostic::excerpt(&item.to_string())
                    ),
                )
            };
            rows.push(
                numbers
                    .and_then(|numbers| numbers.try_into().ok())
                    .ok_or_else(fault)?,
            );
        }
        Ok(rows)
    }

    /// `None` is `empty`.
    fn resolve(&mut self, value: &Value, name: &str, span: Span) -> Result<Option<Held>> {
        if let Value::Empty = value {
            return Ok(None);
        }
        let Some(number) = value.as_int() else {
            let problem = Problem::new(format!(
                "`{}` needs {} here, not {}",
                self.binding.row.name,
                if name == "outline" { "an outline" } else { "a solid" },
                value.kind()
            ));
            return Err(problem.help(super::forms(self.binding.row.name)).at(span));
        };
        let found = self
            .state
            .lookup(number)
            .filter(|&(_, flat)| value.is_handle() || !flat);
        let (node, flat) = found.ok_or_else(|| {
            Problem::new(format!("{number} is not the handle of a solid"))
                .help(super::forms(self.binding.row.name))
                .at(span)
        })?;
        if !value.is_handle() {
            self.state.warn(span, "plain handle", || {
                Problem::new(format!("the plain int {number} is taken as the handle of a solid"))
                    .help("keep the handle in a variable: `part := cube(10);`")
            });
        }
        Ok(Some(Held { number, node, flat }))
    }

    /// The shape that is the first parameter. One named `outline` cannot be a solid.
    pub fn subject(&mut self) -> Result<Option<Held>> {
        let name = self.binding.row.parameters[0];
        let held = self.resolve(&self.value(name), name, self.span(name))?;
        if name == "outline" && held.is_some_and(|held| !held.flat && !self.is_nothing(held.node)) {
            let row = self.binding.row;
            return Err(Problem::new(format!(
                "`{}` is for an outline, and this is a solid",
                row.signature.replace(':', ": …")
            ))
            .help(super::forms(row.name))
            .at(self.span(name)));
        }
        self.subject = held.map(|held| held.number);
        Ok(held)
    }

    /// As [`Self::subject`], where an outline makes no sense.
    pub fn solid(&mut self) -> Result<Option<Held>> {
        match self.subject()? {
            Some(held) if held.flat => Err(self
                .fault("solid", "must be a solid, not an outline")
                .help("`extrude` or `revolve` makes a solid of it")),
            held => Ok(held),
        }
    }

    pub fn is_nothing(&self, node: NodeId) -> bool {
        matches!(self.state.model[node].shape, Shape::Nothing)
    }

    /// Every argument, with lists opened at any depth, and the place of the argument that each is in.
    pub fn spread(&mut self) -> Result<Vec<(Value, Span)>> {
        let mut pending: Vec<(Value, Span)> = self
            .arguments
            .iter()
            .enumerate()
            .rev()
            .map(|(position, value)| (value.clone(), self.span_at(position)))
            .collect();
        let mut found = Vec::new();
        while let Some((value, span)) = pending.pop() {
            match value {
                Value::List(items) => {
                    self.state.spend(items.len() as u64)?;
                    pending.extend(items.iter().rev().map(|item| (item.clone(), span)));
                }
                _ => found.push((value, span)),
            }
        }
        Ok(found)
    }

    pub fn shapes(&mut self) -> Result<Vec<(Option<Held>, Span)>> {
        self.spread()?
            .into_iter()
            .map(|(value, span)| Ok((self.resolve(&value, "shapes", span)?, span)))
            .collect()
    }

    pub fn node(&mut self, shape: Shape) -> Result<NodeId> {
        self.state.add_node(shape, self.term.span)
    }

    pub fn new_solid(&mut self, shape: Shape) -> Result<Value> {
        let node = self.node(shape)?;
        self.new_from_subject(node, false, Origin::New)
    }

    pub fn new_outline(&mut self, shape: Shape) -> Result<Value> {
        let node = self.node(shape)?;
        self.new_from_subject(node, true, Origin::New)
    }

    pub fn new_from_subject(&mut self, node: NodeId, flat: bool, origin: Origin) -> Result<Value> {
        let input = self.subject.map(|number| Input::new(number, false));
        self.new_handle(node, flat, origin, input.as_slice())
    }

    /// Makes a handle, and tells the history how.
    pub fn new_handle(
        &mut self,
        node: NodeId,
        flat: bool,
        origin: Origin,
        inputs: &[Input],
    ) -> Result<Value> {
        let handle = self.state.new_handle(node, flat)?;
        self.state
            .history
            .describe_newest(origin, self.term.span, self.arguments, inputs);
        Ok(handle)
    }
}
