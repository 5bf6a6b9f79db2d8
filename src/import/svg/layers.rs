//! Coats of paint, and what shows when they are laid on each other.

use crate::model::{Operation, Region};

/// Paint that is at least this light is not told from the paper.
const WHITE: f32 = 0.95;

/// One fill or stroke.
pub struct Layer {
    pub region: Region,
    /// Red, green and blue. That of a gradient is its darkest.
    pub colour: [u8; 3],
    /// Above 0, and at most 1.
    pub opacity: f32,
}

/// From 0 for black to 1 for white, as a mask reckons it.
pub fn luminance(colour: [u8; 3]) -> f32 {
    let [red, green, blue] = colour.map(|value| f32::from(value) / 255.0);
    0.2125 * red + 0.7154 * green + 0.0721 * blue
}

impl Layer {
    /// Pale yellow is as light as pale grey, and is not white.
    pub fn is_white(&self) -> bool {
        self.colour.iter().all(|&value| f32::from(value) / 255.0 >= WHITE)
    }
}

/// Where the layers that are `wanted` show. Any other hides them, unless it is mostly clear.
pub fn showing(layers: &[Layer], wanted: impl Fn(&Layer) -> bool) -> Region {
    stack(layers, &wanted).shown
}

/// Some layers as one: `shown` lies over `hidden`.
#[derive(Default)]
struct Stack {
    shown: Region,
    hidden: Region,
}

/// Goes by halves, so that no point takes part in more than a few booleans.
fn stack(layers: &[Layer], wanted: &impl Fn(&Layer) -> bool) -> Stack {
    match layers {
        [layer] if wanted(layer) => Stack { shown: layer.region.clone(), ..Stack::default() },
        [layer] if layer.opacity >= 0.5 => {
            Stack { hidden: layer.region.clone(), ..Stack::default() }
        }
        [] | [_] => Stack::default(),
        _ => {
            let (under, over) = layers.split_at(layers.len() / 2);
            let under = stack(under, wanted);
            let over = stack(over, wanted);
            let left = without(under.shown, &over.hidden);
            Stack {
                shown: unite(left, over.shown),
                hidden: unite(under.hidden, over.hidden),
            }
        }
    }
}

fn without(region: Region, cutter: &Region) -> Region {
    if region.loops.is_empty() || cutter.loops.is_empty() {
        return region;
    }
    Region::combine(Operation::Difference, &[region, cutter.clone()])
}

fn unite(first: Region, second: Region) -> Region {
    match (first.loops.is_empty(), second.loops.is_empty()) {
        (true, _) => second,
        (_, true) => first,
        _ => Region::combine(Operation::Union, &[first, second]),
    }
}
