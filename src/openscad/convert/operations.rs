//! Operators on symbolic values.

use super::expr::{Expr, Level, Ref};
use super::linear::Linear;
use super::machine::Machine;
use super::symbol::{Attempt, Data, Item, Kind, Opens, Symbol, blocked};
use crate::diagnostic::{Result, Span};
use crate::eval::operators;
use crate::eval::{Form, Term, Value};
use crate::openscad::helpers::Helper;
use crate::syntax::Operator;
use std::rc::Rc;

const MESSAGE_USED: &str = "is made into a string, which OpenSCAD would spell otherwise";

impl<'a> Machine<'a> {
    /// `written`, with the value that the real evaluator gave for it.
    pub fn with_known(&self, written: Data, known: Result<Value>, span: Span) -> Attempt<Data> {
        let Ok(known) = known else { return self.would_fail(span) };
        let constant = Data::constant(known);
        // A helper is not worth its lines for plain numbers.
        let is_plain = written.expr.variables().next().is_none() && !written.expr.free.is_empty();
        Ok(if self.unrolled > 0 || is_plain || written.kind == Kind::Message {
            constant
        } else {
            Data { expr: written.expr, ..constant }
        })
    }

    pub fn operate(
        &mut self,
        operator: Operator,
        operands: &[Symbol],
        span: Span,
    ) -> Attempt<Symbol> {
        if let Some(unknown) = operands.iter().find(|operand| matches!(operand, Symbol::Unknown(_)))
        {
            return Ok(unknown.clone());
        }
        match (operator, operands) {
            (_, [only]) => self.unary(operator, only.data(span)?, span).map(Symbol::Data),
            (_, [Symbol::Data(left), Symbol::Data(right)]) => {
                self.binary(operator, left, right, span).map(Symbol::Data)
            }
            (Operator::Add, [left, right])
                if let (Some(left), Some(right)) = (left.items(), right.items()) =>
            {
                self.spend(left.len() / 8, span)?;
                Ok(Symbol::list([left, right].concat()))
            }
            (Operator::Index, [Symbol::Items(items), Symbol::Data(index)]) => {
                let opens: Opens = items
                    .iter()
                    .flat_map(Item::opens)
                    .chain(index.opens.clone())
                    .collect();
                match index.number().and_then(|index| items.get(index as usize)) {
                    _ if !opens.is_empty() => blocked(opens, span, "chooses from a list of solids"),
                    Some(Item::One(item)) => Ok(item.clone()),
                    _ => self.would_fail(span),
                }
            }
            (
                Operator::Eq | Operator::Ne,
                [
                    left @ (Symbol::Shape(_) | Symbol::Empty),
                    right @ (Symbol::Shape(_) | Symbol::Empty),
                ],
            ) => {
                // A handle that stands for what a loop or a branch left may stand for `empty`.
                for operand in operands {
                    if let Symbol::Shape(number) = operand {
                        let figure = &self.handle(*number, span)?.figure;
                        if figure.facts.real.is_none() {
                            return blocked(
                                figure.facts.opens.clone(),
                                span,
                                "shapes a solid that is compared with another",
                            );
                        }
                    }
                }
                Ok(Symbol::Data(Data::constant(Value::Bool(
                    left.is(right) == (operator == Operator::Eq),
                ))))
            }
            _ => operands
                .iter()
                .try_for_each(|operand| operand.data(span).map(drop))
                .and_then(|()| self.would_fail(span)),
        }
    }

    pub fn unary(&mut self, operator: Operator, operand: &Data, span: Span) -> Attempt<Data> {
        let expr = if operator == Operator::Not {
            operand.expr.not()
        } else {
            Expr::of(Level::Unary, "-{}", [operand.expr.at(Level::Atom)])
        };
        let linear = operand.linear.clone().map(|linear| linear.times(-1.0));
        let written = Data {
            most: operand.most,
            linear,
            ..Data::from(expr, operand.kind.clone(), [operand])
        };
        operand.known.clone().map_or(Ok(written.clone()), |known| {
            self.with_known(written, operators::unary(operator, known, span), span)
        })
    }

    pub fn binary(
        &mut self,
        operator: Operator,
        left: &Data,
        right: &Data,
        span: Span,
    ) -> Attempt<Data> {
        if let (Operator::Index, Some(items), Some(index), None) =
            (operator, &left.items, right.number(), &left.known)
        {
            let Some(item) = items.get(index as usize).filter(|_| index >= 0.0) else {
                return self.would_fail(span);
            };
            return Ok(Data {
                expr: Expr::atom("{}[{}]", [left.expr.at(Level::Atom), right.expr.clone()]),
                ..item.clone()
            });
        }
        let written = spelt(operator, left, right, span)?;
        let (Some(left), Some(right)) = (left.known.clone(), right.known.clone()) else {
            return Ok(written);
        };
        let known = operators::binary(&mut self.real, operator, left, right, span);
        self.spend_on(&known, span)?;
        self.with_known(written, known, span)
    }

