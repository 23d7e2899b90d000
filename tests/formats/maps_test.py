"""Gives `occupancy` one map in each of the forms that programs save."""

import struct
import unittest
import zlib
from collections.abc import Callable

from scratch import ScratchTest

# From the top: o is occupied, a dot is free, and a question mark is unknown.
ROWS = ("o..?.", "...oo", "?....")
GREYS = {"o": 0, ".": 254, "?": 205}
YAML = ("image: a.pgm\nresolution: 0.050000\norigin: [-1.000000, 2.1, -0.000000]\nnegate: 0\n"
        "occupied_thresh: 0.65\nfree_thresh: 0.196\n")
ADAM7 = ((0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
         (0, 1, 1, 2))


def chunk(name: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def png(depth: int, kind: int, samples: Callable[[str], list[int]], extra: bytes = b"",
        is_interlaced: bool = False) -> bytes:
    data = b""
    for left, top, across, down in ADAM7 if is_interlaced else ((0, 0, 1, 1),):
        for row in ROWS[top::down]:
            bits = "".join(f"{sample:0{depth}b}" for cell in row[left::across]
                           for sample in samples(cell))
            bits += "0" * (-len(bits) % 8)
            data += b"\0" + int(bits, 2).to_bytes(len(bits) // 8, "big")
    header = struct.pack(">IIBBBBB", 5, 3, depth, kind, 0, 0, is_interlaced)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + extra
            + chunk(b"IDAT", zlib.compress(data)) + chunk(b"IEND", b""))


def raw(repeats: int = 1) -> bytes:
    return bytes(GREYS[cell] for cell in "".join(ROWS) for _ in range(repeats))


PGM = b"P5\n5 3\n255\n" + raw()
PLAIN = "P2\r\n# by GIMP\r\n5 3\r\n255\r\n" + "\r\n".join(map(str, raw()))
IMAGES = {
    "grey": png(8, 0, lambda cell: [GREYS[cell]]),
    "two bits": png(2, 0, lambda cell: [{"o": 0, ".": 3, "?": 2}[cell]]),
    "sixteen bits": png(16, 0, lambda cell: [257 * GREYS[cell]]),
    "linear": png(8, 0, lambda cell: [GREYS[cell]], chunk(b"gAMA", struct.pack(">I", 100000))),
    "interlaced": png(8, 2, lambda cell: [GREYS[cell]] * 3, is_interlaced=True),
    "colours": png(8, 2, lambda cell: {"o": [255, 0, 0], ".": [255, 255, 200],
                                       "?": [0, 255, 255]}[cell]),
    "alpha": png(8, 6, lambda cell: {"o": [0, 0, 0, 250], ".": [255] * 4, "?": [0] * 4}[cell]),
    "palette": png(4, 3, lambda cell: ["?o.".index(cell)],
                   chunk(b"PLTE", b"\xff" * 3 + b"\0" * 3 + b"\xff" * 3) + chunk(b"tRNS", b"\0")),
    "PGM": PGM,
    "PGM with a last line end": PGM + b"\n",
    "PGM from Windows": b"P5\r\n# CREATOR: x\r\n5 3\r\n255\r\n" + raw(),
    "deep PGM": b"P5 5 3 65535\n" + raw(2),
    "PPM": b"P6 5 3 255\n" + raw(3),
    "plain": PLAIN.encode(),
    "plain in UTF-16": PLAIN.encode("utf-16"),
}


class MapsTest(ScratchTest):
    def read(self, call: str, corner: str = "(0, 0)", step: str = "1") -> tuple[str, str]:
        """The cells as text, by their middles, and what went to standard error."""
        result = self.run_pav(f"""var x, y
            (occupied, free, unknown) = {call}
            (left, bottom) = {corner}
            at (i, j) = box(x = left + {step} * (i + 0.5), y = bottom + {step} * (2.5 - j))
            kind p = if p in occupied then "o" else if p in free then "." else
                     if p in unknown then "?" else "!"
            print (kind (at (i, j)) for j in 0..2 for i in 0..4)""".replace("\n" + " " * 12, "\n"))
        return "".join(cell for cell in result.stdout if cell in "o.?!"), result.stderr

    def read_image(self, data: bytes) -> tuple[str, str]:
        (self.folder / "a").write_bytes(data)
        return self.read('occupancy<box(x in [0, 5], y in [0, 3])> "a"')

    def read_ros(self, text: str, image: bytes = PGM, encoding: str = "utf-8") -> tuple[str, str]:
        (self.folder / "maps").mkdir(exist_ok=True)
        (self.folder / "maps/a.pgm").write_bytes(image)
        (self.folder / "maps/a.yaml").write_bytes(text.encode(encoding))
        return self.read('occupancy<x, y> "maps/a.yaml"', "(-1, 2.1)", "0.05")

    def test_every_form_of_an_image_reads_the_same(self) -> None:
        for name, data in IMAGES.items():
            self.assertEqual(self.read_image(data), ("".join(ROWS), ""), name)
        for data in (b"P1 5 3\n10000\n00011 0 0 0 0 0", b"P4 5 3\n\x80\x18\x07"):
            self.assertEqual(self.read_image(data), ("".join(ROWS).replace("?", "."), ""))

    def test_a_bad_image_is_refused(self) -> None:
        for data, cause in ((b"", "empty"), (b"\xff\xd8\xff\xe0", "JPEG"), (b"1,2", "not a PNG"),
                            (IMAGES["grey"][:-1], "truncated"), (PGM[:-1], "too short"),
                            (PGM + b"\0", "too long"), (b"P2 1 1 9\n10", "line 2: a pixel is 10"),
                            (b"P5 1 1 9 a", "at most 9"), (b"P2 1 1 9 0.5", "whole number"),
                            (b"P5 30000 30000 255 ", "limits"), (b"P5 0 1 255 ", "no pixels")):
            self.assertIn(cause, self.read_image(data)[1])

    def test_every_form_of_a_ros_map_reads_the_same(self) -> None:
        listed = YAML.replace("[-1.000000, 2.1, -0.000000]", "\n- -1\n- +21e-1\n- 0  # yaw")
        for text, image, encoding in (
                (YAML, PGM, "utf-8"), ("---\n" + listed + "mode: scale", IMAGES["alpha"], "utf-8"),
                (YAML.replace("\n", "\r\n").replace("a.pgm", ".\\a.pgm"), PGM, "utf-16"),
                (YAML.replace("negate: 0", "negate:\u00a0true"),
                 b"P5 5 3 255 " + bytes(255 - grey for grey in raw()), "utf-8-sig"),
                (YAML + "mode: raw",
                 b"P5 5 3 255 " + bytes({0: 100, 254: 0, 205: 255}[grey] for grey in raw()),
                 "utf-8")):
            self.assertEqual(self.read_ros(text, image, encoding), ("".join(ROWS), ""), text)

    def test_a_doubtful_ros_map_gets_a_warning(self) -> None:
        cells, warning = self.read_ros(YAML.replace("a.pgm", "C:\\maps\\a.pgm"))
        self.assertEqual(cells, "".join(ROWS))
        self.assertIn("maps/a.pgm is read instead", warning)
        cells, warning = self.read_ros(YAML.replace("0.196", "0.25"))
        self.assertEqual(cells, "".join(ROWS).replace("?", "."))
        self.assertIn("grey 205 free", warning)

    def test_a_bad_ros_map_is_refused(self) -> None:
        for old, new, cause in (("-0.000000", "1.57", "line 3: `origin` has a yaw of 1.57"),
                                ("2.1", "2,1", "three numbers"), ("0.050000", "0,05", "point"),
                                ("0.050000", "0", "above 0"), ("0.196", "0.7", "not be above"),
                                ("free_thresh", "free", "no line `free_thresh"),
                                ("negate: 0", "negate: 0\nnegate: 1", "twice"),
                                ("a.pgm", "b.pgm", "cannot read maps/b.pgm"),
                                ("]", "", "not valid YAML")):
            self.assertIn(cause, self.read_ros(YAML.replace(old, new))[1])


if __name__ == "__main__":
    unittest.main()
