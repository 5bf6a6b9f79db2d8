//! Expressions that give a solid. Sizes and places come from a few decimals that binary fractions
//! miss, so faces are often flush, and often only but for rounding.

use super::{Text, any_of, fill, one_of, several};
use proptest::prelude::*;

fn size() -> Text {
    any_of([
        one_of(&["2.0", "4.0", "2.4", "(0.7 + 1.7)", "1.2", "3.6", "(1.2 * 3)"]),
        one_of(&["2.4", "4.8"]),
        (100..500).prop_map(|size| format!("{size} * 0.0101")).boxed(),
    ])
}

fn offset() -> Text {
    any_of([
        one_of(&["0.0"]),
        one_of(&["0.0", "1.2", "-1.2", "(0.1 + 1.1)", "0.6", "2.4", "-2.4", "1.0", "-2.0"]),
        (-150..150).prop_map(|offset| format!("{offset} * 0.0103")).boxed(),
    ])
}

pub fn angles() -> Text {
    let angle = any_of([
        one_of(&["0.0"]),
        one_of(&["90.0", "180.0", "-90.0", "45.0", "30.0"]),
        (0..3600).prop_map(|angle| format!("{angle} * 0.1")).boxed(),
    ]);
    several(&angle, 3..4, ", ")
}

/// Triangles with whole coordinates and turned rectangles, whose edges often meet exactly or nearly.
pub fn flat_piece() -> Text {
    let (whole, side) = (
        (-6..=6).prop_map(|at| format!("{at}")).boxed(),
        (1..=10).prop_map(|side| format!("{side}")).boxed(),
    );
    let triangle = [-6..=6, -6..=6, -6..=6, -6..=6, -6..=6, -6..=6]
        .prop_filter("in a line", |[a, b, c, d, e, f]: &[i32; 6]| {
            (c - a) * (f - b) != (d - b) * (e - a)
        })
        .prop_map(|[a, b, c, d, e, f]| format!("polygon([[{a}, {b}], [{c}, {d}], [{e}, {f}]])"));
    let turn = one_of(&["0", "30", "45", "60", "120", "135"]);
    any_of([
        triangle.boxed(),
        fill("rect({}, {}).translate({}, {}).rotate({})", &[&side, &side, &whole, &whole, &turn]),
    ])
}

fn outline() -> Text {
    let (size, offset) = (size(), offset());
    let plain = any_of([
        fill("rect({}, {})", &[&size, &size]),
        fill("circle({} / 2, segments: 8)", &[&size]),
        one_of(&["polygon([[0, 0], [2.4, 0], [1.2, 1.2], [2.4, 2.4], [0, 2.4]])"]),
    ]);
    let moved = fill("{}.translate({}, {})", &[&plain, &offset, &offset]);
    any_of([
        moved.clone(),
        fill("{}({}, {})", &[&one_of(&["union", "difference", "hull"]), &moved, &moved]),
    ])
}

pub fn primitive() -> Text {
    let (size, sides, centring) =
        (size(), one_of(&["4", "6", "8", "12", "7", "16"]), one_of(&["", ", center: false"]));
    let cuboid = fill("box({}, {}, {}{})", &[&size, &size, &size, &centring]);
    let others = any_of([
        fill("sphere({} / 2, segments: {})", &[&size, &sides]),
        fill(
            "cone({} / 2, {}, top: {}, segments: {}{})",
            &[&size, &size, &one_of(&["0", "1.2"]), &sides, &centring],
        ),
        fill("torus(0.6, {}, segments: {})", &[&size, &sides]),
        fill("pyramid({}, {}{})", &[&size, &size, &centring]),
        fill("tetrahedron({}{})", &[&size, &centring]),
        fill("{}.extrude({}{})", &[&outline(), &size, &one_of(&["", "", ", scale: 0.5"])]),
        fill(
            "rect({}, {}).translate({}, 0).extrude({}, twist: 60, segments: 18)",
            &[&size, &size, &offset(), &size],
        ),
        fill(
            "intersection({}, rect(9, 9).translate({}, 0)).revolve(angle: {}, segments: {})",
            &[
                &outline(),
                &one_of(&["4.5", "4.5", "-4.5"]),
                &one_of(&["360", "90", "200", "-45"]),
                &sides,
            ],
        ),
    ]);
    any_of([
        cuboid.clone(),
        cuboid,
        fill("cylinder({} / 2, {}, segments: {}{})", &[&size, &size, &sides, &centring]),
        others,
    ])
}

fn placed(solid: &Text) -> Text {
    let place = several(&offset(), 3..4, ", ");
    let moved = fill("{}.translate({})", &[solid, &place]);
    any_of([
        solid.clone(),
        moved.clone(),
        moved.clone(),
        fill("{}.rotate({}).translate({})", &[solid, &angles(), &place]),
        fill(
            "{}.{}",
            &[
                &moved,
                &one_of(&[
                    "mirror(1, 0, 0)",
                    "mirror(1, 1, 0)",
                    "scale(1, -1, 0.5)",
                    "scale(-1)",
                    "rotate(90, 0, 0)",
                ]),
            ],
        ),
    ])
}

/// A tree of booleans, up to `depth` deep.
pub fn solid(depth: u32) -> Text {
    if depth == 0 {
        return placed(&primitive());
    }
    let (operand, operation) = (
        solid(depth - 1),
        one_of(&[
            "union",
            "union",
            "union",
            "difference",
            "difference",
            "difference",
            "intersection",
            "hull",
        ]),
    );
    any_of([
        solid(0),
        placed(&fill("{}({})", &[&operation, &several(&operand, 2..4, ", ")])),
        fill("{}({}, {})", &[&operation, &operand, &operand]),
    ])
}

/// Statements that put two solids in `a` and `b` and none in the scene. Half the time both are turned
/// alike, so that their flush faces are at an odd angle.
pub fn pair(depth: u32) -> Text {
    let turn = any_of([one_of(&["0, 0, 0"]), angles()]);
    (solid(depth), solid(depth), turn)
        .prop_map(|(a, b, turn)| {
            format!("a := {a}.rotate({turn});\nb := {b}.rotate({turn});\nclear;\n")
        })
        .boxed()
}
