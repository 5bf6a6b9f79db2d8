//! Sorts the shells of a closed mesh into bodies and their cavities.
//!
//! A shell is a cavity if it faces the other way from the smallest body round it. Any other is a
//! body, whichever way it faces.

use super::unseen_depth;
use crate::geometry::{Bvh, Polyhedron, UnionFind};
use crate::mesh::{Mesh, Shell, Topology};
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

/// The points by which one shell is judged to be in another.
const SAMPLES: usize = 40;
/// A cavity may touch its wall, or break through it a little, so this many of them may be outside.
const STRAYS: usize = SAMPLES / 10;

/// A mesh's shells, sorted.
#[derive(Default)]
pub struct Sorted {
    /// One for each body, with its cavities. They may overlap each other, or cross themselves.
    pub solids: Vec<Polyhedron>,
    /// The place of each shell that was dropped for having no inside.
    pub flakes: Vec<DVec3>,
    /// A point of an edge at which the surface passes through itself, and comes out inside out.
    pub crossing: Option<DVec3>,
}

/// One shell, turned to face outward.
struct Surface {
    shell: Shell,
    solid: Polyhedron,
    tree: OnceCell<Bvh>,
    is_body: bool,
}

/// A shell that is no thicker than `thinnest` is a flake.
pub fn sort(mesh: &Mesh, topology: &Topology, thinnest: f64) -> Sorted {
    let mut surfaces = surfaces(mesh, topology);
    let (flakes, mut largest_first): (Vec<usize>, Vec<usize>) =
        (0..surfaces.len()).partition(|&number| surfaces[number].is_flake(thinnest));
    largest_first.sort_by(|&a, &b| surfaces[b].size().total_cmp(&surfaces[a].size()));
    let wholes = join_cavities(&mut surfaces, &largest_first);
    let crossing = inverting_edge(mesh, topology, &surfaces);
    let mut solids = Vec::new();
    for whole in wholes.sets() {
        if flakes.binary_search(&(whole[0] as usize)).is_err() {
            solids.push(assemble(&mut surfaces, &whole));
        }
    }
    let flakes = flakes
        .iter()
        .map(|&number| surfaces[number].shell.bounds.centre())
        .collect();
    Sorted { solids, flakes, crossing }
}

/// Marks the bodies, and joins each cavity to those that it is in, which come before it.
fn join_cavities(surfaces: &mut [Surface], largest_first: &[usize]) -> UnionFind {
    let tree = Bvh::new(surfaces.iter().map(|surface| surface.shell.bounds).collect());
    let face_alike = surfaces.iter().all(|surface| surface.faces_as(&surfaces[0]));
    let mut wholes = UnionFind::new(surfaces.len());
    for &number in largest_first {
        let owners = if face_alike {
            Vec::new()
        } else {
            owners(surfaces, &tree, number)
        };
        surfaces[number].is_body = owners.is_empty();
        for owner in owners {
            wholes.join(owner as u32, number as u32);
        }
    }
    wholes
}

/// Takes the faces of the surfaces numbered `whole`, with those of cavities turned inward.
fn assemble(surfaces: &mut [Surface], whole: &[u32]) -> Polyhedron {
    let mut solid = Polyhedron::default();
    for &number in whole {
        let surface = &mut surfaces[number as usize];
        let mut part = std::mem::take(&mut surface.solid);
        if !surface.is_body {
            part.turn_inside_out();
        }
        if solid.is_empty() {
            solid = part;
        } else {
            solid.append(&part);
        }
    }
    solid
}

/// `solid` less its shells that are no thicker than `thinnest`.
pub fn without_flakes(solid: &Polyhedron, thinnest: f64) -> Polyhedron {
    let mesh = Mesh::from_solid(solid);
    let topology = Topology::of(&mesh);
    let shells = mesh.shells(&topology);
    let mut kept = Polyhedron::with_points(mesh.points);
    // Triangle by triangle, since where shells touch those of one face may be in different ones.
    for ((face, triangle), shell) in solid.triangles().zip(topology.shells) {
        if shells[shell as usize].thickness() > thinnest {
            kept.add_on(solid.faces[face as usize].plane, None, triangle);
        }
    }
    kept.drop_unused_points();
    kept
}

