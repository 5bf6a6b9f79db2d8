//! The machine: its slots, its calls, and every instruction in full.

use super::code::{Chunk, Op, Source};
use super::simple;
use crate::diagnostic::{Problem, Result, Span};
use crate::eval::{Callee, Form, State, Term, Value, operators, params, variables};
use crate::limits::{self, grouped};
use crate::syntax::{Name, Operator};
use std::sync::Arc;

/// The most steps that are taken between two looks at the cancel token.
const STEPS_PER_SLICE: i64 = 1 << 16;

/// A chunk that is running, or waiting for one that it called.
#[derive(Clone, Copy)]
struct Activation<'a> {
    chunk: &'a Chunk<'a>,
    base: usize,
    next: usize,
    /// List items held by this call and all that wait below it.
    held: usize,
}

/// One run of a compiled program.
pub struct Vm<'a, 'b> {
    state: &'a mut State<'b>,
    /// The units' chunks, then the functions'.
    chunks: &'a [Chunk<'a>],
    /// Each unit's slots stay at the bottom for good, starting at these.
    unit_bases: Vec<usize>,
    slots: Vec<Option<Value>>,
    now: Activation<'a>,
    waiting: Vec<Activation<'a>>,
    /// How many of those that wait called a function, not a library.
    depth: usize,
    /// Kept between calls for its allocation.
    arguments: Vec<Value>,
}

