//! An OpenSCAD file as a tree.

use super::value::Value;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub type Name = Rc<str>;

/// An argument, or what a `let` or a `for` binds.
pub type Argument = (Option<Name>, Expr);

/// A name, and any default.
pub type Formal = (Name, Option<Expr>);

pub enum Expr {
    Literal(Value),
    Variable(Name),
    List(Vec<Expr>),
    /// From, any step, and to.
    Range(Box<Expr>, Option<Box<Expr>>, Box<Expr>),
    Unary(&'static str, Box<Expr>),
    Binary(&'static str, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
    Index(Box<[Expr; 2]>),
    Call(Box<Expr>, Vec<Argument>),
    Function(Rc<Definition<Expr>>),
    Let(Vec<Argument>, Box<Expr>),
    Assert(Vec<Argument>, Box<Expr>),
    // The rest stand only in a list, and give any number of its items.
    Each(Box<Expr>),
    If(Box<[Expr; 2]>, Option<Box<Expr>>),
    For(Vec<Argument>, Box<Expr>),
    Stepping(Box<Stepping>),
}

/// `for (first; condition; next) body`
pub struct Stepping {
    pub first: Vec<Argument>,
    pub condition: Expr,
    pub next: Vec<Argument>,
    pub body: Expr,
}

/// A function or a module.
pub struct Definition<Body> {
    pub formals: Vec<Formal>,
    pub body: Body,
}

/// A file, a module's body or a statement's children. Its assignments all run before any statement.
#[derive(Default)]
pub struct Block {
    pub assignments: Vec<(Name, Expr)>,
    pub functions: FxHashMap<Name, Rc<Definition<Expr>>>,
    pub modules: FxHashMap<Name, Rc<Definition<Rc<Block>>>>,
    pub statements: Vec<Statement>,
}

pub enum Statement {
    If(Expr, Rc<Block>, Option<Rc<Block>>),
    /// A module with its arguments and children. `for`, `let` and `assert` are modules too.
    Call(Name, Vec<Argument>, Rc<Block>),
}
