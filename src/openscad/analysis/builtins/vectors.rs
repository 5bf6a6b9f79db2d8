//! Vectors, which OpenSCAD holds as lists, and the built-ins that make or read a whole list.

use super::call::Call;
use crate::eval::Value;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::{Data, Nested};
use crate::openscad::analysis::division::{Attempt, blocked};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::types::{Mix, Type};
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{BinaryOp, Expr, Function};

impl Analyser<'_> {
    /// A value that `residual` writes from the call's arguments, with its value if it is static.
    pub(super) fn derive(
        &mut self,
        call: &Call,
        residual: impl FnOnce(&Call, &[&Data]) -> Attempt<Data>,
    ) -> Attempt<Symbolic> {
        if let Some(unknown) = Symbolic::first_unknown(&call.arguments) {
            return Ok(unknown);
        }
        for argument in &call.arguments {
            argument.data(call.span())?;
        }
        let residual = residual(call, &call.all_data()?);
        Ok(Symbolic::Data(match (self.run_concretely(call)?, residual) {
            (Some(value), Ok(residual)) => self.with_value(residual, Ok(value), call.span())?,
            (Some(value), Err(_)) => Data::constant(value),
            (None, residual) => residual?,
        }))
    }

    /// `reverse`, which keeps the items of a list of shapes apart.
    pub(super) fn reverse(&mut self, call: &Call) -> Attempt<Symbolic> {
        match call.argument("list") {
            Symbolic::Items(items) if items.iter().all(|item| item.one().is_some()) => {
                self.budget.spend(items.len() / 8, call.span())?;
                Ok(Symbolic::list(items.iter().rev().cloned().collect()))
            }
            _ => self.derive(call, reversed),
        }
    }
}

/// The numbers of a point whose length is static.
pub fn coordinates(point: &Data) -> Option<Vec<Data>> {
    let numbers = point.each()?;
    let is_written = point.items.is_some() && point.expr.is_written_list();
    if is_written || point.expr.free.is_empty() {
        return Some(numbers);
    }
    let items = numbers
        .into_iter()
        .enumerate()
        .map(|(axis, number)| Data { expr: point.expr.item(&Expr::count(axis)), ..number });
    Some(items.collect())
}

/// The three numbers of a point, with `usual_z` if it has only two.
pub fn in_space(point: &Data, usual_z: i32) -> [Data; 3] {
    if let Some(numbers) = coordinates(point) {
        let number = |axis: usize| numbers.get(axis).cloned();
        return [0, 1, 2].map(|axis| number(axis).unwrap_or_else(|| Data::int(usual_z)));
    }
    let [x, y, z] = [0, 1, 2].map(|axis| point.expr.item(&Expr::int(axis)));
    let has_z = Function::Len
        .call([point.expr.clone()])
        .binary(BinaryOp::Gt, &Expr::int(2));
    let z = has_z.conditional(&z, &Expr::int(usual_z));
    [x, y, z].map(|number| Data::derived(number, Type::Real, [point]))
}

fn helper_call(helper: Helper, ty: Type, arguments: &[&Data]) -> Data {
    function_call(Function::Helper(helper), ty, arguments)
}

fn function_call(function: Function, ty: Type, arguments: &[&Data]) -> Data {
    let expr = function.call(Data::exprs(arguments.iter().copied()));
    Data::derived(expr, ty, arguments.iter().copied())
}

/// `vector`, which is known to be of these `numbers`.
fn with_numbers(vector: Data, numbers: impl IntoIterator<Item = Data>) -> Data {
    let reals = numbers.into_iter().map(|number| Data {
        ty: Type::Real,
        known: number.number().map(Value::Real),
        ..number
    });
    Data {
        items: Some(Nested::new(reals.collect(), Data::depth)),
        ..vector
    }
}

