//! The evaluated model as primitives, transforms and booleans, with a module for each reused part.

use super::helpers::Helper;
use super::layout::Statement;
use super::spell::{self, list, number, vector};
use crate::eval::{Frame, Outcome};
use crate::geometry::Polyhedron;
use crate::model::{Model, Motion, NodeId, Operation, Primitive, Region, Shape};
use rustc_hash::{FxHashMap, FxHashSet};

/// Deeper nesting goes into a module, which bounds both the indentation and the recursion here.
const DEEPEST: u32 = 32;

struct Writer<'a> {
    model: &'a Model,
    modules: FxHashMap<NodeId, String>,
}

pub fn write(outcome: &Outcome, frame: &Frame) -> String {
    let (model, roots) = (&outcome.model, frame.roots());
    let parts = modules(model, &roots);
    let variables: FxHashMap<NodeId, &str> = outcome
        .named_handles()
        .rev()
        .map(|(name, _, node)| (model.placed(node).node, name))
        .collect();
    let mut taken: FxHashSet<String> = FxHashSet::from_iter([Helper::Revolve.name().to_owned()]);
    let mut writer = Writer { model, modules: FxHashMap::default() };
    for (count, &node) in (1..).zip(&parts) {
        let name = spell::name(
            variables.get(&node).copied().unwrap_or(&format!("part_{count}")),
            true,
            |name| taken.contains(name),
        );
        taken.insert(name.clone());
        writer.modules.insert(node, name);
    }
    let mut text =
        String::from("// Written by burin: the model at one set of values, in millimetres.\n\n");
    roots
        .iter()
        .for_each(|&root| writer.reference(root).write(0, &mut text));
    for node in parts {
        text.push('\n');
        Statement::Block(
            format!("module {}()", writer.modules[&node]),
            vec![writer.definition(node)],
        )
        .write(0, &mut text);
    }
    let is_partial = |node: NodeId| matches!(model[node].shape, Shape::Revolved(_, _, sweep) if !sweep.is_whole());
    if model.use_counts(&roots, |_| false).into_keys().any(is_partial) {
        text += &format!("\n{}", Helper::Revolve.definition(Helper::Revolve.name(), 0.0));
    }
    text
}

/// Whether the operand at `position` of `parent` can stand as its own operands.
fn merges(parent: &Shape, position: usize, operand: &Shape) -> bool {
    match (parent, operand) {
        (Shape::Combined(Operation::Difference, _), Shape::Combined(inner, _)) => {
            *inner
                == if position == 0 {
                    Operation::Difference
                } else {
                    Operation::Union
                }
        }
        (
            Shape::Combined(outer @ (Operation::Union | Operation::Intersection), _),
            Shape::Combined(inner, _),
        ) => outer == inner,
        _ => false,
    }
}

/// The nodes that would be written more than once, or too deep.
fn modules(model: &Model, roots: &[NodeId]) -> Vec<NodeId> {
    let mut nodes: Vec<NodeId> = model.use_counts(roots, |_| false).into_keys().collect();
    nodes.sort_unstable();
    // For each node, how often and how deep it would be written.
    let mut seen: FxHashMap<NodeId, (u32, u32)> = FxHashMap::default();
    roots.iter().for_each(|&root| seen.entry(root).or_default().0 += 1);
    nodes.reverse();
    nodes.retain(|&node| {
        let (shape, (copies, depth)) = (&model[node].shape, seen[&node]);
        let is_module = depth >= DEEPEST
            || (copies > 1
                && !matches!(shape, Shape::Moved(..) | Shape::Coloured(..) | Shape::Nothing));
        let (copies, depth) = if is_module { (1, 0) } else { (copies, depth) };
        for (position, &operand) in shape.operands().iter().enumerate() {
            let entry = seen.entry(operand).or_default();
            *entry = (
                entry.0.saturating_add(copies),
                entry
                    .1
                    .max(depth + u32::from(!merges(shape, position, &model[operand].shape))),
            );
        }
        is_module
    });
    nodes.reverse();
    nodes
}

