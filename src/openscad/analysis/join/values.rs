//! The join of variables, data and lists.

use super::Join;
use crate::eval::constant;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::Dependency;
use crate::openscad::analysis::handles::HandleId;
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::records::Field;
use crate::openscad::analysis::state::Store;
use crate::openscad::analysis::symbolic::{Item, Run, Symbolic, Values};
use crate::openscad::analysis::types::Type;
use crate::openscad::ir::Expr;
use crate::syntax::Name;

impl Join<'_, '_> {
    /// `outer` has the values that a function sees for variables which it has not assigned.
    pub(super) fn stores(
        &mut self,
        [then, otherwise]: [&Store; 2],
        outer: Option<&Store>,
    ) -> Store {
        let only_otherwise = otherwise.keys().filter(|name| !then.contains_key(*name));
        let mut store = Store::new();
        for name in then.keys().chain(only_otherwise) {
            let sides = [then.get(name), otherwise.get(name)];
            let mut value = match sides {
                [Some(then), Some(otherwise)] => self.values([then, otherwise]),
                _ if outer.is_some_and(|outer| outer.contains_key(name))
                    || constant(name).is_some() =>
                {
                    self.unknown(Reason::Unassigned)
                }
                _ => self.assigned_on_one_side(sides),
            };
            if !Symbolic::same(sides[0], Some(&value)) {
                value = self.named(name, value);
            }
            store.insert(name.clone(), value);
        }
        store
    }

    /// The script would fail if it read the variable after the other branch, so any value will do.
    fn assigned_on_one_side(&mut self, sides: [Option<&Symbolic>; 2]) -> Symbolic {
        match sides[0].or(sides[1]) {
            Some(Symbolic::Data(_)) => {
                let undefined = self.undefined().into();
                self.values(sides.map(|side| side.unwrap_or(&undefined)))
            }
            Some(shape @ Symbolic::Shape(_)) => shape.clone(),
            _ => self.unknown(Reason::Unassigned),
        }
    }

    fn undefined(&self) -> Data {
        Data::dynamic(Expr::undef(), Type::Never, self.condition.dependencies.clone())
    }

    /// Gives the variable's name to a value that the join has made.
    fn named(&mut self, name: &Name, value: Symbolic) -> Symbolic {
        match value {
            Symbolic::Data(_) => return self.analyser.named(name, value),
            Symbolic::Shape(handle) if !self.sides[0].contains(handle) => {
                self.joined[handle].geometry.suggest_name(name);
            }
            _ => {}
        }
        value
    }

    /// The value that is one of these two, as the condition decides.
    pub(super) fn values(&mut self, [then, otherwise]: [&Symbolic; 2]) -> Symbolic {
        use Symbolic::{Done, Empty, Shape, Unknown};
        match (then, otherwise) {
            _ if then.is(otherwise) => then.clone(),
            (Symbolic::Data(a), Symbolic::Data(b)) => self.data([a, b]).into(),
            (unknown @ Unknown(_), _) | (_, unknown @ Unknown(_)) => unknown.clone(),
            (Shape(_) | Empty, Shape(_) | Empty) => {
                self.phi([then.as_shape(), otherwise.as_shape()])
            }
            // A function that runs off its end gives `done`, and a search may start from `empty`.
            // The script fails if it uses either as data.
            (Symbolic::Data(a), Done | Empty) if !a.is_empty_list() => {
                self.data([a, &self.undefined()]).into()
            }
            (Done | Empty, Symbolic::Data(b)) if !b.is_empty_list() => {
                self.data([&self.undefined(), b]).into()
            }
            (Shape(made), Done) | (Done, Shape(made)) if !self.before.contains(*made) => {
                self.phi([then.as_shape(), otherwise.as_shape()])
            }
            (Symbolic::Record(a), Symbolic::Record(b)) => self.records([a, b]),
            _ => match (then.items(), otherwise.items()) {
                (Some(a), Some(b)) => self.lists([&a, &b]).unwrap_or_else(|| {
                    let lengths = a.iter().chain(&b).flat_map(Item::length_dependencies);
                    let dependencies = lengths.chain(self.condition.dependencies.clone());
                    Symbolic::unknown(dependencies, self.span, Reason::SolidList)
                }),
                _ => self.unknown(Reason::UncertainType),
            },
        }
    }

