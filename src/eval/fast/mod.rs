//! The evaluator that `build` and `run` use: a register machine with its variables in numbered slots.
//! Calls live on its own stack, so recursion in a script is no recursion here.

mod code;
mod compile;
mod simple;

use super::{Callee, Outcome, State, operators, params, variables};
use crate::diagnostic::{Problem, Result, Span};
use crate::eval::{Term, Value};
use crate::limits::{self, grouped};
use crate::syntax::Name;
use code::{Chunk, Op, Source};
use std::sync::Arc;

/// A chunk that is running, or waiting for one that it called.
#[derive(Clone, Copy)]
struct Activation<'a> {
    chunk: &'a Chunk<'a>,
    base: usize,
    next: usize,
    /// List items held by this call and all that wait below it.
    held: usize,
}

struct Machine<'a, 'b> {
    state: &'a mut State<'b>,
    /// The units' chunks, then the functions'.
    chunks: &'a [Chunk<'a>],
    /// Each unit's slots stay at the bottom for good, starting at these.
    unit_bases: Vec<usize>,
    slots: Vec<Option<Value>>,
    waiting: Vec<Activation<'a>>,
    /// How many of those that wait called a function, not a library.
    depth: usize,
    arguments: Vec<Value>,
}

pub fn run(mut state: State) -> Result<Outcome> {
    let (store, steps) = run_to_end(&mut state)?;
    Ok(state.finish(store, steps))
}

/// The parameters that a run declares before it ends, well or badly.
pub fn parameters(mut state: State) -> Vec<params::Parameter> {
    _ = run_to_end(&mut state);
    state.parameters
}

/// Gives the store and the number of steps.
fn run_to_end(state: &mut State) -> Result<(Vec<(Name, Value)>, u64)> {
    let program = state.program;
    let chunks = compile::program(program);
    let (mut unit_bases, mut slots) = (Vec::new(), Vec::new());
    for chunk in &chunks[..program.units.len()] {
        unit_bases.push(slots.len());
        slots.resize(slots.len() + chunk.slots as usize, None);
    }
    let mut machine = Machine {
        state,
        chunks: &chunks,
        unit_bases,
        slots,
        waiting: Vec::new(),
        depth: 0,
        arguments: Vec::new(),
    };
    let steps = machine.run().map_err(|problem| machine.with_calls(problem))?;
    let store = program.units[0]
        .variables
        .iter()
        .zip(machine.slots)
        .filter_map(|(name, value)| Some((name.clone(), value?)))
        .collect();
    Ok((store, steps))
}

