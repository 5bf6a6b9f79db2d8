//! Where the text sends each call's value, and which reads of a variable might not have run.
//!
//! A run shows only the branches that it took. This is how the rules tell a shape that no run
//! could use from one that other parameters would. Wherever it cannot follow a value, it takes
//! that value to be needed.

use super::history::contains;
use crate::diagnostic::Span;

use crate::eval::builtins::Builtin;
use crate::eval::{Callee, Clause, Form, Formal, Program, Term};
use crate::syntax::{Ident, Name, Operator};
use rustc_hash::{FxHashMap, FxHashSet};

/// A file's top level, or a function: the units are numbered first.
type Scope = usize;
/// A name, with the scope that holds its value.
type Variable = (Scope, Name);

/// Where a value goes.
#[derive(Clone, PartialEq)]
enum Sink {
    Dropped,
    Stored(Variable),
    /// To a built-in or an operator, so the history has the use if it ran.
    Consumed,
    Returned,
    Unknown,
}

/// One call in the text.
struct Site {
    scope: Scope,
    sink: Sink,
    /// The variables that it is given as they are, or transformed in place.
    subjects: Vec<Variable>,
    innermost_loop: Option<usize>,
}

/// One loop in the text.
struct Loop {
    span: Span,
    outer: Option<usize>,
}

/// How a variable is read.
#[derive(Default)]
struct Reads {
    /// What it holds before this offset may be wanted by code that did not run.
    in_doubt_until: u32,
    /// The end of the last loop that reads it for more than its own next value.
    looped_until: u32,
    by_function: bool,
}

/// The facts about a whole program's text.
#[derive(Default)]
pub struct Flow {
    sites: FxHashMap<Span, Site>,
    loops: Vec<Loop>,
    reads: FxHashMap<Variable, Reads>,
    /// For each scope, the offset before which a call that did not run may be yet to come.
    calls_in_doubt_until: FxHashMap<Scope, u32>,
}

impl Flow {
    /// Goes through every scope once.
    pub fn of(program: &Program) -> Self {
        let mut flow = Self::default();
        for (number, unit) in program.units.iter().enumerate() {
            Walker::new(&mut flow, program, number, number).visit(&unit.term, Sink::Dropped);
        }
        for (number, function) in program.functions.iter().enumerate() {
            let scope = program.units.len() + number;
            let mut walker = Walker::new(&mut flow, program, function.unit, scope);
            for Formal { name, default } in &function.parameters {
                if let Some(default) = default {
                    walker.visit(default, Sink::Unknown);
                }
                walker.assigned.insert(name.text.clone());
            }
            walker.visit(&function.body, Sink::Dropped);
        }
        flow
    }

    /// The variable that the value of the call at `site` is put in.
    pub fn variable_given(&self, site: Span) -> Option<&str> {
        match &self.sites.get(&site)?.sink {
            Sink::Stored((_, name)) => Some(name),
            _ => None,
        }
    }

    /// Whether a value of the call at `site` that this run did not use, no run would.
    pub fn is_never_needed(&self, site: Span) -> bool {
        match self.sites.get(&site).map(|site| &site.sink) {
            Some(Sink::Dropped) => true,
            Some(Sink::Stored(variable)) => self.reads.get(variable).is_none_or(|reads| {
                !reads.by_function && reads.in_doubt_until.max(reads.looped_until) < site.end
            }),
            _ => false,
        }
    }

    /// Whether some loop holds the calls at `first` and `second`, and not the one at `outside`.
    pub fn repeats_both(&self, first: Span, second: Span, outside: Span) -> bool {
        let innermost = self.sites.get(&first).and_then(|site| site.innermost_loop);
        std::iter::successors(innermost, |&number| self.loops[number].outer)
            .map(|number| self.loops[number].span)
            .any(|span| contains(span, second) && !contains(span, outside))
    }

    /// Whether code that did not run, after one of these calls, reads a variable given to them.
    pub fn may_read_subject_later(&self, calls: [Span; 2]) -> bool {
        let sites = calls
            .iter()
            .filter_map(|span| Some((span.end, self.sites.get(span)?)));
        let mut subjects = sites.clone().flat_map(|(_, site)| &site.subjects);
        subjects.any(|variable| {
            let Some(reads) = self.reads.get(variable) else { return false };
            let by_call = self
                .calls_in_doubt_until
                .get(&variable.0)
                .filter(|_| reads.by_function);
            let until = reads.in_doubt_until.max(by_call.copied().unwrap_or(0));
            sites
                .clone()
                .any(|(end, site)| site.scope == variable.0 && end <= until)
        })
    }
}

