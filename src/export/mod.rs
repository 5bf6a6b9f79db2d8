//! Meshes as the bytes of a file, with a module for each format.
//!
//! Each writer takes only a [`crate::mesh::Checked`] mesh, so nothing that is open or inside out
//! can be written, and gives its bytes to any `Write`: nothing here touches the disk. No file holds
//! a date or anything else of the run, so the same model always gives the same bytes.

pub mod png;
pub mod stl;
pub mod three_mf;
