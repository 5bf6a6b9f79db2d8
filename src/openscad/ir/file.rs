//! A whole file: its parameters, constants, definitions and top-level statements.

use super::{
    Arena, Assignment, DefinitionId, Expr, Name, Reference, References, Statement, VariableId,
};
use crate::eval::Value;
use rustc_hash::FxHashMap;

/// A program. It may hold constants and definitions that nothing uses: see [`Self::live`].
pub struct File<F> {
    /// The name of the file that it was converted from.
    pub source: String,
    /// How far the sides of a circle may stray from it, for the helper that counts them.
    pub tolerance: f64,
    pub variables: Arena<VariableId, Name>,
    pub parameters: Vec<(VariableId, Parameter)>,
    pub constants: Vec<Assignment>,
    pub checks: Statement<F>,
    pub scene: Statement<F>,
    pub definitions: Arena<DefinitionId, Definition<F>>,
}

/// A value at the head of the file.
pub struct Parameter {
    pub name: Name,
    pub value: Value,
    pub role: Role,
}

/// Whether the Customizer shows a parameter.
pub enum Role {
    Offered { description: String, widget: Widget },
    Fixed { explanation: String },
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
    pub comment: Option<String>,
    pub formals: Vec<Formal>,
    pub body: Body<F>,
}

/// A parameter of a definition.
#[derive(Clone)]
pub struct Formal {
    pub variable: VariableId,
    pub default: Option<Value>,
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
        }
        free
    }
}

impl<F> File<F> {
    /// All that the top-level statements name, directly or through constants and definitions.
    pub fn live(&self) -> References {
        let constants: FxHashMap<VariableId, &Expr> = self
            .constants
            .iter()
            .map(|constant| (constant.variable, &constant.value))
            .collect();
        let mut live = References::default();
        let mut pending = Vec::from_iter(self.checks.free.iter().chain(self.scene.free.iter()));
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
                Reference::Helper(_) | Reference::Children => {}
            }
        }
        live
    }
}
