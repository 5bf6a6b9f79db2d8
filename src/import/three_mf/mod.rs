//! Reads 3MF, as the specification has it and as slicers save their projects.
//!
//! The [`package`] is a ZIP archive of [`xml`] files, and no other file is opened. Each [`model`]
//! file has objects, and the first has the items that are built. A slicer's [`settings`] say which
//! meshes are not material. The items are expanded into a list of placements, which is held to the
//! limits before any triangle is copied.

mod model;
mod package;
mod settings;
mod xml;

use super::raw::{Builder, Role, nothing_left};
use super::{Meshes, Raw};
use crate::diagnostic::{Problem, Result, excerpt};
use crate::limits::{self, grouped};
use glam::DAffine3;
use model::{Model, Object, Reference};
use package::Package;
use rustc_hash::FxHashMap;
use settings::{Purpose, Settings};
use std::ops::Range;
use std::rc::Rc;

/// Some of an object's triangles, and where they go.
struct Placement {
    object: Rc<Object>,
    triangles: Range<usize>,
    transform: DAffine3,
    role: Role,
}

/// What a component has from those that it is in.
#[derive(Clone, Copy)]
struct Context {
    item: usize,
    transform: DAffine3,
    /// `None` if the slicer's settings have not said.
    purpose: Option<Purpose>,
    depth: u32,
}

/// Expands the items of one package.
struct Assembler<'a> {
    package: Package<'a>,
    /// The name of the first model file, which is the one that the settings speak of.
    root: String,
    settings: Settings,
    models: FxHashMap<String, Rc<Model>>,
    placements: Vec<Placement>,
    components: usize,
    triangles: usize,
    /// Each kind once.
    warnings: Vec<Problem>,
}

/// `decode` turns bytes into text. It recurses as deep as the limit on nesting allows.
pub fn read_3mf(bytes: &[u8], decode: fn(&[u8]) -> String) -> Result<Meshes> {
    let mut package = Package::open(bytes, decode)?;
    let root = package.root_model()?;
    let mut assembler = Assembler {
        settings: Settings::read(&mut package)?,
        package,
        root: root.clone(),
        models: FxHashMap::default(),
        placements: Vec::new(),
        components: 0,
        triangles: 0,
        warnings: Vec::new(),
    };
    for (item, reference) in assembler.model(&root)?.items.iter().enumerate() {
        if reference.is_printable {
            let context = Context { item, transform: DAffine3::IDENTITY, purpose: None, depth: 0 };
            assembler.expand(reference, &root, context)?;
        } else {
            assembler.warn("an object that is marked as not printable was left out");
        }
    }
    if assembler.settings.has_drain_holes {
        assembler.warn("the slicer's drain holes were not cut");
    }
    let Assembler { placements, warnings, .. } = assembler;
    if placements.iter().all(|placement| placement.role.is_negative) {
        return Err(nothing_left("the file builds no triangles", &warnings));
    }
    let raws = placements.iter().map(Placement::raw).collect::<Result<_>>()?;
    Ok(Meshes { raws, warnings })
}

fn past_limit(limit: usize, what: &str) -> Problem {
    Problem::new(format!("the file expands past the limit of {} {what}", grouped(limit)))
}

impl Assembler<'_> {
    fn warn(&mut self, what: &str) {
        let warning = Problem::new(what);
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn model(&mut self, name: &str) -> Result<Rc<Model>> {
        if !self.models.contains_key(name) {
            let model = Model::read(&mut self.package, name)?;
            self.models.insert(name.to_owned(), Rc::new(model));
        }
        Ok(self.models[name].clone())
    }

    fn count_component(&mut self) -> Result<()> {
        self.components += 1;
        if self.components > limits::COMPONENTS {
            return Err(past_limit(limits::COMPONENTS, "components"));
        }
        Ok(())
    }

    /// Places the object that `reference`, in the model file `from`, names.
    fn expand(&mut self, reference: &Reference, from: &str, outer: Context) -> Result<()> {
        let (file, id) = (reference.file.as_deref().unwrap_or(from), reference.object);
        if outer.depth > limits::FILE_NESTING {
            let limit = limits::FILE_NESTING;
            return Err(Problem::new(format!(
                "object {id} holds itself, or components nest past the limit of {limit}"
            )));
        }
        let Some(object) = self.model(file)?.objects.get(&id).cloned() else {
            return Err(Problem::new(format!("`{}` has no object {id}", excerpt(file))));
        };
        let context = Context {
            transform: outer.transform * reference.transform,
            depth: outer.depth + 1,
            // Bambu Studio gives its negative parts the type `other`, so the settings come first.
            purpose: outer.purpose.or((!object.is_model).then_some(Purpose::Aid)),
            ..outer
        };
        let described = (file == self.root).then_some(id);
        for (position, component) in object.components.iter().enumerate() {
            self.count_component()?;
            let own = described.and_then(|id| self.settings.part(id, position, component.object));
            self.expand(component, file, Context { purpose: context.purpose.or(own), ..context })?;
        }
        for (triangles, own) in self.settings.volumes(described, object.triangles.len())? {
            self.count_component()?;
            let purpose = context
                .purpose
                .filter(|&outer| outer != Purpose::Solid)
                .unwrap_or(own);
            self.place(&object, triangles, purpose, context)?;
        }
        Ok(())
    }

    fn place(
        &mut self,
        object: &Rc<Object>,
        triangles: Range<usize>,
        purpose: Purpose,
        Context { item, transform, .. }: Context,
    ) -> Result<()> {
        if purpose == Purpose::Aid {
            self.warn("modifiers, supports and other meshes that are not material were left out");
            return Ok(());
        }
        self.triangles += triangles.len();
        if self.triangles > limits::IMPORT_TRIANGLES {
            return Err(past_limit(limits::IMPORT_TRIANGLES, "triangles"));
        }
        let role = Role { item, is_negative: purpose == Purpose::Negative };
        self.placements
            .push(Placement { object: object.clone(), triangles, transform, role });
        Ok(())
    }
}

impl Placement {
    fn raw(&self) -> Result<Raw> {
        let is_mirrored = self.transform.matrix3.determinant() < 0.0;
        let mut builder = Builder::default();
        for triangle in &self.object.triangles[self.triangles.clone()] {
            let corners = triangle.map(|corner| {
                let point = self.transform.transform_point3(self.object.points[corner as usize]);
                builder.number(point.as_vec3().into())
            });
            let [Some(a), Some(b), Some(c)] = corners else {
                let item = self.role.item + 1;
                return Err(Problem::new(format!("item {item} has a corner that is out of range")));
            };
            builder
                .mesh
                .triangles
                .push(if is_mirrored { [a, c, b] } else { [a, b, c] });
        }
        Ok(Raw { mesh: builder.mesh, role: self.role, repairs: Vec::new() })
    }
}