fn surfaces(mesh: &Mesh, topology: &Topology) -> Vec<Surface> {
    let mut solids = vec![Polyhedron::default(); topology.shell_count];
    // Nearly every point is in one shell, so only the others need a map.
    let mut first_uses = vec![None; mesh.points.len()];
    let mut later_uses: FxHashMap<(u32, u32), u32> = FxHashMap::default();
    for (triangle, &shell) in mesh.triangles.iter().zip(&topology.shells) {
        let solid = &mut solids[shell as usize];
        let ring = triangle.map(|corner| {
            let mut add = || {
                solid.points.push(mesh.points[corner as usize]);
                solid.points.len() as u32 - 1
            };
            match *first_uses[corner as usize].get_or_insert_with(|| (shell, add())) {
                (owner, number) if owner == shell => number,
                _ => *later_uses.entry((shell, corner)).or_insert_with(add),
            }
        });
        solid.add(&ring);
    }
    let shells = solids.into_iter().zip(mesh.shells(topology));
    shells.map(|(solid, shell)| Surface::new(solid, shell)).collect()
}

/// The bodies that a shell is a cavity in: one, or several that overlap, or none.
fn owners(surfaces: &[Surface], tree: &Bvh, number: usize) -> Vec<usize> {
    let surface = &surfaces[number];
    let mut near = Vec::new();
    tree.near(&surface.shell.bounds, |other| near.push(other as usize));
    near.retain(|&other| surfaces[other].is_body);
    if near.iter().all(|&other| surfaces[other].faces_as(surface)) {
        return Vec::new();
    }
    near.sort_by(|&a, &b| surfaces[a].size().total_cmp(&surfaces[b].size()));
    let samples = surface.samples();
    let outside_all = |bodies: &[usize]| {
        let is_held = |point: DVec3| bodies.iter().any(|&body| surfaces[body].holds(point));
        samples.iter().filter(|&&point| !is_held(point)).count()
    };
    if let Some(&smallest) = near.iter().find(|&&body| outside_all(&[body]) <= STRAYS) {
        return if surfaces[smallest].faces_as(surface) {
            Vec::new()
        } else {
            vec![smallest]
        };
    }
    near.retain(|&body| !surfaces[body].faces_as(surface) && outside_all(&[body]) < samples.len());
    if outside_all(&near) <= STRAYS { near } else { Vec::new() }
}

/// Two bodies that share an edge and face different ways are one surface that crosses there.
fn inverting_edge(mesh: &Mesh, topology: &Topology, surfaces: &[Surface]) -> Option<DVec3> {
    topology.touching.iter().find_map(|pair| {
        let [a, b] = pair.map(|triangle| &surfaces[topology.shells[triangle as usize] as usize]);
        let [ours, theirs] = pair.map(|triangle| mesh.triangles[triangle as usize]);
        let shared = ours.into_iter().find(|corner| theirs.contains(corner))?;
        (a.is_body && b.is_body && !a.faces_as(b)).then(|| mesh.points[shared as usize])
    })
}

impl Surface {
    fn new(mut solid: Polyhedron, shell: Shell) -> Self {
        if shell.volume < 0.0 {
            solid.turn_inside_out();
        }
        Self { shell, solid, tree: OnceCell::new(), is_body: false }
    }

    /// Its volume, whichever way it faced.
    fn size(&self) -> f64 {
        self.shell.volume.abs()
    }

    fn faces_as(&self, other: &Self) -> bool {
        (self.shell.volume < 0.0) == (other.shell.volume < 0.0)
    }

    /// The two lobes of a figure of eight add up to no volume, and are no flake.
    fn is_flake(&self, thinnest: f64) -> bool {
        self.shell.thickness() <= thinnest
            && self.solid.self_contact(unseen_depth(&self.solid)).crossing.is_none()
    }

    fn holds(&self, point: DVec3) -> bool {
        self.solid
            .holds(self.tree.get_or_init(|| self.solid.face_tree()), point)
    }

    /// Points spread evenly over the area, each just inside, so that a face that is flush with a
    /// wall counts as within it.
    fn samples(&self) -> Vec<DVec3> {
        let spacing = self.shell.area / SAMPLES as f64;
        let inset = self.shell.thickness() / 100.0;
        let mut samples = Vec::with_capacity(SAMPLES);
        let mut passed = 0.0;
        for (face, triangle) in self.solid.triangles() {
            let [a, b, c] = triangle.map(|corner| self.solid.points[corner as usize]);
            passed += (b - a).cross(c - a).length() / 2.0;
            while samples.len() < SAMPLES && (samples.len() as f64 + 0.5) * spacing <= passed {
                // Multiples of these two fill the unit square evenly; its far half is folded back.
                let [u, v] = [0.754_877_666, 0.569_840_291]
                    .map(|step| (0.5 + step * samples.len() as f64).fract());
                let [u, v] = if u + v > 1.0 { [1.0 - u, 1.0 - v] } else { [u, v] };
                let normal = self.solid.faces[face as usize].plane.normal;
                samples.push(a + (b - a) * u + (c - a) * v - normal * inset);
            }
        }
        samples
    }
}
