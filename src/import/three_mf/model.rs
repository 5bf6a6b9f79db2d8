//! One model file: its objects and its build, in millimetres.

use super::package::{Package, plain_name};
use super::xml::Element;
use crate::diagnostic::{Problem, Result, excerpt};
use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The extensions that are understood, or that leave the shape alone, by a part of their address.
const EXTENSIONS: [&str; 3] = ["/production/", "/material/", "/trianglesets/"];
const AS_MESH: &str = "open it in the program that made it, and export it as a plain mesh";

/// A model file.
#[derive(Default)]
pub struct Model {
    pub objects: FxHashMap<u32, Rc<Object>>,
    pub items: Vec<Reference>,
}

/// A mesh, or other objects.
#[derive(Default)]
pub struct Object {
    /// Whether it is of the type that is printed, and not a support or the like.
    pub is_model: bool,
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub components: Vec<Reference>,
}

/// A component, or an item of the build.
pub struct Reference {
    /// The model file that the object is in, if it is another.
    pub file: Option<String>,
    pub object: u32,
    pub transform: DAffine3,
    pub is_printable: bool,
}

/// A model file as far as it has been read.
struct Reader {
    mm_per_unit: f64,
    objects: Vec<(u32, Object)>,
    items: Vec<Reference>,
}

impl Model {
    /// Reads the file of that name.
    pub fn read(package: &mut Package, name: &str) -> Result<Self> {
        let mut reader = Reader { mm_per_unit: 1.0, objects: Vec::new(), items: Vec::new() };
        package.each_element(name, |element| reader.element(element))?;
        let mut model = Self { items: reader.items, ..Self::default() };
        for (id, object) in reader.objects {
            if model.objects.insert(id, Rc::new(object)).is_some() {
                return Err(Problem::new(format!("`{}` has two objects {id}", excerpt(name))));
            }
        }
        Ok(model)
    }
}

impl Reader {
    fn element(&mut self, element: &Element) -> Result<()> {
        match (element.parent, element.name) {
            ("", "model") => {
                allow_extensions(element)?;
                self.mm_per_unit = mm_per_unit(element.text("unit").unwrap_or("millimeter"))?;
            }
            ("resources", "object") => {
                let is_model = element.text("type").is_none_or(|kind| kind == "model");
                let object = Object { is_model, ..Object::default() };
                self.objects.push((element.required("id")?, object));
            }
            ("vertices", "vertex") => {
                let [x, y, z] = ["x", "y", "z"].map(|axis| element.required(axis));
                let point = DVec3::new(x?, y?, z?) * self.mm_per_unit;
                if !point.is_finite() {
                    return Err(Problem::new("this vertex is not a finite number"));
                }
                self.object()?.points.push(point);
            }
            ("triangles", "triangle") => {
                let [a, b, c] = ["v1", "v2", "v3"].map(|corner| element.required::<u32>(corner));
                let corners = [a?, b?, c?];
                let object = self.object()?;
                let count = object.points.len();
                if let Some(corner) = corners.iter().find(|&&corner| corner as usize >= count) {
                    return Err(Problem::new(format!("there is no vertex {corner}, of {count}")));
                }
                object.triangles.push(corners);
            }
            ("components", "component") => {
                let component = self.reference(element)?;
                self.object()?.components.push(component);
            }
            ("build", "item") => self.items.push(self.reference(element)?),
            (_, name @ ("beamlattice" | "booleanshape" | "displacementmesh" | "levelset")) => {
                return Err(Problem::new(format!("a `{name}` cannot be read")).help(AS_MESH));
            }
            _ => {}
        }
        Ok(())
    }

    fn object(&mut self) -> Result<&mut Object> {
        let last = self.objects.last_mut().map(|(_, object)| object);
        last.ok_or_else(|| Problem::new("this is not in an object"))
    }

    fn reference(&self, element: &Element) -> Result<Reference> {
        let mut transform = element.text("transform").map_or(Ok(DAffine3::IDENTITY), matrix)?;
        transform.translation *= self.mm_per_unit;
        Ok(Reference {
            file: element.text("path").map(plain_name),
            object: element.required("objectid")?,
            transform,
            is_printable: !matches!(element.text("printable"), Some("0" | "false")),
        })
    }
}

fn matrix(text: &str) -> Result<DAffine3> {
    if text.is_empty() {
        return Ok(DAffine3::IDENTITY);
    }
    let numbers: Option<Vec<f64>> = text.split_whitespace().map(|it| it.parse().ok()).collect();
    let columns = numbers.and_then(|numbers| numbers.try_into().ok());
    let matrix = columns.map(|columns| DAffine3::from_cols_array(&columns));
    let fault = || Problem::new(format!("the transform `{}` is not 12 numbers", excerpt(text)));
    matrix.filter(DAffine3::is_finite).ok_or_else(fault)
}

fn mm_per_unit(unit: &str) -> Result<f64> {
    match unit {
        "micron" => Ok(0.001),
        "millimeter" => Ok(1.0),
        "centimeter" => Ok(10.0),
        "inch" => Ok(25.4),
        "foot" => Ok(304.8),
        "meter" => Ok(1000.0),
        _ => Err(Problem::new(format!("`{}` is not a unit of 3MF", excerpt(unit)))),
    }
}

fn allow_extensions(model: &Element) -> Result<()> {
    let prefixes = model.text("requiredextensions").unwrap_or_default();
    for prefix in prefixes.split_whitespace() {
        let address = model.text(prefix).unwrap_or(prefix);
        if !EXTENSIONS.iter().any(|known| address.contains(known)) {
            let name = excerpt(address.rsplit("3dmanufacturing/").next().unwrap_or(address));
            let message = format!("it needs the extension `{name}`, which cannot be read");
            return Err(Problem::new(message).help(AS_MESH));
        }
    }
    Ok(())
}
