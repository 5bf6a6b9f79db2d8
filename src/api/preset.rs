//! OpenSCAD's preset files: `{"parameterSets": {"big": {"wall": "3"}}}`.

use super::host::in_file;
use super::{Design, Error, Script, Workspace};
use crate::diagnostic::{Problem, Result, excerpt, nearest};
use crate::eval::{Program, Value, params};
use crate::limits;
use crate::openscad::parameter_names;
use crate::syntax::decode;
use serde_json::{Map, Value as Json, json};
use std::io::ErrorKind;
use std::path::Path;

const SETS: &str = "parameterSets";
const SHAPE: &str = r#"a preset file is {"parameterSets": {"big": {"wall": "3"}}}"#;

/// A saved set of values for one script, for [`Options::preset`](crate::Options::preset).
#[derive(Clone, Debug, Default)]
pub struct Preset {
    /// Its values, as `-D` would give them.
    pub(super) defines: Vec<(String, String)>,
    /// One for each key that is no parameter of the script.
    pub(super) warnings: Vec<Problem>,
}

impl Script {
    /// Reads one preset from a file that OpenSCAD's Customizer saved. With no `name`, the file must
    /// hold just one.
    pub fn preset(&self, path: impl AsRef<Path>, name: Option<&str>) -> Result<Preset, Error> {
        let path = path.as_ref();
        let mut preset = Preset::read(&self.workspace.preset_file(path)?, name, &self.program)
            .map_err(|problem| Error::unplaced(in_file(path, problem)))?;
        preset.warnings = preset
            .warnings
            .into_iter()
            .map(|found| in_file(path, found))
            .collect();
        Ok(preset)
    }

    /// Each preset in such a file whose values are of the right types, with its name.
    pub fn presets(&self, path: impl AsRef<Path>) -> Result<Vec<(String, Preset)>, Error> {
        let file = self.workspace.preset_file(path.as_ref())?;
        let names = file[SETS].as_object().into_iter().flat_map(Map::keys);
        let read = |name: &String| {
            Some((name.clone(), Preset::read(&file, Some(name), &self.program).ok()?))
        };
        Ok(names.filter_map(read).collect())
    }
}

impl Workspace {
    /// The name of each preset in a file that OpenSCAD's Customizer saved.
    pub fn preset_names(&self, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
        let path = path.as_ref();
        let file = self.preset_file(path)?;
        let sets = file[SETS].as_object();
        let sets = sets.ok_or_else(|| Error::unplaced(in_file(path, no_sets())))?;
        Ok(sets.keys().cloned().collect())
    }

    fn preset_file(&self, path: &Path) -> Result<Json, Error> {
        let bytes = self.read_input(path, limits::SOURCE_BYTES).map_err(Error::unplaced)?;
        parse(&decode(&bytes).0).map_err(|problem| Error::unplaced(in_file(path, problem)))
    }
}

impl Design {
    /// What the file of presets at `path` would hold with this run's values as the preset `name`.
    /// Its other presets stay, and it need not exist. Nothing is written.
    pub fn with_preset(&self, path: impl AsRef<Path>, name: &str) -> Result<String, Error> {
        let (path, script) = (path.as_ref(), &self.script);
        let mut file = match script.workspace.files.open_input(path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                json!({ SETS: {}, "fileFormatVersion": "1" })
            }
            _ => script.workspace.preset_file(path)?,
        };
        let sets = file.get_mut(SETS).and_then(Json::as_object_mut);
        let sets = sets.ok_or_else(|| Error::unplaced(in_file(path, no_sets())))?;
        let parameters = self.parameters();
        let keys = parameter_names(parameters.iter().map(|parameter| &*parameter.name));
        let values = parameters.iter().map(|parameter| match &parameter.value {
            super::Value::String(text) => text.clone(),
            other => other.to_string(),
        });
        sets.insert(name.to_owned(), keys.into_iter().zip(values).collect());
        Ok(format!("{file:#}\n"))
    }
}

fn no_sets() -> Problem {
    Problem::new(format!("there is no \"{SETS}\" in it")).help(SHAPE)
}

impl Preset {
    fn read(file: &Json, name: Option<&str>, program: &Program) -> Result<Self> {
        let (name, values) = choose(file, name)?;
        let declared = params::declared(program);
        // A preset saved from a converted file has the names that OpenSCAD could spell.
        let spellings = parameter_names(declared.iter().map(|entry| &**entry.0));
        let mut preset = Self::default();
        for (key, value) in values {
            let mut known = declared.iter().zip(&spellings);
            let found = known.find(|((name, _), spelt)| ***name == **key || *spelt == key);
            let (key, text) = match found {
                Some(((name, default), _)) => (name.to_string(), as_define(value, default)),
                None => (key.clone(), value.to_string()),
            };
            let Err(mut problem) = params::read_value(program, &key, &text) else {
                preset.defines.push((key, text));
                continue;
            };
            problem.0.message = format!("in the preset `{name}`: {}", problem.message);
            if found.is_some() {
                return Err(problem);
            }
            // A preset outlives the script that it was saved from.
            problem.0.message += ", so its value is not used";
            preset.warnings.push(problem);
        }
        Ok(preset)
    }
}

/// The Customizer saves every value as a string, and only a string's own quotes are to be kept.
fn as_define(value: &Json, default: &Value) -> String {
    match value {
        Json::String(text) if !matches!(default, Value::Str(_)) => text.clone(),
        _ => value.to_string(),
    }
}

/// The name and the values of the preset that is wanted.
fn choose<'a>(file: &'a Json, name: Option<&'a str>) -> Result<(&'a str, &'a Map<String, Json>)> {
    let sets = file[SETS].as_object().ok_or_else(no_sets)?;
    let names: Vec<&str> = sets.keys().map(String::as_str).collect();
    let listed = format!("the presets are: {}", names.join(", "));
    let name = match (name, &names[..]) {
        (Some(name), _) | (None, &[name]) => name,
        _ => return Err(Problem::new("choose one of its presets with `--preset`").help(listed)),
    };
    match sets.get(name).map(Json::as_object) {
        Some(Some(values)) => Ok((name, values)),
        Some(None) => {
            Err(Problem::new(format!("the preset `{name}` is not a set of values")).help(SHAPE))
        }
        None => {
            let guess = nearest(name, names).map(|near| format!("did you mean `{near}`? "));
            let problem = Problem::new(format!("there is no preset `{}`", excerpt(name)));
            Err(problem.help(guess.unwrap_or_default() + &listed))
        }
    }
}

fn parse(text: &str) -> Result<Json> {
    serde_json::from_str(&with_plain_spaces(text)).map_err(|error| {
        let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        let cause = if line.contains(['“', '”', '„']) {
            "; that line has curly quotes, so type straight ones, `\"`"
        } else if line.contains(['–', '—', '−']) {
            "; that line has an en dash or the like, so type a plain minus sign, `-`"
        } else {
            ""
        };
        Problem::new(format!("this is not JSON: {error}{cause}"))
    })
}

/// Outside strings, a no-break space is a space.
fn with_plain_spaces(json: &str) -> String {
    let mut plain = String::with_capacity(json.len());
    let mut in_string = false;
    let mut is_escaped = false;
    for character in json.chars() {
        in_string ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        let is_space = !in_string && character.is_whitespace() && character != '\n';
        plain.push(if is_space { ' ' } else { character });
    }
    plain
}
