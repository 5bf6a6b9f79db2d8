//! The helpers that set text from a table of glyphs, and that find bounds.
//!
//! They do in OpenSCAD what `model::text` does, step for step, so that both give the same points.

use super::{Helper, Source};

/// One of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lettering {
    /// The module that draws a text.
    Draw,
    /// The corners of what [`Self::Draw`] draws, given the same arguments.
    Bounds,
    Typeset,
    PlaceLine,
    GlyphAt,
    Flatten,
    /// The greatest of a list that may be empty.
    Greatest,
}

impl Lettering {
    pub(super) fn source(self) -> Source {
        use Helper::Lettering as Own;
        let (name, text, needs): (_, _, &[Helper]) = match self {
            Self::Draw => ("lettering", DRAW, &[Own(Self::Typeset)]),
            Self::Bounds => ("lettering_bounds", BOUNDS, &[Own(Self::Typeset)]),
            Self::Typeset => ("typeset", TYPESET, &[Own(Self::PlaceLine), Own(Self::Flatten)]),
            Self::PlaceLine => ("place_line", PLACE_LINE, &[Own(Self::GlyphAt)]),
            Self::GlyphAt => ("glyph_at", GLYPH_AT, &[]),
            Self::Flatten => ("flatten_contour", FLATTEN, &[]),
            Self::Greatest => ("greatest", GREATEST, &[]),
        };
        Source { name, text, needs }
    }
}

const DRAW: &str = r#"
// Like text(), but from the table of glyphs `font`, so that none has to be installed.
module NAME(string, size, font, align = "left", spacing = 1)
    for (rings = @typeset(string, size, font, align, spacing))
        polygon([for (ring = rings) each ring],
            [for (i = 0, n = 0; i < len(rings); n = n + len(rings[i]), i = i + 1)
                [each [n : n + len(rings[i]) - 1]]]);
"#;

const BOUNDS: &str = r#"
// The lower left and upper right corners of a text. Both are the origin if it is blank.
function NAME(string, size, font, align = "left", spacing = 1) = let (
    points = [for (rings = @typeset(string, size, font, align, spacing)) each rings[0]],
    xs = [for (p = points) p.x], ys = [for (p = points) p.y]
) points == [] ? [[0, 0], [0, 0]] : [[min(xs), min(ys)], [max(xs), max(ys)]];
"#;

const TYPESET: &str = r#"
// The shapes of a text, each as its outer ring of points and then those of its holes.
function NAME(string, size, font, align, spacing) = let (
    unit = size / 0.72 / font[0][1],
    slack = min(TOLERANCE, size / 200) / unit,
    ends = [-1, for (i = [0 : 1 : len(string) - 1]) if (string[i] == "\n") i, len(string)]
) [for (row = [0 : len(ends) - 2])
    let (line = [for (i = [ends[row] + 1 : 1 : ends[row + 1] - 1]) string[i]])
    for (placed = @place_line(line, font, align, spacing), part = placed[1])
    for (shape = is_string(part) ? [for (g = font) if (g[0] == part) each g[4]] : [part])
        [for (contour = shape) [for (p = @flatten_contour(contour, slack))
            unit * (p + [placed[0], -row * font[0][2]])]]];
"#;

const PLACE_LINE: &str = r#"
// The [x, shapes] of each glyph of a line. Letters of unlike scripts are not kerned.
function NAME(line, font, align, spacing) = line == [] ? [] : let (
    glyphs = [for (i = 0; i < len(line); i = i + len(@glyph_at(line, i, font, spacing)[0]))
        @glyph_at(line, i, font, spacing)],
    last = len(glyphs) - 1,
    advances = [for (i = [0 : last]) let (
        next = glyphs[min(i + 1, last)],
        script = [for (j = [i : -1 : 0]) if (glyphs[j][2] > 0) glyphs[j][2], next[2]][0],
        kerning = [for (pairs = glyphs[i][3], key = [each pairs[1], each pairs[2]])
            if (key == next[0]) pairs[0], 0][0]
    ) glyphs[i][1] + (i < last && (next[2] == 0 || next[2] == script) ? kerning : 0)],
    xs = [for (i = 0, x = 0; i <= last; x = x + spacing * advances[i], i = i + 1) x],
    shift = (xs[last] + advances[last]) * (align == "center" ? 0.5 : align == "right" ? 1 : 0)
) [for (i = [0 : last]) [xs[i] - shift, glyphs[i][4]]];
"#;

const GLYPH_AT: &str = r#"
// The glyph that starts at line[i]. Ligatures are used only at the font's own spacing.
function NAME(line, i, font, spacing) = let (
    fits = [for (g = font) if (g[0][0] == line[i] && (spacing == 1 || len(g[0]) == 1))
        if ([each g[0]] == [for (k = [0 : len(g[0]) - 1]) line[i + k]]) g]
) assert(fits != [], str("this file has no glyph for '", line[i],
    "': to add it, convert the script again with a text that has it")) fits[0];
"#;

const FLATTEN: &str = r#"
// A contour as points. Each step is a line or a Bezier curve, given by its control points.
function NAME(contour, tolerance) = [contour[0], for (i = [1 : len(contour) - 1]) let (
    before = contour[i - 1], step = contour[i], degree = len(step) / 2,
    controls = [[before[len(before) - 2], before[len(before) - 1]],
        for (k = [0 : degree - 1]) [step[2 * k], step[2 * k + 1]]],
    bend = max([0, for (k = [2 : 1 : degree])
        norm(controls[k - 2] - 2 * controls[k - 1] + controls[k])]),
    n = min(64, max(1, ceil(sqrt(degree * (degree - 1) * bend / (8 * tolerance)))))
) for (j = [1 : n]) let (t = j / n, u = 1 - t)
    [[u, t], [u * u, 2 * u * t, t * t], [u * u * u, 3 * u * u * t, 3 * u * t * t, t * t * t]]
        [degree - 1] * controls];
"#;

const GREATEST: &str = "\
function NAME(numbers) = numbers == [] ? 0 : max(numbers);
";
