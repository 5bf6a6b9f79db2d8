//! Small definitions that give OpenSCAD burin's meaning. A file gets only those that it uses.

use super::spell;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Helper {
    Segments,
    WholeQuotient,
    Truncate,
    Rod,
    Torus,
    Revolve,
    Translation,
    Rotation,
    Scaling,
    Reflection,
}

impl Helper {
    pub const ALL: [Self; 10] = [
        Self::Segments,
        Self::WholeQuotient,
        Self::Truncate,
        Self::Rod,
        Self::Torus,
        Self::Revolve,
        Self::Translation,
        Self::Rotation,
        Self::Scaling,
        Self::Reflection,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Segments => "segments",
            Self::WholeQuotient => "idiv",
            Self::Truncate => "trunc",
            Self::Rod => "rod",
            Self::Torus => "torus",
            Self::Revolve => "revolve",
            Self::Translation => "translation",
            Self::Rotation => "rotation",
            Self::Scaling => "scaling",
            Self::Reflection => "reflection",
        }
    }

    /// The definition, under the name `name`.
    pub fn definition(self, name: &str, tolerance: f64) -> String {
        let text = match self {
            Self::Segments => {
                "// The fewest sides, in fours, that stay within TOLERANCE mm of a circle of radius r.\n\
                 function NAME(r) = min([for (n = [12:4:356]) if (r * (1 - cos(180 / n)) <= TOLERANCE) n, 360]);"
            }
            Self::WholeQuotient => {
                "// Division of whole numbers, which cuts toward zero.\nfunction NAME(a, b) = (a - a % b) / b;"
            }
            Self::Truncate => "function NAME(x) = x < 0 ? ceil(x) : floor(x);",
            Self::Rod => {
                "// A cylinder from the origin to the point v.\nmodule NAME(v, r)\n    \
                 rotate([0, atan2(norm([v.x, v.y]), v.z), atan2(v.y + 0, v.x + 0)]) cylinder(r = r, h = norm(v));"
            }
            Self::Torus => {
                "module NAME(r, R, tube_segments, ring_segments)\n    \
                 rotate(180) rotate_extrude($fn = ring_segments) translate([R, 0]) circle(r, $fn = tube_segments);"
            }
            Self::Revolve => {
                "// Turns from +X in ceil(n * angle / 360) steps. OpenSCAD 2021 would round that count down.\n\
                 module NAME(angle, n) {\n    \
                 steps = ceil(n * abs(angle) / 360);\n    \
                 sides = version_num() < 20220000 ? ceil(steps * 360 / abs(angle) + 1e-9) : n;\n    \
                 if (abs(angle) == 360) rotate(180) rotate_extrude($fn = n) children();\n    \
                 else rotate_extrude(angle = angle, $fn = sides) children();\n}"
            }
            Self::Translation => {
                "function NAME(v) = [[1, 0, 0, v.x], [0, 1, 0, v.y], [0, 0, 1, v.z], [0, 0, 0, 1]];"
            }
            Self::Rotation => {
                "// The matrix of rotate(a): about X, then Y, then Z.\nfunction NAME(a) =\n    \
                 [[cos(a.z), -sin(a.z), 0, 0], [sin(a.z), cos(a.z), 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]] *\n    \
                 [[cos(a.y), 0, sin(a.y), 0], [0, 1, 0, 0], [-sin(a.y), 0, cos(a.y), 0], [0, 0, 0, 1]] *\n    \
                 [[1, 0, 0, 0], [0, cos(a.x), -sin(a.x), 0], [0, sin(a.x), cos(a.x), 0], [0, 0, 0, 1]];"
            }
            Self::Scaling => {
                "function NAME(v) = [[v.x, 0, 0, 0], [0, v.y, 0, 0], [0, 0, v.z, 0], [0, 0, 0, 1]];"
            }
            Self::Reflection => {
                "// The matrix of mirror(v).\nfunction NAME(v) = let (n = [v.x, v.y, v.z, 0])\n    \
                 [for (i = [0 : 3]) [for (j = [0 : 3]) (i == j ? 1 : 0) - 2 * n[i] * n[j] / (n * n)]];"
            }
        };
        text.replace("TOLERANCE", &spell::number(tolerance))
            .replace("NAME", name)
            + "\n"
    }
}
