//! Meshes and models as the bytes of a file. Nothing here touches the disk.

pub mod png;
pub mod stl;
pub mod three_mf;
