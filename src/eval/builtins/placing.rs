//! Built-ins that go by the box round a shape: its corners, its size, and points named on it.

use super::Call;
use super::handles::Held;
use super::transforms::{apply, named_axes};
use super::vectors::first_axes;
use crate::diagnostic::{Problem, Result, excerpt};
use crate::eval::Value;
use crate::eval::vector::AXES;
use crate::geometry::{Bounds, Tolerance};
use crate::model::Motion;
use glam::DVec3;

/// Those of an anchor.
pub const WORDS: [&str; 7] = ["left", "right", "front", "back", "bottom", "top", "center"];
const WORDS_HELP: &str = "the words are `left`, `right`, `front`, `back`, `bottom`, `top` and \
                          `center`, with spaces between, as in \"top left\"";

/// A point of a box: for each axis, the side that it is on, or else the middle.
struct Anchor([Option<Side>; 3]);

/// One end of a box along an axis.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Low,
    High,
}

impl Anchor {
    /// Reads `words`, for a shape with that many `axes`. The last of those is the upright one.
    fn parse(words: &str, axes: usize) -> Result<Self> {
        let mut named: [Option<(Side, &str)>; 3] = [None; 3];
        let mut seen = Vec::new();
        for word in words.split_whitespace() {
            if seen.contains(&word) {
                return Err(Problem::new(format!("this anchor says `{word}` twice"))
                    .help("name each side once, as in \"top left\""));
            }
            seen.push(word);
            let Some((axis, side)) = meaning(word, axes)? else { continue };
            if let Some((earlier_side, earlier)) = named[axis].replace((side, word)) {
                let relation = if earlier_side == side {
                    "the same side"
                } else {
                    "opposite sides"
                };
                return Err(Problem::new(format!("`{earlier}` and `{word}` are {relation}"))
                    .help("keep one of them, or neither for the middle"));
            }
        }
        if seen.is_empty() {
            return Err(Problem::new("this anchor has no words").help(WORDS_HELP));
        }
        Ok(Self(named.map(|entry| entry.map(|(side, _)| side))))
    }

    fn on(&self, bounds: Bounds) -> DVec3 {
        DVec3::from(std::array::from_fn(|axis| match self.0[axis] {
            Some(Side::Low) => bounds.min[axis],
            Some(Side::High) => bounds.max[axis],
            None => (bounds.min[axis] + bounds.max[axis]) / 2.0,
        }))
    }
}

/// The axis and the side that a word names. `center` names none.
fn meaning(word: &str, axes: usize) -> Result<Option<(usize, Side)>> {
    Ok(Some(match word {
        "left" => (0, Side::Low),
        "right" => (0, Side::High),
        "front" => (1, Side::Low),
        "back" => (1, Side::High),
        "bottom" => (axes - 1, Side::Low),
        "top" => (axes - 1, Side::High),
        "center" => return Ok(None),
        _ => {
            let problem = Problem::new(format!("`{}` is not a word of an anchor", excerpt(word)));
            return Err(problem.help(WORDS_HELP).suggest(word, WORDS));
        }
    }))
}

fn read_anchor(call: &mut Call, held: Option<Held>) -> Result<Anchor> {
    let words = call.anchor_words("words")?;
    Anchor::parse(&words, axes_of(held)).map_err(|problem| problem.at(call.span("words")))
}

fn axes_of(held: Option<Held>) -> usize {
    if held.is_some_and(|held| held.is_outline) { 2 } else { 3 }
}

/// The bounds, which the history takes as a sign that the shape may be only a gauge.
fn measured_bounds(call: &mut Call, held: Option<Held>) -> Result<Bounds> {
    let bounds = placing_bounds(call, held)?;
    if let Some(held) = held {
        let is_empty = !held.is_outline && bounds.is_empty();
        call.state
            .history
            .measure(held.number, call.span_at(0), is_empty, false);
    }
    Ok(bounds)
}

/// The same bounds, for placing a shape. The history hears nothing of it.
fn placing_bounds(call: &mut Call, held: Option<Held>) -> Result<Bounds> {
    let Some(held) = held else { return Ok(Bounds::EMPTY) };
    call.state.bounds(held.node, held.kind())
}

fn occupied(call: &Call, bounds: Bounds) -> Result<Bounds> {
    if bounds.is_empty() {
        return Err(call.fault("shape", "has nothing in it, so it has no bounds"));
    }
    Ok(bounds)
}

/// Gives two corners, which have no z for an outline.
pub fn bounds(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let bounds = measured_bounds(call, held)?;
    let Bounds { min, max } = occupied(call, bounds)?;
    Value::list([coordinates(min, axes_of(held))?, coordinates(max, axes_of(held))?])
}

/// Adding zero makes a negative zero positive.
fn coordinates(point: DVec3, axes: usize) -> Result<Value> {
    Value::list((0..axes).map(|axis| Value::Real(point[axis] + 0.0)))
}

/// Gives the sides of the bounds.
pub fn size(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let bounds = measured_bounds(call, held)?;
    let Bounds { min, max } = occupied(call, bounds)?;
    first_axes(max - min, axes_of(held))
}

/// Gives a point of the bounds. A solid in the scene that something is placed by is a part, and no
/// gauge. For any other shape the measure is a use, which a move before it was made for.
pub fn anchor(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let anchor = read_anchor(call, held)?;
    let bounds = if held.is_some_and(|held| call.state.scene.members.contains(&held.number)) {
        placing_bounds(call, held)?
    } else {
        measured_bounds(call, held)?
    };
    first_axes(anchor.on(occupied(call, bounds)?), axes_of(held))
}

/// Puts an anchor on the origin.
pub fn align(call: &mut Call) -> Result<Value> {
    align_with(call, DVec3::ZERO)
}

/// Puts an anchor on a point.
pub fn align_to(call: &mut Call) -> Result<Value> {
    let target = call.point("point")?;
    align_with(call, target)
}

fn align_with(call: &mut Call, target: DVec3) -> Result<Value> {
    let held = call.subject()?;
    let anchor = read_anchor(call, held)?;
    let bounds = placing_bounds(call, held)?;
    let offset = if bounds.is_empty() {
        DVec3::ZERO
    } else {
        target - anchor.on(bounds)
    };
    apply(call, held, Motion::Translate(offset))
}

/// Scales to a size.
pub fn resize(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let wanted = named_axes(call, Call::size)?;
    let axes = axes_of(held);
    if axes == 2 && wanted[2].is_some() {
        return Err(call.fault("z", "is for a solid: an outline has no height"));
    }
    let bounds = placing_bounds(call, held)?;
    if bounds.is_empty() {
        return apply(call, held, Motion::Scale(DVec3::ONE));
    }
    let sides = bounds.max - bounds.min;
    let mut factors = [None; 3];
    for (axis, name) in AXES.into_iter().enumerate() {
        if wanted[axis].is_some() && sides[axis] <= Tolerance::for_reach(bounds.reach()).weld {
            return Err(call.fault(name, "cannot be met: the shape has no size along that axis"));
        }
        factors[axis] = wanted[axis].map(|size| size / sides[axis]);
    }
    let first = factors.into_iter().flatten().next().expect("some axis is given");
    let mut factors = DVec3::from(factors.map(|factor| factor.unwrap_or(first)));
    if axes == 2 {
        factors.z = 1.0;
    }
    apply(call, held, Motion::Scale(factors))
}
