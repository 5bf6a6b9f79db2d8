//! A solid that each turn moves, and perhaps adds to or cuts from, written with no recursion.
//!
//! A module that calls itself nests as deep as there are turns, and OpenSCAD's build for browsers runs out of
//! stack at about thirty. Here the moves are multiplied into a table of matrices instead.

use super::expr::{Expr, Lets, Level, Ref};
use super::figure::{Drawing, Facts, Figure};
use super::machine::Machine;
use super::symbol::{Data, Open, Opens};
use super::turns::Turns;
use crate::model::Operation;

/// Branches share what came before them, so a search can meet one figure very many times.
const MOST_VISITS: u32 = 2_000;
const IDENTITY: &str = "[[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]";

/// One turn: the solid is moved, and then has the extras added to it or cut from it.
#[derive(Default)]
pub struct Walk {
    matrix: Option<Expr>,
    operation: Option<Operation>,
    extras: Vec<Figure>,
    /// Functions that the solid goes through. The rest says nothing until they are inlined.
    pub functions: Opens,
}

/// A search through one turn's figure for the solid of the turn before.
struct Search<'s> {
    stand_in: &'s Figure,
    module: Ref,
    visits: u32,
}

impl Walk {
    /// `None` if `step` does more than that to `stand_in`, which is a call of `module`.
    pub fn of(step: &Figure, stand_in: &Figure, module: usize) -> Option<Self> {
        Search { stand_in, module: Ref::Definition(module), visits: 0 }.walk(step)
    }

    /// Adding and cutting do not commute, so a walk does only one.
    fn takes(&mut self, operation: Operation) -> Option<()> {
        (*self.operation.get_or_insert(operation) == operation).then_some(())
    }
}

impl Search<'_> {
    fn walk(&mut self, figure: &Figure) -> Option<Walk> {
        self.visits += 1;
        match &figure.drawing {
            _ if figure.is(self.stand_in) => Some(Walk::default()),
            _ if self.visits > MOST_VISITS => None,
            Drawing::Call(head, children) => {
                let outer = figure.facts.motion.as_ref()?.matrix();
                let mut walk = self.walk(children.first()?)?;
                walk.matrix = Some(
                    walk.matrix
                        .map_or(outer.clone(), |inner| outer.infix("*", Level::Product, &inner)),
                );
                if !walk.extras.is_empty() {
                    walk.extras = vec![Figure::open(Drawing::Call(head.clone(), walk.extras), [])];
                }
                Some(walk)
            }
            Drawing::Boolean(operation @ (Operation::Union | Operation::Difference), operands) => {
                let position = self.sole_user(operands)?;
                let mut walk = self.walk(&operands[position])?;
                walk.takes(*operation)
                    .filter(|()| *operation == Operation::Union || position == 0)?;
                walk.extras
                    .extend(operands[..position].iter().chain(&operands[position + 1..]).cloned());
                Some(walk)
            }
            Drawing::Module(_, children) => {
                let mut walk = self.walk(&children[self.sole_user(children)?])?;
                walk.functions.insert(Open::Function(figure.facts.function?));
                Some(walk)
            }
            Drawing::Let(lets, body) => {
                let walk = self.walk(body)?;
                let matrix = walk.matrix.map(|matrix| matrix.with_lets(lets));
                let extras = if walk.extras.is_empty() {
                    Vec::new()
                } else {
                    vec![Figure::group(walk.extras).with_lets(lets.clone())]
                };
                Some(Walk { matrix, extras, ..walk })
            }
            Drawing::If(condition, yes, no) => either(condition, self.walk(yes)?, self.walk(no)?),
            _ => None,
        }
    }

    /// The position of the only one of `figures` that is made from the turn before.
    fn sole_user(&self, figures: &[Figure]) -> Option<usize> {
        let mut users =
            (0..figures.len()).filter(|&position| figures[position].free.contains(&self.module));
        users.next().filter(|_| users.next().is_none())
    }
}