    /// Making a constant of a list takes time in proportion to it.
    pub fn spend_on(&mut self, known: &Result<Value>, span: Span) -> Attempt<()> {
        self.spend(
            if let Ok(Value::List(items)) = known {
                items.weight() / 64
            } else {
                0
            },
            span,
        )
    }

    pub fn logic(&mut self, term: &'a Term, left: &'a Term, right: &'a Term) -> Attempt<Symbol> {
        let decisive = matches!(term.form, Form::Or { .. });
        let settled = Symbol::Data(Data::constant(Value::Bool(decisive)));
        let left = self.value(left)?;
        if let Symbol::Unknown(_) = left {
            // Whether the right side runs is unknown, which is no matter if it changes no solid.
            let before = self.saved_world(term.span)?.handles;
            let checked = self.world.notes.len();
            self.value(right)?;
            self.world.notes.truncate(checked);
            let (old, new) = self.world.handles.split_at(before.len());
            let is_same = old.iter().zip(&before).all(|(now, then)| {
                now.figure.is(&then.figure) && now.present.expr.is(&then.present.expr)
            });
            if is_same && new.iter().all(|handle| handle.shown().is_nothing()) {
                return Ok(left);
            }
        }
        let left = left.data(term.span)?;
        match left.truth() {
            Some(truth) if truth == decisive => Ok(settled),
            Some(_) => self.value(right),
            None => self.fork(left, term.span, |machine, truth| {
                if truth == decisive {
                    Ok(settled.clone())
                } else {
                    machine.value(right)
                }
            }),
        }
    }
}

/// The operation as OpenSCAD has it.
fn spelt(operator: Operator, left: &Data, right: &Data, span: Span) -> Attempt<Data> {
    let opens = &left.opens | &right.opens;
    let (a, b) = (&left.expr, &right.expr);
    let infix = |level: Level| a.infix(operator.sign(), level, b);
    let is_text = |kind: &Kind| matches!(kind, Kind::Str | Kind::Message);
    let kind = left.kind.with(&right.kind);
    let (expr, kind, most) = match (operator, &kind) {
        (Operator::Add, _) if is_text(&kind) => {
            (Expr::atom("str({}, {})", [a.clone(), b.clone()]), kind, f64::INFINITY)
        }
        _ if !opens.is_empty() && (left.kind == Kind::Message || right.kind == Kind::Message) => {
            return blocked(opens, span, MESSAGE_USED);
        }
        (Operator::Add, Kind::List(_)) => {
            (Expr::atom("concat({}, {})", [a.clone(), b.clone()]), kind, f64::INFINITY)
        }
        (Operator::Add | Operator::Div, Kind::Any) => {
            return blocked(opens, span, "decides what type a value has");
        }
        (Operator::Add | Operator::Sub, _) => (infix(Level::Sum), kind, left.most + right.most),
        (Operator::Mul, _) => (
            infix(Level::Product),
            kind,
            if left.most == 0.0 || right.most == 0.0 {
                0.0
            } else {
                left.most * right.most
            },
        ),
        (Operator::Mod, _) => (infix(Level::Product), kind, right.most),
        (Operator::Div, Kind::Number(doubts)) => {
            return blocked(
                if doubts.is_empty() { opens } else { doubts.clone() },
                span,
                "decides whether a division is of ints or of reals",
            );
        }
        (Operator::Div, Kind::Int) => (
            Expr::call(Ref::Helper(Helper::WholeQuotient), [a.clone(), b.clone()]),
            kind,
            left.most,
        ),
        (Operator::Div, _) => (
            infix(Level::Product),
            kind,
            right
                .number()
                .map_or(f64::INFINITY, |divisor| left.most / divisor.abs()),
        ),
        (Operator::Eq | Operator::Ne, _) => (infix(Level::Equality), Kind::Bool, 0.0),
        (Operator::Index, _) => (
            Expr::atom("{}[{}]", [a.at(Level::Atom), b.clone()]),
            left.kind.item(&opens),
            f64::INFINITY,
        ),
        (Operator::Range | Operator::RangeTo, _) => {
            let last = if operator == Operator::Range {
                b.infix("-", Level::Sum, &Expr::text("1"))
            } else {
                b.clone()
            };
            (
                Expr::atom("[each [{} : 1 : {}]]", [a.clone(), last]),
                Kind::List(Rc::new(Kind::Int)),
                f64::INFINITY,
            )
        }
        _ => (infix(Level::Comparison), Kind::Bool, 0.0),
    };
    let linear = Linear::result(operator, left, right)
        .filter(|_| operator != Operator::Div || kind == Kind::Real);
    Ok(Data { most, linear, ..Data::open(expr, kind, opens) })
}
