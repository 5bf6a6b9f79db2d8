//! A frame as separate, named parts, which is what 3MF holds.

use super::{Error, Frame, Mesh};
use crate::diagnostic::Result;
use crate::export::three_mf;
use crate::kernel::{Kernel, Meshed};
use crate::mesh::Checked;
use crate::model::NodeId;
use crate::syntax::Sources;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;
use std::io::{self, Write};

/// The parts of a frame: those that `export` recorded. With none, solids of the scene that touch
/// are one part.
pub struct Assembly {
    objects: Vec<three_mf::Part>,
    /// The kernel of each object.
    kernels: Vec<Kernel>,
}

/// One part of an [`Assembly`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// What `export` was given; or else the name of a variable that holds one of its solids, or
    /// that of the frame or the file.
    pub name: String,
    /// It has no warnings of its own: those of [`Frame::mesh`] cover every part.
    pub mesh: Mesh,
}

/// A part that has no name yet.
struct Piece {
    /// The positions of its solids in the frame.
    members: Vec<u32>,
    checked: Checked,
    kernel: Kernel,
}

impl Frame<'_> {
    /// Meshes and checks each part by itself. A frame with nothing in it is an error.
    pub fn assembly(&self) -> Result<Assembly, Error> {
        let (pieces, names) = self
            .named_pieces()
            .map_err(|problem| self.design.script.error(problem))?;
        let kernels = pieces.iter().map(|piece| piece.kernel).collect();
        let object = |(piece, name): (Piece, String)| three_mf::Part { name, mesh: piece.checked };
        Ok(Assembly {
            objects: pieces.into_iter().zip(names).map(object).collect(),
            kernels,
        })
    }

    fn named_pieces(&self) -> Result<(Vec<Piece>, Vec<String>)> {
        if self.is_empty() {
            return Err(self.nothing_to_export());
        }
        let parts = self.parts_or_whole();
        let names = parts.iter().map(|part| part.part_name().map(str::to_owned));
        let Some(names) = names.collect() else {
            let pieces = self.touching_pieces()?;
            let names = self.names(&pieces);
            return Ok((pieces, names));
        };
        let pieces: Vec<Result<Piece>> = parts.par_iter().map(Self::as_one_piece).collect();
        Ok((pieces.into_iter().collect::<Result<_>>()?, names))
    }

    fn as_one_piece(&self) -> Result<Piece> {
        let roots = self.roots()?;
        let meshed = self.design.mesher.united(self.model(), &roots)?;
        let (checked, meshed) = self.rounded(meshed, &roots)?;
        let members = (0..roots.len() as u32).collect();
        Ok(Piece { members, checked, kernel: self.kernel_of(&meshed) })
    }

    fn touching_pieces(&self) -> Result<Vec<Piece>> {
        let roots = self.roots()?;
        let mut sets = self.design.mesher.parts(self.model(), &roots)?;
        // If all are empty the first stays, to give the error.
        if sets.iter().any(|(_, meshed)| !meshed.solid.is_empty()) {
            sets.retain(|(_, meshed)| !meshed.solid.is_empty());
        }
        let piece = |(members, meshed): (Vec<u32>, Meshed)| {
            let own: Vec<NodeId> = members.iter().map(|&member| roots[member as usize]).collect();
            let (checked, meshed) = self.rounded(meshed, &own)?;
            Ok(Piece { members, checked, kernel: self.kernel_of(&meshed) })
        };
        // Collected whole first, so that the error is the same on any number of cores.
        let pieces: Vec<Result<Piece>> = sets.into_par_iter().map(piece).collect();
        pieces.into_iter().collect()
    }

    /// No two are alike.
    fn names(&self, pieces: &[Piece]) -> Vec<String> {
        let mut variables = FxHashMap::default();
        for (name, handle, _) in self.design.outcome.named_handles() {
            variables.entry(handle).or_insert(name);
        }
        let variable_of = |member: &u32| variables.get(&self.scene().solids[*member as usize].0);
        let file = self
            .design
            .script
            .path()
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let whole = self.name().unwrap_or(&file);
        let mut taken = FxHashSet::default();
        let mut names = Vec::new();
        for (piece, number) in pieces.iter().zip(1..) {
            let mut name = piece.members.iter().find_map(variable_of).copied();
            if pieces.len() == 1 {
                name = self.name().or(name).or(Some(whole));
            }
            names.push(match name {
                Some(name) if taken.insert(name) => name.to_owned(),
                _ => format!("{whole} {number}"),
            });
        }
        names
    }
}

impl Assembly {
    /// A copy of each part. There is one at least.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = Part> + '_ {
        self.objects.iter().zip(&self.kernels).map(|(object, &kernel)| {
            let checked = object.mesh.clone();
            let mesh = Mesh {
                checked,
                kernel,
                warnings: Vec::new(),
                sources: Sources::default(),
            };
            Part { name: object.name.clone(), mesh }
        })
    }

    /// Writes 3MF, in millimetres and with colours, with an object for each part.
    pub fn write_3mf(&self, out: impl Write) -> io::Result<()> {
        three_mf::write(&self.objects, out)
    }
}

impl fmt::Debug for Assembly {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_list()
            .entries(self.objects.iter().map(|object| &object.name))
            .finish()
    }
}
