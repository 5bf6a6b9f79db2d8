//! The small-step machine over ⟨term, store⟩. `rules.rs` holds the rules, in the order of
//! `docs/semantics.md`, `loops.rs` those of loops and comprehensions, and `names.rs` their names;
//! this file finds the place where one applies.
//!
//! The term is kept open at that place, as a focus inside a stack of holes, so a step does not
//! search from the root and deep recursion needs no deep stack. Each hole is one use of a
//! congruence rule.

mod loops;
mod names;
mod rules;

use super::{Outcome, State};
use crate::diagnostic::{Problem, Result, Span};
use crate::eval::{Form, Term, Value};
use crate::syntax::Name;

/// The values of one scope's variables, by slot.
type Store = Vec<Option<Value>>;

/// A term whose first operands have been reduced to these values.
#[derive(Clone)]
struct Hole {
    term: Term,
    values: Vec<Value>,
}

/// A function that is running.
struct Activation {
    call: Term,
    function: usize,
    locals: Store,
}

/// A run that goes one rule at a time.
pub struct Stepper<'a> {
    pub state: State<'a>,
    focus: Term,
    context: Vec<Hole>,
    /// One for each file.
    globals: Vec<Store>,
    calls: Vec<Activation>,
    written: Vec<(Name, Value)>,
    steps: u64,
}

/// One use of a rule.
pub struct Step {
    /// The rule that applied, inside the congruences of [`Stepper::congruences`].
    pub rule: String,
    pub before: Term,
    pub after: Term,
    /// The variables that it gave a value.
    pub written: Vec<(Name, Value)>,
}

/// No rule applies.
pub struct Stuck {
    pub problem: Problem,
    pub term: Term,
    /// What the rule for such a term asks.
    pub premise: String,
}

impl Hole {
    /// The term as it now stands, with `focus` in the hole.
    fn filled(&self, focus: Option<Term>) -> Term {
        let reduced = self.values.iter().zip(self.term.children());
        let reduced = reduced.map(|(value, old)| Term::value(value.clone(), old.span));
        self.term.with_children(reduced.chain(focus))
    }
}

impl<'a> Stepper<'a> {
    /// A machine at the start of the main file.
    pub fn new(state: State<'a>) -> Self {
        let units = &state.program.units;
        Self {
            focus: units[0].term.clone(),
            context: Vec::new(),
            globals: units.iter().map(|unit| vec![None; unit.variables.count()]).collect(),
            calls: Vec::new(),
            written: Vec::new(),
            steps: 0,
            state,
        }
    }

    /// `None` once the term is a value.
    pub fn step(&mut self) -> Result<Option<Step>, Stuck> {
        let Some(mut redex) = self.find_redex() else { return Ok(None) };
        self.steps += 1;
        let reduced = self.allow_step(redex.term.span).and_then(|()| self.apply(&mut redex));
        match reduced {
            Ok((rule, after)) => {
                self.focus = after.clone();
                Ok(Some(Step {
                    rule,
                    before: redex.filled(None),
                    after,
                    written: std::mem::take(&mut self.written),
                }))
            }
            Err(mut problem) => {
                problem.0.calls = self
                    .calls
                    .iter()
                    .rev()
                    .filter_map(|running| running.call.call_site())
                    .collect();
                Err(Stuck {
                    problem: self.state.program.blame_missing_return(problem),
                    term: redex.filled(None),
                    premise: names::premise(self.state.program, &redex),
                })
            }
        }
    }

    fn allow_step(&self, span: Span) -> Result<()> {
        if self.steps > self.state.settings.max_steps {
            return Err(self.state.out_of_steps().at(span));
        }
        self.state.settings.cancel.check().map_err(|problem| problem.at(span))
    }

    /// Moves on to the leftmost term whose operands are as reduced as its rule needs.
    fn find_redex(&mut self) -> Option<Hole> {
        loop {
            let mut hole = match self.focus.as_value() {
                Some(value) => {
                    let mut hole = self.context.pop()?;
                    hole.values.push(value.clone());
                    hole
                }
                None => Hole { term: self.focus.clone(), values: Vec::new() },
            };
            if let Some(operand) = rules::next_operand(&hole) {
                self.focus = operand.clone();
                self.context.push(hole);
                continue;
            }
            // `for` takes a range as it is, and never makes a list of it.
            if let Some(outer) = self.context.pop_if(|outer| {
                matches!(&outer.term.form, Form::For { over, .. } if is_range(over))
                    && is_range(&hole.term)
            }) {
                hole = Hole {
                    term: outer.filled(Some(hole.filled(None))),
                    values: Vec::new(),
                };
            }
            return Some(hole);
        }
    }

    /// The rules that led to the last step's place, outermost first.
    pub fn congruences(&self) -> impl DoubleEndedIterator<Item = String> + ExactSizeIterator {
        self.context
            .iter()
            .map(|hole| names::congruence(self.state.program, hole))
    }

    /// The whole term as it now stands.
    pub fn term(&self) -> Term {
        self.context
            .iter()
            .rev()
            .fold(self.focus.clone(), |inner, hole| hole.filled(Some(inner)))
    }

    /// The main file's variables, in the order written.
    pub fn store(&self) -> Vec<(Name, Value)> {
        self.state.program.units[0].variables.with_values(&self.globals[0])
    }

    /// The variables of the innermost call, if one is running.
    pub fn locals(&self) -> Option<Vec<(Name, Value)>> {
        let running = self.calls.last()?;
        Some(
            self.state.program.functions[running.function]
                .locals
                .with_values(&running.locals),
        )
    }

    /// Ends the run, and looks for slips.
    pub fn finish(self) -> Outcome {
        let store = self.store();
        self.state.finish(store, self.steps)
    }
}

fn is_range(term: &Term) -> bool {
    matches!(term.form, Form::Binary { operator, .. } if operator.is_range())
}
