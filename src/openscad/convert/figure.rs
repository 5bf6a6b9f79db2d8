//! Shapes as OpenSCAD statements whose names are not chosen yet.

use super::expr::{Expr, Lets, Ref, Refs};
use super::motion::{Motion, Run};
use super::reach::Reach;
use super::symbol::{Data, Open, Opens};
use crate::model::{NodeId, Operation};
use crate::openscad::layout::Statement;
use crate::syntax::Name;
use std::cell::OnceCell;
use std::rc::Rc;

/// A chain of booleans longer than this is joined into one as it is built, to keep the tree shallow.
const LONGEST_CHAIN: u32 = 100;

#[derive(Clone)]
pub struct Figure(Rc<Node>);

pub struct Node {
    pub drawing: Drawing,
    pub facts: Facts,
    pub free: Refs,
    pub depth: u32,
    /// The first variable that it was stored in.
    pub name: OnceCell<Name>,
}

#[derive(Clone)]
pub enum Drawing {
    Nothing,
    /// A call, with children that are taken together.
    Call(Expr, Vec<Figure>),
    /// A call of a module that tells its children apart.
    Module(Expr, Vec<Figure>),
    /// Points that burin worked out, such as those of a text, and a comment on them.
    Points(Statement, &'static str, String),
    Boolean(Operation, Vec<Figure>),
    If(Expr, Figure, Figure),
    For(usize, Expr, Figure),
    Let(Lets, Figure),
    Comment(String),
}

#[derive(Clone, Default)]
pub struct Facts {
    pub opens: Opens,
    /// The same shape in a real model, if nothing is open.
    pub real: Option<NodeId>,
    /// Whether there may be no shape here at all, which OpenSCAD's `minkowski` would pass over.
    pub may_vanish: bool,
    pub reach: Option<Reach>,
    /// The move of its child that it is.
    pub motion: Option<Motion>,
    /// The constant moves that end with it, where a loop is unrolled or a function inlined.
    pub run: Option<Run>,
    /// The function that it is a call of.
    pub function: Option<usize>,
}

impl Drawing {
    pub fn children(&self) -> Vec<&Figure> {
        match self {
            Self::Call(_, children) | Self::Module(_, children) | Self::Boolean(_, children) => {
                children.iter().collect()
            }
            Self::If(_, yes, no) => vec![yes, no],
            Self::For(_, _, body) | Self::Let(_, body) => vec![body],
            _ => Vec::new(),
        }
    }
}

impl Figure {
    /// What is open in its children is open in it too.
    pub fn new(drawing: Drawing, mut facts: Facts) -> Self {
        let (mut free, mut depth) = (Refs::new(), 0);
        for child in drawing.children() {
            free.extend(&child.free);
            facts.opens.extend(&child.facts.opens);
            depth = depth.max(child.depth + 1);
        }
        match &drawing {
            Drawing::Call(head, _) | Drawing::Module(head, _) | Drawing::If(head, ..) => {
                free.extend(&head.free)
            }
            Drawing::For(variable, over, _) => {
                free.remove(&Ref::Variable(*variable));
                free.extend(&over.free);
            }
            Drawing::Let(lets, _) => {
                lets.iter().for_each(|entry| free.extend(&entry.1.free));
                lets.iter().for_each(|entry| _ = free.remove(&Ref::Variable(entry.0)));
            }
            _ => {}
        }
        Self(Rc::new(Node { drawing, facts, free, depth, name: OnceCell::new() }))
    }

    /// One of which nothing is known but that it depends on `opens`.
    pub fn open(drawing: Drawing, opens: impl IntoIterator<Item = Open>) -> Self {
        Self::new(
            drawing,
            Facts {
                opens: opens.into_iter().collect(),
                may_vanish: true,
                ..Facts::default()
            },
        )
    }

    pub fn nothing() -> Self {
        Self::open(Drawing::Nothing, [])
    }

    /// `assert`, with its condition and perhaps a message.
    pub fn assertion(arguments: impl IntoIterator<Item = Expr>) -> Self {
        Self::open(
            Drawing::Call(Expr::atom("assert({})", [Expr::joined(arguments)]), Vec::new()),
            [],
        )
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self.drawing, Drawing::Nothing)
    }

    pub fn boolean(operation: Operation, mut operands: Vec<Self>, mut facts: Facts) -> Self {
        let needed = match operation {
            Operation::Union | Operation::Hull => 0,
            Operation::Difference => operands.len().min(1),
            _ => operands.len(),
        };
        facts.may_vanish = operands[..needed].iter().any(|operand| operand.facts.may_vanish)
            || operands.iter().all(|operand| operand.facts.may_vanish);
        if operands[..needed].iter().any(Self::is_nothing) {
            operands.clear();
        }
        operands.retain(|operand| !operand.is_nothing());
        match &operands[..] {
            [] => return Self::new(Drawing::Nothing, facts),
            [only] if operation != Operation::Hull => return only.clone(),
            [first, ..] if first.depth > LONGEST_CHAIN => {
                if let Drawing::Boolean(inner, earlier) = &first.clone().drawing
                    && *inner == operation
                {
                    operands.splice(..1, earlier.iter().cloned());
                }
            }
            _ => {}
        }
        Self::new(Drawing::Boolean(operation, operands), facts)
    }

    pub fn group(members: Vec<Self>) -> Self {
        Self::boolean(Operation::Union, members, Facts::default())
    }

    pub fn choice(condition: &Data, yes: Self, no: Self) -> Self {
        if yes.is_nothing() && no.is_nothing() {
            return yes;
        }
        let facts = Facts {
            opens: condition.opens.clone(),
            may_vanish: yes.facts.may_vanish || no.facts.may_vanish,
            ..Facts::default()
        };
        match condition.expr.negated() {
            Some(opposite) => Self::new(Drawing::If(opposite.clone(), no, yes), facts),
            None => Self::new(Drawing::If(condition.expr.clone(), yes, no), facts),
        }
    }

    /// This if `condition` holds, and else nothing.
    pub fn when(self, condition: &Data) -> Self {
        match condition.truth() {
            Some(true) => self,
            Some(false) => Self::nothing(),
            None => Self::choice(condition, self, Self::nothing()),
        }
    }

    pub fn with_lets(self, lets: Lets) -> Self {
        let facts = Facts { may_vanish: self.facts.may_vanish, ..Facts::default() };
        if lets.is_empty() {
            self
        } else {
            Self::new(Drawing::Let(lets, self), facts)
        }
    }

    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0) as usize
    }

    /// What was added to `base`, or cut from it, to make this.
    pub fn beyond(&self, base: &Self, operation: Operation) -> Option<Vec<Self>> {
        self.beyond_within(base, operation, &mut 10_000)
    }

    fn beyond_within(
        &self,
        base: &Self,
        operation: Operation,
        patience: &mut u32,
    ) -> Option<Vec<Self>> {
        *patience = patience.checked_sub(1)?;
        match &self.drawing {
            _ if self.is(base) => Some(Vec::new()),
            Drawing::Boolean(own, operands) if *own == operation && self.depth > base.depth => {
                let candidates = if operation == Operation::Union {
                    operands.len()
                } else {
                    1
                };
                let (position, mut extras) = (0..candidates).find_map(|position| {
                    Some((position, operands[position].beyond_within(base, operation, patience)?))
                })?;
                extras
                    .extend(operands[..position].iter().chain(&operands[position + 1..]).cloned());
                Some(extras)
            }
            _ => None,
        }
    }
}

impl std::ops::Deref for Figure {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}
