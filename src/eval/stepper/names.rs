//! What a trace calls the rules, and what it says when none applies.

use super::Hole;
use crate::eval::{Callee, Form, Program, Term, Value, builtins, operators};
use crate::syntax::{Ident, Operator, Stage};

/// The word that the names of a term's rules start with.
pub fn head<'a>(program: &Program, term: &'a Term) -> &'a str {
    match &term.form {
        Form::Call { callee, .. } if is_builtin(program, term, callee) => &callee.text,
        Form::Unary { operator, .. } | Form::Binary { operator, .. } => operator.name(),
        Form::Assign { .. } => "assign",
        Form::Unpack { .. } => "unpack",
        Form::Break => "break",
        Form::Continue => "continue",
        Form::Comprehension { .. } => "comprehension",
        Form::Record { .. } => "record",
        Form::Field { .. } => "field",
        Form::UnderWay { stage: Stage::Turn, .. } => "turn",
        Form::UnderWay { stage: Stage::Collect, .. } => "collect",
        Form::UnderWay { stage: Stage::Yield, .. } => "yield",
        Form::If { .. } => "if",
        Form::For { .. } => "for",
        Form::And { .. } => "and",
        Form::Or { .. } => "or",
        Form::List { .. } => "list",
        Form::Return { .. } => "return",
        Form::Param { .. } => "param",
        // Of these, all but a call are stuck only when the steps have run out.
        Form::Call { .. }
        | Form::Value(_)
        | Form::Seq { .. }
        | Form::Deref { .. }
        | Form::While { .. }
        | Form::Function { .. }
        | Form::Use { .. }
        | Form::Frame { .. } => "call",
    }
}

/// A script's function hides a built-in of its name.
fn is_builtin(program: &Program, call: &Term, name: &Ident) -> bool {
    builtins::exists(&name.text) && !matches!(program.callee(call), Some(Callee::Function(..)))
}

/// The name of the congruence that leads into a hole.
pub fn congruence(program: &Program, Hole { term, values }: &Hole) -> String {
    let suffix = match (&term.form, values.first()) {
        (Form::Seq { .. }, _) => return "sequence".into(),
        (Form::Frame { .. }, _) => return "frame".into(),
        (Form::UnderWay { stage: Stage::Turn | Stage::Collect, .. }, _) => "",
        (Form::Binary { operator, .. }, Some(left)) if operators::is_arithmetic(*operator) => {
            match left {
                Value::Real(_) => "RightReal",
                _ if left.as_int().is_some() => "RightInt",
                _ => "Right",
            }
        }
        (Form::Binary { .. } | Form::And { .. } | Form::Or { .. }, None) => "Left",
        (Form::Binary { .. } | Form::And { .. } | Form::Or { .. }, Some(_)) => "Right",
        _ => "Resolve",
    };
    format!("{}{suffix}", head(program, term))
}

/// The name of the rule that stores `value`.
pub fn assignment(value: &Value) -> &'static str {
    match value {
        Value::Real(_) => "assignReal",
        Value::Str(_) => "assignStr",
        Value::Bool(_) => "assignBool",
        _ if value.as_int().is_some() => "assignInt",
        _ => "assignValue",
    }
}

/// The name of the rule by which a binary operator gave `result`.
pub fn operation(operator: Operator, result: &Value) -> String {
    let kind = match result {
        _ if !operators::is_arithmetic(operator) => "",
        Value::Real(_) => "Real",
        Value::Str(_) => "Str",
        Value::List(_) => "List",
        Value::Vector(_) => "Vector",
        _ => "Int",
    };
    format!("{}{kind}", operator.name())
}

/// What the rules for a stuck term ask of it.
pub fn premise(program: &Program, Hole { term, .. }: &Hole) -> String {
    use Operator::{Eq, Ge, Gt, Le, Lt, Ne};
    let name = head(program, term);
    match &term.form {
        Form::Deref { variable } => format!("[variable] needs `{variable}` to be in the store"),
        Form::If { .. } => "[ifTrue] and [ifFalse] need the condition to be a bool".into(),
        Form::Assign { .. } => "[assignInt], [assignReal], [assignStr], [assignBool] and \
            [assignValue] need a value other than `done`"
            .into(),
        Form::And { .. } | Form::Or { .. } => format!("[{name}True] and [{name}False] need bools"),
        Form::For { .. } => {
            "[forNext] and [forDone] need a list, a range of ints, a string or a vector".into()
        }
        Form::Unpack { .. } => "[unpack] needs a list or a vector as long as the pattern".into(),
        Form::Field { name, .. } => format!("[field] needs a value that has the field `{name}`"),
        Form::Binary { operator, .. } if operators::is_arithmetic(*operator) => format!(
            "[{name}Int] needs two int32 and [{name}Real] two real64, \
             with a result that is defined and fits"
        ),
        Form::Binary { operator: Gt | Ge | Lt | Le, .. } => format!("[{name}] needs two numbers"),
        Form::Binary { operator: Eq | Ne, .. } => format!("[{name}] needs two values of one type"),
        _ => format!("[{name}] needs operands of the number, types and range that it takes"),
    }
}
