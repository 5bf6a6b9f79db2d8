//! An `if` that only moves or colours a shape, as one transform whose amount is chosen.
//!
//! Written as an `if`, the shape would stand in both branches, and each option would double it.

use crate::openscad::ir::{Argument, StatementKind};
use crate::openscad::ir::{Assignment, CommentId, Expr, Module, ModuleCall, Statement};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How many transforms each branch may have.
const MOST_LINKS: usize = 8;

/// A statement as transforms of another.
pub struct Transformed<'f, F> {
    /// Outermost first.
    pub calls: Vec<ModuleCall>,
    pub shape: &'f Statement<F>,
    /// Those of the statements in between, which are not written.
    pub comments: Vec<CommentId>,
}

/// What has been found of each `if`, by its identity.
pub struct Choices<'f, F>(FxHashMap<*const (), Option<Rc<Transformed<'f, F>>>>);

impl<'f, F> Choices<'f, F> {
    /// With nothing found yet.
    pub fn new() -> Self {
        Self(FxHashMap::default())
    }

    /// `statement` as transforms, if it is an `if` whose branches are transforms of one shape.
    pub fn of(&mut self, statement: &'f Statement<F>) -> Option<Rc<Transformed<'f, F>>> {
        let StatementKind::If { condition, then, otherwise } = &statement.kind else { return None };
        if let Some(known) = self.0.get(&statement.identity()) {
            return known.clone();
        }
        let found = self.joined(condition, [then, otherwise]).map(Rc::new);
        self.0.insert(statement.identity(), found.clone());
        found
    }

    fn joined(
        &mut self,
        condition: &Expr,
        branches: [&'f Statement<F>; 2],
    ) -> Option<Transformed<'f, F>> {
        let [then, otherwise] = branches.map(|branch| self.peelings(branch));
        let (then, otherwise) = then.iter().find_map(|one| {
            Some((one, otherwise.iter().find(|other| other.shape.is(one.shape))?))
        })?;
        let calls = match (&then.calls[..], &otherwise.calls[..]) {
            ([one], [other]) if one.module == other.module && have_like_arguments(one, other) => {
                vec![chosen(condition, one, other)]
            }
            (ones, others) => {
                let mut calls = Vec::new();
                for call in ones {
                    calls.push(chosen(condition, call, &neutral(call)?));
                }
                for call in others {
                    calls.push(chosen(condition, &neutral(call)?, call));
                }
                calls
            }
        };
        let comments = [&then.comments[..], &otherwise.comments].concat();
        (1..=2 * MOST_LINKS).contains(&calls.len()).then_some(Transformed {
            calls,
            shape: then.shape,
            comments,
        })
    }

    /// Each way to see `branch` as transforms of a shape, from the fewest to the most.
    fn peelings(&mut self, branch: &'f Statement<F>) -> Vec<Transformed<'f, F>> {
        let mut all = vec![Transformed { calls: Vec::new(), shape: branch, comments: Vec::new() }];
        let mut lets: Vec<Assignment> = Vec::new();
        while all.len() <= MOST_LINKS {
            let outer = all.last().expect("it starts with one");
            let mut comments = [&outer.comments[..], &outer.shape.comments.borrow()].concat();
            let (calls, shape) = match &outer.shape.kind {
                StatementKind::Instance { calls, children }
                    if children.len() == 1 && calls.iter().all(|call| neutral(call).is_some()) =>
                {
                    (calls.clone(), &children[0])
                }
                StatementKind::Let(assignments, body) => {
                    lets.extend(assignments.iter().cloned());
                    (Vec::new(), body)
                }
                _ => {
                    let Some(inner) = self.of(outer.shape) else { break };
                    comments.extend(&inner.comments);
                    (inner.calls.clone(), inner.shape)
                }
            };
            let closed = calls.into_iter().map(|call| closed(call, &lets));
            let calls = outer.calls.iter().cloned().chain(closed).collect();
            all.push(Transformed { calls, shape, comments });
        }
        // The shape is written outside the branch, where its variables do not reach.
        all.retain(|each| !lets.iter().any(|one| each.shape.free.has_variable(one.variable)));
        all
    }
}

/// `call`, with a `let` of those of `lets` that each argument needs.
fn closed(mut call: ModuleCall, lets: &[Assignment]) -> ModuleCall {
    for argument in &mut call.arguments {
        let needed = Assignment::needed_by(lets, &argument.value.free);
        argument.value = argument.value.with_needed_lets(needed);
    }
    call
}

fn have_like_arguments(one: &ModuleCall, other: &ModuleCall) -> bool {
    let names = |call: &ModuleCall| Vec::from_iter(call.arguments.iter().map(|each| each.name));
    names(one) == names(other)
}

/// The call like `call` that changes nothing, if there is one.
fn neutral(call: &ModuleCall) -> Option<ModuleCall> {
    let axes = |amount: &Argument| amount.value.written_items().map(|items| items.len());
    let numbers = |count, number| Expr::list(std::iter::repeat_n(Expr::int(number), count));
    let amounts = match (call.module, &call.arguments[..]) {
        (Module::Translate | Module::Mirror, [by]) => vec![numbers(axes(by).unwrap_or(3), 0)],
        (Module::Rotate | Module::Scale, [by]) => {
            let number = i32::from(call.module == Module::Scale);
            vec![axes(by).map_or(Expr::int(number), |count| numbers(count, number))]
        }
        (Module::Rotate, [_, _]) => vec![Expr::int(0), Expr::list([0, 0, 1].map(Expr::int))],
        (Module::Multmatrix, [_]) => {
            let row = |row| Expr::list((0..4).map(|column| Expr::int(i32::from(column == row))));
            vec![Expr::list((0..3).map(row))]
        }
        (Module::Color, [_]) => vec![Expr::undef()],
        _ => return None,
    };
    let pairs = call.arguments.iter().zip(amounts);
    let arguments = pairs.map(|(argument, value)| Argument { value, ..argument.clone() });
    Some(ModuleCall { module: call.module, arguments: arguments.collect() })
}

/// The call that is `then` or `otherwise`, which have like arguments.
fn chosen(condition: &Expr, then: &ModuleCall, otherwise: &ModuleCall) -> ModuleCall {
    let pairs = then.arguments.iter().zip(&otherwise.arguments);
    let arguments = pairs.map(|(one, other)| Argument {
        value: chosen_amount(condition, &one.value, &other.value),
        ..one.clone()
    });
    ModuleCall { module: then.module, arguments: arguments.collect() }
}

/// Of two vectors that differ along one axis, only that number is chosen.
fn chosen_amount(condition: &Expr, then: &Expr, otherwise: &Expr) -> Expr {
    if let (Some(ones), Some(others)) = (then.written_items(), otherwise.written_items())
        && ones.len() == others.len()
        && ones.iter().zip(&others).filter(|(a, b)| !a.is_same_as(b)).count() == 1
    {
        return Expr::list(ones.iter().zip(&others).map(|(a, b)| condition.conditional(a, b)));
    }
    condition.conditional(then, otherwise)
}
