//! The evaluated model as primitives, transforms and booleans, with a module for each reused part.

#![deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

use super::helpers::Helper;
use super::layout::Statement;
use super::spell::{self, list, number, vector};
use crate::diagnostic::Result;
use crate::eval::{Frame, Outcome};
use crate::geometry::Polyhedron;
use crate::model::{Cuboid, Extrusion, Frustum, Primitive, Revolution, Sphere, Torus};
use crate::model::{Join, Model, Motion, NodeId, Outline, Region, Shape, Solid};
use glam::DVec2;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Deeper nesting goes into a module, which bounds both the indentation and the recursion here.
const DEEPEST: u32 = 32;

/// Those that the flat form may need.
const HELPERS: [Helper; 2] = [Helper::Revolve, Helper::Twist];
const HEADER: &str = "// Written by burin: the model at one set of values, in millimetres.\n\n";

/// Turns nodes into statements.
struct Writer<'a> {
    model: &'a Model,
    /// The nodes that are written once, as modules of these names.
    modules: FxHashMap<NodeId, String>,
    /// The surface of each rounded solid.
    rounded: FxHashMap<NodeId, Result<Polyhedron>>,
}

/// How a node would be written if it were no module.
#[derive(Clone, Copy, Default)]
struct Usage {
    copies: u32,
    depth: u32,
}

/// The text of a file that renders as `frame`. `surface_of` meshes a rounded solid.
pub fn write(
    outcome: &Outcome,
    frame: &Frame,
    mut surface_of: impl FnMut(NodeId) -> Result<Polyhedron>,
) -> String {
    let model = &outcome.model;
    // OpenSCAD cannot render the two kinds together.
    let shapes = if frame.is_flat() {
        &frame.outlines
    } else {
        &frame.solids
    };
    let roots = Vec::from_iter(shapes.iter().map(|&(_, node)| node));
    let rounded = model.outermost_roundings(&roots).into_iter();
    let rounded = FxHashMap::from_iter(rounded.map(|node| (node, surface_of(node))));
    let uses = model.use_counts(&roots, |node| rounded.contains_key(&node));
    let mut nodes: Vec<NodeId> = uses.into_keys().collect();
    nodes.sort_unstable();
    let parts = modules(model, &roots, &nodes);
    let writer = Writer { model, modules: module_names(outcome, &parts), rounded };

    let mut text = String::from(HEADER);
    for &root in &roots {
        writer.reference(root).write(0, &mut text);
    }
    for node in parts {
        text.push('\n');
        let head = format!("module {}()", writer.modules[&node]);
        Statement::Block(head, vec![writer.definition(node)]).write(0, &mut text);
    }
    for helper in HELPERS {
        if nodes
            .iter()
            .any(|&node| helper_for(&model[node].shape) == Some(helper))
        {
            text.push('\n');
            text += &helper.definition("", |helper| helper.name().to_owned());
        }
    }
    text
}

/// Names each part after a variable that holds it, or else by its position.
fn module_names(outcome: &Outcome, parts: &[NodeId]) -> FxHashMap<NodeId, String> {
    let variables: FxHashMap<NodeId, &str> = outcome
        .named_handles()
        .rev()
        .map(|(name, _, node)| (outcome.model.placed(node).node, name))
        .collect();
    let mut taken = FxHashSet::from_iter(HELPERS.map(|helper| helper.name().to_owned()));
    let mut names = FxHashMap::default();
    for (count, &node) in (1..).zip(parts) {
        let numbered = format!("part_{count}");
        let wanted = variables.get(&node).copied().unwrap_or(&numbered);
        let name = spell::name(wanted, true, |name| taken.contains(name));
        taken.insert(name.clone());
        names.insert(node, name);
    }
    names
}

fn helper_for(shape: &Shape) -> Option<Helper> {
    if let Shape::Solid(Solid::Revolved(_, _, revolution)) = shape {
        return (!revolution.is_whole()).then_some(Helper::Revolve);
    }
    let is_twisted =
        matches!(shape, Shape::Solid(Solid::Extruded(.., sweep)) if sweep.twist != 0.0);
    is_twisted.then_some(Helper::Twist)
}

/// Whether the operand at `position` of `parent` can stand as its own operands.
fn merges(parent: &Shape, position: usize, operand: &Shape) -> bool {
    let (Some(outer), Some(inner)) = (parent.operation(), operand.operation()) else {
        return false;
    };
    outer.boolean().is_some() && outer.absorbs(inner, position == 0)
}

