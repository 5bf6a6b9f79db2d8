//! Makes solids of surfaces that come from outside: an STL file, or a script's list of faces.

use super::topology::UNMATCHED;
use super::{Mesh, Topology, repeats_corner, spacing};
use crate::diagnostic::{Problem, Result, counted};
use crate::geometry::seams::Welder;
use crate::geometry::triangulate::fill;
use crate::geometry::{Bvh, Plane, Polyhedron, Tolerance, sides};
use glam::DVec3;
use rustc_hash::FxHashMap;

/// One solid for each body of `mesh`, with its cavities. They may overlap each other.
pub fn solids_from_mesh(mut mesh: Mesh) -> Result<Vec<Polyhedron>> {
    // A file holds 0.8 as 0.80000001. Taken as it stands, a cut at 0.8 would leave a skin.
    let meant = |value: f64| (value as f32).to_string().parse().unwrap_or(value);
    mesh.points.iter_mut().for_each(|point| *point = point.map(meant));
    let mut topology = tidy(&mut mesh);
    if !topology.open.is_empty() {
        // Some programs round one corner differently in different triangles.
        let tolerance = 4.0 * spacing(mesh.bounds().reach());
        weld(&mut mesh, tolerance);
        tidy(&mut mesh);
        wind_alike(&mut mesh);
        topology = Topology::of(&mesh);
    }
    require_closed(&mesh, &topology)?;
    Ok(bodies(&mesh, &topology))
}

/// As [`solids_from_mesh`], from faces with any number of corners. Also says if all were flat.
pub fn solids_from_faces(points: Vec<DVec3>, faces: &[Vec<u32>]) -> Result<(Vec<Polyhedron>, bool)> {
    let mut mesh = Mesh { points, ..Mesh::default() };
    let tolerance = Tolerance::for_reach(mesh.bounds().reach());
    let mut all_flat = true;
    for (number, face) in faces.iter().enumerate() {
        let corners = face.iter().map(|&corner| mesh.points[corner as usize]);
        let plane = Plane::through(corners.clone());
        all_flat &= corners.into_iter().all(|corner| plane.distance(corner).abs() <= tolerance.weld);
        let border: Vec<_> = sides(face).filter(|[from, to]| from != to).collect();
        let filling = fill(&mesh.points, &border, &plane, tolerance.band)
            .ok_or_else(|| Problem::new(format!("face {number} crosses itself")))?;
        for (ring, _) in filling.faces() {
            mesh.triangles.extend(ring[1..].windows(2).map(|pair| [ring[0], pair[0], pair[1]]));
        }
    }
    weld(&mut mesh, tolerance.band);
    let topology = tidy(&mut mesh);
    let winding = "list each face's corners counter-clockwise, as seen from outside";
    require_closed(&mesh, &topology)
        .map_err(|problem| problem.help(format!("every edge needs a face on each side; {winding}")))?;
    match mesh.shells(&topology).iter().map(|shell| shell.volume).sum::<f64>() {
        volume
            if volume.abs() <= tolerance.band * mesh.bounds().size().length_squared() || mesh.triangles.is_empty() =>
        {
            Err(Problem::new("these faces enclose no volume"))
        }
        volume if volume < 0.0 => {
            Err(Problem::new("this polyhedron is inside out")
                .help(format!("{winding}; OpenSCAD lists them the other way")))
        }
        _ => Ok((bodies(&mesh, &topology), all_flat)),
    }
}

fn require_closed(mesh: &Mesh, topology: &Topology) -> Result<()> {
    let Some(&edge) = topology.open.first() else { return Ok(()) };
    let count = counted(topology.open.len(), "edge is", "edges are");
    Err(Problem::new(format!("the surface is not closed: {count} open, the first {}", mesh.edge_place(edge))))
}

fn weld(mesh: &mut Mesh, tolerance: f64) {
    let mut welder = Welder::new(tolerance, mesh.points.len());
    let numbers: Vec<u32> = mesh.points.iter().map(|&point| welder.number(point)).collect();
    mesh.triangles.as_flattened_mut().iter_mut().for_each(|corner| *corner = numbers[*corner as usize]);
    mesh.points = welder.points;
}

fn tidy(mesh: &mut Mesh) -> Topology {
    mesh.retain_triangles(&mesh.triangles.iter().map(|triangle| !repeats_corner(triangle)).collect::<Vec<_>>());
    Topology::of(mesh)
}

