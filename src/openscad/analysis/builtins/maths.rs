//! Built-ins that only give a value: on numbers, strings and lists.

use super::call::Call;
use crate::eval::builtins::Returns;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::{Data, Nested};
use crate::openscad::analysis::division::{Attempt, Dependencies, blocked};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::{Item, Symbolic};
use crate::openscad::analysis::types::Type;
use crate::openscad::ir::{Expr, Function};
use crate::syntax::Operator;

/// The items of a longer list are not tracked as it is appended to, since each time copies them.
const MOST_TRACKED_ITEMS: usize = 1_000;

impl Analyser<'_> {
    /// A number that OpenSCAD's `function` gives. With none, the argument changes only its type.
    pub(super) fn calculate(
        &mut self,
        call: &Call,
        function: Option<Function>,
    ) -> Attempt<Symbolic> {
        if let Some(unknown) = Symbolic::first_unknown(&call.arguments) {
            return Ok(unknown);
        }
        let arguments = call.all_data()?;
        let dependencies = self.call_dependencies(call);
        // OpenSCAD's `min` and `max` do not look into lists of lists.
        let is_nested = |data: &Data| {
            function != Some(Function::Len)
                && matches!(data.ty, Type::List(_))
                && is_sequence(&data.ty.item(&data.dependencies))
        };
        let is_usable = |data: &&Data| {
            data.ty != Type::Message && (dependencies.is_empty() || !is_nested(data))
        };
        if arguments.len() < call.arguments.len() || !arguments.iter().all(is_usable) {
            return blocked(dependencies, call.span(), Reason::NoFunction);
        }
        let returns = call.binding.descriptor().returns;
        let ty = result_type(returns, &arguments, &dependencies);
        let residual = Data {
            bound: result_bound(function, returns, &arguments),
            ..Data::dynamic(residual(function, &arguments), ty, dependencies)
        };
        Ok(Symbolic::Data(match self.run_concretely(call)? {
            Some(value) if arguments.into_iter().any(is_nested) => Data::constant(value),
            Some(value) => self.with_value(residual, Ok(value), call.span())?,
            None => residual,
        }))
    }

    /// `len`, which may be static though the items are not.
    pub(super) fn length(&mut self, call: &Call) -> Attempt<Symbolic> {
        let length = match call.argument("list") {
            Symbolic::Items(items) if items.iter().all(|item| item.one().is_some()) => items.len(),
            Symbolic::Items(items) if let Some(count) = Item::count(items) => {
                return Ok(count.into());
            }
            Symbolic::Data(Data { items: Some(items), known: None, .. }) => items.len(),
            _ => return self.calculate(call, Some(Function::Len)),
        };
        Ok(Data::int(length as i32).into())
    }

    /// `append`, as the sum of two lists.
    pub(super) fn append(&mut self, call: &Call) -> Attempt<Symbolic> {
        let list = call.argument("list");
        let item = call.argument("item");
        let tail = match item {
            Symbolic::Unknown(_) => item.clone(),
            _ => Symbolic::list(vec![Item::One(item.clone())]),
        };
        let mut longer = self.operate(Operator::Add, &[list.clone(), tail], call.span())?;
        if let Symbolic::Data(longer @ Data { known: None, .. }) = &mut longer
            && let (Some(list), Some(item)) = (list.as_data(), item.as_data())
            && let Some(mut items) = list.each().filter(|items| items.len() < MOST_TRACKED_ITEMS)
        {
            items.push(item.clone());
            longer.items = Some(Nested::new(items, Data::depth));
        }
        Ok(longer)
    }

    /// `str`.
    pub(super) fn string(&mut self, call: &Call) -> Attempt<Symbolic> {
        if let Some(unknown) = Symbolic::first_unknown(&call.arguments) {
            return Ok(unknown);
        }
        let dependencies = self.call_dependencies(call);
        let parts: Option<Vec<&Data>> = call.arguments.iter().map(Symbolic::as_data).collect();
        let Some(parts) = parts else {
            return Ok(Symbolic::unknown(dependencies, call.span(), Reason::Spelling));
        };
        if dependencies.is_empty()
            && let Some(value) = self.run_concretely(call)?
        {
            return Ok(Data::constant(value).into());
        }
        let is_exact = parts.iter().all(|part| is_spelt_alike(part));
        let ty = if is_exact { Type::Str } else { Type::Message };
        Ok(Data::dynamic(Function::Str.call(Data::exprs(parts)), ty, dependencies).into())
    }
}

/// Whether OpenSCAD's `str` spells `part` as burin does. It keeps six digits of a number.
fn is_spelt_alike(part: &Data) -> bool {
    match part.ty {
        Type::Str | Type::Bool => true,
        Type::Int => part.bound < 1e6,
        _ => false,
    }
}

/// Whether OpenSCAD may hold a value of this type as a list.
fn is_sequence(ty: &Type) -> bool {
    ty.may_be_list() || *ty == Type::Vector
}

fn residual(function: Option<Function>, arguments: &[&Data]) -> Expr {
    let Some(function) = function else { return arguments[0].expr.clone() };
    let exprs = arguments.iter().map(|argument| {
        // An int is never -0, but OpenSCAD's `-i` may be, and `atan2` tells the two apart.
        if function == Function::Atan2 && argument.ty != Type::Real && argument.known.is_none() {
            return argument.expr.plus(0);
        }
        argument.expr.clone()
    });
    // OpenSCAD takes several numbers or one list, but not both.
    if arguments.len() > 1 && arguments.iter().any(|argument| is_sequence(&argument.ty)) {
        return function.call([Function::Concat.call(exprs)]);
    }
    function.call(exprs)
}

fn result_type(returns: Returns, arguments: &[&Data], dependencies: &Dependencies) -> Type {
    match returns {
        Returns::Int => Type::Int,
        Returns::Real => Type::Real,
        Returns::Number => {
            arguments
                .iter()
                .fold(Type::Never, |so_far, argument| match &argument.ty {
                    list @ Type::List(_) => so_far.promoted_with(&list.item(dependencies)),
                    Type::Vector => Type::Real,
                    number => so_far.promoted_with(number),
                })
        }
        other => unreachable!("a calculation gives a number, not {other:?}"),
    }
}

/// What rounds a number or picks one is at most 1 larger than its largest argument.
fn result_bound(function: Option<Function>, returns: Returns, arguments: &[&Data]) -> f64 {
    if function.is_some_and(|function| function == Function::Len || returns == Returns::Real) {
        return f64::INFINITY;
    }
    let bounds = arguments.iter().map(|argument| argument.bound + 1.0);
    bounds.fold(0.0, f64::max)
}
