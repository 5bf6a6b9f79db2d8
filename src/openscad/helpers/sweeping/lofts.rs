//! The text of the helpers that join outlines at several heights.

/// Takes outlines whose loops are in the same order.
pub const LOFT: &str = r#"
// A solid with straight walls between outlines at several heights.
module NAME(outlines, heights) {
    top = len(outlines) - 1;
    assert(top >= 1 && len(heights) == top + 1, "a loft needs two outlines, and a height for each");
    levels = heights[1] > heights[0] ? [each [0 : top]] : [each [top : -1 : 0]];
    assert(min([for (i = [1 : top]) heights[levels[i]] - heights[levels[i - 1]]]) > 1e-7,
        "the heights of a loft must keep rising or keep falling");
    kinds = [for (outline = outlines) [for (loop = outline) sign(@signed_area(loop))]];
    assert(kinds[0] != [] && kinds == [for (outline = outlines) kinds[0]],
        "the outlines of a loft must have the same loops");
    module body(k) {
        loops = [for (level = levels) outlines[level][k]];
        starts = [for (i = 0, s = 0; i <= top; s = s + len(loops[i]), i = i + 1) s];
        walls = [for (i = [1 : top]) let (
            pairs = [for (pair = @rungs(loops[i - 1], loops[i])) pair + [starts[i - 1], starts[i]]]
        ) for (j = [1 : len(pairs)]) let (now = pairs[j - 1], next = pairs[j % len(pairs)])
            [now[0], now[1], next[0] == now[0] ? next[1] : next[0]]];
        caps = [for (end = [0, top]) let (n = len(loops[end]), way = end == 0 ? 1 : -1)
            [for (i = [0 : n - 1]) starts[end] + (n + way * kinds[0][k] * i) % n]];
        polyhedron([for (i = [0 : top], p = loops[i]) [p.x, p.y, heights[levels[i]]]],
            concat(walls, caps), convexity = 10);
    }
    // A hole that is larger than a piece is not in it.
    areas = [for (loop = outlines[0]) @signed_area(loop)];
    for (k = [0 : len(areas) - 1]) if (areas[k] > 0) difference() {
        body(k);
        for (j = [0 : len(areas) - 1]) if (areas[j] < 0 && -areas[j] < areas[k]) body(j);
    }
}
"#;

/// Takes two loops that run the same way round.
pub const RUNGS: &str = "\
// The edges between two loops, counter-clockwise, as pairs of their points' numbers. With both
// fitted to one square, the sum of the squared lengths is the least (dynamic time warping).
function NAME(below, above) = let (
    order = [for (loop = [below, above]) @from_corner(loop, sign(@signed_area(loop)))],
    a = @fitted([for (i = order[0]) below[i]], below),
    b = @fitted([for (j = order[1]) above[j]], above),
    n = len(a),
    m = len(b),
    // Costs are whole numbers, so that ties are exact.
    cost = function (v) round(1e8 * (v * v)),
    direction = function (v) v / max(norm(v), 1e-30),
    headings = [for (p = [a, b]) let (last = len(p) - 1) [for (i = [0 : last]) direction(
        direction(p[i == last ? 0 : i + 1] - p[i]) + direction(p[i] - p[i == 0 ? last : i - 1]))]],
    // It starts where the loops are nearest, and run most alike.
    starts = [for (i = [0 : n - 1], j = [0 : m - 1])
        cost(a[i] - b[j]) + cost(headings[0][i] - headings[1][j])],
    start = search(min(starts), starts)[0],
    i0 = floor(start / m),
    j0 = start % m,
    // least[i + 1][j + 1] is the cost of going i steps round one loop and j round the other.
    least = [
        for (i = 0, row = [0, for (j = [0 : m]) 1 / 0]; i <= n + 1; row = [
            for (j = 0, sum = 1 / 0; j <= m + 1; sum = j > m ? 0
                : min(row[j], row[j + 1], sum) + cost(a[(i0 + i) % n] - b[(j0 + j) % m]),
                j = j + 1) sum
        ], i = i + 1) row
    ],
    back = function (at) let (
        costs = [least[at.x][at.y], least[at.x][at.y + 1], least[at.x + 1][at.y]]
    ) at - [[1, 1], [1, 0], [0, 1]][search(min(costs), costs)[0]],
    pairs = [for (at = [n, m]; at.x >= 0; at = back(at))
        [order[0][(i0 + at.x) % n], order[1][(j0 + at.y) % m]]]
) [
    for (k = [len(pairs) - 1 : -1 : 1]) let (now = pairs[k], next = pairs[k - 1]) each [now,
        // A step along both loops is creased outward.
        if (now[0] != next[0] && now[1] != next[1])
            cross(below[next[0]] - below[now[0]], above[next[1]] - above[now[1]]) <= 0
                ? [now[0], next[1]] : [next[0], now[1]]]
];
";

