//! The walk over a shape's statements, through its variables, loops and modules.

use super::Gauge;
use super::extent::Extent;
use super::polynomial::Polynomial;
use crate::model::{NodeId, Operation, Shape};
use crate::openscad::analysis::geometry::Geometry;
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{Argument, Assignment, DefinitionId, Element, ElementKind};
use crate::openscad::ir::{Expr, ExprKind, Module, ModuleCall, StatementKind, VariableId};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::mem::replace;

/// What the walk is inside of.
#[derive(Default)]
pub struct Frame {
    /// The value of each variable that is not in scope where the measurement is.
    values: BTreeMap<VariableId, Expr>,
    /// Those of the module's children.
    children: Vec<Extent>,
    /// Those of the statements that have been met here, by their identities.
    known: FxHashMap<*const (), Extent>,
}

/// The argument of `call` that is given by `name`.
pub fn argument<'c>(call: &'c ModuleCall, name: &str) -> Option<&'c Expr> {
    let found = call.arguments.iter().find(|argument| argument.name == Some(name));
    found.map(|argument| &argument.value)
}

impl Gauge<'_, '_> {
    /// All that can be said of how far `shape` goes.
    pub(super) fn extent(&mut self, shape: &Geometry) -> Extent {
        if let Some(known) = self.frame.known.get(&shape.identity()) {
            return known.clone();
        }
        let mut extent = self.deeper(|this| this.of_statement(shape)).unwrap_or_default();
        let is_plain = extent.is_exact() && !extent.reaches_mut().any(|reach| reach.has_loop());
        if !is_plain && let Some(measured) = shape.facts.node.and_then(|node| self.of_node(node)) {
            extent = Extent { corners: extent.corners, ..measured };
        }
        self.frame.known.insert(shape.identity(), extent.clone());
        extent
    }

    fn of_statement(&mut self, shape: &Geometry) -> Option<Extent> {
        // The parts of a static shape are not measured one by one.
        let is_static = shape.facts.node.is_some();
        self.static_depth += u32::from(is_static);
        let extent = self.of_form_of(shape);
        self.static_depth -= u32::from(is_static);
        extent
    }

    fn of_form_of(&mut self, shape: &Geometry) -> Option<Extent> {
        match &shape.kind {
            StatementKind::Nothing => Some(Extent::empty()),
            StatementKind::Instance { calls, children } => self.of_instance(shape, calls, children),
            StatementKind::Boolean(operation, operands) => self.of_boolean(*operation, operands),
            StatementKind::If { condition, then, otherwise } => {
                let condition = self.closed(condition)?;
                self.guards += 1;
                let pair = [then, otherwise].map(|branch| self.with_values([], branch));
                self.guards -= 1;
                Some(self.choice(&condition, pair))
            }
            StatementKind::For { variable, over, body } => {
                let over = self.closed(over)?;
                self.guards += 1;
                let extent = self.of_loop(*variable, &over, body);
                self.guards -= 1;
                Some(extent)
            }
            StatementKind::Let(assignments, body) => {
                let outer = self.frame.values.clone();
                let bound = assignments.iter().try_for_each(|Assignment { variable, value }| {
                    let value = self.closed(value)?;
                    self.frame.values.insert(*variable, value);
                    Some(())
                });
                let extent = bound.map(|()| self.with_values([], body));
                self.frame.values = outer;
                extent
            }
            StatementKind::Comment(_) => Some(Extent::empty()),
            StatementKind::Points(..) | StatementKind::Assert(_) => None,
        }
    }

