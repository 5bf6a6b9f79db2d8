//! The code of loops, and of the comprehensions that are made of them.

use super::code::{Op, Source};
use super::compile::Compiler;
use crate::eval::{Clause, Form, Term};
use crate::syntax::Pattern;

/// A loop whose body is being compiled.
pub struct OpenLoop {
    /// Where each turn starts.
    start: u32,
    /// The jumps that are to lead past the loop.
    exits: Vec<usize>,
}

impl<'a> Compiler<'a> {
    /// Runs a `while`.
    pub(super) fn while_loop(&mut self, term: &'a Term, condition: &'a Term, body: &'a Term) {
        let start = self.label(term);
        // The loop unrolls before its condition runs, which in a term file may jump away.
        self.steps += 1;
        let exit = self.branch(condition, false, 1);
        self.open_loops.push(OpenLoop { start, exits: vec![exit] });
        self.maybe(|compiler| compiler.effect(body));
        self.close_loop(term, condition);
    }

    /// Runs the code that `body` writes once for each item of `over`.
    pub(super) fn for_loop(
        &mut self,
        term: &'a Term,
        pattern: &'a Pattern,
        over: &'a Term,
        body: impl FnOnce(&mut Self),
    ) {
        let first = self.free;
        let is_range = self.start_for(over);
        let to = match pattern {
            Pattern::Name(name) => self.slot(name),
            Pattern::Items { .. } => self.temporary(),
        };
        let next = if is_range {
            Op::NextInt { to, first, exit: 0 }
        } else {
            Op::NextItem { to, first, exit: 0 }
        };
        let start = self.label(term);
        let exit = self.emit(next, 1, over);
        self.open_loops.push(OpenLoop { start, exits: vec![exit] });
        self.maybe(|compiler| {
            // A turn starts with an assignment and the step that leaves it behind.
            match pattern {
                Pattern::Name(_) => {
                    compiler.settled.insert(to);
                    compiler.steps += 1;
                }
                Pattern::Items { .. } => compiler.unpack(pattern, Source::Slot(to), 1, over),
            }
            compiler.steps += 1;
            body(compiler);
        });
        self.close_loop(term, over);
        self.free = first;
    }

    /// Fills the two temporaries that keep a loop's place, and says whether it counts ints.
    fn start_for(&mut self, over: &'a Term) -> bool {
        let first = self.free;
        if let Form::Binary { operator, left, right } = &over.form
            && operator.is_range()
        {
            self.stacked(left);
            self.stacked(right);
            self.emit(Op::StartRange { operator: *operator, first }, 0, over);
            return true;
        }
        self.stacked(over);
        self.temporary();
        self.emit(Op::StartItems { first }, 0, over);
        false
    }

    /// Jumps back to the start of the innermost loop, and makes its exits lead past that.
    fn close_loop(&mut self, term: &'a Term, head: &Term) {
        let OpenLoop { start, exits } = self.open_loops.pop().expect("a loop is open");
        self.emit(Op::Jump { target: start }, 1, term);
        for exit in exits {
            self.land(exit, term);
        }
        let code = start as usize..self.chunk.code.len();
        self.chunk.loops.push((code, term.span.to(head.span)));
    }

    /// Runs a `break` or a `continue`.
    pub(super) fn end_turn(&mut self, term: &'a Term) {
        let mut innermost = self.open_loops.pop().expect("loading has checked where it stands");
        let jump = self.emit(Op::Jump { target: innermost.start }, 1, term);
        if matches!(term.form, Form::Break) {
            innermost.exits.push(jump);
        }
        self.open_loops.push(innermost);
    }

    /// Leaves the list in the first free temporary.
    pub(super) fn comprehension(&mut self, term: &'a Term, clauses: &'a [Clause], item: &'a Term) {
        let list = self.temporary();
        self.emit(Op::List { to: list, count: 0 }, 1, term);
        self.clauses(term, clauses, item, list);
        self.steps += 1;
    }

    fn clauses(&mut self, term: &'a Term, clauses: &'a [Clause], item: &'a Term, list: u32) {
        let free = self.free;
        match clauses {
            [] => {
                let from = self.source(item);
                self.emit(Op::Yield { list, from }, 1, item);
            }
            [Clause::For { pattern, over }, rest @ ..] => {
                self.for_loop(term, pattern, over, |compiler| {
                    compiler.clauses(term, rest, item, list)
                });
            }
            [Clause::If { condition }, rest @ ..] => {
                let if_false = self.branch(condition, false, 1);
                self.maybe(|compiler| compiler.clauses(term, rest, item, list));
                self.land(if_false, term);
            }
        }
        self.free = free;
    }
}
