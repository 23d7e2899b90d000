"""The Python examples of the manual print what it says, and fit the stubs."""
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from common import BUILD, ROOT, in_new_process

PAGES = ("python.md", "notebooks.md")


def examples(page: str) -> tuple[str, str]:
    """Those of a page run as one program."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    code, output = ("".join(re.findall(f"^```{kind}\n(.*?)^```", text, re.M | re.S))
                    for kind in ("python", "printed"))
    return code, output


class Manual(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def test_examples(self) -> None:
        for page in PAGES:
            code, output = examples(page)
            self.assertTrue(code)
            done = in_new_process(code, self.folder)
            self.assertEqual((done.stdout, done.stderr), (output, ""))

    @unittest.skipUnless(shutil.which("mypy"), "it needs mypy")
    def test_stubs_allow_the_examples_and_refuse_mistakes(self) -> None:
        code = examples(PAGES[0])[0]
        mistakes = ["pav.volume(3)", "pav.paev", "one, two = pav.pave(ring, 1, X)", "inside.bounds"]
        (self.folder / "use.py").write_text(code + "\n".join(mistakes))
        environment = {**os.environ, "MYPYPATH": str(BUILD / "python"), "PYTHONPATH": ""}
        done = subprocess.run(["mypy", "--ignore-missing-imports", "use.py"], cwd=self.folder,
                              env=environment, text=True, capture_output=True)
        first = code.count("\n") + 1
        self.assertEqual(re.findall(r"^(\S+): error", done.stdout, re.M),
                         [f"use.py:{first + i}" for i in range(len(mistakes))], done.stdout)
