//! The text of the helpers that take one outline through a row of frames: sweeps and helices.

/// A sweep along an open path, with no twist and no scale.
pub const SWEEP: &str = "\
// An outline carried along a list of points, with a mitre at each.
module NAME(outline, path) if (outline != []) {
    legs = @path_legs(path);
    first = @leg_frame(outline, legs[0], 0);
    @trail(outline, [first, for (leg = legs) @leg_frame(outline, leg, 1)]);
}
";

/// Any other sweep. A closed one twists by itself, unless its path is flat.
pub const TWISTED_SWEEP: &str = r#"
// An outline carried along a list of points, with a mitre at each. Its twist and its scale are
// spread by length, in steps that stay within the tolerance of the true surface.
module NAME(outline, path, twist = 0, scale = 1, closed = false) if (outline != []) {
    assert(closed ? scale == 1 : scale >= 0, "the scale cannot be negative, or change in a loop");
    legs = @path_legs(path, closed);
    n = len(legs);
    lengths = [for (leg = legs) norm(leg[1])];
    stations = [for (i = 0, s = 0; i <= n; s = s + (i < n ? lengths[i] : 0), i = i + 1) s];
    // A closed path also makes up the angle by which the outline would come back turned.
    left_over = !closed ? 0 : let (
        ahead = legs[0][1] / lengths[0],
        x = @carried(legs[n - 1][2], legs[n - 1][1] / lengths[n - 1], ahead)[0]
    ) atan2(cross(x, legs[0][2][0]) * ahead, x * legs[0][2][0]);
    turn = left_over - twist;

    radians = lengths * abs(turn) / stations[n] * PI / 180;
    widest = max(1, scale) * max([for (loop = outline, p = loop) norm(p)]);
    slices = [for (angle = radians) max(1, ceil(angle / sqrt(4 * TOLERANCE / widest)))];
    steepest = max([for (i = [0 : n - 1]) radians[i] / slices[i]]);
    fine = @subdivided([for (loop = outline) [for (i = @from_corner(loop)) loop[i]]],
        2 * TOLERANCE / steepest / max(1, scale));

    frames = [for (i = [0 : n - 1], slice = [(i == 0 ? 0 : 1) : slices[i]]) let (
        leg = legs[i],
        share = slice / slices[i],
        along = (stations[i] + share * lengths[i]) / stations[n],
        axes = (1 + (scale - 1) * along) * [for (axis = leg[2])
            axis * cos(turn * along) + cross(leg[1] / lengths[i], axis) * sin(turn * along)]
    ) @leg_frame(fine, [leg[0], leg[1], axes, leg[3]], share)];
    ends = [for (frame = [frames[0], frames[len(frames) - 1]])
        [for (loop = fine, p = loop) [p.x, p.y, 1] * frame]];
    assert(!closed || max([for (p = ends[1]) min([for (q = ends[0]) norm(p - q)])]) < 1e-6,
        "the ends of this closed sweep do not meet, after its twist");
    @trail(fine, frames, closed);
}
"#;

/// `revolve` with a pitch that is more than zero.
pub const HELIX: &str = r#"
// An outline turned about Z, as by rotate_extrude, in n steps to the turn. It rises by `pitch` in
// each turn, and is left-handed if the angle is negative.
module NAME(outline, angle = 360, pitch, n) if (outline != []) {
    xs = [for (loop = outline, p = loop) p.x];
    ys = [for (loop = outline, p = loop) p.y];
    assert(angle != 0 && pitch > 0, "a helix needs an angle and a pitch");
    assert(min(xs) > -1e-7 || max(xs) < 1e-7, "the outline must not cross the axis");
    way = sign(min(xs) + max(xs));
    // Walls stop just short of the axis, and are cut narrow enough to stay within the tolerance.
    gap = TOLERANCE / 4;
    fine = [for (loop = outline) [
        for (side = @sides_of([for (p = loop) [way * max(way * p.x, gap), p.y]])) let (
            growth = side[1].x / side[0].x,
            pieces = max(1, min(64, ceil(pitch / n * abs(ln(growth)) / (4 * TOLERANCE))))
        ) for (i = [0 : pieces - 1])
        let (t = i == 0 ? 0 : (pow(growth, i / pieces) - 1) / (growth - 1)) [1 - t, t] * side
    ]];
    steps = max(1, ceil(abs(angle) * n / 360 - 0.001));
    frames = [for (i = [0 : steps]) let (a = i < steps ? sign(angle) * 360 * i / n : angle)
        [[cos(a), sin(a), 0], [0, 0, 1], [0, 0, pitch * abs(a) / 360]]];
    // If the turns may meet, it is made of pieces that are shorter than one, and overlap.
    may_meet = abs(angle) >= 360 && max(ys) - min(ys) > pitch - 1e-5;
    stride = may_meet ? floor(2 * n / 3) : steps;
    for (from = [0 : max(1, stride - 1) : max(0, steps - 2)])
        @skin(fine, frames, from, min(from + stride, steps),
            function (ring, side, a, b) abs(a.x) < abs(b.x));
    // A thin rod fills what is left round the axis.
    on_axis = [for (loop = outline, p = loop) if (abs(p.x) < gap) p.y];
    if (on_axis != []) translate([0, 0, min(on_axis)]) cylinder(r = 0.6 * TOLERANCE,
        h = max(on_axis) - min(on_axis) + pitch * abs(angle) / 360, $fn = 7);
}
"#;

