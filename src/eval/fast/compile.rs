//! Terms to instructions. Each rule that would fire is counted where its work is done.

use super::code::{Chunk, Instruction, Op, Source};
use crate::eval::program::Names;
use crate::eval::{Form, Program, Term, Value};
use crate::syntax::{Name, Operator};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Every chunk's first constant.
const DONE: Source = Source::Constant(0);

struct Compiler<'a> {
    program: &'a Program,
    chunk: Chunk<'a>,
    /// The first temporary that is not in use.
    free: u32,
    /// Steps that the next instruction is to count.
    steps: u32,
    /// The slots that are sure to have a value at this point, in the order that they got one.
    settled: IndexSet<u32, FxBuildHasher>,
}

/// A chunk for each unit, then one for each function.
pub fn program(program: &Program) -> Vec<Chunk<'_>> {
    let units = program.units.iter().enumerate().map(|(number, unit)| {
        let mut compiler = Compiler::new(program, number, unit.variables.clone(), [&unit.term]);
        compiler.effect(&unit.term);
        compiler.emit(Op::Finish, u32::from(number > 0), &unit.term);
        compiler.chunk
    });
    let functions = program.functions.iter().map(|function| {
        let defaults = function
            .parameters
            .iter()
            .filter_map(|parameter| parameter.1.as_ref());
        let mut compiler = Compiler::new(
            program,
            function.unit,
            function.locals(),
            defaults.chain([&function.body]),
        );
        for (slot, (name, default)) in (0..).zip(&function.parameters) {
            if let Some(default) = default {
                let skip = compiler.emit(Op::SkipIfGiven { slot, target: 0 }, 0, default);
                compiler.maybe(|compiler| compiler.assign(name, default));
                compiler.steps += 1;
                compiler.land(skip, default);
            }
            compiler.settled.insert(slot);
        }
        compiler.effect(&function.body);
        compiler.emit(Op::Return { from: DONE }, 1, &function.body);
        compiler.chunk
    });
    units.chain(functions).collect()
}

impl<'a> Compiler<'a> {
    fn new(
        program: &'a Program,
        unit: usize,
        mut variables: Names,
        terms: impl IntoIterator<Item = &'a Term>,
    ) -> Self {
        let assigned = variables.len();
        for term in terms.into_iter().flat_map(Term::walk) {
            if let Form::Deref(name) = &term.form {
                variables.insert(name.clone());
            }
        }
        let globals = variables
            .iter()
            .map(|name| {
                program.units[unit]
                    .variables
                    .get_index_of(name)
                    .map(|slot| slot as u32)
            })
            .collect();
        let slots = variables.len() as u32;
        Self {
            program,
            chunk: Chunk {
                constants: vec![Value::Done],
                variables,
                assigned,
                globals,
                slots,
                unit,
                ..Chunk::default()
            },
            free: slots,
            steps: 0,
            settled: IndexSet::default(),
        }
    }

    fn emit(&mut self, op: Op, steps: u32, site: &'a Term) -> usize {
        self.chunk
            .code
            .push(Instruction { op, steps: steps + std::mem::take(&mut self.steps) });
        self.chunk.sites.push(site);
        self.chunk.code.len() - 1
    }

    /// A place to jump to. Steps that are owed must not be counted on the path that jumps.
    fn label(&mut self, site: &'a Term) -> u32 {
        if self.steps > 0 {
            self.emit(Op::Pause, 0, site);
        }
        self.chunk.code.len() as u32
    }

    /// Makes the instruction `jump` lead here.
    fn land(&mut self, jump: usize, site: &'a Term) {
        let here = self.label(site);
        if let Op::Jump { target }
        | Op::Branch { target, .. }
        | Op::SkipIfGiven { target, .. }
        | Op::NextInt { exit: target, .. }
        | Op::NextItem { exit: target, .. } = &mut self.chunk.code[jump].op
        {
            *target = here;
        }
    }

