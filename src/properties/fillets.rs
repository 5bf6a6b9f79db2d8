//! What any true fillet or chamfer does, judged from the meshes before and after it.

use super::generators::{Text, any_of, check, fill, one_of, solids};
use super::{KERNELS, assert_near, export, run, variable};
use crate::import::{Imported, Raw};
use crate::mesh::Mesh;
use crate::{Design, Options, Script};
use glam::DVec3;
use proptest::prelude::*;
use std::cell::Cell;
use std::collections::HashMap;

/// A solid, and how to round it.
#[derive(Clone, Debug)]
struct Case {
    solid: String,
    profile: &'static str,
    size: f64,
    /// Empty for every edge.
    word: &'static str,
}

/// A side of two triangles where the surface turns by more than 35°.
struct Edge {
    ends: [DVec3; 2],
    /// In degrees.
    turn: f64,
    is_convex: bool,
}

fn tenths(range: std::ops::Range<i32>) -> Text {
    range
        .prop_map(|tenths| format!("{:?}", f64::from(tenths) / 10.0))
        .boxed()
}

/// Booleans of primitives. The second operand passes through the top of the first.
fn boolean() -> Text {
    let [wide, narrow, shift] = [200..260, 60..100, -20..20].map(tenths);
    let block = any_of([
        fill("box({}, {}, 10)", &[&wide, &wide]),
        fill("cylinder(d: {}, h: 10)", &[&wide]),
    ]);
    let tool = any_of([
        fill("box({}, {}, 8)", &[&narrow, &narrow]),
        fill("cylinder(d: {}, h: 8)", &[&narrow]),
        fill("cylinder(d: {}, h: 8, segments: 6)", &[&narrow]),
        fill("cone(d: {}, h: 8, top_d: 7)", &[&narrow]),
        fill("sphere(d: {})", &[&narrow]),
    ]);
    let operation = one_of(&["union", "difference"]);
    let [tilt, turn] = [one_of(&["0", "0", "8", "15"]), tenths(0..900)];
    fill(
        "{}({}, {}.rotate({}, 0, {}).translate({}, {}, 5))",
        &[&operation, &block, &tool, &tilt, &turn, &shift, &shift],
    )
}

/// Seams between two curved faces, and operands that share a corner or a face.
fn joint() -> Text {
    let [radius, shift] = [25..40, -15..15].map(tenths);
    let operation = one_of(&["union", "difference"]);
    let body = one_of(&["cylinder(9, 24).rotate(y: 90)", "sphere(10)"]);
    let height = one_of(&["0", "3", "-4.5"]);
    any_of([
        fill("{}({}, cylinder({}, 30).translate(y: {}))", &[&operation, &body, &radius, &shift]),
        fill("{}(cube(14), cube(14).translate(7, 7 + {}, {}))", &[&operation, &shift, &height]),
    ])
}

fn concave_prism() -> Text {
    let [long, arm] = [160..240, 50..90].map(tenths);
    let outline = any_of([
        fill(
            "polygon([[0, 0], [{}, 0], [20, {}], [{}, 7], [6, {}], [0, 20]])",
            &[&long, &arm, &arm, &long],
        ),
        fill("union(rect({}, {}), rect({}, {}).rotate(z: 10))", &[&long, &arm, &arm, &long]),
        fill("difference(rect({}, 16), circle({}).translate(0, 8))", &[&long, &tenths(30..50)]),
    ]);
    fill("{}.extrude({})", &[&outline, &arm])
}

fn cases(words: &'static [&'static str]) -> impl Strategy<Value = Case> {
    let solid = any_of([boolean(), boolean(), joint(), concave_prism()]);
    let profile = prop::sample::select(&["fillet", "fillet", "chamfer"][..]);
    (solid, profile, 3..13, prop::sample::select(words)).prop_map(|(solid, profile, size, word)| {
        Case { solid, profile, size: f64::from(size) / 10.0, word }
    })
}

impl Case {
    fn plain(&self) -> String {
        format!("segments(32); before := {};", self.solid)
    }

