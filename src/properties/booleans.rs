//! Laws that any true booleans obey, on solids whose faces are often flush.

use super::generators::{check, fill, one_of, solids};
use super::{KERNELS, assert_near, built, export, run};
use crate::model::rays::{Grid, Tree};
use proptest::prelude::*;

#[test]
fn union_intersection_and_difference_share_out_the_volume() {
    check(250, solids::pair(1), |pair| {
        for kernel in KERNELS {
            let [a, b, either, both, cut] =
                ["copy(a)", "copy(b)", "union(a, b)", "intersection(a, b)", "difference(a, b)"]
                    .map(|solid| built(&format!("{pair}{solid};"), kernel).volume);
            assert_near(either + both, a + b, "V(a ∪ b) + V(a ∩ b) and V(a) + V(b)");
            assert_near(cut + both, a, "V(a − b) + V(a ∩ b) and V(a)");
        }
    });
}

/// A skin or a hidden gap has no volume, so it is the areas that would show one.
#[test]
fn both_kernels_agree_with_each_other_and_with_rays() {
    let operation = one_of(&["union", "difference", "intersection"]);
    check(400, fill("{}{}(a, b);", &[&solids::pair(2), &operation]), |text| {
        let designs = KERNELS.map(|kernel| run(&text, kernel));
        let [ours, theirs] = designs.each_ref().map(export);
        assert_near(ours.volume, theirs.volume, "the kernels' volumes");
        assert_near(ours.area, theirs.area, "the kernels' areas");
        let model = designs[0].last_frame().ray_tree().unwrap();
        let grid = Grid::over(model.bounds(), 48);
        let rays = model.cast_all(&grid);
        let estimate = grid.estimate(&rays);
        assert!(
            (ours.volume - estimate.volume).abs() <= estimate.error + 1e-9,
            "{ours:?} against {estimate:?}"
        );
        let surface = designs[0]
            .mesh()
            .map(|mesh| mesh.checked.mesh.to_solid())
            .unwrap_or_default();
        let apart = grid.disagreement(&rays, &Tree::of(surface).cast_all(&grid));
        assert!(
            apart <= 1e-4 + 1e-3 * ours.volume,
            "along the same rays, {apart} of {ours:?} differs"
        );
    });
}

#[test]
fn a_pocket_that_is_flush_but_for_rounding_is_open_at_any_angle() {
    check(100, (1..30, 1..30, solids::angles()), |(floor, depth, turn)| {
        let [floor, depth, height] =
            [floor, depth, floor + depth].map(|tenths| f64::from(tenths) / 10.0);
        let block = format!("box(9, 9, {height:?}, center: false).rotate({turn})");
        let pocket = format!(
            "box(4, 4, {depth:?}, center: false).translate(2, 2, {floor:?}).rotate({turn})"
        );
        let lid = format!(
            "box(9, 9, 1, center: false).translate(0, 0, {floor:?} + {depth:?}).rotate({turn})"
        );
        for kernel in KERNELS {
            assert_near(
                built(&format!("difference({block}, {pocket});"), kernel).area,
                162.0 + 36.0 * height + 16.0 * depth,
                "a pocket's area",
            );
            let stack = run(&format!("union({block}, {lid});"), kernel).mesh().unwrap();
            assert_eq!((stack.bodies(), stack.triangle_count()), (1, 12));
        }
    });
}

#[test]
fn the_same_script_gives_the_same_bytes_on_any_number_of_threads() {
    let pools =
        [1, 5].map(|count| rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap());
    check(30, (solids::pair(2), any::<bool>()), |(pair, second)| {
        let design = run(&format!("{pair}union(a, b, cube(1));"), KERNELS[usize::from(second)]);
        let [one, many] = pools
            .each_ref()
            .map(|pool| pool.install(|| design.mesh().unwrap().triangles().collect::<Vec<_>>()));
        assert_eq!(one, many);
    });
}
