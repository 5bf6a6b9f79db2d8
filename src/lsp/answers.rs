//! The requests about one file, each answered from its [`Analysis`].

use super::documents::range;
use burin::{Analysis, CallForm, Position, Role, Symbol};
use serde_json::{Value as Json, json};

/// The protocol's types of token that are used, and its modifiers, in the order of their numbers.
pub const TOKEN_TYPES: [&str; 9] = [
    "keyword",
    "number",
    "string",
    "comment",
    "operator",
    "function",
    "variable",
    "parameter",
    "property",
];
/// See [`TOKEN_TYPES`].
pub const TOKEN_MODIFIERS: [&str; 2] = ["defaultLibrary", "readonly"];

/// How the protocol numbers a role.
struct Kinds {
    token_type: &'static str,
    /// As bits.
    modifiers: u32,
    completion: u32,
    symbol: u32,
}

fn kinds(role: Role) -> Kinds {
    let (token_type, modifiers, completion, symbol) = match role {
        Role::Keyword => ("keyword", 0, 14, 20),
        Role::Number => ("number", 0, 12, 16),
        Role::String => ("string", 0, 12, 15),
        Role::Module => ("string", 0, 9, 2),
        Role::Comment => ("comment", 0, 1, 15),
        Role::Operator => ("operator", 0, 24, 25),
        Role::Function => ("function", 0, 3, 12),
        Role::Builtin => ("function", 1, 3, 12),
        Role::Parameter => ("variable", 2, 21, 14),
        Role::Constant => ("variable", 3, 21, 14),
        Role::Argument => ("parameter", 0, 10, 13),
        Role::Field => ("property", 0, 5, 8),
        _ => ("variable", 0, 6, 13),
    };
    Kinds { token_type, modifiers, completion, symbol }
}

/// A comment as Markdown in which nothing has a meaning but backticks.
fn prose(text: &str) -> String {
    let escape = |line: &str| {
        let has_pairs = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
        let mut escaped = String::new();
        let mut is_code = false;
        for character in line.trim().chars() {
            let opens_or_closes = character == '`' && has_pairs;
            if !is_code && !opens_or_closes && "\\`*_[]<>#&~|".contains(character) {
                escaped.push('\\');
            }
            is_code ^= opens_or_closes;
            escaped.push(character);
        }
        escaped
    };
    Vec::from_iter(burin::wording::printable(text).lines().map(escape)).join("\n")
}

fn markdown(text: String) -> Json {
    json!({ "kind": "markdown", "value": text })
}

/// `textDocument/hover`
pub fn hover(analysis: &Analysis, position: Position) -> Json {
    let Some(explanation) = analysis.explain(position) else { return Json::Null };
    // Code is one line that starts with a name or a bracket, so it cannot close the fence.
    let entries = explanation
        .entries
        .iter()
        .map(|(code, help)| format!("```burin\n{code}\n```\n{}", prose(help)));
    let text = Vec::from_iter(entries).join("\n\n");
    json!({ "contents": markdown(text), "range": range(&explanation.range) })
}

/// `textDocument/completion`
pub fn completion(analysis: &Analysis, position: Position) -> Json {
    let (replaced, suggestions) = analysis.suggestions(position);
    let items = suggestions.iter().enumerate().map(|(rank, suggestion)| {
        let text = &suggestion.text;
        let written = if text.ends_with(':') {
            format!("{text} ")
        } else {
            text.clone()
        };
        let mut item = json!({
            "label": text,
            "kind": kinds(suggestion.role).completion,
            "sortText": format!("{rank:06}"),
            "textEdit": { "range": range(&replaced), "newText": written },
        });
        if !suggestion.detail.is_empty() {
            item["detail"] = suggestion.detail.as_str().into();
        }
        if !suggestion.help.is_empty() {
            item["documentation"] = markdown(prose(&suggestion.help));
        }
        item
    });
    items.collect()
}

/// `textDocument/signatureHelp`
pub fn signatures(analysis: &Analysis, position: Position) -> Json {
    let Some(forms) = analysis.forms(position) else { return Json::Null };
    // A number past the last stands for none, where leaving it out would stand for the first.
    let active =
        |(form, parameter): &(CallForm, Option<usize>)| parameter.unwrap_or(form.parameters.len());
    let signature = |entry: &(CallForm, Option<usize>)| {
        let form = &entry.0;
        let mut start = form.name.encode_utf16().count() + "(".len();
        let parameters = form.parameters.iter().map(|parameter| {
            let place = [start, start + parameter.encode_utf16().count()];
            start = place[1] + ", ".len();
            json!({ "label": place })
        });
        json!({
            "label": form.signature(),
            "documentation": markdown(prose(&form.help)),
            "parameters": Json::from_iter(parameters),
            "activeParameter": active(entry),
        })
    };
    json!({
        "signatures": Json::from_iter(forms.each.iter().map(signature)),
        "activeSignature": forms.likeliest,
        "activeParameter": active(&forms.each[forms.likeliest]),
    })
}

/// `textDocument/documentHighlight`
pub fn highlights(analysis: &Analysis, position: Position) -> Json {
    let Some(subject) = analysis.subject(position) else { return Json::Null };
    analysis
        .uses(&subject)
        .iter()
        .map(|place| json!({ "range": range(place) }))
        .collect()
}

/// `textDocument/documentSymbol`
pub fn symbols(symbols: &[Symbol]) -> Json {
    let written = |symbol: &Symbol| {
        json!({
            "name": symbol.name,
            "kind": kinds(symbol.role).symbol,
            "range": range(&symbol.whole),
            "selectionRange": range(&symbol.place),
            "children": self::symbols(&symbol.children),
        })
    };
    symbols.iter().map(written).collect()
}

/// `textDocument/semanticTokens/full`
pub fn semantic_tokens(analysis: &Analysis) -> Json {
    let mut data = Vec::new();
    let mut last = Position::default();
    for (place, role) in analysis.highlights() {
        let Kinds { token_type, modifiers, .. } = kinds(role);
        let number = TOKEN_TYPES.iter().position(|&known| known == token_type);
        let from = if place.start.line == last.line {
            last.character
        } else {
            0
        };
        data.extend([
            place.start.line - last.line,
            place.start.character - from,
            place.end.character - place.start.character,
            number.expect("each role has one of the types") as u32,
            modifiers,
        ]);
        last = place.start;
    }
    json!({ "data": data })
}