/// `[x, y]` or `[x, y, z]`.
pub fn of_numbers(_: &Call, numbers: &[&Data]) -> Attempt<Data> {
    let numbers = numbers.iter().copied();
    let list = Expr::list(Data::exprs(numbers.clone()));
    Ok(with_numbers(Data::derived(list, Type::Vector, numbers.clone()), numbers.cloned()))
}

/// The list itself, with another type.
pub fn of_list(_: &Call, arguments: &[&Data]) -> Attempt<Data> {
    let list = arguments[0];
    let vector = Data::derived(list.expr.clone(), Type::Vector, [list]);
    Ok(match coordinates(list) {
        Some(numbers) => with_numbers(vector, numbers),
        None => vector,
    })
}

/// `norm(v)`.
pub fn norm(_: &Call, arguments: &[&Data]) -> Attempt<Data> {
    Ok(function_call(Function::Norm, Type::Real, arguments))
}

/// The helper `unit(v)`.
pub fn unit(_: &Call, arguments: &[&Data]) -> Attempt<Data> {
    Ok(helper_call(Helper::Unit, Type::Vector, arguments).with_length_of([arguments[0]]))
}

/// `a * b`.
pub fn dot(_: &Call, pair: &[&Data]) -> Attempt<Data> {
    Ok(Data::derived(pair[0].expr.times(&pair[1].expr), Type::Real, pair.iter().copied()))
}

/// `cross(a, b)`, whose type goes by how long they are.
pub fn cross(_: &Call, pair: &[&Data]) -> Attempt<Data> {
    let ty = match pair
        .iter()
        .find_map(|point| point.each())
        .map(|numbers| numbers.len())
    {
        Some(2) => Type::Real,
        Some(_) => Type::Vector,
        None => Type::Opaque,
    };
    Ok(function_call(Function::Cross, ty, pair).with_length_of(pair.iter().copied()))
}

/// The helper `steps(from, to, by)`.
pub fn steps_by(_: &Call, arguments: &[&Data]) -> Attempt<Data> {
    Ok(helper_call(Helper::Steps, Type::list_of(Type::Real), arguments))
}

/// The helper `spaced(from, to, count)`.
pub fn steps_counted(_: &Call, arguments: &[&Data]) -> Attempt<Data> {
    Ok(helper_call(Helper::Spaced, Type::list_of(Type::Real), arguments))
}

/// The helper `sum(list)`. That of no reals is the int 0.
pub fn sum(call: &Call, arguments: &[&Data]) -> Attempt<Data> {
    let list = arguments[0];
    let items = list.items.as_ref().filter(|items| !items.is_empty());
    let has_real = items.is_some_and(|items| items.iter().any(|item| item.ty == Type::Real));
    let item = list.ty.item(&list.dependencies);
    let ty = match &list.ty {
        Type::Vector => Type::Real,
        _ if has_real => Type::Real,
        Type::List(_) => match &item {
            Type::Never | Type::Int => Type::Int,
            Type::Real => Type::Number(Mix::real_or_zero(list.dependencies.clone())),
            Type::Number(_) => Type::Number(Mix::any(list.dependencies.clone())),
            Type::Vector | Type::List(_) => Type::Vector,
            _ => Type::Opaque,
        },
        _ => return blocked(list.dependencies.clone(), call.span(), Reason::UncertainType),
    };
    let terms = items.map_or(&[][..], |items| items);
    Ok(helper_call(Helper::Sum, ty, arguments).with_length_of(terms))
}

fn reversed(call: &Call, arguments: &[&Data]) -> Attempt<Data> {
    let list = arguments[0];
    if list.ty == Type::Message {
        return blocked(list.dependencies.clone(), call.span(), Reason::Spelling);
    }
    let backward = list.items.as_ref().map(|items| items.iter().rev().cloned().collect());
    Ok(Data {
        items: backward.map(|items| Nested::new(items, Data::depth)),
        ..helper_call(Helper::Reverse, list.ty.shuffled(), arguments)
    })
}