/// Whether a module is shorter than the shape written twice.
fn is_worth_sharing(shape: &Shape) -> bool {
    match shape {
        Shape::Solid(_) | Shape::Outline(_) | Shape::Combined(..) | Shape::Rounded(_) => true,
        Shape::Nothing | Shape::Moved(..) | Shape::Coloured(..) => false,
    }
}

/// Those of `nodes`, which are in order, that would be written more than once, or too deep.
fn modules(model: &Model, roots: &[NodeId], nodes: &[NodeId]) -> Vec<NodeId> {
    let mut usages: FxHashMap<NodeId, Usage> = FxHashMap::default();
    for &root in roots {
        usages.entry(root).or_default().copies += 1;
    }
    let mut modules = Vec::new();
    for &node in nodes.iter().rev() {
        let shape = &model[node].shape;
        let mut usage = usages[&node];
        if usage.depth >= DEEPEST || (usage.copies > 1 && is_worth_sharing(shape)) {
            modules.push(node);
            usage = Usage { copies: 1, depth: 0 };
        }
        if let Shape::Rounded(_) = shape {
            continue;
        }
        for (position, &operand) in shape.operands().iter().enumerate() {
            let nests = !merges(shape, position, &model[operand].shape);
            let inner = usages.entry(operand).or_default();
            inner.copies = inner.copies.saturating_add(usage.copies);
            inner.depth = inner.depth.max(usage.depth + u32::from(nests));
        }
    }
    modules.reverse();
    modules
}

