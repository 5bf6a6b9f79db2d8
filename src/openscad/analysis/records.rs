//! Records, and the taking apart of values: by field, and by unpacking.
//!
//! OpenSCAD has no records, so one is a list of its fields in the order of their names. Its type
//! says which names those are, and a constant in capitals holds each position, as in `port[WIDTH]`.

use super::Analyser;
use super::data::{Data, Nested};
use super::division::{Attempt, Obstacle, blocked};
use super::reason::Reason;
use super::symbolic::{Item, Symbolic};
use super::types::Type;
use crate::diagnostic::Span;
use crate::eval::{Value, operators};
use crate::openscad::ir::{Axis, Expr, ExprKind};
use crate::syntax::{Name, Operator, Pattern};

/// The most lists and records in a record of shapes. Each level may double them.
const MOST_NESTED: usize = 2_000;

/// One field of a record.
pub type Field = (Name, Symbolic);

impl Symbolic {
    /// The record of `fields`, which are in the order written. It is data if it can be.
    pub fn record(mut fields: Vec<Field>, span: Span) -> Self {
        let known = fields.iter().map(|(name, value)| {
            let known = value.as_data()?.known.clone()?;
            Some((name.clone(), known))
        });
        let known: Option<Vec<(Name, Value)>> = known.collect();
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        let values = fields.iter().map(|field| field.1.as_data().cloned());
        let Some(values) = values.collect::<Option<Vec<Data>>>() else {
            let record = Self::Record(Nested::new(fields, |field| field.1.depth()));
            if record.is_too_large() {
                return Self::Unknown(Obstacle::too_large(span).into());
            }
            return record;
        };
        let names = fields.into_iter().map(|field| field.0);
        let ty = Type::record_of(names.zip(values.iter().map(|value| value.ty.clone())).collect());
        let mut record = Data::derived(Expr::list(Data::exprs(&values)), ty, &values);
        record.known = known.and_then(|known| Value::record(known).ok());
        record.items = Some(Nested::new(values, Data::depth));
        Self::Data(record)
    }

    fn is_too_large(&self) -> bool {
        let mut pending = vec![self];
        let mut nested = 0;
        while let Some(value) = pending.pop() {
            match value {
                Self::Record(fields) => pending.extend(fields.iter().map(|field| &field.1)),
                Self::Items(items) => pending.extend(items.iter().filter_map(Item::one)),
                _ => continue,
            }
            nested += 1;
            if nested > MOST_NESTED {
                return true;
            }
        }
        false
    }
}

impl Analyser<'_> {
    /// `whole.name`.
    pub(super) fn field(&mut self, whole: &Symbolic, name: &Name, span: Span) -> Attempt<Symbolic> {
        match whole {
            Symbolic::Unknown(_) => Ok(whole.clone()),
            Symbolic::Record(fields) => match fields.iter().find(|field| field.0 == *name) {
                Some(field) => Ok(field.1.clone()),
                None => self.context.would_fail(span),
            },
            Symbolic::Shape(_) | Symbolic::Empty | Symbolic::Done => self.context.would_fail(span),
            Symbolic::Data(_) | Symbolic::Items(_) => {
                Ok(self.field_of_data(whole.data(span)?, name, span)?.into())
            }
        }
    }

    fn field_of_data(&mut self, whole: &Data, name: &Name, span: Span) -> Attempt<Data> {
        let residual = self.residual_field(whole, name);
        if let Some(known) = &whole.known {
            let result = operators::field(&mut self.concrete, known, name);
            self.budget.spend_on(&result, span)?;
            return match (residual, result) {
                (Some(residual), result) => self.with_value(residual, result, span),
                (None, Ok(value)) => Ok(Data::constant(value)),
                (None, Err(_)) => self.context.would_fail(span),
            };
        }
        let mut dependencies = self.context.control_dependencies(0);
        dependencies.extend(&whole.dependencies);
        residual.map_or_else(|| blocked(dependencies, span, Reason::UncertainType), Ok)
    }

    /// `None` if the type of `whole` does not say where the field is.
    fn residual_field(&mut self, whole: &Data, name: &Name) -> Option<Data> {
        let (position, expr, ty) = match &whole.ty {
            Type::Record(fields) => {
                let position = fields.keys().position(|field| field == name)?;
                let index = self.variables.field_position(name, position);
                let ty = fields[name].join(&fields[name], &whole.dependencies);
                (position, whole.expr.item(&index), ty)
            }
            Type::Vector | Type::List(_) | Type::Any => {
                let axis = Axis::named(name)?;
                let written = whole.expr.written_items().into_iter().flatten().nth(axis as usize);
                let by_name = || whole.expr.coordinate(axis);
                let expr = written.unwrap_or_else(by_name);
                (axis as usize, expr, whole.ty.item_at(axis as usize, &whole.dependencies))
            }
            // There is no such value, so this is never worked out.
            Type::Never => return Some(whole.clone()),
            _ => return None,
        };
        Some(match whole.items.as_ref().and_then(|items| items.get(position)) {
            Some(item) => Data { expr, ..item.clone() },
            None => Data::derived(expr, ty, [whole]),
        })
    }

    /// Each name of `pattern`, with its part of `value`.
    pub(super) fn match_pattern<'p>(
        &mut self,
        pattern: &'p Pattern,
        value: Symbolic,
    ) -> Attempt<Vec<(&'p Name, Symbolic)>> {
        let mut matched = Vec::new();
        let mut pending = vec![(pattern, value)];
        while let Some((pattern, value)) = pending.pop() {
            match pattern {
                Pattern::Name(name) => matched.push((&name.text, value)),
                Pattern::Items { items, span } => {
                    let parts = self.unpack(&value, items.len(), *span)?;
                    pending.extend(items.iter().zip(parts).rev());
                }
            }
        }
        Ok(matched)
    }

    /// The `count` items of `whole`.
    fn unpack(&mut self, whole: &Symbolic, count: usize, span: Span) -> Attempt<Vec<Symbolic>> {
        let items = match whole {
            Symbolic::Unknown(_) => vec![whole.clone(); count],
            Symbolic::Items(items) if items.iter().all(|item| item.one().is_some()) => {
                items.iter().filter_map(Item::one).cloned().collect()
            }
            _ => self.unpack_data(whole.data(span)?, count, span)?,
        };
        if items.len() != count {
            return self.context.would_fail(span);
        }
        Ok(items)
    }

    fn unpack_data(&mut self, whole: &Data, count: usize, span: Span) -> Attempt<Vec<Symbolic>> {
        let is_written = whole.expr.is_written_list() || whole.expr.as_literal().is_some();
        if is_written && let Some(items) = whole.each() {
            return Ok(items.into_iter().map(Symbolic::Data).collect());
        }
        let whole = match whole.expr.kind {
            ExprKind::Variable(_) => whole.clone(),
            _ => self.variables.hold("items", self.context.scope(), whole.clone()),
        };
        let mut items = Vec::new();
        for position in 0..count {
            let index = Data::int(position as i32);
            items.push(self.binary(Operator::Index, &whole, &index, span)?.into());
        }
        Ok(items)
    }
}
