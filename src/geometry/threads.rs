//! Sharing work among threads, where waking one costs more than a small job.

use std::ops::Range;

/// Does both, on two threads if there `is_much` to do.
pub fn join_if<A: Send, B: Send>(
    is_much: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if is_much {
        rayon::join(first, second)
    } else {
        (first(), second())
    }
}

/// Runs of the items that have these `weights`, each of which ends once it weighs `enough`. So two
/// heavy items are never in one, though they are often neighbours: the top and bottom of a plate.
pub fn lots(weights: impl Iterator<Item = usize>, enough: usize) -> Vec<Range<usize>> {
    let mut lots: Vec<Range<usize>> = Vec::new();
    let mut so_far = enough;
    for (position, weight) in weights.enumerate() {
        match lots.last_mut().filter(|_| so_far < enough) {
            Some(lot) => (lot.end, so_far) = (position + 1, so_far + weight),
            None => {
                lots.push(position..position + 1);
                so_far = weight;
            }
        }
    }
    lots
}

/// The same runs, of `items` that are to be changed.
pub fn lots_of<T>(mut items: &mut [T], weight: fn(&T) -> usize, enough: usize) -> Vec<&mut [T]> {
    let ranges = lots(items.iter().map(weight), enough).into_iter();
    ranges
        .filter_map(|range| items.split_off_mut(..range.len()))
        .collect()
}
