//! Statements: geometry, assertions, and the control flow round them.

use super::node::Tally;
use super::{
    Argument, Assertion, Assignment, CommentId, DefinitionId, Expr, Name, Reference, References,
    VariableId,
};
use crate::model::{Operation, Region, Surfaces};
use crate::openscad::helpers::Helper;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

/// A statement, with facts of type `F` at each node. Cloning shares it.
pub struct Statement<F>(Rc<Node<F>>);

/// A node of a statement.
pub struct Node<F> {
    pub kind: StatementKind<F>,
    pub facts: F,
    pub free: References,
    /// How many levels of statements there are below it.
    pub depth: u32,
    /// What to call it, should it become a module of its own. The first suggestion stands.
    pub name: OnceCell<Name>,
    /// What the author said of the statements that made it.
    pub comments: RefCell<Vec<CommentId>>,
}

/// The forms of statement.
pub enum StatementKind<F> {
    Nothing,
    /// A module instantiation. Where one operation takes several modules, as in
    /// `rotate(180) rotate_extrude()`, `calls` has them all, outermost first.
    Instance {
        calls: Vec<ModuleCall>,
        children: Vec<Statement<F>>,
    },
    /// Geometry that is listed point by point, and a comment on where it came from.
    Points(Points, String),
    Boolean(Operation, Vec<Statement<F>>),
    If {
        condition: Expr,
        then: Statement<F>,
        otherwise: Statement<F>,
    },
    For {
        variable: VariableId,
        over: Expr,
        body: Statement<F>,
    },
    Let(Vec<Assignment>, Statement<F>),
    Assert(Assertion),
    Comment(String),
}

/// Geometry that has been worked out already.
pub enum Points {
    Lettering(Arc<Region>),
    Outline(Arc<Region>),
    Mesh(Arc<Surfaces>),
}

/// What a statement can instantiate: one of OpenSCAD's modules, or one that the file defines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Module {
    Children,
    Circle,
    Color,
    Cube,
    Cylinder,
    LinearExtrude,
    Mirror,
    Multmatrix,
    Offset,
    Polygon,
    Rotate,
    RotateExtrude,
    Scale,
    Sphere,
    Square,
    Translate,
    Helper(Helper),
    /// The only kind that tells its children apart. The others take their union.
    Defined(DefinitionId),
}

/// A module with its arguments.
#[derive(Clone)]
pub struct ModuleCall {
    pub module: Module,
    pub arguments: Vec<Argument>,
}

impl Points {
    /// Whether the two are sure to be the same points.
    pub fn is_same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Lettering(a), Self::Lettering(b)) | (Self::Outline(a), Self::Outline(b)) => {
                a.loops == b.loops
            }
            (Self::Mesh(a), Self::Mesh(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Module {
    /// A call of it, with arguments by position.
    pub fn call(self, arguments: impl IntoIterator<Item = Expr>) -> ModuleCall {
        let arguments = arguments.into_iter().map(Argument::positional).collect();
        ModuleCall { module: self, arguments }
    }

    /// A call of it, whose first argument is given by name.
    pub fn with(self, name: &'static str, value: Expr) -> ModuleCall {
        self.call([]).with(name, value)
    }

    /// What has to be in scope for it.
    fn reference(self) -> Option<Reference> {
        match self {
            Self::Children => Some(Reference::Children),
            Self::Helper(helper) => Some(Reference::Helper(helper)),
            Self::Defined(definition) => Some(Reference::Definition(definition)),
            _ => None,
        }
    }
}

impl ModuleCall {
    /// Adds an argument by name.
    pub fn with(self, name: &'static str, value: Expr) -> Self {
        self.with_optional(name, Some(value))
    }

    /// Adds an argument by name, if it has a value.
    pub fn with_optional(mut self, name: &'static str, value: Option<Expr>) -> Self {
        self.arguments.extend(
            value.map(|value| Argument { name: Some(name), ..Argument::positional(value) }),
        );
        self
    }
}

impl<F> StatementKind<F> {
    /// The statements directly inside it.
    pub fn children(&self) -> Vec<&Statement<F>> {
        match self {
            Self::Instance { children, .. } | Self::Boolean(_, children) => {
                children.iter().collect()
            }
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            Self::For { body, .. } | Self::Let(_, body) => vec![body],
            Self::Nothing | Self::Points(..) | Self::Assert(_) | Self::Comment(_) => Vec::new(),
        }
    }

    /// Whether it instantiates one of the file's own definitions.
    pub fn calls_definition(&self) -> bool {
        let Self::Instance { calls, .. } = self else { return false };
        matches!(calls.last(), Some(ModuleCall { module: Module::Defined(_), .. }))
    }

    fn free(&self) -> References {
        let mut tally = Tally::default();
        for child in self.children() {
            tally.free.include(&child.free);
        }
        match self {
            Self::Instance { calls, .. } => {
                for reference in calls.iter().filter_map(|call| call.module.reference()) {
                    tally.free.insert(reference);
                }
                for argument in calls.iter().flat_map(|call| &call.arguments) {
                    tally.add(&argument.value);
                }
            }
            Self::If { condition, .. } => tally.add(condition),
            Self::For { variable, over, .. } => {
                tally.free.bind(*variable);
                tally.add(over);
            }
            Self::Let(assignments, _) => tally.bind(assignments),
            Self::Assert(assertion) => {
                for argument in assertion.arguments() {
                    tally.add(argument);
                }
            }
            Self::Nothing | Self::Points(..) | Self::Boolean(..) | Self::Comment(_) => {}
        }
        tally.free
    }
}

impl<F> Statement<F> {
    /// A statement of any form.
    pub fn new(kind: StatementKind<F>, facts: F) -> Self {
        let depth = kind.children().iter().map(|child| child.depth + 1).max().unwrap_or(0);
        let free = kind.free();
        Self(Rc::new(Node {
            kind,
            facts,
            free,
            depth,
            name: OnceCell::new(),
            comments: RefCell::default(),
        }))
    }

    /// Whether it is the empty statement.
    pub fn is_nothing(&self) -> bool {
        matches!(self.kind, StatementKind::Nothing)
    }

    /// Whether the two are one node.
    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// A key that tells this node from every other that is alive.
    pub fn identity(&self) -> *const () {
        Rc::as_ptr(&self.0).cast()
    }

    /// This, which is to stand for `other`, with its comments too.
    pub fn with_comments_of(self, other: &Self) -> Self {
        if !self.is(other) {
            self.comments.borrow_mut().extend(other.comments.borrow().iter());
        }
        self
    }

    /// Gives it a name, unless it has one.
    pub fn suggest_name(&self, name: &Name) {
        self.name.get_or_init(|| name.clone());
    }
}

impl<F> Clone for Statement<F> {
    fn clone(&self) -> Self {
        Self(Rc::clone(&self.0))
    }
}

impl<F> std::ops::Deref for Statement<F> {
    type Target = Node<F>;

    fn deref(&self) -> &Node<F> {
        &self.0
    }
}