/// What stands round a term.
#[derive(Clone, Default)]
struct Context {
    /// The start of the innermost branch or loop, which might not run.
    guard: u32,
    innermost_loop: Option<usize>,
    /// The end of the outermost loop.
    loop_end: u32,
    /// That same end, under a branch within a loop: a later turn might take the branch.
    retry_end: u32,
    assigning: Option<Name>,
}

/// Goes through one scope in the order written.
struct Walker<'a> {
    flow: &'a mut Flow,
    program: &'a Program,
    unit: usize,
    scope: Scope,

    assigned: FxHashSet<Name>,
    /// The end of the last `return` so far: what follows might not run.
    last_return: u32,
    context: Context,
}

impl<'a> Walker<'a> {
    fn new(flow: &'a mut Flow, program: &'a Program, unit: usize, scope: Scope) -> Self {
        let assigned = FxHashSet::default();
        Self {
            flow,
            program,
            unit,
            scope,
            assigned,
            last_return: 0,
            context: Context::default(),
        }
    }

    fn variable(&self, name: &Ident) -> Variable {
        let variable = self.program.variable(name);
        if let Some(slot) = variable.own_slot().filter(|_| variable.is_bound) {
            // The space keeps it apart from every name that a script can write.
            return (self.scope, format!("{name} {slot}").into());
        }
        (
            if variable.local.is_some() {
                self.scope
            } else {
                self.unit
            },
            name.text.clone(),
        )
    }

    /// A value from before this offset may never get to the present term.
    fn doubt(&self) -> u32 {
        self.context.guard.max(self.context.retry_end).max(self.last_return)
    }

    /// Gives the variable whose very value `term` has, if there is one.
    fn visit(&mut self, term: &Term, sink: Sink) -> Option<Variable> {
        match &term.form {
            Form::Deref { variable } => {
                return Some(self.read(variable, term.span, sink));
            }
            Form::Call { .. } => return self.call(term, sink),
            Form::Seq { .. } => {
                let statements = term.statements();
                let (last, earlier) = statements.split_last().expect("a `seq` has statements");
                self.visit_all(earlier.iter().copied(), &Sink::Dropped);
                return self.visit(last, sink);
            }
            Form::Assign { variable, value } => self.assign(variable, value),
            Form::If { condition, then, otherwise } => {
                self.choice(condition, &[then, otherwise], &sink)
            }
            Form::And { left, right } | Form::Or { left, right } => {
                self.choice(left, &[right], &Sink::Consumed)
            }
            Form::While { condition, body } => self.repetition(term.span, Some(condition), body),
            Form::For { pattern, over, body } => {
                self.visit(over, Sink::Unknown);
                self.assigned
                    .extend(pattern.names().into_iter().map(|name| name.text.clone()));
                self.repetition(term.span, None, body);
            }
            Form::Unpack { pattern, value } => {
                self.visit(value, Sink::Unknown);
                for name in pattern.names() {
                    self.overwrite(name);
                }
            }
            Form::Comprehension { clauses, item } => {
                self.comprehension(term.span, clauses, item, sink)
            }
            // The history follows a shape into a list, but not into a record.
            Form::Record { .. } | Form::Field { .. } => {
                self.visit_all(term.children(), &Sink::Unknown)
            }
            Form::Break | Form::Continue => {}
            Form::UnderWay { .. } => unreachable!("only the stepper makes this form"),
            Form::Return { value } => {
                self.visit(value, Sink::Returned);
                self.last_return = term.span.end;
            }
            Form::List { .. } | Form::Binary { operator: Operator::Add, .. } => {
                self.visit_all(term.children(), &within_list(sink))
            }
            Form::Binary { operator: Operator::Index, .. } => {
                self.visit_all(term.children(), &Sink::Unknown)
            }
            Form::Unary { .. } | Form::Binary { .. } | Form::Param { .. } | Form::Frame { .. } => {
                self.visit_all(term.children(), &Sink::Consumed)
            }
            Form::Value(_) | Form::Function { .. } | Form::Use { .. } => {}
        }
        None
    }

