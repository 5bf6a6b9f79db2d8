//! Blocks, control, and modules with their children.
//!
//! A statement gives an object, which may be empty, or else no object at all, as an `if` that is
//! false does. The two differ as the first child of a `difference`.

use super::objects::Object;
use super::scope::Scope;
use super::syntax::{Argument, Block, Statement};
use super::value::Value;
use super::{Interpreter, Result, fault};
use crate::model::Operation;
use std::rc::Rc;

/// OpenSCAD 2021.01 skips a `for` statement over a range as long as this.
const TOO_MANY_TURNS: usize = 10_000;

impl Interpreter {
    /// All that a file makes.
    pub fn file(&mut self, file: &Rc<Block>) -> Result<Object> {
        let scope = Rc::new(Scope::default());
        for (name, number) in
            [("PI", std::f64::consts::PI), ("$fn", 0.0), ("$fa", 12.0), ("$fs", 2.0)]
        {
            self.assign(&name.into(), Value::Number(number), &scope);
        }
        self.assign(&"$preview".into(), Value::Bool(false), &scope);
        self.group(file, &scope)
    }

    /// Runs the assignments of `block`, and then those of its statements that are `chosen`.
    fn objects(
        &mut self,
        block: &Rc<Block>,
        outer: &Rc<Scope>,
        chosen: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<Object>> {
        self.nested(|this| {
            let scope = Rc::new(Scope { block: Some(block.clone()), ..Scope::inside(outer) });
            for (name, expr) in &block.assignments {
                let value = this.value(expr, &scope)?;
                this.assign(name, value, &scope);
            }
            let mut objects = Vec::new();
            for position in chosen {
                let Some(statement) = block.statements.get(position) else {
                    return fault(format!("there is no child {position}"));
                };
                objects.extend(this.nested(|this| this.statement(statement, &scope))?);
            }
            Ok(objects)
        })
    }

    /// One for each child that gives any.
    pub fn each_of(&mut self, block: &Rc<Block>, outer: &Rc<Scope>) -> Result<Vec<Object>> {
        self.objects(block, outer, 0..block.statements.len())
    }

    /// The union of all that `block` makes.
    pub fn group(&mut self, block: &Rc<Block>, outer: &Rc<Scope>) -> Result<Object> {
        let objects = self.each_of(block, outer)?;
        self.combined(Operation::Union, objects)
    }

    fn statement(&mut self, statement: &Statement, scope: &Rc<Scope>) -> Result<Option<Object>> {
        let (name, arguments, children) = match statement {
            Statement::Call(name, arguments, children) => (name, arguments, children),
            Statement::If(condition, then, otherwise) => {
                let is_true = self.holds(condition, scope)?;
                let chosen = if is_true { Some(then) } else { otherwise.as_ref() };
                return chosen.map(|block| self.group(block, scope)).transpose();
            }
        };
        let defined = |home: &Rc<Scope>| {
            Some((home.block.as_ref()?.modules.get(name)?.clone(), home.clone()))
        };
        if let Some((module, home)) = scope.outward().find_map(defined) {
            let given = self.given(arguments, scope)?;
            let count = Value::Number(children.statements.len() as f64);
            let children = Some((children.clone(), scope.clone()));
            let inner = Rc::new(Scope { children, ..Scope::inside(&home) });
            // In spite of its `$`, it follows the text.
            inner.variables.borrow_mut().push(("$children".into(), count));
            self.pass(given, &module.formals, &inner)?;
            return self.group(&module.body, &inner).map(Some);
        }
        match &**name {
            "children" => self.children(arguments, scope).map(Some),
            "for" => self.turns(Operation::Union, arguments, children, scope).map(Some),
            "intersection_for" => self
                .turns(Operation::Intersection, arguments, children, scope)
                .map(Some),
            "let" => {
                let scope = self.bound_in_turn(arguments, scope)?;
                self.group(children, &scope).map(Some)
            }
            "assert" => {
                self.assert(arguments, scope)?;
                let has_children = !children.statements.is_empty();
                has_children.then(|| self.group(children, scope)).transpose()
            }
            _ => {
                let given = self.given(arguments, scope)?;
                self.shape(name, given, children, scope).map(Some)
            }
        }
    }

    fn turns(
        &mut self,
        operation: Operation,
        bindings: &[Argument],
        body: &Rc<Block>,
        scope: &Rc<Scope>,
    ) -> Result<Object> {
        let mut objects = Vec::new();
        self.repeat(bindings, scope, TOO_MANY_TURNS, &mut |this, turn| {
            this.each_of(body, turn).map(|made| objects.extend(made))
        })?;
        self.combined(operation, objects)
    }

    /// They run now, so they see the caller's names and the `$` variables of this place.
    fn children(&mut self, arguments: &[Argument], scope: &Rc<Scope>) -> Result<Object> {
        let Some((block, home)) = scope.outward().find_map(|scope| scope.children.clone()) else {
            return fault("`children` stands outside a module");
        };
        let given = self.given(arguments, scope)?;
        let Some(index) = self.matched(given, &["index"])?.remove(0) else {
            return self.group(&block, &home);
        };
        let chosen = Value::List(index.turns()?).numbers()?;
        let objects = self.objects(&block, &home, chosen.iter().map(|&index| index as usize))?;
        self.combined(Operation::Union, objects)
    }
}