/// Takes points in the plane or in space.
pub const LEGS: &str = r#"
// The straight legs of a path. Each is [start, step, the outline's X and Y, the normals of its
// two mitres]. The outline starts with its Y as near up as can be.
function NAME(path, closed = false) = let (
    p = [for (q = path) [q.x, q.y, len(q) > 2 ? q.z : 0]],
    legs = [for (i = [0 : 1 : len(p) - (closed ? 1 : 2)]) let (step = p[(i + 1) % len(p)] - p[i])
        if (norm(step) > 1e-7) [p[i], step]],
    n = assert(len(legs) >= (closed ? 3 : 1), "the path has too few points") len(legs),
    ahead = [for (leg = legs) leg[1] / norm(leg[1])],
    mitres = [for (i = [0 : n]) let (
        mitre = closed ? ahead[(i + n - 1) % n] + ahead[i % n]
            : ahead[max(i - 1, 0)] + ahead[min(i, n - 1)]
    ) assert(norm(mitre) > 1e-6, "the path turns right back") mitre],
    level = [-ahead[0].y, ahead[0].x, 0],
    first = norm(level) < 1e-9 ? [[1, 0, 0], [0, 1, 0]]
        : [level, cross(ahead[0], level)] / norm(level)
) [
    for (i = 0, axes = first; i < n;
        axes = @carried(axes, ahead[i], ahead[min(i + 1, n - 1)]), i = i + 1)
    [each legs[i], axes, [mitres[i], mitres[i + 1]]]
];
"#;

/// Takes vectors that are square to `from`.
pub const CARRIED: &str = "\
// Axes after the least turn that takes one heading to another.
function NAME(axes, from, to) = [for (v = axes) v - (v * to) / (1 + from * to) * (from + to)];
";

/// Takes one of the legs that [`LEGS`] gives.
pub const LEG_FRAME: &str = r#"
// Where an outline is at a share of a leg, as [X, Y, origin]. It leans from mitre to mitre.
function NAME(outline, leg, share) = let (
    step = leg[1],
    axes = leg[2],
    slants = [for (mitre = leg[3]) -axes * mitre / (step * mitre)],
    lean = [1 - share, share] * slants,
    shortest = 1 + min([for (loop = outline) each loop * (slants[1] - slants[0])])
) assert(shortest * norm(step) > -1e-7, "a bend of the path is too tight for the outline")
    [axes[0] + lean[0] * step, axes[1] + lean[1] * step, leg[0] + share * step];
"#;

/// Takes frames of which each is ahead of the one before, all over the outline.
pub const TRAIL: &str = "\
// The solid that an outline leaves as it goes through frames. A polyhedron must not run into
// itself, so if this one may, it is made of pieces that do not.
module NAME(outline, frames, closed = false) {
    n = len(frames) - 1;
    flat = [for (loop = outline, p = loop) [p.x, p.y, 1]];
    slabs = [for (i = [0 : n - 1]) concat(flat * frames[i], flat * frames[i + 1])];
    middles = [for (slab = slabs) @mean(slab)];
    radius = max([for (i = [0 : n - 1], p = slabs[i]) norm(p - middles[i])]);
    // How many slabs, from the jth on, are surely too far from the ith to meet it.
    function clear(i, j) = floor(norm(middles[j] - middles[i]) / (2 * radius));
    function parts(i, j, v) = min(slabs[j] * v) - max(slabs[i] * v) > 1e-7 * norm(v);
    function apart(i, j) = let (
        d = middles[j] - middles[i], u = frames[i + 1][2] - frames[i][2],
        both = cross(u, frames[j + 1][2] - frames[j][2]),
        splits = function (v) parts(i, j, v) || parts(i, j, -v)
    ) splits(cross(frames[j][0], frames[j][1])) || splits(cross(frames[i + 1][0], frames[i + 1][1]))
        || splits(d) || splits(d - u * (d * u) / (u * u)) || splits(both);
    meetings = [for (i = [0 : n - 1])
        for (j = i + 2; j < (closed && i == 0 ? n - 1 : n); j = j + max(1, clear(i, j)))
        if (clear(i, j) == 0 && !apart(i, j)) [i, j]];
    function end(from) = min([n, for (pair = meetings) if (pair[0] >= from) pair[1]]);
    // The pieces overlap, since faces that only touch would leave a crack.
    for (from = [for (i = 0; i < n; i = end(i) == n ? n : end(i) - 1) i])
        @skin(outline, frames, from, end(from), function (ring, side, a, b) (ring + side) % 2 == 0,
            closed && meetings == []);
}
";

