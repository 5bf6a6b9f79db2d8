//! A `for` that does nothing until an item passes its tests, and then returns or breaks.
//!
//! It is written as the list of the items that pass. What the script does with the one that it
//! finds is then an ordinary branch after the loop, on whether that list has a first item.

use super::liveness::live_in;
use super::{Body, Loop};
use crate::eval::{Form, Term, Value};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependency};
use crate::openscad::analysis::geometry::Geometry;
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::state::AbstractState;
use crate::openscad::analysis::symbolic::{Item, Symbolic};
use crate::openscad::analysis::terms::{Arm, Flow, has_return};
use crate::openscad::analysis::types::Type;
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{BinaryOp, ElementKind, Expr, ExprKind};
use crate::openscad::ir::{Function, Reference, StatementKind};

/// The body of such a loop.
pub struct Search<'a> {
    steps: Vec<Step<'a>>,
    /// What runs for the item that is found, without the `break`.
    found: Vec<&'a Term>,
}

/// One thing that is done for each item.
#[derive(Clone, Copy)]
enum Step<'a> {
    Assign(&'a Term),
    /// An `if` that ends the turn unless its condition is as `wanted`.
    Test {
        statement: &'a Term,
        condition: &'a Term,
        wanted: bool,
    },
}

impl<'a> Search<'a> {
    /// `None` if `body` is not that of a search.
    fn of(body: &'a Term) -> Option<Self> {
        let mut steps = Vec::new();
        let mut block = effective(body);
        while let Some((&statement, rest)) = block.split_first() {
            block = match &statement.form {
                Form::Assign { .. } | Form::Unpack { .. } => {
                    steps.push(Step::Assign(statement));
                    rest.to_vec()
                }
                Form::If { condition, then, otherwise } if effective(otherwise).is_empty() => {
                    let then = effective(then);
                    let skips = matches!(then[..], [only] if matches!(only.form, Form::Continue));
                    steps.push(Step::Test { statement, condition, wanted: !skips });
                    let onward = match rest {
                        _ if skips => rest.to_vec(),
                        [] => then,
                        _ => return None,
                    };
                    if let Some(found) = ending_loop(&onward) {
                        let leaves = |step: &Step| step.term().ends_turn || has_return(step.term());
                        return (!steps.iter().any(leaves)).then_some(Self { steps, found });
                    }
                    onward
                }
                _ => return None,
            };
        }
        None
    }

    /// The terms that are run for each item, in order. `body` must be that of a search.
    pub fn tests_of(body: &'a Term) -> Vec<&'a Term> {
        let search = Self::of(body).expect("it is a search");
        search.steps.iter().map(|step| step.term()).collect()
    }
}

impl<'a> Step<'a> {
    fn term(self) -> &'a Term {
        match self {
            Self::Assign(term) | Self::Test { condition: term, .. } => term,
        }
    }
}

/// The statements of `block` that do anything.
fn effective(block: &Term) -> Vec<&Term> {
    let mut statements = block.statements();
    statements.retain(|statement| statement.as_value() != Some(&Value::Done));
    statements
}

/// `block` without its `break`, if it surely ends the loop at its last statement or by a `return`.
fn ending_loop<'a>(block: &[&'a Term]) -> Option<Vec<&'a Term>> {
    let kept = match block.split_last()? {
        (last, before) if matches!(last.form, Form::Break) => before,
        (last, _) if matches!(last.form, Form::Return { .. }) => block,
        _ => return None,
    };
    kept.iter().all(|term| !term.ends_turn).then(|| kept.to_vec())
}

/// Whether `check` is more than comments.
fn may_fail(check: &Geometry) -> bool {
    matches!(check.kind, StatementKind::Assert(_) | StatementKind::Instance { .. })
        || check.kind.children().into_iter().any(may_fail)
}

