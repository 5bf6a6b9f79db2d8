//! OpenSCAD's preset files: `{"parameterSets": {"big": {"wall": "3"}}}`.

use crate::api::Script;
use crate::diagnostic::{Problem, Result, excerpt, nearest};
use crate::eval::Value;
use crate::eval::params;
use crate::limits;
use crate::openscad::convert::parameter_names;
use crate::syntax::decode;
use serde_json::Value as Json;
use std::path::Path;

/// One preset, read against a script.
#[derive(Default)]
pub struct Preset {
    /// Its values, as `-D` would give them.
    pub defines: Vec<(String, String)>,
    /// One for each key that is no parameter of the script.
    pub warnings: Vec<Problem>,
}

/// With no name, the file must hold just one.
pub fn read(path: &Path, name: Option<&str>, script: &Script) -> Result<Preset> {
    let fault = |message: String| Problem::new(format!("{}: {message}", path.display()));
    let file =
        parse(&decode(&script.disk.read_named(path, limits::SOURCE_BYTES)?).0).map_err(fault)?;
    let shape = "a preset file is {\"parameterSets\": {\"big\": {\"wall\": \"3\"}}}";
    let sets = file["parameterSets"]
        .as_object()
        .ok_or_else(|| fault("there is no \"parameterSets\" in it".into()).help(shape))?;
    let names: Vec<&str> = sets.keys().map(String::as_str).collect();
    let listed = format!("the presets are: {}", names.join(", "));
    let name = match (name, &names[..]) {
        (Some(name), _) | (None, &[name]) => name,
        _ => return Err(fault("choose one of its presets with `--preset`".into()).help(listed)),
    };
    let Some(set) = sets.get(name) else {
        let guess = nearest(name, names.iter().copied())
            .map(|near| format!("did you mean `{near}`? "))
            .unwrap_or_default();
        return Err(fault(format!("there is no preset `{}`", excerpt(name))).help(guess + &listed));
    };
    let declared = params::declared(&script.program);
    let in_openscad = parameter_names(declared.iter().map(|entry| &**entry.0));
    let set = set
        .as_object()
        .ok_or_else(|| fault(format!("the preset `{name}` is not a set of values")).help(shape))?;
    let mut preset = Preset::default();
    for (key, value) in set {
        // A preset saved from a converted file has the names that OpenSCAD could spell.
        let found = declared
            .iter()
            .zip(&in_openscad)
            .find(|(entry, spelt)| **entry.0 == **key || *spelt == key)
            .map(|found| found.0);
        let text = match (value, found) {
            (
                Json::String(text),
                None | Some((_, Value::Int(_) | Value::Real(_) | Value::Bool(_))),
            ) => text.clone(),
            _ => value.to_string(),
        };
        let key = found.map_or(key.clone(), |entry| entry.0.to_string());
        let Err(mut problem) = params::read_value(&script.program, &key, &text) else {
            preset.defines.push((key, text));
            continue;
        };
        problem.0.message = fault(format!("in the preset `{name}`: {}", problem.message))
            .0
            .message;
        if found.is_some() {
            return Err(problem);
        }
        // A preset outlives the script that it was saved from.
        problem.0.message += ", so its value is not used";
        preset.warnings.push(problem);
    }
    Ok(preset)
}

fn parse(text: &str) -> Result<Json, String> {
    // Outside strings, a no-break space is a space.
    let (mut in_string, mut escaped) = (false, false);
    let plain = text.chars().map(|character| {
        in_string ^= character == '"' && !escaped;
        escaped = character == '\\' && !escaped;
        if !in_string && character.is_whitespace() && character != '\n' {
            ' '
        } else {
            character
        }
    });
    serde_json::from_str(&plain.collect::<String>()).map_err(|error| {
        let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        let cause = match () {
            () if line.contains(['“', '”', '„']) => {
                "; that line has curly quotes, so type straight ones, `\"`"
            }
            () if line.contains(['–', '—', '−']) => {
                "; that line has an en dash or the like, so type a plain minus sign, `-`"
            }
            () => "",
        };
        format!("this is not JSON: {error}{cause}")
    })
}
