//! Splits a line into runs of one direction and one script, as a shaper needs them.

use harfrust::{Direction, Script};
use std::ops::Range;
use unicode_bidi::ParagraphBidiInfo;

/// A stretch of a line that is shaped as one.
pub struct Run {
    pub bytes: Range<usize>,
    pub direction: Direction,
    /// `None` if it holds only digits, spaces and signs.
    pub script: Option<Script>,
}

/// The runs in the order that they are drawn. The line's first letter gives its own direction.
pub fn from_left_to_right(line: &str) -> Vec<Run> {
    if line.is_empty() {
        return Vec::new();
    }
    let (levels, stretches) = ParagraphBidiInfo::new(line, None).visual_runs(0..line.len());
    let mut runs = Vec::new();
    for bytes in stretches {
        if levels[bytes.start].is_rtl() {
            runs.extend(by_script(line, bytes, Direction::RightToLeft).into_iter().rev());
        } else {
            runs.extend(by_script(line, bytes, Direction::LeftToRight));
        }
    }
    runs
}

/// Characters of no script stay with the letters before them, or at the start with those after.
fn by_script(line: &str, bytes: Range<usize>, direction: Direction) -> Vec<Run> {
    let mut runs = Vec::new();
    let mut current = Run { bytes: bytes.clone(), direction, script: None };
    for (offset, character) in line[bytes.clone()].char_indices() {
        let script = harfrust::unicode::script(u32::from(character));
        if matches!(script, Script::COMMON | Script::INHERITED | Script::UNKNOWN) {
            continue;
        }
        if current.script.is_some_and(|so_far| so_far != script) {
            let start = bytes.start + offset;
            runs.push(Run { bytes: current.bytes.start..start, ..current });
            current.bytes.start = start;
        }
        current.script = Some(script);
    }
    runs.push(current);
    runs
}

#[cfg(test)]
mod tests {
    fn drawn(line: &str) -> Vec<&str> {
        super::from_left_to_right(line)
            .into_iter()
            .map(|run| &line[run.bytes])
            .collect()
    }

    #[test]
    fn runs_come_in_the_order_that_they_are_seen() {
        assert_eq!(drawn("Room 125"), ["Room 125"]);
        assert_eq!(drawn("חדר 125"), ["125", "חדר "]);
        assert_eq!(drawn("A חדר 125 B"), ["A ", "125", "חדר ", " B"]);
        assert_eq!(drawn("חדר غرفة"), ["غرفة", "חדר "]);
        assert_eq!(drawn("1. Room Дом"), ["1. Room ", "Дом"]);
    }
}
