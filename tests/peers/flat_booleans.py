"""Writes a script that prints the areas of seeded random flat booleans, and prints Shapely's."""

import random
import sys
from functools import partial, reduce
from pathlib import Path

import shapely
from shapely import affinity


def triangle(draw):
    while True:
        corners = [[draw.randint(-6, 6), draw.randint(-6, 6)] for _ in range(3)]
        if shapely.Polygon(corners).area > 0:
            return f"polygon({corners})", shapely.Polygon(corners)


def rectangle(draw):
    width, height = draw.randint(1, 10), draw.randint(1, 5)
    x, y, angle = draw.randint(-4, 4), draw.randint(-4, 4), 15 * draw.randint(0, 11)
    shape = shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)
    text = f"rect({width}, {height}).translate({x}, {y}).rotate({angle})"
    return text, affinity.rotate(shape, angle, origin=(0, 0))


def combine(name, a, b):
    # Without a grid, Shapely itself goes wrong where turned edges are flush but for rounding.
    parts = shapely.get_parts(shapely.get_parts(getattr(shapely, name)(a, b, grid_size=1e-10)))
    return shapely.MultiPolygon([part for part in parts if part.area > 0])


def main(count, path):
    draw, lines = random.Random(0), []
    for _ in range(int(count)):
        piece = draw.choice([triangle, rectangle])
        name = draw.choice(["union", "union", "difference", "intersection"])
        texts, shapes = zip(
            *(piece(draw) for _ in range(draw.randint(2, 3 if name == "intersection" else 6)))
        )
        lines.append(f"print(area({name}({', '.join(texts)})));\n")
        print(reduce(partial(combine, name), shapes).area)
    Path(path).write_text("".join(lines))


main(*sys.argv[1:])
