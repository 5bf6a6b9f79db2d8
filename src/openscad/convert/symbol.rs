//! What the converter knows of a value that may depend on the parameters.

use super::expr::Expr;
use super::linear::Linear;
use crate::diagnostic::Span;
use crate::eval::Value;
use crate::syntax::Name;
use std::collections::BTreeSet;
use std::rc::Rc;

/// Nothing is tracked of what lies deeper than this in lists of lists, so a loop that wraps a list settles.
const DEEPEST_KIND: usize = 16;

/// Something that is kept open in the output, and would have to be given up to know a value.
/// They are in the order in which they are given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Open {
    /// A function that takes ints and reals alike.
    LooseFunction(usize),
    /// A loop whose lists are taken to be only added to.
    Growth(Span),
    /// An `if` whose condition is a constant.
    Choice(Span),
    Function(usize),
    Loop(Span),
    Parameter(usize),
}

pub type Opens = BTreeSet<Open>;

/// Why something cannot be written while these are open.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub opens: Opens,
    pub span: Span,
    /// Completes "it …", said of a parameter.
    pub reason: &'static str,
}

pub enum Stop {
    Blocked(Obstacle),
    /// A function called itself before anything was known of its result.
    Recursion,
}

pub type Attempt<T> = Result<T, Stop>;

pub fn blocked<T>(
    opens: impl IntoIterator<Item = Open>,
    span: Span,
    reason: &'static str,
) -> Attempt<T> {
    Err(Stop::Blocked(Obstacle { opens: opens.into_iter().collect(), span, reason }))
}

/// OpenSCAD has one kind of number, so the converter must know which `/` is meant.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Int,
    Real,
    /// An int or a real, depending on these.
    Number(Opens),
    Bool,
    Str,
    /// A string with numbers in it, which OpenSCAD would spell otherwise. It serves only as a message.
    Message,
    List(Rc<Kind>),
    /// An item of an empty list.
    Never,
    Any,
}

impl Kind {
    pub fn of(value: &Value) -> Self {
        match value {
            Value::Int(_) | Value::Quotient(..) => Self::Int,
            Value::Real(_) => Self::Real,
            Value::Bool(_) => Self::Bool,
            Value::Str(_) => Self::Str,
            Value::List(items) => Self::List(Rc::new(
                items
                    .iter()
                    .fold(Self::Never, |kind, item| kind.or(&Self::of(item), &Opens::new())),
            )),
            _ => Self::Any,
        }
    }

    pub fn list_of(item: Self) -> Self {
        let levels = std::iter::successors(Some(&item), |kind| match kind {
            Self::List(inner) => Some(inner),
            _ => None,
        });
        let is_too_deep = levels.count() > DEEPEST_KIND;
        Self::List(Rc::new(if is_too_deep { Self::Any } else { item }))
    }

    /// The kind of a value that is this or `other`, depending on `opens`.
    pub fn or(&self, other: &Self, opens: &Opens) -> Self {
        match (self, other) {
            (Self::Never, kind) | (kind, Self::Never) => kind.clone(),
            (Self::List(a), Self::List(b)) => Self::List(Rc::new(a.or(b, opens))),
            (Self::Number(a), Self::Number(b)) => Self::Number(&(a | b) | opens),
            (Self::Number(doubts), Self::Int | Self::Real)
            | (Self::Int | Self::Real, Self::Number(doubts)) => Self::Number(doubts | opens),
            _ if self == other => self.clone(),
            (Self::Int | Self::Real, Self::Int | Self::Real) => Self::Number(opens.clone()),
            (Self::Str | Self::Message, Self::Str | Self::Message) => Self::Message,
            _ => Self::Any,
        }
    }

    /// The kind of a sum or the like.
    pub fn with(&self, other: &Self) -> Self {
        if *self == Self::Real || *other == Self::Real {
            Self::Real
        } else {
            self.or(other, &Opens::new())
        }
    }

