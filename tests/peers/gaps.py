"""Prints Manifold's least gap between N-a.stl and N-b.stl, for each N under a count."""

import sys
from pathlib import Path

from manifold3d import Error

sys.path.append(str(Path(__file__).parent.parent / "bench"))
from gap_peer import read_stl

for number in range(int(sys.argv[1])):
    a, b = (read_stl(f"{number}-{name}.stl") for name in "ab")
    is_sound = a.status() == Error.NoError and b.status() == Error.NoError
    print(a.min_gap(b, 1000) if is_sound else "refused")