impl Writer<'_> {
    fn reference(&self, node: NodeId) -> Statement {
        match self.modules.get(&node) {
            Some(name) => Statement::leaf(format!("{name}()")),
            None => self.definition(node),
        }
    }

    fn around(&self, head: String, operand: NodeId) -> Statement {
        Statement::Call(head, vec![self.reference(operand)])
    }

    fn definition(&self, node: NodeId) -> Statement {
        match &self.model[node].shape {
            Shape::Nothing => Statement::Block("union()".into(), Vec::new()),
            Shape::Solid(solid) => self.solid(solid),
            Shape::Outline(outline) => self.outline(outline),
            Shape::Moved(operand, motion) => self.around(self::motion(motion), *operand),
            Shape::Coloured(operand, colour) => {
                self.around(format!("color({})", spell::colour(*colour)), *operand)
            }
            Shape::Rounded(_) => match &self.rounded[&node] {
                Ok(surface) => polyhedron(surface),
                Err(problem) => {
                    Statement::leaf(format!("assert(false, {})", spell::string(&problem.message)))
                }
            },
            shape @ Shape::Combined(operation, _) => {
                Statement::Block(format!("{}()", operation.name()), self.operands(shape))
            }
        }
    }

    fn solid(&self, solid: &Solid) -> Statement {
        match solid {
            Solid::Primitive(primitive) => Statement::leaf(self::primitive(primitive)),
            Solid::Surfaces(given) => surfaces(given.bodies()),
            Solid::Extruded(outline, _, sweep) => self.around(extrusion(sweep), *outline),
            Solid::Revolved(outline, _, sweep) => self.around(revolution(sweep), *outline),
        }
    }

    fn outline(&self, outline: &Outline) -> Statement {
        match outline {
            Outline::Circle { radius, segments } => {
                Statement::leaf(format!("circle(r = {}, $fn = {segments})", number(*radius)))
            }
            Outline::Rectangle { size, centred } => {
                let size = vector(size.to_array());
                Statement::leaf(format!("square({size}{})", centring(*centred)))
            }
            Outline::Polygon(points) => {
                Statement::leaf(format!("polygon({})", planar_points(points.iter().copied())))
            }
            Outline::Text(_, glyphs) => region(glyphs),
            Outline::Drawn(drawing) => region(drawing),
            Outline::Rounded { region: rounded, .. } => region(rounded),
            Outline::Offset { outline, distance, join } => {
                let distance = number(*distance);
                let head = match join {
                    Join::Round { segments } => format!("offset(r = {distance}, $fn = {segments})"),
                    Join::Sharp => format!("offset(delta = {distance})"),
                    Join::Chamfer => format!("offset(delta = {distance}, chamfer = true)"),
                };
                self.around(head, *outline)
            }
        }
    }

    fn operands(&self, shape: &Shape) -> Vec<Statement> {
        let mut found = Vec::new();
        let mut pending: Vec<NodeId> = shape.operands().iter().rev().copied().collect();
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

fn planar_points(points: impl Iterator<Item = DVec2>) -> String {
    list(points.map(|point| vector(point.to_array())))
}

fn extrusion(&Extrusion { height, twist, scale, slices }: &Extrusion) -> String {
    let mut arguments = format!("height = {}", number(height));
    if scale != 1.0 {
        arguments += &format!(", scale = {}", number(scale));
    }
    if twist == 0.0 {
        return format!("linear_extrude({arguments})");
    }
    format!("{}({arguments}, twist = {}, slices = {slices})", Helper::Twist.name(), number(twist))
}

fn revolution(revolution: &Revolution) -> String {
    let Revolution { angle, segments } = *revolution;
    if revolution.is_whole() {
        return whole_turn(segments);
    }
    format!("{}({}, {segments})", Helper::Revolve.name(), number(angle))
}

/// With no `angle`, every version starts at -X.
fn whole_turn(segments: u32) -> String {
    format!("rotate(180) rotate_extrude($fn = {segments})")
}

fn primitive(primitive: &Primitive) -> String {
    match *primitive {
        Primitive::Cuboid(Cuboid { size, centred }) => {
            format!("cube({}{})", vector(size.to_array()), centring(centred))
        }
        Primitive::Sphere(Sphere { radius, segments }) => {
            format!("sphere(r = {}, $fn = {segments})", number(radius))
        }
        Primitive::Frustum(Frustum { bottom, top, height, segments, centred }) => {
            let radii = if bottom == top {
                format!("r = {}", number(top))
            } else {
                format!("r1 = {}, r2 = {}", number(bottom), number(top))
            };
            let height = number(height);
            format!("cylinder({radii}, h = {height}{}, $fn = {segments})", centring(centred))
        }
        Primitive::Torus(Torus { tube, ring, tube_segments, ring_segments }) => {
            let section = format!("circle(r = {}, $fn = {tube_segments})", number(tube));
            format!("{} translate([{}, 0]) {section}", whole_turn(ring_segments), number(ring))
        }
    }
}

fn motion(motion: &Motion) -> String {
    match motion {
        Motion::Translate(offset) => format!("translate({})", vector(offset.to_array())),
        Motion::Rotate(angles) => format!("rotate({})", vector(angles.to_array())),
        Motion::Scale(factors) => format!("scale({})", vector(factors.to_array())),
        Motion::Mirror(normal) => format!("mirror({})", vector(normal.to_array())),
        Motion::Matrix(matrix) => {
            let rows = (0..3).map(|row| matrix.matrix3.row(row).extend(matrix.translation[row]));
            format!("multmatrix({})", list(rows.map(|row| vector(row.to_array()))))
        }
    }
}

/// The union of closed surfaces, face by face.
pub(super) fn surfaces(surfaces: &[Arc<Polyhedron>]) -> Statement {
    match surfaces {
        [only] => polyhedron(only),
        _ => Statement::Block(
            "union()".into(),
            surfaces.iter().map(|each| polyhedron(each)).collect(),
        ),
    }
}

/// OpenSCAD wants faces clockwise from outside, and can give them only one colour.
fn polyhedron(surface: &Polyhedron) -> Statement {
    if surface.is_empty() {
        return Statement::Block("union()".into(), Vec::new());
    }
    let points = list(surface.points.iter().map(|point| vector(point.to_array())));
    let rings = surface.face_numbers().map(|face| surface.ring(face));
    let faces = list(rings.map(|ring| list(ring.iter().rev().map(u32::to_string))));
    let plain = Statement::leaf(format!("polyhedron(points = {points}, faces = {faces})"));
    match surface.faces[0].colour {
        Some(colour) if surface.faces.iter().all(|face| face.colour == Some(colour)) => {
            Statement::Call(format!("color({})", spell::colour(colour)), vec![plain])
        }
        _ => plain,
    }
}

/// Text is written as its outline, since OpenSCAD has other fonts and draws them otherwise.
pub(super) fn region(region: &Region) -> Statement {
    if region.loops.is_empty() {
        return Statement::Block("union()".into(), Vec::new());
    }
    let mut paths = Vec::new();
    let mut first = 0;
    for ring in &region.loops {
        paths.push(list((first..first + ring.len()).map(|number| number.to_string())));
        first += ring.len();
    }
    let points = planar_points(region.points());
    Statement::leaf(format!("polygon(points = {points}, paths = {})", list(paths)))
}