    /// The kind of an item that `opens` choose.
    pub fn item(&self, opens: &Opens) -> Self {
        match self {
            Self::List(item) => item.or(item, opens),
            Self::Str | Self::Message | Self::Never => self.clone(),
            _ => Self::Any,
        }
    }

    /// With every number in it an int or a real, depending on `open`.
    pub fn loosened(&self, open: Open) -> Self {
        match self {
            Self::Int | Self::Real | Self::Number(_) => Self::Number([open].into()),
            Self::List(item) => Self::List(Rc::new(item.loosened(open))),
            _ => self.clone(),
        }
    }
}

/// A value that OpenSCAD can hold.
#[derive(Clone)]
pub struct Data {
    pub expr: Expr,
    pub kind: Kind,
    /// Its value, if nothing is open.
    pub known: Option<Value>,
    pub opens: Opens,
    /// A bound on a number's size, which may be infinite.
    pub most: f64,
    pub linear: Option<Linear>,
    /// The items of a list that was written out.
    pub items: Option<Rc<Nested<Data>>>,
}

/// The items of a list, and how many lists deep they go.
pub struct Nested<T> {
    items: Vec<T>,
    depth: u32,
}

impl<T> Nested<T> {
    pub fn new(items: Vec<T>, depth_of: impl Fn(&T) -> u32) -> Rc<Self> {
        let depth = 1 + items.iter().map(depth_of).max().unwrap_or(0);
        Rc::new(Self { items, depth })
    }
}

impl<T> std::ops::Deref for Nested<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl Data {
    pub fn constant(value: Value) -> Self {
        let most = value.as_number().map_or(f64::INFINITY, f64::abs);
        Self {
            expr: Expr::literal(value.clone()),
            kind: Kind::of(&value),
            known: Some(value),
            opens: Opens::new(),
            most,
            linear: None,
            items: None,
        }
    }

    pub fn open(expr: Expr, kind: Kind, opens: Opens) -> Self {
        Self {
            expr,
            kind,
            known: None,
            opens,
            most: f64::INFINITY,
            linear: None,
            items: None,
        }
    }

    /// Worked out from `inputs`.
    pub fn from<'a>(expr: Expr, kind: Kind, inputs: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::open(expr, kind, inputs.into_iter().flat_map(|input| &input.opens).copied().collect())
    }

    /// `n` and `int2real(n)` are written alike, and differ only in kind.
    pub fn is(&self, other: &Self) -> bool {
        self.expr.is(&other.expr) && self.kind == other.kind
    }

    /// How deep the lists go that were written out in it.
    pub fn depth(&self) -> u32 {
        self.items.as_ref().map_or(0, |items| items.depth)
    }

    pub fn truth(&self) -> Option<bool> {
        if let Some(Value::Bool(truth)) = self.known {
            Some(truth)
        } else {
            None
        }
    }

    pub fn number(&self) -> Option<f64> {
        self.known.as_ref()?.as_number()
    }

    /// The items of a list whose length is known.
    pub fn each(&self) -> Option<Vec<Self>> {
        match (&self.items, &self.known) {
            (Some(items), _) => Some(items.to_vec()),
            (_, Some(Value::List(items))) => {
                Some(items.iter().cloned().map(Self::constant).collect())
            }
            _ => None,
        }
    }
}

#[derive(Clone)]
pub enum Symbol {
    Data(Data),
    /// The number of a handle.
    Shape(usize),
    Empty,
    Done,
    /// A list that holds shapes, or that a loop is adding to.
    Items(Rc<Nested<Item>>),
    /// Nothing is known of it. That matters only if it is used.
    Unknown(Rc<Obstacle>),
}

#[derive(Clone)]
pub enum Item {
    One(Symbol),
    /// Any number of shapes, as one handle, depending on these.
    Shapes(usize, Opens),
    /// Any number of values, as part of a list comprehension. The kind is that of each.
    Values(Data),
    /// All that the list of this name held when this turn of a loop began.
    Earlier(Span, Name),
}