impl Writer<'_> {
    fn reference(&self, node: NodeId) -> Statement {
        self.modules
            .get(&node)
            .map_or_else(|| self.definition(node), |name| Statement::leaf(format!("{name}()")))
    }

    fn definition(&self, node: NodeId) -> Statement {
        let shape = &self.model[node].shape;
        let around =
            |head: String| Statement::Call(head, vec![self.reference(shape.operands()[0])]);
        match shape {
            Shape::Nothing => Statement::Block("union()".into(), Vec::new()),
            Shape::Primitive(primitive) => self::primitive(primitive),
            Shape::Surfaces(surfaces, _) => self::surfaces(surfaces),
            Shape::Text(_, region) => self::region(region),
            Shape::Circle { radius, segments } => {
                Statement::leaf(format!("circle(r = {}, $fn = {segments})", number(*radius)))
            }
            Shape::Rectangle { size, centred } => Statement::leaf(format!(
                "square({}{})",
                vector(size.to_array()),
                centring(*centred)
            )),
            Shape::Polygon(points) => Statement::leaf(format!(
                "polygon({})",
                list(points.iter().map(|point| vector(point.to_array())))
            )),
            Shape::Offset { distance, segments, .. } => {
                around(format!("offset(r = {}, $fn = {segments})", number(*distance)))
            }
            Shape::Moved(_, motion) => around(self::motion(motion)),
            Shape::Coloured(_, colour) => around(format!("color({})", spell::colour(*colour))),
            Shape::Extruded(_, _, sweep) => {
                let scale = if sweep.scale == 1.0 {
                    String::new()
                } else {
                    format!(", scale = {}", number(sweep.scale))
                };
                // `$fn = 3` keeps newer versions from subdividing the outline.
                let twist = if sweep.twist == 0.0 {
                    String::new()
                } else {
                    format!(", twist = {}, slices = {}, $fn = 3", number(sweep.twist), sweep.slices)
                };
                around(format!("linear_extrude(height = {}{scale}{twist})", number(sweep.height)))
            }
            Shape::Revolved(_, _, sweep) if sweep.is_whole() => around(whole_turn(sweep.segments)),
            Shape::Revolved(_, _, sweep) => around(format!(
                "{}({}, {})",
                Helper::Revolve.name(),
                number(sweep.angle),
                sweep.segments
            )),
            Shape::Combined(operation, _) => {
                Statement::Block(format!("{}()", operation.name()), self.operands(shape))
            }
        }
    }

    fn operands(&self, shape: &Shape) -> Vec<Statement> {
        let (mut found, mut pending) =
            (Vec::new(), shape.operands().iter().rev().copied().collect::<Vec<_>>());
        while let Some(node) = pending.pop() {
            let operand = &self.model[node].shape;
            if merges(shape, found.len(), operand) && !self.modules.contains_key(&node) {
                pending.extend(operand.operands().iter().rev());
            } else {
                found.push(self.reference(node));
            }
        }
        found
    }
}

fn centring(centred: bool) -> &'static str {
    if centred { ", center = true" } else { "" }
}

/// With no `angle`, every version starts at -X.
fn whole_turn(segments: u32) -> String {
    format!("rotate(180) rotate_extrude($fn = {segments})")
}

fn primitive(primitive: &Primitive) -> Statement {
    Statement::leaf(match *primitive {
        Primitive::Box { size, centred } => {
            format!("cube({}{})", vector(size.to_array()), centring(centred))
        }
        Primitive::Sphere { radius, segments } => {
            format!("sphere(r = {}, $fn = {segments})", number(radius))
        }
        Primitive::Frustum { bottom, top, height, segments, centred } => {
            let radii = if bottom == top {
                format!("r = {}", number(top))
            } else {
                format!("r1 = {}, r2 = {}", number(bottom), number(top))
            };
            format!(
                "cylinder({radii}, h = {}{}, $fn = {segments})",
                number(height),
                centring(centred)
            )
        }
        Primitive::Torus { tube, ring, tube_segments, ring_segments } => {
            format!(
                "{} translate([{}, 0]) circle(r = {}, $fn = {tube_segments})",
                whole_turn(ring_segments),
                number(ring),
                number(tube)
            )
        }
    })
}

fn motion(motion: &Motion) -> String {
    match motion {
        Motion::Translate(offset) => format!("translate({})", vector(offset.to_array())),
        Motion::Rotate(angles) => format!("rotate({})", vector(angles.to_array())),
        Motion::Scale(factors) => format!("scale({})", vector(factors.to_array())),
        Motion::Mirror(normal) => format!("mirror({})", vector(normal.to_array())),
        Motion::Matrix(matrix) => format!(
            "multmatrix({})",
            list((0..3).map(|row| vector(
                matrix.matrix3.row(row).extend(matrix.translation[row]).to_array()
            )))
        ),
    }
}

/// OpenSCAD wants faces clockwise from outside.
pub(super) fn surfaces(surfaces: &[Polyhedron]) -> Statement {
    let polyhedron = |surface: &Polyhedron| {
        let points = list(surface.points.iter().map(|point| vector(point.to_array())));
        let faces = list(
            surface
                .face_numbers()
                .map(|face| list(surface.ring(face).iter().rev().map(u32::to_string))),
        );
        Statement::leaf(format!("polyhedron(points = {points}, faces = {faces})"))
    };
    match surfaces {
        [only] => polyhedron(only),
        _ => Statement::Block("union()".into(), surfaces.iter().map(polyhedron).collect()),
    }
}

/// Text is written as its outline, since OpenSCAD has other fonts and draws them otherwise.
pub(super) fn region(region: &Region) -> Statement {
    if region.loops.is_empty() {
        return Statement::Block("union()".into(), Vec::new());
    }
    let mut numbers = 0..;
    let paths = list(region.loops.iter().map(|ring| {
        list(
            numbers
                .by_ref()
                .take(ring.len())
                .map(|number: u32| number.to_string()),
        )
    }));
    Statement::leaf(format!(
        "polygon(points = {}, paths = {paths})",
        list(region.points().map(|point| vector(point.to_array())))
    ))
}
