//! The text of the helpers that make, move and examine outlines as lists of loops.

/// Takes a radius and a count of sides.
pub const CIRCLE: &str = "\
// A circle as an outline, which is a list of loops of points.
function NAME(r, n) = [[for (i = [0 : n - 1]) r * [cos(360 * i / n), sin(360 * i / n)]]];
";

/// Takes the arguments of `square`.
pub const SQUARE: &str = "\
// A rectangle as an outline, which is a list of loops of points.
function NAME(size, center = false) = [[
    for (p = [[0, 0], [size.x, 0], size, [0, size.y]]) center ? p - size / 2 : p
]];
";

/// Takes the points of `polygon`.
pub const POLYGON: &str = r#"
// A polygon as an outline: one counter-clockwise loop, of the points at which it turns.
function NAME(points) = let (
    sides = [for (side = @sides_of(points)) if (norm(side[1] - side[0]) > 1e-7) side],
    corners = [for (pair = @sides_of(sides))
        let (u = pair[0][1] - pair[0][0], v = pair[1][1] - pair[1][0])
        if (abs(cross(u, v)) > 1e-9 * norm(u) * norm(v)) pair[1][0]],
    n = len(corners)
) assert(n >= 3 && !@is_tangled([corners]), "this polygon must not cross or touch itself")
    [@signed_area(corners) > 0 ? corners : [for (i = [1 : n]) corners[n - i]]];
"#;

/// Takes an outline of one loop.
pub const ROUNDED: &str = r#"
// An outline with its corners rounded, at n segments to the turn, or else chamfered. A corner
// turns by more than 35 degrees, and is taken if all the words of some list in `edges` hold of it.
function NAME(outline, r, n, edges = [[]]) = let (
    points = outline[0],
    count = len(points),
    side = function (i) points[(i + 1) % count] - points[(i + count) % count],
    turn = function (i) atan2(cross(side(i - 1), side(i)), side(i - 1) * side(i)),
    outermost = function (i, way) points[i] * way >= max(points * way) - 1e-7,
    holds = function (word, i) word == "convex" ? turn(i) > 0 : word == "concave" ? turn(i) < 0
        : word == "z" || outermost(i, word == "left" ? [-1, 0] : word == "right" ? [1, 0]
            : word == "top" || word == "back" ? [0, 1] : [0, -1]),
    taken = function (i) abs(turn(i)) > 35 + 1e-9
        && [for (words = edges) if ([for (w = words) if (!holds(w, i)) w] == []) words] != [],
    cuts = [for (i = [0 : count - 1]) !taken(i) ? 0 : is_undef(n) ? r : r * tan(abs(turn(i)) / 2)],
    spare = [for (i = [0 : count - 1]) norm(side(i)) - cuts[i] - cuts[(i + 1) % count]]
) assert(r > 0 && min(spare) >= -1e-7, "the rounding does not fit") @polygon_outline([
    for (i = [0 : count - 1]) let (
        u = side(i - 1) / norm(side(i - 1)), v = sign(turn(i)) * [-u.y, u.x],
        from = points[i] - cuts[i] * u, a = abs(turn(i))
    ) if (cuts[i] == 0) from
    else if (is_undef(n)) each [from, points[i] + r * side(i) / norm(side(i))]
    else let (steps = ceil(a * n / 360 - 1e-7)) for (j = [0 : steps])
        from + r * (sin(a * j / steps) * u + (1 - cos(a * j / steps)) * v)
]);
"#;

/// Takes two outlines.
pub const PIERCED: &str = r#"
// An outline with holes in it. Their loops run clockwise.
function NAME(outline, holes) = let (
    loops = concat(outline, [for (hole = holes) [for (i = [1 : len(hole)]) hole[len(hole) - i]]]),
    // How many times the other loops go round the kth.
    windings = [for (k = [len(outline) : 1 : len(loops) - 1]) let (angles = [
        for (j = [0 : len(loops) - 1]) if (j != k) for (side = @sides_of(loops[j]))
        let (a = side[0] - loops[k][0], b = side[1] - loops[k][0]) atan2(cross(a, b), a * b)
    ]) round([for (angle = angles) 1 / 360] * angles)]
) assert(windings == [for (hole = holes) 1] && !@is_tangled(loops),
    "each hole must lie inside the outline, clear of its edge and of the other holes") loops;
"#;

/// Takes the argument of `translate`, and an outline.
pub const TRANSLATED: &str = "\
function NAME(v, outline) = [for (loop = outline) [for (p = loop) p + [v.x, v.y]]];
";

