//! Reliefs: solids whose thickness follows a grid of samples.
//!
//! A [`Picture`] is opened first, which reads only its header, so one that is too large is refused
//! before it is decoded. It becomes a [`Grid`] of values from 0 to 1, upright, as a script's own
//! rows are. A [`Relief`] gives those a scale, and makes one closed surface of them, which the rest
//! of the model treats as it does any that is given face by face.

mod grid;
mod picture;
mod surface;

pub use grid::Grid;
pub use picture::Picture;
pub use surface::Relief;
