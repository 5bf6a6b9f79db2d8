//! The solids that a script gives face by face.

use super::{bodies, require_closed, unseen_depth};
use crate::diagnostic::{Problem, Result};
use crate::geometry::triangulate::fill;
use crate::geometry::{Plane, Polyhedron, Tolerance, Welder, fan, place, sides};
use crate::mesh::{Mesh, Topology};
use glam::DVec3;

const WINDING: &str = "list each face's corners counter-clockwise, as seen from outside";

/// One solid for each body, with its cavities, and whether all faces were planar.
pub fn solids_from_faces(
    points: Vec<DVec3>,
    faces: &[Vec<u32>],
) -> Result<(Vec<Polyhedron>, bool)> {
    let mut mesh = Mesh { points, ..Mesh::default() };
    let tolerance = Tolerance::for_reach(mesh.bounds().reach());
    let all_planar = triangulate(&mut mesh, faces, tolerance)?;
    weld(&mut mesh, tolerance.band);
    mesh.drop_collapsed();
    let topology = Topology::of(&mesh);
    require_closed(&mesh, &topology).map_err(|problem| {
        problem.help(format!("every edge needs a face on each side; {WINDING}"))
    })?;
    let sorted = bodies::sort(&mesh, &topology, 0.0);
    let crossing_in = |solid: &Polyhedron| solid.self_contact(unseen_depth(solid)).crossing;
    if let Some(point) = sorted.crossing.or_else(|| sorted.solids.iter().find_map(crossing_in)) {
        let problem =
            Problem::new(format!("these faces pass through each other at {}", place(point)));
        return Err(problem.help(
            "a surface cannot cross itself: move the points, or join several solids with `union`",
        ));
    }
    let volume: f64 = mesh.shells(&topology).iter().map(|shell| shell.volume).sum();
    if mesh.triangles.is_empty()
        || volume.abs() <= tolerance.band * mesh.bounds().size().length_squared()
    {
        return Err(Problem::new("these faces enclose no volume"));
    }
    if volume < 0.0 {
        let help = format!("{WINDING}; OpenSCAD lists them the other way");
        return Err(Problem::new("this polyhedron is inside out").help(help));
    }
    Ok((sorted.solids, all_planar))
}

/// Adds the faces to `mesh`, and says whether all were planar.
fn triangulate(mesh: &mut Mesh, faces: &[Vec<u32>], tolerance: Tolerance) -> Result<bool> {
    let mut all_planar = true;
    for (number, face) in faces.iter().enumerate() {
        if let [a, b, c] = face[..] {
            // From its lowest corner, as a filling would give it.
            let turns = [[a, b, c], [b, c, a], [c, a, b]];
            mesh.triangles.extend(turns.into_iter().min());
            continue;
        }
        let mut corners = face.iter().map(|&corner| mesh.points[corner as usize]);
        let plane = Plane::through(corners.clone());
        all_planar &= corners.all(|corner| plane.distance(corner).abs() <= tolerance.weld);
        let border: Vec<_> = sides(face).filter(|[from, to]| from != to).collect();
        let filling = fill(&mesh.points, &border, &plane, tolerance.band)
            .ok_or_else(|| Problem::new(format!("face {number} crosses itself")))?;
        for (ring, _) in filling.faces() {
            mesh.triangles.extend(fan(ring));
        }
    }
    Ok(all_planar)
}

fn weld(mesh: &mut Mesh, tolerance: f64) {
    let mut welder = Welder::new(tolerance, mesh.points.len());
    let numbers: Vec<u32> = mesh.points.iter().map(|&point| welder.number(point)).collect();
    for corner in mesh.triangles.as_flattened_mut() {
        *corner = numbers[*corner as usize];
    }
    mesh.points = welder.points;
}
