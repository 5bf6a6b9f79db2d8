//! The interpreter does as OpenSCAD does. `tests/peers` gives the same file to the real programs.

use super::{Stop, solid_of};

#[test]
fn it_passes_the_assertions_that_openscad_passes() {
    let solid = solid_of(include_str!("../../../fixtures/semantics.scad"), &[]).unwrap();
    crate::properties::assert_near(solid.volume(), 111.0, "the volume");
}

#[test]
fn a_define_takes_the_place_of_an_assignment() {
    let text = "a = 1; b = a + 1; assert(b < 9, \"large\"); cube(b);";
    assert_eq!(solid_of(text, &["a=2".to_owned()]).unwrap().volume(), 27.0);
    let stop = solid_of(text, &["a=8".to_owned()]).unwrap_err();
    assert_eq!(stop, Stop::Refused("\"large\"".to_owned()));
}

#[test]
fn what_openscad_would_warn_of_is_a_fault() {
    let texts = [
        "cube(a);",
        "b = a; a = 1;",
        "a = 1; a = 2;",
        "a = [1][2] + 1;",
        "a = 1 + let (b = 1) b;",
        "a = [for (i = [0 : -1]) i];",
        "function f(a, b = a) = b; c = f(1);",
        "function f(a) = f(a) + 1; c = f(1);",
        "module m(a) cube(a); m(1, 2);",
        "cube(1, centre = true);",
        "cube(1); square(1);",
        "translate([1 / 0, 0, 0]) cube(1);",
        "polyhedron([[0, 0, 0], [1, 0, 0], [0, 1, 0]], [[0, 1, 2]]);",
    ];
    for text in texts {
        let result = crate::in_thread_pool(|| solid_of(text, &[])).unwrap();
        assert!(matches!(result, Err(Stop::Fault(_))), "{text}");
    }
}

/// The volumes are those of OpenSCAD 2021.01 and 2025. The side on the X axis has equal diagonals.
#[test]
fn a_twisted_wall_is_creased_as_openscad_creases_it() {
    for (twist, volume) in [(30, 6.23205), (-330, 5.23205)] {
        let text = format!(
            "linear_extrude(height = 3, twist = {twist}, slices = 1, $fn = 3)
                polygon([[1, 0], [3, 0], [2, 2]]);"
        );
        crate::properties::assert_near(solid_of(&text, &[]).unwrap().volume(), volume, &text);
    }
}
