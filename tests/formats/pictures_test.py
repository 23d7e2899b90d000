"""Checks SVG and PNG files with an XML parser and by their bytes."""

import struct
import unittest
from xml.etree import ElementTree

from scratch import AWKWARD_TEXT, SAMPLES, ScratchTest, pav_string

SVG = "{http://www.w3.org/2000/svg}"
RING = "var x, y\nring eps = pave<(1 <= x^2 + y^2 <= 2), eps> box(x in [-2, 2], y in [-2, 2])\n"


class PicturesTest(ScratchTest):
    def elements(self, tag: str) -> list[ElementTree.Element]:
        return list(ElementTree.parse(self.folder / "a.svg").iter(SVG + tag))

    def test_a_small_paving_is_vector_with_axes_and_a_legend(self) -> None:
        self.pav(RING + 'plot "a.svg" ring(0.1)')
        texts = {text.text for text in self.elements("text")}
        self.assertLess({"x", "y", "−2", "0", "2", "outside", "inside", "boundary"}, texts)
        self.assertGreater(len(self.elements("rect")), 100)
        self.assertEqual(self.elements("image"), [])

    def test_a_large_paving_gives_small_files(self) -> None:
        self.pav(RING + 'v = ring 0.00005\nplot "a.svg" v\nplot "a.png" v\nplot "a.html" v')
        self.assertEqual(len(self.elements("image")), 1)
        for picture in self.folder.iterdir():
            self.assertLess(picture.stat().st_size, 2_000_000)

    def test_titles_and_labels_stay_text(self) -> None:
        text = pav_string(AWKWARD_TEXT)
        self.pav(f'var x\nplot_with<("title", {text}), ("labels", {text})> "a.svg" box(x = 1)')
        self.assertEqual([text.text for text in self.elements("text")].count(AWKWARD_TEXT), 2)

    def test_a_parallelepiped_is_a_polygon(self) -> None:
        self.pav(f'plot "a.svg" load("{SAMPLES}/parallelepiped.pvg")')
        self.assertEqual([len(shape.attrib["points"].split())
                          for shape in self.elements("polygon")], [4])

    def test_marks_lie_over_the_boxes_where_they_belong(self) -> None:
        self.pav(RING + 'plot_with<("lines", ((-2, 0), (0, 0), (0, 9)), "way", "#123456"), '
                 '("points", (0, 0), "", "#654321"), ("view", box(y in [-2, 2])), '
                 f'("text", (1, 1), {pav_string(AWKWARD_TEXT)})> "a.svg" ring(0.1)')
        line = next(line for line in self.elements("polyline") if line.get("stroke") == "#123456")
        start, bend, end = ([float(number) for number in point.split(",")]
                            for point in line.attrib["points"].split())
        self.assertEqual((start[1], end[0]), (bend[1], bend[0]))
        self.assertEqual(bend[0] - start[0], bend[1] - end[1])
        self.assertEqual([[float(disc.attrib[name]) for name in ("cx", "cy")]
                          for disc in self.elements("circle") if disc.get("fill") == "#654321"],
                         [bend])
        self.assertLess({"way", AWKWARD_TEXT}, {text.text for text in self.elements("text")})

    def test_an_image_keeps_its_labels(self) -> None:
        self.pav('var x, u\n(a, b) = setimage<mapping(u = x^2), true, 0.1> box(x in [0, 2])\n'
                 'plot "a.svg" (b, a, a | b)')
        self.assertEqual([text.text for text in self.elements("text")][-3:],
                         ["boundary", "inside", "part 3"])

    def test_the_size_is_exact(self) -> None:
        for size in ((800, 600), (151, 333), (2401, 1799)):
            self.pav(RING + f'plot_with<("size", {size})> "a.png" ring(0.1)')
            header = (self.folder / "a.png").read_bytes()[16:24]
            self.assertEqual(struct.unpack(">II", header), size)


if __name__ == "__main__":
    unittest.main()
