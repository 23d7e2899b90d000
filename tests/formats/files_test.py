"""Reads Pav's files as other programs would, from docs/formats.md alone."""

import csv
import io
import json
import struct
import unittest
import zipfile
import zlib
from math import inf
from pathlib import Path
from typing import Any

from scratch import SAMPLES, ScratchTest, skip

try:
    import numpy
except ImportError:
    skip("NumPy is not installed")

# What the samples hold.
NAMES = ["x", "θ₁", "k"]
PAVING = [[[[-inf, -0.0], [0.1, 1e22], [-3, 7]], [[5e-324, inf], [0.0, 0.0], [1, 1]]],
          [], [[[1 / 3, 1.7976931348623157e308], [-inf, inf], [0, inf]]], []]
DIAMOND = [[[[-1, 1]] * 4 + [[0, 0]] * 2 + [[-inf, inf]] * 2 + [[0.5, 0.5]] * 3 + [[-0.5, -0.5]]
            + [[1, 1]] * 2]]
CONTENTS: dict[str, Any] = {"paving": PAVING, "parallelepiped": DIAMOND}


def bits(parts: Any) -> list[bytes]:
    return [numpy.array(part, dtype=float).tobytes() for part in parts]


def read_pvg(path: Path) -> list[Any]:
    data = path.read_bytes()
    stream = io.BytesIO(data)

    def take(layout: str) -> tuple[Any, ...]:
        return struct.unpack("<" + layout, stream.read(struct.calcsize("<" + layout)))

    magic, version, _, size, part_count = take("8sIIQQ")
    assert (magic, version, size) == (b"\x89PVG\r\n\x1a\n", 1, len(data))
    parts = []
    for _ in range(part_count):
        shape, n = take("BI")
        for _ in range(n):
            stream.read(take("BI")[1])
        parts.append(take(f"{take('Q')[0] * 2 * (n * n + 4 * n + 2 if shape else n)}d"))
    assert take("I") == (zlib.crc32(data[:-4]),)
    return parts


def read_npz(path: Path) -> list[Any]:
    with numpy.load(path) as arrays:
        if "parts" not in arrays:
            return [arrays["boxes"]]
        return [arrays[f"boxes_{i + 1}"] for i in range(arrays["parts"])]


def read_json(path: Path) -> list[Any]:
    document = json.loads(path.read_bytes(), parse_constant=lambda name: 1 / 0)
    return [part["boxes"] for part in document["parts"]]


def read_csv(path: Path) -> list[Any]:
    rows = numpy.loadtxt(path, delimiter=",", skiprows=1, ndmin=2, encoding="utf-8")
    if not path.read_bytes().startswith(b"part,"):
        return [rows]
    boxes = rows[~numpy.isnan(rows[:, 1])]
    return [boxes[boxes[:, 0] == i + 1, 1:] for i in range(int(rows[-1, 0]))]


READERS = {"pvg": read_pvg, "npz": read_npz, "json": read_json, "csv": read_csv}


def contents(path: Path) -> object:
    """How an archive wraps its members is no part of the format."""
    if path.suffix != ".npz":
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        return [(name, archive.read(name)) for name in archive.namelist()]


class FilesTest(ScratchTest):
    def test_each_kept_sample_converts_to_each_other(self) -> None:
        for name, content in CONTENTS.items():
            for source in READERS:
                self.pav(f'int k\nv = load "{SAMPLES}/{name}.{source}"\n'
                         + "".join(f'save "{name}.{target}" v\n' for target in READERS))
                for target, read in READERS.items():
                    with self.subTest(name=name, source=source, target=target):
                        saved = self.folder / f"{name}.{target}"
                        self.assertEqual(bits(read(saved)), bits(content))
                        self.assertEqual(contents(saved), contents(SAMPLES / saved.name))

    def test_numpy_sees_the_axes(self) -> None:
        with numpy.load(SAMPLES / "paving.npz") as arrays:
            self.assertEqual(arrays["axes_1"].tolist(), NAMES)
            self.assertEqual(arrays["integer_1"].tolist(), [False, False, True])
            self.assertEqual(arrays["boxes_4"].shape, (0, 3, 2))

    def test_what_numpy_saves_loads(self) -> None:
        with numpy.load(SAMPLES / "paving.npz") as arrays:
            numpy.savez(self.folder / "plain.npz", **arrays)
            numpy.savez_compressed(self.folder / "packed.npz", **arrays)
        for name in ("plain", "packed"):
            self.pav(f'save "a.pvg" load("{name}.npz")')
            self.assertEqual((self.folder / "a.pvg").read_bytes(),
                             (SAMPLES / "paving.pvg").read_bytes())

    def test_a_damaged_or_strangely_packed_archive_is_refused(self) -> None:
        damaged = bytearray((SAMPLES / "paving.npz").read_bytes())
        damaged[damaged.index(b"<f8") + 1] = ord("i")
        (self.folder / "a.npz").write_bytes(damaged)
        self.assertIn("damaged", self.run_pav('print load("a.npz")').stderr)
        with zipfile.ZipFile(self.folder / "a.npz", "w", zipfile.ZIP_LZMA) as archive:
            archive.writestr("boxes.npy", b"0")
        self.assertIn("other than deflate", self.run_pav('print load("a.npz")').stderr)

    def test_an_archive_may_have_more_arrays_than_plain_zip_can_count(self) -> None:
        self.pav('var x\nsave "a.npz" (box(x = i) for i in 1..22000)\n'
                 'assert ((load "a.npz")[22000] = box(x = 22000))')
        with numpy.load(self.folder / "a.npz") as arrays:
            self.assertEqual(arrays["boxes_22000"].tolist(), [[[22000, 22000]]])

    def test_other_types_and_orders_are_converted(self) -> None:
        boxes = numpy.arange(30).reshape(5, 3, 2)
        for array in (boxes, boxes.astype("f4"), numpy.asfortranarray(boxes, dtype=float)):
            numpy.savez(self.folder / "a.npz", axes=NAMES, boxes=array)
            self.pav('save "a.pvg" load("a.npz")')
            self.assertEqual(bits(read_pvg(self.folder / "a.pvg")), bits([boxes]))

    def test_unfit_arrays_are_refused(self) -> None:
        unfit: Any = (numpy.zeros((2, 6)), numpy.full((1, 3, 2), numpy.nan),
                      numpy.full((1, 3, 2), 2**53 + 1), numpy.full((1, 3, 2), None))
        for array in unfit:
            numpy.savez(self.folder / "a.npz", axes=NAMES, boxes=array)
            result = self.run_pav('print load("a.npz")')
            self.assertEqual(result.returncode, 1)
            self.assertIn("a.npz: array `boxes`", result.stderr)

    def test_names_stay_text(self) -> None:
        name = '=HYPERLINK("a,b")</script>'
        part = {"axes": [name], "boxes": [[[0, 1]]]}
        (self.folder / "a.json").write_text(json.dumps({"tuple": False, "parts": [part]}))
        self.pav('save "b.csv" load("a.json")\nsave "b.json" load("b.csv")')
        with open(self.folder / "b.csv", newline="") as file:
            self.assertEqual(list(csv.reader(file)), [[f"'{name}_lo", f"'{name}_hi"], ["0", "1"]])
        saved = json.loads((self.folder / "b.json").read_bytes())
        self.assertEqual(saved["parts"][0]["axes"], [name])


if __name__ == "__main__":
    unittest.main()