impl<'a, 'b> Vm<'a, 'b> {
    /// A machine at the start of the main file.
    pub fn new(state: &'a mut State<'b>, chunks: &'a [Chunk<'a>]) -> Self {
        let mut unit_bases = Vec::new();
        let mut slots = Vec::new();
        for chunk in &chunks[..state.program.units.len()] {
            unit_bases.push(slots.len());
            slots.resize(slots.len() + chunk.slots as usize, None);
        }
        Self {
            state,
            chunks,
            unit_bases,
            slots,
            now: Activation { chunk: &chunks[0], base: 0, next: 0, held: 0 },
            waiting: Vec::new(),
            depth: 0,
            arguments: Vec::new(),
        }
    }

    /// Gives the number of steps that the rules would take.
    pub fn run(&mut self) -> Result<u64> {
        self.run_to_end().map_err(|mut problem| {
            let calls = self
                .waiting
                .iter()
                .rev()
                .map(|caller| caller.chunk.sites[caller.next - 1]);
            problem.0.calls = calls.filter_map(Term::call_site).collect();
            self.state.program.blame_missing_return(problem)
        })
    }

    /// The main file's variables.
    pub fn into_store(self) -> Vec<(Name, Value)> {
        self.state.program.units[0].variables.with_values(&self.slots)
    }

    fn run_to_end(&mut self) -> Result<u64> {
        let allowed = self.state.settings.max_steps.min(i64::MAX as u64) as i64;
        // The inner loop stops when its fuel runs out, so slices of it cost that loop nothing.
        let mut fuel = 0;
        let mut reserve = allowed;
        loop {
            let Activation { chunk, base, next, .. } = self.now;
            let at = simple::run(chunk, &mut self.slots[base..], next, &mut fuel);
            let instruction = chunk.code[at];
            let site = chunk.sites[at];
            if fuel < i64::from(instruction.steps) {
                self.now.next = at;
                fuel += self.next_slice(&mut reserve)?;
                continue;
            }
            fuel -= i64::from(instruction.steps);
            self.now.next = at + 1;
            if matches!(instruction.op, Op::Finish) && self.waiting.is_empty() {
                return Ok((allowed - reserve - fuel) as u64);
            }
            self.execute(instruction.op, site)?;
        }
    }

    #[cold]
    fn next_slice(&self, reserve: &mut i64) -> Result<i64> {
        let Activation { chunk, next, .. } = self.now;
        if *reserve == 0 {
            let place = chunk.loop_round(next).unwrap_or(chunk.sites[next].span);
            return Err(self.state.out_of_steps().at(place));
        }
        self.check_cancel(chunk.sites[next].span)?;
        let slice = STEPS_PER_SLICE.min(*reserve);
        *reserve -= slice;
        Ok(slice)
    }

    fn check_cancel(&self, span: Span) -> Result<()> {
        self.state.settings.cancel.check().map_err(|problem| problem.at(span))
    }

    #[inline(always)]
    fn execute(&mut self, op: Op, site: &'a Term) -> Result<()> {
        match op {
            Op::Copy { to, from } => *self.slot(to) = Some(self.read(from, site)?),
            Op::Assign { to, from } => {
                *self.slot(to) = Some(variables::storable(self.read(from, site)?, site)?)
            }
            Op::Release { slot } => *self.slot(slot) = None,
            Op::Unary { operator, to, from } => {
                let Form::Unary { operand, .. } = &site.form else { unreachable!("its site") };
                let operand = self.read(from, operand)?;
                *self.slot(to) = Some(operators::unary(operator, operand, site.span)?);
            }
            Op::Binary { operator, to, left, right } => {
                self.binary(operator, to, [left, right], site)?
            }
            Op::List { to, count } => {
                let list = variables::list(self.operands(to, count as usize), site)?;
                *self.slot(to) = Some(list);
            }
            Op::Record { to, count } => {
                let record = variables::record(self.operands(to, count as usize), site)?;
                *self.slot(to) = Some(record);
            }
            Op::Field { to, from } => {
                let Form::Field { record, name } = &site.form else { unreachable!("its site") };
                let record = self.read(from, record)?;
                *self.slot(to) = Some(variables::field(self.state, &record, name)?);
            }
            Op::Unpack { from, pattern } => self.unpack(from, pattern, site)?,
            Op::Yield { list, from } => {
                let item = self.read(from, site)?;
                let so_far = self.slot(list).as_mut().expect("a comprehension keeps its list");
                variables::collect(so_far, item, site)?;
            }
            Op::Param { to, count } => {
                let operands = self.take_operands(to, count as usize);
                *self.slot(to) = Some(params::declare(self.state, site, &operands)?);
            }
            Op::Call { to, count, callee } => self.call(callee, to, count as usize, site)?,
            Op::Return { from } => self.leave_function(from, site)?,
            Op::Branch { on, when, target } => {
                if operators::truth(&self.read(on, site)?, site)? == when {
                    self.now.next = target as usize;
                }
            }
            Op::StartRange { operator, first } => self.start_range(operator, first, site)?,
            Op::StartItems { first } => self.start_items(first, site)?,
            Op::NextItem { to, first, exit } => self.next_item(to, first, exit, site)?,
            Op::Use { unit } => self.enter_library(unit as usize),
            Op::Finish => {
                self.state.leave_library();
                self.now = self.waiting.pop().expect("a library has a file that waits for it");
            }
            Op::Jump { .. } | Op::SkipIfGiven { .. } | Op::NextInt { .. } | Op::Pause => {
                unreachable!("the inner loop stops at these only for fuel")
            }
        }
        Ok(())
    }

    fn slot(&mut self, slot: u32) -> &mut Option<Value> {
        &mut self.slots[self.now.base + slot as usize]
    }

    /// A temporary is used up; a variable that has no value here is looked for at the top level.
    fn read(&mut self, source: Source, term: &Term) -> Result<Value> {
        let chunk = self.now.chunk;
        let slot = match source {
            Source::Constant(index) => return Ok(chunk.constants[index as usize].clone()),
            Source::Slot(slot) => slot,
        };
        let Some(&global) = chunk.globals.get(slot as usize) else {
            return Ok(self
                .slot(slot)
                .take()
                .expect("a temporary is written before it is read"));
        };
        if let Some(value) = self.slot(slot) {
            return Ok(value.clone());
        }
        if let Some(global) = global
            && let Some(value) = &self.slots[self.unit_bases[chunk.unit] + global as usize]
        {
            return Ok(value.clone());
        }
        let Form::Deref { variable } = &term.form else {
            unreachable!("only `deref` reads a variable's slot")
        };
        self.state.program.fallback(variable, term.span)
    }

    fn take_operands(&mut self, first: u32, count: usize) -> Vec<Value> {
        let mut operands = std::mem::take(&mut self.arguments);
        operands.extend(self.operands(first, count));
        operands
    }

    fn operands(&mut self, first: u32, count: usize) -> impl ExactSizeIterator<Item = Value> {
        let slots = self.slots[self.now.base + first as usize..][..count].iter_mut();
        slots.map(|slot| slot.take().expect("each operand has been worked out"))
    }

    fn binary(
        &mut self,
        operator: Operator,
        to: u32,
        from: [Source; 2],
        site: &Term,
    ) -> Result<()> {
        let Form::Binary { left, right, .. } = &site.form else { unreachable!("its site") };
        let left = self.read(from[0], left)?;
        let right = self.read(from[1], right)?;
        // In `xs := xs + more`, letting go of `xs` first lets it grow in place.
        *self.slot(to) = None;
        let value = operators::binary(self.state, operator, left, right, site.span)?;
        // In a term file, an item of a list may be `done`.
        let is_assigned = (to as usize) < self.now.chunk.globals.len();
        *self.slot(to) = Some(if is_assigned {
            variables::storable(value, site)?
        } else {
            value
        });
        Ok(())
    }

    fn unpack(&mut self, from: Source, pattern: u32, site: &Term) -> Result<()> {
        let (pattern, slots) = &self.now.chunk.patterns[pattern as usize];
        let parts = variables::unpack(pattern, self.read(from, site)?, site)?;
        for (&slot, part) in slots.iter().zip(parts) {
            *self.slot(slot) = Some(part);
        }
        Ok(())
    }

    fn start_items(&mut self, first: u32, site: &Term) -> Result<()> {
        let whole = self.read(Source::Slot(first), site)?;
        *self.slot(first) = Some(operators::sequence(self.state, whole, site)?);
        *self.slot(first + 1) = Some(Value::Int(0));
        Ok(())
    }

    fn start_range(&mut self, operator: Operator, first: u32, site: &Term) -> Result<()> {
        let ends =
            [self.read(Source::Slot(first), site)?, self.read(Source::Slot(first + 1), site)?];
        let (start, end) = operators::range_ends(operator, &ends[0], &ends[1])
            .map_err(|problem| problem.at(site.span))?;
        *self.slot(first) = Some(Value::Int(start as i32));
        // The last int, or none if the range is empty: the one after the last may not fit.
        *self.slot(first + 1) = (start < end).then(|| Value::Int((end - 1) as i32));
        Ok(())
    }

    fn next_item(&mut self, to: u32, first: u32, exit: u32, site: &Term) -> Result<()> {
        let place = &mut self.slots[self.now.base + first as usize..][..2];
        let [Some(list), Some(Value::Int(position))] = place else {
            unreachable!("a loop keeps its list and its position")
        };
        let item = operators::items(list, site)?.get(*position as usize).cloned();
        *position += 1;
        match item {
            Some(Value::Done) => return Err(variables::nothing_to_store(site.span)),
            Some(item) => *self.slot(to) = Some(item),
            None => {
                *self.slot(first) = None;
                self.now.next = exit as usize;
            }
        }
        Ok(())
    }

    fn enter_library(&mut self, unit: usize) {
        if self.state.enter_library(unit) {
            self.waiting.push(self.now);
            let base = self.unit_bases[unit];
            self.now = Activation { chunk: &self.chunks[unit], base, next: 0, ..self.now };
        }
    }

    fn call(&mut self, callee: u32, to: u32, count: usize, site: &Term) -> Result<()> {
        match self.now.chunk.callees[callee as usize] {
            Some(Callee::Function(function, order)) => {
                self.enter_function(*function, order, to, site.span)
            }
            Some(Callee::Builtin(binding)) => {
                // One step of these may take as long as a whole slice of arithmetic.
                self.check_cancel(site.span)?;
                let mut arguments = self.take_operands(to, count);
                *self.slot(to) = Some(binding.run(self.state, site, &mut arguments)?);
                arguments.clear();
                self.arguments = arguments;
                Ok(())
            }
            None => Err(self.state.program.resolve(site).err().expect("it has no callee")),
        }
    }

    fn enter_function(
        &mut self,
        function: usize,
        order: &[usize],
        first: u32,
        span: Span,
    ) -> Result<()> {
        if self.depth == limits::CALL_DEPTH {
            return Err(State::too_deep().at(span));
        }
        let held = self.held_items().map_err(|problem| problem.at(span))?;
        let chunk = &self.chunks[self.unit_bases.len() + function];
        let base = self.slots.len();
        self.slots.resize(base + chunk.slots as usize, None);
        for (argument, &parameter) in (first..).zip(order) {
            self.slots[base + parameter] = self.slot(argument).take();
        }
        self.waiting.push(self.now);
        self.depth += 1;
        self.state.history.enter_function(span);
        self.now = Activation { chunk, base, next: 0, held };
        Ok(())
    }

    /// The list items that the running function holds, with all that wait below it.
    fn held_items(&self) -> Result<usize> {
        if self.depth == 0 {
            return Ok(0);
        }
        let own: usize = self.slots[self.now.base..].iter().flatten().map(share_of_items).sum();
        if self.now.held + own > limits::HELD_ITEMS {
            let problem = Problem::new(format!(
                "the lists that these calls hold are past the limit of {} items in all",
                grouped(limits::HELD_ITEMS)
            ));
            return Err(problem.help("look for a recursion that never ends"));
        }
        Ok(self.now.held + own)
    }

    fn leave_function(&mut self, result: Source, site: &Term) -> Result<()> {
        let value = self.read(result, site)?;
        self.state.history.leave_function(&value);
        self.slots.truncate(self.now.base);
        self.depth -= 1;
        self.now = self.waiting.pop().expect("a function has a caller");
        let Op::Call { to, .. } = self.now.chunk.code[self.now.next - 1].op else {
            unreachable!("a caller waits just after its call")
        };
        *self.slot(to) = Some(value);
        Ok(())
    }
}

/// One holder's share of a value's size, in items.
fn share_of_items(value: &Value) -> usize {
    match value {
        Value::List(items) => items.unshared() / Arc::strong_count(items),
        Value::Record(record) => record.values().len() / Arc::strong_count(record),
        Value::Str(text) => text.len() / size_of::<Value>() / Arc::strong_count(text),
        _ => 0,
    }
}
