"""Prints Manifold's least gap between N-a.stl and N-b.stl, for each N under a count."""

import sys

import numpy as np
from manifold3d import Error, Manifold, Mesh

TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def read(path):
    corners = np.fromfile(path, dtype=TRIANGLE, offset=84)["corners"].reshape(-1, 3) + 0
    points, numbers = np.unique(corners, axis=0, return_inverse=True)
    return Manifold(Mesh(points, numbers.reshape(-1, 3).astype(np.uint32)))


for number in range(int(sys.argv[1])):
    a, b = (read(f"{number}-{name}.stl") for name in "ab")
    is_sound = a.status() == Error.NoError and b.status() == Error.NoError
    print(a.min_gap(b, 1000) if is_sound else "refused")
