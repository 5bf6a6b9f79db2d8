//! A damaged mesh imports as the solid that a slicer would print.

use super::generators::{check, solids};
use super::{KERNELS, run};
use crate::geometry::{Bvh, Polyhedron, SKEW};
use crate::import::{Imported, Raw};
use crate::kernel;
use crate::mesh::Mesh;
use glam::DVec3;
use proptest::prelude::*;
use proptest::sample::Index;

fn mesh_of(solid: &str) -> Mesh {
    run(&format!("{solid};"), KERNELS[0]).mesh().unwrap().checked.mesh
}

fn imported(mesh: &Mesh) -> (Polyhedron, Imported) {
    let imported = Imported::new(vec![Raw { mesh: mesh.clone(), ..Raw::default() }]).unwrap();
    (kernel::unite(imported.solids.clone(), imported.coarseness).unwrap(), imported)
}

/// A sphere with some points thrown anywhere within a box round it.
fn crumpled() -> impl Strategy<Value = Mesh> {
    let throw = (any::<Index>(), [-8..=8, -8..=8, -8..=8]);
    (4..9, prop::collection::vec(throw, 1..5)).prop_map(|(sides, throws)| {
        let mut mesh = mesh_of(&format!("sphere(5, segments: {sides})"));
        for (position, (point, place)) in throws.into_iter().enumerate() {
            // The fraction keeps two that are thrown to one place apart.
            *point.get_mut(&mut mesh.points) =
                DVec3::from(place.map(f64::from)) + DVec3::X * position as f64 / 8.0;
        }
        mesh
    })
}

/// A prism on any loop, whose caps are fans and so lie on each other both ways up.
fn tangled() -> impl Strategy<Value = Mesh> {
    prop::collection::btree_set((-6..=6, -6..=6), 4..9)
        .prop_filter("in a line", |corners| {
            let points: Vec<glam::IVec2> = corners.iter().map(|&corner| corner.into()).collect();
            points
                .iter()
                .any(|point| (point - points[0]).perp_dot(points[1] - points[0]) != 0)
        })
        .prop_flat_map(|corners| Just(Vec::from_iter(corners)).prop_shuffle())
        .prop_map(|corners| prism(&corners))
}

fn prism(corners: &[(i32, i32)]) -> Mesh {
    let mut mesh = Mesh::default();
    for z in [-3, 3] {
        mesh.points
            .extend(corners.iter().map(|&(x, y)| glam::IVec3::new(x, y, z).as_dvec3()));
    }
    let count = corners.len() as u32;
    for at in 0..count {
        let next = (at + 1) % count;
        mesh.triangles
            .extend([[at, next, count + next], [at, count + next, count + at]]);
        mesh.triangles
            .extend([[0, next, at], [count, count + at, count + next]]);
    }
    mesh.drop_collapsed();
    mesh
}

fn winding(solid: &Polyhedron, tree: &Bvh, point: DVec3) -> i32 {
    let crossings = solid.crossings(tree, point, SKEW).into_iter();
    crossings
        .filter(|&(distance, _)| distance > 0.0)
        .map(|(_, sign)| sign)
        .sum()
}

#[test]
fn a_surface_that_crosses_itself_becomes_all_that_it_winds_round() {
    check(300, prop_oneof![crumpled(), tangled()], |mesh| {
        let surface = mesh.to_solid();
        let (solid, report) = imported(&mesh);
        let (ours, theirs) = (solid.face_tree(), surface.face_tree());
        let mut windings = std::collections::BTreeSet::new();
        for index in 0..1000 {
            let cell = DVec3::from([index % 10, index / 10 % 10, index / 100].map(f64::from));
            let point = cell * 1.4137 - SKEW - 6.01;
            let given = winding(&surface, &theirs, point);
            assert_eq!(winding(&solid, &ours, point), i32::from(given != 0), "at {point}");
            windings.insert(given);
        }
        assert!(
            windings.len() <= 2 || report.crossing.is_some(),
            "wound {windings:?} times, and not reported"
        );
    });
}

#[test]
fn a_sound_mesh_needs_no_mending() {
    check(150, solids::solid(0), |solid| {
        let Ok(mesh) = run(&format!("{solid};"), KERNELS[0]).mesh() else { return };
        let (whole, report) = imported(&mesh.checked.mesh);
        assert_eq!(report.repairs, [""; 0]);
        super::assert_near(whole.volume(), mesh.volume(), "imported and exported");
    });
}

#[test]
fn slits_doubles_and_fins_are_mended_and_a_hole_is_not() {
    let solid = prop::sample::select(vec![
        "cube(10)",
        "sphere(6, segments: 8)",
        "difference(cube(9), cylinder(2, 20))",
    ]);
    check(200, (solid, any::<Index>(), 0..5, 1..50), |(solid, triangle, damage, width)| {
        let mut mesh = mesh_of(solid);
        let volume = mesh.to_solid().volume();
        let triangle = triangle.index(mesh.triangles.len());
        let [a, b, c] = mesh.triangles[triangle];
        let corners = mesh.corners(triangle);
        let new = mesh.points.len() as u32;
        let inward = (corners[2] - corners[0]).normalize();
        let width = f64::from(width) * 1e-4;
        match damage {
            0 => mesh.triangles.push([b, c, a]),
            1 => mesh.triangles.push([c, b, a]),
            2 => {
                mesh.points.push(corners[0] + mesh.area_vector(triangle).normalize());
                mesh.triangles.push([a, b, new]);
            }
            3 => {
                mesh.points.push(corners[0] + inward * width);
                mesh.triangles[triangle] = [new, b, c];
            }
            _ => {
                mesh.points
                    .push(corners[0].midpoint(corners[1]).move_towards(corners[2], width));
                mesh.triangles.splice(triangle..=triangle, [[a, new, c], [new, b, c]]);
            }
        }
        let (whole, report) = imported(&mesh);
        assert_eq!(report.repairs.len(), 1, "{:?}", report.repairs);
        assert!((whole.volume() - volume).abs() < 0.01, "{} against {volume}", whole.volume());
        mesh.triangles
            .remove((triangle + mesh.triangles.len() / 2) % (mesh.triangles.len() - 1));
        let refusal = Imported::new(vec![Raw { mesh, ..Raw::default() }]).unwrap_err();
        assert!(refusal.message.contains("not closed"), "{refusal:?}");
    });
}
