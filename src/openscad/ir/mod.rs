//! An OpenSCAD program as a typed tree, with no names chosen and no text.
//!
//! - An [`Expr`] gives a value, an [`Element`] any number of a list's items, and a [`Statement`]
//!   geometry. All three are immutable and shared, so a program is a graph. Each node knows its
//!   free [`References`] and its size, so that neither takes a walk.
//! - Variables and definitions are ids. Each variable is bound once, so a subtree can be moved
//!   without capturing anything, and only the printer has to think of clashes.
//! - The tree has no brackets. The printer adds those that precedence asks for.
//! - A statement carries facts of its producer's choosing, which nothing here reads.
//!
//! `new` builds just what it is asked for. The other constructors apply the rewrites of
//! `simplify.rs`, so that no producer has to think of them.

mod arena;
mod element;
mod equivalence;
mod expr;
mod file;
mod node;
mod simplify;
mod statement;

pub(super) use arena::id;
pub use arena::{Arena, Id};
pub use element::{Element, ElementKind, Loop};
pub use expr::{
    Argument, Assertion, Assignment, Axis, BinaryOp, Expr, ExprKind, Function, UnaryOp,
};
pub use file::{
    Body, Comment, CommentId, Comments, Definition, File, Formal, Parameter, Role, Widget,
};
pub use node::{DefinitionId, Reference, References, VariableId};
pub use simplify::Side;
pub use statement::{Module, ModuleCall, Points, Statement, StatementKind};

/// The name that something would like. The printer may have to give it another.
pub type Name = std::sync::Arc<str>;
