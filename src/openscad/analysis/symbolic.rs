//! The values of the symbolic run.

mod runs;

pub use runs::Run;

use super::data::{Data, Nested};
use super::division::{Attempt, Dependencies, Dependency, Obstacle, blocked};
use super::handles::HandleId;
use super::reason::Reason;
use super::records::Field;
use super::types::Type;
use crate::diagnostic::Span;
use crate::eval::Value;
use crate::openscad::ir::{Element, Expr};
use crate::syntax::Name;
use std::rc::Rc;

/// What a term gives, or a variable holds.
#[derive(Clone)]
pub enum Symbolic {
    Data(Data),
    Shape(HandleId),
    Empty,
    Done,
    /// A list that holds shapes, or that a loop is appending to.
    Items(Rc<Nested<Item>>),
    /// A record that holds what is not data. Its fields are in the order of their names.
    Record(Rc<Nested<Field>>),
    /// Nothing is known of it. That stops the run only if it is used.
    Unknown(Rc<Obstacle>),
}

/// A stretch of a list.
#[derive(Clone)]
pub enum Item {
    One(Symbolic),
    /// Any number of shapes, as one handle. The number depends on these.
    Shapes(HandleId, Dependencies, Run),
    Values(Values),
    /// All that the list of this name held when an iteration of the loop at this place began.
    Prefix(Span, Name),
}

/// Any number of values, as an element of a list comprehension.
#[derive(Clone)]
pub struct Values {
    pub element: Element,
    /// The type of each.
    pub ty: Type,
    pub dependencies: Dependencies,
}

impl From<Data> for Symbolic {
    fn from(data: Data) -> Self {
        Self::Data(data)
    }
}

impl Symbolic {
    /// A value that cannot be used while `dependencies` are dynamic.
    pub fn unknown(
        dependencies: impl IntoIterator<Item = Dependency>,
        span: Span,
        reason: Reason,
    ) -> Self {
        Self::Unknown(Rc::new(Obstacle::new(dependencies, span, reason)))
    }

    /// The first of `values` that is unknown, which makes unknown whatever is worked out from them.
    pub fn first_unknown(values: &[Self]) -> Option<Self> {
        values.iter().find(|value| matches!(value, Self::Unknown(_))).cloned()
    }

    /// A value that is written in the script.
    pub fn literal(value: &Value, span: Span) -> Attempt<Self> {
        match value {
            Value::Done => Ok(Self::Done),
            Value::Empty => Ok(Self::Empty),
            Value::List(items) => {
                let items = items.iter().map(|item| Self::literal(item, span).map(Item::One));
                Ok(Self::list(items.collect::<Attempt<_>>()?))
            }
            Value::Solid(_) | Value::Outline(_) => blocked([], span, Reason::HandleAsNumber),
            Value::Record(record) => {
                let mut fields = Vec::new();
                for (name, value) in record.fields() {
                    fields.push((name.clone(), Self::literal(value, span)?));
                }
                Ok(Self::record(fields, span))
            }
            Value::Vector(_)
            | Value::Int(_)
            | Value::Quotient(..)
            | Value::Real(_)
            | Value::Bool(_)
            | Value::Str(_) => Ok(Data::constant(value.clone()).into()),
        }
    }

    /// The list of `items`, as data if it can be.
    pub fn list(items: Vec<Item>) -> Self {
        let Some(stretches) = items.iter().map(Item::values).collect::<Option<Vec<_>>>() else {
            return Self::Items(Nested::new(items, |item| item.one().map_or(0, Self::depth)));
        };
        let ty = Type::list_of(Values::type_of(&stretches, &Dependencies::new()));
        let dependencies = Values::dependencies_of(&stretches);
        let mut list = Data::dynamic(Values::list(&stretches), ty, dependencies);
        let singles = items.iter().map(|item| item.one()?.as_data().cloned());
        if let Some(singles) = singles.collect::<Option<Vec<Data>>>() {
            let known: Option<Vec<Value>> = singles.iter().map(|one| one.known.clone()).collect();
            list.known = known.and_then(|known| Value::list(known).ok());
            list.ty = Type::row_of(singles.iter().map(|one| one.ty.clone()).collect());
            list.items = Some(Nested::new(singles, Data::depth));
        }
        Self::Data(list)
    }

