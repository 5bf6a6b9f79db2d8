//! What a slicer's project says of its meshes. PrusaSlicer keeps an object's volumes as ranges of
//! one mesh's triangles; Bambu Studio and OrcaSlicer keep its parts as components.

use super::package::Package;
use super::xml::Element;
use crate::diagnostic::{Problem, Result, excerpt};
use rustc_hash::FxHashMap;
use std::ops::Range;

const FILES: [&str; 2] = ["metadata/slic3r_pe_model.config", "metadata/model_settings.config"];
const DRAIN_HOLES: &str = "metadata/slic3r_pe_sla_drain_holes.txt";

/// What a slicer does with a mesh.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Solid,
    /// It is cut from the rest of its object.
    Negative,
    /// It only steers the slicer, or holds the print up.
    Aid,
}

/// Some triangles of a mesh.
pub type Volume = (Range<usize>, Purpose);

/// The settings of all objects, by their ids. A plain 3MF file has none.
#[derive(Default)]
pub struct Settings {
    volumes: FxHashMap<u32, Vec<Volume>>,
    /// The id of each component's object, in order.
    parts: FxHashMap<u32, Vec<(u32, Purpose)>>,
    /// The same, for where the order is not that of the components.
    parts_by_id: FxHashMap<[u32; 2], Purpose>,
    pub has_drain_holes: bool,
}

fn purpose(name: &str) -> Result<Purpose> {
    match name {
        "ModelPart" | "normal_part" => Ok(Purpose::Solid),
        "NegativeVolume" | "negative_part" => Ok(Purpose::Negative),
        "ParameterModifier" | "SupportBlocker" | "SupportEnforcer" | "modifier_part"
        | "support_blocker" | "support_enforcer" => Ok(Purpose::Aid),
        _ => Err(Problem::new(format!("`{}` is not a known kind of part", excerpt(name)))
            .help("export the object from the slicer as STL")),
    }
}

impl Settings {
    /// Reads whichever files of settings there are.
    pub fn read(package: &mut Package) -> Result<Self> {
        let mut settings = Self { has_drain_holes: package.has(DRAIN_HOLES), ..Self::default() };
        for name in FILES {
            // A file that is made for both kinds of slicer may list its volumes twice.
            if package.has(name) {
                let mut object = 0;
                let earlier = std::mem::take(&mut settings.volumes);
                package.each_element(name, |element| settings.element(element, &mut object))?;
                settings.volumes.extend(earlier);
            }
        }
        Ok(settings)
    }

    fn element(&mut self, element: &Element, object: &mut u32) -> Result<()> {
        match (element.parent, element.name) {
            ("config", "object") => *object = element.required("id")?,
            ("object", "volume") => {
                let [first, last] = ["firstid", "lastid"].map(|end| element.required::<u32>(end));
                let triangles = first? as usize..last? as usize + 1;
                self.volumes
                    .entry(*object)
                    .or_default()
                    .push((triangles, Purpose::Solid));
            }
            ("volume", "metadata") => {
                let volume = self.volumes.get_mut(object).and_then(|all| all.last_mut());
                match (volume, element.text("key"), element.text("value")) {
                    (Some(volume), Some("volume_type"), Some(name)) => volume.1 = purpose(name)?,
                    (Some((_, old @ Purpose::Solid)), Some("modifier"), Some("1")) => {
                        *old = Purpose::Aid;
                    }
                    _ => {}
                }
            }
            ("object", "part") => {
                let id = element.required("id")?;
                let purpose = element.text("subtype").map_or(Ok(Purpose::Solid), purpose)?;
                self.parts.entry(*object).or_default().push((id, purpose));
                self.parts_by_id.entry([*object, id]).or_insert(purpose);
            }
            _ => {}
        }
        Ok(())
    }

    /// What the component at `position` in `object` is for. Two may share the mesh `id`.
    pub fn part(&self, object: u32, position: usize, id: u32) -> Option<Purpose> {
        let in_order = self.parts.get(&object)?.get(position).filter(|part| part.0 == id);
        in_order
            .map(|part| part.1)
            .or_else(|| self.parts_by_id.get(&[object, id]).copied())
    }

    /// The volumes that make up a mesh of `count` triangles. Only an `object` of the first model
    /// file can have more than one.
    pub fn volumes(&self, object: Option<u32>, count: usize) -> Result<Vec<Volume>> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let Some((id, volumes)) = object.and_then(|id| self.volumes.get_key_value(&id)) else {
            let purpose = object.and_then(|id| self.part(id, 0, id));
            return Ok(vec![(0..count, purpose.unwrap_or(Purpose::Solid))]);
        };
        let mut volumes = volumes.clone();
        volumes.sort_by_key(|(triangles, _)| triangles.start);
        let end = volumes.iter().try_fold(0, |end, (triangles, _)| {
            (triangles.start == end && !triangles.is_empty()).then_some(triangles.end)
        });
        if end != Some(count) {
            let message = format!("the slicer's volumes do not fit the triangles of object {id}");
            return Err(Problem::new(message).help("open the project, and save it again"));
        }
        Ok(volumes)
    }
}
