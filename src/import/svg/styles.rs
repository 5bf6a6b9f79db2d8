//! The properties that are set on each element, for the audit that comes before usvg's own cascade.

use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, StyleSheet};
use usvg::roxmltree::{Document, Node};

/// The rules of all a document's `style` elements.
pub struct Styles<'a>(StyleSheet<'a>);

impl<'a> Styles<'a> {
    /// A rule that cannot be parsed is passed over, as in a browser.
    pub fn of(document: &'a Document) -> Self {
        let mut sheet = StyleSheet::new();
        for text in sheets(document) {
            sheet.parse_more(text);
        }
        Self(sheet)
    }

    /// How many there are.
    pub fn rules(&self) -> usize {
        self.0.rules.len()
    }

    /// Each name and value from its attributes, the rules and its `style`, the weakest first.
    pub fn properties(&self, element: Node<'a, '_>) -> Vec<(&'a str, &'a str)> {
        let mut found = Vec::new();
        for attribute in element.attributes() {
            found.push((attribute.name(), attribute.value()));
        }
        for rule in &self.0.rules {
            if rule.selector.matches(&Element(element)) {
                found.extend(rule.declarations.iter().map(|each| (each.name, each.value)));
            }
        }
        let own = DeclarationTokenizer::from(element.attribute("style").unwrap_or_default());
        found.extend(own.map(|each| (each.name, each.value)));
        found
    }
}

/// The text in the `style` elements.
pub fn sheets<'a>(document: &'a Document) -> impl Iterator<Item = &'a str> {
    let styles = document
        .descendants()
        .filter(|node| node.tag_name().name() == "style");
    styles
        .flat_map(|style| style.children())
        .filter_map(|child| child.text())
}

/// Whether a sheet has rules that a browser applies to a still picture, and simplecss passes over.
pub fn has_unread_rules(sheet: &str) -> bool {
    let unread = ["@media", "@supports", "@layer", ":not(", ":is(", ":where(", ":has("];
    let by_position = [":nth-", ":last-", ":only-", ":first-of-", ":root", " ~ "];
    unread.iter().chain(&by_position).any(|words| sheet.contains(words))
}

/// An element as a selector sees it.
struct Element<'a, 'input>(Node<'a, 'input>);

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Element)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Element)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        matches!(class, PseudoClass::FirstChild) && self.0.prev_sibling_element().is_none()
    }
}