    /// Whether the two are surely the same.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Data(a), Self::Data(b)) => a.is(b),
            (Self::Shape(a), Self::Shape(b)) => a == b,
            (Self::Items(a), Self::Items(b)) => Rc::ptr_eq(a, b),
            (Self::Record(a), Self::Record(b)) => Rc::ptr_eq(a, b),
            (Self::Unknown(a), Self::Unknown(b)) => Rc::ptr_eq(a, b),
            (Self::Empty, Self::Empty) | (Self::Done, Self::Done) => true,
            _ => false,
        }
    }

    /// As [`Self::is`], for values that may be absent.
    pub fn same(a: Option<&Self>, b: Option<&Self>) -> bool {
        match (a, b) {
            (Some(a), Some(b)) => a.is(b),
            _ => a.is_none() && b.is_none(),
        }
    }

    /// How deep the lists go that were written out in it.
    pub fn depth(&self) -> u32 {
        match self {
            Self::Data(data) => data.depth(),
            Self::Items(items) => items.depth,
            Self::Record(fields) => fields.depth,
            _ => 0,
        }
    }

    /// The handle, if it is a shape.
    pub fn as_shape(&self) -> Option<HandleId> {
        match self {
            Self::Shape(handle) => Some(*handle),
            _ => None,
        }
    }

    /// The data, if it is that.
    pub fn as_data(&self) -> Option<&Data> {
        match self {
            Self::Data(data) => Some(data),
            _ => None,
        }
    }

    /// The data, for a use at `span` that needs it.
    pub fn data(&self, span: Span) -> Attempt<&Data> {
        match self {
            Self::Data(data) => Ok(data),
            Self::Unknown(obstacle) => Err(Obstacle::clone(obstacle).into()),
            Self::Items(items) => {
                blocked(items.iter().flat_map(Item::length_dependencies), span, Reason::SolidList)
            }
            Self::Record(fields) => {
                for (_, value) in fields.iter() {
                    if let Self::Unknown(_) = value {
                        value.data(span)?;
                    }
                }
                blocked(self.obstacles(), span, Reason::SolidRecord)
            }
            Self::Shape(_) | Self::Empty | Self::Done => blocked([], span, Reason::HandleAsNumber),
        }
    }

    /// What keeps it from being data, other than the shapes in it.
    fn obstacles(&self) -> Dependencies {
        match self {
            Self::Unknown(obstacle) => obstacle.dependencies.clone(),
            Self::Items(items) => items.iter().flat_map(Item::length_dependencies).collect(),
            Self::Record(fields) => fields.iter().flat_map(|field| field.1.obstacles()).collect(),
            Self::Data(_) | Self::Shape(_) | Self::Empty | Self::Done => Dependencies::new(),
        }
    }

    /// A list as stretches to append to.
    pub fn items(&self) -> Option<Vec<Item>> {
        match self {
            Self::Items(items) => Some(items.to_vec()),
            Self::Data(list) if list.is_empty_list() => Some(Vec::new()),
            Self::Data(Data { items: Some(items), ty: Type::List(_), expr, .. })
                if expr.is_written_list() =>
            {
                Some(items.iter().map(|item| Item::One(item.clone().into())).collect())
            }
            Self::Data(list @ Data { ty: Type::List(_), .. }) => Some(vec![Item::Values(Values {
                element: Element::each(list.expr.clone()),
                ty: list.ty.item(&Dependencies::new()),
                dependencies: list.dependencies.clone(),
            })]),
            _ => None,
        }
    }
}

impl Item {
    /// The value, if it is just one.
    pub fn one(&self) -> Option<&Symbolic> {
        match self {
            Self::One(one) => Some(one),
            _ => None,
        }
    }

    /// The handle, if it is one shape or several, and has no guard.
    pub fn handle(&self) -> Option<HandleId> {
        match self {
            Self::One(Symbolic::Shape(handle))
            | Self::Shapes(handle, _, Run { guard: None, .. }) => Some(*handle),
            _ => None,
        }
    }

    /// As an element of a list of OpenSCAD's, if it can be one.
    pub fn values(&self) -> Option<Values> {
        match self {
            Self::One(Symbolic::Data(data)) => Some(Values {
                element: Element::item(data.expr.clone()),
                ty: data.ty.clone(),
                dependencies: data.dependencies.clone(),
            }),
            Self::Values(values) => Some(values.clone()),
            _ => None,
        }
    }

    /// What keeps the list's length from being static.
    pub fn length_dependencies(&self) -> Dependencies {
        match self {
            Self::One(Symbolic::Unknown(obstacle)) => obstacle.dependencies.clone(),
            Self::One(record @ Symbolic::Record(_)) => record.obstacles(),
            Self::One(_) => Dependencies::new(),
            Self::Shapes(_, dependencies, _) | Self::Values(Values { dependencies, .. }) => {
                dependencies.clone()
            }
            Self::Prefix(span, _) => [Dependency::Appending(*span)].into(),
        }
    }

    /// Whether the two are surely the same.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::One(a), Self::One(b)) => a.is(b),
            (Self::Shapes(a, _, a_run), Self::Shapes(b, _, b_run)) => {
                a == b && a_run.marks.is(&b_run.marks)
            }
            (Self::Values(a), Self::Values(b)) => a.element.is(&b.element),
            (Self::Prefix(a, a_name), Self::Prefix(b, b_name)) => a == b && a_name == b_name,
            _ => false,
        }
    }
}

impl Values {
    /// The list of all that `stretches` give, one after another.
    pub fn list(stretches: &[Self]) -> Expr {
        Expr::comprehension(stretches.iter().map(|stretch| stretch.element.clone()))
    }

    /// The type of an item of any of `stretches`, as `deciders` decide.
    pub fn type_of(stretches: &[Self], deciders: &Dependencies) -> Type {
        Type::join_all(stretches.iter().map(|stretch| stretch.ty.clone()), deciders)
    }

    /// All that any of `stretches` depends on.
    pub fn dependencies_of(stretches: &[Self]) -> Dependencies {
        stretches
            .iter()
            .flat_map(|stretch| &stretch.dependencies)
            .copied()
            .collect()
    }
}
