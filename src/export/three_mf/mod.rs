//! 3MF: a ZIP file with an object for each part, and in that a volume for each colour.
//!
//! Slicers disagree on what keeps volumes together. PrusaSlicer wants one mesh, with ranges of its
//! triangles named in a file of settings, and scatters components. The others want components, and
//! take such a mesh as one volume. So an object of several volumes is written in one of two ways.

mod bed;
mod model;
mod settings;

use super::markup::DECLARATION;
use super::png;
use crate::geometry::Colour;
use crate::mesh::{Checked, Mesh};
use indexmap::IndexSet;
use std::borrow::Cow;
use std::io::{BufWriter, Cursor, Result, Write};
use zip::write::SimpleFileOptions;

const CONTENT_TYPES: &str = concat!(
    "<Types xmlns=\"http://schemas.openxmlformats.org/package/2006/content-types\">\n",
    " <Default Extension=\"rels\"",
    " ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>\n",
    " <Default Extension=\"model\"",
    " ContentType=\"application/vnd.ms-package.3dmanufacturing-3dmodel+xml\"/>\n",
    " <Default Extension=\"png\" ContentType=\"image/png\"/>\n",
    " <Default Extension=\"config\" ContentType=\"application/xml\"/>\n",
    "</Types>",
);
const RELATIONSHIPS: &str = concat!(
    "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">\n",
    " <Relationship Id=\"model\" Target=\"/3D/3dmodel.model\"",
    " Type=\"http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel\"/>\n",
    " <Relationship Id=\"thumbnail\" Target=\"/Metadata/thumbnail.png\" Type=",
    "\"http://schemas.openxmlformats.org/package/2006/relationships/metadata/thumbnail\"/>\n",
    "</Relationships>",
);

/// The slicer that a 3MF file is for. It matters where one part has several colours or names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Slicer {
    /// PrusaSlicer. The others keep its bodies in place, but give each part one filament
    #[default]
    Prusa,
    /// OrcaSlicer
    Orca,
    /// Bambu Studio
    Bambu,
    /// UltiMaker Cura
    Cura,
}

/// What a slicer moves as one.
pub struct Object<'a> {
    pub name: &'a str,
    /// There is one at least.
    pub volumes: Vec<Volume<'a>>,
}

/// What a slicer gives one filament.
pub struct Volume<'a> {
    pub name: &'a str,
    pub colour: Option<Colour>,
    pub mesh: Cow<'a, Checked>,
}

/// The objects, as the file numbers them.
struct Document<'a> {
    /// Each has a group of one colour, whose id is the filament's number. There is none if nothing
    /// has a colour.
    filaments: IndexSet<Option<Colour>>,
    items: Vec<Item<'a>>,
}

/// An object of the build.
struct Item<'a> {
    id: usize,
    name: &'a str,
    members: Vec<Member<'a>>,
    /// If not, its members are ranges of one mesh, and share its id.
    has_components: bool,
}

/// One volume of an [`Item`].
struct Member<'a> {
    id: usize,
    name: &'a str,
    /// From 1.
    filament: Option<usize>,
    mesh: Mesh,
}

/// Each object is a build item, and is set on the bed.
pub fn write(mut objects: Vec<Object>, slicer: Slicer, mut out: impl Write) -> Result<()> {
    bed::set_down(&mut objects)?;
    let document = Document::new(&objects, slicer);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    // A fixed date, so that the same model gives the same bytes.
    let options = SimpleFileOptions::default()
        .last_modified_time(zip::DateTime::default())
        .compression_level(Some(3));
    for (name, content) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)]
    {
        archive.start_file(name, options)?;
        writeln!(archive, "{DECLARATION}\n{content}")?;
    }
    archive.start_file("3D/3dmodel.model", options)?;
    model::write(&document, BufWriter::new(&mut archive))?;
    if slicer == Slicer::Prusa {
        archive.start_file("Metadata/Slic3r_PE_model.config", options)?;
        settings::write_for_prusa(&document.items, BufWriter::new(&mut archive))?;
    }
    archive.start_file("Metadata/model_settings.config", options)?;
    settings::write_for_orca(&document.items, BufWriter::new(&mut archive))?;
    archive.start_file("Metadata/thumbnail.png", options)?;
    let volumes = objects.iter().flat_map(|object| &object.volumes);
    let solids = volumes.map(|volume| png::Solid::of(&volume.mesh, volume.colour));
    png::write_thumbnail(solids.collect(), &mut archive)?;
    out.write_all(archive.finish()?.get_ref())
}

impl<'a> Document<'a> {
    fn new(objects: &'a [Object], slicer: Slicer) -> Self {
        let volumes = objects.iter().flat_map(|object| &object.volumes);
        let mut filaments: IndexSet<Option<Colour>> = volumes.map(|volume| volume.colour).collect();
        if filaments.iter().all(Option::is_none) {
            filaments.clear();
        }
        let mut id = filaments.len() + 1;
        let mut items = Vec::new();
        for Object { name, volumes } in objects {
            let has_components = slicer != Slicer::Prusa && volumes.len() > 1;
            let mut members = Vec::new();
            for Volume { name, colour, mesh } in volumes {
                let filament = filaments.get_index_of(colour).map(|index| index + 1);
                members.push(Member { id, name, filament, mesh: mesh.unpinched() });
                id += usize::from(has_components);
            }
            items.push(Item { id, name, members, has_components });
            id += 1;
        }
        Self { filaments, items }
    }
}
