"""Makes and rounds a generated part in build123d, with its edges chosen by burin's words."""

import math
from collections import defaultdict
from dataclasses import dataclass

import build123d as cad
from OCP.BRepAlgoAPI import BRepAlgoAPI_Check

EDGE_TURN = 35
# Facets tilt a curved face by a few degrees, so a turn this near the limit may count or not.
DOUBT = 4
NEAR = 1e-4


class Unusable(Exception):
    """The peer has no answer for this part."""


@dataclass
class Sharp:
    """An edge of the B-rep, and by how many degrees the surface turns there."""

    edge: cad.Edge
    turn: float
    is_convex: bool


def solid_of(piece):
    if piece.points:
        outline = cad.Wire.make_polygon([(x, y, 0) for x, y in piece.points])
        solid = cad.Solid.extrude(cad.Face(outline), (0, 0, piece.height))
        if piece.top_scale != 1:
            solid = drafted(piece)
    elif piece.radii[0] == piece.radii[1]:
        solid = cad.Solid.make_cylinder(piece.radii[0], piece.height)
    else:
        solid = cad.Solid.make_cone(*piece.radii, piece.height)
    return solid.rotate(cad.Axis.X, piece.tilt).translate(piece.at)


def drafted(piece):
    """Face by face, since a loft's sides would be splines, not planes."""
    low = [(x, y, 0) for x, y in piece.points]
    high = [(x * piece.top_scale, y * piece.top_scale, piece.height) for x, y in piece.points]
    sides = [[low[at - 1], low[at], high[at], high[at - 1]] for at in range(len(low))]
    faces = [cad.Face(cad.Wire.make_polygon(loop)) for loop in [low[::-1], high, *sides]]
    return cad.Solid(cad.Shell(faces))


def the_valid_solid(shape):
    solids = shape.solids()
    if len(solids) != 1 or not solids[0].is_valid:
        raise Unusable("not a valid solid")
    return solids[0]


def combine(part):
    """The plain solid, and the operands of the last boolean that made it."""
    operands = [solid_of(piece) for piece in part.added]
    solid = the_valid_solid(operands[0].fuse(*operands[1:])) if operands[1:] else operands[0]
    if part.removed:
        operands = [solid, *map(solid_of, part.removed)]
        solid = the_valid_solid(solid.cut(*operands[1:]))
    return solid, operands


def sharp_edges(solid):
    faces_at = defaultdict(list)
    for face in solid.faces():
        for edge in face.edges():
            faces_at[edge].append(face)
    found = []
    for edge, faces in faces_at.items():
        if len(faces) > 2:
            raise Unusable("the solid touches itself along an edge")
        if len(faces) == 1:
            continue
        points = [edge.position_at(share) for share in (0.02, 0.25, 0.5, 0.75, 0.98)]
        normals = [[face.normal_at(point) for face in faces] for point in points]
        turns = [one.get_angle(other) for one, other in normals]
        if max(turns) < EDGE_TURN - DOUBT:
            continue
        if min(turns) < EDGE_TURN + DOUBT:
            raise Unusable("an edge turns by about 35°")
        # Over one face and under the other is inside only beside a concave edge.
        one, other = normals[2]
        is_convex = not solid.is_inside(points[2] + (one - other) * 0.01)
        found.append(Sharp(edge, turns[2], is_convex))
    return found


def chains(sharps):
    """Joins the edges that run smoothly on into each other, which to burin are one edge."""
    ends = defaultdict(list)
    for index, sharp in enumerate(sharps):
        for share, sign in ((0, 1), (1, -1)):
            place = tuple(round(value, 3) for value in sharp.edge.position_at(share))
            ends[place].append((index, sharp.edge.tangent_at(share) * sign))
    labels = list(range(len(sharps)))
    for meeting in ends.values():
        if len(meeting) != 2:
            continue
        (one, leaving), (other, arriving) = meeting
        bend = leaving.get_angle(-arriving)
        if abs(bend - EDGE_TURN) < DOUBT:
            raise Unusable("an edge bends by about 35°")
        if bend < EDGE_TURN:
            labels = [labels[one] if label == labels[other] else label for label in labels]
    joined = defaultdict(list)
    for label, sharp in zip(labels, sharps, strict=True):
        joined[label].append(sharp)
    return list(joined.values())


def holds(word, sharp, bounds, operands):
    box = sharp.edge.bounding_box()
    match word:
        case "top":
            return box.min.Z > bounds.max.Z - NEAR
        case "bottom":
            return box.max.Z < bounds.min.Z + NEAR
        case "z":
            return max(box.size.X, box.size.Y) < NEAR
        case "convex" | "concave":
            return sharp.is_convex == (word == "convex")
        case "seam":
            point = sharp.edge.position_at(0.47)
            return sum(operand.shell().distance_to(point) < NEAR for operand in operands) > 1
    raise ValueError(word)


def lies_within(sharp, low, high):
    box = sharp.edge.bounding_box()
    return all(a < b and c < d for a, b, c, d in zip(low, box.min, box.max, high, strict=True))


def choose(solid, operands, step):
    bounds, chosen = solid.bounding_box(), []
    for chain in chains(sharp_edges(solid)):
        if step.within and not all(lies_within(sharp, *step.within) for sharp in chain):
            continue
        words = step.words.split()
        if any(all(holds(word, sharp, bounds, operands) for word in words) for sharp in chain):
            chosen += chain
    if not chosen:
        raise Unusable("no edge is chosen")
    return chosen


def moved_volume(step, sharp):
    """About how much is added or removed along an edge: its section times its length."""
    turn = math.radians(sharp.turn)
    section = math.tan(turn / 2) - turn / 2 if step.profile == "fillet" else math.sin(turn) / 2
    return section * step.size**2 * sharp.edge.length


def apply(solid, step, edges):
    try:
        if step.profile == "fillet":
            rounded = solid.fillet(step.size, edges)
        else:
            rounded = solid.chamfer(step.size, None, edges)
    except Exception as error:
        raise Unusable("Open CASCADE refuses it") from error
    rounded = the_valid_solid(rounded)
    if not BRepAlgoAPI_Check(rounded.wrapped, False, True).IsValid():
        raise Unusable("the result crosses itself")
    return rounded


def changes(part):
    """For each step, the change in volume, and about how much is added and removed in all."""
    solid, operands = combine(part)
    found = []
    for step in part.steps:
        chosen = choose(solid, operands, step)
        rounded = apply(solid, step, [sharp.edge for sharp in chosen])
        is_mixed = len({sharp.is_convex for sharp in chosen}) == 2
        net = rounded.volume - solid.volume
        gross = sum(moved_volume(step, sharp) for sharp in chosen) if is_mixed else abs(net)
        found.append((net, gross))
        solid = rounded
    return found