    /// Compiles code that may not run, and so settles nothing.
    fn maybe<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        let settled = self.settled.len();
        let result = compile(self);
        self.settled.truncate(settled);
        result
    }

    fn temporary(&mut self) -> u32 {
        self.free += 1;
        self.chunk.slots = self.chunk.slots.max(self.free);
        self.free - 1
    }

    fn slot(&self, name: &Name) -> u32 {
        self.chunk.variables.get_index_of(name).unwrap_or_default() as u32
    }

    fn constant(&mut self, value: Value) -> Source {
        self.chunk.constants.push(value);
        Source::Constant(self.chunk.constants.len() as u32 - 1)
    }

    /// Where the next instruction finds `term`'s value. A variable is read only then.
    fn source(&mut self, term: &'a Term) -> Source {
        match &term.form {
            Form::Value(value) => self.constant(value.clone()),
            Form::Deref(name) => {
                self.steps += 1;
                Source::Slot(self.slot(name))
            }
            _ => Source::Slot(self.stacked(term)),
        }
    }

    /// Puts `term`'s value in the first free temporary, and leaves that in use.
    fn stacked(&mut self, term: &'a Term) -> u32 {
        let to = self.free;
        match &term.form {
            Form::Value(_) | Form::Deref(_) => {
                let from = self.source(term);
                self.emit(Op::Copy { to, from }, 0, term);
            }
            Form::Operator(operator) => self.operation(*operator, term, to, 0),
            Form::List => self.with_operands(term, None, Op::List { to }),
            Form::Call(..) => self.call(term, None),
            Form::Seq => self.sequence(term, |compiler, last| _ = compiler.stacked(last)),
            Form::If => {
                self.choice(term, |compiler, branch| compiler.free = compiler.stacked(branch))
            }
            Form::And | Form::Or => self.logic(term, term.form == Form::Or, to),
            _ => {
                self.effect(term);
                self.emit(Op::Copy { to, from: DONE }, 0, term);
            }
        }
        self.free = to;
        self.temporary()
    }

    /// Runs `term` and drops its value.
    fn effect(&mut self, term: &'a Term) {
        let free = self.free;
        match &term.form {
            Form::Value(_) => {}
            Form::Seq => self.sequence(term, Self::effect),
            Form::If => self.choice(term, Self::effect),
            Form::Assign(name) => {
                self.assign(name, &term.operands[0]);
                self.settled.insert(self.slot(name));
            }
            Form::While | Form::For(_) => self.repetition(term),
            Form::Function(..) | Form::Frame(_) => self.steps += 1,
            Form::Use(path) => {
                _ = self.emit(Op::Use { unit: self.program.used(path, term.span) as u32 }, 1, term)
            }
            Form::Return => {
                let from = self.source(&term.operands[0]);
                self.emit(Op::Return { from }, 1, &term.operands[0]);
            }
            Form::Param(name, ..) => {
                self.with_operands(term, None, Op::Param { to: free });
                self.emit(Op::Assign { to: self.slot(name), from: Source::Slot(free) }, 0, term);
            }
            _ => _ = self.stacked(term),
        }
        self.free = free;
    }

    fn sequence(&mut self, term: &'a Term, last: fn(&mut Self, &'a Term)) {
        let statements = term.statements();
        for &statement in &statements[..statements.len() - 1] {
            self.effect(statement);
            self.steps += 1;
        }
        last(self, statements[statements.len() - 1]);
    }

    fn assign(&mut self, name: &Name, value: &'a Term) {
        let (to, free) = (self.slot(name), self.free);
        let from = match &value.form {
            Form::Operator(operator) => {
                self.operation(*operator, value, to, 1);
                self.free = free;
                return;
            }
            // In `xs := append(xs, x)`, letting go of `xs` first lets it grow in place.
            Form::Call(..)
                if matches!(self.program.resolve(value), Ok(crate::eval::Callee::Builtin(_))) =>
            {
                self.call(value, Some(to));
                Source::Slot(free)
            }
            _ => self.source(value),
        };
        self.emit(Op::Assign { to, from }, 1, value);
        self.free = free;
    }

    fn operation(&mut self, operator: Operator, term: &'a Term, to: u32, more_steps: u32) {
        let op = match &term.operands[..] {
            [left, right] => {
                // A variable on the left is read late only if that cannot change its value, or which error comes first.
                let is_steady = |name: &Name| {
                    self.settled.contains(&self.slot(name))
                        && right.walk().all(|inner| inner.assigns().is_none())
                };
                let can_wait = matches!(right.form, Form::Value(_) | Form::Deref(_))
                    || !matches!(&left.form, Form::Deref(name) if !is_steady(name));
                let left = if can_wait {
                    self.source(left)
                } else {
                    Source::Slot(self.stacked(left))
                };
                Op::Binary { operator, to, left, right: self.source(right) }
            }
            _ => Op::Unary { operator, to, from: self.source(&term.operands[0]) },
        };
        self.emit(op, 1 + more_steps, term);
    }

    fn call(&mut self, term: &'a Term, released: Option<u32>) {
        self.chunk.callees.push(self.program.resolve(term));
        self.with_operands(
            term,
            released,
            Op::Call { to: self.free, callee: self.chunk.callees.len() as u32 - 1 },
        );
    }

    fn with_operands(&mut self, term: &'a Term, released: Option<u32>, op: Op) {
        term.operands.iter().for_each(|operand| _ = self.stacked(operand));
        self.temporary();
        if let Some(slot) = released {
            self.emit(Op::Release { slot }, 0, term);
        }
        self.emit(op, 1, term);
    }

    /// Emits a jump, to be aimed later, that is taken if `condition` is `when`.
    fn branch(&mut self, condition: &'a Term, when: bool, steps: u32) -> usize {
        let free = self.free;
        let on = self.source(condition);
        self.free = free;
        self.emit(Op::Branch { on, when, target: 0 }, steps, condition)
    }

    fn choice(&mut self, term: &'a Term, compile: fn(&mut Self, &'a Term)) {
        let otherwise = self.branch(&term.operands[0], false, 1);
        self.maybe(|compiler| compile(compiler, &term.operands[1]));
        let end = self.emit(Op::Jump { target: 0 }, 0, term);
        self.land(otherwise, term);
        self.maybe(|compiler| compile(compiler, &term.operands[2]));
        self.land(end, term);
    }

    /// `decisive` is the value of an operand that settles the whole.
    fn logic(&mut self, term: &'a Term, decisive: bool, to: u32) {
        let settled = [0, 1].map(|operand| {
            self.maybe(|compiler| compiler.branch(&term.operands[operand], decisive, 0))
        });
        let from = self.constant(Value::Bool(!decisive));
        self.emit(Op::Copy { to, from }, 1, term);
        let end = self.emit(Op::Jump { target: 0 }, 0, term);
        settled.into_iter().for_each(|jump| self.land(jump, term));
        let from = self.constant(Value::Bool(decisive));
        self.emit(Op::Copy { to, from }, 1, term);
        self.land(end, term);
    }

    fn repetition(&mut self, term: &'a Term) {
        let (head, first) = (&term.operands[0], self.free);
        let next = match (&term.form, &head.form) {
            (Form::For(name), Form::Operator(operator @ (Operator::Range | Operator::RangeTo))) => {
                head.operands.iter().for_each(|end| _ = self.stacked(end));
                self.emit(Op::StartRange { operator: *operator, first }, 0, head);
                Some(Op::NextInt { to: self.slot(name), first, exit: 0 })
            }
            (Form::For(name), _) => {
                self.stacked(head);
                let (to, from) = (self.temporary(), self.constant(Value::Int(0)));
                self.emit(Op::Copy { to, from }, 0, head);
                Some(Op::NextItem { to: self.slot(name), first, exit: 0 })
            }
            _ => None,
        };
        let start = self.label(term);
        let exit = match next {
            Some(op) => self.emit(op, 1, head),
            None => self.branch(head, false, 2),
        };
        // A turn of `for` starts with an assignment and the step that leaves it behind.
        self.steps += if next.is_some() { 2 } else { 0 };
        self.maybe(|compiler| {
            compiler
                .settled
                .extend(term.assigns().map(|name| compiler.slot(name)));
            compiler.effect(&term.operands[1]);
        });
        self.emit(Op::Jump { target: start }, 1, term);
        self.land(exit, term);
        self.chunk
            .loops
            .push((start as usize..self.chunk.code.len(), term.span.to(head.span)));
    }
}
