//! The text of the helpers that round boxes, cylinders and polygons. At a right angle a chamfer is
//! a fillet of four segments to the turn, so the solids need no helpers of their own for it.

/// [`BOX`], for a call that names no edges.
pub const WHOLE_BOX: &str = r#"
// A box with every edge rounded, or chamfered if $fn is 4.
module NAME(size, center = false, r) {
    s = is_list(size) ? size : [size, size, size];
    n = ceil($fn / 4);
    assert(r > 0 && 2 * r <= min(s) + TOLERANCE, "the rounding does not fit");
    corner = [for (j = [0 : n], k = [0 : j == n ? 0 : n]) let (a = 90 * j / n, b = 90 * k / n)
        s / 2 + r * [cos(a) * cos(b) - 1, cos(a) * sin(b) - 1, sin(a) - 1]];
    points = [for (x = [-1, 1], y = [-1, 1], z = [-1, 1], p = corner)
        [x * p.x, y * p.y, z * p.z] + (center ? 0 : 0.5) * s];
    hull() polyhedron(points, [for (i = [2 : len(points) - 1]) [i - 2, i - 1, i]]);
}
"#;

/// Takes the arguments of `cube`.
pub const BOX: &str = r#"
// A box with rounded edges, or chamfered ones if $fn is 4. An edge is taken if all the
// words of some list in `edges` hold of it.
module NAME(size, center = false, r, edges = [[]]) {
    s = is_list(size) ? size : [size, size, size];
    n = ceil($fn / 4);
    axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
    names = [["left", "x", "right"], ["front", "y", "back"], ["bottom", "z", "top"]];
    function holds(word, e) = word == "convex"
        || [for (i = [0 : 2]) if (word == names[i][e[i] + 1]) 1] != [];
    // 1 if the edge from the corner c along the axis i is taken.
    function taken(c, i) = let (e = c - c[i] * axes[i])
        [for (words = edges) if ([for (w = words) if (!holds(w, e)) 1] == []) 1] != [] ? 1 : 0;
    // The points of a corner whose edges t are taken, as depths below its faces, in radii.
    function depths(t) = let (count = t * [1, 1, 1], ones = [1, 1, 1])
        count == 0 ? [[0, 0, 0]] : [for (j = [0 : n])
            let (u = 1 - cos(90 * j / n), v = 1 - sin(90 * j / n))
            if (count == 1) (t.x == 1 ? [0, u, v] : t.y == 1 ? [u, 0, v] : [u, v, 0])
            else if (count == 2) u * t + v * (ones - t)
            else for (k = [0 : j == n ? 0 : n])
                [1 - (1 - u) * cos(90 * k / n), 1 - (1 - u) * sin(90 * k / n), v]];
    // 1 if the face at the corner c across the axis i is cut back there.
    function cut(c, i) = max(taken(c, (i + 1) % 3), taken(c, (i + 2) % 3));
    corners = [for (x = [-1, 1], y = [-1, 1], z = [-1, 1]) [x, y, z]];
    needed = [for (c = corners, i = [0 : 2])
        r * (cut(c, i) + cut(c - 2 * c[i] * axes[i], i)) - s[i]];
    assert(r > 0 && max(needed) <= TOLERANCE, "the rounding does not fit");
    points = [for (c = corners, d = depths([for (i = [0 : 2]) taken(c, i)]))
        [for (i = [0 : 2]) c[i] * (s[i] / 2 - r * d[i]) + (center ? 0 : s[i] / 2)]];
    hull() polyhedron(points, [for (i = [2 : len(points) - 1]) [i - 2, i - 1, i]]);
}
"#;

/// Takes the arguments of [`BOX`], whose `edges` are its upright ones.
pub const SLAB: &str = r#"
// A box with upright edges of radius r, and then its [bottom, top] rim rounded by `rim`.
module NAME(size, center = false, r, rim, ends, rim_segments) {
    s = is_list(size) ? size : [size, size, size];
    n = ceil($fn / 4);
    m = ceil(rim_segments / 4);
    assert(2 * r <= min(s.x, s.y) + TOLERANCE, "the rounding does not fit");
    assert(rim > 0 && rim <= r && rim * (ends[0] + ends[1]) <= s.z + TOLERANCE,
        "the rounding of the rim does not fit");
    points = [for (end = [0, 1], j = [0 : m * ends[end]], x = [-1, 1], y = [-1, 1], k = [0 : n])
        let (out = r - rim * (1 - cos(90 * j / m)), depth = ends[end] * rim * (1 - sin(90 * j / m)))
        [x * (s.x / 2 - r + out * cos(90 * k / n)), y * (s.y / 2 - r + out * sin(90 * k / n)),
            (2 * end - 1) * (s.z / 2 - depth)] + (center ? 0 : 0.5) * s];
    hull() polyhedron(points, [for (i = [2 : len(points) - 1]) [i - 2, i - 1, i]]);
}
"#;

