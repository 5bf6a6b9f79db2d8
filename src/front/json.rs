//! The library's results as `--json` gives them.

use burin::{Allowed, Assembly, Diagnostic, Parameter, Part, Value, Volume};
use serde_json::{Value as Json, json};

/// A list of errors or warnings.
pub fn diagnostics(diagnostics: &[Diagnostic]) -> Json {
    diagnostics.iter().map(diagnostic).collect()
}

fn diagnostic(Diagnostic { message, help, place, .. }: &Diagnostic) -> Json {
    let place = place.as_ref();
    json!({
        "message": message,
        "help": help,
        "file": place.map(|place| place.path.to_string_lossy()),
        "line": place.map(|place| place.line),
        "column": place.map(|place| place.column),
    })
}

/// All that a form needs to show them.
pub fn parameters(parameters: &[Parameter]) -> Json {
    parameters.iter().map(parameter).collect()
}

/// One of those.
pub fn parameter(parameter: &Parameter) -> Json {
    let mut entry = json!({
        "name": parameter.name,
        "value": value(&parameter.value),
        "default": value(&parameter.default),
        "description": parameter.description,
        "group": parameter.group,
        "hidden": parameter.is_hidden,
    });
    match &parameter.allowed {
        Allowed::Range { low, high, inclusive, .. } => {
            entry["range"] = json!({ "low": low, "high": high, "inclusive": inclusive });
        }
        Allowed::Choices(choices) => entry["choices"] = choices.iter().map(value).collect(),
        _ => {}
    }
    entry
}

/// The objects of a 3MF file, each with its volumes.
pub fn objects(assembly: &Assembly) -> Json {
    let filaments = assembly.filaments();
    let volume = |volume: &Volume| {
        let filament = filaments.iter().position(|first| first.colour == volume.colour);
        json!({
            "name": volume.name,
            "color": volume.colour.map(|_| volume.colour_name()),
            "filament": filament.map(|index| index + 1),
            "volume": volume.mesh.volume(),
        })
    };
    let object = |part: Part| {
        let volumes: Json = part.volumes.iter().map(volume).collect();
        json!({ "name": part.name, "volumes": volumes })
    };
    assembly.parts().map(object).collect()
}

/// An object with a key for each variable.
pub fn store(variables: &[(String, Value)]) -> Json {
    variables
        .iter()
        .map(|(name, held)| (name.clone(), value(held)))
        .collect()
}

fn value(held: &Value) -> Json {
    match held {
        Value::Int(number) => json!(number),
        Value::Real(number) => json!(number),
        Value::Bool(truth) => json!(truth),
        Value::String(text) => json!(text),
        Value::List(items) => items.iter().map(value).collect(),
        Value::Vector(numbers) => json!({ "vector": numbers }),
        Value::Record(fields) => json!({ "record": store(fields) }),
        Value::Solid(handle) => json!({ "solid": handle }),
        Value::Outline(handle) => json!({ "outline": handle }),
        _ => Json::Null,
    }
}
