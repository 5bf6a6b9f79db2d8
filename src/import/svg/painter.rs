//! Walks usvg's tree, and makes a layer of each fill and stroke, cut to its clips and masks.

use super::MM_PER_PIXEL;
use super::curves::{self, Flattener};
use super::layers::{self, Layer, luminance};
use crate::diagnostic::{Problem, Result};
use crate::model::{FillRule, Operation, Region};
use glam::DVec2;
use kurbo::{Affine, Rect, Shape};
use usvg::{ClipPath, Group, Mask, MaskType, Node, Paint, PaintOrder, Path, Stop};

/// Paints one drawing.
pub struct Painter {
    flattener: Flattener,
    /// From pixels down the page to millimetres up it.
    to_page: Affine,
    page: Region,
    /// Each kind once.
    pub warnings: Vec<Problem>,
}

fn affine(transform: usvg::Transform) -> Affine {
    let usvg::Transform { sx, ky, kx, sy, tx, ty } = transform;
    Affine::new([sx, ky, kx, sy, tx, ty].map(f64::from))
}

fn channels(colour: usvg::Color) -> [u8; 3] {
    [colour.red, colour.green, colour.blue]
}

fn common(first: Region, second: Region) -> Region {
    Region::combine(Operation::Intersection, &[first, second])
}

impl Painter {
    /// For a page of `size` millimetres.
    pub fn new(size: DVec2, tolerance: f64) -> Result<Self> {
        let mut flattener = Flattener::new(size.max_element(), tolerance);
        let border = Rect::new(0.0, 0.0, size.x, size.y).to_path(tolerance);
        let page = flattener.fill(&border, Affine::IDENTITY, FillRule::NonZero)?;
        let to_page = Affine::new([MM_PER_PIXEL, 0.0, 0.0, -MM_PER_PIXEL, 0.0, size.y]);
        Ok(Self { flattener, to_page, page, warnings: Vec::new() })
    }

    /// The whole sheet.
    pub fn page(&self) -> Region {
        self.page.clone()
    }

    /// The layers of the drawing, from the back.
    pub fn paint(&mut self, root: &Group) -> Result<Vec<Layer>> {
        self.picture(root, self.to_page)
    }

    /// Layers that are about to be laid on each other.
    fn picture(&mut self, root: &Group, outer: Affine) -> Result<Vec<Layer>> {
        let layers = self.group(root, outer)?;
        curves::allow_crossings(layers.iter().flat_map(|layer| &layer.region.loops))?;
        Ok(layers)
    }