/// A hole is cut by a body of its own, since a face of a polyhedron cannot have one.
pub const SKIN: &str = "\
// Walls between copies of an outline, from one of `frames` to another, and a cap at each end.
// `rises` says which way the wall on the side from a to b is creased.
module NAME(outline, frames, from, to, rises, closed = false) {
    function normal(frame) = let (v = cross(frame[0], frame[1])) v / max(norm(v), 1e-30);
    forward = sign([each @mean(outline[0]), 1] * (frames[from + 1] - frames[from])
        * normal(frames[from]));
    function beyond(frame, by) = [frame[0], frame[1], frame[2] + by * forward * normal(frame)];
    // The body of a hole stands out of each end, by one more ring, so that it cuts cleanly.
    module body(loop, extra) {
        used = [if (extra > 0) beyond(frames[from], -0.001), for (i = [from : to]) frames[i],
            if (extra > 0) beyond(frames[to], 0.001)];
        rings = [for (frame = used) [for (p = loop) [p.x, p.y, 1] * frame]];
        n = len(loop);
        m = len(rings) - 1;
        // Where a closed loop's first point has come to.
        shift = [if (closed) for (k = [0 : n - 1]) if (norm(rings[0][k] - rings[m][0]) < 1e-6) k];
        function at(i, k) = i == m && shift != [] ? (k + shift[0]) % n : i * n + k % n;
        walls = [for (i = [0 : m - 1], k = [0 : n - 1])
            let (a = at(i, k), b = at(i, k + 1), c = at(i + 1, k + 1), d = at(i + 1, k))
            each rises(from + i - extra, k, loop[k], loop[(k + 1) % n])
                ? [[a, b, c], [a, c, d]] : [[a, b, d], [b, c, d]]];
        caps = [if (shift == []) for (t = @triangles(loop))
            each [[t[2], t[1], t[0]], [for (k = t) at(m, k)]]];
        flips = forward * @signed_area(loop) > 0;
        polyhedron([for (ring = rings) each ring],
            [for (t = concat(walls, caps)) flips ? [t[2], t[1], t[0]] : t], convexity = 10);
    }
    for (loop = outline) if (@signed_area(loop) > 0) {
        // A hole that is larger than a piece is not in it.
        holes = [for (other = outline) let (area = -@signed_area(other))
            if (area > 0 && area < @signed_area(loop)) other];
        if (holes == []) body(loop, 0);
        else difference() {
            body(loop, 0);
            for (hole = holes) body(hole, closed ? 0 : 1);
        }
    }
}
";

/// Takes a loop. OpenSCAD 2021 refuses a larger face that rounding has taken out of its plane.
pub const TRIANGLES: &str = r#"
// Triangles that fill a loop and run the same way round, found by cutting off ears.
function NAME(loop) = let (
    n = len(loop),
    hand = sign(@signed_area(loop)),
    // How far p is on the inner side of the line from a to b.
    depth = function (p, a, b) hand * cross(b - a, p - a) / norm(b - a),
    dents = [for (i = [0 : n - 1]) let (p = loop[(i + 1) % n])
        if (depth(p, loop[(i + 2) % n], loop[i]) < 1e-7) p],
    is_ear = function (left) let (a = loop[left[0]], b = loop[left[1]], c = loop[left[2]])
        depth(b, c, a) > 1e-9 && [for (p = dents) if (depth(p, c, a) > -1e-9
            && depth(p, a, b) > -1e-9 && depth(p, b, c) > -1e-9 && p != a && p != b && p != c) p
        ] == []
) [
    for (left = [each [0 : n - 1]], cuts = is_ear(left), misses = 0; len(left) >= 3;
        left = [for (i = [(cuts ? 2 : 1) : len(left) - 1]) left[i], left[0]],
        cuts = len(left) >= 3 && is_ear(left),
        misses = assert(misses <= n, "the outline cannot be filled") cuts ? 0 : misses + 1)
    if (cuts) [left[0], left[1], left[2]]
];
"#;
