//! One face of a font file, and the weights that it can be set at.

use super::unreadable;
use crate::diagnostic::Result;
use skrifa::instance::Location;
use skrifa::{Axis, FontRef, MetadataProvider, Tag};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The bytes of a font file.
pub type FontData = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// A variable font's own default is often its thinnest weight, which does not print.
pub const REGULAR_WEIGHT: u32 = 400;
const WEIGHT_AXIS: Tag = Tag::new(b"wght");

/// A face at one weight.
pub struct Font {
    pub(super) data: FontData,
    /// Which face of a collection it is.
    pub(super) index: u32,
    /// A variable font comes as near to this as it can.
    pub(super) weight: u32,
}

impl Font {
    /// The face with this number in a file, at its regular weight.
    pub fn new(data: FontData, index: u32) -> Self {
        Self { data, index, weight: REGULAR_WEIGHT }
    }

    /// The same face, as near to `weight` as it comes.
    pub fn at_weight(self, weight: u32) -> Self {
        Self { weight, ..self }
    }

    /// A range if it is variable, and otherwise just its own.
    pub fn weights(&self) -> Result<RangeInclusive<u32>> {
        let tables = self.tables()?;
        let own = tables.attributes().weight.value() as u32;
        let range = |axis: Axis| axis.min_value().ceil() as u32..=axis.max_value() as u32;
        Ok(weight_axis(&tables).map_or(own..=own, range))
    }

    pub(super) fn tables(&self) -> Result<FontRef<'_>> {
        FontRef::from_index((*self.data).as_ref(), self.index).map_err(|_| unreadable())
    }

    pub(super) fn for_shaping(&self, location: &Location) -> Result<harfrust::Font> {
        let font = harfrust::Font::new(self.data.clone(), self.index).ok_or_else(unreadable)?;
        Ok(font
            .instance_builder()
            .normalized_coords(location.coords().iter().copied())
            .build())
    }

    pub(super) fn location(&self, tables: &FontRef) -> Location {
        let setting = weight_axis(tables).map(|_| (WEIGHT_AXIS, self.weight as f32));
        tables.axes().location(setting)
    }
}

/// The oldest variable fonts count weights from about 1, and are left at their default.
fn weight_axis(tables: &FontRef) -> Option<Axis> {
    let axis = tables.axes().get_by_tag(WEIGHT_AXIS);
    axis.filter(|axis| axis.max_value() >= 100.0)
}

/// DejaVu Sans Bold.
pub fn built_in_font() -> Font {
    Font::new(Arc::new(dejavu::sans::bold()), 0)
}

/// DejaVu Sans in each weight that is built in.
pub fn built_in_family() -> [Font; 2] {
    [Font::new(Arc::new(dejavu::sans::regular()), 0), built_in_font()]
}
