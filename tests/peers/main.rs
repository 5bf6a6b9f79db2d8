//! Holds burin's output against programs that share no code with it. A missing program is a
//! failure. `make test-peers` installs them, and runs this.

#[allow(dead_code, reason = "shared with the library's tests, which use the rest")]
#[path = "../generators/mod.rs"]
mod generators;
#[allow(dead_code, reason = "shared with the command's tests, which use the rest")]
#[path = "../workbench/mod.rs"]
mod workbench;

mod converted_bounds;
mod converted_sweeps;
mod converted_tables;
mod converted_text;
mod editors;
mod fillets;
mod gaps;
mod gcode;
mod imports;
mod openscad;
mod outlines;
mod placing;
mod rounding;
mod slicers;
mod trials;

/// Where `make peers` puts what it installs.
fn installed(path: &str) -> String {
    workbench::project(&format!("target/peers/{path}"))
}