    fn visit_all<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>, sink: &Sink) {
        for term in terms {
            self.visit(term, sink.clone());
        }
    }

    fn read(&mut self, ident: &Ident, span: Span, sink: Sink) -> Variable {
        let variable = self.variable(ident);
        let name = &variable.1;
        if sink == Sink::Dropped {
            return variable;
        }
        if self.scope != self.unit && !self.assigned.contains(name) {
            self.flow
                .reads
                .entry((self.unit, name.clone()))
                .or_default()
                .by_function = true;
        }
        let escapes = match &sink {
            Sink::Stored(target) => *target != variable,
            other => *other == Sink::Unknown,
        };
        let doubt = if escapes {
            span.start.max(self.doubt())
        } else {
            self.doubt()
        };
        let reads = self.flow.reads.entry(variable.clone()).or_default();
        reads.in_doubt_until = reads.in_doubt_until.max(doubt);
        if self.context.assigning.as_ref() != Some(name) {
            reads.looped_until = reads.looped_until.max(self.context.loop_end);
        }
        variable
    }

    fn assign(&mut self, ident: &Ident, value: &Term) {
        let variable = self.variable(ident);
        let outer = self.context.assigning.replace(ident.text.clone());
        self.visit(value, Sink::Stored(variable));
        self.context.assigning = outer;
        self.overwrite(ident);
    }

    /// What the variable held may be a default, which is used when this line does not run.
    fn overwrite(&mut self, ident: &Ident) {
        if !self.assigned.insert(ident.text.clone()) {
            let reads = self.flow.reads.entry(self.variable(ident)).or_default();
            reads.in_doubt_until = reads.in_doubt_until.max(self.context.guard);
        }
    }

    fn call(&mut self, term: &Term, sink: Sink) -> Option<Variable> {
        let callee = self.program.callee(term);
        let changed = callee.and_then(Callee::changed_argument);
        let others = match callee {
            Some(Callee::Builtin(binding)) if binding.builtin == Builtin::Append => {
                within_list(sink.clone())
            }
            Some(Callee::Builtin(_)) => Sink::Consumed,
            _ => {
                let doubt = self.doubt();
                let until = self.flow.calls_in_doubt_until.entry(self.scope).or_default();
                *until = doubt.max(*until);
                Sink::Unknown
            }
        };
        let mut subjects = Vec::new();
        let mut result = None;
        for (position, operand) in term.children().enumerate() {
            if changed == Some(position) {
                result = self.visit(operand, sink.clone());
                subjects.extend(result.clone());
            } else {
                subjects.extend(
                    self.visit(operand, others.clone())
                        .filter(|_| others == Sink::Unknown),
                );
            }
        }
        let site = Site {
            scope: self.scope,
            sink,
            subjects,
            innermost_loop: self.context.innermost_loop,
        };
        self.flow.sites.insert(term.span, site);
        result
    }

    /// The condition always runs, and decides whether each branch does.
    fn choice(&mut self, condition: &Term, branches: &[&Term], sink: &Sink) {
        self.visit(condition, Sink::Consumed);
        let outer = self.context.clone();
        self.context.guard = condition.span.end;
        self.context.retry_end = outer.loop_end;
        self.visit_all(branches.iter().copied(), sink);
        self.context = outer;
    }

    fn repetition(&mut self, span: Span, condition: Option<&Term>, body: &Term) {
        let outer = self.enter_loop(span, body.ends_turn);
        self.visit_all(condition, &Sink::Consumed);
        self.visit(body, Sink::Dropped);
        self.context = outer;
    }

    /// Only its first list is sure to be worked out.
    fn comprehension(&mut self, span: Span, clauses: &[Clause], item: &Term, sink: Sink) {
        let (first, later) = clauses.split_first().expect("it starts with a `for`");
        self.visit(first.term(), Sink::Unknown);
        let outer = self.enter_loop(span, true);
        for clause in later {
            let is_condition = matches!(clause, Clause::If { .. });
            self.visit(clause.term(), if is_condition { Sink::Consumed } else { Sink::Unknown });
        }
        self.visit(item, within_list(sink));
        self.context = outer;
    }

    /// Gives the context outside the loop. If a turn `may_stop_short`, all of it is as a branch.
    fn enter_loop(&mut self, span: Span, may_stop_short: bool) -> Context {
        let outer = self.context.clone();
        self.flow.loops.push(Loop { span, outer: outer.innermost_loop });
        self.context.innermost_loop = Some(self.flow.loops.len() - 1);
        self.context.guard = span.start;
        self.context.loop_end = outer.loop_end.max(span.end);
        if may_stop_short {
            self.context.guard = span.end;
            self.context.retry_end = self.context.loop_end;
        }
        outer
    }
}

/// Where an item goes whose list goes to `sink`. The history does not follow a returned list.
fn within_list(sink: Sink) -> Sink {
    if sink == Sink::Returned { Sink::Unknown } else { sink }
}
