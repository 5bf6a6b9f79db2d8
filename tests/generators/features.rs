//! Scripts of one solid that a helper has to make in OpenSCAD: text, a sweep or a rounding.

use super::{Text, any_of, fill, one_of};
use proptest::prelude::*;

const OPENING: &str = "use \"std:curves\"; use \"std:patterns\";
param n := 2 in 0..=4;
param w := 1.5 in 0.5..=3.0;
param on := true;
";

fn lettering() -> Text {
    let words = one_of(&[
        "\"To\"",
        "if on then \"AV é\" else \"fi ¿\"",
        "str(\"M\", 7 * n)",
        "[\"Wa\", \"r.\", \"1\\n-2\", \"ffl\", \"Ø%\"][n]",
    ]);
    let options = one_of(&[
        "",
        ", align: \"center\"",
        ", align: if on then \"right\" else \"left\"",
        ", spacing: 1 + w / 5",
        ", weight: \"regular\"",
    ]);
    fill("text({}, {}{})", &[&words, &one_of(&["5", "3 * w + 2"]), &options])
}

fn outline() -> Text {
    let plain = one_of(&[
        "rect(w, 1.2)",
        "rect(1, w, center: on)",
        "circle(w / 2, segments: 3 + n)",
        "circle(d: 1.4, segments: 8)",
        "polygon([[0, 0], [w, 0], [w, 0.4], [0.3, 0.4], [0, 1.5]])",
        "polygon([[0, 0], [0, 1], [w, 0.2]])",
        "star(3 + n, 1.2)",
        "difference(rect(w + 1, 2), circle(0.4, segments: 5))",
    ]);
    let change = one_of(&[
        "",
        "",
        ".translate(0.2, w / 4)",
        ".rotate(20 * n)",
        ".mirror(x: 1)",
        ".scale(0.8, 1)",
    ]);
    fill("{}{}", &[&plain, &change])
}

fn sweep() -> Text {
    let outline = outline();
    let path = one_of(&[
        "[[0, 0, 0], [0, 0, 6 + w]]",
        "[[0, 0, 0], [0, 0, -9], [12, w, -9 - n]]",
        "[[0, 0], [14, 0], [14 + n, 12], [0, 13 + w]]",
        "[vec(12 * i, 5 * (i % 2), w * i) for i in 0..n + 2]",
        "arc(14 + w, 0, 60 + 30 * n, count: 5)",
        "helix(12, 8 + w, 1, count: 9)",
    ]);
    let options = one_of(&["", "", ", scale: w / 2", ", twist: 10 * n"]);
    any_of([
        fill("{}.sweep({}{})", &[&outline, &path, &options]),
        fill(
            "{}.sweep([[0, 0, 0], [20, 0, w], [20, 15 + n, 0], [0, 18, 0]], closed: true)",
            &[&outline],
        ),
        fill("loft([{}.scale(2), {}], [0, 3 + w])", &[&outline, &outline]),
        fill(
            "{}.translate(x: 7).revolve(angle: {}, pitch: {}, segments: 9)",
            &[&outline, &one_of(&["100 + 150 * n", "-400", "360"]), &one_of(&["6", "5 + w", "n"])],
        ),
        fill("{}.translate(x: 6).revolve(angle: 360 - 50 * n)", &[&outline]),
        fill("{}.extrude(w, twist: 5 * n, scale: {})", &[&outline, &one_of(&["0.5", "[1, w]"])]),
    ])
}

fn rounding() -> Text {
    let kind = one_of(&["fillet", "chamfer"]);
    let edges =
        one_of(&["", ", edges: \"top\"", ", edges: \"z\"", ", edges: [\"left\", \"bottom\"]"]);
    any_of([
        fill("box(8 + n, 9, 7, center: on).{}(w{})", &[&kind, &edges]),
        fill("cylinder(5 + n, 8).{}(w{})", &[&kind, &one_of(&["", ", edges: \"top\""])]),
        fill("rect(8 + n, 7).{}(w{}).extrude(2)", &[&kind, &edges]),
        fill("regular(3 + n, 9).{}(w).offset(0.5).extrude(2)", &[&kind]),
    ])
}

/// One with the parameters `n`, `w` and `on`. A sweep may fail at some of their values.
pub fn scripts() -> Text {
    let sweep = sweep();
    let copies = one_of(&["row(%, n + 1, 4)", "ring(%, n + 2, r: 5)", "grid(%, 2, n + 1, 3 + w)"]);
    let solid = any_of([
        fill("{}.extrude(1)", &[&lettering()]),
        fill("{}.align(\"left top\", [n, 1]).extrude(1)", &[&lettering()]),
        sweep.clone(),
        sweep,
        rounding(),
        (copies, outline())
            .prop_map(|(call, shape)| call.replace('%', &shape) + ".extrude(1)")
            .boxed(),
    ]);
    let ending = one_of(&["", "", ".align(\"bottom left\")", ".rotate(y: 90).align(\"top back\")"]);
    fill("{}{}{};\n", &[&one_of(&[OPENING]), &solid, &ending])
}
