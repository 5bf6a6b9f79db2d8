//! OpenSCAD text, in two forms that both render alike on OpenSCAD 2021.01 and on current versions.
//!
//! [`flat`] writes the evaluated model as it stands. [`convert`] compiles the script itself, and
//! keeps its parameters, names, loops and functions:
//!
//! ```text
//! Program ──analysis──▶ ir::File ──print──▶ text
//!    ▲         │
//!    └─────────┘ an obstacle makes something static, and the analysis runs again
//! ```
//!
//! - [`analysis`] is a partial evaluator. It turns an imperative script, whose solids are mutable
//!   handles in a scene, into pure expressions and statements. Only it knows the script's terms.
//! - [`ir`] is that residual program, as a typed tree with the rewrites that shorten it.
//! - [`mod@print`] chooses names, brackets and modules, from the IR alone.
//!
//! The promise is that at every value of a parameter that the file offers, OpenSCAD renders what
//! burin builds. Where that cannot be kept the parameter is fixed, with a warning, and the last
//! resort is the flat form with all of them fixed. So a conversion never fails.
//!
//! Both forms share [`spell`] for literals and names, [`layout`] for lines and indentation, and
//! [`helpers`] for the few definitions that are fixed text.

mod analysis;
mod driver;
pub mod flat;
mod helpers;
mod ir;
mod layout;
mod print;
mod spell;
#[cfg(test)]
mod tests;

pub use driver::{convert, header};
pub use print::parameter_names;