/// Takes two lists of points.
pub const FITTED: &str = "\
// Points, moved and stretched so that the bounds of `whole` go from -1 to 1.
function NAME(points, whole) = let (xs = whole * [1, 0], ys = whole * [0, 1]) [for (p = points) [
    (2 * p.x - min(xs) - max(xs)) / (max(xs) - min(xs)),
    (2 * p.y - min(ys) - max(ys)) / (max(ys) - min(ys))
]];
";

/// Takes the outlines of [`LOFT`]. It looks for crossings at eleven heights between each two.
pub const UNTANGLED: &str = r#"
// The outlines of a loft, with their long sides cut up if its walls would otherwise cross.
function NAME(outlines) = let (
    crosses = function (levels) [
        for (i = [1 : 1 : len(levels) - 1]) let (below = levels[i - 1], above = levels[i])
        if (below != above && len(below) == len(above)) let (
            edges = [for (k = [0 : len(below) - 1])
                [for (pair = @rungs(below[k], above[k])) [below[k][pair[0]], above[k][pair[1]]]]]
        ) for (t = [0.01, each [0.1 : 0.1 : 0.95], 0.99])
        if (@is_tangled([for (loop = edges) [for (edge = loop) [1 - t, t] * edge]])) i
    ] != []
) !crosses(outlines) ? outlines : let (
    finer = [for (outline = outlines) let (
        points = [for (loop = outline) each loop],
        size = [for (axis = [[1, 0], [0, 1]]) max(points * axis) - min(points * axis)]
    ) @subdivided(outline, norm(size) / 48)]
) assert(!crosses(finer), "the walls of this loft pass through each other") finer;
"#;

/// Takes the outlines of [`LOFT`], with their loops in any order.
pub const PAIRED: &str = r#"
// The outlines of a loft, with the loops of each in the order of those that they lead on from.
// The pairs that are most alike in place and size are settled first.
function NAME(outlines) = let (
    extents = function (outline) [for (loop = outline)
        let (p = @fitted(loop, [for (other = outline) each other]), x = p * [1, 0], y = p * [0, 1])
        [min(x), min(y), max(x), max(y)]],
    best = function (pairs) let (costs = pairs * [0, 0, 1]) pairs[search(min(costs), costs)[0]],
    following = function (below, above) let (
        a = extents(below),
        b = extents(above),
        pairs = [for (i = [0 : len(a) - 1], j = [0 : len(b) - 1])
            if (@signed_area(below[i]) * @signed_area(above[j]) > 0) [i, j, norm(a[i] - b[j])]],
        settled = [for (left = pairs; left != []; left = let (taken = best(left))
            [for (pair = left) if (pair[0] != taken[0] && pair[1] != taken[1]) pair]) best(left)]
    ) assert(len(settled) == len(a) && len(a) == len(b),
        "the outlines of a loft must have the same loops")
        [for (i = [0 : len(a) - 1], pair = settled) if (pair[0] == i) above[pair[1]]],
    n = len(outlines)
) [
    for (i = 1, outline = outlines[0]; i <= n;
        outline = i < n ? following(outline, outlines[i]) : [], i = i + 1) outline
];
"#;
