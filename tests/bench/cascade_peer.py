"""Times Open CASCADE on the models of fixtures/rounding, and prints JSON.

usage: cascade_peer.py TOLERANCE

Only its fillets and chamfers and its meshing are timed. Starting Python, making the plain solid,
choosing the edges and writing a file are not.
"""

import json
import math
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import build123d as cad
from OCP.BRepFilletAPI import BRepFilletAPI_MakeChamfer, BRepFilletAPI_MakeFillet
from OCP.BRepMesh import BRepMesh_IncrementalMesh

ROUNDS = 5
# burin gives a circle at least 12 sides.
WIDEST_ANGLE = math.tau / 12
Choice = Callable[[Any], Any]


@dataclass
class Step:
    size: float
    choose: Choice
    is_chamfer: bool = False


def every(solid: Any) -> Any:
    return solid.edges()


def level(index: int) -> Choice:
    """The level edges at one height, counted from the bottom."""
    return lambda solid: solid.edges().filter_by(cad.Plane.XY).group_by(cad.Axis.Z)[index]


def upright(solid: Any) -> Any:
    return solid.edges().filter_by(cad.Axis.Z)


def nearest(*point: float) -> Choice:
    return lambda solid: solid.edges().sort_by_distance(point)[:1]


def circle_at(height: float) -> Choice:
    return lambda solid: [
        edge
        for edge in solid.edges().filter_by(cad.GeomType.CIRCLE)
        if all(abs(edge.position_at(share).Z - height) < 1e-6 for share in (0, 0.5))
    ]


def in_pocket(solid: Any) -> Any:
    middles = ((edge, edge.center()) for edge in solid.edges())
    return [edge for edge, at in middles if abs(at.X) < 16 and abs(at.Y) < 11 and at.Z < 5]


def splines(solid: Any) -> Any:
    return solid.edges().filter_by(cad.GeomType.BSPLINE)


def models() -> Iterator[tuple[str, Any, list[Step]]]:
    plate = cad.Box(40, 40, 4).translate((0, 0, -2))
    ell = cad.Polygon((0, 0), (30, 0), (30, 6), (6, 6), (6, 24), (0, 24), align=None)
    cap = cad.Sphere(12).translate((0, 0, -4)) & cad.Box(30, 30, 30).translate((0, 0, 14))
    pipe = cad.Cylinder(10, 60).rotate(cad.Axis.Y, 90)
    hollow = cad.Box(40, 30, 12) - cad.Box(30, 20, 12).translate((0, 0, 4))
    yield "boss", plate + cad.Solid.make_cylinder(8, 14), [Step(3, circle_at(0))]
    yield "box-foot", cad.Box(30, 20, 10), [Step(0.8, level(0), is_chamfer=True)]
    yield "box-top", cad.Box(30, 20, 10), [Step(3, level(-1))]
    yield "box-twice", cad.Box(30, 20, 10), [Step(5, upright), Step(2, level(-1))]
    yield "countersink", plate - cad.Cylinder(4, 20), [Step(1.5, circle_at(0), is_chamfer=True)]
    yield "cube-all", cad.Box(20, 20, 20), [Step(2, every)]
    yield "dome", plate + cap, [Step(4, circle_at(0))]
    yield "ell-all", cad.extrude(ell, 15), [Step(1.5, every)]
    yield "ell-rim", cad.extrude(ell, 8), [Step(2, level(-1))]
    yield "gusset", cad.extrude(ell, 15), [Step(5, nearest(6, 6, 7))]
    yield "hexagon", cad.extrude(cad.RegularPolygon(12, 6), 10), [Step(2.5, every)]
    yield "one-edge", cad.Box(30, 20, 10), [Step(6, nearest(15, 0, 5))]
    yield "pocket", hollow, [Step(4, in_pocket)]
    yield "puck", cad.Cylinder(12, 8), [Step(3, lambda puck: level(0)(puck) + level(-1)(puck))]
    yield "tee", pipe + cad.Solid.make_cylinder(6, 25), [Step(2, splines)]


def round_and_mesh(solid: Any, steps: list[Step], tolerance: float) -> tuple[float, float]:
    """The seconds that it takes, and the volume."""
    seconds = 0.0
    for step in steps:
        edges = step.choose(solid)
        start = time.perf_counter()
        builder = BRepFilletAPI_MakeChamfer if step.is_chamfer else BRepFilletAPI_MakeFillet
        rounding = builder(solid.wrapped)
        for edge in edges:
            rounding.Add(step.size, edge.wrapped)
        rounded = rounding.Shape()
        seconds += time.perf_counter() - start
        solid = cad.Compound.cast(rounded).solid()
    start = time.perf_counter()
    BRepMesh_IncrementalMesh(solid.wrapped, tolerance, False, WIDEST_ANGLE, True)
    return seconds + time.perf_counter() - start, solid.volume


def main(tolerance: str) -> None:
    runs: dict[str, list[tuple[float, float]]] = {}
    # Each round makes its solids anew, since a face keeps its mesh.
    for _ in range(ROUNDS):
        for name, solid, steps in models():
            runs.setdefault(name, []).append(round_and_mesh(solid, steps, float(tolerance)))
    print(json.dumps({name: min(results) for name, results in runs.items()}))


if __name__ == "__main__":
    main(sys.argv[1])
