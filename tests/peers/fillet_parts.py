"""Seeded parts to round, as plain data that both burin and build123d can make."""

import math
import random
from dataclasses import dataclass, field

SEGMENTS = 96


@dataclass
class Piece:
    """A prism or a frustum that stands on z = 0, is turned about X, and is then moved."""

    height: float
    at: tuple = (0, 0, 0)
    points: list | None = None
    radii: tuple | None = None
    top_scale: float = 1
    tilt: int = 0

    def script(self):
        if self.points:
            draft = f", scale: {self.top_scale}" if self.top_scale != 1 else ""
            solid = f"polygon({self.points}).extrude({self.height}{draft})"
        elif self.radii[0] == self.radii[1]:
            solid = f"cylinder({self.radii[0]}, {self.height}, center: false)"
        else:
            solid = f"cone({self.radii[0]}, {self.height}, top: {self.radii[1]}, center: false)"
        turn = f".rotate(x: {self.tilt})" if self.tilt else ""
        return solid + turn + (f".translate{self.at}" if any(self.at) else "")


@dataclass
class Step:
    """A fillet or a chamfer. `within` is the low and the high corner of a box."""

    profile: str
    size: float
    words: str = ""
    within: tuple | None = None

    def script(self):
        arguments = [str(self.size)]
        if self.words:
            arguments.append(f'edges: "{self.words}"')
        if self.within:
            low, high = self.within
            sides = tuple(round(to - start, 3) for start, to in zip(low, high, strict=True))
            arguments.append(f'within: box{sides}.align("left front bottom", {list(low)})')
        return f"{self.profile}({', '.join(arguments)})"


@dataclass
class Part:
    """The union of `added`, less `removed`, rounded by each of `steps` in turn."""

    added: list
    removed: list = field(default_factory=list)
    steps: list = field(default_factory=list)

    def script(self):
        """It prints the volume before the first step, and after each."""
        added = ",\n  ".join(piece.script() for piece in self.added)
        lines = [f"segments({SEGMENTS});"]
        lines.append(f"part := union({added});" if self.added[1:] else f"part := {added};")
        if self.removed:
            removed = ",\n  ".join(piece.script() for piece in self.removed)
            lines.append(f"part := difference(part, {removed});")
        lines.append("print(volume(part));")
        lines += [f"part := part.{step.script()}; print(volume(part));" for step in self.steps]
        return "\n".join(lines) + "\n"


def rectangle(x, y):
    return [[-x / 2, -y / 2], [x / 2, -y / 2], [x / 2, y / 2], [-x / 2, y / 2]]


def boss(rng, at):
    radius = rng.randint(3, 7)
    top = rng.choice([radius, radius, radius - 1])
    return Piece(rng.randint(5, 12), at, radii=(radius, top))


def pad(rng, at):
    points = rectangle(rng.randint(7, 14), rng.randint(7, 14))
    return Piece(rng.randint(5, 10), at, points, top_scale=rng.choice([1, 1, 0.8]))


def rib(rng, at, width):
    """Now and then it runs from one border of the plate to the other."""
    thickness, height = rng.randint(4, 6), rng.randint(5, 9)
    if rng.random() < 0.4:
        return Piece(height, (at[0], 0, at[2]), rectangle(thickness, width))
    return Piece(height, at, rectangle(rng.randint(12, 20), thickness))


def wall_with_gusset(rng, length, width, floor):
    wall = Piece(16, (2.5 - length / 2, 0, floor), rectangle(5, width))
    triangle = [[0, 0], [rng.randint(9, 11), 0], [0, rng.randint(10, 12)]]
    gusset = Piece(5, (5 - length / 2, rng.randint(-4, 8), floor), triangle, tilt=90)
    return [wall, gusset]


def cutter(rng, at):
    """A through hole, a blind one, a tapered one or a pocket."""
    x, y, floor = at
    radius = rng.randint(3, 6)
    sunk = (x, y, floor - rng.randint(3, floor - 2))
    return rng.choice(
        [
            Piece(40, (x, y, -1), radii=(radius, radius)),
            Piece(40, sunk, radii=(radius, radius)),
            Piece(40, (x, y, -1), radii=(radius - 1, radius + 5)),
            Piece(40, sunk, rectangle(rng.randint(8, 15), rng.randint(8, 15))),
            Piece(40, sunk, rectangle(rng.randint(8, 15), rng.randint(8, 15))),
        ]
    )