    fn warn(&mut self, what: &str, help: &str) {
        let warning = Problem::new(what).help(help);
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn group(&mut self, group: &Group, outer: Affine) -> Result<Vec<Layer>> {
        let place = outer * affine(group.transform());
        let mut layers = Vec::new();
        for child in group.children() {
            match child {
                Node::Group(inner) => layers.extend(self.group(inner, place)?),
                Node::Path(path) if path.is_visible() => layers.extend(self.path(path, place)?),
                // The audit has warned of bitmaps and text.
                _ => {}
            }
        }
        if !group.filters().is_empty() {
            let what = "a filter, such as a blur or a shadow, was not applied";
            self.warn(what, "the shapes under it are taken as they are");
        }
        if let Some(clip) = group.clip_path() {
            let window = self.clip(clip, place)?;
            self.cut(&mut layers, &window)?;
        }
        if let Some(mask) = group.mask() {
            let window = self.mask(mask, place)?;
            self.cut(&mut layers, &window)?;
        }
        for layer in &mut layers {
            layer.opacity *= group.opacity().get();
        }
        layers.retain(|layer| layer.opacity > 0.0 && !layer.region.loops.is_empty());
        Ok(layers)
    }

    fn cut(&mut self, layers: &mut [Layer], window: &Region) -> Result<()> {
        for layer in layers {
            self.flattener.spend(window.point_count() as usize)?;
            layer.region = common(std::mem::take(&mut layer.region), window.clone());
        }
        Ok(())
    }

    fn clip(&mut self, clip: &ClipPath, place: Affine) -> Result<Region> {
        let layers = self.picture(clip.root(), place * affine(clip.transform()))?;
        let window = layers::showing(&layers, |_| true);
        match clip.clip_path() {
            Some(further) => Ok(common(window, self.clip(further, place)?)),
            None => Ok(window),
        }
    }

    /// Where a mask lets at least half through.
    fn mask(&mut self, mask: &Mask, place: Affine) -> Result<Region> {
        let layers = self.picture(mask.root(), place)?;
        let passed = |layer: &Layer| match mask.kind() {
            MaskType::Luminance => layer.opacity * luminance(layer.colour),
            MaskType::Alpha => layer.opacity,
        };
        if has_gradient(mask.root()) || layers.iter().any(|it| (0.1..0.9).contains(&passed(it))) {
            self.warn("a mask that fades was given a hard edge", "use a clip, to say where");
        }
        let rect = mask.rect();
        let sides = [rect.left(), rect.top(), rect.right(), rect.bottom()];
        let [left, top, right, bottom] = sides.map(f64::from);
        let border = Rect::new(left, top, right, bottom).to_path(1.0);
        let frame = self.flattener.fill(&border, place, FillRule::NonZero)?;
        let window = common(layers::showing(&layers, |layer| passed(layer) >= 0.5), frame);
        match mask.mask() {
            Some(further) => Ok(common(window, self.mask(further, place)?)),
            None => Ok(window),
        }
    }

    fn path(&mut self, path: &Path, place: Affine) -> Result<Vec<Layer>> {
        let curve = curves::widened(path.data());
        let mut layers = Vec::new();
        if let Some(fill) = path.fill() {
            let rule = match fill.rule() {
                usvg::FillRule::NonZero => FillRule::NonZero,
                usvg::FillRule::EvenOdd => FillRule::EvenOdd,
            };
            let region = self.flattener.fill(&curve, place, rule)?;
            layers.push(self.layer(region, fill.paint(), fill.opacity().get()));
        }
        if let Some(pen) = path.stroke() {
            let region = self.flattener.stroke(&curve, place, pen)?;
            layers.push(self.layer(region, pen.paint(), pen.opacity().get()));
        }
        if path.paint_order() == PaintOrder::StrokeAndFill {
            layers.reverse();
        }
        Ok(layers)
    }

    fn layer(&mut self, region: Region, paint: &Paint, opacity: f32) -> Layer {
        let (colour, own_opacity) = match paint {
            Paint::Color(colour) => (channels(*colour), 1.0),
            Paint::LinearGradient(gradient) => strongest(gradient.stops()),
            Paint::RadialGradient(gradient) => strongest(gradient.stops()),
            Paint::Pattern(_) => {
                self.warn("a pattern was taken as solid paint", "convert it to paths");
                ([0; 3], 1.0)
            }
        };
        Layer { region, colour, opacity: opacity * own_opacity }
    }
}

/// The darkest colour that shows in a gradient, and its greatest opacity.
fn strongest(stops: &[Stop]) -> ([u8; 3], f32) {
    let shown = stops.iter().filter(|stop| stop.opacity().get() > 0.0);
    let colours = shown.map(|stop| channels(stop.color()));
    let darkest = colours.min_by(|a, b| luminance(*a).total_cmp(&luminance(*b)));
    let opacity = stops.iter().map(|stop| stop.opacity().get()).fold(0.0, f32::max);
    (darkest.unwrap_or_default(), opacity)
}

fn has_gradient(group: &Group) -> bool {
    group.children().iter().any(|child| match child {
        Node::Group(inner) => has_gradient(inner),
        Node::Path(path) => path.fill().is_some_and(|it| !matches!(it.paint(), Paint::Color(_))),
        _ => false,
    })
}
