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
// A polygon as an outline, which is a list of loops of points. It has one unless it crosses itself.
function NAME(points) = let (loop = @corners_of(points), n = len(loop))
    n < 3 ? [] : !@is_star_shaped(loop) ? @combined("union", [[loop]])
    : @signed_area(loop) > 0 ? [loop] : [[for (i = [1 : n]) loop[n - i]]];
"#;

/// Takes a loop. See `Region::canonical`.
pub const CORNERS: &str = "\
// The points at which a loop turns.
function NAME(loop) = [
    for (pair = @sides_of([for (side = @sides_of(loop)) if (norm(side[1] - side[0]) > 1e-7) side]))
    let (u = pair[0][1] - pair[0][0], v = pair[1][1] - pair[1][0])
    if (abs(cross(u, v)) > 1e-9 * norm(u) * norm(v) || u * v < 0) pair[1][0]
];
";

/// Takes an outline of one loop.
pub const ROUNDED: &str = r#"
// An outline with its corners rounded, at n segments to the turn, or else chamfered. A corner
// turns by more than 35 degrees, and is taken if all the words of some list in `edges` hold of it.
function NAME(outline, r, n, edges = [[]]) = let (
    points = assert(len(outline) == 1, "a rounded polygon must not cross itself") outline[0],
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
) assert(r > 0 && min(spare) >= -1e-7, "the rounding does not fit") [@corners_of([
    for (i = [0 : count - 1]) let (
        u = side(i - 1) / norm(side(i - 1)), v = sign(turn(i)) * [-u.y, u.x],
        from = points[i] - cuts[i] * u, a = abs(turn(i))
    ) if (cuts[i] == 0) from
    else if (is_undef(n)) each [from, points[i] + r * side(i) / norm(side(i))]
    else let (steps = ceil(a * n / 360 - 1e-7)) for (j = [0 : steps])
        from + r * (sin(a * j / steps) * u + (1 - cos(a * j / steps)) * v)
])];
"#;

/// Takes the name of a boolean, and outlines whose loops may cross.
pub const COMBINED: &str = r#"
// The "union", "difference" or "intersection" of outlines. The loops of a hole run clockwise.
function NAME(operation, outlines) = let (
    borders = [for (outline = outlines) [for (loop = outline) each @sides_of(loop)]],
    sides = [for (border = borders) each border],
    encloses = function (border, p) len([for (s = border) if ((s[0].y > p.y) != (s[1].y > p.y))
        if ((cross(s[1] - s[0], p - s[0]) > 0) == (s[1].y > p.y)) s]) % 2,
    fills = function (p) let (hits = [for (border = borders) encloses(border, p)])
        operation == "union" ? max(hits) == 1 : operation == "intersection" ? min(hits) == 1
        : hits[0] == 1 && hits * hits == 1,
    // Each side is cut where others meet it. A piece is kept if just one side of it is filled.
    edges = [for (s = sides) let (
        u = s[1] - s[0],
        aside = [-u.y, u.x] * 1e-8 / norm(u),
        gap = 1e-7 / norm(u),
        cuts = [for (t = sides) let (d = (t - [s[0], s[0]]) * aside * 1e8)
            if (min(d) < 1e-9 && max(d) > -1e-9 && abs(d[0] - d[1]) > 1e-9)
            ([d[1], -d[0]] * t / (d[1] - d[0]) - s[0]) * u / (u * u)],
        after = function (a) min([1, for (b = cuts) if (b > a + gap && b < 1 - gap) b])
    ) for (a = 0; a < 1; a = after(a)) let (
        from = s[0] + a * u, to = s[0] + after(a) * u, left = fills((from + to) / 2 + aside)
    ) if (left != fills((from + to) / 2 - aside)) left ? [from, to] : [to, from]]
) [for (loop = @chained(edges)) @corners_of(loop)];
"#;

/// Takes edges of which as many leave each point as come to it, though some may be there twice.
pub const CHAINED: &str = r#"
// Edges, joined end to end into loops that pass through no point twice.
function NAME(edges) = let (
    same = function (p, q) norm(p - q) < 3e-7,
    // A state is [the edges that are left, the path so far, the loop that it has just closed].
    step = function (left, so_far) let (
        path = len(so_far) > 1 ? so_far : [left[0][0]],
        end = path[len(path) - 1],
        next = [for (edge = left) if (same(edge[0], end)) edge[1]][0],
        back = assert(!is_undef(next), "the outline is too fine to trace")
            [for (i = [0 : len(path) - 1]) if (same(path[i], next)) i][0],
        rest = [for (edge = left) if (!same(edge[0], end) || !same(edge[1], next)) edge]
    ) is_undef(back) ? [rest, [each path, next], []]
        : [rest, [for (i = [0 : back]) path[i]], [for (i = [back : len(path) - 1]) path[i]]]
) [
    for (state = [edges, [], []]; !is_undef(state);
        state = state[0] == [] ? undef : step(state[0], state[1]))
    if (len(state[2]) >= 3) state[2]
];
"#;

/// Takes outlines.
pub const HULL: &str = "\
// The convex hull of outlines. From each corner, the next is the point that turns least.
function NAME(outlines) = let (
    points = [for (outline = outlines, loop = outline) each loop],
    least = function (values) points[search(min(values), values)[0]],
    next = function (from, way) least([for (p = points) let (v = p - from)
        norm(v) < 1e-7 ? 360 : atan2(abs(cross(way, v)), way * v) - 1e-9 * norm(v)])
) points == [] ? [] : let (first = least(points * [PI, 1])) [@corners_of([
    for (way = [1, -PI], from = first, to = next(from, way), count = 0;
        count == 0 || (norm(from - first) > 1e-7 && count < len(points));
        way = to - from, from = to, to = next(from, way), count = count + 1) from
])];
";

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
function NAME(outline) = max([0, for (loop = outline, p = loop) abs(p.x)]);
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
// Whether two sides of an outline cross.
function NAME(outline) = len(outline) == 1 && @is_star_shaped(outline[0]) ? false : let (
    sides = [for (loop = outline) each @sides_of(loop)],
    // The line of each side, as what gives the distance of [x, y, 1] from it.
    lines = [for (s = sides) let (u = s[1] - s[0]) [-u.y, u.x, cross(s[0], u)] / norm(u)],
    starts = [for (s = sides) [each s[0], 1]],
    ends = [for (s = sides) [each s[1], 1]],
    straddles = function (i, j) let (d = [starts[i], ends[i]] * lines[j])
        min(d) < -1e-9 && max(d) > 1e-9
) [
    for (j = [1 : len(sides) - 1]) let (a = starts * lines[j], b = ends * lines[j])
    for (i = [0 : j - 1]) if (a[i] * b[i] < 0 && straddles(i, j) && straddles(j, i)) i
] != [];
";
