//! The evaluator that `build` and `run` use: a register machine with its variables in slots.
//!
//! `compile` turns each function and each file's top level into a chunk of `code`, and gives each
//! instruction the number of steps that the rules would take for it; `loops` is its part for loops
//! and comprehensions. `simple` runs the commonest instructions in a tight loop, and stops at any
//! other, which `vm` then runs in full. Calls live on the machine's own stack, so recursion in a
//! script is no recursion here.

mod code;
mod compile;
mod loops;
mod simple;
mod vm;

use super::params::Parameter;
use super::{Outcome, State};
use crate::diagnostic::Result;
use vm::Vm;

/// Runs the program to its end.
pub fn run(mut state: State) -> Result<Outcome> {
    let cancel = &state.settings.cancel;
    let chunks = compile::program(state.program);
    let mut vm = Vm::new(&mut state, &chunks);
    let steps = vm.run()?;
    let store = vm.into_store();
    let outcome = state.finish(store, steps);
    // The search for slips gives up in silence when it is cancelled.
    cancel.check()?;
    Ok(outcome)
}

/// The parameters that a run declares before it ends, well or badly.
pub fn parameters(mut state: State) -> Vec<Parameter> {
    let chunks = compile::program(state.program);
    _ = Vm::new(&mut state, &chunks).run();
    state.parameters
}