/// Takes the argument of `rotate`, and an outline. One that stays in its plane can only be turned
/// over by the angles about X and Y.
pub const ROTATED: &str = "\
function NAME(a, outline) = let (t = is_list(a) ? [each a, 0] : [0, 0, a]) @transformed([
    [cos(t.z) * cos(t.y), -sin(t.z) * cos(t.x), 0, 0],
    [sin(t.z) * cos(t.y), cos(t.z) * cos(t.x), 0, 0]
], outline);
";

/// Takes the argument of `scale`, and an outline.
pub const SCALED: &str = "\
function NAME(v, outline) = let (k = is_list(v) ? v : [v, v])
    @transformed([[k.x, 0, 0, 0], [0, k.y, 0, 0]], outline);
";

/// Takes the argument of `mirror`, and an outline.
pub const MIRRORED: &str = "\
function NAME(v, outline) = let (n = [v.x, v.y, 0, 0]) norm(n) == 0 ? outline
    : @transformed([[1, 0, 0, 0], [0, 1, 0, 0]] - [n.x * n, n.y * n] * 2 / (n * n), outline);
";

/// Takes the argument of `multmatrix`, and an outline.
pub const TRANSFORMED: &str = "\
// An outline moved by the matrix m. Its loops run the same way round, even if m mirrors them.
function NAME(m, outline) = let (mirrors = m[0][0] * m[1][1] < m[0][1] * m[1][0]) [
    for (loop = outline) [for (i = [1 : len(loop)])
        let (p = loop[mirrors ? len(loop) - i : i - 1]) [m[0], m[1]] * [p.x, p.y, 0, 1]]
];
";

/// Takes an outline.
pub const WIDTH: &str = "\
// How far an outline reaches from x = 0.
function NAME(outline) = max([for (loop = outline, p = loop) abs(p.x)]);
";

/// Takes an outline and a length.
pub const SUBDIVIDED: &str = "\
// An outline with each side cut into equal pieces, of no more than a length.
function NAME(outline, longest) = [for (loop = outline) [
    for (side = @sides_of(loop)) let (n = max(1, ceil(norm(side[1] - side[0]) / longest - 1e-9)))
    for (i = [0 : n - 1]) [1 - i / n, i / n] * side
]];
";

/// Takes a loop. See `Region::canonical`.
pub const FROM_CORNER: &str = "\
// The numbers of a loop's points, from its lower left corner on, or back if `way` is -1.
function NAME(loop, way = 1) =
    let (n = len(loop), along = loop * [PI, 1], first = search(min(along), along)[0])
    [for (i = [0 : n - 1]) (first + way * i + n) % n];
";

/// Takes a loop.
pub const SIDES: &str = "\
// Each item of a loop, with the next.
function NAME(loop) = [for (i = [0 : 1 : len(loop) - 1]) [loop[i], loop[(i + 1) % len(loop)]]];
";

/// Takes a loop.
pub const AREA: &str = "\
// The area of a loop, which is negative if it runs clockwise.
function NAME(loop) = [for (p = loop) 1 / 2] * [for (s = @sides_of(loop)) cross(s[0], s[1])];
";

/// Takes a list of points.
pub const MEAN: &str = "\
function NAME(points) = [for (p = points) 1 / len(points)] * points;
";

/// Takes a loop.
pub const IS_STAR: &str = "\
// Whether a loop goes once round its middle, and never turns back.
function NAME(loop) = let (
    middle = @mean(loop),
    angles = [for (side = @sides_of([for (p = loop) p - middle]))
        atan2(cross(side[0], side[1]), side[0] * side[1])],
    shares = angles / (@mean(angles) < 0 ? -360 : 360)
) min(shares) > 1e-6 && max(shares) < 0.499 && @mean(shares) * len(loop) < 1.5;
";

/// Takes an outline.
pub const IS_TANGLED: &str = "\
// Whether two sides of an outline cross or touch, other than neighbours. With a `slack` below
// zero, touching does not count.
function NAME(outline, slack = 1e-9) = len(outline) == 1 && @is_star_shaped(outline[0]) ? false
: let (
    sides = [for (loop = outline) each @sides_of(loop)],
    ways = [for (side = sides) (side[1] - side[0]) / norm(side[1] - side[0])],
    overlap = function (a, b, axis)
        min(a * axis) <= max(b * axis) + slack && min(b * axis) <= max(a * axis) + slack
) [
    for (i = [1 : len(sides) - 1]) let (a = sides[i], u = ways[i], across = [-u.y, u.x])
    for (j = [0 : i - 1]) let (b = sides[j])
    if (overlap(a, b, across) && overlap(a, b, [-ways[j].y, ways[j].x])
        && (slack < 0 || overlap(a, b, u)) && a[0] != b[1] && a[1] != b[0]) i
] != [];
";
