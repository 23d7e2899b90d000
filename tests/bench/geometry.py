#!/usr/bin/env python3
"""Times meshes of 100,000 triangles, a polygon under `exists`, sums, erosion and a path.

usage: geometry.py PAV
"""
import math
import os
import struct
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import run_script

Point = tuple[float, float, float]
AROUND, ACROSS = 400, 125


def torus_point(i: int, j: int) -> Point:
    u, v = math.tau * (i % AROUND) / AROUND, math.tau * (j % ACROSS) / ACROSS
    radius = 2 + 0.7 * math.cos(v)
    return radius * math.cos(u), radius * math.sin(u), 0.7 * math.sin(v)


def torus() -> Iterator[tuple[Point, Point, Point]]:
    for i in range(AROUND):
        for j in range(ACROSS):
            yield torus_point(i, j), torus_point(i + 1, j), torus_point(i + 1, j + 1)
            yield torus_point(i, j), torus_point(i + 1, j + 1), torus_point(i, j + 1)


def write_meshes(folder: Path) -> None:
    triangles = list(torus())
    records = (struct.pack("<12fH", 0, 0, 0, *a, *b, *c, 0) for a, b, c in triangles)
    (folder / "binary.stl").write_bytes(
        bytes(80) + struct.pack("<I", len(triangles)) + b"".join(records))
    facets = ("facet normal 0 0 0\nouter loop\n"
              + "".join(f"vertex {x:e} {y:e} {z:e}\n" for x, y, z in triangle)
              + "endloop\nendfacet\n" for triangle in triangles)
    (folder / "text.stl").write_text(f"solid torus\n{''.join(facets)}endsolid\n", encoding="ascii")


def report(label: str, pav: Path, script: str, **values: object) -> None:
    before = os.times()
    run = run_script(pav, f"geometry/{script}.pav", runs=1, **values)
    after = os.times()
    seconds = (after.children_user + after.children_system
               - before.children_user - before.children_system)
    print(f"| {label} | {seconds:.2f} | {run.megabytes:.0f} | {run.numbers[0]:,.0f} |", flush=True)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    pav = Path(sys.argv[1])
    print("| task | processor time | MB | boxes or points |")
    for form in ("polygon", "rectangles"):
        report(f"`exists`, {form}", pav, "swept_room", form=form)
    with tempfile.TemporaryDirectory() as folder:
        for task in ("pave", "inflate", "erode", "minkowski", "path", "save"):
            report(f"`{task}`", pav, "sets", task=task, file=f"{folder}/surface.ply")
        write_meshes(Path(folder))
        for file, eps in (("binary.stl", 9), ("text.stl", 9), ("binary.stl", 0.05),
                          ("binary.stl", 0.02)):
            report(f"{file} at {eps}", pav, "part", file=f"{folder}/{file}", eps=eps)


if __name__ == "__main__":
    main()
