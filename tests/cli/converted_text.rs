//! Text stays editable in OpenSCAD.