impl<'a> Machine<'a, '_> {
    fn with_calls(&self, mut problem: Problem) -> Problem {
        let call = |caller: &Activation| caller.chunk.sites[caller.next - 1].call_site();
        problem.0.calls = self.waiting.iter().rev().filter_map(call).collect();
        problem
    }

    /// Gives the number of steps that the rules would take.
    fn run(&mut self) -> Result<u64> {
        let mut now = Activation { chunk: &self.chunks[0], base: 0, next: 0, held: 0 };
        let allowed = self.state.settings.max_steps.min(i64::MAX as u64) as i64;
        let mut fuel = allowed;
        loop {
            now.next = simple::run(now.chunk, &mut self.slots[now.base..], now.next, &mut fuel);
            let (instruction, site) = (now.chunk.code[now.next], now.chunk.sites[now.next]);
            now.next += 1;
            fuel -= i64::from(instruction.steps);
            if fuel < 0 {
                return Err(self
                    .state
                    .out_of_steps()
                    .at(now.chunk.loop_round(now.next - 1).unwrap_or(site.span)));
            }
            if let Op::Finish = instruction.op {
                let Some(caller) = self.waiting.pop() else { return Ok((allowed - fuel) as u64) };
                self.state.leave_library();
                now = caller;
            } else {
                self.execute(instruction.op, site, &mut now)?;
            }
        }
    }

    /// A temporary is used up; a variable that has no value here is looked for at the top level.
    fn read(&mut self, source: Source, term: &Term, now: &Activation) -> Result<Value> {
        let slot = match source {
            Source::Constant(index) => return Ok(now.chunk.constants[index as usize].clone()),
            Source::Slot(slot) => slot as usize,
        };
        let Some(name) = now.chunk.variables.get_index(slot) else {
            return Ok(self.slots[now.base + slot].take().unwrap_or(Value::Done));
        };
        let global = || {
            self.slots[self.unit_bases[now.chunk.unit] + now.chunk.globals[slot]? as usize].clone()
        };
        match self.slots[now.base + slot].clone().or_else(global) {
            Some(value) => Ok(value),
            None => {
                let assigned = now.chunk.variables.iter().take(now.chunk.assigned);
                variables::fallback(
                    name,
                    term.span,
                    assigned.chain(&self.state.program.units[now.chunk.unit].variables),
                )
            }
        }
    }

    fn take_arguments(&mut self, first: usize, count: usize) -> Vec<Value> {
        let mut arguments = std::mem::take(&mut self.arguments);
        arguments.extend(
            self.slots[first..first + count]
                .iter_mut()
                .map(|slot| slot.take().unwrap_or(Value::Done)),
        );
        arguments
    }

    fn execute(&mut self, op: Op, site: &'a Term, now: &mut Activation<'a>) -> Result<()> {
        let base = now.base;
        let (to, value) = match op {
            Op::Copy { to, from } => (to, self.read(from, site, now)?),
            Op::Assign { to, from } => {
                (to, variables::storable(self.read(from, site, now)?, site)?)
            }
            Op::Unary { operator, to, from } => (
                to,
                operators::unary(operator, self.read(from, operand(site, 0), now)?, site.span)?,
            ),
            Op::Binary { operator, to, left, right } => {
                let (left, right) = (
                    self.read(left, operand(site, 0), now)?,
                    self.read(right, operand(site, 1), now)?,
                );
                // In `xs := xs + more`, letting go of `xs` first lets it grow in place.
                self.slots[base + to as usize] = None;
                let value = operators::binary(self.state, operator, left, right, site.span)?;
                // In a term file, an item of a list may be `done`.
                let is_assigned = (to as usize) < now.chunk.variables.len();
                (
                    to,
                    if is_assigned {
                        variables::storable(value, site)?
                    } else {
                        value
                    },
                )
            }
            Op::List { to } | Op::Param { to } => {
                let mut operands = self.take_arguments(base + to as usize, site.children().count());
                let value = if let Op::List { .. } = op {
                    variables::list(operands.drain(..), site)?
                } else {
                    params::declare(self.state, site, &operands)?
                };
                (to, value)
            }
            Op::Call { to, callee } => {
                match now.chunk.callees[callee as usize].as_ref().map_err(Problem::clone)? {
                    Callee::Function(function, order) => {
                        return self.call(*function, order, to, site.span, now);
                    }
                    Callee::Builtin(binding) => {
                        let mut arguments =
                            self.take_arguments(base + to as usize, site.children().count());
                        let value = binding.run(self.state, site, &mut arguments)?;
                        arguments.clear();
                        self.arguments = arguments;
                        (to, value)
                    }
                }
            }
            Op::Return { from } => {
                let value = self.read(from, site, now)?;
                self.state.history.leave_function(&value);
                self.slots.truncate(base);
                self.depth -= 1;
                *now = self.waiting.pop().unwrap_or(*now);
                let Op::Call { to, .. } = now.chunk.code[now.next - 1].op else { return Ok(()) };
                (to, value)
            }
            _ => return self.steer(op, site, now),
        };
        self.slots[now.base + to as usize] = Some(value);
        Ok(())
    }

    /// The instructions that give no value.
    fn steer(&mut self, op: Op, site: &Term, now: &mut Activation<'a>) -> Result<()> {
        let base = now.base;
        match op {
            Op::Branch { on, when, target }
                if operators::truth(&self.read(on, site, now)?, site)? == when =>
            {
                now.next = target as usize
            }
            Op::Release { slot } => self.slots[base + slot as usize] = None,
            Op::StartRange { operator, first } => {
                let ends = self.take_arguments(base + first as usize, 2);
                let (start, end) = operators::range_ends(operator, &ends[0], &ends[1])
                    .map_err(|problem| problem.at(site.span))?;
                // The last int, or none if the range is empty: the one after the last may not fit.
                self.slots[base + first as usize] = Some(Value::Int(start as i32));
                self.slots[base + first as usize + 1] =
                    (start < end).then(|| Value::Int((end - 1) as i32));
            }
            Op::NextItem { to, first, exit } => {
                let [Some(list), Some(Value::Int(position))] =
                    &mut self.slots[base + first as usize..][..2]
                else {
                    return Ok(());
                };
                let item = operators::items(list, site)?.get(*position as usize).cloned();
                *position += 1;
                match item {
                    Some(Value::Done) => return Err(variables::nothing_to_store(site.span)),
                    Some(item) => self.slots[base + to as usize] = Some(item),
                    None => (self.slots[base + first as usize], now.next) = (None, exit as usize),
                }
            }
            Op::Use { unit } if self.state.enter_library(unit as usize) => {
                self.waiting.push(*now);
                *now = Activation {
                    chunk: &self.chunks[unit as usize],
                    base: self.unit_bases[unit as usize],
                    next: 0,
                    held: now.held,
                };
            }
            _ => {}
        }
        Ok(())
    }

    fn call(
        &mut self,
        function: usize,
        order: &[usize],
        first: u32,
        span: Span,
        now: &mut Activation<'a>,
    ) -> Result<()> {
        if self.depth == limits::CALL_DEPTH {
            return Err(State::too_deep().at(span));
        }
        let share = |value: &Value| match value {
            Value::List(items) => items.len() / Arc::strong_count(items),
            Value::Str(text) => text.len() / size_of::<Value>() / Arc::strong_count(text),
            _ => 0,
        };
        let held = if self.depth == 0 {
            0
        } else {
            now.held + self.slots[now.base..].iter().flatten().map(share).sum::<usize>()
        };
        if held > limits::HELD_ITEMS {
            let problem = Problem::new(format!(
                "the lists that these calls hold are past the limit of {} items in all",
                grouped(limits::HELD_ITEMS)
            ));
            return Err(problem.help("look for a recursion that never ends").at(span));
        }
        let (chunk, base) = (&self.chunks[self.unit_bases.len() + function], self.slots.len());
        self.slots.resize(base + chunk.slots as usize, None);
        for (argument, &parameter) in order.iter().enumerate() {
            self.slots[base + parameter] = self.slots[now.base + first as usize + argument].take();
        }
        self.waiting.push(*now);
        self.depth += 1;
        self.state.history.enter_function(span);
        *now = Activation { chunk, base, next: 0, held };
        Ok(())
    }
}

fn operand(site: &Term, index: usize) -> &Term {
    site.form.child(index).expect("an operator has its operands")
}
