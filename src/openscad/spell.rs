//! Numbers, strings, names and comments as OpenSCAD reads them.

use crate::diagnostic::is_unprintable;
use crate::eval::Value;
use crate::geometry::Colour;

const KEYWORDS: &str =
    "module function if else let assert echo for each true false undef include use PI";
/// OpenSCAD's own modules and functions, which a definition of ours would hide.
const BUILT_IN: &str = "\
    abs acos asin atan atan2 ceil children chr circle color concat cos cross cube cylinder \
    difference dxf_cross dxf_dim exp fill floor group hull import intersection intersection_for \
    is_bool is_function is_list is_num is_string is_undef len linear_extrude ln log lookup max \
    min minkowski mirror multmatrix norm object offset ord parent_module polygon polyhedron pow \
    projection rands render resize roof rotate rotate_extrude round scale search sign sin sphere \
    sqrt square str surface tan text textmetrics translate union version version_num assign \
    child";

/// The shortest digits that read back as the same number.
pub fn number(value: f64) -> String {
    if value == 0.0 || (1e-5..1e15).contains(&value.abs()) {
        format!("{}", value + 0.0)
    } else {
        format!("{value:e}")
    }
}

/// A list of numbers.
pub fn vector(values: impl IntoIterator<Item = f64>) -> String {
    list(values.into_iter().map(number))
}

/// A list of items that are spelt already.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

/// A string in quotes, which nothing in it can break out of.
pub fn string(text: &str) -> String {
    let mut spelt = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\t' | '\r' => spelt.extend(character.escape_default()),
            // OpenSCAD has no way to spell a zero byte.
            '\0' => spelt += "\\ufffd",
            _ if is_unprintable(character) => spelt += &format!("\\u{:04x}", u32::from(character)),
            _ => spelt.push(character),
        }
    }
    spelt + "\""
}

/// A colour as `#rrggbb`.
pub fn hex_colour([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// A colour as a string.
pub fn colour(colour: Colour) -> String {
    string(&hex_colour(colour))
}

/// `None` for a value that OpenSCAD has no literal for.
pub fn literal(value: &Value) -> Option<String> {
    match value {
        Value::Bool(truth) => Some(truth.to_string()),
        Value::Str(text) => Some(string(text)),
        Value::Vector(vector) => Some(list(vector.iter().copied().map(number))),
        Value::Record(record) => {
            let fields = record.sorted_fields().into_iter().map(|field| literal(field.1));
            fields.collect::<Option<Vec<_>>>().map(list)
        }
        Value::List(items) => items.iter().map(literal).collect::<Option<Vec<_>>>().map(list),
        _ => value.as_number().map(number),
    }
}

/// One line, with nothing in it that the Customizer would take for a group or a block.
pub fn comment(text: &str) -> String {
    let plain: String = text
        .chars()
        .map(|character| if is_unprintable(character) { ' ' } else { character })
        .collect();
    let plain = plain.replace("/*", "/ *").replace("*/", "* /");
    format!("// {plain}").trim_end_matches([' ', '\\']).to_owned()
}

/// The line that starts the Customizer's group `name`.
pub fn group(name: &str) -> String {
    let plain = comment(&name.replace(['[', ']'], " "));
    format!("/* [{}] */\n", plain["//".len()..].trim())
}

/// The name nearest to `wanted` that OpenSCAD can spell and that is not `taken`.
pub fn name(wanted: &str, is_callable: bool, taken: impl Fn(&str) -> bool) -> String {
    let mut base: String = deunicode::deunicode(wanted)
        .trim()
        .chars()
        .map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' })
        .collect();
    if !base.starts_with(|first: char| !first.is_ascii_digit()) {
        base.insert(0, '_');
    }
    let is_in = |words: &str| words.split_whitespace().any(|word| word == base);
    if is_in(KEYWORDS) || (is_callable && is_in(BUILT_IN)) {
        base.push('_');
    }
    let numbered = (2..).map(|count: u64| format!("{}_{count}", base.trim_end_matches('_')));
    std::iter::once(base.clone())
        .chain(numbered)
        .find(|candidate| !taken(candidate))
        .expect("the numbers do not run out")
}