fn either(condition: &Expr, mut yes: Walk, no: Walk) -> Option<Walk> {
    if let Some(operation) = no.operation {
        yes.takes(operation)?;
    }
    let matrix = match [yes.matrix, no.matrix] {
        [None, None] => None,
        sides => {
            let [yes, no] = sides.map(|matrix| matrix.unwrap_or_else(|| Expr::text(IDENTITY)));
            Some(condition.choose(&yes, &no))
        }
    };
    let mut extras = Vec::new();
    if yes.operation.is_some() {
        let choice =
            Drawing::If(condition.clone(), Figure::group(yes.extras), Figure::group(no.extras));
        extras.push(Figure::open(choice, []));
    }
    Some(Walk {
        matrix,
        operation: yes.operation,
        extras,
        functions: &yes.functions | &no.functions,
    })
}

impl Machine<'_> {
    /// `start` after as many turns of `walk` as the variable `done` says. New variables are in `scope`.
    pub fn walked(
        &mut self,
        turns: &Turns,
        scope: usize,
        walk: Walk,
        start: &Figure,
        done: usize,
    ) -> Figure {
        let done = Expr::variable(done);
        let last = done.infix("-", Level::Sum, &Expr::text("1"));
        let table: Lets = Vec::from_iter(
            walk.matrix
                .map(|matrix| self.table_of_moves(turns, scope, matrix, &done)),
        );
        let after_last = |count: Expr, figure: Figure| match table.first() {
            Some(&(moves, _)) if !figure.is_nothing() => {
                let head = Expr::atom("multmatrix({}[{}])", [Expr::variable(moves), count]);
                Figure::open(Drawing::Call(head, vec![figure]), [])
            }
            _ => figure,
        };
        let mut operands = vec![after_last(done.clone(), start.clone())];
        if !walk.extras.is_empty() {
            let extras = Figure::group(walk.extras);
            let lets = self.lets(turns.body, &turns.given, &extras.free);
            let placed =
                after_last(last.infix("-", Level::Sum, &Expr::variable(turns.index)), extras);
            let indices = self.range(&Expr::text("0"), 1, &last, &turns.count);
            operands
                .push(Figure::open(Drawing::For(turns.index, indices, placed.with_lets(lets)), []));
        }
        Figure::boolean(walk.operation.unwrap_or(Operation::Union), operands, Facts::default())
            .with_lets(table)
    }

    /// A variable whose item `k` is the matrix of the last `k` turns of `done`, and its value.
    fn table_of_moves(
        &mut self,
        turns: &Turns,
        scope: usize,
        matrix: Expr,
        done: &Expr,
    ) -> (usize, Expr) {
        let [moves, counter, product] =
            ["moves", "k", "m"].map(|name| self.new_variable(name, scope, None));
        let [k, m] = [counter, product].map(Expr::variable);
        let mut given = turns.given.clone();
        given.push((turns.index, Expr::of(Level::Sum, "{} - 1 - {}", [done.clone(), k.clone()])));
        let of_turn = matrix.clone().with_lets(&self.lets(turns.body, &given, &matrix.free));
        let next = k
            .infix("<", Level::Comparison, done)
            .choose(&m.infix("*", Level::Product, &of_turn), &m);
        let first = vec![(counter, Expr::text("0")), (product, Expr::text(IDENTITY))];
        let step = vec![(product, next), (counter, k.infix("+", Level::Sum, &Expr::text("1")))];
        let parts = [
            Expr::assignments(&first),
            k.infix("<=", Level::Comparison, done),
            Expr::assignments(&step),
            m,
        ];
        (moves, Expr::binding(Level::Atom, "[for ({}; {}; {}) {}]", parts, vec![counter, product]))
    }
}

/// Whether there may be so many turns that a solid should not nest a level for each.
pub fn is_long(count: &Data) -> bool {
    /// A turn takes several levels of OpenSCAD's stack.
    const MOST_NESTED_TURNS: f64 = 12.0;
    count.number().unwrap_or(count.most) > MOST_NESTED_TURNS
}
