//! Property tests. They are seeded, so a failure comes back at each run; `make soak` runs many
//! more. Each holds one part of burin against another that shares no code with it, or against a
//! closed form.

#[path = "../../tests/generators/mod.rs"]
mod generators;

mod agreement;
mod booleans;
mod builtins;
mod colours;
mod conversions;
mod editors;
mod fillets;
mod formatting;
mod forms;
mod growth;
mod imports;
mod measures;
mod outlines;
mod readers;
mod reliefs;
mod scad;
mod searches;
mod shortcuts;
mod sweeps;
mod trees;
mod volumes;

use crate::{Design, Kernel, Options, Script};
use glam::DVec3;
use std::collections::HashMap;

const KERNELS: [Kernel; 2] = [Kernel::Bsp, Kernel::Manifold];

fn run(text: &str, kernel: Kernel) -> Design {
    let options = Options { kernel, ..Options::default() };
    Script::parse("generated.burin", text)
        .and_then(|script| script.run(&options))
        .unwrap_or_else(|error| panic!("{error}\nin:\n{text}"))
}

fn variable(design: &Design, name: &str) -> f64 {
    design.variable(name).unwrap().as_number().unwrap()
}

/// The measures of an STL file.
#[derive(Clone, Copy, Debug, Default)]
struct Exported {
    volume: f64,
    area: f64,
}

/// Writes the STL, reads it back with `stl_io`, and checks and measures it with no code of burin's.
fn export(design: &Design) -> Exported {
    let mesh = match design.mesh() {
        Ok(mesh) => mesh,
        Err(error) if error.to_string().contains("nothing to export") => {
            return Exported::default();
        }
        Err(error) => panic!("{error}"),
    };
    let mut bytes = Vec::new();
    mesh.write_stl(&mut bytes).unwrap();
    let mut exported = Exported::default();
    let mut edges = HashMap::new();
    for triangle in stl_io::create_stl_reader(&mut std::io::Cursor::new(bytes)).unwrap() {
        let triangle = triangle.unwrap();
        let [a, b, c] = triangle.vertices.map(|corner| glam::Vec3::from(corner.0).as_dvec3());
        let normal = (b - a).cross(c - a);
        assert!(
            normal.dot(glam::Vec3::from(triangle.normal.0).as_dvec3()) > 0.0,
            "a collapsed triangle, or a wrong normal"
        );
        exported.volume += a.dot(normal) / 6.0;
        exported.area += normal.length() / 2.0;
        for (from, to) in [(a, b), (b, c), (c, a)] {
            let key = |point: DVec3| (point + 0.0).to_array().map(f64::to_bits);
            *edges.entry((key(from), key(to))).or_insert(0) += 1;
        }
    }
    assert!(
        edges
            .iter()
            .all(|(&(from, to), count)| edges.get(&(to, from)) == Some(count)),
        "an open edge"
    );
    exported
}

fn built(text: &str, kernel: Kernel) -> Exported {
    export(&run(text, kernel))
}

/// Within what rounding to 32-bit floats can do to solids of these sizes.
#[track_caller]
fn assert_near(a: f64, b: f64, what: &str) {
    assert!((a - b).abs() <= 1e-4 + 2e-5 * a.abs().max(b.abs()), "{what}: {a} against {b}");
}
