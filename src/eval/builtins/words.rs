//! The words that a string argument is made of, for an editor to offer.

use super::{Kind, outlines, placing, text};
use crate::model::EdgeWord;

impl Kind {
    /// Those that a string of this kind may hold. Most kinds have none.
    pub fn words(self) -> Vec<&'static str> {
        match self {
            Self::Anchor => placing::WORDS.to_vec(),
            Self::Edges => EdgeWord::ALL.map(|(word, _)| word).to_vec(),
            Self::Corners => outlines::CORNERS.to_vec(),
            Self::Alignment => text::ALIGNMENTS.map(|(word, _)| word).to_vec(),
            Self::Weight => text::WEIGHTS.map(|(word, _)| word).to_vec(),
            Self::Colour => {
                let names = csscolorparser::NAMED_COLORS.keys().map(|name| name.as_str());
                let mut names = Vec::from_iter(names);
                names.sort_unstable();
                names
            }
            _ => Vec::new(),
        }
    }
}
