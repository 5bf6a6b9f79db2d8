//! Sweeps, lofts, helices and the standard library keep their parameters in OpenSCAD.