    /// As [`Self::values`], for data.
    pub(super) fn data(&self, [then, otherwise]: [&Data; 2]) -> Data {
        if then.is(otherwise) {
            return then.clone();
        }
        let variables = &self.analyser.variables;
        let a = variables.close_expr(self.scopes[0], &then.expr);
        let b = variables.close_expr(self.scopes[1], &otherwise.expr);
        let expr = if then.ty == Type::Bool && otherwise.ty == Type::Bool {
            self.condition.expr.select_bool(&a, &b)
        } else {
            self.condition.expr.conditional(&a, &b)
        };
        let ty = Data::type_among([then, otherwise], &self.condition.dependencies);
        Data {
            bound: then.bound.max(otherwise.bound),
            ..Data::derived(expr, ty, [then, otherwise, self.condition])
        }
    }

    /// Records that hold shapes are joined field by field.
    fn records(&mut self, [then, otherwise]: [&[Field]; 2]) -> Symbolic {
        let pairs = then.iter().zip(otherwise);
        if then.len() != otherwise.len() || pairs.clone().any(|(a, b)| a.0 != b.0) {
            return self.unknown(Reason::UncertainType);
        }
        let fields = pairs.map(|(a, b)| (a.0.clone(), self.values([&a.1, &b.1])));
        Symbolic::record(fields.collect(), self.span)
    }

    /// What both lists start with stays, and the rest of each is appended on its condition.
    fn lists(&mut self, sides: [&[Item]; 2]) -> Option<Symbolic> {
        if let Some(pairs) = self.counterparts(sides) {
            let items = pairs.into_iter().map(|pair| Item::One(self.values(pair)));
            return Some(Symbolic::list(items.collect()));
        }
        let shared = sides[0].iter().zip(sides[1]).take_while(|(a, b)| a.is(b)).count();
        let mut items = sides[0][..shared].to_vec();
        let guards = [self.condition.expr.clone(), self.condition.expr.not()];
        for (side, guard) in guards.iter().enumerate() {
            for item in &sides[side][shared..] {
                items.push(self.guarded_item(item, side, guard)?);
            }
        }
        Some(Symbolic::list(items))
    }

    /// The items of two lists side by side, if each pair can be joined with no older solid aliased.
    fn counterparts<'i>(&self, [a, b]: [&'i [Item]; 2]) -> Option<Vec<[&'i Symbolic; 2]>> {
        let is_new = |one: &Symbolic| one.as_shape().is_some_and(|id| !self.before.contains(id));
        let pair = |(a, b): (&'i Item, &'i Item)| {
            let pair = [a.one()?, b.one()?];
            let are_data = pair.iter().all(|one| one.as_data().is_some());
            (are_data || pair.into_iter().all(is_new) || a.is(b)).then_some(pair)
        };
        (a.len() == b.len()).then(|| a.iter().zip(b).map(pair).collect())?
    }

    /// `item`, which only one `side` has in its list.
    fn guarded_item(&mut self, item: &Item, side: usize, guard: &Expr) -> Option<Item> {
        if let Some(handle) = item.handle().or_else(|| Some(item.guarded()?.0)) {
            return self.guarded_shapes(item, handle, side, guard);
        }
        let deciders = &self.condition.dependencies;
        let values = item.values()?;
        let element = self
            .analyser
            .variables
            .close_element(self.scopes[side], &values.element);
        Some(Item::Values(Values {
            element: element.when(guard.clone()),
            dependencies: &values.dependencies | deciders,
            ty: values.ty,
        }))
    }

    /// A shape that was made in the branch needs no guard, as it is nothing in the other. An older
    /// one gets one, until that stands in the way; then it gives way to its phi with `empty`.
    fn guarded_shapes(
        &mut self,
        item: &Item,
        mut handle: HandleId,
        side: usize,
        is_taken: &Expr,
    ) -> Option<Item> {
        let marks = self
            .analyser
            .variables
            .close_element(self.scopes[side], &item.marks()?);
        let mut run = Run { marks: marks.when(is_taken.clone()), guard: None };
        let mut dependencies = &item.length_dependencies() | &self.condition.dependencies;
        let inner = item.guarded().map(|guarded| guarded.1);
        let is_old = self.before.contains(handle);
        let guarding = Dependency::Branch(self.span);
        if inner.is_some() || (is_old && !self.analyser.division.is_static(guarding)) {
            let [always, never] = [true, false].map(Data::bool);
            let mut sides = [&never; 2];
            sides[side] = inner.unwrap_or(&always);
            run.guard = Some(self.data(sides));
            dependencies.insert(guarding);
        } else if is_old {
            let mut pair = [None; 2];
            pair[side] = Some(handle);
            handle = self.phi(pair).as_shape()?;
        }
        Some(Item::Shapes(handle, dependencies, run))
    }
}
