//! Holds a drawing's XML to the limits before anything is expanded, and finds what usvg would drop
//! without a word.

use super::arcs;
use super::styles::{self, Styles};
use crate::diagnostic::{Problem, Result, excerpt};
use crate::limits::{self, grouped};
use rustc_hash::FxHashMap;
use usvg::roxmltree::{Document, Node, NodeId};

const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";
/// The most references that the XML parser follows from within one entity.
const NESTED_REFERENCES: usize = 256;
/// What an element counts as, in bytes, beside its path data.
const ELEMENT_BYTES: usize = 128;
/// The elements that draw only when something refers to them.
const DEFINITIONS: [&str; 6] = ["defs", "symbol", "marker", "pattern", "mask", "clipPath"];
const STROKE_TO_PATH: &str = "convert the stroke to a path";

/// Refuses a drawing of more bytes than the limit.
pub fn allow_bytes(count: usize) -> Result<()> {
    if count <= limits::SVG_BYTES {
        return Ok(());
    }
    let limit = limits::SVG_BYTES >> 20;
    Err(Problem::new(format!("the drawing expands past the limit of {limit} MiB")))
}

/// Refuses text that is too long, or that its entities could make so.
pub fn allow_text(text: &str) -> Result<()> {
    allow_bytes(text.len())?;
    let mut longest = 0;
    let mut copies = 1;
    for (count, (start, _)) in text.match_indices("<!ENTITY").enumerate() {
        if count == limits::SVG_ENTITIES {
            let limit = grouped(count);
            return Err(Problem::new(format!("the drawing is past the limit of {limit} entities")));
        }
        let value = first_quoted(&text[start..]);
        longest = longest.max(value.len());
        if value.contains('&') {
            copies = NESTED_REFERENCES;
        }
    }
    allow_bytes(text.matches('&').count().saturating_mul(longest * copies))
}

fn first_quoted(text: &str) -> &str {
    let Some(open) = text.find(['"', '\'']) else { return "" };
    let quote = char::from(text.as_bytes()[open]);
    text[open + 1..].split(quote).next().unwrap_or_default()
}

/// Warnings of what will not be drawn, or an error if the drawing is past a limit.
pub fn audit(document: &Document) -> Result<Vec<Problem>> {
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        let name = excerpt(root.tag_name().name());
        return Err(Problem::new(format!("this is not SVG: its outermost element is `{name}`")));
    }
    let mut auditor = Auditor::new(document)?;
    let whole = auditor.cost(root, 0)?;
    auditor.allow_markers(document, whole)?;
    if styles::sheets(document).any(|sheet| sheet.contains("@import"))
        || document.root().children().any(is_link_to_styles)
    {
        auditor.warn(root, "a style sheet in another file was not read", "put it in the drawing");
    }
    if styles::sheets(document).any(styles::has_unread_rules) {
        let what = "a style rule with a condition or a complex selector was not applied";
        auditor.warn(root, what, "set the style on the elements themselves");
    }
    auditor.find_omissions(root, &mut vec![false; document.descendants().count()]);
    Ok(auditor.warnings)
}

fn is_link_to_styles(node: Node) -> bool {
    node.pi()
        .is_some_and(|instruction| instruction.target == "xml-stylesheet")
}

/// Editors keep their own elements in other namespaces.
fn is_svg(node: &Node) -> bool {
    node.is_element() && matches!(node.tag_name().namespace(), None | Some(SVG_NAMESPACE))
}

fn line(node: Node) -> u32 {
    node.document().text_pos_at(node.range().start).row
}

fn fault(node: Node, what: impl std::fmt::Display) -> Problem {
    Problem::new(format!("line {}: {what}", line(node)))
}

/// The `id` that a property refers to.
fn reference<'a>(name: &str, value: &'a str) -> Option<&'a str> {
    if name == "href" {
        return value.trim().strip_prefix('#');
    }
    let address = value.split_once("url(")?.1.split(')').next()?;
    address.trim_matches([' ', '"', '\'']).strip_prefix('#')
}