    /// Leaves the rounded solid in `after`, and in the scene.
    fn script(&self) -> String {
        let Self { profile, size, word, .. } = self;
        let choice = if word.is_empty() {
            String::new()
        } else {
            format!(", edges: {word:?}")
        };
        format!("{} after := before.{profile}({size:?}{choice});", self.plain())
    }

    /// The design, or the words of the refusal.
    fn rounded(&self) -> Result<Design, String> {
        let script = Script::parse("generated.burin", &self.script()).unwrap();
        let design = script.run(&Options::default());
        design
            .and_then(|design| design.mesh().map(|_| design))
            .map_err(|error| {
                let refusal = error.diagnostics().remove(0);
                format!("{} {}", refusal.message, refusal.help.unwrap_or_default())
            })
    }

    fn takes(&self, edge: &Edge) -> bool {
        self.word.is_empty() || edge.is_convex == (self.word == "convex")
    }

    /// How far from `edge` the surface may change: half as much again as between two planes, for
    /// curved faces and slanting ends.
    fn reach(&self, edge: &Edge) -> f64 {
        1.5 * self.size * (edge.turn.to_radians() / 2.0).tan().max(1.0)
    }
}

fn mesh_of(design: &Design) -> Mesh {
    design.mesh().unwrap().checked.mesh
}

fn edges_of(mesh: &Mesh) -> Vec<Edge> {
    let mut normals = HashMap::new();
    for (index, &[a, b, c]) in mesh.triangles.iter().enumerate() {
        normals.extend([[a, b], [b, c], [c, a]].map(|side| (side, mesh.area_vector(index))));
    }
    let mut edges = Vec::new();
    for (&[from, to], &left) in normals.iter().filter(|([from, to], _)| from < to) {
        let right = normals[&[to, from]];
        let ends = [from, to].map(|end| mesh.points[end as usize]);
        let turn = left.angle_between(right).to_degrees();
        if turn > 35.0 {
            let is_convex = left.cross(right).dot(ends[1] - ends[0]) > 0.0;
            edges.push(Edge { ends, turn, is_convex });
        }
    }
    edges
}

fn distance_to_segment(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    let share = (point - from).dot(to - from) / from.distance_squared(to);
    point.distance(from.lerp(to, share.clamp(0.0, 1.0)))
}

fn lies_on(mesh: &Mesh, point: DVec3) -> bool {
    const NEAR: f64 = 1e-4;
    (0..mesh.triangles.len()).any(|triangle| {
        let [a, b, c] = mesh.corners(triangle);
        let normal = mesh.area_vector(triangle).normalize();
        let sides = [[a, b], [b, c], [c, a]];
        normal.dot(point - a).abs() < NEAR
            && (sides
                .iter()
                .all(|&[from, to]| (to - from).cross(point - from).dot(normal) > 0.0)
                || sides.iter().any(|&side| distance_to_segment(point, side) < NEAR))
    })
}

fn largest_size(refusal: &str) -> f64 {
    let (_, rest) = refusal
        .split_once("largest")
        .unwrap_or_else(|| panic!("unclear: {refusal}"));
    rest.split(' ')
        .find_map(|word| word.trim_end_matches(['.', ',', ';']).parse().ok())
        .unwrap_or_else(|| panic!("no size in: {refusal}"))
}

/// Holds `property` of each case that is rounded, given the plain mesh too. Nine in ten of those
/// with an edge to take must be.
fn check_rounded(
    count: u32,
    words: &'static [&'static str],
    property: impl Fn(&Case, &Mesh, &Design),
) {
    let [rounded, refused] = [Cell::new(0), Cell::new(0)];
    check(count, cases(words), |case| {
        let before = mesh_of(&run(&case.plain(), KERNELS[0]));
        if !edges_of(&before).iter().any(|edge| case.takes(edge)) {
            return;
        }
        match case.rounded() {
            Ok(design) => {
                property(&case, &before, &design);
                rounded.set(rounded.get() + 1);
            }
            Err(refusal) => {
                assert!(largest_size(&refusal) < case.size, "{refusal}");
                refused.set(refused.get() + 1);
            }
        }
    });
    let [rounded, refused] = [rounded.get(), refused.get()];
    assert!(rounded >= (9 * refused).max(count / 2), "{rounded} rounded, {refused} refused");
}

