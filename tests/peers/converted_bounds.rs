//! Bounds with a closed form keep their parameters in OpenSCAD.