/// What an element comes to, with all that it holds and refers to.
#[derive(Clone, Copy, Default)]
struct Cost {
    bytes: usize,
    depth: u32,
}

/// One pass over a document.
struct Auditor<'a, 'input> {
    styles: Styles<'a>,
    by_id: FxHashMap<&'a str, Vec<Node<'a, 'input>>>,
    costs: FxHashMap<NodeId, Cost>,
    /// Whether a marker may stand on every corner of a path, and not just on its ends.
    marks_corners: bool,
    warnings: Vec<Problem>,
}

impl<'a, 'input> Auditor<'a, 'input> {
    fn new(document: &'a Document<'input>) -> Result<Self> {
        let mut by_id: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for element in document.descendants().filter(is_svg) {
            if let Some(id) = element.attribute("id") {
                by_id.entry(id).or_default().push(element);
            }
        }
        let styles = Styles::of(document);
        let elements = document.descendants().filter(is_svg).count();
        if styles.rules() * elements > limits::SVG_MATCHES {
            let limit = grouped(limits::SVG_MATCHES);
            let message = format!("its style rules times its elements pass the limit of {limit}");
            return Err(Problem::new(message));
        }
        let costs = FxHashMap::default();
        Ok(Self {
            styles,
            by_id,
            costs,
            marks_corners: false,
            warnings: Vec::new(),
        })
    }

    /// The elements that it holds or refers to. Where an `id` is used twice, the first and the last
    /// are both given, as usvg takes one for `use` and the other for the rest.
    fn parts(&self, element: Node<'a, 'input>) -> Vec<Node<'a, 'input>> {
        let mut parts: Vec<_> = element.children().filter(is_svg).collect();
        let is_link = element.tag_name().name() == "a";
        for (name, value) in self.styles.properties(element) {
            if name == "style" || (name == "href" && is_link) {
                continue;
            }
            if let Some(named) = reference(name, value).and_then(|id| self.by_id.get(id)) {
                parts.push(named[0]);
                parts.extend(named[1..].last().filter(|_| name != "href"));
            }
        }
        parts
    }

    fn cost(&mut self, element: Node<'a, 'input>, depth: u32) -> Result<Cost> {
        let known = self.costs.get(&element.id()).copied();
        if depth + known.unwrap_or_default().depth > limits::FILE_NESTING {
            let limit = limits::FILE_NESTING;
            let what = format!("elements nest, or refer to each other, past the limit of {limit}");
            return Err(fault(element, what));
        }
        if let Some(known) = known {
            return Ok(known);
        }
        let mut cost = Cost { bytes: ELEMENT_BYTES, depth: 0 };
        for (name, value) in self.styles.properties(element) {
            if arcs::is_vast(name, value) {
                return Err(fault(element, format!("its `{name}` is past the limit on size")));
            }
            match name {
                "d" | "points" | "style" | "stroke-dasharray" => cost.bytes += value.len(),
                "marker" | "marker-mid" => self.marks_corners |= value.contains("url("),
                _ => {}
            }
        }
        for part in self.parts(element) {
            let inner = self.cost(part, depth + 1)?;
            cost.bytes += inner.bytes;
            cost.depth = cost.depth.max(inner.depth + 1);
            allow_bytes(cost.bytes).map_err(|problem| fault(element, &problem.message))?;
        }
        self.costs.insert(element.id(), cost);
        Ok(cost)
    }

    /// A marker is inherited, so any path is taken to bear the largest.
    fn allow_markers(&self, document: &Document, whole: Cost) -> Result<()> {
        let places = whole.bytes / if self.marks_corners { 16 } else { 4 * ELEMENT_BYTES };
        for marker in document
            .descendants()
            .filter(|node| node.tag_name().name() == "marker")
        {
            if marker.descendants().any(|node| node.tag_name().name() == "use") {
                return Err(fault(marker, "a marker that holds a `use` cannot be read"));
            }
            let each = self.costs.get(&marker.id()).map_or(0, |cost| cost.bytes);
            allow_bytes(places * each).map_err(|problem| fault(marker, &problem.message))?;
        }
        Ok(())
    }

