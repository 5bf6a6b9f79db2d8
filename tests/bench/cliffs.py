"""The sections on work whose cost could run away: growth, Minkowski sums, imports and builds."""

import json
import math
import re
import subprocess
import sys
import time
from pathlib import Path

from timing import FIXTURES, TESTS, best, cell, finished, heading, row

BALL_SEGMENTS = 2000
REBUILDS = 10
FIRST_RELEASE = "1146c49"


def scripts(burin: Path) -> None:
    heading("Script", "Turns", "Small", "Large", "Time", "Memory")
    for script in sorted((FIXTURES / "growth").glob("*.burin")):
        (turns,) = map(int, re.findall(r"param n := (\d+)", script.read_text()))
        # In turn, so that a machine whose speed drifts slows both alike.
        runs = [
            [finished([burin, "check", script, "-D", f"n={n}"], 1) for n in (turns, 10 * turns)]
            for _ in range(3)
        ]
        small, large = (best(list(column)) for column in zip(*runs))
        row(
            script.stem,
            f"{turns:,} to {10 * turns:,}",
            cell(small),
            cell(large),
            f"× {large.seconds / small.seconds:.1f}",
            f"× {large.megabytes / small.megabytes:.1f}",
        )


def minkowski(burin: Path, scratch: Path) -> None:
    scad = scratch / "plate.scad"
    finished([burin, "build", FIXTURES / "bench" / "plate.burin", "-o", scad, "--flat"], 1)
    peer = finished([sys.executable, TESTS / "bench" / "manifold_peer.py", scad], 1)
    plate = float(peer.output.split()[0])
    heading("Minkowski sum", "burin", f"Ratio to Manifold's {plate:.3f} s for the plate")
    for model in sorted((FIXTURES / "minkowski").glob("*.burin")):
        ours = finished([burin, "build", model, "-o", scratch / "sum.stl"])
        row(model.stem, cell(ours), f"{ours.seconds / plate:.2f}")


def large_import(burin: Path, scratch: Path) -> None:
    ball, model = scratch / "ball.burin", scratch / "cut.burin"
    ball.write_text(f"sphere(50, segments: {BALL_SEGMENTS});")
    triangles = json.loads(finished([burin, "build", ball, "--json"], 1).output)["triangles"]
    model.write_text('difference(import("ball.stl"), box(200, 8, 8));')
    ours = finished([burin, "build", model, "--json"], 2)
    peer = finished([sys.executable, TESTS / "bench" / "import_peer.py", scratch / "ball.stl"], 1)
    seconds, volume = map(float, peer.output.split())
    if not math.isclose(volume, json.loads(ours.output)["volume"], rel_tol=1e-5):
        sys.exit(f"the import: Manifold's volume is {volume}, and burin gave {ours.output}")
    print(
        f"\nA hole in an STL of {triangles:,} triangles: {cell(ours)}, which is "
        f"{ours.megabytes * 2**20 / triangles:.0f} bytes for each. Manifold takes {seconds:.3f} s, "
        f"so the ratio is {ours.seconds / seconds:.2f}."
    )


def rebuild(burin: Path, scratch: Path) -> None:
    text = (FIXTURES / "examples" / "enclosure.burin").read_text()
    model = scratch / "enclosure.burin"
    firsts, agains = [], []
    for _ in range(REBUILDS):
        model.write_text(text)
        command: list[str | Path] = [burin, "build", model, "--watch", "--json"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as watch:
            assert watch.stdout is not None
            first = json.loads(watch.stdout.readline())
            model.write_text(text.replace("clearance := 0.2 ", "clearance := 0.35 "))
            again = json.loads(watch.stdout.readline())
            watch.terminate()
        if first["volume"] == again["volume"]:
            sys.exit("the rebuild changed nothing")
        firsts.append(first["seconds"])
        agains.append(again["seconds"])
    print(
        f"\nThe enclosure under --watch: {1000 * min(firsts):.1f} ms at first, and "
        f"{1000 * min(agains):.1f} ms when only its lid changes, "
        f"a ratio of {min(agains) / min(firsts):.2f}."
    )


def first_build(_burin: Path, scratch: Path) -> None:
    """Builds the first release and this one from nothing, with their crates already downloaded."""
    project, earlier = TESTS.parent, scratch / "first-release"
    earlier.mkdir()
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=project)
    subprocess.run(["tar", "--extract"], input=archive, cwd=earlier, check=True)
    seconds = []
    for number, folder in enumerate([earlier, project]):
        subprocess.run(["cargo", "fetch", "--quiet"], cwd=folder, check=True)
        target = scratch / f"target-{number}"
        start = time.perf_counter()
        command: list[str | Path] = [
            "cargo",
            "build",
            "--quiet",
            "--release",
            "--target-dir",
            target,
        ]
        subprocess.run(command, cwd=folder, check=True)
        seconds.append(time.perf_counter() - start)
    print(
        f"\nThe first build: {seconds[1]:.0f} s, against {seconds[0]:.0f} s for the first release, "
        f"a ratio of {seconds[1] / seconds[0]:.2f}."
    )