#[test]
fn a_convex_fillet_only_removes_and_a_concave_one_only_adds() {
    check_rounded(40, &["convex", "concave"], |case, _, _| {
        let measures = "added := volume(difference(after, before));
                        removed := volume(difference(before, after));";
        let design = run(&(case.script() + measures), KERNELS[0]);
        let [added, removed] = ["added", "removed"].map(|name| variable(&design, name));
        let [wanted, stray] = if case.word == "convex" {
            [removed, added]
        } else {
            [added, removed]
        };
        assert!(wanted > 1e-3 && stray < 1e-5, "{added} added and {removed} removed");
    });
}

#[test]
fn nothing_changes_beyond_the_reach_of_a_fillet() {
    check_rounded(40, &["", "convex", "concave"], |case, before, design| {
        let after = mesh_of(design);
        let mut taken = edges_of(before);
        taken.retain(|edge| case.takes(edge));
        for (one, other) in [(before, &after), (&after, before)] {
            let centres = (0..one.triangles.len()).map(|triangle| one.centre(triangle));
            for point in centres.chain(one.points.iter().copied()) {
                let is_in_reach = taken
                    .iter()
                    .any(|edge| distance_to_segment(point, edge.ends) < case.reach(edge));
                assert!(is_in_reach || lies_on(other, point), "the surface changed at {point}");
            }
        }
    });
}

#[test]
fn no_sharp_edge_is_left_where_one_was_taken() {
    check_rounded(40, &["", "", "convex", "concave"], |case, before, design| {
        let left = edges_of(&mesh_of(design));
        for edge in edges_of(before).iter().filter(|edge| case.takes(edge)) {
            let middle = edge.ends[0].midpoint(edge.ends[1]);
            let is_gone = left.iter().all(|left| distance_to_segment(middle, left.ends) > 1e-4);
            assert!(is_gone, "the edge at {middle} is still there");
        }
        if let (Some(edge), "fillet", "") = (left.first(), case.profile, case.word) {
            panic!("a turn of {}° is left at {:?}", edge.turn, edge.ends);
        }
    });
}

#[test]
fn a_rounded_solid_is_closed_and_has_no_crossing_and_no_skin() {
    check_rounded(40, &["", "convex", "concave"], |case, _, design| {
        export(design);
        let plain = run(&case.plain(), KERNELS[0]);
        assert_eq!(design.mesh().unwrap().bodies(), plain.mesh().unwrap().bodies());
        let mesh = mesh_of(design);
        // The surface doubles back at the rim of a skin or of a crack.
        for edge in edges_of(&mesh) {
            assert!(edge.turn < 175.0, "a skin ends at {:?}", edge.ends);
        }
        let imported = Imported::new(vec![Raw { mesh, ..Raw::default() }]).unwrap();
        assert_eq!((imported.crossing, imported.repairs), (None, Vec::new()));
    });
}

#[test]
fn turning_the_solid_first_changes_nothing() {
    let [rounded, total] = [Cell::new(0), Cell::new(0)];
    check(40, (cases(&["", "", "convex", "concave", "seam"]), solids::angles()), |(case, turn)| {
        let turned = Case {
            solid: format!("{}.rotate({turn})", case.solid),
            ..case.clone()
        };
        total.set(total.get() + 1);
        match [case.rounded(), turned.rounded()].map(|design| design.as_ref().map(export).ok()) {
            [Some(upright), Some(turned)] => {
                assert_near(upright.volume, turned.volume, "volumes, upright and turned");
                assert_near(upright.area, turned.area, "areas, upright and turned");
                rounded.set(rounded.get() + 1);
            }
            [None, None] => {}
            outcomes => panic!("only one of them is refused: {outcomes:?}"),
        }
    });
    assert!(3 * rounded.get() > 2 * total.get(), "{rounded:?} of {total:?} were rounded");
}

#[test]
fn the_largest_size_that_an_error_names_does_fit() {
    check(20, cases(&[""]), |case| {
        let Err(refusal) = (Case { size: 15.0, ..case.clone() }).rounded() else {
            panic!("a size of 15 was taken to fit");
        };
        let largest = Case { size: largest_size(&refusal), ..case };
        assert_eq!(largest.rounded().err(), None, "after: {refusal}");
    });
}
