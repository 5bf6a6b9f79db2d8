"""Times Manifold's C++ kernel on a model written with --flat, and prints seconds and volume.

Only the booleans and the extraction of the mesh are timed. Reading the file and building the
primitives, which Python does, are not.
"""

import ast
import math
import re
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeAlias

import manifold3d
import numpy
from manifold3d import CrossSection, Manifold

Shape: TypeAlias = Manifold | CrossSection
Build = Callable[[dict[str, Shape]], Shape]
TOKEN = re.compile(r"module \w+\(\)|\w+\([^()]*\)|[{};]")
OPERATIONS = {
    "union": manifold3d.OpType.Add,
    "difference": manifold3d.OpType.Subtract,
    "intersection": manifold3d.OpType.Intersect,
}
ROUNDS = 3


def arguments(call: str) -> tuple[list[Any], dict[str, Any]]:
    node = ast.parse(
        " ".join(call.replace("$", "").replace("true", "True").split()), mode="eval"
    ).body
    assert isinstance(node, ast.Call)
    named = {str(keyword.arg): ast.literal_eval(keyword.value) for keyword in node.keywords}
    return [ast.literal_eval(argument) for argument in node.args], named


def sphere(radius: float, sides: int) -> Manifold:
    """OpenSCAD's sphere, which is not Manifold's own: rings of latitude with flat caps."""
    count = (sides + 1) // 2
    angles = [math.pi * (ring + 0.5) / count for ring in range(count)]
    section = [(radius * math.sin(angle), -radius * math.cos(angle)) for angle in angles]
    return CrossSection([[(0, section[0][1]), *section, (0, section[-1][1])]]).revolve(sides)


def polyhedron(points: list[list[float]], faces: list[list[int]]) -> Manifold:
    """The faces are triangles, which OpenSCAD winds the other way."""
    triangles = numpy.array([face[::-1] for face in faces], dtype=numpy.uint64)
    return Manifold(manifold3d.Mesh64(numpy.array(points, dtype=numpy.float64), triangles))


def combined(name: str, shapes: list[Shape]) -> Shape:
    kind = type(shapes[0])
    return (
        kind.batch_hull(shapes) if name == "hull" else kind.batch_boolean(shapes, OPERATIONS[name])
    )


def moved(shape: Shape, name: str, amount: list[float]) -> Shape:
    if isinstance(shape, Manifold):
        return getattr(shape, name)(amount)
    return getattr(shape, name)(amount[2] if name == "rotate" else amount[:2])


class Reader:
    def __init__(self, text: str) -> None:
        self.tokens: Iterator[str] = iter(TOKEN.findall(re.sub(r"//.*", "", text)))
        self.modules: dict[str, Build] = {}
        self.primitives: dict[str, Shape] = {}

    def block(self) -> list[Build]:
        members = []
        while (token := next(self.tokens, "}")) != "}":
            if token.startswith("module "):
                self.modules[token[7:-2]] = self.children()[0]
            else:
                members.append(self.statement(token))
        return members

    def children(self) -> list[Build]:
        token = next(self.tokens)
        return [] if token == ";" else self.block() if token == "{" else [self.statement(token)]

    def statement(self, call: str) -> Build:
        name, (plain, named) = call.split("(")[0], arguments(call)
        if name == "rotate_extrude":
            return self.torus(named["fn"], *(next(self.tokens) for _ in range(3)))
        children = self.children()
        if name in OPERATIONS or name == "hull":
            return lambda made: combined(name, [child(made) for child in children])
        if name == "offset":
            rounding = (named["r"], manifold3d.JoinType.Round, 2.0, named["fn"])
            return lambda made: children[0](made).offset(*rounding)
        if name == "linear_extrude":
            return lambda made: children[0](made).extrude(named["height"])
        if name == "multmatrix":
            return lambda made: children[0](made).transform(numpy.array(plain[0]))
        if children:
            amount = plain[0] if isinstance(plain[0], list) else [0, 0, plain[0]]
            return lambda made: moved(children[0](made), name, amount)
        if name in ("cube", "sphere", "cylinder", "circle", "polyhedron"):
            return self.primitive(call, lambda: self.basic(name, plain, named))
        return lambda made: (
            made[name] if name in made else made.setdefault(name, self.modules[name](made))
        )

    def primitive(self, key: str, make: Callable[[], Shape]) -> Build:
        if key not in self.primitives:
            self.primitives[key] = make()
            self.primitives[key].num_vert()
        return lambda _: self.primitives[key]

    def torus(self, sides: int, move: str, circle: str, _end: str) -> Build:
        tube = arguments(circle)[1]
        section = CrossSection.circle(tube["r"], tube["fn"]).translate(arguments(move)[0][0])
        return self.primitive(
            f"{sides} {move} {circle}", lambda: section.revolve(sides).rotate([0, 0, 180])
        )

    @staticmethod
    def basic(name: str, plain: list[Any], named: dict[str, Any]) -> Shape:
        centred = named.get("center", False)
        if name == "cube":
            return Manifold.cube(plain[0], centred)
        if name == "circle":
            return CrossSection.circle(named["r"], named["fn"])
        if name == "polyhedron":
            return polyhedron(named["points"], named["faces"])
        if name == "sphere":
            return sphere(named["r"], named["fn"])
        bottom, top = (named.get(key, named.get("r")) for key in ("r1", "r2"))
        return Manifold.cylinder(named["h"], bottom, top, named["fn"], centred)


def main(path: str) -> None:
    scene, times = Reader(Path(path).read_text()).block(), []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        made: dict[str, Shape] = {}
        solid = Manifold.batch_boolean([member(made) for member in scene], manifold3d.OpType.Add)
        solid.to_mesh()
        times.append(time.perf_counter() - start)
    print(min(times), solid.volume())


if __name__ == "__main__":
    main(sys.argv[1])
