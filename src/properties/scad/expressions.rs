//! The values of expressions, and the items of comprehensions.

use super::scope::Scope;
use super::syntax::{Argument, Definition, Expr, Stepping};
use super::value::{MOST_TURNS, Value};
use super::{Interpreter, Result, Stop, fault, functions, operators};
use std::rc::Rc;

impl Interpreter {
    pub fn value(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Result<Value> {
        match expr {
            Expr::Literal(value) => Ok(value.clone()),
            Expr::Variable(name) => match self.variable(name, scope) {
                Some(value) => Ok(value),
                None => fault(format!("unknown variable `{name}`")),
            },
            Expr::List(elements) => {
                let mut items = Vec::new();
                for element in elements {
                    self.emit(element, scope, &mut items)?;
                }
                Ok(Value::List(items.into()))
            }
            Expr::Range(from, step, to) => self.range(from, step.as_deref(), to, scope),
            Expr::Unary(mark, operand) => operators::unary(mark, &self.value(operand, scope)?),
            Expr::Binary(mark @ ("&&" | "||"), sides) => {
                let first = self.holds(&sides[0], scope)?;
                let decides = first == (*mark == "||");
                Ok(Value::Bool(if decides { first } else { self.holds(&sides[1], scope)? }))
            }
            Expr::Binary(mark, sides) => {
                let left = self.value(&sides[0], scope)?;
                operators::binary(mark, &left, &self.value(&sides[1], scope)?)
            }
            Expr::Conditional(parts) => {
                let chosen = if self.holds(&parts[0], scope)? { 1 } else { 2 };
                self.value(&parts[chosen], scope)
            }
            Expr::Index(parts) => {
                Ok(self.value(&parts[0], scope)?.item(&self.value(&parts[1], scope)?))
            }
            Expr::Call(callee, arguments) => self.call(callee, arguments, scope),
            Expr::Function(function) => Ok(Value::Function(function.clone(), scope.clone())),
            Expr::Let(bindings, body) => self.nested(|this| {
                let scope = this.bound_in_turn(bindings, scope)?;
                this.value(body, &scope)
            }),
            Expr::Assert(arguments, body) => {
                self.assert(arguments, scope)?;
                self.value(body, scope)
            }
            Expr::Each(_) | Expr::If(..) | Expr::For(..) | Expr::Stepping(_) => {
                fault("part of a comprehension stands outside a list")
            }
        }
    }

    pub fn holds(&mut self, condition: &Expr, scope: &Rc<Scope>) -> Result<bool> {
        Ok(self.value(condition, scope)?.is_true())
    }

    pub fn assert(&mut self, arguments: &[Argument], scope: &Rc<Scope>) -> Result<()> {
        let given = self.given(arguments, scope)?;
        match &self.matched(given, &["condition", "message"])?[..] {
            [Some(condition), _] if condition.is_true() => Ok(()),
            [_, Some(message)] => Err(Stop::Refused(message.to_string())),
            _ => Err(Stop::Refused("an assertion failed".to_owned())),
        }
    }

    fn range(
        &mut self,
        from: &Expr,
        step: Option<&Expr>,
        to: &Expr,
        scope: &Rc<Scope>,
    ) -> Result<Value> {
        let mut number = |expr| self.value(expr, scope)?.number();
        let (from, to) = (number(from)?, number(to)?);
        match step {
            Some(step) => Ok(Value::Range([from, number(step)?, to])),
            None if from > to => fault(format!("2021.01 would run [{from} : {to}] backward")),
            None => Ok(Value::Range([from, 1.0, to])),
        }
    }

    /// Adds the items that one element of a list stands for.
    fn emit(&mut self, element: &Expr, scope: &Rc<Scope>, items: &mut Vec<Value>) -> Result<()> {
        match element {
            Expr::Each(inner) => {
                let mut wholes = Vec::new();
                self.emit(inner, scope, &mut wholes)?;
                for whole in wholes {
                    items.extend_from_slice(&whole.turns()?);
                }
                Ok(())
            }
            Expr::If(parts, otherwise) => match (self.holds(&parts[0], scope)?, otherwise) {
                (true, _) => self.emit(&parts[1], scope, items),
                (false, Some(otherwise)) => self.emit(otherwise, scope, items),
                (false, None) => Ok(()),
            },
            Expr::For(bindings, body) => {
                self.repeat(bindings, scope, MOST_TURNS, &mut |this, turn| {
                    this.emit(body, turn, items)
                })
            }
            Expr::Stepping(stepping) => self.nested(|this| this.step(stepping, scope, items)),
            Expr::Let(bindings, body) => self.nested(|this| {
                let scope = this.bound_in_turn(bindings, scope)?;
                this.emit(body, &scope, items)
            }),
            _ => self.value(element, scope).map(|item| items.push(item)),
        }
    }

    /// A turn sees what the last one's `next` set, and else the first values.
    fn step(
        &mut self,
        stepping: &Stepping,
        outer: &Rc<Scope>,
        items: &mut Vec<Value>,
    ) -> Result<()> {
        let first = self.bound_in_turn(&stepping.first, outer)?;
        let mut turn = first.clone();
        for _ in 0..MOST_TURNS {
            if !self.holds(&stepping.condition, &turn)? {
                return Ok(());
            }
            self.emit(&stepping.body, &turn, items)?;
            let variables = self.bound_in_turn(&stepping.next, &turn)?.variables.clone();
            turn = Rc::new(Scope { variables, ..Scope::inside(&first) });
        }
        fault("a `for` does not end")
    }

    fn call(&mut self, callee: &Expr, arguments: &[Argument], scope: &Rc<Scope>) -> Result<Value> {
        let (function, home) = match callee {
            Expr::Variable(name) => match function_named(name, scope) {
                Some(found) => found,
                None => return self.built_in(name, arguments, scope),
            },
            _ => match self.value(callee, scope)? {
                Value::Function(function, home) => (function, home),
                other => return fault(format!("{other} is not a function")),
            },
        };
        let given = self.given(arguments, scope)?;
        self.nested(|this| {
            let inner = Rc::new(Scope::inside(&home));
            this.pass(given, &function.formals, &inner)?;
            this.value(&function.body, &inner)
        })
    }

    fn built_in(&mut self, name: &str, arguments: &[Argument], scope: &Rc<Scope>) -> Result<Value> {
        if let ("is_undef", [(None, Expr::Variable(asked))]) = (name, arguments)
            && self.variable(asked, scope).is_none()
        {
            return Ok(Value::Bool(true));
        }
        let given = self.given(arguments, scope)?;
        functions::call(name, &Vec::from_iter(given.into_iter().map(|(_, value)| value)))
    }
}

/// The nearest definition or variable of that name that is a function, with its scope.
fn function_named(name: &str, scope: &Rc<Scope>) -> Option<(Rc<Definition<Expr>>, Rc<Scope>)> {
    scope.outward().find_map(|scope| {
        let defined = scope.block.as_ref().and_then(|block| block.functions.get(name));
        match (defined, scope.own(name)) {
            (Some(function), _) => Some((function.clone(), scope.clone())),
            (None, Some(Value::Function(function, home))) => Some((function, home)),
            (None, _) => None,
        }
    })
}
