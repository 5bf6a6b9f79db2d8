//! The model file of a 3MF package.

use super::{Document, Item, Member};
use crate::export::markup::{DECLARATION, escaped};
use crate::geometry::Colour;
use std::io::{Result, Write};

const NAMESPACES: &str = concat!(
    "xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\"",
    " xmlns:m=\"http://schemas.microsoft.com/3dmanufacturing/material/2015/02\"",
    " xmlns:cura=\"http://software.ultimaker.com/xml/cura/3mf/2015/10\"",
);

/// For what has no colour, in a file where something has one.
const PLAIN: Colour = [200, 200, 200];

/// Nothing has a transform: PrusaSlicer would move only the first volume of an object by it.
pub fn write(Document { filaments, items }: &Document, mut out: impl Write) -> Result<()> {
    writeln!(out, "{DECLARATION}\n<model unit=\"millimeter\" {NAMESPACES}>")?;
    writeln!(out, " <metadata name=\"Application\">burin</metadata>\n <resources>")?;
    for (id, colour) in (1..).zip(filaments) {
        let [red, green, blue] = colour.unwrap_or(PLAIN);
        let colour = format!("<m:color color=\"#{red:02X}{green:02X}{blue:02X}\"/>");
        writeln!(out, "  <m:colorgroup id=\"{id}\">{colour}</m:colorgroup>")?;
    }
    for item in items {
        if item.has_components {
            write_components(item, &mut out)?;
        } else {
            write_mesh(item.name, &item.members, &mut out)?;
        }
    }
    writeln!(out, " </resources>\n <build>")?;
    for item in items {
        writeln!(out, "  <item objectid=\"{}\"/>", item.id)?;
    }
    writeln!(out, " </build>\n</model>")?;
    out.flush()
}

fn write_components(item: &Item, out: &mut impl Write) -> Result<()> {
    for member in &item.members {
        write_mesh(member.name, std::slice::from_ref(member), out)?;
    }
    writeln!(out, "  <object id=\"{}\" type=\"model\" name=\"{}\">", item.id, escaped(item.name))?;
    writeln!(out, "   <components>")?;
    for member in &item.members {
        writeln!(out, "    <component objectid=\"{}\"/>", member.id)?;
    }
    writeln!(out, "   </components>\n  </object>")
}

/// One object, with the id and the filament of the first of `members`.
fn write_mesh(name: &str, members: &[Member], out: &mut impl Write) -> Result<()> {
    let Member { id, filament: usual, .. } = members[0];
    write!(out, "  <object id=\"{id}\" type=\"model\" name=\"{}\"", escaped(name))?;
    if let Some(filament) = usual {
        writeln!(out, " pid=\"{filament}\" pindex=\"0\">")?;
        let setting = format!("<metadata name=\"cura:extruder_nr\">{}</metadata>", filament - 1);
        writeln!(out, "   <metadatagroup>{setting}</metadatagroup>")?;
    } else {
        writeln!(out, ">")?;
    }
    writeln!(out, "   <mesh>\n    <vertices>")?;
    for point in members.iter().flat_map(|member| &member.mesh.points) {
        let [x, y, z] = point.as_vec3().to_array();
        writeln!(out, "     <vertex x=\"{x}\" y=\"{y}\" z=\"{z}\"/>")?;
    }
    writeln!(out, "    </vertices>\n    <triangles>")?;
    let mut first = 0;
    for Member { filament, mesh, .. } in members {
        let own = filament.filter(|_| *filament != usual);
        let colour = own.map_or(String::new(), |filament| format!(" pid=\"{filament}\" p1=\"0\""));
        for triangle in &mesh.triangles {
            let [a, b, c] = triangle.map(|corner| first + corner as usize);
            writeln!(out, "     <triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\"{colour}/>")?;
        }
        first += mesh.points.len();
    }
    writeln!(out, "    </triangles>\n   </mesh>\n  </object>")
}
