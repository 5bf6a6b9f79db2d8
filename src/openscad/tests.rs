//! What the command line cannot show of a conversion.

use super::convert;
use crate::diagnostic::Result;
use crate::eval::{Files, Host, ImportedFile, Measurement, Program, Question, Reading};
use crate::eval::{Settings, State, fast};
use crate::geometry::{Colour, Polyhedron};
use crate::model::text::InstalledFont;
use crate::model::{Model, NodeId};
use glam::DVec3;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The host of a script that needs nothing from outside.
struct Isolated;

impl Files for Isolated {
    fn read(&self, _: &Path, _: usize) -> Result<Vec<u8>> {
        unreachable!("the script uses no file")
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

impl Host for Isolated {
    fn print(&mut self, _: &str) {}

    fn files(&self) -> &dyn Files {
        self
    }

    fn installed_fonts(&mut self) -> Arc<[InstalledFont]> {
        unreachable!("the script names no font")
    }

    fn start_model(&mut self) {}

    fn measure(&mut self, _: &Model, _: NodeId) -> Result<Measurement> {
        unreachable!("the script measures nothing")
    }

    fn answer(&mut self, _: &Model, _: Question) -> Result<Reading> {
        unreachable!("the script measures nothing")
    }

    fn surface(&mut self, _: &Model, _: NodeId) -> Result<Polyhedron> {
        unreachable!("these scripts round nothing")
    }

    fn colours(&mut self, _: &Model, _: NodeId) -> Result<Vec<(Option<Colour>, Polyhedron)>> {
        unreachable!("the script wraps nothing")
    }

    fn import(&mut self, _: &Path, _: f64) -> Result<ImportedFile> {
        unreachable!("the script imports nothing")
    }

    fn enclose(&mut self, _: Vec<DVec3>, _: &[Vec<u32>]) -> Result<(Vec<Polyhedron>, bool)> {
        unreachable!("the script has no polyhedron")
    }
}

#[test]
fn a_cancelled_conversion_falls_out_to_the_flat_form() {
    let mut program = Program::default();
    program
        .load(Path::new("a.burin"), b"param side := 2; cube(side);", &Isolated)
        .unwrap();
    let settings = Settings {
        values: Default::default(),
        segments: None,
        tolerance: 0.01,
        max_steps: 1_000,
        max_triangles: 1_000,
        cancel: Default::default(),
    };
    let outcome = fast::run(State::new(&program, &settings, &mut Isolated)).unwrap();
    let selection = crate::eval::Selection { frame: 0, part: None };
    let text = || convert(&program, &settings, &outcome, selection, &mut Isolated).0;
    assert!(text().contains("cube(side, center = true);"));
    settings.cancel.cancel();
    assert!(text().contains("cube([2, 2, 2], center = true);"));
}
