#!/usr/bin/env python3
"""What `setimage` leaves undecided of some workspaces and other images, on one thread.

usage: images.py PAV
"""
import sys
from pathlib import Path

from measure import run_script

NAMES = ("3R arm, links 1 and 1", "3R arm, links 1.5 and 1", "3R arm with an offset",
         "3R arm with joint limits", "3R arm with both", "planar 3R arm", "spherical coordinates",
         "a folded cube", "a cut ball", "a sphere, to the plane", "a ring, `eps` 0.002",
         "planar 2R arm, `eps` 0.01")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("| problem | inside | undecided | seconds | MB |")
    for k, name in enumerate(NAMES, 1):
        run = run_script(Path(sys.argv[1]), "images/image.pav", k=k)
        inside, boundary = run.numbers
        print(f"| {name} | {inside:.4g} | {boundary / (inside + boundary):.1%} "
              f"| {run.seconds:.2f} | {run.megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
