//! Whether the script's count of segments can be the file's `$fn`.
//!
//! A `$fn` that a call is given reaches all that is inside that call, through modules too. So the
//! count can go unsaid only if nothing that needs it is inside a call with another count.

use crate::openscad::ir::{Argument, Body, ExprKind, File, Module, ModuleCall, Reference};
use crate::openscad::ir::{References, Statement, StatementKind, VariableId};
use rustc_hash::FxHashSet;

/// Whether `argument` is `$fn = segments`.
pub fn passes_on(argument: &Argument, segments: VariableId) -> bool {
    argument.name == Some("$fn")
        && matches!(argument.value.kind, ExprKind::Variable(variable) if variable == segments)
}

/// The constant that can be written as `$fn`, if there is one.
pub fn inherited_segments<F>(file: &File<F>, live: &References) -> Option<VariableId> {
    let segments = file.segments.filter(|&segments| live.has_variable(segments))?;
    let mut pending: Vec<&Statement<F>> = vec![&file.checks, &file.scene];
    for reference in live.iter() {
        if let Reference::Definition(id) = reference
            && let Body::Module(body) = &file.definitions[id].body
        {
            pending.push(body);
        }
    }
    let mut seen = FxHashSet::default();
    let mut under_another = Vec::new();
    while let Some(statement) = pending.pop() {
        if !seen.insert(statement.identity()) {
            continue;
        }
        pending.extend(statement.kind.children());
        let StatementKind::Instance { calls, children } = &statement.kind else { continue };
        let Some(first) = calls.iter().position(|call| sets_another(call, segments)) else {
            continue;
        };
        let arguments = calls[first + 1..].iter().flat_map(|call| &call.arguments);
        under_another.extend(arguments.flat_map(|argument| argument.value.free.iter()));
        under_another.extend(children.iter().flat_map(|child| child.free.iter()));
    }
    let is_hidden = under_another.contains(&Reference::Children)
        || file.reach(under_another).has_variable(segments);
    (!is_hidden).then_some(segments)
}

/// A helper may set it inside, whatever it is given.
fn sets_another(call: &ModuleCall, segments: VariableId) -> bool {
    let is_another = |each: &Argument| each.name == Some("$fn") && !passes_on(each, segments);
    matches!(call.module, Module::Helper(_)) || call.arguments.iter().any(is_another)
}
