//! Small definitions that give OpenSCAD burin's meaning. A file gets only those that it uses.
//!
//! In the text of one, `NAME` stands for its own name, `@other` for that of a helper which it
//! needs, and `TOLERANCE` for the file's setting of that. The script may have taken any of them.

mod lettering;
mod rounding;
mod sweeping;

pub use lettering::Lettering;
pub use sweeping::Sweeping;

/// A function or a module whose text is fixed, but for its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Helper {
    Segments,
    WholeQuotient,
    Truncate,
    Rod,
    Torus,
    Polyhedron,
    Revolve,
    Twist,
    Translation,
    Rotation,
    Scaling,
    Reflection,
    AxialRotation,
    Unit,
    Steps,
    Spaced,
    Sum,
    Reverse,
    RoundedBox,
    WhollyRoundedBox,
    RoundedSlab,
    RoundedCylinder,
    RoundedPolygon,
    Rectangle,
    Lettering(Lettering),
    Sweeping(Sweeping),
}

/// How a helper is defined.
struct Source {
    name: &'static str,
    text: &'static str,
    /// The helpers that `text` calls.
    needs: &'static [Helper],
}

impl Helper {
    /// The name that it has unless the script has taken that.
    pub fn name(self) -> &'static str {
        self.source().name
    }

    /// A shorter one that needs nothing more and does the same, for a call that `gives` only some
    /// of the arguments. Otherwise itself.
    pub fn simplest_for(self, gives: impl Fn(&str) -> bool) -> Self {
        match self {
            Self::RoundedBox if !gives("edges") => Self::WhollyRoundedBox,
            _ => self,
        }
    }

    /// The helpers that it calls.
    pub fn needs(self) -> &'static [Self] {
        self.source().needs
    }

    /// Whether its own text reads the file's tolerance.
    pub fn reads_tolerance(self) -> bool {
        self.source().text.contains("TOLERANCE")
    }

    /// The definition. `name_of` gives the name of each helper in it, and `tolerance` is a name.
    pub fn definition(self, tolerance: &str, mut name_of: impl FnMut(Self) -> String) -> String {
        let mut text = self.source().text.trim_start().to_owned();
        for &needed in self.needs() {
            text = text.replace(&format!("@{}(", needed.name()), &(name_of(needed) + "("));
        }
        text.replace("NAME", &name_of(self)).replace("TOLERANCE", tolerance)
    }

    fn source(self) -> Source {
        let (name, text) = match self {
            Self::Segments => ("segments", SEGMENTS),
            Self::WholeQuotient => ("idiv", WHOLE_QUOTIENT),
            Self::Truncate => ("trunc", TRUNCATE),
            Self::Rod => ("rod", ROD),
            Self::Torus => ("torus", TORUS),
            Self::Polyhedron => ("solid", POLYHEDRON),
            Self::Revolve => ("revolve", REVOLVE),
            Self::Twist => ("twisted_extrude", TWIST),
            Self::Translation => ("translation", TRANSLATION),
            Self::Rotation => ("rotation", ROTATION),
            Self::Scaling => ("scaling", SCALING),
            Self::Reflection => ("reflection", REFLECTION),
            Self::AxialRotation => ("axial_rotation", AXIAL_ROTATION),
            Self::Unit => ("unit", UNIT),
            Self::Steps => ("steps", STEPS),
            Self::Spaced => ("spaced", SPACED),
            Self::Sum => ("sum", SUM),
            Self::Reverse => ("reverse", REVERSE),
            Self::RoundedBox => ("rounded_box", rounding::BOX),
            Self::WhollyRoundedBox => ("rounded_box", rounding::WHOLE_BOX),
            Self::RoundedSlab => ("rounded_slab", rounding::SLAB),
            Self::RoundedCylinder => ("rounded_cylinder", rounding::CYLINDER),
            Self::RoundedPolygon => ("rounded_polygon", rounding::POLYGON),
            Self::Rectangle => ("rectangle", rounding::RECTANGLE),
            Self::Lettering(helper) => return helper.source(),
            Self::Sweeping(helper) => return helper.source(),
        };
        Source { name, text, needs: &[] }
    }
}

const SEGMENTS: &str = "\
// The fewest sides, in fours, that keep a circle of radius r within the tolerance.
function NAME(r) = min([for (n = [12:4:356]) if (r * (1 - cos(180 / n)) <= TOLERANCE) n, 360]);
";

const WHOLE_QUOTIENT: &str = "\
// Division of whole numbers, which cuts toward zero.
function NAME(a, b) = (a - a % b) / b;
";

const TRUNCATE: &str = "\
function NAME(x) = x < 0 ? ceil(x) : floor(x);
";

const ROD: &str = "\
// A cylinder from the origin to the point v.
module NAME(v, r)
    rotate([0, atan2(norm([v.x, v.y]), v.z), atan2(v.y + 0, v.x + 0)]) cylinder(r = r, h = norm(v));