    /// That of a static shape, which burin measures.
    fn of_node(&mut self, node: NodeId) -> Option<Extent> {
        if self.static_depth > 0 {
            return None;
        }
        let concrete = &mut self.analyser.concrete;
        let mut leaf = &concrete.model[node].shape;
        while let Shape::Moved(..) | Shape::Coloured(..) | Shape::Combined(..) = leaf {
            let operands = leaf.operands().iter().map(|&operand| &concrete.model[operand].shape);
            leaf = operands.into_iter().find(|shape| !matches!(shape, Shape::Nothing))?;
        }
        let is_outline = matches!(leaf, Shape::Outline(_));
        let (bounds, points) = if is_outline {
            let region = concrete.model.region(node).ok()?;
            (region.bounds(), Vec::from_iter(region.points().map(|point| point.extend(0.0))))
        } else {
            (concrete.measure(node).ok()?.bounds, Vec::new())
        };
        if bounds.is_empty() {
            return Some(Extent::empty());
        }
        let outermost = points.into_iter().filter(|point| {
            (0..2).any(|axis| point[axis] == bounds.min[axis] || point[axis] == bounds.max[axis])
        });
        let constant = |point: glam::DVec3| point.to_array().map(Polynomial::constant);
        let points = Vec::from_iter(outermost.map(constant));
        Some(Extent {
            is_outline,
            ..Extent::between([bounds.min, bounds.max].map(constant), &points)
        })
    }

    fn of_boolean(&mut self, operation: Operation, operands: &[Geometry]) -> Option<Extent> {
        let (first, rest) = operands.split_first()?;
        let first = self.extent(first);
        Some(match operation {
            Operation::Union | Operation::Hull => {
                let others = Vec::from_iter(rest.iter().map(|operand| self.extent(operand)));
                self.union([vec![first], others].concat())
            }
            Operation::Intersection => Self::part_of(first),
            Operation::Minkowski => rest.iter().fold(first, |sum, operand| {
                let next = self.extent(operand);
                self.summed(sum, next)
            }),
            Operation::Difference => {
                let mut left = first;
                let mut cutters = Vec::from_iter(rest);
                while let Some(cutter) = cutters.pop() {
                    self.deeper(|_| Some(()))?;
                    // The bounds of a union would take in all that lies between its members.
                    if let StatementKind::Boolean(Operation::Union, members) = &cutter.kind {
                        cutters.extend(members);
                    } else {
                        let cutter = self.extent(cutter);
                        left = self.cut(left, &cutter);
                    }
                }
                left
            }
        })
    }

    fn of_instance(
        &mut self,
        shape: &Geometry,
        calls: &[ModuleCall],
        children: &[Geometry],
    ) -> Option<Extent> {
        let calls = calls.iter().map(|call| {
            Some(ModuleCall { arguments: self.closed_all(&call.arguments)?, ..call.clone() })
        });
        let mut calls: Vec<ModuleCall> = calls.collect::<Option<_>>()?;
        let children = Vec::from_iter(children.iter().map(|child| self.extent(child)));
        let takes_number = shape.facts.takes_number;
        let mut extent = match calls.last()?.module {
            Module::Defined(id) => {
                // The body of a function that is still being specialised is only a guess.
                let function = shape.facts.function?;
                (self.analyser.functions.nesting(function) == 0).then_some(())?;
                self.of_module(id, &calls.pop()?, children)?
            }
            Module::Children => {
                let position = calls.pop()?.arguments.first()?.value.as_literal()?.as_int()?;
                self.frame.children.get(position as usize)?.clone()
            }
            _ if children.is_empty() => self.primitive(&calls.pop()?, takes_number)?,
            _ => self.union(children),
        };
        while let Some(call) = calls.pop() {
            extent = match call.module {
                _ if extent.is_empty() => extent,
                Module::Color => extent,
                Module::LinearExtrude => self.extruded(&call, extent)?,
                Module::Offset => self.offset(&call, extent)?,
                // It starts at -X, and the turn that is always written round it undoes that.
                Module::RotateExtrude => {
                    calls.pop().filter(|turn| turn.module == Module::Rotate)?;
                    self.revolved(extent, argument(&call, "$fn")?, false)?
                }
                Module::Helper(Helper::Revolve) => {
                    Self::part_of(self.revolved(extent, &Expr::int(4), false)?)
                }
                _ => self.transformed(&call, takes_number, extent)?,
            };
        }
        Some(extent)
    }

