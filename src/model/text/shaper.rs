//! From a run of characters to glyphs and their places.

use super::runs::Run;
use super::unreadable;
use crate::diagnostic::Result;
use harfrust::{Buffer, Feature, ShapeOptions, ShapePlan, ShaperFont, Tag};
use std::cell::RefCell;

/// The ligatures that a script can do without, which would not be spaced as other letters are.
const OPTIONAL_LIGATURES: [Tag; 2] = [Tag::new(b"liga"), Tag::new(b"clig")];

/// Shapes text in one font.
pub struct Shaper<'a> {
    font: &'a harfrust::Font,
    tables: ShaperFont<'a, 'a>,
    /// Making one takes far longer than shaping a few letters, and a table shapes every pair.
    plans: RefCell<Vec<Plan>>,
}

/// How runs of one script and direction are shaped.
struct Plan {
    steps: ShapePlan,
    joins: bool,
}

impl<'a> Shaper<'a> {
    /// With no plan yet.
    pub fn new(font: &'a harfrust::Font) -> Self {
        Self {
            font,
            tables: ShaperFont::new(font),
            plans: RefCell::default(),
        }
    }

    /// The glyphs of a `run` of `line`, from the left. Only if it `joins` are there optional
    /// ligatures.
    pub fn shape(&self, line: &str, run: &Run, joins: bool) -> Result<Buffer> {
        let mut buffer = Buffer::new();
        buffer.push_str(&line[run.bytes.clone()]);
        buffer.set_pre_context(&line[..run.bytes.start]);
        buffer.set_post_context(&line[run.bytes.end..]);
        buffer.set_direction(run.direction);
        buffer.set_script(run.script);

        let turned_off = OPTIONAL_LIGATURES.map(|tag| Feature::new(tag, 0, ..));
        let features = if joins { &[][..] } else { &turned_off };
        let mut plans = self.plans.borrow_mut();
        let position = plans.iter().position(|plan| plan.serves(run, joins));
        let position = position.unwrap_or_else(|| {
            let steps = ShapePlan::new(self.font, run.direction, run.script, None, features);
            plans.push(Plan { steps, joins });
            plans.len() - 1
        });
        let options = ShapeOptions::default()
            .features(features)
            .plan(Some(&plans[position].steps));
        harfrust::shape(&self.tables, &mut buffer, options).map_err(|_| unreadable())?;
        Ok(buffer)
    }
}

impl Plan {
    fn serves(&self, run: &Run, joins: bool) -> bool {
        self.joins == joins
            && self.steps.direction() == run.direction
            && self.steps.script() == run.script
    }
}
