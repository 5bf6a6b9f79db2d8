//! Tables, look-ups and running totals keep their parameters in OpenSCAD.
