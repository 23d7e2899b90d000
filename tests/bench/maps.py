#!/usr/bin/env python3
"""Loads and paves ROS maps of 4,000 by 4,000 cells of 5 cm, on one thread.

usage: maps.py PAV
"""
import math
import random
import struct
import sys
import tempfile
import zlib
from pathlib import Path

from measure import run_script

SIDE = 4000
OCCUPIED, UNKNOWN, FREE = b"\0", b"\xcd", b"\xfe"
YAML = ("image: map.png\nresolution: 0.05\norigin: [-100.0, -100.0, 0.0]\nnegate: 0\n"
        "occupied_thresh: 0.65\nfree_thresh: 0.196\n")


def site(specks: int) -> list[bytearray]:
    """Slanting walls with doors, round pillars with unseen middles, and specks of noise."""
    draw = random.Random(1)
    rows = [bytearray(FREE * SIDE) for _ in range(SIDE)]
    for wall in range(100, SIDE - 300, 200):
        for along in range(SIDE):
            if along % 200 < 170:
                across = wall + along // 16
                rows[along][across:across + 3] = OCCUPIED * 3
                rows[across][along] = rows[across + 1][along] = OCCUPIED[0]
    for _ in range(1000):
        x, y, outer = draw.randrange(50, SIDE - 50), draw.randrange(50, SIDE - 50), 30
        for radius, grey in ((outer, OCCUPIED), (outer - 3, UNKNOWN)):
            for down in range(-radius, radius):
                half = math.isqrt(radius**2 - down**2)
                rows[y + down][x - half:x + half] = grey * (2 * half)
    for _ in range(specks):
        rows[draw.randrange(SIDE)][draw.randrange(SIDE)] = OCCUPIED[0]
    return rows


def png(rows: list[bytearray]) -> bytes:
    chunks = ((b"IHDR", struct.pack(">IIBBBBB", SIDE, SIDE, 8, 0, 0, 0, 0)),
              (b"IDAT", zlib.compress(b"".join(b"\0" + row for row in rows), 1)), (b"IEND", b""))
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        for name, data in chunks)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("| specks | boxes | load, s | load and pave, s | undecided | MB |")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "map.yaml")
        path.write_text(YAML)
        for specks in (0, 160_000):
            path.with_suffix(".png").write_bytes(png(site(specks)))
            load, whole = (run_script(Path(sys.argv[1]), "maps/map.pav", file=str(path), eps=eps)
                           for eps in (0, 0.05))
            boxes, inside, boundary = whole.numbers
            print(f"| {specks:,} | {boxes:,.0f} | {load.seconds:.2f} | {whole.seconds:.2f} "
                  f"| {boundary / (inside + boundary):.1%} | {whole.megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
