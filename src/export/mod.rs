//! Meshes and outlines as the bytes of a file, with a module for each format.
//!
//! A writer of meshes takes only a [`crate::mesh::Checked`] one, so nothing that is open or inside
//! out can be written. Each gives its bytes to any `Write`: nothing here touches the disk. No file
//! holds a date or anything else of the run, so the same model always gives the same bytes.

mod markup;
pub mod png;
pub mod stl;
pub mod svg;
pub mod three_mf;
