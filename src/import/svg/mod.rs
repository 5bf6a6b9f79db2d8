//! Reads an SVG drawing as the outline of what a browser would paint on white paper.
//!
//! The XML is first held to the limits and searched for what cannot be drawn ([`audit`]). usvg then
//! resolves styles, units and references, with no way to open a file. Its tree is turned into
//! layers of paint ([`painter`]), one for each fill and stroke ([`curves`]), and those are laid on
//! each other ([`layers`]).

mod arcs;
mod audit;
mod curves;
mod layers;
mod painter;
mod styles;

use super::raw::nothing_left;
use crate::diagnostic::{Problem, Result};
use crate::limits;
use crate::model::{Operation, Region};
use glam::DVec2;
use layers::Layer;
use painter::Painter;
use std::io::Read;
use usvg::roxmltree::{Document, ParsingOptions};

const PIXELS_PER_INCH: f32 = 96.0;
const MM_PER_PIXEL: f64 = 25.4 / PIXELS_PER_INCH as f64;
/// Areas that differ by less than this share are taken as equal.
const UNSEEN_SHARE: f64 = 1e-4;
/// Markers within markers would multiply without bound.
const NO_NESTED_MARKERS: &str = "marker *, mask *, pattern * { marker: none !important } \
                                 marker * { mask: none !important }";

/// What a drawing paints, in millimetres from the lower left of its page.
#[derive(Clone, Debug)]
pub struct Drawing {
    pub region: Region,
    /// Where it is not as a browser shows it, or may not be as its author meant.
    pub warnings: Vec<Problem>,
}

/// Curves are followed to within `tolerance` millimetres. It recurses as deep as the limit on
/// nesting allows.
pub fn read_svg(text: &str, tolerance: f64) -> Result<Drawing> {
    audit::allow_text(text)?;
    let nodes_limit = limits::SVG_NODES;
    let options = ParsingOptions { allow_dtd: true, nodes_limit, entity_resolver: None };
    let document = Document::parse_with_options(text.trim_start(), options).map_err(unreadable)?;
    let mut warnings = audit::audit(&document)?;
    let tree = resolve(&document)?;
    let page = DVec2::new(tree.size().width().into(), tree.size().height().into()) * MM_PER_PIXEL;
    let mut painter = Painter::new(page, tolerance)?;
    let layers = painter.paint(tree.root())?;
    let page = painter.page();
    warnings.append(&mut painter.warnings);
    let region = ink_on_page(&layers, page, &mut warnings);
    if region.loops.is_empty() {
        return Err(nothing_left("the drawing paints nothing on its page", &warnings));
    }
    Ok(Drawing { region, warnings })
}

/// The bytes inside an `.svgz` file.
pub fn unpack(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut unpacked = Vec::new();
    let mut reader = flate2::read::GzDecoder::new(bytes).take(limits::SVG_BYTES as u64 + 1);
    let read = reader.read_to_end(&mut unpacked);
    read.map_err(|error| Problem::new(format!("the gzip archive is damaged: {error}")))?;
    audit::allow_bytes(unpacked.len())?;
    Ok(unpacked)
}

fn unreadable(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("the drawing cannot be read: {error}"))
}

fn resolve(document: &Document) -> Result<usvg::Tree> {
    let options = usvg::Options {
        dpi: PIXELS_PER_INCH,
        font_size: 16.0,
        style_sheet: Some(NO_NESTED_MARKERS.to_owned()),
        ..usvg::Options::default()
    };
    // The crate's own resolvers would open whatever file an `image` names.
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let resolvers = usvg::Resolvers { image_href };
    usvg::Tree::from_xmltree(document, &options, &resolvers).map_err(unreadable)
}

/// What is not white, or all that is painted if white is all there is.
fn ink_on_page(layers: &[Layer], page: Region, warnings: &mut Vec<Problem>) -> Region {
    let mut ink = layers::showing(layers, |layer| !layer.is_white());
    if ink.loops.is_empty() {
        ink = layers::showing(layers, Layer::is_white);
    } else if layers.iter().any(Layer::is_white) {
        warnings.push(
            Problem::new("white was taken for bare paper, so it is not part of the outline")
                .help("give another colour to what should be solid"),
        );
    }
    let whole = ink.area();
    let ink = Region::combine(Operation::Intersection, &[ink, page.clone()]);
    if ink.area() < whole * (1.0 - UNSEEN_SHARE) {
        warnings.push(
            Problem::new("what lies off the page was left out")
                .help("fit the page to the drawing to keep it"),
        );
    }
    if is_only_background(layers, &ink, page) {
        warnings.push(
            Problem::new("the shape at the back covers all the rest, so the outline is only that")
                .help("every colour but white is solid; delete the background, or make it white"),
        );
    }
    ink
}

fn is_only_background(layers: &[Layer], ink: &Region, page: Region) -> bool {
    let mut inked = layers.iter().filter(|layer| !layer.is_white());
    let Some(back) = inked.next() else { return false };
    if inked.all(|layer| layer.colour == back.colour) {
        return false;
    }
    let back = Region::combine(Operation::Intersection, &[back.region.clone(), page]);
    (back.area() - ink.area()).abs() < UNSEEN_SHARE * ink.area()
}
