//! A whole file: its parameters, constants, definitions and top-level statements.

use super::{
    Arena, Assignment, DefinitionId, Expr, Name, Reference, References, Statement, VariableId, id,
};
use crate::eval::Value;
use rustc_hash::FxHashMap;

/// A program. It may hold constants and definitions that nothing uses: see [`Self::live`].
pub struct File<F> {
    /// The name of the file that it was converted from.
    pub source: String,
    pub comments: Comments,
    /// The constant that says how far the sides of a circle may stray from it.
    pub tolerance: VariableId,
    /// The constant that holds the script's count of segments, if it has set one.
    pub segments: Option<VariableId>,
    /// The constants that say where a field is in the list that stands for a record.
    pub field_positions: Vec<VariableId>,
    pub variables: Arena<VariableId, Name>,
    pub parameters: Vec<(VariableId, Parameter)>,
    pub constants: Vec<Assignment>,
    pub checks: Statement<F>,
    pub scene: Statement<F>,
    pub definitions: Arena<DefinitionId, Definition<F>>,
}

id! {
    /// One of the author's comments.
    CommentId
}

/// The author's words. Statements hold the ids of their own.
#[derive(Default)]
pub struct Comments {
    /// The lines that head the file.
    pub header: Vec<String>,
    pub all: Arena<CommentId, Comment>,
    /// Those that are about a variable or a definition.
    pub about: FxHashMap<Reference, Vec<CommentId>>,
}

/// A comment, which is written once however many things it is tied to.
pub struct Comment {
    pub lines: Vec<String>,
    /// Whether it belongs at the end of a line.
    pub is_trailing: bool,
    /// Its line in the script, if it is to be written even when what it is about is not.
    pub line: Option<usize>,
}

/// A value at the head of the file.
pub struct Parameter {
    pub name: Name,
    pub value: Value,
    pub role: Role,
}

/// Whether the Customizer shows a parameter.
pub enum Role {
    /// An empty `group` is none.
    Offered {
        description: String,
        group: Name,
        widget: Widget,
    },
    /// The author has hidden it. It can still be changed.
    Hidden {
        description: String,
    },
    Fixed {
        description: String,
        explanation: String,
    },
}

/// The control that the Customizer gives a parameter.
pub enum Widget {
    /// The one that the type of its value implies.
    Plain,
    SpinBox {
        step: f64,
    },
    Slider {
        low: f64,
        step: f64,
        high: f64,
    },
    DropDown(Vec<Value>),
}

/// A function or a module.
pub struct Definition<F> {
    pub name: Name,
    /// What the converter has to say of it.
    pub comment: Option<String>,
    pub formals: Vec<Formal>,
    pub body: Body<F>,
}

/// A parameter of a definition.
#[derive(Clone)]
pub struct Formal {
    pub variable: VariableId,
    /// It names no other formal.
    pub default: Option<Expr>,
}

/// What a definition gives.
pub enum Body<F> {
    Function(Expr),
    Module(Statement<F>),
    /// A function that gives this long list. It is written last, out of the reader's way.
    Table(Vec<Value>),
}

impl<F> Definition<F> {
    /// What its body names, apart from its own formals.
    pub fn free(&self) -> References {
        let mut free = match &self.body {
            Body::Function(expr) => expr.free.clone(),
            Body::Module(statement) => statement.free.clone(),
            Body::Table(_) => References::default(),
        };
        for formal in &self.formals {
            free.bind(formal.variable);
            if let Some(default) = &formal.default {
                free.include(&default.free);
            }
        }
        free
    }
}

impl<F> File<F> {
    /// All that the top-level statements name, directly or through other things, and the constants
    /// that the author has commented on.
    pub fn live(&self) -> References {
        let constants = self.constants.iter().map(|each| Reference::Variable(each.variable));
        let commented = constants.filter(|constant| self.comments.insist_on(*constant));
        self.reach(self.checks.free.iter().chain(self.scene.free.iter()).chain(commented))
    }

    /// `roots`, and all that they name through constants, definitions and helpers.
    pub fn reach(&self, roots: impl IntoIterator<Item = Reference>) -> References {
        let constants: FxHashMap<VariableId, &Expr> = self
            .constants
            .iter()
            .map(|constant| (constant.variable, &constant.value))
            .collect();
        let mut live = References::default();
        let mut pending = Vec::from_iter(roots);
        while let Some(reference) = pending.pop() {
            if !live.insert(reference) {
                continue;
            }
            match reference {
                Reference::Variable(variable) => {
                    if let Some(value) = constants.get(&variable) {
                        pending.extend(value.free.iter());
                    }
                }
                Reference::Definition(definition) => {
                    pending.extend(self.definitions[definition].free().iter());
                }
                Reference::Helper(helper) => {
                    pending.extend(helper.needs().iter().copied().map(Reference::Helper));
                    if helper.reads_tolerance() {
                        pending.push(Reference::Variable(self.tolerance));
                    }
                }
                Reference::Children => {}
            }
        }
        live
    }
}

impl Comments {
    /// Those that are about `subject`.
    pub fn on(&self, subject: Reference) -> &[CommentId] {
        self.about.get(&subject).map_or(&[], Vec::as_slice)
    }

    /// Whether one of them must be written.
    fn insist_on(&self, subject: Reference) -> bool {
        self.on(subject).iter().any(|&id| self.all[id].line.is_some())
    }
}
