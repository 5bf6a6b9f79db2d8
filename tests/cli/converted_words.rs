//! The author's comments, groups and names are kept in OpenSCAD.
