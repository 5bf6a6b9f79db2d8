//! Terms to instructions. Each rule that would fire is counted where its work is done.

use super::code::{Chunk, Instruction, Op, Source};
use super::loops::OpenLoop;
use crate::eval::{Callee, Form, Formal, Program, Scope, Term, Value};
use crate::syntax::{Ident, Pattern};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Every chunk's first constant.
const DONE: Source = Source::Constant(0);

/// Writes one chunk.
pub(super) struct Compiler<'a> {
    program: &'a Program,
    pub chunk: Chunk<'a>,
    /// The variables that the chunk only reads, by their top-level slots.
    read_only: IndexSet<Option<u32>, FxBuildHasher>,
    /// The first temporary that is not in use.
    pub free: u32,
    /// Steps that the next instruction is to count.
    pub steps: u32,
    /// The slots that are sure to have a value at this point, in the order that they got one.
    pub settled: IndexSet<u32, FxBuildHasher>,
    /// The loops whose bodies hold the present term, innermost last.
    pub open_loops: Vec<OpenLoop>,
}

/// A chunk for each unit, then one for each function.
pub fn program(program: &Program) -> Vec<Chunk<'_>> {
    let units = (0..program.units.len()).map(|number| top_level(program, number));
    let functions = (0..program.functions.len()).map(|number| function(program, number));
    units.chain(functions).collect()
}

fn top_level(program: &Program, number: usize) -> Chunk<'_> {
    let term = &program.units[number].term;
    let mut compiler = Compiler::new(program, Scope::Unit(number as u32), [term]);
    compiler.effect(term);
    compiler.emit(Op::Finish, u32::from(number > 0), term);
    compiler.chunk
}

fn function(program: &Program, number: usize) -> Chunk<'_> {
    let function = &program.functions[number];
    let mut compiler = Compiler::new(program, Scope::Function(number as u32), function.terms());
    for Formal { name, default } in &function.parameters {
        let slot = compiler.slot(name);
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
}

impl<'a> Compiler<'a> {
    /// Lays out the slots of the variables that `terms` use.
    fn new(program: &'a Program, scope: Scope, terms: impl IntoIterator<Item = &'a Term>) -> Self {
        let mut globals = vec![None; program.variables_of(scope).count()];
        let mut read_only = IndexSet::default();
        for term in terms.into_iter().flat_map(Term::walk) {
            let Form::Deref { variable } = &term.form else { continue };
            let variable = program.variable(variable);
            match variable.own_slot() {
                Some(slot) => globals[slot as usize] = variable.global,
                None => _ = read_only.insert(variable.global),
            }
        }
        globals.extend(&read_only);
        let slots = globals.len() as u32;
        let unit = program.unit_of(scope);
        let constants = vec![Value::Done];
        Self {
            program,
            chunk: Chunk { constants, globals, slots, unit, ..Chunk::default() },
            read_only,
            free: slots,
            steps: 0,
            open_loops: Vec::new(),
            settled: IndexSet::default(),
        }
    }

    /// Adds an instruction that counts `steps` and any that are owed, and gives its number.
    pub(super) fn emit(&mut self, op: Op, steps: u32, site: &'a Term) -> usize {
        self.chunk
            .code
            .push(Instruction { op, steps: steps + std::mem::take(&mut self.steps) });
        self.chunk.sites.push(site);
        self.chunk.code.len() - 1
    }

    /// A place to jump to. Steps that are owed must not be counted on the path that jumps.
    pub(super) fn label(&mut self, site: &'a Term) -> u32 {
        if self.steps > 0 {
            self.emit(Op::Pause, 0, site);
        }
        self.chunk.code.len() as u32
    }

    /// Makes the instruction `jump` lead here.
    pub(super) fn land(&mut self, jump: usize, site: &'a Term) {
        let here = self.label(site);
        match &mut self.chunk.code[jump].op {
            Op::Jump { target }
            | Op::Branch { target, .. }
            | Op::SkipIfGiven { target, .. }
            | Op::NextInt { exit: target, .. }
            | Op::NextItem { exit: target, .. } => *target = here,
            _ => unreachable!("only a jump is aimed"),
        }
    }

