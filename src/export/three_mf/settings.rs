//! The files in which slicers look for the names and the filaments of volumes.

use super::Item;
use crate::export::markup::{DECLARATION, escaped};
use std::io::{Result, Write};

/// Each volume is a range of its object's triangles.
pub fn write_for_prusa(items: &[Item], mut out: impl Write) -> Result<()> {
    writeln!(out, "{DECLARATION}\n<config>")?;
    for item in items {
        writeln!(out, " <object id=\"{}\" instances_count=\"1\">", item.id)?;
        write_facts("  <metadata type=\"object\"", item.name, item.members[0].filament, &mut out)?;
        let mut first = 0;
        for member in &item.members {
            let last = first + member.mesh.triangles.len() - 1;
            writeln!(out, "  <volume firstid=\"{first}\" lastid=\"{last}\">")?;
            write_facts("   <metadata type=\"volume\"", member.name, member.filament, &mut out)?;
            writeln!(out, "  </volume>")?;
            first = last + 1;
        }
        writeln!(out, " </object>")?;
    }
    writeln!(out, "</config>")?;
    out.flush()
}

/// Each volume is a component. Bambu Studio reads the same file.
pub fn write_for_orca(items: &[Item], mut out: impl Write) -> Result<()> {
    writeln!(out, "{DECLARATION}\n<config>")?;
    for item in items {
        writeln!(out, " <object id=\"{}\">", item.id)?;
        write_facts("  <metadata", item.name, item.members[0].filament, &mut out)?;
        for member in &item.members[..if item.has_components { item.members.len() } else { 1 }] {
            let name = if item.has_components { member.name } else { item.name };
            writeln!(out, "  <part id=\"{}\" subtype=\"normal_part\">", member.id)?;
            write_facts("   <metadata", name, member.filament, &mut out)?;
            writeln!(out, "  </part>")?;
        }
        writeln!(out, " </object>")?;
    }
    writeln!(out, "</config>")?;
    out.flush()
}

fn write_facts(
    opening: &str,
    name: &str,
    filament: Option<usize>,
    out: &mut impl Write,
) -> Result<()> {
    writeln!(out, "{opening} key=\"name\" value=\"{}\"/>", escaped(name))?;
    match filament {
        Some(filament) => writeln!(out, "{opening} key=\"extruder\" value=\"{filament}\"/>"),
        None => Ok(()),
    }
}
