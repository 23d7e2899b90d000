"""Uses the .html pictures in headless Chromium."""

import shutil
import unittest
from typing import Any

from browser import Browser
from scratch import AWKWARD_TEXT, SAMPLES, ScratchTest, pav_string, skip

CHROMIUM = shutil.which("chromium") or skip("Chromium is not installed")
BLUE = [0, 114, 178, 255]


class ViewerTest(ScratchTest):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser(CHROMIUM)
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self) -> None:
        self.assertEqual(self.browser.problems, [])

    def show(self, value: str, plot: str = "plot") -> None:
        self.pav(f'var x, y, z\nv = {value}\n{plot} "a.html" v')
        self.browser.open(self.folder / "a.html")

    def hover(self, x: float, y: float) -> Any:
        self.browser.mouse("Moved", x, y)
        return self.browser.evaluate("element('hover').hidden ? '' : element('hover').textContent")

    def picture(self) -> Any:
        return self.browser.evaluate("canvas.toDataURL()")

    def test_hover_pan_zoom_and_reset(self) -> None:
        self.show("(box(x in [0, 1], y in [0, 2]), box(x in [1, 1.75], y in [0, 2]), "
                  "box(x in [1.75, 2], y in [0, 2]))")
        first = self.picture()
        self.assertEqual(self.browser.evaluate("[...context.getImageData(500, 300, 1, 1).data]"),
                         BLUE)
        self.assertEqual(self.hover(500, 300), "inside: box\nx in [1, 1.75]\ny in [0, 2]")
        self.assertEqual(self.hover(5, 300), "")
        self.browser.drag(300, 300, 200, 0)
        self.assertIn("outside", self.hover(500, 300))
        self.browser.mouse("Pressed", 300, 300, button="left", clickCount=2)
        self.browser.mouse("Released", 300, 300, button="left", clickCount=2)
        self.assertEqual(self.picture(), first)
        self.browser.mouse("Wheel", 520, 300, deltaX=0, deltaY=-1500)
        self.assertIn("inside", self.hover(200, 300))

    def test_three_axes_rotate(self) -> None:
        self.show("(box(x in [0, 1], y in [0, 2], z in [0, 2]), empty, empty, "
                  "box(x in [1, 2], y in [0, 2], z in [0, 2]))")
        self.assertEqual(self.hover(450, 350), "part 4: box\nx in [1, 2]\ny in [0, 2]\nz in [0, 2]")
        self.browser.drag(100, 300, 470, 0)
        self.assertIn("part 1", self.hover(450, 350))

    def test_marks_are_drawn_and_can_be_hidden(self) -> None:
        middle = "[...context.getImageData(view.x(0.5), view.y(0.5), 1, 1).data]"
        self.show("box(x in [0, 2], y in [0, 2])",
                  'plot_with<("points", (1, 1), "here", "#f00"), ("text", (1, 1), "A")>')
        self.assertEqual(self.browser.evaluate(middle), [255, 0, 0, 255])
        self.browser.evaluate("document.querySelector('#legend input').click() || draw()")
        self.assertEqual(self.browser.evaluate(middle), BLUE)

    def test_a_parallelepiped_is_not_its_hull(self) -> None:
        self.show(f'load "{SAMPLES}/parallelepiped.pvg"')
        self.assertIn("parallelepiped", self.hover(420, 320))
        self.assertEqual(self.hover(200, 100), "")

    def test_many_boxes_are_merged(self) -> None:
        self.show("pave<(x^2 + y^2 <= 1), 0.00005> box(x in [-2, 2], y in [-2, 2])")
        self.assertIn("merged", self.browser.evaluate("element('note').textContent"))
        self.assertIn("inside", self.hover(430, 310))

    def test_unbounded_flat_and_empty_pictures_open(self) -> None:
        for value in ("box(x in [0, inf])", "empty", "box(x = 1, y = 1, z = 1)",
                      f'load "{SAMPLES}/paving.pvg"'):
            self.show(value)
            self.browser.mouse("Wheel", 400, 300, deltaX=0, deltaY=-500)

    def test_titles_and_labels_stay_text(self) -> None:
        text = pav_string(AWKWARD_TEXT)
        self.show("box(x = 1, y = 1)", f'plot_with<("title", {text}), ("labels", {text})>')
        self.assertEqual(self.browser.evaluate("[document.title, element('title').textContent, "
                                               "element('legend').textContent, element('x')]"),
                         [AWKWARD_TEXT, AWKWARD_TEXT, AWKWARD_TEXT + " (1)", None])


if __name__ == "__main__":
    unittest.main()
