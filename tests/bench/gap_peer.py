"""Manifold's least gap between STEM-a.stl and STEM-b.stl: prints the seconds it takes, and the gap.

usage: gap_peer.py STEM
"""

import sys
import time

import numpy as np
from manifold3d import Manifold, Mesh

TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
# Manifold must be told how far to look, and is the quicker for a short way.
SEARCH_MILLIMETRES = 0.5


def read_mesh(path: str) -> Mesh:
    corners = np.fromfile(path, dtype=TRIANGLE, offset=84)["corners"].reshape(-1, 3) + 0
    # As runs of bytes, which sort several times as fast as rows do.
    points, numbers = np.unique(corners.view("V12").ravel(), return_inverse=True)
    return Mesh(points.view("<f4").reshape(-1, 3), numbers.reshape(-1, 3).astype(np.uint32))


def read_stl(path: str) -> Manifold:
    return Manifold(read_mesh(path))


def main(stem: str) -> None:
    a, b = (read_stl(f"{stem}-{name}.stl") for name in "ab")
    times = []
    for _ in range(3):
        start = time.perf_counter()
        gap = a.min_gap(b, SEARCH_MILLIMETRES)
        times.append(time.perf_counter() - start)
    print(min(times), gap)


if __name__ == "__main__":
    main(sys.argv[1])
