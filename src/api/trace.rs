//! A run, one reduction step at a time.

use super::{Design, Error, Options, Script, Value};
use crate::diagnostic::{Cause, Problem};
use crate::eval::stepper::{self, Stepper, Stuck};
use crate::eval::{self, Outcome};
use crate::syntax::Printer;
use std::fmt;
use std::sync::mpsc::{Receiver, channel};

/// The bytes of a stuck term that its error shows.
const STUCK_TERM_BYTES: usize = 100;

/// One reduction step, and the configuration that it led to.
pub struct Step<'a> {
    number: u64,
    taken: &'a stepper::Step,
    stepper: &'a dyn Configuration,
    output: &'a [String],
}

/// A term of the core language. It is displayed as a term file spells it.
#[derive(Clone, Debug)]
pub struct Term(eval::Term);

/// What a [`Step`] reads of the stepper. As a trait, it keeps the stepper's own lifetime out of the
/// public type.
trait Configuration {
    fn congruences(&self, most: usize) -> Vec<String>;
    fn depth(&self) -> usize;
    fn term(&self) -> eval::Term;
    fn store(&self) -> Vec<(String, Value)>;
    fn locals(&self) -> Option<Vec<(String, Value)>>;
}

impl Configuration for Stepper<'_> {
    fn congruences(&self, most: usize) -> Vec<String> {
        let mut innermost: Vec<String> = self.congruences().rev().take(most).collect();
        innermost.reverse();
        innermost
    }

    fn depth(&self) -> usize {
        self.congruences().len()
    }

    fn term(&self) -> eval::Term {
        self.term()
    }

    fn store(&self) -> Vec<(String, Value)> {
        Value::of_store(&self.store())
    }

    fn locals(&self) -> Option<Vec<(String, Value)>> {
        self.locals().map(|locals| Value::of_store(&locals))
    }
}

impl Script {
    /// Runs the script by the reduction rules, and shows each step to `on_step`. It gives what
    /// [`Self::run`] gives, far more slowly. To stop early, use [`Options::cancel`].
    ///
    /// The error for a term that no rule reduces names the step and the premise that failed.
    pub fn trace(
        &self,
        options: &Options,
        mut on_step: impl FnMut(&Step) + Send,
    ) -> Result<Design, Error> {
        let (sender, printed) = channel();
        let mut on_print = |line: &str| _ = sender.send(line.to_owned());
        self.run_on(options, &mut on_print, move |state| {
            step_through(Stepper::new(state), &printed, &mut on_step)
        })
    }
}

fn step_through(
    mut stepper: Stepper,
    printed: &Receiver<String>,
    on_step: &mut impl FnMut(&Step),
) -> Result<Outcome, Problem> {
    let mut number = 1;
    while let Some(taken) = stepper.step().map_err(|stuck| explained(stuck, number))? {
        let output: Vec<String> = printed.try_iter().collect();
        on_step(&Step { number, taken: &taken, stepper: &stepper, output: &output });
        number += 1;
    }
    Ok(stepper.finish())
}

fn explained(Stuck { mut problem, term, premise }: Stuck, number: u64) -> Problem {
    if !matches!(problem.cause, Cause::OutOfSteps | Cause::Cancelled) {
        let term = Term(term).abbreviated(STUCK_TERM_BYTES);
        problem.0.message += &format!("\nstuck at step {number} on {term}");
        problem.0.message += &format!("\nfailed premise: {premise}");
    }
    problem
}

impl Step<'_> {
    /// From 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The name of the rule that applied.
    pub fn rule(&self) -> &str {
        &self.taken.rule
    }

    /// How many congruence rules led to the place where it applied.
    pub fn depth(&self) -> usize {
        self.stepper.depth()
    }

    /// The names of those, outermost first; only the innermost if there are more than `most`.
    pub fn congruences(&self, most: usize) -> Vec<String> {
        self.stepper.congruences(most)
    }

    /// The term that the rule rewrote.
    pub fn before(&self) -> Term {
        Term(self.taken.before.clone())
    }

    /// What it became.
    pub fn after(&self) -> Term {
        Term(self.taken.after.clone())
    }

    /// The whole program after the step.
    pub fn term(&self) -> Term {
        Term(self.stepper.term())
    }

    /// The variables that the step gave a value.
    pub fn changes(&self) -> Vec<(String, Value)> {
        Value::of_store(&self.taken.written)
    }

    /// The main file's variables after the step, in the order written.
    pub fn store(&self) -> Vec<(String, Value)> {
        self.stepper.store()
    }

    /// The variables of the innermost call, if one is running.
    pub fn locals(&self) -> Option<Vec<(String, Value)>> {
        self.stepper.locals()
    }

    /// The lines that the step printed.
    pub fn output(&self) -> &[String] {
        self.output
    }
}

impl Term {
    /// Its text, cut short with `…` if that is longer than `bytes`. The rest costs no time.
    pub fn abbreviated(&self, bytes: usize) -> String {
        Printer { width: bytes }.text(&self.0)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Step({}, {})", self.number, self.rule())
    }
}
