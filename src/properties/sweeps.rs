//! Sweeps, helices, lofts, wraps and sections, against closed forms.

use super::generators::{Text, any_of, check, fill, one_of, solids};
use super::{KERNELS, assert_near, export, run, variable};
use glam::DVec3;
use proptest::prelude::*;
use std::f64::consts::TAU;

/// Outlines within 3 of the origin, with their centroids on it.
fn balanced() -> Text {
    let size = (8..40).prop_map(|tenths| format!("{tenths} / 10.0")).boxed();
    let turn = (0..360).prop_map(|degrees| format!("{degrees}")).boxed();
    let plain = any_of([
        fill("rect({}, {})", &[&size, &size]),
        fill("circle({} / 2, segments: {})", &[&size, &one_of(&["3", "5", "16"])]),
        fill("difference(rect(4.1, 4.1), circle({} / 2))", &[&size]),
        fill("union(rect(4.1, {}), rect(0.7, 4.2))", &[&size]),
    ]);
    fill("{}.rotate({})", &[&plain, &turn])
}

/// A path that always goes on along X, so that it never comes back to itself.
fn onward_path() -> impl Strategy<Value = Vec<DVec3>> {
    prop::collection::vec([14..30, -14..14, -14..14], 1..6).prop_map(|steps: Vec<[i32; 3]>| {
        let mut path = vec![DVec3::ZERO];
        for step in steps {
            path.push(path[path.len() - 1] + DVec3::from(step.map(f64::from)));
        }
        path
    })
}

fn written(path: &[DVec3]) -> String {
    format!("{:?}", Vec::from_iter(path.iter().map(DVec3::to_array)))
}

/// The exported volume and area, and the area of `plan`.
fn measures(plan: &str, solid: &str) -> [f64; 3] {
    let design = run(&format!("plan := {plan}; a := area(plan); {solid};"), KERNELS[0]);
    let exported = export(&design);
    [exported.volume, exported.area, variable(&design, "a")]
}

#[test]
fn a_mitred_sweep_is_its_area_times_its_length() {
    check(60, (balanced(), onward_path()), |(plan, path)| {
        let length: f64 = path.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
        let [volume, _, area] = measures(&plan, &format!("plan.sweep({})", written(&path)));
        assert_near(volume, area * length, "a sweep");
    });
}

#[test]
fn a_twisted_or_closed_sweep_is_that_within_the_tolerance() {
    let lifts = prop::collection::vec(-9..9, 4..7);
    check(20, (balanced(), lifts, -1..=1), |(plan, lifts, turns): (_, Vec<i32>, i32)| {
        let corner = |(at, &lift): (usize, &i32)| {
            let outward = glam::DVec2::from_angle(TAU * at as f64 / lifts.len() as f64);
            (30.0 * outward).extend(f64::from(lift))
        };
        let path: Vec<DVec3> = lifts.iter().enumerate().map(corner).collect();
        let length: f64 = crate::geometry::sides(&path)
            .map(|[from, to]| from.distance(to))
            .sum();
        let solid = format!("plan.sweep({}, closed: true, twist: {})", written(&path), 360 * turns);
        let [volume, surface, area] = measures(&plan, &solid);
        assert!((volume - area * length).abs() < 0.01 * surface, "{volume}, {}", area * length);
    });
}

#[test]
fn a_helix_follows_pappus() {
    check(
        40,
        (balanced(), 4..20, 1..40, 7..30, any::<bool>()),
        |(plan, radius, steps, pitch, is_left)| {
            let angle = f64::from(steps) * if is_left { -30.0 } else { 30.0 };
            let solid = format!(
                "plan.translate({radius}, 0).revolve(angle: {angle}, pitch: {pitch}, segments: 48)"
            );
            let [volume, _, area] = measures(&plan, &solid);
            let chords = f64::from(4 * steps) * (TAU / 48.0).sin();
            let wanted = area * f64::from(radius) * chords;
            assert!((volume / wanted - 1.0).abs() < 2e-3, "{volume} against {wanted}");
        },
    );
}

#[test]
fn a_loft_of_similar_outlines_is_a_frustum() {
    check(60, (balanced(), 2..30, 1..20, -9..9), |(plan, tenths, height, shift)| {
        let scale = f64::from(tenths) / 10.0;
        let top = format!("copy(plan).scale({scale:?}).translate({shift}, 1)");
        let [volume, _, area] = measures(&plan, &format!("loft([plan, {top}], [0, {height}])"));
        let mean = (1.0 + scale + scale * scale) / 3.0;
        assert_near(volume, area * mean * f64::from(height), "a loft");
    });
}

#[test]
fn a_wrap_grows_each_layer_by_its_radius() {
    check(30, (balanced(), 5..30, 1..6, -2..3), |(plan, radius, height, low)| {
        let solid = format!("plan.scale(3).extrude({height}).translate(z: {low}).wrap({radius})");
        let [volume, surface, area] = measures(&plan, &solid);
        let middle = f64::from(radius + low) + f64::from(height) / 2.0;
        let wanted = 9.0 * area * f64::from(height) * middle / f64::from(radius);
        assert!((volume - wanted).abs() < 0.02 * surface, "{volume} against {wanted}");
    });
}

/// Between two corners' heights, a section's area is a quadratic, which two of Gauss's points
/// integrate exactly.
#[test]
fn sections_add_up_to_the_volume_and_lie_within_the_shadow() {
    check(20, solids::solid(1), |solid| {
        let design = run(&format!("s := {solid};"), KERNELS[0]);
        let Ok(mesh) = design.mesh() else { return };
        let mut levels: Vec<f64> = mesh.checked.mesh.points.iter().map(|point| point.z).collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup_by(|next, kept| *next - *kept < 1e-5);
        let script = format!(
            "s := {solid}; levels := {levels:?}; shadow := s.projection(); v := 0.0; stray := 0.0;
            for i in 1..len(levels) {{
              half := (levels[i] - levels[i - 1]) / 2;
              for way in [-1, 1] {{
                cut := s.section(levels[i] - half + way * half / sqrt(3));
                v := v + half * area(cut);
                stray := max(stray, area(difference(cut, shadow)));
              }}
            }}"
        );
        let design = run(&script, KERNELS[0]);
        assert_near(variable(&design, "v"), export(&design).volume, "sections");
        assert!(variable(&design, "stray") < 1e-6);
    });
}
