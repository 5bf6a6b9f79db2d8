//! Tests that run the real `burin` command.

#[path = "../workbench/mod.rs"]
mod workbench;

mod cases;
mod colours;
mod convert;
mod converted_bounds;
mod converted_style;
mod converted_sweeps;
mod converted_tables;
mod converted_text;
mod converted_words;
mod docs;
mod drawings;
mod errors;
mod fillet_corners;
mod formatting;
mod habits;
mod imports;
mod language;
mod library;
mod limits;
mod measures;
mod mesh_formats;
mod meshes;
mod outputs;
mod parts;
mod pictures;
mod placing;
mod printers;
mod reliefs;
mod rounding;
mod saved_files;
mod slips;
mod svg_output;
mod sweeps;
mod text;
mod three_mf;
mod trace;
mod trials;
mod values;
mod view;
