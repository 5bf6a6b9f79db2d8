//! A frame as named objects with a volume for each colour, which is what 3MF holds.

use super::objects::Object;
use super::{Error, Frame, Mesh, Volume};
use crate::diagnostic::Result;
use crate::export::three_mf::{self, Slicer};
use crate::model::NodeId;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;
use std::io::{self, Write};

/// The most variables that one volume is named for.
const MOST_NAMES: usize = 4;

/// The objects that a slicer is given: the parts that `export` recorded. With none, solids of the
/// scene are one part if they touch, if their footprints overlap, or if one is off the bed.
pub struct Assembly {
    parts: Vec<Part>,
}

/// One part of an [`Assembly`], where the script put it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// What `export` was given; or else the name of a variable that holds one of its solids, or
    /// that of the frame or the file.
    pub name: String,
    /// It has no warnings of its own: those of [`Frame::mesh`] cover every part.
    pub mesh: Mesh,
    /// They do not overlap, and together they are the mesh. There is one for each colour; with no
    /// `export`, named solids that are apart have their own.
    pub volumes: Vec<Volume>,
}

/// One object of a frame, or of a part, on its way to being a [`Part`].
struct Source<'a> {
    frame: Frame<'a>,
    object: Object,
    /// The variable that holds each handle.
    variables: &'a FxHashMap<i32, &'a str>,
}

impl Frame<'_> {
    /// Meshes and checks each part by itself. A frame with nothing in it is an error.
    pub fn assembly(&self) -> Result<Assembly, Error> {
        let parts = self.named_parts();
        Ok(Assembly {
            parts: parts.map_err(|problem| self.design.script.error(problem))?,
        })
    }

    fn named_parts(&self) -> Result<Vec<Part>> {
        if self.is_empty() {
            return Err(self.nothing_to_export());
        }
        let mut variables = FxHashMap::default();
        for (name, handle, _) in self.design.outcome.named_handles() {
            variables.entry(handle).or_insert(name);
        }
        let mut sources = Vec::new();
        for frame in self.parts_or_whole() {
            let source = |object| Source { frame, object, variables: &variables };
            sources.extend(frame.objects()?.into_iter().map(source));
        }
        let names = self.names(&sources);
        // Collected whole first, so that the error is the same on any number of cores.
        let parts: Vec<Result<Part>> = sources
            .par_iter()
            .zip(names)
            .map(|(source, name)| source.part(name))
            .collect();
        parts.into_iter().collect()
    }

    /// No two are alike.
    fn names(&self, sources: &[Source]) -> Vec<String> {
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
        for (source, number) in sources.iter().zip(1..) {
            let mut name = source.variables_of(&source.object.members()).first().copied();
            if sources.len() == 1 {
                name = self.name().or(name).or(Some(whole));
            }
            names.push(match source.frame.part_name().or(name) {
                Some(name) if taken.insert(name) => name.to_owned(),
                _ => format!("{whole} {number}"),
            });
        }
        names
    }
}

impl<'a> Source<'a> {
    fn part(&self, name: String) -> Result<Part> {
        let mut volumes = Vec::new();
        for members in self.volume_sets() {
            let found = self.frame.by_colour(&self.roots_of(&members))?;
            let label = |positions: &[usize]| {
                let own = Vec::from_iter(positions.iter().map(|&position| members[position]));
                let variables = self.variables_of(&own);
                let is_whole_part = self.frame.part_name().is_some() && found.len() == 1;
                if variables.is_empty() || is_whole_part {
                    name.clone()
                } else {
                    listed(&variables)
                }
            };
            let labels: Vec<String> = found.iter().map(|(_, positions)| label(positions)).collect();
            for ((volume, _), label) in found.into_iter().zip(&labels) {
                let is_shared = labels.iter().filter(|other| *other == label).count() > 1;
                let name = if is_shared {
                    format!("{label} {}", volume.name)
                } else {
                    label.clone()
                };
                volumes.push(Volume { name, ..volume });
            }
        }
        let mesh = match &volumes[..] {
            [only] => only.mesh.clone(),
            _ => self.frame.plain_mesh(&self.roots_of(&self.object.members()))?,
        };
        Ok(Part { name, mesh, volumes })
    }

    /// Each set that has a name to keep, and then all the others as one.
    fn volume_sets(&self) -> Vec<Vec<usize>> {
        let (mut named, others): (Vec<_>, Vec<_>) = self
            .object
            .sets
            .iter()
            .cloned()
            .partition(|set| !self.variables_of(set).is_empty());
        named.extend((!others.is_empty()).then(|| Object { sets: others }.members()));
        named
    }

    fn roots_of(&self, members: &[usize]) -> Vec<NodeId> {
        members
            .iter()
            .map(|&member| self.frame.scene().solids[member].1)
            .collect()
    }

    fn variables_of(&self, members: &[usize]) -> Vec<&'a str> {
        let handles = members.iter().map(|&member| self.frame.scene().solids[member].0);
        handles
            .filter_map(|handle| self.variables.get(&handle).copied())
            .collect()
    }
}

fn listed(variables: &[&str]) -> String {
    let more = if variables.len() > MOST_NAMES { " + …" } else { "" };
    variables[..variables.len().min(MOST_NAMES)].join(" + ") + more
}

impl Assembly {
    /// A copy of each part. There is one at least.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = Part> + '_ {
        self.parts.iter().cloned()
    }

    /// The first volume of each colour. A 3MF file numbers its filaments in this order, from 1.
    pub fn filaments(&self) -> Vec<&Volume> {
        let mut seen = FxHashSet::default();
        let volumes = self.parts.iter().flat_map(|part| &part.volumes);
        volumes.filter(|volume| seen.insert(volume.colour)).collect()
    }

    /// Whether some part has several colours, which each slicer reads in its own way.
    pub fn depends_on_slicer(&self) -> bool {
        let is_mixed = |part: &Part| {
            part.volumes
                .iter()
                .any(|volume| volume.colour != part.volumes[0].colour)
        };
        self.parts.iter().any(is_mixed)
    }

    /// [`Self::write_3mf_for`] PrusaSlicer. Any slicer keeps the bodies of that file in place.
    pub fn write_3mf(&self, out: impl Write) -> io::Result<()> {
        self.write_3mf_for(Slicer::default(), out)
    }

    /// Writes 3MF, in millimetres, with an object for each part and a filament for each colour.
    /// Each object stands on z = 0.
    pub fn write_3mf_for(&self, slicer: Slicer, out: impl Write) -> io::Result<()> {
        let objects: Vec<three_mf::Object> = self.parts.iter().map(Part::as_object).collect();
        three_mf::write(objects, slicer, out)
    }
}

impl Part {
    fn as_object(&self) -> three_mf::Object<'_> {
        let volumes = self.volumes.iter().map(|volume| three_mf::Volume {
            name: &volume.name,
            colour: volume.colour,
            mesh: std::borrow::Cow::Borrowed(&volume.mesh.checked),
        });
        three_mf::Object { name: &self.name, volumes: volumes.collect() }
    }
}

impl fmt::Debug for Assembly {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_list()
            .entries(self.parts.iter().map(|part| &part.name))
            .finish()
    }
}
