//! How a mesh is drawn.

use super::Error;
use crate::diagnostic::{Problem, Result};
use crate::export::png::View;
use crate::limits::{PICTURE_SIDE, grouped};

/// A size and a point of view, for [`Mesh::write_png`](crate::Mesh::write_png).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Picture {
    pub(super) size: [u32; 2],
    pub(super) view: View,
}

/// 800 × 600, seen from [`View::Iso`].
impl Default for Picture {
    fn default() -> Self {
        Self { size: [800, 600], view: View::default() }
    }
}

impl Picture {
    /// In pixels, from 1 to 8,192 a side.
    pub fn new(width: u32, height: u32) -> Result<Self, Error> {
        Self::of_size([width, height]).map_err(Error::unplaced)
    }

    /// Changes where it is seen from.
    #[must_use]
    pub fn seen_from(self, view: View) -> Self {
        Self { view, ..self }
    }

    pub(super) fn of_size(size @ [width, height]: [u32; 2]) -> Result<Self> {
        if !size.iter().all(|side| PICTURE_SIDE.contains(side)) {
            return Err(Problem::new(format!(
                "a picture of {width} × {height} is past the limit of {} pixels a side",
                grouped(PICTURE_SIDE.end())
            )));
        }
        Ok(Self { size, ..Self::default() })
    }
}
