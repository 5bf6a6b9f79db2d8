//! Names, and how arguments get them.

use super::syntax::{Argument, Block, Formal, Name};
use super::value::Value;
use super::{Interpreter, Result, fault};
use std::cell::RefCell;
use std::rc::Rc;

/// The large stack holds so many open calls.
const DEEPEST: usize = 2_000;

/// The names of one block, call, `let` or turn of a loop.
#[derive(Default)]
pub struct Scope {
    /// The one that stands round it in the text.
    pub outer: Option<Rc<Scope>>,
    /// Where its functions and modules are.
    pub block: Option<Rc<Block>>,
    /// In a module, what its caller put after it, and the caller's scope.
    pub children: Option<(Rc<Block>, Rc<Scope>)>,
    pub variables: RefCell<Vec<(Name, Value)>>,
}

/// The values of a call's arguments, each with any name.
pub type Given = Vec<(Option<Name>, Value)>;

impl Scope {
    pub fn inside(outer: &Rc<Self>) -> Self {
        Self { outer: Some(outer.clone()), ..Self::default() }
    }

    /// Itself, and then each that stands round it.
    pub fn outward(self: &Rc<Self>) -> impl Iterator<Item = &Rc<Self>> {
        std::iter::successors(Some(self), |scope| scope.outer.as_ref())
    }

    pub fn own(&self, name: &str) -> Option<Value> {
        latest(&self.variables.borrow(), name)
    }
}

fn latest(variables: &[(Name, Value)], name: &str) -> Option<Value> {
    variables
        .iter()
        .rfind(|known| *known.0 == *name)
        .map(|known| known.1.clone())
}

impl Interpreter {
    pub fn variable(&self, name: &str, scope: &Rc<Scope>) -> Option<Value> {
        if name.starts_with('$') && name != "$children" {
            return latest(&self.specials, name);
        }
        scope.outward().find_map(|scope| scope.own(name))
    }

    pub fn assign(&mut self, name: &Name, value: Value, scope: &Scope) {
        if name.starts_with('$') {
            self.specials.push((name.clone(), value));
        } else {
            scope.variables.borrow_mut().push((name.clone(), value));
        }
    }

    /// Runs `work`, and then forgets the `$` variables that it set.
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth > DEEPEST {
            return fault("the calls nest too deep");
        }
        let count = self.specials.len();
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        self.specials.truncate(count);
        result
    }

    /// The scope of a `let`, in which each value sees those before it.
    pub fn bound_in_turn(&mut self, bindings: &[Argument], outer: &Rc<Scope>) -> Result<Rc<Scope>> {
        let scope = Rc::new(Scope::inside(outer));
        for (name, expr) in bindings {
            let Some(name) = name.as_ref().filter(|name| scope.own(name).is_none()) else {
                return fault("each value of a `let` needs a name of its own");
            };
            let value = self.value(expr, &scope)?;
            self.assign(name, value, &scope);
        }
        Ok(scope)
    }

    /// Calls `body` in the scope of each turn of a `for`, whose ranges must be shorter than `most`.
    pub fn repeat(
        &mut self,
        bindings: &[Argument],
        outer: &Rc<Scope>,
        most: usize,
        body: &mut dyn FnMut(&mut Self, &Rc<Scope>) -> Result<()>,
    ) -> Result<()> {
        let Some(((name, source), inner)) = bindings.split_first() else {
            return body(self, outer);
        };
        let Some(name) = name else { return fault("a `for` needs a name") };
        let source = self.value(source, outer)?;
        let turns = source.turns()?;
        if matches!(source, Value::Range(_)) && turns.len() >= most {
            return fault(format!("a `for` over {source} is skipped"));
        }
        for item in turns.iter() {
            self.nested(|this| {
                let scope = Rc::new(Scope::inside(outer));
                this.assign(name, item.clone(), &scope);
                this.repeat(inner, &scope, most, body)
            })?;
        }
        Ok(())
    }

    pub fn given(&mut self, arguments: &[Argument], scope: &Rc<Scope>) -> Result<Given> {
        let each = |(name, expr): &Argument| Ok((name.clone(), self.value(expr, scope)?));
        arguments.iter().map(each).collect()
    }

    /// A value or none for each of `names`. Any `$` variables that are `given` are set.
    pub fn matched(&mut self, given: Given, names: &[&str]) -> Result<Vec<Option<Value>>> {
        let mut slots = vec![None; names.len()];
        let mut positions = 0..;
        for (name, value) in given {
            let position = match &name {
                Some(name) => names.iter().position(|known| **known == **name),
                None => positions.next(),
            };
            match (position.and_then(|position| slots.get_mut(position)), name) {
                (Some(slot @ None), _) => *slot = Some(value),
                (None, Some(name)) if name.starts_with('$') => self.specials.push((name, value)),
                (_, name) => return fault(format!("no place for {name:?} = {value} in {names:?}")),
            }
        }
        Ok(slots)
    }

    /// Gives `formals` their values in `scope`. A default does not see the other formals.
    pub fn pass(&mut self, given: Given, formals: &[Formal], scope: &Scope) -> Result<()> {
        let names = Vec::from_iter(formals.iter().map(|formal| &*formal.0));
        let home = scope.outer.as_ref().expect("a definition stands in a scope");
        for ((name, default), value) in formals.iter().zip(self.matched(given, &names)?) {
            let value = match (value, default) {
                (Some(value), _) => value,
                (None, Some(default)) => self.value(default, home)?,
                (None, None) => Value::Undef,
            };
            self.assign(name, value, scope);
        }
        Ok(())
    }
}