    fn of_module(
        &mut self,
        id: DefinitionId,
        call: &ModuleCall,
        children: Vec<Extent>,
    ) -> Option<Extent> {
        let body = self.analyser.definitions.module(id)?.clone();
        if self.modules.contains(&id) {
            return None;
        }
        let mut values = BTreeMap::new();
        for (position, formal) in self.analyser.definitions[id].formals.iter().enumerate() {
            let mut given = call.arguments.iter().enumerate();
            let given = given.find(|(place, each)| each.formal.unwrap_or(*place) == position);
            let value = given.map(|(_, argument)| &argument.value).or(formal.default.as_ref());
            values.insert(formal.variable, value?.clone());
        }
        let outer = replace(&mut self.frame, Frame { values, children, ..Frame::default() });
        self.modules.push(id);
        let extent = self.extent(&body);
        self.modules.pop();
        self.frame = outer;
        Some(extent)
    }

    /// That of `body`, with `values` for more of its variables.
    pub(super) fn with_values<const N: usize>(
        &mut self,
        values: [(VariableId, Expr); N],
        body: &Geometry,
    ) -> Extent {
        let outer = self.frame.values.clone();
        self.tire(outer.len() / 4);
        let known = std::mem::take(&mut self.frame.known);
        self.frame.values.extend(values);
        let extent = self.extent(body);
        self.frame.values = outer;
        self.frame.known = known;
        extent
    }

    fn closed_all(&mut self, arguments: &[Argument]) -> Option<Vec<Argument>> {
        let each = arguments.iter().map(|argument| {
            Some(Argument { value: self.closed(&argument.value)?, ..argument.clone() })
        });
        each.collect()
    }

    /// `expr`, as it can be written where the measurement is.
    fn closed(&mut self, expr: &Expr) -> Option<Expr> {
        let values = &self.frame.values;
        let local = expr
            .free
            .variables()
            .filter_map(|id| Some((id, values.get(&id)?.clone())));
        let lets = Vec::from_iter(local.map(|(id, value)| Assignment::new(id, value)));
        if lets.is_empty() {
            return Some(expr.clone());
        }
        let closed = self.deeper(|this| {
            Some(Expr::new(match &expr.kind {
                ExprKind::Variable(_) => return Some(lets[0].value.clone()),
                ExprKind::Unary(operator, a) => ExprKind::Unary(*operator, this.closed(a)?),
                ExprKind::Coordinate(a, axis) => ExprKind::Coordinate(this.closed(a)?, *axis),
                ExprKind::Binary(operator, a, b) => {
                    ExprKind::Binary(*operator, this.closed(a)?, this.closed(b)?)
                }
                ExprKind::Index { list, index } => {
                    return Some(this.closed(list)?.item(&this.closed(index)?));
                }
                ExprKind::Conditional { condition, then, otherwise } => {
                    let [then, otherwise] = [this.closed(then)?, this.closed(otherwise)?];
                    return Some(this.closed(condition)?.conditional(&then, &otherwise));
                }
                ExprKind::Call(function, given) => {
                    ExprKind::Call(*function, this.closed_all(given)?)
                }
                ExprKind::Range { first, step, last }
                    if step.iter().all(|it| it.free.is_empty()) =>
                {
                    let [first, last] = [this.closed(first)?, this.closed(last)?];
                    ExprKind::Range { first, step: step.clone(), last }
                }
                ExprKind::List(elements) if elements.iter().all(is_item) => {
                    let items = this.items(expr)?;
                    let items = items.iter().map(|item| this.closed(item).map(Element::item));
                    ExprKind::List(items.collect::<Option<_>>()?)
                }
                _ => return Some(expr.with_lets(lets)),
            }))
        });
        closed.filter(|closed| closed.size <= super::LARGEST_EXPR)
    }
}

fn is_item(element: &Element) -> bool {
    matches!(element.kind, ElementKind::Item(_))
}
