//! OpenSCAD expressions whose names are not chosen yet.

use crate::eval::Value;
use crate::openscad::helpers::Helper;
use crate::openscad::spell;
use std::collections::BTreeSet;
use std::rc::Rc;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Choice,
    Or,
    And,
    Equality,
    Comparison,
    Sum,
    Product,
    Unary,
    Atom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Ref {
    Variable(usize),
    Definition(usize),
    Helper(Helper),
    /// The children of the module that this is in.
    Children,
}

pub type Refs = BTreeSet<Ref>;

/// Variables with their values, each of which may use those before it.
pub type Lets = Vec<(usize, Expr)>;

#[derive(Clone)]
pub struct Expr(Rc<Node>);

pub struct Node {
    pub parts: Vec<Part>,
    pub level: Level,
    /// The variables that this brings into being.
    pub binds: Vec<usize>,
    pub free: Refs,
    /// How many expressions are written for it, itself among them. One that is shared counts at each use.
    pub size: usize,
}

pub enum Part {
    Text(String),
    Literal(Value),
    Name(Ref),
    Inner(Expr),
}

impl Expr {
    fn new(parts: Vec<Part>, level: Level, binds: Vec<usize>) -> Self {
        let mut free = Refs::new();
        let mut size: usize = 1;
        for part in &parts {
            match part {
                Part::Name(name) => _ = free.insert(*name),
                Part::Inner(inner) => {
                    free.extend(&inner.free);
                    size = size.saturating_add(inner.size);
                }
                _ => {}
            }
        }
        binds
            .iter()
            .for_each(|&variable| _ = free.remove(&Ref::Variable(variable)));
        Self(Rc::new(Node { parts, level, binds, free, size }))
    }

    pub fn literal(value: Value) -> Self {
        let is_negative = value.as_number().is_some_and(|number| number < 0.0);
        Self::new(
            vec![Part::Literal(value)],
            if is_negative { Level::Unary } else { Level::Atom },
            Vec::new(),
        )
    }

    pub fn text(text: &str) -> Self {
        Self::atom(text, [])
    }

    pub fn name(name: Ref) -> Self {
        Self::new(vec![Part::Name(name)], Level::Atom, Vec::new())
    }

    pub fn variable(variable: usize) -> Self {
        Self::name(Ref::Variable(variable))
    }

    /// `template` with one of `inner` in place of each `{}`.
    pub fn of(level: Level, template: &str, inner: impl IntoIterator<Item = Self>) -> Self {
        Self::binding(level, template, inner, Vec::new())
    }

    pub fn atom(template: &str, inner: impl IntoIterator<Item = Self>) -> Self {
        Self::of(Level::Atom, template, inner)
    }

    pub fn binding(
        level: Level,
        template: &str,
        inner: impl IntoIterator<Item = Self>,
        binds: Vec<usize>,
    ) -> Self {
        let mut inner = inner.into_iter().map(Part::Inner);
        let parts = template
            .split("{}")
            .flat_map(|text| [Some(Part::Text(text.to_owned())), inner.next()])
            .flatten()
            .collect();
        Self::new(parts, level, binds)
    }

    /// The items with commas between.
    pub fn joined(items: impl IntoIterator<Item = Self>) -> Self {
        let items: Vec<Self> = items.into_iter().collect();
        Self::atom(&vec!["{}"; items.len()].join(", "), items)
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::atom("[{}]", [Self::joined(items)])
    }

    pub fn call(callee: Ref, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::atom("{}({})", [Self::name(callee), Self::joined(arguments)])
    }

    /// In brackets if it binds less tightly than `level`.
    pub fn at(&self, level: Level) -> Self {
        if self.level < level {
            Self::atom("({})", [self.clone()])
        } else {
            self.clone()
        }
    }

    /// All of OpenSCAD's infix operators group to the left.
    pub fn infix(&self, sign: &str, level: Level, right: &Self) -> Self {
        let right = if right.level <= level {
            Self::atom("({})", [right.clone()])
        } else {
            right.clone()
        };
        Self::of(level, &format!("{{}} {sign} {{}}"), [self.at(level), right])
    }

    pub fn choose(&self, yes: &Self, no: &Self) -> Self {
        Self::of(Level::Choice, "{} ? {} : {}", [self.at(Level::Or), yes.at(Level::Or), no.clone()])
    }

    pub fn not(&self) -> Self {
        self.negated()
            .cloned()
            .unwrap_or_else(|| Self::of(Level::Unary, "!{}", [self.at(Level::Atom)]))
    }

    /// `e`, if this is `!e` or `!(e)`.
    pub fn negated(&self) -> Option<&Self> {
        let inside = |expr: &'_ Self, opening: &str| matches!(&expr.parts[..], [Part::Text(text), Part::Inner(_), Part::Text(_)] if text == opening);
        let (true, Some(Part::Inner(operand))) = (inside(self, "!"), self.parts.get(1)) else {
            return None;
        };
        match operand.parts.get(1) {
            Some(Part::Inner(bare)) if inside(operand, "(") => Some(bare),
            _ => Some(operand),
        }
    }

    pub fn with_lets(self, lets: &Lets) -> Self {
        if lets.is_empty() {
            return self;
        }
        Self::binding(
            Level::Choice,
            "let ({}) {}",
            [Self::assignments(lets), self],
            lets.iter().map(|entry| entry.0).collect(),
        )
    }

    pub fn assignments(lets: &Lets) -> Self {
        Self::joined(lets.iter().map(|(variable, value)| {
            Self::atom("{} = {}", [Self::variable(*variable), value.clone()])
        }))
    }

    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || matches!((&self.parts[..], &other.parts[..]), ([Part::Literal(a)], [Part::Literal(b)]) if a == b)
    }

    /// Whether it is `[…]`, not a name or a call that gives a list.
    pub fn is_written_list(&self) -> bool {
        matches!(self.parts.first(), Some(Part::Text(text)) if text == "[")
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        variables_in(&self.free)
    }

    pub fn write(&self, names: &mut impl Namer, out: &mut String) {
        let outer = names.enter(&self.binds, &self.free);
        for part in &self.parts {
            match part {
                Part::Text(text) => *out += text,
                Part::Literal(value) => {
                    *out += &spell::literal(value).unwrap_or_else(|| "undef".into())
                }
                Part::Name(name) => *out += &names.name(*name),
                Part::Inner(inner) => inner.write(names, out),
            }
        }
        names.leave(outer);
    }
}

pub fn variables_in(refs: &Refs) -> impl Iterator<Item = usize> {
    refs.iter().filter_map(|name| {
        if let Ref::Variable(variable) = name {
            Some(*variable)
        } else {
            None
        }
    })
}

/// Chooses names as the text is written.
pub trait Namer {
    /// Names `variables` so that they hide nothing that is `free`. Gives what [`Self::leave`] restores.
    fn enter(&mut self, variables: &[usize], free: &Refs) -> Vec<(usize, String)>;

    fn leave(&mut self, outer: Vec<(usize, String)>);

    fn name(&mut self, name: Ref) -> String;
}

impl std::ops::Deref for Expr {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}