/// Turns triangles over until each agrees with its neighbours, keeping the way that most face.
fn wind_alike(mesh: &mut Mesh) {
    let mut users: FxHashMap<[u32; 2], Vec<u32>> = FxHashMap::default();
    for half_edge in 0..3 * mesh.triangles.len() as u32 {
        let [from, to] = mesh.half_edge(half_edge);
        users.entry([from.min(to), from.max(to)]).or_default().push(half_edge);
    }
    let mut partners = vec![UNMATCHED; 3 * mesh.triangles.len()];
    for pair in users.values().filter(|sharing| sharing.len() == 2) {
        (partners[pair[0] as usize], partners[pair[1] as usize]) = (pair[1], pair[0]);
    }
    let mut turned: Vec<Option<bool>> = vec![None; mesh.triangles.len()];
    for seed in 0..turned.len() {
        if turned[seed].is_some() {
            continue;
        }
        turned[seed] = Some(false);
        let (mut piece, mut next) = (vec![(seed, false)], 0);
        while let Some(&(triangle, is_turned)) = piece.get(next) {
            next += 1;
            for half_edge in 3 * triangle as u32..3 * triangle as u32 + 3 {
                let partner = partners[half_edge as usize];
                if let Some(state @ None) = turned.get_mut(partner as usize / 3) {
                    let turn = is_turned != (mesh.half_edge(partner) == mesh.half_edge(half_edge));
                    *state = Some(turn);
                    piece.push((partner as usize / 3, turn));
                }
            }
        }
        let most_turned = 2 * piece.iter().filter(|entry| entry.1).count() > piece.len();
        piece.iter().filter(|entry| entry.1 != most_turned).for_each(|entry| mesh.triangles[entry.0].reverse());
    }
}

/// A shell is a cavity if it faces the other way from the smallest body round it. Any other is a
/// body, whichever way it faces.
fn bodies(mesh: &Mesh, topology: &Topology) -> Vec<Polyhedron> {
    let shells = mesh.shells(topology);
    let mut surfaces = vec![Polyhedron::default(); shells.len()];
    let mut numbers: FxHashMap<(u32, u32), u32> = FxHashMap::default();
    for (triangle, &shell) in mesh.triangles.iter().zip(&topology.shells) {
        let surface = &mut surfaces[shell as usize];
        let ring = triangle.map(|corner| {
            *numbers.entry((shell, corner)).or_insert_with(|| {
                surface.points.push(mesh.points[corner as usize]);
                surface.points.len() as u32 - 1
            })
        });
        surface.add(&ring);
    }
    surfaces
        .iter_mut()
        .zip(&shells)
        .filter(|(_, shell)| shell.volume < 0.0)
        .for_each(|(surface, _)| surface.turn_inside_out());
    let mut largest_first: Vec<usize> = (0..shells.len()).filter(|&shell| shells[shell].volume != 0.0).collect();
    largest_first.sort_by(|&a, &b| shells[b].volume.abs().total_cmp(&shells[a].volume.abs()));
    let shell_tree = Bvh::new(shells.iter().map(|shell| shell.bounds).collect());
    let face_trees: Vec<std::cell::OnceCell<Bvh>> = shells.iter().map(|_| Default::default()).collect();
    let mut solids: Vec<Option<Polyhedron>> = vec![None; shells.len()];
    for shell in largest_first {
        let mut around = Vec::new();
        shell_tree.visit(|bounds| bounds.holds(&shells[shell].bounds), |other| around.push(other as usize));
        let encloses = |&other: &usize| {
            let mut samples = surfaces[shell].points.iter().step_by(surfaces[shell].points.len().div_ceil(16));
            solids[other].is_some()
                && samples.all(|&point| {
                    surfaces[other].holds(face_trees[other].get_or_init(|| surfaces[other].face_tree()), point)
                })
        };
        let body = around
            .into_iter()
            .filter(encloses)
            .min_by(|&a, &b| shells[a].volume.abs().total_cmp(&shells[b].volume.abs()));
        let mut surface = surfaces[shell].clone();
        match body
            .filter(|&body| shells[body].volume * shells[shell].volume < 0.0)
            .and_then(|body| solids[body].as_mut())
        {
            Some(body) => {
                surface.turn_inside_out();
                body.append(&surface);
            }
            None => solids[shell] = Some(surface),
        }
    }
    solids.into_iter().flatten().collect()
}
