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

/// The three arguments of `rotate`.
pub fn angles() -> Text {
    let angle = any_of([
        one_of(&["0.0"]),
        one_of(&["90.0", "180.0", "-90.0", "45.0", "30.0"]),
        (0..3600).prop_map(|angle| format!("{angle} * 0.1")).boxed(),
    ]);
    several(&angle, 3..4, ", ")
}

/// Triangles with whole coordinates and turned rectangles, whose edges often meet, or nearly.
pub fn planar_piece() -> Text {
    let whole = (-6..=6).prop_map(|at| format!("{at}")).boxed();
    let side = (1..=10).prop_map(|side| format!("{side}")).boxed();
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
    let size = size();
    let offset = offset();
    let plain = any_of([
        fill("rect({}, {})", &[&size, &size]),
        fill("circle({} / 2, segments: 8)", &[&size]),
        fill("rect({} + 1, 2).{}(0.5)", &[&size, &one_of(&["fillet", "chamfer"])]),
        one_of(&["polygon([[0, 0], [2.4, 0], [1.2, 1.2], [2.4, 2.4], [0, 2.4]])"]),
    ]);
    let moved = fill("{}.translate({}, {})", &[&plain, &offset, &offset]);
    any_of([
        moved.clone(),
        fill("{}({}, {})", &[&one_of(&["union", "difference", "hull"]), &moved, &moved]),
    ])
}

/// A call of any form that makes a solid, but `import`. A test holds it to that.
pub fn primitive() -> Text {
    let size = size();
    let sides = one_of(&["4", "6", "8", "12", "7", "16"]);
    let centring = one_of(&["", ", center: false"]);
    let top = one_of(&["0", "1.2"]);
    let cuboid = fill("box({}, {}, {}{})", &[&size, &size, &size, &centring]);
    let cylinder = fill("cylinder({} / 2, {}, segments: {}{})", &[&size, &size, &sides, &centring]);
    let others = any_of([
        fill("cube({}{})", &[&size, &centring]),
        fill("{}.chamfer(0.4{})", &[&cuboid, &one_of(&["", ", edges: \"top\""])]),
        fill("{}.fillet(0.4, edges: \"z\", segments: 12)", &[&cuboid]),
        fill("box([{}, {}, {}]{})", &[&size, &size, &size, &centring]),
        fill("cube({}, {}, {}{})", &[&size, &size, &size, &centring]),
        fill("sphere({} / 2, segments: {})", &[&size, &sides]),
        fill("sphere({}, 0, {}, {} / 2, segments: {})", &[&offset(), &offset(), &size, &sides]),
        fill("cylinder({}, 0, {}, {} / 2, segments: {})", &[&offset(), &size, &size, &sides]),
        fill("cone({} / 2, {}, top: {}, segments: {}{})", &[&size, &size, &top, &sides, &centring]),
        fill("torus(0.6, {}, segments: {})", &[&size, &sides]),
        fill("pyramid({}, {}{})", &[&size, &size, &centring]),
        fill(
            "surface([[0, 0.5, 1], [1, 1, 0.25], [1, 1, 0.5]], pitch: {} / 2, h: {}, base: 1.2)",
            &[&size, &size],
        ),
        fill("tetrahedron({}{})", &[&size, &centring]),
        fill(
            "polyhedron([[0, 0, 0], [{}, 0, 0], [0, {}, 0], [0, 0, {}]], \
             [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])",
            &[&size, &size, &size],
        ),
    ]);
    let rarer = any_of([others, swept(&sides), by_diameter(&sides), carried(&sides)]);
    any_of([cuboid.clone(), cuboid, cylinder, rarer])
}

fn by_diameter(sides: &Text) -> Text {
    let size = size();
    let offset = offset();
    any_of([
        fill("sphere(d: {}, segments: {})", &[&size, sides]),
        fill("sphere({}, 0, {}, d: {}, segments: {})", &[&offset, &offset, &size, sides]),
        fill("cylinder(d: {}, h: {}, segments: {})", &[&size, &size, sides]),
        fill("cylinder({}, 0, {}, d: {}, segments: {})", &[&offset, &size, &size, sides]),
        fill("cone(d: {}, h: {}, top_d: 1.2, segments: {})", &[&size, &size, sides]),
        fill("circle(d: {}, segments: {}).extrude({})", &[&size, sides, &size]),
    ])
}