impl Symbol {
    pub fn unknown(
        opens: impl IntoIterator<Item = Open>,
        span: Span,
        reason: &'static str,
    ) -> Self {
        Self::Unknown(Rc::new(Obstacle { opens: opens.into_iter().collect(), span, reason }))
    }

    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Data(a), Self::Data(b)) => a.is(b),
            (Self::Shape(a), Self::Shape(b)) => a == b,
            (Self::Items(a), Self::Items(b)) => Rc::ptr_eq(a, b),
            (Self::Unknown(a), Self::Unknown(b)) => Rc::ptr_eq(a, b),
            _ => matches!((self, other), (Self::Empty, Self::Empty) | (Self::Done, Self::Done)),
        }
    }

    /// How deep the lists go that were written out in it.
    pub fn depth(&self) -> u32 {
        match self {
            Self::Data(data) => data.depth(),
            Self::Items(items) => items.depth,
            _ => 0,
        }
    }

    pub fn data(&self, span: Span) -> Attempt<&Data> {
        match self {
            Self::Data(data) => Ok(data),
            Self::Unknown(obstacle) => Err(Stop::Blocked(Obstacle::clone(obstacle))),
            Self::Items(items) => blocked(
                items.iter().flat_map(Item::opens),
                span,
                "shapes a list that is read item by item",
            ),
            _ => blocked([], span, "is in a script that uses a handle as a number"),
        }
    }

    /// This list as items to add to.
    pub fn items(&self) -> Option<Vec<Item>> {
        match self {
            Self::Items(items) => Some(items.to_vec()),
            Self::Data(Data { known: Some(Value::List(items)), .. }) if items.is_empty() => {
                Some(Vec::new())
            }
            Self::Data(Data { items: Some(items), expr, .. }) if expr.is_written_list() => {
                Some(items.iter().map(|item| Item::One(Self::Data(item.clone()))).collect())
            }
            Self::Data(list @ Data { kind: Kind::List(item), .. }) => {
                Some(vec![Item::Values(Data::open(
                    Expr::atom("each {}", [list.expr.clone()]),
                    Kind::clone(item),
                    list.opens.clone(),
                ))])
            }
            _ => None,
        }
    }

    /// As a value of OpenSCAD's, if it can be one.
    pub fn list(items: Vec<Item>) -> Self {
        let Some(values) = items.iter().map(Item::data).collect::<Option<Vec<&Data>>>() else {
            return Self::Items(Nested::new(items, |item| {
                if let Item::One(one) = item { one.depth() } else { 0 }
            }));
        };
        let kind = values
            .iter()
            .fold(Kind::Never, |kind, value| kind.or(&value.kind, &Opens::new()));
        let mut list = Data::from(
            Expr::list(values.iter().map(|value| value.expr.clone())),
            Kind::list_of(kind),
            values.iter().copied(),
        );
        if items.iter().all(|item| matches!(item, Item::One(_))) {
            list.known = values
                .iter()
                .map(|value| value.known.clone())
                .collect::<Option<Vec<_>>>()
                .and_then(|known| Value::list(known).ok());
            list.items = Some(Nested::new(values.into_iter().cloned().collect(), Data::depth));
        }
        Self::Data(list)
    }
}

impl Item {
    pub fn data(&self) -> Option<&Data> {
        match self {
            Self::One(Symbol::Data(data)) | Self::Values(data) => Some(data),
            _ => None,
        }
    }

    /// What keeps the list's length from being known.
    pub fn opens(&self) -> Opens {
        match self {
            Self::One(Symbol::Unknown(obstacle)) => obstacle.opens.clone(),
            Self::One(_) => Opens::new(),
            Self::Shapes(_, opens) | Self::Values(Data { opens, .. }) => opens.clone(),
            Self::Earlier(span, _) => [Open::Growth(*span)].into(),
        }
    }

    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::One(a), Self::One(b)) => a.is(b),
            (Self::Shapes(a, _), Self::Shapes(b, _)) => a == b,
            (Self::Values(a), Self::Values(b)) => a.expr.is(&b.expr),
            (Self::Earlier(a, a_name), Self::Earlier(b, b_name)) => a == b && a_name == b_name,
            _ => false,
        }
    }
}
