"""Sets burin beside its peers in one run, and prints the tables of docs/performance.md.

usage: bench.py BURIN PEERS_FOLDER [SECTION...]

The sections are booleans, fillets, reliefs, measures, growth, minkowski, imports, rebuilds,
view, arithmetic and compiling. With none named, all are run.
"""

import json
import math
import platform
import statistics
import struct
import sys
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path

import cliffs
import live
from timing import (
    FIXTURES,
    OPENSCAD_SECONDS,
    TESTS,
    Run,
    best,
    cell,
    finished,
    heading,
    measure,
    row,
    unwatched,
)

MODELS = FIXTURES / "bench"
ROUNDED_MODELS = FIXTURES / "rounding"
TOLERANCE = "0.02"
LOOP = "total := 0; i := 0; while i < 10000000 { total := (total + i * 3) % 1000003; i := i + 1; }"
PYTHON_LOOP = """def main():
    total = i = 0
    while i < 10000000:
        total = (total + i * 3) % 1000003
        i = i + 1
    print(total)
main()"""
CUBES = """s := empty;
for i in 0..20000 do s := union(s, cube(1).translate(i % 200 * 2, int2real(i / 200) * 2, 0));"""
BOSSES = """plate := box(16 * 10, 16 * rows, 4, center: false);
bosses := [cylinder(4, 8, center: false).translate(8 + 16 * x, 8 + 16 * y, 4)
           for x in 0..10 for y in 0..rows];
union(plate, bosses).fillet(2, edges: "seam");"""

PAIRS = {
    "ball in a socket": """a := difference(cube(50), sphere(20.3, segments: 256));
b := sphere(20, segments: 200).translate(0.1, 0, 0);""",
    "bolt in a nut": """use "std:threads";
a := thread(12, 40);
b := difference(cylinder(10, 30), thread(12, 60, clearance: -0.3).translate(z: -35));""",
    "pegs in a plate": """grid := [vec(5 * x, 5 * y, 0) for x in 0..20 for y in 0..20];
a := difference(box(250, 250, 3), [cylinder(1.7, 9).translate(at) for at in grid]);
b := union([cylinder(1.5, 9).translate(at) for at in grid]);""",
}


def rendered(command: list[str | Path]) -> str:
    """The cell for one render. OpenSCAD runs out of stack on a model that is nested deeply."""
    try:
        return cell(measure(command, limit=OPENSCAD_SECONDS))
    except SystemExit as failure:
        print(failure, file=sys.stderr)
        return "fails"


def compare(burin: Path, peers: Path, scratch: Path) -> None:
    heading(
        "Model",
        "burin",
        "Manifold 4.0",
        "Ratio",
        "`--kernel manifold`",
        "OpenSCAD 2025",
        "OpenSCAD 2021.01",
    )
    stl, scad, ratios = scratch / "out.stl", scratch / "out.scad", []
    for model in sorted(MODELS.glob("*.burin")):
        ours = finished([burin, "build", model, "-o", stl, "--json"])
        other_kernel = finished([burin, "build", model, "-o", stl, "--kernel", "manifold"], 1)
        finished([burin, "build", model, "-o", scad, "--flat"], 1)
        manifold = finished([sys.executable, TESTS / "bench" / "manifold_peer.py", scad], 1)
        manifold.seconds, volume = map(float, manifold.output.split())
        if not math.isclose(volume, json.loads(ours.output)["volume"], rel_tol=1e-4):
            sys.exit(f"{model.name}: Manifold's volume is {volume}, and burin gave {ours.output}")
        export: list[str | Path] = ["--export-format", "binstl", "-o", stl, scad]
        new = rendered(["node", TESTS / "peers" / "openscad.mjs", peers, *export])
        old = rendered(["openscad", *export])
        ratios.append(ours.seconds / manifold.seconds)
        row(
            model.stem,
            cell(ours),
            cell(manifold),
            f"{ratios[-1]:.2f}",
            cell(other_kernel),
            new,
            old,
        )
    print(f"\nThe geometric mean of the ratios is {statistics.geometric_mean(ratios):.2f}.")


def fillets(burin: Path, scratch: Path) -> None:
    def build(script: str) -> Run:
        model, stl = scratch / "rounded.burin", scratch / "rounded.stl"
        model.write_text(script)
        return unwatched([burin, "build", model, "-o", stl, "--tolerance", TOLERANCE, "--json"])

    peer = finished([sys.executable, TESTS / "bench" / "cascade_peer.py", TOLERANCE], 1)
    heading("Model", "burin", "Open CASCADE 8.0", "Ratio")
    ratios = []
    for name, (seconds, volume) in json.loads(peer.output).items():
        # Without its count of segments, a model is held to the tolerance.
        ours = build((ROUNDED_MODELS / f"{name}.burin").read_text().replace("segments(96);", ""))
        report = json.loads(ours.output)
        if abs(report["volume"] - volume) > float(TOLERANCE) * report["area"]:
            sys.exit(f"{name}: Open CASCADE's volume is {volume}, and burin gave {ours.output}")
        ratios.append(ours.seconds / seconds)
        row(name, f"{1000 * ours.seconds:.1f} ms", f"{1000 * seconds:.1f} ms", f"{ratios[-1]:.2f}")
    print(f"\nThe geometric mean of the ratios is {statistics.geometric_mean(ratios):.2f}.")
    few, many = (build(f"rows := {rows};\n{BOSSES}").seconds for rows in (2, 20))
    print(
        f"\nA plate with 200 filleted bosses: {many:.3f} s, "
        f"which is {many / few:.1f} times the {few:.3f} s of one with 20."
    )