    /// Compiles code that may not run, and so settles nothing.
    pub(super) fn maybe<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        let settled = self.settled.len();
        let result = compile(self);
        self.settled.truncate(settled);
        result
    }

    /// Puts the first free temporary in use.
    pub(super) fn temporary(&mut self) -> u32 {
        self.free += 1;
        self.chunk.slots = self.chunk.slots.max(self.free);
        self.free - 1
    }

    /// Where this chunk keeps a variable.
    pub(super) fn slot(&self, name: &Ident) -> u32 {
        let variable = self.program.variable(name);
        variable.own_slot().unwrap_or_else(|| {
            let position = self.read_only.get_index_of(&variable.global);
            let assigned = self.chunk.globals.len() - self.read_only.len();
            (assigned + position.expect("each variable that is read has a slot")) as u32
        })
    }

    fn constant(&mut self, value: Value) -> Source {
        self.chunk.constants.push(value);
        Source::Constant(self.chunk.constants.len() as u32 - 1)
    }

    /// Where the next instruction finds `term`'s value. A variable is read only then.
    pub(super) fn source(&mut self, term: &'a Term) -> Source {
        match &term.form {
            Form::Value(value) => self.constant(value.clone()),
            Form::Deref { variable } => {
                self.steps += 1;
                Source::Slot(self.slot(variable))
            }
            _ => Source::Slot(self.stacked(term)),
        }
    }

    /// Puts `term`'s value in the first free temporary, and leaves that in use.
    pub(super) fn stacked(&mut self, term: &'a Term) -> u32 {
        let to = self.free;
        match &term.form {
            Form::Value(_) | Form::Deref { .. } => {
                let from = self.source(term);
                self.emit(Op::Copy { to, from }, 0, term);
            }
            Form::Unary { .. } | Form::Binary { .. } => self.operation(term, to, 0),
            Form::List { items } => {
                self.with_operands(term, None, Op::List { to, count: items.len() as u32 })
            }
            Form::Call { .. } => self.call(term, None),
            Form::Record { fields } => {
                self.with_operands(term, None, Op::Record { to, count: fields.len() as u32 })
            }
            Form::Field { record, .. } => {
                let from = self.source(record);
                self.emit(Op::Field { to, from }, 1, term);
            }
            Form::Comprehension { clauses, item } => self.comprehension(term, clauses, item),
            Form::Seq { .. } => self.sequence(term, Self::in_place),
            Form::If { condition, then, otherwise } => {
                self.choice(term, condition, [then, otherwise], Self::in_place)
            }
            Form::And { left, right } => self.logic(term, [left, right], false),
            Form::Or { left, right } => self.logic(term, [left, right], true),
            Form::Assign { .. }
            | Form::While { .. }
            | Form::Unpack { .. }
            | Form::Break
            | Form::Continue
            | Form::UnderWay { .. }
            | Form::For { .. }
            | Form::Function { .. }
            | Form::Return { .. }
            | Form::Param { .. }
            | Form::Use { .. }
            | Form::Frame { .. } => {
                self.effect(term);
                self.emit(Op::Copy { to, from: DONE }, 0, term);
            }
        }
        self.free = to;
        self.temporary()
    }

    /// As [`Self::stacked`], but leaves the temporary free for another branch to fill.
    fn in_place(&mut self, term: &'a Term) {
        self.free = self.stacked(term);
    }

    /// Runs `term` and drops its value.
    pub(super) fn effect(&mut self, term: &'a Term) {
        let free = self.free;
        match &term.form {
            Form::Value(_) => {}
            Form::Seq { .. } => self.sequence(term, Self::effect),
            Form::If { condition, then, otherwise } => {
                self.choice(term, condition, [then, otherwise], Self::effect)
            }
            Form::Assign { variable, value } => {
                self.assign(variable, value);
                self.settled.insert(self.slot(variable));
            }
            Form::While { condition, body } => self.while_loop(term, condition, body),
            Form::For { pattern, over, body } => {
                self.for_loop(term, pattern, over, |compiler| compiler.effect(body))
            }
            Form::Break | Form::Continue => self.end_turn(term),
            Form::Unpack { pattern, value } => {
                let from = self.source(value);
                self.unpack(pattern, from, 1, value);
            }
            Form::Function { .. } => self.steps += 1,
            Form::Frame { .. } | Form::UnderWay { .. } => {
                unreachable!("a program with a term under way is not loaded")
            }
            Form::Use { path } => {
                let unit = self.program.used(path, term.span) as u32;
                self.emit(Op::Use { unit }, 1, term);
            }
            Form::Return { value } => {
                let from = self.source(value);
                self.emit(Op::Return { from }, 1, value);
            }
            Form::Param { variable, .. } => {
                let count = term.children().count() as u32;
                self.with_operands(term, None, Op::Param { to: free, count });
                let to = self.slot(variable);
                self.emit(Op::Assign { to, from: Source::Slot(free) }, 0, term);
            }
            Form::Deref { .. }
            | Form::And { .. }
            | Form::Or { .. }
            | Form::Unary { .. }
            | Form::Binary { .. }
            | Form::List { .. }
            | Form::Comprehension { .. }
            | Form::Record { .. }
            | Form::Field { .. }
            | Form::Call { .. } => self.in_place(term),
        }
        self.free = free;
    }

    fn sequence(&mut self, term: &'a Term, compile_last: fn(&mut Self, &'a Term)) {
        let statements = term.statements();
        let (last, earlier) = statements.split_last().expect("a `seq` has statements");
        for statement in earlier {
            self.effect(statement);
            self.steps += 1;
        }
        compile_last(self, last);
    }

    fn assign(&mut self, variable: &Ident, value: &'a Term) {
        let to = self.slot(variable);
        let free = self.free;
        match &value.form {
            Form::Unary { .. } | Form::Binary { .. } => self.operation(value, to, 1),
            // In `xs := append(xs, x)`, letting go of `xs` first lets it grow in place.
            Form::Call { .. } if self.is_builtin(value) => {
                self.call(value, Some(to));
                self.emit(Op::Assign { to, from: Source::Slot(free) }, 1, value);
            }
            _ => {
                let from = self.source(value);
                self.emit(Op::Assign { to, from }, 1, value);
            }
        }
        self.free = free;
    }

    /// Gives the parts of the value of `site` to the names of `pattern`.
    pub(super) fn unpack(
        &mut self,
        pattern: &'a Pattern,
        from: Source,
        steps: u32,
        site: &'a Term,
    ) {
        let slots = Vec::from_iter(pattern.names().into_iter().map(|name| self.slot(name)));
        self.settled.extend(&slots);
        self.emit(Op::Unpack { from, pattern: self.chunk.patterns.len() as u32 }, steps, site);
        self.chunk.patterns.push((pattern, slots));
    }

    fn operation(&mut self, term: &'a Term, to: u32, more_steps: u32) {
        let op = match &term.form {
            Form::Unary { operator, operand } => {
                Op::Unary { operator: *operator, to, from: self.source(operand) }
            }
            Form::Binary { operator, left, right } => {
                let left = if self.can_wait(left, right) {
                    self.source(left)
                } else {
                    Source::Slot(self.stacked(left))
                };
                Op::Binary { operator: *operator, to, left, right: self.source(right) }
            }
            _ => unreachable!("only an operator is compiled as an operation"),
        };
        self.emit(op, 1 + more_steps, term);
    }

    /// Whether reading `left` after `right` has run changes neither its value nor which error
    /// comes first.
    fn can_wait(&self, left: &Term, right: &Term) -> bool {
        let Form::Deref { variable } = &left.form else { return true };
        matches!(right.form, Form::Value(_) | Form::Deref { .. })
            || self.settled.contains(&self.slot(variable))
                && right.walk().all(|inner| inner.targets().is_empty())
    }

    fn call(&mut self, term: &'a Term, released: Option<u32>) {
        let callee = self.chunk.callees.len() as u32;
        self.chunk.callees.push(self.program.callee(term));
        let count = term.children().count() as u32;
        self.with_operands(term, released, Op::Call { to: self.free, count, callee });
    }

    fn with_operands(&mut self, term: &'a Term, released: Option<u32>, op: Op) {
        for (position, operand) in term.children().enumerate() {
            // In `xs := append(append(xs, a), b)`, the inner call is the one that needs it gone.
            let is_last_use = |&slot: &u32| {
                self.is_builtin(operand)
                    && term.children().skip(1).all(|later| self.is_blind_to(slot, later))
            };
            if position == 0 && released.filter(is_last_use).is_some() {
                let to = self.free;
                self.call(operand, released);
                self.free = to;
                self.temporary();
            } else {
                self.stacked(operand);
            }
        }
        self.temporary();
        if let Some(slot) = released {
            self.emit(Op::Release { slot }, 0, term);
        }
        self.emit(op, 1, term);
    }

    fn is_builtin(&self, term: &Term) -> bool {
        matches!(term.form, Form::Call { .. })
            && matches!(self.program.callee(term), Some(Callee::Builtin(_)))
    }

    /// Whether `term` is plain arithmetic that cannot tell if the variable in `slot` has a value.
    fn is_blind_to(&self, slot: u32, term: &Term) -> bool {
        term.walk().all(|inner| match &inner.form {
            Form::Deref { variable } => self.slot(variable) != slot,
            Form::Value(_) | Form::Unary { .. } | Form::Binary { .. } | Form::List { .. } => true,
            Form::Field { .. } | Form::Record { .. } => true,
            _ => self.is_builtin(inner),
        })
    }

    /// Emits a jump, to be aimed later, that is taken if `condition` is `when`.
    pub(super) fn branch(&mut self, condition: &'a Term, when: bool, steps: u32) -> usize {
        let free = self.free;
        let on = self.source(condition);
        self.free = free;
        self.emit(Op::Branch { on, when, target: 0 }, steps, condition)
    }

    fn choice(
        &mut self,
        term: &'a Term,
        condition: &'a Term,
        [then, otherwise]: [&'a Term; 2],
        compile: fn(&mut Self, &'a Term),
    ) {
        let if_false = self.branch(condition, false, 1);
        self.maybe(|compiler| compile(compiler, then));
        let end = self.emit(Op::Jump { target: 0 }, 0, term);
        self.land(if_false, term);
        self.maybe(|compiler| compile(compiler, otherwise));
        self.land(end, term);
    }

    /// `decisive` is the value of an operand that settles the whole.
    fn logic(&mut self, term: &'a Term, operands: [&'a Term; 2], decisive: bool) {
        let to = self.free;
        let exits =
            operands.map(|operand| self.maybe(|compiler| compiler.branch(operand, decisive, 0)));
        let from = self.constant(Value::Bool(!decisive));
        self.emit(Op::Copy { to, from }, 1, term);
        let end = self.emit(Op::Jump { target: 0 }, 0, term);
        for exit in exits {
            self.land(exit, term);
        }
        let from = self.constant(Value::Bool(decisive));
        self.emit(Op::Copy { to, from }, 1, term);
        self.land(end, term);
    }
}
