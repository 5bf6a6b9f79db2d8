//! OpenSCAD text: the evaluated model as it stands ([`flat`]), or the script itself ([`convert`]).
//! Both render alike on OpenSCAD 2021.01 and on current versions.

pub mod convert;
pub mod flat;
mod helpers;
mod layout;
mod spell;