def ripples(columns: int, rows: int) -> bytes:
    """A grey PNG that runs from black to white, with no level area for burin to merge."""

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    def grey(x: int, y: int) -> int:
        return round(124 + 124 * math.sin(x / 9) * math.cos(y / 7)) + (3 * x + 5 * y) % 8

    lines = b"".join(bytes([0, *(grey(x, y) for x in range(columns))]) for y in range(rows))
    header = struct.pack(">IIBBBBB", columns, rows, 8, 0, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(lines), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks))


def reliefs(burin: Path, peers: Path, scratch: Path) -> None:
    model, scad, stl = (scratch / f"relief.{ending}" for ending in ("burin", "scad", "stl"))
    (scratch / "relief.png").write_bytes(ripples(500, 400))
    # OpenSCAD's white is 100 high, on a base of 1.
    model.write_text('surface("relief.png", h: 100, base: 1);')
    scad.write_text('surface("/model.png");')
    ours = finished([burin, "build", model, "-o", stl, "--json"], 3)
    export: list[str | Path] = ["--export-format", "binstl", "-o", stl, scad]
    theirs = finished(["node", TESTS / "peers" / "openscad.mjs", peers, *export], 3)
    volume = json.loads(finished([burin, "inspect", stl, "--json"], 1).output)["volume"]
    if not math.isclose(volume, json.loads(ours.output)["volume"], rel_tol=1e-4):
        sys.exit(f"the relief: OpenSCAD's volume is {volume}, and burin gave {ours.output}")
    print(
        f"\nA relief of 500 by 400 samples: {cell(ours)}, against {cell(theirs)} "
        f"in OpenSCAD 2025, a ratio of {ours.seconds / theirs.seconds:.2f}."
    )


def measures(burin: Path, scratch: Path) -> None:
    calls = ("volume(a)", "overlap(a, b)", "clearance(a, b)", "thickness(a)", "overhang(a)")
    heading("Pair", "Triangles", *(f"`{call}`" for call in calls), "Manifold's `min_gap`", "Ratio")
    model = scratch / "pair.burin"
    for name, pair in PAIRS.items():
        runs = []
        for call in calls:
            model.write_text(f"{pair} volume(a); volume(b); print({call});")
            runs.append(unwatched([burin, "run", model]))
        model.write_text(f'{pair} export("a", a); export("b", b);')
        built = finished([burin, "build", model, "--all-parts", "--json"], 1)
        triangles = sum(part["triangles"] for part in json.loads(built.output)["parts"])
        peer = finished([sys.executable, TESTS / "bench" / "gap_peer.py", scratch / "pair"], 1)
        seconds, gap = map(float, peer.output.split())
        if not math.isclose(gap, float(runs[2].output.split()[0]), abs_tol=1e-4):
            sys.exit(f"{name}: Manifold's gap is {gap}, and burin gave {runs[2].output}")
        times = [f"{time:.3f} s" for time in (*(run.seconds for run in runs), seconds)]
        row(name, f"{triangles:,}", *times, f"{runs[2].seconds / seconds:.2f}")


def growth(burin: Path, scratch: Path) -> None:
    def build(script: str) -> Run:
        (scratch / "grown.burin").write_text(script)
        return finished([burin, "build", scratch / "grown.burin"], 1)

    heading("Model", "Parts", "Small", "Large", "Time", "Memory")
    for name, small, large, power in (("plate", 30, 95, 2), ("lattice", 6, 13, 3)):
        script = (MODELS / f"{name}.burin").read_text()
        # In turn, so that a machine whose speed drifts slows both alike.
        pairs = [
            (build(script), build(script.replace(f"n := {small};", f"n := {large};")))
            for _ in range(5)
        ]
        before, after = best([pair[0] for pair in pairs]), best([pair[1] for pair in pairs])
        factors = (
            f"× {after.seconds / before.seconds:.1f}",
            f"× {after.megabytes / before.megabytes:.1f}",
        )
        row(name, f"{small**power:,} to {large**power:,}", cell(before), cell(after), *factors)
    cliffs.scripts(burin)
    print(
        f"\n20,000 separate cubes united in a loop: {cell(best([build(CUBES) for _ in range(5)]))}."
    )


def arithmetic(burin: Path, scratch: Path) -> None:
    (scratch / "loop.burin").write_text(LOOP)
    ours = finished([burin, "run", scratch / "loop.burin", "--json"])
    theirs = finished([sys.executable, "-c", PYTHON_LOOP], 3)
    if json.loads(ours.output)["store"]["total"] != int(theirs.output):
        sys.exit(f"the loops disagree: {ours.output} against {theirs.output}")
    print(
        f"\nTen million turns of arithmetic: {ours.seconds:.3f} s, "
        f"against {theirs.seconds:.3f} s in a function "
        f"of CPython {platform.python_version()}, a ratio of {ours.seconds / theirs.seconds:.2f}."
    )


def main(burin: str, peers: str, *chosen: str) -> None:
    sections: dict[str, Callable[[Path, Path], None]] = {
        "booleans": lambda program, scratch: compare(program, Path(peers), scratch),
        "fillets": fillets,
        "reliefs": lambda program, scratch: reliefs(program, Path(peers), scratch),
        "measures": measures,
        "growth": growth,
        "minkowski": cliffs.minkowski,
        "imports": cliffs.large_import,
        "rebuilds": cliffs.rebuild,
        "view": live.view,
        "arithmetic": arithmetic,
        "compiling": cliffs.first_build,
    }
    if not set(chosen) <= set(sections):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        for name in chosen or sections:
            sections[name](Path(burin), Path(scratch))


if __name__ == "__main__":
    main(*sys.argv[1:])