def plate(rng):
    """Features stand in cells of their own, or, on one plate in three, wherever they fall."""
    length, width, floor = rng.randint(33, 40) * 2, rng.randint(23, 28) * 2, rng.randint(5, 9)
    part = Part([Piece(floor, points=rectangle(length, width))])
    places = [(x, y) for x in (-20, 0, 20) for y in (-11, 11)]
    if rng.random() < 0.2:
        part.added += wall_with_gusset(rng, length, width, floor)
        places = places[2:]
    if rng.random() < 1 / 3:
        places = [(rng.randint(-8, length // 2 - 4), rng.randint(-4, 18)) for _ in places]
    for x, y in rng.sample(places, rng.randint(1, 4)):
        at, kind = (x, y, floor), rng.choice(["boss", "boss", "pad", "rib", "cut", "cut"])
        if kind == "cut":
            part.removed.append(cutter(rng, at))
        elif kind == "rib":
            part.added.append(rib(rng, at, width))
        else:
            part.added.append(boss(rng, at) if kind == "boss" else pad(rng, at))
    return part


def polygon(rng):
    kind = rng.choice(["convex", "star", "ell", "channel"])
    x, y, arm = rng.randint(26, 40), rng.randint(20, 30), rng.randint(6, 9)
    if kind == "ell":
        return [[0, 0], [x, 0], [x, arm], [arm, arm], [arm, y], [0, y]]
    if kind == "channel":
        inside = [[x - arm, y], [x - arm, arm], [arm, arm], [arm, y]]
        return [[0, 0], [x, 0], [x, y], *inside, [0, y]]
    count = rng.randint(3, 7) if kind == "convex" else 2 * rng.randint(3, 5)
    points = []
    for index in range(count):
        angle = math.tau * (index + rng.uniform(-0.12, 0.12)) / count
        radius = 10 if kind == "star" and index % 2 else y
        points.append([round(radius * math.cos(angle), 2), round(radius * math.sin(angle), 2)])
    return points


def prism(rng):
    top_scale = rng.choice([1, 1, 1, 0.85])
    return Part([Piece(rng.randint(8, 18), points=polygon(rng), top_scale=top_scale)])


def turned(rng):
    """A cylinder or a cone: plain, bored, drilled across, or with a branch."""
    radius, height = rng.randint(10, 15), rng.randint(22, 30)
    part = Part([Piece(height, radii=(radius, rng.choice([radius, radius, radius - 3])))])
    small = (rng.randint(3, 5),) * 2
    kind = rng.choice(["plain", "bored", "drilled", "drilled", "branched", "branched"])
    if kind == "bored":
        part.removed.append(Piece(40, (0, 0, -1), radii=small))
    elif kind == "drilled":
        part.removed.append(Piece(60, (0, 30, height / 2), radii=small, tilt=90))
    elif kind == "branched":
        part.added.append(Piece(25, (0, 0, height / 2), radii=small, tilt=rng.choice([90, 75])))
    return part


def steps(rng, part):
    profile = rng.choice(["fillet", "fillet", "chamfer"])
    size = rng.choice([0.4, 0.6, 0.8, 1.0, 1.2, 1.5, 2.0])
    choices = ["", "", "top", "bottom", "convex", "concave", "within"]
    if part.added[0].points and part.added[0].top_scale == 1:
        choices += ["z", "twice", "twice"]
    if part.added[1:] or part.removed:
        choices += ["seam", "seam", "seam"]
    choice = rng.choice(choices)
    if choice == "twice":
        first = Step("fillet", size + rng.choice([0.5, 1.0, 1.5]), "z")
        return [first, Step(profile, size, rng.choice(["top", "bottom"]))]
    if choice == "within":
        low = (rng.choice([-60, -9.7, 0.3]), rng.choice([-60, -0.3]), rng.choice([-1, 1.3]))
        return [Step(profile, size, rng.choice(["", "convex"]), (low, (60, 60, 60)))]
    return [Step(profile, size, choice)]


def generate(seed, index):
    rng = random.Random(f"{seed} {index}")
    part = rng.choice([plate, plate, plate, prism, prism, turned])(rng)
    part.steps = steps(rng, part)
    return part