fn swept(sides: &Text) -> Text {
    let size = size();
    let taper = one_of(&["", "", ", scale: 0.5"]);
    let half_plane = one_of(&["4.5", "4.5", "-4.5"]);
    let angle = one_of(&["360", "90", "200", "-45"]);
    any_of([
        fill("{}.extrude({}{})", &[&outline(), &size, &taper]),
        fill(
            "rect({}, {}).translate({}, 0).extrude({}, twist: 60, segments: 18)",
            &[&size, &size, &offset(), &size],
        ),
        fill(
            "intersection({}, rect(9, 9).translate({}, 0)).revolve(angle: {}, segments: {})",
            &[&outline(), &half_plane, &angle, sides],
        ),
    ])
}

/// Solids that are worked out at the call.
fn carried(sides: &Text) -> Text {
    let size = size();
    let path = one_of(&[
        "[[0, 0, 0], [6, 0, 0], [6, 6, 0], [6, 6, 6]]",
        "[[-3, -3], [3, -3], [3, 3], [-3, 3]], closed: true",
        "[[0, 0, -2.4], [0, 1.2, 2.4]], scale: 0.5",
    ]);
    any_of([
        fill("rect({}, 1.2).sweep({})", &[&size, &path]),
        fill(
            "loft([rect({}, {}), circle(1.2, segments: {})], [0, {}])",
            &[&size, &size, sides, &size],
        ),
        fill(
            "rect(1.2, 0.6).translate(2.4, 0).revolve(angle: 450, pitch: {}, segments: 8)",
            &[&size],
        ),
        fill("box({}, {}, 1.2).wrap(2.4, segments: {})", &[&size, &size, sides]),
        fill("rect({}, {}).extrude(2.4, center: true, scale: [0, 1])", &[&size, &size]),
    ])
}

fn placed(solid: &Text) -> Text {
    let place = several(&offset(), 3..4, ", ");
    let moved = fill("{}.translate({})", &[solid, &place]);
    let change = one_of(&[
        "mirror(1, 0, 0)",
        "mirror(1, 1, 0)",
        "scale(1, -1, 0.5)",
        "scale(-1)",
        "rotate(90, 0, 0)",
        "mirror(y: 1).scale([1, 0.5]).translate(z: 1.2)",
        "rotate(x: 90, about: [0, 1.2, 0]).translate(vec(0.6, 0))",
        "rotate(120, axis: [1, 1, 1], about: vec(1.2, 0, 0))",
    ]);
    any_of([
        solid.clone(),
        moved.clone(),
        moved.clone(),
        fill("{}.rotate({}).translate({})", &[solid, &angles(), &place]),
        fill("{}.{}", &[&moved, &change]),
    ])
}

/// Placed by its bounds. That is not for a boolean's result, which may be a skin that only one
/// kernel leaves.
fn fitted(primitive: &Text) -> Text {
    let words = one_of(&["bottom", "top left", "front right bottom", "center"]);
    any_of([
        fill("{}.align(\"{}\", [{}, 0, {}])", &[primitive, &words, &offset(), &offset()]),
        fill("{}.resize(x: {}, y: 2.4, z: {})", &[primitive, &size(), &size()]),
    ])
}

/// A tree of booleans, up to `depth` deep.
pub fn solid(depth: u32) -> Text {
    if depth == 0 {
        let primitive = primitive();
        let mut choices = vec![placed(&primitive); 7];
        choices.push(fitted(&primitive));
        return any_of(choices);
    }
    let operand = solid(depth - 1);
    let weighted = [&["union"; 3][..], &["difference"; 3], &["intersection", "hull"]];
    let operation = one_of(&weighted.concat());
    any_of([
        solid(0),
        placed(&fill("{}({})", &[&operation, &several(&operand, 2..4, ", ")])),
        fill("{}({}, {})", &[&operation, &operand, &operand]),
    ])
}

/// A tree of booleans in which some operands have one of a few colours.
pub fn coloured(depth: u32) -> Text {
    let colour = one_of(&["", "", ".color(\"red\")", ".color(\"blue\")", ".color(\"white\")"]);
    if depth == 0 {
        return fill("{}{}", &[&solid(0), &colour]);
    }
    let operation = one_of(&["union", "union", "union", "difference", "intersection"]);
    let combined = fill("{}({})", &[&operation, &several(&coloured(depth - 1), 2..4, ", ")]);
    any_of([coloured(0), placed(&combined), combined])
}

/// Statements that put two solids in `a` and `b` and none in the scene. Half the time both are
/// turned alike, so that their flush faces are at an odd angle.
pub fn pair(depth: u32) -> Text {
    let turn = any_of([one_of(&["0, 0, 0"]), angles()]);
    (solid(depth), solid(depth), turn)
        .prop_map(|(a, b, turn)| {
            format!("a := {a}.rotate({turn});\nb := {b}.rotate({turn});\nclear;\n")
        })
        .boxed()
}
