//! A volume that the script works out by arithmetic is the volume of the STL that it exports.

use super::generators::{Text, any_of, check, fill, solids};
use super::{KERNELS, assert_near, built, export, run, variable};
use proptest::prelude::*;

/// The facets' own measures: a regular polygon's area, and a frustum's volume from its ends'.
const FORMULAS: &str = "fn polygon_area(r, n) { return n * r * r * sin(360.0 / n) / 2; }
fn frustum(low, high, h) { return h * (low + high + sqrt(low * high)) / 3; }
fn ball(r, n) {
  rings := (n + 1) / 2;
  total := 0.0;
  for i in 1..rings {
    below := 180 * (i - 0.5) / int2real(rings);
    above := 180 * (i + 0.5) / int2real(rings);
    low := polygon_area(r * sin(below), n);
    high := polygon_area(r * sin(above), n);
    total := total + frustum(low, high, r * (cos(below) - cos(above)));
  }
  return total;
}
";

/// Each leaves a solid in `s`, within 20 of the origin, and its volume in `v`.
const SOLIDS: [&str; 17] = [
    "s := cube(p); v := p * p * p;",
    "s := cube(p, q, 2); v := p * q * 2;",
    "s := box(p, 3, q, center: false); v := p * q * 3;",
    "s := sphere(p, segments: n); v := ball(p, n);",
    "s := sphere(1, q, -2, p, segments: n); v := ball(p, n);",
    "s := cylinder(p, q, segments: n); v := polygon_area(p, n) * q;",
    "s := cylinder(1, -q, 2, p, segments: n); v := polygon_area(p, n) * sqrt(5 + q * q);",
    "s := cone(p, q, segments: n); v := polygon_area(p, n) * q / 3;",
    "s := cone(p, 4, top: q, segments: n);
     v := frustum(polygon_area(p, n), polygon_area(q, n), 4);",
    "s := torus(p, p + q, segments: n); v := polygon_area(p, n) * (p + q) * n * sin(360.0 / n);",
    "s := pyramid(p, q); v := p * p * q / 3;",
    "s := tetrahedron(p); v := p * p * p / (6 * sqrt(2));",
    "s := rect(p, q).offset(1, segments: 4 * n).extrude(2);
     v := 2 * (p * q + 2 * (p + q) + polygon_area(1, 4 * n));",
    "s := circle(p, segments: n).extrude(q, scale: 0.5);
     v := frustum(polygon_area(p, n), polygon_area(p / 2, n), q);",
    "s := rect(p, q, center: false).revolve(angle: 90, segments: 4 * n);
     v := polygon_area(p, 4 * n) * q / 4;",
    "s := minkowski(cube(p), box(q, 1, 2).translate(3, 0, 0)); v := (p + q) * (p + 1) * (p + 2);",
    "s := minkowski(difference(cube(p + 2), box(2, 2, 20)), cube(1).translate(0, 4, 0));
     v := ((p + 3) * (p + 3) - 1) * (p + 3);",
];

fn known_solid() -> Text {
    let size = (50..600).prop_map(|size| format!("{size} * 0.01")).boxed();
    let sides = (3..40).prop_map(|count| format!("{count}")).boxed();
    let formulas = Just(FORMULAS.to_owned()).boxed();
    let solid = any_of(SOLIDS.map(|text| Just(text.to_owned()).boxed()));
    fill("{}p := {}; q := {}; n := {};\n{}\n", &[&formulas, &size, &size, &sides, &solid])
}

fn assert_exports_v(text: &str) {
    for kernel in KERNELS {
        let design = run(text, kernel);
        assert_near(export(&design).volume, variable(&design, "v"), "exported and worked out");
    }
}

#[test]
fn each_primitive_has_the_volume_of_its_facets() {
    check(300, known_solid(), |text| assert_exports_v(&text));
}

#[test]
fn a_loop_that_places_n_parts_has_n_times_the_volume() {
    check(60, (known_solid(), 1..9), |(text, count)| {
        assert_exports_v(&format!(
            "{text} i := 1;
             while i < {count} {{
               copy(s).translate(45 * (i % 3), 45 * int2real(i / 3), 0);
               i := i + 1;
             }}
             v := v * {count};"
        ));
    });
}

#[test]
fn rigid_moves_keep_the_volume() {
    check(100, (solids::solid(1), solids::angles(), -9..9), |(solid, angles, shift)| {
        let moved =
            format!("{solid}.rotate({angles}).translate({shift}, 0.3, 1).mirror(1, {shift}, 2);");
        assert_near(
            built(&moved, KERNELS[0]).volume,
            built(&format!("{solid};"), KERNELS[0]).volume,
            "moved and not",
        );
    });
}

#[test]
fn scaling_multiplies_it_by_the_factors() {
    let factor = || prop_oneof![-2.0..-0.3, 0.3..2.0];
    check(100, (known_solid(), factor(), factor(), factor()), |(text, x, y, z)| {
        assert_exports_v(&format!(
            "{text} scale(s, {x:?}, {y:?}, {z:?}); v := v * abs({x:?} * {y:?} * {z:?});"
        ))
    });
}

#[test]
fn rotation_is_about_x_then_y_then_z() {
    check(50, (0.0..360.0, 0.0..360.0, 0.0..360.0), |(x, y, z): (f64, f64, f64)| {
        let text = format!("cube(0.01).translate(1, 2, 3).rotate({x:?}, {y:?}, {z:?});");
        let [low, high] = run(&text, KERNELS[0]).mesh().unwrap().bounds().map(glam::DVec3::from);
        let expected = glam::DVec3::new(1.0, 2.0, 3.0)
            .rotate_x(x.to_radians())
            .rotate_y(y.to_radians())
            .rotate_z(z.to_radians());
        assert!(low.midpoint(high).distance(expected) < 1e-5);
    });
}
