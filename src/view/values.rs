//! The values that a page gives the parameters, and the form that it is given for them.

use super::Opened;
use crate::front::json as written;
use burin::{Allowed, Options, Parameter, Script, Value};
use serde_json::{Value as Json, json};
use std::path::Path;

/// What a request for a model comes to.
pub struct Given {
    pub options: Options,
    /// The names whose values are passed over, and which the page is to forget.
    pub outdated: Vec<String>,
}

/// Lays the page's `values` over those of the flags, or over the script's own if it `ignoresFlags`.
///
/// A save may since have taken a parameter away, or changed the default that the page's `defaults`
/// have for it. The script is then the user's last word.
pub fn given(opened: &Opened, request: &Json) -> Given {
    let mut options = match request["ignoresFlags"].as_bool() {
        Some(true) => opened.plain.clone(),
        _ => opened.with_flags.clone(),
    };
    let defaults = opened.script.defaults();
    let mut outdated = Vec::new();
    for (name, text) in request["values"].as_object().into_iter().flatten() {
        let present = defaults.iter().find(|(known, _)| known == name);
        let earlier = request["defaults"][name].as_str();
        let is_current = present.is_some_and(|(_, default)| {
            earlier.is_none_or(|earlier| earlier == as_define(default))
        });
        match text.as_str() {
            Some(text) if is_current => options = options.define(name, text),
            _ => outdated.push(name.clone()),
        }
    }
    Given { options, outdated }
}

/// The parameters of a script that fails with `options`. If the values are what stops it, the
/// script's own show the rest, so that the user has controls to get away from them with.
pub fn despite_failure(opened: &Opened, options: &Options) -> Vec<Parameter> {
    let reached = opened.script.parameters(options).unwrap_or_default();
    if reached.len() == opened.script.defaults().len() || options.defines().is_empty() {
        return reached;
    }
    let mut plain = opened.plain.clone();
    plain.cancel = options.cancel.clone();
    let mut all = opened.script.parameters(&plain).unwrap_or_default();
    all.splice(..reached.len().min(all.len()), reached);
    all
}

/// A value as `-D` takes it.
fn as_define(value: &Value) -> String {
    Options::default().set("", value).defines()[0].1.clone()
}

/// A parameter as `--json` gives it, with its type, and each value as `-D` takes it.
pub fn control(parameter: &Parameter) -> Json {
    let mut entry = written::parameter(parameter);
    entry["kind"] = json!(match parameter.default {
        Value::Int(_) => "int",
        Value::Real(_) => "real",
        Value::Bool(_) => "bool",
        _ => "string",
    });
    entry["value"] = as_define(&parameter.value).into();
    entry["default"] = as_define(&parameter.default).into();
    if let Allowed::Choices(choices) = &parameter.allowed {
        entry["choices"] = choices.iter().map(as_define).collect();
    }
    entry
}

/// Those in the file at `path`, each with its name and its values.
pub fn presets(script: &Script, path: &Path) -> Json {
    // There is mostly no such file. One that is unsound says so when a preset is saved to it.
    let presets = script.presets(path).unwrap_or_default();
    let entry = |(name, preset): (String, _)| {
        let values = Json::from_iter(Options::default().preset(&preset).defines().iter().cloned());
        json!({ "name": name, "values": values })
    };
    presets.into_iter().map(entry).collect()
}
