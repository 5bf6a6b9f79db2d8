//! Slips that run without an error, and so must draw a warning; and sound scripts, which must not.
