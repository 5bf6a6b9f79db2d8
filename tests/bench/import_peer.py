"""Times Manifold as it loads an STL's triangles and cuts a hole, and prints seconds and volume.

Reading the file and joining its corners, which NumPy does, are not timed.

usage: import_peer.py STL
"""

import sys
import time

from gap_peer import read_mesh
from manifold3d import Manifold

mesh = read_mesh(sys.argv[1])
start = time.perf_counter()
solid = Manifold(mesh) - Manifold.cube([200, 8, 8], True)
solid.to_mesh()
print(time.perf_counter() - start, solid.volume())
