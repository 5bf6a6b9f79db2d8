//! Converts a script to OpenSCAD that keeps its parameters, names, loops and functions.
//!
//! The script is run with symbolic values. Everything starts open: parameters are unknown, loops are
//! summarised, functions become definitions. When something cannot be written, the run stops and says
//! what it depended on. The mildest of those is given up (a function is inlined, a loop unrolled, and
//! only last a parameter fixed), and the run starts again. Whatever is constant is worked out by the
//! real built-ins; `spelling.rs` says only how each is written.

mod all_turns;
mod branches;
mod calls;
mod expr;
mod figure;
mod functions;
mod history;
mod linear;
mod loops;
mod machine;
mod motion;
mod operations;
mod preamble;
mod reach;
mod reads;
mod spelling;
mod symbol;
mod turns;
mod walks;
mod write;

pub use preamble::parameter_names;

use super::flat;
use crate::diagnostic::Problem;
use crate::eval::{Host, Outcome, Program, Settings, State};
use machine::Machine;
use std::collections::BTreeMap;
use symbol::{Obstacle, Open, Stop};

/// Terms visited in all runs together. Past it, the flat model is written.
const EFFORT: u64 = 3_000_000;

/// What has been given up, and why.
type Closed = BTreeMap<Open, Obstacle>;

/// The text for the frame at `frame`, and a warning for each parameter that it does not offer.
pub fn convert(
    program: &Program,
    settings: &Settings,
    outcome: &Outcome,
    frame: usize,
    host: &mut dyn Host,
) -> (String, Vec<Problem>) {
    let (mut closed, mut effort) = (Closed::new(), EFFORT);
    loop {
        let mut machine =
            Machine::new(State::new(program, settings, host), outcome, &closed, effort);
        let result = machine.program(frame).and_then(|scene| write::file(&machine, &scene));
        effort = machine.effort;
        let obstacle = match result {
            Ok(text) => return (text, preamble::warnings(outcome, &closed, &program.sources)),
            Err(Stop::Blocked(obstacle)) => obstacle,
            Err(Stop::Recursion) => Obstacle {
                opens: [].into(),
                span: Default::default(),
                reason: "steers a recursion",
            },
        };
        let mut still_open = obstacle
            .opens
            .iter()
            .filter(|open| !closed.contains_key(open))
            .peekable();
        let Some(mildest) = still_open.peek().map(|open| std::mem::discriminant(*open)) else {
            for parameter in 0..outcome.parameters.len() {
                closed.entry(Open::Parameter(parameter)).or_insert(obstacle.clone());
            }
            let text = preamble::fixed_only(outcome, &closed, &program.sources)
                + &flat::write(outcome, &outcome.frames[frame]);
            return (text, preamble::warnings(outcome, &closed, &program.sources));
        };
        let given_up: Vec<Open> = still_open
            .copied()
            .filter(|open| std::mem::discriminant(open) == mildest)
            .collect();
        closed.extend(given_up.into_iter().map(|open| (open, obstacle.clone())));
    }
}