impl<'a> Analyser<'a> {
    /// If `source` is a search, runs its tests, and gives whether an item passes and what is then
    /// left to do.
    pub(super) fn search(&mut self, source: Loop<'a>) -> Attempt<Option<(Data, Arm<'a>)>> {
        let (Some(pattern), Body::Statement(body)) = (source.pattern, source.body) else {
            return Ok(None);
        };
        let is_candidate = source.breaks && !self.division.is_static(Dependency::Loop(source.span));
        let Some(search) = is_candidate.then(|| Search::of(body)).flatten() else {
            return Ok(None);
        };
        let tests = Loop {
            body: Body::Tests(body),
            breaks: false,
            returns: false,
            ..source
        };
        let Some(matches) = self.matching_items(tests)? else { return Ok(None) };
        let (any, first) = self.first_of("matches", matches);
        let unknown = Symbolic::unknown(source.dependencies(), source.span, Reason::LastTurn);
        for name in tests.assigned().into_keys() {
            self.store(source.span).insert(name.clone(), unknown.clone());
        }
        let assignments = search.steps.iter().filter_map(|step| match step {
            Step::Assign(term) => Some(*term),
            Step::Test { .. } => None,
        });
        let arm = Arm {
            binding: Some((pattern, first.into())),
            statements: assignments.chain(search.found).collect(),
            result: None,
        };
        Ok(Some((any, arm)))
    }

    /// Holds `list` under `name`, and gives whether it has a first item, and that item.
    pub(super) fn first_of(&mut self, name: &str, list: Data) -> (Data, Data) {
        let list = self.variables.hold(name, self.context.scope(), list);
        let ty = list.ty.item(&list.dependencies);
        let first = Data::derived(list.expr.item(&Expr::int(0)), ty, [&list]);
        let any = Function::Len
            .call([list.expr.clone()])
            .binary(BinaryOp::Gt, &Expr::int(0));
        (Data::derived(any, Type::Bool, [&list]), first)
    }

    /// `found` as data, if the loop that made it can go on past its first item unnoticed. The loop
    /// began in the state `before`, less the checks.
    pub(super) fn if_harmless(&self, found: Symbolic, before: &AbstractState) -> Option<Data> {
        let Symbolic::Data(found @ Data { known: None, .. }) = found else { return None };
        let asserts = |helper| is_called_for_each(&found.expr, helper);
        let is_harmless = self.scene_is_as(before)
            && !self.state.checks.iter().any(may_fail)
            && ![Helper::Steps, Helper::Spaced].into_iter().any(asserts)
            && Symbolic::same(self.state.segments.as_ref(), before.segments.as_ref());
        is_harmless.then_some(found)
    }

    /// The list of all the items that pass `tests`. The script stops at the first, so this is
    /// `None` if testing the later ones could have any effect, or depends on the earlier ones.
    fn matching_items(&mut self, tests: Loop<'a>) -> Attempt<Option<Data>> {
        let targets = tests.targets().into_iter().map(|target| &target.text);
        let live = live_in(self.program, &tests.terms()[1..], targets.collect());
        if tests.assigned().into_keys().any(|name| live.contains(name)) {
            return Ok(None);
        }
        let before = self.snapshot(tests.span)?;
        self.state.checks.clear();
        let Flow::Collected(items) = self.run_loop(tests)? else {
            unreachable!("tests give the items that pass them");
        };
        let matches = self.if_harmless(Symbolic::list(items), &before);
        self.state = before;
        Ok(matches)
    }

    /// Runs the tests in `body` for one `item`.
    pub(super) fn run_tests(&mut self, body: &'a Term, item: &Symbolic) -> Attempt<Flow> {
        let search = Search::of(body).expect("it is a search");
        self.passing(&search.steps, item).map(Flow::Collected)
    }

    /// `item`, if it gets through `steps`.
    fn passing(&mut self, steps: &[Step<'a>], item: &Symbolic) -> Attempt<Vec<Item>> {
        for (position, &step) in steps.iter().enumerate() {
            let Step::Test { statement, condition, wanted } = step else {
                self.run(step.term())?;
                continue;
            };
            let rest = |this: &mut Self| this.passing(&steps[position + 1..], item);
            let test =
                |this: &mut Self| this.collect_if(condition, wanted, &rest).map(Flow::Collected);
            let Flow::Collected(items) = self.with_comments(statement, test)? else {
                unreachable!("a test gives items");
            };
            return Ok(items);
        }
        Ok(vec![Item::One(item.clone())])
    }
}

/// Whether the comprehension `matches` calls `helper` for each item, and not just for its list.
fn is_called_for_each(matches: &Expr, helper: Helper) -> bool {
    let ExprKind::List(elements) = &matches.kind else { return false };
    elements.iter().any(|element| match &element.kind {
        ElementKind::For { body, .. } => body.free.contains(Reference::Helper(helper)),
        _ => false,
    })
}
