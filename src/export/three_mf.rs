//! 3MF: a ZIP file with one object for each part.

use super::markup::{DECLARATION, escaped};
use crate::geometry::Colour;
use crate::mesh::{Checked, Mesh};
use indexmap::IndexSet;
use std::io::{BufWriter, Cursor, Result, Write};
use zip::write::SimpleFileOptions;

const CONTENT_TYPES: &str = concat!(
    "<Types xmlns=\"http://schemas.openxmlformats.org/package/2006/content-types\">\n",
    " <Default Extension=\"rels\"",
    " ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>\n",
    " <Default Extension=\"model\"",
    " ContentType=\"application/vnd.ms-package.3dmanufacturing-3dmodel+xml\"/>\n",
    "</Types>",
);
const RELATIONSHIPS: &str = concat!(
    "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">\n",
    " <Relationship Id=\"model\" Target=\"/3D/3dmodel.model\"",
    " Type=\"http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel\"/>\n",
    "</Relationships>",
);
const NAMESPACE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";

/// For the faces with no colour in a part that has some with one.
const PLAIN: Colour = [200, 200, 200];
const MATERIALS_ID: usize = 1;

/// One object of the file.
pub struct Part {
    pub name: String,
    pub mesh: Checked,
}

/// Each part is a build item, where it stands.
pub fn write(parts: &[Part], mut out: impl Write) -> Result<()> {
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
    write_model(parts, BufWriter::new(&mut archive))?;
    out.write_all(archive.finish()?.get_ref())
}

fn write_model(parts: &[Part], mut out: impl Write) -> Result<()> {
    writeln!(out, "{DECLARATION}\n<model unit=\"millimeter\" xmlns=\"{NAMESPACE}\">")?;
    writeln!(out, " <metadata name=\"Application\">burin</metadata>\n <resources>")?;
    let colours: IndexSet<Colour> = parts
        .iter()
        .flat_map(|part| &part.mesh.mesh.colours)
        .map(|colour| colour.unwrap_or(PLAIN))
        .collect();
    if !colours.is_empty() {
        writeln!(out, "  <basematerials id=\"{MATERIALS_ID}\">")?;
        for [red, green, blue] in &colours {
            let colour = format!("#{red:02X}{green:02X}{blue:02X}");
            writeln!(out, "   <base name=\"{colour}\" displaycolor=\"{colour}\"/>")?;
        }
        writeln!(out, "  </basematerials>")?;
    }
    let ids = MATERIALS_ID + 1..MATERIALS_ID + 1 + parts.len();
    for (id, part) in ids.clone().zip(parts) {
        write_object(id, &part.name, &part.mesh.unpinched(), &colours, &mut out)?;
    }
    writeln!(out, " </resources>\n <build>")?;
    for id in ids {
        writeln!(out, "  <item objectid=\"{id}\"/>")?;
    }
    writeln!(out, " </build>\n</model>")?;
    out.flush()
}

fn write_object(
    id: usize,
    name: &str,
    mesh: &Mesh,
    colours: &IndexSet<Colour>,
    out: &mut impl Write,
) -> Result<()> {
    let material = |triangle: usize| {
        let colour = mesh.colours.get(triangle)?.unwrap_or(PLAIN);
        Some(colours.get_index_of(&colour).expect("every colour is listed"))
    };
    // The object has its first triangle's material, and only triangles that differ name theirs.
    let usual = material(0);
    write!(out, "  <object id=\"{id}\" type=\"model\" name=\"{}\"", escaped(name))?;
    if let Some(index) = usual {
        write!(out, " pid=\"{MATERIALS_ID}\" pindex=\"{index}\"")?;
    }
    writeln!(out, ">\n   <mesh>\n    <vertices>")?;
    for point in mesh.points.iter().map(|point| point.as_vec3()) {
        writeln!(out, "     <vertex x=\"{}\" y=\"{}\" z=\"{}\"/>", point.x, point.y, point.z)?;
    }
    writeln!(out, "    </vertices>\n    <triangles>")?;
    for (triangle, [a, b, c]) in mesh.triangles.iter().enumerate() {
        write!(out, "     <triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\"")?;
        if let Some(index) = material(triangle).filter(|&index| Some(index) != usual) {
            write!(out, " pid=\"{MATERIALS_ID}\" p1=\"{index}\"")?;
        }
        writeln!(out, "/>")?;
    }
    writeln!(out, "    </triangles>\n   </mesh>\n  </object>")
}
