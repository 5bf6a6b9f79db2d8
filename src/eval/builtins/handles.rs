//! How a built-in reads the shapes that it is given, and makes new ones.

use super::{Call, Effect, Kind, Parameter, forms};
use crate::diagnostic::{Problem, Result, Span};

use crate::eval::scene::{Input, Origin};
use crate::eval::{Handle, ShapeKind, Value};
use crate::model::{NodeId, Shape};

/// A handle, with what it stands for now.
#[derive(Clone, Copy)]
pub struct Held {
    pub number: i32,
    pub node: NodeId,
    pub is_outline: bool,
}

impl Held {
    /// Whether it is a solid or an outline.
    pub fn kind(self) -> ShapeKind {
        if self.is_outline {
            ShapeKind::Outline
        } else {
            ShapeKind::Solid
        }
    }

    /// The handle as a script holds it.
    pub fn value(self) -> Value {
        if self.is_outline {
            Value::Outline(self.number)
        } else {
            Value::Solid(self.number)
        }
    }
}

impl Call<'_, '_> {
    /// The shape that is the first parameter, held to its declared kind. `None` is `empty`.
    pub fn subject(&mut self) -> Result<Option<Held>> {
        let form = self.form();
        let Parameter { name, kind, .. } = form.parameters[0];
        assert!(kind.is_shape() && form.variadic().is_none(), "`{name}` is not one shape");
        let position = self.binding.argument_for(0).expect("a subject is required");
        let span = self.span_at(position);
        let Some(held) = self.resolve(&self.arguments[position].clone(), kind, span)? else {
            return Ok(None);
        };
        if kind == Kind::Outline && !held.is_outline && !self.is_nothing(held.node) {
            let message = format!("{} is for an outline, and this is a solid", form.quoted());
            return Err(Problem::new(message).help(forms(form.name)).at(span));
        }
        if kind == Kind::Solid && held.is_outline {
            return Err(self.not_a_solid(name));
        }
        self.subject = Some(held.number);
        Ok(Some(held))
    }

    /// Reads a [`Kind::Solid`] that no new shape is made from. `None` is `empty`.
    pub fn solid(&mut self, name: &str) -> Result<Option<Held>> {
        match self.resolve(&self.value(name, Kind::Solid), Kind::Solid, self.span(name))? {
            Some(held) if held.is_outline => Err(self.not_a_solid(name)),
            held => Ok(held),
        }
    }

    fn not_a_solid(&self, name: &str) -> Problem {
        self.fault(name, "must be a solid, not an outline")
            .help("`extrude` or `revolve` makes a solid of it")
    }

    /// Reads a [`Kind::Shape`] that is not the subject. `None` is `empty`.
    pub fn shape(&mut self, name: &str) -> Result<Option<Held>> {
        self.resolve(&self.value(name, Kind::Shape), Kind::Shape, self.span(name))
    }

    /// Every shape of a variadic form, with the place of its argument. `None` is `empty`.
    pub fn shapes(&mut self) -> Result<Vec<(Option<Held>, Span)>> {
        let mut shapes = Vec::new();
        for (value, span) in self.spread(Kind::Shape)? {
            shapes.push((self.resolve(&value, Kind::Shape, span)?, span));
        }
        Ok(shapes)
    }

    /// Reads [`Kind::Outlines`]. `None` is `empty`.
    pub fn outlines(&mut self, name: &str) -> Result<Vec<Option<Held>>> {
        let mut outlines = Vec::new();
        for value in self.list(name, Kind::Outlines)?.iter() {
            let held = self.resolve(value, Kind::Outline, self.span(name))?;
            if held.is_some_and(|held| !held.is_outline && !self.is_nothing(held.node)) {
                return Err(self.fault(name, "must hold outlines, not solids"));
            }
            outlines.push(held);
        }
        Ok(outlines)
    }

    /// The rules know a handle only as an int, so a plain one is taken too, with a warning.
    fn resolve(&mut self, value: &Value, kind: Kind, span: Span) -> Result<Option<Held>> {
        if let Value::Empty = value {
            return Ok(None);
        }
        let callee = self.form().name;
        let refusal = |message: String| Problem::new(message).help(forms(callee)).at(span);
        let Some(number) = value.as_int() else {
            let wanted = if kind == Kind::Outline { "an outline" } else { "a solid" };
            return Err(refusal(format!("`{callee}` needs {wanted} here, not {}", value.kind())));
        };
        let held = match self.state.lookup(number) {
            Some(Handle { node, kind }) if value.is_handle() || kind == ShapeKind::Solid => {
                Held { number, node, is_outline: kind == ShapeKind::Outline }
            }
            _ => return Err(refusal(format!("{number} is not the handle of a solid"))),
        };
        if !value.is_handle() {
            self.state.warn(span, "plain handle", || {
                Problem::new(format!("the plain int {number} is taken as the handle of a solid"))
                    .help("keep the handle in a variable: `part := cube(10);`")
            });
        }
        Ok(Some(held))
    }

    /// Whether `node` is known to be empty without meshing it.
    pub fn is_nothing(&self, node: NodeId) -> bool {
        matches!(self.state.model[node].shape, Shape::Nothing)
    }

    /// Adds a node to the model, as made by this call.
    pub fn node(&mut self, shape: impl Into<Shape>) -> Result<NodeId> {
        self.state.add_node(shape.into(), self.term.span)
    }

    /// Makes a solid, which enters the scene.
    pub fn new_solid(&mut self, shape: impl Into<Shape>) -> Result<Value> {
        let node = self.node(shape)?;
        self.new_from_subject(node, false, Origin::New)
    }

    /// Makes an outline.
    pub fn new_outline(&mut self, shape: impl Into<Shape>) -> Result<Value> {
        let node = self.node(shape)?;
        self.new_from_subject(node, true, Origin::New)
    }

    /// Makes a handle that comes from [`Self::subject`], if one was read.
    pub fn new_from_subject(
        &mut self,
        node: NodeId,
        is_outline: bool,
        origin: Origin,
    ) -> Result<Value> {
        let input = self.subject.map(|number| Input::new(number, false));
        self.new_handle(node, is_outline, origin, input.as_slice())
    }

    /// Makes a handle, and tells the history how.
    pub fn new_handle(
        &mut self,
        node: NodeId,
        is_outline: bool,
        origin: Origin,
        inputs: &[Input],
    ) -> Result<Value> {
        debug_assert!(matches!(
            self.form().effect,
            Effect::Makes | Effect::Combines(_) | Effect::Rounds
        ));
        let kind = if is_outline {
            ShapeKind::Outline
        } else {
            ShapeKind::Solid
        };
        let handle = self.state.new_handle(node, kind)?;
        self.state
            .history
            .describe_newest(origin, self.term.span, self.arguments, inputs);
        Ok(handle)
    }
}