    /// Warns of each kind once, at its first place.
    fn warn(&mut self, node: Node, what: &str, help: &str) {
        if !self.warnings.iter().any(|warning| warning.message.ends_with(what)) {
            self.warnings.push(fault(node, what).help(help));
        }
    }

    /// Looks at all that is shown from `element`, whose depth has been allowed.
    fn find_omissions(&mut self, element: Node<'a, 'input>, seen: &mut [bool]) {
        if std::mem::replace(&mut seen[element.id().get_usize()], true) {
            return;
        }
        let properties = self.styles.properties(element);
        let last = |wanted| properties.iter().rfind(|each| each.0 == wanted).map(|each| each.1);
        if last("display") == Some("none") || last("requiredExtensions").is_some() {
            return;
        }
        self.check_element(element, last("href"));
        if last("pathLength").is_some() && last("stroke-dasharray").is_some() {
            self.warn(element, "dashes were not scaled to `pathLength`", STROKE_TO_PATH);
        }
        for &(name, value) in &properties {
            self.check_property(element, name, value);
        }
        for part in self.parts(element) {
            let is_child = part.parent() == Some(element);
            if !(is_child && DEFINITIONS.contains(&part.tag_name().name())) {
                self.find_omissions(part, seen);
            }
        }
    }

    fn check_element(&mut self, element: Node, href: Option<&str>) {
        let target = href.and_then(|href| reference("href", href));
        match element.tag_name().name() {
            "text" | "flowRoot" if has_words(element) => {
                self.warn(element, "text was left out", "convert it to paths, or use `text`");
            }
            "image" => self.warn(element, "a bitmap was left out", "trace it, to make paths of it"),
            "foreignObject" => self.warn(element, "HTML was left out", "convert it to paths"),
            "use" if !target.is_some_and(|id| self.by_id.contains_key(id)) => {
                let what = "a `use` of something that is not in this file was left out";
                self.warn(element, what, "no other file is read; copy it into this one");
            }
            "animate" | "animateTransform" | "animateMotion" | "set" => {
                self.warn(element, "an animation was not played", "save the frame that you want");
            }
            "script" => self.warn(element, "a script was not run", "save what it draws as paths"),
            _ => {}
        }
    }

    fn check_property(&mut self, element: Node, name: &str, value: &str) {
        if name == "vector-effect" && value == "non-scaling-stroke" {
            let what = "a non-scaling stroke was scaled with its shape";
            self.warn(element, what, STROKE_TO_PATH);
        } else if value.contains("var(") || value.contains("calc(") {
            self.warn(element, "a CSS `var` or `calc` was not worked out", "write its value");
        } else if name == "clip-path" && value.contains('(') && !value.contains("url(") {
            self.warn(element, "a clip to a CSS shape was not applied", "use a `clipPath`");
        } else if is_beyond_usvg(name, value) {
            let what = format!("the property `{name}` was not applied");
            self.warn(element, &what, "convert what it does to plain paths");
        } else if name != "href" && name != "style" && is_outside(value) {
            let what = "paint, a clip or a mask in another file was not applied";
            self.warn(element, what, "no other file is read; copy it into this one");
        }
    }
}

/// Whether a browser would move or paint something differently for it.
fn is_beyond_usvg(name: &str, value: &str) -> bool {
    match name {
        "mix-blend-mode" => value != "normal",
        "transform-box" => value != "view-box",
        "translate" | "scale" | "rotate" | "mask-image" | "offset-path" => {
            !matches!(value, "none" | "no" | "yes")
        }
        "transform" => ["3d(", "X(", "Y(", "deg", "px", "%"]
            .iter()
            .any(|css| value.replace("skewX(", "").replace("skewY(", "").contains(css)),
        "d" => value.starts_with("path("),
        _ => false,
    }
}

/// Whether a value refers to another file.
fn is_outside(value: &str) -> bool {
    value.starts_with("url(") && reference("", value).is_none()
}

fn has_words(element: Node) -> bool {
    let mut texts = element.descendants().filter_map(|node| node.text());
    texts.any(|text| !text.trim().is_empty())
}