";

const TORUS: &str = "\
module NAME(r, R, tube_segments, ring_segments)
    rotate(180) rotate_extrude($fn = ring_segments) translate([R, 0]) \
    circle(r, $fn = tube_segments);
";

const POLYHEDRON: &str = "\
// A polyhedron whose faces go anticlockwise, seen from outside. Convex faces are cut into
// triangles, since OpenSCAD 2021 can lose a solid whose faces are flat only but for rounding.
module NAME(points, faces) {
    function side(f, i) = points[f[(i + 1) % len(f)]] - points[f[i % len(f)]];
    function turn(f, i) = cross(side(f, i), side(f, i + 1));
    function is_convex(f) = let (first = turn(f, 0))
        min([for (i = [0 : len(f) - 1]) turn(f, i) * first]) > 1e-9 * first * first + 1e-24;
    polyhedron(points, [for (f = faces)
        if (is_convex(f)) each [for (i = [2 : len(f) - 1]) [f[i], f[i - 1], f[0]]]
        else [for (i = [len(f) - 1 : -1 : 0]) f[i]]]);
}
";

const REVOLVE: &str = "\
// Turns from +X in ceil(n * angle / 360) steps. OpenSCAD 2021 would round that count down.
module NAME(angle, n) {
    steps = ceil(n * abs(angle) / 360);
    sides = version_num() < 20220000 ? ceil(steps * 360 / abs(angle) + 1e-9) : n;
    if (abs(angle) == 360) rotate(180) rotate_extrude($fn = n) children();
    else rotate_extrude(angle = angle, $fn = sides) children();
}
";

const TWIST: &str = "\
// A whole turn back in each slice moves no point, but creases a wall with equal diagonals the
// other way, as burin does. With $fn = 3, newer versions do not subdivide the outline.
module NAME(height, twist, slices, scale = 1, center = false)
    linear_extrude(height = height, twist = twist - sign(twist) * 360 * slices, slices = slices,
        scale = scale, center = center, $fn = 3) children();
";

const TRANSLATION: &str = "\
function NAME(v) = [[1, 0, 0, v.x], [0, 1, 0, v.y], [0, 0, 1, v.z], [0, 0, 0, 1]];
";

const ROTATION: &str = "\
// The matrix of rotate(a): about X, then Y, then Z.
function NAME(a) =
    [[cos(a.z), -sin(a.z), 0, 0], [sin(a.z), cos(a.z), 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]] *
    [[cos(a.y), 0, sin(a.y), 0], [0, 1, 0, 0], [-sin(a.y), 0, cos(a.y), 0], [0, 0, 0, 1]] *
    [[1, 0, 0, 0], [0, cos(a.x), -sin(a.x), 0], [0, sin(a.x), cos(a.x), 0], [0, 0, 0, 1]];
";

const SCALING: &str = "\
function NAME(v) = [[v.x, 0, 0, 0], [0, v.y, 0, 0], [0, 0, v.z, 0], [0, 0, 0, 1]];
";

const REFLECTION: &str = "\
// The matrix of mirror(v).
function NAME(v) = let (n = [v.x, v.y, v.z, 0])
    [for (i = [0 : 3]) [for (j = [0 : 3]) (i == j ? 1 : 0) - 2 * n[i] * n[j] / (n * n)]];
";

const AXIAL_ROTATION: &str = "\
// The matrix of rotate(a, v).
function NAME(a, v) = let (
    u = v / norm(v), k = [[0, -u.z, u.y, 0], [u.z, 0, -u.x, 0], [-u.y, u.x, 0, 0], [0, 0, 0, 0]]
) [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]] + sin(a) * k + (1 - cos(a)) * k * k;
";

const UNIT: &str = "\
function NAME(v) = v / norm(v);
";

const STEPS: &str = "\
// The numbers a step apart. An end that is reached but for rounding is included, exactly.
function NAME(from, to, by) = let (
    strides = (to - from) / by,
    slack = min(1e-9 + 1e-15 * (abs(from) + abs(to)) / abs(by), 0.25),
    last = floor(strides + slack)
) assert(by != 0 && last >= 0, \"the step must lead to the end\")
    [for (i = [0 : last]) i > 0 && i == last && strides - last <= slack ? to : from + i * by];
";

const SPACED: &str = "\
// So many numbers, evenly spaced from end to end.
function NAME(from, to, count) = assert(count >= 2, \"there must be a number for each end\")
    [for (i = [0 : count - 1]) i == count - 1 ? to : from + (to - from) * i / (count - 1)];
";

const SUM: &str = "\
function NAME(v) = len(v) == 0 ? 0 : [for (item = v) 1] * v;
";

const REVERSE: &str = "\
function NAME(v) = let (items = [for (i = len(v) - 1; i >= 0; i = i - 1) v[i]])
    is_string(v) ? chr([for (letter = items) ord(letter)]) : items;
";