/// Takes the arguments of `cylinder`.
pub const CYLINDER: &str = r#"
// A cylinder whose [bottom, top] rim is rounded by `rim`, or chamfered with 4 segments.
module NAME(r, d, h, center = false, rim, ends, rim_segments) {
    radius = is_undef(r) ? d / 2 : r;
    m = ceil(rim_segments / 4);
    across = rim / cos(180 / $fn);
    assert(rim > 0 && across <= radius + TOLERANCE && rim * (ends[0] + ends[1]) <= h + TOLERANCE,
        "the rounding does not fit");
    points = [for (end = [0, 1], j = [0 : m * ends[end]], k = [1 : $fn]) let (
        out = max(0, radius - across * (1 - cos(90 * j / m))),
        depth = ends[end] * rim * (1 - sin(90 * j / m))
    ) [out * cos(360 * k / $fn), out * sin(360 * k / $fn),
        (2 * end - 1) * (h / 2 - depth) + (center ? 0 : h / 2)]];
    hull() polyhedron(points, [for (i = [2 : len(points) - 1]) [i - 2, i - 1, i]]);
}
"#;

/// Takes the arguments of `square`.
pub const RECTANGLE: &str = "\
function NAME(size, center = false) = [for (c = [[0, 0], [1, 0], [1, 1], [0, 1]])
    [c.x * size.x, c.y * size.y] - (center ? 0.5 : 0) * size];
";

/// Takes the points of `polygon`.
pub const POLYGON: &str = r#"
// A polygon with rounded or chamfered corners. A corner turns by more than 35 degrees,
// and is taken if all the words of some list in `edges` hold of it. `next` is the
// [r, edges, chamfer, $fn] of a second rounding.
module NAME(points, r, edges = [[]], chamfer = false, next) {
    n = len(points);
    function at(ring, i) = ring[(i + len(ring)) % len(ring)];
    function side(i) = at(points, i + 1) - at(points, i);
    function turn(i) = atan2(cross(side(i - 1), side(i)), side(i - 1) * side(i));
    hand = sign([for (p = points) 1] * [for (i = [0 : n - 1]) cross(points[i], side(i))]);
    function outermost(p, way) = p * way >= max(points * way) - 1e-7;
    function holds(word, i) = word == "convex" ? turn(i) * hand > 0
        : word == "concave" ? turn(i) * hand < 0 : word == "z" || outermost(points[i],
            word == "left" ? [-1, 0] : word == "right" ? [1, 0]
            : word == "top" || word == "back" ? [0, 1] : [0, -1]);
    function taken(i) = abs(turn(i)) > 35 + 1e-9
        && [for (words = edges) if ([for (w = words) if (!holds(w, i)) 1] == []) 1] != [];
    reach = [for (i = [0 : n - 1]) !taken(i) ? 0 : chamfer ? r : r * tan(abs(turn(i)) / 2)];
    function corner(i) = let (
        u = side(i - 1) / norm(side(i - 1)), v = sign(turn(i)) * [-u.y, u.x],
        from = points[i] - reach[i] * u, a = abs(turn(i)), steps = ceil(a * $fn / 360 - 1e-7)
    ) reach[i] == 0 ? [from] : chamfer ? [from, points[i] + r * side(i) / norm(side(i))]
        : [for (j = [0 : steps])
            from + r * (sin(a * j / steps) * u + (1 - cos(a * j / steps)) * v)];
    function parts(a, b, c, d) = cross(b - a, c - a) * cross(b - a, d - a) < -1e-12;
    function crosses(ring) = [for (i = [1 : len(ring) - 1], j = [0 : i - 1]) let (
        a = ring[i], b = at(ring, i + 1), c = ring[j], d = ring[j + 1]
    ) if (parts(a, b, c, d) && parts(c, d, a, b)) 1] != [];
    assert(min([for (i = [0 : n - 1]) norm(side(i))]) > 0 && !crosses(points),
        "a polygon that is rounded must not cross itself or repeat a point");
    rounded = [for (i = [0 : n - 1]) each corner(i)];
    assert(max([for (i = [0 : n - 1]) reach[i] + at(reach, i + 1) - norm(side(i))]) <= 1e-7
        && r > 0 && !crosses(rounded), "the rounding does not fit");
    distinct = [for (i = [0 : len(rounded) - 1])
        if (norm(rounded[i] - at(rounded, i + 1)) > 1e-7) rounded[i]];
    if (is_undef(next)) polygon(distinct);
    else NAME(distinct, next[0], next[1], next[2], $fn = next[3]);
}
"#;
