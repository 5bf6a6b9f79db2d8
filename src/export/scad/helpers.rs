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
}

impl Helper {
    pub const ALL: [Self; 6] =
        [Self::Segments, Self::WholeQuotient, Self::Truncate, Self::Rod, Self::Torus, Self::Revolve];

    pub fn name(self) -> &'static str {
        match self {
            Self::Segments => "segments",
            Self::WholeQuotient => "idiv",
            Self::Truncate => "trunc",
            Self::Rod => "rod",
            Self::Torus => "torus",
            Self::Revolve => "revolve",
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
        };
        text.replace("TOLERANCE", &spell::number(tolerance)).replace("NAME", name) + "\n"
    }
}
